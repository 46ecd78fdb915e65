"""Find the wavelengths in a sheet: down a column, or along a row."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from colour_vora.io.labels import is_wavelength, length_unit
from colour_vora.io.tables.cells import Kind
from colour_vora.io.tables.sheet import Sheet
from colour_vora.utilities.hints import Array, Mask

# Nanometres or ångströms, micrometres, and metres.
_SCALES = ((100, 50_000), (0.1, 50), (1e-7, 5e-5))
# The share of a column that must look right, so that stray cells do not hide it.
_MOST = 0.75


class _Strength(IntEnum):
    NONE = 0
    SHUFFLED = 1
    MOSTLY_STEADY = 2
    STEADY_SMALL = 3
    STEADY_NANOMETRES = 4
    NAMED = 5


class _Evidence(NamedTuple):
    """How much a column looks like wavelengths; the greater tuple wins."""

    strength: _Strength
    visible: bool
    length: int


_NO_EVIDENCE = _Evidence(_Strength.NONE, False, 0)


def in_scale(wavelengths: Array, typical: float) -> Mask:
    """Return which ``wavelengths`` are in the same unit as a ``typical`` one."""
    for lowest, highest in _SCALES:
        if lowest <= typical <= highest:
            return (wavelengths >= lowest) & (wavelengths <= highest)
    return np.zeros(len(wavelengths), dtype=bool)


def says_micrometres(sheet: Sheet, column: int, first: int) -> bool:
    """Return whether µm heads the rows from ``first``; they may then be of any size."""
    return any(
        length_unit(sheet.cell(row, column)) == 1e3 for row in range(first)[:-5:-1]
    ) and _is_named(sheet, column, first)


def find_axes(sheet: Sheet) -> tuple[Sheet, list[int]]:
    """Return the sheet with its wavelengths down columns, and those columns."""
    best: tuple[_Evidence, Sheet, dict[int, _Evidence]] | None = None
    for turned in (sheet, sheet.transpose()):
        found = _candidates(turned)
        if found and (best is None or max(found.values()) > best[0]):
            best = max(found.values()), turned, found
    if best is None:
        return sheet, []
    _, sheet, found = best
    main = max(found, key=found.__getitem__)
    return sheet, [
        column
        for column, evidence in found.items()
        if column == main or _is_another_axis(sheet, column, evidence, main)
    ]


def _candidates(sheet: Sheet) -> dict[int, _Evidence]:
    numeric = sheet.kinds >= Kind.NUMBER
    numeric &= (numeric.sum(axis=1) > 1)[:, None]
    counts = numeric.sum(axis=0)
    columns = np.flatnonzero(counts > 1)
    if sheet.transposed and len(columns) > 40:
        # Wavelengths along a row stand above or below their values.
        longest = columns[counts[columns] >= counts.max() / 2]
        columns = np.union1d(longest[:20], longest[-20:])
    found = {}
    for column in columns.tolist():
        rows = np.flatnonzero(numeric[:, column])
        evidence = _weigh(sheet, column, rows)
        if evidence.strength:
            found[column] = evidence
    return found


def _weigh(sheet: Sheet, column: int, rows: np.ndarray) -> _Evidence:
    values = sheet.numbers[rows, column]
    typical = float(np.sort(values)[len(values) // 2])
    if says_micrometres(sheet, column, rows[0]) and np.ptp(values):
        visible = bool(values.min() < 0.7 and values.max() > 0.4)
        return _Evidence(_Strength.NAMED, visible, len(values))
    plausible = in_scale(values, typical)
    if plausible.mean() < _MOST or np.ptp(values[plausible]) == 0:
        return _NO_EVIDENCE
    values, first = values[plausible], rows[plausible][0]
    steps = np.sign(np.diff(values))
    order = abs(steps.sum()) / np.count_nonzero(steps)
    named = _is_named(sheet, column, first)
    nanometres = typical >= 100
    if not nanometres:
        if (values == values.round()).all():
            return _NO_EVIDENCE
        values = values * (1e3 if typical >= 0.1 else 1e9)
    visible = bool(values.min() < 700 and values.max() > 400)
    steady = min(order, plausible.mean()) >= 0.9
    if named:
        strength = _Strength.NAMED
    elif sheet.transposed and len(values) < 5:
        strength = _Strength.NONE
    elif nanometres and steady:
        strength = _Strength.STEADY_NANOMETRES
    elif nanometres:
        strength = _Strength.MOSTLY_STEADY if order >= _MOST else _Strength.SHUFFLED
    else:
        strength = _Strength.STEADY_SMALL if steady and visible else _Strength.NONE
    return _Evidence(strength, visible, len(values))


def _is_named(sheet: Sheet, column: int, first: int) -> bool:
    """Return whether a heading for wavelengths stands above the row ``first``."""
    cells = np.count_nonzero(sheet.kinds[first])
    return any(
        is_wavelength(sheet.cell(row, column))
        for row in range(first)[:-5:-1]
        # Words split at spaces stand over their columns only if there is one each.
        if column == 0 or not sheet.loose or np.count_nonzero(sheet.kinds[row]) == cells
    )


def _is_another_axis(sheet: Sheet, column: int, evidence: _Evidence, main: int) -> bool:
    """Return whether ``column`` starts another table beside the main one."""
    if evidence.strength == _Strength.NAMED:
        return True
    own, other = sheet.numbers[:, column], sheet.numbers[:, main]
    both = np.isfinite(own) & np.isfinite(other)
    if both.any() and (own[both] == other[both]).all():
        return True
    # Digitisers write x and y for each curve, and leave the ends ragged.
    return bool(
        evidence.strength == _Strength.STEADY_NANOMETRES
        and evidence.visible
        and abs(column - main) > 1
        and np.nanmax(own) <= 2 * np.nanmax(other)
        and np.nanmin(own) >= np.nanmin(other) / 2
    )
