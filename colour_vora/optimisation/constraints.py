"""The filters that a design may choose from."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Number

import numpy as np
from colour import MultiSpectralDistributions
from scipy.linalg import null_space
from scipy.optimize import linprog

from colour_vora.algebra.subspaces import span
from colour_vora.inputs.filters import sample_basis, sample_filter
from colour_vora.inputs.passband import Band
from colour_vora.spectra.arrays import with_wavelengths
from colour_vora.spectra.curves import Spectral, members
from colour_vora.utilities.checks import as_number
from colour_vora.utilities.hints import Array, Mask

#: The most unknowns in a dense quadratic programme.
MAXIMUM_COEFFICIENTS = 500


@dataclass(frozen=True, eq=False)
class Constraints:
    """``lower ≤ f ≤ upper``, ``mean(f) ≥ floor``, and ``f`` in an orthonormal basis."""

    lower: Array
    upper: Array
    floor: float
    basis: Array | None
    #: Whether the objective can tell a filter from a dimmer copy of it.
    scale_counts: bool = False
    #: The basis as the user gave it, before it was made orthonormal.
    given_basis: Array | None = None

    def __post_init__(self) -> None:
        if self.floor and self.floor > self.upper.mean() + 1e-12:
            raise ValueError(
                f"mean_transmittance {self.floor:g} cannot be met: bounds allow a mean "
                f"of {self.upper.mean():.4g} at most"
            )

    @property
    def scale_free(self) -> bool:
        """Whether a filter is as good, and stays allowed, however it is dimmed."""
        return not (self.scale_counts or self.floor or np.count_nonzero(self.lower))

    @property
    def ceiling(self) -> Array:
        """
        The upper bound while solving.

        Where the scale is free, any shape fits once it is dimmed, and the bound
        would only make a solver crawl.
        """
        return np.where(self.upper > 0, np.inf, 0) if self.scale_free else self.upper

    @property
    def flat_start(self) -> Array:
        """A flat filter, with room to move both ways if the bounds leave any."""
        lowest = self.lower.max()
        highest = self.upper.min()
        if highest <= 0 or highest < lowest:  # No flat filter fits.
            return (self.lower + self.upper) / 2
        level = max((lowest + highest) / 2, self.floor)
        return np.full(len(self.lower), level)

    def repeated(self, shots: int) -> "Constraints":
        """Return the constraints on so many filters, end to end, with no floor."""
        B = None if self.basis is None else np.kron(np.eye(shots), self.basis)
        lower = np.tile(self.lower, shots)
        upper = np.tile(self.upper, shots)
        return Constraints(lower, upper, floor=0, basis=B, scale_counts=True)

    def brightest(self) -> float:
        """Return the highest mean transmittance that the bounds and basis allow."""
        B = self.basis
        if B is None:
            return float(self.upper.mean())
        result = linprog(
            -B.mean(axis=0),
            np.vstack([B, -B]),
            np.concatenate([self.upper, -self.lower]),
            bounds=(None, None),
        )
        mean = min(-result.fun, 1.0)
        # Just inside, unless exact, so that rounding leaves the floor within reach.
        return 1.0 if mean > 1 - 1e-12 else mean - 1e-7

    def brighten(self, f: Array, blind: Mask | None = None) -> Array:
        """
        Return ``f`` as bright as the bounds allow.

        Values at ``blind`` wavelengths mean nothing, so they follow their neighbours.
        """
        limiting = (f > 0) & (self.upper > 0)
        if blind is not None and (limiting & ~blind).any():
            limiting &= ~blind
        f = f / (f[limiting] / self.upper[limiting]).max()
        if blind is None or not blind.any():
            return np.minimum(np.maximum(f, self.lower), self.upper)
        index = np.arange(len(f))
        f = np.interp(index, index[~blind], f[~blind]).clip(self.lower, self.upper)
        # That may lose light that the floor needs, which the blind ones then make up.
        room = np.where(blind, self.upper - f, 0)
        if f.mean() < self.floor and room.any():
            f += room * min((self.floor - f.mean()) / room.mean(), 1)
        return f


def as_floor(mean_transmittance: object) -> float:
    """Return a floor on mean transmittance, 0 for ``None``."""
    if mean_transmittance is None:
        return 0
    return as_number(mean_transmittance, "mean_transmittance", 0, 1)


def make_constraints(
    basis: object, bounds: object, mean_transmittance: object, band: Band
) -> Constraints:
    """Return the constraints inside ``band``, from a user's arguments."""
    lower, upper = _as_bounds(bounds, band)
    floor = as_floor(mean_transmittance)
    B = given = None
    if basis is not None:
        B = given = band.sample(sample_basis, basis)
        if B.shape[1] > MAXIMUM_COEFFICIENTS:
            raise ValueError(
                f"basis has {B.shape[1]:,} vectors, and the limit is "
                f"{MAXIMUM_COEFFICIENTS}; basis=None frees every wavelength"
            )
        if not isinstance(basis, int):  # Cosines are orthonormal already.
            B = np.ascontiguousarray(span(B))
        if not upper.all():
            B = B @ null_space(B[upper == 0])
            if not B.size:
                raise ValueError(
                    "bounds cannot be met: the upper bound is zero at some "
                    "wavelengths, and no filter in this basis is zero at all of them"
                )
    return Constraints(
        lower, upper, floor, B, scale_counts=not band.everywhere, given_basis=given
    )


def _as_bounds(bounds: object, band: Band) -> tuple[Array, Array]:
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
    lower = band.sample(_as_bound, lower)
    upper = band.sample(_as_bound, upper)
    if np.count_nonzero(lower > upper):
        raise ValueError(
            "bounds cannot be met: the lower bound is above the upper at "
            f"{band.wavelengths[lower > upper][0]:g} nm"
        )
    if not np.count_nonzero(upper):
        raise ValueError("bounds pass no light: the upper bound is zero everywhere")
    return lower, upper


def _as_bound(bound: object, wavelengths: Array) -> Array:
    if bound is None or isinstance(bound, Number):
        return np.full(len(wavelengths), as_number(bound, "bounds", 0, 1))
    return sample_filter(bound, wavelengths, "bounds").clip(0, 1)
