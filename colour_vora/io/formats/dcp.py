"""DNG camera profiles: a TIFF directory of the DNG specification's tags."""

import struct

import colour
import numpy as np

from colour_vora.io.formats.icc import ICC_WHITE
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import printable

# EXIF's codes for the light that a profile is calibrated under. A fluorescent lamp's
# goes by its colour temperature, and the DNG SDK takes ISO studio tungsten as 3200 K.
_LIGHT_CODES = {
    **dict.fromkeys(["FL1", "FL5", "FL7"], 12),
    **dict.fromkeys(["FL8", "FL10"], 13),
    **dict.fromkeys(["FL2", "FL6", "FL9", "FL11"], 14),
    "FL3": 15,
    **dict.fromkeys(["FL4", "FL12"], 16),
    "A": 17,
    "B": 18,
    "C": 19,
    "D55": 20,
    "D65": 21,
    "D75": 22,
    "D50": 23,
    "3200K": 24,
}
_UNKNOWN_LIGHT = 0
_OTHER_LIGHT = 255
_CHROMATICITIES = {
    **colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"],
    "3200K": (0.4234, 0.3990),
}
# A light that is further than this, in x or y, from that of its name is another light.
_SAME_LIGHT = 0.01

# The types of a TIFF field, and their sizes.
_TEXT = 2
_SHORT = 3
_LONG = 4
_BYTES = 7
_RATIONAL = 10
_FLOAT = 11
_SIZES = {_TEXT: 1, _SHORT: 2, _LONG: 4, _BYTES: 1, _RATIONAL: 8, _FLOAT: 4}
_DENOMINATOR = 1_000_000


def encode_dcp(
    name: str,
    model: str | None,
    gains: Array,
    forward: Array,
    light: str,
    white: Array | None,
) -> bytes:
    """
    Return a profile for the camera ``model``, with one light and no tone curve.

    ``forward`` takes raw values times the ``gains`` to XYZ under D50. ``light`` names
    the light that it was fitted under, and ``white`` is its XYZ, if that is known.
    """
    code, xy = _calibration_illuminant(light, white)
    with colour.domain_range_scale("reference"):
        from_D50 = colour.adaptation.matrix_chromatic_adaptation_VonKries(
            ICC_WHITE, colour.xy_to_XYZ(xy), "Bradford"
        )
    # From XYZ under the light to raw values, scaled so that D50 just fills a channel.
    to_raw = np.linalg.inv(from_D50 @ forward * gains)
    to_raw /= (to_raw @ ICC_WHITE).max()
    fields = {
        50721: (_RATIONAL, _rationals(to_raw)),  # ColorMatrix1
        50778: (_SHORT, struct.pack("<H", code)),  # CalibrationIlluminant1
        50936: (_TEXT, _text(name)),  # ProfileName
        # ProfileToneCurve: a straight line, or a converter would add its own.
        50940: (_FLOAT, struct.pack("<4f", 0, 0, 1, 1)),
        50941: (_LONG, struct.pack("<I", 3)),  # ProfileEmbedPolicy: no restrictions
        50964: (_RATIONAL, _rationals(forward)),  # ForwardMatrix1
        51110: (_LONG, struct.pack("<I", 1)),  # DefaultBlackRender: none
    }
    if model:
        fields[50708] = _TEXT, _text(model)  # UniqueCameraModel
    if code == _OTHER_LIGHT:  # IlluminantData1, of the type 0: x and y
        fields[52533] = _BYTES, struct.pack("<H", 0) + _rationals(xy)
    return _directory(fields)


def _calibration_illuminant(light: str, white: Array | None) -> tuple[int, Array]:
    """Return the code of a light, and the x and y that go with it."""
    own = None if white is None else white[:2] / white.sum()
    if light in _LIGHT_CODES:
        standard = np.array(_CHROMATICITIES[light])
        if own is None or np.abs(own - standard).max() < _SAME_LIGHT:
            return _LIGHT_CODES[light], standard
    if own is None:
        return _UNKNOWN_LIGHT, np.array(_CHROMATICITIES["D50"])
    return _OTHER_LIGHT, own


def _directory(fields: dict[int, tuple[int, bytes]]) -> bytes:
    """Return the file for each tag's type and content."""
    # The header, the count of entries, the entries, and a zero that ends them.
    start = 8 + 2 + 12 * len(fields) + 4
    entries = b""
    data = b""
    for tag, (kind, content) in sorted(fields.items()):
        entries += struct.pack("<HHI", tag, kind, len(content) // _SIZES[kind])
        if len(content) <= 4:
            entries += content.ljust(4, b"\0")
        else:
            entries += struct.pack("<I", start + len(data))
            data += content + bytes(len(content) % 2)
    return b"IIRC" + struct.pack("<IH", 8, len(fields)) + entries + bytes(4) + data


def _text(text: str) -> bytes:
    return printable(text).encode() + b"\0"


def _rationals(matrix: Array) -> bytes:
    numerators = np.round(matrix.ravel() * _DENOMINATOR)
    if np.abs(numerators).max() >= 2**31:
        raise ValueError("the matrix is too extreme for a .dcp file")
    pairs = np.column_stack([numerators, np.full(matrix.size, _DENOMINATOR)])
    return pairs.astype("<i4").tobytes()
