"""Detail between a grid's points, such as a notch or ripple, that it would miss."""

import math
from dataclasses import dataclass, replace

import numpy as np

from colour_vora.algebra.subspaces import channels_of, span
from colour_vora.algebra.vora import bare_vora_value, vora_values
from colour_vora.inputs.filters import Filters
from colour_vora.inputs.sensitivities import Sensor
from colour_vora.spectra.bases import MAXIMUM_MATRIX
from colour_vora.spectra.grid import (
    as_argument,
    describe,
)
from colour_vora.spectra.regridding import finer_grids
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn

#: The most that a grid may misstate a Vora-Value by.
TOLERANCE = 0.005
# How near to the finest grid that the data call for a coarser one must come.
_NEAR = 2e-4
# The standard observers have no features narrower than this, in nm.
_OBSERVER_DETAIL = 10


@dataclass(frozen=True, eq=False)
class Misstatement:
    """The worst Vora-Value on a ``grid``, and on ``wavelengths`` that resolve it."""

    name: str
    grid: Array
    stated: float
    wavelengths: Array
    true: float
    affordable: bool = True

    @property
    def error(self) -> float:
        """How far the stated Vora-Value is from the true one."""
        return abs(self.stated - self.true)

    def warn(self, finer: Array, was_used: bool) -> None:
        """Warn that a ``finer`` grid was used, or that it should be."""
        remedy = f"so use {as_argument(finer)}"
        if was_used:
            remedy = f"so {describe(finer)} was used"
        warn(
            f'"{self.name}" has detail between the points of {describe(self.grid)}, '
            f"which give a Vora-Value of {self.stated:.4f} instead of "
            f"{self.true:.4f}, {remedy}"
        )


def find_misstatement(
    camera: Sensor,
    observer: Sensor,
    filters: Filters | None,
    grid: Array,
    least: float = 0,
) -> Misstatement | None:
    """
    Return how ``grid`` misstates a Vora-Value, if by more than the tolerance.

    Filters that have no samples between its points are what the grid says they
    are. Only values that truly reach ``least``, or seem to, are of interest.
    """
    if filters is not None and not finer_grids(filters.parts, grid):
        numbers, filters = math.prod(filters.batch), None
    else:
        numbers = 1
    if camera.front is not None and not finer_grids((camera.front,), grid):
        camera = replace(camera, front=None)
    parts = camera.parts + (filters.parts if filters else ())
    parts += (camera.front,) if camera.front else ()
    if not observer.standard or grid[1] - grid[0] > _OBSERVER_DETAIL:
        parts += observer.parts
    grids = finer_grids(parts, grid)
    if not grids:
        return None

    def values(wavelengths: Array, weights: Array | None = None) -> Array:
        A, V = camera.at(wavelengths), observer.basis(wavelengths)
        if weights is not None:
            A, V = A * weights, span(V * weights)
        if filters is None:
            return bare_vora_value(A, V)
        if filters.shots:
            return bare_vora_value(channels_of(filters.at(wavelengths), A), V)
        return vora_values(span(A), V, filters.at(wavelengths))

    stated, true = values(grid), values(grids[-1])
    errors = np.abs(stated - true)
    if least:
        errors = errors * (np.maximum(stated, true) >= least)
    if errors.max() <= TOLERANCE:
        return None
    # A grid counts its end points in full, as the published values do. Where that
    # explains most of the difference, there is no detail to resolve.
    fine, ends = grids[-1], np.ones((len(grids[-1]), 1))
    ends[[0, -1]] = ((1 + (len(fine) - 1) / (len(grid) - 1)) / 2) ** 0.5
    errors = errors * (np.abs(stated - values(fine, ends)) > TOLERANCE / 2)
    if errors.max() <= TOLERANCE:
        return None
    enough = next(g for g in grids if np.abs(values(g) - true).max() <= _NEAR)
    worst = int(errors.argmax())
    return Misstatement(
        _culprit(camera, filters, errors.shape, worst),
        grid,
        float(stated.flat[worst]),
        enough,
        float(true.flat[worst]),
        affordable=numbers * len(enough) <= MAXIMUM_MATRIX,
    )


def _culprit(
    camera: Sensor, filters: Filters | None, batch: tuple[int, ...], index: int
) -> str:
    if filters is None:
        parts = camera.parts
        return parts[index].name if batch == (len(parts),) else camera.name
    parts = filters.parts
    name = parts[index].name if batch == (len(parts),) else filters.name
    return f'{camera.name}" behind "{name}'
