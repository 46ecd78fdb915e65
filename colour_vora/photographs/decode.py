"""Raw files, TIFF, PNG and JPEG, as linear values on the sensor."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from pathlib import Path

import colour
import numpy as np
from colour.models import eotf_sRGB
from PIL import JpegImagePlugin, PngImagePlugin

from colour_vora.calibration.diagnosis import is_full_scale
from colour_vora.io.formats.icc import is_linear
from colour_vora.photographs.exif import Exif, read_exif
from colour_vora.photographs.libraries import opencv, overheard, rawpy, tifffile
from colour_vora.photographs.photograph import Photograph
from colour_vora.utilities.text import printable

#: Above the 407 million of the largest composites that cameras make.
MAXIMUM_PIXELS = 420_000_000
ENCODINGS = ("linear", "sRGB")

_TIFF, _PNG, _JPEG = (
    (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    b"\x89PNG",
    b"\xff\xd8\xff",
)
_RAW_MARKS = (
    b"FUJIFILM",
    b"IIRO",
    b"IIRS",
    b"MMOR",
    b"IIU\0",
    b"\0MRM",
    b"FOVb",
    b"II\x1a\0",
)
_SUFFIXES = (
    ".3fr .arw .cr2 .cr3 .crw .dcr .dng .erf .fff .iiq .kdc .mef .mos .mrw .nef .nrw "
    ".orf .pef .raf .rw2 .rwl .sr2 .srf .srw .x3f .tif .tiff .png .jpg .jpeg"
)
# LibRaw's flips, by EXIF's orientations.
_FLIPS = dict(enumerate((0, 1, 3, 2, 4, 6, 7, 5), 1))
# A sensor is not trusted above this share of its white level.
_LINEAR_UP_TO = 0.98
_FULL = 65535


@dataclass(frozen=True, eq=False)
class Header:
    """What is known of a file before it is decoded. A raw file has no ``encoding``."""

    path: Path
    height: int
    width: int
    flip: int
    encoding: str | None
    exif: Exif
    #: Returns the pixels of a file that is not raw.
    read: Callable[[], np.ndarray] | None = field(default=None, repr=False)


def is_photograph(path: Path) -> bool:
    """Return whether a file is a picture, by its content or else by its extension."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(16)
    marked = head.startswith((*_TIFF, _PNG, _JPEG, *_RAW_MARKS)) or b"ftypcrx" in head
    return marked or path.suffix.lower() in _SUFFIXES.split()


@contextmanager
def _decoding(path: Path) -> Iterator[None]:
    """Turn whatever a decoder raises into one line."""
    try:
        yield
    except (ImportError, MemoryError):
        raise
    except Exception as error:  # A damaged file can fail anywhere in a decoder.
        cause = error.args[0] if error.args else type(error).__name__
        cause = cause.decode(errors="replace") if isinstance(cause, bytes) else cause
        problem = "is cut short, damaged, or no photograph that we read"
        raise ValueError(printable(f"{path}: {problem} ({cause})")) from None


def read_header(path: Path) -> Header:
    """Return a file's header, if its picture is within the limit."""
    if path.exists() and not path.is_file():
        raise ValueError(printable(f"{path}: is no file"))
    with path.open("rb") as file:
        head = file.read(32)
    exif = read_exif(path)
    with overheard(), _decoding(path):
        if head.startswith((_PNG, _JPEG)):
            header = _png_or_jpeg(path, exif, head)
        elif head.startswith(_TIFF):
            header = _tiff(path, exif)
        else:
            header = _raw(path, exif)
    if header.height * header.width > MAXIMUM_PIXELS:
        raise ValueError(
            printable(
                f"{path}: has {header.width:,} × {header.height:,} pixels, and the "
                f"limit is {MAXIMUM_PIXELS // 10**6} million"
            )
        )
    return header


def _raw(path: Path, exif: Exif) -> Header:
    with rawpy().RawPy() as raw:
        raw.open_file(str(path))
        return Header(
            path, raw.sizes.height, raw.sizes.width, raw.sizes.flip, None, exif
        )


