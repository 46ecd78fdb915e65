"""DNG camera profiles: a TIFF directory of the DNG specification's tags."""

import colour
import numpy as np

from colour_vora.io.formats.icc import ICC_WHITE
from colour_vora.io.formats.tiff import (
    FLOAT,
    LONG,
    SHORT,
    SIGNED_RATIONAL,
    TEXT,
    UNDEFINED,
    Tag,
    as_tag,
    encode_directory,
)
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import printable

# EXIF's codes for the light that a profile is calibrated under. A fluorescent lamp's
# goes by its colour temperature, and the DNG SDK takes ISO studio tungsten as 3200 K.
_LIGHTS = {
    12: "FL1 FL5 FL7",
    13: "FL8 FL10",
    14: "FL2 FL6 FL9 FL11",
    15: "FL3",
    16: "FL4 FL12",
    17: "A",
    18: "B",
    19: "C",
    20: "D55",
    21: "D65",
    22: "D75",
    23: "D50",
    24: "3200K",
}
_UNKNOWN_LIGHT = 0
_OTHER_LIGHT = 255
_CHROMATICITIES = {
    **colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"],
    "3200K": (0.4234, 0.3990),
}
# A light that is further than this, in x or y, from that of its name is another light.
_SAME_LIGHT = 0.01

# A profile starts as a TIFF does, but with "RC" for its mark.
_HEADER = b"IIRC\x08\0\0\0"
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
    from_D50 = colour.adaptation.matrix_chromatic_adaptation_VonKries(
        ICC_WHITE, colour.xy_to_XYZ(xy), "Bradford"
    )
    # From XYZ under the light to raw values, scaled so that D50 just fills a channel.
    to_raw = np.linalg.inv(from_D50 @ forward * gains)
    to_raw /= (to_raw @ ICC_WHITE).max()
    tags = {
        50721: _rationals(to_raw),  # ColorMatrix1
        50778: as_tag(SHORT, code),  # CalibrationIlluminant1
        50936: as_tag(TEXT, printable(name)),  # ProfileName
        # ProfileToneCurve: a straight line, or a converter would add its own.
        50940: as_tag(FLOAT, [0, 0, 1, 1]),
        50941: as_tag(LONG, 3),  # ProfileEmbedPolicy: no restrictions
        50964: _rationals(forward),  # ForwardMatrix1
        51110: as_tag(LONG, 1),  # DefaultBlackRender: none
    }
    if model:
        tags[50708] = as_tag(TEXT, printable(model))  # UniqueCameraModel
    if code == _OTHER_LIGHT:  # IlluminantData1, of the type 0: x and y
        data = _rationals(xy).values.astype("<i4").tobytes()
        tags[52533] = as_tag(UNDEFINED, b"\0\0" + data)
    return _HEADER + encode_directory(tags, len(_HEADER))


def _calibration_illuminant(light: str, white: Array | None) -> tuple[int, Array]:
    """Return the code of a light, and the x and y that go with it."""
    own = None if white is None else white[:2] / white.sum()
    for code, names in _LIGHTS.items():
        if light in names.split():
            standard = np.array(_CHROMATICITIES[light])
            if own is None or np.abs(own - standard).max() < _SAME_LIGHT:
                return code, standard
    if own is None:
        return _UNKNOWN_LIGHT, _CHROMATICITIES["D50"]
    return _OTHER_LIGHT, own


def _rationals(matrix: Array) -> Tag:
    numerators = np.round(matrix.ravel() * _DENOMINATOR)
    if np.abs(numerators).max() >= 2**31:
        raise ValueError("the matrix is too extreme for a .dcp file")
    return as_tag(SIGNED_RATIONAL, [(each, _DENOMINATOR) for each in numerators])
