"""The TIFF, EXIF and XMP tags of a photograph's file."""

import math
import re
import struct
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

import numpy as np

from colour_vora.io.formats.tiff import (
    BYTE,
    RATIONAL,
    SHORT,
    TEXT,
    TYPES,
    Directory,
    Tag,
    as_tag,
)
from colour_vora.utilities.hints import Array

#: The first bytes of a TIFF and of a BigTIFF, in each byte order.
TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

#: The tags that hold XMP, an IPTC record and an ICC profile.
XMP = 700
IPTC = 33723
PROFILE = 34675
#: Those that point to the directories of EXIF and of GPS.
EXIF = 34665
GPS = 34853
_INTEROPERABILITY = 40965
_X_RESOLUTION = 282
_Y_RESOLUTION = 283
_RESOLUTION_UNIT = 296
_INCH = 2
_MAKE = 271
_MODEL = 272
_ORIENTATION = 274
_UNIQUE_MODEL = 50708
_TIME = 33434
_F_NUMBER = 33437
_ISO = 34855

# EXIF 3.0's type for UTF-8. It is taken as a text, which every reader knows.
_UTF8 = 129
# Where a file that is no TIFF keeps its tags: a JPEG's, and Canon's CR3.
_MARKS = (b"Exif\0\0", b"CMT1", b"CMT2")
# The bytes that are searched for those marks.
_HEAD = 2**20
# The most bytes that are read from one directory.
_MOST_BYTES = 2**26
# LibRaw's flips, by EXIF's orientations.
_FLIPS = dict(enumerate((0, 1, 3, 2, 4, 6, 7, 5), 1))
# What follows a maker's name in the tag Make, as in "OLYMPUS IMAGING CORP.".
_COMPANY = re.compile(
    r"[ ,]+(corp|corporation|co|company|imaging|optical|camera|inc|ltd|ag|a/s)\b.*",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Exif:
    """A file's own ``tags``, and those of the directories that they point to."""

    tags: Directory = field(default_factory=dict)
    exif: Directory = field(default_factory=dict)
    gps: Directory = field(default_factory=dict)
    interoperability: Directory = field(default_factory=dict)

    def _tag(self, code: int) -> Tag:
        return self.tags.get(code) or self.exif.get(code) or as_tag(BYTE, [])

    def data(self, code: int) -> bytes:
        """Return the bytes of a tag; none if it is missing."""
        return self._tag(code).values.tobytes()

    def numbers(self, code: int, default: float = math.nan) -> Array:
        """Return the numbers of a tag, or ``default`` if it has none that are sound."""
        values = self._tag(code).values.astype(float)
        if values.ndim == 2:
            with np.errstate(all="ignore"):
                values = values[:, 0] / values[:, 1]
        if values.size and np.isfinite(values).all():
            return values
        return np.array([default], float)

    def add_resolution(self, per_inch: Iterable[float]) -> None:
        """Add the pixels an inch across and down, unless there is a resolution."""
        if _X_RESOLUTION not in self.tags:
            for code, dpi in zip((_X_RESOLUTION, _Y_RESOLUTION), per_inch, strict=True):
                self.tags[code] = as_tag(RATIONAL, [[round(10 * dpi), 10]])
            self.tags[_RESOLUTION_UNIT] = as_tag(SHORT, _INCH)

    def _text(self, code: int) -> str:
        return self.data(code).partition(b"\0")[0].decode(errors="replace").strip()

    @property
    def flip(self) -> int:
        """LibRaw's code for the orientation."""
        return _FLIPS.get(int(self.numbers(_ORIENTATION, 1)[0]), 0)

    @property
    def exposure(self) -> float | None:
        """Time × ISO / f², if the time is known."""
        iso = self.numbers(_ISO, 0)[0] or 100
        f_number = self.numbers(_F_NUMBER, 0)[0] or 1
        exposure = float(self.numbers(_TIME)[0] * iso / f_number**2)
        return exposure if exposure > 0 else None

    @property
    def model(self) -> str | None:
        """The maker and then the model, as a DNG's UniqueCameraModel has them."""
        unique = self._text(_UNIQUE_MODEL)
        model = self._text(_MODEL)
        if unique or not model:
            return unique or None
        maker = _COMPANY.sub("", self._text(_MAKE))
        # Some models start with a brand, which need not be the maker's own name.
        for brand in (maker, "Pentax", "Kodak"):
            if model.casefold().startswith(f"{brand.casefold()} "):
                maker = brand
                model = model[len(brand) :].strip()
        # "NIKON" is Nikon, but "DJI" is an abbreviation.
        if maker.isupper() and len(maker) > 3:
            maker = maker.title()
        return f"{maker} {model}".strip()


def read_exif(path: Path, picture: int | None = None) -> Exif:
    """
    Return a file's tags; one that is damaged is left out.

    A TIFF's ``picture`` is the offset of a directory whose tags override the first's.
    """
    found = Exif()
    with path.open("rb") as file:
        head = file.read(_HEAD)
        # Olympus and Panasonic change the rest of TIFF's mark.
        if head.startswith((b"II", b"MM")):
            read_tiff_tags(file, found, picture)
        else:
            for mark in _MARKS:
                read_tiff_tags(BytesIO(head.partition(mark)[2]), found)
    if packet := re.search(rb"<x:xmpmeta.*?</x:xmpmeta>", head, re.DOTALL):
        found.tags.setdefault(XMP, as_tag(BYTE, packet[0]))
    return found


def read_tiff_tags(file: BinaryIO, found: Exif, picture: int | None = None) -> None:
    """Add the tags of a TIFF structure to those ``found``."""
    file.seek(0)
    header = file.read(16)
    if len(header) < 16 or not header.startswith((b"II", b"MM")):
        return
    order = "<" if header.startswith(b"II") else ">"
    is_big = header[:4] in TIFF_MARKS[2:]
    (first,) = struct.unpack_from(order + ("8xQ" if is_big else "4xI"), header)
    for offset in (first, picture or first):
        found.tags.update(_read_directory(file, offset, order, is_big))
    for code, directory in (
        (EXIF, found.exif),
        (GPS, found.gps),
        (_INTEROPERABILITY, found.interoperability),
    ):
        if offset := int(found.numbers(code, 0)[0]):
            directory.update(_read_directory(file, offset, order, is_big))
            found.tags.pop(code, None)


def _read_directory(file: BinaryIO, offset: int, order: str, is_big: bool) -> Directory:
    """Return the tags at an ``offset``, as far as they can be read."""
    tags: Directory = {}
    counter = struct.Struct(order + ("Q" if is_big else "H"))
    entry = struct.Struct(order + ("HHQ8s" if is_big else "HHI4s"))
    room = _MOST_BYTES
    with suppress(struct.error, ValueError, OverflowError, OSError):
        file.seek(offset)
        (length,) = counter.unpack(file.read(counter.size))
        entries = file.read(min(length, 2**12) * entry.size)
        for code, tiff_type, count, data in entry.iter_unpack(entries):
            if tiff_type == _UTF8:
                tiff_type = TEXT
            dtype = np.dtype(order + TYPES.get(tiff_type, "u1"))
            size = count * dtype.itemsize
            if tiff_type not in TYPES or not 0 < size <= room:
                continue
            room -= size
            if size > len(data):  # Values that do not fit in their entry lie elsewhere.
                file.seek(int.from_bytes(data, "little" if order == "<" else "big"))
                data = file.read(size)
            if len(data) >= size:
                values = np.frombuffer(data, dtype, count)
                tags[code] = as_tag(tiff_type, values)
    return tags
