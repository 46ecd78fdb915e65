"""One shot's matrix as a profile, for the programs that people use."""

import colour
import numpy as np

from colour_vora.calibration.colourspaces import to_connection_space
from colour_vora.calibration.result import (
    CameraMatrix,
    capture_of,
    in_RGB_order,
    output_of,
)
from colour_vora.inputs.charts import adapting
from colour_vora.io.formats.dcp import LIGHT_CODES, encode_dcp
from colour_vora.io.formats.icc import ICC_WHITE, encode_icc
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn


def _forward(matrix: CameraMatrix) -> Array:
    """Return the matrix from white-balanced raw values to XYZ under D50."""
    return to_connection_space(output_of(matrix)) @ in_RGB_order(matrix).matrix


def icc_profile(matrix: CameraMatrix, model: str | None) -> bytes:
    """Return an input profile for linear, white-balanced raw values."""
    name = f"{model or matrix.camera}, linear (colour-vora)"
    return encode_icc(name, _forward(matrix), 1.0, is_input=True)


def dng_profile(matrix: CameraMatrix, model: str | None) -> bytes:
    """Return a DNG camera profile."""
    if model is None and (capture := capture_of(matrix)):
        model = capture.model
    if not model:
        warn(
            "the profile names no camera, so Adobe's programs will not offer it; give "
            'camera_model= as raw files spell it, such as "Nikon D850"'
        )
    # With one light, its code only sets the temperature that a converter shows.
    light = matrix.illuminant if matrix.illuminant in LIGHT_CODES else "D50"
    x, y = colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"][light]
    forward, gains = _forward(matrix), in_RGB_order(matrix).gains
    to_XYZ = adapting(ICC_WHITE, np.array([x, y, 1 - x - y]) / y, "Bradford") @ forward
    from_XYZ = np.linalg.inv(to_XYZ * gains)
    # The specification scales it so that D50 just fills a channel.
    from_XYZ /= (from_XYZ @ ICC_WHITE).max()
    return encode_dcp(
        f"{model or matrix.camera} (colour-vora)", model, light, from_XYZ, forward
    )
