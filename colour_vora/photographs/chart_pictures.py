"""A chart's raw values, from a photograph of it for each shot."""

from dataclasses import dataclass, replace

import numpy as np

from colour_vora.calibration.chart_report import Capture, Preview
from colour_vora.calibration.diagnosis import warn_of_clipping
from colour_vora.inputs.charts import Chart
from colour_vora.photographs.find_chart import (
    FINDABLE,
    SQUARE,
    best_way_round,
    chart_to_picture,
    find_chart,
    for_the_eye,
    misfit_at,
)
from colour_vora.photographs.flat_field import places_of
from colour_vora.photographs.libraries import opencv
from colour_vora.photographs.opening import Shots
from colour_vora.photographs.photograph import (
    Photograph,
    enlarging,
    mapped,
    resampled,
    when_reduced,
)
from colour_vora.photographs.register import align_all
from colour_vora.utilities.checks import as_finite
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

# The share of a cell's side that is sampled, and the most pixels along it.
_MIDDLE = 0.4
_MOST_PIXELS = 150
# A pixel is dust or a glint beyond so many median deviations.
_OUTLYING = 6
# A patch is clipped if this share of its pixels is. Fewer are glints.
_CLIPPED = 0.2
# So many pixels along each side stand for the whole picture.
_OVERVIEW = 200
# With more channels than this, any 24 patches would fit a ColorChecker.
_MOST_CHANNELS = 9


@dataclass(frozen=True, eq=False)
class Sampled:
    """The ``raw`` values, which patches are ``clipped``, and where they came from."""

    raw: Array
    clipped: Mask
    corners: Array
    capture: Capture
    preview: Preview
    #: The raw values on a grid over the whole picture, ``(rows, columns, channels)``.
    overview: Array


def as_corners(corners: object, chart: Chart) -> Array | None:
    """Return a user's ``corners``, or ``None`` if the chart can be found without."""
    if chart.layout is None:
        raise ValueError("a photograph needs the layout of its chart; give layout=")
    if corners is None:
        if tuple(sorted(chart.layout)) not in FINDABLE:
            raise ValueError(
                "only a chart of 4 × 6 or 10 × 14 patches is found by itself; give "
                "corners="
            )
        return None
    points = as_finite(corners, "corners")
    if points.size != 8:
        raise ValueError("corners must be four pairs of x and y")
    points = points.reshape(4, 2)
    if not opencv().isContourConvex(points.astype(np.float32)):
        raise ValueError(
            "corners must go round the chart, clockwise from its first patch"
        )
    return points


def reference_places(place: Array | None) -> Array:
    """Return where a flat field counts as 1: over the chart, or else at the centre."""
    if place is None:
        return np.array([[0.5, 0.5]])
    spread = np.indices((6, 6)).T.reshape(-1, 2) + 0.5
    return mapped(chart_to_picture(1000 * place, (6, 6)), spread) / 1000


def sample_chart(shots: Shots, chart: Chart, corners: Array | None) -> Sampled:
    """Find the chart once, unless its upright ``corners`` are given, and sample it."""
    assert chart.layout is not None
    assert chart.cells is not None
    first = shots.photographs[0]
    moves = [alignment.move for alignment in align_all(shots.photographs)]
    frame = _frame_on_sensor(shots.photographs, moves, chart, corners)
    place = places_of(frame, first.size)
    middles = chart.cells[:, None, ::-1] + 0.5 + _MIDDLE * (SQUARE - 0.5)
    areas = mapped(chart_to_picture(frame, chart.layout), middles)  # (patches, 4, 2)
    grid = (np.indices((_OVERVIEW, _OVERVIEW)).T + 0.5) / _OVERVIEW * first.size - 0.5

    raw = []
    overview = []
    clipped = np.zeros(len(areas), dtype=bool)
    for shot, (photograph, move) in enumerate(
        zip(shots.photographs, moves, strict=True)
    ):
        values, own_clipped = _sample(photograph, mapped(move, areas))
        x, y = mapped(move, grid).round().clip(0, first.size - 1).astype(int).T
        pixels = photograph.pixels[y.T, x.T] * photograph.scale
        if shots.flats:
            for part, points in ((values, areas.mean(axis=1)), (pixels, grid)):
                places = places_of(mapped(move, points), first.size)
                part *= shots.flats[shot].gains(places, reference_places(place))
        raw.append(values)
        overview.append(pixels)
        clipped |= own_clipped
    if clipped.any():
        warn_of_clipping(chart, clipped)

    upright = mapped(first.to_upright, frame)
    if corners is not None:  # The user's own numbers, in the order that was found.
        distances = np.linalg.norm(upright[:, None] - corners, axis=-1)
        upright = corners[distances.argmin(axis=1)]
    return Sampled(
        raw=np.hstack(raw),
        clipped=clipped,
        corners=upright,
        capture=shots.capture(place),
        preview=_preview(first, areas),
        overview=np.dstack(overview),
    )


