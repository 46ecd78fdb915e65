"""
Orthonormal bases that count channels by rank and ignore their units.

To whiten channels ``A``, ``(n, k)``, is to find the mix ``T`` for which ``U = A T`` is
orthonormal. The projector of "The Vora-Value" in docs/theory.rst is then
``P{A} = U Uᵀ``, which never has to be formed.
"""

from contextlib import suppress

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from colour_vora.utilities.hints import Array

_EPSILON = float(np.finfo(np.float64).eps)
_TINY = float(np.finfo(np.float64).tiny)
# A Gram matrix within this condition number costs no more than the last digit or two.
_WELL_CONDITIONED = 100


def whiten(A: Array) -> tuple[Array, Array]:
    """
    Return ``U`` and ``T`` such that ``U = A T`` has orthonormal columns.

    ``A`` is ``(..., n, k)``. If the Gram matrix ``G = Aᵀ A`` is ``L Lᵀ``, then
    ``T = L⁻ᵀ``. That squares the condition number, so channels that are nearly
    dependent go to the slower SVD. Where ``A`` lacks rank, the last columns of ``U``
    and ``T`` are zero, so that a batch keeps one shape. Rows of zeros stay zero.
    """
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        G = A.mT @ A
        T = _inverse_cholesky(G).mT
        # tr(G) tr(G⁻¹) is at least the condition number of G.
        condition = np.einsum("...ii,...jk,...jk->...", G, T, T)
        if (condition < _WELL_CONDITIONED).all():
            return A @ T, T
    U, s, Wt = np.linalg.svd(A, full_matrices=False)
    s = s[..., None, :]
    kept = s > s[..., :1] * _EPSILON * max(A.shape[-2:])
    U *= A.any(axis=-1, keepdims=True)
    return U * kept, Wt.mT / np.where(kept, s, np.inf)


def _inverse_cholesky(G: Array) -> Array:
    """Return ``L⁻¹``, where ``G = L Lᵀ``."""
    if G.ndim > 2:
        return np.linalg.inv(np.linalg.cholesky(G))
    # For one small matrix, SciPy's are several times as fast as NumPy's.
    L, indefinite = dpotrf(G, lower=True)
    if indefinite:
        raise np.linalg.LinAlgError
    return np.asarray(dtrtri(L, lower=True)[0])


def equalise(A: Array) -> Array:
    """Return ``A`` with each column scaled to a peak of 1, or left at zero."""
    peaks = np.abs(A, order="F").max(axis=-2, keepdims=True)
    return A / np.maximum(peaks, _TINY)


def span(A: Array) -> Array:
    """
    Return an orthonormal basis of the columns of ``A``, one vector a rank.

    A batch is padded with zero columns.
    """
    U, _ = whiten(equalise(A))
    if A.ndim == 2 and not U[:, -1].any():
        return U[:, U.any(axis=0)]
    return U


def channels_of(f: Array, Q: Array) -> Array:
    """Return the channels ``Q`` behind each row of ``f`` in turn, side by side."""
    return np.hstack([row[:, None] * Q for row in np.atleast_2d(f)])
