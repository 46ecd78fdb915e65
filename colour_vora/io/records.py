"""What every format's reader returns: curves as they stand in the file."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from colour_vora.io.labels import Quantity, length_unit, without_units
from colour_vora.io.source import Source
from colour_vora.spectra.grid import (
    SAME_WAVELENGTH,
    VISIBLE,
    covered,
)
from colour_vora.utilities.checks import as_count, choose
from colour_vora.utilities.hints import Array, Mask


@dataclass(frozen=True)
class Glass:
    """For internal transmittance: its thickness in mm, and what both surfaces pass."""

    # Either is NaN if the table does not give it.
    thickness: float
    surfaces: float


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

    def keep(self, samples: Mask | slice) -> None:
        """Drop all but these ``samples``."""
        self.wavelengths = self.wavelengths[samples]
        self.values = self.values[samples]


@dataclass(eq=False)
class Dataset:
    """Curves that belong together: a sheet, a camera, or a whole file."""

    curves: list[Curve]
    name: str = ""
    kind: Quantity | None = None
    preamble: str = ""
    #: Laid out as we write filters, so that a telling heading may be only a name.
    ours: bool = False


def labels_of(curves: list[Curve]) -> list[str]:
    """Return each curve's heading."""
    return [curve.label for curve in curves]


class MadeUpLabel(str):
    """The label that we give a column which has no heading."""


def unnamed(index: int) -> str:
    """Return the label of the value column at ``index``, which has no heading."""
    return MadeUpLabel(f"column {index}")


def is_unnamed(label: str) -> bool:
    """Return whether ``label`` came from :func:`unnamed`."""
    return isinstance(label, MadeUpLabel)


def column_index(source: Source, labels: list[str], wanted: object, name: str) -> int:
    """Return the index of the column that a name, or a position from 0, asks for."""
    if isinstance(wanted, str) and wanted.isdecimal() and wanted not in labels:
        wanted = int(wanted)
    try:
        if not isinstance(wanted, str):
            return as_count(wanted, name, 0, len(labels) - 1)
        if wanted.casefold() not in map(str.casefold, labels):
            labels = [without_units(label) or label for label in labels]
        label = choose(wanted, dict.fromkeys(labels), name)
    except ValueError as error:
        raise source.error(str(error)) from None
    if labels.count(label) > 1:
        raise source.error(f'{name} "{label}" is repeated; give its position')
    return labels.index(label)


def checked(source: Source, curve: Curve) -> Curve:
    """Return a copy of a sound curve, on ascending, distinct wavelengths in nm."""
    if curve.fault:
        raise source.error(curve.fault)
    if curve.gap:
        source.note(f"{curve.gap}; that curve is taken to be shorter")
    if curve.note:
        source.note(curve.note)
    source.note_name(curve.label)
    source.require_wavelengths(len(curve.wavelengths))
    wavelengths = _in_nanometres(source, curve)
    wavelengths, values = _merge_repeats(source, wavelengths, curve.values)
    if len(wavelengths) < 2:
        raise source.error(f'"{curve.label}" needs at least two wavelengths')
    return replace(curve, wavelengths=wavelengths, values=values)


def in_visible(wavelengths: Array, heading: str = "nm") -> Mask:
    """Return which ``wavelengths`` under ``heading`` are visible; all, if none is."""
    unit = _stated_unit(wavelengths, heading) or _guessed_unit(wavelengths)
    visible = covered(VISIBLE, wavelengths * unit)
    return visible if visible.any() else ~visible


def _stated_unit(wavelengths: Array, heading: str) -> float | None:
    """Return the heading's unit in nm, unless it says "nm" over smaller values."""
    unit = length_unit(heading)
    return None if unit == 1 and _guessed_unit(wavelengths) != 1 else unit


def _guessed_unit(wavelengths: Array) -> float:
    """Return a metre, a micrometre or a nanometre, in nm."""
    longest = wavelengths.max(initial=0)
    if longest < 1e-4:
        return 1e9
    return 1e3 if longest < 100 else 1


def _in_nanometres(source: Source, curve: Curve) -> Array:
    wavelengths = curve.wavelengths
    if not len(wavelengths):
        return wavelengths
    shortest = float(wavelengths.min())
    longest = float(wavelengths.max())
    if shortest <= 0:
        raise source.error(f"has the wavelength {shortest:g}")
    unit = _stated_unit(wavelengths, curve.wavelength_label)
    if unit is None:
        unit = _guessed_unit(wavelengths)
        if unit != 1:
            word = "micrometres" if unit == 1e3 else "metres"
            source.note(f"wavelengths taken to be in {word}")
    # A stated unit that puts a whole curve outside 100 to 50,000 nm is a mistake.
    elif not (shortest * unit < 50_000 and 100 < longest * unit < 1e15):
        raise source.error(
            f'its wavelengths are headed "{curve.wavelength_label[:40]}", but '
            f"{shortest:g} to {longest:g} of that unit is far from visible light; mend "
            "the unit"
        )
    return wavelengths if unit == 1 else (wavelengths * unit).round(9)


def _merge_repeats(
    source: Source, wavelengths: Array, values: Array
) -> tuple[Array, Array]:
    """Return each of the ``wavelengths`` once, in order, with its mean value."""
    order = np.argsort(wavelengths, kind="stable")
    wavelengths = wavelengths[order]
    values = values[order]
    starts = np.flatnonzero(np.diff(wavelengths, prepend=-np.inf) > SAME_WAVELENGTH)
    distinct = wavelengths[starts]
    lowest = np.minimum.reduceat(values, starts)
    differ = np.maximum.reduceat(values, starts) > lowest
    if differ.any():
        source.note(
            f"repeated wavelengths with different values were averaged: "
            f"{differ.sum():,}, from {distinct[differ][0]:g} nm"
        )
    means = np.add.reduceat(values, starts) / np.diff(starts, append=len(values))
    return distinct, np.where(differ, means, lowest)
