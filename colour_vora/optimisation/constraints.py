"""
The filters that a design may choose from.

Each constraint is a range for one linear *row* of the filter ``f``:

    lower ≤ fᵢ ≤ upper        −rise ≤ fᵢ₊₁ − fᵢ ≤ rise        floor ≤ mean(f)

The steps, the brightening and the proof read them all in that one form. See "Limits and
a slope" in docs/theory.rst.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog

from colour_vora.algebra.subspaces import span
from colour_vora.inputs.filters import sample_basis
from colour_vora.optimisation.bounds import Bounds, as_bounds
from colour_vora.spectra.band import Band
from colour_vora.spectra.grid import describe, extent
from colour_vora.utilities.checks import as_number
from colour_vora.utilities.hints import Array

#: The most unknowns in a dense quadratic programme.
MAXIMUM_COEFFICIENTS = 500
# Bounds that are still broken once they are tightened by this factor need a finer grid.
_LAST_FACTOR = 1e6


@dataclass(frozen=True, eq=False)
class Constraints:
    """Bounds at each wavelength, further rows, and an orthonormal ``basis``."""

    lower: Array
    upper: Array
    floor: float
    basis: Array | None
    #: The greatest change from one point of the grid to the next.
    rise: float = math.inf
    #: Whether the objective can tell a filter from a dimmer copy of it.
    scale_counts: bool = False
    #: The basis as the user gave it, before it was made orthonormal.
    given_basis: Array | None = None
    #: What ``lower`` and ``upper`` stand for between the grid's points.
    bounds: Bounds | None = None

    def __post_init__(self) -> None:
        if self.floor > self.upper.mean() + 1e-12:
            raise ValueError(
                f"mean_transmittance {self.floor:g} cannot be met: the bounds and any "
                f"limits allow a mean of {self.upper.mean():.4g} at most"
            )

    @property
    def has_slope(self) -> bool:
        """Whether neighbouring wavelengths are tied to one another."""
        return self.rise < math.inf

    def rows(self, F: Array) -> Array:
        """Return the rows of a filter, or of each column of ``F``. The mean is last."""
        changes = np.diff(F, axis=0) if self.has_slope else F[:0]
        return np.concatenate([F, changes, F.mean(axis=0, keepdims=True)])

    @cached_property
    def ranges(self) -> tuple[Array, Array]:
        """The least and the most of each row."""
        rises = np.full(len(self.lower) - 1 if self.has_slope else 0, self.rise)
        least = np.concatenate([self.lower, -rises, [self.floor]])
        most = np.concatenate([self.upper, rises, [np.inf]])
        return least, most

    @property
    def allow_darkness(self) -> bool:
        """Whether a filter stays allowed however it is dimmed."""
        return not (self.floor or self.lower.any())

    @property
    def scale_free(self) -> bool:
        """Whether a filter is as good, and stays allowed, however it is dimmed."""
        return self.allow_darkness and not self.scale_counts

    def while_solving(self) -> Self:
        """
        Return the constraints that a solver must keep to.

        Where the scale is free, any shape fits under the upper bound and the slope
        once it is dimmed, and they would only make a solver crawl.
        """
        if not self.scale_free:
            return self
        return replace(self, upper=np.where(self.upper > 0, np.inf, 0), rise=math.inf)

    def with_floor(self, floor: float) -> Self:
        """Return the same constraints, with another floor on mean transmittance."""
        return replace(self, floor=floor)

    def repeated(self, shots: int) -> "Constraints":
        """Return the bounds and the basis of so many filters, end to end."""
        B = None if self.basis is None else np.kron(np.eye(shots), self.basis)
        lower = np.tile(self.lower, shots)
        upper = np.tile(self.upper, shots)
        return Constraints(lower, upper, floor=0, basis=B, scale_counts=True)

    def tightened(self, f: Array, factor: float) -> Self | None:
        """Return tighter constraints, if ``f`` breaks a bound off the grid."""
        bounds = self.bounds
        if bounds is None or factor > _LAST_FACTOR or not bounds.breach(f):
            return None
        lower, upper = bounds.tightened(self.lower, self.upper, f, factor)
        lower, upper = bounds.uncrossed(lower, upper, factor)
        return replace(self, lower=lower, upper=upper)

    @property
    def flat_start(self) -> Array:
        """A flat filter, with room to move both ways if the bounds leave any."""
        lowest = self.lower.max()
        highest = self.upper.min()
        if highest <= 0 or highest < lowest:  # No flat filter fits.
            return (self.lower + self.upper) / 2
        level = max((lowest + highest) / 2, self.floor)
        return np.full(len(self.lower), level)

    @property
    def vectors(self) -> Array:
        """The basis or, with none, the identity."""
        return np.eye(len(self.lower)) if self.basis is None else self.basis

    def brighten(self, f: Array) -> Array:
        """Return ``f``, scaled until one of its rows reaches the end of its range."""
        rows = self.rows(f)
        least, most = self.ranges
        ends = np.where(rows > 0, most, least)
        limiting = rows * np.sign(ends) > 0
        share = (rows[limiting] / ends[limiting]).max()
        if not self.scale_free:  # The solver kept to the ranges, but for rounding.
            share = min(share, 1)
        return (f / share).clip(self.lower, self.upper)

    def brightest(self) -> float:
        """Return the highest floor that a design is sure to meet."""
        lower, upper = self.lower, self.upper
        if self.bounds is not None:
            # No design tightens them further than an opaque and a clear filter do.
            for f in (np.zeros(len(lower)), np.ones(len(lower))):
                lower, upper = self.bounds.tightened(lower, upper, f, 1e9)
        if self.basis is None and not self.has_slope:
            return float(upper.mean())
        light = self.vectors.mean(axis=0)
        # Where those leave no filter, the bounds as they stand must do.
        for constraints in (replace(self, lower=lower, upper=upper), self):
            result = linprog(-light, *constraints.inequalities(), bounds=(None, None))
            if result.success:
                break
        # Just inside, unless exact, so that rounding leaves the floor within reach.
        return 1.0 if -result.fun > 1 - 1e-12 else -result.fun - 1e-7

    def inequalities(self) -> tuple[Array, Array]:
        """Return ``A`` and ``b``, such that ``A c ≤ b`` for allowed coefficients."""
        rows = self.rows(self.vectors)
        least, most = self.ranges
        # No row of an allowed filter is above 1, and SciPy takes no infinity.
        return np.vstack([rows, -rows]), np.concatenate([most.clip(max=2), -least])


def as_floor(mean_transmittance: object) -> float:
    """Return a floor on mean transmittance, 0 for ``None``."""
    if mean_transmittance is None:
        return 0
    return as_number(mean_transmittance, "mean_transmittance", 0, 1)


def make_constraints(
    basis: object,
    bounds: object,
    mean_transmittance: object,
    band: Band,
    limits: object = None,
    max_slope: object = None,
) -> Constraints:
    """Return the constraints inside ``band``, from a user's arguments."""
    given_bounds = as_bounds(bounds, limits, band)
    lower, upper = given_bounds.on_grid()
    if not upper.any():
        raise ValueError("bounds pass no light: the upper bound is zero everywhere")
    given_basis = None if basis is None else band.sample(sample_basis, basis)
    return Constraints(
        lower,
        upper,
        as_floor(mean_transmittance),
        _orthonormal_basis(given_basis, upper, band.wavelengths),
        _as_rise(max_slope, basis, band.wavelengths),
        scale_counts=not band.everywhere,
        given_basis=given_basis,
        bounds=given_bounds,
    )


