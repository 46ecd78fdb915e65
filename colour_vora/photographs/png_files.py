"""A PNG: what its chunks say, and its pixels."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import PngImagePlugin

from colour_vora.photographs.developed_files import exif_with, read_developed
from colour_vora.photographs.encodings import (
    SRGB,
    decode_sRGB,
    power,
    profile_encoding,
    unusable,
)
from colour_vora.photographs.libraries import library
from colour_vora.photographs.photograph import (
    LINEAR,
    Encoding,
    Header,
)

# A PNG's cICP chunk has the transfer functions of ITU-T H.273.
_PNG_TRANSFERS = {8: LINEAR, 13: Encoding("sRGB", decode_sRGB)}


def png_header(path: Path, head: bytes) -> Header:
    """Return the header of a PNG, which starts with ``head``."""
    # This class, unlike Image.open, leaves the limit on the size to us.
    with PngImagePlugin.PngImageFile(path) as image:
        info: dict[Any, Any] = image.info
    exif = exif_with(path, info)
    stated = profile_encoding(info.get("icc_profile"))
    if cicp := head.partition(b"IDAT")[0].partition(b"\0\0\0\4cICP")[2]:
        stated = _PNG_TRANSFERS.get(cicp[1], unusable("an HDR or video tone curve"))
    elif stated is None and "srgb" in info:
        stated = SRGB
    elif stated is None and info.get("gamma"):
        stated = power(1 / info["gamma"])
    bits = head[24]
    return Header(
        path,
        image.height,
        image.width,
        len(image.getbands()),
        exif.flip,
        exif,
        partial(read_developed, _png_pixels),
        stated,
        guess=LINEAR if bits > 8 else SRGB,
    )


def _png_pixels(path: Path) -> tuple[np.ndarray, int]:
    pixels = library("imagecodecs").png_decode(path.read_bytes())
    return pixels, np.iinfo(pixels.dtype).max
