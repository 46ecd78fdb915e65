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
    Plot a chart's patches in stripes: as the eye, the bare and the filtered camera see.

    It takes all the arguments of :func:`~colour_vora.evaluate`. Each camera's stripe
    bears its ΔE. The colours are those under the first illuminant, adapted to sRGB.

    Parameters
    ----------
    sensitivities
        Or a result of :func:`~colour_vora.calibrate`, for one A4 page on its picture:
        the patches beside their reference, the shading, and where it was sampled.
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
        f"Each patch, from the left: the eye, {', '.join(means)}\n"
        f"Simulated ΔE {first.method}, without noise",
        size="medium",
    )
    title = (
        f"{shortened(report.camera, 45)} under {shortened(first.illuminants[0], 30)}"
    )
    return finish(drawn, kwargs, title, transparent_background=False)
