"""A lamp's channels, and its settings as filters."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.scene import as_lights
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.filters import LampFilter, SpectralFilter
from colour_vora.utilities.hints import Array

# The reference light is raised to this share of its peak, so that it can divide.
_DIMMEST = 1e-3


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
