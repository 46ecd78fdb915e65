"""
The expected squared ΔE with noise, L, as an objective of filters or of a lamp.

``evaluation.perceptual`` gives L and its derivatives by the responses ``e``. Those are
linear in shot j's filter, and so in the levels ``w`` of a lamp's channels:

    e[light, j, channel, sample] = Σᵢ camera[light, channel, i] fⱼ[i] R[i, sample]

where i runs over the n wavelengths, and ``R`` holds the reflectances. This module is
the chain rule through that. A shot has k channels. See "Colour error with noise" in
docs/theory.rst.
"""

import numpy as np

from colour_vora.evaluation.conditions import Conditions
from colour_vora.evaluation.correction import require_enough_samples
from colour_vora.evaluation.perceptual import Loss, variance_of
from colour_vora.inputs.cameras import Cameras
from colour_vora.optimisation.objectives.interface import Point
from colour_vora.utilities.hints import Array

# Numbers in a block of filters.
_BLOCK = 2**17


class ExpectedError:
    """L as a function of the filters of all ``shots``, end to end."""

    def __init__(self, conditions: Conditions, cameras: Cameras, shots: int) -> None:
        simulation = conditions.simulate(cameras)
        self.tables = simulation.tables
        self.targets = simulation.targets
        self.shots = shots
        self._R = self.tables.training
        k = self.tables.camera.shape[1]
        require_enough_samples(self._R.shape[1], k * shots, "reflectances")
        self.variance = variance_of(conditions.noise, k, shots)
        self._bare_variance = variance_of(conditions.noise, k)

    def __call__(self, f: Array) -> Point:
        """Return the objective at ``f``."""
        R = self._R
        camera = self.tables.camera[:, None]
        filtered = camera * f.reshape(self.shots, 1, -1)  # (lights, shots, k, n)
        responses = filtered.reshape(-1, len(R)) @ R
        responses = responses.reshape(len(camera), -1, R.shape[1])
        loss = Loss(self.targets, responses, self.variance)
        by_filtered = (loss.gradient @ R.T).reshape(filtered.shape)
        gradient = (by_filtered * camera).sum(axis=(0, 2)).ravel()

        def diagonal() -> Array:
            # With the matrix held, one wavelength adds this XYZ, times the reflectance:
            # (lights, shots, n, 3).
            added = camera.mT @ loss.M.reshape(*filtered.shape[:-1], 3)
            G = ((R * R) @ self.targets.weights).reshape(len(camera), 1, -1, 3, 3)
            forms = added[..., None, :] @ G @ added[..., None]
            return 2 * forms.mean(axis=0).ravel()

        return Point(
            f,
            loss.value,
            gradient=lambda: gradient,
            diagonal=diagonal,
            factor=lambda: np.empty((0, len(f))),
            hessian=lambda B: loss.hessian(self._directions(B)),
        )

    def losses(self, F: Array) -> Array:
        """Return the loss behind each row of ``F``, which has all shots end to end."""
        lights, k, _ = self.tables.camera.shape
        step = max(_BLOCK // (lights * (k * self.shots) ** 2 * self._R.shape[1]), 1)
        losses = [
            self._by_light(F[start : start + step]).mean(axis=1)
            for start in range(0, len(F), step)
        ]
        return np.concatenate(losses)

    def by_camera(self, f: Array, count: int) -> list[float]:
        """Return the loss at ``f`` for each of ``count`` cameras."""
        # The tables' first axis has all the lights of one camera, then of the next.
        return self._by_light(f[None]).reshape(count, -1).mean(axis=1).tolist()

    def bare(self) -> float:
        """Return L for one bare shot, at the whole exposure."""
        responses = self.tables.camera @ self._R
        return Loss(self.targets, responses, self._bare_variance).value

    def responses(self, F: Array) -> Array:
        """Return ``(filters, lights, k, samples)`` behind each row of ``F``."""
        filtered = self.tables.camera * F[:, None, None]
        responses = filtered.reshape(-1, len(self._R)) @ self._R
        return responses.reshape(*filtered.shape[:-1], -1)

    def _by_light(self, F: Array) -> Array:
        """Return ``(rows, lights)``: the loss behind each row of ``F``."""
        responses = self.responses(F.reshape(len(F) * self.shots, -1))
        _, lights, k, samples = responses.shape
        responses = responses.reshape(len(F), self.shots, lights, k, samples)
        responses = responses.swapaxes(1, 2).reshape(len(F), lights, -1, samples)
        return self.targets.residuals(self.targets.bordered(responses, self.variance))

    def _directions(self, B: Array) -> Array:
        """Return ``(lights, vectors, k, samples)`` for one shot's block of ``B``."""
        block = B[: len(self._R), : B.shape[1] // self.shots]
        return self.responses(block.T).swapaxes(0, 1)


class LampError:
    """
    L as a function of a lamp's levels ``x``, for each shot end to end.

    The lamp is taken to be as bright as the illuminant, whatever the scale of ``x``.
    So L is that of the levels

        w = x / (y · x)        with the Jacobian  J = (I − w yᵀ) / (y · x)

    where ``y · x`` is the shots' mean luminance. ``spectra`` is ``(channels, n)``.
    """

    def __init__(self, expected: ExpectedError, spectra: Array) -> None:
        self._expected = expected
        tables = expected.tables
        self._luminances = spectra @ tables.luminosity / expected.shots
        self._y = np.tile(self._luminances, expected.shots)
        # The responses to each channel: (channels, lights, k, samples).
        responses = (tables.radiant * spectra[:, None, None]) @ tables.training
        self._responses = responses.reshape(len(spectra), -1)
        self._directions = responses.swapaxes(0, 1)

    def __call__(self, x: Array) -> Point:
        """Return the objective at the levels ``x``."""
        shots = self._expected.shots
        y = self._y
        lights, _, k, samples = self._directions.shape
        luminance = max(float((x.reshape(shots, -1) @ self._luminances).sum()), 1e-30)
        w = x / luminance
        e = w.reshape(shots, -1) @ self._responses
        e = e.reshape(shots, lights, k, samples).swapaxes(0, 1)
        loss = Loss(
            self._expected.targets,
            e.reshape(lights, shots * k, samples),
            self._expected.variance,
        )
        by_e = loss.gradient.reshape(e.shape).swapaxes(0, 1)
        by_w = (by_e.reshape(shots, -1) @ self._responses.T).ravel()
        gradient = (by_w - (by_w @ w) * y) / luminance

        def hessian(B: Array) -> Array:
            J = (np.eye(len(x)) - np.outer(w, y)) / luminance
            H = J.T @ loss.hessian(self._directions) @ J
            H -= (np.outer(y, gradient) + np.outer(gradient, y)) / luminance
            # L ignores the scale, so H is stiffened along y to hold the scale still.
            H += np.outer(y, y) * (np.abs(H).max() / (y @ y))
            return B.T @ H @ B

        return Point(
            x,
            loss.value,
            gradient=lambda: gradient,
            diagonal=lambda: np.abs(hessian(np.eye(len(x))).diagonal()),
            factor=lambda: np.empty((0, len(x))),
            hessian=hessian,
        )
