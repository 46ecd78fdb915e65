"""The door for photographs: paths and arrays become shots that belong together."""

import errno
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from colour_vora.calibration.chart_report import Capture
from colour_vora.inputs.filters import MAXIMUM_SHOTS
from colour_vora.photographs.developed_files import with_ceiling
from colour_vora.photographs.encodings import ENCODINGS
from colour_vora.photographs.exif import PROFILE, TIFF_MARKS
from colour_vora.photographs.flat_field import FlatField, fit_flat_field
from colour_vora.photographs.jpeg_files import jpeg_header
from colour_vora.photographs.libraries import library, on_threads
from colour_vora.photographs.photograph import (
    LINEAR,
    Encoding,
    Header,
    Photograph,
    PictureError,
    Reading,
    refusal,
)
from colour_vora.photographs.png_files import png_header
from colour_vora.photographs.raw_files import dng_header, raw_header
from colour_vora.photographs.tiff_files import tiff_header, tiff_pages
from colour_vora.utilities.checks import as_count, choose
from colour_vora.utilities.hints import Array, FilePath, Progress
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

#: A file or a linear array, or a list of them with one for each shot.
Photographs: TypeAlias = FilePath | ArrayLike | Sequence[FilePath | ArrayLike]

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
# The bytes that tell a file's kind.
_HEAD = 16

# A flat field's shape may differ from its shot's by this share.
_SAME_SHAPE = 0.02


@dataclass(frozen=True, eq=False)
class Shots:
    """The ``photographs``, and a flat field for each or none."""

    photographs: list[Photograph]
    flats: list[FlatField] | None
    #: What the files said, less any arrays.
    headers: list[Header]

    @property
    def exposures(self) -> Array | None:
        """Each shot's, if all the files tell."""
        exposures = [p.exif.exposure for p in self.photographs]
        return np.array(exposures) if all(exposures) else None

    def capture(self, place: Array) -> Capture:
        """Return the record of these files, as shots of a chart at that ``place``."""
        header = self.headers[0]
        used = self.photographs[0].encoding
        own = header.stated or header.guess
        return Capture(
            model=header.exif.model,
            exposures=self.exposures,
            encoding=(used.name or "sRGB") if used else None,
            place=place,
            encoding_given=bool(used and own and used.name != own.name),
            # A file that is guessed to be sRGB is guessed to have its primaries too.
            primaries=own.primaries if own and own in (header.stated, used) else None,
            flats=np.array([f.shading for f in self.flats]) if self.flats else None,
        )


def as_items(value: object) -> list[object]:
    """Return one photograph, or several, as a list."""
    if isinstance(value, np.ndarray) and value.ndim == 4:
        return list(value)
    return list(value) if isinstance(value, list | tuple) else [value]


def counter(progress: Progress | None, total: int) -> Callable[[], None]:
    """Return a function to call as each of so many steps is done."""
    done = 0

    def tick() -> None:
        nonlocal done
        done += 1
        if progress:
            progress(done, total)

    return tick


def open_shots(
    items: list[object],
    flats: list[object],
    encoding: object,
    tick: Callable[[], None],
    chart: Capture | None = None,
    gains: Array | None = None,
    black: float = 0,
) -> Shots:
    """
    Check every header first, and then decode.

    A matrix gives the record of its ``chart``, and its ``gains`` for each shot. The
    level ``black`` is taken off every picture.
    """
    as_count(len(items), "the number of photographs", 1, MAXIMUM_SHOTS)
    if len(flats) not in (0, 1, len(items)):
        raise ValueError(
            f"flats has {len(flats)} pictures, for {len(items)} shots; give one for "
            "each shot, or one for all"
        )
    shots = [_opened(item, f"photographs[{i}]") for i, item in enumerate(items)]
    cards = [_opened(item, f"flats[{i}]") for i, item in enumerate(flats)]
    encodings = _choose_encodings(_headers(shots + cards), encoding, chart)
    for header in _headers(shots):
        for note in header.notes:
            warn(f"{header.path}: {note}")

    def decoded(
        pictures: list[Header | Photograph], gains: Array, small: bool
    ) -> Iterator[Photograph]:
        def decode(j: int) -> Photograph:
            item = pictures[j]
            if isinstance(item, Photograph):
                return item
            with _decoding(item.path):
                return item.read(item, Reading(encodings[item], gains[j], small))

        for photograph in _two_at_a_time(decode, len(pictures)):
            if photograph.doubt:
                warn(f"{photograph.name}: {photograph.doubt}")
            yield photograph.less_black(black) if black else photograph
            tick()

    # The flat fields come first, and shrink to almost nothing.
    unknown = np.empty((len(shots), 0))
    fields = list(map(fit_flat_field, decoded(cards, unknown, small=True)))
    photographs = list(decoded(shots, unknown if gains is None else gains, small=False))
    _require_alike(photographs, fields)
    if len(fields) == 1:
        fields *= len(items)
    return Shots(photographs, fields or None, _headers(shots))


def _opened(item: object, name: str) -> Header | Photograph:
    if isinstance(item, str | PathLike):
        return read_header(Path(item))
    return _from_array(item, name)


def _headers(items: Iterable[Header | Photograph]) -> list[Header]:
    return [item for item in items if isinstance(item, Header)]


