"""
A user's ``bounds`` and ``limits``, as bounds on the filter's values on the grid.

Between the grid's points, a designed filter follows a PCHIP, which never leaves the
range of the two values around it. So a level that holds at both ends of a cell holds
throughout it. See "Limits and a slope" in docs/theory.rst.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Number

import numpy as np
from colour import MultiSpectralDistributions

from colour_vora.inputs.filters import as_filter
from colour_vora.inputs.limits import Limit, as_limits
from colour_vora.spectra.arrays import with_wavelengths
from colour_vora.spectra.band import Band
from colour_vora.spectra.curves import Curves, Spectral, members
from colour_vora.spectra.grid import (
    SAME_WAVELENGTH,
    as_argument,
    covered,
    extent,
    locate,
    resample,
    subdivided,
)
from colour_vora.utilities.checks import as_number
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.warning import warn

#: A filter touches what it comes this near to.
TOUCHING = 1e-4
# A filter breaks a bound that it passes by more than this.
_BREAKING = 1e-8


@dataclass(frozen=True, eq=False)
class Bounds:
    """The ``lower`` and ``upper`` curves inside a ``band``, and the ``limits``."""

    band: Band
    lower: Curves
    upper: Curves
    limits: tuple[Limit, ...]

    def at(self, wavelengths: Array) -> tuple[Array, Array]:
        """Return the two curves, without the limits."""
        lower = self.lower.at(wavelengths)[:, 0]
        upper = self.upper.at(wavelengths)[:, 0]
        return lower.clip(0, 1), upper.clip(0, 1)

    def held(self, limit: Limit) -> Mask:
        """Return the band's points at which ``limit`` is held: in it, and around it."""
        grid = self.band.wavelengths
        reach = grid[1] - grid[0] - SAME_WAVELENGTH
        return (grid > limit.start - reach) & (grid < limit.end + reach)

    def on_grid(self) -> tuple[Array, Array]:
        """Return the least and the most that the filter may pass at each point."""
        lower, upper = self.at(self.band.wavelengths)
        for limit in self.limits:
            self._require_room_for(limit)
            held = self.held(limit)
            lower[held] = np.maximum(lower[held], limit.least)
            upper[held] = np.minimum(upper[held], limit.most)
        self._require_order(lower, upper)
        return lower, upper

    def touched(self, f: Array) -> tuple[Limit, ...]:
        """Return the limits that ``f`` touches. Ends of 0 and 1 limit nothing."""
        touched = []
        for limit in self.limits:
            ends = [end for end in (limit.least, limit.most) if 0 < end < 1]
            if limit.most == 0 or any(
                (np.abs(f[self.held(limit)] - end) < TOUCHING).any() for end in ends
            ):
                touched.append(limit)
        return tuple(touched)

    @cached_property
    def between(self) -> Array:
        """Where to check the curves off the grid, if they have any data there."""
        grid = self.band.wavelengths
        nm = np.append(self.lower.wavelengths, self.upper.wavelengths)
        off_grid = locate(grid, nm)[1]
        if off_grid.any():
            nm = np.union1d(nm, subdivided(grid, 1))
            off_grid = locate(grid, nm)[1]
        return nm[off_grid]

    def breach(self, f: Array) -> float:
        """Return how far ``f`` strays outside the curves between the grid's points."""
        if not self.between.size:
            return 0
        least, most = self.at(self.between)
        delivered = resample(self.band.wavelengths, f, self.between)
        outside = float(np.maximum(least - delivered, delivered - most).max())
        return outside if outside > _BREAKING else 0

    def tightened(
        self, lower: Array, upper: Array, f: Array, factor: float
    ) -> tuple[Array, Array]:
        """
        Return ``lower`` and ``upper``, tightened where ``f`` breaks a curve in a cell.

        Both ends of that cell must then move by ``factor`` times the breach, but never
        past the curve's own value, since that is sure to be enough.
        """
        band = self.band
        least, most = self.at(self.between)
        delivered = resample(band.grid, band.with_blocking(f), self.between)
        under = least - delivered
        over = delivered - most
        lower = lower.copy()
        upper = upper.copy()
        after = band.wavelengths.searchsorted(self.between)
        for ends in (after - 1, after):
            raised = np.minimum(f[ends] + factor * under, least)
            lowered = np.maximum(f[ends] - factor * over, most)
            np.maximum.at(lower, ends, np.where(under > _BREAKING, raised, 0))
            np.minimum.at(upper, ends, np.where(over > _BREAKING, lowered, 1))
        return lower, upper

    def uncrossed(
        self, lower: Array, upper: Array, factor: float
    ) -> tuple[Array, Array]:
        """
        Return tightened bounds, set anew around each point at which they cross.

        Between two close curves, tightening can overshoot. The safest filter there runs
        midway, so the range shrinks about its middle, by ``factor``.
        """
        # A PCHIP's shape in a cell depends on two points to either side.
        near = np.convolve(lower > upper, np.ones(5))[2:-2] > 0
        least, most = self.on_grid()
        middle = (least + most) / 2
        reach = (most - middle) / factor
        return np.where(near, middle - reach, lower), np.where(
            near, middle + reach, upper
        )

    def falls_between(self, grid: Array) -> bool:
        """Return whether a limit ends, or a curve has data, off ``grid``."""
        ends = [limit[:2] for limit in self.limits]
        return bool(locate(grid, np.append(ends, self.between))[1].any())

    def finer_shape(self) -> str:
        """Return a ``shape`` that suits the limits and the curves better."""
        grid = self.band.grid
        for parts in (2, 5, 10):
            finer = subdivided(grid, (grid[1] - grid[0]) / parts)
            if not self.falls_between(finer):
                break
        return as_argument(finer)

    def _require_order(self, lower: Array, upper: Array) -> None:
        """Refuse bounds that cross, and say whether the grid is why."""
        if (lower <= upper).all() and not self.between.size:
            return
        grid = self.band.wavelengths
        nm = np.append(grid, self.between)
        crossed = nm[np.greater(*self.at(nm))]
        if crossed.size:
            raise ValueError(
                "bounds cannot be met: the lower bound is above the upper at "
                f"{crossed.min():g} nm"
            )
        if (lower > upper).any():
            i = np.argmax(lower > upper)
            raise ValueError(
                "the grid is too coarse: for the bounds and limits to hold between its "
                f"points, the filter must pass at least {lower[i]:.3g} and at most "
                f"{upper[i]:.3g} at {grid[i]:g} nm; give {self.finer_shape()}"
            )

    def _require_room_for(self, limit: Limit) -> None:
        band = self.band
        nm = subdivided(np.array(limit[:2]), 1)
        inside = covered(band.wavelengths, nm)
        lower, upper = self.at(nm)
        if not inside.all() and not limit.least <= band.blocking <= limit.most:
            conflict = (
                f"outside the passband, {extent(band.wavelengths)} on this grid, the "
                f"filter passes blocking={band.blocking:g}; change that, the passband, "
                "the limit or shape="
            )
        elif (lower[inside] > limit.most).any():
            conflict = (
                f"the lower bound there is {lower.max():g}; give bounds=(0, "
                f"{upper.max():g}), with a mean_transmittance= to keep the light"
            )
        elif (upper[inside] < limit.least).any():
            conflict = (
                f"the upper bound there is {upper.min():g}; raise it in bounds=, or "
                "loosen the limit"
            )
        else:
            return
        raise ValueError(f"the limit of {limit} cannot be met: {conflict}")


