"""Charts by name: those whose colours or spectra colour ships."""

import colour
from colour.characterisation import ColourChecker

from colour_vora.datasets.reflectances import reflectance_set_names

DEFAULT_CHART = "ColorChecker Classic"
# As they are sold today.
_EDITIONS = {
    DEFAULT_CHART: "ColorChecker24 - After November 2014",
    "ColorChecker Passport": "ColorChecker24 - After November 2014",
    "ColorChecker SG": "ColorCheckerSG - After November 2014",
}
# colour gives no layout with a chart's spectra. These go by the number of patches.
_LAYOUTS = {24: (4, 6), 30: (5, 6)}


def chart_names() -> list[str]:
    """Return the name of every chart."""
    names = [*_EDITIONS, *colour.CCS_COLOURCHECKERS, *reflectance_set_names()]
    return list(dict.fromkeys(names))


def checker_named(name: str) -> ColourChecker | None:
    """Return the colours of one of :func:`chart_names`, unless it has spectra."""
    if name in reflectance_set_names():
        return None
    return colour.CCS_COLOURCHECKERS[_EDITIONS.get(name, name)]


def spectral_layout(name: str) -> tuple[int, int] | None:
    """Return the rows and columns of a chart that has spectra, if they are known."""
    if name not in colour.SDS_COLOURCHECKERS:
        return None
    return _LAYOUTS.get(len(colour.SDS_COLOURCHECKERS[name]))
