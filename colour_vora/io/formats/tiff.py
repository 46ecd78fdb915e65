"""TIFF's tags, and a directory of them as bytes: for pictures and for DNG profiles."""

import struct
from typing import NamedTuple, TypeAlias

import numpy as np

# TIFF's types of value.
BYTE = 1
TEXT = 2
SHORT = 3
LONG = 4
RATIONAL = 5
UNDEFINED = 7
SIGNED_RATIONAL = 10
FLOAT = 11
LONG8 = 16
_CODES = "u1 u1 u2 u4 2u4 i1 u1 i2 i4 2i4 f4 f8 u4"
#: The NumPy type of one value of each.
TYPES = dict(enumerate(_CODES.split(), 1)) | {LONG8: "u8", 17: "i8", 18: "u8"}


class Tag(NamedTuple):
    """A TIFF type, and ``values`` of that type. A rational is a row of two."""

    type: int
    values: np.ndarray


Directory: TypeAlias = dict[int, Tag]


def as_tag(tiff_type: int, values: object) -> Tag:
    """Return a tag of some numbers, of some bytes, or of a text."""
    if isinstance(values, str):
        values = f"{values}\0".encode()
    if isinstance(values, bytes):
        return Tag(tiff_type, np.frombuffer(values, np.uint8))
    return Tag(tiff_type, np.array(values, np.dtype(TYPES[tiff_type]).base, ndmin=1))


def encode_directory(tags: Directory, offset: int, is_big: bool = False) -> bytes:
    """Return a little-endian directory for that ``offset``, and its long values."""
    word = 8 if is_big else 4
    entries = len(tags).to_bytes(8 if is_big else 2, "little")
    # An entry has a code, a type, a count and a word. The last is followed by a zero.
    end = offset + len(entries) + len(tags) * (4 + 2 * word) + word
    values = b""
    for code, tag in sorted(tags.items()):
        data = tag.values.astype(tag.values.dtype.newbyteorder("<")).tobytes()
        if len(data) > word:
            address = end + len(values)
            values += data + bytes(len(data) % 2)  # Each starts on an even byte.
            data = address.to_bytes(word, "little")
        entries += struct.pack("<HH", code, tag.type)
        entries += len(tag.values).to_bytes(word, "little") + data.ljust(word, b"\0")
    return entries + bytes(word) + values
