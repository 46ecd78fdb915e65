"""A matrix and its report from a chart's raw values: one fitted, or one checked."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from colour_vora.calibration import diagnosis
from colour_vora.calibration.chart_fit import (
    FOLDS,
    MOST_LEFT_OUT,
    STANDARD_METHOD,
    ChartModel,
)
from colour_vora.calibration.chart_report import ChartReport
from colour_vora.calibration.colourspaces import Output
from colour_vora.calibration.diagnosis import Patches
from colour_vora.calibration.flaws import FLARE, PRIORS, Flaws
from colour_vora.calibration.result import (
    COLOURS,
    CameraMatrix,
    channel_labels,
    output_of,
)
from colour_vora.evaluation.difference import SMOOTH_METHODS
from colour_vora.inputs.sensitivities import numbered_channels
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.warning import warn

# The ways in which the patches are judged. These are keys of the JSON too.
_LEFT_OUT = "Left out"
_EVENED = "Evenly lit"
_PHOTOGRAPHED = "As photographed"
# A chart that is this far out, in ΔE, was not read as it was photographed.
_SUSPECT = 6
# More than this share of white is no common flare.
_MOST_FLARE = 0.04
# Narrow bands get flaws of their own only if that leaves this share of the error.
_WORTH_OWN_FLAWS = 0.8


def fit_to_chart(
    raw: Array,
    model: ChartModel,
    output: Output,
    camera: str,
    labels: tuple[str, ...] | None = None,
    clipped: Mask | None = None,
    count_of: Callable[[float], float] | None = None,
) -> CameraMatrix:
    """
    Return the matrix for ``raw``, ``(patches, channels)``.

    Where they are known, ``labels`` name a shot's channels, ``clipped`` marks patches,
    and ``count_of`` gives the number that stands in a photograph for a raw value.
    """
    chart = model.chart
    each_shot = [labels or _default_labels(raw.shape[1] // model.shots)] * model.shots
    terms = model.correction.count_terms(raw.shape[1])
    patches = diagnosis.screen(raw, model, channel_labels(each_shot), clipped)
    diagnosis.require_enough_patches(patches, model, terms)
    model, unseen = _choose_flaws(patches, model)
    patches = diagnosis.without_covered(patches, model, unseen)
    if patches.covered.any():
        model, unseen = _choose_flaws(patches, model)
    used = patches.used
    fit = model.fit(patches.raw, used)
    fitted = float(model.errors(fit.colours[0])[used].mean())
    left_out = float(model.errors(unseen)[used].mean())

    sound = not diagnosis.warn_of_encoding(patches, model, fitted)
    if sound and left_out > _SUSPECT:
        sound = False
        warn(
            f"responses fit the chart poorly, at ΔE {left_out:.1f}; check their "
            "order, that this is their chart, and that they are linear and unclipped"
        )
    if sound and each_shot[0] == COLOURS:
        each_shot = diagnosis.channel_colours(fit, chart, used, model.shots)
    white = model.white(fit, used)
    if not (white > 0).all():
        if sound:
            dark = channel_labels(each_shot)[int(np.argmin(white > 0))]
            raise ValueError(f'the channel "{dark}" gives nothing for white')
        white = np.ones(len(white))  # The fit is no good, and has been called so.
    to_XYZ = fit.M[0].T * model.correction.terms(white)
    matrix = CameraMatrix(
        gains=1 / (white * fit.flaws.white[0]),
        matrix=output.from_XYZ(chart.white) @ to_XYZ,
        camera=camera,
        illuminant=chart.illuminant,
        colourspace=output.name,
        channels=channel_labels(each_shot),
        delta_E=fitted,
        leave_one_out=left_out,
        method=model.metric.method,
        correction=model.correction.name,
        shots=model.shots,
        _output=output,
        _white=chart.white,
    )

    part = "patch" if used.sum() <= MOST_LEFT_OUT else f"of {FOLDS} folds of patches"
    note = (
        f"{_LEFT_OUT}: each {part} under a fit to the rest, with the uneven light and "
        "the flare taken out. A picture gets that only with a flat field and a dark "
        f"surround. {_PHOTOGRAPHED}: the matrix alone, which is what correct applies."
    )
    colours = {
        _LEFT_OUT: unseen,
        _PHOTOGRAPHED: replace(matrix, matrix=to_XYZ).apply(patches.raw),
    }
    matrix = _with_report(matrix, patches, model, fit.flaws, colours, note, sound)
    report = matrix._report
    assert report is not None
    if report.black.any():
        if count_of:
            counts = np.array([count_of(level) for level in report.black])
            report = replace(report, black_counts=counts)
        warn(report.black_level())
    if sound and report.flare > _MOST_FLARE:
        warn(
            f"the blacks are lifted by {report.flare:.0%} of white: by a black level "
            "that was left in, or by glare. The fit allows for it, but other "
            "pictures keep it"
        )
    return replace(matrix, _report=report)


def _default_labels(channels: int) -> tuple[str, ...]:
    if channels == 1:
        return ("shot",)
    if channels == 3:
        return COLOURS
    return numbered_channels(channels)


def _choose_flaws(patches: Patches, model: ChartModel) -> tuple[ChartModel, Array]:
    """
    Return the model to fit, and the XYZ of each patch when it is left out of that.

    In a narrow band, an error of colour passes for shading, which then bends the
    matrix. So such shots share their flaws, unless their light plainly differs.
    """
    own = replace(model, shares_flaws=False)
    unseen = own.left_out(patches.raw, patches.used)
    if model.shots == 1 or diagnosis.each_shot_tells_its_flaws(patches, model):
        return own, unseen
    shared = replace(model, shares_flaws=True)
    unseen_if_shared = shared.left_out(patches.raw, patches.used)
    errors = model.errors(np.array([unseen, unseen_if_shared]))
    error, error_if_shared = errors[:, patches.used].mean(axis=1)
    if error < _WORTH_OWN_FLAWS * error_if_shared:
        return own, unseen
    return shared, unseen_if_shared


def judge_on_chart(
    matrix: CameraMatrix, raw: Array, model: ChartModel, clipped: Mask | None = None
) -> CameraMatrix:
    """Return ``matrix`` as it is, with the figures that it earns on another chart."""
    if raw.shape[1] != len(matrix.gains) or model.shots != matrix.shots:
        raise ValueError(
            f"responses has {raw.shape[1]} channels in {model.shots} shot(s), but the "
            f"matrix to check has {len(matrix.gains)} in {matrix.shots}"
        )
    chart = model.chart
    patches = diagnosis.screen(raw, model, matrix.channels, clipped)
    diagnosis.require_enough_patches(patches, model, terms=0)
    # What the picture holds is judged by a fit to it, and not by the matrix on trial.
    own_fit, unseen = _choose_flaws(patches, model)
    patches = diagnosis.without_covered(patches, own_fit, unseen)
    used = patches.used

    to_XYZ = np.linalg.solve(output_of(matrix).from_XYZ(chart.white), matrix.matrix)
    in_XYZ = replace(matrix, matrix=to_XYZ)
    photographed = in_XYZ.apply(patches.raw)
    exposure = abs(photographed[used, 1].sum() / chart.XYZ[used, 1].sum())
    flaws, evened = _take_out_flaws(in_XYZ, patches, model, exposure)
    note = (
        f"The matrix was not refitted. {_EVENED}: with this picture's own shading, "
        f"flare and exposure taken out. {_PHOTOGRAPHED}: the matrix alone, "
    )
    if matrix.responses is None:  # Curves say nothing of the exposure.
        note += "at the chart's own exposure."
        photographed /= exposure
    else:
        note += f"with an exposure that is {np.log2(exposure):+.2f} stops off."
    checked = replace(
        matrix,
        delta_E=float(model.errors(evened)[used].mean()),
        leave_one_out=None,
        method=model.metric.method,
    )
    colours = {_EVENED: evened, _PHOTOGRAPHED: photographed}
    return _with_report(checked, patches, own_fit, flaws, colours, note, sound=True)


def _take_out_flaws(
    in_XYZ: CameraMatrix, patches: Patches, model: ChartModel, exposure: float
) -> tuple[Flaws, Array]:
    """Return a picture's flaws under a fixed matrix, and its XYZ without them."""
    shots = model.shots
    used = patches.used
    level = np.abs(patches.raw[used]).mean(axis=0).reshape(1, shots, -1).mean(axis=2)
    root_G = np.linalg.cholesky(model.G[used])

    # The unknowns are each shot's stops from the common exposure, and then its flaws.
    def evened(unknowns: Array) -> tuple[Flaws, Array]:
        stops, terms = np.split(unknowns, [shots])
        white = exposure * 2 ** stops[:, None] / in_XYZ.gains.reshape(shots, -1)
        flaws = Flaws(
            terms.reshape(1, shots, -1), level, white.reshape(1, -1), model.basis
        )
        return flaws, in_XYZ.apply(flaws.removed_from(patches.raw)[0].T / in_XYZ.gains)

    def residuals(unknowns: Array) -> Array:
        errors = (evened(unknowns)[1] - model.chart.XYZ)[used, None] @ root_G
        return np.append(errors, unknowns[shots:] / np.tile(PRIORS, shots))

    return evened(least_squares(residuals, np.zeros(shots * (1 + len(PRIORS)))).x)


