"""Read filters."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from colour_vora.io.folders import gather
from colour_vora.io.formats import read_datasets
from colour_vora.io.labels import (
    own_name,
    says_transmittance,
    without_units,
)
from colour_vora.io.records import Curve, Dataset, Glass, checked, labels_of
from colour_vora.io.selection import Candidate, select, unitless_data
from colour_vora.io.source import Source
from colour_vora.io.units import as_unit, convert_to_fractions, from_density, infer_unit
from colour_vora.spectra.curves import HIGHEST_FRACTION
from colour_vora.spectra.filters import SpectralFilter, computed_filter
from colour_vora.utilities.checks import as_finite, as_number
from colour_vora.utilities.hints import FilePath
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
    unit = as_unit(unit)
    source = Source(path)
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
    if thickness is None:
        return []
    sizes = as_finite(thickness, "thickness").flat
    return [as_number(size, "thickness", 0, 1000) for size in sizes]


def _candidates(source: Source, unit: str | None, column: object) -> list[Candidate]:
    """Return the curves that may be filters, or the one ``column``."""

    def narrow(curves: list[Curve]) -> list[Curve]:
        """Keep one of a transmittance and its own optical density."""
        pair = [
            c for c in curves if says_transmittance(c.label) and not own_name(c.label)
        ]
        if len(pair) != 2 or not (_is_density_of(*pair) or _is_density_of(*pair[::-1])):
            return curves
        # The one in the unit that was asked for; by default, the transmittance.
        pair.sort(key=lambda c: c.unit != unit if unit else c.unit == "density")
        return [curve for curve in curves if curve is not pair[1]]

    datasets = read_datasets(source)
    # Spectrophotometers head absorbance "A".
    curves = [curve for dataset in datasets for curve in dataset.curves]
    if not (datasets[0].ours or any(curve.named or curve.unit for curve in curves)):
        letters = set(map(without_units, labels_of(curves)))
        if letters == {"A"}:
            for curve in curves:
                curve.label = "Absorbance"
                curve.unit = "density"
        elif letters == {"a"} and not unit:
            source.note(
                '"a" was taken as a name; if it is absorbance, give unit="density"'
            )
    return select(source, datasets, ("transmittance",), column, narrow)


def _is_density_of(density: Curve, other: Curve) -> bool:
    """Return whether one curve is the optical density of the ``other``."""
    if density.unit != "density" or not np.array_equal(
        density.wavelengths, other.wavelengths
    ):
        return False
    expected = from_density(density.values)
    return any(
        not (abs(other.values / scale - expected) > 0.02).any() for scale in (1, 100)
    )


def _build(
    source: Source,
    candidates: list[Candidate],
    unit: str | None,
    thicknesses: Sequence[float],
) -> list[SpectralFilter]:
    """Return each filter as it is tabulated, or each glass at each thickness."""
    inferred = {}
    filters = []
    for name, raw, dataset in candidates:
        curve = checked(source, raw)
        if not (unit or curve.unit or dataset in inferred):
            inferred[dataset] = _shared_unit(source, dataset, raw)
        own = unit or curve.unit or inferred[dataset]
        if own == "percent" and not unit and curve.values.max() <= HIGHEST_FRACTION:
            source.note(
                f'"{curve.label}" was read as percent, yet stays below '
                f'{HIGHEST_FRACTION}; if it is in fractions, give unit="fraction"'
            )
        convert_to_fractions(source, curve, own)
        if curve.model:
            filter = computed_filter(curve.model, curve.wavelengths, name)
        else:
            filter = SpectralFilter(curve.values, curve.wavelengths, name=name)
        if thicknesses:
            filters += [_plate(source, filter, curve.glass, mm) for mm in thicknesses]
            continue
        if curve.glass:
            source.note(
                "holds internal transmittance, which leaves out the surfaces; give "
                "thickness= in mm for the glass as it is sold"
            )
        filters.append(filter)
    return filters


def _plate(
    source: Source, internal: SpectralFilter, glass: Glass | None, thickness: float
) -> SpectralFilter:
    """Return a glass with both of its surfaces, from its ``internal`` transmittance."""
    if not (glass and glass.thickness > 0 and 0 < glass.surfaces <= 1):
        raise source.error(
            f'thickness needs the internal transmittance of "{internal.name}", with '
            "its reference thickness and a reflection factor of at most 1"
        )
    plate = internal.at_thickness(thickness / glass.thickness) * glass.surfaces
    plate.name = plate.display_name = f"{internal.name} {thickness:g} mm"
    plate._surfaces = glass.surfaces
    return plate


def _shared_unit(source: Source, dataset: Dataset, curve: Curve) -> str:
    """Infer one unit for a table's filters, so that a dark one is not misread."""
    stated = says_transmittance(curve.label)
    peers = [c for c in unitless_data(dataset) if says_transmittance(c.label) == stated]
    return infer_unit(source, [curve, *peers], "" if stated else dataset.preamble)
