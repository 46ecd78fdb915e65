"""Objectives made of others: a mean over cameras, and one within a passband."""

from collections.abc import Callable, Sequence

import numpy as np

from colour_vora.inputs.passband import Band
from colour_vora.optimisation.objectives.interface import Objective, Point
from colour_vora.utilities.hints import Array


def mean_of(objectives: Sequence[Objective]) -> Objective:
    """Return the mean of ``objectives``, whose Hessian is as exact as theirs."""
    if len(objectives) == 1:
        return objectives[0]
    return lambda f: _MeanPoint([objective(f) for objective in objectives])


class _MeanPoint:
    def __init__(self, points: list[Point]) -> None:
        self._points, self.f = points, points[0].f
        self.loss = sum(point.loss for point in points) / len(points)
        hessians = [getattr(point, "hessian", None) for point in points]
        self.hessian: Callable[[Array], Array] | None = None
        if hessians[0]:
            self.hessian = lambda B: np.mean([h(B) for h in hessians if h], axis=0)

    def gradient(self) -> Array:
        return np.mean([point.gradient() for point in self._points], axis=0)

    def diagonal(self) -> Array:
        return np.mean([point.diagonal() for point in self._points], axis=0)

    def factor(self) -> Array:
        K = (
            np.vstack([point.factor() for point in self._points])
            / len(self._points) ** 0.5
        )
        # Only Kᵀ K counts, so it never needs more rows than there are wavelengths.
        return np.asarray(np.linalg.qr(K, mode="r")) if len(K) > K.shape[1] else K


class InBand:
    """An objective of the filter inside a ``band``, which blocks outside it."""

    def __init__(self, objective: Objective, band: Band) -> None:
        self._objective, self._band = objective, band
        self._basis: tuple[Array, Array] = np.empty(0), np.empty(0)

    def __call__(self, f: Array) -> Point:
        """Return the objective at ``f``."""
        return _BandPoint(
            f,
            self._objective(self._band.with_blocking(f)),
            self._band.inside,
            self._widened,
        )

    def _widened(self, B: Array) -> Array:
        if self._basis[0] is not B:
            self._basis = B, self._band.padded(B)
        return self._basis[1]


class _BandPoint:
    def __init__(
        self, f: Array, point: Point, inside: slice, widened: Callable[[Array], Array]
    ) -> None:
        self.f, self.loss, self._point, self._inside = f, point.loss, point, inside
        hessian = getattr(point, "hessian", None)
        self.hessian = hessian and (lambda B: hessian(widened(B)))

    def gradient(self) -> Array:
        return self._point.gradient()[self._inside]

    def diagonal(self) -> Array:
        return self._point.diagonal()[self._inside]

    def factor(self) -> Array:
        return self._point.factor()[:, self._inside]
