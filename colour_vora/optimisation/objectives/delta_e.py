"""Mean colour error, as an objective."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from colour_vora.algebra.fit import Fit
from colour_vora.algebra.subspaces import whiten
from colour_vora.evaluation.conditions import Conditions
from colour_vora.evaluation.correction import require_enough_samples
from colour_vora.evaluation.difference import KNEE, OPPONENTS
from colour_vora.inputs.cameras import Cameras
from colour_vora.optimisation.objectives.difference_gradients import (
    SQUARED_DIFFERENCE_METHODS,
)
from colour_vora.utilities.hints import Array

# Colours in a block: small enough to stay in the processor's cache.
_BLOCK = 2**13


class MeanDeltaE:
    """A :class:`DeltaEObjective` for one camera, with its analytic gradient."""

    def __init__(self, conditions: Conditions, cameras: Cameras) -> None:
        tables = conditions.tables(cameras)
        self.bases = cameras.bases()
        self._squared = SQUARED_DIFFERENCE_METHODS[conditions.method]
        self._camera, self._R = tables.camera, np.ascontiguousarray(tables.reflectances)
        require_enough_samples(self._R.shape[1], self._camera.shape[1], "reflectances")
        # R Rᵀ = S Sᵀ, so the matrices can be fitted on at most n columns.
        self._S = np.linalg.qr(self._R.T).R.T
        observer = tables.observer / tables.observer.sum(axis=-1, keepdims=True)
        self._target = observer @ self._S
        step = max(_BLOCK // self._R.shape[1], 1)
        self._blocks = [slice(i, i + step) for i in range(0, len(observer), step)]
        self._references = [self._Lab(observer[block])[0] for block in self._blocks]

    def __call__(self, f: Array) -> DeltaEPoint:
        """Return the objective at ``f``."""
        W = self._camera * f
        A = W @ self._S
        U, T = whiten(A.mT)
        M = self._target @ U @ T.mT
        total, by_corrected = self._compare(M @ W)

        # f acts through W directly, and through the fit of M.
        dual = by_corrected @ W.mT @ T @ T.mT
        by_A = dual.mT @ (self._target - M @ A) - M.mT @ dual @ A
        by_W = M.mT @ by_corrected + by_A @ self._S.T
        count = len(W) * self._R.shape[1]
        gradient = (by_W * self._camera).sum(axis=(0, 1)) / count
        return DeltaEPoint(f, total / count, gradient, self.bases)

    def losses(self, F: Array) -> Array:
        """Return the loss behind each row of ``F``."""
        totals, samples = np.zeros(len(F)), self._R.shape[1]
        step = max(_BLOCK // samples, 1)
        for camera, target, reference in zip(
            self._camera, self._target, self._true, strict=True
        ):
            for start in range(0, len(F), step):
                W = camera * F[start : start + step, None]
                U, T = whiten((W @ self._S).mT)
                Lab = self._Lab(target @ U @ T.mT @ W)[0]
                squared = self._squared(np.tile(reference, len(W)), Lab)[0]
                totals[start : start + step] += (
                    np.sqrt(np.maximum(squared, 0)).reshape(-1, samples).mean(axis=1)
                )
        return totals / len(self._camera)

    @cached_property
    def _true(self) -> list[Array]:
        return np.split(np.hstack(self._references), len(self._camera), axis=1)

    def _Lab(self, tables: Array) -> tuple[Array, Array]:
        """Return CIELAB as ``(3, colours)``, and the slope of its compression."""
        relative = (np.concatenate(tables.swapaxes(0, 1)) @ self._R).reshape(3, -1)
        above = np.maximum(relative, KNEE**3)
        compressed = np.cbrt(above)
        slope = compressed / (3 * above)
        compressed += (relative - above) * slope
        Lab = OPPONENTS @ compressed
        Lab[0] -= 16
        return Lab, slope

    def _compare(self, corrected: Array) -> tuple[float, Array]:
        """Return the total ΔE, and its gradient by the ``corrected`` tables."""
        total, gradient = 0.0, np.empty_like(corrected)
        for block, reference in zip(self._blocks, self._references, strict=True):
            Lab, slope = self._Lab(corrected[block])
            squared, by_Lab = self._squared(reference, Lab)
            delta_E = np.sqrt(np.maximum(squared, 1e-24))
            total += float(delta_E.sum())
            slope *= OPPONENTS.T @ by_Lab
            slope *= 0.5 / delta_E
            by_tables = slope.reshape(-1, self._R.shape[1]) @ self._R.T
            gradient[block] = by_tables.reshape(3, -1, len(self._R)).swapaxes(0, 1)
        return total, gradient


@dataclass(eq=False)
class DeltaEPoint:
    """
    The mean ΔE at one filter.

    ΔE grows roughly as the root of the Vora residual, which gives a first model of
    its Hessian.
    """

    f: Array
    loss: float
    _gradient: Array
    _bases: tuple[Array, Array]

    @cached_property
    def _model(self) -> tuple[Fit, float]:
        fit = Fit(*self._bases, self.f)
        return fit, self.loss / (2 * float(fit.residual) + 1e-12)

    def gradient(self) -> Array:
        """Return the gradient of the loss by ``f``."""
        return self._gradient

    def diagonal(self) -> Array:
        """Return ``d`` in the model ``diag(d) − Kᵀ K``."""
        fit, scale = self._model
        return scale * fit.diagonal()

    def factor(self) -> Array:
        """Return ``K`` in the model ``diag(d) − Kᵀ K``."""
        fit, scale = self._model
        return scale**0.5 * fit.factor()
