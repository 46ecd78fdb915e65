"""
Steps that are each a dense quadratic programme: within a basis, or under a slope.

The filter is ``f = B c``, with ``B`` orthonormal; with no basis, ``B = I``. A step
``d`` in ``c`` minimises

    q(d) = g · d + ½ dᵀ H d        least ≤ rows(B (c + d)) ≤ most

where ``g`` and ``H`` are the loss's gradient and Hessian by ``c``. The model's *fall*
is ``−q(d)``. See "The solvers" in docs/theory.rst.
"""

import daqp
import numpy as np
from scipy.linalg.lapack import dpotrf

from colour_vora.algebra.fit import dense_hessian
from colour_vora.optimisation.conflicts import describe_conflict
from colour_vora.optimisation.constraints import Constraints
from colour_vora.optimisation.steps.curvature import Curvature
from colour_vora.utilities.hints import Array

_UNBOUNDED = 1e30
# Constraints are widened by this, so that even the tightest have an interior.
_SLACK = 1e-11
# The solver is asked to keep them to the tolerance, and is checked with room to round.
_TOLERANCE = 1e-12
_ROUNDING = 1e-10
# A row this near to an end of its range is tight.
_TIGHT = 1e-9


class StepError(ArithmeticError):
    """The quadratic programme has no solution, or was not solved."""


class BasisSteps:
    """Minimises quadratic models over the filters ``f = B c``."""

    def __init__(self, constraints: Constraints) -> None:
        self._constraints = constraints
        self.B = constraints.vectors
        self._rows = constraints.rows(self.B)
        self._least, most = constraints.ranges
        self._most = most.clip(max=_UNBOUNDED)

    def project(self, f: Array) -> Array:
        """Return the allowed filter nearest to ``f``."""
        identity = np.eye(self.B.shape[1])
        in_basis = self.B @ (f @ self.B)
        try:
            return self.solve(in_basis, np.zeros(len(identity)), identity)[0]
        except StepError:
            raise ValueError(describe_conflict(self._constraints)) from None

    def step(
        self,
        f: Array,
        gradient: Array,
        diagonal: Array,
        K: Array | None = None,
        rough: bool = False,
    ) -> tuple[Array, float]:
        """
        Return an allowed filter that lowers a model, and the model's fall.

        The model's Hessian is ``diag(diagonal) − Kᵀ K``, made convex. It is solved
        exactly, even if it is ``rough``.
        """
        return self.solve(f, gradient @ self.B, dense_hessian(diagonal, K, self.B))

    def convex_step(
        self, f: Array, gradient: Array, curvature: Curvature
    ) -> tuple[Array, float]:
        """Return the same as :meth:`step`, for a model that is convex already."""
        B = self.B
        rows = curvature.rows @ B
        H = (B.T * curvature.diagonal) @ B + (rows.T * curvature.signs) @ rows
        return self.solve(f, gradient @ B, H)

    def solve(self, f: Array, g: Array, H: Array) -> tuple[Array, float]:
        """Return the same, for a gradient and a Hessian by the coefficients."""
        c = f @ self.B
        now = self._rows @ c
        # How far each row may move.
        upper = self._most - now + _SLACK
        lower = self._least - now - _SLACK
        tight = np.minimum(upper, -lower) < _TIGHT
        scale = np.abs(H).max() or 1.0
        H = _convexified(H / scale, self._rows[tight])
        g = g / scale
        # A nearly singular programme may fail where a stiffer one succeeds.
        for stiffness in (1e-6, 1e-3, 1, 1e3, 0):
            d, value, status, _ = daqp.solve(
                H, g, self._rows, upper, lower, primal_tol=_TOLERANCE
            )
            moved = self._rows @ d
            violation = np.maximum(moved - upper, lower - moved).max()
            if status > 0 and violation < _ROUNDING:
                return self.B @ (c + d), -value * scale
            H = H + stiffness * np.eye(len(H))
        raise StepError


def _convexified(H: Array, tight_rows: Array) -> Array:
    """
    Return ``H``, whose entries are at most 1, made safely positive definite.

    At a constrained optimum the Hessian need only be positive along the constraints
    that are tight. Stiffening it across them leaves the step as it is while they stay
    tight, which keeps the convergence quadratic.
    """
    if _is_safely_positive(H):
        return H
    sizes = np.linalg.norm(tight_rows, axis=1, keepdims=True)
    normals = tight_rows / np.maximum(sizes, 1e-9)
    H = H + 10 * normals.T @ normals
    if _is_safely_positive(H):
        return H
    eigenvalues, vectors = np.linalg.eigh(H)
    return (vectors * np.maximum(np.abs(eigenvalues), 1e-9)) @ vectors.T


def _is_safely_positive(H: Array) -> bool:
    cholesky, indefinite = dpotrf(H)
    return not indefinite and cholesky.diagonal().min() > 1e-4
