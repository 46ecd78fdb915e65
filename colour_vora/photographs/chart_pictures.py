"""A chart's raw values, from a photograph of it for each shot."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from colour_vora.calibration.chart_report import Capture, Preview
from colour_vora.calibration.diagnosis import warn_of_clipping
from colour_vora.inputs.charts import Chart
from colour_vora.photographs.find_chart import (
    FINDABLE,
    best_way_round,
    find_chart,
    for_the_eye,
    misfit_at,
)
from colour_vora.photographs.flat_field import places_of
from colour_vora.photographs.libraries import opencv
from colour_vora.photographs.opening import Shots
from colour_vora.photographs.photograph import Photograph, enlarging, mapped
from colour_vora.photographs.register import align_all
from colour_vora.photographs.sampling import chart_to_picture, sample, sampled_areas
from colour_vora.utilities.checks import as_finite
from colour_vora.utilities.hints import Array, Mask
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn


@dataclass(frozen=True, eq=False)
class Sampled:
    """The ``raw`` values, which patches are ``clipped``, and where they came from."""

    raw: Array
    clipped: Mask
    corners: Array
    capture: Capture
    preview: Preview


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
    (x, y), sides = (np.roll(points, -1, axis=0) - points).T, np.roll(np.arange(4), -1)
    turns = x * y[sides] - y * x[sides]
    if not ((turns > 0).all() or (turns < 0).all()):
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
    photographs, first = shots.photographs, shots.photographs[0]
    moves = [alignment.move for alignment in align_all(photographs)]
    up = enlarging(first.step)
    views = _views(photographs, moves)
    if corners is None:
        small = next(
            (c for view in views if (c := find_chart(view, chart)) is not None), None
        )
        if small is None:
            raise ValueError(
                f'no chart like "{chart.name}" was found in '
                f"{listing((p.name for p in photographs), 'or')}; name yours with "
                "chart=, or give corners="
            )
    else:
        small = mapped(np.linalg.inv(first.to_upright @ up), corners)
        view = next(views)
        turned, error = best_way_round(view, small, chart)
        if error < 0.5 * misfit_at(view, small, chart):
            warn(
                "corners did not run clockwise from the first patch, and were reordered"
            )
            small = turned
    on_sensor = mapped(up, small)
    areas = sampled_areas(on_sensor, chart.layout, chart.cells)
    place = places_of(on_sensor, first.size)

    blocks, clipped = [], np.zeros(len(areas), dtype=bool)
    for shot, (photograph, move) in enumerate(zip(photographs, moves, strict=True)):
        values, own = sample(photograph, mapped(move, areas))
        if shots.flats:
            places = places_of(mapped(move, areas.mean(axis=1)), first.size)
            values *= shots.flats[shot].gains(places, reference_places(place))
        blocks.append(values)
        clipped |= own
    if clipped.any():
        warn_of_clipping(chart, clipped)
    capture = shots.capture(place)
    upright = mapped(first.to_upright, on_sensor)
    if corners is not None:
        upright = _nearest(corners, upright)
    return Sampled(np.hstack(blocks), clipped, upright, capture, _preview(first, areas))


def _nearest(given: Array, corners: Array) -> Array:
    """Return the user's own numbers, in the order of ``corners``."""
    return given[np.linalg.norm(corners[:, None] - given, axis=-1).argmin(axis=1)]


def _views(photographs: list[Photograph], moves: list[Array]) -> Iterator[Array]:
    """Yield small colour pictures to look in, each in the first shot's frame."""
    cv2, up = opencv(), enlarging(photographs[0].step)
    aligned = [
        cv2.warpAffine(
            photograph.thumbnail,
            (np.linalg.inv(up) @ move @ up)[:2],
            photograph.thumbnail.shape[1::-1],
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
        )
        for photograph, move in zip(photographs, moves, strict=True)
    ]
    if aligned[0].ndim == 3:
        yield from aligned
    else:  # Three monochrome shots make one picture, blue first or red first.
        three = np.dstack([aligned[0], aligned[len(aligned) // 2], aligned[-1]])
        yield from (three, three[..., ::-1].copy())


def _preview(first: Photograph, areas: Array) -> Preview:
    picture = first.upright(for_the_eye(first.thumbnail))
    small = Photograph(first.name, first.thumbnail, 1, np.inf, flip=first.flip)
    return Preview(
        picture, mapped(small.to_upright @ np.linalg.inv(enlarging(first.step)), areas)
    )
