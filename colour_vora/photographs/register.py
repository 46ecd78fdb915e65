"""
Align one shot to another by a shift, a rotation and a scale.

OpenCV aligns the shots' edges in small copies. That is too coarse for a large picture,
so tiles of it then refine the result, up to full size. An edge has another contrast
through each filter, so each tile is band-passed, and has its own mixture of channels.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from colour_vora.photographs.libraries import opencv
from colour_vora.photographs.photograph import (
    Photograph,
    enlarging,
    from_origin,
    mapped,
    reduced,
    resampled,
)
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.warning import warn

# The longer side of the smallest copies.
_SMALL = 400
# How well their edges must correlate.
_ALIKE = 0.45
# A tile's side and its margin, in pixels.
_TILE = 48
_MARGIN = 8
# The tiles along the longer side.
_TILES = 12
# A tile counts if the other shot explains this share of its detail.
_EXPLAINED = 0.5
# No tile's shift is known better than to so many pixels.
_LEAST_ERROR = 0.03
# A tile that is more pixels than this from the common move has moved by itself.
_ASTRAY = 0.75

# The x and y of no points.
_NOWHERE = np.empty((0, 2))


@dataclass(frozen=True, eq=False)
class Alignment:
    """The 3 × 3 ``move`` from the first shot's pixels to another's, if it is found."""

    move: Array
    found: bool
    #: The centres of tiles that moved otherwise, in the first shot.
    astray: Array

    def described(self, first: Photograph) -> tuple[Array, float, float]:
        """Return the upright centre's shift, the clockwise degrees, and the scale."""
        turn = first.to_upright
        move = turn @ self.move @ np.linalg.inv(turn)
        centre = mapped(turn, (first.size - 1) / 2)
        angle = math.degrees(math.atan2(move[1, 0], move[0, 0]))
        return mapped(move, centre) - centre, angle, math.hypot(*move[:2, 0])


UNMOVED = Alignment(np.eye(3), True, _NOWHERE)
_NOT_FOUND = Alignment(np.eye(3), False, _NOWHERE)


def align_all(photographs: list[Photograph]) -> list[Alignment]:
    """Return each shot's alignment to the first, and warn of any that has none."""
    first, *others = photographs
    alignments = [UNMOVED]
    for other in others:
        alignments.append(align(first, other))
        if not alignments[-1].found:
            warn(
                f"{other.name} cannot be aligned to {first.name}, and is taken as it "
                "lies: they show different scenes, or too little detail"
            )
    return alignments


def align(first: Photograph, other: Photograph) -> Alignment:
    """Return how ``other`` lies against ``first``."""
    if min(first.thumbnail.shape[:2]) < 2 * _MARGIN:
        return _NOT_FOUND
    further = math.ceil(max(first.thumbnail.shape) / _SMALL)
    small = [reduced(shot.thumbnail, further) for shot in (first, other)]
    # The pair of pictures at each reduction, from coarse to fine.
    levels = {
        first.step * further: small,
        first.step: [first.thumbnail, other.thumbnail],
        1: [first.pixels, other.pixels],
    }
    up = enlarging(first.step * further)
    edges = [edge_strength(image) for image in small]
    if (rough := _rough_move(*edges)) is None:
        return _NOT_FOUND
    move = up @ rough @ np.linalg.inv(up)
    result = _NOT_FOUND
    spots = mapped(up, _strongest_edges(edges[0]))
    for step, (a, b) in levels.items():
        up = enlarging(step)
        down = np.linalg.inv(up)
        # A blurred or noisy picture has nothing more to tell at full size.
        if refined := _refined(a, b, down @ move @ up, mapped(down, spots)):
            move = up @ refined[0] @ down
            result = Alignment(move, True, mapped(up, refined[1]))
    return result


def edge_strength(image: Array) -> Array:
    """Return the strength of the edges, whatever their colour and their sign."""
    cv2 = opencv()
    roots = np.sqrt(image.clip(0) / np.maximum(image.mean(), 1e-30))
    roots = cv2.GaussianBlur(roots, (0, 0), 1).reshape(image.shape)
    dy, dx = np.gradient(roots, axis=(0, 1))
    return np.sqrt(np.sqrt((dx * dx + dy * dy).sum(axis=-1))).astype(np.float32)


