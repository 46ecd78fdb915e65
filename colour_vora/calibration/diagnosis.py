"""What went wrong between a chart and its table of raw values, by name."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import colour
import numpy as np

from colour_vora.calibration.chart_fit import ChartModel, Fit
from colour_vora.calibration.flaws import BLACK, PRIORS
from colour_vora.calibration.result import COLOURS
from colour_vora.inputs.charts import Chart
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.shared_state import colour_scale
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

# Another reading of the table must leave at most this share of the error.
_DECISIVE = 0.6

# Values within this share of the highest may be clipped with it.
_AT_THE_TOP = 0.002
# The share by which a clipped value must fall short: at a level that looks like a
# ceiling, and at any other, where an error of the fit could pass for clipping.
_SHORT_AT_A_CEILING = 0.02
_SHORT_ELSEWHERE = 0.12

# Left out, no patch of a real picture is above 10.4 ΔE, and a covered one is at 28 or
# more. It must also be so many times the next worst, as a poor camera's is not.
_COVERED = 15
_COVERED_RATIO = 2
# More than so many such patches mean another chart, or another order.
_MOST_COVERED = 2

# A shot can tell its own flaws if, by itself, it fits the chart to this RMS ΔE.
_TELLING = 3
# In evenly lit simulations, the fit takes the errors of a camera and a chart for light
# that varies by a factor of up to exp(0.08 + 0.06 RMS ΔE). In shots that cannot tell
# their own flaws, it grows twice as fast with the error.
_FALSE_SHADING = 0.08
_FALSE_SHADING_PER_DELTA_E = 0.06
# A black level is told from flare at so many standard errors, and this share of white.
_SIGNIFICANT = 4
_LEAST_BLACK = 0.004


@dataclass(frozen=True, eq=False)
class Patches:
    """The ``raw`` values in the chart's order, and the patches that are left out."""

    raw: Array
    clipped: Mask
    covered: Mask

    @property
    def used(self) -> Mask:
        """The patches that are fitted and judged."""
        return ~(self.clipped | self.covered)


def screen(
    raw: Array, model: ChartModel, labels: tuple[str, ...], clipped: Mask | None
) -> Patches:
    """Return the patches in the chart's order, with any that are clipped marked."""
    flat = np.ptp(raw, axis=0) <= 1e-3 * np.abs(raw).max(axis=0)
    dead = flat | (raw.max(axis=0) <= 0)
    if dead.any():
        raise ValueError(
            f'the channel "{labels[int(dead.argmax())]}" has no signal: it is dark, or '
            "the same in every patch"
        )
    if np.linalg.matrix_rank(model.chart.XYZ, rtol=2e-3) < 3:
        raise ValueError("the chart has too few colours to fit a matrix to")
    raw = put_in_order(raw, model.chart, model.shots)
    if clipped is None or not clipped.any():
        clipped = find_clipped(raw, model)
    return Patches(raw, clipped, np.zeros_like(clipped))


def require_enough_patches(patches: Patches, model: ChartModel, terms: int) -> None:
    """Refuse a chart too small for the flaws, and for a matrix of so many ``terms``."""
    flaws = 2 if model.chart.cells is None else len(PRIORS)
    # Monochrome shots can share their flaws.
    shots = model.shots if patches.raw.shape[1] >= 3 * model.shots else 1
    unknowns = 3 * terms + shots * flaws
    # Each patch gives three numbers, and one patch is left out.
    least = math.ceil(unknowns / 3) + 1
    if patches.used.sum() < least:
        raise ValueError(
            f"too few patches: {patches.used.sum()} that are not clipped, where "
            f"{unknowns} unknowns need {least}; use a larger chart"
        )


