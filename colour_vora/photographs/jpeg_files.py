"""A JPEG: the kinds that are read right, and whether its data are whole."""

import struct
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import JpegImagePlugin

from colour_vora.photographs.developed_files import exif_with, read_developed
from colour_vora.photographs.encodings import (
    SRGB,
    power,
    profile_encoding,
)
from colour_vora.photographs.libraries import library
from colour_vora.photographs.photograph import (
    Header,
    refusal,
)

_EXIF_COLOURSPACE = 40961
_EXIF_GAMMA = 42240


def jpeg_header(path: Path) -> Header:
    """Return the header of a JPEG."""
    marker, bits = _jpeg_frame(path)
    if marker % 4 == 3:
        raise refusal(path, "a lossless JPEG")
    if bits != 8:
        raise refusal(path, f"a JPEG of {bits} bits")
    with JpegImagePlugin.JpegImageFile(path) as image:
        info: dict[Any, Any] = image.info
    if image.mode == "CMYK":
        raise refusal(path, "a CMYK JPEG")
    if "jfif_unit" in info and not info["jfif_unit"]:
        info.pop("dpi", None)  # Pillow has made it up, or copied it from EXIF.
    exif = exif_with(path, info)
    stated = profile_encoding(info.get("icc_profile"))
    if stated is None and exif.numbers(_EXIF_COLOURSPACE)[0] == 1:
        stated = SRGB
    elif stated is None and (gamma := exif.numbers(_EXIF_GAMMA)[0]) > 0:
        stated = power(gamma)
    read = partial(read_developed, partial(_jpeg_pixels, is_grey=image.mode == "L"))
    return Header(
        path, image.height, image.width, 3, exif.flip, exif, read, stated, guess=SRGB
    )


def _jpeg_frame(path: Path) -> tuple[int, int]:
    """Return the marker that starts a JPEG's frame and tells its kind, and its bits."""
    with path.open("rb") as file:
        start = 2
        while True:
            file.seek(start)
            marker, size, bits = struct.unpack(">xBHB", file.read(5))
            if marker // 16 == 0xC and marker not in (0xC4, 0xC8, 0xCC):
                return marker, bits
            start += 1 if marker == 0xFF else 2 + size


def _jpeg_pixels(path: Path, is_grey: bool) -> tuple[np.ndarray, int]:
    # Pillow, OpenCV and imagecodecs all fill a hole in the data, and raise nothing.
    pixels = library("simplejpeg").decode_jpeg(
        path.read_bytes(), "GRAY" if is_grey else "RGB", strict=True
    )
    return pixels, 255
