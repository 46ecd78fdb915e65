"""
Hold pictures against their matrix, and warn of each way in which they differ.

A matrix records what it can of its own pictures: their camera, their kind, their
exposures and their flat fields. A check is skipped where either side has no record.

The shots themselves are held to the matrix's samples. Each shot of a scene is nearly a
linear function of the others, whatever the scene. That function is fitted to the
samples, and tried on the picture. It fails if the shots are in another order, through
other filters, or at other exposures; the change that mends it tells which.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations, permutations
from statistics import fmean

import numpy as np
from scipy.ndimage import map_coordinates

from colour_vora.calibration.chart_report import Capture, rounded
from colour_vora.calibration.result import CameraMatrix
from colour_vora.photographs.flat_field import FlatField, places_of
from colour_vora.photographs.opening import Shots
from colour_vora.photographs.photograph import Photograph, enlarging, mapped, reduced
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

# Exposures that agree to so many stops are the same.
_SAME_EXPOSURE = 0.05
# Primaries that agree to so much in x and y are the same.
_SAME_PRIMARIES = 0.005
# The shots are compared in so many cells along the longer side.
_CELLS = 80
# A cell darker than this share of the brightest shows mostly flare and noise.
_DARK = 0.05
# A miss is a share of the pixel's level. Right shots of real charts miss by up to 0.11,
# and shots that are 0.4 stop apart by 0.27.
_LIMIT = 0.16
# Two shots tell colours apart that one cannot, so a strong colour may rightly miss by
# more: by so many times its saturation, times the miss of the matrix's worst sample.
_OVER_THE_WORST = 10
# A picture has many colours if some are this far from its median, over their level.
_VARIED = 0.15
# Shots through one filter are in the same ratio everywhere, to within this share.
_ONE_FILTER = 0.02
# A change explains a miss if it leaves less than this share of it.
_EXPLAINED = 1 / 3
# Flat fields that agree to this much in their logarithms are the same.
_SAME_FLAT = 0.02
# A picture that is darker anywhere than this share of a black level has lost it.
_STILL_BLACK = 0.6

# The makers whose name tells that a set of curves is named after its camera.
_MAKERS = re.compile(
    "arri|canon|fuji|hasselblad|leica|nikon|olympus|panasonic|pentax|phase|sigma|sony"
)
_GENERATIONS = {"ii": "2", "iii": "3", "iv": "4"}


def warn_of_mismatch(shots: Shots, matrix: CameraMatrix) -> list[str]:
    """Warn where the files are not of the matrix's kind; return any other notes."""
    chart = matrix._capture
    if chart is None:
        if matrix.responses is None and shots.headers:
            _compare_with_curves(shots, matrix.camera)
        return []
    for header in shots.headers:
        model = header.exif.model
        if model and not _is_charts_camera(model, chart):
            warn(f'the camera is a "{model}", but the chart\'s was a "{chart.model}"')
            break
    _compare_kinds(shots, chart)
    return _compare_exposures(shots, chart)


def _is_charts_camera(model: str, chart: Capture) -> bool:
    if chart.model is None or model.casefold() == chart.model.casefold():
        return True
    # 0.3.0 recorded only the first word of a maker's name, as in "Phase IQ4 150MP".
    without_maker = chart.model.casefold().partition(" ")[2]
    return chart.encoding_given is None and model.casefold().endswith(without_maker)


def _compare_kinds(shots: Shots, chart: Capture) -> None:
    for header in shots.headers:
        is_raw = header.guess is None
        primaries = header.stated.primaries if header.stated else None
        if is_raw and chart.encoding:
            problem = "is a raw file, but the chart's were developed files"
        elif not is_raw and not chart.encoding:
            problem = "is a developed file, but the chart's were raw files"
        elif (
            primaries is not None
            and chart.primaries is not None
            and np.abs(primaries - chart.primaries).max() > _SAME_PRIMARIES
        ):
            problem = "has other primaries than the chart's files had"
        else:
            continue
        warn(
            f"{header.path} {problem}, so its colours may be far off; calibrate on a "
            "picture of the chart that was made in the same way"
        )
        return


