"""Shots to colours, a strip of rows at a time."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from colour_vora.calibration.result import CameraMatrix
from colour_vora.photographs.flat_field import Gains
from colour_vora.photographs.highlights import mended
from colour_vora.photographs.libraries import opencv
from colour_vora.photographs.photograph import Photograph, mapped
from colour_vora.utilities.hints import Array, Mask

_Result = TypeVar("_Result")

# Pixels in a strip, and the most threads, which each hold a few strips.
_STRIP, _THREADS = 2**18, 8
# Demosaicing and moving spread a clipped value over so many pixels.
_SPREAD = 2
# A move of less than this, in pixels, is not worth the blur.
_STILL = 0.02


def in_strips(
    work: Callable[[int, int], _Result], height: int, width: int
) -> Iterator[_Result]:
    """Yield ``work(first, last)`` for each strip of rows, on several threads."""
    rows = max(_STRIP // width, 16)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _THREADS)) as pool:
        yield from pool.map(
            lambda top: work(top, min(top + rows, height)), range(0, height, rows)
        )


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
        cv2, width = opencv(), pixels.shape[1]
        moved = cv2.warpAffine(
            pixels,
            np.column_stack(
                [self.move[:2, :2], mapped(self.move, np.array([0, first]))]
            ),
            (width, last - first),
            flags=cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        )
        return moved.reshape(last - first, width, -1)

    def outside(self, first: int, last: int) -> Mask:
        """Return which pixels of those rows the shot does not cover."""
        (width, _), (slopes, offsets) = (
            self.photograph.size,
            (self.move[:2, 0], self.move[:2, 1:]),
        )
        # Along a row, the shot's own x and y each stay within it between two columns.
        starts = offsets @ [np.arange(first, last), np.ones(last - first)]
        limits = np.array([[-1, -1], self.photograph.size])[..., None]
        ends = np.sort(
            (limits - starts) / np.where(slopes, slopes, 1e-12)[:, None], axis=0
        )
        columns = np.arange(width, dtype=np.float32)
        left, right = ends[0].max(axis=0), ends[1].min(axis=0)
        return (columns <= left.astype("f4")[:, None]) | (
            columns >= right.astype("f4")[:, None]
        )


def render(
    layers: list[Layer], matrix: CameraMatrix, colours: Array, first: int, last: int
) -> tuple[int, int]:
    """
    Fill some rows of ``colours``; return how many pixels are clipped, and uncovered.

    The gains of ``matrix`` are all 1.
    """
    cv2, (height, width) = opencv(), colours.shape[:2]
    top, bottom = max(first - _SPREAD, 0), min(last + _SPREAD, height)
    own, k = slice(first - top, last - top), len(matrix.gains) // len(layers)
    parts, tops, outside = [], [], []
    for layer in layers:
        pixels, ceiling = layer.rows(top, bottom), layer.photograph.ceiling
        tops.append(pixels >= ceiling if pixels.max() >= ceiling else None)
        outside.append(None if layer.is_still else layer.outside(first, last))
        part = pixels[own].astype(np.float32)
        if layer.gains is not None:
            part *= layer.gains.rows(first, last)
        parts.append(part)

    balances = np.array([layer.balance for layer in layers], dtype=np.float32)
    if matrix.correction == "Root Polynomial":
        strip = matrix.apply(np.concatenate(parts, axis=-1) * balances.ravel())
    else:
        blocks = np.hsplit(matrix.matrix * balances.ravel(), len(layers))
        strip = cv2.transform(parts[0], blocks[0])
        for part, block in zip(parts[1:], blocks[1:], strict=True):
            strip += cv2.transform(part, block)

    clipped = np.zeros((bottom - top, width), dtype=bool)
    for channel in (
        each[..., c] for each in tops if each is not None for c in range(k)
    ):
        clipped |= channel
    uncovered = np.zeros((last - first, width), dtype=bool)
    for each in outside:
        if each is not None:
            uncovered |= each
    near = clipped
    if clipped.any():
        near = (
            cv2.dilate(
                clipped.view(np.uint8), np.ones((2 * _SPREAD + 1,) * 2, np.uint8)
            )
            > 0
        )
    at = np.divmod(np.flatnonzero(near[own] | uncovered), width)
    if count := len(at[0]):
        never = np.zeros((count, k), dtype=bool)
        values = mended(
            np.stack([part[at] for part in parts], axis=1) * balances,
            np.stack(
                [never if each is None else each[own][at] for each in tops], axis=1
            ),
            np.stack(
                [never[:, 0] if each is None else each[at] for each in outside], axis=1
            ),
        )
        strip[at] = matrix.apply(values.reshape(count, -1))
    colours[first:last] = strip
    return int(np.count_nonzero(clipped[own])), int(np.count_nonzero(uncovered))
