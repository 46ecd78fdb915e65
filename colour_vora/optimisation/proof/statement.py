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

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from colour_vora.algebra.subspaces import whiten
from colour_vora.optimisation.constraints import Constraints
from colour_vora.optimisation.problem import Problem
from colour_vora.utilities.hints import Array

# On a finer grid than this many points, only some of the constraints are used.
_CONSTRAINTS = 32
# As shares of its range: the slack of a tight row, and of one that is nearly so.
_TIGHT = 1e-6
_NEAR = 0.06
_EPSILON = np.finfo(float).eps


@dataclass(frozen=True, eq=False)
class Statement:
    """
    Filters are ``f = A y``, where ``t · y`` stands for 1, and the camera is ``Q T``.

    ``g`` and ``h`` have a form for each row of the constraints that is ``used``: its
    distances to the two ends of its range or, where it has no upper end, ``h = t``.
    """

    Q: Array
    T: Array
    V: Array
    A: Array
    t: Array
    g: Array
    h: Array
    used: np.ndarray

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
        outer = self.g[:, :, None] * self.h[:, None]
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
    B = constraints.vectors
    if constraints.basis is None:
        B = B / weights
    else:
        B = B @ whiten(weights[:, None] * B)[1]

    # The last entry of y is the constant. Its column of A is the blocking.
    t = np.append(np.zeros(B.shape[1]), 5 / len(f) ** 0.5)
    blocking = band.with_blocking(np.zeros(len(f)))
    A = np.column_stack([band.padded(B), blocking * t[-1]])

    used = _rows_to_use(constraints, f)
    rows = constraints.rows(A[band.inside])[used]
    least, most = (ends[used, None] for ends in constraints.ranges)
    g = rows - least * t
    h = np.where(most < np.inf, np.nan_to_num(most, posinf=0) * t - rows, t)
    return Statement(camera.Q, T, V, A, t, g, h, used)


def _rows_to_use(constraints: Constraints, f: Array) -> np.ndarray:
    """Return a spread of the rows, those where ``f`` has least slack, and the last."""
    rows = constraints.rows(f)
    if constraints.basis is None:
        return np.arange(len(rows))
    spread = np.arange(0, len(rows), math.ceil(len(f) / _CONSTRAINTS))
    least, most = constraints.ranges
    slack = np.minimum(rows - least, most - rows) / (most - least).clip(1e-9, 1)
    padded = np.pad(slack, 1, constant_values=np.inf)
    local_minima = (slack <= padded[:-2]) & (slack < padded[2:]) & (slack < _NEAR)
    active = np.flatnonzero(local_minima | (slack < _TIGHT))
    if len(active) > 2 * _CONSTRAINTS:
        # The filter runs along a bound, and a few points will hold it there.
        active = active[:: len(active) // _CONSTRAINTS]
    with_neighbours = np.append(active[:, None] + [-1, 0, 1], len(rows) - 1)
    return np.union1d(spread, with_neighbours.clip(0, len(rows) - 1))
