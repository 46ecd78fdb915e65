"""A saved matrix, judged on another chart."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from colour_vora.calibration import diagnosis
from colour_vora.calibration.chart_fit import ChartModel
from colour_vora.calibration.flaws import PRIORS, Flaws
from colour_vora.calibration.outcome import PHOTOGRAPHED, Outcome, with_report
from colour_vora.calibration.result import (
    CameraMatrix,
    output_of,
)
from colour_vora.utilities.hints import Array, Mask

EVENED = "Evenly lit"


def judge_on_chart(
    matrix: CameraMatrix, raw: Array, model: ChartModel, clipped: Mask | None = None
) -> CameraMatrix:
    """Return ``matrix`` as it is, with the figures that it earns on another chart."""
    if raw.shape[1] != len(matrix.gains):
        raise ValueError(
            f"responses has {raw.shape[1]} channels, but the matrix to check has "
            f"{len(matrix.gains)}"
        )
    chart, shots = model.chart, model.shots
    raw, used = diagnosis.screened(raw, model, matrix.channels, clipped, fitting=False)
    to_XYZ = np.linalg.solve(output_of(matrix).from_XYZ(chart.white), matrix.matrix)
    render = replace(matrix, matrix=to_XYZ).apply
    stops = np.log2(np.abs(render(raw)[used, 1].sum() / chart.XYZ[used, 1].sum()))
    level = (
        np.abs(raw[used]).reshape(-1, shots, raw.shape[1] // shots).mean(axis=(0, 2))
    )
    roots = np.linalg.cholesky(model.G[used])

    # The unknowns are each shot's flaws and its exposure, which are this picture's.
    def flaws_of(x: Array) -> Flaws:
        terms, exposures = x[shots:].reshape(1, shots, -1), 2 ** (x[:shots] + stops)
        white = np.repeat(exposures, raw.shape[1] // shots) / matrix.gains
        return Flaws(terms, level[None], white[None], model.basis)

    def evened(x: Array) -> Array:
        return render(flaws_of(x).removed_from(raw)[0].T / matrix.gains)

    def residuals(x: Array) -> Array:
        errors = (evened(x) - chart.XYZ)[used, None] @ roots
        return np.append(errors, x[shots:] / np.tile(PRIORS, shots))

    x = least_squares(residuals, np.zeros(shots * (1 + len(PRIORS)))).x
    colours = evened(x)
    errors = model.errors(colours)[used]
    note = (
        f"The matrix was not refitted. {EVENED}: with this picture's own shading, "
        f"flare and exposure taken out. {PHOTOGRAPHED}: the matrix alone"
    )
    if matrix.responses is None:  # Curves say nothing of the exposure.
        note, scale = f"{note}, at the chart's own exposure.", 2**stops
    else:
        note, scale = f"{note}, with an exposure that is {stops:+.2f} stops off.", 1
    checked = replace(
        matrix,
        delta_E=float(errors.mean()),
        leave_one_out=None,
        method=model.metric.method,
    )
    flaws = flaws_of(x)
    outcome = Outcome(
        colours,
        EVENED,
        note,
        render(raw) / scale,
        flaws,
        flaws.light[0],
        np.zeros(shots),
    )
    return with_report(checked, raw, used, model, outcome)
