"""One page of advice."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from colour_vora.advice.result import Advice
from colour_vora.inputs.filters import as_shots
from colour_vora.plotting.common import (
    BARE,
    FILTERED,
    Drawn,
    require_all,
    shortened,
    styled,
)
from colour_vora.plotting.filters import draw_shots
from colour_vora.plotting.page import (
    draw_table,
    finish_page,
    page,
    title_panel,
)
from colour_vora.utilities.tables import Command, wrapped
from colour_vora.utilities.text import printable
from colour_vora.utilities.views import view_of

# The type sizes to try, in points, until the words fit the page.
_SIZES = (9.5, 9, 8.5, 8, 7.5, 7, 6.5, 6)
# The page's room, in letters times points across, and in inches down.
_ACROSS = 960
_DOWN = 11.3
_LEADING = 1.2
_WORSE = "#E65100"


@styled
def plot_advice(advice: Advice, **kwargs: Any) -> Drawn:
    """
    Plot one A4 page: the recommendation, the routes, the filters and the steps.

    Parameters
    ----------
    advice
        From :func:`~colour_vora.advise`.

    Examples
    --------
    >>> import colour_vora as cv
    >>> advice = cv.advise("Nikon 5100 (NPL)", catalogues=())
    >>> figure, axes = cv.plotting.plot_advice(advice, show=False)
    """
    require_all([advice], Advice, "advice")
    view = view_of(advice)
    figure, place = page(kwargs, inches=(8.27, 11.69), bottom=0.01)
    # In inches: the plots, a gap, the table, and a gap.
    middle = [1.6, 0.55, 0.2 * (len(advice) + 1), 0.1]
    title_height = 0.45
    for size in _SIZES:
        opening = _fitted(view.opening, 0.88 * _ACROSS / size)
        words = _fitted([*view.steps, *advice.assumptions], _ACROSS / size)
        line_height = _LEADING * size / 72
        above = line_height * (len(opening) + 3)
        below = _DOWN - title_height - above - sum(middle)
        if line_height * len(words) <= below:
            break
    heights = [title_height, above, *middle, max(below, line_height)]
    rows = place.subgridspec(7, 1, height_ratios=heights, hspace=0)
    plots = rows[2].subgridspec(1, 4, width_ratios=[0.75, 0.95, 0.3, 1.05], wspace=0)
    bars = figure.add_subplot(plots[1])
    _draw_bars(bars, advice, view.bare.expected_delta_E)
    _draw_filters(figure.add_subplot(plots[3]), advice)
    draw_table(figure.add_subplot(rows[4]), view.table)
    _draw_lines(figure.add_subplot(rows[6]), words, below / line_height, size)
    _draw_lines(figure.add_subplot(rows[1]), opening, above / line_height, size, "bold")
    title = f"{shortened(advice.camera, 45)}: routes to better colour"
    return finish_page((figure, bars), kwargs, rows[0], title)


def _draw_bars(bars: Axes, advice: Advice, bare: float) -> None:
    errors = [option.expected_delta_E for option in advice]
    shades = [{-1: FILTERED, 0: BARE, 1: _WORSE}[np.sign(e - bare)] for e in errors]
    drawn = bars.barh([option.name for option in advice], errors, 0.65, color=shades)
    bars.bar_label(drawn, fmt="%.2f", padding=3)
    bars.axvline(bare, color="0.3", linestyle=":", linewidth=1)
    bars.set(xlabel="Simulated ΔE", xmargin=0.3)
    bars.invert_yaxis()
    bars.grid(False, axis="y")
    bars.tick_params(axis="y", which="both", left=False, labelsize="small")
    title_panel(bars, "Colour error by route")


def _draw_filters(axes: Axes, advice: Advice) -> None:
    """Draw the advised filters, or else those of the best route that has any."""
    for option in (advice.recommended, *advice):
        if option.filters:
            grid = option.filters[0].wavelengths
            shots = as_shots(option.filters, None, grid)
            assert shots is not None
            draw_shots(axes, shots, grid, narrow=True)
            title_panel(axes, option.name)
            return
    axes.set_axis_off()


def _draw_lines(
    axes: Axes, lines: list[str], count: float, size: float, weight: str = "normal"
) -> None:
    """Draw ``lines`` from the top of ``axes``, which has room for ``count``."""
    axes.set_axis_off()
    axes.set_ylim(max(count, len(lines)), 0)
    for row, line in enumerate(lines):
        font: dict[str, Any] = {"size": size, "color": "0.1", "weight": weight}
        if isinstance(line, Command):
            font = {"size": 0.9 * size, "color": FILTERED, "family": "monospace"}
        axes.text(0, row, line, va="top", parse_math=False, **font)


def _fitted(lines: list[str], letters: float) -> list[str]:
    """Return lines of at most so many ``letters``; a command goes on as in a shell."""
    fitted: list[str] = []
    for line in lines:
        if not isinstance(line, Command):
            fitted += wrapped(printable(line), int(letters))
            continue
        pieces = ["    "]
        # A flag stays with its value.
        for word in re.split(r" (?=--?[a-z])", line.strip()):
            if len(pieces[-1]) + len(word) > 0.92 * letters:
                pieces[-1] += " \\"
                pieces.append("      ")
            pieces[-1] += f" {printable(word)}"
        fitted += map(Command, pieces)
    return fitted
