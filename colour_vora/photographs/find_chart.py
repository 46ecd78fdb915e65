"""Find a chart's corners: OpenCV proposes, and the chart's own colours decide."""

from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from colour_vora.calibration.diagnosis import misfit
from colour_vora.inputs.charts import Chart
from colour_vora.photographs.libraries import opencv
from colour_vora.photographs.photograph import (
    mapped,
    resampled,
)
from colour_vora.utilities.hints import Array

#: The layouts that OpenCV finds, with its names for them.
FINDABLE = {(4, 6): "MCC24", (10, 14): "SG140"}
#: The share of a chart's colours that its picture may leave unexplained.
MOST_MISFIT = 0.35
# The side of a patch when the chart is drawn square, in pixels.
_CELL = 32
#: A square's corners, clockwise from its top left.
SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])


class _View(NamedTuple):
    """A way to show OpenCV a picture. The ``centre`` is in shares of its sides."""

    brighter: bool = False
    degrees: float = 0
    zoom: float = 1
    centre: tuple[float, float] = (0.5, 0.5)


# As it is, brighter, turned, and in parts.
_VIEWS = [
    _View(),
    _View(brighter=True),
    *(_View(degrees=degrees, zoom=0.8) for degrees in (30, 60)),
    *(_View(zoom=2, centre=(x, y)) for y, x in product((0.5, 0.25, 0.75), repeat=2)),
]


def chart_to_picture(corners: Array, layout: tuple[int, int]) -> Array:
    """Return the 3 × 3 matrix from columns and rows of patches to x and y."""
    frame = SQUARE * layout[::-1]
    return opencv().getPerspectiveTransform(frame.astype("f4"), corners.astype("f4"))


def for_the_eye(image: Array) -> np.ndarray:
    """Return three channels of 8 bits, roughly white-balanced and gamma-encoded."""
    # Each colour is the sum of every third channel: of all the shots' reds, say.
    channels = image.shape[2]
    image = np.dstack([image[..., i % channels :: 3].sum(axis=2) for i in range(3)])
    image = image.clip(0) / np.maximum(image.mean(axis=(0, 1)), 1e-30)
    image = image / max(np.percentile(image[::3, ::3], 99.5), 1e-30)
    return (255 * image.clip(0, 1) ** (1 / 2.2)).astype(np.uint8)


def find_chart(pictures: list[np.ndarray], image: Array, chart: Chart) -> Array | None:
    """
    Return the corners of the patches' frame, if one of the ``pictures`` shows it.

    Those are for the eye. The linear ``image``, of any channels, judges what they show.
    """
    assert chart.layout is not None
    rows, columns = sorted(chart.layout)
    for view, picture in product(_VIEWS, pictures):
        for box in _proposals(picture, view, FINDABLE[rows, columns]):
            corners, _ = best_way_round(image, box, chart)
            corners = _snapped(picture, corners, chart)
            corners, error = best_way_round(image, corners, chart)
            if error < MOST_MISFIT:
                return corners
    return None


def _proposals(picture: np.ndarray, view: _View, kind: str) -> list[Array]:
    """Return the boxes in which OpenCV sees a chart of this ``kind``."""
    cv2 = opencv()
    size = np.array(picture.shape[1::-1])
    enlargement = max(1000 / size.min(), 1)
    canvas = (enlargement * size).round().astype(int)
    centre = size * view.centre
    move = cv2.getRotationMatrix2D(centre, view.degrees, view.zoom * enlargement)
    move[:, 2] += canvas / 2 - centre
    if view.brighter:
        picture = (255 * np.sqrt(picture / 255)).astype(np.uint8)
    back = np.linalg.inv(np.vstack([move, [0, 0, 1]]))
    shown = resampled(picture[..., ::-1], back, canvas)  # OpenCV has blue first.

    settings = cv2.mcc.DetectorParametersMCC()
    # A filter changes the colours, and we judge those ourselves.
    settings.maxError = 1e3
    settings.minContoursAreaRate = 1e-4
    detector = cv2.mcc.CCheckerDetector_create()
    detector.setColorChartType(getattr(cv2.mcc, kind))
    detector.setDetectionParams(settings)
    with suppress(cv2.error):  # It raises on some pictures with no chart.
        if detector.process(shown, 4):
            boxes = (found.getBox() for found in detector.getListColorChecker())
            return [mapped(back, np.array(box, dtype=float)) for box in boxes]
    return []


def _drawn_square(
    image: np.ndarray, corners: Array, chart: Chart, cell: int
) -> np.ndarray:
    """Return the chart with square patches, and a margin of one patch around it."""
    assert chart.layout is not None
    cv2 = opencv()
    rows, columns = chart.layout
    to_cells = np.array([[1, 0, 0.5 - cell], [0, 1, 0.5 - cell], [0, 0, cell]])
    square = cv2.warpPerspective(
        image,
        chart_to_picture(corners, chart.layout) @ to_cells,
        (cell * (columns + 2), cell * (rows + 2)),
        flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
    )
    return square.reshape(*square.shape[:2], -1)


def misfit_at(image: Array, corners: Array, chart: Chart) -> float:
    """Return how badly what lies within ``corners`` fits the chart's colours."""
    assert chart.cells is not None
    square = _drawn_square(image, corners, chart, 8)
    # The axes are the row, y within it, the column, x within it, and the channel.
    cells = square.reshape(len(square) // 8, 8, -1, 8, square.shape[2])
    middles = cells[1:, 2:6, 1:, 2:6]
    return misfit(np.median(middles, axis=(1, 3))[*chart.cells.T].astype(float), chart)


def best_way_round(image: Array, corners: Array, chart: Chart) -> tuple[Array, float]:
    """Return ``corners`` from the one at which the chart starts, and the misfit."""
    # The last four are mirrored, as a measurement that runs down the columns is.
    ways = [
        np.roll(way, i, axis=0) for way in (corners, corners[::-1]) for i in range(4)
    ]
    errors = [misfit_at(image, way, chart) for way in ways]
    return ways[int(np.argmin(errors))], min(errors)


def _snapped(picture: np.ndarray, corners: Array, chart: Chart) -> Array:
    """Return the corners that put a patch's own centre in the middle of each cell."""
    assert chart.layout is not None
    assert chart.cells is not None
    cv2 = opencv()
    square = _drawn_square(picture, corners, chart, _CELL)
    square = cv2.medianBlur(square, 5).astype(int)
    wanted = []
    found = []
    for row, column in chart.cells.tolist():
        # The cell, with half a cell around it.
        top = _CELL * row + _CELL // 2
        left = _CELL * column + _CELL // 2
        around = square[top : top + 2 * _CELL, left : left + 2 * _CELL]
        alike = np.abs(around - around[_CELL, _CELL]).max(axis=-1) < 12
        _, labels, boxes, centres = cv2.connectedComponentsWithStats(
            alike.astype(np.uint8), connectivity=4
        )
        own = labels[_CELL, _CELL]
        sides = boxes[own, 2:4] / _CELL
        if sides.min() > 0.5 and sides.max() < 1.15:
            wanted.append((column + 0.5, row + 0.5))
            found.append((centres[own] + 0.5 + (left, top)) / _CELL - 1)
    if len(found) < len(chart.cells) / 2:
        return corners
    adjustment, _ = cv2.findHomography(
        np.array(wanted), np.array(found), cv2.RANSAC, 0.1
    )
    if adjustment is None:
        return corners
    return mapped(
        chart_to_picture(corners, chart.layout) @ adjustment,
        SQUARE * chart.layout[::-1],
    )
