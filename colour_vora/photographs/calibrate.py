"""The front door for someone who has a chart, and no curves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import colour
from colour import SpectralShape
from numpy.typing import ArrayLike

from colour_vora.calibration.chart_fit import ChartModel
from colour_vora.calibration.colourspaces import as_adaptation, as_output
from colour_vora.calibration.from_chart import fit_to_chart, judge_on_chart
from colour_vora.calibration.result import (
    CameraMatrix,
    as_matrix,
    capture_of,
    in_RGB_order,
    output_of,
)
from colour_vora.evaluation.correction import LEAST_SQUARES, as_correction_method
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.inputs.arguments import Camera, Spectra
from colour_vora.inputs.charts import ChartSource, as_chart
from colour_vora.inputs.responses import (
    against_chart,
    count_shots,
    open_responses,
    paths_in,
)
from colour_vora.photographs.chart_pictures import as_corners, sample_chart
from colour_vora.photographs.decode import is_photograph
from colour_vora.photographs.mismatch import warn_of_mismatch
from colour_vora.photographs.opening import Photographs, as_items, counter, open_shots
from colour_vora.utilities import defaults
from colour_vora.utilities.hints import FilePath, Progress
from colour_vora.utilities.warning import warn


class _Default(str):
    """A default that gives way to what a file says, unless the user gave it."""


_CLASSIC = _Default(defaults.CHART)
_D50 = _Default(defaults.CHART_ILLUMINANT)


def calibrate(
    responses: ArrayLike | FilePath | Sequence[FilePath],
    chart: ChartSource = _CLASSIC,
    cmfs: Camera | None = None,
    *,
    layout: tuple[int, int] | None = None,
    corners: ArrayLike | None = None,
    flats: Photographs | None = None,
    encoding: str | None = None,
    columns: Sequence[str | int] | None = None,
    pictures: Sequence[str] | None = None,
    shots: int | None = None,
    illuminant: Spectra = _D50,
    colourspace: str | colour.RGB_Colourspace = defaults.COLOURSPACE,
    correction: str | None = defaults.CHART_CORRECTION,
    noise: NoiseModel | float | None = None,
    check: CameraMatrix | FilePath | None = None,
    adaptation: str = defaults.CHART_ADAPTATION,
    method: str = defaults.DELTA_E,
    shape: SpectralShape | None = None,
    progress: Progress | None = None,
) -> CameraMatrix:
    """
    Fit a matrix to a picture of a chart, with no spectral curves.

    Uneven light, flare and any black level are fitted with it, so that they do not
    bend it. It names a clipped or covered patch, a wrong order, and the like.

    Parameters
    ----------
    responses
        A photograph's path, or a list with one for each shot: a raw file, a TIFF, a
        PNG or a JPEG. These need the extra ``photos``. Or else the chart's linear raw
        values, with the channels of each shot in turn: an array ``(patches, channels)``
        or ``(rows, columns, channels)``, or a table's path, or a list of those paths.
        Rows that have the patches' names may be in any order.
    chart
        Its name, its spectra, or a file of spectra, Lab or XYZ. A measurement of your
        own chart is better than a name. By default, a table that holds the chart's
        colours too is its own chart.
    cmfs, shape
        The observer and the grid, for a chart with spectra; by default its own grid.
    layout
        ``(rows, columns)``, with the patches row by row. A named chart, or names such
        as A1, imply it. With none, the shading is left out.
    corners
        Of the patches' frame in the first photograph, ``(4, 2)`` as x and y, clockwise
        from the first patch's outer corner. A ColorChecker or an SG is found without.
    flats, encoding
        As for :func:`correct`. The encoding is by default what the file states, or else
        sRGB for 8 bits and linear for more.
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
        As for :func:`colour_error`. Those that preserve white take its raw value from
        the chart's greys. The others take the value that the matrix makes white.
    noise
        A :class:`NoiseModel`, or its exposure: the electrons that a pixel collects from
        white, in the brightest channel over all shots. The perceptual matrix is then
        gentler, for pictures that are seen pixel by pixel.
    check
        A matrix, or its file, to judge on this chart. It is not refitted, and comes
        back with this chart's figures.
    progress
        Called with the steps done and the steps in all.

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
    kind = as_correction_method(correction or defaults.CHART_CORRECTION)
    saved = None if check is None else as_matrix(check, "check")
    if saved is not None:
        shots, adaptation = saved.shots, output_of(saved).adaptation
        illuminant = saved.illuminant if illuminant is _D50 else illuminant

    paths, sampled = paths_in(responses), None
    if any(map(is_photograph, paths)):
        _refuse(columns=columns, pictures=pictures, what="a table")
        known = as_chart(chart, cmfs, illuminant, shape, adaptation, layout)
        points, whites = (
            as_corners(corners, known),
            [] if flats is None else as_items(flats),
        )
        tick = counter(progress, len(paths) + len(whites) + 1)
        opened = open_shots(list(paths), whites, encoding, tick)
        count = count_shots(
            sum(p.pixels.shape[2] for p in opened.photographs), len(paths)
        )
        sampled = sample_chart(opened, known, points)
        raw, clipped = sampled.raw, sampled.clipped
        if saved is not None:
            saved = in_RGB_order(saved)
            warn_of_mismatch(opened, saved)
        tick()
    else:
        given = open_responses(responses, columns, pictures, 3 if shots is None else 1)
        _refuse(corners=corners, flats=flats, encoding=encoding, what="photographs")
        if chart is _CLASSIC and given.own_chart:
            chart = given.own_chart
        known = as_chart(chart, cmfs, illuminant, shape, adaptation, layout)
        (raw, known), clipped = against_chart(given, known), None
        if shots is None and raw.shape[1] == len(given.parts):
            shots = len(given.parts)
        count = count_shots(raw.shape[1], shots)
        if known.cells is None:
            warn(
                "the chart's layout is unknown, so the shading was left out; "
                "give layout="
            )

    if saved is not None:
        model = ChartModel(known, count, method, LEAST_SQUARES)
        found = judge_on_chart(saved, raw, model, clipped)
    else:
        model = ChartModel(known, count, method, kind, noise)
        camera = sampled.capture.model if sampled else None
        output = as_output(colourspace, known.white, adaptation)
        found = fit_to_chart(raw, model, output, camera or "Camera", clipped=clipped)
    if sampled is None:
        return replace(found, corners=None, _preview=None)
    # A matrix that is only checked still belongs to its own chart's pictures.
    capture = sampled.capture if saved is None else capture_of(saved)
    return replace(
        found, corners=sampled.corners, _capture=capture, _preview=sampled.preview
    )


def _refuse(what: str, **arguments: object) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise ValueError(f"{name}= is for {what}")