def _tiff(path: Path, exif: Exif) -> Header:
    with tifffile().TiffFile(path) as file:
        page = file.pages.first
        # Most raw files are TIFF inside, and a few are even named so.
        named_raw = path.suffix.lower() not in (".tif", ".tiff", "")
        is_raw = "DNGVersion" in page.tags or page.photometric not in (1, 2, 6)
        sizes = [(p.imagelength, p.imagewidth) for p in (page, *(page.pages or ()))]
        profile, bits = page.tags.valueof(34675), page.bitspersample
    largest = max(sizes, key=math.prod)
    if (named_raw or is_raw) and math.prod(largest) <= MAXIMUM_PIXELS:
        return _raw(path, exif)
    encoding = _encoding(is_linear(profile or b""), bits > 8)
    size = largest if named_raw or is_raw else sizes[0]
    return Header(
        path,
        *size,
        _FLIPS[exif.orientation],
        encoding,
        exif,
        partial(_tiff_pixels, path),
    )


def _png_or_jpeg(path: Path, exif: Exif, head: bytes) -> Header:
    is_png = head.startswith(_PNG)
    # These classes, unlike Image.open, leave the limit on pixels to us.
    kind = PngImagePlugin.PngImageFile if is_png else JpegImagePlugin.JpegImageFile
    with kind(path) as image:
        (width, height), info = image.size, image.info
    stated = is_linear(info.get("icc_profile") or b"")
    if stated is None and ("srgb" in info or "gamma" in info):
        stated = "srgb" not in info and abs(info["gamma"] - 1) < 0.01
    encoding = _encoding(stated, is_png and head[24] > 8)
    read = partial(_by_opencv if is_png else _jpeg_pixels, path)
    return Header(path, height, width, _FLIPS[exif.orientation], encoding, exif, read)


def _encoding(stated_linear: bool | None, deep: bool) -> str:
    """Return what a file states or, failing that, what its depth suggests."""
    linear = deep if stated_linear is None else stated_linear
    return "linear" if linear else "sRGB"


def _tiff_pixels(path: Path) -> np.ndarray:
    with tifffile().TiffFile(path) as file:
        page = file.pages.first
        try:
            pixels = page.asarray()
        except (ValueError, ImportError) as error:
            if "imagecodecs" not in str(error):
                raise
            return _by_opencv(path)  # It has LZW and the like built in.
        return np.moveaxis(pixels, 0, -1) if page.axes.startswith("S") else pixels


def _jpeg_pixels(path: Path) -> np.ndarray:
    with JpegImagePlugin.JpegImageFile(path) as image:
        return np.asarray(image if image.mode == "L" else image.convert("RGB"))


def _by_opencv(path: Path) -> np.ndarray:
    cv2 = opencv()
    pixels = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_UNCHANGED)
    if pixels is None:
        raise ValueError("its pixels cannot be read")
    return pixels if pixels.ndim == 2 else pixels[..., 2::-1]


def decode(
    headers: list[Header], encoding: str | None, small: bool
) -> Iterator[Photograph]:
    """Yield each file's picture. A ``small`` raw one is at half size, and quick."""
    # Much of a decoder's work has one thread, so two run at once. More would not fit
    # in memory.
    for first in range(0, len(headers), 2):
        pair = headers[first : first + 2]
        with (
            overheard() as heard,
            colour.domain_range_scale("reference"),
            ThreadPoolExecutor(2) as pool,
        ):
            photographs = list(pool.map(lambda h: _decode(h, encoding, small), pair))
            complaints = heard().splitlines()
        # LibRaw only prints some of its errors, and goes on.
        for header, line in product(pair, complaints):
            if line.startswith(f"{header.path}: "):
                raise ValueError(printable(f"{header.path}: is cut short or damaged"))
        yield from photographs


