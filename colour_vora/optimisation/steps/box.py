"""
Steps within bounds and a floor, with no basis and no slope, in O(n).

A step ``d`` from the filter ``f`` lowers the quadratic model of the loss

    q(d) = g · d + ½ dᵀ H d        lower ≤ f + d ≤ upper,  mean(f + d) ≥ floor

where ``g`` is the gradient, and ``H`` is a diagonal ``D`` plus a part of low rank. With
``D`` alone, the least ``q`` is at ``f − D⁻¹ g``, clipped to the bounds. The Woodbury
identity then brings in the rest of ``H``, on the wavelengths that are left free. The
model's *fall* is ``−q(d)``. See "The solvers" in docs/theory.rst.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv

from colour_vora.optimisation.constraints import Constraints
from colour_vora.optimisation.steps.curvature import Curvature
from colour_vora.utilities.hints import Array, Mask

# Guesses at which wavelengths are clipped, in `step` and in `convex_step`.
_PASSES = 2
_CONVEX_PASSES = 3
# The shares of a Newton step that are tried, in turn.
_LENGTHS = (1.0, 1 / 4, 1 / 16, 1 / 128, 1 / 1024)
_ROUNDING = 1e-16
# Where the camera is blind there is no curvature, and a wavelength moves for free.
_LEAST_CURVATURE = 1e-24


class _Move(NamedTuple):
    """Where a move ends, the model's gradient there, and its fall on the way."""

    f: Array
    gradient: Array
    fall: float


