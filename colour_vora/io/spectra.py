"""Read lights, reflectances, bases and refractive indices."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from colour import LinearInterpolator, PchipInterpolator, SpectralDistribution

from colour_vora.io.folders import gather
from colour_vora.io.formats import read_datasets
from colour_vora.io.labels import is_counts, without_units
from colour_vora.io.records import Curve, checked, in_visible
from colour_vora.io.selection import (
    data_curves,
    declared,
    select,
    unitless_data,
)
from colour_vora.io.source import Source
from colour_vora.io.units import (
    COUNTED_IN,
    as_unit,
    convert_to_fractions,
    counted_in,
    drop_noise,
    infer_reflectance_unit,
    note_hint_of_photons,
)
from colour_vora.spectra.curves import HIGHEST_REFLECTANCE
from colour_vora.spectra.regridding import suits_splines
from colour_vora.utilities.hints import FilePath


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
    path: FilePath, read: Callable[[Source], list[Curve]], what: str, safe: type
) -> dict[str, SpectralDistribution]:
    def distributions(source: Source) -> list[SpectralDistribution]:
        return [_spectrum(curve, safe) for curve in read(source)]

    return gather(path, distributions, what)


def lights_in(source: Source, unit: str | None, column: object = None) -> list[Curve]:
    """Return the lights in one file, each with its name as its label."""
    lights = []
    from_photons = []
    for name, raw, dataset in select(source, read_datasets(source), ("light",), column):
        light = checked(source, raw)
        peak = light.values[in_visible(light.wavelengths)].max()
        negative = light.values < -0.1 * max(peak, 0.1 * light.values.max())
        drop_noise(source, light, negative, "a negative power")
        stated = unit or counted_in(dataset, light)
        if stated == "photon":
            light.values = light.values / light.wavelengths
            from_photons.append(light)
        elif is_counts(light.label) and not unit:
            source.note(
                f'"{light.label}" is in counts, which are power only once calibrated'
            )
        elif not stated:
            note_hint_of_photons(source, dataset, "light")
        light.label = name
        lights.append(light)

    in_energy = [light for light in lights if light not in from_photons]
    for light in from_photons:
        if any(_same_shape(light, other) for other in in_energy[:10]):
            source.note("left out the same light in photons")
            lights.remove(light)
        elif not unit:
            source.note(
                "holds a photon flux, which was divided by wavelength; "
                'to keep the values as they are, give the light\'s unit="energy"'
            )
    if from_photons and len(lights) == len(in_energy) == 1:
        lights[0].label = source.path.stem  # It turned out to be the only one.
    return lights


def _same_shape(a: Curve, b: Curve) -> bool:
    """Return whether two curves differ only in scale, to 0.5% of their peaks."""
    if not np.array_equal(a.wavelengths, b.wavelengths):
        return False
    scaled = a.values * b.values.max()
    return abs(scaled - b.values * a.values.max()).max() <= 0.005 * scaled.max()


def reflectances_in(
    source: Source, unit: str | None, column: object = None
) -> list[Curve]:
    """Return the samples in one file, each with its name as its label."""
    samples = []
    inferred = {}
    for name, raw, dataset in select(
        source, read_datasets(source), ("reflectance", "transmittance"), column
    ):
        if declared(dataset, raw) == "transmittance" and raw.unit != "density":
            source.note(
                "holds transmittance, which was taken as the samples' reflectance"
            )
        if not (unit or raw.unit or dataset in inferred):
            peers = [raw, *unitless_data(dataset)]
            inferred[dataset] = infer_reflectance_unit(source, peers)
        sample = checked(source, raw)
        own = unit or raw.unit or inferred[dataset]
        convert_to_fractions(source, sample, own, HIGHEST_REFLECTANCE)
        sample.label = name
        samples.append(sample)
    return samples


def read_basis(path: FilePath) -> dict[str, SpectralDistribution]:
    """Return every curve in a file or a folder, as it stands."""

    def curves_in(source: Source) -> list[Curve]:
        return [
            checked(source, curve)
            for dataset in read_datasets(source)
            for curve in data_curves(source, dataset.curves)
        ]

    return _gathered(path, curves_in, "spectra", PchipInterpolator)


def read_index(path: FilePath) -> SpectralDistribution:
    """Return the one refractive index in a file, which may tabulate n and k."""
    return _spectrum(index_in(Source(path)), PchipInterpolator)


def index_in(source: Source) -> Curve:
    """Return the refractive index in one file, with the file's name as its label."""
    found = select(source, read_datasets(source), ("index",))
    curves = [
        curve
        for _, curve, _ in found
        if not re.fullmatch(r"(?i)k|κ|extinction.*", without_units(curve.label))
    ]
    if len(curves) == 2:
        # With no headings, k follows n.
        n, k = (curve.values for curve in curves)
        if 0 <= k.min() <= k.max() < 1 <= n.min():
            curves.pop()
    if len(curves) != 1:
        raise source.error(f"must hold one refractive index, not {len(curves)} curves")
    if len(found) > 1:
        source.note("left out the extinction coefficient; the model has no absorption")
    (curve,) = curves
    if curve.sparse:  # n and k were measured at different wavelengths.
        curve.keep(np.isfinite(curve.values))
        curve.fault = curve.gap = None
    return replace(checked(source, curve), label=source.path.stem)


def _spectrum(curve: Curve, safe: type) -> SpectralDistribution:
    """Return a distribution that colour can interpolate, whatever its wavelengths."""
    settings = {} if suits_splines(curve.wavelengths) else {"interpolator": safe}
    return SpectralDistribution(
        curve.values, curve.wavelengths, name=curve.label, **settings
    )
