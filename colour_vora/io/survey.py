"""What a file holds, when nobody has said."""

from collections.abc import Sequence
from dataclasses import dataclass

from colour_vora.io.cameras import ChannelChoiceError, cameras_in
from colour_vora.io.filters import filters_in
from colour_vora.io.formats import read_datasets, recognise
from colour_vora.io.labels import is_counts, rgb_channel
from colour_vora.io.records import Dataset, is_unnamed
from colour_vora.io.selection import declared
from colour_vora.io.source import Source
from colour_vora.io.spectra import index_in, lights_in, reflectances_in
from colour_vora.io.units import COUNTED_IN, UNITS, as_unit, counted_in, highest
from colour_vora.spectra.curves import Curves, Spectral, labelled
from colour_vora.utilities.warning import warn

_KINDS = {
    "camera": "camera",
    "transmittance": "filter",
    "light": "light",
    "reflectance": "reflectance",
    "index": "material",
}


@dataclass(frozen=True, eq=False)
class Survey:
    """A file's format and tables; what they were read as, why, and the result."""

    format: str
    datasets: list[Dataset]
    kind: str
    reason: str
    curves: list[Curves]


def survey(
    source: Source,
    kind: str | None,
    unit: str | None,
    column: str | None,
    channels: Sequence[str] | None,
) -> Survey:
    """Read a file as ``kind``, or as what it seems to be."""
    datasets, reason = read_datasets(source), "as asked"
    if kind is None:
        kind, reason = ("camera", reason) if channels else _guess(datasets)
    unit = as_unit(unit, COUNTED_IN if kind in ("camera", "light") else UNITS)
    if kind == "camera":
        curves = labelled(_cameras(source, datasets, channels, unit))
    elif kind == "material":
        curves = labelled([index_in(source)])
    elif kind == "filter":
        curves = labelled(filters_in(source, unit, column))
    else:
        curves = (lights_in if kind == "light" else reflectances_in)(
            source, unit, column
        )
    return Survey(recognise(source).name, datasets, kind, reason, curves)


def _cameras(
    source: Source,
    datasets: list[Dataset],
    channels: Sequence[str] | None,
    unit: str | None,
) -> Sequence[Spectral]:
    """Return the cameras; with every column, if the file leaves the choice open."""
    try:
        return cameras_in(source, channels, unit)
    except ChannelChoiceError as error:
        warn(str(error))
        return cameras_in(source, range(len(datasets[0].curves)), unit)


def _guess(datasets: list[Dataset]) -> tuple[str, str]:
    pairs = [(dataset, curve) for dataset in datasets for curve in dataset.curves]
    stated = {declared(*pair) for pair in pairs}
    labels = [curve.label for _, curve in pairs]
    if known := [kind for quantity, kind in _KINDS.items() if quantity in stated]:
        return known[0], "as the file says"
    if {found[1] for found in map(rgb_channel, labels) if found} == {0, 1, 2}:
        return "camera", "by its headings"
    if "n" in labels:
        return "material", "by its headings"
    guess = "a guess; kind= sets it"
    if len(labels) == 3 and all(map(is_unnamed, labels)):
        return "camera", guess
    if len(pairs) > 1 and all(curve.named for _, curve in pairs):
        return "reflectance", guess
    if any(curve.unit and not curve.named for _, curve in pairs):
        return "filter", guess
    peak = min(highest(curve) for _, curve in pairs)
    lit = any(counted_in(*pair) or is_counts(pair[1].label) for pair in pairs)
    return "light" if lit or peak > 110 or 1.1 < peak <= 10 else "filter", guess
