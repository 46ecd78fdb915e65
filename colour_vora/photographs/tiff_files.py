"""A TIFF: the kinds that are read right."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from colour_vora.photographs.developed_files import read_developed
from colour_vora.photographs.encodings import (
    SRGB,
    look_up,
    named,
    profile_encoding,
)
from colour_vora.photographs.exif import read_exif
from colour_vora.photographs.libraries import library
from colour_vora.photographs.photograph import (
    FULL,
    LINEAR,
    Header,
    refusal,
)

_TRANSFER_FUNCTION = 301
_PROFILE = 34675
_COMPRESSIONS = "NONE LZW ADOBE_DEFLATE DEFLATE PACKBITS ZSTD LZMA JPEG"
# tifffile's names for the colour models that are refused, where people have others.
_COLOUR_MODELS = {"SEPARATED": "CMYK", "YCBCR": "YCbCr", "PALETTE": "palette"}
_ASSOCIATED_ALPHA = 1
_UNASSOCIATED_ALPHA = 2


def tiff_pages(file: Any) -> list[Any]:
    """Return the pages of a TIFF and their own, the largest first."""
    pages = [page.aspage() for page in file.pages]
    pages += [child for page in pages for child in page.pages or ()]
    pages = [page for page in pages if not page.is_mask]
    return sorted(pages, key=lambda page: -page.imagelength * page.imagewidth)


def tiff_header(path: Path, pages: list[Any]) -> Header:
    """Return the header of the first of tifffile's ``pages``."""
    page = pages[0]
    if kind := _unread_kind(page):
        raise refusal(path, kind)
    exif = read_exif(path, page.offset)
    notes = []
    if (count := sum(other.shape == page.shape for other in pages)) > 1:
        notes.append(f"it holds {count} pictures, and only the first is read")
    stated = profile_encoding(exif.data(_PROFILE))
    if stated is None and _TRANSFER_FUNCTION in exif.tags:
        tables = exif.numbers(_TRANSFER_FUNCTION).reshape(-1, 2**page.bitspersample)
        stated = named(partial(look_up, tables / FULL))
    return Header(
        path,
        page.imagelength,
        page.imagewidth,
        page.samplesperpixel,
        exif.flip,
        exif,
        partial(read_developed, _tiff_pixels),
        stated,
        guess=LINEAR if page.bitspersample > 8 else SRGB,
        notes=notes,
    )


def _unread_kind(page: Any) -> str | None:
    """Return what a TIFF is, unless it is of a kind that is known to be read right."""
    model = getattr(page.photometric, "name", page.photometric)
    compression = getattr(page.compression, "name", page.compression)
    # JPEG's decoder turns its own YCbCr into RGB.
    is_jpeg = compression == "JPEG" and page.planarconfig == 1
    if model in ("MINISBLACK", "MINISWHITE"):
        has_alpha = page.extrasamples in ((_ASSOCIATED_ALPHA,), (_UNASSOCIATED_ALPHA,))
        if page.samplesperpixel not in ((2,) if has_alpha else (1, 3)):
            return f"a TIFF of {page.samplesperpixel} bands"
    elif model != "RGB" and not (model == "YCBCR" and is_jpeg):
        return f"a {_COLOUR_MODELS.get(model, model)} TIFF"
    if compression not in _COMPRESSIONS.split():
        return f"a TIFF with the compression {compression}"
    bits = page.bitspersample
    if not isinstance(bits, int) or bits < 8 or page.dtype is None:
        return f"a TIFF of {bits}-bit samples"
    if page.dtype.kind not in "fiu":
        return "a TIFF of complex numbers"
    if model == "MINISWHITE" and page.dtype.kind != "u":
        return "a WhiteIsZero TIFF of floats or signed integers"
    if page.imagedepth > 1:
        return "a TIFF of a volume"
    return None


def _tiff_pixels(path: Path) -> tuple[np.ndarray, int]:
    library("imagecodecs")  # tifffile would call a file unreadable for the lack of it.
    with library("tifffile").TiffFile(path) as file:
        page = tiff_pages(file)[0]
        pixels = np.atleast_3d(page.asarray())
    if page.axes.startswith("S"):
        pixels = np.moveaxis(pixels, 0, -1)
    counts = 1
    if pixels.dtype.kind == "u":
        counts = 2**page.bitspersample - 1
    elif pixels.dtype.kind == "i":
        counts = np.iinfo(pixels.dtype).max
    if page.extrasamples[:1] == (_ASSOCIATED_ALPHA,):
        alpha = pixels[..., -len(page.extrasamples)]
        if alpha.min() < counts:
            raise refusal(path, "a TIFF whose colours are multiplied by its alpha")
    if page.photometric.name == "MINISWHITE":
        pixels = counts - pixels
    return pixels, counts
