"""Cameras and observers: zero where they were not measured."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from colour import (
    MultiSpectralDistributions,
    SpectralDistribution,
    SpragueInterpolator,
)
from colour.colorimetry import (
    LMS_ConeFundamentals,
    RGB_ColourMatchingFunctions,
    XYZ_ColourMatchingFunctions,
)

from colour_vora.algebra.subspaces import equalise, span
from colour_vora.algebra.vora import q_factors
from colour_vora.datasets.cameras import TypicalCamera
from colour_vora.inputs.arguments import CAMERA, TARGET, Role, items_of, resolve_camera
from colour_vora.spectra.arrays import as_columns
from colour_vora.spectra.coverage import NOTABLE_SHARE, warn_of_held_edges
from colour_vora.spectra.curves import (
    DEFAULT_INTERPOLATORS,
    ByColour,
    Curves,
    Interpolation,
    Spectral,
    capture,
    name_of,
    unpack,
)
from colour_vora.spectra.filters import SpectralFilter
from colour_vora.spectra.grid import covered, extent, pchip, require_overlap
from colour_vora.spectra.regridding import regridding, suits_splines
from colour_vora.utilities import defaults
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn

_STANDARD = (
    XYZ_ColourMatchingFunctions | LMS_ConeFundamentals | RGB_ColourMatchingFunctions
)

# A curve of the eye's is below 0.11 of its peak at 400 and 700 nm, while the designed
# filters of 55 cameras are above 0.16 at one end.
_BELL_ENDS = 0.15
# Its mean is below 0.39 of its peak; that of a UV/IR-cut filter is far higher.
_BELL_MEAN = 0.5
# None of those designed filters has a q-factor as high as this.
_OF_THE_EYE = 0.97

_BLOCK_INFRARED = (
    "add the camera's UV/IR-cut filter or, to design or search for a bare sensor, give "
    "passband=(400, 700)"
)


@dataclass(frozen=True, eq=False)
class Sensor:
    """
    A camera or an observer, or a batch of them, ready for any grid.

    The columns of ``parts``, side by side, are the channels of each in turn. A
    ``standard`` observer is smooth. The ``typical`` camera stands for one whose curves
    are unknown. A filter in ``front`` counts as a part of the camera.
    """

    name: str
    labels: tuple[str, ...]
    parts: tuple[Curves, ...]
    batch: tuple[int, ...] = ()
    standard: bool = False
    typical: bool = False
    front: Curves | None = None
    _sampled: dict[bytes, Array] = field(default_factory=dict, init=False)
    _bases: dict[bytes, Array] = field(default_factory=dict, init=False)

    def at(self, wavelengths: Array) -> Array:
        """Return ``(*batch, n, k)``, which must not be changed."""
        key = wavelengths.tobytes()
        if key not in self._sampled:
            Q = np.hstack([_sample(part, wavelengths) for part in self.parts])
            if self.front is not None:
                Q *= self.front.at(wavelengths)
            if self.batch:
                Q = np.moveaxis(Q.reshape(len(Q), *self.batch, -1), 0, -2)
            Q.flags.writeable = False
            self._sampled[key] = Q
        return self._sampled[key]

    def basis(self, wavelengths: Array) -> Array:
        """Return an orthonormal basis of the channels, which must not be changed."""
        key = wavelengths.tobytes()
        if key not in self._bases:
            self._bases[key] = span(self.at(wavelengths))
        return self._bases[key]


def as_observer(value: object, grid: Array) -> Sensor:
    """Return the argument ``cmfs``; for ``None``, the standard observer."""
    return as_sensor(standard_observer() if value is None else value, grid, TARGET)


def as_sensor(value: object, grid: Array, role: Role = CAMERA) -> Sensor:
    """Return a camera or an observer that ``grid`` can see."""
    what = role.argument
    sensor = _sensor(value, grid, role)
    for part in sensor.parts:
        require_overlap(part.wavelengths, grid, what)
    if sensor.front is not None:
        require_overlap(sensor.front.wavelengths, grid, "the filter")
    Q = sensor.at(grid)
    if not Q.any(axis=(-2, -1)).all():
        raise ValueError(f"{what} is all zero on the grid")
    return sensor


def standard_observer(name: str = defaults.OBSERVER) -> Sensor:
    """Return one of colour's observers, as a record that no other call shares."""
    return replace(_observer_named(name))


@cache
def _observer_named(name: str) -> Sensor:
    return _sensor(name, np.empty(0), TARGET)


