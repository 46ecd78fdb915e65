"""
Orthonormal bases that count channels by rank and ignore their units.

To whiten channels ``A``, ``(n, k)``, is to find the mix ``T`` for which ``U = A T`` is
orthonormal. The projector of "The Vora-Value" in docs/theory.rst is then
``P{A} = U Uᵀ``, which never has to be formed.
"""

import numpy as np
from scipy.linalg.blas import dnrm2
from scipy.linalg.lapack import dgesdd, dpotrf, dtrtri

from colour_vora.utilities.hints import Array

_EPSILON = float(np.finfo(np.float64).eps)
_TINY = float(np.finfo(np.float64).tiny)
# A Gram matrix within this condition number costs no more than the last digit.
_FULL_PRECISION = 50


def whiten(A: Array) -> tuple[Array, Array]:
    """
    Return ``U`` and ``T`` such that ``U = A T`` has orthonormal columns.

    ``A`` is ``(..., n, k)``. Where it lacks rank, the last columns of ``U`` and
    ``T`` are zero, so that a batch keeps one shape.
    """
    if A.ndim == 2:
        # For three columns, NumPy's wrapper costs more than the factorisation.
        U, s, Wt, info = dgesdd(A, full_matrices=False)
        if info:
            raise np.linalg.LinAlgError("SVD did not converge")
        if s[-1] > s[0] * _EPSILON * max(A.shape):
            return U, Wt.T / s
    else:
        U, s, Wt = np.linalg.svd(A, full_matrices=False)
    s = s[..., None, :]
    kept = s > s[..., :1] * _EPSILON * max(A.shape[-2:])
    return U * kept, Wt.mT / np.where(kept, s, np.inf)


def cholesky_whitening(A: Array, condition: float) -> Array | None:
    """
    Return ``T`` such that the rows of ``T A`` are orthonormal, for one matrix.

    It is several times as fast as the SVD, but works on the Gram matrix. Where the
    ``condition`` number of that may be exceeded, return ``None``.
    """
    L, indefinite = dpotrf(A.dot(A.T), 1)
    if indefinite:
        return None
    T, _ = dtrtri(L, 1)
    # ‖L⁻¹‖ ‖L‖ is at least the root of the Gram matrix's condition number.
    root = dnrm2(T.ravel("K")) * dnrm2(L.ravel("K"))
    return T if 0 < root < condition**0.5 else None


def equalise(A: Array) -> Array:
    """Return ``A`` with each column scaled to a peak of 1, or left at zero."""
    channels = np.ascontiguousarray(A.mT)
    peaks = np.abs(channels).max(axis=-1, keepdims=True)
    return (channels / np.maximum(peaks, _TINY)).mT


def span(A: Array) -> Array:
    """
    Return an orthonormal basis of the columns of ``A``, one vector a rank.

    A batch is padded with zero columns. Rows of zeros stay exactly zero.
    """
    A = equalise(A)
    if A.ndim == 2:
        T = cholesky_whitening(A.T, _FULL_PRECISION)
        if T is not None:
            return T.dot(A.T).T
    U, _ = whiten(A)
    U *= A.any(axis=-1, keepdims=True)
    if A.ndim == 2 and not U[:, -1].any():
        return U[:, U.any(axis=0)]
    return U


def channels_of(f: Array, Q: Array) -> Array:
    """Return the channels ``Q`` behind each row of ``f`` in turn, side by side."""
    return np.hstack([row[:, None] * Q for row in np.atleast_2d(f)])
