"""How one set of wavelengths maps onto another, worked out once for many curves."""

import math
from functools import cached_property, lru_cache

import numpy as np
from colour import SpragueInterpolator

from colour_vora.spectra.curves import Curves
from colour_vora.spectra.grid import (
    MAXIMUM_WAVELENGTHS,
    bandwidths,
    covered,
    is_even,
    locate,
    subdivided,
)
from colour_vora.utilities.hints import Array

# The consecutive samples that each of Sprague's values depends on.
_STENCIL = 6
# The intervals that a grid may be refined to, in nm.
_INTERVALS = (1, 0.5, 0.2, 0.1)


def suits_splines(wavelengths: Array) -> bool:
    """Return whether colour's default interpolators neither fail nor swing here."""
    return len(wavelengths) >= _STENCIL and is_even(wavelengths)


class Regridding:
    """
    From ``measured`` wavelengths to a grid's ``wavelengths``.

    Attributes
    ----------
    index : numpy.ndarray
        Each grid point's sample, as from ``locate``.
    between : numpy.ndarray
        The grid's rows that lie between two samples.
    wanted : numpy.ndarray
        Their wavelengths.
    unmeasured : numpy.ndarray
        The grid's rows beyond the data.
    widths : numpy.ndarray
        Each sample's bandwidth, then the same for those beyond the grid alone.
    """

    def __init__(self, measured: Array, wavelengths: Array) -> None:
        self._measured = measured
        self._wavelengths = wavelengths
        self.index, between = locate(measured, wavelengths)
        self.between = np.flatnonzero(between)
        self.wanted = wavelengths[between]
        self.unmeasured = np.flatnonzero(~covered(measured, wavelengths))
        widths = bandwidths(measured)
        self.widths = np.array([widths, widths * ~covered(wavelengths, measured)])

    @cached_property
    def suits_splines(self) -> bool:
        """Whether colour's default interpolators suit the measured wavelengths."""
        return suits_splines(self._measured)

    @cached_property
    def detail(self) -> float:
        """The least spacing of the samples that the grid steps over, if any."""
        measured = self._measured
        skipped = np.flatnonzero(locate(self._wavelengths, measured)[1])
        if not len(skipped):
            return math.inf
        steps = np.diff(measured, prepend=-np.inf, append=np.inf)
        return float(np.minimum(steps[skipped], steps[skipped + 1]).min())

    def sprague(self, values: Array) -> Array:
        """Return what colour's Sprague interpolator gives each column, in between."""
        # colour's own takes longer to set up than a whole design takes.
        rows, weights = self._sprague_stencil
        return np.einsum("sw,swc->wc", weights, values[rows])

    @cached_property
    def _sprague_stencil(self) -> tuple[np.ndarray, Array]:
        """
        Return the samples that each wanted value depends on, and their weights.

        Both are ``(6, wanted)``. Sprague's interpolator is linear, so its response to a
        comb, which is 1 at every sixth sample, is the weight of the one tooth in reach.
        """
        count = len(self._measured)
        combs = np.eye(_STENCIL)[np.arange(count) % _STENCIL].T
        responses = np.array(
            [SpragueInterpolator(self._measured, comb)(self.wanted) for comb in combs]
        )
        first = (self.index[self.between] - 3).clip(0, count - _STENCIL)
        rows = first + np.arange(_STENCIL)[:, None]
        return rows, np.take_along_axis(responses, rows % _STENCIL, axis=0)


def regridding(measured: Array, wavelengths: Array) -> Regridding:
    """Return the mapping, which cameras measured on the same wavelengths share."""
    # colour's objects may be set to hold single precision.
    return _remembered(
        measured.astype(float).tobytes(), wavelengths.astype(float).tobytes()
    )


@lru_cache(maxsize=16)
def _remembered(measured: bytes, wavelengths: bytes) -> Regridding:
    return Regridding(np.frombuffer(measured), np.frombuffer(wavelengths))


def finer_grids(parts: tuple[Curves, ...], grid: Array) -> tuple[Array, ...]:
    """Return ever finer grids, down to the samples of ``parts`` that ``grid`` skips."""
    spacing = min(regridding(part.wavelengths, grid).detail for part in parts)
    if spacing == math.inf:
        return ()
    grids: list[Array] = []
    for interval in _INTERVALS:
        if (grid[-1] - grid[0]) / interval >= MAXIMUM_WAVELENGTHS / 2:
            break
        if interval < np.diff(grid).max() - 1e-9:
            grids.append(subdivided(grid, interval))
        if interval <= spacing + 1e-9 and grids:
            break
    return tuple(grids)
