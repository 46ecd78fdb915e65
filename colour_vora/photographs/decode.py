"""Tell what kind of picture a file is, and have its reader decode it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from colour_vora.photographs.developed_files import (
    jpeg_header,
    png_header,
    tiff_header,
    tiff_pages,
    with_ceiling,
)
from colour_vora.photographs.exif import TIFF_MARKS
from colour_vora.photographs.libraries import library, on_threads
from colour_vora.photographs.photograph import (
    Header,
    Photograph,
    PictureError,
    Reading,
    refusal,
)
from colour_vora.photographs.raw_files import dng_header, raw_header

#: Three channels of 420 million pixels. The largest composites of cameras have 407.
MAXIMUM_SAMPLES = 1_260_000_000

_PNG = b"\x89PNG"
_JPEG = b"\xff\xd8\xff"
# How the raw files that are no TIFF start.
_RAW_MARKS = tuple(b"FUJIFILM IIRO IIRS MMOR IIU\0 \0MRM FOVb II\x1a\0".split(b" "))
# What Phase One and Canon put after the header of a TIFF that is a raw file.
_RAW_TIFF_MARKS = (b"IIII", b"MMMM", b"CR\2\0")
_RAW_SUFFIXES = (
    ".3fr .arq .arw .cr2 .cr3 .crw .dcr .erf .fff .iiq .kdc .mef .mos .mrw .nef .nrw "
    ".orf .pef .raf .rw2 .rwl .sr2 .srf .srw .x3f"
)
_OTHER_SUFFIXES = ".dng .tif .tiff .png .jpg .jpeg"
_UNREAD_SUFFIXES = (
    ".avif .bmp .exr .gif .hdr .heic .heif .jp2 .jxl .pgm .ppm .psb .psd .webp"
)
# TIFF's photometric interpretations for a mosaic, and for linear raw values.
_RAW_PAGES = (32803, 34892)
# The bytes that tell a file's kind, and hold a PNG's chunks about colour.
_HEAD = 2**16


def is_photograph(path: Path) -> bool:
    """Return whether a file is a picture, by its content or else by its extension."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(16)
    if head.startswith((*TIFF_MARKS, _PNG, _JPEG, *_RAW_MARKS)) or b"ftypcrx" in head:
        return True
    return (
        path.suffix.lower()
        in f"{_RAW_SUFFIXES} {_OTHER_SUFFIXES} {_UNREAD_SUFFIXES}".split()
    )


@contextmanager
def _decoding(path: Path) -> Iterator[None]:
    """Turn whatever a decoder raises into one line."""
    try:
        yield
    except (ImportError, MemoryError, PictureError):
        raise
    except Exception as error:  # A damaged file can fail anywhere in a decoder.
        cause = error.args[0] if error.args else type(error).__name__
        if isinstance(cause, bytes):
            cause = cause.decode(errors="replace")
        raise PictureError(path, f"is cut short or damaged ({cause})") from None


def read_header(path: Path) -> Header:
    """Return a file's header, if its kind is read and its size is within the limit."""
    if path.exists() and not path.is_file():
        raise PictureError(path, "is not a file")
    with path.open("rb") as file:
        head = file.read(_HEAD)
    suffix = path.suffix.lower()
    is_raw_tiff = suffix in _RAW_SUFFIXES.split() or head[8:12] in _RAW_TIFF_MARKS
    with _decoding(path):
        if head.startswith(_PNG):
            header = png_header(path, head)
        elif head.startswith(_JPEG):
            header = jpeg_header(path)
        elif head.startswith(TIFF_MARKS) and not is_raw_tiff:
            header = _tiff_or_dng_header(path)
        elif suffix in _UNREAD_SUFFIXES.split():
            raise refusal(path, f"in the format {suffix[1:].upper()}")
        else:
            header = raw_header(path)
    _require_within_limit(path, header.height, header.width, header.samples)
    return header


def _tiff_or_dng_header(path: Path) -> Header:
    with library("tifffile").TiffFile(path) as file:
        pages = tiff_pages(file)
        raw_pages = [page for page in pages if page.photometric in _RAW_PAGES]
        if raw_pages and not file.is_dng:
            return raw_header(path)
        page = (raw_pages or pages)[0]
        _require_within_limit(
            path, page.imagelength, page.imagewidth, page.samplesperpixel
        )
        _require_complete(path, page)
        return dng_header(path, page) if raw_pages else tiff_header(path, pages)


def _require_within_limit(path: Path, height: int, width: int, samples: int) -> None:
    samples = max(samples, 3)  # Even a grey picture is corrected into three channels.
    if height * width * samples > MAXIMUM_SAMPLES:
        raise PictureError(
            path,
            f"has {width:,} × {height:,} pixels, and {samples:,} samples to each; the "
            f"limit is {MAXIMUM_SAMPLES // 10**6:,} million samples",
        )


def _require_complete(path: Path, page: Any) -> None:
    """Refuse a TIFF that lacks strips or tiles, which decoders fill with black."""
    size = path.stat().st_size
    parts = zip(page.dataoffsets, page.databytecounts, strict=False)
    present = sum(0 < start < start + length <= size for start, length in parts)
    wanted = math.prod(page.chunked)
    if present < wanted:
        raise PictureError(
            path,
            f"is cut short or incomplete: it lacks {wanted - present:,} of its "
            f"{wanted:,} {'tiles' if page.is_tiled else 'strips'}; copy it again",
        )


def decode(files: list[tuple[Header, Reading]]) -> Iterator[Photograph]:
    """Yield each file's picture."""
    # Much of a decoder's work has one thread, so two run at once. More would not fit
    # in memory.
    for first in range(0, len(files), 2):
        yield from list(on_threads(_decode, files[first : first + 2], threads=2))


def _decode(file: tuple[Header, Reading]) -> Photograph:
    header, reading = file
    with _decoding(header.path):
        return header.read(header, reading)


def from_array(value: object, name: str) -> Photograph:
    """Return a linear array as it is."""
    pixels = np.asarray(value)
    if pixels.dtype.kind not in "fiu":
        raise TypeError(f"{name} must be a path, or an array of real numbers")
    if pixels.ndim not in (2, 3) or not pixels.size or pixels.shape[2:] > (4,):
        raise ValueError(
            f"{name} has the dimensions {pixels.shape}, but must be one shot: "
            "(height, width), or (height, width, channels) with up to 4"
        )
    pixels, ceiling = with_ceiling(np.atleast_3d(pixels), name, from_file=False)
    return Photograph(name, pixels, 1, ceiling)
