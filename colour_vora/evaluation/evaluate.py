"""The front door of the report."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from colour import SpectralShape

from colour_vora.algebra.vora import luther_residuals, q_factors
from colour_vora.evaluation.colour_error import bare_correction, measure_error
from colour_vora.evaluation.conditions import Conditions, as_conditions
from colour_vora.evaluation.noise import NoiseModel
from colour_vora.evaluation.report import Column, Report
from colour_vora.inputs.arguments import Camera, Filter, Shots, Spectra, warn_if_given
from colour_vora.inputs.cameras import Cameras, open_cameras
from colour_vora.inputs.passband import as_passband
from colour_vora.spectra.grid import covered
from colour_vora.utilities import defaults
from colour_vora.utilities.hints import Array


def evaluate(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shots: Shots | None = None,
    reflectances: Spectra | None = None,
    illuminants: Spectra | None = None,
    training: Spectra | None = None,
    method: str = defaults.DELTA_E,
    correction: str | None = None,
    noise: NoiseModel | float | None = None,
    passband: tuple[float, float] | None = None,
    shape: SpectralShape | None = None,
) -> Report:
    """
    Report a camera's scores and colour error, bare and with a filter or shots.

    Parameters
    ----------
    sensitivities, cmfs, transmittance, shots, reflectances, illuminants, training
        As for :func:`colour_error`.
    method, correction, noise, shape
        As for :func:`colour_error`. Several shots with noise take the perceptual matrix
        by default. The bare camera beside them then takes that or least squares,
        whichever serves it better.
    passband
        Where "light passed" is measured, in nm; by default a design's own, or the grid.

    Returns
    -------
    Report
        It says so if the filter raises ΔE.

    Examples
    --------
    >>> import colour_vora as cv
    >>> design = cv.optimise_filter("Nikon 5100 (NPL)")
    >>> report = cv.evaluate("Nikon 5100 (NPL)", transmittance=design)
    >>> round(report.bare.error.mean, 2), round(report.filtered.error.mean, 2)
    (1.08, 0.76)
    """
    if passband is None:
        passband = getattr(
            shots if transmittance is None else transmittance, "passband", None
        )
    cameras = open_cameras(
        sensitivities,
        cmfs,
        shape,
        transmittance=transmittance,
        shots=shots,
        shows_bare=True,
    )
    grid = cameras.wavelengths
    band = as_passband(passband, grid)
    if cameras.filters is None:
        warn_if_given("passband", passband, None, "there is no filter to measure in it")
    conditions = as_conditions(
        cameras,
        reflectances=reflectances,
        illuminants=illuminants,
        training=training,
        method=method,
        correction=correction,
        noise=noise,
    )
    bare_conditions = replace(
        conditions, correction=bare_correction(conditions, cameras)
    )
    bare = _column(bare_conditions, replace(cameras, filters=None), band)
    filtered = None if cameras.filters is None else _column(conditions, cameras, band)
    return Report(
        cameras.name,
        cameras.observer.name,
        list(cameras.sensor.labels),
        bare,
        filtered,
        cameras,
        conditions.short_ranges(grid),
        band,
    )


def _column(conditions: Conditions, cameras: Cameras, band: Array | None) -> Column:
    """Return the figures of one camera behind its filters, if it has any."""
    grid = cameras.wavelengths
    channels = cameras.filtered
    inside = covered(grid if band is None else band, grid)
    return Column(
        float(cameras.vora_value()),
        float(luther_residuals(channels, cameras.X, np.ones(len(grid)))),
        q_factors(channels, cameras.X).tolist(),
        float(cameras.f[..., inside].mean()),
        measure_error(conditions, cameras),
        conditions.correction_for(cameras).name,
    )