def _with_report(
    matrix: CameraMatrix,
    patches: Patches,
    model: ChartModel,
    flaws: Flaws,
    colours: dict[str, Array],
    note: str,
    sound: bool,
) -> CameraMatrix:
    """
    Return ``matrix`` with its report.

    ``colours`` has the patches' XYZ without the ``flaws``, and then as photographed.
    A fit that is not ``sound`` can tell no black level.
    """
    chart = model.chart
    used = patches.used
    names = np.array(chart.names)
    light, black = diagnosis.light_and_black(patches, model)
    if not sound:
        black[:] = 0
    notes = [note, *chart.notes]
    if model.metric.method not in SMOOTH_METHODS:
        notes.append(
            f"{model.metric.method} has a corner at zero, so what is fitted by ΔE was "
            f"fitted by {STANDARD_METHOD}."
        )
    evened, photographed = (model.metric.to_Lab(XYZ[used]) for XYZ in colours.values())
    report = ChartReport(
        chart=chart.name,
        names=names[used].tolist(),
        cells=None if chart.cells is None else chart.cells[used],
        reference=model.Lab[used],
        evened=evened,
        photographed=photographed,
        errors={way: model.errors(XYZ)[used] for way, XYZ in colours.items()},
        light=light[:, used],
        flare=_flare(matrix, flaws, black),
        black=black,
        clipped=names[patches.clipped].tolist(),
        covered=names[patches.covered].tolist(),
        notes=notes,
    )
    return replace(
        matrix,
        responses=patches.raw,
        as_photographed=float(report.errors[_PHOTOGRAPHED].mean()),
        _report=report,
    )


def _flare(matrix: CameraMatrix, flaws: Flaws, black: Array) -> float:
    """
    Return the share of white by which offsets lift the result, less the ``black``.

    Only the offsets' sum over the shots is well known, so that is what is told.
    """

    def by_channel(by_shot: Array) -> Array:
        return np.repeat(by_shot, len(matrix.gains) // len(by_shot))

    offsets = by_channel(flaws.terms[0, :, FLARE]) * flaws.white[0]
    offsets += by_channel(flaws.black[0]) - by_channel(black)
    lift = matrix.apply(1 / matrix.gains + offsets) - matrix.apply(1 / matrix.gains)
    luminance = output_of(matrix).to_XYZ[1] @ lift
    return float(luminance / np.mean(flaws.white[0] * matrix.gains))
