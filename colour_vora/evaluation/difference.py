"""
Colour differences, and the quadratic form of their square.

Near a true colour, an error δ in XYZ costs ``ΔE² ≈ δᵀ G δ``, with ``G = Jᵀ H J``. Here
``H`` is the form in CIELAB, from central differences of colour's own formula, and
``J`` is the Jacobian of CIELAB by XYZ. The manual's theory page uses ``G`` for L.
"""

import colour
import numpy as np

from colour_vora.evaluation.perceptual import Targets
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import Array
from colour_vora.utilities.shared_state import colour_scale

#: Those of colour's formulas that take CIELAB, and those whose square is smooth.
SMOOTH_METHODS = ("CIE 1976", "CIE 1994", "CIE 2000", "CMC", "DIN99")
DELTA_E_METHODS = (*SMOOTH_METHODS, "HyAB", "HyCH")

#: CIELAB, less its constant, from the compressed X, Y and Z.
OPPONENTS = np.array([[0.0, 116, 0], [500, -500, 0], [0, 200, -200]])
#: Below the cube of this, the compression is a straight line.
KNEE = 6 / 29
# The step of the central differences, in CIELAB.
_STEP = 1e-3


class Metric:
    """A ΔE formula under a ``white``, or under several as ``(illuminants, 1, 3)``."""

    def __init__(self, white: Array, method: object) -> None:
        self.method = choose(method, DELTA_E_METHODS, "method")
        self.white = white
        self._xy = white[..., :2] / white.sum(axis=-1, keepdims=True)

    def to_Lab(self, XYZ: Array) -> Array:
        """Return CIELAB, with each illuminant as its own white."""
        with colour_scale() as (Y, L):
            return colour.XYZ_to_Lab(XYZ * Y, self._xy) * (100 / L)

    def between(self, reference: Array, Lab: Array) -> Array:
        """Return the ΔE of ``Lab``, which may hold many versions of ``reference``."""
        with colour_scale() as (_, L), np.errstate(invalid="ignore"):
            pair = np.broadcast_arrays(reference * (L / 100), Lab * (L / 100))
            differences = colour.delta_E(pair[0], pair[1], method=self.method)
        failed = np.isnan(differences)
        if not failed.any():
            return differences
        # For equal colours, rounding can put a negative number under CMC's root.
        same = np.abs(Lab - reference).max(axis=-1) < 1e-6
        return np.where(same & failed, 0, differences)

    def errors(self, reference: Array, XYZ: Array) -> Array:
        """Return the same for colours in XYZ."""
        return self.between(self.to_Lab(reference), self.to_Lab(XYZ))

    def targets_at(self, XYZ: Array) -> Targets:
        """Return ``(illuminants, samples, 3)`` with the form of ΔE² at each."""
        if self.method not in SMOOTH_METHODS:
            raise ValueError(
                f'method "{self.method}" has a corner at zero, so no perceptual matrix '
                'can be fitted to it; use another, such as "CIE 2000"'
            )
        Lab = self.to_Lab(XYZ)
        # A step along eᵢ + eⱼ measures Hᵢᵢ + Hⱼⱼ + 2 Hᵢⱼ. The axes of the squares are
        # (sign, i, j, illuminants, samples), and H has i and j last.
        steps = _STEP * (np.eye(3)[:, None] + np.eye(3))[..., None, None, :]
        squares = self.between(Lab, Lab + np.array([steps, -steps])) ** 2
        along = np.moveaxis(squares.mean(axis=0), (0, 1), (-2, -1)) / _STEP**2
        diagonal = along.diagonal(axis1=-2, axis2=-1) / 4
        H = (along - diagonal[..., None] - diagonal[..., None, :]) / 2
        # The formulas have no one curvature at an exact grey, so H is kept definite.
        eigenvalues, vectors = np.linalg.eigh(H)
        eigenvalues = np.maximum(eigenvalues, 1e-4 * eigenvalues[..., -1:])
        H = (vectors * eigenvalues[..., None, :]) @ vectors.mT
        slope = np.maximum(XYZ / self.white, KNEE**3) ** (-2 / 3) / (3 * self.white)
        jacobian = OPPONENTS * slope[..., None, :]
        return Targets(XYZ, jacobian.mT @ H @ jacobian)
