"""Pixels at which some channel says nothing: clipped, or outside its shot."""

import numpy as np

from colour_vora.utilities.hints import Array, Mask


def mended(balanced: Array, clipped: Mask, missing: Mask) -> Array:
    """
    Return values from which the matrix makes no false colour.

    ``balanced`` and ``clipped`` are ``(pixels, shots, channels)``, and ``missing`` is
    ``(pixels, shots)``. A clipped channel is raised to the mean of the sound ones, so a
    white stays white. A matrix lives on the small differences between colour shots, and
    these pixels have lost them, so each shot then gets the mean of all.
    """
    present = np.broadcast_to(~missing[..., None], balanced.shape)
    sound = present & ~clipped
    highest = np.where(present, balanced, 0).max(axis=(1, 2), keepdims=True)
    level = _mean(balanced, sound, (1, 2), highest)
    if balanced.shape[2] == 1:
        return np.where(
            sound, balanced, np.maximum(np.where(present, balanced, 0), level)
        )
    # Another shot may have the very channel unclipped.
    own = _mean(balanced, sound, (1,), level)
    raised = np.where(clipped, np.maximum(balanced, own), balanced)
    return np.broadcast_to(_mean(raised, present, (1,), level), balanced.shape)


def _mean(values: Array, where: Mask, axes: tuple[int, ...], otherwise: Array) -> Array:
    counts = where.sum(axis=axes, keepdims=True, dtype=values.dtype)
    totals = np.where(where, values, 0).sum(axis=axes, keepdims=True)
    return np.where(counts > 0, totals / np.maximum(counts, 1), otherwise)
