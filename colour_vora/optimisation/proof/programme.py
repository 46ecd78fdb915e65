"""
The semidefinite programme that finds a proof. Nothing rests on its solver.

In the symbols of ``statement.py``, it looks for any ``W`` and ``Λⱼ`` such that

    S − margin I ⪰ 0        and every  Λⱼ ⪰ 0

SCS wants this as ``b − A x`` in a product of cones. The unknowns ``x`` are the free
entries of ``W``, and then each ``Λⱼ``. So

    b − A x = ⎡ γ m C − a aᵀ − margin I ⎤ − ⎡ by_W   by_multipliers ⎤ x
              ⎣            0            ⎦   ⎣  0           −I       ⎦

SCS takes a symmetric matrix *packed*: its upper triangle, row by row, with the entries
off the diagonal times √2. See "The proof" in docs/theory.rst.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from types import ModuleType

import numpy as np
from scipy import sparse

from colour_vora.algebra.fit import Fit
from colour_vora.optimisation.proof.statement import Statement
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.interrupts import interruptibly

# The share of the gap that is kept in hand, so that a rough answer will do.
_MARGIN = 0.7
# A gap this wide needs no stretch. A narrower one gets up to the most.
_WIDE_GAP = 6e-3
_MOST_STRETCH = 25
# The power of the stretch that goes to the filter; the rest goes to the matrix.
_FILTER_POWER = 0.35
# Constraints that press on the optimum add up to this much to the filter's power.
_MOST_PRESSURE = 0.4
# A constraint is always kept if its slack is about this share of its range, or less.
_SLACK = 0.03

# The solver's iterations between checks. It looks for Ctrl-C once in every 25.
# The longer round serves where the short one leaves it guessing that there is no proof.
_ROUNDS = (26, 101)


@dataclass(frozen=True, eq=False)
class Formulation:
    """
    New variables, with ``ξ = (outer ⊗ inner) ξ′``, and the constraints ``kept``.

    ``outer``, ``(p, p)``, acts on the filter, and ``inner``, ``(q, q)``, on the matrix.
    Such a change keeps the form of ``W`` and the ``Λ``. ``margin`` is the least
    eigenvalue that is asked of ``S`` in the new variables.
    """

    outer: Array
    inner: Array
    kept: Mask
    margin: float


def plain_formulation(statement: Statement, y: Array, gap: float) -> Formulation:
    """Return the programme as it is stated, for a bound ``gap`` above ``y``."""
    return Formulation(
        np.eye(len(y)),
        np.eye(statement.block),
        np.full(len(statement.products), True),
        _margin(statement, y, gap),
    )


def stretched_formulation(statement: Statement, y: Array, gap: float) -> Formulation:
    """
    Return a programme that is several times as quick, but fails on a flat optimum.

    Along the optimum, ``S`` is only as large as the gap, and a solver crawls. A
    stretch evens that out. Of the slack constraints, one for each unknown is enough.
    """
    f = statement.A @ y
    Z = statement.Q @ statement.T
    M = np.linalg.lstsq(f[:, None] * Z, statement.V)[0]
    stretch = np.clip((_WIDE_GAP / gap) ** 0.5, 1, _MOST_STRETCH)
    # At an optimum, the gradient is what the constraints hold back. The more they do,
    # the larger their multipliers, and the more stretch the filter needs.
    gradient = Fit(Z, statement.V, f).gradient() @ statement.A
    pressure = min(np.linalg.norm(gradient) * np.linalg.norm(y) / 2, _MOST_PRESSURE)
    along_y = stretch ** (_FILTER_POWER + pressure)
    along_M = stretch ** (1 - _FILTER_POWER - pressure / 2)
    if np.count_nonzero(statement.A, axis=1).max() == 1:
        # With no basis, a bound has two unknowns, and a stretch would mix in them all.
        along_y = 1
        along_M = stretch

    g = statement.g @ y
    h = statement.h @ y
    kept = g * h <= _SLACK * (g + h) ** 2
    kept[:: max(len(kept) // len(y), 1)] = True
    kept[-1] = True  # The floor.
    return Formulation(
        _stretching(y, along_y),
        _stretching(M.ravel(), along_M),
        kept,
        _margin(statement, y, gap) * (along_y * along_M) ** 2,
    )


def _margin(statement: Statement, y: Array, gap: float) -> float:
    return float(_MARGIN * statement.V.shape[1] * gap / (y @ y))


def _stretching(axis: Array, factor: float) -> Array:
    """Return the matrix that stretches ``axis`` by ``factor``, and nothing else."""
    return np.eye(len(axis)) + (factor - 1) * np.outer(axis, axis) / (axis @ axis)


class Programme:
    """The matrix ``A`` and the ``cones`` for SCS, and the way back from its ``x``."""

    def __init__(self, statement: Statement, formulation: Formulation) -> None:
        self._statement = statement
        self._formulation = formulation
        p = len(statement.t)
        q = statement.block

        # The constraints in the new variables, each of unit norm: (used, p, p).
        products = formulation.outer @ statement.products @ formulation.outer
        norms = np.linalg.norm(products, axis=(1, 2))
        self._used = np.flatnonzero((norms > 1e-12) & formulation.kept)
        self._norms = norms[self._used, None, None]
        products = products[self._used] / self._norms

        # Each packed entry of S is a row of A. It is entry (a, b) of block (i, j).
        self._rows, self._columns = np.triu_indices(p * q)
        self._scales = np.where(self._rows == self._columns, 1, 2**0.5)
        i, a = np.divmod(self._rows, q)
        j, b = np.divmod(self._columns, q)

        # W is zero where i = j or a = b. It has one unknown for each i < j and a < b,
        # which stands at (a, b) of that block, and negated at (b, a).
        in_W = np.flatnonzero((i != j) & (a != b))
        per_block = math.comb(q, 2)
        unknowns = _numbering(p, 1)[i, j] * per_block + _numbering(q, 1)[a, b]
        self._W_entries = sparse.coo_array(
            (np.sign(b - a)[in_W], (in_W, unknowns[in_W])),
            shape=(len(i), math.comb(p, 2) * per_block),
        )
        by_W = self._W_entries * self._scales[:, None]

        # Each constraint adds its product's (i, j) times its multiplier's (a, b).
        # A multiplier's (a, b) is its packed unknown `_packing[a, b]` times `_unscale`.
        self._packing = _numbering(q, 0)
        self._unscale = np.where(np.eye(q), 1, 0.5**0.5)
        per_multiplier = math.comb(q + 1, 2)
        count = len(products) * per_multiplier
        constraint, entry = np.nonzero(products[:, i, j])
        scales = self._scales * self._unscale[a, b]
        values = products[constraint, i[entry], j[entry]] * scales[entry]
        unknowns = constraint * per_multiplier + self._packing[a, b][entry]
        by_multipliers = sparse.coo_array(
            (values, (entry, unknowns)), shape=(len(i), count)
        )

        blocks = [[by_W, by_multipliers], [None, -sparse.eye_array(count)]]
        self.A = sparse.csc_matrix(sparse.block_array(blocks))
        self.cones = {"s": [p * q] + [q] * len(products)}

    def packed(self, S: Array, margin: float = 0) -> Array:
        """Return ``S`` in the new variables, less ``margin``, as a right-hand side."""
        change = np.kron(self._formulation.outer, self._formulation.inner)
        S = change @ S @ change - margin * np.eye(len(S))
        vector = np.zeros(self.A.shape[0])
        vector[: len(self._rows)] = S[self._rows, self._columns] * self._scales
        return vector

    def attempts(self, scs: ModuleType, gamma: float) -> Iterator[tuple[Array, Array]]:
        """Yield ever better ``W`` and ``Λ`` for ``gamma``, until it seems hopeless."""
        gain, cost = self._statement.forms
        b = self.packed(gamma * cost - gain, self._formulation.margin)
        data = {"A": self.A, "b": b, "c": np.zeros(self.A.shape[1])}
        # SCS takes Ctrl-C for itself, and often drops it.
        set_up = partial(
            scs.SCS,
            data,
            self.cones,
            eps_abs=1e-13,
            eps_rel=1e-13,
            normalize=False,
            # With nothing to minimise, SCS before 3.4 adapts its scale until it stalls.
            adaptive_scale=False,
            scale=100.0,
            alpha=1.85,
            verbose=False,
        )
        for iterations in _ROUNDS:
            solver = interruptibly(partial(set_up, max_iters=iterations))
            while True:
                found = interruptibly(solver.solve)
                if found["info"]["status"] == "interrupted":
                    raise KeyboardInterrupt
                if not np.isfinite(found["x"]).all():
                    break
                yield self.unpacked(found["x"])

    def unpacked(self, x: Array) -> tuple[Array, Array]:
        """Return ``W``, and the ``Λ`` made safely definite, in the old variables."""
        p = len(self._statement.t)
        q = self._statement.block
        outer = np.linalg.inv(self._formulation.outer)
        inner = np.linalg.inv(self._formulation.inner)
        of_W, of_multipliers = np.split(x, [self._W_entries.shape[1]])

        # W is built from one triangle, so that rounding leaves both symmetries exact.
        triangle = np.zeros((p * q, p * q))
        triangle[self._rows, self._columns] = self._W_entries @ of_W
        back = np.kron(outer, inner)
        blocks = (back @ triangle @ back).reshape(p, q, p, q)
        triangle = (blocks - blocks.swapaxes(1, 3)).reshape(triangle.shape) / 2

        # Each multiplier, (q, q), loses its negative eigenvalues and gains a margin.
        packed = of_multipliers.reshape(len(self._used), -1)
        values, vectors = np.linalg.eigh(packed[:, self._packing] * self._unscale)
        roots = inner @ vectors * np.sqrt(np.maximum(values, 0))[:, None]
        clipped = roots @ roots.mT / self._norms
        clipped += 1e-13 * np.linalg.trace(clipped)[:, None, None] * np.eye(q)
        multipliers = np.zeros((len(self._statement.products), q, q))
        multipliers[self._used] = (clipped + clipped.mT) / 2
        return triangle + triangle.T, multipliers


def _numbering(size: int, offset: int) -> np.ndarray:
    """Return a symmetric table that numbers the upper triangle from ``offset``."""
    table = np.zeros((size, size), dtype=int)
    rows, columns = np.triu_indices(size, offset)
    table[rows, columns] = table[columns, rows] = np.arange(len(rows))
    return table
