"""
What is to be proved, as matrices; and the check of a proof, by eigenvalues.

A filter is ``f = A y``, where ``y`` holds its coefficients and one constant. Let ``M``
be the camera's ``(k, m)`` matrix, and ``ξ = y ⊗ vec M``. The Vora-Value is then

    ν(f) = max over M of (a · ξ)² / (m ξᵀ C ξ)

and ``ν ≤ γ`` for every allowed filter, if this matrix is semidefinite:

    S = γ m C − a aᵀ − W − Σⱼ sym(gⱼ hⱼᵀ) ⊗ Λⱼ

Constraint j is a pair of forms, ``gⱼ · y`` and ``hⱼ · y``, that are never negative. The
*proof* is ``W``, which is symmetric with antisymmetric blocks, and the semidefinite
multipliers ``Λⱼ``. ``S`` has p × p blocks, each q × q, where p is the length of ``y``
and ``q = k m``. "The proof" in docs/theory.rst derives this.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from colour_vora.algebra.subspaces import whiten
from colour_vora.optimisation.problem import Problem
from colour_vora.utilities.hints import Array

# On a finer grid than this many points, only some of the bounds are used.
_CONSTRAINTS = 32
# A filter this near a bound counts as touching it.
_NEAR = 1e-6
_EPSILON = np.finfo(float).eps


@dataclass(frozen=True, eq=False)
class Statement:
    """
    Filters are ``f = A y``, where ``t · y`` stands for 1, and the camera is ``Q T``.

    ``lower`` and ``upper`` are used at the wavelengths ``rows``, and ``floor`` bounds
    the mean of ``f`` over those ``inside``.
    """

    wavelengths: Array
    Q: Array
    X: Array
    T: Array
    V: Array
    A: Array
    t: Array
    lower: Array
    upper: Array
    floor: float
    inside: np.ndarray
    rows: np.ndarray

    @property
    def block(self) -> int:
        """q, the size of ``vec M``."""
        return self.T.shape[1] * self.V.shape[1]

    @cached_property
    def forms(self) -> tuple[Array, Array]:
        """``a aᵀ`` and ``m C``."""
        Z = self.Q @ self.T
        m = self.V.shape[1]
        AZ = (self.A[:, :, None] * Z[:, None]).reshape(len(Z), -1)  # (n, p × k)
        a = (AZ.T @ self.V).ravel()
        return np.outer(a, a), m * np.kron(AZ.T @ AZ, np.eye(m))

    @cached_property
    def products(self) -> Array:
        """Each ``sym(g hᵀ)``, as ``(constraints, p, p)``. The floor's is last."""
        A = self.A[self.rows]
        above_lower = A - self.lower[self.rows, None] * self.t
        below_upper = self.upper[self.rows, None] * self.t - A
        above_floor = self.A[self.inside].mean(axis=0) - self.floor * self.t
        g = np.vstack([above_lower, above_floor])
        h = np.vstack([below_upper, self.t])
        outer = g[:, :, None] * h[:, None]
        return (outer + outer.mT) / 2

    def coefficients(self, f: Array) -> Array:
        """Return ``y`` for a filter ``f`` on the whole grid."""
        return np.linalg.lstsq(np.vstack([self.A, self.t]), np.append(f, 1))[0]

    def holds(self, gamma: float, W: Array, multipliers: Array) -> bool:
        """Return whether ``W`` and ``multipliers`` prove ``ν ≤ gamma``."""
        p = len(self.t)
        q = self.block
        blocks = W.reshape(p, q, p, q)
        well_formed = (
            np.isfinite(W).all()
            and np.isfinite(multipliers).all()
            and (W == W.T).all()
            and (blocks == -blocks.swapaxes(1, 3)).all()
            and (multipliers == multipliers.mT).all()
        )
        if not well_formed:
            return False

        # Each least eigenvalue must exceed what rounding could have added to it.
        sizes = np.linalg.norm(multipliers, axis=(1, 2))
        if (np.linalg.eigvalsh(multipliers)[:, 0] < 4 * q * _EPSILON * sizes).any():
            return False
        gain, cost = self.forms
        terms = np.tensordot(self.products, multipliers, (0, 0))  # (p, p, q, q)
        S = gamma * cost - gain - W - terms.swapaxes(1, 2).reshape(W.shape)
        size = sum(map(np.linalg.norm, (cost, gain, W)))
        size += np.linalg.norm(self.products, axis=(1, 2)) @ sizes
        rounding = 4 * (len(S) + len(self.A)) * _EPSILON * size
        return bool(np.linalg.eigvalsh(S)[0] > rounding)


def make_statement(problem: Problem, f: Array) -> Statement:
    """
    Return the statement, scaled to suit the optimum ``f``.

    Any ``T``, ``A`` and ``t`` that describe the same filters give a true proof. These
    are the ones with which the solver was found to be quickest.
    """
    camera = problem.cameras
    band = problem.band
    constraints = problem.constraints
    span, V = camera.bases()

    # Z = Q T is orthonormal behind the optimum, raised so that it is nowhere opaque.
    raised = band.with_blocking(f)
    raised = np.maximum(raised, 1e-3 * raised.max())
    Z = span @ whiten(raised[:, None] * span)[1]
    # T is solved for on channels of one size. A dead channel gets a row of zeros.
    peaks = np.abs(camera.Q).max(axis=0) + 1e-300
    T = np.linalg.lstsq(camera.Q / peaks, Z)[0] / peaks[:, None]
    T[peaks <= 1e-300] = 0

    # The basis is orthonormal under weights that stress where the camera sees most.
    energy = np.square(Z[band.inside]).sum(axis=1)
    weights = np.sqrt(1 + energy / energy.mean())
    inside = np.arange(len(band.grid))[band.inside]
    if constraints.basis is None:
        B = np.diag(1 / weights)
        rows = inside
    else:
        B = constraints.basis @ whiten(weights[:, None] * constraints.basis)[1]
        rows = inside[_bounds_to_use(f, constraints.lower, constraints.upper)]

    # The last entry of y is the constant. Its column of A is the blocking.
    t = np.append(np.zeros(B.shape[1]), 5 / len(f) ** 0.5)
    blocking = band.with_blocking(np.zeros(len(f)))
    return Statement(
        wavelengths=band.grid,
        Q=camera.Q,
        X=camera.X,
        T=T,
        V=V,
        A=np.column_stack([band.padded(B), blocking * t[-1]]),
        t=t,
        lower=band.with_blocking(constraints.lower),
        upper=band.with_blocking(constraints.upper),
        floor=constraints.floor,
        inside=inside,
        rows=rows,
    )


def _bounds_to_use(f: Array, lower: Array, upper: Array) -> np.ndarray:
    """Return a spread of wavelengths, and those where ``f`` comes nearest a bound."""
    spread = np.linspace(0, len(f) - 1, min(len(f), _CONSTRAINTS)).round().astype(int)
    slack = np.minimum(f - lower, upper - f)
    padded = np.pad(slack, 1, constant_values=np.inf)
    local_minima = (slack <= padded[:-2]) & (slack < padded[2:]) & (slack < 0.05)
    active = np.flatnonzero(local_minima | (slack < _NEAR))
    if len(active) > 2 * _CONSTRAINTS:
        # The filter runs along a bound, and a few points will hold it there.
        active = active[:: len(active) // _CONSTRAINTS]
    with_neighbours = active[:, None] + [-1, 0, 1]
    return np.union1d(spread, with_neighbours.clip(0, len(f) - 1))
