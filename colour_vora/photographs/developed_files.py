"""A TIFF, PNG or JPEG: the kinds that are read right, and their tone curves."""

import math
import struct
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import JpegImagePlugin, PngImagePlugin

from colour_vora.io.formats.tiff import BYTE, RATIONAL, SHORT, TEXT, as_tag
from colour_vora.photographs.clipping import (
    FULL_SCALES,
    sampling_step,
    saturation_levels,
)
from colour_vora.photographs.exif import XMP, Exif, read_exif
from colour_vora.photographs.libraries import library
from colour_vora.photographs.photograph import (
    FULL,
    LINEAR,
    LINEAR_UP_TO,
    Encoding,
    Header,
    Photograph,
    PictureError,
    Reading,
    refusal,
)
from colour_vora.utilities.hints import Array


def _decode_sRGB(values: Array) -> Array:
    # colour's own sets a global scale as it works, which is not safe on two threads.
    curved = ((np.maximum(values, 0) + 0.055) / 1.055) ** 2.4
    return np.where(values <= 0.04045, values / 12.92, curved)


# The chromaticities of sRGB's primaries in a profile, which adapts them to D50.
_SRGB_PRIMARIES = np.array([[0.6484, 0.3309], [0.3212, 0.5979], [0.1559, 0.0660]])
SRGB = Encoding("sRGB", _decode_sRGB, _SRGB_PRIMARIES)
#: What the argument ``encoding`` may name.
ENCODINGS = {"linear": LINEAR, "sRGB": SRGB}

# Tone curves that agree to this share of white are the same.
_SAME_CURVE = 2e-4
# A profile has curves and a matrix if they predict its colours to this share of white.
_ADDITIVE = 0.003

_TRANSFER_FUNCTION = 301
_PROFILE = 34675
_EXIF_COLOURSPACE = 40961
_EXIF_GAMMA = 42240
_X_RESOLUTION = 282
_Y_RESOLUTION = 283
_RESOLUTION_UNIT = 296
_INCH = 2
# The TIFF tags that stand for a PNG's texts.
_PNG_TEXTS = {"Description": 270, "Author": 315, "Copyright": 33432}
# A PNG's cICP chunk has the transfer functions of ITU-T H.273.
_PNG_TRANSFERS = {8: LINEAR, 13: Encoding("sRGB", _decode_sRGB)}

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
    stated = _profile_encoding(exif.data(_PROFILE))
    if stated is None and _TRANSFER_FUNCTION in exif.tags:
        tables = exif.numbers(_TRANSFER_FUNCTION).reshape(-1, 2**page.bitspersample)
        stated = _named(partial(_look_up, tables / FULL))
    return Header(
        path,
        page.imagelength,
        page.imagewidth,
        page.samplesperpixel,
        exif.flip,
        exif,
        partial(_read, _tiff_pixels),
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


def png_header(path: Path, head: bytes) -> Header:
    """Return the header of a PNG, which starts with ``head``."""
    # This class, unlike Image.open, leaves the limit on the size to us.
    with PngImagePlugin.PngImageFile(path) as image:
        info: dict[Any, Any] = image.info
    exif = _exif_with(path, info)
    stated = _profile_encoding(info.get("icc_profile"))
    if cicp := head.partition(b"IDAT")[0].partition(b"\0\0\0\4cICP")[2]:
        stated = _PNG_TRANSFERS.get(cicp[1], _unusable("an HDR or video tone curve"))
    elif stated is None and "srgb" in info:
        stated = SRGB
    elif stated is None and info.get("gamma"):
        stated = _power(1 / info["gamma"])
    bits = head[24]
    return Header(
        path,
        image.height,
        image.width,
        len(image.getbands()),
        exif.flip,
        exif,
        partial(_read, _png_pixels),
        stated,
        guess=LINEAR if bits > 8 else SRGB,
    )


def _png_pixels(path: Path) -> tuple[np.ndarray, int]:
    pixels = library("imagecodecs").png_decode(path.read_bytes())
    return pixels, np.iinfo(pixels.dtype).max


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
    exif = _exif_with(path, info)
    stated = _profile_encoding(info.get("icc_profile"))
    if stated is None and exif.numbers(_EXIF_COLOURSPACE)[0] == 1:
        stated = SRGB
    elif stated is None and (gamma := exif.numbers(_EXIF_GAMMA)[0]) > 0:
        stated = _power(gamma)
    read = partial(_read, partial(_jpeg_pixels, is_grey=image.mode == "L"))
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


def _exif_with(path: Path, info: dict[Any, Any]) -> Exif:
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


def _profile_encoding(profile: bytes | None) -> Encoding | None:
    """Return the tone curves and the primaries of an ICC profile, by LittleCMS."""
    if not profile:
        return None
    imagecodecs = library("imagecodecs")
    is_grey = profile[16:20] == b"GRAY"

    def to_XYZ(values: Array) -> Array:
        row = values.reshape(1, -1, 3).astype(np.float32)
        return imagecodecs.cms_transform(
            row[..., 0].copy() if is_grey else row,
            profile,
            imagecodecs.cms_profile("xyz"),
            colorspace="gray" if is_grey else "rgb",
            outcolorspace="xyz",
            outdtype=np.float32,
            intent=imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC,
        ).reshape(values.shape)

    try:
        primaries = np.diag(to_XYZ(np.ones(3))) if is_grey else to_XYZ(np.eye(3))
        from_XYZ = np.linalg.inv(primaries)
    except (imagecodecs.CmsError, np.linalg.LinAlgError):
        return _unusable("an ICC profile that LittleCMS cannot read as RGB or grey")

    def to_linear(values: Array) -> Array:
        # Each channel goes in as a grey, and comes out through its own curve.
        linear = [
            to_XYZ(np.repeat(values[..., [c]], 3, axis=-1)) @ from_XYZ[:, c]
            for c in range(values.shape[-1])
        ]
        return np.stack(linear, axis=-1)

    if is_grey:
        return _named(to_linear)
    colours = np.indices((4, 4, 4)).reshape(3, -1).T / 3
    if np.abs(to_linear(colours) @ primaries - to_XYZ(colours)).max() > _ADDITIVE:
        return _unusable("an ICC profile that is a look-up table, with no tone curve")
    return _named(to_linear, primaries[:, :2] / primaries.sum(axis=1, keepdims=True))


def _power(gamma: float) -> Encoding:
    return _named(lambda values: values**gamma)


def _look_up(tables: Array, values: Array) -> Array:
    """Return ``values`` through one table, or through one for each channel."""
    codes = np.linspace(0, 1, tables.shape[1])
    linear = [
        np.interp(values[..., c], codes, tables[c % len(tables)])
        for c in range(values.shape[-1])
    ]
    return np.stack(linear, axis=-1)


def _named(
    to_linear: Callable[[Array], Array], primaries: Array | None = None
) -> Encoding:
    """Return a tone curve by its name and exact formula, if it is in ``ENCODINGS``."""
    ramp = np.linspace(0, 1, 64)[:, None] * np.ones(3)
    for known in ENCODINGS.values():
        if np.allclose(to_linear(ramp), known.to_linear(ramp), atol=_SAME_CURVE):
            return Encoding(known.name, known.to_linear, primaries, known.is_linear)
    return Encoding(None, to_linear, primaries)


def _unusable(what: str) -> Encoding:
    return Encoding(None, LINEAR.to_linear, fault=what)


def _read(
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
