"""A user's passband, and the wider grid that it calls for."""

import math
from collections.abc import Iterable

import numpy as np
from colour import SpectralShape

from colour_vora.inputs.sensitivities import Sensor
from colour_vora.spectra.band import Band
from colour_vora.spectra.curves import Spectral
from colour_vora.spectra.filters import filter_of
from colour_vora.spectra.grid import VISIBLE, covered, extent
from colour_vora.utilities.checks import as_finite, as_number
from colour_vora.utilities.hints import Array


def as_band(passband: object, blocking: object, grid: Array) -> Band:
    """Return a user's ``passband`` and ``blocking`` on ``grid``."""
    level = as_number(blocking, "blocking", 0, 1)
    ends = as_passband(passband, grid)
    if ends is None:
        return Band(grid)
    inside = np.flatnonzero(covered(ends, grid))
    return Band(grid, slice(inside[0], inside[-1] + 1), level)


def widest_shape(cameras: Iterable[object], passband: object) -> SpectralShape | None:
    """Return the default grid, widened to the passband and to all the cameras see."""
    spectra = [camera for camera in cameras if isinstance(camera, Spectral | Sensor)]
    if passband is None or not spectra:
        return None
    ends = [*VISIBLE, *_ends(passband)]
    for camera in spectra:
        for curves in camera.parts if isinstance(camera, Sensor) else [camera]:
            ends += [curves.wavelengths[0], curves.wavelengths[-1]]
    return SpectralShape(
        10 * math.ceil(min(ends) / 10), 10 * math.floor(max(ends) / 10), 10
    )


def grid_of_design(*results: object) -> Array | None:
    """Return the wavelengths of a design with a passband, which are wider."""
    for result in results:
        if getattr(result, "passband", None):
            filter = getattr(result, "filters", [filter_of(result)])[0]
            return filter.wavelengths  # type: ignore[union-attr]
    return None


def _ends(passband: object) -> Array:
    band = as_finite(passband, "passband")
    if band.shape != (2,) or not 0 < band[0] < band[1]:
        raise ValueError(
            "passband must be two rising wavelengths in nm, such as (400, 700)"
        )
    return band


def as_passband(passband: object, grid: Array) -> Array | None:
    """Return a user's ``passband`` as its two ends, with some of ``grid`` inside."""
    if passband is None:
        return None
    band = _ends(passband)
    if np.count_nonzero(covered(band, grid)) < 2:
        raise ValueError(
            f"passband, {extent(band)}, holds fewer than two points of the grid, "
            f"{extent(grid)}"
        )
    return band
