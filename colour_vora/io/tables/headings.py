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
from colour_vora.io.tables.sheet import Sheet
from colour_vora.utilities.text import from_spreadsheet_cell

# The rows above a table that may hold its names, and those kept as its preamble.
_HEADING_ROWS = 4
_PREAMBLE_ROWS = 50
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
    width = sheet.width
    used = np.flatnonzero(sheet.kinds[first])[-1] + 1
    # Below, a row goes by its distance above the table: 0 is the nearest.
    places = range(first)[::-1][:_PREAMBLE_ROWS]
    above = [_cells(sheet, row, used) for row in places]
    rows = [(cells + [""] * width)[:width] for cells in above[:_HEADING_ROWS]]
    corners = ["" if axis is None else row[axis] for row in rows]

    def beside_corner(i: int) -> list[str]:
        return [cell for column, cell in enumerate(rows[i]) if column != axis]

    def is_aligned(i: int) -> bool:
        cut = any(above[i][width:]) or (sheet.loose and len(above[i]) != used)
        return any(beside_corner(i)) and not cut

    def is_all_text(i: int) -> bool:
        return not (sheet.comments[places[i]] or sheet.numeric[places[i]].any())

    aligned = list(filter(is_aligned, range(len(rows))))
    if is_heading:
        named = [i for i in aligned if is_heading(rows[i])]
    else:
        named = [i for i in aligned if is_wavelength(corners[i])]
    worded = [i for i in named if not is_only_unit(corners[i])]
    names = min(worded or named or filter(is_all_text, aligned[:1]), default=None)
    if names is None:
        return [""] * width, "\n".join(map(" ".join, above))

    # The rows below the names hold units, or the names within a group.
    headings = _spelt_out(rows[names])
    for i in reversed(aligned):
        if i < names and is_all_text(i):
            headings = _with_row_below(headings, rows[i], axis)
    for i in range(names):
        if axis is not None and i not in aligned and length_unit(corners[i]):
            headings[axis] = _with_unit(headings[axis], corners[i])
    # The row above them may name groups of columns.
    upper = names + 1
    if upper in aligned:
        repeated = max(Counter(filter(None, rows[names])).values()) > 1
        telling = any(
            is_bare(text) and (quantity_of(text) or unit_of(text))
            for text in beside_corner(upper)
        )
        if repeated or (telling and not corners[upper]):
            headings = _with_groups(headings, rows[upper], axis)
    del above[names]
    return list(map(from_spreadsheet_cell, headings)), "\n".join(map(" ".join, above))


def _cells(sheet: Sheet, row: int, used: int) -> list[str]:
    """Return the reading of a row that best fits the ``used`` columns of values."""
    if sheet.transposed:
        return sheet.cells(row)
    readings = sheet.readings(sheet.lines[row])
    if not sheet.loose and sum(map(bool, readings[0])) > 1:
        readings = readings[:1]
    cells = next((cells for cells in readings if len(cells) == used), readings[0])
    return [" ".join(cell.split()) for cell in cells]


def _spelt_out(headings: list[str]) -> list[str]:
    """Return the letters that spectrometers head their columns with as words."""
    values = [h for h in headings if h and not is_wavelength(h)]
    if {"D", "P"} <= set(values) <= set(_LETTERS):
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
    result = []
    current = ""
    for column, (heading, lower) in enumerate(zip(headings, below, strict=True)):
        following = slice(column + 1, column + 2)
        spans = any(below[following]) and not any(headings[following])
        if heading or not lower:
            current = heading
        is_own_name = heading and not spans and not is_bare(heading)
        if column == axis or is_wavelength(current) or is_own_name:
            result.append(_with_unit(heading, lower))
        else:
            result.append(_joined(current, lower))
    return result


def _with_unit(name: str, unit: str) -> str:
    if unit == "A":
        unit = "Absorbance"
    unit = " ".join(re.findall(r"[^][()\s]+", unit))
    return f"{name} ({unit})" if name and unit else name or unit


def _joined(upper: str, lower: str) -> str:
    """Return a name from two rows of headings, with any quantity in brackets."""
    if is_bare(lower) or lower.startswith(("(", "[")):
        return _with_unit(upper, lower)
    return _with_unit(lower, upper) if is_bare(upper) else f"{upper} {lower}".strip()


def _with_groups(headings: list[str], groups: list[str], axis: int | None) -> list[str]:
    """Join each heading to the group's name, which stands over its first column."""
    result = []
    current = ""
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
                found[key] = sheet.cells(row)
    return found