def _rough_move(a: Array, b: Array) -> Array | None:
    """Return the move under which two pictures of edges agree, if there is one."""
    cv2 = opencv()
    to_beat = _ALIKE
    move = None
    stop = cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 40, 1e-4
    for start in _starts(a, b):
        with suppress(cv2.error):  # It did not converge.
            score, found = cv2.findTransformECC(
                a, b, start.astype(np.float32), cv2.MOTION_AFFINE, stop, None, 5
            )
            # A grid of patches matches itself elsewhere too, so a later start must
            # do clearly better.
            if score > to_beat:
                to_beat = score + 0.05
                move = found
        if to_beat > 0.9:
            break
    if move is None:
        return None
    # The nearest move without shear, about the centre.
    cosine = (move[0, 0] + move[1, 1]) / 2
    sine = (move[1, 0] - move[0, 1]) / 2
    linear = np.array([[cosine, -sine], [sine, cosine]])
    centre = np.array(a.shape[::-1]) / 2
    shift = move[:, 2] + (move[:, :2] - linear) @ centre
    return np.vstack([np.column_stack([linear, shift]), [0, 0, 1]])


def _starts(a: Array, b: Array) -> Iterator[Array]:
    """Yield guesses: no move, the best shift, and a move that matches features."""
    cv2 = opencv()
    yield np.eye(2, 3)
    window = cv2.createHanningWindow(a.shape[::-1], cv2.CV_32F)
    (x, y), _ = cv2.phaseCorrelate(a - a.mean(), b - b.mean(), window)
    if math.isfinite(x + y):
        yield np.array([[1, 0, x], [0, 1, y]])
    finder = cv2.SIFT_create(500)
    (points, marks), (others, other_marks) = (
        finder.detectAndCompute(
            cv2.normalize(e, None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U), None
        )
        for e in (a, b)
    )
    if min(len(points), len(others)) > 3:
        pairs = cv2.BFMatcher(cv2.NORM_L2, crossCheck=True).match(marks, other_marks)
        ends = np.array(
            [(points[p.queryIdx].pt, others[p.trainIdx].pt) for p in pairs], np.float32
        )
        if len(pairs) > 3:
            move, _ = cv2.estimateAffinePartial2D(*ends.swapaxes(0, 1).copy())
            if move is not None:
                yield move


def _strongest_edges(edges: Array) -> Array:
    """Return the x and y of the strongest edge in each cell of a grid."""
    side = max(edges.shape) // _TILES + 1
    edges = opencv().GaussianBlur(edges, (0, 0), 2)
    spots = []
    for top in range(0, edges.shape[0], side):
        for left in range(0, edges.shape[1], side):
            cell = edges[top : top + side, left : left + side]
            y, x = np.unravel_index(cell.argmax(), cell.shape)
            spots.append((left + x, top + y))
    return np.array(spots, dtype=float)


