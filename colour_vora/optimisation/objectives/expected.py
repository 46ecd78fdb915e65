"""The expected squared ΔE with noise, L, as an objective."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from colour_vora.evaluation.conditions import Conditions, Simulation
from colour_vora.evaluation.correction import require_enough_samples
from colour_vora.evaluation.perceptual import Loss, variance_of
from colour_vora.inputs.cameras import Cameras
from colour_vora.utilities.hints import Array

# Numbers in a block of filters.
_BLOCK = 2**17


@dataclass(eq=False)
class ExpectedPoint:
    """L at one point, a diagonal model of its Hessian, and the true one in a basis."""

    f: Array
    loss: float
    _gradient: Array
    diagonal: Callable[[], Array]
    hessian: Callable[[Array], Array] | None = None

    def gradient(self) -> Array:
        """Return the gradient of the loss by ``f``."""
        return self._gradient

    def factor(self) -> Array:
        """Return no rows: the model has no part of low rank."""
        return np.empty((0, len(self.f)))


class ExpectedError:
    """L as a function of the filters of all ``shots``, end to end."""

    def __init__(self, conditions: Conditions, cameras: Cameras, shots: int) -> None:
        simulation = Simulation(conditions, cameras)
        self.tables = simulation.tables
        self.targets = simulation.targets
        self.shots = shots
        self.noise = noise = conditions.noise
        self._R = np.ascontiguousarray(self.tables.training)
        k = self.tables.camera.shape[1]
        require_enough_samples(self._R.shape[1], k * shots, "reflectances")
        self.variance = variance_of(noise, k, shots)
        self._basis: tuple[Array, Array] = np.empty(0), np.empty(0)

    def __call__(self, f: Array) -> ExpectedPoint:
        """Return the objective at ``f``."""
        camera, R = self.tables.camera[:, None], self._R
        filtered = camera * f.reshape(self.shots, 1, -1)
        responses = (filtered.reshape(-1, len(R)) @ R).reshape(
            len(camera), -1, R.shape[1]
        )
        loss = Loss(self.targets, responses, self.variance)
        M, by_tables = loss.M, (loss.gradient @ R.T).reshape(filtered.shape)

        def diagonal() -> Array:
            # With the matrix held: what one wavelength adds to each sample's XYZ.
            added = camera.mT @ M.reshape(*filtered.shape[:-1], 3)
            weights = ((R * R) @ self.targets.weights).reshape(len(M), 1, -1, 3, 3)
            forms = added[..., None, :] @ weights @ added[..., None]
            return 2 * forms.mean(axis=0).ravel()

        return ExpectedPoint(
            f,
            loss.value,
            (by_tables * camera).sum(axis=(0, 2)).ravel(),
            diagonal,
            lambda B: loss.hessian(self._directions(B)),
        )

    def by_camera(self, F: Array, cameras: int) -> list[float]:
        """Return L over the rows of ``F``, for each of so many ``cameras``."""
        bordered = self.targets.bordered(
            self.tables.camera_behind(F) @ self._R, self.variance
        )
        return (
            self.targets.residuals(bordered).reshape(cameras, -1).mean(axis=1).tolist()
        )

    def bare(self) -> float:
        """Return L for one bare shot, at the whole exposure."""
        camera = self.tables.camera
        return Loss(
            self.targets, camera @ self._R, variance_of(self.noise, camera.shape[1])
        ).value

    def _directions(self, B: Array) -> Array:
        """Return the responses to each vector of a shot's part of the basis ``B``."""
        if self._basis[0] is not B:
            own = B[: len(self._R), : B.shape[1] // self.shots]
            self._basis = B, np.ascontiguousarray(self.responses(own.T).swapaxes(0, 1))
        return self._basis[1]

    def responses(self, F: Array) -> Array:
        """Return ``(filters, illuminants, k, samples)`` behind each row of ``F``."""
        tables = self.tables.camera * F[:, None, None]
        return (tables.reshape(-1, len(self._R)) @ self._R).reshape(
            *tables.shape[:-1], -1
        )

    def losses(self, F: Array) -> Array:
        """Return the loss behind each row of ``F``, which has all shots end to end."""
        lights, k, _ = self.tables.camera.shape
        step = max(_BLOCK // (lights * (k * self.shots) ** 2 * self._R.shape[1]), 1)
        blocks = (self._of_shots(F[i : i + step]) for i in range(0, len(F), step))
        bordered = (self.targets.bordered(block, self.variance) for block in blocks)
        return np.concatenate([self.targets.residual(block) for block in bordered])

    def _of_shots(self, F: Array) -> Array:
        each = self.responses(F.reshape(len(F) * self.shots, -1))
        by_shot = each.reshape(len(F), self.shots, *each.shape[1:]).swapaxes(1, 2)
        return by_shot.reshape(len(F), each.shape[1], -1, each.shape[-1])
