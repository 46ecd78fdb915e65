"""Detail between a grid's points, such as a notch or ripple, that it would miss."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from colour_vora.algebra.subspaces import span
from colour_vora.algebra.vora import vora_value_of, vora_value_of_shots, vora_values
from colour_vora.inputs.filters import Filters
from colour_vora.inputs.sensitivities import Sensor
from colour_vora.spectra.bases import MAXIMUM_MATRIX
from colour_vora.spectra.grid import as_argument, describe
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
    """
    A Vora-Value as ``stated`` on a ``grid``, and the ``true`` one.

    The finer ``wavelengths`` give it right, and are ``affordable`` if the work on them
    fits in the memory.
    """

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
            f"{self.true:.4f}, {remedy}",
            f"there is detail between the points of {describe(self.grid)}, {remedy}",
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

    Each Vora-Value is worked out twice: as ``stated`` on the grid, and as ``true`` on
    one that skips none of the data's samples. Both are arrays over any batch of
    cameras and filters. Only those that reach ``least``, on either grid, count.
    """
    # A filter with no samples between the grid's points is what the grid says it is,
    # and is left out. A batch of such filters must still fit on any finer grid.
    filters_left_out = 1
    if filters is not None and not finer_grids(filters.parts, grid):
        filters_left_out = math.prod(filters.batch)
        filters = None
    if camera.front is not None and not finer_grids((camera.front,), grid):
        camera = replace(camera, front=None)

    curves = list(camera.parts)
    if filters is not None:
        curves += filters.parts
    if camera.front is not None:
        curves.append(camera.front)
    if not observer.standard or grid[1] - grid[0] > _OBSERVER_DETAIL:
        curves += observer.parts
    grids = finer_grids(tuple(curves), grid)
    if not grids:
        return None

    vora_values_on = partial(_vora_values, camera, observer, filters)
    finest = grids[-1]
    stated = vora_values_on(grid)
    true = vora_values_on(finest)
    errors = np.abs(stated - true)
    errors = np.where(np.maximum(stated, true) >= least, errors, 0)
    if errors.max() <= TOLERANCE:
        return None

    # A grid counts its end points in full, as the published values do, so a coarse
    # one gives the ends more weight. Where that explains most of the difference,
    # there is no detail to resolve.
    steps_in_one = (len(finest) - 1) / (len(grid) - 1)
    weights = np.ones((len(finest), 1))
    weights[[0, -1]] = np.sqrt((1 + steps_in_one) / 2)
    unexplained = np.abs(stated - vora_values_on(finest, weights))
    errors = np.where(unexplained > TOLERANCE / 2, errors, 0)
    if errors.max() <= TOLERANCE:
        return None

    fine_enough = next(
        finer for finer in grids if np.abs(vora_values_on(finer) - true).max() <= _NEAR
    )
    worst = int(errors.argmax())
    return Misstatement(
        _name_in_batch(camera, filters, errors.shape, worst),
        grid,
        float(stated.flat[worst]),
        fine_enough,
        float(true.flat[worst]),
        affordable=filters_left_out * len(fine_enough) <= MAXIMUM_MATRIX,
    )


def _vora_values(
    camera: Sensor,
    observer: Sensor,
    filters: Filters | None,
    wavelengths: Array,
    weights: Array | None = None,
) -> Array:
    """Return ν on ``wavelengths``, all curves times any ``weights``, ``(n, 1)``."""
    Q = camera.basis(wavelengths)
    V = observer.basis(wavelengths)
    if weights is not None:
        Q = span(Q * weights)
        V = span(V * weights)
    return vora_values_behind(filters, Q, V, wavelengths)


def vora_values_behind(
    filters: Filters | None, Q: Array, V: Array, wavelengths: Array
) -> Array:
    """Return ν for the bases ``Q`` and ``V``: bare, behind each filter, or of shots."""
    if filters is None:
        return vora_value_of(Q, V)
    if filters.shots:
        return vora_value_of_shots(Q, V, filters.at(wavelengths))
    return vora_values(Q, V, filters.at(wavelengths))


def _name_in_batch(
    camera: Sensor, filters: Filters | None, batch: tuple[int, ...], index: int
) -> str:
    """Return the name of the camera, and of any filter, at ``index`` in a batch."""
    varied = camera if filters is None else filters
    name = varied.parts[index].name if batch == (len(varied.parts),) else varied.name
    return name if filters is None else f'{camera.name}" behind "{name}'
