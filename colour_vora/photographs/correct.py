"""The front door from photographs to a corrected picture."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from colour_vora.calibration.result import (
    CameraMatrix,
    as_matrix,
    capture_of,
    in_RGB_order,
)
from colour_vora.photographs.chart_pictures import reference_places
from colour_vora.photographs.flat_field import Gains
from colour_vora.photographs.movement import align_all, warn_of_movement
from colour_vora.photographs.opening import Photographs, as_items, counter, open_shots
from colour_vora.photographs.photograph import Photograph
from colour_vora.photographs.register import UNMOVED
from colour_vora.photographs.render import Layer, in_strips, render
from colour_vora.utilities.hints import Array, FilePath, Progress
from colour_vora.utilities.warning import warn

# Exposures that agree to so many stops are the same.
_SAME_EXPOSURE = 0.05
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


def correct(
    photographs: Photographs,
    matrix: CameraMatrix | FilePath,
    *,
    flats: Photographs | None = None,
    register: bool = True,
    encoding: str | None = None,
    progress: Progress | None = None,
) -> NDArray[np.float32]:
    """
    Even the light, align the shots and apply the matrix.

    There is no tone curve, sharpening or noise reduction. It warns of clipped pixels,
    of shots that do not align or in which something moved, and of a camera or a ratio
    of exposures that is not the chart's. It needs the extra ``photos``.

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
        ``"linear"`` or ``"sRGB"``, for files that are not raw; by default the chart's.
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
    return develop(photographs, matrix, flats, register, encoding, progress).colours


def develop(
    photographs: object,
    matrix: object,
    flats: object,
    register: bool,
    encoding: object,
    progress: Progress | None,
) -> Picture:
    """Return the picture of :func:`correct`, with its report."""
    matrix = as_matrix(matrix, "matrix")
    items, whites = as_items(photographs), [] if flats is None else as_items(flats)
    if len(items) != matrix.shots:
        wanted = "one shot" if matrix.shots == 1 else f"{matrix.shots} shots"
        raise ValueError(
            f"the matrix is for {wanted}, and needs a photograph of each, not "
            f"{len(items)}"
        )
    tick, capture = counter(progress, len(items) + len(whites) + 2), capture_of(matrix)
    shots = open_shots(
        items, whites, encoding, tick, capture.encoding if capture else None
    )
    first, in_files = shots.photographs[0], isinstance(items[0], str | PathLike)
    if (k := first.pixels.shape[2]) * len(items) != len(matrix.gains):
        raise ValueError(
            f"{first.name} has {k} channels, but the matrix takes "
            f"{len(matrix.gains) // len(items)} a shot"
        )
    notes = compare_with_chart(shots.photographs, matrix)

    alignments = align_all(shots.photographs) if register else [UNMOVED] * len(items)
    for other, alignment in zip(shots.photographs[1:], alignments[1:], strict=True):
        if register and alignment.found:
            warn_of_movement(first, other, alignment)
    tick()

    matrix = in_RGB_order(matrix) if in_files else matrix
    balances = matrix.gains.reshape(len(items), k)
    if matrix.responses is None and in_files:
        notes.append("The matrix is from curves, so 1 is the sensor's full scale.")
    elif in_files and capture is None and (1 / balances).max() > _IN_COUNTS:
        balances = balances * first.counts
        warn(
            f"the matrix is from a table, which was taken to count to "
            f"{first.counts:g}, as {first.name} does"
        )
    reference = reference_places(capture.place if capture else None)
    layers = []
    for j, (photograph, alignment) in enumerate(
        zip(shots.photographs, alignments, strict=True)
    ):
        gains = (
            Gains(shots.flats[j], alignment.move, first.size, reference)
            if shots.flats
            else None
        )
        layers.append(
            Layer(photograph, alignment.move, balances[j] * photograph.scale, gains)
        )

    height, width = first.pixels.shape[:2]
    colours = np.empty((*first.upright(first.pixels).shape[:2], 3), np.float32)
    balanced = replace(matrix, gains=np.ones(len(matrix.gains)))
    work = partial(render, layers, balanced, first.as_on_sensor(colours))
    clipped, uncovered = np.sum(list(in_strips(work, height, width)), axis=0) / (
        height * width
    )
    tick()
    if clipped > _FEW:
        warn(
            f"{clipped:.2%} of the pixels are clipped, and their colours are estimates"
        )
    moves = [
        a.described(first) if register and a.found else None for a in alignments[1:]
    ]
    return Picture(colours, moves, float(clipped), float(uncovered), notes)


def compare_with_chart(
    photographs: list[Photograph], matrix: CameraMatrix
) -> list[str]:
    """Warn where the files tell of another camera or ratio; return any other notes."""
    if (capture := capture_of(matrix)) is None:
        return []
    models = {p.exif.model for p in photographs if p.exif.model}
    for model in sorted(models):
        if capture.model and model.casefold() != capture.model.casefold():
            warn(f'the camera is a "{model}", but the chart\'s was a "{capture.model}"')
    exposures = [p.exif.exposure for p in photographs if p.exif.exposure]
    if capture.exposures is None or len(exposures) != len(capture.exposures):
        return []
    stops = [
        math.log2(a / b) for a, b in zip(exposures, capture.exposures, strict=True)
    ]
    for photograph, own in zip(photographs, stops, strict=True):
        if abs(own - stops[0]) > _SAME_EXPOSURE:
            warn(
                f"the shots' exposures stand in another ratio than the chart's: "
                f"{photograph.name} has {own - stops[0]:+.2f} stops against the first. "
                "The colours will be wrong"
            )
    if abs(stops[0]) > _SAME_EXPOSURE:
        return [
            f"The exposure is {stops[0]:+.2f} stops from the chart's, and was kept."
        ]
    return []
