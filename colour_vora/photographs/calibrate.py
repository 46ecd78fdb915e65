"""The front door for someone who has a chart, and no curves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import colour
from colour import SpectralShape
from numpy.typing import ArrayLike

from colour_vora.calibration.chart_fit import ChartModel
from colour_vora.calibration.colourspaces import Output, as_adaptation, as_output
from colour_vora.calibration.from_chart import fit_to_chart, judge_on_chart
from colour_vora.calibration.result import (
    CameraMatrix,
    as_matrix,
    in_RGB_order,
    output_of,
)
from colour_vora.evaluation.correction import LEAST_SQUARES, as_correction_method
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.inputs.arguments import Camera, Spectra, warn_if_given
from colour_vora.inputs.charts import ChartSource, as_chart
from colour_vora.inputs.responses import (
    against_chart,
    count_shots,
    open_responses,
    paths_in,
)
from colour_vora.photographs.chart_pictures import as_corners, sample_chart
from colour_vora.photographs.libraries import memory_errors
from colour_vora.photographs.mismatch import warn_of_mismatch
from colour_vora.photographs.opening import (
    Photographs,
    as_items,
    counter,
    is_photograph,
    open_shots,
)
from colour_vora.photographs.picture_file import stops_to_fit
from colour_vora.utilities import defaults
from colour_vora.utilities.hints import Array, FilePath, Progress
from colour_vora.utilities.warning import warn


class _Default(str):
    """A default that gives way to what a file says, unless the user gave it."""


_CLASSIC = _Default(defaults.CHART)
_D50 = _Default(defaults.CHART_ILLUMINANT)
_UNNAMED = "Camera"
# So large a share of a picture may be brighter than white, as glints are.
_FEW_PIXELS = 0.01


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
        back with this chart's figures. It keeps its own colourspace, adaptation,
        correction and shots, and a warning names any other that you give.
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
    noise = as_noise(noise)
    adaptation = as_adaptation(adaptation)
    kind = as_correction_method(correction or defaults.CHART_CORRECTION)
    saved = None if check is None else as_matrix(check, "check")
    if saved is not None:
        _warn_of_other_choices(saved, colourspace, adaptation, kind.name, noise, shots)
        kind = LEAST_SQUARES  # Only to diagnose the picture, under any formula.
        shots = saved.shots
        adaptation = output_of(saved).adaptation
        illuminant = saved.illuminant if illuminant is _D50 else illuminant

    paths = paths_in(responses)
    if any(map(is_photograph, paths)):
        _refuse(columns=columns, pictures=pictures, what="a table")
        known = as_chart(chart, cmfs, illuminant, shape, adaptation, layout)
        model = ChartModel(known, len(paths), method, kind, noise)
        target = saved or as_output(colourspace, known.white, adaptation)
        points = as_corners(corners, known)
        with memory_errors():
            return _from_photographs(
                paths, flats, encoding, points, model, target, progress
            )

    given = open_responses(responses, columns, pictures, 3 if shots is None else 1)
    _refuse(corners=corners, flats=flats, encoding=encoding, what="photographs")
    if chart is _CLASSIC and given.own_chart:
        chart = given.own_chart
    known = as_chart(chart, cmfs, illuminant, shape, adaptation, layout)
    raw, known = against_chart(given, known)
    if shots is None and raw.shape[1] == len(given.parts):
        shots = len(given.parts)
    model = ChartModel(known, count_shots(raw.shape[1], shots), method, kind, noise)
    if known.cells is None:
        warn("the chart's layout is unknown, so the shading was left out; give layout=")
    if saved is not None:
        return replace(judge_on_chart(saved, raw, model), corners=None, _preview=None)
    output = as_output(colourspace, known.white, adaptation)
    return fit_to_chart(raw, model, output, _UNNAMED)


def _warn_of_other_choices(
    saved: CameraMatrix,
    colourspace: object,
    adaptation: str,
    correction: str,
    noise: NoiseModel | None,
    shots: int | None,
) -> None:
    """Warn of each choice that is neither the default nor the ``saved`` matrix's."""
    reason = "check= takes the matrix as it is"
    warn_if_given("noise", noise, None, reason)
    own_adaptation = output_of(saved).adaptation
    for name, value, own, default in (
        ("colourspace", colourspace, saved.colourspace, defaults.COLOURSPACE),
        ("adaptation", adaptation, own_adaptation, defaults.CHART_ADAPTATION),
        ("correction", correction, saved.correction, defaults.CHART_CORRECTION),
        ("shots", shots, saved.shots, None),
    ):
        if getattr(value, "name", value) != own:
            warn_if_given(name, value, default, reason)


def _from_photographs(
    paths: list[Path],
    flats: Photographs | None,
    encoding: str | None,
    corners: Array | None,
    model: ChartModel,
    target: Output | CameraMatrix,
    progress: Progress | None,
) -> CameraMatrix:
    """Return a matrix fitted for a ``target`` colourspace, or that matrix checked."""
    cards = [] if flats is None else as_items(flats)
    tick = counter(progress, len(paths) + len(cards) + 1)
    record = target._capture if isinstance(target, CameraMatrix) else None
    shots = open_shots(list(paths), cards, encoding, tick, record)
    count_shots(sum(shot.pixels.shape[2] for shot in shots.photographs), len(paths))
    sampled = sample_chart(shots, model.chart, corners)
    tick()
    if isinstance(target, CameraMatrix):
        # A matrix that is only checked keeps the record of its own chart's pictures.
        saved = in_RGB_order(target)
        found = judge_on_chart(saved, sampled.raw, model, sampled.clipped)
        warn_of_mismatch(shots, saved)
    else:
        found = fit_to_chart(
            sampled.raw,
            model,
            target,
            sampled.capture.model or _UNNAMED,
            clipped=sampled.clipped,
            count_of=shots.photographs[0].count_of,
        )
        found = _with_highlights_noted(found, sampled.overview)
        found = replace(found, _capture=sampled.capture)
    return replace(found, corners=sampled.corners, _preview=sampled.preview)


def _with_highlights_noted(matrix: CameraMatrix, overview: Array) -> CameraMatrix:
    """Return ``matrix`` with a note, if much of its picture is brighter than white."""
    # White is all ones in an RGB colourspace, but not in XYZ.
    colours = matrix.apply(overview) / matrix.matrix.sum(axis=1)
    too_bright = (colours.max(axis=-1) > 1).mean()
    if too_bright <= _FEW_PIXELS or matrix._report is None:
        return matrix
    note = (
        f"{too_bright:.0%} of this picture is brighter than white, and a 16-bit TIFF "
        f"cuts that off. To keep it, give correct stops={stops_to_fit(colours):g}."
    )
    notes = [note, *matrix._report.notes]
    return replace(matrix, _report=replace(matrix._report, notes=notes))


def _refuse(what: str, **arguments: object) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise ValueError(f"{name}= is for {what}")
