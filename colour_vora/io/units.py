"""The unit of a file's values, and their conversion."""

import re
from functools import lru_cache

import numpy as np

from colour_vora.io.labels import is_bare, per_what, stated_by, unit_of
from colour_vora.io.records import Curve, Dataset, in_visible
from colour_vora.io.source import Source
from colour_vora.spectra.curves import (
    FRACTION_LIMITS,
    HIGHEST_FRACTION,
    HIGHEST_REFLECTANCE,
)
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.text import listing

UNITS = ("fraction", "percent", "density")
COUNTED_IN = ("energy", "photon")
_ALIASES = {
    "%": "percent",
    "percentage": "percent",
    "od": "density",
    "optical density": "density",
    "absorbance": "density",
    "photons": "photon",
    "qe": "photon",
}

# Optical densities stay below this, so anything larger is in percent.
_HIGHEST_DENSITY = 10
# The start of a note such as "Technique: Absorbance".
_SETTING = re.compile(
    r"(?i)^\W*(technique|(y |ordinate |measure\w* |data )?(mode|type))\W+(?=\w)"
)


def as_unit(unit: object, units: tuple[str, ...] = UNITS) -> str | None:
    """Return a user's ``unit``, one of ``units``."""
    if unit is None:
        return None
    alias = _ALIASES.get(str(unit).lower())
    return alias if alias in units else choose(unit, units, "unit")


@lru_cache(maxsize=8)
def settings_in(preamble: str) -> list[str]:
    """Return the quantities and units that a table's notes declare, nearest first."""
    values = [_SETTING.sub("", line[:200].strip()) for line in preamble.split("\n")]
    return list(filter(is_bare, values))


def peak_of(curve: Curve) -> float:
    """Return the highest value of ``curve``, less any noise outside the visible."""
    sound = np.isfinite(curve.values)
    wavelengths = curve.wavelengths[sound]
    values = curve.values[sound]
    if not len(values):
        return 0
    visible = in_visible(wavelengths, curve.wavelength_label)
    peak = values[visible].max()
    shorter = wavelengths < wavelengths[visible].mean()
    for side in (shorter, ~shorter):
        beyond = values[side & ~visible]
        if peak < 0.1 or not _is_noise(beyond):
            peak = beyond.max(initial=peak)
    return peak


def _is_noise(values: Array) -> bool:
    """Return whether the values that are too large for fractions jump about."""
    large = np.flatnonzero(abs(values) > HIGHEST_FRACTION)
    if len(large) < 2:
        return True
    run = values[large[0] : large[-1] + 1]
    return abs(np.diff(run)).sum() > 0.4 * abs(run).sum() or run.min() < -1


def infer_unit(source: Source, curves: list[Curve], preamble: str) -> str:
    """Return the unit of filters whose headings state none."""
    if stated := stated_by(unit_of, settings_in(preamble)):
        source.note(f'the notes above the table give its unit, "{stated}"')
        return stated
    peak = max(map(peak_of, curves))
    in_density = "density" in map(unit_of, preamble.split("\n"))
    if peak > _HIGHEST_DENSITY:
        source.note(f"values reach {peak:.4g}, so they were taken as percent")
        return "percent"
    if peak <= HIGHEST_FRACTION and not in_density:
        return "fraction"
    cause = "the notes speak of density" if in_density else f"values reach {peak:.4g}"
    raise source.error(
        f"the unit is unclear: {cause}, and no heading says; give unit= "
        f"as {listing(UNITS, 'or')}"
    )


def infer_reflectance_unit(source: Source, curves: list[Curve]) -> str:
    """Return the unit of samples whose headings state none."""
    peak = max(map(peak_of, curves))
    if peak <= FRACTION_LIMITS[1]:
        return "fraction"
    typical = np.nanmedian(np.concatenate([curve.values for curve in curves]))
    if peak <= HIGHEST_REFLECTANCE and typical <= 1:
        source.note(
            f"a few values reach {peak:.4g}, which was taken as fluorescence; if they "
            'are in percent, give unit="percent"'
        )
        return "fraction"
    source.note("values exceed 1, so they were taken as percent")
    return "percent"


def from_density(values: Array) -> Array:
    """Return optical densities as fractions, capped so that none overflows."""
    return 10.0 ** -np.maximum(values, -1)


def convert_to_fractions(
    source: Source, curve: Curve, unit: str, most: float = FRACTION_LIMITS[1]
) -> None:
    """Turn a checked curve in ``unit`` into fractions, less any far noise."""
    fractions = curve.values
    if unit == "density":
        fractions = from_density(fractions)
    elif unit == "percent":
        fractions = fractions / 100
    outside = (fractions < FRACTION_LIMITS[0]) | (fractions > most)
    why = f'which cannot be in the unit "{unit}"; mend the value, or give another unit'
    drop_noise(source, curve, outside, why)
    curve.values = fractions[~outside]


def drop_noise(source: Source, curve: Curve, impossible: Mask, why: str) -> None:
    """Drop ``impossible`` values as noise, or refuse any in the visible."""
    if not impossible.any():
        return
    wrong = impossible & in_visible(curve.wavelengths)
    first = (wrong if wrong.any() else impossible).argmax()
    at = f"at {curve.wavelengths[first]:g} nm"
    if wrong.any() or (~impossible).sum() < 2:
        raise source.error(
            f'"{curve.label}" holds {curve.values[first]:.4g} {at}, {why}'
        )
    source.note(
        f'left out {impossible.sum():,} of the values of "{curve.label}" as noise '
        f"outside 400–700 nm, the first {at}"
    )
    curve.keep(~impossible)


def counted_in(dataset: Dataset, curve: Curve) -> str | None:
    """Return "photon" or "energy", if the heading or a title above it says."""
    return stated_by(per_what, [curve.label, *settings_in(dataset.preamble)])


def note_hint_of_photons(source: Source, dataset: Dataset, what: str) -> None:
    """Warn if only a file's name or notes speak of photons, for a camera or a light."""
    if _speaks_of_photons(f"{source.path.stem}\n{dataset.preamble}"):
        source.note(
            "was taken to be in units of energy, though its name or notes speak of "
            f'photons; give the {what}\'s unit= as "photon" or "energy"'
        )


@lru_cache(maxsize=8)
def _speaks_of_photons(notes: str) -> bool:
    return set(map(per_what, notes.split("\n"))) - {None} == {"photon"}
