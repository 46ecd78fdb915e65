"""
The mean ΔE after a least-squares matrix, as an objective.

Under one light, let ``W``, ``(k, n)``, be the camera times the light and the filter,
and ``O``, ``(3, n)``, the observer times the light. With the reflectances ``R``,
``(n, samples)``,

    M = argmin ‖M W R − O R‖²        loss = mean of ΔE(O R, M W R)

over all samples and lights. Each row of ``O`` sums to 1, so XYZ is relative to white.
Below, ``by_x`` is the loss's gradient by ``x``. docs/colour-error.rst says when to use
this objective.
"""

from __future__ import annotations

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
from colour_vora.optimisation.objectives.interface import Point
from colour_vora.utilities.hints import Array

# Colours in a block: small enough to stay in the processor's cache.
_BLOCK = 2**13


class MeanDeltaE:
    """A :class:`DeltaEObjective` for one camera, with its analytic gradient."""

    def __init__(self, conditions: Conditions, camera: Cameras) -> None:
        tables = conditions.tables(camera)
        self._bases = camera.bases()
        self._squared = SQUARED_DIFFERENCE_METHODS[conditions.method]
        self._camera = tables.camera  # (lights, k, n)
        self._R = tables.reflectances
        self._samples = self._R.shape[1]
        require_enough_samples(self._samples, self._camera.shape[1], "reflectances")
        # R Rᵀ = S Sᵀ, so the matrices can be fitted on the n columns of S instead.
        self._S = np.linalg.qr(self._R.T).R.T
        self._O = tables.observer / tables.observer.sum(axis=-1, keepdims=True)
        self._target = self._O @ self._S
        # The lights, or the filters, that make one block of colours.
        self._step = step = max(_BLOCK // self._samples, 1)
        self._blocks = [slice(i, i + step) for i in range(0, len(self._O), step)]
        self._references = [self._Lab(self._O[block])[0] for block in self._blocks]

    def __call__(self, f: Array) -> Point:
        """Return the objective at ``f``."""
        W = self._camera * f
        A = W @ self._S
        U, T = whiten(A.mT)
        M = self._target @ U @ T.mT  # (lights, 3, k)
        total, by_MW = self._compare(M @ W)

        # f acts through W directly, and through the fit M = target Aᵀ (A Aᵀ)⁻¹, in
        # which (A Aᵀ)⁻¹ is T Tᵀ.
        dual = by_MW @ W.mT @ T @ T.mT
        by_A = dual.mT @ (self._target - M @ A) - M.mT @ dual @ A
        by_W = M.mT @ by_MW + by_A @ self._S.T
        count = len(W) * self._samples
        loss = total / count
        gradient = (by_W * self._camera).sum(axis=(0, 1)) / count
        return Point(
            f,
            loss,
            gradient=lambda: gradient,
            diagonal=lambda: self._hessian_model(f, loss)[0],
            factor=lambda: self._hessian_model(f, loss)[1],
        )

    def losses(self, F: Array) -> Array:
        """Return the loss behind each row of ``F``."""
        totals = np.zeros(len(F))
        for light, camera in enumerate(self._camera):
            reference, _ = self._Lab(self._O[light, None])
            for start in range(0, len(F), self._step):
                block = slice(start, start + self._step)
                W = camera * F[block, None]  # (filters, k, n)
                U, T = whiten((W @ self._S).mT)
                Lab, _ = self._Lab(self._target[light] @ U @ T.mT @ W)
                squared, _ = self._squared(np.tile(reference, len(W)), Lab)
                delta_E = np.sqrt(np.maximum(squared, 0))
                totals[block] += delta_E.reshape(len(W), -1).mean(axis=1)
        return totals / len(self._camera)

    def _hessian_model(self, f: Array, loss: float) -> tuple[Array, Array]:
        """Return ``d`` and ``K``, as if ΔE grew as the root of the Vora residual."""
        fit = Fit(*self._bases, f)
        scale = loss / (2 * float(fit.residual) + 1e-12)
        return scale * fit.diagonal(), scale**0.5 * fit.factor()

    def _Lab(self, tables: Array) -> tuple[Array, Array]:
        """
        Return the samples' CIELAB, and the slope of its cube root.

        ``tables`` is ``(count, 3, n)``, and both results are ``(3, count × samples)``.
        """
        XYZ = (np.concatenate(tables.swapaxes(0, 1)) @ self._R).reshape(3, -1)
        above = np.maximum(XYZ, KNEE**3)
        compressed = np.cbrt(above)
        slope = compressed / (3 * above)
        compressed += (XYZ - above) * slope  # Below the knee, it follows its tangent.
        Lab = OPPONENTS @ compressed
        Lab[0] -= 16
        return Lab, slope

    def _compare(self, MW: Array) -> tuple[float, Array]:
        """Return the total ΔE, and its gradient by ``MW``, ``(lights, 3, n)``."""
        total = 0.0
        by_MW = np.empty_like(MW)
        for block, reference in zip(self._blocks, self._references, strict=True):
            Lab, slope = self._Lab(MW[block])
            squared, by_Lab = self._squared(reference, Lab)
            delta_E = np.sqrt(np.maximum(squared, 1e-24))
            total += float(delta_E.sum())
            # The chain rule, through the square root and then through CIELAB.
            by_XYZ = slope * (OPPONENTS.T @ by_Lab) * (0.5 / delta_E)
            by_tables = by_XYZ.reshape(-1, self._samples) @ self._R.T
            by_MW[block] = by_tables.reshape(3, -1, len(self._R)).swapaxes(0, 1)
        return total, by_MW
