"""Write filters."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from colour import SpectralDistribution

from colour_vora.io.atomic import write_atomically
from colour_vora.io.formats import FILTER_ENCODERS
from colour_vora.io.formats.delimited import encode_filters, write_csv
from colour_vora.io.source import as_path
from colour_vora.spectra.arrays import with_wavelengths
from colour_vora.spectra.filters import (
    HoldsFilter,
    SpectralFilter,
    faithful_samples,
    filter_of,
)
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.text import listing


def write_filter(filter: SpectralDistribution | HoldsFilter, path: FilePath) -> None:
    """
    Write a filter, in full precision and atomically, replacing any file there.

    Parameters
    ----------
    filter
        Transmittance from 0 to 1, or a result that holds a filter. A product of
        filters gains samples where it bends between its own.
    path
        Its extension chooses the format: ``.csv``; ``.json`` for rawtoaces; or
        ``.spdx`` or ``.xml`` for IES TM-27-14.

    Examples
    --------
    >>> import colour_vora as cv
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "warm.csv")
    >>> cv.write_filter(cv.SpectralFilter({400: 0.4, 700: 0.9}, name="Warm"), path)
    >>> print(path.read_text(), end="")
    wavelength,Warm
    400.0,0.4
    700.0,0.9
    >>> folder.cleanup()
    """
    held = filter_of(with_wavelengths(filter, "filter"))
    if not isinstance(held, SpectralDistribution):
        raise TypeError(f"filter must be a SpectralFilter, not {type(held).__name__}")
    encode = FILTER_ENCODERS.get(as_path(path).suffix.lower())
    if encode is None:
        raise ValueError(f'path "{path}" must end in {listing(FILTER_ENCODERS, "or")}')
    checked = SpectralFilter(held)
    write_atomically(path, encode(checked.name, *faithful_samples(checked)))


def write_side_by_side(filters: Sequence[SpectralFilter], path: FilePath) -> None:
    """Write filters that share their wavelengths as CSV, a column each."""
    values = np.column_stack([filter.values for filter in filters])
    names = [filter.name for filter in filters]
    write_csv(path, encode_filters(names, filters[0].wavelengths, values))
