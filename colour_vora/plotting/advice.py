"""One page of advice."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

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
from colour_vora.plotting.page import (
    draw_header,
    draw_table,
    finish_page,
    page,
    title_panel,
)
from colour_vora.plotting.spectra import draw_shots
from colour_vora.utilities.tables import Command, wrapped
from colour_vora.utilities.text import printable
from colour_vora.utilities.views import view_of

# The letters in a line of the page.
_WIDTH = 102
_WORSE = "#E65100"


@styled
def plot_advice(advice: Advice, **kwargs: Any) -> Drawn:
    """
    Plot one A4 page: the routes, the advised one's filters, and its steps.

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
    figure, place = page(kwargs)
    if kwargs.get("axes") is None and "figure.figsize" not in kwargs:
        figure.set_size_inches(*figure.get_size_inches()[::-1])
        figure.subplots_adjust(left=0.05, right=0.96, top=0.98, bottom=0.01)
    advised = [
        advice.recommendation,
        *view.remarks,
        "",
        *view.steps,
        "",
        *advice.assumptions,
    ]
    lines = [(line, _fitted(line, line == advice.recommendation)) for line in advised]
    # In inches: the title, the plots, a gap, the table, a gap, and the words.
    heights = [0.7, 2.0, 0.6, 0.24 * (len(advice) + 1), 0.15]
    heights.append(0.158 * sum(len(pieces) for _, pieces in lines))
    rows = place.subgridspec(6, 1, height_ratios=heights, hspace=0)
    upper = rows[1].subgridspec(1, 4, width_ratios=[0.75, 0.95, 0.3, 1.05], wspace=0)
    bars, curves, table, words, header = (
        figure.add_subplot(cell)
        for cell in (upper[1], upper[3], rows[3], rows[5], rows[0])
    )

    errors, bare = (
        [option.expected_delta_E for option in advice],
        view.bare.expected_delta_E,
    )
    shades = [{-1: FILTERED, 0: BARE, 1: _WORSE}[np.sign(e - bare)] for e in errors]
    drawn = bars.barh([option.name for option in advice], errors, 0.65, color=shades)
    bars.bar_label(drawn, fmt="%.2f", padding=3)
    bars.axvline(bare, color="0.3", linestyle=":", linewidth=1)
    bars.set(
        xlabel="Simulated ΔE",
        xlim=(0, 1.3 * max(errors)),
        ylim=(len(advice) - 0.5, -0.5),
    )
    bars.grid(False, axis="y")
    bars.tick_params(axis="y", which="both", left=False, labelsize="small")
    title_panel(bars, "Colour error by route")

    shown = next((o for o in (advice.recommended, *advice) if o.filters), None)
    filters = shown and as_shots(shown.filters, None, shown.filters[0].wavelengths)
    if shown and filters:
        draw_shots(curves, filters, shown.filters[0].wavelengths, narrow=True)
        title_panel(curves, shown.name)
    else:
        curves.set_axis_off()
    draw_table(table, view.table)

    words.set_axis_off()
    words.set_ylim(sum(len(pieces) for _, pieces in lines), 0)
    row = 0
    for line, pieces in lines:
        font: dict[str, Any] = {
            "size": 9.5,
            "color": "0.35" if line in advice.assumptions else "0.1",
        }
        if isinstance(line, Command):
            font |= {"family": "monospace", "size": 8.5, "color": FILTERED}
        elif line == advice.recommendation:
            font["weight"] = "bold"
        for piece in pieces:
            words.text(0, row, piece, va="top", parse_math=False, **font)
            row += 1
    title = (
        kwargs.get("title")
        or f"{shortened(advice.camera, 45)}: routes to better colour"
    )
    draw_header(header, title, [])
    return finish_page((figure, bars), kwargs)


def _fitted(line: str, bold: bool) -> list[str]:
    """Return a line in pieces that fit the page; a command's go on as a shell's do."""
    if not isinstance(line, Command):
        return wrapped(printable(line), _WIDTH - 10 if bold else _WIDTH)
    pieces = ["    "]
    # A flag stays with its value.
    for word in re.split(r" (?=--?[a-z])", line.strip()):
        if len(pieces[-1]) + len(word) > _WIDTH - 8:
            pieces[-1] += " \\"
            pieces.append("      ")
        pieces[-1] += f" {printable(word)}"
    return pieces