def _choose_encodings(
    files: list[Header], given: object, chart: Capture | None
) -> dict[Header, Encoding]:
    """
    Return the encoding to read each file in, and warn of any that is a guess.

    The user's word comes first, and then the file's own. A file that says nothing is
    taken as the chart's were, or else by its depth.
    """
    if given is not None:
        encoding = ENCODINGS[choose(given, ENCODINGS, "encoding")]
        if not (encoding.is_linear or any(file.stated or file.guess for file in files)):
            warn("encoding= is not used: raw files and arrays are taken as linear")
        return dict.fromkeys(files, encoding)
    charts = ENCODINGS.get(chart.encoding) if chart and chart.encoding else None
    chosen = dict.fromkeys(files, LINEAR)
    fallback = charts
    doubtful = []
    for file in files:
        own = file.stated or file.guess
        if own is None:  # A raw file.
            continue
        has_profile = PROFILE in file.exif.tags
        if has_profile and not file.stated:
            warn(
                f"{file.path}: its ICC profile is ignored, since it is damaged or is a "
                "look-up table; if it is sound, convert the file to a working space"
            )
        if file.stated and not (chart and charts and _overrules(chart, file.stated)):
            chosen[file] = file.stated
            # The chart's files may have had the same tags: 0.4.0 ignored a TIFF's EXIF.
            if charts is LINEAR and not (has_profile or file.stated.is_linear):
                warn(
                    f"{file.path} was read by the tone curve in its tags, but the "
                    'chart was linear; if the tags are wrong, give encoding="linear"'
                )
            continue
        fallback = chosen[file] = fallback or own
        is_as_the_chart = chart and (chart.encoding_given or own is charts)
        if not is_as_the_chart:
            doubtful.append(file.path)
    if doubtful and fallback:
        other = "sRGB" if fallback.is_linear else "linear"
        verb = "was" if len(doubtful) == 1 else "were"
        again = ", or calibrate again" if chart else ""
        warn(
            f"{listing(doubtful)} {verb} taken as {fallback.name}; if that is wrong, "
            f'give encoding="{other}"{again}'
        )
    return chosen


def _overrules(chart: Capture, stated: Encoding) -> bool:
    """Return whether the chart's files ``stated`` the same, and were read otherwise."""
    if chart.encoding_given is None:
        # 0.3.0 kept no record of that, and read every file as the chart's.
        return stated.name != chart.encoding
    has_like_profile = (stated.primaries is None) == (chart.primaries is None)
    return chart.encoding_given and has_like_profile


def _require_alike(photographs: list[Photograph], fields: list[FlatField]) -> None:
    """Check that the shots and their flat fields belong together."""
    first = photographs[0]
    height, width, channels = first.pixels.shape
    for other in photographs:
        rows, columns, own_channels = other.pixels.shape
        if (rows, columns) != (height, width):
            raise ValueError(
                f"the shots differ in size: {first.name} is {width} × {height}, and "
                f"{other.name} is {columns} × {rows}"
            )
        if own_channels != channels:
            raise ValueError(f"{other.name} has other channels than {first.name}")
    for field in fields:
        if abs(field.aspect * height / width - 1) > _SAME_SHAPE:
            raise ValueError(
                f"the flat field {field.name} has another shape than {first.name}"
            )
        if field.channels not in (1, channels):
            raise ValueError(
                f"the flat field {field.name} has other channels than {first.name}"
            )
    models = {p.exif.model for p in photographs if p.exif.model}
    if len(models) > 1:
        warn(f"the shots are from different cameras, {listing(sorted(models))}")


def is_photograph(path: Path) -> bool:
    """Return whether a file is a picture, by its content or else by its extension."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(_HEAD)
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
    except NotImplementedError as error:  # tifffile's, for a sound file.
        raise refusal(path, f"packed in a way that has no decoder ({error})") from None
    except Exception as error:  # A damaged file can fail anywhere in a decoder.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise  # The system's fault. An invalid argument is a damaged offset.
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
            header = png_header(path)
        elif head.startswith(_JPEG):
            header = jpeg_header(path)
        elif head.startswith(TIFF_MARKS) and not is_raw_tiff:
            header = _tiff_or_dng_header(path)
        elif suffix in _UNREAD_SUFFIXES.split():
            raise refusal(path, f"in the format {suffix[1:].upper()}")
        else:
            header = raw_header(path)
    _require_within_limit(path, header.height, header.width)
    return header


def _tiff_or_dng_header(path: Path) -> Header:
    with library("tifffile").TiffFile(path) as file:
        pages = tiff_pages(file)
        is_raw = any(page.photometric in _RAW_PAGES for page in pages)
        if is_raw and not file.is_dng:
            return raw_header(path)
        if not pages or (pages[0].is_reduced and _has_lost_pages(file)):
            raise PictureError(path, "is incomplete: it holds only a thumbnail")
        page = pages[0]
        _require_within_limit(
            path, page.imagelength, page.imagewidth, page.samplesperpixel
        )
        _require_complete(path, page)
        return (
            dng_header(path, page)
            if page.photometric in _RAW_PAGES
            else tiff_header(path, pages)
        )


def _has_lost_pages(file: Any) -> bool:
    """Return whether a TIFF points to a page that is not there."""
    file.filehandle.seek(file.pages.next_page_offset)
    points_on = any(file.filehandle.read(file.tiff.offsetsize))
    first = file.pages.first
    return points_on or bool(first.subifds and not first.pages)


def _require_within_limit(
    path: Path, height: int, width: int, samples: int = 3
) -> None:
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


def _two_at_a_time(
    decode: Callable[[int], Photograph], count: int
) -> Iterator[Photograph]:
    """Yield ``decode(0)`` and so on."""
    # Much of a decoder's work has one thread, so two run at once. More would not fit
    # in memory.
    for first in range(0, count, 2):
        yield from list(on_threads(decode, range(count)[first : first + 2], threads=2))


def _from_array(value: object, name: str) -> Photograph:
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
