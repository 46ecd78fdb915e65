"""A corrected picture as a TIFF, with its ICC profile."""

from dataclasses import dataclass

import colour
import numpy as np

from colour_vora.calibration.colourspaces import Output, to_connection_space
from colour_vora.io.atomic import replacing
from colour_vora.io.formats.icc import encode_icc
from colour_vora.photographs.libraries import opencv, tifffile
from colour_vora.photographs.render import in_strips
from colour_vora.utilities.hints import Array, FilePath

_FULL = 65535
# Noise takes a black this far below 0, and it is still in the gamut.
_SLACK = 0.002
# The entries of a curve in a profile.
_ENTRIES = 4096


@dataclass(frozen=True)
class Losses:
    """The shares of the pixels that are outside the gamut, and brighter than white."""

    out_of_gamut: float
    too_bright: float


def write_picture(
    path: FilePath, colours: Array, space: Output, floats: bool
) -> Losses:
    """Write linear ``colours`` as they are in ``floats``, or encoded in 16 bits."""
    cv2, (height, width) = opencv(), colours.shape[:2]
    curve = 1.0 if floats else _curve(space.name)
    # The table goes by the root of a value, to be fine in the shadows.
    table = _encoded(np.linspace(0, 1, _FULL + 1) ** 2, curve)
    pixels = colours if floats else np.empty(colours.shape, np.uint16)

    def encode(first: int, last: int) -> list[int]:
        strip, huge = colours[first:last], (1e30,) * 3
        within = [
            cv2.countNonZero(cv2.inRange(strip, *limits))
            for limits in (
                ((-_SLACK,) * 3, huge),
                (tuple(-x for x in huge), (1 + _SLACK,) * 3),
            )
        ]
        if not floats:
            roots = np.sqrt(strip.clip(0, 1))
            roots *= _FULL
            roots += 0.5
            table.take(roots.astype(np.uint16), out=pixels[first:last], mode="clip")
        return within

    shares = 1 - np.sum(list(in_strips(encode, height, width)), axis=0) / (
        height * width
    )
    name = f"{space.name}, linear" if np.array_equal(curve, 1) else space.name
    with replacing(path) as file:
        tifffile().imwrite(
            file,
            pixels,
            photometric="rgb",
            iccprofile=encode_icc(
                name, to_connection_space(space), curve, is_input=False
            ),
            rowsperstrip=64,
            software="colour-vora",
            metadata=None,
        )
    return Losses(*shares.tolist())


def _curve(name: str) -> Array | float:
    """Return a colourspace's decoding: a gamma or a table; for a log curve, 1."""
    if name not in colour.RGB_COLOURSPACES:
        return 1.0
    codes = np.linspace(0, 1, _ENTRIES)
    with colour.domain_range_scale("reference"):
        table = colour.RGB_COLOURSPACES[name].cctf_decoding(codes)
    if not np.allclose(table[[0, -1]], [0, 1], atol=1e-4):
        return 1.0
    gamma = (
        round(256 * np.log(table[_ENTRIES // 2]) / np.log(codes[_ENTRIES // 2])) / 256
    )
    return (
        float(gamma)
        if np.allclose(table, codes**gamma, rtol=0.01, atol=1e-6)
        else table
    )


def _encoded(linear: Array, curve: Array | float) -> np.ndarray:
    if isinstance(curve, np.ndarray):
        codes: Array = np.interp(linear, curve, np.linspace(0, 1, len(curve)))
    else:
        codes = linear ** (1 / curve)
    return (codes * _FULL).round().astype(np.uint16)
