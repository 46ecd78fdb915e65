"""
Tell a table's wavelengths from its values, by their heading and their numbers.

Files, arrays and DataFrames are all judged here. A file must have wavelengths, so its
likeliest column is taken. An array may have none, so it needs a column that is certain.
"""

import re
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from colour_vora.spectra.grid import VISIBLE
from colour_vora.spectra.other_units import headed_unit, spans_the_visible
from colour_vora.utilities.hints import Array, Mask

_WAVELENGTH = re.compile(
    r"\W*(wave[ _-]?len|w\.? ?length|lambda|λ|wellenl|longueur|longitud|lunghezza"
    r"|длина|波長|波长|파장|nanomet|micro(n|met)|(wave|wavel|wl|wvl|nm|[uμ]m)(?![a-z]))"
)
# Nanometres or ångströms, micrometres, and metres.
_SCALES = ((100, 50_000), (0.1, 50), (1e-7, 5e-5))
# The share of a column that must look right, so that stray cells do not hide it.
_MOST = 0.75

#: Numbers with no heading are certainly wavelengths only from here, in nm.
SHORTEST = 150
_LONGEST = 3000
# Uneven ones must lie within this narrower range.
_SHORTEST_UNEVEN = 250
_LONGEST_UNEVEN = 1200
# The largest step over the smallest, where even wavelengths were rounded.
_ROUNDING = 1.05
# The same for a spectrometer, whose steps drift.
_DRIFT = 1.5


class Strength(IntEnum):
    """What speaks for a column being wavelengths, from the least to the most."""

    NONE = 0
    SHUFFLED = 1
    MOSTLY_STEADY = 2
    STEADY_SMALL = 3
    STEADY_NANOMETRES = 4
    NAMED = 5


class Evidence(NamedTuple):
    """How much a column looks like wavelengths; the greater tuple wins."""

    strength: Strength
    visible: bool
    length: int


NO_EVIDENCE = Evidence(Strength.NONE, False, 0)


def plain(label: str) -> str:
    """Return ``label`` in lower case, with single spaces and one form of each sign."""
    return " ".join(unicodedata.normalize("NFKC", label[:200]).casefold().split())


def names_wavelengths(label: str) -> bool:
    """Return whether ``label`` starts with a word for wavelength, or a unit of it."""
    return bool(_WAVELENGTH.match(plain(label)))


def middle_value(values: Array) -> float:
    """Return the median that is one of the ``values``, and so in one of their units."""
    return np.sort(values)[len(values) // 2]


def in_scale(wavelengths: Array, typical: float) -> Mask:
    """Return which ``wavelengths`` are in the same unit as a ``typical`` one."""
    for lowest, highest in _SCALES:
        if lowest <= typical <= highest:
            return (wavelengths >= lowest) & (wavelengths <= highest)
    return np.zeros_like(wavelengths, bool)


def reaches_visible(nanometres: Array) -> bool:
    """Return whether the range of some wavelengths overlaps the visible one."""
    return nanometres.min() < VISIBLE[1] and nanometres.max() > VISIBLE[0]


def weigh(values: Array, named: bool = False) -> Evidence:
    """Return how much ``values`` look like wavelengths, if ``named`` so or not."""
    typical = middle_value(values)
    plausible = in_scale(values, typical)
    values = values[plausible]
    if plausible.mean() < _MOST or np.ptp(values) == 0:
        return NO_EVIDENCE
    # From 0 for a shuffled column to 1 for one that only rises, or only falls.
    steps = np.sign(np.diff(values))
    order = abs(steps.sum()) / np.count_nonzero(steps)
    nanometres = typical >= 100
    if not nanometres:
        if (values == values.round()).all():  # Such as row numbers.
            return NO_EVIDENCE
        values = values * (1e3 if typical >= 0.1 else 1e9)
    visible = reaches_visible(values)
    steady = min(order, plausible.mean()) >= 0.9
    if named:
        strength = Strength.NAMED
    elif nanometres and steady:
        strength = Strength.STEADY_NANOMETRES
    elif nanometres:
        strength = Strength.MOSTLY_STEADY if order >= _MOST else Strength.SHUFFLED
    else:
        strength = Strength.STEADY_SMALL if steady and visible else Strength.NONE
    return Evidence(strength, visible, len(values))


def certain_column(table: Array, headings: Sequence[object], among: int) -> int | None:
    """
    Return the column that can only be the table's axis, if there is one.

    Without a heading that says so, it must be wavelengths in nm, and ``among`` so many
    first columns.
    """
    if table.shape[1] < 2:
        return None
    for column, heading in enumerate(headings):
        numbers = table[:, column]
        named = names_wavelengths(str(heading)) or headed_unit(str(heading), numbers)
        # "Wave 1" may head a curve, so the numbers have to agree.
        if named and weigh(numbers).strength:
            return column
    for column in np.flatnonzero(table[0, :among] >= SHORTEST).tolist():
        if _is_no_curve(table[:, column], np.delete(table, column, axis=1)):
            return column
    return None


def _is_no_curve(numbers: Array, others: Array) -> bool:
    """
    Return whether ``numbers``, which have no heading, can only be wavelengths in nm.

    They must reach into the visible range, and be evenly spaced in some order. Uneven
    ones pass if they run one way, and are a spectrometer's or above all the ``others``.
    A tungsten lamp's power also runs one way, but it rises further than they may.
    """
    numbers = numbers[~np.isnan(numbers)]
    shortest = numbers.min()
    longest = numbers.max()
    if not SHORTEST <= shortest < longest <= _LONGEST or not reaches_visible(numbers):
        return False
    steps = np.diff(np.unique(numbers))
    unevenness = steps.max() / steps.min() if len(steps) > 2 else np.inf
    if unevenness <= _ROUNDING:
        return True
    if np.ptp(np.sign(np.diff(numbers))) == 2:  # They both rise and fall.
        return False
    if unevenness <= _DRIFT and spans_the_visible(numbers):
        return True
    if shortest < _SHORTEST_UNEVEN or longest > _LONGEST_UNEVEN:
        return False
    return not (others >= shortest).any()
