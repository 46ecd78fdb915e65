"""A design problem on arrays: cameras, their target, and the filters allowed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from colour_vora.algebra.fit import Fit
from colour_vora.algebra.subspaces import equalise
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.passband import Band
from colour_vora.optimisation.constraints import Constraints
from colour_vora.optimisation.objectives.criterion import Criterion, objectives_for
from colour_vora.optimisation.objectives.fit import VORA
from colour_vora.optimisation.objectives.interface import Objective, Point
from colour_vora.optimisation.run import Run, run_solver, steps_for
from colour_vora.optimisation.solvers import Method
from colour_vora.utilities.hints import Array, Progress

# Where camera and target are both below these shares of their peaks, the optimum
# only follows the noise. The wider such range that costs so little Vora-Value is
# smoothed over.
_CAMERA_NOISE, _TARGET_NOISE, _PRICE_OF_TAMING = 1e-3, (5e-3, 5e-4), 8e-7


class Problem:
    """Cameras, and ``constraints`` on the filter inside their band."""

    def __init__(self, cameras: Cameras, constraints: Constraints) -> None:
        self._given = cameras
        self.band = cameras.band
        # What the cut-off leaks counts too, so the work is on all that they see.
        self.cameras = cameras.without_cut_off()
        self.constraints = constraints
        self.steps = steps_for(constraints)
        self._bases = [camera.bases() for camera in self.cameras.each()]
        self._rank = self._bases[0][1].shape[1]

    def where_light_counts(self) -> "Problem":
        """Return the problem for a loss that tells a filter from a dimmer copy."""
        return Problem(self._given, replace(self.constraints, scale_counts=True))

    def objective(self, criterion: Criterion, alpha: float = 0) -> Objective:
        """Return the mean loss, as a function of the filter inside the band."""
        mean = mean_of(objectives_for(criterion, self.cameras, alpha))
        return mean if self.band.everywhere else _in_band(mean, self.band)

    def vora_values(self, f: Array) -> list[float]:
        """Return each camera's Vora-Value behind ``f``, given inside the band."""
        whole = self.band.with_blocking(f)
        return [self._score(Fit(Q, V, whole).residual) for Q, V in self._bases]

    def vora_value(self, f: Array) -> float:
        """Return their mean."""
        return sum(self.vora_values(f)) / len(self._bases)

    def vora_values_unfiltered(self) -> list[float]:
        """Return the bare cameras', whose bases are orthonormal already."""
        cosines = [Q.T.dot(V).ravel() for Q, V in self._bases]
        return [min(float(c.dot(c)) / self._rank, 1.0) for c in cosines]

    def start(self, initial: Array | None) -> Array:
        """Return the allowed filter nearest to ``initial``, or to a flat one."""
        wanted = self.constraints.flat_start if initial is None else initial
        f = self.steps.project(wanted)
        lit = f > 1e-9 * wanted.max()
        for Q, _ in self._bases:
            if not np.count_nonzero(Q[self.band.inside].T * lit):
                culprit = (
                    "basis and bounds allow" if initial is None else "initial leads to"
                )
                raise ValueError(f"{culprit} no filter that passes light to the camera")
        return f

    def run(
        self,
        method: Method,
        criterion: Criterion,
        start: Array,
        alpha: float = 0,
        progress: Progress | None = None,
    ) -> tuple[Run, list[float]]:
        """Run a solver, and return also the Vora-Value at each point."""
        history: list[float] = []
        objective = self.objective(criterion, alpha)
        loss_is_residual = criterion is VORA and not alpha

        def watch(point: Point) -> None:
            if loss_is_residual:
                history.append(self._score(point.loss))
            else:
                history.append(self.vora_value(point.f))
            if progress and len(history) > 1:
                progress(len(history) - 1, method.most_iterations)

        run = run_solver(method, objective, self.steps, start, watch)
        if not self.constraints.scale_counts:
            return run._replace(f=self._finish(run.f)), history
        bright = self.constraints.brighten(run.f) if run.f.any() else run.f
        if objective(bright).loss > run.losses[-1] + 1e-9 and not alpha:
            bright = run.f.clip(self.constraints.lower, self.constraints.upper)
        return run._replace(f=bright), history

    def _finish(self, f: Array) -> Array:
        """Return ``f`` brightened, and tame where no camera sees anything."""
        if self.constraints.basis is not None:
            return self.constraints.brighten(f)
        camera = np.abs(equalise(self.cameras.all_channels)).max(axis=1)
        if camera.min() >= _CAMERA_NOISE:
            return self.constraints.brighten(f)
        target, blind = np.abs(equalise(self.cameras.X)).max(axis=1), camera < 1e-12
        value = self.vora_value(f)
        for level in _TARGET_NOISE:
            noise = (camera < _CAMERA_NOISE) & (target < level)
            tame = self.constraints.brighten(f, blind | noise)
            if value - self.vora_value(tame) < _PRICE_OF_TAMING:
                return tame
        return self.constraints.brighten(f, blind)

    def _score(self, residual: Array | float) -> float:
        return max(1 - float(residual) / self._rank, 0.0)


def mean_of(objectives: Sequence[Objective]) -> Objective:
    """Return the mean of ``objectives``, whose Hessian is as exact as theirs."""
    if len(objectives) == 1:
        return objectives[0]

    def mean(f: Array) -> Point:
        points = [objective(f) for objective in objectives]

        def factor() -> Array:
            K = np.vstack([point.factor() for point in points]) / len(points) ** 0.5
            # Only Kᵀ K counts, so it never needs more rows than there are wavelengths.
            return np.asarray(np.linalg.qr(K, mode="r")) if len(K) > len(f) else K

        return Point(
            f,
            sum(point.loss for point in points) / len(points),
            gradient=lambda: np.mean([point.gradient() for point in points], axis=0),
            diagonal=lambda: np.mean([point.diagonal() for point in points], axis=0),
            factor=factor,
        )

    return mean


def _in_band(objective: Objective, band: Band) -> Objective:
    """Return ``objective`` as a function of the filter inside ``band`` alone."""

    def inside(f: Array) -> Point:
        point = objective(band.with_blocking(f))
        hessian = point.hessian
        return Point(
            f,
            point.loss,
            gradient=lambda: point.gradient()[band.inside],
            diagonal=lambda: point.diagonal()[band.inside],
            factor=lambda: point.factor()[:, band.inside],
            hessian=(lambda B: hessian(band.padded(B))) if hessian else None,
        )

    return inside
