"""Find the level at which a picture clips, and estimate what clipped pixels lost."""

import math

import numpy as np

from colour_vora.utilities.hints import Array, Mask

#: The levels at which files end: 1, a percentage, Photoshop's 2¹⁵, and all the bits of
#: a converter of at least 8, which may be shifted up to fill a longer word.
FULL_SCALES = frozenset(
    [1, 100, 2**15]
    + [2**bits - 2**shift for bits in range(8, 33) for shift in range(bits - 7)]
)

# So many pixels are enough to find a level at which a picture clips.
_SAMPLES = 300_000
# A channel's top is its value of this rank, since hot pixels may lie above it.
_RANK = 4
# A plateau is this share of the top deep.
_DEPTH = 0.005
# Values that differ by less than this share of the top are the same.
_SAME = 0.002
# A plateau holds so many times the pixels of an equal band below it.
_PILED_UP = 10


def sampling_step(pixels: np.ndarray) -> int:
    """Return the stride along each side that leaves enough pixels to find clipping."""
    return math.ceil(math.sqrt(math.prod(pixels.shape[:2]) / _SAMPLES))


def saturation_levels(samples: np.ndarray, unbalanced: bool) -> Array:
    """
    Return the level at which each channel saturates, or infinity where it does not.

    ``samples`` is ``(pixels, channels)``, in the order of the rows. A channel that
    saturates piles up on a plateau at its top. So does the brightest patch of a picture
    with no noise, so a plateau must also show one of three signs:

    - the other channels go on varying there;
    - it has no noise at all, and the rest of the picture has;
    - another channel stops at the same level, which in an ``unbalanced`` picture is no
      property of the scene.
    """
    levels = np.full(samples.shape[1], np.inf)
    if len(samples) < _PILED_UP:
        return levels
    samples = samples.astype(np.float32)
    tops = np.partition(samples, -_RANK, axis=0)[-_RANK]
    for channel, top in enumerate(tops):
        values = samples[:, channel]
        plateau = values > (1 - _DEPTH) * top
        below = (values > (1 - 2 * _DEPTH) * top) & ~plateau
        if plateau.sum() < _PILED_UP * max(below.sum(), 1):
            continue
        own = np.ptp(np.percentile(values[plateau], [10, 90]))
        # A median, since the edges of a patch mix in the colour beside it.
        there = samples[plateau]
        others = np.median(np.abs(there - np.median(there, axis=0)), axis=0).max()
        others_vary = own < _SAME * top and others > max(2 * own, _SAME * top / 4)
        lacks_noise = own == 0 and _is_noisy(values[~plateau])
        is_shared = np.isclose(tops, top, rtol=_SAME).sum() > 1 and plateau.mean() < 0.5
        if others_vary or lacks_noise or (unbalanced and is_shared):
            levels[channel] = (1 - _DEPTH) * top
    return levels


def _is_noisy(values: Array) -> bool:
    """Return whether most steps go against the one before; in noise, two thirds do."""
    steps = np.diff(values)
    return bool(np.sum(steps[1:] * steps[:-1] < 0) > len(values) / 2)


def fill_clipped_channels(balanced: Array, clipped: Mask, missing: Mask) -> Array:
    """
    Return values from which the matrix makes no false colour.

    ``balanced`` and ``clipped`` are ``(pixels, shots, channels)``. ``missing`` is
    ``(pixels, shots)``, and marks where a shot does not cover a pixel.

    A clipped channel is raised to the mean of the sound ones, so a white stays white. A
    matrix relies on the small differences between colour shots. These pixels have lost
    them, so each shot then gets the mean of all the shots.
    """
    present = np.broadcast_to(~missing[..., None], balanced.shape)
    sound = present & ~clipped
    known = np.where(present, balanced, 0)
    # The grey that a pixel would be. With no sound channel, it is at least its highest.
    highest = known.max(axis=(1, 2), keepdims=True)
    grey = _mean(balanced, sound, axes=(1, 2), otherwise=highest)
    if balanced.shape[2] == 1:
        return np.where(sound, balanced, np.maximum(known, grey))
    # Another shot may have the same channel unclipped.
    estimate = _mean(balanced, sound, axes=(1,), otherwise=grey)
    raised = np.where(clipped, np.maximum(balanced, estimate), balanced)
    over_shots = _mean(raised, present, axes=(1,), otherwise=grey)
    return np.broadcast_to(over_shots, balanced.shape)


def _mean(values: Array, where: Mask, axes: tuple[int, ...], otherwise: Array) -> Array:
    counts = where.sum(axis=axes, keepdims=True, dtype=values.dtype)
    totals = np.where(where, values, 0).sum(axis=axes, keepdims=True)
    return np.where(counts > 0, totals / np.maximum(counts, 1), otherwise)
