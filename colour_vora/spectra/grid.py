"""Wavelength grids, and interpolation onto them."""

import math
from collections.abc import Callable, Iterable

import numpy as np
from colour import SpectralShape
from scipy.interpolate import PchipInterpolator

from colour_vora.spectra.other_units import unit_hint
from colour_vora.utilities.hints import Array, Mask

SPECTRAL_SHAPE_VORA = SpectralShape(400, 700, 10)
SPECTRAL_SHAPE_VORA.__doc__ = """
The default grid, 400–700 nm at 10 nm, which is that of the published Vora-Values.
"""

MAXIMUM_WAVELENGTHS = 100_000

#: Where data count most, in nm.
VISIBLE = np.array([400.0, 700.0])

#: Wavelengths that differ by less than this, in nm, are the same.
SAME_WAVELENGTH = 1e-7


def grid_wavelengths(shape: object, most: int = MAXIMUM_WAVELENGTHS) -> Array:
    """
    Return the wavelengths of ``shape``, or of the default grid for ``None``.

    ``SpectralShape.wavelengths`` is not used: it builds a grid of any size, and
    rewrites the caller's interval where that does not divide the range.
    """
    if shape is None:
        shape = SPECTRAL_SHAPE_VORA
    if not isinstance(shape, SpectralShape):
        raise TypeError(
            f"shape must be a colour.SpectralShape, not {type(shape).__name__}"
        )
    start = float(shape.start)
    end = float(shape.end)
    interval = float(shape.interval)
    shape = f"({start:g}, {end:g}, {interval:g})"
    if not (0 < start < end < math.inf and 0 < interval < math.inf):
        raise ValueError(f"shape {shape} needs positive wavelengths and interval")
    steps = (end - start) / interval
    if steps + 1 > most + 0.5:
        raise ValueError(
            f"shape {shape} is too fine: it has {steps + 1:,.0f} wavelengths, "
            f"and the limit here is {most:,}"
        )
    if abs(steps - round(steps)) > 1e-6 or round(steps) < 1:
        raise ValueError(
            f"shape {shape} is uneven: {interval:g} nm does not divide its range"
        )
    return np.linspace(start, end, round(steps) + 1)


def shape_of(wavelengths: Array) -> SpectralShape:
    """Return the shape of even ``wavelengths``, free of rounding in their steps."""
    start, end = wavelengths[[0, -1]].tolist()
    return SpectralShape(start, end, (end - start) / (len(wavelengths) - 1))


def extent(wavelengths: Array) -> str:
    """Return the range of ``wavelengths`` in words."""
    return f"{wavelengths[0]:g}–{wavelengths[-1]:g} nm"


def describe(wavelengths: Array) -> str:
    """Return an even grid in words."""
    return f"{extent(wavelengths)} at {wavelengths[1] - wavelengths[0]:g} nm"


def as_argument(wavelengths: Array) -> str:
    """Return an even grid as a user would ask for it."""
    start, second, end = wavelengths[[0, 1, -1]]
    return f"shape=SpectralShape({start:.10g}, {end:.10g}, {second - start:.10g})"


def subdivided(wavelengths: Array, interval: float) -> Array:
    """Return ``wavelengths`` with each step cut evenly, to ``interval`` or less."""
    parts = np.maximum(np.ceil(np.diff(wavelengths) / interval - 1e-9), 1)
    # Where each of the given wavelengths stands in the result.
    places = np.append(0, parts.cumsum())
    return np.interp(np.arange(places[-1] + 1), places, wavelengths)


def own_resolution(measured: Iterable[Array]) -> Array:
    """
    Return an even grid that misses none of the data ``measured`` at these wavelengths.

    It runs from the default range out to 380–780 nm, as far as all the data go.
    """
    measured = list(measured)
    start = min(max(380, *(10 * math.ceil(w[0] / 10) for w in measured)), VISIBLE[0])
    end = max(min(780, *(10 * math.floor(w[-1] / 10) for w in measured)), VISIBLE[1])
    inside = [w[covered(np.array([start, end]), w)] for w in measured]
    interval = 1
    for step in (2, 5, 10):
        if all((w % step < SAME_WAVELENGTH).all() for w in inside):
            interval = step
    return np.arange(start, end + 1, interval, dtype=float)


def merged(a: Array, b: Array) -> Array:
    """Return the union of two grids, filled out to an even one if it lies on one."""
    union = np.union1d(a, b)
    union = union[np.diff(union, prepend=-np.inf) > SAME_WAVELENGTH]
    steps = (union - union[0]) / np.diff(union).min()
    if steps[-1] < MAXIMUM_WAVELENGTHS and np.abs(steps - steps.round()).max() < 1e-6:
        return np.linspace(union[0], union[-1], round(steps[-1]) + 1)
    return union


def is_even(wavelengths: Array) -> bool:
    """Return whether ``wavelengths`` are evenly spaced."""
    return bool(np.ptp(np.diff(wavelengths)) < SAME_WAVELENGTH)


def bandwidths(wavelengths: Array) -> Array:
    """Return the width that each sample stands for; equal on an even grid."""
    return np.gradient(wavelengths)


def covered(measured: Array, wavelengths: Array) -> Mask:
    """Return which ``wavelengths`` lie within the range of ``measured``."""
    return (wavelengths >= measured[0] - SAME_WAVELENGTH) & (
        wavelengths <= measured[-1] + SAME_WAVELENGTH
    )


def require_overlap(measured: Array, wavelengths: Array, name: str) -> None:
    """Refuse data whose ``measured`` range misses ``wavelengths``."""
    if measured[-1] <= wavelengths[0] or measured[0] >= wavelengths[-1]:
        raise ValueError(
            f"{name} covers {extent(measured)}, which misses the grid, "
            f"{extent(wavelengths)}{unit_hint(measured, wavelengths)}"
        )


def pchip(measured: Array, values: Array, wavelengths: Array) -> Array:
    """Interpolate along the first axis, without overshoot."""
    # Slopes between denormal values overflow to a derivative of zero, as they should.
    with np.errstate(over="ignore"):
        result = PchipInterpolator(measured, values)(wavelengths)
    return np.clip(result, values.min(axis=0), values.max(axis=0))


def locate(measured: Array, wavelengths: Array) -> tuple[np.ndarray, Mask]:
    """
    Return each wavelength's sample, and which lie between two samples.

    The sample is the one at or after it, or the nearest at either edge.
    """
    held = wavelengths.clip(measured[0], measured[-1])
    index = measured.searchsorted(held - SAME_WAVELENGTH)
    return index, measured[index] - held > SAME_WAVELENGTH


def resample(
    measured: Array,
    values: Array,
    wavelengths: Array,
    interpolate: Callable[[Array, Array, Array], Array] = pchip,
) -> Array:
    """
    Return ``values`` at ``wavelengths``, holding the edge values beyond the data.

    Samples that lie on the grid are taken as they are; only the rest go through
    ``interpolate(measured, values, wavelengths)``.
    """
    index, between = locate(measured, wavelengths)
    result = values[index]
    if between.any():
        result[between] = interpolate(measured, values, wavelengths[between])
    return result