def _orthonormal_basis(B: Array | None, upper: Array, grid: Array) -> Array | None:
    """Return a basis of those filters in ``B`` that are zero wherever they must be."""
    if B is None:
        return None
    if B.shape[1] > MAXIMUM_COEFFICIENTS:
        raise ValueError(
            f"basis has {B.shape[1]:,} vectors, and the limit is "
            f"{MAXIMUM_COEFFICIENTS}; basis=None frees every wavelength"
        )
    B = span(B)
    if not upper.all():
        B = B @ null_space(B[upper == 0])
    if not B.size:
        raise ValueError(
            "bounds cannot be met: no filter in this basis is zero wherever it must be "
            f"within {extent(grid[upper == 0])}; allow a little light there in bounds= "
            "or limits=, or give a larger basis="
        )
    return B


def _as_rise(max_slope: object, basis: object, grid: Array) -> float:
    """Return a user's ``max_slope`` as a change over one step of ``grid``."""
    if max_slope is None:
        return math.inf
    slope = as_number(max_slope, "max_slope")
    if not slope:
        raise ValueError("max_slope must be above 0, or the filter could only be flat")
    if basis is None and len(grid) > MAXIMUM_COEFFICIENTS:
        raise ValueError(
            f"max_slope= with no basis takes at most {MAXIMUM_COEFFICIENTS} "
            f"wavelengths, and {describe(grid)} has {len(grid):,}; give a basis= or a "
            "coarser shape="
        )
    return slope * float(grid[1] - grid[0])
