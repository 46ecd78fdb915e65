"""
Steps within a basis, each a small quadratic programme.

The filter is ``f = B c``, with ``B`` orthonormal. A step ``d`` in ``c`` minimises

    q(d) = g · d + ½ dᵀ H d      lower ≤ B (c + d) ≤ upper,  mean(B (c + d)) ≥ floor

where ``g`` and ``H`` are the loss's gradient and Hessian by ``c``. The model's *fall*
is ``−q(d)``. See "The solvers" in docs/theory.rst.
"""

import daqp
import numpy as np
from scipy.linalg.lapack import dpotrf

from colour_vora.algebra.fit import dense_hessian
from colour_vora.optimisation.constraints import Constraints
from colour_vora.optimisation.steps.curvature import Curvature
from colour_vora.utilities.hints import Array

_UNBOUNDED = 1e30
# Constraints are widened by this, so that even the tightest have an interior.
_SLACK = 1e-11
# The solver is asked to keep them to the tolerance, and is checked with room to round.
_TOLERANCE = 1e-12
_ROUNDING = 1e-10


class StepError(ArithmeticError):
    """The quadratic programme has no solution, or was not solved."""


class BasisSteps:
    """Minimises quadratic models over the filters ``f = B c``."""

    def __init__(self, constraints: Constraints, B: Array) -> None:
        self.B = B
        self._floor = constraints.floor
        # A row for the bounds at each wavelength, and the last for the floor.
        self._rows = np.vstack([B, B.mean(axis=0)])
        self._lower = np.append(constraints.lower, constraints.floor or -_UNBOUNDED)
        self._upper = np.append(np.minimum(constraints.ceiling, _UNBOUNDED), _UNBOUNDED)
        self._active = self._rows[:0]

    def project(self, f: Array) -> Array:
        """Return the allowed filter nearest to ``f``."""
        identity = np.eye(self.B.shape[1])
        in_basis = self.B @ (f @ self.B)
        try:
            return self.solve(in_basis, np.zeros(len(identity)), identity)[0]
        except StepError:
            floor = " and mean_transmittance" if self._floor else ""
            raise ValueError(
                "the constraints cannot be met: no filter in this basis keeps to "
                f"bounds{floor}"
            ) from None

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
        scale = np.abs(H).max() or 1.0
        H = self._convexified(H / scale)
        g = g / scale
        now = self._rows @ (f @ self.B)
        # How far each row may move.
        upper = self._upper - (now - _SLACK)
        lower = self._lower - (now + _SLACK)
        # A nearly singular programme may fail where a stiffer one succeeds.
        for stiffness in (1e-6, 1e-3, 1, 1e3, 0):
            d, value, status, info = daqp.solve(
                H, g, self._rows, upper, lower, primal_tol=_TOLERANCE
            )
            moved = self._rows @ d
            violation = np.maximum(moved - upper, lower - moved).max()
            if status > 0 and violation < _ROUNDING:
                self._active = self._rows[info["lam"] != 0]
                return (now + moved)[:-1], -value * scale
            H = H + stiffness * np.eye(len(H))
        raise StepError

    def _convexified(self, H: Array) -> Array:
        """
        Return ``H``, whose entries are at most 1, made safely positive definite.

        At a constrained optimum the Hessian need only be positive along the active
        constraints. Stiffening it across those of the last step leaves the step as
        it is while they stay active, which keeps the convergence quadratic.
        """
        if _is_safely_positive(H):
            return H
        if len(self._active):
            H = H + self._active.T @ self._active * (10 * len(self.B) / len(H))
            if _is_safely_positive(H):
                return H
        eigenvalues, vectors = np.linalg.eigh(H)
        return (vectors * np.maximum(np.abs(eigenvalues), 1e-9)) @ vectors.T


def _is_safely_positive(H: Array) -> bool:
    cholesky, indefinite = dpotrf(H)
    return not indefinite and cholesky.diagonal().min() > 1e-4
