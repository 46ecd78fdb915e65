"""The record of a user's cameras, and the two functions that make it."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from os import PathLike
from typing import Self

import numpy as np
from colour import SpectralShape

from colour_vora.algebra.subspaces import channels_of
from colour_vora.algebra.vora import vora_value_of_shots
from colour_vora.inputs.arguments import (
    TARGET,
    items_of,
    named_cameras,
    resolve_camera,
    resolve_filter,
)
from colour_vora.inputs.detail import (
    Misstatement,
    find_misstatement,
    vora_values_behind,
)
from colour_vora.inputs.filters import Filters, as_filters, as_shots, stacked
from colour_vora.inputs.passband import as_band, grid_of_design, widest_shape
from colour_vora.inputs.sensitivities import (
    Sensor,
    as_observer,
    as_sensor,
    standard_observer,
    warn_if_like_a_filter,
    warn_of_range,
)
from colour_vora.io.cameras import CamerasByFile, own_names
from colour_vora.spectra.arrays import with_wavelengths
from colour_vora.spectra.band import Band
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.curves import Curves, Spectral
from colour_vora.spectra.grid import (
    MAXIMUM_WAVELENGTHS,
    grid_wavelengths,
    own_resolution,
    subdivided,
)
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_numbers, naming
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

ONE_FILTER_NEEDS_CURVES = (
    "One filter needs the camera's own curves: designed for the typical camera, it "
    "harms about half of 52 real ones in simulation, while two shots help them all."
)


class Refine(Enum):
    """When a grid that misses some detail gives way to a finer one."""

    #: The result is a curve on the grid, so the user only gets a warning.
    NEVER = auto()
    #: Only if the user gave no ``shape``.
    DEFAULT_GRID = auto()
    #: The work takes ``shape`` for its range alone.
    ALWAYS = auto()


@dataclass(frozen=True, eq=False)
class Cameras:
    """
    One camera or several, their target and their filters, all on one grid.

    Attributes
    ----------
    sensors
        The cameras by name. Several are to share their filters.
    observer
        The target.
    wavelengths
        The grid that the work is done on. Behind a cut-off, it spans the passband.
    given
        The grid that a user's bare arrays lie on. Arrays that came with no grid
        have their row numbers.
    filters
        What is in front of the cameras: a filter, a batch of filters, or shots.
    cut_off
        The UV/IR-cut filter of sensors that have none, on all that they see.
    refinable
        Whether a finer grid may be taken where this one misses detail.
    own_names
        What a table calls each camera, where its key is only the name of its file.
    """

    sensors: Mapping[str, Sensor]
    observer: Sensor
    wavelengths: Array
    given: Array
    filters: Filters | None = None
    cut_off: Band | None = None
    refinable: bool = False
    own_names: Mapping[str, str] = field(default_factory=dict)

    # What holds for any number of cameras.

    @property
    def name(self) -> str:
        """The camera's, or how many there are."""
        if len(self.sensors) == 1:
            return self.sensor.name
        return f"{len(self.sensors)} cameras"

    @property
    def typical(self) -> bool:
        """Whether any is the typical camera, which stands for unknown curves."""
        return any(sensor.typical for sensor in self.sensors.values())

    @property
    def channel_count(self) -> int:
        """The channels of a camera; the fewest, if the cameras differ."""
        return min(len(sensor.labels) for sensor in self.sensors.values())

    @property
    def shot_count(self) -> int:
        """How many shots make one picture."""
        if self.filters is not None and self.filters.shots:
            return self.filters.batch[0]
        return 1

    @property
    def all_channels(self) -> Array:
        """The bare channels of all the cameras, side by side."""
        return np.hstack([s.at(self.wavelengths) for s in self.sensors.values()])

    @property
    def X(self) -> Array:
        """The target, ``(..., n, m)``."""
        return self.observer.at(self.wavelengths)

    @cached_property
    def f(self) -> Array:
        """The filters, ``(..., n)``; all ones if there are none."""
        if self.filters is None:
            return np.ones(len(self.wavelengths))
        return self.filters.at(self.wavelengths)

    def each(self) -> list[Self]:
        """Return a record for each camera alone, in the order of ``sensors``."""
        return [
            replace(self, sensors={name: sensor})
            for name, sensor in self.sensors.items()
        ]

    def behind(self, f: Array) -> Self:
        """Return the cameras with the filter ``f``, on their grid, for any other."""
        curve = Curves("Filter", self.wavelengths, f[:, None])
        return replace(self, filters=Filters((curve,)))

    def vora_values(self, F: Array | None = None) -> dict[str, float]:
        """Return each camera's Vora-Value: bare, or over the rows of ``F`` as shots."""
        V = self.observer.basis(self.wavelengths)
        F = np.ones(len(V)) if F is None else F
        return {
            name: float(vora_value_of_shots(sensor.at(self.wavelengths), V, F))
            for name, sensor in self.sensors.items()
        }

    # What holds for one camera, or for one batch of arrays.

    @property
    def sensor(self) -> Sensor:
        """The one camera."""
        (sensor,) = self.sensors.values()
        return sensor

    @property
    def Q(self) -> Array:
        """The bare camera, ``(..., n, k)``."""
        return self.sensor.at(self.wavelengths)

    @property
    def filtered(self) -> Array:
        """The camera behind the filter, or the channels of all shots in turn."""
        return self.through_filters(self.Q)

    def through_filters(self, channels: Array) -> Array:
        """Return the same for any ``channels`` on the grid, ``(..., n, k)``."""
        if self.filters and self.filters.shots:
            return channels_of(self.f, channels)
        return self.f[..., None] * channels

    def bases(self) -> tuple[Array, Array]:
        """Return orthonormal bases of the bare camera and of the target."""
        grid = self.wavelengths
        return self.sensor.basis(grid), self.observer.basis(grid)

    def vora_value(self) -> Array:
        """Return the Vora-Value behind the filter, each of a batch, or the shots."""
        return vora_values_behind(self.filters, *self.bases(), self.wavelengths)

    # The grid.

    def on(self, wavelengths: Array) -> Self:
        """Return the same cameras, with the work on other wavelengths."""
        return replace(self, wavelengths=wavelengths)

    def as_finely_as_measured(self) -> Self:
        """Return the camera on a grid that skips none of its samples."""
        own = own_resolution(part.wavelengths for part in self.sensor.parts)
        return self.on(subdivided(self.wavelengths, own[1] - own[0]))

    def for_a_lamp(self) -> Self:
        """Return the cameras on a grid that resolves a lamp's narrow channels."""
        return self.on(subdivided(self.wavelengths, 1))

    def misstatements(self, filters: Filters | None) -> list[Misstatement]:
        """Return how the grid misstates Vora-Values behind ``filters``, if it does."""
        found = (
            find_misstatement(sensor, self.observer, filters, self.wavelengths)
            for sensor in self.sensors.values()
        )
        return [misstatement for misstatement in found if misstatement]

    def refined(self, misstatements: Sequence[Misstatement]) -> Self:
        """Return the cameras on a grid that is fine enough, or warn that it is not."""
        if not misstatements:
            return self
        finest = max((each.wavelengths for each in misstatements), key=len)
        moves = self.refinable and all(each.affordable for each in misstatements)
        worst = max(misstatements, key=lambda each: each.error)
        worst.warn(finest, moves)
        return self.on(finest) if moves else self

    # The cut-off.

    @property
    def band(self) -> Band:
        """Where filters pass light: the cut-off's band, or else everywhere."""
        return self.cut_off or Band(self.wavelengths)

    @property
    def passband(self) -> tuple[float, float] | None:
        """The first and the last wavelength that the cut-off passes."""
        return self.band.ends

    def without_cut_off(self) -> Self:
        """Return the bare sensors on all that they see, as finely as the work is."""
        if self.cut_off is None:
            return self
        step = self.wavelengths[1] - self.wavelengths[0]
        grid = subdivided(self.cut_off.grid, step)
        return replace(self, wavelengths=grid, cut_off=None)

    def times_cut_off(self, F: Array) -> Array:
        """Return filters ``(..., n)`` times the cut-off, on the sensors' range."""
        if self.cut_off is None:
            return F
        grid = self.without_cut_off().wavelengths
        return self.cut_off.times(F, self.wavelengths, grid)

    def with_cut_off_mounted(self) -> Self:
        """Return the one camera on all that it sees, with the cut-off as its part."""
        if self.cut_off is None:
            return self
        bare = self.without_cut_off()
        passed = self.times_cut_off(np.ones(len(self.wavelengths)))
        front = Curves("IR-cut", bare.wavelengths, passed[:, None])
        if self.sensor.front is not None:
            front = stacked(self.sensor.front, front)
        return replace(bare, sensors={self.name: replace(self.sensor, front=front)})


