"""The Vora-Value of one filtered camera or of very many, and its neighbours."""

import math

import numpy as np
from scipy.linalg.lapack import dposv

from colour_vora.algebra.fit import Fit
from colour_vora.algebra.subspaces import equalise, span, whiten
from colour_vora.utilities.hints import Array

# Filters in a block, and numbers in each of its parts: sizes that stay in cache.
_BLOCK, _PART = 2**13, 2**15
# Filters a camera, from which the Gram matrix is the faster way.
_MANY = 32
# The Gram matrix squares the condition number. Above these determinants of its
# correlation matrix, the Vora-Value keeps at least about so many digits.
_TWELVE_DIGITS, _FIVE_DIGITS = 1e-3, 1e-9


def rank(V: Array) -> Array:
    """Return the rank of each basis from ``span``."""
    return V.any(axis=-2).sum(axis=-1, dtype=np.float64)


def vora_values(Q: Array, V: Array, f: Array) -> Array:
    """Return ν for bases ``Q`` and ``V`` from ``span`` and filters ``f``, broadcast."""
    if f.ndim == 1:
        return _by_factorisation(Q, V, f)
    pairs = np.broadcast_shapes(Q.shape[:-2], V.shape[:-2])
    batch = np.broadcast_shapes(pairs, f.shape[:-1])
    if math.prod(batch) < _MANY * math.prod(pairs):
        return _by_factorisation(Q, V, f)

    pairs = (1,) * (len(batch) - len(pairs)) + pairs
    Q = np.broadcast_to(Q, pairs + Q.shape[-2:])
    V = np.broadcast_to(V, pairs + V.shape[-2:])
    f = np.broadcast_to(f, batch + f.shape[-1:])
    values = np.empty(batch)
    for pair in np.ndindex(pairs):
        own = tuple(
            i if size > 1 else slice(None) for i, size in zip(pair, pairs, strict=True)
        )
        filters = f[own]
        scores = FilterScorer(Q[pair], V[pair])(filters.reshape(-1, f.shape[-1]))
        values[own] = scores.reshape(filters.shape[:-1])
    return values


def bare_vora_value(A: Array, V: Array) -> Array:
    """Return ν for the channels ``A`` as they are, and a basis ``V`` from ``span``."""
    if A.ndim == V.ndim == 2:
        # With no basis to build, the normal equations are several times as fast.
        with np.errstate(all="ignore"):
            G, C = A.T.dot(A), A.T.dot(V)
        L, M, singular = dposv(G, C)
        if not singular and (L.diagonal() ** 2 > _TWELVE_DIGITS * G.diagonal()).all():
            return np.minimum(np.vdot(C, M) / V.shape[1], 1)
    return _by_factorisation(span(A), V, np.ones(A.shape[-2]))


def vora_value_and_gradient(Q: Array, V: Array, f: Array) -> tuple[Array, Array]:
    """Return ν and ∇ν for bases ``Q`` and ``V`` from ``span``."""
    fit, m = Fit(Q, V, f), rank(V)
    return 1 - fit.residual / m, fit.gradient() / -m[..., None]


def _by_factorisation(Q: Array, V: Array, f: Array) -> Array:
    U, _ = whiten(f[..., None] * Q)
    return np.minimum(np.square(U.mT @ V).sum(axis=(-2, -1)) / rank(V), 1)


class FilterScorer:
    """
    The Vora-Values of many filters on one camera.

    ``G = Qᵀ F² Q`` and ``C = Qᵀ F V`` are linear in ``f²`` and ``f``, so two matrix
    products give them for a block of filters, and ``m ν = tr(Cᵀ G⁻¹ C)`` follows by
    elimination across the block. Ill-conditioned filters go to the SVD.
    """

    def __init__(self, Q: Array, V: Array) -> None:
        self._Q = Q = Q[:, Q.any(axis=0)]
        self._V = V = V[:, V.any(axis=0)]
        self._QQ = np.hstack([Q[:, [j]] * Q[:, j:] for j in range(Q.shape[1])]).copy()
        self._QV = (Q[:, :, None] * V[:, None]).reshape(len(Q), -1).copy()

    def __call__(self, filters: Array, wanted: float = 0) -> Array:
        """Return ν for each row of ``filters``; to 1e-4 alone, if below ``wanted``."""
        values = np.empty(len(filters))
        for start in range(0, len(filters), _BLOCK):
            block = slice(start, start + _BLOCK)
            values[block] = self._block(filters[block], wanted)
        return values

    def _moments(self, f: Array) -> tuple[Array, Array]:
        """Return the upper triangle of ``G``, and ``C``, with filters as columns."""
        G, C = (np.empty((table.shape[1], len(f))) for table in (self._QQ, self._QV))
        step = max(_PART // f.shape[1], 16)
        for start in range(0, len(f), step):
            part = slice(start, start + step)
            G[:, part] = (np.square(f[part]) @ self._QQ).T
            C[:, part] = (f[part] @ self._QV).T
        return G, C

    def _block(self, f: Array, wanted: float) -> Array:
        k, m = self._Q.shape[1], self._V.shape[1]
        upper, C = self._moments(f)
        # G[j] holds row j of the Gram matrix, from its diagonal on.
        G = [upper[j * (2 * k - j + 1) // 2 :][: k - j] for j in range(k)]
        C = C.reshape(k, m, -1)
        diagonal = np.array([row[0] for row in G])
        sound = diagonal.min(axis=0) > 1e-9 * diagonal.max(axis=0) + 1e-100
        total, determinant = np.zeros(len(f)), np.ones(len(f))
        with np.errstate(all="ignore"):
            for j, row in enumerate(G):
                inverse = 1 / row[0]
                determinant *= row[0] / diagonal[j]
                sound &= determinant > _FIVE_DIGITS
                total += np.einsum("ij,ij->j", C[j], C[j]) * inverse
                for i in range(1, k - j):
                    multiplier = row[i] * inverse
                    G[j + i] -= multiplier * row[i:]
                    C[j + i] -= multiplier * C[j]
        values = np.minimum(total / m, 1)
        sound &= (determinant > _TWELVE_DIGITS) | (values < wanted - 1e-4)
        if not sound.all():
            values[~sound] = _by_factorisation(self._Q, self._V, f[~sound])
        return values


def q_factors(Q: Array, X: Array) -> Array:
    """Return the share of each channel that is a mixture of the target's."""
    Q = equalise(Q)
    energy = np.square(Q).sum(axis=-2)
    inside = np.square(span(X).mT @ Q).sum(axis=-2)
    return np.minimum(inside / np.where(energy > 0, energy, 1), 1)


def luther_residuals(Q: Array, X: Array, f: Array) -> Array:
    """Return the relative error of the best linear fit behind the filters ``f``."""
    X = X / np.abs(X).max(axis=(-2, -1), keepdims=True)
    return np.sqrt(Fit(span(Q), X, f).residual / np.square(X).sum(axis=(-2, -1)))
