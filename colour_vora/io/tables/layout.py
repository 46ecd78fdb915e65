"""Where a sheet's wavelengths stand: down one column or several, or along a row."""

import numpy as np

from colour_vora.io.labels import is_wavelength, length_unit
from colour_vora.io.tables.sheet import Sheet
from colour_vora.spectra.axes import (
    NO_EVIDENCE,
    Evidence,
    Strength,
    in_scale,
    middle_value,
    reaches_visible,
    weigh,
)


def says_micrometres(sheet: Sheet, column: int, first: int) -> bool:
    """Return whether µm heads the rows from ``first``; they may then be of any size."""
    units = [length_unit(sheet.cell(row, column)) for row in _rows_above(first)]
    return 1e3 in units and _is_named(sheet, column, first)


def find_axes(sheet: Sheet) -> tuple[Sheet, list[int]]:
    """Return the sheet with its wavelengths down columns, and those columns."""
    found = _candidates(sheet)
    turned = sheet.transpose()
    along_rows = _candidates(turned)
    best = max(found.values(), default=NO_EVIDENCE)
    if any(evidence > best for evidence in along_rows.values()):
        sheet = turned
        found = along_rows
    main = max(found, key=found.__getitem__, default=0)
    return sheet, [
        column
        for column, evidence in found.items()
        if column == main or _is_another_axis(sheet, column, evidence, main)
    ]


def _candidates(sheet: Sheet) -> dict[int, Evidence]:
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


def _weigh(sheet: Sheet, column: int, rows: np.ndarray) -> Evidence:
    """Return how much these ``rows`` of a column look like wavelengths."""
    values = sheet.numbers[rows, column]
    if says_micrometres(sheet, column, rows[0]) and np.ptp(values):
        return Evidence(Strength.NAMED, reaches_visible(values * 1e3), len(values))
    plausible = rows[in_scale(values, middle_value(values))]
    named = len(plausible) > 0 and _is_named(sheet, column, plausible[0])
    if sheet.transposed and not named and len(plausible) < 5:
        return NO_EVIDENCE
    return weigh(values, named)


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


def _is_another_axis(sheet: Sheet, column: int, evidence: Evidence, main: int) -> bool:
    """Return whether ``column`` starts another table beside the main one."""
    if evidence.strength == Strength.NAMED:
        return True
    own = sheet.numbers[:, column]
    other = sheet.numbers[:, main]
    both = np.isfinite(own) & np.isfinite(other)
    if both.any() and (own == other)[both].all():
        return True
    # Digitisers write x and y for each curve, and leave the ends ragged.
    return bool(
        evidence.strength == Strength.STEADY_NANOMETRES
        and evidence.visible
        and abs(column - main) > 1
        and np.nanmax(own) <= 2 * np.nanmax(other)
        and np.nanmin(own) >= np.nanmin(other) / 2
    )