def _sensor(value: object, grid: Array, role: Role) -> Sensor:
    if isinstance(value, Sensor):
        return value
    what = role.argument
    otherwise = role.default_name
    value = resolve_camera(value, role)
    if isinstance(value, Spectral):
        wavelengths, values = unpack(value, what)
        name = name_of(value, otherwise)
        several = isinstance(value, MultiSpectralDistributions)
        return Sensor(
            name,
            tuple(value.labels) if several else numbered_channels(1),  # type: ignore[union-attr]
            (Curves(name, wavelengths, values, _interpolation(value)),),
            standard=isinstance(value, _STANDARD),
            typical=isinstance(value, TypicalCamera),
        )
    if items := items_of(value):
        sensors = [_sensor(item, grid, role) for item in items]
        parts = tuple(part for sensor in sensors for part in sensor.parts)
        # Single curves are a camera's channels; whole cameras are a batch.
        if all(isinstance(item, SpectralDistribution) for item in items):
            return Sensor(otherwise, numbered_channels(len(parts)), parts)
        if len({(len(sensor.labels), sensor.batch) for sensor in sensors}) > 1:
            raise ValueError(f"{what} is a batch of cameras with unequal channels")
        batch = (len(sensors), *sensors[0].batch)
        return Sensor(otherwise, sensors[0].labels, parts, batch)
    Q = as_columns(value, grid, what, "(n, channels)")
    columns = np.moveaxis(Q, -2, 0).reshape(len(grid), -1)
    part = Curves(otherwise, grid, columns.copy(), _sprague)
    return Sensor(otherwise, numbered_channels(Q.shape[-1]), (part,), Q.shape[:-2])


def numbered_channels(count: int) -> tuple[str, ...]:
    """Return labels for channels that have none."""
    return tuple(f"channel {i + 1}" for i in range(count))


def _interpolation(spectra: Spectral) -> Interpolation:
    """Return colour's own way, except where its default swings or fails."""
    kind = spectra.interpolator
    if kind is SpragueInterpolator:
        return _sprague
    if kind in DEFAULT_INTERPOLATORS and not suits_splines(spectra.domain):
        return pchip
    return ByColour(kind, dict(spectra.interpolator_kwargs))


def _sprague(measured: Array, values: Array, wavelengths: Array) -> Array:
    plan = regridding(measured, wavelengths)
    if plan.suits_splines:
        return plan.sprague(values)
    return pchip(measured, values, wavelengths)


def _sample(part: Curves, wavelengths: Array) -> Array:
    """Return ``part.at(wavelengths)`` by a remembered plan, and zero beyond it."""
    plan = regridding(part.wavelengths, wavelengths)
    Q = part.values[plan.index]
    if len(plan.between):
        Q[plan.between] = part.interpolate(part.wavelengths, part.values, plan.wanted)
    Q[plan.unmeasured] = 0
    return Q


def with_filter(camera: Spectral, filter: SpectralFilter) -> Sensor:
    """Return ``camera`` with ``filter`` as a part of it, with all of its detail."""
    sensor = _sensor(camera, camera.wavelengths, CAMERA)
    front = capture(filter, "transmittance", "Filter")
    return replace(sensor, name=f"{sensor.name} + {front.name}", front=front)


def warn_if_like_a_filter(observer: Sensor, grid: Array) -> None:
    """
    Warn where the observer is one curve that looks like a filter in the wrong place.

    A curve of the eye's is a bell, which dies away at both ends of the spectrum. On a
    narrow grid it need not, but there it is nearly a mixture of X, Y and Z.
    """
    if len(observer.labels) > 1 or observer.batch:
        return
    standard = standard_observer().at(grid)
    curve = equalise(observer.at(grid))
    is_bell = max(curve[0, 0], curve[-1, 0]) < _BELL_ENDS and curve.mean() < _BELL_MEAN
    if standard.any() and not is_bell and q_factors(curve, standard)[0] < _OF_THE_EYE:
        warn(
            "cmfs is one curve that looks like a filter, but it is taken as the "
            "observer; give a filter as transmittance="
        )


def warn_of_range(
    sensor: Sensor,
    grid: Array,
    behind: Curves | None = None,
    remedy: str = _BLOCK_INFRARED,
) -> None:
    """Warn where ``grid`` and the data differ in range, ``behind`` any filter."""
    if sensor.front is not None:
        bare = replace(sensor, front=None).at(grid)
        warn_of_held_edges([sensor.front], grid, bare)
    for part in sensor.parts:
        plan = regridding(part.wavelengths, grid)
        response = np.abs(part.values)
        for filter in (behind, sensor.front):
            if filter is not None:
                response *= np.abs(filter.at(part.wavelengths))
        labels = sensor.labels
        if len(plan.unmeasured):
            _warn_if_cut_off(part, labels, response, grid)
        total, outside = plan.widths @ response
        if (outside > NOTABLE_SHARE * total).any():
            share = outside / np.where(total > 0, total, 1)
            warn(
                f'"{part.name}": {share.max():.0%} of the response of '
                f'"{labels[share.argmax()]}" lies outside {extent(grid)} and is not '
                f"counted; {remedy}",
                f"over {NOTABLE_SHARE:.0%} of a channel's response lies outside "
                f"{extent(grid)} and is not counted; {remedy}",
            )


def _warn_if_cut_off(
    part: Curves, labels: tuple[str, ...], response: Array, grid: Array
) -> None:
    measured = part.wavelengths
    peaks = response.max(axis=0)
    for end, within in zip((0, -1), covered(measured, grid[[0, -1]]), strict=True):
        level = response[end] / np.where(peaks > 0, peaks, 1)
        if not within and level.max() > NOTABLE_SHARE:
            warn(
                f'"{part.name}" is taken as zero outside its measured '
                f'{extent(measured)}, which cuts "{labels[level.argmax()]}" off at '
                f"{level.max():.0%} of its peak at {measured[end]:g} nm",
                "a channel is taken as zero outside its measured range, which cuts it "
                f"off at over {NOTABLE_SHARE:.0%} of its peak",
            )
