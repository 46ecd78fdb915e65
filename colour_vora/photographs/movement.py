"""Find a part of the scene that moved between two aligned shots."""

import math
from itertools import product

import numpy as np
from scipy.spatial.distance import cdist

from colour_vora.photographs.libraries import opencv
from colour_vora.photographs.photograph import (
    Photograph,
    enlarging,
    mapped,
    reduced,
    resampled,
    when_reduced,
)
from colour_vora.photographs.register import Alignment, edge_strength
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn

# The longer side of the copies that are searched for movement.
_SIDE = 600
# An edge that only one shot has must be this strong, in the band-passed logarithm.
_STRONG = 0.035
# It must make up this share of what both shots have there.
_UNSHARED = 0.8
# So many pixels of the copies must differ.
_FEWEST_PIXELS = 30
# So many of the alignment's tiles must stray. In monochrome, two close edges that
# trade their contrast look like one edge that has moved.
_FEWEST_ASTRAY = 2
_FEWEST_ASTRAY_IN_MONOCHROME = 8

# In monochrome copies, tiles of this side are taken at this stride, and each is sought
# so many pixels around its place.
_TILE = 56
_STRIDE = 18
_REACH = 28
# A tile has shifted if its edges correlate this well there, and miss a correlation of 1
# by so many times as much in their own place. A chart's grid matches itself by chance,
# so each pixel of distance adds to that.
_ALIKE = 0.6
_WORSE = 1.5
_PER_PIXEL = 0.02
# So many tiles must have shifted alike.
_FEWEST_SHIFTED = 6

# The x and y of no points.
_NOWHERE = np.empty((0, 2))


def warn_of_movement(
    first: Photograph, other: Photograph, alignment: Alignment
) -> None:
    """Warn if a part of the scene does not follow the rest."""
    further = math.ceil(max(first.thumbnail.shape) / _SIDE)
    step = first.step * further
    a, b = (reduced(shot.thumbnail, further) for shot in (first, other))
    b = resampled(b, when_reduced(alignment.move, step), a.shape[1::-1])
    if a.shape[2] < 3:
        spots = _shifted_tiles(a, b)
        fewest_astray = _FEWEST_ASTRAY_IN_MONOCHROME
    else:
        # Compare only where both shots are present, and well short of clipping.
        places = mapped(alignment.move @ enlarging(step), np.indices(a.shape[1::-1]).T)
        usable = (places >= 0) & (places <= first.size - 1)
        usable = np.dstack([usable, a < 0.9 * first.ceiling, b < 0.9 * other.ceiling])
        spots = _unshared_edges(a, b, usable)
        fewest_astray = _FEWEST_ASTRAY
    spots = mapped(enlarging(step), spots)
    if not len(spots):  # The copies are too small to show a slight movement.
        spots = alignment.astray
        if len(spots) < fewest_astray:
            return
    spots = mapped(first.to_upright, spots)
    (left, top), (right, bottom) = np.percentile(spots, [2, 98], axis=0)
    warn(
        f"part of the scene moved between {first.name} and {other.name}, within x "
        f"{left:.0f}–{right:.0f} and y {top:.0f}–{bottom:.0f}; its colours are "
        "false there"
    )


def _shifted_tiles(a: Array, b: Array) -> Array:
    """
    Return the x and y of the centres of tiles whose edges lie elsewhere in ``b``.

    One band may hide an edge that another shows, so a missing edge tells nothing.
    """
    cv2 = opencv()
    ours = edge_strength(a)
    theirs = np.pad(edge_strength(b), _REACH, mode="edge")
    around = _TILE + 2 * _REACH
    origins = []
    shifts = []
    for y, x in product(*(range(0, side - _TILE, _STRIDE) for side in ours.shape)):
        scores = cv2.matchTemplate(
            theirs[y : y + around, x : x + around],
            ours[y : y + _TILE, x : x + _TILE],
            cv2.TM_CCOEFF_NORMED,
        )
        _, best, _, shift = cv2.minMaxLoc(scores)
        miss = 1 - scores[_REACH, _REACH]
        distance = math.dist(shift, (_REACH, _REACH))
        if best > _ALIKE and miss > _WORSE * (1 - best) + _PER_PIXEL * distance:
            origins.append((x, y))
            shifts.append(shift)
    if not shifts:
        return _NOWHERE
    alike = cdist(shifts, shifts, "chebyshev") <= 1
    return np.array(origins)[alike.sum(axis=1) >= _FEWEST_SHIFTED] + _TILE / 2


def _unshared_edges(a: Array, b: Array, usable: np.ndarray) -> np.ndarray:
    """
    Return the x and y of edges that one shot has, and the other does not predict.

    A pixel counts if it is ``usable`` all along that array's last axis.
    """
    cv2 = opencv()
    usable = (
        cv2.erode(usable.min(axis=-1).astype(np.uint8), np.ones((13, 13), np.uint8)) > 0
    )
    if not usable.any():
        return _NOWHERE
    # The second shot as a linear function of the first.
    known = a[usable][::7].astype(float)
    wanted = b[usable][::7]
    predicted = a @ np.linalg.lstsq(known, wanted, rcond=1e-4)[0].astype(np.float32)
    # Noise is large beside the darkest values, so they are lifted.
    floor = np.float32(0.05 * np.percentile(wanted, 99) + 1e-30)

    def detail(image: Array) -> Array:
        logarithm = np.log(image.clip(0) + floor)
        fine = cv2.GaussianBlur(logarithm, (0, 0), 1)
        return fine - cv2.GaussianBlur(logarithm, (0, 0), 2)

    def energy(image: Array) -> Array:
        return cv2.blur(np.square(image).mean(axis=-1), (7, 7))

    ours = detail(predicted)
    theirs = detail(b)
    differing = energy(ours - theirs)
    both = energy(ours) + energy(theirs)
    edges = usable & (both > _STRONG**2)
    if not edges.any():
        return _NOWHERE
    # Two filters never quite agree on an edge, and strong ones hardly do.
    least = _STRONG**2 + 12 * np.percentile(differing[edges], 60)
    moved = usable & (differing > np.maximum(_UNSHARED * both, least))
    return np.argwhere(moved)[:, ::-1] if moved.sum() >= _FEWEST_PIXELS else _NOWHERE
