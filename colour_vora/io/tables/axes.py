"""Find the wavelengths in a sheet: down a column, or along a row."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from colour_vora.io.labels import is_wavelength, length_unit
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


def middle_value(values: Array) -> float:
    """Return the median that is one of the ``values``, and so in one of their units."""
    return np.sort(values)[len(values) // 2]


def in_scale(wavelengths: Array, typical: float) -> Mask:
    """Return which ``wavelengths`` are in the same unit as a ``typical`` one."""
    for lowest, highest in _SCALES:
        if lowest <= typical <= highest:
            return (wavelengths >= lowest) & (wavelengths <= highest)
    return np.zeros_like(wavelengths, bool)


def says_micrometres(sheet: Sheet, column: int, first: int) -> bool:
    """Return whether µm heads the rows from ``first``; they may then be of any size."""
    units = [length_unit(sheet.cell(row, column)) for row in _rows_above(first)]
    return 1e3 in units and _is_named(sheet, column, first)


def find_axes(sheet: Sheet) -> tuple[Sheet, list[int]]:
    """Return the sheet with its wavelengths down columns, and those columns."""
    found = _candidates(sheet)
    turned = sheet.transpose()
    along_rows = _candidates(turned)
    best = max(found.values(), default=_NO_EVIDENCE)
    if any(evidence > best for evidence in along_rows.values()):
        sheet = turned
        found = along_rows
    main = max(found, key=found.__getitem__, default=0)
    return sheet, [
        column
        for column, evidence in found.items()
        if column == main or _is_another_axis(sheet, column, evidence, main)
    ]


def _candidates(sheet: Sheet) -> dict[int, _Evidence]:
    """Return the columns that could be wavelengths."""
    # A wavelength has a value beside it.
    numeric = sheet.numeric & (sheet.numeric.sum(axis=1, keepdims=True) > 1)
    counts = numeric.sum(axis=0)
    columns = np.flatnonzero(counts > 1)
    if sheet.transposed and len(columns) > 40:
        # Wavelengths along a row stand above or below their values.
        longest = columns[counts[columns] >= counts.max() / 2]
        columns = np.union1d(longest[:20], longest[-20:])
    found = {}
    for column in columns.tolist():
        evidence = _weigh(sheet, column, np.flatnonzero(numeric[:, column]))
        if evidence.strength:
            found[column] = evidence
    return found


def _weigh(sheet: Sheet, column: int, rows: np.ndarray) -> _Evidence:
    """Return how much these ``rows`` of a column look like wavelengths."""
    values = sheet.numbers[rows, column]
    if says_micrometres(sheet, column, rows[0]) and np.ptp(values):
        return _Evidence(_Strength.NAMED, _reaches_visible(values * 1e3), len(values))
    typical = middle_value(values)
    plausible = in_scale(values, typical)
    values = values[plausible]
    if plausible.mean() < _MOST or np.ptp(values) == 0:
        return _NO_EVIDENCE
    # From 0 for a shuffled column to 1 for one that only rises, or only falls.
    steps = np.sign(np.diff(values))
    order = abs(steps.sum()) / np.count_nonzero(steps)
    nanometres = typical >= 100
    if not nanometres:
        if (values == values.round()).all():  # Such as row numbers.
            return _NO_EVIDENCE
        values = values * (1e3 if typical >= 0.1 else 1e9)
    visible = _reaches_visible(values)
    steady = min(order, plausible.mean()) >= 0.9
    if _is_named(sheet, column, rows[plausible][0]):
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


def _reaches_visible(nanometres: Array) -> bool:
    return nanometres.min() < 700 and nanometres.max() > 400


def _rows_above(first: int) -> range:
    """Return the four rows that may head the row ``first``."""
    return range(first)[-4:]


def _is_named(sheet: Sheet, column: int, first: int) -> bool:
    """Return whether a heading for wavelengths stands above the row ``first``."""
    cells = np.count_nonzero(sheet.kinds[first])
    return any(
        is_wavelength(sheet.cell(row, column))
        for row in _rows_above(first)
        # Words split at spaces stand over their columns only if there is one each.
        if column == 0 or not sheet.loose or np.count_nonzero(sheet.kinds[row]) == cells
    )


def _is_another_axis(sheet: Sheet, column: int, evidence: _Evidence, main: int) -> bool:
    """Return whether ``column`` starts another table beside the main one."""
    if evidence.strength == _Strength.NAMED:
        return True
    own = sheet.numbers[:, column]
    other = sheet.numbers[:, main]
    both = np.isfinite(own) & np.isfinite(other)
    if both.any() and (own == other)[both].all():
        return True
    # Digitisers write x and y for each curve, and leave the ends ragged.
    return bool(
        evidence.strength == _Strength.STEADY_NANOMETRES
        and evidence.visible
        and abs(column - main) > 1
        and np.nanmax(own) <= 2 * np.nanmax(other)
        and np.nanmin(own) >= np.nanmin(other) / 2
    )
