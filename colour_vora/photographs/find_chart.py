"""Find a chart's corners: OpenCV proposes, and the chart's own colours decide."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from colour_vora.calibration.diagnosis import misfit
from colour_vora.inputs.charts import Chart
from colour_vora.photographs.libraries import opencv
from colour_vora.photographs.photograph import mapped
from colour_vora.photographs.sampling import SQUARE, chart_to_picture
from colour_vora.utilities.hints import Array

#: The layouts that OpenCV finds, with its names for them.
FINDABLE = {(4, 6): "MCC24", (10, 14): "SG140"}
#: The share of a chart's colours that its picture may leave unexplained.
MOST_MISFIT = 0.35
# The side of a patch when the chart is drawn square, in pixels.
_CELL = 32


def for_the_eye(image: Array) -> np.ndarray:
    """Return three channels of 8 bits, roughly white-balanced and gamma-encoded."""
    image = (
        image[..., :3] if image.shape[2] >= 3 else np.repeat(image[..., :1], 3, axis=2)
    )
    image = image.clip(0) / np.maximum(image.mean(axis=(0, 1)), 1e-30)
    image = image / max(np.percentile(image[::3, ::3], 99.5), 1e-30)
    return (255 * image.clip(0, 1) ** (1 / 2.2)).astype(np.uint8)


def find_chart(image: Array, chart: Chart) -> Array | None:
    """Return the corners of the patches' frame, if a linear ``image`` shows it."""
    assert chart.layout is not None
    rows, columns = sorted(chart.layout)
    picture = for_the_eye(image)
    for box in _proposals(picture, FINDABLE[rows, columns]):
        corners, _ = best_way_round(image, box, chart)
        corners, error = best_way_round(image, _snapped(picture, corners, chart), chart)
        if error < MOST_MISFIT:
            return corners
    return None


def _proposals(picture: np.ndarray, kind: str) -> Iterator[Array]:
    """Yield OpenCV's boxes: in the picture as it is, brighter, turned or in parts."""
    cv2, (height, width) = opencv(), picture.shape[:2]
    settings = cv2.mcc.DetectorParametersMCC()
    # A filter changes the colours, and we judge those ourselves.
    settings.maxError = 1e3
    settings.minContoursAreaRate = 1e-4
    brighter = (255 * np.sqrt(picture / 255)).astype(np.uint8)
    whole = [(picture, 0, 1, 0.5, 0.5), (brighter, 0, 1, 0.5, 0.5)]
    turned = [(picture, angle, 0.8, 0.5, 0.5) for angle in (30, 60)]
    parts = [
        (picture, 0, 2, x, y) for y in (0.5, 0.25, 0.75) for x in (0.5, 0.25, 0.75)
    ]
    enlargement = max(1000 / min(height, width), 1)
    size = round(enlargement * width), round(enlargement * height)
    for shown, angle, zoom, x, y in whole + turned + parts:
        centre = x * width, y * height
        move = cv2.getRotationMatrix2D(centre, angle, zoom * enlargement)
        move[:, 2] += np.array(size) / 2 - centre
        view = cv2.warpAffine(
            shown[..., ::-1].copy(), move, size, borderMode=cv2.BORDER_REPLICATE
        )
        detector = cv2.mcc.CCheckerDetector_create()
        detector.setColorChartType(getattr(cv2.mcc, kind))
        detector.setDetectionParams(settings)
        boxes = []
        with suppress(cv2.error):  # It raises on some pictures with no chart.
            if detector.process(view, 4):
                boxes = [found.getBox() for found in detector.getListColorChecker()]
        back = np.linalg.inv(np.vstack([move, [0, 0, 1]]))
        yield from (mapped(back, np.array(box, dtype=float)) for box in boxes)


def _drawn_square(
    image: np.ndarray, corners: Array, chart: Chart, cell: int
) -> np.ndarray:
    """Return the chart with square patches, and a margin of one patch around it."""
    assert chart.layout is not None
    cv2, (rows, columns) = opencv(), chart.layout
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
    middles = square.reshape(len(square) // 8, 8, -1, 8, square.shape[2])[
        1:, 2:6, 1:, 2:6
    ]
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
    square = cv2.medianBlur(_drawn_square(picture, corners, chart, _CELL), 5).astype(
        int
    )
    wanted, found = [], []
    for row, column in chart.cells.tolist():
        # The cell, with half a cell around it.
        top, left = _CELL * row + _CELL // 2, _CELL * column + _CELL // 2
        around = square[top : top + 2 * _CELL, left : left + 2 * _CELL]
        alike = np.abs(around - around[_CELL, _CELL]).max(axis=-1) < 12
        _, labels, boxes, centres = cv2.connectedComponentsWithStats(
            alike.astype(np.uint8), connectivity=4
        )
        own = labels[_CELL, _CELL]
        if boxes[own, 2:4].min() > 0.5 * _CELL and boxes[own, 2:4].max() < 1.15 * _CELL:
            wanted.append((column + 0.5, row + 0.5))
            found.append((centres[own] + 0.5 + (left, top)) / _CELL - 1)
    if len(found) < len(chart.cells) / 2:
        return corners
    mend, _ = cv2.findHomography(np.array(wanted), np.array(found), cv2.RANSAC, 0.1)
    if mend is None:
        return corners
    return mapped(
        chart_to_picture(corners, chart.layout) @ mend, SQUARE * chart.layout[::-1]
    )
