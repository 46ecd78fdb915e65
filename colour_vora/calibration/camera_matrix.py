"""Fit a camera's gains and matrix, to its curves or to a photographed chart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import colour
import numpy as np
from colour import SpectralShape
from numpy.typing import ArrayLike

from colour_vora.calibration.chart_fit import ChartModel
from colour_vora.calibration.colourspaces import Output, as_adaptation, as_output
from colour_vora.calibration.from_chart import fit_to_chart
from colour_vora.calibration.result import CameraMatrix, channel_labels
from colour_vora.evaluation.conditions import as_conditions
from colour_vora.evaluation.correction import (
    PERCEPTUAL,
    WHITE_PRESERVING,
    WHITE_PRESERVING_PERCEPTUAL,
    CorrectionMethod,
    as_correction_method,
    mean_error,
)
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.evaluation.simulation import Simulation
from colour_vora.inputs.arguments import Camera, Filter, Shots, Spectra, warn_if_given
from colour_vora.inputs.cameras import Cameras, open_cameras, require_channels
from colour_vora.inputs.charts import as_chart
from colour_vora.inputs.lights_and_samples import only_light
from colour_vora.inputs.responses import against_chart, open_responses
from colour_vora.spectra.grid import grid_wavelengths
from colour_vora.utilities import defaults
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.warning import warn

# The samples whose raw values are kept, for correct() to hold pictures against.
_MOST_SIMULATED = 200


def camera_matrix(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shots: Shots | None = None,
    illuminant: Spectra = defaults.ILLUMINANT,
    colourspace: str | colour.RGB_Colourspace = defaults.COLOURSPACE,
    noise: NoiseModel | float | None = None,
    training: Spectra | None = None,
    responses: ArrayLike | FilePath | None = None,
    columns: Sequence[str | int] | None = None,
    correction: str | None = None,
    adaptation: str = defaults.CURVES_ADAPTATION,
    method: str = defaults.DELTA_E,
    passband: tuple[float, float] | None = None,
    shape: SpectralShape | None = None,
) -> CameraMatrix:
    """
    Return white-balance gains and a matrix, from a camera's curves.

    Parameters
    ----------
    sensitivities, cmfs, transmittance, shots, method
        As for :func:`colour_error`.
    shape
        The grid; by default 400–700 nm, as finely as the camera was measured.
    passband
        For a sensor with no UV/IR-cut filter: the band, in nm, of one in front of it.
    illuminant
        One light, in the forms that ``illuminants`` takes there.
    colourspace
        One of colour's RGB colourspaces, or its name, to whose white the illuminant is
        adapted; or ``"XYZ"``, for tristimulus values under the illuminant itself.
    noise
        What the perceptual matrix allows for. Without it, a matrix for several shots
        amplifies noise greatly.
    training
        The reflectances to fit on; by default the 190 rawtoaces patches.
    responses, columns
        The raw values of the ``training`` samples in a picture, to fit in place of
        simulated ones, just as :func:`calibrate` does. That uses no curves, neither
        the camera's nor a filter's, and ``noise`` then means what it does there.
    correction
        As :func:`colour_error` and :func:`advise` name it, and with their figures. The
        default keeps a perfect white exactly neutral, which costs a little ΔE: it is
        ``"White Preserving"`` or, with ``noise``, ``"White Preserving Perceptual"``.
        With ``responses``, the default is ``"Perceptual"``.
    adaptation
        One of ``colour.CHROMATIC_ADAPTATION_TRANSFORMS``.

    Returns
    -------
    CameraMatrix
        Its ``apply`` takes an image.

    Examples
    --------
    >>> import colour_vora as cv
    >>> matrix = cv.camera_matrix("Nikon 5100 (NPL)", illuminant="3200K")
    >>> matrix.apply(1 / matrix.gains).round(6).tolist()
    [1.0, 1.0, 1.0]
    """
    noise = as_noise(noise)
    adaptation = as_adaptation(adaptation)
    if correction is not None:
        kind = as_correction_method(correction)
    elif responses is not None:
        kind = PERCEPTUAL
    else:
        kind = WHITE_PRESERVING if noise is None else WHITE_PRESERVING_PERCEPTUAL
    if columns is not None and responses is None:
        raise ValueError("columns= needs responses=")
    training = defaults.TRAINING if training is None else training
    cameras = open_cameras(
        sensitivities,
        cmfs,
        shape,
        transmittance=transmittance,
        shots=shots,
        passband=passband,
    ).with_cut_off_mounted()
    # A passband widens the grid, but not that of the arrays of lights and samples.
    cameras = replace(cameras, given=grid_wavelengths(shape))
    if responses is None:
        if shape is None:
            cameras = cameras.as_finely_as_measured()
        conditions = as_conditions(
            cameras,
            reflectances=training,
            illuminants=illuminant,
            training=None,
            method=method,
            correction=correction,
            noise=noise,
        )
        only_light(conditions.lights)
        simulation = conditions.simulate(cameras)
        output = as_output(colourspace, simulation.white[0, 0], adaptation)
        return _from_curves(cameras, simulation, kind, output)

    reason = "responses= were photographed through any filter already"
    warn_if_given("transmittance", transmittance, None, reason)
    warn_if_given("passband", passband, None, reason)
    k = cameras.Q.shape[1]
    chart = as_chart(training, cmfs, illuminant, shape, adaptation, what="training")
    given = open_responses(responses, columns, channels=k)
    raw, chart = against_chart(given, chart, "training samples")
    stated = cameras.filters is not None and cameras.filters.shots
    count = cameras.shot_count if stated else max(raw.shape[1] // k, 1)
    if raw.shape[1] != k * count:
        each = f" in each of {count} shots" if stated else ""
        raise ValueError(
            f"responses has {raw.shape[1]} columns, for {k} channels{each}"
        )
    require_channels(cameras, count)
    model = ChartModel(chart, count, method, kind, noise)
    output = as_output(colourspace, chart.white, adaptation)
    return fit_to_chart(raw, model, output, cameras.sensor.name, cameras.sensor.labels)


def _from_curves(
    cameras: Cameras,
    simulation: Simulation,
    correction: CorrectionMethod,
    output: Output,
) -> CameraMatrix:
    tables = simulation.tables
    filtered = tables.camera_behind(cameras.f)
    count = cameras.shot_count
    require_channels(cameras, count)
    labels = channel_labels([cameras.sensor.labels] * count)
    white: Array = filtered[0].sum(axis=1) * np.tile(tables.units[0], count)
    if not (white > 0).all():
        raise ValueError(
            f'the channel "{labels[int(np.argmin(white > 0))]}" gives nothing for white'
        )
    if (
        count > 1
        and cameras.Q.shape[1] > 1
        and not (simulation.noise and correction.is_perceptual)
    ):
        warn(
            "a matrix for several shots that ignores noise amplifies it, often several "
            "times; give the exposure, as in noise=1e6, with a perceptual correction"
        )
    if cameras.typical:
        warn("this matrix suits no real camera; fit yours to a chart with calibrate()")
    fitted = correction.fit(simulation, filtered)
    # The gains are those of the response that the correction itself makes white.
    XYZ = simulation.white[0, 0]
    if correction.keeps_white:
        neutral: Array = np.ones(len(white))
    else:
        neutral = correction.response_for(XYZ, fitted.matrices[0].T)
    rendered = fitted.colours(np.ones((len(cameras.wavelengths), 1)))
    simulated = None
    if count > 1:
        samples = fitted.responses(tables.training)[0] * white / white.max()
        simulated = samples[:: math.ceil(len(samples) / _MOST_SIMULATED)].round(5)
    return CameraMatrix(
        gains=white.max() / (white * neutral),
        matrix=output.from_XYZ(XYZ) @ fitted.matrices[0] * correction.terms(neutral),
        camera=cameras.sensor.name,
        illuminant=tables.illuminants[0],
        colourspace=output.name,
        channels=labels,
        delta_E=mean_error(simulation.with_noise(None), fitted),
        leave_one_out=None,
        method=simulation.method,
        correction=correction.name,
        shots=count,
        _output=output,
        _white=XYZ,
        _simulated=simulated,
        _white_error=round(simulation.errors(simulation.white, rendered).item(), 6),
    )
