"""What is to be proved, as matrices; and the check of a proof, by eigenvalues."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from colour_vora.algebra.subspaces import whiten
from colour_vora.optimisation.problem import Problem
from colour_vora.utilities.hints import Array

# On a finer grid than this many points, only some of the bounds are used.
_CONSTRAINTS = 32
# A filter this near a bound may lean on it.
_NEAR = 1e-6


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
        """The size of ``vec M``."""
        return self.T.shape[1] * self.V.shape[1]

    @cached_property
    def forms(self) -> tuple[Array, Array]:
        """``a aᵀ`` and ``m D``."""
        A, Z, m = self.A, self.Q @ self.T, self.V.shape[1]
        AZ = (A[:, :, None] * Z[:, None]).reshape(len(A), -1)
        a = (AZ.T @ self.V).ravel()
        return np.outer(a, a), m * np.kron(AZ.T @ AZ, np.eye(m))

    @cached_property
    def products(self) -> Array:
        """Each ``sym(g hᵀ)``, never negative on an allowed filter; the floor last."""
        A, t, rows = self.A, self.t, self.rows
        g = np.vstack(
            [
                A[rows] - self.lower[rows, None] * t,
                A[self.inside].mean(axis=0) - self.floor * t,
            ]
        )
        h = np.vstack([self.upper[rows, None] * t - A[rows], t])
        outer = g[:, :, None] * h[:, None]
        return (outer + outer.mT) / 2

    def coefficients(self, f: Array) -> Array:
        """Return ``y`` for a filter ``f`` on the whole grid."""
        return np.linalg.lstsq(np.vstack([self.A, self.t]), np.append(f, 1))[0]

    def holds(self, gamma: float, W: Array, multipliers: Array) -> bool:
        """Return whether ``W`` and ``multipliers`` prove ``ν ≤ gamma``."""
        p, q = len(self.t), self.block
        if not (np.isfinite(W).all() and np.isfinite(multipliers).all()):
            return False
        blocks = W.reshape(p, q, p, q)
        if (
            (W != W.T).any()
            or (blocks != -blocks.swapaxes(1, 3)).any()
            or (multipliers != multipliers.mT).any()
        ):
            return False
        gain, cost = self.forms
        taken = (
            np.tensordot(self.products, multipliers, (0, 0))
            .swapaxes(1, 2)
            .reshape(W.shape)
        )
        S = gamma * cost - gain - W - taken
        # Room for the rounding of every sum above, and of the eigenvalues themselves.
        sizes = np.linalg.norm(multipliers, axis=(1, 2))
        total = (
            sum(map(np.linalg.norm, (cost, gain, W)))
            + np.linalg.norm(self.products, axis=(1, 2)) @ sizes
        )
        room = 4 * (len(S) + len(self.A)) * np.finfo(float).eps
        return bool(
            np.linalg.eigvalsh(S)[0] > room * total
            and (
                np.linalg.eigvalsh(multipliers)[:, 0]
                >= 4 * q * np.finfo(float).eps * sizes
            ).all()
        )


def make_statement(problem: Problem, f: Array) -> Statement:
    """Return the statement, scaled to suit the optimum ``f``."""
    system, band, constraints = problem.cameras, problem.band, problem.constraints
    Q, n, whole = system.Q, len(f), band.with_blocking(f)
    basis, V = system.bases()
    peaks = np.abs(Q).max(axis=0) + 1e-300
    # The channels are mixed to be orthonormal behind a filter that is nowhere opaque.
    Z = basis @ whiten(np.maximum(whole, 1e-3 * whole.max())[:, None] * basis)[1]
    T = np.linalg.lstsq(Q / peaks, Z)[0] / peaks[:, None] * (peaks > 1e-300)[:, None]
    energy = np.square(Z[band.inside]).sum(axis=1)
    weights = np.sqrt(1 + energy / energy.mean())
    if constraints.basis is None:
        B = np.diag(1 / weights)
    else:
        B = constraints.basis @ whiten(weights[:, None] * constraints.basis)[1]
    t = np.append(np.zeros(B.shape[1]), 5 / n**0.5)
    A = np.column_stack([band.padded(B), band.with_blocking(np.zeros(n)) * t[-1]])
    inside = np.arange(len(whole))[band.inside]
    rows = (
        inside
        if constraints.basis is None
        else inside[_leant_on(f, constraints.lower, constraints.upper)]
    )
    return Statement(
        band.grid,
        Q,
        system.X,
        T,
        V,
        A,
        t,
        band.with_blocking(constraints.lower),
        band.with_blocking(constraints.upper),
        constraints.floor,
        inside,
        rows,
    )


def _leant_on(f: Array, lower: Array, upper: Array) -> np.ndarray:
    """Return a spread of wavelengths, and those where ``f`` comes nearest a bound."""
    spread = np.linspace(0, len(f) - 1, min(len(f), _CONSTRAINTS)).round().astype(int)
    slack = np.minimum(f - lower, upper - f)
    padded = np.pad(slack, 1, constant_values=np.inf)
    dips = (slack <= padded[:-2]) & (slack < padded[2:]) & (slack < 0.05)
    touching = np.flatnonzero(dips | (slack < _NEAR))
    if (
        len(touching) > 2 * _CONSTRAINTS
    ):  # It runs along a bound, so a few will hold it.
        touching = touching[:: len(touching) // _CONSTRAINTS]
    return np.union1d(spread, (touching[:, None] + [-1, 0, 1]).clip(0, len(f) - 1))