def misfit(raw: Array, chart: Chart) -> float:
    """Return the share of the chart's colours that ``raw`` cannot explain, quickly."""
    # Roots weigh dark and light patches alike, and forgive a tone curve.
    roots = np.sqrt(np.abs(raw) / np.abs(raw).max(axis=0).clip(1e-300))
    design = np.column_stack([roots, np.ones(len(raw))])
    wanted = np.sqrt(np.abs(chart.XYZ))
    residual = wanted - design @ np.linalg.lstsq(design, wanted)[0]
    spread = wanted - wanted.mean(axis=0)
    return float(np.linalg.norm(residual) / np.linalg.norm(spread))


def _wrong_orders(chart: Chart) -> Iterator[tuple[str, np.ndarray]]:
    """Yield each wrong way to list a chart, with the rows that put it right."""
    count = len(chart.names)
    if chart.cells is None or chart.layout is None or np.prod(chart.layout) != count:
        backwards = np.arange(count)[::-1]
        yield "in reverse order, as if the chart were upside down", backwards
        return
    rows, columns = chart.layout
    y, x = chart.cells.T
    # The patch in each cell, row by row.
    patch_at = np.argsort(y * columns + x)
    yield "transposed", x * rows + y
    yield "transposed", y * columns + x  # For a chart that is listed by columns.
    flips = {
        "flipped left to right": (y, columns - 1 - x),
        "flipped top to bottom": (rows - 1 - y, x),
        "flipped both ways, as if upside down": (rows - 1 - y, columns - 1 - x),
    }
    for way, (row, column) in flips.items():
        yield way, patch_at[row * columns + column]
        yield f"transposed and {way}", column * rows + row


def put_in_order(raw: Array, chart: Chart, shots: int) -> Array:
    """Return ``raw`` in the chart's order, and name any other that a shot came in."""
    # A monochrome shot says too little of the chart by itself.
    blocks = np.hsplit(raw, shots if raw.shape[1] >= 3 * shots else 1)
    for shot, block in enumerate(blocks):
        way, order = min(_wrong_orders(chart), key=lambda o: misfit(block[o[1]], chart))
        if misfit(block[order], chart) < _DECISIVE * misfit(block, chart):
            which = f" of shot {shot + 1}" if len(blocks) > 1 else ""
            warn(f"the patches{which} are listed {way}; they were rearranged to fit")
            blocks[shot] = block[order]
    return np.hstack(blocks)


def find_clipped(raw: Array, model: ChartModel) -> Mask:
    """
    Return which patches are clipped, and name them.

    A patch is a suspect if it reaches the ceiling in some channel. It is clipped if a
    fit to the other patches shows that it should have been higher there.
    """
    ceilings = _ceilings(raw, model.shots)
    at_ceiling: Any = raw >= ceilings * (1 - _AT_THE_TOP)  # (patches, channels)
    others = ~at_ceiling.any(axis=1)
    clipped = np.zeros(len(raw), dtype=bool)
    if others.sum() < max(raw.shape[1] + 4, len(raw) / 3):
        return clipped
    fit = model.fit(raw, others)
    errors = model.errors(fit.colours[0])
    far_off = errors > 3 * np.median(errors[others])

    # The responses that would have made up each patch's error in XYZ.
    even = fit.even[0].T
    by_XYZ = np.linalg.lstsq(model.chart.XYZ[others], even[others])[0]
    wanted = even + (model.chart.XYZ - fit.colours[0]) @ by_XYZ
    shortfall = 1 - even / np.maximum(wanted, 1e-9)
    repeated = (raw == ceilings).sum() > model.shots
    likely = is_full_scale(ceilings) | repeated
    falls_short = shortfall > np.where(likely, _SHORT_AT_A_CEILING, _SHORT_ELSEWHERE)

    # Once one patch is clipped at a level, so is any other that reaches that level.
    channels = (at_ceiling & falls_short)[far_off].any(axis=0)
    for level in np.unique(ceilings[channels]):
        patches = at_ceiling[:, ceilings == level].any(axis=1)
        warn_of_clipping(model.chart, patches, level)
        clipped |= patches
    return clipped