def _compare_exposures(shots: Shots, chart: Capture) -> list[str]:
    if chart.exposures is None or shots.exposures is None:
        return []
    stops = np.log2(shots.exposures / chart.exposures)
    for photograph, own in zip(shots.photographs, stops - stops[0], strict=True):
        if abs(own) > _SAME_EXPOSURE:
            warn(
                f"the shots' exposures are in another ratio than the chart's, so the "
                f"colours will be wrong: {photograph.name} has {own:+.2f} stops "
                "against the first"
            )
    if abs(stops[0]) > _SAME_EXPOSURE:
        return [
            f"The exposure is {stops[0]:+.2f} stops from the chart's, and was kept."
        ]
    return []


def _compare_with_curves(shots: Shots, camera: str) -> None:
    """Curves give a camera's raw values, and may be named after it."""
    header = shots.headers[0]
    model = header.exif.model
    if model and _are_different_cameras(camera, model):
        warn(f'the camera is a "{model}", but the curves are those of "{camera}"')
    encoding = shots.photographs[0].encoding
    if encoding and (encoding.primaries is not None or not encoding.is_linear):
        warn(
            f"{header.path} is a developed file, but a matrix from curves is for the "
            "camera's raw values, so its colours may be far off; give the raw file"
        )


def _are_different_cameras(name: str, model: str) -> bool:
    """Return whether the ``name`` of some curves is surely not a file's ``model``."""
    name = name.casefold()
    model = model.casefold()
    maker = _MAKERS.search(name)
    if maker is None:
        return False
    if maker[0] not in model:
        return True
    if re.search("kiss|rebel", name + model):  # Canon's other names for a model.
        return False
    numbers = _model_number(name), _model_number(model)
    return None not in numbers and numbers[0] != numbers[1]


def _model_number(name: str) -> str | None:
    """Return "7r3" for "ilce-7rm3" and "a7r iii", and "5100" for "nikon d5100"."""
    name = re.sub(r"(?<=\d)_(?=\d\b)", "", name).replace("_", " ")
    name = re.sub(
        r" *(?:mark|mk)? *(iv|iii|ii)\b", lambda found: _GENERATIONS[found[1]], name
    )
    name = re.sub(r" *(?:mark|mk) *|(?<=\w)m(?=\d)| (?=[a-z]\d?\b)", "", name)
    number = re.search(r"\d\w*", name)
    return number[0] if number else None


def warn_of_flats(flats: list[FlatField] | None, matrix: CameraMatrix) -> None:
    """Warn if the chart had flat fields and these shots have none, or another order."""
    chart = matrix._capture
    shading = chart.flats if chart else None
    if flats is None:
        if shading is not None:
            warn(
                "the chart was evened by a flat field, but this picture has none, so "
                "it keeps its uneven light; give flats="
            )
        return
    # A white card has the colour of its shot's white, at whatever exposure.
    cards = np.log([flat.colour for flat in flats])
    whites = -np.log(matrix.gains).reshape(len(flats), -1)
    order = _nearer_order(
        cards - cards.mean(axis=1, keepdims=True),
        whites - whites.mean(axis=1, keepdims=True),
    )
    if order is None and shading is not None:
        order = _nearer_order(np.array([flat.shading for flat in flats]), shading)
    if order is not None:
        warn(
            "the flat fields seem to be in the wrong order; give them as "
            f"{listing(flats[j].name for j in order)}"
        )


def _nearer_order(found: Array, expected: Array) -> list[int] | None:
    """Return an order of the rows ``found`` that is far nearer those ``expected``."""

    def distance(order: list[int]) -> float:
        return np.abs(found[order] - expected).max()

    as_given = distance(list(range(len(found))))
    return (
        _better_order(distance, len(found), as_given) if as_given > _SAME_FLAT else None
    )


def _better_order(
    miss: Callable[[list[int]], float], shots: int, as_given: float
) -> list[int] | None:
    """Return an order of the shots that explains their miss ``as_given``."""
    best = min(_orders(shots), key=miss)
    return best if miss(best) < _EXPLAINED * as_given else None


