"""A matrix from a chart: its speed, and its figures on real pictures."""

from functools import partial

import numpy as np

import colour_vora as cv
from colour_vora.utilities.views import view_of
from tests.benchmarks.designs import large_scene
from tests.benchmarks.timing import Row, duration, growth, race
from tests.chart_reference import (
    CHARTS,
    CHECKER,
    SHOTS,
    flawed,
    phi,
    raw,
    real_cases,
    scipys_left_out,
)
from tests.noise_reference import forms_at, true_colours


def against_scipy(cameras):
    x, ratios, times, gaps = true_colours(CHECKER), [], [], []
    G = forms_at(x)
    for seed in range(5):
        values = flawed(raw(CHECKER, SHOTS), seed)[0]
        seconds, (ours, theirs) = race(
            partial(cv.calibrate, values, CHECKER, layout=(4, 6), illuminant="D65"),
            partial(scipys_left_out, values, x, G, phi(4, 6)),
        )
        ratios.append(seconds[1] / seconds[0])
        times.append(seconds)
        gaps.append(view_of(ours).report.errors["Left out"] - theirs)
    ours, theirs = map(duration, np.median(times, axis=0))
    yield Row(
        "24 patches, two shots, against least_squares",
        f"{np.median(ratios):.1f}× ({ours} against {theirs})",
        "≥ 5×",
        np.median(ratios) >= 5,
    )
    # A fold can have two optima, and then the two solvers need not find the same one.
    same = np.abs(gaps) < 0.01
    yield Row(
        "the same ΔE to 0.01",
        f"{same.sum()} of {same.size} folds",
        "≥ 95%",
        same.mean() >= 0.95,
    )


def scaling(cameras):
    R = large_scene()[0]

    def fit(layout):
        shares = np.random.default_rng(0).integers(2000, size=(2, np.prod(layout)))
        chart = R[:, shares].mean(axis=1)
        values = flawed(raw(chart, SHOTS), layout=layout)[0]
        return partial(cv.calibrate, values, chart, layout=layout)

    yield growth("500 to 5,000 patches", [(fit((20, 25)), fit((50, 100)))])


def real(cameras):
    if not CHARTS.exists():
        return
    for shots, prototype in ((1, 1.60), (2, 1.11)):
        fits = [
            cv.calibrate(
                CHARTS / f"{chart}_pictures.csv",
                CHARTS / f"{chart}_reflectances.csv",
                pictures=lights,
            )
            for chart, lights, _ in real_cases()
            if len(lights) == shots
        ]
        left_out, taken = np.median(
            [(f.leave_one_out, f.as_photographed) for f in fits], axis=0
        )
        yield Row(
            f"{len(fits)} real cases of {shots} shots: left out, as photographed",
            f"{left_out:.2f}, {taken:.2f}",
            f"≤ {1.05 * prototype:.2f}",
            left_out <= 1.05 * prototype,
        )
