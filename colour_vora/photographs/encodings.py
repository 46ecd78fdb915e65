"""The tone curves and the primaries that a file may state."""

from collections.abc import Callable

import numpy as np

from colour_vora.photographs.libraries import library
from colour_vora.photographs.photograph import (
    LINEAR,
    Encoding,
)
from colour_vora.utilities.hints import Array


def decode_sRGB(values: Array) -> Array:
    """Return the linear values of sRGB's codes."""
    # colour's own sets a global scale as it works, which is not safe on two threads.
    curved = ((np.maximum(values, 0) + 0.055) / 1.055) ** 2.4
    return np.where(values <= 0.04045, values / 12.92, curved)


# The chromaticities of sRGB's primaries in a profile, which adapts them to D50.
_SRGB_PRIMARIES = np.array([[0.6484, 0.3309], [0.3212, 0.5979], [0.1559, 0.0660]])
SRGB = Encoding("sRGB", decode_sRGB, _SRGB_PRIMARIES)
#: What the argument ``encoding`` may name.
ENCODINGS = {"linear": LINEAR, "sRGB": SRGB}

# Tone curves that agree to this share of white are the same.
_SAME_CURVE = 2e-4
# A profile has curves and a matrix if they predict its colours to this share of white.
_ADDITIVE = 0.003


def profile_encoding(profile: bytes | None) -> Encoding | None:
    """Return the tone curves and the primaries of an ICC profile, by LittleCMS."""
    if not profile:
        return None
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
        return unusable("an ICC profile that LittleCMS cannot read as RGB or grey")

    def to_linear(values: Array) -> Array:
        # Each channel goes in as a grey, and comes out through its own curve.
        linear = [
            to_XYZ(np.repeat(values[..., [c]], 3, axis=-1)) @ from_XYZ[:, c]
            for c in range(values.shape[-1])
        ]
        return np.stack(linear, axis=-1)

    if is_grey:
        return named(to_linear)
    colours = np.indices((4, 4, 4)).reshape(3, -1).T / 3
    if np.abs(to_linear(colours) @ primaries - to_XYZ(colours)).max() > _ADDITIVE:
        return unusable("an ICC profile that is a look-up table, with no tone curve")
    return named(to_linear, primaries[:, :2] / primaries.sum(axis=1, keepdims=True))


def power(gamma: float) -> Encoding:
    """Return the encoding whose linear values are its codes to a power."""
    return named(lambda values: values**gamma)


def look_up(tables: Array, values: Array) -> Array:
    """Return ``values`` through one table, or through one for each channel."""
    codes = np.linspace(0, 1, tables.shape[1])
    linear = [
        np.interp(values[..., c], codes, tables[c % len(tables)])
        for c in range(values.shape[-1])
    ]
    return np.stack(linear, axis=-1)


def named(
    to_linear: Callable[[Array], Array], primaries: Array | None = None
) -> Encoding:
    """Return a tone curve by its name and exact formula, if it is in ``ENCODINGS``."""
    ramp = np.linspace(0, 1, 64)[:, None] * np.ones(3)
    for known in ENCODINGS.values():
        if np.allclose(to_linear(ramp), known.to_linear(ramp), atol=_SAME_CURVE):
            return Encoding(known.name, known.to_linear, primaries, known.is_linear)
    return Encoding(None, to_linear, primaries)


def unusable(what: str) -> Encoding:
    """Return the encoding of a file that has ``what`` we cannot undo."""
    return Encoding(None, LINEAR.to_linear, fault=what)
