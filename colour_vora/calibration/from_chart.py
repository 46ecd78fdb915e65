"""A matrix from a chart's raw values."""

from dataclasses import replace

import numpy as np

from colour_vora.calibration import diagnosis
from colour_vora.calibration.chart_fit import FOLDS, MOST_LEFT_OUT, ChartModel
from colour_vora.calibration.chart_report import black_level_line
from colour_vora.calibration.colourspaces import Output
from colour_vora.calibration.outcome import PHOTOGRAPHED, Outcome, with_report
from colour_vora.calibration.result import (
    COLOURS,
    CameraMatrix,
    channel_labels,
)
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.warning import warn

LEFT_OUT = "Left out"


def fit_to_chart(
    raw: Array,
    model: ChartModel,
    output: Output,
    camera: str,
    labels: tuple[str, ...] | None = None,
    clipped: Mask | None = None,
) -> CameraMatrix:
    """
    Return the matrix for ``raw``, ``(patches, channels)``.

    Where they are known, ``labels`` name a shot's channels, and
    ``clipped`` marks patches.
    """
    chart, shots = model.chart, model.shots
    k = raw.shape[1] // shots
    own = labels or (COLOURS if k == 3 else _numbered(k))
    raw, used = diagnosis.screened(raw, model, channel_labels([own] * shots), clipped)
    fit = model.fit(raw, used)
    fitted = model.errors(fit.colours[0])[used]
    unseen = model.left_out(raw, used)
    left_out = model.errors(unseen)[used]

    encoded = diagnosis.warn_of_encoding(raw, model, fit, used)
    sound = not encoded and left_out.mean() <= diagnosis.SUSPECT
    if not encoded and not sound:
        warn(
            f"responses fit the chart poorly, at ΔE {left_out.mean():.1f}; check their "
            "order, that this is their chart, and that they are linear and unclipped"
        )
    light, black = diagnosis.light_and_black(raw, model, fit, used)
    black = black * sound
    if black.any():
        line = black_level_line(black)
        warn(line[0].lower() + line[1:-1])
    each_shot = [own] * shots
    if sound and own == COLOURS:
        each_shot = diagnosis.channel_colours(fit, chart, used, shots)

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
        delta_E=float(fitted.mean()),
        leave_one_out=float(left_out.mean()),
        method=model.metric.method,
        correction=model.correction.name,
        shots=shots,
        _output=output,
        _white=chart.white,
    )
    count = int(used.sum())
    how = (
        "each patch" if count <= MOST_LEFT_OUT else f"each of {FOLDS} folds of patches"
    )
    note = (
        f"{LEFT_OUT}: {how} under a fit to the rest, evenly lit and without flare. "
        f"{PHOTOGRAPHED}: the matrix alone. Both are measured on these raw values."
    )
    photographed = replace(matrix, matrix=to_XYZ).apply(raw)
    outcome = Outcome(unseen, LEFT_OUT, note, photographed, fit.flaws, light, black)
    matrix = with_report(matrix, raw, used, model, outcome)
    if sound and matrix._report and matrix._report.flare > diagnosis.MOST_FLARE:
        warn(
            f"the blacks are lifted by {matrix._report.flare:.0%} of white: by a black "
            "level that was left in, or by glare. The fit allows for it; apply does not"
        )
    return matrix


def _numbered(count: int) -> tuple[str, ...]:
    return tuple(f"channel {i + 1}" for i in range(count)) if count > 1 else ("shot",)
