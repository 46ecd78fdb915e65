"""What went wrong between a chart and its table of raw values, by name."""

from collections.abc import Iterator
from dataclasses import replace

import colour
import numpy as np

from colour_vora.calibration.chart_fit import ChartModel, Fit
from colour_vora.calibration.flaws import BLACK
from colour_vora.calibration.result import COLOURS
from colour_vora.inputs.charts import Chart
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

#: A chart that is this far out, in ΔE, was not read as it was photographed.
SUSPECT = 6
#: More than this share of white is no common flare.
MOST_FLARE = 0.04
# Another reading of the table must leave at most this share of the error.
_DECISIVE = 0.6
# Values within this share of the highest may be clipped with it.
_AT_THE_TOP = 0.002
# How much higher a value must have been: at a level where sensors or files end, and
# at any other, where an error of the fit could pass for clipping.
_SHORT_AT_FULL_SCALE, _SHORT_ELSEWHERE = 0.02, 0.12
# A black level is told from flare at so many standard errors, and this share of white.
_SIGNIFICANT, _LEAST_BLACK = 4, 0.004


def misfit(raw: Array, chart: Chart) -> float:
    """Return the share of the chart's colours that ``raw`` cannot explain, quickly."""
    # Roots weigh dark and light patches alike, and forgive a tone curve.
    roots = np.sqrt(np.abs(raw) / np.abs(raw).max(axis=0).clip(1e-300))
    design, wanted = (
        np.column_stack([roots, np.ones(len(raw))]),
        np.sqrt(np.abs(chart.XYZ)),
    )
    residual = wanted - design @ np.linalg.lstsq(design, wanted)[0]
    return float(
        np.linalg.norm(residual) / np.linalg.norm(wanted - wanted.mean(axis=0))
    )


def _orders(chart: Chart) -> Iterator[tuple[str, np.ndarray]]:
    """Yield each wrong way to list a chart, with the rows that put it right."""
    count = len(chart.names)
    if chart.cells is None or chart.layout is None or np.prod(chart.layout) != count:
        yield (
            "in reverse order, as if the chart were upside down",
            np.arange(count)[::-1],
        )
        return
    rows, columns = chart.layout
    row, column = chart.cells.T
    listed = np.argsort(row * columns + column)
    for way, (y, x) in {
        "": (row, column),
        "flipped left to right": (row, columns - 1 - column),
        "flipped top to bottom": (rows - 1 - row, column),
        "flipped both ways, as if upside down": (rows - 1 - row, columns - 1 - column),
    }.items():
        if way:
            yield way, listed[y * columns + x]
        yield " and ".join(filter(None, ["transposed", way])), x * rows + y
    yield "transposed", row * columns + column


def put_in_order(raw: Array, chart: Chart, shots: int) -> Array:
    """Return ``raw`` in the chart's order, and name any other that a shot came in."""
    # A monochrome shot says too little of the chart by itself.
    blocks = np.hsplit(raw, shots if raw.shape[1] >= 3 * shots else 1)
    for shot, block in enumerate(blocks):
        way, order = min(_orders(chart), key=lambda o: misfit(block[o[1]], chart))
        if misfit(block[order], chart) < _DECISIVE * misfit(block, chart):
            which = f" of shot {shot + 1}" if len(blocks) > 1 else ""
            warn(f"the patches{which} are listed {way}; they were rearranged to fit")
            blocks[shot] = block[order]
    return np.hstack(blocks)


def find_clipped(raw: Array, model: ChartModel) -> Mask:
    """Return which patches stop at a ceiling, short of what the others predict."""
    by_shot = raw.reshape(len(raw), model.shots, -1)
    ceilings = np.broadcast_to(
        by_shot.max(axis=(0, 2))[:, None], by_shot.shape[1:]
    ).ravel()
    # Channels that were white-balanced each have a ceiling of their own.
    tops = raw.max(axis=0)
    shared = (raw == tops).sum(axis=0) > 1
    ceilings = np.where(shared, tops, ceilings)
    topped = raw >= ceilings * (1 - _AT_THE_TOP)
    suspects = np.asarray(topped.any(axis=1))
    clipped = np.zeros(len(raw), dtype=bool)
    if (~suspects).sum() < max(raw.shape[1] + 4, len(raw) / 3):
        return clipped
    fit = model.fit(raw, ~suspects)
    errors = model.errors(fit.colours[0])
    usual = np.median(errors[~suspects])
    # What each channel should have been, from the colour and the other patches.
    slopes = np.linalg.lstsq(model.chart.XYZ[~suspects], fit.even[0].T[~suspects])[0]
    wanted = fit.even[0].T + (model.chart.XYZ - fit.colours[0]) @ slopes
    short = 1 - fit.even[0].T / np.maximum(wanted, 1e-9)
    telling = is_full_scale(ceilings) | ((raw == ceilings).sum() > model.shots)
    least = np.where(telling, _SHORT_AT_FULL_SCALE, _SHORT_ELSEWHERE)
    certain = (topped & (short > least)).any(axis=1) & (errors > 3 * usual)
    # Once one patch is clipped at a level, so is any other that reaches it.
    for level in np.unique(
        np.broadcast_to(ceilings, raw.shape)[
            topped & certain[:, None] & (short > least)
        ]
    ):
        patches = (topped & (ceilings == level)).any(axis=1)
        warn_of_clipping(model.chart, patches, level)
        clipped |= patches
    return clipped