class BoxSteps:
    """Minimises quadratic models over filters that are free at every wavelength."""

    def __init__(self, constraints: Constraints) -> None:
        self._lower = constraints.lower
        self._upper = constraints.upper
        self._least_sum = constraints.floor * len(self._lower)

    def project(self, f: Array) -> Array:
        """Return the allowed filter nearest to ``f``."""
        return self._nearest(f, np.ones(len(f)))[0]

    def step(
        self,
        f: Array,
        gradient: Array,
        diagonal: Array,
        K: Array | None = None,
        rough: bool = False,
    ) -> tuple[Array, float]:
        """
        Return an allowed filter that lowers a model, and the model's fall.

        Here ``H = D − Kᵀ K``, which need not be definite. If ``z = K d`` were known,
        the best filter would be

            f + d = clip(f − D⁻¹ g + D⁻¹ Kᵀ z)

        So Newton's method solves ``K d − z = 0`` for the few numbers in ``z``. Its
        matrix is ``S = I − K D⁻¹ Kᵀ``, summed over the free wavelengths. It backtracks
        where new clipping lowers the *merit*, ``fall − ½ ‖K d − z‖²``. A ``rough``
        model is worth only one guess at what is clipped.
        """
        inverse = 1 / (diagonal + _LEAST_CURVATURE)
        target = f - gradient * inverse
        best, free, on_floor = self._nearest(target, inverse)
        d = best - f
        merit = -float(d @ (gradient + diagonal * d / 2))
        if K is None:
            return best, merit

        z = np.zeros(len(K))
        mismatch = K @ d
        best_fall = merit + float(mismatch @ mismatch) / 2
        for _ in range(1 if rough else _PASSES):
            was_free = free
            was_on_floor = on_floor
            scaled = K * (inverse * free)  # K D⁻¹, with zeros where it is clipped.
            S = np.eye(len(K)) - scaled @ K.T
            if on_floor and free.any():  # The free wavelengths must keep their sum.
                sums = scaled.sum(axis=1)
                S += np.outer(sums, sums / inverse[free].sum())
            direction = _solve_convexified(S, mismatch)
            for length in _LENGTHS:
                trial_z = z + length * direction
                new, free, on_floor = self._nearest(
                    target + (trial_z @ K) * inverse, inverse
                )
                d = new - f
                Kd = K @ d
                mismatch = Kd - trial_z
                fall = float(Kd @ Kd / 2 - d @ (gradient + diagonal * d / 2))
                trial_merit = fall - float(mismatch @ mismatch) / 2
                if trial_merit >= merit - _ROUNDING:
                    break
            else:
                break  # No length helps.
            z = trial_z
            merit = trial_merit
            if fall > best_fall:
                best = new
                best_fall = fall
            if length == 1 and on_floor == was_on_floor and (free == was_free).all():
                break  # The guess was right, so the step is exact.
        return best, best_fall

    def convex_step(
        self, f: Array, gradient: Array, curvature: Curvature
    ) -> tuple[Array, float]:
        """
        Return the same as :meth:`step`, where ``H`` is the definite ``curvature``.

        Each pass makes two moves, and follows each only while the model falls. A
        projected gradient step guesses which wavelengths end on a bound. Then a Newton
        step minimises over the others.
        """
        inverse = 1 / curvature.diagonal
        fall = 0.0
        for _ in range(_CONVEX_PASSES):
            target, free, on_floor = self._nearest(f - gradient * inverse, inverse)
            f, gradient, gain = _move_towards(target, f, gradient, curvature)
            fall += gain

            # The clipped wavelengths go on to their bounds, which changes the gradient
            # that the free ones answer to.
            d = np.where(free, 0, target - f)
            sides = np.array([gradient + curvature.times(d), np.ones(len(f))])
            uphill, brighter = curvature.solve(sides, free)
            d -= uphill
            if on_floor and free.any():
                # H⁻¹ 1 is the cheapest way to win back the light that the floor needs.
                shortfall = self._least_sum - (f + d).sum()
                d += brighter * max(shortfall / brighter.sum(), 0)

            # That step may cross more bounds. Shorten it until it does not, and take
            # the best of the clipped steps on the way.
            moves = []
            for length in _LENGTHS:
                wanted = f + length * d
                target = self._nearest(wanted, inverse)[0]
                moves.append(_move_towards(target, f, gradient, curvature))
                allowed = np.abs(target - wanted).max() < 1e-12
                if allowed:
                    break
            f, gradient, gain = max(moves, key=lambda move: move.fall)
            fall += gain
            if allowed and length == 1:
                break
        return f, fall

    def _clip(self, f: Array) -> Array:
        return f.clip(self._lower, self._upper)

    def _nearest(self, target: Array, inverse: Array) -> tuple[Array, Mask, bool]:
        """
        Return the allowed filter of least ``Σ (f − target)² / inverse``.

        Also return which wavelengths are free of the bounds, and whether the filter
        is on the floor.
        """
        f = self._clip(target)
        if f.sum() >= self._least_sum:
            return f, f == target, False

        def lifted(t: float) -> Array:
            return self._clip(target + t * inverse)

        # The floor's Lagrange multiplier t lifts the filter. Its sum rises with t,
        # linearly between the knots at which a wavelength leaves or meets a bound.
        knots = (np.array([self._lower, self._upper]) - target) / inverse
        knots = np.append(0, np.sort(knots[knots > 0]))
        i = bisect_left(knots, self._least_sum, key=lambda t: lifted(t).sum())
        if i == len(knots):
            return self._upper.copy(), np.zeros(len(f), dtype=bool), True
        below = lifted(knots[i - 1])
        above = lifted(knots[i])
        share = (self._least_sum - below.sum()) / (above.sum() - below.sum())
        f = below + (above - below) * share
        return f, (f > self._lower) & (f < self._upper), True


def _move_towards(
    target: Array, f: Array, gradient: Array, curvature: Curvature
) -> _Move:
    """Return the move to the model's lowest point between ``f`` and ``target``."""
    d = target - f
    Hd = curvature.times(d)
    # Along the line, q = slope × length + bend × length² / 2.
    slope = float(gradient @ d)
    bend = float(Hd @ d)
    length = min(-slope / bend, 1) if slope < 0 < bend else 0
    fall = -length * (slope + length * bend / 2)
    return _Move(f + length * d, gradient + length * Hd, fall)


def _solve_convexified(S: Array, b: Array) -> Array:
    """Solve ``S x = b``, with any negative eigenvalues of ``S`` made positive."""
    _, x, indefinite = dposv(S, b)  # By Cholesky, which finds out if S is definite.
    if not indefinite:
        return x
    eigenvalues, vectors = np.linalg.eigh(S)
    return vectors @ ((b @ vectors) / np.maximum(np.abs(eigenvalues), 1e-12))
