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

    ``to_XYZ`` takes all ones to :data:`ICC_WHITE`. ``curve`` makes the values linear: a
    gamma, or a table from 0 to 1.
    """
    columns = np.round(to_XYZ * 65536)
    # Rounding must leave white as it is.
    columns[np.arange(3), np.abs(columns).argmax(axis=1)] += np.round(
        ICC_WHITE * 65536
    ) - columns.sum(axis=1)
    tags = {
        b"desc": _description(description),
        b"cprt": b"text\0\0\0\0No copyright\0",
        b"wtpt": _XYZ(ICC_WHITE),
    }
    for letter, column in zip((b"r", b"g", b"b"), columns.T / 65536, strict=True):
        tags[letter + b"XYZ"], tags[letter + b"TRC"] = _XYZ(column), _curve(curve)
    table, data, start = struct.pack(">I", len(tags)), b"", _HEADER + 4 + 12 * len(tags)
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


def is_linear(profile: bytes) -> bool | None:
    """Return whether a profile's curve is a straight line; ``None`` if it has none."""
    try:
        (count,) = struct.unpack_from(">I", profile, _HEADER)
        for i in range(min(count, 200)):
            name, at, _ = struct.unpack_from(">4sII", profile, _HEADER + 4 + 12 * i)
            if name not in (b"gTRC", b"kTRC"):
                continue
            if profile[at : at + 4] == b"para":
                return bool(
                    abs(struct.unpack_from(">i", profile, at + 12)[0] / 65536 - 1)
                    < 0.01
                )
            (entries,) = struct.unpack_from(">I", profile, at + 8)
            table = np.frombuffer(profile, ">u2", entries, at + 12)
            if entries < 2:
                return not entries or int(table[0]) == 256
            return bool(np.abs(table / 65535 - np.linspace(0, 1, entries)).max() < 0.01)
    except (struct.error, ValueError):
        pass
    return None