def warn_of_clipping(chart: Chart, patches: Mask, level: float | None = None) -> None:
    """Name the ``patches`` that are clipped, and the ``level`` if it is known."""
    names = listing(np.array(chart.names)[patches])
    verb = "is" if patches.sum() == 1 else "are"
    where = "" if level is None else f" at {level:g}"
    warn(f"{names} {verb} clipped{where}, and left out of the fit; expose less")


def is_full_scale(values: Array | float) -> Mask:
    """Return which ``values`` are levels at which sensors and files end."""
    ends = [
        1,
        100,
        *(2**bits - less for bits in (8, 10, 12, 14, 15, 16) for less in (0, 1)),
    ]
    return np.isin(values, ends)


def warn_of_encoding(raw: Array, model: ChartModel, fit: Fit, used: Mask) -> bool:
    """Warn, and return true, if ``raw`` fits far better once a gamma is undone."""
    error = model.errors(fit.colours[0])[used].mean()
    if error < 1:
        return False

    def error_of(decoded: Array) -> float:
        return float(model.errors(model.fit(decoded, used).colours[0])[used].mean())

    scaled = np.maximum(raw, 0) / raw.max()
    best = error_of(scaled**2)
    if best < error:
        with colour.domain_range_scale("reference"):
            as_sRGB = colour.cctf_decoding(scaled, "sRGB")
        best = min(best, error_of(as_sRGB), error_of(scaled**2.2))
    if best < _DECISIVE * error:
        warn(
            f"responses look gamma-encoded: they fit to ΔE {error:.1f}, and to "
            f"{best:.1f} once decoded. The matrix needs linear values"
        )
    return bool(best < _DECISIVE * error)


def light_and_black(
    raw: Array, model: ChartModel, fit: Fit, used: Mask
) -> tuple[Array, Array]:
    """Return each shot's light, and its black level: 0 if it may as well be flare."""
    if model.shots > 1 and raw.shape[1] >= 3 * model.shots:
        # In a fit of several shots, one's flaws can stand in for another's.
        single = replace(model, shots=1, noise=None)
        lights, blacks = zip(
            *(
                light_and_black(block, single, single.fit(block, used), used)
                for block in np.hsplit(raw, model.shots)
            ),
            strict=True,
        )
        return np.vstack(lights), np.concatenate(blacks)
    error = np.sqrt(np.square(model.errors(fit.colours[0])[used]).mean())
    # The camera's own error is not random, so more patches do not average it away.
    doubt = error * np.sqrt(fit.variance[0, :, BLACK] * max(used.sum() / 24, 1))
    sure = np.abs(fit.flaws.terms[0, :, BLACK]) > _SIGNIFICANT * doubt
    black, whites = fit.flaws.black[0], fit.flaws.white[0].reshape(model.shots, -1)
    sure &= black < 1.1 * raw.reshape(len(raw), model.shots, -1).min(axis=(0, 2)).clip(
        0
    )
    sure &= np.abs(black) > _LEAST_BLACK * whites.mean(axis=1)
    return fit.flaws.light[0], np.where(sure, black, 0)


def channel_colours(
    fit: Fit, chart: Chart, used: Mask, shots: int
) -> list[tuple[str, ...]]:
    """Return the colours of each shot's three channels, and warn of an odd order."""
    primaries = colour.RGB_COLOURSPACES["sRGB"].matrix_XYZ_to_RGB
    RGB = chart.XYZ[used] @ primaries.T / (primaries @ chart.white)
    shares = np.linalg.lstsq(RGB, fit.even[0].T[used])[0].T.reshape(shots, 3, 3)
    found = []
    for shot, own in enumerate(shares):
        # Red has the most of red over blue. A strong filter can make all three alike.
        redness = own[:, 0] - own[:, 2]
        clear = np.diff(np.sort(redness)).min() > 0.2
        order = (
            tuple(COLOURS[i] for i in np.argsort(np.argsort(-redness)))
            if clear
            else COLOURS
        )
        if order != COLOURS:
            which = f" of shot {shot + 1}" if shots > 1 else ""
            warn(
                f"the columns{which} run {', '.join(order)}, so the matrix takes its "
                "channels in that order; for red, green, blue, reorder them with "
                "columns="
            )
        found.append(order)
    return found


def screened(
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
    terms = model.correction.count_terms(raw.shape[1])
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
    raw = put_in_order(raw, model.chart, model.shots)
    if clipped is None or not clipped.any():
        clipped = find_clipped(raw, model)
    return raw, ~clipped
