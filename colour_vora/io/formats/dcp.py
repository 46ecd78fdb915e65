"""DNG camera profiles: a TIFF directory of the DNG specification's tags."""

import struct

import numpy as np

from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import printable

#: EXIF's codes for the lights that a profile may be calibrated under.
LIGHT_CODES = {"A": 17, "B": 18, "C": 19, "D55": 20, "D65": 21, "D75": 22, "D50": 23}

# The types of a TIFF field, and their sizes.
_TEXT, _SHORT, _LONG, _RATIONAL, _FLOAT = 2, 3, 4, 10, 11
_SIZES = {_TEXT: 1, _SHORT: 2, _LONG: 4, _RATIONAL: 8, _FLOAT: 4}
_DENOMINATOR = 1_000_000
_NO_RESTRICTIONS, _NO_BLACK_RENDERING = 3, 1


def encode_dcp(
    name: str, model: str | None, light: str, colour_matrix: Array, forward: Array
) -> bytes:
    """
    Return a profile for the camera ``model``, with one light and no tone curve.

    ``colour_matrix`` takes XYZ under that light to raw values. ``forward`` takes
    white-balanced raw values to XYZ under D50.
    """
    fields = {
        50721: (_RATIONAL, _rationals(colour_matrix)),  # ColorMatrix1
        50778: (
            _SHORT,
            struct.pack("<H", LIGHT_CODES[light]),
        ),  # CalibrationIlluminant1
        50936: (_TEXT, _text(name)),  # ProfileName
        # ProfileToneCurve: a straight line, or a converter would add its own.
        50940: (_FLOAT, struct.pack("<4f", 0, 0, 1, 1)),
        50941: (_LONG, struct.pack("<I", _NO_RESTRICTIONS)),  # ProfileEmbedPolicy
        50964: (_RATIONAL, _rationals(forward)),  # ForwardMatrix1
        51110: (_LONG, struct.pack("<I", _NO_BLACK_RENDERING)),  # DefaultBlackRender
    }
    if model:
        fields[50708] = _TEXT, _text(model)  # UniqueCameraModel
    directory, data, start = b"", b"", 8 + 2 + 12 * len(fields) + 4
    for tag, (kind, content) in sorted(fields.items()):
        directory += struct.pack("<HHI", tag, kind, len(content) // _SIZES[kind])
        if len(content) <= 4:
            directory += content.ljust(4, b"\0")
        else:
            directory += struct.pack("<I", start + len(data))
            data += content + bytes(len(content) % 2)
    return b"IIRC" + struct.pack("<IH", 8, len(fields)) + directory + bytes(4) + data


def _text(text: str) -> bytes:
    return printable(text).encode() + b"\0"


def _rationals(matrix: Array) -> bytes:
    numerators = np.round(matrix.ravel() * _DENOMINATOR)
    if np.abs(numerators).max() >= 2**31:
        raise ValueError("the matrix is too extreme for a .dcp file")
    pairs = np.column_stack([numerators, np.full(matrix.size, _DENOMINATOR)])
    return pairs.astype("<i4").tobytes()
