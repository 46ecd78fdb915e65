"""The tone curves and the primaries that a file may state."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from colour_vora.calibration.colourspaces import as_output, to_connection_space
from colour_vora.io.formats.icc import ICC_WHITE
from colour_vora.photographs.exif import PROFILE, Exif
from colour_vora.photographs.libraries import library
from colour_vora.photographs.photograph import (
    FULL,
    LINEAR,
    Encoding,
)
from colour_vora.utilities.hints import Array


def _decode_sRGB(values: Array) -> Array:
    """Return the linear values of sRGB's codes."""
    # colour's own sets a global scale as it works, which is not safe on two threads.
    curved = ((np.maximum(values, 0) + 0.055) / 1.055) ** 2.4
    return np.where(values <= 0.04045, values / 12.92, curved)


def primaries_of(colourspace: str) -> Array:
    """Return the x and y of red, green and blue in a profile, which adapts to D50."""
    to_XYZ = to_connection_space(as_output(colourspace, ICC_WHITE, "Bradford"))
    return _chromaticities(to_XYZ.T)


def _chromaticities(XYZ: Array) -> Array:
    return XYZ[:, :2] / XYZ.sum(axis=1, keepdims=True)


SRGB = Encoding("sRGB", _decode_sRGB, primaries_of("sRGB"))
#: What the argument ``encoding`` may name.
ENCODINGS = {"linear": LINEAR, "sRGB": SRGB}

# Tone curves that agree to this share of white are the same.
_SAME_CURVE = 2e-4
# A profile has curves and a matrix if they predict its colours to this share of white.
_ADDITIVE = 0.003

_TRANSFER_FUNCTION = 301
_PRIMARIES = 319
_GAMMA = 42240
# EXIF's ColorSpace is 1 for sRGB. For Adobe RGB a camera writes 2, or the index "R03",
# or the primaries, which are known by their green.
_COLOURSPACE = 40961
_INDEX = 1
_ADOBE_GREEN = {0.21, 0.71}
_ADOBE_GAMMA = 563 / 256


def stated_encoding(exif: Exif) -> Encoding | None:
    """Return what a file's ICC profile says, or else its TIFF tags, or else EXIF."""
    if PROFILE in exif.tags:
        return _profile_encoding(exif.data(PROFILE))
    if _TRANSFER_FUNCTION in exif.tags:
        table = exif.numbers(_TRANSFER_FUNCTION) / FULL
        # There is one table or there are three, each as long as a power of two.
        return _named(partial(_look_up, table.reshape(1 if len(table) % 3 else 3, -1)))
    colourspace = exif.numbers(_COLOURSPACE)[0]
    if colourspace == 1:
        return SRGB
    gamma = exif.numbers(_GAMMA, 0)[0]
    if (
        colourspace == 2
        or Exif(exif.interoperability).data(_INDEX).startswith(b"R03")
        or set(exif.numbers(_PRIMARIES)[2:4]) == _ADOBE_GREEN
    ):
        return power(gamma or _ADOBE_GAMMA, primaries_of("Adobe RGB (1998)"))
    return power(gamma) if gamma > 0 else None


def _profile_encoding(profile: bytes) -> Encoding | None:
    """Return an ICC profile's tone curves and primaries, if LittleCMS finds some."""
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
        return None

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
        return None  # It is a look-up table.
    return _named(to_linear, _chromaticities(primaries))


def power(gamma: float, primaries: Array | None = None) -> Encoding:
    """Return the encoding whose linear values are its codes to a power."""
    return _named(lambda values: values.clip(0) ** gamma, primaries)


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
            return replace(known, primaries=primaries)
    return Encoding(None, to_linear, primaries)
