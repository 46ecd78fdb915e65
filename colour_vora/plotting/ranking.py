"""The figure of a ranking."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from colour.plotting import artist

from colour_vora.evaluation.ranking import CameraScore
from colour_vora.evaluation.ranking_table import COLUMNS, Ranking
from colour_vora.optimisation.comparison import CameraComparison
from colour_vora.plotting.common import (
    FILTERED,
    Drawn,
    add_legend,
    finish,
    require_all,
    shortened,
    styled,
)

# The figures that a comparison also has behind the designed filter.
_DESIGNED = {
    "vora_value": "designed_vora_value",
    "delta_E_mean": "designed_delta_E_mean",
}


@styled
def plot_ranking(
    scores: Sequence[CameraScore] | Sequence[CameraComparison],
    filtered: Mapping[str, float] | None = None,
    **kwargs: Any,
) -> Drawn:
    """
    Plot the figure that a table of cameras is sorted by, with the best at the top.

    Parameters
    ----------
    scores
        From :func:`~colour_vora.compare_cameras` or :func:`~colour_vora.rank_cameras`,
        or a slice of either. For a list of records that you make yourself, the figure
        is the Vora-Value.
    filtered
        The same figure for each camera behind a filter, by the record's ``name``. For
        a comparison by Vora-Value or by mean ΔE, the default is its designed filter's.

    Examples
    --------
    >>> import colour_vora as cv
    >>> table = cv.compare_cameras(by="delta_E_mean")
    >>> figure, axes = cv.plotting.plot_ranking(table, show=False)
    """
    is_comparison = isinstance(scores, list | tuple) and any(
        isinstance(score, CameraComparison) for score in scores
    )
    require_all(scores, CameraComparison if is_comparison else CameraScore, "scores")
    table = scores if isinstance(scores, Ranking) else Ranking(scores)
    reached = None
    if filtered is not None:
        if absent := {score.name for score in table} - set(filtered):
            raise ValueError(f'filtered has no value for "{absent.pop()}"')
        reached = [filtered[score.name] for score in table]
    elif is_comparison and table.by in _DESIGNED:
        reached = _figures(table, _DESIGNED[table.by])

    drawn = figure, axes = artist(**kwargs)
    if kwargs.get("axes") is None and "figure.figsize" not in kwargs:
        height = min(2.5 + 0.22 * len(table), 200)
        figure.set_size_inches(0.75 * mpl.rcParams["figure.figsize"][0], height)
    rows = range(len(table))
    bare = _figures(table, table.by)
    (dots,) = axes.plot(bare, rows, "o", color="0.4", markersize=6, zorder=3)
    if reached is not None:
        axes.hlines(rows, bare, reached, color=FILTERED, alpha=0.4, linewidth=2)
        (tips,) = axes.plot(reached, rows, "D", color=FILTERED, markersize=6)
        add_legend(axes, [(dots, "Bare"), (tips, "Filtered")], loc="best")
    names = [shortened(name, 50) for name in table.shown_names()]
    axes.set_yticks(rows, names, parse_math=False)
    axes.tick_params(axis="y", which="minor", left=False)
    axes.locator_params(axis="x", nbins=6)  # A weighted value has five decimals.
    axes.set_ylim(len(table) - 0.3, -0.7)
    title = COLUMNS[table.by].title
    return finish(
        drawn, kwargs, f"Cameras by {title}", x_label=title[0].upper() + title[1:]
    )


def _figures(table: Ranking, field: str) -> Any:
    """Return one figure of each camera. A missing one is NaN, which is not drawn."""
    return np.array([getattr(record, field) for record in table], dtype=float)