def _orders(shots: int) -> Iterator[list[int]]:
    """Yield every order of a few shots; of many, the reverse and each swap of two."""
    if shots <= 4:
        yield from map(list, permutations(range(shots)))
        return
    yield list(reversed(range(shots)))
    for i, j in combinations(range(shots), 2):
        order = list(range(shots))
        order[i], order[j] = j, i
        yield order


def warn_of_black(shots: Shots, matrix: CameraMatrix) -> None:
    """Warn if the shots still have a black level that was found in the chart's."""
    if matrix._report is None:
        return
    counts = [
        photograph.count_of(level)
        for photograph, level in zip(
            shots.photographs, matrix._report.black, strict=True
        )
        if level and _may_have_black(photograph, level)
    ]
    if counts:
        value = rounded(fmean(counts))
        warn(
            f"the chart's picture had a black level of about {value}, and this one "
            f"seems to have it too, which spoils the dark colours; give black={value}"
        )


def _may_have_black(photograph: Photograph, level: float) -> bool:
    darkest = np.percentile(photograph.thumbnail[::2, ::2] * photograph.scale, 0.1)
    return bool(darkest > _STILL_BLACK * level)


@dataclass(frozen=True, eq=False)
class _Relation:
    """
    How each shot follows from the others.

    Values are white-balanced, with the axes ``(samples, shots, channels)``.
    """

    #: Takes a sample's values, as one row, to each shot's prediction from the others.
    predictor: Array
    #: The largest miss of a sample that it was fitted to.
    worst: float = 0

    @classmethod
    def fitted_to(cls, samples: Array) -> "_Relation":
        count, shots, channels = samples.shape
        rows = (samples / _level(samples)[:, None, None]).reshape(count, -1)
        predictor = np.zeros((shots * channels,) * 2)
        for shot in range(shots):
            own = np.arange(shots * channels) // channels == shot
            # The cut-off keeps channels that are nearly alike from amplifying noise.
            weights = np.linalg.lstsq(rows[:, ~own], rows[:, own], rcond=0.01)[0]
            predictor[np.ix_(~own, own)] = weights
        return cls(predictor, cls(predictor).misses(samples).max())

    def predict(self, values: Array) -> Array:
        return (values.reshape(len(values), -1) @ self.predictor).reshape(values.shape)

    def misses(self, values: Array) -> Array:
        """Return each shot's error over its sample's level, ``(samples, shots)``."""
        errors = np.sqrt(np.square(self.predict(values) - values).mean(axis=2))
        return errors / _level(values)[:, None]

    def miss(self, values: Array) -> float:
        return float(np.median(self.misses(values), axis=0).max())

    def limit(self, values: Array) -> float:
        """Return the most that right shots of a picture's colours may miss by."""
        colours = values / _level(values)[:, None, None]
        distances = _level(colours - np.median(colours, axis=0))
        tints = _saturations(_mixture(values))
        # Among many colours, a tint that only one shot has is a filter's.
        is_varied = np.percentile(distances, 85) > _VARIED
        saturation = tints.min() if is_varied else tints.max()
        return math.hypot(_LIMIT, _OVER_THE_WORST * self.worst * saturation)


def _level(values: Array) -> Array:
    return np.sqrt(np.square(values).mean(axis=(1, 2))) + 1e-30


def _saturations(values: Array) -> Array:
    """Return how far each sample is from grey in each shot, over its level there."""
    if values.shape[2] == 1:  # The shots are the channels.
        values = values.swapaxes(1, 2)
    return values.std(axis=2) / (np.sqrt(np.square(values).mean(axis=2)) + 1e-30)


def _mixture(values: Array) -> Array:
    """
    Return one sample: the mean of the greyer half, each at the same level.

    In it the misses of single colours cancel, and those of a slip do not.
    """
    saturation = _saturations(values).min(axis=1)
    greyer = values[saturation <= np.median(saturation)]
    return (greyer / _level(greyer)[:, None, None]).mean(axis=0, keepdims=True)