def open_cameras(
    sensitivities: object,
    cmfs: object,
    shape: SpectralShape | None,
    *,
    several: bool = False,
    transmittance: object = None,
    shots: object = None,
    passband: object = None,
    blocking: object = defaults.BLOCKING,
    refine: Refine = Refine.DEFAULT_GRID,
    shows_bare: bool = False,
    most: int = MAXIMUM_WAVELENGTHS,
    own_grid: Array | None = None,
) -> Cameras:
    """
    Return a user's camera or, if ``several`` are allowed, cameras.

    The grid has at ``most`` so many wavelengths. With no ``shape``, it is the first
    of these that applies: all that the cameras see, for a ``passband``; a result's
    ``own_grid``; that of a design with a passband; the default. A result that
    ``shows_bare`` figures beside the filtered ones gets the bare camera's warnings.
    """
    named = named_cameras(sensitivities)
    if len(named) > 1 and not several:
        raise ValueError(
            f"sensitivities is a batch of {len(named)} cameras, "
            f"{listing(named, most=3)}; give one at a time here"
        )
    widened = widest_shape(named.values(), passband) if shape is None else None
    given = grid_wavelengths(widened or shape, most)
    sensors = {}
    for name, camera in named.items():
        with naming(f'sensitivities["{name}"]') if len(named) > 1 else nullcontext():
            sensor = as_sensor(camera, given)
        sensors[name or sensor.name] = sensor
    observer = as_observer(cmfs, given)
    filters = as_shots(shots, transmittance, grid_wavelengths(shape))

    if own_grid is None:
        own_grid = grid_of_design(transmittance, shots)
    grid = given
    if shape is None and passband is None and own_grid is not None:
        grid = own_grid
    refinable = _may_refine(refine, shape)
    names = own_names(named) if isinstance(named, CamerasByFile) else {}
    cameras = Cameras(
        sensors, observer, grid, given, filters, refinable=refinable, own_names=names
    )
    require_no_batch(cameras)
    if filters and filters.shots:
        require_channels(cameras, cameras.shot_count)
    if filters and filters.lamp:
        cameras = cameras.for_a_lamp()
    cameras = _on_final_grid(cameras, shows_bare)

    band = as_band(passband, blocking, cameras.wavelengths)
    if band.everywhere:
        return cameras
    return replace(cameras, wavelengths=band.wavelengths, cut_off=band)


