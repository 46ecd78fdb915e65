"""Read filters."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from colour_vora.io.folders import gather
from colour_vora.io.formats import read_datasets
from colour_vora.io.labels import (
    is_auxiliary,
    own_name,
    says_transmittance,
    without_units,
)
from colour_vora.io.records import Curve, Dataset, tidy
from colour_vora.io.selection import Candidate, raw_readings, select
from colour_vora.io.source import Source, as_path
from colour_vora.io.units import as_fractions, as_unit, from_density, infer_unit
from colour_vora.spectra.curves import HIGHEST_FRACTION
from colour_vora.spectra.filters import SpectralFilter, computed_filter
from colour_vora.utilities.checks import as_finite, as_number
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.text import listing


def read_filter(
    path: FilePath,
    *,
    column: str | int | None = None,
    unit: str | None = None,
    thickness: float | None = None,
) -> SpectralFilter:
    r"""
    Read one filter from a file in any of the :doc:`formats </formats>`.

    Parameters
    ----------
    path
        The file.
    column
        Which filter, where the file holds several: its name, or its position among
        the columns of values, from 0.
    unit
        ``"fraction"``, ``"percent"`` or ``"density"``. By default the heading
        tells, or else the size of the values.
    thickness
        In mm, for a glass maker's table of internal transmittance: the filter is then
        that glass with both of its surfaces. By default it is the table as it stands.

    Returns
    -------
    SpectralFilter
        On the file's own wavelengths.

    Examples
    --------
    >>> import colour_vora as cv
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "nd.txt")
    >>> _ = path.write_text("Wavelength (µm)  OD\n0.7  1\n0.4  2", encoding="utf-8")
    >>> cv.read_filter(path)[[400, 700]].round(3).tolist()
    [0.01, 0.1]
    >>> folder.cleanup()
    """
    unit, source = as_unit(unit), Source(as_path(path))
    sizes = _as_thicknesses(None if thickness is None else [thickness])
    found = _candidates(source, unit, column)
    if len(found) > 1:
        raise source.error(
            f"holds {len(found)} filters, {listing(c.name for c in found)}; "
            "choose one with column="
        )
    return _build(source, found, unit, sizes)[0]


def read_filters(
    path: FilePath,
    *,
    unit: str | None = None,
    thickness: float | Sequence[float] | None = None,
) -> dict[str, SpectralFilter]:
    r"""
    Read every filter in a file or a folder.

    In a folder, a file that cannot be read is named in a warning and skipped.

    Parameters
    ----------
    path
        The file or the folder.
    unit, thickness
        As for :func:`read_filter`. Several thicknesses give each glass at each.

    Returns
    -------
    dict
        For :func:`search_catalogue`. A file's only filter is under the file's name
        without its extension, and one of several under its own name.

    Examples
    --------
    >>> import colour_vora as cv
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "gels.csv")
    ...     _ = path.write_text("nm,Warm (%),Cool (%)\n400,40,90\n700,90,50")
    ...     list(cv.read_filters(path))
    ['Warm', 'Cool']
    """
    read = partial(
        filters_in, unit=as_unit(unit), thicknesses=_as_thicknesses(thickness)
    )
    return gather(path, read, "filter")


def filters_in(
    source: Source,
    unit: str | None,
    column: object = None,
    thicknesses: Sequence[float] = (),
) -> list[SpectralFilter]:
    """Return the filters in one file."""
    return _build(source, _candidates(source, unit, column), unit, thicknesses)


def _as_thicknesses(thickness: object) -> list[float]:
    sizes: Iterable[object] = (
        [] if thickness is None else as_finite(thickness, "thickness").flat
    )
    return [as_number(size, "thickness", 0, 1000) for size in sizes]


def _candidates(source: Source, unit: str | None, column: object) -> list[Candidate]:
    def narrow(curves: list[Curve]) -> list[Curve]:
        """Keep one of a transmittance and its own optical density."""
        bare = [
            c for c in curves if says_transmittance(c.label) and not own_name(c.label)
        ]
        if len(bare) != 2 or not _same_filter(*bare):
            return curves
        bare.sort(key=lambda c: c.unit != unit if unit else c.unit == "density")
        return [curve for curve in curves if curve is not bare[1]]

    datasets = read_datasets(source)
    if datasets[0].kind == "camera" and column is None:
        raise source.error("holds a camera, not a filter")
    curves = [curve for dataset in datasets for curve in dataset.curves]
    letters = {
        without_units(c.label) if not (c.named or c.unit) else "" for c in curves
    }
    if letters == {"A"} and not datasets[0].ours:
        for curve in curves:
            curve.label, curve.unit = "Absorbance", "density"
    elif letters == {"a"} and not (unit or datasets[0].ours):
        source.note('"a" was taken as a name; if it is absorbance, give unit="density"')
    return select(source, datasets, ("transmittance",), column, narrow)


def _same_filter(a: Curve, b: Curve) -> bool:
    """Return whether one curve is the other's optical density."""
    density, other = (a, b) if a.unit == "density" else (b, a)
    if density.unit != "density" or not np.array_equal(a.wavelengths, b.wavelengths):
        return False
    expected = from_density(density.values)
    return any(
        not (np.abs(other.values / scale - expected) > 0.02).any() for scale in (1, 100)
    )


