"""A user's lights, lamps and reflectances."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike

import numpy as np
from colour import MultiSpectralDistributions

from colour_vora.datasets.lights import black_body, light_named, light_names
from colour_vora.datasets.reflectances import (
    reflectance_set,
    reflectance_set_names,
)
from colour_vora.inputs.arguments import items_of
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.filters import as_curves
from colour_vora.io.spectra import read_illuminants, read_reflectances
from colour_vora.spectra.arrays import with_wavelengths
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.curves import (
    HIGHEST_REFLECTANCE,
    Curves,
    Spectral,
    members,
    name_of,
    require_fractions,
    side_by_side,
)
from colour_vora.spectra.filters import LampFilter, SpectralFilter
from colour_vora.spectra.grid import covered
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import name_or_path
from colour_vora.utilities.hints import Array

# The reference light is raised to this share of its peak, so that it can divide.
_DIMMEST = 1e-3


@dataclass(frozen=True, eq=False)
class Samples:
    """Reflectances, each with a name."""

    parts: tuple[Curves, ...]
    names: tuple[str, ...]

    def at(self, wavelengths: Array) -> Array:
        """Return ``(n, samples)``."""
        return side_by_side(self.parts, wavelengths)


def _entries(value: object, what: str) -> list[object]:
    """Return the members of a list or a mapping, or else ``value`` alone."""
    value = with_wavelengths(value, what)
    return items_of(value) or [value]


def _light_spectra(entry: object, what: str) -> list[object]:
    """Return the lights under a name, in a file or in colour's object; or an array."""
    if isinstance(entry, str):
        entry = black_body(entry) or name_or_path(entry, light_names(), what)
    if isinstance(entry, PathLike):
        return list(read_illuminants(entry).values())
    if isinstance(entry, str):
        return [light_named(entry)]
    return members(entry) if isinstance(entry, Spectral) else [entry]


def as_lights(
    value: object,
    cameras: Cameras,
    what: str = "illuminants",
    must_overlap: bool = True,
) -> tuple[Curves, ...]:
    """Return each light in ``value``, the argument ``what``."""
    spectra = []
    for entry in _entries(value, what):
        spectra += _light_spectra(entry, what)
    lights: list[Curves] = []
    for spectrum in spectra:
        (curves,) = as_curves(spectrum, cameras.given, what, must_overlap)
        on_grid = covered(cameras.wavelengths, curves.wavelengths)
        for power in curves.values.T:
            name = name_of(spectrum, f"{what.removesuffix('s')} {len(lights) + 1}")
            if power[on_grid].min(initial=0) < -0.1 * power.max():
                where = curves.wavelengths[on_grid][power[on_grid].argmin()]
                raise ValueError(
                    f'{what}: "{name}" has a negative power at {where:g} nm'
                )
            lights.append(Curves(name, curves.wavelengths, power[:, None]))
    return tuple(lights)


def only_light(lights: tuple[Curves, ...]) -> Curves:
    """Return the argument ``illuminant``, which may not hold several ``lights``."""
    if len(lights) != 1:
        raise ValueError(f"illuminant must be one light, not {len(lights)}")
    return lights[0]


def open_lights(
    value: object, cameras: Cameras, what: str = "illuminants"
) -> tuple[Curves, ...]:
    """Return the lights that ``cameras`` are judged under; for ``None``, D65."""
    lights = as_lights(defaults.ILLUMINANT if value is None else value, cameras, what)
    warn_of_held_edges(lights, cameras.wavelengths, cameras.all_channels)
    return lights


def as_samples(value: object, cameras: Cameras, what: str) -> Samples:
    """Return the reflectances in ``value``, the argument ``what``."""
    entries: list[object] = []
    for entry in _entries(value, what):
        if isinstance(entry, str):
            entry = name_or_path(entry, reflectance_set_names(), what)
        if isinstance(entry, PathLike):
            entries += read_reflectances(entry).values()
        else:
            entries.append(entry)
    parts: list[Curves] = []
    names: list[str] = []
    for entry in entries:
        spectrum = reflectance_set(entry) if isinstance(entry, str) else entry
        (curves,) = as_curves(spectrum, cameras.given, what)
        require_fractions(curves.values, what, HIGHEST_REFLECTANCE)
        parts.append(replace(curves, name=entry) if isinstance(entry, str) else curves)
        if isinstance(spectrum, MultiSpectralDistributions):
            names += spectrum.labels
        else:
            for _ in curves.values.T:
                names.append(name_of(spectrum, f"sample {len(names) + 1}"))
    samples = Samples(tuple(parts), tuple(names))
    if not samples.at(cameras.wavelengths).any():
        raise ValueError(f"{what} is all zero on the grid")
    warn_of_held_edges(parts, cameras.wavelengths, cameras.all_channels)
    return samples


def as_channels(channels: object, cameras: Cameras) -> tuple[Curves, ...]:
    """Return a lamp's channels, under their keys if they came in a mapping."""
    lights = as_lights(channels, cameras, "channels", must_overlap=False)
    if isinstance(channels, Mapping) and len(channels) == len(lights):
        return tuple(
            replace(c, name=str(key)) for key, c in zip(channels, lights, strict=True)
        )
    return lights


def lamp_filters(
    spectra: Array, light: Curves, grid: Array, names: list[str]
) -> tuple[SpectralFilter, ...]:
    """Return each row of ``spectra`` over ``light``, to a common peak of 1."""
    power = np.interp(grid, light.wavelengths, light.values[:, 0])
    reference = Curves(
        light.name, grid, np.maximum(power, _DIMMEST * power.max())[:, None]
    )
    F = spectra / reference.values.T
    filters = []
    for f, name in zip(F / F.max(), names, strict=True):
        filter = LampFilter(f, grid, name=f"Lamp, {name.lower()}")
        filter.light = reference
        filters.append(filter)
    return tuple(filters)
