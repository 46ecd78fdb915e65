"""What every format's reader returns: curves as they stand in the file."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from colour_vora.io.labels import Quantity, length_unit, quantity_of, without_units
from colour_vora.io.source import Source
from colour_vora.spectra.grid import (
    MAXIMUM_WAVELENGTHS,
    SAME_WAVELENGTH,
    VISIBLE,
    covered,
)
from colour_vora.utilities.checks import as_count, choose
from colour_vora.utilities.hints import Array, Mask

# A stated unit that puts a whole curve outside this range, in nm, is a mistake.
_OPTICAL = (100, 50_000)


@dataclass(frozen=True)
class Glass:
    """For internal transmittance: its thickness in mm, and what both surfaces pass."""

    thickness: float | None
    surfaces: float | None


@dataclass(eq=False)
class Curve:
    """
    One column of values.

    A ``fault`` is raised only if the curve is used. ``gap`` is the fault of empty
    cells at its ends, which may only mean that it is shorter than its neighbours. If
    its only faults are empty cells, it is ``sparse``, and those values are NaN.
    """

    label: str
    wavelengths: Array
    values: Array
    unit: str | None = None
    wavelength_label: str = ""
    fault: str | None = None
    gap: str | None = None
    sparse: bool = False
    #: What was left out, to be told if the curve is used.
    note: str | None = None
    glass: Glass | None = None
    #: Whether the label is a sample's name, which says nothing of its values.
    named: bool = False
    #: What computes it at any wavelengths, if the file describes a coating.
    model: Callable[[Array], Array] | None = None


@dataclass(eq=False)
class Dataset:
    """Curves that belong together: a sheet, a camera, or a whole file."""

    curves: list[Curve]
    name: str | None = None
    kind: Quantity | None = None
    preamble: str = ""
    #: Laid out as we write filters, so that a telling heading may be only a name.
    ours: bool = False

    def quantity(self, curve: Curve) -> Quantity | None:
        """Return what ``curve`` is, if the file or its own heading says."""
        return self.kind or (None if curve.named else quantity_of(curve.label))


class MadeUpLabel(str):
    """The label that we give a column which has no heading."""


def unnamed(index: int) -> str:
    """Return the label of the value column at ``index``, which has no heading."""
    return MadeUpLabel(f"column {index}")


def is_unnamed(label: str) -> bool:
    """Return whether ``label`` came from :func:`unnamed`."""
    return isinstance(label, MadeUpLabel)


def pick(source: Source, labels: list[str], wanted: object, name: str) -> int:
    """Return the index of the column that a name, or a position from 0, asks for."""
    try:
        if isinstance(wanted, str) and (wanted in labels or not wanted.isdecimal()):
            if wanted.casefold() not in map(str.casefold, labels):
                labels = [without_units(label) or label for label in labels]
            label = choose(wanted, dict.fromkeys(labels), name)
            if labels.count(label) > 1:
                raise ValueError(f'{name} "{label}" is repeated; give its position')
            return labels.index(label)
        index = int(wanted) if isinstance(wanted, str) else wanted
        return as_count(index, name, 0, len(labels) - 1)
    except ValueError as error:
        raise source.error(str(error)) from None


def tidy(source: Source, curve: Curve) -> tuple[Array, Array]:
    """Return a sound curve's ascending, distinct wavelengths in nm, and its values."""
    if curve.fault:
        raise source.error(curve.fault)
    if curve.gap:
        source.note(f"{curve.gap}; that curve is taken to be shorter")
    if curve.note:
        source.note(curve.note)
    source.note_name(curve.label)
    if len(curve.wavelengths) > MAXIMUM_WAVELENGTHS:
        raise source.too_long()
    wavelengths, values = _in_nanometres(source, curve), curve.values
    if (np.diff(wavelengths) <= SAME_WAVELENGTH).any():
        order = np.argsort(wavelengths, kind="stable")
        wavelengths, values = _merge_repeats(source, wavelengths[order], values[order])
    if len(wavelengths) < 2:
        raise source.error(f'"{curve.label}" needs at least two wavelengths')
    return wavelengths, values


def where_it_counts(wavelengths: Array, heading: str = "nm") -> Mask:
    """Return which ``wavelengths`` under ``heading`` are visible; all, if none is."""
    unit = _stated_unit(wavelengths, heading) or _guessed_unit(wavelengths)
    visible = covered(VISIBLE, wavelengths * unit)
    return visible if visible.any() else ~visible


def _stated_unit(wavelengths: Array, heading: str) -> float | None:
    """Return the heading's unit. No light is all below 100 nm, so that is a slip."""
    unit = length_unit(heading)
    return None if unit == 1 and wavelengths.max(initial=0) < _OPTICAL[0] else unit


def _guessed_unit(wavelengths: Array) -> float:
    longest = wavelengths.max(initial=0)
    return 1e9 if longest < 1e-4 else 1e3 if longest < 100 else 1


def _in_nanometres(source: Source, curve: Curve) -> Array:
    wavelengths = curve.wavelengths
    stated = _stated_unit(wavelengths, curve.wavelength_label)
    if not len(wavelengths):
        return wavelengths
    if wavelengths.min() <= 0:
        raise source.error(f"has the wavelength {wavelengths.min():g}")
    unit = stated or _guessed_unit(wavelengths)
    if unit != 1 and not stated:
        source.note(f"wavelengths taken to be in {'micro' * (unit == 1e3)}metres")
    shortest, longest = float(wavelengths.min()), float(wavelengths.max())
    if stated and not (
        shortest * unit < _OPTICAL[1] and _OPTICAL[0] < longest * unit < 1e15
    ):
        raise source.error(
            f'its wavelengths are headed "{curve.wavelength_label[:40]}", but '
            f"{shortest:g} to {longest:g} of that unit is far from visible light; mend "
            "the unit"
        )
    return wavelengths if unit == 1 else (wavelengths * unit).round(9)


def _merge_repeats(
    source: Source, wavelengths: Array, values: Array
) -> tuple[Array, Array]:
    starts = np.flatnonzero(np.diff(wavelengths, prepend=-np.inf) > SAME_WAVELENGTH)
    lowest = np.minimum.reduceat(values, starts)
    differ = np.maximum.reduceat(values, starts) > lowest
    if differ.any():
        source.note(
            f"repeated wavelengths with different values were averaged: "
            f"{differ.sum():,}, from {wavelengths[starts][differ][0]:g} nm"
        )
    means = np.add.reduceat(values, starts) / np.diff(starts, append=len(values))
    return wavelengths[starts], np.where(differ, means, lowest)
