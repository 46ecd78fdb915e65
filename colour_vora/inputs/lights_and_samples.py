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
from colour_vora.utilities.checks import name_or_path
from colour_vora.utilities.hints import Array

# The reference light is raised to this share of its peak, so that it can divide.
_DIMMEST = 1e-3


class NoWhiteError(ValueError):
    """The target and the illuminant make no white, so CIELAB is undefined."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Reflectances, each with a name."""

    parts: tuple[Curves, ...]
    names: tuple[str, ...]

    def at(self, wavelengths: Array) -> Array:
        """Return ``(n, samples)``."""
        return side_by_side(self.parts, wavelengths)


def _entries(value: object, names: list[str], what: str) -> list[object]:
    """Return ``value`` as a list of spectra, arrays, known names and paths."""
    return [
        name_or_path(item, names, what) if isinstance(item, str) else item
        for item in items_of(value) or [value]
    ]


def as_lights(
    value: object,
    cameras: Cameras,
    what: str = "illuminants",
    must_overlap: bool = True,
) -> tuple[Curves, ...]:
    """Return each light in ``value``."""
    value = with_wavelengths(value, what)
    spectra: list[object] = []
    given = [
        (black_body(item) or item) if isinstance(item, str) else item
        for item in items_of(value) or [value]
    ]
    for entry in _entries(given if items_of(given) else value, light_names(), what):
        if isinstance(entry, PathLike):
            spectra += read_illuminants(entry).values()
        elif isinstance(entry, str):
            spectra.append(light_named(entry))
        else:
            spectra += members(entry) if isinstance(entry, Spectral) else [entry]
    lights: list[Curves] = []
    for spectrum in spectra:
        (curves,) = as_curves(spectrum, cameras.given, what, must_overlap)
        for power in curves.values.T:
            name = name_of(spectrum, f"{what.removesuffix('s')} {len(lights) + 1}")
            seen = covered(cameras.wavelengths, curves.wavelengths)
            if power[seen].min(initial=0) < -0.1 * power.max():
                where = curves.wavelengths[seen][power[seen].argmin()]
                raise ValueError(
                    f'{what}: "{name}" has a negative power at {where:g} nm'
                )
            lights.append(Curves(name, curves.wavelengths, power[:, None]))
    return tuple(lights)


def as_samples(value: object, cameras: Cameras, what: str) -> Samples:
    """Return the reflectances in ``value``, the argument ``what``."""
    spectra: list[object] = []
    for entry in _entries(with_wavelengths(value, what), reflectance_set_names(), what):
        if isinstance(entry, PathLike):
            spectra += read_reflectances(entry).values()
        else:
            spectra.append(entry)
    parts: list[Curves] = []
    names: list[str] = []
    for entry in spectra:
        spectrum = reflectance_set(entry) if isinstance(entry, str) else entry
        (curves,) = as_curves(spectrum, cameras.given, what)
        curves = replace(curves, name=entry) if isinstance(entry, str) else curves
        require_fractions(curves.values, what, HIGHEST_REFLECTANCE)
        parts.append(curves)
        if isinstance(spectrum, MultiSpectralDistributions):
            names += spectrum.labels
        else:
            numbers = len(names) + 1 + np.arange(curves.values.shape[1])
            names += [name_of(spectrum, f"sample {number}") for number in numbers]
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
    F, filters = spectra / reference.values.T, []
    for f, name in zip(F / F.max(), names, strict=True):
        filters.append(LampFilter(f, grid, name=f"Lamp, {name.lower()}"))
        filters[-1].light = reference
    return tuple(filters)
