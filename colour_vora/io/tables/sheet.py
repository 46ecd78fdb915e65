"""A grid of cells, with its numbers parsed and its text at hand."""

from array import array
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from colour_vora.io.source import Source
from colour_vora.io.tables.cells import Kind, may_group_thousands, parse_row
from colour_vora.spectra.grid import MAXIMUM_WAVELENGTHS
from colour_vora.utilities.hints import Array, Mask

MAXIMUM_CELLS = 20_000_000
MAXIMUM_LINES = 1_000_000
#: Rows of numbers, or columns: the wavelengths, and room for notes around them.
MAXIMUM_SIDE = MAXIMUM_WAVELENGTHS + 1000


@dataclass(frozen=True, eq=False)
class Sheet:
    """
    The rows of a table's file that are not empty.

    ``readings(line)`` gives a line's cells as text. A heading in a text file may be
    split in several ways, so it returns each, the ordinary one first. A ``loose``
    sheet is split at spaces, so its headings need not stand over their columns.
    """

    numbers: Array
    kinds: NDArray[np.uint8]
    comments: Mask
    lines: list[int]
    readings: Callable[[int], list[list[str]]]
    line_word: str
    loose: bool
    transposed: bool = False
    #: What the file says of the sheet elsewhere, such as its illuminant.
    notes: str = ""

    def transpose(self) -> Self:
        """Return the sheet with its rows as columns."""
        return replace(
            self,
            numbers=self.numbers.T,
            kinds=self.kinds.T,
            comments=np.zeros(self.numbers.shape[1], dtype=bool),
            loose=False,
            transposed=True,
        )

    def rows(self, start: int, end: int | None) -> Self:
        """Return some of its rows."""
        part = slice(start, end)
        return replace(
            self,
            numbers=self.numbers[part],
            kinds=self.kinds[part],
            comments=self.comments[part],
            lines=self.lines[part],
        )

    def cell(self, row: int, column: int) -> str:
        """Return a cell's text."""
        if self.transposed:
            row, column = column, row
        cells = self.readings(self.lines[row])[0]
        return cells[column].strip() if column < len(cells) else ""

    def place(self, row: int, column: int) -> str:
        """Return where a cell is in the file."""
        if self.transposed:
            row, column = column, row
        return f"{self.line_word} {self.lines[row]}, column {column + 1}"


def require_cells(source: Source, count: int) -> None:
    """Refuse more cells than the limit."""
    if count > MAXIMUM_CELLS:
        raise source.over(MAXIMUM_CELLS, "cells")


def require_rows(source: Source, count: int) -> None:
    """Refuse more rows of values, or more columns, than the limit."""
    if count > MAXIMUM_SIDE:
        raise source.over(MAXIMUM_SIDE, "rows or columns", source.own_limit)


def make_sheet(
    source: Source,
    rows: Iterable[tuple[int, list[str] | None]],
    readings: Callable[[int], list[list[str]]],
    line_word: str = "line",
    loose: bool = False,
) -> Sheet:
    """Parse ``rows``: each a line's number and its cells, or ``None`` for a comment."""
    numbers, kinds = array("d"), bytearray()
    lines, widths = [], []
    widest = numeric_rows = 0
    for line, cells in rows:
        while cells and not cells[-1].strip():
            cells.pop()
        if cells == []:
            continue
        cells = cells or []
        lines.append(line)
        widths.append(len(cells))
        widest = max(widest, len(cells))
        require_rows(source, max(widest, numeric_rows))
        require_cells(source, widest * len(lines))
        row_numbers, row_kinds = parse_row(cells)
        numbers.extend(row_numbers)
        kinds.extend(row_kinds)
        numeric_rows += len(cells) - row_kinds.count(0) - row_kinds.count(1) > 1

    filled = np.arange(widest) < np.array(widths, dtype=int)[:, None]
    sheet = Sheet(
        np.full(filled.shape, np.nan),
        np.zeros(filled.shape, dtype=np.uint8),
        np.array(widths) == 0,
        lines,
        readings,
        line_word,
        loose,
    )
    sheet.numbers[filled], sheet.kinds[filled] = numbers, np.frombuffer(kinds, np.uint8)
    not_finite = (sheet.kinds == Kind.NUMBER) & ~np.isfinite(sheet.numbers)
    sheet.numbers[not_finite], sheet.kinds[not_finite] = np.nan, Kind.TEXT
    _settle_thousands(source, sheet)
    return sheet


def sheet_of(
    source: Source,
    rows: Mapping[int, list[str]],
    line_word: str = "line",
    notes: str = "",
) -> Sheet:
    """Parse cells that are split already, by the number of their line."""
    sheet = make_sheet(source, rows.items(), lambda line: [rows[line]], line_word)
    return replace(sheet, notes=notes)


def _settle_thousands(source: Source, sheet: Sheet) -> None:
    """Read 1,234 and 1.234 by the rest of the sheet, and say so where it is unclear."""
    counts = False
    if (sheet.kinds == Kind.DECIMAL_COMMA).any():
        doubtful = _grouped_by_points(sheet)
    else:
        doubtful = sheet.kinds == Kind.DOUBTFUL_COMMA
        fractional = (sheet.numbers % 1 > 0) & ~doubtful
        if doubtful.any():
            counts = not fractional.any()
        elif counts := _holds_counts_with_points(sheet, fractional):
            doubtful = _grouped_by_points(sheet)
    if not doubtful.any():
        return
    # Thousands are grouped only where their column also holds hundreds. In a sheet of
    # whole counts, one such column speaks for all.
    grouped = doubtful & ((sheet.numbers > 100) & ~doubtful).any(axis=0)
    if counts and grouped.any():
        grouped = doubtful
    sheet.numbers[grouped] = (sheet.numbers[grouped] * 1000).round()
    row, column = np.argwhere(grouped if grouped.any() else doubtful)[0]
    source.note(
        f'{sheet.place(row, column)}: "{sheet.cell(row, column)}" was read as '
        f"{sheet.numbers[row, column]:g}, and others like it in the same way"
    )


def _grouped_by_points(sheet: Sheet) -> Mask:
    """Return which cells are well formed with a point between their thousands."""
    found = (sheet.kinds == Kind.NUMBER) & (sheet.numbers >= 1) & (sheet.numbers < 100)
    for row, column in np.argwhere(found):
        found[row, column] = may_group_thousands(sheet.cell(row, column), ".")
    return found


def _holds_counts_with_points(sheet: Sheet, fractional: Mask) -> bool:
    """Return whether every fraction is like 2.434, and some stand among hundreds."""
    values = sheet.numbers[fractional]
    if not len(values) or values.min() < 1 or values.max() >= 100:
        return False
    if (fractional & ~_grouped_by_points(sheet)).any():
        return False
    hundreds = (sheet.numbers > 100) & (sheet.numbers < 1000) & fractional.any(axis=0)
    # A heading may be a wavelength, and 150.000 is no count.
    hundreds[: int(fractional.any(axis=1).argmax())] &= hundreds.sum(axis=0) > 1
    cells = [sheet.cell(row, column) for row, column in np.argwhere(hundreds)[:100]]
    return bool(cells) and all(map(str.isdecimal, cells))
