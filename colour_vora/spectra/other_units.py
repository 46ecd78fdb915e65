"""Recognise an axis that is not in nanometres, so that a message can name its unit."""

import re
import unicodedata
from collections.abc import Callable

import numpy as np

from colour_vora.utilities.hints import Array

WAVENUMBERS = "wavenumbers (cm⁻¹)"
# From each unit to nm.
_TO_NANOMETRES: dict[str, Callable[[Array], Array]] = {
    "micrometres": lambda axis: axis * 1e3,
    "metres": lambda axis: axis * 1e9,
    "ångströms": lambda axis: axis / 10,
    WAVENUMBERS: lambda axis: 1e7 / axis,
}
_WAVENUMBER_HEADING = re.compile(r"wave[ _-]?number|\bcm ?\^?[-−]1|1 ?/ ?cm\b", re.I)


def spans_the_visible(nanometres: Array) -> bool:
    """Return whether wavelengths have a range that instruments commonly measure."""
    return bool(290 <= nanometres.min() <= 430 and 670 <= nanometres.max() <= 1200)


def _reaches_light(nanometres: Array) -> bool:
    return bool(100 <= nanometres.min() < 700 and 400 < nanometres.max() <= 5000)


def _units_where(axis: Array, fits: Callable[[Array], bool]) -> str:
    """Return, in words, the units in which an ordered ``axis`` of numbers ``fits``."""
    steps = np.diff(axis)
    if not (axis.min() > 0 and ((steps >= 0).all() or (steps <= 0).all())):
        return ""
    units = [unit for unit, convert in _TO_NANOMETRES.items() if fits(convert(axis))]
    return " or ".join(units)


def apparent_unit(axis: Array) -> str:
    """Return the other unit in which ``axis`` spans the visible range, if any."""
    return _units_where(axis, spans_the_visible)


def unit_hint(*axes: Array) -> str:
    """Return a question to end an error with, if any of ``axes`` may not be in nm."""
    for axis in axes:
        if units := _units_where(axis, _reaches_light):
            return f"; are the wavelengths in {units}? Give them in nm"
    return ""


def headed_unit(heading: str, axis: Array) -> str:
    """Return the unit that ``heading`` gives an ``axis``, if it is no length."""
    if not axis.max() > 100:  # Such as a filter's values, under any name.
        return ""
    heading = unicodedata.normalize("NFKC", heading)
    if re.search(r"(?i)\bthz\b", heading):
        return "terahertz"
    # Over 400 to 700, the word is a slip for "wavelength".
    if _WAVENUMBER_HEADING.search(heading) and not spans_the_visible(axis):
        return WAVENUMBERS
    return ""
