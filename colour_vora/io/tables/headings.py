"""Find the names and units above a table's columns."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from colour_vora.io.labels import (
    is_bare,
    is_only_unit,
    is_wavelength,
    length_unit,
    quantity_of,
    unit_of,
)
from colour_vora.io.tables.cells import Kind
from colour_vora.io.tables.sheet import Sheet
from colour_vora.utilities.text import from_spreadsheet_cell

# The rows above a table that may hold its names, and those kept as its preamble.
_HEADING_ROWS, _PREAMBLE_ROWS = 4, 50
_LETTERS = {
    "W": "Wavelength",
    "D": "Dark",
    "R": "Reference",
    "S": "Sample",
    "P": "Processed",
}
_PROPERTIES = {
    "name": re.compile(
        r"(?i)^((glass|filter)( ?(type|name))?|name|type|glasart|glastyp)\W*$"
    ),
    "surfaces": re.compile(r"(?i)refle(ct|x)ions? ?fa[ck]tor"),
    "thickness": re.compile(r"(?i)thickness|dicke"),
}


def find_headings(
    sheet: Sheet,
    first: int,
    axis: int | None,
    is_heading: Callable[[list[str]], bool] | None = None,
) -> tuple[list[str], str]:
    """
    Return each column's heading above the row ``first``, and the other text.

    The row of names is the one that heads the wavelengths in the column ``axis``. A
    table that has none tells it by ``is_heading``.
    """
    width = sheet.kinds.shape[1]
    used = int(np.flatnonzero(sheet.kinds[first])[-1]) + 1
    # Nearest first.
    above = [
        _cells(sheet, row, used) for row in range(first)[: -_PREAMBLE_ROWS - 1 : -1]
    ]
    rows = [(cells + [""] * width)[:width] for cells in above[:_HEADING_ROWS]]

    def others(i: int) -> list[str]:
        return [cell for column, cell in enumerate(rows[i]) if column != axis]

    def corner(i: int) -> str:
        return "" if axis is None else rows[i][axis]

    def aligned(i: int) -> bool:
        cut = any(above[i][width:]) or (sheet.loose and len(above[i]) != used)
        return any(others(i)) and not cut

    def plain(i: int) -> bool:
        row = first - 1 - i
        return not sheet.comments[row] and (sheet.kinds[row] < Kind.NUMBER).all()

    candidates = [i for i in range(len(rows)) if aligned(i)]
    named = [
        i
        for i in candidates
        if (is_heading(rows[i]) if is_heading else is_wavelength(corner(i)))
    ]
    worded = [i for i in named if not is_only_unit(corner(i))]
    names = next(iter(worded or named or filter(plain, candidates[:1])), None)
    if names is None:
        return [""] * width, "\n".join(map(" ".join, above))

    headings = _spelt_out(rows[names])
    for i in reversed(candidates):
        if i < names and plain(i):
            headings = _with_row_below(headings, rows[i], axis)
    for i in set(range(names)) - set(candidates):
        if axis is not None and length_unit(corner(i)):  # A row for this unit alone.
            headings[axis] = _with_unit(headings[axis], corner(i))
    if names + 1 in candidates:
        repeated = Counter(filter(None, rows[names])).most_common(1)[0][1] > 1
        telling = any(
            is_bare(text) and (quantity_of(text) or unit_of(text))
            for text in others(names + 1)
        )
        if repeated or (telling and not corner(names + 1)):
            headings = _with_groups(headings, rows[names + 1], axis)
    preamble = "\n".join(map(" ".join, above[:names] + above[names + 1 :]))
    return list(map(from_spreadsheet_cell, headings)), preamble


def _cells(sheet: Sheet, row: int, used: int) -> list[str]:
    """Return the reading of a row that best fits the ``used`` columns of values."""
    if sheet.transposed:
        return [sheet.cell(row, column) for column in range(sheet.kinds.shape[1])]
    readings = sheet.readings(sheet.lines[row])
    if not sheet.loose and sum(map(bool, readings[0])) > 1:
        readings = readings[:1]
    cells = next((cells for cells in readings if len(cells) == used), readings[0])
    return [" ".join(cell.split()) for cell in cells]


def _spelt_out(headings: list[str]) -> list[str]:
    """Return the letters that spectrometers head their columns with as words."""
    values = [h for h in headings if h and not is_wavelength(h)]
    if {"D", "P"} <= set(values) <= {*_LETTERS, "W"}:
        return [_LETTERS.get(heading, heading) for heading in headings]
    # Beside a unit, or repeated, "A" is no name.
    if len(values) > 1 and all(
        heading == "A" or is_bare(heading) for heading in values
    ):
        return ["Absorbance" if heading == "A" else heading for heading in headings]
    return headings


def _with_row_below(
    headings: list[str], below: list[str], axis: int | None
) -> list[str]:
    """Add units to ``headings``, or the names under one that spans several columns."""
    result, current = [], ""
    for column, (heading, lower) in enumerate(zip(headings, below, strict=True)):
        spans = (
            column + 1 < len(below) and below[column + 1] and not headings[column + 1]
        )
        current = heading or (current if lower else "")
        if (
            column == axis
            or is_wavelength(current)
            or (heading and not spans and not is_bare(heading))
        ):
            result.append(_with_unit(heading, lower))
        else:
            result.append(_joined(current, lower))
    return result


def _with_unit(name: str, unit: str) -> str:
    unit = (
        "Absorbance" if unit == "A" else " ".join(re.sub(r"[][()]", " ", unit).split())
    )
    return f"{name} ({unit})" if name and unit else name or unit


def _joined(upper: str, lower: str) -> str:
    """Return a name from two rows of headings, with any quantity in brackets."""
    if is_bare(lower) or lower[:1] in ("(", "["):
        return _with_unit(upper, lower)
    return _with_unit(lower, upper) if is_bare(upper) else f"{upper} {lower}".strip()


def _with_groups(headings: list[str], groups: list[str], axis: int | None) -> list[str]:
    """Join each heading to the group's name, which stands over its first column."""
    result, current = [], ""
    for column, (heading, group) in enumerate(zip(headings, groups, strict=True)):
        current = group or current
        own = column == axis or is_wavelength(heading)
        result.append(heading if own else _joined(current, heading))
    return result


def find_properties(sheet: Sheet, first: int, axis: int) -> dict[str, list[str]]:
    """Return the rows above a table that give each column's name or a property."""
    found = {}
    for row in range(first)[-_PREAMBLE_ROWS:]:
        title = sheet.cell(row, axis)
        for key, mark in _PROPERTIES.items():
            if mark.search(title[:100]) and np.count_nonzero(sheet.kinds[row]) > 1:
                found[key] = [
                    sheet.cell(row, column) for column in range(sheet.kinds.shape[1])
                ]
    return found
