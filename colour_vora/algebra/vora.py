"""
The Vora-Value of one filtered camera or of very many, and the related metrics.

    ν(f) = tr(P{FQ} P{X}) / m = ‖Uᵀ V‖² / m = tr(Cᵀ G⁻¹ C) / m

``Q`` is the camera, ``(n, k)``, and ``F = diag(f)`` the filter. ``U`` and ``V`` are
orthonormal bases of ``FQ`` and of the observer ``X``, whose rank is m. ``G = Qᵀ F² Q``
is the Gram matrix, and ``C = Qᵀ F V``. The form with ``G`` is the faster, and that
with ``U`` the more accurate. See "The Vora-Value" in docs/theory.rst.
"""

import math

import numpy as np

from colour_vora.algebra.fit import Fit
from colour_vora.algebra.subspaces import channels_of, equalise, span, whiten
from colour_vora.utilities.hints import Array

# Sizes that stay in the processor's cache: filters in a block, and numbers in a part.
_BLOCK = 2**13
_PART = 2**15
# From so many filters a camera, the Gram matrix is the faster way.
_MANY = 32
# The Gram matrix squares the condition number. Above these determinants of its
# correlation matrix, the Vora-Value keeps at least about so many digits.
_TWELVE_DIGITS = 1e-3
_FIVE_DIGITS = 1e-9


def rank(V: Array) -> Array:
    """Return the rank of each basis from ``span``."""
    return V.any(axis=-2).sum(axis=-1, dtype=np.float64)


def vora_value_of(U: Array, V: Array) -> Array:
    """Return ν for orthonormal bases of the camera, ``U``, and the observer, ``V``."""
    cosines = U.mT @ V
    return np.minimum(np.square(cosines).sum(axis=(-2, -1)) / rank(V), 1)


def vora_value_of_shots(Q: Array, V: Array, F: Array) -> Array:
    """Return ν for the channels ``Q`` behind all the rows of ``F`` together."""
    return vora_value_of(span(channels_of(F, Q)), V)


def vora_values(Q: Array, V: Array, f: Array) -> Array:
    """Return ν for bases ``Q`` and ``V`` from ``span`` and filters ``f``, broadcast."""
    if f.ndim == 1:
        return _by_svd(Q, V, f)
    # A pair is one camera with one observer.
    pairs = np.broadcast_shapes(Q.shape[:-2], V.shape[:-2])
    batch = np.broadcast_shapes(pairs, f.shape[:-1])
    if math.prod(batch) < _MANY * math.prod(pairs):
        return _by_svd(Q, V, f)

    pairs = (1,) * (len(batch) - len(pairs)) + pairs
    Q = np.broadcast_to(Q, pairs + Q.shape[-2:])
    V = np.broadcast_to(V, pairs + V.shape[-2:])
    f = np.broadcast_to(f, batch + f.shape[-1:])
    values = np.empty(batch)
    for pair in np.ndindex(pairs):
        # Along an axis that the pairs do not vary on, this pair takes every filter.
        own = tuple(
            i if size > 1 else slice(None) for i, size in zip(pair, pairs, strict=True)
        )
        filters = f[own]
        scores = FilterScorer(Q[pair], V[pair])(filters.reshape(-1, f.shape[-1]))
        values[own] = scores.reshape(filters.shape[:-1])
    return values


def vora_value_and_gradient(Q: Array, V: Array, f: Array) -> tuple[Array, Array]:
    """Return ν and ∇ν for bases ``Q`` and ``V`` from ``span``."""
    fit = Fit(Q, V, f)
    m = rank(V)
    return 1 - fit.residual / m, fit.gradient() / -m[..., None]


def _by_svd(Q: Array, V: Array, f: Array) -> Array:
    U, _ = whiten(f[..., None] * Q)
    return vora_value_of(U, V)


class FilterScorer:
    """
    The Vora-Values of many filters on one camera.

    ``G`` and ``C`` are linear in ``f²`` and ``f``, so two matrix products give them
    for a whole block of filters. Ill-conditioned filters go to the SVD.
    """

    def __init__(self, Q: Array, V: Array) -> None:
        self._Q = Q = Q[:, Q.any(axis=0)]
        self._V = V = V[:, V.any(axis=0)]
        # Each wavelength's share of the upper triangle of G, and of C, row by row.
        rows, columns = np.triu_indices(Q.shape[1])
        self._QQ = np.ascontiguousarray(Q[:, rows] * Q[:, columns])
        self._QV = (Q[:, :, None] * V[:, None]).reshape(len(Q), -1).copy()
        self._row_starts = np.flatnonzero(rows == columns)

    def __call__(self, filters: Array, wanted: float = 0) -> Array:
        """Return ν for each row of ``filters``; below ``wanted``, only to 1e-4."""
        values = np.empty(len(filters))
        for start in range(0, len(filters), _BLOCK):
            block = slice(start, start + _BLOCK)
            values[block] = self._block(filters[block], wanted)
        return values

    def _moments(self, f: Array) -> tuple[list[Array], Array]:
        """
        Return ``G`` and ``C`` for the rows of ``f``, with the filters on the last axis.

        ``G[j]`` is row j from the diagonal on, ``(k − j, filters)``. ``C`` is
        ``(k, m, filters)``.
        """
        G = np.empty((self._QQ.shape[1], len(f)))
        C = np.empty((self._QV.shape[1], len(f)))
        step = max(_PART // f.shape[1], 16)
        for start in range(0, len(f), step):
            part = slice(start, start + step)
            G[:, part] = (np.square(f[part]) @ self._QQ).T
            C[:, part] = (f[part] @ self._QV).T
        rows: list[Array] = np.split(G, self._row_starts[1:])
        return rows, C.reshape(len(rows), -1, len(f))

    def _block(self, f: Array, wanted: float) -> Array:
        """
        Return ν for the rows of ``f``, by Gaussian elimination on all of them at once.

        Eliminating channel j from the later rows of ``G`` and ``C`` leaves

            tr(Cᵀ G⁻¹ C) = Σⱼ ‖Cⱼ‖² / pivotⱼ

        The loops are over the few channels, where a batched ``solve`` would loop over
        the many filters.
        """
        G, C = self._moments(f)
        energies = np.array([row[0] for row in G])  # The diagonal, (k, filters).
        # A filter that all but blinds a channel leaves it to the SVD to find the rank.
        accurate = energies.min(axis=0) > 1e-9 * energies.max(axis=0) + 1e-100
        trace = np.zeros(len(f))
        determinant = np.ones(len(f))  # Of the correlation matrix.
        with np.errstate(all="ignore"):
            for j, row in enumerate(G):
                inverse_pivot = 1 / row[0]
                trace += np.einsum("mf,mf->f", C[j], C[j]) * inverse_pivot
                determinant *= row[0] / energies[j]
                accurate &= determinant > _FIVE_DIGITS
                for below in range(1, len(row)):
                    multiplier = row[below] * inverse_pivot
                    G[j + below] -= multiplier * row[below:]
                    C[j + below] -= multiplier * C[j]
        values = np.minimum(trace / self._V.shape[1], 1)
        accurate &= (determinant > _TWELVE_DIGITS) | (values < wanted - 1e-4)
        if not accurate.all():
            values[~accurate] = _by_svd(self._Q, self._V, f[~accurate])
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
