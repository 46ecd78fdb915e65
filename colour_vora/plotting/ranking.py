"""The figure of a ranking."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
from colour.plotting import artist

from colour_vora.evaluation.ranking import CameraScore
from colour_vora.plotting.common import (
    FILTERED,
    Drawn,
    add_legend,
    finish,
    require_all,
    shortened,
    styled,
)


@styled
def plot_ranking(
    scores: Sequence[CameraScore],
    filtered: Mapping[str, float] | None = None,
    **kwargs: Any,
) -> Drawn:
    """
    Plot cameras by their Vora-Values, best at the top.

    Parameters
    ----------
    scores
        From :func:`~colour_vora.rank_cameras`.
    filtered
        The Vora-Value that each camera reaches behind a filter, by name.

    Examples
    --------
    >>> import colour_vora as cv
    >>> figure, axes = cv.plotting.plot_ranking(cv.rank_cameras(), show=False)
    """
    require_all(scores, CameraScore, "scores")
    if filtered is not None and (absent := {s.name for s in scores} - set(filtered)):
        raise ValueError(f'filtered has no value for "{absent.pop()}"')
    drawn = figure, axes = artist(**kwargs)
    if kwargs.get("axes") is None and "figure.figsize" not in kwargs:
        height = min(2.5 + 0.22 * len(scores), 200)
        figure.set_size_inches(0.75 * mpl.rcParams["figure.figsize"][0], height)
    rows = range(len(scores))
    bare = [score.vora_value for score in scores]
    (dots,) = axes.plot(bare, rows, "o", color="0.4", markersize=6, zorder=3)
    if filtered is not None:
        reached = [filtered[score.name] for score in scores]
        axes.hlines(rows, bare, reached, color=FILTERED, alpha=0.4, linewidth=2)
        (tips,) = axes.plot(reached, rows, "D", color=FILTERED, markersize=6)
        add_legend(axes, [(dots, "Bare"), (tips, "Filtered")], loc="best")
    axes.set_yticks(rows, [shortened(s.name, 50) for s in scores], parse_math=False)
    axes.tick_params(axis="y", which="minor", left=False)
    axes.set_ylim(len(scores) - 0.3, -0.7)
    return finish(drawn, kwargs, "Cameras by Vora-Value", x_label="Vora-Value")
