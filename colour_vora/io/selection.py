"""Which of a file's curves are the data that are wanted, and what each is called."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from colour_vora.io.labels import (
    Quantity,
    is_auxiliary,
    is_bare,
    is_counts,
    is_spread_of_another,
    names_raw_reading,
    own_name,
    quantity_of,
    rgb_channel,
    without_units,
)
from colour_vora.io.records import Curve, Dataset, is_unnamed, pick
from colour_vora.io.source import Source
from colour_vora.io.units import settings_in
from colour_vora.utilities.text import listing

# No fraction of the light is so large, even in percent.
_COUNTS = 150

#: Each quantity, as what a file holds.
IN_WORDS: dict[Quantity, str] = {
    "camera": "a camera",
    "transmittance": "transmittance",
    "reflectance": "reflectance",
    "absorptance": "absorptance",
    "light": "a light",
    "index": "a refractive index",
}


@dataclass(frozen=True)
class Candidate:
    """A curve, the name that it will have, and where it stands."""

    name: str
    curve: Curve
    dataset: Dataset


def declared(dataset: Dataset, curve: Curve) -> Quantity | None:
    """Return what the file, the heading or a note above the table says ``curve`` is."""
    notes, own = (
        map(quantity_of, settings_in(dataset.preamble)),
        dataset.quantity(curve),
    )
    if own == "reflectance" and not dataset.kind and rgb_channel(curve.label):
        # Beside "G (%)", "R (%)" is red.
        channels = filter(
            None, (rgb_channel(other.label) for other in dataset.curves[:30])
        )
        own = None if any(channel == 1 for _, channel in channels) else own
    return own or next(filter(None, notes), None)


def select(
    source: Source,
    datasets: list[Dataset],
    wanted: tuple[Quantity, ...],
    column: object = None,
    narrow: Callable[[list[Curve]], list[Curve]] = list,
) -> list[Candidate]:
    """
    Return the curves that may be the ``wanted`` quantities, or the one ``column``.

    A column that is asked for is taken whatever it says that it is. ``narrow`` may
    drop more of a table's curves.
    """
    if column is not None:
        return [_asked_for(source, datasets, column)]
    chosen = [narrow(_of_quantity(source, dataset, wanted)) for dataset in datasets]
    if not any(chosen):
        first = datasets[0]
        kind = next(
            filter(None, (declared(first, curve) for curve in first.curves)), wanted[0]
        )
        raise source.error(
            f"holds {IN_WORDS[kind]}, {listing(c.label for c in first.curves)}, "
            f"not {IN_WORDS[wanted[0]]}; name it as column to take it anyway"
        )
    return _named(source, datasets, chosen)


def _of_quantity(
    source: Source, dataset: Dataset, wanted: tuple[Quantity, ...]
) -> list[Curve]:
    curves = data_curves(source, dataset.curves)
    if dataset.ours and wanted[0] == "transmittance":
        source.note(
            f'is laid out as we write filters, so "{curves[0].label}" was taken as a '
            "name, over fractions; if it is not, give unit"
        )
        return curves
    kept = [curve for curve in curves if declared(dataset, curve) in (None, *wanted)]
    # Beside a column headed just "Transmittance", one that is not is something else.
    stated = [
        curve
        for curve in kept
        if not curve.named and quantity_of(curve.label) == wanted[0]
    ]
    if any(is_bare(curve.label) for curve in stated):
        kept = stated
    if kept:
        note_unused(
            source, curves, kept, f"as not {IN_WORDS[wanted[0]]}; column can choose it"
        )
    return kept


def _asked_for(source: Source, datasets: list[Dataset], column: object) -> Candidate:
    found = _named(source, datasets, [dataset.curves for dataset in datasets])
    labels = [candidate.curve.label for candidate in found]
    texts = {
        text.casefold() for label in labels for text in (label, without_units(label))
    }
    by_label = str(column).casefold() in texts
    return found[
        pick(source, labels if by_label else [c.name for c in found], column, "column")
    ]


def _named(
    source: Source, datasets: list[Dataset], chosen: list[list[Curve]]
) -> list[Candidate]:
    total, tables = sum(map(len, chosen)), sum(map(bool, chosen))
    found = []
    for dataset, curves in zip(datasets, chosen, strict=True):
        for curve in curves:
            name = curve.label if curve.named else own_name(curve.label) or curve.label
            if len(curves) == 1:
                name = dataset.name or (source.path.stem if total == 1 else name)
            elif tables > 1 or is_unnamed(curve.label):
                name = f"{dataset.name or source.path.stem} {name}"
            found.append(Candidate(name, curve, dataset))
    return found


def data_curves(source: Source, curves: list[Curve]) -> list[Curve]:
    """Return ``curves`` without spreads, row numbers and raw readings."""
    if all(curve.named for curve in curves):
        return curves
    plain = [curve for curve in curves if not is_auxiliary(curve.label)] or curves
    plain = _processed(source, plain)
    data = [curve for curve in plain if not is_spread_of_another(curve.label)]
    # A spread stands beside its own curve, so there are no more of them than of data.
    if len(data) == len(plain) or 2 * len(data) < len(plain):
        return plain
    note_unused(source, plain, data, "as spreads")
    return data


def raw_readings(curves: list[Curve]) -> list[Curve]:
    """Return the dark, reference and raw counts among ``curves``."""
    names = {curve: without_units(curve.label).casefold() for curve in curves}
    processed = any(name.startswith(("processed", "result")) for name in names.values())
    raw = [
        curve
        for curve in curves
        if not curve.named
        and names_raw_reading(curve.label)
        and (processed or is_counts(curve.label) or _is_large(curve))
    ]
    # By itself, "Sample" or "White" may well be what is wanted.
    if not any(
        names[curve].startswith(("dark", "ref", "raw", "back", "blank"))
        for curve in raw
    ):
        raw = []
    counted = [
        curve
        for curve in curves
        if is_counts(curve.label)
        and not (raw and names_raw_reading(curve.label))
        and not rgb_channel(curve.label)
    ]
    return raw + counted if len(raw) + len(counted) < len(curves) else raw


def _is_large(curve: Curve) -> bool:
    return bool(np.nanmax(curve.values, initial=0) > _COUNTS)


def _processed(source: Source, curves: list[Curve]) -> list[Curve]:
    raw = set(raw_readings(curves)) if len(curves) > 1 else set()
    kept = [curve for curve in curves if curve not in raw]
    if not kept:
        raise source.error(
            f"holds only raw readings, {listing(c.label for c in curves)}; export the "
            "processed spectrum, or choose one with column="
        )
    note_unused(source, curves, kept, "as raw readings")
    return kept


def spectra_among(source: Source, datasets: list[Dataset]) -> list[Dataset]:
    """Return ``datasets`` without the blocks that hold a dark or a reference."""
    raw = [
        d
        for d in datasets
        if names_raw_reading(d.name or "") and all(map(_is_large, d.curves))
    ]
    raw = [d for d in raw if not (d.name or "").casefold().startswith("sample")]
    if not raw or len(raw) == len(datasets):
        return datasets
    source.note(f"left out {listing(d.name for d in raw)} as raw readings")
    return [dataset for dataset in datasets if dataset not in raw]


def note_unused(
    source: Source, curves: list[Curve], used: list[Curve], why: str
) -> None:
    """Tell the user which of ``curves`` were left out."""
    kept = set(used)
    unused = [curve.label for curve in curves if curve not in kept]
    if unused:
        source.note(f"left out {listing(unused)} {why}")