def as_bounds(bounds: object, limits: object, band: Band) -> Bounds:
    """Return a user's ``bounds`` and ``limits``."""
    bounds = with_wavelengths(bounds, "bounds")
    if isinstance(bounds, MultiSpectralDistributions):
        bounds = members(bounds)
    try:
        if isinstance(bounds, Spectral | str) or not isinstance(bounds, Iterable):
            raise TypeError
        lower, upper = bounds
    except (TypeError, ValueError):
        raise TypeError(
            "bounds must be a pair (lower, upper), each a number or a curve"
        ) from None
    return Bounds(
        band,
        _as_curve(lower, "lower", band),
        _as_curve(upper, "upper", band),
        as_limits(limits, band.grid),
    )


def _as_curve(bound: object, side: str, band: Band) -> Curves:
    grid = band.wavelengths
    if bound is None or isinstance(bound, Number):
        level = as_number(bound, "bounds", 0, 1)
        return Curves(side, grid, np.full((len(grid), 1), level))
    on_whole_grid = isinstance(bound, np.ndarray | list) and len(bound) == len(
        band.grid
    )
    curve = as_filter(bound, band.grid if on_whole_grid else grid, "bounds")
    if not (curve.everywhere or covered(curve.wavelengths, grid).all()):
        warn(
            f"the {side} bound covers only {extent(curve.wavelengths)}, so its edge "
            f"values hold over the rest of {extent(grid)}; to bound a single filter "
            "in one band alone, give limits="
        )
    return curve
