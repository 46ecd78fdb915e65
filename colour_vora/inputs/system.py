"""A camera, its target and a filter, checked once and put on one grid."""

from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from typing import Self

import numpy as np
from colour import SpectralShape

from colour_vora.algebra.subspaces import channels_of
from colour_vora.algebra.vora import bare_vora_value, vora_values
from colour_vora.inputs.arguments import items_of
from colour_vora.inputs.detail import Misstatement, find_misstatement
from colour_vora.inputs.filters import Filters, as_shots
from colour_vora.inputs.sensitivities import (
    Sensor,
    as_sensor,
    standard_observer,
    warn_of_range,
)
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.curves import Spectral
from colour_vora.spectra.filters import filter_of
from colour_vora.spectra.grid import (
    MAXIMUM_WAVELENGTHS,
    grid_wavelengths,
    own_resolution,
    subdivided,
)
from colour_vora.utilities.checks import as_numbers
from colour_vora.utilities.hints import Array


@dataclass(frozen=True, eq=False)
class System:
    """
    The camera ``Q`` and target ``X``, as ``(..., n, k)``, and filters ``f``.

    A user's arrays lie on ``given``, which is ``wavelengths`` unless those were
    refined. Arrays that came without a grid have their row numbers as both. A
    ``movable`` grid is the default one, which the user did not ask for.
    """

    wavelengths: Array
    given: Array
    camera: Sensor
    observer: Sensor
    filters: Filters | None = None
    movable: bool = False

    @property
    def Q(self) -> Array:
        """The bare camera."""
        return self.camera.at(self.wavelengths)

    @property
    def X(self) -> Array:
        """The target."""
        return self.observer.at(self.wavelengths)

    @cached_property
    def f(self) -> Array:
        """The filters, ``(..., n)``; all ones if there are none."""
        if self.filters is None:
            return np.ones(len(self.wavelengths))
        return self.filters.at(self.wavelengths)

    @property
    def filtered(self) -> Array:
        """The camera behind the filter, or the channels of all shots in turn."""
        if self.filters and self.filters.shots:
            return channels_of(self.f, self.Q)
        return self.f[..., None] * self.Q

    def bases(self) -> tuple[Array, Array]:
        """Return orthonormal bases of the bare camera and of the target."""
        return self.camera.basis(self.wavelengths), self.observer.basis(
            self.wavelengths
        )

    def vora_values(self) -> Array:
        """Return the Vora-Value behind each filter."""
        if self.filters is None or self.filters.shots:
            A = self.Q if self.filters is None else self.filtered
            return bare_vora_value(A, self.observer.basis(self.wavelengths))
        return vora_values(*self.bases(), self.f)

    def on(self, wavelengths: Array) -> Self:
        """Return the same system on other wavelengths."""
        return replace(self, wavelengths=wavelengths)

    def as_finely_as_measured(self) -> Self:
        """Return the system on a grid that skips none of the camera's samples."""
        own = own_resolution(part.wavelengths for part in self.camera.parts)
        return self.on(subdivided(self.wavelengths, own[1] - own[0]))

    def for_a_lamp(self) -> Self:
        """Return the system on a grid that resolves a lamp's narrow channels."""
        return self.on(subdivided(self.wavelengths, 1))

    def settled(self, found: Misstatement | None) -> Self:
        """Return the system on a grid that is fine enough, or warn that it is not."""
        if found is None:
            return self
        movable = self.movable and found.affordable
        found.tell(moved=movable)
        return self.on(found.wavelengths) if movable else self

    def misstatement(self, least: float = 0) -> Misstatement | None:
        """Return how the grid misstates the Vora-Value, if it does."""
        return find_misstatement(
            self.camera, self.observer, self.filters, self.wavelengths, least
        )


def common_grid(shape: SpectralShape | None, first: object, *rest: object) -> Array:
    """Return the grid for a metric, which arrays alone may set for themselves."""
    if shape is not None or any(map(_has_wavelengths, (first, *rest))):
        return grid_wavelengths(shape)
    array = as_numbers(first, "sensitivities")
    rows, columns = array.shape[-2:] if array.ndim > 1 else (array.size, 1)
    if columns > rows:
        raise ValueError(
            f"sensitivities has the dimensions {array.shape}, more channels than "
            "wavelengths; it looks transposed"
        )
    default = grid_wavelengths(None)
    return default if rows == len(default) else np.arange(rows, dtype=np.float64)


def _has_wavelengths(value: object) -> bool:
    value = filter_of(value)
    return isinstance(value, Spectral | Sensor | str | PathLike) or bool(
        items_of(value)
    )


