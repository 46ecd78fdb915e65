"""Short tables, for a terminal, a notebook or a page."""

import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from itertools import zip_longest
from typing import TypeAlias

from colour_vora.utilities.text import printable

# The spaces between columns, and those in a table that has to shrink.
_GAP = 3
_NARROW_GAP = 2


class Command(str):
    """A line to be typed, which is never wrapped."""


def wrapped(text: str, width: int | None) -> list[str]:
    """Return ``text`` in lines of whole words, hanging from any step's number."""
    if width is None or len(text) <= width or isinstance(text, Command):
        return [text]
    indent = re.match(r" *(\d\. )?", text)
    assert indent is not None
    return textwrap.wrap(
        text,
        width,
        subsequent_indent=" " * indent.end(),
        break_long_words=False,
        break_on_hyphens=False,
    )


@dataclass
class Table:
    """Rows of text under headings. The first ``labels`` columns align left."""

    headings: list[str]
    rows: list[list[str]]
    labels: int = 1

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self, width: int | None = None) -> list[str]:
        """
        Return the table's lines, within ``width`` if its words allow.

        Text wraps between words. Failing that, the columns go into several tables.
        """
        rows = [list(map(printable, row)) for row in (self.headings, *self.rows)]
        columns = list(zip(*rows, strict=True))
        widths = [max(map(len, column)) for column in columns]
        if width is None or sum(widths) + _GAP * (len(widths) - 1) <= width:
            return self._drawn(rows, widths, _GAP)
        longest_words = [
            max(len(word) for cell in column for word in ["", *cell.split()])
            for column in columns
        ]
        room = width - _NARROW_GAP * (len(widths) - 1)
        keys = max(self.labels, 1)
        if sum(longest_words) > room and len(columns) > keys + 1:
            middle = (keys + len(columns)) // 2
            first = range(middle)
            second = [*range(keys), *range(middle, len(columns))]
            return [
                *self._only(first).lines(width),
                "",
                *self._only(second).lines(width),
            ]
        # Long headings over figures wrap first, and then the widest column.
        with_headings_wrapped = widths[: self.labels]
        for i in range(self.labels, len(columns)):
            cells = columns[i][1:]
            with_headings_wrapped.append(max([longest_words[i], *map(len, cells)]))
        for floors in (with_headings_wrapped, longest_words):
            while sum(widths) > room and widths != floors:
                roomy = (i for i in range(len(widths)) if widths[i] > floors[i])
                widths[max(roomy, key=widths.__getitem__)] -= 1
        return self._drawn(rows, widths, _NARROW_GAP)

    def _only(self, columns: Iterable[int]) -> "Table":
        kept = list(columns)
        headings, *rows = (
            [row[i] for i in kept] for row in (self.headings, *self.rows)
        )
        return Table(headings, rows, self.labels)

    def _drawn(self, rows: list[list[str]], widths: list[int], gap: int) -> list[str]:
        lines: list[str] = []
        for number, row in enumerate(rows):
            cells = map(wrapped, row, widths)
            for pieces in zip_longest(*cells, fillvalue=""):
                padded = (
                    piece.ljust(width) if i < self.labels else piece.rjust(width)
                    for i, (piece, width) in enumerate(zip(pieces, widths, strict=True))
                )
                lines.append((" " * gap).join(padded).rstrip())
            if not number:
                lines.append("-" * (sum(widths) + gap * (len(widths) - 1)))
        return lines

    def html(self) -> str:
        """Return the table as HTML."""

        def line(tag: str, row: list[str]) -> str:
            cells = (
                f'<{tag} style="text-align:{"left" if i < self.labels else "right"}">'
                f"{as_html(cell)}</{tag}>"
                for i, cell in enumerate(row)
            )
            return f"<tr>{''.join(cells)}</tr>"

        body = "".join(line("td", row) for row in self.rows)
        return f"<table><thead>{line('th', self.headings)}</thead>{body}</table>"


#: Lines and tables, in order.
Parts: TypeAlias = list[str | Table]


def gain_line(name: str, before: float, after: float, light: float) -> str:
    """Return what a filter achieves, in one line."""
    return (
        f"{name}: Vora-Value {before:.4f} → {after:.4f}, "
        f"passing {light:.0%} of the light"
    )


def as_html(text: str) -> str:
    """Return ``text`` as HTML that shows it as it is."""
    # A notebook would take what stands between two dollar signs as mathematics.
    return escape(printable(text)).replace("$", "<span>$</span>")
