"""Which of a file's curves are data."""

import numpy as np

from colour_vora.io.labels import (
    Quantity,
    is_auxiliary,
    is_counts,
    is_spread_of_another,
    names_raw_reading,
    rgb_channel,
    without_units,
)
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import Source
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
