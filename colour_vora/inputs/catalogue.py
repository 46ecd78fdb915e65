"""A catalogue of filters that can be bought."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
from colour import MultiSpectralDistributions, SpectralDistribution

from colour_vora.datasets.stock import CATALOGUES, Stock
from colour_vora.inputs.arguments import Filter
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.detail import TOLERANCE, find_misstatement
from colour_vora.inputs.filters import Filters, as_filter
from colour_vora.io.filters import read_filters
from colour_vora.spectra.arrays import with_wavelengths
from colour_vora.spectra.curves import Curves, name_of, side_by_side
from colour_vora.spectra.regridding import finer_grids
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import Array, FilePath, Mask
from colour_vora.utilities.text import listing

#: Filters by name, stock filters' keys, a file, a folder, or a catalogue's name.
CatalogueSource: TypeAlias = (
    Mapping[str, Filter] | Sequence[str] | MultiSpectralDistributions | FilePath
)

# A filter that takes more than this off the bare Vora-Value is in no winning stack.
_HOPELESS = 0.1
# A filter that varies by less than this share of its peak is clear or neutral.
_FLAT = 0.03


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Filters, their keys, and the keys that are sold as neutral."""

    keys: tuple[str, ...]
    filters: tuple[Curves, ...]
    sold_as_neutral: frozenset[str]

    def neutral(self, F: Array) -> Mask:
        """Return which filters, sampled as ``F``, are clear or neutral."""
        flat = np.ptp(F, axis=1) <= _FLAT * F.max(axis=1)
        return flat | [key in self.sold_as_neutral for key in self.keys]

    def at(self, wavelengths: Array) -> Array:
        """Return ``(filters, n)``."""
        return side_by_side(self.filters, wavelengths).T.clip(0, 1)

    def resolved(
        self, cameras: Cameras, floor: float, tolerance: float = TOLERANCE
    ) -> Cameras:
        """Return ``cameras`` on a grid that misses no filter worth a look, or warn."""
        grid = cameras.wavelengths
        means = self.at(grid).mean(axis=1)
        bright = _with_detail(compress(self.filters, means >= floor), grid)
        if bright is None:
            return cameras
        misstatements = []
        for name, bare in cameras.vora_values().items():
            found = find_misstatement(
                cameras.sensors[name], cameras.observer, bright, grid, bare - _HOPELESS
            )
            if found and found.error > tolerance:
                misstatements.append(found)
        return cameras.refined(misstatements)


def refined_for(
    cameras: Cameras, filters: Sequence[Curves], shots: bool = False
) -> Cameras:
    """Return ``cameras`` on a grid that does justice to ``filters``, or warn."""
    detailed = _with_detail(filters, cameras.wavelengths)
    if detailed is None:
        return cameras
    if shots:  # They have one Vora-Value, to which the smooth ones add too.
        detailed = Filters(tuple(filters), (len(filters),), shots=True)
    return cameras.refined(cameras.misstatements(detailed))


def _with_detail(filters: Iterable[Curves], grid: Array) -> Filters | None:
    """Return a batch of those that have samples between the points of ``grid``."""
    parts = tuple(filter for filter in filters if finer_grids((filter,), grid))
    return Filters(parts, (len(parts),)) if parts else None


def as_catalogue(
    catalogue: object,
    exclude: object,
    cameras: Cameras,
    require_size: Callable[[int], object],
) -> Catalogue:
    """Return a user's ``catalogue``, whose size is checked before its filters are."""
    if isinstance(catalogue, str) and catalogue.casefold() in CATALOGUES:
        stock = CATALOGUES[catalogue.casefold()]()
        filters: Mapping[str, object] = stock.filters
    else:
        stock = Stock({})
        filters = _mapping(catalogue)
    dropped = _excluded(exclude, [*filters, *stock.left_out], stock)
    keys = tuple(key for key in filters if key not in dropped)
    if not keys:
        raise ValueError("exclude leaves the catalogue empty")
    require_size(len(keys))
    curves = [
        as_filter(filters[key], cameras.given, f'catalogue["{key}"]') for key in keys
    ]
    if not stock.filters:
        curves = [
            replace(c, name=str(key), values=c.values.clip(0, 1))
            for c, key in zip(curves, keys, strict=True)
        ]
    return Catalogue(keys, tuple(curves), stock.neutral)


def _mapping(catalogue: object) -> Mapping[str, object]:
    named = listing(CATALOGUES, "or")
    if isinstance(catalogue, list | tuple) and all(
        isinstance(k, str) for k in catalogue
    ):
        catalogue = {key: key for key in catalogue}
    if not isinstance(catalogue, Mapping):  # Its keys may be numbers, as Lee's are.
        catalogue = with_wavelengths(catalogue, "catalogue")
    if isinstance(catalogue, SpectralDistribution):
        return {name_of(catalogue, "Filter"): catalogue}
    if isinstance(catalogue, str | PathLike):
        if not Path(catalogue).exists():
            raise ValueError(
                f'catalogue "{catalogue}" is no file or folder, nor {named}'
            )
        return read_filters(catalogue)
    if isinstance(catalogue, MultiSpectralDistributions):
        return catalogue.signals
    if not isinstance(catalogue, Mapping):
        raise TypeError(
            "catalogue must be a mapping of names to filters, a list of keys, a path, "
            f"{named}, not {type(catalogue).__name__}"
        )
    if not catalogue:
        raise ValueError("catalogue is empty")
    return catalogue


def _excluded(exclude: object, keys: list[str], stock: Stock) -> set[str]:
    """Return the keys that go by these keys or names; a glass goes at any thickness."""
    wanted = [exclude] if isinstance(exclude, str) else exclude
    if not isinstance(wanted, Iterable):
        raise TypeError(
            f"exclude must be a list of names, not {type(exclude).__name__}"
        )
    meanings = defaultdict(set, {str(key): {key} for key in keys})
    for key, filter in stock.filters.items():
        for name in (filter.name, filter.name.removeprefix(f"{key} "), key.split()[0]):
            meanings[name].add(key)
    return {
        key
        for name in wanted
        for key in meanings[choose(str(name), meanings, "filter in exclude")]
    }
