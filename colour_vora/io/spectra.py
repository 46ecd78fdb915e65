"""Read lights, reflectances, bases and refractive indices."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

import numpy as np
from colour import LinearInterpolator, PchipInterpolator, SpectralDistribution

from colour_vora.io.folders import gather
from colour_vora.io.formats import read_datasets
from colour_vora.io.labels import is_auxiliary, is_counts, without_units
from colour_vora.io.records import tidy, where_it_counts
from colour_vora.io.selection import (
    Candidate,
    data_curves,
    declared,
    raw_readings,
    select,
)
from colour_vora.io.source import Source, as_path
from colour_vora.io.units import (
    COUNTED_IN,
    as_fractions,
    as_unit,
    counted_in,
    infer_reflectance_unit,
    note_hint_of_photons,
    without_noise,
)
from colour_vora.spectra.curves import HIGHEST_REFLECTANCE, Curves
from colour_vora.spectra.regridding import suits_splines
from colour_vora.utilities.hints import Array, FilePath


def read_illuminants(
    path: FilePath, *, column: str | int | None = None, unit: str | None = None
) -> dict[str, SpectralDistribution]:
    r"""
    Read every light in a file or a folder, in any of the :doc:`formats </formats>`.

    Parameters
    ----------
    path, column
        As for :func:`read_filters` and :func:`read_filter`.
    unit
        ``"energy"`` or ``"photon"``. By default the heading tells, or else it is
        energy. A photon flux is divided by its wavelength in nm.

    Returns
    -------
    dict
        Spectral power by name, in the file's order.

    Examples
    --------
    >>> import colour_vora as cv
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "lamp.csv")
    ...     _ = path.write_text("400,800\n700,700")
    ...     cv.read_illuminants(path, unit="photon")["lamp"].values.tolist()
    [2.0, 1.0]
    """
    read = partial(lights_in, unit=as_unit(unit, COUNTED_IN), column=column)
    return _gathered(path, read, "light", LinearInterpolator)


def read_reflectances(
    path: FilePath, *, column: str | int | None = None, unit: str | None = None
) -> dict[str, SpectralDistribution]:
    r"""
    Read every sample in a file or a folder, in any of the :doc:`formats </formats>`.

    Parameters
    ----------
    path, column, unit
        As for :func:`read_filters` and :func:`read_filter`.

    Returns
    -------
    dict
        Reflectance by name, as fractions, in the file's order.

    Examples
    --------
    >>> import colour_vora as cv
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "paints.csv")
    ...     _ = path.write_text("nm,Ochre (%),Sky (%)\n400,10,60\n700,55,20")
    ...     cv.read_reflectances(path)["Sky"].values.tolist()
    [0.6, 0.2]
    """
    read = partial(reflectances_in, unit=as_unit(unit), column=column)
    return _gathered(path, read, "reflectance", PchipInterpolator)


def _gathered(
    path: FilePath, read: Callable[[Source], list[Curves]], what: str, safe: type
) -> dict[str, SpectralDistribution]:
    def distributions(source: Source) -> list[SpectralDistribution]:
        return [
            _spectrum(curve.name, curve.wavelengths, curve.values[:, 0], safe)
            for curve in read(source)
        ]

    return gather(path, distributions, what)


def lights_in(source: Source, unit: str | None, column: object = None) -> list[Curves]:
    """Return the lights in one file."""
    lights: dict[Candidate, tuple[Array, Array]] = {}
    converted = []
    for candidate in select(source, read_datasets(source), ("light",), column):
        curve = candidate.curve
        wavelengths, values = tidy(source, curve)
        peak = values[where_it_counts(wavelengths)].max()
        negative = values < -0.1 * max(peak, 0.1 * values.max())
        kept = without_noise(
            source, curve.label, wavelengths, values, negative, "a negative power"
        )
        wavelengths, values = wavelengths[kept], values[kept]
        stated = unit or counted_in(candidate.dataset, curve)
        if stated == "photon":
            values = values / wavelengths
            converted.append(candidate)
        elif is_counts(curve.label) and not unit:
            source.note(
                f'"{curve.label}" is in counts, which are power only once calibrated'
            )
        elif not stated:
            note_hint_of_photons(source, candidate.dataset, "light")
        lights[candidate] = wavelengths, values
    in_energy = [
        light for candidate, light in lights.items() if candidate not in converted
    ][:10]
    for candidate in converted:
        if any(_same_light(lights[candidate], other) for other in in_energy):
            source.note("left out the same light in photons")
            del lights[candidate]
        elif not unit:
            source.note(
                "holds a photon flux, which was divided by wavelength; "
                'the light\'s unit="energy" would not'
            )
    names = [candidate.name for candidate in lights]
    if len(names) == 1 and len(converted) > (next(iter(lights)) in converted):
        names = [source.path.stem]
    return [
        Curves(name, wavelengths, values[:, None])
        for name, (wavelengths, values) in zip(names, lights.values(), strict=True)
    ]


def _same_light(a: tuple[Array, Array], b: tuple[Array, Array]) -> bool:
    if not np.array_equal(a[0], b[0]):
        return False
    return bool(
        np.abs(a[1] * b[1].max() - b[1] * a[1].max()).max()
        <= 0.005 * a[1].max() * b[1].max()
    )


def reflectances_in(
    source: Source, unit: str | None, column: object = None
) -> list[Curves]:
    """Return the samples in one file."""
    samples, inferred = [], {}
    for candidate in select(
        source, read_datasets(source), ("reflectance", "transmittance"), column
    ):
        curve, dataset = candidate.curve, candidate.dataset
        if declared(dataset, curve) == "transmittance" and curve.unit != "density":
            source.note(
                "holds transmittance, which was taken as the samples' reflectance"
            )
        if not (unit or curve.unit or dataset in inferred):
            raw = set(raw_readings(dataset.curves))
            peers = [
                c
                for c in dataset.curves
                if not (c.unit or c in raw or is_auxiliary(c.label))
            ]
            inferred[dataset] = infer_reflectance_unit(source, [curve, *peers])
        own = unit or curve.unit or inferred[dataset]
        wavelengths, fractions = as_fractions(
            source, curve.label, *tidy(source, curve), own, HIGHEST_REFLECTANCE
        )
        samples.append(Curves(candidate.name, wavelengths, fractions[:, None]))
    return samples


def read_basis(path: FilePath) -> dict[str, SpectralDistribution]:
    """Return every curve in a file or a folder, as it stands."""

    def curves_in(source: Source) -> list[SpectralDistribution]:
        return [
            _spectrum(curve.label, *tidy(source, curve), PchipInterpolator)
            for dataset in read_datasets(source)
            for curve in data_curves(source, dataset.curves)
        ]

    return gather(path, curves_in, "spectra")


def read_index(path: FilePath) -> SpectralDistribution:
    """Return the one refractive index in a file, which may tabulate n and k."""
    return index_in(Source(as_path(path)))


def index_in(source: Source) -> SpectralDistribution:
    """Return the refractive index in one file."""
    found = [
        candidate.curve
        for candidate in select(source, read_datasets(source), ("index",))
    ]
    curves = [
        c
        for c in found
        if not re.fullmatch(r"(?i)k|κ|extinction.*", without_units(c.label))
    ]
    if (
        len(curves) == 2
        and 0
        <= curves[1].values.min()
        <= curves[1].values.max()
        < 1
        <= curves[0].values.min()
    ):
        curves = curves[:1]  # With no headings, k follows n.
    if len(curves) != 1:
        raise source.error(f"must hold one refractive index, not {len(curves)} curves")
    if len(found) > 1:
        source.note("left out the extinction coefficient; the model has no absorption")
    (curve,) = curves
    if curve.sparse:  # n and k were measured at different wavelengths.
        measured = np.isfinite(curve.values)
        curve.wavelengths, curve.values = (
            curve.wavelengths[measured],
            curve.values[measured],
        )
        curve.fault = curve.gap = None
    return _spectrum(source.path.stem, *tidy(source, curve), PchipInterpolator)


def _spectrum(
    name: str, wavelengths: Array, values: Array, safe: type
) -> SpectralDistribution:
    """Return a distribution that colour can interpolate, whatever its wavelengths."""
    settings = {} if suits_splines(wavelengths) else {"interpolator": safe}
    return SpectralDistribution(values, wavelengths, name=name, **settings)
