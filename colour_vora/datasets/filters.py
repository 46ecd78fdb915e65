"""The stock filters of all the catalogues, one at a time, by key."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from colour_vora.datasets.stock import CATALOGUES, isuzu_stock, lee_stock
from colour_vora.spectra.filters import SpectralFilter
from colour_vora.utilities.checks import UnknownNameError, choose
from colour_vora.utilities.text import listing

# What looks like "L107", or like "IEC508 1 mm", loads that catalogue alone.
_GEL = re.compile(r"(?:L|Lee)?\W*\d{1,4}\w?$", re.IGNORECASE)
_GLASS = re.compile(r"I[A-Z]{2}\W*\d", re.IGNORECASE)


def stock_filter(key: str) -> SpectralFilter:
    """Return the filter with this key. The error for any other word suggests one."""
    if _GLASS.match(key):
        stock = isuzu_stock()
    elif _GEL.match(key):
        stock = lee_stock()
    else:
        raise UnknownNameError(f'unknown filter "{key}"; {_advice(key)}')
    key = choose(key, [*stock.filters, *stock.left_out], "filter")
    if key in stock.left_out:
        raise UnknownNameError(
            f'the gel "{key}" scatters or polarises, so no transmittance describes it'
        )
    curve = stock.filters[key]
    return SpectralFilter(
        curve.values[:, 0].copy(), curve.wavelengths.copy(), name=curve.name
    )


def _advice(word: str) -> str:
    """Return the keys of any gels with ``word`` in their names, or what a key is."""
    with suppress(ImportError):
        gels = lee_stock().filters
        named = [key for key in gels if word.casefold() in gels[key].name.casefold()]
        if word and named:
            return f"did you mean {listing(named[:3], 'or')}?"
    return 'give a file that exists, or a key such as "L107" or "IEC508 1 mm"'


class _StockFilters(Mapping[str, SpectralFilter]):
    """It holds nothing itself, so nothing loads before it is asked for."""

    def __getitem__(self, key: str) -> SpectralFilter:
        try:
            return stock_filter(str(key))
        except UnknownNameError as error:
            raise KeyError(str(error)) from None

    def __contains__(self, key: object) -> bool:
        try:
            return super().__contains__(key)
        except ImportError:
            return False

    def __iter__(self) -> Iterator[str]:
        for load in CATALOGUES.values():
            with suppress(ImportError):
                yield from load().filters

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"SDS_FILTERS({listing(self)})"


SDS_FILTERS = _StockFilters()
SDS_FILTERS.__doc__ = """
The filters on sale, by case-blind key. Each catalogue is loaded on first use.

Lee's gels, such as ``"L107"``, need the extra ``lee``. Isuzu's glasses, such as
``"IEC508 1 mm"``, need the extra ``materials``. The mapping lists those whose extra is
installed, and gives a new :class:`SpectralFilter` each time. A key also serves wherever
a filter does, unless a file has that name. See :doc:`/fabrication`.

Examples
--------
>>> import colour_vora as cv
>>> cv.SDS_FILTERS["l107"].name
'L107 Light Rose'
>>> round(cv.vora_value("Nikon 5100 (NPL)", transmittance="L107"), 3)
0.938
"""
