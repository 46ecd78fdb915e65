"""Short tables, for a terminal, a notebook or a page."""

from dataclasses import dataclass
from html import escape
from typing import TypeAlias

from colour_vora.utilities.text import printable


@dataclass
class Table:
    """Rows of text under headings. The first ``labels`` columns align left."""

    headings: list[str]
    rows: list[list[str]]
    labels: int = 1

    def __str__(self) -> str:
        rows = [list(map(printable, row)) for row in (self.headings, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [
            "   ".join(
                cell.ljust(width) if i < self.labels else cell.rjust(width)
                for i, (cell, width) in enumerate(zip(row, widths, strict=True))
            ).rstrip()
            for row in rows
        ]
        lines.insert(1, "-" * (sum(widths) + 3 * len(widths) - 3))
        return "\n".join(lines)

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