def _ceilings(raw: Array, shots: int) -> Array:
    """Return the level at which each channel would clip: the highest of its shot."""
    tops = raw.max(axis=0)
    of_shots = np.repeat(tops.reshape(shots, -1).max(axis=1), len(tops) // shots)
    # A channel whose highest value comes twice was white-balanced, and has its own.
    return np.where((raw == tops).sum(axis=0) > 1, tops, of_shots)


def is_full_scale(values: Array | float) -> Mask:
    """Return which ``values`` are levels at which sensors and files end."""
    powers = 2 ** np.array([8, 10, 12, 14, 15, 16])
    return np.isin(values, [1, 100, *powers, *powers - 1])


def warn_of_clipping(chart: Chart, patches: Mask, level: float | None = None) -> None:
    """Name the ``patches`` that are clipped, and the ``level`` if it is known."""
    where = "" if level is None else f" at {level:g}"
    subject = _subject(chart, patches)
    warn(f"{subject} clipped{where}, and left out of the fit; expose less")


def _subject(chart: Chart, patches: Mask) -> str:
    """Return such as '"red" and "green" are'."""
    verb = "is" if patches.sum() == 1 else "are"
    return f"{listing(np.array(chart.names)[patches])} {verb}"


def without_covered(patches: Patches, model: ChartModel, unseen: Array) -> Patches:
    """
    Return ``patches`` with one or two that are covered marked, and name those.

    ``unseen`` is the XYZ of each patch under a fit that has not seen it. A covered
    patch spoils that of its neighbours too. So of the worst few, the one to go is that
    without which the others fit best.
    """
    model = ChartModel(model.chart, model.shots, shares_flaws=model.shares_flaws)
    raw = patches.raw
    kept = patches.used
    errors = model.errors(unseen) * kept
    for _ in range(_MOST_COVERED):
        if errors.max() <= _COVERED:
            break
        trials = []
        for suspect in np.argsort(-errors)[:3]:
            if errors[suspect] > _COVERED:
                rest = kept & (np.arange(len(raw)) != suspect)
                trials.append((model.errors(model.left_out(raw, rest)) * rest, rest))
        errors, kept = min(trials, key=lambda trial: trial[0].sum())
    suspects = patches.used & ~kept
    if not suspects.any() or errors.max() > _COVERED:
        return patches
    misses = model.errors(model.fit(raw, kept).colours[0])
    covered = suspects & (misses > max(_COVERED, _COVERED_RATIO * errors.max()))
    if not covered.any():
        return patches
    warn(
        f"{_subject(model.chart, covered)} covered or misprinted, and left out of the "
        f"fit: the colour is {misses[covered].min():.0f} ΔE from the chart's"
    )
    return replace(patches, covered=covered)


def warn_of_encoding(patches: Patches, model: ChartModel, error: float) -> bool:
    """Warn, and return true, if the fit's ``error`` falls once a gamma is undone."""
    if error < 1:
        return False

    def error_of(decoded: Array) -> float:
        fit = model.fit(decoded, patches.used)
        return float(model.errors(fit.colours[0])[patches.used].mean())

    scaled = np.maximum(patches.raw, 0) / patches.raw.max()
    best = error_of(scaled**2)
    if best < error:
        with colour_scale() as (Y, _):
            as_sRGB = colour.cctf_decoding(scaled * Y, "sRGB") / Y
        best = min(best, error_of(as_sRGB), error_of(scaled**2.2))
    if best >= _DECISIVE * error:
        return False
    warn(
        f"responses look gamma-encoded: they fit to ΔE {error:.1f}, and to "
        f"{best:.1f} once decoded. The matrix needs linear values"
    )
    return True


def each_shot_tells_its_flaws(patches: Patches, model: ChartModel) -> bool:
    """Return whether each shot fits the chart by itself. A narrow band's does not."""
    blocks = np.hsplit(patches.raw, model.shots)
    return all(_flaws_alone(block, model.chart, patches.used) for block in blocks)


def light_and_black(patches: Patches, model: ChartModel) -> tuple[Array, Array]:
    """
    Return the light on each shot's patches, and each shot's black level.

    In a fit of several shots, one's flaws can stand in for another's. So a shot is
    judged by itself, if it fits the chart so.
    """
    together = ChartModel(model.chart, model.shots, shares_flaws=model.shares_flaws)
    light, black, _ = _sure_flaws(patches.raw, together, patches.used)
    light = np.resize(light, (model.shots, len(patches.raw)))
    black = np.resize(black, model.shots)
    if model.shots > 1:
        for shot, block in enumerate(np.hsplit(patches.raw, model.shots)):
            if own := _flaws_alone(block, model.chart, patches.used):
                light[shot], black[shot] = own
    return light, black


def _flaws_alone(raw: Array, chart: Chart, used: Mask) -> tuple[Array, float] | None:
    """Return the light and the black level of one shot, if it can tell them."""
    if raw.shape[1] < 3:
        return None
    light, black, error = _sure_flaws(raw, ChartModel(chart), used)
    return (light[0], black[0]) if error <= _TELLING else None


def _sure_flaws(
    raw: Array, model: ChartModel, used: Mask
) -> tuple[Array, Array, float]:
    """
    Return the light, the black levels and the RMS ΔE of a fit.

    Where the fit's own error could account for them, the light is 1 and a level is 0.
    """
    fit = model.fit(raw, used)
    error = math.sqrt(np.square(model.errors(fit.colours[0])[used]).mean())
    light = fit.flaws.light[0]
    spread = np.ptp(np.log(light), axis=1, keepdims=True)
    growth = _FALSE_SHADING_PER_DELTA_E
    if model.shots > 1 or error > _TELLING:
        growth *= 2
    uneven = spread > _FALSE_SHADING + growth * error

    black = fit.flaws.black[0]
    # The camera's own error is not random, so more patches do not average it away.
    doubt = error * np.sqrt(fit.variance[0, :, BLACK] * max(used.sum() / 24, 1))
    darkest = raw.min(axis=0).reshape(len(black), -1).min(axis=1).clip(0)
    whites = fit.flaws.white[0].reshape(len(black), -1).mean(axis=1)
    sure = (
        (np.abs(fit.flaws.terms[0, :, BLACK]) > _SIGNIFICANT * doubt)
        & (np.abs(black) > _LEAST_BLACK * whites)
        & (black < 1.1 * darkest)
    )
    return np.where(uneven, light, 1), np.where(sure, black, 0), error


def channel_colours(
    fit: Fit, chart: Chart, used: Mask, shots: int
) -> list[tuple[str, ...]]:
    """Return the colours of each shot's three channels, and warn of an odd order."""
    to_RGB = colour.RGB_COLOURSPACES["sRGB"].matrix_XYZ_to_RGB
    RGB = chart.XYZ[used] @ to_RGB.T / (to_RGB @ chart.white)
    # How much of sRGB's red, green and blue each channel holds: (3, channels).
    shares = np.linalg.lstsq(RGB, fit.even[0].T[used])[0]
    found = []
    for shot, redness in enumerate(np.split(shares[0] - shares[2], shots), 1):
        order: tuple[str, ...] = COLOURS
        # A strong filter can make all three channels alike.
        if np.diff(np.sort(redness)).min() > 0.2:
            order = tuple(COLOURS[rank] for rank in np.argsort(np.argsort(-redness)))
        if order != COLOURS:
            which = f" of shot {shot}" if shots > 1 else ""
            warn(
                f"the columns{which} run {', '.join(order)}, so the matrix takes its "
                "channels in that order; a table's can be reordered with columns="
            )
        found.append(order)
    return found
