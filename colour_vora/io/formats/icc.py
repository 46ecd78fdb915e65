"""ICC profiles of version 2.4 that hold a matrix and a curve."""

import struct
from datetime import UTC, datetime

import numpy as np

from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import printable

#: The white of the profile connection space, as the specification rounds D50.
ICC_WHITE = np.array([0.9642, 1.0, 0.8249])
_HEADER = 128


def encode_icc(
    description: str, to_XYZ: Array, curve: Array | float, is_input: bool
) -> bytes:
    """
    Return a profile for a camera, which ``is_input``, or for a picture's colourspace.

    ``curve`` makes the values linear: a gamma, or a table from 0 to 1. ``to_XYZ`` then
    takes them to the connection space.
    """
    columns = np.round(to_XYZ * 65536)
    # Rounding must leave white as it is, so each row's largest entry takes the slack.
    slack = np.round(to_XYZ.sum(axis=1) * 65536) - columns.sum(axis=1)
    columns[np.arange(3), np.abs(columns).argmax(axis=1)] += slack
    tags = {
        b"desc": _description(description),
        b"cprt": b"text\0\0\0\0No copyright\0",
        b"wtpt": _XYZ(ICC_WHITE),
    }
    for letter, column in zip((b"r", b"g", b"b"), columns.T / 65536, strict=True):
        tags[letter + b"XYZ"] = _XYZ(column)
        tags[letter + b"TRC"] = _curve(curve)
    table = struct.pack(">I", len(tags))
    start = _HEADER + len(table) + 12 * len(tags)
    # Tags of the same content share it, and each starts at a multiple of four bytes.
    data = b""
    offsets: dict[bytes, int] = {}
    for name, content in tags.items():
        if content not in offsets:
            offsets[content] = start + len(data)
            data += content + bytes(-len(content) % 4)
        table += name + struct.pack(">II", offsets[content], len(content))
    header = struct.pack(
        ">I4xI4s4s4s6H4s28x12s48x",
        start + len(data),
        0x02400000,
        b"scnr" if is_input else b"mntr",
        b"RGB ",
        b"XYZ ",
        *datetime.now(UTC).timetuple()[:6],
        b"acsp",
        _XYZ(ICC_WHITE)[8:],
    )
    return header + table + data


def _XYZ(values: Array) -> bytes:
    return b"XYZ \0\0\0\0" + np.round(values * 65536).astype(">i4").tobytes()


def _curve(curve: Array | float) -> bytes:
    if isinstance(curve, np.ndarray):
        entries = curve * 65535
    else:  # No entry is a straight line, and one is a gamma.
        entries = np.array([] if curve == 1 else [curve * 256])
    return (
        b"curv\0\0\0\0"
        + struct.pack(">I", len(entries))
        + entries.round().astype(">u2").tobytes()
    )


def _description(text: str) -> bytes:
    plain = printable(text).encode("ascii", "replace") + b"\0"
    # Its Unicode and Macintosh forms follow, and are empty.
    return b"desc\0\0\0\0" + struct.pack(">I", len(plain)) + plain + bytes(78)
