"""What a file holds, when nobody has said."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from colour_vora.io.cameras import ChannelChoiceError, cameras_in
from colour_vora.io.charts import colours_in, holds_colours
from colour_vora.io.filters import filters_in
from colour_vora.io.formats import patch_tables, read_datasets
from colour_vora.io.labels import channels_named, is_counts, is_wavelength
from colour_vora.io.patch_labels import count_channels
from colour_vora.io.records import Dataset, is_unnamed, labels_of
from colour_vora.io.responses import read_responses
from colour_vora.io.selection import declared
from colour_vora.io.source import Source, SourceError
from colour_vora.io.spectra import index_in, lights_in, reflectances_in
from colour_vora.io.units import COUNTED_IN, UNITS, as_unit, counted_in, peak_of
from colour_vora.spectra.curves import Curves, labelled
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn

# What to read a file as, by the quantity that it declares.
_KINDS = {
    "camera": "camera",
    "transmittance": "filter",
    "light": "light",
    "reflectance": "reflectance",
    "index": "material",
}
_ASKED = "as asked"
_HEADED = "by its headings"
_GUESSED = "a guess; if it is wrong, give kind="


@dataclass(frozen=True, eq=False)
class Survey:
    """What a file was read as, and why; and its spectra, or else its patches."""

    kind: str
    reason: str
    datasets: Sequence[Dataset] = ()
    curves: Sequence[Curves] = ()
    #: Each patch's name, and its raw values or its XYZ.
    patches: Sequence[tuple[str, Array]] = ()
    #: What each of those values is.
    labels: Sequence[str] = ()


def survey(
    source: Source,
    kind: str | None,
    unit: str | None,
    column: str | None,
    channels: Sequence[str] | None,
) -> Survey:
    """Read a file as ``kind``, or as what it seems to be."""
    reason = _ASKED
    if kind is None:
        kind, reason = _guess(source, channels)
    if kind == "responses":
        (found,) = read_responses(source, channels, None, 3)
        patches = zip(found.table.names, found.values, strict=True)
        return Survey(kind, reason, patches=list(patches), labels=found.labels)
    if kind == "chart":
        for table in filter(holds_colours, patch_tables(source)):
            colours = colours_in(source, table)
            patches = zip(colours.names, colours.XYZ, strict=True)
            labels = [f"{letter} ({colours.light})" for letter in "XYZ"]
            return Survey(kind, reason, patches=list(patches), labels=labels)
        kind = "reflectance"

    datasets = read_datasets(source)
    unit = as_unit(unit, COUNTED_IN if kind in ("camera", "light") else UNITS)
    if kind == "camera":
        try:
            cameras = cameras_in(source, channels, unit)
        except ChannelChoiceError as error:
            warn(str(error))
            cameras = cameras_in(source, range(len(datasets[0].curves)), unit)
        return Survey(kind, reason, datasets, labelled(cameras))
    if kind == "filter":
        return Survey(
            kind, reason, datasets, labelled(filters_in(source, unit, column))
        )
    if kind == "material":
        read = [index_in(source)]
    elif kind == "light":
        read = lights_in(source, unit, column)
    else:
        read = reflectances_in(source, unit, column)
    curves = [Curves(c.label, c.wavelengths, c.values[:, None]) for c in read]
    return Survey(kind, reason, datasets, curves)


def _guess(source: Source, channels: Sequence[str] | None) -> tuple[str, str]:
    """Return what a file seems to hold, and why."""
    try:
        datasets = read_datasets(source)
    except SourceError:
        if patches := _guess_patches(source):
            return patches
        raise
    # Raw counts are as large as wavelengths, but are not headed so, nor in order.
    first = datasets[0].curves[0]
    sure = is_wavelength(first.wavelength_label) or _in_order(first.wavelengths)
    if not sure and (patches := _guess_patches(source)):
        return patches
    return ("camera", _ASKED) if channels else _guess_spectra(datasets)


def _in_order(values: Array) -> bool:
    """Return whether ``values`` mostly rise, or mostly fall."""
    return bool(2 * abs(np.nansum(np.sign(np.diff(values)))) >= len(values) - 1)


def _guess_patches(source: Source) -> tuple[str, str] | None:
    for table in patch_tables(source):
        labels = table.labels
        if any(map(is_wavelength, labels)):
            continue
        if count_channels(labels) > 1:
            return "responses", _HEADED
        if holds_colours(table):
            return "chart", _HEADED
        whole_shots = all(map(is_unnamed, labels)) and len(labels) % 3 == 0
        if whole_shots and not _in_order(table.columns[0].values):
            return "responses", _GUESSED
    return None


def _guess_spectra(datasets: list[Dataset]) -> tuple[str, str]:
    pairs = [(dataset, curve) for dataset in datasets for curve in dataset.curves]
    curves = [curve for _, curve in pairs]
    labels = labels_of(curves)
    stated = {declared(*pair) for pair in pairs}
    for quantity, kind in _KINDS.items():
        if quantity in stated:
            return kind, "as the file says"
    if len(channels_named(labels)) == 3:
        return "camera", _HEADED
    if "n" in labels:
        return "material", _HEADED
    if len(labels) == 3 and all(map(is_unnamed, labels)):
        return "camera", _GUESSED
    if len(curves) > 1 and all(curve.named for curve in curves):
        return "reflectance", _GUESSED
    if any(curve.unit and not curve.named for curve in curves):
        return "filter", _GUESSED
    peak = min(map(peak_of, curves))
    like_fractions = peak <= 1.1 or 10 < peak <= 110
    counted = any(counted_in(*pair) for pair in pairs) or any(map(is_counts, labels))
    return "filter" if like_fractions and not counted else "light", _GUESSED
