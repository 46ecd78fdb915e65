"""Turn a sheet of cells into a table that has a row for each patch of a chart."""

import re
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from colour_vora.io.patch_labels import heads_patches, is_id
from colour_vora.io.records import unnamed
from colour_vora.io.source import Source
from colour_vora.io.tables.cells import Kind, counts_up
from colour_vora.io.tables.headings import find_headings
from colour_vora.io.tables.sheet import Sheet
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import from_spreadsheet_cell

_SUMMARY = re.compile(r"(?i)\W*(mean|average|median|total|sum|min|max|std?)\W*")
# Only so many of a table's first columns of text can name its patches.
_MOST_TEXTS = 10


@dataclass(frozen=True, eq=False)
class Column:
    """One column of numbers. A ``fault`` is raised only if it is used."""

    label: str
    values: Array
    fault: str | None = None


@dataclass(frozen=True, eq=False)
class PatchTable:
    """Columns of numbers; columns of names or ids; and the notes around them."""

    columns: list[Column]
    texts: list[list[str]] = field(default_factory=list)
    notes: str = ""

    @property
    def labels(self) -> list[str]:
        """The headings of the numbers."""
        return [column.label for column in self.columns]

    @property
    def names(self) -> tuple[str, ...]:
        """The column of text that best tells the patches apart, or else numbers."""
        numbered = [f"sample {i + 1}" for i in range(len(self.columns[0].values))]
        return tuple(max([*self.texts, numbered], key=lambda text: len(set(text))))

    def values(self, source: Source, chosen: list[int]) -> Array:
        """Return the ``chosen`` columns side by side, if they are sound."""
        for index in chosen:
            if fault := self.columns[index].fault:
                raise source.error(fault)
        return np.column_stack([self.columns[index].values for index in chosen])

    def rows(self, kept: list[int]) -> Self:
        """Return some of its rows."""
        return replace(
            self,
            columns=[replace(c, values=c.values[kept]) for c in self.columns],
            texts=[[text[row] for row in kept] for text in self.texts],
        )


def read_patches(source: Source, sheet: Sheet) -> PatchTable | None:
    """Return the table on ``sheet``, if it has one."""
    if _runs_along_rows(sheet):
        sheet = sheet.transpose()
    counts = sheet.numeric.sum(axis=0)
    columns = np.flatnonzero(counts > max(counts.max(initial=0) / 2, 1)).tolist()
    rows = _body(source, sheet, columns) if columns else []
    if len(rows) < 2:
        return None
    mostly_text = (sheet.kinds[rows] == Kind.TEXT).mean(axis=0) > 0.5
    text_columns = np.flatnonzero(mostly_text).tolist()[:_MOST_TEXTS]
    headings, notes = find_headings(
        sheet, rows[0], min(text_columns, default=None), heads_patches
    )
    # Row by row, since a sheet splits one line at a time.
    cells = [[sheet.cell(row, column) for column in text_columns] for row in rows]
    texts = [
        list(map(from_spreadsheet_cell, text)) for text in zip(*cells, strict=True)
    ]
    found: list[Column] = []
    for column in columns:
        values = sheet.numbers[rows, column]
        if _numbers_patches(values, headings[column]):
            texts.append([f"{value:g}" for value in values])
            continue
        bad = np.isnan(values)
        fault = sheet.fault(rows[bad.argmax()], column) if bad.any() else None
        found.append(Column(headings[column] or unnamed(len(found)), values, fault))
    return PatchTable(found, texts, f"{sheet.notes}\n{notes}") if found else None


def _runs_along_rows(sheet: Sheet) -> bool:
    """Return whether the patches stand side by side, with a row for each channel."""
    rows = np.flatnonzero(sheet.numeric.sum(axis=1) > 1)
    if not 0 < len(rows) < sheet.numeric[rows].any(axis=0).sum():
        return False
    return not any(heads_patches(sheet.cells(row)) for row in range(rows[0] + 1)[-4:])


def _body(source: Source, sheet: Sheet, columns: list[int]) -> list[int]:
    """Return the rows that have a patch in these ``columns`` of numbers."""
    filled = sheet.numeric[:, columns].sum(axis=1)
    rows = np.flatnonzero(filled >= max(np.median(filled[filled > 0]) / 2, 1))
    # Numbers above the heading are details of the export.
    for row in range(min(rows[-1], rows[len(rows) // 4] + 1, 100)):
        if heads_patches(sheet.cells(row)):
            rows = rows[rows > row]
    first = sheet.numbers[rows[0], columns]
    first = first[np.isfinite(first)]
    if len(first) > 2 and counts_up(first):
        rows = rows[1:]  # The columns are numbered.
    while len(rows) > 2 and _SUMMARY.fullmatch(name := sheet.cell(rows[-1], 0)):
        source.note(f'skipped "{name}" at {sheet.place(rows[-1], 0)}: not a patch')
        rows = rows[:-1]
    if not len(rows):
        return []
    # A patch with few values, or whose values are all spoilt, is still a patch.
    spoilt = (sheet.kinds[:, columns] == Kind.TEXT).all(axis=1) & (len(columns) > 1)
    inside = range(rows[0], rows[-1] + 1)
    return [row for row in inside if filled[row] or spoilt[row]]


def _numbers_patches(values: Array, label: str) -> bool:
    """Return whether a column numbers the patches."""
    return (values % 1 == 0).all() and (is_id(label) or counts_up(np.sort(values)))
