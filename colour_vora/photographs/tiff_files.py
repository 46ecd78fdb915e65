"""A TIFF: what its samples may mean. How they are packed is tifffile's business."""

from pathlib import Path
from typing import Any

import numpy as np

from colour_vora.photographs.developed_files import as_photograph, guess_from_depth
from colour_vora.photographs.encodings import stated_encoding
from colour_vora.photographs.exif import read_exif
from colour_vora.photographs.libraries import library
from colour_vora.photographs.photograph import Header, Photograph, Reading, refusal

# tifffile's names for the colour models that are refused, where people have others.
_COLOUR_MODELS = {"SEPARATED": "CMYK", "YCBCR": "YCbCr", "PALETTE": "palette"}
# The decoder of these compressions turns their own YCbCr into RGB.
_JPEG = (6, 7, 33007, 34892)
# The photometric interpretations below this one are grey, perhaps with further bands.
_RGB = 2
_ASSOCIATED_ALPHA = 1


def tiff_pages(file: Any) -> list[Any]:
    """Return the pages of a TIFF and their own, the largest first."""
    pages = [page.aspage() for page in file.pages]
    pages += [child for page in pages for child in page.pages or ()]
    # A DNG's other pages are previews, masks and enhanced copies.
    pages = [p for p in pages if not (p.subfiletype if file.is_dng else p.is_mask)]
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
    if page.photometric < _RGB and (count := _count_bands(page)) > 3:
        notes.append(f"it holds {count} bands, and only the first three are read")
    return Header(
        path,
        page.imagelength,
        page.imagewidth,
        exif.flip,
        exif,
        _read,
        stated_encoding(exif),
        guess_from_depth(page.bitspersample),
        notes,
    )


def _unread_kind(page: Any) -> str | None:
    """Return what a TIFF is, unless it is of a kind that is known to be read right."""
    model = getattr(page.photometric, "name", page.photometric)
    if "PhotometricInterpretation" not in page.tags:  # It has no default.
        return "a TIFF that names no colour model"
    is_jpeg = model == "YCBCR" and page.compression in _JPEG and page.planarconfig == 1
    if model not in ("RGB", "MINISBLACK", "MINISWHITE") and not is_jpeg:
        return f"a {_COLOUR_MODELS.get(model, model)} TIFF"
    if page.compression not in library("tifffile").TIFF.DECOMPRESSORS:
        name = getattr(page.compression, "name", page.compression)
        return f"a TIFF with the compression {name}"
    bits = page.bitspersample
    if not isinstance(bits, int) or bits == 1 or page.dtype is None:
        return f"a TIFF of {bits}-bit samples"
    if page.dtype.kind not in "fiu":
        return "a TIFF of complex numbers"
    if model == "MINISWHITE" and page.dtype.kind != "u":
        return "a WhiteIsZero TIFF of floats or signed integers"
    if page.imagedepth > 1:
        return "a TIFF of a volume"
    return None


def _count_bands(page: Any) -> int:
    """Return the samples of a pixel that are not alpha. An unspecified one is 0."""
    return page.samplesperpixel - np.count_nonzero(page.extrasamples)


def _read(header: Header, reading: Reading) -> Photograph:
    library("imagecodecs")  # tifffile would call a file unreadable for the lack of it.
    with library("tifffile").TiffFile(header.path) as file:
        page = tiff_pages(file)[0]
        samples = np.atleast_3d(page.asarray())
    if page.axes.startswith("S"):
        samples = np.moveaxis(samples, 0, -1)
    if page.bitspersample == 24 and _is_scrambled(samples):
        raise refusal(header.path, "a TIFF whose 24-bit samples have an unknown layout")
    counts = 1
    if samples.dtype.kind == "u":
        counts = 2**page.bitspersample - 1
    elif samples.dtype.kind == "i":
        counts = np.iinfo(samples.dtype).max
    pixels = samples[..., : 3 if _count_bands(page) > 2 else 1]
    if page.extrasamples[:1] == (_ASSOCIATED_ALPHA,):
        # The colours were multiplied by it. Where it is 0, they stay black.
        alpha = samples[..., -len(page.extrasamples)] / np.float32(counts)
        partly = (alpha > 0) & (alpha < 1)
        colours = pixels[partly] / alpha[partly, None]
        pixels[partly] = colours if counts == 1 else colours.round().clip(0, counts)
    if page.photometric.name == "MINISWHITE":
        pixels = counts - pixels
    return as_photograph(pixels, counts, header, reading)


def _is_scrambled(samples: np.ndarray) -> bool:
    """Return whether 24-bit samples, on which writers disagree, came out wrong."""
    if samples.dtype.kind == "f":
        # ImageMagick calls its integers floats. As such they span dozens of decades.
        sizes = np.abs(samples[samples != 0])
        return bool(sizes.size and not np.median(sizes) > 1e-9 * sizes.max())
    # A picture is rougher with its bytes in the wrong order than in the right one.
    own, turned = (
        np.abs(np.diff(each.astype(np.float32), axis=1)).sum()
        for each in (samples, samples.byteswap() >> 8)
    )
    return bool(own > turned)