def _build(
    source: Source,
    candidates: list[Candidate],
    unit: str | None,
    thicknesses: Sequence[float],
) -> list[SpectralFilter]:
    inferred: dict[Dataset, str] = {}
    filters = []
    for candidate in candidates:
        curve, dataset = candidate.curve, candidate.dataset
        wavelengths, values = tidy(source, curve)
        own = unit or curve.unit
        if own is None:
            if dataset not in inferred:
                inferred[dataset] = _shared_unit(source, dataset, curve)
            own = inferred[dataset]
        if own == "percent" and not unit and values.max() <= HIGHEST_FRACTION:
            source.note(
                f'"{curve.label}" was read as percent, yet stays below '
                f'{HIGHEST_FRACTION}; if it is in fractions, give unit="fraction"'
            )
        wavelengths, fractions = as_fractions(
            source, curve.label, wavelengths, values, own
        )
        filters += _as_made(source, candidate, wavelengths, fractions, thicknesses)
    return filters


def _as_made(
    source: Source,
    candidate: Candidate,
    wavelengths: Array,
    fractions: Array,
    thicknesses: Sequence[float],
) -> list[SpectralFilter]:
    """Return the filter as it is tabulated, or a glass at each thickness."""
    if (model := candidate.curve.model) and not thicknesses:
        return [computed_filter(model, wavelengths, candidate.name)]
    filter, glass = (
        SpectralFilter(fractions, wavelengths, name=candidate.name),
        candidate.curve.glass,
    )
    if not thicknesses:
        if glass is not None:
            source.note(
                "holds internal transmittance, which leaves out the surfaces; give "
                "thickness= in mm for the glass as it is sold"
            )
        return [filter]
    if (
        glass is None
        or glass.thickness is None
        or glass.surfaces is None
        or glass.surfaces > 1
    ):
        raise source.error(
            f'thickness needs the internal transmittance of "{candidate.name}", with '
            "its reference thickness and a reflection factor of at most 1"
        )
    plates = []
    for size in thicknesses:
        plate = filter.at_thickness(size / glass.thickness) * glass.surfaces
        plate.name = plate.display_name = f"{candidate.name} {size:g} mm"
        plate._surfaces = glass.surfaces
        plates.append(plate)
    return plates


def _shared_unit(source: Source, dataset: Dataset, curve: Curve) -> str:
    """Infer one unit for a table's filters, so that a dark one is not misread."""
    stated, raw = says_transmittance(curve.label), set(raw_readings(dataset.curves))
    peers = [
        peer
        for peer in dataset.curves
        if peer is curve
        or (
            not (peer.unit or is_auxiliary(peer.label) or peer in raw)
            and says_transmittance(peer.label) == stated
        )
    ]
    return infer_unit(source, peers, "" if stated else dataset.preamble)
