"""What a TIFF, a PNG and a JPEG share: the way from their numbers to linear values."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from colour_vora.io.formats.tiff import BYTE, RATIONAL, SHORT, TEXT, as_tag
from colour_vora.photographs.clipping import (
    FULL_SCALES,
    sampling_step,
    saturation_levels,
)
from colour_vora.photographs.exif import XMP, Exif, read_exif
from colour_vora.photographs.photograph import (
    FULL,
    LINEAR_UP_TO,
    Encoding,
    Header,
    Photograph,
    PictureError,
    Reading,
)
from colour_vora.utilities.hints import Array

_X_RESOLUTION = 282
_Y_RESOLUTION = 283
_RESOLUTION_UNIT = 296
_INCH = 2
# The TIFF tags that stand for a PNG's texts.
_PNG_TEXTS = {"Description": 270, "Author": 315, "Copyright": 33432}


def exif_with(path: Path, info: dict[Any, Any]) -> Exif:
    """Return a PNG's or a JPEG's tags, and as TIFF's what else Pillow found."""
    exif = read_exif(path)
    if "dpi" in info and _X_RESOLUTION not in exif.tags:
        for code, dpi in zip((_X_RESOLUTION, _Y_RESOLUTION), info["dpi"], strict=True):
            exif.tags[code] = as_tag(RATIONAL, [[round(10 * dpi), 10]])
        exif.tags[_RESOLUTION_UNIT] = as_tag(SHORT, _INCH)
    for name, code in _PNG_TEXTS.items():
        if name in info:
            exif.tags.setdefault(code, as_tag(TEXT, f"{info[name]}\0".encode()))
    if "xmp" in info:
        exif.tags[XMP] = as_tag(BYTE, info["xmp"])
    return exif


def read_developed(
    decoder: Callable[[Path], tuple[np.ndarray, int]], header: Header, reading: Reading
) -> Photograph:
    """Return a file's linear values. The ``decoder`` gives its own, and their top."""
    encoding = reading.encoding
    if encoding.fault:
        raise PictureError(
            header.path,
            f"has {encoding.fault}; convert it to an RGB working space, or give "
            "encoding= if its values are linear or sRGB",
        )
    pixels, counts = decoder(header.path)
    pixels = pixels.reshape(header.height, header.width, -1)
    channels = 3 if pixels.shape[2] >= 3 else 1  # Any other is alpha.
    pixels, ceiling = with_ceiling(pixels[..., :channels], str(header.path), True)
    scale = 1 / counts
    if not encoding.is_linear:
        clips = np.isfinite(ceiling)
        top = encoding.to_linear(np.where(clips, ceiling, 0) / counts)
        pixels, scale = _made_linear(pixels, counts, encoding)
        ceiling = np.where(clips, LINEAR_UP_TO * top / scale, np.inf)
    return Photograph(
        str(header.path),
        pixels,
        np.full(channels, scale),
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