def _decode(header: Header, encoding: str | None, small: bool) -> Photograph:
    with _decoding(header.path):
        if header.read is None:
            return _develop(header, small)
        pixels = header.read()
    pixels = pixels.reshape(header.height, header.width, -1)
    pixels = pixels[..., : 3 if pixels.shape[2] > 2 else 1]  # Less any alpha.
    counts = np.iinfo(pixels.dtype).max if pixels.dtype.kind in "iu" else 1
    photograph = from_array(pixels, str(header.path))
    pixels, ceiling = photograph.pixels, photograph.ceiling
    scale = 1 / counts
    if encoding == "sRGB":
        pixels, scale = _made_linear(pixels, counts)
        ceiling = (
            _LINEAR_UP_TO / scale if ceiling >= _LINEAR_UP_TO * counts else math.inf
        )
    return Photograph(
        str(header.path), pixels, scale, ceiling, counts, header.flip, header.exif
    )


def _develop(header: Header, small: bool) -> Photograph:
    """Return a raw file's own values, from 0 at its black level to 1 at its white."""
    library = rawpy()
    with library.imread(str(header.path)) as raw:
        pixels = raw.postprocess(
            output_color=library.ColorSpace.raw,
            output_bps=16,
            gamma=(1, 1),
            user_wb=[1, 1, 1, 1],
            user_flip=0,
            # Each of these two would make the scale depend on the picture.
            no_auto_bright=True,
            adjust_maximum_thr=0,
            half_size=small,
        )
        black = max(raw.black_level_per_channel)
        counts = raw.white_level - black
        limits = [raw.white_level, *(raw.camera_white_level_per_channel or ())]
    limit = min(level for level in limits if level > black + counts / 2)
    ceiling = _LINEAR_UP_TO * _FULL * (limit - black) / counts
    pixels = pixels.reshape(*pixels.shape[:2], -1)
    return Photograph(
        str(header.path), pixels, 1 / _FULL, ceiling, counts, header.flip, header.exif
    )


def _made_linear(pixels: np.ndarray, counts: int) -> tuple[np.ndarray, float]:
    """Return sRGB values as linear ones, and what takes those to 1 at full scale."""
    if pixels.dtype.kind == "f":
        return eotf_sRGB(pixels / counts).astype(np.float32), 1
    table = eotf_sRGB(np.arange(counts + 1) / counts)
    return (table * _FULL).round().astype(np.uint16)[pixels], 1 / _FULL


def from_array(value: object, name: str) -> Photograph:
    """Return a linear array as it is, in a type that OpenCV works on."""
    pixels = np.asarray(value)
    if pixels.dtype.kind not in "fiu":
        raise TypeError(f"{name} must be a path, or an array of real numbers")
    if pixels.ndim not in (2, 3) or not pixels.size or pixels.shape[2:] > (4,):
        raise ValueError(
            f"{name} has the dimensions {pixels.shape}, but must be one shot: "
            "(height, width), or (height, width, channels) with up to 4"
        )
    pixels = pixels.reshape(*pixels.shape[:2], -1)
    top = float(pixels.max())
    if not math.isfinite(top + float(pixels.min())):
        raise ValueError(f"{name} holds NaN or infinity")
    clips = is_full_scale(top) and (
        pixels.dtype.kind != "f" or _has_plateau(pixels, top)
    )
    kind = pixels.dtype if pixels.dtype in (np.uint8, np.uint16) else np.float32
    pixels = np.ascontiguousarray(pixels, kind)
    return Photograph(name, pixels, 1, top * 0.999 if clips else math.inf)


def _has_plateau(pixels: np.ndarray, top: float) -> bool:
    """Return whether many pixels, of more than one colour, stop at ``top``."""
    at_top = pixels[
        np.unique(np.flatnonzero(pixels == top)[:100_000] // pixels[0].size)
    ]
    at_top = at_top[(at_top == top).any(axis=-1)]
    return len(at_top) > 20 and bool(np.ptp(at_top, axis=0).max() > 0.01 * top)
