"""One shot: what its file says, and its linear values on the sensor."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from colour_vora.photographs.exif import Exif
from colour_vora.photographs.libraries import opencv
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import printable

#: The full scale of 16 bits.
FULL = 65535
#: A sensor is not trusted above this share of its white level.
LINEAR_UP_TO = 0.98

# LibRaw's bits for the way from the sensor to an upright picture, in that order.
_ROWS_REVERSED = 2
_COLUMNS_REVERSED = 1
TRANSPOSED = 4
# The longer side of a thumbnail, at most.
_THUMBNAIL = 1200


class PictureError(ValueError):
    """A fault of a picture that we have named, unlike a decoder's own error."""

    def __init__(self, name: object, problem: str | None = None) -> None:
        super().__init__(printable(f"{name}: {problem}" if problem else name))


def refusal(path: Path, kind: str) -> PictureError:
    """Return the error for a sound file of a ``kind`` that we might read wrong."""
    return PictureError(
        path, f"is {kind}, so it cannot be read safely; export it as a 16-bit RGB TIFF"
    )


@dataclass(frozen=True, eq=False)
class Encoding:
    """How a file's values stand for light."""

    #: The value of the argument ``encoding`` that means this tone curve, if one does.
    name: str | None
    #: Takes values from 0 to 1, ``(..., channels)``, to linear ones.
    to_linear: Callable[[Array], Array]
    #: The chromaticities of red, green and blue, ``(3, 2)``, where the file has them.
    primaries: Array | None = None
    is_linear: bool = False
    #: What the file has in place of a tone curve that we can undo.
    fault: str | None = None


LINEAR = Encoding("linear", np.asarray, is_linear=True)


@dataclass(frozen=True, eq=False)
class Reading:
    """How to decode a file. Only the ``encoding`` bears on one that is not raw."""

    encoding: Encoding
    #: The white balance to demosaic under; empty if it is not known.
    gains: Array
    #: At half size, which is quick.
    small: bool = False


@dataclass(frozen=True, eq=False)
class Header:
    """What is known of a file before it is decoded, and how to ``read`` it."""

    path: Path
    height: int
    width: int
    flip: int
    exif: Exif
    read: Callable[[Header, Reading], Photograph]
    #: The encoding that the file states, and the one that its depth suggests. A raw
    #: file has neither.
    stated: Encoding | None = None
    guess: Encoding | None = None
    #: What the file holds that is not applied.
    notes: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Photograph:
    """
    ``pixels``, ``(height, width, channels)``, which ``scale`` makes raw values.

    They lie as on the sensor, since a camera that points down records its orientation
    at random. A channel is clipped from its ``ceiling`` up. A raw value of 1 is so many
    of the file's own ``counts``.
    """

    name: str
    pixels: np.ndarray
    scale: Array | float
    ceiling: Array
    counts: float = 1
    flip: int = 0
    exif: Exif = field(default_factory=Exif)
    #: The tone curve that was undone; ``None`` for a raw file or an array.
    encoding: Encoding | None = None
    #: The gains that a raw file's channels have had, in the file or in LibRaw.
    #: ``scale`` undoes them.
    stored_gains: Array | float = 1
    #: What decoding showed, that the user should be told.
    doubt: str | None = None

    def count_of(self, value: float) -> float:
        """Return the number that stands in the file for a raw ``value``."""
        if self.encoding is None or self.encoding.is_linear:
            return value * self.counts
        codes = np.linspace(0, 1, FULL + 1)
        linear = self.encoding.to_linear(codes[:, None])[:, 0]
        return math.copysign(np.interp(abs(value), linear, codes), value) * self.counts

    def less_black(self, count: float) -> Photograph:
        """Return the shot without a black level that is ``count`` in the file."""
        level = np.array([abs(count) / self.counts])
        linear = (self.encoding or LINEAR).to_linear(level)
        black = np.copysign(linear, count) / self.scale
        # In floats, noise keeps its values below black, and so its mean.
        pixels = np.subtract(self.pixels, black, dtype=np.float32)
        if pixels.max() <= 0:
            raise PictureError(self.name, f"has no value above black={count:g}")
        return replace(self, pixels=pixels, ceiling=self.ceiling - black)

    @property
    def size(self) -> Array:
        """The width and the height."""
        return np.array(self.pixels.shape[1::-1], dtype=float)

    @cached_property
    def step(self) -> int:
        """How many pixels lie along each of the thumbnail's."""
        return self.step_for(_THUMBNAIL)

    @cached_property
    def thumbnail(self) -> Array:
        """The picture, reduced by ``step``."""
        return reduced(self.pixels, self.step)

    def step_for(self, side: int) -> int:
        """Return the least reduction that leaves no side longer than ``side``."""
        return min(math.ceil(self.size.max() / side), int(self.size.min()))

    def upright(self, image: np.ndarray) -> np.ndarray:
        """Return a view of an ``image`` that lies as this one does, turned upright."""
        image = self._mirrored(image)
        return image.swapaxes(0, 1) if self.flip & TRANSPOSED else image

    def as_on_sensor(self, image: np.ndarray) -> np.ndarray:
        """Return the opposite view."""
        return self._mirrored(image.swapaxes(0, 1) if self.flip & TRANSPOSED else image)

    def _mirrored(self, image: np.ndarray) -> np.ndarray:
        image = image[::-1] if self.flip & _ROWS_REVERSED else image
        return image[:, ::-1] if self.flip & _COLUMNS_REVERSED else image

    @property
    def to_upright(self) -> Array:
        """The 3 × 3 matrix from x, y and 1 on the sensor to the upright picture."""
        matrix = np.eye(3)
        for axis, bit in enumerate((_COLUMNS_REVERSED, _ROWS_REVERSED)):
            if self.flip & bit:
                matrix[axis, [axis, 2]] = -1, self.size[axis] - 1
        return matrix[[1, 0, 2]] if self.flip & TRANSPOSED else matrix