def open_batch(
    sensitivities: object,
    cmfs: object,
    transmittance: object,
    shape: SpectralShape | None,
    *,
    basis: object = None,
    refine: Refine = Refine.DEFAULT_GRID,
    has_target: bool = True,
    needs_grid: bool = False,
) -> Cameras:
    """
    Return the arguments of a metric, which may be batches.

    Arrays alone have no grid, unless the metric ``needs_grid`` for a light.
    For a function of the camera alone, which ``has_target`` denies, the standard
    observer serves only to find detail that the grid misses.
    """
    with_a_grid = has_target and cmfs is None  # The standard observer has wavelengths.
    if shape is not None or with_a_grid or needs_grid:
        given = grid_wavelengths(shape)
    else:
        sensitivities = resolve_camera(sensitivities)
        cmfs = resolve_camera(cmfs, TARGET)
        transmittance = resolve_filter(transmittance, "transmittance")
        basis = with_wavelengths(basis, "basis", any_column=False)
        given = _grid_of_arrays(sensitivities, cmfs, transmittance, basis)
    sensor = as_sensor(sensitivities, given)
    observer = as_observer(cmfs, given) if has_target else standard_observer()
    filters = None
    if transmittance is not None:
        filters = as_filters(transmittance, given, "transmittance")
    batches = sensor.batch, observer.batch, filters.batch if filters else ()
    try:
        np.broadcast_shapes(*batches)
    except ValueError:
        raise ValueError(
            f"the batches of sensitivities {batches[0]}, cmfs {batches[1]} and "
            f"transmittance {batches[2]} do not broadcast together"
        ) from None

    own = grid_of_design(transmittance) if shape is None else None
    cameras = Cameras(
        {sensor.name: sensor},
        observer,
        given if own is None else own,
        given,
        filters,
        refinable=_may_refine(refine, shape),
    )
    return _on_final_grid(cameras, has_target=has_target)


