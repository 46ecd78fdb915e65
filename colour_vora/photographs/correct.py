"""The front door from photographs to a corrected picture."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from colour_vora.calibration.result import (
    CameraMatrix,
    as_matrix,
    in_RGB_order,
)
from colour_vora.photographs import mismatch
from colour_vora.photographs.chart_pictures import reference_places
from colour_vora.photographs.exif import Exif
from colour_vora.photographs.flat_field import Gains
from colour_vora.photographs.libraries import memory_errors
from colour_vora.photographs.movement import warn_of_movement
from colour_vora.photographs.opening import (
    Photographs,
    Shots,
    as_items,
    counter,
    open_shots,
)
from colour_vora.photographs.register import UNMOVED, align_all
from colour_vora.photographs.render import Layer, in_strips, render
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_number
from colour_vora.utilities.hints import Array, FilePath, Progress
from colour_vora.utilities.warning import warn

# More stops than this, either way, cannot be meant.
_MOST_STOPS = 20
# Fewer clipped pixels than this share are glints or hot pixels.
_FEW = 1e-4
# A white above this is in counts, and not a share of full scale.
_IN_COUNTS = 8


@dataclass(frozen=True, eq=False)
class Picture:
    """Upright linear ``colours``, and what it took to make them."""

    colours: NDArray[np.float32]
    #: For each shot after the first, where it was aligned: its shift in pixels, its
    #: turn in degrees, and its scale.
    moves: list[tuple[Array, float, float] | None]
    #: The shares of the pixels that are clipped, and that some shot does not cover.
    clipped: float
    uncovered: float
    notes: list[str]
    #: The first shot's tags, and what turned it upright.
    exif: Exif
    flip: int


def correct(
    photographs: Photographs,
    matrix: CameraMatrix | FilePath,
    *,
    flats: Photographs | None = None,
    register: bool = True,
    encoding: str | None = None,
    black: float = defaults.BLACK,
    stops: float = defaults.STOPS,
    progress: Progress | None = None,
) -> NDArray[np.float32]:
    """
    Even the light, align the shots and apply the matrix.

    There is no tone curve, sharpening or noise reduction. It warns of clipped pixels,
    and of shots that do not align or in which something moved. It also warns where the
    pictures are not of the kind that the matrix was made for: another camera, order,
    filter or exposure, a developed file for a raw one, a missing flat field, or a black
    level left in. It needs the extra ``photos``.

    Parameters
    ----------
    photographs
        One for each shot, in the order of the matrix: a raw file, a TIFF, a PNG or a
        JPEG; or a linear array, ``(height, width, channels)``, in the matrix's units.
    matrix
        From :func:`calibrate` or :func:`camera_matrix`, or its file.
    flats
        A photograph of a white card that fills the frame, for each shot or for all.
    register
        Whether to align each shot to the first, by a shift, a rotation and a scale.
    encoding
        ``"linear"`` or ``"sRGB"``, for files that are not raw. By default a file's own
        tone curve is undone, and one that states none is taken as the chart's were.
    black
        A black level to take off each photograph and flat field first, in the file's
        own counts. A raw file's stated level is taken off in any case.
    stops
        The result is multiplied by ``2 ** stops``.
    progress
        Called with the steps done and the steps in all.

    Returns
    -------
    numpy.ndarray
        Linear colours in the matrix's colourspace, ``(height, width, 3)`` as 32-bit
        floats, upright and in the first shot's frame. A white that is lit as the chart
        was is 1. Nothing is clipped to the gamut.

    Examples
    --------
    >>> import numpy as np
    >>> import colour_vora as cv
    >>> matrix = cv.camera_matrix("Nikon 5100 (NPL)")
    >>> light = np.linspace(0.8, 1.2, 60)[:, None] * np.ones((40, 60, 3))
    >>> picture = cv.correct(0.5 * light / matrix.gains, matrix, flats=light)
    >>> np.allclose(picture, 0.5, atol=1e-3)
    True
    """
    with memory_errors():
        return develop(
            photographs, matrix, flats, register, encoding, black, stops, progress
        ).colours


def develop(
    photographs: object,
    matrix: object,
    flats: object,
    register: bool,
    encoding: object,
    black: object,
    stops: object,
    progress: Progress | None,
) -> Picture:
    """Return the picture of :func:`correct`, with its report."""
    matrix = as_matrix(matrix, "matrix")
    black = as_number(black, "black", -np.inf)
    stops = as_number(stops, "stops", -_MOST_STOPS, _MOST_STOPS)
    items = as_items(photographs)
    cards = [] if flats is None else as_items(flats)
    if len(items) != matrix.shots:
        wanted = "one shot" if matrix.shots == 1 else f"{matrix.shots} shots"
        raise ValueError(
            f"the matrix is for {wanted}, and needs a photograph of each, not "
            f"{len(items)}"
        )
    if isinstance(items[0], str | PathLike):
        matrix = in_RGB_order(matrix)
    chart = matrix._capture
    gains = matrix.gains.reshape(len(items), -1)

    tick = counter(progress, len(items) + len(cards) + 2)
    shots = open_shots(items, cards, encoding, tick, chart, gains, black)
    first, *others = shots.photographs
    height, width, channels = first.pixels.shape
    if channels != gains.shape[1]:
        raise ValueError(
            f"{first.name} has {channels} channels, but the matrix takes "
            f"{gains.shape[1]} a shot"
        )
    shots = _in_units_of(matrix, shots)

    alignments = [UNMOVED] * len(items)
    if register:
        alignments = align_all(shots.photographs)
        for other, alignment in zip(others, alignments[1:], strict=True):
            if alignment.found:
                warn_of_movement(first, other, alignment)
    moves = [alignment.move for alignment in alignments]
    reference = reference_places(chart.place if chart else None)
    notes = mismatch.warn_of_mismatch(shots, matrix)
    mismatch.warn_of_flats(shots.flats, matrix)
    mismatch.warn_of_shots(shots, matrix, moves, reference)
    if not black:
        mismatch.warn_of_black(shots, matrix)
    if matrix.responses is None and shots.headers:
        notes.append("The matrix is from curves, so 1 is the sensor's full scale.")
    tick()

    layers = []
    for j, photograph in enumerate(shots.photographs):
        flat = None
        if shots.flats:
            flat = Gains(shots.flats[j], moves[j], first.size, reference)
        balance = gains[j] * photograph.scale * 2**stops
        layers.append(Layer(photograph, moves[j], balance, flat))
    colours = np.empty((*first.upright(first.pixels).shape[:2], 3), np.float32)
    balanced = replace(matrix, gains=np.ones(gains.size))
    work = partial(render, layers, balanced, first.as_on_sensor(colours))
    counts = np.sum(list(in_strips(work, height, width)), axis=0)
    clipped, uncovered = (counts / (height * width)).tolist()
    tick()
    if clipped > _FEW:
        warn(
            f"{clipped:.2%} of the pixels are clipped, and their colours are estimates"
        )
    described = [
        alignment.described(first) if register and alignment.found else None
        for alignment in alignments[1:]
    ]
    return Picture(
        colours, described, clipped, uncovered, notes, first.exif, first.flip
    )


def _in_units_of(matrix: CameraMatrix, shots: Shots) -> Shots:
    """Return the shots with their raw values in the units that ``matrix`` takes."""
    chart = matrix._capture
    photographs = shots.photographs
    first = photographs[0]
    is_from_table = chart is None and matrix.responses is not None
    if chart and chart.encoding_given is None:
        if np.ptp(first.stored_gains):
            warn(
                f"{first.name} has gains in its AnalogBalance or its white levels. "
                "They were left in, since a matrix of colour-vora 0.3.0 was fitted "
                "with its chart's left in. If the chart's differed, calibrate again"
            )
        photographs = [replace(p, scale=p.scale * p.stored_gains) for p in photographs]
    elif is_from_table and shots.headers and 1 / matrix.gains.min() > _IN_COUNTS:
        warn(
            f"the matrix is from a table, whose values were taken as counts up to "
            f"{first.counts:g}, like those of {first.name}"
        )
        photographs = [
            replace(p, scale=p.scale * p.counts, counts=1) for p in photographs
        ]
    return replace(shots, photographs=photographs)