def open_batch(
    sensitivities: object,
    cmfs: object,
    transmittance: object,
    shape: SpectralShape | None,
    *,
    basis: object = None,
    fixed: bool = False,
) -> System:
    """
    Return the arguments of a metric, which may be batches.

    The grid is ``fixed`` where the result is a curve on it.
    """
    observer = "the default" if cmfs is None else cmfs
    grid = common_grid(shape, sensitivities, observer, transmittance, basis)
    system = _open(
        sensitivities, cmfs, transmittance, grid, shape is None and not fixed
    )
    batches = (
        system.camera.batch,
        system.observer.batch,
        system.filters.batch if system.filters else (),
    )
    if any(batches):
        try:
            np.broadcast_shapes(*batches)
        except ValueError:
            raise ValueError(
                f"the batches of sensitivities {batches[0]}, cmfs {batches[1]} and "
                f"transmittance {batches[2]} do not broadcast together"
            ) from None
    return _checked(system)


def open_system(
    sensitivities: object,
    cmfs: object,
    transmittance: object,
    shape: SpectralShape | None,
    *,
    shots: object = None,
    fixed: bool = False,
    refines: bool = False,
    shows_bare: bool = False,
    most: int = MAXIMUM_WAVELENGTHS,
    default: Array | None = None,
) -> System:
    """
    Return one camera, target and filter on a real grid of limited size.

    Work that ``refines`` any grid takes ``shape`` for its range. A result that
    ``shows_bare`` figures too gets the bare camera's warnings. ``default``
    stands in for the default grid, though arrays still lie on that.
    """
    grid, movable = (
        grid_wavelengths(shape, most),
        refines or (shape is None and not fixed),
    )
    system = _open(sensitivities, cmfs, transmittance, grid, movable, shots)
    if shape is None and default is not None:
        system = system.on(default)
    if (filters := require_single(system).filters) and filters.shots:
        require_channels(system, filters.batch[0])
    if filters and filters.lamp:
        system = system.for_a_lamp()
    return _checked(system, shows_bare)


def require_channels(system: System, shots: int) -> None:
    """Refuse shots that cannot give a colour."""
    if (k := system.Q.shape[1]) * shots < 3:
        raise ValueError(
            f"colour needs three channels over all shots, but {shots} × {k} makes "
            f"{k * shots}; take at least {-(-3 // k)} shots"
        )


def open_camera(sensitivities: object, shape: SpectralShape | None) -> Array:
    """Return an orthonormal basis of a camera, or a batch, that has no target."""
    grid = common_grid(shape, sensitivities)
    camera, eye = as_sensor(sensitivities, grid), standard_observer()
    warn_of_range(camera, grid)
    if eye.at(grid).any() and (found := find_misstatement(camera, eye, None, grid)):
        found.tell(moved=False)
    return camera.basis(grid)


def require_single(system: System) -> System:
    """Return ``system``, unless any part of it is a batch."""
    filters = system.filters
    for name, batch in (
        ("sensitivities", system.camera.batch),
        ("cmfs", system.observer.batch),
        ("transmittance", filters.batch if filters and not filters.shots else ()),
    ):
        if batch:
            raise ValueError(f"{name} is a batch of {batch}; give one at a time here")
    return system


def _open(
    sensitivities: object,
    cmfs: object,
    transmittance: object,
    grid: Array,
    movable: bool,
    shots: object = None,
) -> System:
    camera, observer = as_sensor(sensitivities, grid), as_sensor(cmfs, grid, "cmfs")
    filters = as_shots(shots, transmittance, grid)
    return System(grid, grid, camera, observer, filters, movable)


def _checked(system: System, shows_bare: bool = False) -> System:
    """Return ``system`` on its final grid, with each of its warnings given once."""
    grid, filters = system.wavelengths, system.filters
    shield = None
    if filters and not shows_bare:
        shield = filters.envelope() if filters.shots or not filters.batch else None
    warn_of_range(system.camera, grid, shield)
    warn_of_range(system.observer, grid, remedy="widen shape=")
    found = system.misstatement()
    if found is None and filters and shows_bare:
        found = replace(system, filters=None).misstatement()
    system = system.settled(found)
    if filters:
        _require_light(system.f, system.Q)
        warn_of_held_edges(filters.parts, system.wavelengths, system.Q)
    return system


def _require_light(f: Array, Q: Array) -> None:
    seen = np.asarray(Q.any(axis=-1))
    # One wavelength settles it for nearly every batch, without a pass over it all.
    middle = seen.shape[-1] // 2
    if seen[..., middle].all() and (f[..., middle] > 0).all():
        return
    lit = ((f > 0) & seen).any(axis=-1)
    if not lit.all():
        which = f" at index {np.argwhere(~lit)[0].tolist()}" if lit.ndim else ""
        raise ValueError(f"transmittance{which} passes no light that the camera sees")
