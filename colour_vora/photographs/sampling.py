"""The middle of each patch of a chart whose corners are known."""

import numpy as np

from colour_vora.photographs.libraries import opencv
from colour_vora.photographs.photograph import Photograph, mapped
from colour_vora.utilities.hints import Array, Mask

#: A square's corners, clockwise from its top left.
SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
# The share of a cell's side that is sampled, and the most pixels along it.
_MIDDLE, _MOST = 0.4, 150
# A pixel is dust or a glint beyond so many median deviations.
_OUTLYING = 6
# A patch is clipped if this share of its pixels is. Fewer are glints.
_CLIPPED = 0.2


def chart_to_picture(corners: Array, layout: tuple[int, int]) -> Array:
    """Return the 3 × 3 matrix from columns and rows of patches to x and y."""
    frame = SQUARE * layout[::-1]
    return opencv().getPerspectiveTransform(frame.astype("f4"), corners.astype("f4"))


def sampled_areas(corners: Array, layout: tuple[int, int], cells: np.ndarray) -> Array:
    """Return the corners of each patch's middle, ``(patches, 4, 2)``."""
    middles = cells[:, None, ::-1] + 0.5 + _MIDDLE * (SQUARE - 0.5)
    return mapped(chart_to_picture(corners, layout), middles)


def sample(photograph: Photograph, areas: Array) -> tuple[Array, Mask]:
    """Return the mean raw values in each area, and which are clipped."""
    if areas.min() < -0.5 or (areas > photograph.size - 0.5).any():
        raise ValueError(f"part of the chart lies outside {photograph.name}")
    values, clipped = [], []
    for area in areas:
        pixels = _pixels_in(photograph.pixels, area).astype(np.float64)
        clipped.append((pixels >= photograph.ceiling).any(axis=1).mean() > _CLIPPED)
        deviations = np.abs(pixels - np.median(pixels, axis=0))
        # Whole counts with little noise can have a median deviation of nothing.
        least = np.maximum(
            0.002 * np.median(pixels, axis=0), photograph.pixels.dtype.kind != "f"
        )
        usual = np.maximum(np.median(deviations, axis=0), least)
        kept = (deviations <= _OUTLYING * usual).all(axis=1)
        values.append(pixels[kept if kept.any() else ~kept].mean(axis=0))
    return np.array(values) * photograph.scale, np.array(clipped)


def _pixels_in(pixels: np.ndarray, area: Array) -> np.ndarray:
    """Return the pixels of a quadrilateral, or an even spread of them."""
    side = np.linalg.norm(area - np.roll(area, 1, axis=0), axis=1).max()
    steps = np.linspace(0, 1, min(int(1.5 * side) + 2, _MOST))[:, None]
    top, bottom = (
        area[0] + steps * (area[1] - area[0]),
        area[3] + steps * (area[2] - area[3]),
    )
    x, y = (top + steps[:, None] * (bottom - top)).reshape(-1, 2).round().astype(int).T
    height, width = pixels.shape[:2]
    spots = np.unique(y.clip(0, height - 1) * width + x.clip(0, width - 1))
    return pixels[np.divmod(spots, width)]
