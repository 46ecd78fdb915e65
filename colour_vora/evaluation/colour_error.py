"""The colour error of a camera, and what a filter costs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from colour import SpectralShape
from scipy.optimize import brentq

from colour_vora.evaluation.conditions import Conditions, as_conditions
from colour_vora.evaluation.correction import (
    CorrectionMethod,
    expected_errors,
    mean_error,
)
from colour_vora.evaluation.noise import NoiseModel
from colour_vora.evaluation.simulation import Simulation
from colour_vora.inputs.arguments import Camera, Filter, Shots, Spectra
from colour_vora.inputs.cameras import Cameras, open_cameras
from colour_vora.utilities import defaults
from colour_vora.utilities.hints import Array
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View

# The exposures searched for the break-even, as powers of ten.
_DECADES = range(9, -1, -1)


@dataclass(frozen=True, eq=False)
class ColourError(Printable):
    """
    The result of :func:`colour_error`.

    Attributes
    ----------
    mean : float
        The mean of ``delta_E``, over all illuminants and samples.
    median : float
        Its median.
    percentile_90 : float
        Its 90th percentile.
    percentile_95 : float
        Its 95th percentile.
    maximum : float
        Its greatest value.
    delta_E : numpy.ndarray
        The error of each sample without noise, as ``(illuminants, samples)``.
    matrices : numpy.ndarray
        The correction under each light, as ``(illuminants, 3, terms)``. It gives
        ``XYZ = matrix @ RGB``, where white has ``RGB = 1`` in each channel and
        ``Y = 1``. The root-polynomial terms are R, G, B, √RG, √GB and √RB.
    stops_lost : numpy.ndarray
        The light that the filter takes from white, as ``(illuminants, channels)``.
        Here and in ``matrices``, the first shot's channels come before the second's.
    noise_gain : numpy.ndarray
        Under each light, the RMS noise in X, Y and Z for unit noise in each
        white-balanced channel. For a matrix, it is ``‖M‖ / √3``.
    expected_delta_E : float or None
        The mean ΔE with ``noise``.
    break_even_exposure : float or None
        With ``noise`` and a filter: the exposure, in electrons, below which the
        filter does more harm than good. It is infinite if the filter harms at any
        exposure, and 0 if it helps down to one electron.
    method : str
        The ΔE formula.
    illuminants : tuple of str
        The names of the lights.
    Lab_observer : numpy.ndarray
        The samples' true CIELAB colours, as ``(illuminants, samples, 3)``.
    Lab_camera : numpy.ndarray
        Their colours from the camera, after the correction, in the same layout.
    samples : tuple of str
        The names of the samples.
    expected_by_illuminant : numpy.ndarray or None
        The mean ΔE with ``noise`` under each light.
    conditions : str
        The formula, lights, samples and noise, in words.
    """

    mean: float
    median: float
    percentile_95: float
    maximum: float
    delta_E: Array = field(repr=False)
    matrices: Array = field(repr=False)
    stops_lost: Array = field(repr=False)
    noise_gain: Array = field(repr=False)
    expected_delta_E: float | None
    break_even_exposure: float | None
    method: str
    illuminants: tuple[str, ...]
    Lab_observer: Array = field(repr=False)
    Lab_camera: Array = field(repr=False)
    percentile_90: float = math.nan
    samples: tuple[str, ...] = field(default=(), repr=False)
    expected_by_illuminant: Array | None = field(default=None, repr=False)
    conditions: str = field(default="", repr=False)

    def _view(self) -> View:
        noisy = self.expected_by_illuminant
        rows = []
        for i, (name, errors) in enumerate(
            zip(self.illuminants, self.delta_E, strict=True)
        ):
            figures = [errors.mean(), *np.percentile(errors, [50, 90, 95, 100])]
            if noisy is not None:
                figures.append(noisy[i])
            rows.append(
                [name, *(f"{x:.3f}" for x in figures), self.samples[errors.argmax()]]
            )
        headings = [f"ΔE {self.method}", "Mean", "Median", "90th", "95th", "Maximum"]
        if noisy is not None:
            headings.append("With noise")
        headings.append("Worst sample")
        return View([Table(headings, rows), self.conditions])


def colour_error(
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
    shape: SpectralShape | None = None,
) -> ColourError:
    """
    Fit a colour correction for each illuminant, and report the ΔE that remains.

    Colours are compared in CIELAB, with each illuminant as white.

    Parameters
    ----------
    sensitivities, cmfs, transmittance, shape
        As for :func:`vora_value`, without batches. Three curves in ``cmfs`` that look
        like X, Y and Z are taken as those. Any others, such as cone fundamentals or a
        camera's, are first mixed into their best fit to the CIE 1931 observer.
    shots
        A filter for each of several shots, or ``None`` for a clear one; or a result
        of :func:`optimise_shots` or :func:`optimise_lamp`. All their channels are
        corrected together, behind any ``transmittance``.
    reflectances
        The samples to judge on: colour's objects, an array ``(n, count)``, a file, a
        folder, or a name. The names are ``"CIE 2017"`` (99 samples, the default),
        ``"rawtoaces"`` (190 patches) and the keys of ``colour.SDS_COLOURCHECKERS``. A
        list joins several.
    illuminants
        One light or several, in the same forms; D65 by default. A name is a key of
        ``colour.SDS_ILLUMINANTS`` or ``colour.SDS_LIGHT_SOURCES``, or a black body such
        as ``"3200K"``. A spectral line counts in full, even between the grid's points.
    training
        Reflectances to fit the correction on; by default ``reflectances``.
    method
        The ΔE formula: ``"CIE 2000"``, ``"CIE 1976"``, ``"CIE 1994"``, ``"CMC"``,
        ``"DIN99"``, ``"HyAB"`` or ``"HyCH"``.
    correction
        ``"Least Squares"``, a matrix; ``"White Preserving"``, the best matrix that
        makes white exact; ``"Root Polynomial"``, colour's, of degree 2;
        ``"Perceptual"``, the matrix with the least expected squared ΔE at ``noise``;
        or ``"White Preserving Perceptual"``, the best such matrix that makes white
        exact. The default is ``"Least Squares"`` or, for several shots with noise,
        ``"Perceptual"``.
    noise
        A :class:`NoiseModel`, or just its exposure.

    Returns
    -------
    ColourError
        The error, and the cost of the filter.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> round(cv.colour_error(camera, method="CIE 1976").mean, 3)
    1.873
    >>> filter = cv.optimise_filter(camera).filter
    >>> error = cv.colour_error(camera, transmittance=filter, method="CIE 1976")
    >>> round(error.mean, 3)
    1.149
    """
    cameras = open_cameras(
        sensitivities, cmfs, shape, transmittance=transmittance, shots=shots
    )
    conditions = as_conditions(
        cameras,
        reflectances=reflectances,
        illuminants=illuminants,
        training=training,
        method=method,
        correction=correction,
        noise=noise,
    )
    return measure_error(conditions, cameras)


def mean_delta_E(
    simulation: Simulation, f: Array | None, correction: CorrectionMethod, *points: int
) -> float:
    """Return the mean ΔE, with any noise: bare, behind ``f``, or over its rows."""
    fitted = correction.fit(simulation, simulation.tables.camera_behind(f))
    return mean_error(simulation, fitted, *points)


def bare_correction(conditions: Conditions, cameras: Cameras) -> CorrectionMethod:
    """Return the correction for the bare camera that stands beside ``cameras``."""
    allowed = conditions.bare_corrections_for(cameras)
    if len(allowed) == 1:
        return allowed[0]
    simulation = conditions.simulate(cameras)
    return min(allowed, key=lambda each: mean_delta_E(simulation, None, each))


def measure_error(conditions: Conditions, cameras: Cameras) -> ColourError:
    """Return the error of one camera, behind any filter or shots that it has."""
    simulation = conditions.simulate(cameras)
    correction = conditions.correction_for(cameras)
    tables = simulation.tables
    filtered = tables.camera_behind(cameras.f)
    fitted = correction.fit(simulation, filtered)
    Lab = simulation.to_Lab(fitted.colours(tables.reflectances))
    delta_E = simulation.delta_E(Lab)
    expected = exposure = None
    if simulation.noise is not None:
        expected = expected_errors(simulation, fitted)
        allowed = conditions.bare_corrections_for(cameras)
        rivals = [each for each in allowed if each.takes(cameras.channel_count)]
        if cameras.filters and rivals:
            exposure = _break_even(simulation, cameras.f, correction, rivals)

    return ColourError(
        mean=float(delta_E.mean()),
        median=float(np.median(delta_E)),
        percentile_95=float(np.percentile(delta_E, 95)),
        maximum=float(delta_E.max()),
        delta_E=delta_E,
        matrices=fitted.matrices,
        stops_lost=_stops_lost(tables.camera, filtered),
        noise_gain=fitted.noise_gain(),
        expected_delta_E=None if expected is None else float(expected.mean()),
        break_even_exposure=exposure,
        method=simulation.method,
        illuminants=tables.illuminants,
        Lab_observer=simulation.Lab,
        Lab_camera=Lab,
        percentile_90=float(np.percentile(delta_E, 90)),
        samples=tables.samples,
        expected_by_illuminant=expected,
        conditions=conditions.in_words(cameras.wavelengths),
    )


def _break_even(
    simulation: Simulation,
    f: Array,
    correction: CorrectionMethod,
    bare_corrections: Sequence[CorrectionMethod],
) -> float:
    """Return the exposure above which ``f`` never adds to the expected ΔE."""

    @cache
    def error(decade: float, method: CorrectionMethod, is_bare: bool) -> float:
        assert simulation.noise is not None
        noise = replace(simulation.noise, exposure=10.0**decade)
        return mean_delta_E(
            simulation.with_noise(noise), None if is_bare else f, method
        )

    def harm(decade: float, rivals: Iterable[CorrectionMethod]) -> float:
        bare = min(error(decade, rival, True) for rival in rivals)
        return error(decade, correction, False) - bare * (1 + 1e-12)

    for decade in _DECADES:
        if harm(decade, bare_corrections) <= 0:
            continue
        if decade == _DECADES[0]:
            return math.inf
        # Each ΔE is slow, so only those that win at an end of the decade go on.
        rivals = {
            min(bare_corrections, key=lambda rival: error(end, rival, True))
            for end in (decade, decade + 1)
        }
        return 10.0 ** brentq(harm, decade, decade + 1, args=(rivals,), xtol=1e-5)
    return 0.0


def _stops_lost(bare: Array, filtered: Array) -> Array:
    """Return 0 for a dead channel, and infinity for one that is blocked."""
    after = filtered.sum(axis=-1)
    before = np.tile(bare.sum(axis=-1), filtered.shape[1] // bare.shape[1])
    passed = np.divide(after, before, out=np.ones_like(after), where=before != 0)
    with np.errstate(divide="ignore"):
        return 0 - np.log2(np.maximum(passed, 0))
