"""The front door of the report."""

from __future__ import annotations

import numpy as np
from colour import SpectralShape

from colour_vora.algebra.measures import luther_residuals, q_factors
from colour_vora.algebra.subspaces import channels_of
from colour_vora.algebra.vora import bare_vora_value
from colour_vora.evaluation.colour_error import DEFAULT_METHOD, measure_error
from colour_vora.evaluation.correction import as_correction
from colour_vora.evaluation.difference import Comparison
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.evaluation.report import Column, Report
from colour_vora.inputs.arguments import Camera, Filter, Shots, Spectra
from colour_vora.inputs.cameras import open_cameras
from colour_vora.inputs.passband import as_passband
from colour_vora.inputs.scene import make_scene
from colour_vora.spectra.grid import covered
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
    method: str = DEFAULT_METHOD,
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
        Likewise. Where shots get the perceptual matrix by default, the bare camera
        gets the better of that and least squares.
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
    noise = as_noise(noise)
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
    grid, band = cameras.wavelengths, as_passband(passband, cameras.wavelengths)
    method_of_fit = as_correction(correction, len(np.atleast_2d(cameras.f)), noise)
    scene = make_scene(cameras, reflectances, illuminants, training)
    comparison, clear = Comparison(scene, method), np.ones(len(grid))

    def column(filter: Array | None, fit: str) -> Column:
        f = clear if filter is None else filter
        A = channels_of(f, cameras.Q)
        return Column(
            float(bare_vora_value(A, cameras.bases()[1])),
            float(luther_residuals(A, cameras.X, clear)),
            q_factors(A, cameras.X).tolist(),
            float(f[..., covered(grid if band is None else band, grid)].mean()),
            measure_error(comparison, filter, fit, noise),
            fit,
        )

    fits = {method_of_fit, "Least Squares"} if correction is None else {method_of_fit}
    return Report(
        cameras.sensor.name,
        cameras.observer.name,
        list(cameras.sensor.labels),
        min(
            (column(None, fit) for fit in sorted(fits)),
            key=lambda c: c.error.expected_delta_E or 0,
        ),
        None if cameras.filters is None else column(cameras.f, method_of_fit),
        cameras,
        scene.known,
        band,
    )
