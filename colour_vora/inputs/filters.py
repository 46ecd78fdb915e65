"""Filters, and other curves that hold their edge values."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from numbers import Number
from os import PathLike
from pathlib import Path

import numpy as np
from colour import SpectralDistribution

from colour_vora.inputs.arguments import filters_named, items_of, resolve_filter
from colour_vora.io.spectra import read_basis
from colour_vora.spectra.arrays import as_columns, require_length, with_wavelengths
from colour_vora.spectra.bases import cosine_basis, require_matrix_fits
from colour_vora.spectra.curves import (
    Computed,
    Curves,
    Formula,
    Spectral,
    capture,
    members,
    plain_name,
    require_fractions,
    side_by_side,
)
from colour_vora.spectra.filters import LampFilter, SpectralFilter
from colour_vora.spectra.grid import merged, require_overlap
from colour_vora.utilities.checks import as_count, as_numbers
from colour_vora.utilities.hints import Array

MAXIMUM_SHOTS = 16
#: The name of a shot with no filter.
CLEAR = "Clear"


@dataclass(frozen=True, eq=False)
class Filters:
    """
    A filter, or a ``batch`` of them: the columns of ``parts``, side by side.

    As ``shots``, they all serve one picture. Those of a ``lamp`` multiply that light.
    """

    parts: tuple[Curves, ...]
    batch: tuple[int, ...] = ()
    shots: bool = False
    lamp: Curves | None = None

    @property
    def name(self) -> str:
        """The names of the parts."""
        return " / ".join(part.name for part in self.parts)

    @property
    def heading(self) -> str:
        """What a table or a legend calls the camera with them."""
        return "Filtered" if self.lamp is None else "Tuned lamp"

    def at(self, wavelengths: Array) -> Array:
        """Return ``(*batch, n)``, which must not be changed."""
        columns = side_by_side(self.parts, wavelengths)
        return columns.T.reshape(*self.batch, len(wavelengths))

    def envelope(self) -> Curves:
        """Return the most that any of the filters passes."""
        if not self.batch:
            return self.parts[0]
        wavelengths = reduce(merged, [part.wavelengths for part in self.parts])
        most = Computed(lambda at: self.at(at).max(axis=0))
        return Curves(self.name, wavelengths, most.at(wavelengths), most)

    def behind(self, other: Curves) -> "Filters":
        """Return each filter stacked with ``other``."""
        return replace(self, parts=tuple(stacked(p, other) for p in self.parts))


def stacked(a: Curves, b: Curves) -> Curves:
    """Return the product of two filters."""
    product = Formula(operator.mul, a, b)
    wavelengths = merged(a.wavelengths, b.wavelengths)
    return Curves(f"{a.name} + {b.name}", wavelengths, product.at(wavelengths), product)


def as_filters(value: object, grid: Array, what: str) -> Filters:
    """Return the argument ``what``: one filter, or a batch."""
    if isinstance(value, Curves):
        require_overlap(value.wavelengths, grid, what)
        return Filters((value,))
    value = resolve_filter(value, what)
    if isinstance(value, Spectral):
        part = capture(value, what, "Filter")
        require_overlap(part.wavelengths, grid, what)
        require_fractions(part.values, what)
        single = isinstance(value, SpectralDistribution)
        lamp = value.light if isinstance(value, LampFilter) else None
        return Filters((part,), () if single else part.values.shape[1:], lamp=lamp)
    if items := items_of(value):
        return _joined([as_filters(item, grid, what) for item in items], what)
    values = as_numbers(value, what)
    require_length(values, -1, len(grid), what, "(..., n)")
    require_fractions(values, what)
    columns = values.reshape(-1, len(grid)).T
    return Filters((Curves("Filter", grid, columns),), values.shape[:-1])


def _joined(each: list[Filters], what: str) -> Filters:
    if len({filters.lamp is None for filters in each}) > 1:
        raise ValueError(f"{what} mixes a lamp's settings with filters")
    parts = tuple(part for filters in each for part in filters.parts)
    return Filters(parts, (sum(p.values.shape[1] for p in parts),), lamp=each[0].lamp)


def as_shots(shots: object, transmittance: object, grid: Array) -> Filters | None:
    """Return a filter for each shot, behind ``transmittance``; ``None`` is clear."""
    shots = with_wavelengths(getattr(shots, "filters", shots), "shots")
    if shots is None or (isinstance(shots, list | tuple) and not shots):
        if transmittance is None:
            return None
        return as_filters(transmittance, grid, "transmittance")
    if isinstance(shots, Number):
        raise TypeError(
            "shots must be filters, or a result that holds them, not a count"
        )
    if isinstance(shots, Mapping):
        shots = list(shots.values())
    given: list[object] = []
    for item in shots if isinstance(shots, list | tuple) else [shots]:
        if item is None or _is_clear(item):
            given.append(Curves(CLEAR, grid, np.ones((len(grid), 1))))
        elif isinstance(item, str | PathLike):
            given += filters_named(item)
        else:
            given.append(item)
    each = [as_filters(filter, grid, "shots") for filter in given]
    filters = replace(_joined(each, "shots"), shots=True)
    as_count(filters.batch[0], "the number of shots", 1, MAXIMUM_SHOTS)
    if transmittance is None:
        return filters
    return filters.behind(as_filter(transmittance, grid, "transmittance"))


def _is_clear(shot: object) -> bool:
    """Return whether ``shot`` is the word for no filter, and names no file."""
    if not isinstance(shot, str):
        return False
    return shot.casefold() == CLEAR.casefold() and not Path(shot).exists()


def as_filter(value: object, grid: Array, what: str) -> Curves:
    """Return exactly one filter."""
    filters = as_filters(value, grid, what)
    if (count := int(np.prod(filters.batch))) != 1:
        raise ValueError(f"{what} must be one curve, not {count}")
    return filters.parts[0]


def sample_filter(value: object, grid: Array, what: str) -> Array:
    """Return exactly one filter on ``grid``."""
    return as_filter(value, grid, what).at(grid)[:, 0]


def named_filters(value: object, what: str) -> list[Curves]:
    """Return one filter or several, each on its own wavelengths and under its name."""
    value = with_wavelengths(getattr(value, "filters", value), what)
    if isinstance(value, Mapping) and value:
        found = []
        for key, item in value.items():
            curves = named_filters(item, what)
            for curve in curves:
                name = str(key) if len(curves) == 1 else f"{key}: {curve.name}"
                found.append(replace(curve, name=name))
        return found
    if items := items_of(value):
        return [curve for item in items for curve in named_filters(item, what)]
    if isinstance(value, str | PathLike):
        return named_filters(filters_named(value), what)
    value = resolve_filter(value, what)
    if not isinstance(value, Spectral):
        raise TypeError(
            f"{what} must be filters with wavelengths, not {type(value).__name__}"
        )
    return [
        replace(
            capture(SpectralFilter(each), what),
            name=plain_name(getattr(each, "display_name", each.name), "Filter"),
        )
        for each in members(value)
    ]


def as_curves(
    value: object, grid: Array, what: str, must_overlap: bool = True
) -> list[Curves]:
    """Return spectra, several of them, or an array ``(n, count)``."""
    if isinstance(value, Spectral):
        curves = capture(value, what)
        if must_overlap:
            require_overlap(curves.wavelengths, grid, what)
        return [curves]
    if items := items_of(value):
        return [curves for item in items for curves in as_curves(item, grid, what)]
    values = as_columns(value, grid, what, "(n, count)")
    if values.ndim != 2:
        raise ValueError(f"{what} must be (n, count), not {values.shape}")
    return [Curves(what, grid, values)]


def sample_basis(basis: object, grid: Array) -> Array:
    """Return a count of cosines, a matrix, spectra or a file as ``(n, count)``."""
    n = len(grid)
    if isinstance(basis, Number):
        count = as_count(basis, "basis")
        if count > n:
            raise ValueError(
                f"basis has {count} cosines, more than the grid's {n} wavelengths"
            )
        require_matrix_fits(n, count, "basis")
        return cosine_basis(n, count)
    if isinstance(basis, str) and not Path(basis).exists():
        raise ValueError(
            f'basis "{basis}" is no file; for cosines give their count, such as '
            "basis=8, and for no basis give None"
        )
    if isinstance(basis, str | PathLike):
        basis = read_basis(Path(basis))
    # A later column may be the wavelengths as a vector, as in a polynomial basis.
    basis = with_wavelengths(basis, "basis", any_column=False)
    B = side_by_side(as_curves(basis, grid, "basis"), grid)
    if not B.any():
        raise ValueError("basis is all zero")
    return B
