"""One page of advice."""

from __future__ import annotations

import textwrap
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
from colour_vora.utilities.text import printable
from colour_vora.utilities.views import view_of

_WORSE = "#E65100"


@styled
def plot_advice(advice: Advice, **kwargs: Any) -> Drawn:
    """
    Plot one A4 page: the routes, the best one's filters, and the advice.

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
    heights = [0.26 + 0.07 * len(advice.assumptions), 1.1, 0.27]
    heights += [0.095 * (len(advice) + 1), 0.1, 0.6]
    rows = place.subgridspec(6, 1, height_ratios=heights, hspace=0)
    upper = rows[1].subgridspec(1, 4, width_ratios=[0.42, 1, 0.2, 1.05], wspace=0)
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
        xlabel="Expected ΔE",
        xlim=(0, 1.15 * max(errors)),
        ylim=(len(advice) - 0.5, -0.5),
    )
    bars.grid(False, axis="y")
    bars.tick_params(axis="y", which="both", left=False, labelsize="small")
    title_panel(bars, "Colour error by route")

    shown = next((option for option in advice if option.filters), None)
    filters = shown and as_shots(shown.filters, None, shown.filters[0].wavelengths)
    if shown and filters:
        draw_shots(curves, filters, shown.filters[0].wavelengths)
        title_panel(curves, shown.name)
    else:
        curves.set_axis_off()
    draw_table(table, view.table)

    lines = [*view.remarks, advice.recommendation, advice.command]
    *remarks, sentence, command = (
        textwrap.fill(printable(line), 150, max_lines=3, break_on_hyphens=False)
        for line in lines
    )
    words.set_axis_off()
    text: dict[str, Any] = {"va": "top", "parse_math": False}
    above = words.text(0, 1, "\n".join(remarks), size="small", **text)
    for line, font in (
        (sentence, {"weight": "bold"}),
        (command, {"family": "monospace"}),
    ):
        above = words.annotate(line, (0, 0), (0, -7), above, "offset points", **text)
        above.update({"size": "small", **font})
    title = (
        kwargs.get("title")
        or f"{shortened(advice.camera, 45)}: routes to better colour"
    )
    draw_header(header, title, advice.assumptions)
    return finish_page((figure, bars), kwargs)