def _refined(
    a: np.ndarray, b: np.ndarray, move: Array, spots: Array
) -> tuple[Array, Array] | None:
    """Return a better ``move`` and the tiles that stray from it, if enough agree."""
    size = np.array(a.shape[1::-1])
    side = min(_TILE + 2 * _MARGIN, max(int(size.min()) // 2, 3 * _MARGIN))
    origins = np.unique((spots - side / 2).clip(2, size - side - 2).round(), axis=0)
    centres = origins + (side - 1) / 2
    # Behind a Bayer mosaic, green places an edge most truly.
    shares = np.array([0.1, 1, 0.1] if a.shape[2] == 3 else [1] * a.shape[2], "f4")
    target = _band_passed(_tiles(a, np.eye(3), origins, side) @ shares[:, None])
    slopes = np.concatenate(np.gradient(target, axis=(2, 1)), axis=-1)
    # How shifts in x and y, a growth and a turn about the middle move each tile. The
    # axes are (tiles, x or y, those four).
    x, y = ((centres - size / 2) / size.max()).T
    one = np.ones(len(x))
    zero = np.zeros(len(x))
    effects = np.array([[one, zero, x, -y], [zero, one, y, x]]).transpose(2, 0, 1)
    for _ in range(8):
        tiles = _band_passed(_tiles(b, move, origins, side))
        shifts, precisions, good = _tile_shifts(target, slopes, tiles)
        ends = mapped(
            move, centres[:, None] + (side / 2 - 2) * np.array([[-1, -1], [1, 1]])
        )
        good &= ((ends >= 0) & (ends < size)).all(axis=(1, 2))
        if good.sum() < 3:
            return None
        change, misfit = _robust_fit(effects[good], shifts[good], precisions[good])
        growth, turn = change[2:] / size.max()
        linear = np.array([[growth, -turn], [turn, growth]])
        step = np.column_stack([linear, change[:2] - linear @ size / 2])
        move = move @ (np.eye(3) + np.vstack([step, np.zeros(3)]))
        # What is left after a step is a small part of it.
        if np.abs(change).max() < 0.1:
            break
    astray = misfit > _ASTRAY
    return (move, centres[good][astray]) if astray.mean() < 0.5 else None


def _tiles(image: np.ndarray, move: Array, origins: Array, side: int) -> Array:
    """Return ``(tiles, side, side, channels)``, from where ``move`` takes each."""
    tiles = [resampled(image, from_origin(move, at), (side, side)) for at in origins]
    return np.array(tiles, dtype=np.float32)


def _band_passed(tiles: Array) -> Array:
    """Return the tiles' detail, less their margins."""
    cv2 = opencv()
    column = tiles.reshape(-1, *tiles.shape[2:])
    fine = cv2.GaussianBlur(column, (9, 9), 1.2)
    coarse = cv2.GaussianBlur(column, (17, 17), 2.4)
    return (fine - coarse).reshape(tiles.shape)[:, _MARGIN:-_MARGIN, _MARGIN:-_MARGIN]


def _tile_shifts(
    target: Array, slopes: Array, tiles: Array
) -> tuple[Array, Array, Mask]:
    """
    Return each tile's shift, its inverse covariance, and whether it counts.

    The arguments are ``(tiles, rows, columns, channels)``. In each tile, least squares
    fits ``target ≈ slopes · shift + tiles · mixture``, where the slopes are the
    target's along x and y. The mixture of the other shot's channels is eliminated.
    """
    # In the moments, 0 and 1 are the slopes, 2 the target, and the rest the other shot.
    columns = np.concatenate([slopes, target, tiles], axis=-1)[:, 1:-1, 1:-1]
    columns = columns.reshape(len(tiles), -1, columns.shape[-1]).astype(np.float64)
    moments = columns.mT @ columns
    energy = moments[:, 2, 2] + 1e-30
    # What is left of the slopes and the target, once the other shot has explained them.
    mixing = np.linalg.pinv(moments[:, 3:, 3:], rtol=1e-6, hermitian=True)
    left = moments[:, :3, :3] - moments[:, :3, 3:] @ mixing @ moments[:, 3:, :3]
    curvature = left[:, :2, :2] + 1e-4 * energy[:, None, None] * np.eye(2)
    shifts = np.linalg.solve(curvature, left[:, :2, 2:])[..., 0]
    unexplained = np.maximum(left[:, 2, 2] - (shifts * left[:, :2, 2]).sum(axis=1), 0)
    # After the blur, about one pixel in twenty is independent.
    variance = 20 * (unexplained + 1e-4 * energy) / columns.shape[1]
    covariance = np.linalg.inv(curvature) * variance[:, None, None]
    precisions = np.linalg.inv(covariance + _LEAST_ERROR**2 * np.eye(2))
    # Rounding errors in a flat tile are no detail.
    good = (unexplained < (1 - _EXPLAINED) * energy) & (energy > 1e-6 * energy.max())
    return shifts, precisions, good & (energy > 1e-29)


def _robust_fit(
    effects: Array, shifts: Array, precisions: Array
) -> tuple[Array, Array]:
    """
    Return the change that suits most tiles, and how many pixels each is off it.

    This fits ``shifts ≈ effects @ change`` by least squares, again and again with
    Cauchy's weights. ``effects`` is ``(tiles, 2, 4)``, and ``precisions`` has the
    shifts' inverse covariances, ``(tiles, 2, 2)``.
    """
    weights = np.ones(len(shifts))
    for _ in range(8):
        pulls = effects.mT @ precisions * weights[:, None, None]
        normal = (pulls @ effects).sum(axis=0) + 1e-2 * np.eye(4)
        change = np.linalg.solve(normal, (pulls @ shifts[..., None]).sum(axis=0))[:, 0]
        off = shifts - effects @ change
        squares = np.einsum("ta,tab,tb->t", off, precisions, off)
        weights = 1 / (1 + squares / (4 * max(np.median(squares), 1)))
    # Along a straight edge a tile cannot tell, so that part does not count.
    best_known = np.linalg.eigvalsh(precisions)[:, -1]
    is_significant = squares > 5**2
    return change, np.where(is_significant, np.sqrt(squares / best_known), 0)
