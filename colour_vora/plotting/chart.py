"""A chart in its own layout, as the eye and the camera see it."""

from __future__ import annotations

from typing import Any

import numpy as np
from colour import SpectralShape
from colour.plotting import artist

from colour_vora.calibration.result import CameraMatrix
from colour_vora.evaluation.evaluate import evaluate
from colour_vora.inputs.arguments import Camera, Spectra
from colour_vora.plotting.calibration import plot_calibration
from colour_vora.plotting.common import (
    Drawn,
    finish,
    report_settings,
    shortened,
    styled,
)
from colour_vora.plotting.patches import cells_in_rows, draw_patches
from colour_vora.utilities.checks import as_count
from colour_vora.utilities.views import view_of


@styled
def plot_chart(
    sensitivities: Camera | CameraMatrix,
    cmfs: Camera | None = None,
    *,
    reflectances: Spectra = "ColorChecker N Ohta",
    columns: int | None = None,
    shape: SpectralShape | None = None,
    **kwargs: Any,
) -> Drawn:
    """
    Plot a chart as the eye, the bare camera and the filtered camera see it.

    Each patch has a stripe for each, and a camera's stripe bears its ΔE. The colours
    are those under the first illuminant, adapted to sRGB. It takes all the arguments of
    :func:`~colour_vora.evaluate`. With ``noise``, the stripes show the average of many
    noisy pixels, and the caption adds the mean ΔE with the noise left in.

    Parameters
    ----------
    sensitivities
        The camera. Give a result of :func:`~colour_vora.calibrate` instead, and you get
        one A4 page on the photographed chart: its patches beside their true colours,
        how evenly it was lit, and where the picture was sampled.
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
    if isinstance(sensitivities, CameraMatrix):
        return plot_calibration(sensitivities, **kwargs)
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
    if columns is not None:
        columns = as_count(columns, "columns")
    cells = cells_in_rows(len(first.samples), columns)
    stripes = np.array(
        [first.Lab_observer[0], *(error.Lab_camera[0] for error in errors.values())]
    )
    figures = [None, *(error.delta_E[0] for error in errors.values())]
    drawn = _, axes = artist(**kwargs)
    draw_patches(axes, cells, stripes, figures)
    means = " → ".join(f"{error.delta_E[0].mean():.2f}" for error in errors.values())
    caption = (
        f"Each patch, from the left: the eye, {', '.join(errors).lower()}\n"
        f"Simulated mean ΔE ({first.method}): {means}"
    )
    noisy = [
        f"{error.expected_by_illuminant[0]:.2f}"
        for error in errors.values()
        if error.expected_by_illuminant is not None
    ]
    if noisy:
        caption += f" as drawn, and {' → '.join(noisy)} once noise is added"
    axes.set_xlabel(caption, size="medium")
    title = (
        f"{shortened(report.camera, 45)} under {shortened(first.illuminants[0], 30)}"
    )
    return finish(drawn, kwargs, title, transparent_background=False)