def _frame_on_sensor(
    photographs: list[Photograph], moves: list[Array], chart: Chart, given: Array | None
) -> Array:
    """Return the frame of the patches in the first shot, from the first patch."""
    first = photographs[0]
    to_sensor = enlarging(first.step)
    stack = _stacked_thumbnails(photographs, moves)
    if given is not None:
        corners = mapped(np.linalg.inv(first.to_upright @ to_sensor), given)
        turned, error = best_way_round(stack, corners, chart)
        if error < 0.5 * misfit_at(stack, corners, chart):
            warn(
                "corners did not run clockwise from the first patch, and were reordered"
            )
            corners = turned
        return mapped(to_sensor, corners)
    # One shot is the sharper picture. But behind a narrow filter, patches may vanish.
    views = [stack]
    if len(photographs) > 1 and first.pixels.shape[2] == 3:
        views.insert(0, first.thumbnail)
    found = find_chart(list(map(for_the_eye, views)), stack, chart)
    if found is None:
        raise ValueError(
            f'no chart like "{chart.name}" was found in '
            f"{listing((p.name for p in photographs), 'or')}; name yours with "
            "chart=, or give corners="
        )
    return mapped(to_sensor, found)


def _stacked_thumbnails(photographs: list[Photograph], moves: list[Array]) -> Array:
    """Return the channels of all the shots, small and in the first shot's frame."""
    aligned = []
    for photograph, move in zip(photographs, moves, strict=True):
        thumbnail = photograph.thumbnail / max(photograph.thumbnail.mean(), 1e-30)
        small_move = when_reduced(move, photograph.step)
        aligned.append(resampled(thumbnail, small_move, thumbnail.shape[1::-1]))
    return np.dstack(aligned)[..., :_MOST_CHANNELS]


def _sample(photograph: Photograph, areas: Array) -> tuple[Array, Mask]:
    """Return the mean raw values in each area, and which are clipped."""
    if areas.min() < -0.5 or (areas > photograph.size - 0.5).any():
        raise ValueError(f"part of the chart lies outside {photograph.name}")
    # Whole counts with little noise can have a median deviation of nothing.
    one_count = 0 if photograph.pixels.dtype.kind == "f" else 1
    values = []
    clipped = []
    for area in areas:
        pixels = _pixels_in(photograph.pixels, area).astype(np.float64)
        clipped.append((pixels >= photograph.ceiling).any(axis=1).mean() > _CLIPPED)
        median = np.median(pixels, axis=0)
        deviations = np.abs(pixels - median)
        least = np.maximum(0.002 * median, one_count)
        usual = np.maximum(np.median(deviations, axis=0), least)
        kept = (deviations <= _OUTLYING * usual).all(axis=1)
        values.append(pixels[kept].mean(axis=0) if kept.any() else median)
    return np.array(values) * photograph.scale, np.array(clipped)


def _pixels_in(pixels: np.ndarray, area: Array) -> np.ndarray:
    """Return the pixels of a quadrilateral, or an even spread of them."""
    side = np.linalg.norm(area - np.roll(area, 1, axis=0), axis=1).max()
    count = min(int(1.5 * side) + 2, _MOST_PIXELS)
    top = np.linspace(area[0], area[1], count)
    bottom = np.linspace(area[3], area[2], count)
    x, y = np.linspace(top, bottom, count).reshape(-1, 2).round().astype(int).T
    height, width = pixels.shape[:2]
    spots = np.unique(y.clip(0, height - 1) * width + x.clip(0, width - 1))
    return pixels[np.divmod(spots, width)]


def _preview(first: Photograph, areas: Array) -> Preview:
    small = replace(first, pixels=first.thumbnail)
    to_preview = small.to_upright @ np.linalg.inv(enlarging(first.step))
    picture = first.upright(for_the_eye(first.thumbnail))
    return Preview(picture, mapped(to_preview, areas))
