"""Figures of colour error."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from colour.plotting import artist
from matplotlib.artist import Artist
from matplotlib.patches import Patch

from colour_vora.evaluation.colour_error import ColourError
from colour_vora.fabrication.tolerances.analysis import Tolerance
from colour_vora.plotting.common import (
    BARE,
    FILTERED,
    SERIES,
    Drawn,
    add_legend,
    as_named,
    finish,
    require_all,
    shortened,
    styled,
    to_sRGB,
)


def plot_colour_error(
    bare: ColourError, filtered: ColourError | None = None, **kwargs: Any
) -> Drawn:
    """
    Plot each sample's ΔE, bare and behind a filter, over swatches.

    The samples are in order of hue. With several illuminants, each ΔE is their mean.
    The swatches show the samples under the first illuminant: in the top row as the
    observer sees them, and below that as each camera does.

    Parameters
    ----------
    bare, filtered
        From :func:`~colour_vora.colour_error`, with the same samples and method.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> filter = cv.optimise_filter(camera).filter
    >>> figure, axes = cv.plotting.plot_colour_error(
    ...     cv.colour_error(camera),
    ...     cv.colour_error(camera, transmittance=filter),
    ...     show=False,
    ... )
    """
    errors = {"Bare": bare}
    if filtered is not None:
        errors["Filtered"] = filtered
    require_all(list(errors.values()), ColourError, "bare and filtered")
    if len({(error.delta_E.shape, error.method) for error in errors.values()}) > 1:
        raise ValueError("bare and filtered must share their samples and method")
    return plot_errors(errors, **kwargs)


@styled
def plot_errors(errors: Mapping[str, ColourError], **kwargs: Any) -> Drawn:
    """Plot one or two errors by name, the bare camera's first."""
    bare = next(iter(errors.values()))
    drawn = _, axes = artist(**kwargs)
    _, a, b = bare.Lab_observer[0].T
    order = np.argsort(np.arctan2(b, a) % (2 * np.pi))
    count = len(order)

    keys = []
    for (name, error), shade, width in zip(
        errors.items(), (BARE, FILTERED), (0.9, 0.45), strict=False
    ):
        heights = error.delta_E.mean(axis=0)[order]
        bars = axes.bar(np.arange(count) + 0.5, heights, width, color=shade)
        keys.append((bars[0], f"{name}: mean {error.mean:.2f}"))
    add_legend(axes, keys, loc="upper right", ncols=2)

    top = 1.1 * axes.get_ylim()[1] + 1e-3  # With room for the legend.
    axes.set_ylim(0, top)
    axes.set_yticks(axes.get_yticks())  # Fixed now, so that the swatches get none.
    strips = [bare.Lab_observer, *(error.Lab_camera for error in errors.values())]
    depth = 0.09 * top * len(strips)
    axes.imshow(
        to_sRGB(np.array([Lab[0, order] for Lab in strips])),
        extent=(0, count, -depth, 0),
        aspect="auto",
        interpolation="nearest",
        zorder=2,
    )
    centres = -(np.arange(len(strips)) + 0.5) * depth / len(strips)
    axes.set_yticks(centres, ["Observer", *errors], minor=True, fontsize="x-small")
    axes.tick_params(axis="y", which="minor", length=0, pad=12)
    label = f"ΔE ({bare.method})"
    if len(bare.illuminants) > 1:
        label += f", mean of {len(bare.illuminants)} lights"
    return finish(
        drawn,
        kwargs,
        "Colour error of each sample",
        bounding_box=(0, count, -depth, top),
        x_ticker=False,
        x_label="Samples, by hue",
        y_label=label,
    )


@styled
def plot_tolerance(
    tolerances: Tolerance | Mapping[str, Tolerance], **kwargs: Any
) -> Drawn:
    """
    Plot the Vora-Value and ΔE of each imperfect copy of a filter, or of a camera.

    One result is drawn three times: with the matrix fitted again to each copy, with the
    first matrix kept but white-balanced, and with it kept unchanged. If the camera was
    varied as well as its filter, the copies of the bare camera are drawn too.

    Parameters
    ----------
    tolerances
        From :func:`~colour_vora.analyse_tolerance`: one, or several by name for the
        same camera.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> design = cv.optimise_filter(camera)
    >>> spread = cv.analyse_tolerance(camera, design, draws=100)
    >>> figure, axes = cv.plotting.plot_tolerance(spread, show=False)
    """
    named = as_named(tolerances, Tolerance, "tolerances")
    drawn = _, axes = artist(**kwargs)
    first = next(iter(named.values()))
    clouds = [
        (f"{name}, refitted" if name else "Matrix refitted", spread, spread.delta_E)
        for name, spread in named.items()
    ]
    if len(named) == 1:
        clouds += [
            ("Matrix kept, white-balanced", first, first.delta_E_balanced),
            ("Matrix kept", first, first.delta_E_kept),
        ]
    if bare := first.bare:
        clouds.append(("Bare camera, refitted", bare, bare.delta_E))
    keys: list[tuple[Artist, str]] = []
    for i, ((name, spread, delta_E), shade) in enumerate(zip(clouds, cycle(SERIES))):
        axes.scatter(
            spread.vora_values,
            delta_E,
            8,
            shade,
            alpha=0.4,
            linewidths=0,
            zorder=2 - i / 10,
        )
        dot = Patch(color=shade)
        keys.append((dot, f"{name}: 95% below ΔE {np.percentile(delta_E, 95):.2f}"))
    for spread, shade in zip(named.values(), cycle(SERIES)):
        (star,) = axes.plot(
            spread.vora_value_nominal,
            spread.delta_E_nominal,
            "w*",
            markersize=15,
            markeredgecolor="black",
        )
        lowest = spread.vora_value_percentile_5
        line = axes.axvline(lowest, color=shade, linestyle="--", linewidth=1)
        keys.append((line, f"95% above a Vora-Value of {lowest:.4f}"))
    # As a point, the bare camera would lie far to the left, and squeeze the copies.
    level = axes.axhline(first.delta_E_unfiltered, color=BARE, linewidth=2)
    keys += [
        (star, "With no errors"),
        (
            level,
            f"The bare camera, whose Vora-Value is {first.vora_value_unfiltered:.4f}",
        ),
    ]
    errors = "; or ".join(dict.fromkeys(spread.errors for spread in named.values()))
    add_legend(
        axes,
        keys,
        title=textwrap.fill(f"Each point is a simulated copy, with {errors}", 110),
        title_fontsize="small",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=5,  # Below the axis's label.
        ncols=2,
    )
    return finish(
        drawn,
        kwargs,
        f"{shortened(first.camera, 50)}: spread over imperfect copies",
        x_label="Vora-Value",
        y_label=f"Mean ΔE ({first.method})",
    )
