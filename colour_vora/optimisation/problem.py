"""A design problem on arrays: cameras, their target, and the filters allowed."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from colour_vora.algebra.subspaces import equalise
from colour_vora.algebra.vora import vora_values
from colour_vora.inputs.cameras import Cameras
from colour_vora.optimisation.constraints import Constraints
from colour_vora.optimisation.objectives.criterion import Criterion, objectives_for
from colour_vora.optimisation.objectives.fit import VORA
from colour_vora.optimisation.objectives.interface import Objective, Point
from colour_vora.optimisation.solvers import Method, Run, run_solver, steps_for
from colour_vora.spectra.band import Band
from colour_vora.utilities.hints import Array, Mask, Progress

# Where camera and target are both below these shares of their peaks, the optimum
# only follows the noise in their data, so the filter is interpolated there instead.
# The target's second level is tried if the first costs more Vora-Value than allowed.
_CAMERA_NOISE = 1e-3
_TARGET_NOISE = (5e-3, 5e-4)
_ALLOWED_COST = 8e-7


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

    def under(self, constraints: Constraints) -> "Problem":
        """Return the problem of the same cameras, under other ``constraints``."""
        return Problem(self._given, constraints)

    def objective(self, criterion: Criterion, alpha: float = 0) -> Objective:
        """Return the mean loss, as a function of the filter inside the band."""
        mean = mean_of(objectives_for(criterion, self.cameras, alpha))
        return mean if self.band.everywhere else _in_band(mean, self.band)

    def vora_values(self, f: Array) -> list[float]:
        """Return each camera's Vora-Value behind ``f``, given inside the band."""
        f = self.band.with_blocking(f)
        return [float(vora_values(Q, V, f)) for Q, V in self._bases]

    def vora_value(self, f: Array) -> float:
        """Return the cameras' mean Vora-Value behind ``f``."""
        return fmean(self.vora_values(f))

    def start(self, initial: Array | None) -> Array:
        """Return the allowed filter nearest to ``initial``, or to a flat one."""
        wanted = self.constraints.flat_start if initial is None else initial
        f = self.steps.project(wanted)
        lit = f > 1e-9 * wanted.max()
        for Q, _ in self._bases:
            if not Q[self.band.inside][lit].any():
                cause = (
                    "basis and bounds allow" if initial is None else "initial leads to"
                )
                raise ValueError(f"{cause} no filter that passes light to the camera")
        return f

    def run(
        self,
        method: Method,
        criterion: Criterion,
        start: Array,
        alpha: float = 0,
        progress: Progress | None = None,
    ) -> Run:
        """Run a solver, record the Vora-Value on its way, and brighten its filter."""
        history: list[float] = []
        objective = self.objective(criterion, alpha)
        m = self._bases[0][1].shape[1]

        def record(point: Point) -> None:
            if criterion is VORA and not alpha:  # The loss is m (1 − ν).
                history.append(max(1 - point.loss / m, 0))
            else:
                history.append(self.vora_value(point.f))
            if progress and len(history) > 1:
                progress(len(history) - 1, method.most_iterations)

        run = run_solver(method, objective, self.steps, start, record)
        if self.constraints.scale_counts:
            # The filter's level is the solver's choice, unless a brighter does as well.
            f = self.constraints.brighten(run.f) if run.f.any() else run.f
            if not alpha and objective(f).loss > run.losses[-1] + 1e-9:
                f = run.f.clip(self.constraints.lower, self.constraints.upper)
        elif self.constraints.basis is None:
            f = self._brighten_and_fill(run.f)
        else:
            f = self.constraints.brighten(run.f)
        return run._replace(f=f, history=history)

    def _brighten_and_fill(self, f: Array) -> Array:
        """Return ``f`` brightened, and interpolated where no camera sees anything."""
        # At each wavelength, the most that any channel has of its own peak.
        camera = np.abs(equalise(self.cameras.all_channels)).max(axis=1)
        if camera.min() >= _CAMERA_NOISE:
            return self.constraints.brighten(f)
        target = np.abs(equalise(self.cameras.X)).max(axis=1)
        blind = camera < 1e-12
        value = self.vora_value(f)
        for level in _TARGET_NOISE:
            noise = (camera < _CAMERA_NOISE) & (target < level)
            filled = self._filled(f, blind | noise)
            if value - self.vora_value(filled) < _ALLOWED_COST:
                return filled
        return self._filled(f, blind)

    def _filled(self, f: Array, blind: Mask) -> Array:
        """Return ``f`` brightened, and following its neighbours where ``blind``."""
        constraints = self.constraints
        index = np.arange(len(f))
        joined = np.interp(index, index[~blind], f[~blind])
        unbounded = np.where(blind, np.inf, constraints.upper)
        filled = replace(constraints, upper=unbounded).brighten(joined)
        # Only the blind values may then move, to meet the constraints again.
        lower = np.where(blind, constraints.lower, filled)
        upper = np.where(blind, constraints.upper, filled)
        try:
            pinned = replace(constraints, lower=lower, upper=upper)
            return steps_for(pinned).project(filled).clip(lower, upper)
        except ValueError:  # That is not enough.
            return constraints.brighten(f)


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
