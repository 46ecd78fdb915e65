"""Shots to colours, a strip of rows at a time."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from colour_vora.calibration.result import CameraMatrix, correction_of
from colour_vora.photographs.clipping import fill_clipped_channels
from colour_vora.photographs.flat_field import Gains
from colour_vora.photographs.libraries import on_threads, opencv
from colour_vora.photographs.photograph import (
    Photograph,
    from_origin,
    mapped,
    resampled,
)
from colour_vora.utilities.hints import Array, Mask

_Result = TypeVar("_Result")

# The pixels in a strip.
_STRIP = 2**18
# The most threads. Each holds a few strips in memory.
_THREADS = 8
# Demosaicing and moving spread a clipped value over so many pixels.
_SPREAD = 2
# A move of less than this, in pixels, is not worth the blur.
_STILL = 0.02


def in_strips(
    work: Callable[[int, int], _Result], height: int, width: int
) -> Iterator[_Result]:
    """Yield ``work(first, last)`` for each strip of rows, on several threads."""
    rows = max(_STRIP // width, 16)
    threads = min(os.cpu_count() or 1, _THREADS)
    tops = range(0, height, rows)
    return on_threads(lambda top: work(top, min(top + rows, height)), tops, threads)


@dataclass(frozen=True, eq=False)
class Layer:
    """A shot, its ``move``, its ``balance`` to 1 for white, and any flat field."""

    photograph: Photograph
    move: Array
    balance: Array
    gains: Gains | None

    @property
    def is_still(self) -> bool:
        """Whether the shot lies as the first does."""
        ends = np.array([[0, 0], self.photograph.size])
        return bool(np.abs(mapped(self.move, ends) - ends).max() < _STILL)

    def rows(self, first: int, last: int) -> np.ndarray:
        """Return some rows of the first shot's frame, in the pixels' own units."""
        pixels = self.photograph.pixels
        if self.is_still:
            return pixels[first:last]
        size = pixels.shape[1], last - first
        return resampled(pixels, from_origin(self.move, (0, first)), size, cubic=True)

    def outside(self, first: int, last: int) -> Mask:
        """Return which pixels of those rows the shot does not cover."""
        size = self.photograph.size
        columns = np.arange(size[0], dtype=np.float32)
        if self.is_still:
            return np.zeros((last - first, len(columns)), dtype=bool)
        # Along a row, the shot's own x and y are each start + slope × column. Solve for
        # the columns at which they leave it. The axes are (edge, x or y, row).
        starts = self.move[:2, 1:] @ [np.arange(first, last), np.ones(last - first)]
        slopes = self.move[:2, :1]
        edges = np.array([[-1, -1], size])[..., None]
        crossings = np.sort((edges - starts) / np.where(slopes, slopes, 1e-12), axis=0)
        left = crossings[0].max(axis=0).astype(np.float32)
        right = crossings[1].min(axis=0).astype(np.float32)
        return (columns <= left[:, None]) | (columns >= right[:, None])


def render(
    layers: list[Layer], matrix: CameraMatrix, colours: Array, first: int, last: int
) -> tuple[int, int]:
    """
    Fill some rows of ``colours``; return how many pixels are clipped, and uncovered.

    The gains of ``matrix`` are all 1.
    """
    height, width = colours.shape[:2]
    # Clipping just outside the strip spreads into it, so read a margin too.
    top = max(first - _SPREAD, 0)
    bottom = min(last + _SPREAD, height)
    strip = slice(first - top, last - top)

    # These have an array for each shot: its pixels, and its values in even light.
    stored = []
    values = []
    any_clipped = np.zeros((bottom - top, width), dtype=bool)
    for layer in layers:
        pixels = layer.rows(top, bottom)
        stored.append(pixels[strip])
        values.append(pixels[strip].astype(np.float32))
        if layer.gains is not None:
            values[-1] *= layer.gains.rows(first, last)
        highest = pixels.max()
        for channel, level in enumerate(layer.photograph.ceiling):
            if highest >= level:
                any_clipped |= pixels[..., channel] >= np.float32(level)
    outside = np.array([layer.outside(first, last) for layer in layers])
    uncovered = outside.any(axis=0)

    balances = np.array([layer.balance for layer in layers], dtype=np.float32)
    colours[first:last] = _apply(matrix, values, balances)

    spread = np.ones((2 * _SPREAD + 1,) * 2, np.uint8)
    near_clipping = opencv().dilate(any_clipped.view(np.uint8), spread).view(bool)
    y, x = np.divmod(np.flatnonzero(near_clipping[strip] | uncovered), width)
    if len(y):
        ceilings = np.array([layer.photograph.ceiling for layer in layers], np.float32)
        filled = fill_clipped_channels(
            np.stack([shot[y, x] for shot in values], axis=1) * balances,
            np.stack([shot[y, x] for shot in stored], axis=1) >= ceilings,
            outside[:, y, x].T,
        )
        colours[first + y, x] = matrix.apply(filled.reshape(len(y), -1))
    return int(np.count_nonzero(any_clipped[strip])), int(np.count_nonzero(uncovered))


def _apply(matrix: CameraMatrix, values: list[Array], balances: Array) -> Array:
    """Return the colours of each shot's ``values`` times its balance."""
    if correction_of(matrix).has_roots:
        return matrix.apply(np.concatenate(values, axis=-1) * balances.ravel())
    # Each shot is multiplied by its own columns, with no copy to join the shots.
    blocks = np.hsplit(matrix.matrix * balances.ravel(), len(values))
    columns = np.array(blocks, np.float32).mT.copy()
    colours, *others = map(np.matmul, values, columns)
    for other in others:
        colours += other
    return colours
