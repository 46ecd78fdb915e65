"""
The least-squares fit of a filtered camera to a target, and its derivatives in O(n).

    ρ(f) = min over M of ‖F Q M − V‖²

``Q`` is the camera, ``(n, k)``; ``V`` is the target, ``(n, m)``; and ``F = diag(f)`` is
the filter. Mix the channels as ``Z = Q T``, so that ``U = F Z`` is orthonormal. Then

    M = Uᵀ V     the best matrix
    Y = Z M      the fit, before the filter acts
    R = V − U M  the residual

    ρ = ‖R‖²     ∇ρ = −2 rowsum(Y ∘ R)     ∇²ρ = diag(2 rowsum(Y ∘ Y)) − Kᵀ K

where column i of ``K`` is ``√2 (Uᵢ ⊗ Yᵢ − Zᵢ ⊗ Rᵢ)``. "Derivatives in O(n)" in
docs/theory.rst derives these.
"""

from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from colour_vora.algebra.subspaces import cholesky_whitening, whiten
from colour_vora.utilities.hints import Array

# A bound on the Gram matrix's condition number that costs under three digits.
_WELL_CONDITIONED = 1e3


class Fit:
    """
    The ``residual`` ρ at the filter ``f``, with its derivatives on demand.

    For an orthonormal ``V`` of rank m, ``ρ = m (1 − ν)``; for the observer itself
    it is the Luther residual. ``Q`` is a basis from ``span``. All three may be
    batches. The matrices are held transposed, so that NumPy's inner loops run along
    wavelength: ``Z`` is ``(..., k, n)``, and ``Y`` and ``R`` are ``(..., m, n)``.
    """

    __slots__ = ("R", "Y", "Z", "_f", "residual")

    def __init__(self, Q: Array, V: Array, f: Array) -> None:
        self._f = f = f[..., None, :]
        Q = Q.mT
        V = V.mT
        # On one small camera, `dot` costs half as much as `@`.
        product: Any = np.matmul
        if Q.ndim == V.ndim == f.ndim == 2:
            product = np.ndarray.dot
        self.Z = product(_whitening(Q * f), Q)
        U = self.Z * f
        M = product(V, U.mT)
        self.Y = product(M, self.Z)
        self.R = V - product(M, U)
        flat = self.R.reshape(*self.R.shape[:-2], -1)
        self.residual = np.vecdot(flat, flat)

    def gradient(self) -> Array:
        """Return ``∇ρ``."""
        return _summing(self.Y.shape[-2], -2).dot(self.Y * self.R)

    def diagonal(self) -> Array:
        """Return ``d`` in ``∇²ρ = diag(d) − Kᵀ K``."""
        return _summing(self.Y.shape[-2], 2).dot(self.Y * self.Y)

    def factor(self) -> Array:
        """Return ``K`` in ``∇²ρ = diag(d) − Kᵀ K``, of shape ``(..., k m, n)``."""
        # U = F Z, so U ⊗ Y − Z ⊗ R is the single product Z ⊗ (F Y − R).
        right = (self.Y * self._f - self.R) * 2**0.5
        K = self.Z[..., :, None, :] * right[..., None, :, :]  # (..., k, m, n)
        return K.reshape(*K.shape[:-3], -1, K.shape[-1])


@cache
def _summing(rows: int, scale: float) -> Array:
    """Return the vector that sums and scales ``rows`` faster than ``sum`` does."""
    return np.full(rows, scale, dtype=np.float64)


def _whitening(A: Array) -> Array:
    """Return ``Tᵀ`` such that the rows of ``Tᵀ A`` are orthonormal, or zero."""
    if A.ndim == 2:
        T = cholesky_whitening(A, _WELL_CONDITIONED)
        if T is not None:
            return T
    else:
        # The same for a batch. One ill-conditioned member sends all to the SVD.
        G = A @ A.mT
        with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
            T = np.linalg.inv(np.linalg.cholesky(G))
            condition = np.square(T).sum(axis=(-2, -1)) * np.linalg.trace(G)
            if condition.max() < _WELL_CONDITIONED:
                return T
    return whiten(A.mT)[1].mT


def dense_hessian(diagonal: Array, K: Array | None, B: Array | None) -> Array:
    """Return ``Bᵀ (diag(diagonal) − Kᵀ K) B``; ``None`` is no term, or no basis."""
    if B is None:
        H = diagonal[..., None] * np.eye(diagonal.shape[-1])
    else:
        H = (B.T * diagonal[..., None, :]) @ B
        K = None if K is None else K @ B
    if K is not None:
        H -= K.mT @ K
    return H
