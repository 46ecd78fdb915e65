"""The front door for someone who has a chart, and no curves."""

from __future__ import annotations

from collections.abc import Sequence

import colour
import numpy as np
from colour import SpectralShape
from numpy.typing import ArrayLike

from colour_vora.calibration.chart_fit import ChartModel
from colour_vora.calibration.colourspaces import as_adaptation, as_output
from colour_vora.calibration.from_chart import fit_to_chart, judge_on_chart
from colour_vora.calibration.result import CameraMatrix, output_of
from colour_vora.calibration.saved import as_matrix
from colour_vora.datasets.charts import DEFAULT_CHART
from colour_vora.evaluation.correction import CORRECTION_METHODS
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.evaluation.perceptual import variance_of
from colour_vora.inputs.arguments import Camera, Spectra
from colour_vora.inputs.charts import ChartSource, as_chart
from colour_vora.inputs.responses import against_chart, count_shots, open_responses
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.warning import warn


class _Default(str):
    """A default that gives way to what a file says, unless the user gave it."""


_CLASSIC, _D50 = _Default(DEFAULT_CHART), _Default("D50")


def calibrate(
    responses: ArrayLike | FilePath | Sequence[FilePath],
    chart: ChartSource = _CLASSIC,
    cmfs: Camera | None = None,
    *,
    layout: tuple[int, int] | None = None,
    columns: Sequence[str | int] | None = None,
    pictures: Sequence[str] | None = None,
    shots: int | None = None,
    illuminant: Spectra = _D50,
    colourspace: str | colour.RGB_Colourspace = "sRGB",
    correction: str | None = "Perceptual",
    noise: NoiseModel | float | None = None,
    check: CameraMatrix | FilePath | None = None,
    camera: str | None = None,
    adaptation: str = "Bradford",
    method: str = "CIE 2000",
    shape: SpectralShape | None = None,
) -> CameraMatrix:
    """
    Fit a matrix to a picture of a chart, with no spectral curves.

    Uneven light, flare and any black level are fitted with it, so that they do not
    bend it. It names a clipped patch, a chart in the wrong order, and the like.

    Parameters
    ----------
    responses
        The chart's linear raw values, with the channels of each shot in turn: an array
        ``(patches, channels)`` or ``(rows, columns, channels)``, or a table's path, or
        a list of those paths. Rows that have the patches' names may be in any order.
    chart
        Its name, its spectra, or a file of spectra, Lab or XYZ. A measurement of your
        own chart is better than a name. By default, a table that holds the chart's
        colours too is its own chart.
    cmfs, shape
        The observer and the grid, for a chart with spectra; by default its own grid.
    layout
        ``(rows, columns)``, with the patches row by row. A named chart, or names such
        as A1, imply it. With none, the shading is left out.
    columns
        Which of a table's columns are the channels: names, or positions among the
        columns of values, from 0.
    pictures
        For a table that lists several pictures in turn: the name of one for each shot.
    shots
        How many the columns make; by default one for every three.
    illuminant
        The light that the colours are wanted under. The picture's own need not be
        known. With ``check``, the default is that matrix's.
    colourspace, adaptation, method
        As for :func:`camera_matrix`. ICC profiles use Bradford's adaptation too.
    correction
        ``"Perceptual"``, ``"Least Squares"`` or, for one shot, ``"Root Polynomial"``.
    noise
        A :class:`NoiseModel`, or its exposure: the electrons that a pixel collects from
        white, in the brightest channel over all shots. The perceptual matrix is then
        gentler, for pictures that are seen pixel by pixel.
    check
        A matrix, or its file, to judge on this chart. It is not refitted, and comes
        back with this chart's figures.
    camera
        Its name, for the result.

    Returns
    -------
    CameraMatrix
        It prints with its errors, and with what to do about the light and the blacks.

    Examples
    --------
    Here the raw values are simulated, for a chart that is lit from one side:

    >>> import colour
    >>> import numpy as np
    >>> import colour_vora as cv
    >>> nm = np.arange(400, 701, 10)
    >>> patches = [sd[nm] for sd in colour.SDS_COLOURCHECKERS["cc_ohta"].values()]
    >>> raw = np.reshape(patches, (4, 6, -1)) @ cv.MSDS_CAMERAS["Nikon 5100 (NPL)"][nm]
    >>> matrix = cv.calibrate(raw * np.linspace(1, 0.6, 6)[:, None], "cc_ohta")
    >>> round(matrix.leave_one_out, 1), round(matrix.as_photographed, 1)
    (0.9, 3.0)
    """
    noise, adaptation = as_noise(noise), as_adaptation(adaptation)
    correction = choose(correction or "Perceptual", CORRECTION_METHODS, "correction")
    saved = None if check is None else as_matrix(check, "check")
    if saved is not None:
        shots, adaptation = saved.shots, output_of(saved).adaptation
        illuminant = saved.illuminant if illuminant is _D50 else illuminant

    given = open_responses(responses, columns, pictures, 3 if shots is None else 1)
    if chart is _CLASSIC and given.own_chart:
        chart = given.own_chart
    known = as_chart(chart, cmfs, illuminant, shape, adaptation, layout)
    raw, known = against_chart(given, known)
    if shots is None and len(given.parts) > 1 and raw.shape[1] == len(given.parts):
        shots = len(given.parts)
    count = count_shots(raw.shape[1], shots)
    if known.cells is None:
        warn("the chart's layout is unknown, so the shading was left out; give layout=")

    if saved is not None:
        return judge_on_chart(saved, raw, ChartModel(known, count, method))
    variance = None
    if noise is not None:
        levels = np.abs(raw).mean(axis=0)[:, None].clip(1e-30)
        variance = variance_of(noise, raw.shape[1] // count, count).balanced(
            levels / levels.max()
        )
    model = ChartModel(known, count, method, correction, variance)
    output = as_output(colourspace, known.white, adaptation)
    return fit_to_chart(raw, model, output, camera or "Camera")
