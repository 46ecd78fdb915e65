"""The semidefinite programme that finds a proof. Nothing rests on its solver."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from types import ModuleType

import numpy as np
from scipy import sparse

from colour_vora.optimisation.proof.statement import Statement
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.interrupts import interruptibly

# The share of the gap that is kept in hand, so that a rough answer will do.
_MARGIN = 0.7
# The gap that needs no stretch, the most stretch, and the filter's power of it.
_WIDE, _MOST, _POWER = 6e-3, 25, 0.35
# A constraint with less slack than this is always kept.
_SLACK = 0.02

# The solver's iterations between checks. It looks for Ctrl-C at its first and 26th.
_ROUND = 26


@dataclass(frozen=True, eq=False)
class Focus:
    """
    New variables, with ``x = (outer ⊗ inner) x′``, and the constraints ``kept``.

    Such a change keeps the form of ``W`` and the ``Λ``. ``margin`` is the least
    eigenvalue that is asked of ``S`` in the new variables.
    """

    outer: Array
    inner: Array
    kept: Mask
    margin: float


def wide_focus(statement: Statement, y: Array, gap: float) -> Focus:
    """Return the programme as it is stated, for a bound ``gap`` above ``y``."""
    return Focus(
        np.eye(len(y)),
        np.eye(statement.block),
        np.full(len(statement.products), True),
        _margin(statement, y, gap),
    )


def narrow_focus(statement: Statement, y: Array, gap: float) -> Focus:
    """
    Return a programme that is several times as quick, but fails on a flat optimum.

    Along the optimum, ``S`` is only as large as the gap, and a solver crawls. A
    stretch evens that out. Of the slack bounds, one for each unknown is enough.
    """
    filtered = (statement.A @ y)[:, None] * (statement.Q @ statement.T)
    M = np.linalg.lstsq(filtered, statement.V)[0].ravel()
    stretch, bounds = np.clip((_WIDE / gap) ** 0.5, 1, _MOST), len(statement.rows)
    # With no basis, each bound touches two unknowns, and a stretch would mix them all.
    along_y = stretch**_POWER if len(y) <= bounds else 1
    kept = y @ statement.products @ y < _SLACK
    kept[[*np.linspace(0, bounds - 1, len(y)).round().astype(int), -1]] = True
    return Focus(
        _stretching(y, along_y),
        _stretching(M, stretch / along_y),
        kept,
        _margin(statement, y, gap) * stretch**2,
    )


def _margin(statement: Statement, y: Array, gap: float) -> float:
    return float(_MARGIN * statement.V.shape[1] * gap / (y @ y))


def _stretching(axis: Array, factor: float) -> Array:
    return np.eye(len(axis)) + (factor - 1) * np.outer(axis, axis) / (axis @ axis)


class Programme:
    """
    Find ``W`` and the ``Λ`` such that they, and ``S`` less a margin, are semidefinite.

    Matrices are packed as SCS takes them: a triangle, with √2 off the diagonal.
    """

    def __init__(self, statement: Statement, focus: Focus) -> None:
        self._statement, self._focus = statement, focus
        p, q = len(statement.t), statement.block
        products = focus.outer @ statement.products @ focus.outer
        norms = np.linalg.norm(products, axis=(1, 2))
        self._used = np.flatnonzero((norms > 1e-12) & focus.kept)
        self._norms = norms[self._used, None, None]
        products = products[self._used] / self._norms
        self._rows, self._columns = rows, columns = np.triu_indices(p * q)
        self._scales = np.where(rows == columns, 1, 2**0.5)
        (i, a), (j, b) = np.divmod(rows, q), np.divmod(columns, q)

        # W has an unknown for each pair of blocks and each pair within a block.
        self._skew = skew = np.flatnonzero((i != j) & (a != b))
        pairs, inner = _numbering(p, 1), _numbering(q, 1)
        self._unknown = pairs[i, j][skew] * (q * (q - 1) // 2) + inner[a, b][skew]
        self._signs = np.sign(b - a)[skew]
        self._free = p * (p - 1) * q * (q - 1) // 4
        by_W = sparse.coo_array(
            (self._signs * self._scales[skew], (skew, self._unknown)),
            shape=(len(rows), self._free),
        )

        self._packing, self._unscale = (
            _numbering(q, 0),
            np.where(np.eye(q), 1, 0.5**0.5),
        )
        size = q * (q + 1) // 2
        which, entry = np.nonzero(products[:, i, j])
        by_multipliers = sparse.coo_array(
            (
                products[which, i[entry], j[entry]]
                * (self._scales * self._unscale[a, b])[entry],
                (entry, which * size + self._packing[a, b][entry]),
            ),
            shape=(len(rows), len(products) * size),
        )
        cones = -sparse.eye_array(len(products) * size)
        self.A = sparse.csc_matrix(
            sparse.block_array([[by_W, by_multipliers], [None, cones]])
        )
        self.cones = {"s": [p * q] + [q] * len(products)}

    def packed(self, S: Array, margin: float = 0) -> Array:
        """Return ``S`` in the new variables, less ``margin``, as a right-hand side."""
        change = np.kron(self._focus.outer, self._focus.inner)
        S = change @ S @ change - margin * np.eye(len(S))
        vector = np.zeros(self.A.shape[0])
        vector[: len(self._rows)] = S[self._rows, self._columns] * self._scales
        return vector

    def attempts(self, scs: ModuleType, gamma: float) -> Iterator[tuple[Array, Array]]:
        """Yield ever better ``W`` and ``Λ`` for ``gamma``, until it seems hopeless."""
        gain, cost = self._statement.forms
        b = self.packed(gamma * cost - gain, self._focus.margin)
        data = {"A": self.A, "b": b, "c": np.zeros(self.A.shape[1])}
        # SCS takes Ctrl-C for itself, and often drops it.
        set_up = partial(
            scs.SCS,
            data,
            self.cones,
            max_iters=_ROUND,
            eps_abs=1e-13,
            eps_rel=1e-13,
            normalize=False,
            # With nothing to minimise, SCS before 3.4 adapts its scale until it stalls.
            adaptive_scale=False,
            scale=100.0,
            alpha=1.85,
            verbose=False,
        )
        solver = interruptibly(set_up)
        while True:
            found = interruptibly(solver.solve)
            if found["info"]["status"] == "interrupted":
                raise KeyboardInterrupt
            if not np.isfinite(found["x"]).all():
                return
            yield self.unpacked(found["x"])

    def unpacked(self, x: Array) -> tuple[Array, Array]:
        """Return ``W``, and the ``Λ`` made safely definite, in the old variables."""
        p, q = len(self._statement.t), self._statement.block
        outer, inner = map(np.linalg.inv, (self._focus.outer, self._focus.inner))
        back, W = np.kron(outer, inner), np.zeros((p * q, p * q))
        W[self._rows[self._skew], self._columns[self._skew]] = (
            self._signs * x[self._unknown]
        )
        # Rounding must leave both symmetries exact.
        blocks = (back @ W @ back).reshape(p, q, p, q)
        W = (blocks - blocks.swapaxes(1, 3)).reshape(W.shape) / 2
        found = (
            x[self._free :].reshape(len(self._used), -1)[:, self._packing]
            * self._unscale
        )
        values, vectors = np.linalg.eigh(found)
        roots = inner @ vectors * np.sqrt(np.maximum(values, 0))[:, None]
        clipped = roots @ roots.mT / self._norms
        clipped += 1e-13 * np.linalg.trace(clipped)[:, None, None] * np.eye(q)
        multipliers = np.zeros((len(self._statement.products), q, q))
        multipliers[self._used] = (clipped + clipped.mT) / 2
        return W + W.T, multipliers


def _numbering(size: int, offset: int) -> np.ndarray:
    """Return a symmetric table that numbers the upper triangle from ``offset``."""
    table, (rows, columns) = (
        np.zeros((size, size), dtype=int),
        np.triu_indices(size, offset),
    )
    table[rows, columns] = table[columns, rows] = np.arange(len(rows))
    return table
