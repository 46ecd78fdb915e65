"""
The search for a multilayer's thicknesses, on arrays.

The thin-film model turns thicknesses ``t`` into a transmittance ``T(t, angle)``. The
search maximises

    score(t) = mean over angles and errors of ν(T(t ∘ error, angle))

within the bounds on ``t``, and with ``mean(T(t, angle)) ≥ floor`` at every angle. Each
``error`` scales the layers as an imperfect copy would. The score has many local optima,
so SLSQP climbs from many starts. docs/fabrication.rst describes the model.

A user's limits may be out of reach. So the solver has one more unknown, the ``miss``
that it allows at every check, and pays dearly for it. A climb ends with no miss where
it can, and otherwise with the least that it finds.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize

from colour_vora.algebra.vora import (
    vora_value_and_gradient,
    vora_value_of_shots,
    vora_values,
)
from colour_vora.fabrication.specification import Specification
from colour_vora.optimisation.objectives.interface import FilterObjective
from colour_vora.spectra.thin_film import ThinFilm
from colour_vora.utilities.hints import Array, Progress

# How many distinct designs a search keeps.
_ELITE = 5
# Designs are distinct if some layer differs by more than this, in nm.
_DISTINCT = 10
# The solver works in these units of thickness, in nm, where curvature is near 1.
_UNIT = 100
# The solver may miss its constraint by a little, so it aims this far above the floor.
_MARGIN = 1e-6
# The score that a miss of 1 costs: far more than any limit is worth.
_PRICE_OF_MISS = 100
# Pairs of opposite thickness errors to design on.
_PAIRS = 16
# The bare camera's loss counts as this much, about what it lacks in Vora-Value.
_BARE_LOSS = 0.05
# Fresh thickness errors that pick the design with the best fifth percentile.
_JUDGING_DRAWS = 1000


class Evaluation(NamedTuple):
    """The score, each shot's light at each angle, and their gradients by thickness."""

    score: float
    light: Array
    score_gradient: Array
    light_gradient: Array


@dataclass(frozen=True, eq=False)
class CoatingLimits:
    """A ``specification``, and the ``film`` at the wavelengths that it checks."""

    specification: Specification
    film: ThinFilm

    def slack(self, thicknesses: Array) -> tuple[Array, Array]:
        """Return the slack of ``(shots, layers)`` at all angles, and its Jacobian."""
        T, T_by_layer = self.film.with_gradient(thicknesses)
        by_layer = (
            T_by_layer * self.specification.gains
        )  # (layers, shots, angles, checks)
        blocks = [shot.reshape(len(shot), -1).T for shot in by_layer.swapaxes(0, 1)]
        return self.specification.slack(T).ravel(), block_diag(*blocks)


