"""A matrix from a chart: its speed, and its figures on real pictures."""

import shutil
import subprocess
import tempfile
from functools import cache, partial
from itertools import permutations

import colour
import numpy as np
from scipy.optimize import least_squares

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
    real_picture,
    scipys_left_out,
)
from tests.noise_reference import UNSEEN, delta_E, forms_at, light, true_colours
from tests.reference import GRID, SHARED, cosines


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
        cases = [case for case in real_cases() if len(case[1]) == shots]
        fits = [
            cv.calibrate(
                CHARTS / f"{chart}_pictures.csv",
                CHARTS / f"{chart}_reflectances.csv",
                pictures=lights,
            )
            for chart, lights, _ in cases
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
        plain = [
            least_squares_left_out(found.responses, colours_of(chart))
            for found, (chart, *_) in zip(fits, cases, strict=True)
        ]
        yield Row("the same by least squares, with no flaws", f"{np.median(plain):.2f}")


def least_squares_left_out(values, XYZ):
    """The mean ΔE, with each patch under a matrix that is fitted to the rest."""
    hat = values @ np.linalg.pinv(values)
    unseen = XYZ - (XYZ - hat @ XYZ) / (1 - hat.diagonal()[:, None])
    return colour.delta_E(*colour.XYZ_to_Lab([XYZ, unseen], D50)).mean()


def faults(cameras):
    """In simulation: the cost of a chart that is not as published, and of flare."""
    rng = np.random.default_rng(0)
    true = true_colours(CHECKER)
    settings = {"layout": (4, 6), "illuminant": "D65", "colourspace": "XYZ"}

    def error(camera, shots, drift, flare):
        def photographed(R):
            return np.hstack(
                [((R.T + flare) * light("D65") * f) @ camera[GRID] for f in shots]
            )

        # Smooth changes to the patches, scaled to that mean ΔE.
        change = CHECKER * (cosines(31, 4) @ rng.normal(0, 0.05, (4, 24)))
        change *= drift / delta_E(true, true_colours(CHECKER + change)).mean()
        found = cv.calibrate(photographed(CHECKER + change), CHECKER, **settings)
        return delta_E(true_colours(UNSEEN), found.apply(photographed(UNSEEN))).mean()

    for name, drift, flare in (
        ("no fault", 0, 0),
        ("the chart 1 ΔE from its reference", 1, 0),
        ("flare of 1%", 0, 0.01),
        ("flare of 2%", 0, 0.02),
    ):
        one, two = (
            np.median([error(camera, shots, drift, flare) for camera in cameras])
            for shots in ([1], SHOTS)
        )
        yield Row(f"simulated, {name}: one shot, two", f"{one:.2f}, {two:.2f}")


D50 = colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"]["D50"]
# Stand-ins for the booth's lights, whose spectra are not known.
BOOTH = {
    "booth D65": "D65",
    "booth D50": "D50",
    "booth A": "A",
    "booth fluorescent": "FL2",
}


@cache
def measured(chart):
    """A chart's wavelengths from 380 to 730 nm, and its reflectances at them."""
    table = np.loadtxt(CHARTS / f"{chart}_reflectances.csv", delimiter=",", skiprows=1)
    table = table[(table[:, 0] >= 380) & (table[:, 0] <= 730)]
    return table[:, 0], table[:, 1:]


def seen_by(curves, chart, lamp):
    """The chart through some curves, where white is 1 in the second."""
    nm, reflectances = measured(chart)
    weights = colour.SDS_ILLUMINANTS[lamp].copy()[nm][:, None] * curves.copy()[nm]
    return reflectances.T @ weights / weights[:, 1].sum()


@cache
def colours_of(chart):
    return seen_by(colour.MSDS_CMFS["cie_2_1931"], chart, "D50")


def by_calibrate(values, chart):
    path = CHARTS / f"{chart}_reflectances.csv"
    found = cv.calibrate(values, path, colourspace="XYZ")
    return (found.matrix * found.gains).T


def by_least_squares(values, chart):
    return np.linalg.lstsq(values, colours_of(chart))[0]


def by_argyll(values, chart):
    """The matrix in the profile that ``colprof -am -u`` makes."""
    rows = np.column_stack([np.arange(24) + 1, 100 * colours_of(chart), 100 * values])
    header = (
        'CTI3\nDEVICE_CLASS "INPUT"\nCOLOR_REP "XYZ_RGB"\nNUMBER_OF_FIELDS 7\n'
        "BEGIN_DATA_FORMAT\nSAMPLE_ID XYZ_X XYZ_Y XYZ_Z RGB_R RGB_G RGB_B\n"
        "END_DATA_FORMAT\nNUMBER_OF_SETS 24\nBEGIN_DATA"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/chart.ti3"
        np.savetxt(path, rows, "%g", header=header, footer="END_DATA", comments="")
        run = partial(
            subprocess.run, cwd=folder, check=True, capture_output=True, text=True
        )
        run(["colprof", "-am", "-u", "chart"])
        primaries = "1 0 0\n0 1 0\n0 0 1\n"
        XYZ = run(["xicclu", "-v0", "-ia", "-px", "chart.icc"], input=primaries).stdout
    return np.array(XYZ.split(), float).reshape(3, 3)


def evened_error(M, values, chart):
    """
    The mean CIEDE2000 of a fixed matrix, on a picture that is evened and balanced.

    Each shot's five terms of shading and three gains are fitted in CIELAB, as a flat
    field would set them. Its flare stays in.
    """
    wanted = colour.XYZ_to_Lab(colours_of(chart), D50)
    values = values * colours_of(chart)[:, 1].sum() / (values @ M)[:, 1].sum()

    def Lab(unknowns):
        shading, gains = np.hsplit(unknowns.reshape(-1, 8), [5])
        lit = np.repeat(phi(4, 6) @ shading.T, 3, axis=1)
        return colour.XYZ_to_Lab(values * np.exp(gains.ravel() - lit) @ M, D50)

    start = np.zeros(8 * values.shape[1] // 3)
    best = least_squares(lambda x: (Lab(x) - wanted).ravel(), start).x
    return colour.delta_E(wanted, Lab(best)).mean()


def on_the_other_chart(fit, picture, cases):
    """Each case's error, fitted on the Classic and on the Passport in turn."""
    errors = {}
    for first, second in permutations(["classic", "passport"]):
        for lights in cases:
            fitted_on, judged_on = (
                np.hstack([picture(chart, lamp) for lamp in lights])
                for chart in (first, second)
            )
            errors[first, *lights] = evened_error(
                fit(fitted_on, first), judged_on, second
            )
    return errors


def pairs_against_singles(errors):
    """For each pair of pictures: the error of its better one alone, and its own."""
    return np.array(
        [
            (min(errors[chart, lamp] for lamp in lights), error)
            for (chart, *lights), error in errors.items()
            if len(lights) == 2
        ]
    )


def other_chart(cameras):
    """What a matrix from one real chart gives on another, under the same lights."""
    if not CHARTS.exists():
        return
    cases = [lights for chart, lights, _ in real_cases() if chart == "classic"]
    singles = [lights for lights in cases if len(lights) == 1]
    fits = {"calibrate": by_calibrate, "least squares": by_least_squares}
    if shutil.which("colprof"):
        fits["ArgyllCMS"] = by_argyll
    else:
        yield Row("ArgyllCMS, on the other chart", "colprof is not installed")
    for name, fit in fits.items():
        errors = list(on_the_other_chart(fit, real_picture, singles).values())
        work = f"{len(errors)} real pictures, on the other chart: {name}"
        yield Row(work, f"{np.median(errors):.2f}")

    camera = cv.read_sensitivities(next((SHARED / "cameras").glob("*D5300*")))

    def simulated(chart, lamp):
        return seen_by(camera, chart, BOOTH[lamp])

    in_the_booth = [lights for lights in cases if set(lights) <= set(BOOTH)]
    for kind, picture, own in (
        ("real", real_picture, cases),
        ("simulated", simulated, in_the_booth),
    ):
        pairs = pairs_against_singles(on_the_other_chart(by_calibrate, picture, own))
        single, pair = np.median(pairs, axis=0)
        gains = 1 - pairs[:, 1] / pairs[:, 0]
        yield Row(
            f"{len(pairs)} {kind} pairs: the better picture, the pair, its gain",
            f"{single:.2f}, {pair:.2f}, {np.median(gains):.0%}; wins {sum(gains > 0)}",
            "wins all",
            (gains > 0).all(),
        )
