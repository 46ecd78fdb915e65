"""Write several filters in one table."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from colour_vora.io.formats.delimited import encode_filters, write_csv
from colour_vora.spectra.filters import (
    SpectralFilter,
)
from colour_vora.utilities.hints import FilePath


def write_side_by_side(filters: Sequence[SpectralFilter], path: FilePath) -> None:
    """Write filters that share their wavelengths as CSV, a column each."""
    values = np.column_stack([filter.values for filter in filters])
    names = [filter.name for filter in filters]
    write_csv(path, encode_filters(names, filters[0].wavelengths, values))
