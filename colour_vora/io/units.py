"""The unit of a file's values, and their conversion."""

import re
from functools import lru_cache

import numpy as np

from colour_vora.io.labels import is_bare, per_what, unit_of
from colour_vora.io.records import Curve, Dataset, where_it_counts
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
    "photons": "photon",
    "qe": "photon",
}
_ALIASES |= dict.fromkeys(("od", "optical density", "absorbance"), "density")

# Optical densities stay below this, so anything larger is in percent.
_HIGHEST_DENSITY = 10
# A note such as "Technique: Absorbance".
_SETTING = re.compile(
    r"(?i)\W*(?:technique|(?:y |ordinate |measure\w* |data )?(?:mode|type))\W+(\w.*)"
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
    lines = [line[:200].strip() for line in preamble.split("\n")]
    declared = [
        found[1] if (found := _SETTING.fullmatch(line)) else line for line in lines
    ]
    return [text for text in declared if is_bare(text)]


def highest(curve: Curve) -> float:
    """Return the peak of ``curve``, less any noise outside the visible."""
    sound = np.isfinite(curve.values)
    wavelengths, values = curve.wavelengths[sound], curve.values[sound]
    if not len(values):
        return 0
    visible = where_it_counts(wavelengths, curve.wavelength_label)
    peak, middle = values[visible].max(), wavelengths[visible].mean()
    for side in (wavelengths < middle, wavelengths > middle):
        beyond = values[side & ~visible]
        if len(beyond) and (peak < 0.1 or not _is_noise(beyond)):
            peak = max(peak, beyond.max())
    return float(peak)


def _is_noise(values: Array) -> bool:
    """Return whether the values that are too large for fractions jump about."""
    large = np.flatnonzero(np.abs(values) > HIGHEST_FRACTION)
    if len(large) < 2:
        return True
    run = values[large[0] : large[-1] + 1]
    return bool(np.abs(np.diff(run)).sum() > 0.4 * np.abs(run).sum() or run.min() < -1)


def infer_unit(source: Source, curves: list[Curve], preamble: str) -> str:
    """Return the unit of filters whose headings state none."""
    if stated := next(filter(None, map(unit_of, settings_in(preamble))), None):
        source.note(f'the notes above the table give its unit, "{stated}"')
        return stated
    peak = max(map(highest, curves))
    in_density = any(unit_of(line) == "density" for line in preamble.split("\n"))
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
    peak = max(map(highest, curves))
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


def as_fractions(
    source: Source,
    label: str,
    wavelengths: Array,
    values: Array,
    unit: str,
    most: float = FRACTION_LIMITS[1],
) -> tuple[Array, Array]:
    """Return ``values`` in ``unit`` as fractions of the light, less any far noise."""
    fractions = (
        from_density(values)
        if unit == "density"
        else values / (100 if unit == "percent" else 1)
    )
    outside = (fractions < FRACTION_LIMITS[0]) | (fractions > most)
    advice = (
        f'which cannot be in the unit "{unit}"; mend the value, or give another unit'
    )
    kept = without_noise(source, label, wavelengths, values, outside, advice)
    return wavelengths[kept], fractions[kept]


def without_noise(
    source: Source,
    label: str,
    wavelengths: Array,
    values: Array,
    impossible: Mask,
    why: str,
) -> Mask:
    """Return which values to keep: ``impossible`` ones are noise, unless visible."""
    wrong = impossible & where_it_counts(wavelengths)
    if not wrong.any() and (~impossible).sum() < 2:
        wrong = impossible
    if wrong.any():
        raise source.error(
            f'"{label}" holds {values[wrong][0]:.4g} at '
            f"{wavelengths[wrong][0]:g} nm, {why}"
        )
    if impossible.any():
        source.note(
            f'left out {impossible.sum():,} of the values of "{label}" as noise '
            f"outside 400–700 nm, the first at {wavelengths[impossible][0]:g} nm"
        )
    return ~impossible


def counted_in(dataset: Dataset, curve: Curve) -> str | None:
    """Return "photon" or "energy", if the heading or a title above it says."""
    texts = [curve.label, *settings_in(dataset.preamble)]
    return next(filter(None, map(per_what, texts)), None)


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
