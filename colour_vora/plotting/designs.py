"""Figures about designs: how they converge, and what light buys."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from colour.plotting import artist
from matplotlib.ticker import PercentFormatter

from colour_vora.optimisation.result import FilterDesign
from colour_vora.optimisation.trade_off import TradeOff
from colour_vora.plotting.common import (
    SERIES,
    Drawn,
    add_legend,
    as_named,
    finish,
    require_all,
    styled,
)

# Smaller gaps are drawn at this level, which a logarithmic axis can show.
_LEAST_GAP = 1e-13


@styled
def plot_convergence(
    designs: FilterDesign | Mapping[str, FilterDesign], **kwargs: Any
) -> Drawn:
    """
    Plot how quickly each design's solver approached the optimum.

    The height of a curve is the loss at that iteration, less the lowest loss that any
    of the designs reached. The loss is what the solver minimises.

    Parameters
    ----------
    designs
        From :func:`~colour_vora.optimise_filter`: one, or several by name for the
        same problem.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> designs = {m: cv.optimise_filter(camera, method=m) for m in ("Newton", "ALS")}
    >>> figure, axes = cv.plotting.plot_convergence(designs, show=False)
    """
    named = as_named(designs, FilterDesign, "designs")
    drawn = _, axes = artist(**kwargs)
    least = min(design.losses.min() for design in named.values())
    keys = []
    for (name, design), shade in zip(named.items(), cycle(SERIES)):
        gaps = np.maximum(design.losses - least, _LEAST_GAP)
        marker = "o" if design.iterations < 50 else ""
        (line,) = axes.semilogy(gaps, color=shade, marker=marker, linewidth=1.5)
        result = f"{design.vora_value:.6f} in {design.iterations:,} iterations"
        keys.append((line, f"{name}: {result}" if name else result))
    if max(design.iterations for design in named.values()) > 50:
        axes.set_xscale("symlog", linthresh=10)
        axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.set_xlim(left=0)
    add_legend(axes, keys, loc="upper right")
    return finish(
        drawn,
        kwargs,
        "Convergence",
        x_label="Iteration",
        y_label="Loss above the lowest reached",
    )


@styled
def plot_trade_off(curve: Sequence[TradeOff], **kwargs: Any) -> Drawn:
    """
    Plot each design's Vora-Value and mean ΔE against its floor on mean transmittance.

    If the filters were designed with noise, the ΔE includes that noise.

    Parameters
    ----------
    curve
        From :func:`~colour_vora.trade_off_curve`.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> curve = cv.trade_off_curve(camera)
    >>> figure, axes = cv.plotting.plot_trade_off(curve, show=False)
    """
    require_all(curve, TradeOff, "curve")
    drawn = _, axes = artist(**kwargs)
    points = [(p.floor, p.vora_value, p.expected_delta_E or p.delta_E) for p in curve]
    floors, values, errors = np.transpose(sorted(points))
    label = "Mean ΔE with noise" if curve[0].expected_delta_E else "Mean ΔE"
    twin = axes.twinx()
    (left,) = axes.plot(floors, values, "o-", color=SERIES[0], linewidth=1.5)
    (right,) = twin.plot(floors, errors, "s--", color=SERIES[1], linewidth=1.5)
    twin.set_ylabel(label)
    twin.grid(False)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    keys = [(left, "Vora-Value (left)"), (right, f"{label} (right)")]
    add_legend(axes, keys, loc="center left")
    return finish(
        drawn,
        kwargs,
        "Light against accuracy",
        x_label="Floor on mean transmittance",
        y_label="Vora-Value",
    )
