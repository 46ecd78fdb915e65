"""A chart in its own layout, as the eye and the camera see it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from colour import SpectralShape
from colour.plotting import artist
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from colour_vora.evaluation.evaluate import evaluate
from colour_vora.inputs.arguments import Camera, Spectra
from colour_vora.plotting.common import (
    Drawn,
    finish,
    report_settings,
    shortened,
    styled,
    to_sRGB,
)
from colour_vora.utilities.checks import as_count
from colour_vora.utilities.hints import Array
from colour_vora.utilities.views import view_of

# The columns of the common charts, by their number of patches.
_COLUMNS = {24: 6, 30: 6, 96: 12, 140: 14, 190: 19, 288: 24}
_GAP, _MOST_LABELLED = 0.06, 100


@styled
def plot_chart(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    reflectances: Spectra = "ColorChecker N Ohta",
    columns: int | None = None,
    shape: SpectralShape | None = None,
    **kwargs: Any,
) -> Drawn:
    """
    Plot a chart's patches in stripes: as the eye, the bare and the filtered camera see.

    It takes all the arguments of :func:`~colour_vora.evaluate`. Each camera's stripe
    bears its ΔE. The colours are those under the first illuminant, adapted to sRGB.

    Parameters
    ----------
    reflectances
        The chart, row by row; by default the ColorChecker.
    columns
        The patches in a row; by default as on the common charts.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = "Nikon 5100 (NPL)"
    >>> design = cv.optimise_filter(camera)
    >>> figure, axes = cv.plotting.plot_chart(camera, transmittance=design, show=False)
    """
    report = evaluate(
        sensitivities,
        cmfs,
        reflectances=reflectances,
        shape=shape,
        **report_settings(kwargs),
    )
    errors = {
        heading: column.error for heading, column in view_of(report).columns.items()
    }
    first = report.bare.error
    count = len(first.samples)
    cells = cells_in_rows(
        count, None if columns is None else as_count(columns, "columns")
    )
    stripes = np.array(
        [first.Lab_observer[0], *(error.Lab_camera[0] for error in errors.values())]
    )
    figures = [None, *(error.delta_E[0] for error in errors.values())]
    drawn = _, axes = artist(**kwargs)
    draw_patches(axes, cells, stripes, figures)
    means = (
        f"{name.lower()} (mean ΔE {error.delta_E[0].mean():.2f})"
        for name, error in errors.items()
    )
    axes.set_xlabel(
        f"Each patch, from the left: the eye, {', '.join(means)}", size="medium"
    )
    title = (
        f"{shortened(report.camera, 45)} under {shortened(first.illuminants[0], 30)}"
    )
    return finish(drawn, kwargs, title, transparent_background=False)


def cells_in_rows(count: int, columns: int | None = None) -> np.ndarray:
    """Return each patch's row and column; by default as on the common charts."""
    columns = columns or _COLUMNS.get(count, math.ceil((1.4 * count) ** 0.5))
    return np.column_stack(np.divmod(np.arange(count), columns))


def draw_patches(
    axes: Axes, cells: np.ndarray, stripes: Array, figures: Sequence[Array | None]
) -> None:
    """Draw ``stripes``, ``(stripes, patches, 3)`` in CIELAB, each with any ΔE."""
    rows, columns = cells.max(axis=0) + 1
    width, side = (1 - 2 * _GAP) / len(stripes), 1 - 2 * _GAP
    for stripe, (colours, delta_E) in enumerate(
        zip(to_sRGB(stripes), figures, strict=True)
    ):
        for patch, (y, x) in enumerate(cells):
            left = x + _GAP + stripe * width
            axes.add_patch(
                Rectangle(
                    (left, y + _GAP),
                    width,
                    side,
                    facecolor=colours[patch],
                    linewidth=0,
                    antialiased=False,
                    in_layout=False,
                )
            )
            if delta_E is not None and len(cells) <= _MOST_LABELLED:
                ink = "black" if stripes[0, patch, 0] > 55 else "white"
                axes.text(
                    left + width / 2,
                    y + 0.88,
                    f"{delta_E[patch]:.1f}",
                    ha="center",
                    color=ink,
                    size=min(66 / columns, 11),
                )
    axes.set(facecolor="0.1", xticks=[], yticks=[], aspect="equal")
    axes.set(xlim=(0, columns), ylim=(rows, 0))
    axes.minorticks_off()
    axes.grid(False)
