"""The search for a multilayer's thicknesses, on arrays."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import compress
from typing import Self

import numpy as np
from scipy.optimize import Bounds, minimize

from colour_vora.algebra.subspaces import channels_of
from colour_vora.algebra.vora import (
    bare_vora_value,
    vora_value_and_gradient,
    vora_values,
)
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

    def _curves(self, thicknesses: Array) -> Array:
        """Return ``(designs, angles, shots × n)`` for ``(designs, shots × layers)``."""
        T = self.film.transmittance(
            thicknesses.reshape(len(thicknesses) * self.shots, -1)
        )
        return self._joined(T)

    def _joined(self, T: Array) -> Array:
        by_shot = T.reshape(-1, self.shots, *T.shape[1:])
        return by_shot.swapaxes(1, 2).reshape(len(by_shot), T.shape[1], -1)

    def with_error(self, deviation: float, rng: np.random.Generator) -> Self:
        """Return the problem over a few errors with exactly this standard deviation."""
        layers = len(self.lower)
        size = max(layers, _PAIRS)
        half = np.linalg.qr(rng.normal(size=(size, size))).Q[:_PAIRS, :layers]
        errors = np.vstack([np.zeros(layers), half, -half])
        return replace(self, errors=1 + deviation * errors / errors.std(axis=0))

    def vora_values(self, thicknesses: Array) -> Array:
        """Return ``(coatings, angles)`` for ``thicknesses``, ``(coatings, layers)``."""
        if self.shots > 1:
            curves = self._curves(thicknesses)
            each = curves.reshape(-1, self.shots, len(self.Q))
            values = [bare_vora_value(channels_of(F, self.Q), self.V) for F in each]
            return np.reshape(values, curves.shape[:2])
        blocks = np.array_split(thicknesses, len(thicknesses) // 50 + 1)
        return np.concatenate(
            [vora_values(self.Q, self.V, self.film.transmittance(b)) for b in blocks]
        )

    def scores(self, thicknesses: Array) -> Array:
        """Return what is maximised, in the same shape."""
        if self.objective is None:
            return self.vora_values(thicknesses)
        blocks = np.array_split(thicknesses, len(thicknesses) // 50 + 1)
        curves = map(self._curves, blocks)
        losses = [self.objective.losses(T.reshape(-1, T.shape[-1])) for T in curves]
        return self._scale * np.concatenate(losses).reshape(len(thicknesses), -1)

    @cached_property
    def _scale(self) -> float:
        assert self.objective is not None
        clear = np.ones(self.shots * len(self.Q))
        return -_BARE_LOSS / max(self.objective(clear).loss, 1e-6)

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
        """Return the least mean transmittance over the angles and the shots."""
        curves = self.film.transmittance(thicknesses.reshape(self.shots, -1))
        return float(curves.mean(axis=-1).min())

    def merit(self, thicknesses: Array) -> float:
        """Return the mean score or, if too dark, less than any, by the shortfall."""
        shortfall = self.floor - self.light(thicknesses)
        if shortfall > 0:
            return -1e12 * (1 + shortfall)
        return float(self.scores(thicknesses * self.errors).mean())

    def evaluate(self, thicknesses: Array) -> tuple[float, Array, Array, Array]:
        """Return the mean score, each shot's light at each angle, and the gradients."""
        shots, copies = self.shots, thicknesses * self.errors
        T, by_thickness = self.film.with_gradient(
            copies.reshape(len(copies) * shots, -1)
        )
        angles, n = T.shape[1:]
        curves = self._joined(T).reshape(-1, shots * n)
        values, by_T = self._with_gradients(curves)
        by_T = by_T.reshape(-1, angles, shots, n).swapaxes(1, 2).reshape(T.shape)
        by_layer = (by_thickness * by_T).sum(axis=(-2, -1)).T.reshape(copies.shape)
        # A shot's light depends on its own layers alone.
        by_light = by_thickness[:, :shots].sum(axis=-1).transpose(1, 2, 0) / n
        by_light = by_light[:, :, None] * np.eye(shots)[:, None, :, None]
        return (
            float(values.sum()) / len(curves),
            T[:shots].sum(axis=-1).ravel() / n,
            (by_layer * self.errors).sum(axis=0) / len(curves),
            by_light.reshape(shots * angles, -1),
        )

    def climb(self, start: Array, tolerance: float) -> Array:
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
        # Twice the layers converge slowly, and the best is polished afterwards.
        thicknesses = problem.climb(start, 1e-7 if problem.shots == 1 else 1e-6)
        merit = problem.merit(thicknesses)
        near = [np.abs(other - thicknesses).max() <= _DISTINCT for _, other in found]
        if all(merit > other for other, _ in compress(found, near)):
            found = [pair for pair, twin in zip(found, near, strict=True) if not twin]
            found = sorted([*found, (merit, thicknesses)], key=lambda p: -p[0])[:ELITE]
        tick()
    return [thicknesses for _, thicknesses in found]