@dataclass(frozen=True, eq=False)
class CoatingProblem:
    """
    The score and its constraints, for the bases ``Q`` and ``V`` of camera and target.

    Each row of ``errors`` multiplies the thicknesses; the first is all ones. With an
    ``objective``, its loss takes the Vora-Value's place, negated and in like units.
    Several ``shots`` have their thicknesses end to end, and their curves likewise.
    """

    film: ThinFilm
    Q: Array
    V: Array
    lower: Array
    upper: Array
    floor: float
    errors: Array
    objective: FilterObjective | None = None
    shots: int = 1
    limits: CoatingLimits | None = None

    def _curves(self, thicknesses: Array) -> Array:
        """Return ``(designs, angles, shots × n)`` for ``(designs, shots × layers)``."""
        each_shot = thicknesses.reshape(len(thicknesses) * self.shots, -1)
        return self._joined(self.film.transmittance(each_shot))

    def _joined(self, T: Array) -> Array:
        """Return the same, from ``(designs × shots, angles, n)``."""
        by_shot = T.reshape(-1, self.shots, *T.shape[1:])
        return by_shot.swapaxes(1, 2).reshape(len(by_shot), T.shape[1], -1)

    def with_error(self, deviation: float, rng: np.random.Generator) -> Self:
        """Return the problem over a few errors with exactly this standard deviation."""
        layers = len(self.lower)
        size = max(layers, _PAIRS)
        # Orthogonal errors and their opposites stand for many random ones.
        half = np.linalg.qr(rng.normal(size=(size, size))).Q[:_PAIRS, :layers]
        errors = np.vstack([np.zeros(layers), half, -half])
        return replace(self, errors=1 + deviation * errors / errors.std(axis=0))

    def vora_values(self, thicknesses: Array) -> Array:
        """Return one design's Vora-Value at each angle, over all its shots."""
        curves = self._curves(thicknesses[None]).reshape(-1, self.shots, len(self.Q))
        return np.array([vora_value_of_shots(self.Q, self.V, F) for F in curves])

    def scores(self, thicknesses: Array) -> Array:
        """Return ``(designs, angles)`` for the rows of ``thicknesses``."""
        scores = []
        for block in np.array_split(thicknesses, len(thicknesses) // 50 + 1):
            curves = self._curves(block)
            if self.objective is None:
                scores.append(vora_values(self.Q, self.V, curves))
            else:
                losses = self.objective.losses(curves.reshape(-1, curves.shape[-1]))
                scores.append(self._scale * losses.reshape(len(block), -1))
        return np.concatenate(scores)

    @cached_property
    def _scale(self) -> float:
        """The score of one unit of the objective's loss."""
        assert self.objective is not None
        clear = np.ones(self.shots * len(self.Q))
        return -_BARE_LOSS / max(self.objective(clear).loss, 1e-6)

    def _scores_and_gradients(self, curves: Array) -> tuple[Array, Array]:
        if self.objective is None:
            # One filter alone is quicker than a batch of one.
            f = curves[0] if len(curves) == 1 else curves
            return vora_value_and_gradient(self.Q, self.V, f)
        points = list(map(self.objective, curves))
        return (
            self._scale * np.array([point.loss for point in points]),
            self._scale * np.array([point.gradient() for point in points]),
        )

    def light(self, thicknesses: Array) -> float:
        """Return the least mean transmittance over the angles and the shots."""
        curves = self.film.transmittance(thicknesses.reshape(self.shots, -1))
        return float(curves.mean(axis=-1).min())

    def penalty(self, thicknesses: Array) -> float:
        """Return 0 if a design keeps the floor and the limits; else over any score."""
        shortfall = self.floor - self.light(thicknesses)
        if shortfall > 0:
            return 1e12 * (1 + shortfall)
        if self.limits is None:
            return 0
        T = self.limits.film.transmittance(thicknesses.reshape(self.shots, -1))
        return float(self.limits.specification.penalty(T).max())

    def merit(self, thicknesses: Array) -> float:
        """Return the mean score. Designs with a penalty rank last, by that."""
        if penalty := self.penalty(thicknesses):
            return -penalty
        return float(self.scores(thicknesses * self.errors).mean())

    def evaluate(self, thicknesses: Array) -> Evaluation:
        """
        Return all that the solver needs at ``thicknesses``.

        A *copy* is the design with one row of ``errors``. By the chain rule,

            ∂score/∂tₗ = mean over copies and angles of errorₗ Σᵢ ∂ν/∂Tᵢ ∂Tᵢ/∂tₗ

        for layer l and wavelengths i. The light is that of the first, exact copy.
        """
        shots = self.shots
        copies = thicknesses * self.errors  # (copies, shots × layers)
        # T is (copies × shots, angles, n), and T_by_layer has the layers before those.
        T, T_by_layer = self.film.with_gradient(copies.reshape(len(copies) * shots, -1))
        _, angles, n = T.shape

        curves = self._joined(T).reshape(-1, shots * n)  # A row a copy and angle.
        scores, by_curves = self._scores_and_gradients(curves)
        by_T = by_curves.reshape(-1, angles, shots, n).swapaxes(1, 2).reshape(T.shape)
        by_copies = (T_by_layer * by_T).sum(axis=(2, 3)).T.reshape(copies.shape)

        # Shot s's light at angle a depends on layer l of shot t only if t is s.
        by_own_layer = T_by_layer[:, :shots].sum(axis=-1) / n
        light_gradient = np.einsum("lsa,st->satl", by_own_layer, np.eye(shots))
        return Evaluation(
            score=float(scores.sum()) / len(curves),
            light=T[:shots].sum(axis=-1).ravel() / n,
            score_gradient=(by_copies * self.errors).sum(axis=0) / len(curves),
            light_gradient=light_gradient.reshape(shots * angles, -1),
        )

    def climb(self, start: Array, tolerance: float) -> Array:
        """Return the local optimum reached from ``start``."""
        # The unknowns x are the thicknesses in _UNIT, then the miss. Their bounds are
        # rows like any other: given as bounds, they make older versions of SciPy warn
        # whenever rounding takes a step past one.
        identity = np.eye(len(start) + 1)
        bounds = np.vstack([identity, -identity[:-1]])
        ends = np.r_[self.lower, 0, -self.upper] / _UNIT
        price = _PRICE_OF_MISS if self.limits else 0

        @lru_cache(maxsize=1)  # SLSQP asks for each part in a call of its own.
        def at(unknowns: bytes) -> tuple[float, Array, Array, Array]:
            """Return the loss, its gradient, the constraints and their Jacobian."""
            x = np.frombuffer(unknowns)
            thicknesses = x[:-1] * _UNIT
            miss = x[-1]
            found = self.evaluate(thicknesses)
            values = [bounds @ x - ends]
            rows = [bounds]
            if self.floor:
                values.append(found.light - self.floor - _MARGIN)
                rows.append(_by_unknowns(found.light_gradient, 0))
            if self.limits:
                slack, by_layer = self.limits.slack(thicknesses.reshape(self.shots, -1))
                values.append(slack + miss)
                rows.append(_by_unknowns(by_layer, 1))
            loss = price * miss - found.score
            gradient = _by_unknowns(-found.score_gradient, price)
            return loss, gradient, np.concatenate(values), np.concatenate(rows)

        result = minimize(
            lambda x: at(x.tobytes())[0],
            np.append(start / _UNIT, 0),
            jac=lambda x: at(x.tobytes())[1],
            method="SLSQP",
            constraints={
                "type": "ineq",
                "fun": lambda x: at(x.tobytes())[2],
                "jac": lambda x: at(x.tobytes())[3],
            },
            options={"ftol": tolerance, "maxiter": 300},
        )
        return np.clip(result.x[:-1] * _UNIT, self.lower, self.upper)

    def polish(self, thicknesses: Array) -> Array:
        """Return ``thicknesses`` converged tightly, and never worse."""
        return max(thicknesses, self.climb(thicknesses, 1e-11), key=self.merit)


def _by_unknowns(by_thickness: Array, by_miss: float) -> Array:
    """Return derivatives by the solver's unknowns, along the last axis."""
    last = np.full((*by_thickness.shape[:-1], 1), by_miss)
    return np.concatenate([by_thickness * _UNIT, last], axis=-1)


def best_thicknesses(
    problem: CoatingProblem,
    starts: int,
    error: float,
    rng: np.random.Generator,
    progress: Progress | None,
) -> tuple[CoatingProblem, Array]:
    """
    Return the problem that was solved last, and its best thicknesses.

    It searches for exact layers first. With a thickness ``error``, a shorter search
    goes on from there, and the design with the best fifth percentile wins.
    """
    fewer = starts // 4 + 1
    total = 2 * starts + (_ELITE + 2 * fewer if error else 0)
    climbs = count(1)

    def after_climb() -> None:
        if progress:
            progress(next(climbs), total)

    def at_random(designs: int, share_of_range: float) -> list[Array]:
        reach = (problem.upper - problem.lower) * share_of_range
        return list(problem.lower + reach * rng.random((designs, len(reach))))

    found = _search(problem, at_random(starts, 1), starts, rng, after_climb)
    nominal = problem.polish(found[0])
    if not error:
        return problem, nominal

    robust = problem.with_error(error, rng)
    # Errors are relative, so thin layers make the more promising starts.
    found += at_random(_ELITE + fewer - len(found), 0.5)
    candidates = [nominal, *_search(robust, found, fewer, rng, after_climb)]
    errors = rng.normal(1, error, (_JUDGING_DRAWS, len(nominal)))

    def fifth_percentile(thicknesses: Array) -> float:
        if penalty := problem.penalty(thicknesses):
            return -penalty
        scores = problem.scores(thicknesses * errors).mean(axis=1)
        return float(np.percentile(scores, 5))

    return robust, max(candidates, key=fifth_percentile)


def _search(
    problem: CoatingProblem,
    starts: Sequence[Array],
    shakes: int,
    rng: np.random.Generator,
    after_climb: Callable[[], object],
) -> list[Array]:
    """
    Return the best distinct designs, best first.

    It climbs from each start, then from ``shakes`` of the best designs with a
    quarter of their layers redrawn.
    """
    best: list[tuple[float, Array]] = []  # Each merit, with its thicknesses.
    for climb in range(len(starts) + shakes):
        if climb < len(starts):
            start = starts[climb]
        else:
            fresh = rng.uniform(problem.lower, problem.upper)
            _, parent = best[rng.integers(len(best))]
            start = np.where(rng.random(len(fresh)) < 0.25, fresh, parent)
        # Several shots converge slowly, and the best is polished afterwards.
        thicknesses = problem.climb(start, 1e-7 if problem.shots == 1 else 1e-6)
        merit = problem.merit(thicknesses)

        # The design replaces those like it, unless one of them is as good.
        distinct = []
        improves = True
        for other_merit, other in best:
            if np.abs(other - thicknesses).max() > _DISTINCT:
                distinct.append((other_merit, other))
            elif other_merit >= merit:
                improves = False
        if improves:
            distinct.append((merit, thicknesses))
            best = sorted(distinct, key=lambda pair: -pair[0])[:_ELITE]
        after_climb()
    return [thicknesses for _, thicknesses in best]
