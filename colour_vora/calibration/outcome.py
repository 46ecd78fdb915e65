"""How a matrix fared on a chart, as a part of its result."""

from dataclasses import dataclass, replace

import numpy as np

from colour_vora.calibration.chart_fit import ChartModel
from colour_vora.calibration.chart_report import ChartReport
from colour_vora.calibration.flaws import FLARE, Flaws
from colour_vora.calibration.result import (
    CameraMatrix,
    output_of,
)
from colour_vora.utilities.hints import Array, Mask

PHOTOGRAPHED = "As photographed"


@dataclass(frozen=True, eq=False)
class Outcome:
    """The XYZ of a chart's patches, and the flaws of the picture that they are from."""

    #: Without the flaws, judged in the ``way`` that the ``note`` explains.
    evened: Array
    way: str
    note: str
    photographed: Array
    flaws: Flaws
    #: For each shot: the light on each patch, and any black level that is sure.
    light: Array
    black: Array


def with_report(
    matrix: CameraMatrix, raw: Array, used: Mask, model: ChartModel, outcome: Outcome
) -> CameraMatrix:
    """Return ``matrix`` with its figures for the patches that were ``used``."""
    photographed, flaws, black = outcome.photographed, outcome.flaws, outcome.black
    chart, names = model.chart, np.array(model.chart.names)
    evened, as_taken = model.metric.to_Lab(np.array([outcome.evened, photographed]))[
        :, used
    ]
    as_photographed = model.errors(photographed)[used]
    # Any offset but a sure black level counts as flare. Only its sum over the shots is
    # well known, so that is what is told.
    k = raw.shape[1] // model.shots
    offsets = np.repeat(flaws.terms[0, :, FLARE], k) * flaws.white[0]
    offsets += np.repeat(flaws.black[0] - black, k)
    lifted = matrix.apply(1 / matrix.gains + offsets) - matrix.apply(1 / matrix.gains)
    report = ChartReport(
        chart=chart.name,
        names=names[used].tolist(),
        cells=None if chart.cells is None else chart.cells[used],
        reference=model.Lab[used],
        evened=evened,
        photographed=as_taken,
        errors={
            outcome.way: model.errors(outcome.evened)[used],
            PHOTOGRAPHED: as_photographed,
        },
        light=outcome.light[:, used],
        flare=float(
            output_of(matrix).to_XYZ[1]
            @ lifted
            / np.mean(flaws.white[0] * matrix.gains)
        ),
        black=black,
        clipped=names[~used].tolist(),
        notes=[outcome.note, *chart.notes],
    )
    return replace(
        matrix,
        responses=raw,
        as_photographed=float(as_photographed.mean()),
        _report=report,
    )
