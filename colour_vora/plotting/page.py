"""The parts of a one-page figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from colour.plotting import artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.gridspec import SubplotSpec
from matplotlib.textpath import text_to_path

from colour_vora.plotting.common import Drawn, finish, shortened
from colour_vora.utilities.tables import Table

_A4 = (11.69, 8.27)
# A table's type size at most, in points.
_SIZE = 10
# The gap between its columns, and the height of a row, in ems.
_GUTTER = 1.2
_LEADING = 1.35
#: What makes one of our figures a panel.
PANEL: dict[str, Any] = {
    "show": False,
    "tight_layout": False,
    "transparent_background": False,
    "title": None,
}


def page(
    kwargs: dict[str, Any], inches: tuple[float, float] = _A4, bottom: float = 0.06
) -> tuple[Figure, SubplotSpec]:
    """Return an A4 figure, or the user's own, and the place for the page on it."""
    figure, host = artist(**kwargs)
    place = host.get_subplotspec()
    if place is None:
        raise ValueError("axes must be a subplot, for the page to take its place")
    if kwargs.get("axes") is None:
        figure.subplots_adjust(left=0.07, right=0.97, top=0.98, bottom=bottom)
        if "figure.figsize" not in kwargs:
            figure.set_size_inches(inches)
    host.remove()
    return figure, place


def title_panel(axes: Axes, title: str) -> None:
    """Give a panel its title, and labels to suit a page."""
    axes.set_title(shortened(title, 55), fontsize="large", parse_math=False)
    axes.xaxis.label.set_fontsize("medium")
    axes.yaxis.label.set_fontsize("medium")


def finish_page(
    drawn: Drawn,
    kwargs: dict[str, Any],
    header: SubplotSpec,
    title: str,
    lines: Sequence[str] = (),
) -> Drawn:
    """Draw the page's title in its ``header``, with small print below, and render."""
    axes = drawn[0].add_subplot(header)
    axes.set_axis_off()
    title = kwargs.get("title") or title
    axes.text(0, 1, title, size="xx-large", va="top", parse_math=False)
    axes.annotate(
        "\n".join(shortened(line, 170) for line in lines),
        (0, 1),
        (0, -24),
        "axes fraction",
        "offset points",
        size="small",
        va="top",
        color="0.35",
        parse_math=False,
    )
    return finish(drawn, {**PANEL, "show": True, **kwargs, "title": None}, "")


def _width_in_ems(text: str) -> float:
    bold = FontProperties(size=100, weight="bold")
    width, _, _ = text_to_path.get_text_width_height_descent(text or " ", bold, False)
    return width / 100


def draw_table(axes: Axes, table: Table, shades: Sequence[str] = ()) -> None:
    """Draw ``table`` at the largest size that fits, its figures in ``shades``."""
    rows = [
        [shortened(cell, 60) for cell in row] for row in (table.headings, *table.rows)
    ]
    widths = np.array(
        [max(map(_width_in_ems, column)) for column in zip(*rows, strict=True)]
    )
    width, height = np.array(axes.bbox.size) * 72 / axes.figure.dpi  # In points.
    size = min(_SIZE, width / (widths + _GUTTER).sum(), height / (_LEADING * len(rows)))
    # From here on, a length is a share of the axes' width.
    widths *= size / width
    gap = (0.98 - widths.sum()) / (len(widths) - 1)
    rights = 0.01 + np.cumsum(widths + gap) - gap
    axes.set_axis_off()
    axes.set(xlim=(0, 1), ylim=(len(rows) - 0.5, -0.5))
    for y, row in enumerate(rows):
        if y % 2:
            axes.axhspan(y - 0.5, y + 0.5, color="0.95", linewidth=0)
        for i, cell in enumerate(row):
            figure = i - table.labels
            axes.text(
                rights[i] if figure >= 0 else rights[i] - widths[i],
                y,
                cell,
                ha="right" if figure >= 0 else "left",
                va="center",
                color=shades[figure] if 0 <= figure < len(shades) else "0.15",
                weight="normal" if y else "bold",
                size=size,
                parse_math=False,
            )
