"""
A positive definite model of a Hessian, in O(n) numbers.

    H = D + Rᵀ S R

``D`` is diagonal. Each of the few rows of ``R`` adds curvature or takes it away, as
its sign on the diagonal of ``S`` says. After a step ``s``, over which the gradient
changed by ``y``, the BFGS update adds one row of each sign:

    H ← H + y yᵀ / (s · y) − (H s) (H s)ᵀ / (s · H s)

"The solvers" in docs/theory.rst says when this model serves.
"""

import numpy as np

from colour_vora.utilities.hints import Array, Mask

# After so many updates, the model is rebuilt from the latest few.
_MEMORY = 120
_KEPT = 40
# The least entry of D, as a share of their mean.
_LEAST_DIAGONAL = 1e-6
# D − Kᵀ K is definite while the singular values of K / √D are below 1.
_LARGEST_SINGULAR_VALUE = 0.95


class Curvature:
    """The model ``H``, updated by limited-memory BFGS."""

    def __init__(self, diagonal: Array, K: Array) -> None:
        """Start from ``diag(diagonal) − Kᵀ K``, made positive definite."""
        self.diagonal = np.maximum(diagonal, _LEAST_DIAGONAL * diagonal.mean() or 1.0)
        root = np.sqrt(self.diagonal)
        _, sizes, axes = np.linalg.svd(K / root, full_matrices=False)
        sizes = np.minimum(sizes, _LARGEST_SINGULAR_VALUE)
        # There is room for every update, and the first `_count` rows are in use.
        self._count = len(axes)
        self._rows = np.empty((self._count + 2 * _MEMORY, len(diagonal)))
        self._rows[: self._count] = sizes[:, None] * axes * root
        self._signs = np.full(len(self._rows), -1.0)
        self._pairs: list[tuple[Array, Array]] = []

    @property
    def rows(self) -> Array:
        """``R``, ``(rows, n)``."""
        return self._rows[: self._count]

    @property
    def signs(self) -> Array:
        """The diagonal of ``S``."""
        return self._signs[: self._count]

    def times(self, step: Array) -> Array:
        """Return ``H step``."""
        rows = self.rows
        return self.diagonal * step + (self.signs * (rows @ step)) @ rows

    def solve(self, b: Array, free: Mask) -> Array:
        """
        Solve ``H x = b`` on the ``free`` wavelengths, for each row of ``b``.

        Elsewhere ``x`` is zero. By the Woodbury identity,

            H⁻¹ = D⁻¹ − D⁻¹ Rᵀ (S + R D⁻¹ Rᵀ)⁻¹ R D⁻¹
        """
        inverse = np.where(free, 1 / self.diagonal, 0)
        scaled = self.rows * inverse  # R D⁻¹
        capacitance = np.diag(self.signs) + scaled @ self.rows.T
        return b * inverse - np.linalg.solve(capacitance, scaled @ b.T).T @ scaled

    def update(self, step: Array, change: Array) -> None:
        """Learn that the gradient moved by ``change`` over ``step``."""
        if len(self._pairs) == _MEMORY:
            kept = self._pairs[-_KEPT:]
            self._pairs = []
            self._count = 0
            for pair in kept:
                self.update(*pair)
        expected = self.times(step)
        modelled = step @ expected
        measured = step @ change
        if not modelled > 0:
            return
        if measured < 0.02 * modelled:  # Powell's damping keeps the model definite.
            share = 0.98 * modelled / (modelled - measured)
            change = share * change + (1 - share) * expected
            measured = 0.02 * modelled
        new = slice(self._count, self._count + 2)
        self._rows[new] = change / measured**0.5, expected / modelled**0.5
        self._signs[new] = 1, -1
        self._count = new.stop
        self._pairs.append((step, change))
