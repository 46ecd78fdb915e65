"""One shot, as linear values on the sensor."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from colour_vora.photographs.exif import Exif
from colour_vora.photographs.libraries import opencv
from colour_vora.utilities.hints import Array

# LibRaw's bits for the way from the sensor to an upright picture, in that order.
_ROWS_REVERSED, _COLUMNS_REVERSED, _TRANSPOSED = 2, 1, 4
# The longer side of a thumbnail, at most.
_THUMBNAIL = 1200


@dataclass(frozen=True, eq=False)
class Photograph:
    """
    ``pixels``, ``(height, width, channels)``, which ``scale`` makes raw values.

    They lie as on the sensor, since a camera that points down records its orientation
    at random. A pixel is clipped from ``ceiling`` up. A raw value of 1 is so many of
    the file's own ``counts``.
    """

    name: str
    pixels: np.ndarray
    scale: float
    ceiling: float
    counts: float = 1
    flip: int = 0
    exif: Exif = field(default_factory=Exif)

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
        return image.swapaxes(0, 1) if self.flip & _TRANSPOSED else image

    def as_on_sensor(self, image: np.ndarray) -> np.ndarray:
        """Return the opposite view."""
        return self._mirrored(
            image.swapaxes(0, 1) if self.flip & _TRANSPOSED else image
        )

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
        return matrix[[1, 0, 2]] if self.flip & _TRANSPOSED else matrix


def reduced(pixels: np.ndarray, step: int) -> Array:
    """Return the means of blocks of ``step`` × ``step`` pixels, as 32-bit floats."""
    cv2, (height, width) = opencv(), (size // step for size in pixels.shape[:2])
    whole = pixels[: height * step, : width * step]
    small = cv2.resize(whole, (width, height), interpolation=cv2.INTER_AREA)
    return small.reshape(height, width, -1).astype(np.float32)


def enlarging(step: float) -> Array:
    """Return the 3 × 3 matrix from a reduced picture's x, y and 1 to the whole's."""
    return np.array([[step, 0, (step - 1) / 2], [0, step, (step - 1) / 2], [0, 0, 1]])


def mapped(matrix: Array, points: np.ndarray) -> Array:
    """Return ``points``, ``(..., 2)`` as x and y, through a 3 × 3 ``matrix``."""
    moved = points @ matrix[:, :2].T + matrix[:, 2]
    return moved[..., :2] / moved[..., 2:]