def reduced(pixels: np.ndarray, step: int) -> Array:
    """Return the means of blocks of ``step`` × ``step`` pixels, as 32-bit floats."""
    cv2 = opencv()
    height, width = (size // step for size in pixels.shape[:2])
    blocks = pixels[: height * step, : width * step]
    small = cv2.resize(blocks, (width, height), interpolation=cv2.INTER_AREA)
    return small.reshape(height, width, -1).astype(np.float32)


def resampled(
    image: np.ndarray, move: Array, size: Sequence[int], cubic: bool = False
) -> np.ndarray:
    """
    Return a picture of that width and height, from where ``move`` takes each pixel.

    Beyond the ``image``, its edge is repeated.
    """
    cv2 = opencv()
    flags = cv2.WARP_INVERSE_MAP | (cv2.INTER_CUBIC if cubic else cv2.INTER_LINEAR)
    return np.atleast_3d(
        cv2.warpAffine(
            image, move[:2], size, flags=flags, borderMode=cv2.BORDER_REPLICATE
        )
    )


def from_origin(move: Array, origin: ArrayLike) -> Array:
    """Return ``move`` for a part of the picture that starts at ``origin``."""
    return np.column_stack([move[:2, :2], mapped(move, np.asarray(origin))])


def when_reduced(move: Array, step: int) -> Array:
    """Return ``move`` between copies of two pictures that are reduced by ``step``."""
    up = enlarging(step)
    return np.linalg.inv(up) @ move @ up


def enlarging(step: float) -> Array:
    """Return the 3 × 3 matrix from a reduced picture's x, y and 1 to the whole's."""
    return np.array([[step, 0, (step - 1) / 2], [0, step, (step - 1) / 2], [0, 0, 1]])


def mapped(matrix: Array, points: np.ndarray) -> Array:
    """Return ``points``, ``(..., 2)`` as x and y, through a 3 × 3 ``matrix``."""
    moved = points @ matrix[:, :2].T + matrix[:, 2]
    return moved[..., :2] / moved[..., 2:]
