"""Find a part of the scene that moved between two aligned shots."""

import math

import numpy as np

from colour_vora.photographs.libraries import opencv
from colour_vora.photographs.photograph import Photograph, enlarging, mapped, reduced
from colour_vora.photographs.register import Alignment
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn

# The longer side of the copies that are searched for movement.
_SIDE = 600
# An edge that only one shot has must be this strong, in the band-passed logarithm.
_STRONG = 0.035
# It must make up this share of what both shots have there.
_UNSHARED = 0.8
# So many pixels of the copies must differ, or so many tiles stray.
_FEWEST_PIXELS = 30
_FEWEST_TILES = 2
# The x and y of no points.
_NOWHERE = np.empty((0, 2))


def warn_of_movement(
    first: Photograph, other: Photograph, alignment: Alignment
) -> None:
    """Warn if a part of the scene does not follow the rest."""
    spots = _unshared_edges(first, other, alignment.move)
    if len(spots) < _FEWEST_PIXELS:
        spots = alignment.astray
        if len(spots) < _FEWEST_TILES:
            return
    spots = mapped(first.to_upright, spots)
    (left, top), (right, bottom) = np.percentile(spots, [2, 98], axis=0)
    warn(
        f"part of the scene moved between {first.name} and {other.name}, within x "
        f"{left:.0f}–{right:.0f} and y {top:.0f}–{bottom:.0f}; its colours are "
        "false there"
    )


def _unshared_edges(first: Photograph, other: Photograph, move: Array) -> Array:
    """Return the x and y of edges that one shot has, and the other does not predict."""
    if first.pixels.shape[2] < 3:  # One filter may hide what another shows.
        return _NOWHERE
    cv2 = opencv()
    further = math.ceil(max(first.thumbnail.shape) / _SIDE)
    a, b = (reduced(shot.thumbnail, further) for shot in (first, other))
    up = enlarging(first.step * further)
    settings = {
        "M": (np.linalg.inv(up) @ move @ up)[:2],
        "dsize": a.shape[1::-1],
        "flags": cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
    }
    # Compare only where both shots are present, and well short of clipping.
    usable = cv2.warpAffine(
        (b < 0.9 * other.ceiling).all(axis=-1).astype("f4"), **settings
    )
    usable = (usable > 0.999) & (a < 0.9 * first.ceiling).all(axis=-1)
    usable = cv2.erode(usable.astype(np.uint8), np.ones((13, 13), np.uint8)) > 0
    if not usable.any():
        return _NOWHERE
    b = cv2.warpAffine(b, borderMode=cv2.BORDER_REPLICATE, **settings)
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
    return mapped(up, np.argwhere(moved)[:, ::-1])
