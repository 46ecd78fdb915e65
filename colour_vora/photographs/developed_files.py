"""What a TIFF, a PNG and a JPEG share: the way from their numbers to linear values."""

import math

import numpy as np

from colour_vora.photographs.clipping import (
    FULL_SCALES,
    sampling_step,
    saturation_levels,
)
from colour_vora.photographs.encodings import SRGB
from colour_vora.photographs.photograph import (
    FULL,
    LINEAR,
    LINEAR_UP_TO,
    Encoding,
    Header,
    Photograph,
    PictureError,
    Reading,
)
from colour_vora.utilities.hints import Array


def guess_from_depth(bits: int) -> Encoding:
    """Return the usual encoding of a file that states none."""
    return LINEAR if bits > 8 else SRGB


def as_photograph(
    pixels: np.ndarray, counts: int, header: Header, reading: Reading
) -> Photograph:
    """Return the linear values of a file's ``pixels``, whose top is ``counts``."""
    encoding = reading.encoding
    pixels, ceiling = with_ceiling(pixels, str(header.path), from_file=True)
    scale = 1 / counts
    if not encoding.is_linear:
        clips = np.isfinite(ceiling)
        top = encoding.to_linear(np.where(clips, ceiling, 0) / counts)
        pixels, scale = _made_linear(pixels, counts, encoding)
        ceiling = np.where(clips, LINEAR_UP_TO * top / scale, np.inf)
    return Photograph(
        str(header.path),
        pixels,
        np.full_like(ceiling, scale),
        ceiling,
        counts,
        header.flip,
        header.exif,
        encoding=encoding,
    )


def _made_linear(
    pixels: np.ndarray, counts: int, encoding: Encoding
) -> tuple[np.ndarray, float]:
    """Return the linear values, and what takes those to 1 at full scale."""
    if pixels.dtype.kind == "f":
        return encoding.to_linear(pixels / counts).astype(np.float32), 1
    channels = pixels.shape[2]
    ramp = np.linspace(0, 1, counts + 1)[:, None] * np.ones(channels)
    tables = (FULL * encoding.to_linear(ramp).clip(0, 1)).round().astype(np.uint16)
    return tables[pixels, np.arange(channels)], 1 / FULL


def with_ceiling(
    pixels: np.ndarray, name: str, from_file: bool
) -> tuple[np.ndarray, Array]:
    """Return ``pixels`` in a type that OpenCV takes, and where each channel clips."""
    top = float(pixels.max())
    if not math.isfinite(top + float(pixels.min())):
        raise PictureError(name, "holds NaN or infinity")
    channels = pixels.shape[2]
    at_full_scale = top in FULL_SCALES
    ceiling = np.full(channels, np.inf)
    if at_full_scale and pixels.dtype.kind != "f":
        ceiling[:] = 0.999 * top
    elif at_full_scale or (from_file and pixels.itemsize > 1):
        step = sampling_step(pixels)
        samples = pixels[::step, ::step].reshape(-1, channels)
        ceiling = saturation_levels(samples, unbalanced=from_file and at_full_scale)
    dtype = pixels.dtype if pixels.dtype in (np.uint8, np.uint16) else np.float32
    return np.ascontiguousarray(pixels, dtype), ceiling
