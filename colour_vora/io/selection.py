"""Which of a file's curves are the data that are wanted, and what each is called."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from colour_vora.io.labels import (
    Quantity,
    channels_named,
    is_auxiliary,
    is_bare,
    is_counts,
    is_spread_of_another,
    names_raw_reading,
    own_name,
    quantity_of,
    rgb_channel,
    stated_by,
    without_units,
)
from colour_vora.io.records import Curve, Dataset, column_index, is_unnamed, labels_of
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


class Candidate(NamedTuple):
    """A curve, the name that it will have, and the table that it is in."""

    name: str
    curve: Curve
    dataset: Dataset


def declared(dataset: Dataset, curve: Curve) -> Quantity | None:
    """Return what the file, the heading or a note above the table says ``curve`` is."""
    if dataset.kind:
        return dataset.kind
    own = None if curve.named else quantity_of(curve.label)
    if own == "reflectance" and rgb_channel(curve.label):
        # Beside "G (%)", "R (%)" is red.
        labels = [other.label for other in dataset.curves[:30]]
        if 1 in channels_named(labels):
            own = None
    return own or stated_by(quantity_of, settings_in(dataset.preamble))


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
    chosen = {}
    for dataset in datasets:
        if curves := narrow(_of_quantity(source, dataset, wanted)):
            chosen[dataset] = curves
    if not chosen:
        first = datasets[0]
        kind = stated_by(partial(declared, first), first.curves) or wanted[0]
        raise source.error(
            f"holds {IN_WORDS[kind]}, {listing(labels_of(first.curves))}, "
            f"not {IN_WORDS[wanted[0]]}; to take one anyway, name it with column="
        )
    return _named(source, chosen)


def _of_quantity(
    source: Source, dataset: Dataset, wanted: tuple[Quantity, ...]
) -> list[Curve]:
    curves = data_curves(source, dataset.curves)
    first_choice = wanted[0]
    if dataset.ours and first_choice == "transmittance":
        source.note(
            f'is laid out as we write filters, so "{curves[0].label}" was taken as a '
            "filter's name, and its values as fractions; if that is wrong, give unit="
        )
        return curves
    kept = [curve for curve in curves if declared(dataset, curve) in (None, *wanted)]
    # Beside a column headed just "Transmittance", one that is not is something else.
    stated = [
        curve
        for curve in kept
        if not curve.named and quantity_of(curve.label) == first_choice
    ]
    if any(map(is_bare, labels_of(stated))):
        kept = stated
    if kept:
        why = (
            f"for not being {IN_WORDS[first_choice]}; to take one, name it with column="
        )
        note_unused(source, curves, kept, why)
    return kept


def _asked_for(source: Source, datasets: list[Dataset], column: object) -> Candidate:
    """Return the curve with this heading, or else with this name or position."""
    found = _named(source, {dataset: dataset.curves for dataset in datasets})
    labels = [candidate.curve.label for candidate in found]
    headings = map(str.casefold, [*labels, *map(without_units, labels)])
    if str(column).casefold() not in headings:
        labels = [candidate.name for candidate in found]
    return found[column_index(source, labels, column, "column")]


def _named(source: Source, chosen: dict[Dataset, list[Curve]]) -> list[Candidate]:
    """Name each curve by its heading, its table or its file, as best tells it apart."""
    found = []
    for dataset, curves in chosen.items():
        table = dataset.name or source.path.stem
        for curve in curves:
            name = curve.label if curve.named else own_name(curve.label) or curve.label
            if len(curves) == 1:
                if dataset.name or len(chosen) == 1:
                    name = table
            elif len(chosen) > 1 or is_unnamed(curve.label):
                name = f"{table} {name}"
            found.append(Candidate(name, curve, dataset))
    return found


def data_curves(source: Source, curves: list[Curve]) -> list[Curve]:
    """Return ``curves`` without spreads, row numbers and raw readings."""
    if all(curve.named for curve in curves):
        return curves
    curves = [curve for curve in curves if not is_auxiliary(curve.label)] or curves
    raw = raw_readings(curves) if len(curves) > 1 else set()
    processed = [curve for curve in curves if curve not in raw]
    if not processed:
        raise source.error(
            f"holds only raw readings, {listing(labels_of(curves))}; export the "
            "processed spectrum, or choose one with column="
        )
    note_unused(source, curves, processed, "as raw readings")
    data = [curve for curve in processed if not is_spread_of_another(curve.label)]
    # A spread stands beside its own curve, so there are no more of them than of data.
    if 2 * len(data) < len(processed):
        return processed
    note_unused(source, processed, data, "as spreads")
    return data


def unitless_data(dataset: Dataset) -> list[Curve]:
    """Return the curves whose common unit has to be inferred from their values."""
    raw = raw_readings(dataset.curves)
    return [
        curve
        for curve in dataset.curves
        if not (curve.unit or curve in raw or is_auxiliary(curve.label))
    ]


def raw_readings(curves: list[Curve]) -> set[Curve]:
    """Return the dark, reference and raw counts among ``curves``."""

    def any_starts(among: Iterable[Curve], *words: str) -> bool:
        return any(without_units(c.label).casefold().startswith(words) for c in among)

    has_result = any_starts(curves, "processed", "result")
    raw = {
        curve
        for curve in curves
        if not curve.named
        and names_raw_reading(curve.label)
        and (has_result or is_counts(curve.label) or _is_large(curve))
    }
    # By itself, "Sample" or "White" may well be what is wanted.
    if not any_starts(raw, "dark", "ref", "raw", "back", "blank"):
        raw = set()
    with_counts = raw | {
        curve
        for curve in curves
        if is_counts(curve.label) and not rgb_channel(curve.label)
    }
    return with_counts if len(with_counts) < len(curves) else raw


def _is_large(curve: Curve) -> bool:
    return any(curve.values > _COUNTS)


def spectra_among(source: Source, datasets: list[Dataset]) -> list[Dataset]:
    """Return ``datasets`` without the blocks that hold a dark or a reference."""
    raw = [
        dataset
        for dataset in datasets
        if names_raw_reading(dataset.name)
        and not dataset.name.casefold().startswith("sample")
        and all(map(_is_large, dataset.curves))
    ]
    if len(raw) in (0, len(datasets)):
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
