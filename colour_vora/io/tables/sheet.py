"""A grid of cells, with its numbers parsed and its text at hand."""

from array import array
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from colour_vora.io.source import Source
from colour_vora.io.tables.cells import (
    Kind,
    describe_bad_cell,
    may_group_thousands,
    parse_row,
)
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
    #: Each row's line in the file.
    lines: np.ndarray
    readings: Callable[[int], list[list[str]]]
    line_word: str
    loose: bool
    transposed: bool = False
    #: What the file says of the sheet elsewhere, such as its illuminant.
    notes: str = ""

    @cached_property
    def numeric(self) -> Mask:
        """Which cells hold a number."""
        return self.kinds >= Kind.NUMBER

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.kinds.shape[1]

    def transpose(self) -> Self:
        """Return the sheet with its rows as columns."""
        return replace(
            self,
            numbers=self.numbers.T,
            kinds=self.kinds.T,
            comments=np.zeros(self.width, dtype=bool),
            loose=False,
            transposed=True,
        )

    def rows(self, part: slice) -> Self:
        """Return some of its rows."""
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

    def cells(self, row: int) -> list[str]:
        """Return the text of each cell in a row."""
        return [self.cell(row, column) for column in range(self.width)]

    def place(self, row: int, column: int) -> str:
        """Return where a cell is in the file."""
        if self.transposed:
            row, column = column, row
        return f"{self.line_word} {self.lines[row]}, column {column + 1}"

    def fault(self, row: int, column: int) -> str:
        """Return where a cell is, and why it is no number."""
        return f"{self.place(row, column)}: {describe_bad_cell(self.cell(row, column))}"


def require_cells(source: Source, count: int) -> None:
    """Refuse more cells than the limit."""
    source.require_at_most(MAXIMUM_CELLS, count, "cells")


def require_rows(source: Source, count: int) -> None:
    """Refuse more rows of values, or more columns, than the limit."""
    source.require_at_most(MAXIMUM_SIDE, count, "rows or columns", source.own_limit)


def require_lines(source: Source, count: int) -> None:
    """Refuse more lines than the limit."""
    source.require_at_most(MAXIMUM_LINES, count, "lines", source.own_limit)


def make_sheet(
    source: Source,
    rows: Iterable[tuple[int, list[str] | None]],
    readings: Callable[[int], list[list[str]]],
    line_word: str = "line",
    loose: bool = False,
) -> Sheet:
    """Parse ``rows``: each a line's number and its cells, or ``None`` for a comment."""
    # The cells of all rows, end to end. Lists would take eight times the memory.
    numbers = array("d")
    kinds = bytearray()
    lines = []
    widths = []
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
        if len(cells) - row_kinds.count(Kind.BLANK) - row_kinds.count(Kind.TEXT) > 1:
            numeric_rows += 1

    filled = np.arange(widest) < np.c_[widths]
    number_grid = np.full(filled.shape, np.nan)
    number_grid[filled] = numbers
    kind_grid = np.zeros_like(filled, np.uint8)
    kind_grid[filled] = kinds
    not_finite = (kind_grid == Kind.NUMBER) & ~np.isfinite(number_grid)
    number_grid[not_finite] = np.nan
    kind_grid[not_finite] = Kind.TEXT
    comments = np.equal(widths, 0)
    sheet = Sheet(
        number_grid, kind_grid, comments, np.array(lines), readings, line_word, loose
    )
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
    numbers = sheet.numbers
    doubtful = sheet.kinds == Kind.DOUBTFUL_COMMA
    fractional = (numbers % 1 > 0) & ~doubtful
    whole_counts = False
    if (sheet.kinds == Kind.DECIMAL_COMMA).any():
        doubtful = _grouped_by_points(sheet)
    elif doubtful.any():
        whole_counts = not fractional.any()
    elif _holds_counts_with_points(sheet, fractional):
        whole_counts = True
        doubtful = _grouped_by_points(sheet)
    if not doubtful.any():
        return
    # Thousands are grouped only where their column also holds hundreds. In a sheet of
    # whole counts, one such column speaks for all.
    grouped = doubtful & ((numbers > 100) & ~doubtful).any(axis=0)
    if whole_counts and grouped.any():
        grouped = doubtful
    numbers[grouped] = (numbers[grouped] * 1000).round()
    row, column = np.argwhere(grouped if grouped.any() else doubtful)[0]
    source.note(
        f'{sheet.place(row, column)}: "{sheet.cell(row, column)}" was read as '
        f"{numbers[row, column]:g}, and others like it in the same way"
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
    # A lone hundred above the first fraction may be a wavelength in a heading.
    first_row = fractional.any(axis=1).argmax()
    hundreds[:first_row] &= hundreds.sum(axis=0) > 1
    # And 150.000 is no count.
    cells = [sheet.cell(*place) for place in np.argwhere(hundreds)[:100]]
    return "".join(cells).isdecimal()
