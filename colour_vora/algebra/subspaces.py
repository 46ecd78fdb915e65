"""
Orthonormal bases that count channels by rank and ignore their units.

To whiten channels ``A``, ``(n, k)``, is to find the mix ``T`` for which ``U = A T`` is
orthonormal. The projector of "The Vora-Value" in docs/theory.rst is then
``P{A} = U Uᵀ``, which never has to be formed.
"""

from contextlib import suppress

import numpy as np

from colour_vora.utilities.hints import Array

_EPSILON = float(np.finfo(np.float64).eps)
_TINY = float(np.finfo(np.float64).tiny)
# A bound on the Gram matrix's condition number that costs under three digits.
_WELL_CONDITIONED = 1e3


def whiten(A: Array) -> tuple[Array, Array]:
    """
    Return ``U`` and ``T`` such that ``U = A T`` has orthonormal columns.

    ``A`` is ``(..., n, k)``. Where it lacks rank, the last columns of ``U`` and
    ``T`` are zero, so that a batch keeps one shape.
    """
    U, s, Wt = np.linalg.svd(A, full_matrices=False)
    s = s[..., None, :]
    kept = s > s[..., :1] * _EPSILON * max(A.shape[-2:])
    return U * kept, Wt.mT / np.where(kept, s, np.inf)


def cholesky_whitening(A: Array) -> Array:
    """
    Return a ``T`` that whitens ``A``, in less time than :func:`whiten` takes.

    If the Gram matrix ``Aᵀ A`` is ``L Lᵀ``, then ``T = L⁻ᵀ``. That squares the
    condition number, so nearly dependent channels go to :func:`whiten` after all.
    """
    G = A.mT @ A
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        T = np.linalg.inv(np.linalg.cholesky(G)).mT
        # tr(G) tr(G⁻¹) is at least the condition number of G.
        condition = np.linalg.trace(G) * np.square(T).sum(axis=(-2, -1))
        if condition.max() < _WELL_CONDITIONED:
            return T
    return whiten(A)[1]


def equalise(A: Array) -> Array:
    """Return ``A`` with each column scaled to a peak of 1, or left at zero."""
    peaks = np.abs(A).max(axis=-2, keepdims=True)
    return A / np.maximum(peaks, _TINY)


def span(A: Array) -> Array:
    """
    Return an orthonormal basis of the columns of ``A``, one vector a rank.

    A batch is padded with zero columns. Rows of zeros stay exactly zero.
    """
    U, _ = whiten(equalise(A))
    U *= A.any(axis=-1, keepdims=True)
    return U[:, U.any(axis=0)] if A.ndim == 2 else U


def channels_of(f: Array, Q: Array) -> Array:
    """Return the channels ``Q`` behind each row of ``f`` in turn, side by side."""
    return np.hstack([row[:, None] * Q for row in np.atleast_2d(f)])
