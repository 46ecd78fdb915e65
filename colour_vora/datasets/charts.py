"""Charts by name: those whose colours or spectra colour ships."""

import colour
from colour.characterisation import ColourChecker

from colour_vora.datasets.reflectances import reflectance_set_names

_CLASSIC_BEFORE = "ColorChecker24 - Before November 2014"
_CLASSIC_AFTER = "ColorChecker24 - After November 2014"
_SG_BEFORE = "ColorCheckerSG - Before November 2014"
_SG_AFTER = "ColorCheckerSG - After November 2014"
# As they are sold today.
_AS_SOLD = {
    "ColorChecker Classic": _CLASSIC_AFTER,
    "ColorChecker Passport": _CLASSIC_AFTER,
    "ColorChecker SG": _SG_AFTER,
}
# The maker changed its pigments in November 2014. These give each chart's side of that
# date, and its counterpart on the other.
_EDITIONS = {
    _CLASSIC_AFTER: ("after", _CLASSIC_BEFORE),
    "cca2014": ("after", _CLASSIC_BEFORE),
    _SG_AFTER: ("after", _SG_BEFORE),
    _SG_BEFORE: ("before", _SG_AFTER),
    **dict.fromkeys(
        [
            _CLASSIC_BEFORE,
            *["ColorChecker 1976", "ColorChecker 2005", "cc2005", "ccb2014"],
            *["BabelColor Average", "babel_average"],
            *["ColorChecker N Ohta", "cc_ohta", "ISO 17321-1"],
        ],
        ("before", _CLASSIC_AFTER),
    ),
}
# colour gives no layout with a chart's spectra. These go by the number of patches.
_LAYOUTS = {24: (4, 6), 30: (5, 6)}


def chart_names() -> list[str]:
    """Return the name of every chart."""
    names = [*_AS_SOLD, *colour.CCS_COLOURCHECKERS, *reflectance_set_names()]
    return list(dict.fromkeys(names))


def checker_named(name: str) -> ColourChecker | None:
    """Return the colours of one of :func:`chart_names`, unless it has spectra."""
    if name in reflectance_set_names():
        return None
    return colour.CCS_COLOURCHECKERS[_AS_SOLD.get(name, name)]


def edition_of(name: str) -> tuple[str, str] | None:
    """Return "before" or "after" November 2014, and the other edition's name."""
    return _EDITIONS.get(_AS_SOLD.get(name, name))


def spectral_layout(name: str) -> tuple[int, int] | None:
    """Return the rows and columns of a chart that has spectra, if they are known."""
    if name not in colour.SDS_COLOURCHECKERS:
        return None
    return _LAYOUTS.get(len(colour.SDS_COLOURCHECKERS[name]))
