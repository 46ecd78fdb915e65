"""A matrix from a chart's raw values, or a saved one judged on them."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from colour_vora.calibration import diagnosis
from colour_vora.calibration.chart_fit import FOLDS, MOST_LEFT_OUT, ChartModel
from colour_vora.calibration.chart_report import ChartReport, black_level_line
from colour_vora.calibration.colourspaces import Output
from colour_vora.calibration.flaws import FLARE, PRIORS, Flaws
from colour_vora.calibration.result import CameraMatrix, channel_labels, output_of
from colour_vora.evaluation.correction import require_channels_for
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.warning import warn

LEFT_OUT, PHOTOGRAPHED, EVENED = "Left out", "As photographed", "Evenly lit"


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
    own = labels or (diagnosis.COLOURS if k == 3 else _numbered(k))
    require_channels_for(model.correction, raw.shape[1])
    raw, used = _screened(raw, model, channel_labels([own] * shots), clipped)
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
    black = diagnosis.black_levels(raw, model, fit, used) * sound
    if black.any():
        line = black_level_line(black)
        warn(line[0].lower() + line[1:-1])
    each_shot = [own] * shots
    if sound and own == diagnosis.COLOURS:
        each_shot = diagnosis.channel_colours(fit, chart, used, shots)

    white = model.white(fit, used)
    if not (white > 0).all():
        if sound:
            dark = channel_labels(each_shot)[int(np.argmin(white > 0))]
            raise ValueError(f'the channel "{dark}" gives nothing for white')
        white = np.ones(len(white))  # The fit is no good, and has been called so.
    terms = white
    if model.correction == "Root Polynomial":
        terms = np.append(white, np.sqrt(white[[0, 1, 0]] * white[[1, 2, 2]]))
    to_XYZ = fit.M[0].T * terms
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
        correction=model.correction,
        shots=shots,
        _output=output,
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
    colours = unseen, photographed
    matrix = _reported(
        matrix, raw, used, model, fit.flaws, black, colours, {LEFT_OUT: left_out}, note
    )
    if sound and matrix._report and matrix._report.flare > diagnosis.MOST_FLARE:
        warn(
            f"the blacks are lifted by {matrix._report.flare:.0%} of white: by a black "
            "level that was left in, or by glare. The fit allows for it; apply does not"
        )
    return matrix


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
    raw, used = _screened(raw, model, matrix.channels, clipped, fitting=False)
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
    errors = model.errors(evened(x))[used]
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
    colours = evened(x), render(raw) / scale
    return _reported(
        checked,
        raw,
        used,
        model,
        flaws_of(x),
        np.zeros(shots),
        colours,
        {EVENED: errors},
        note,
    )


def _numbered(count: int) -> tuple[str, ...]:
    return tuple(f"channel {i + 1}" for i in range(count)) if count > 1 else ("shot",)


def _screened(
    raw: Array,
    model: ChartModel,
    labels: tuple[str, ...],
    clipped: Mask | None,
    fitting: bool = True,
) -> tuple[Array, Mask]:
    """Return ``raw`` in the chart's order, and which patches to use."""
    dead = (raw.max(axis=0) <= 0) | (
        np.ptp(raw, axis=0) <= 1e-3 * np.abs(raw).max(axis=0)
    )
    if dead.any():
        raise ValueError(
            f'the channel "{labels[int(dead.argmax())]}" has no signal: it is dark, or '
            "the same in every patch"
        )
    count = len(raw) - (0 if clipped is None else int(clipped.sum()))
    terms = 6 if model.correction == "Root Polynomial" else raw.shape[1]
    unknowns = 3 * terms * fitting + model.shots * (
        2 if model.chart.cells is None else 7
    )
    # Each patch gives three numbers, and one patch is left out.
    if count < (least := -(-unknowns // 3) + 1):
        raise ValueError(
            f"too few patches: {count} that are not clipped, where {unknowns} unknowns "
            f"need {least}; use a larger chart"
        )
    if np.linalg.matrix_rank(model.chart.XYZ, rtol=2e-3) < 3:
        raise ValueError("the chart has too few colours to fit a matrix to")
    raw = diagnosis.put_in_order(raw, model.chart, model.shots)
    return raw, ~(diagnosis.find_clipped(raw, model) if clipped is None else clipped)


def _reported(
    matrix: CameraMatrix,
    raw: Array,
    used: Mask,
    model: ChartModel,
    flaws: Flaws,
    black: Array,
    colours: tuple[Array, Array],
    errors: dict[str, Array],
    note: str,
) -> CameraMatrix:
    """Return ``matrix`` with its report; ``colours`` are evened, then as taken."""
    chart, names = model.chart, np.array(model.chart.names)
    evened, photographed = model.metric.to_Lab(np.array(colours))[:, used]
    as_photographed = model.errors(colours[1])[used]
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
        photographed=photographed,
        errors=errors | {PHOTOGRAPHED: as_photographed},
        light=flaws.light[0][:, used],
        flare=float(
            output_of(matrix).to_XYZ[1]
            @ lifted
            / np.mean(flaws.white[0] * matrix.gains)
        ),
        black=black,
        clipped=names[~used].tolist(),
        notes=[note, *chart.notes],
    )
    return replace(
        matrix,
        responses=raw,
        as_photographed=float(as_photographed.mean()),
        _report=report,
    )