def warn_of_shots(
    shots: Shots, matrix: CameraMatrix, moves: list[Array], reference: Array
) -> None:
    """
    Warn if the shots do not relate to one another as the matrix's samples do.

    A flat field counts as 1 at the ``reference`` places.
    """
    samples = matrix._simulated if matrix.responses is None else matrix.responses
    if samples is None or matrix.shots == 1:
        return
    gains = matrix.gains.reshape(matrix.shots, -1)
    raw = _cell_values(shots, moves, reference)
    if not raw.any():
        return
    levels = _level(raw * gains)
    raw = raw[levels > _DARK * np.percentile(levels, 99)]
    names = [photograph.name for photograph in shots.photographs]
    cause = _cause(raw, gains, samples.reshape(-1, *gains.shape) * gains, names)
    if cause:
        warn(
            f"the shots do not match the matrix, so the colours may be far off: {cause}"
        )


def _cause(raw: Array, gains: Array, samples: Array, names: list[str]) -> str | None:
    """Return why ``raw`` breaks the relation of balanced ``samples``, if it does."""
    relation = _Relation.fitted_to(samples)
    values = raw * gains
    miss = relation.miss(values)
    mixed = _mixture(values)
    limit = relation.limit(values)
    is_colour = raw.shape[2] > 1
    for i, j in combinations(range(len(names)), 2):
        # One raw file is demosaiced under each shot's gains, so its values differ.
        if names[i] == names[j] or (
            np.allclose(raw[:, i], raw[:, j], rtol=1e-3, atol=0) and np.ptp(raw[:, i])
        ):
            return f"{names[i]} and {names[j]} are the same picture"
        if is_colour and miss > limit / 2 and _are_one_filter(raw[:, i], raw[:, j]):
            return (
                f"{names[i]} and {names[j]} seem to be through the same filter; was a "
                "filter forgotten, or is this an exposure bracket?"
            )
    if miss > (_LIMIT if is_colour else limit):
        order = _better_order(
            lambda o: relation.miss(raw[:, o] * gains), len(names), miss
        )
        if order is not None:
            ordered = listing((names[j] for j in order), most=len(names))
            return f"their order is wrong; give them as {ordered}"
    if relation.miss(mixed) < limit:
        return None
    for shot in reversed(range(len(names))):
        ratio = mixed[0, shot].sum() / relation.predict(mixed)[0, shot].sum()
        evened = mixed.copy()
        evened[0, shot] /= ratio
        if ratio > 0 and relation.miss(evened) < _EXPLAINED * relation.miss(mixed):
            return (
                f"{names[shot]} is {math.log2(ratio):+.1f} stops from what it expects; "
                "check the exposures and the filters"
            )
    # A miss that no slip explains is more likely the subject's own.
    if relation.miss(mixed) < 2 * limit:
        return None
    return (
        f"they are {miss:.0%} from what it expects; check their order, their filters, "
        "their exposures and the light"
    )


def _are_one_filter(first: Array, second: Array) -> bool:
    """Return whether two shots' cells differ by no more than their exposure."""
    ratios = second / np.maximum(first, 1e-30)
    typical = np.median(ratios)
    return bool(np.percentile(np.abs(ratios - typical), 80) < _ONE_FILTER * typical)


def _cell_values(shots: Shots, moves: list[Array], reference: Array) -> Array:
    """Return ``(cells, shots, channels)``: raw values, wherever all shots have them."""
    first = shots.photographs[0]
    step = max(first.step_for(_CELLS) // first.step, 1)
    up = enlarging(first.step * step)
    values = []
    for j, (photograph, move) in enumerate(zip(shots.photographs, moves, strict=True)):
        # NaN stands for what is clipped, and for what lies outside the shot.
        small = photograph.thumbnail
        cells = reduced(np.where(small < photograph.ceiling, small, np.nan), step)
        # Where the centres of the first shot's cells lie in this shot.
        centres = mapped(move @ up, np.indices(cells.shape[1::-1]).reshape(2, -1).T)
        x, y = mapped(np.linalg.inv(up), centres).T
        planes = [map_coordinates(p, [x, y], order=1, cval=np.nan) for p in cells.T]
        own = np.transpose(planes) * photograph.scale
        if shots.flats:
            own *= shots.flats[j].gains(places_of(centres, first.size), reference)
        values.append(own)
    stacked = np.stack(values, axis=1).astype(np.float64)
    return stacked[np.isfinite(stacked).all(axis=(1, 2))]