def require_no_batch(cameras: Cameras) -> Cameras:
    """Return ``cameras``, unless an array in it is a batch."""
    batches = [("sensitivities", sensor.batch) for sensor in cameras.sensors.values()]
    batches.append(("cmfs", cameras.observer.batch))
    if cameras.filters and not cameras.filters.shots:
        batches.append(("transmittance", cameras.filters.batch))
    for name, batch in batches:
        if batch:
            raise ValueError(f"{name} is a batch of {batch}; give one at a time here")
    return cameras


def require_channels(cameras: Cameras, shots: int) -> None:
    """Refuse shots that cannot give a colour."""
    k = cameras.channel_count
    if k * shots < 3:
        raise ValueError(
            f"colour needs three channels over all shots, but {shots} × {k} makes "
            f"{k * shots}; take at least {math.ceil(3 / k)} shots"
        )


def warn_if_typical(cameras: Cameras, shots: int = 1) -> None:
    """Warn against one filter for a camera whose curves are unknown."""
    if shots == 1 and cameras.typical:
        warn(ONE_FILTER_NEEDS_CURVES[0].lower() + ONE_FILTER_NEEDS_CURVES[1:-1])


def _may_refine(refine: Refine, shape: SpectralShape | None) -> bool:
    return refine is Refine.ALWAYS or (refine is Refine.DEFAULT_GRID and shape is None)


def _grid_of_arrays(sensitivities: object, *others: object) -> Array:
    """Return the default grid or, for arrays alone of another length, their rows."""
    default = grid_wavelengths(None)
    if any(map(_has_wavelengths, (sensitivities, *others))):
        return default
    array = as_numbers(sensitivities, "sensitivities")
    rows, columns = array.shape[-2:] if array.ndim > 1 else (array.size, 1)
    if columns > rows:
        raise ValueError(
            f"sensitivities has the dimensions {array.shape}, more channels than "
            "wavelengths; it looks transposed"
        )
    return default if rows == len(default) else np.arange(rows, dtype=np.float64)


def _has_wavelengths(value: object) -> bool:
    if isinstance(value, Spectral | Sensor | str | PathLike):
        return True
    return bool(items_of(value))


def _on_final_grid(
    cameras: Cameras, shows_bare: bool = False, has_target: bool = True
) -> Cameras:
    """Return ``cameras`` on a grid that is fine enough, and give each warning once."""
    grid = cameras.wavelengths
    filters = cameras.filters
    # What a filter blocks does not count as lying outside the grid.
    in_front = None
    if filters and not shows_bare and (filters.shots or not filters.batch):
        in_front = filters.envelope()
    for sensor in cameras.sensors.values():
        warn_of_range(sensor, grid, in_front)
    if has_target:
        warn_of_range(cameras.observer, grid, remedy="widen shape=")
        if filters is None:
            warn_if_like_a_filter(cameras.observer, grid)
    elif not cameras.X.any():
        return cameras

    misstatements = cameras.misstatements(filters)
    if filters and shows_bare and not misstatements:
        misstatements = cameras.misstatements(None)
    cameras = cameras.refined(misstatements)
    if filters:
        _require_light(cameras.f, cameras.Q)
        warn_of_held_edges(filters.parts, cameras.wavelengths, cameras.Q)
    return cameras


def _require_light(f: Array, Q: Array) -> None:
    """Refuse a filter that is opaque wherever the camera sees."""
    # A sum, since comparing every value would add half to the time of a large batch.
    lit = np.vecdot(f, Q.any(axis=-1)) > 0
    if not lit.all():
        which = f" at index {np.argwhere(~lit)[0].tolist()}" if lit.ndim else ""
        raise ValueError(f"transmittance{which} passes no light that the camera sees")
