"""The search for a multilayer's thicknesses, on arrays."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import compress
from typing import Self

import numpy as np
from scipy.optimize import Bounds, minimize

from colour_vora.algebra.vora import vora_value_and_gradient, vora_values
from colour_vora.optimisation.objectives.interface import FilterObjective
from colour_vora.spectra.thin_film import ThinFilm
from colour_vora.utilities.hints import Array

#: How many distinct designs a search keeps.
ELITE = 5
# Designs are distinct if some layer differs by more than this, in nm.
_DISTINCT = 10
# The solver works in these units of thickness, in nm, where curvature is near 1.
_UNIT = 100
# The solver may miss its constraint by a little, so it aims this far above the floor.
_MARGIN = 1e-6
# Pairs of opposite thickness errors to design on.
_PAIRS = 16
# The bare camera's loss counts as this much, about what it lacks in Vora-Value.
_BARE_LOSS = 0.05


@dataclass(frozen=True, eq=False)
class CoatingProblem:
    """
    Maximise the mean Vora-Value over angles and errors, above a floor on light.

    Each row of ``errors`` multiplies the thicknesses; the first is all ones. With an
    ``objective``, its loss takes the Vora-Value's place, negated and in like units.
    """

    film: ThinFilm
    Q: Array
    V: Array
    lower: Array
    upper: Array
    floor: float
    errors: Array
    objective: FilterObjective | None = None

    def with_error(self, deviation: float, rng: np.random.Generator) -> Self:
        """Return the problem over a few errors with exactly this standard deviation."""
        layers = len(self.lower)
        size = max(layers, _PAIRS)
        half = np.linalg.qr(rng.normal(size=(size, size))).Q[:_PAIRS, :layers]
        errors = np.vstack([np.zeros(layers), half, -half])
        return replace(self, errors=1 + deviation * errors / errors.std(axis=0))

    def vora_values(self, thicknesses: Array) -> Array:
        """Return ``(coatings, angles)`` for ``thicknesses``, ``(coatings, layers)``."""
        blocks = np.array_split(thicknesses, len(thicknesses) // 50 + 1)
        return np.concatenate(
            [vora_values(self.Q, self.V, self.film.transmittance(b)) for b in blocks]
        )

    def scores(self, thicknesses: Array) -> Array:
        """Return what is maximised, in the same shape."""
        if self.objective is None:
            return self.vora_values(thicknesses)
        blocks = np.array_split(thicknesses, len(thicknesses) // 50 + 1)
        curves = (self.film.transmittance(block) for block in blocks)
        losses = [self.objective.losses(T.reshape(-1, T.shape[-1])) for T in curves]
        return self._scale * np.concatenate(losses).reshape(len(thicknesses), -1)

    @cached_property
    def _scale(self) -> float:
        assert self.objective is not None
        return -_BARE_LOSS / max(self.objective(np.ones(len(self.Q))).loss, 1e-6)

    def _with_gradients(self, curves: Array) -> tuple[Array, Array]:
        if self.objective is None:
            return vora_value_and_gradient(
                self.Q, self.V, curves[0] if len(curves) == 1 else curves
            )
        points = list(map(self.objective, curves))
        return (
            self._scale * np.array([point.loss for point in points]),
            self._scale * np.array([point.gradient() for point in points]),
        )

    def light(self, thicknesses: Array) -> float:
        """Return the least mean transmittance over the angles."""
        return float(self.film.transmittance(thicknesses[None]).mean(axis=-1).min())

    def merit(self, thicknesses: Array) -> float:
        """Return the mean score or, if too dark, less than any, by the shortfall."""
        shortfall = self.floor - self.light(thicknesses)
        if shortfall > 0:
            return -1e12 * (1 + shortfall)
        return float(self.scores(thicknesses * self.errors).mean())

    def evaluate(self, thicknesses: Array) -> tuple[float, Array, Array, Array]:
        """Return the mean score, the light at each angle, and their gradients."""
        T, by_thickness = self.film.with_gradient(thicknesses * self.errors)
        curves = T.reshape(-1, T.shape[-1])
        values, by_T = self._with_gradients(curves)
        by_layer = (by_thickness * by_T.reshape(T.shape)).sum(axis=(-2, -1))
        return (
            float(values.sum()) / len(curves),
            T[0].sum(axis=-1) / T.shape[-1],
            (by_layer * self.errors.T).sum(axis=-1) / len(curves),
            by_thickness[:, 0].sum(axis=-1).T / T.shape[-1],
        )

    def climb(self, start: Array, tolerance: float = 1e-7) -> Array:
        """Return the local optimum reached from ``start``."""

        @lru_cache(maxsize=1)
        def at(x: bytes) -> tuple[float, Array, Array, Array]:
            return self.evaluate(np.frombuffer(x) * _UNIT)

        floor = {
            "type": "ineq",
            "fun": lambda x: at(x.tobytes())[1] - (self.floor + _MARGIN),
            "jac": lambda x: at(x.tobytes())[3] * _UNIT,
        }
        with warnings.catch_warnings():
            # Older SciPy reports that it clipped its own step by a rounding error.
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            result = minimize(
                lambda x: -at(x.tobytes())[0],
                start / _UNIT,
                jac=lambda x: at(x.tobytes())[2] * -_UNIT,
                method="SLSQP",
                bounds=Bounds(self.lower / _UNIT, self.upper / _UNIT),
                constraints=[floor] if self.floor else [],
                options={"ftol": tolerance, "maxiter": 300},
            )
        return np.clip(result.x * _UNIT, self.lower, self.upper)

    def polish(self, thicknesses: Array) -> Array:
        """Return ``thicknesses`` converged tightly, and never worse."""
        return max(thicknesses, self.climb(thicknesses, 1e-11), key=self.merit)


def search(
    problem: CoatingProblem,
    starts: Sequence[Array],
    shakes: int,
    rng: np.random.Generator,
    tick: Callable[[], object],
) -> list[Array]:
    """
    Return the best distinct designs, best first.

    It climbs from each start, then from ``shakes`` of the best designs with a
    quarter of their layers redrawn.
    """
    found: list[tuple[float, Array]] = []
    for climb in range(len(starts) + shakes):
        if climb < len(starts):
            start = starts[climb]
        else:
            fresh = rng.uniform(problem.lower, problem.upper)
            _, parent = found[rng.integers(len(found))]
            start = np.where(rng.random(len(fresh)) < 0.25, fresh, parent)
        thicknesses = problem.climb(start)
        merit = problem.merit(thicknesses)
        near = [np.abs(other - thicknesses).max() <= _DISTINCT for _, other in found]
        if all(merit > other for other, _ in compress(found, near)):
            found = [pair for pair, twin in zip(found, near, strict=True) if not twin]
            found = sorted([*found, (merit, thicknesses)], key=lambda p: -p[0])[:ELITE]
        tick()
    return [thicknesses for _, thicknesses in found]
