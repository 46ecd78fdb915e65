"""
The least-squares fit of a filtered camera to a target, and its derivatives in O(n).

    ρ(f) = min over M of ‖F Q M − V‖²

``Q`` is the camera, ``(n, k)``; ``V`` is the target, ``(n, m)``; and ``F = diag(f)`` is
the filter. Mix the channels as ``Z = Q T``, so that ``U = F Z`` is orthonormal. Then

    M = Uᵀ V     the best matrix
    Y = Z M      the fit, before the filter acts
    R = V − U M  the residual

    ρ = ‖R‖²     ∇ρ = −2 rowsum(Y ∘ R)     ∇²ρ = diag(2 rowsum(Y ∘ Y)) − Kᵀ K

where column i of ``K`` is ``√2 (Uᵢ ⊗ Yᵢ − Zᵢ ⊗ Rᵢ) = √2 Zᵢ ⊗ (fᵢ Yᵢ − Rᵢ)``.
"Derivatives in O(n)" in docs/theory.rst derives these.
"""

import numpy as np

from colour_vora.algebra.subspaces import whiten
from colour_vora.utilities.hints import Array


class Fit:
    """
    The ``residual`` ρ at the filter ``f``, with its derivatives on demand.

    For an orthonormal ``V`` of rank m, ``ρ = m (1 − ν)``; for the observer itself
    it is the Luther residual. ``Q`` is a basis from ``span``. All three may be
    batches, along their leading axes.
    """

    def __init__(self, Q: Array, V: Array, f: Array) -> None:
        self.F = f[..., None]  # A column, so that `F * Q` is diag(f) Q.
        U, T = whiten(self.F * Q)
        self.Z = Q @ T
        M = U.mT @ V
        self.Y = self.Z @ M
        self.R = V - U @ M
        self.residual = np.square(self.R).sum(axis=(-2, -1))

    def gradient(self) -> Array:
        """Return ``∇ρ``."""
        return -2 * np.vecdot(self.Y, self.R)

    def diagonal(self) -> Array:
        """Return ``d`` in ``∇²ρ = diag(d) − Kᵀ K``."""
        return 2 * np.vecdot(self.Y, self.Y)

    def factor(self) -> Array:
        """Return ``K`` in ``∇²ρ = diag(d) − Kᵀ K``, of shape ``(..., k m, n)``."""
        right = 2**0.5 * (self.F * self.Y - self.R)
        # Row i of the one times row i of the other, for each wavelength i.
        K = np.einsum("...ik,...im->...kmi", self.Z, right, order="C")
        return K.reshape(*K.shape[:-3], -1, K.shape[-1])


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
