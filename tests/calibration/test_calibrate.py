import re
import warnings
from dataclasses import replace
from functools import cache

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora.calibration.chart_fit import ChartModel
from colour_vora.calibration.flaws import _Point
from colour_vora.evaluation.perceptual import Targets
from colour_vora.inputs.charts import as_chart
from colour_vora.utilities.views import view_of
from tests.chart_reference import (
    CHARTS,
    CHECKER,
    NAMES,
    SHOTS,
    WHITE,
    flawed,
    phi,
    raw,
    real_cases,
    real_picture,
    scipys_fit,
    scipys_left_out,
)
from tests.noise_reference import PATCHES, UNSEEN, delta_E, forms_at, true_colours
from tests.reference import GRID, Q, bands, needs_shared

X = true_colours(CHECKER)
CLEAN = raw(CHECKER) / raw(WHITE).max() * 8000
GRID_4_6 = CLEAN.reshape(4, 6, 3)


def fit(values, chart=CHECKER, **settings):
    defaults = {"layout": (4, 6), "illuminant": "D65", "colourspace": "XYZ"}
    return cv.calibrate(values, chart, **defaults | settings)


def chart_of(reflectances):
    return as_chart(reflectances, None, "D65", None, "Bradford", (4, 6))


@cache
def clean_fit():
    return fit(CLEAN)


@cache
def two_shot_fit():
    return fit(raw(CHECKER, SHOTS))


def only_warning(values, **settings):
    with pytest.warns(cv.ColourVoraWarning) as caught:
        found = fit(values, **settings)
    (warning,) = caught
    return found, str(warning.message)


@pytest.mark.parametrize("shots", [[1], SHOTS])
def test_the_fit_and_each_fold_agree_with_scipy(shots):
    values, G = flawed(raw(CHECKER, shots))[0], forms_at(X)
    found, left_out = fit(values), scipys_left_out(values, X, G, phi(4, 6))
    assert found.leave_one_out == pytest.approx(left_out.mean(), abs=1e-3)
    whole = scipys_fit(values, X, G, phi(4, 6), np.ones(24, bool))
    assert found.delta_E == pytest.approx(delta_E(X, whole).mean(), abs=1e-3)
    taken = delta_E(X, found.apply(values))
    assert found.as_photographed == pytest.approx(taken.mean())
    assert (found.responses == values).all()
    for way, errors in (("Left out", left_out), ("As photographed", taken)):
        (row,) = (x for x in str(found).splitlines() if x.startswith(f"{way}  "))
        figures = [errors.mean(), np.percentile(errors, 90)]
        assert_allclose(np.array(row.split()[-2:], float), figures, atol=0.007)
        assert (
            row.removeprefix(way)
            .strip()
            .startswith(f"sample {errors.argmax() + 1} {errors.max():.1f}")
        )


def test_the_patch_left_out_informs_nothing():
    values = flawed(raw(CHECKER, SHOTS))[0]
    chart = CHECKER.copy()
    chart[:, 8] *= np.linspace(0.7, 1.3, 31)
    before, after = (
        view_of(fit(values, each)).report.evened for each in (CHECKER, chart)
    )
    assert_allclose(before[8], after[8], atol=1e-6)
    assert np.abs(before - after).max() > 0.3


@pytest.mark.parametrize("seed", range(2))
def test_flaws_do_not_bend_the_matrix_and_are_told(seed):
    values, lit = flawed(raw(CHECKER, SHOTS), seed, flare=0.015)
    found = fit(values)
    assert delta_E(true_colours(UNSEEN), found.apply(raw(UNSEEN, SHOTS))).mean() < 0.8
    assert_allclose(found.gains * raw(WHITE, SHOTS)[0], 1, rtol=0.02)
    told = re.search(
        r"factor of (\S+) and (\S+) .*lamps back.*\n.*lifts the blacks by (\S+)%",
        str(found),
    )
    assert_allclose(
        np.array(told.groups()[:2], float), lit.max(0) / lit.min(0), rtol=0.08
    )
    assert float(told[3]) == pytest.approx(1.5, abs=0.2)


def test_a_good_picture_is_called_good_and_a_glossy_reference_is_named():
    eye = X * 100
    text = str(fit(eye))
    assert "can tell.\nThe blacks are true" in text
    assert text.startswith("Camera under D65, to linear XYZ")
    glossy = re.search(
        r"darker than the chart's own, by (\S+)%", str(fit(eye, CHECKER + 0.02))
    )
    assert float(glossy[1]) == pytest.approx(2, abs=0.15)


@needs_shared
def test_real_pictures_reach_the_prototypes_figures_with_no_warning():
    # The benchmark has the SG too.
    ratios = {1: [], 2: []}
    for chart, lights, prototype in real_cases():
        if chart == "classic":
            values = np.hstack([real_picture(chart, name) for name in lights])
            found = cv.calibrate(values, CHARTS / f"{chart}_reflectances.csv")
            ratios[len(lights)].append(found.leave_one_out / prototype)
            assert ("lamps back" in str(found)) == ("booth" in lights[0])
    assert np.median(ratios[1]) < 1.05
    assert np.median(ratios[2]) < 1.05


def test_white_comes_from_the_fit_where_the_paper_is_dark_in_the_violet():
    paper = 0.9 * np.minimum((GRID - 395) / 35, 1)
    inks = [1 - 0.95 * np.exp(-(((GRID - at) / 55) ** 2)) for at in (440, 540, 640)]
    amounts = np.indices((4, 4, 4)).reshape(3, -1) / 3
    mixing = np.array([[5, 1, 0], [1, 9, 1], [0, 1, 6]])
    chart = paper[:, None] * np.exp(np.log(inks).T @ amounts)
    with pytest.warns(cv.ColourVoraWarning, match="shading was left out"):
        found = fit(true_colours(chart) @ mixing, chart, layout=None)
    assert "layout is unknown" in str(found)
    balance = found.gains * (true_colours(WHITE)[0] @ mixing)
    assert_allclose(balance / balance[1], 1, rtol=1e-4)
    assert balance[1] == pytest.approx(1, abs=0.005)


@needs_shared
@pytest.mark.filterwarnings("ignore:the chart's layout")
def test_a_printed_charts_paper_keeps_its_colour():
    files = (CHARTS / "exports" / f"printed_{x}.csv" for x in ("responses", "chart"))
    report = view_of(cv.calibrate(*files)).report
    assert_allclose(report.photographed[0, 1:], report.reference[0, 1:], atol=1)


@pytest.mark.parametrize("levels", [[128], [128, 256]])
def test_a_black_level_is_named_and_allowed_for(levels):
    values = raw(CHECKER, SHOTS[: len(levels)]) / raw(WHITE).max() * 8000
    found, message = only_warning(values + np.repeat(levels, 3))
    assert_allclose(np.array(re.findall(r"\d+", message), float), levels, atol=12)
    assert abs(view_of(found).report.flare) < 0.005
    clean = fit(values)
    assert delta_E(clean.apply(values), found.apply(values)).mean() < 1
    assert_allclose(found.gains[:3], clean.gains[:3], rtol=0.015)
    assert found.as_photographed > 2 * clean.as_photographed


def test_with_noise_the_brightest_channel_has_the_whole_exposure():
    model = ChartModel(chart_of(CHECKER), noise=cv.NoiseModel(3e4, 8))
    found, G = model.fit(CLEAN, np.ones(24, bool)), forms_at(X)
    e = found.even[0].T * 3e4 * CLEAN.mean(axis=0) / CLEAN.mean(axis=0).max()
    variance = e + 8**2 + (0.003 * e) ** 2
    moments = e[:, :, None] * e[:, None] + variance[:, None] * np.eye(3)
    N = np.einsum("sjk,sab->jakb", moments, G).reshape(9, 9)
    M = np.linalg.solve(N, np.einsum("sj,sab,sb->ja", e, G, X).ravel()).reshape(3, 3)
    assert_allclose(found.colours[0], e @ M, atol=1e-4)


def test_a_black_level_that_looks_like_flare_is_still_told():
    _, message = only_warning(raw(CHECKER) / raw(WHITE) + 0.1)
    assert "black level" in message


@pytest.mark.parametrize(("top", "names"), [(6553, ["19"]), (4095, ["19", "20"])])
def test_clipped_patches_are_named_and_left_out(top, names):
    found, message = only_warning(np.minimum(CLEAN * 1.1, top))
    assert f"clipped at {top}" in message
    assert all(f"sample {name}" in message for name in names)
    assert_allclose(found.gains * 1.1, clean_fit().gains, rtol=0.01)


def test_values_scaled_to_a_peak_of_one_are_not_called_clipped():
    assert fit(CLEAN / CLEAN.max()).leave_one_out == pytest.approx(
        clean_fit().leave_one_out
    )


def test_blue_first_is_named():
    found, message = only_warning(CLEAN[:, ::-1])
    assert "run blue, green, red" in message
    assert found.channels == ("blue", "green", "red")
    assert_allclose(fit(CLEAN[:, ::-1], columns=[2, 1, 0]).matrix, clean_fit().matrix)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (GRID_4_6[::-1], "listed flipped top to bottom"),
        (GRID_4_6[:, ::-1], "listed flipped left to right"),
        (GRID_4_6[::-1, ::-1], "upside down"),
        (GRID_4_6.swapaxes(0, 1), "listed transposed;"),
        (np.rot90(GRID_4_6), "transposed and flipped"),
    ],
)
def test_a_wrong_order_is_named_and_mended(values, words):
    found, message = only_warning(values)
    assert words in message
    assert_allclose(found.responses, CLEAN)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (colour.cctf_encoding(CLEAN / 9000) * 255, "gamma-encoded"),
        (CLEAN ** (1 / 1.8), "gamma-encoded"),
        (np.random.default_rng(0).permutation(CLEAN), "fit the chart poorly"),
    ],
)
def test_what_cannot_be_mended_gets_one_warning(values, words):
    assert words in only_warning(values)[1]


def test_a_second_chart_checks_the_first(tmp_path):
    first = two_shot_fit()
    first.write(tmp_path / "m.json")
    other = PATCHES[:, :180]
    values = 1.5 * flawed(raw(other, SHOTS), layout=(10, 18))[0]
    checked = cv.calibrate(values, other, layout=(10, 18), check=tmp_path / "m.json")
    assert (checked.matrix == first.matrix).all()
    assert (checked.gains == first.gains).all()
    x = true_colours(other)
    assert checked.as_photographed == pytest.approx(
        delta_E(x, first.apply(values)).mean()
    )
    even = delta_E(x, first.apply(raw(other, SHOTS))).mean()
    assert checked.delta_E == pytest.approx(even, abs=0.1)
    assert checked.leave_one_out is None
    assert re.search(r"not refitted.* \+0.6\d stops", str(checked))
    with pytest.raises(ValueError, match="the matrix to check has 6"):
        fit(raw(CHECKER, [*SHOTS, *SHOTS]), check=first)


def test_a_matrix_from_curves_is_checked_at_the_charts_exposure():
    matrix = cv.camera_matrix(Q, training=CHECKER, colourspace="ACEScg")
    checked = fit(CLEAN, check=matrix, colourspace="ACEScg")
    assert checked.as_photographed == pytest.approx(matrix.delta_E, abs=0.05)


def test_many_patches_go_in_folds():
    chart = np.hstack([PATCHES, UNSEEN])
    found = fit(raw(chart), chart, layout=(17, 17))
    assert "each of 10 folds" in str(found)
    assert found.delta_E < found.leave_one_out < 1.1 * found.delta_E


@pytest.mark.parametrize(
    ("free", "keeping"),
    [
        ("Least Squares", "White Preserving"),
        ("Perceptual", "White Preserving Perceptual"),
    ],
)
def test_white_is_preserved_on_a_chart_too(free, keeping):
    # The greys are flat, so that they foretell a perfect white exactly.
    chart = np.hstack([CHECKER[:, :18], WHITE * X[18:, 1]])
    values = raw(chart, SHOTS[:1])
    tints = []
    for name in (free, keeping):
        XYZ = fit(values, chart, correction=name).apply(raw(WHITE, SHOTS[:1]))
        tints.append(delta_E(true_colours(WHITE), XYZ / XYZ[0, 1]).item())
    assert tints[1] < min(0.1, tints[0] / 3)


def test_a_formula_with_a_corner_is_treated_as_it_is_without_a_chart():
    for function, first in ((fit, CLEAN), (cv.colour_error, Q)):
        with pytest.raises(ValueError, match="has a corner at zero"):
            function(first, method="HyAB", correction="Perceptual")
    plain = fit(CLEAN, method="HyAB", correction="Least Squares")
    assert "fitted by CIE 2000" in str(plain)
    white = colour.XYZ_to_xy(true_colours(WHITE)[0])
    miss = colour.XYZ_to_Lab(plain.apply(CLEAN), white) - colour.XYZ_to_Lab(X, white)
    HyAB = np.abs(miss[:, 0]) + np.hypot(miss[:, 1], miss[:, 2])
    assert plain.as_photographed == pytest.approx(HyAB.mean())
    assert fit(CLEAN, method="HyAB", check=plain).as_photographed == pytest.approx(
        HyAB.mean()
    )


def test_the_perceptual_matrix_never_loses_to_least_squares_on_a_chart():
    values = raw(CHECKER, bands([600], 25).T)
    with warnings.catch_warnings(action="ignore"):
        perceptual, plain = fit(values), fit(values, correction="Least Squares")
    assert perceptual.delta_E <= plain.delta_E


def test_a_patch_that_is_left_out_has_no_say_in_the_choice_of_matrix():
    # Here the perceptual matrix and least squares are nearly tied.
    values, rest = raw(CHECKER, bands([550], 25).T), np.arange(24) != 12
    matrices = []
    for patch in range(6, 18):
        chart = chart_of(CHECKER)
        chart.XYZ[12] = X[patch]
        matrices.append(ChartModel(chart).fit(values, rest).M[0])
    assert_allclose(matrices, [matrices[0]] * 12, atol=1e-6)


FINGER = raw(
    np.interp(GRID, [400, 560, 600, 700], [0.2, 0.3, 0.5, 0.6])[:, None], SHOTS
)


@pytest.mark.parametrize(("shots", "patches"), [(1, [0]), (1, [5, 23]), (2, [18])])
def test_a_covered_patch_is_named_and_left_out(shots, patches, tmp_path):
    clean = raw(CHECKER, SHOTS[:shots])
    right = two_shot_fit() if shots == 2 else fit(clean)
    values = clean.copy()
    values[patches] = FINGER[0, : 3 * shots]
    found, message = only_warning(values)
    names = [f"sample {i + 1}" for i in patches]
    assert re.findall('"(.*?)"', message) == names
    assert "covered or misprinted" in message
    assert f"left out: {', '.join(names)}." in str(found)
    assert "The light is even" in str(found)
    assert delta_E(right.apply(clean), found.apply(clean)).mean() < 0.4
    found.write(tmp_path / "m.json")
    assert str(cv.read_matrix(tmp_path / "m.json")) == str(found)
    checked, again = only_warning(values, check=found)
    assert again == message
    assert checked.as_photographed == pytest.approx(found.as_photographed)


def test_many_wrong_patches_or_a_poor_camera_are_not_called_covered():
    values = CLEAN.copy()
    values[[2, 9, 13, 16]] = values[[9, 2, 16, 13]]
    assert "fit the chart poorly" in only_warning(values)[1]
    comb = bands([440, 520, 640], 8).sum(axis=1)
    assert view_of(fit(raw(CHECKER, [comb]))).report.errors["Left out"].max() > 15


@pytest.mark.parametrize(
    ("values", "shots"),
    [
        (CHECKER.T @ bands(np.linspace(420, 660, 7), 8), 7),
        (CHECKER.T @ bands([440, 500, 560, 620], 8), 4),
        (raw(CHECKER, [1, *bands([550], 10).T]), 2),
        (raw(CHECKER, [GRID < 530, GRID > 500]), 2),
    ],
)
def test_narrow_bands_show_the_uneven_light_that_is_there_and_no_other(values, shots):
    even = fit(values, shots=shots)
    assert "The light is even" in str(even)
    assert even.as_photographed < even.leave_one_out
    lit = np.exp(phi(4, 6) @ [0.15, -0.05, 0.05, 0, 0])
    uneven = fit(values * lit[:, None], shots=shots)
    assert_allclose(view_of(uneven).report.light, [lit] * shots, rtol=0.05)
    assert "lamps back" in str(uneven)


def test_narrow_bands_under_lamps_of_their_own_keep_their_own_shading():
    values = CHECKER.T @ bands(np.linspace(420, 660, 7), 12)
    lit = np.exp(phi(4, 6)[:, :1] * [0.15, -0.15, 0.15, -0.15, 0.15, -0.15, 0.15])
    found = fit(values * lit, shots=7)
    assert found.leave_one_out < 1.5
    assert "lamps back" in str(found)


@pytest.mark.parametrize(
    ("cast", "words"), [([0.92, 1.03, 1], "too green"), ([1, 1, 0.92], "too yellow")]
)
def test_the_blacks_are_judged_as_they_are_delivered(cast, words):
    values = CLEAN.copy()
    values[23] *= cast
    found = fit(values)
    error = delta_E(X, found.apply(values))[23]
    assert f'{words}: "sample 24" is off by {error:.1f} ΔE' in str(found)
    assert "blacks are true" not in str(found)


def test_each_setting_takes_effect():
    values, base = raw(CHECKER, SHOTS), two_shot_fit()
    assert (
        np.square(fit(values, noise=3e3).matrix).sum()
        < 0.8 * np.square(base.matrix).sum()
    )
    assert fit(values, method="CIE 1976").delta_E > 1.2 * base.delta_E
    squares, eye = fit(CLEAN, correction="Least Squares"), clean_fit()
    assert squares.delta_E > eye.delta_E
    wide = fit(values, cmfs="CIE 1964 10 Degree Standard Observer")
    assert_allclose(wide.matrix.sum(axis=1), [0.948, 1, 1.073], atol=3e-3)
    warm = fit(values, illuminant="A")
    assert_allclose(warm.matrix.sum(axis=1), [1.098, 1, 0.356], atol=3e-3)
    for adaptation in ("Bradford", "CAT02"):
        found = fit(values, illuminant="A", colourspace="sRGB", adaptation=adaptation)
        white = colour.XYZ_to_xy(warm.matrix.sum(axis=1))
        wanted = colour.XYZ_to_RGB(warm.apply(values), "sRGB", white, adaptation)
        assert_allclose(found.apply(values), wanted, atol=4e-4)


def test_a_monochrome_sensor_has_a_shot_for_each_column():
    bands = np.exp(-(((GRID[:, None] - [440, 490, 540, 590, 630]) / 35) ** 2))
    with pytest.warns(cv.ColourVoraWarning, match="a shot each"):
        assert fit(CHECKER.T @ bands).shots == 5
    assert fit(CHECKER.T @ bands, shots=1).channels[4] == "channel 5"


@pytest.mark.parametrize(
    ("name", "edition"),
    [
        ("ColorChecker Classic", "ColorChecker24 - After November 2014"),
        ("colorchecker passport", "ColorChecker24 - After November 2014"),
        ("ColorChecker SG", "ColorCheckerSG - After November 2014"),
        ("TE226 V2", "TE226 V2"),
    ],
)
def test_charts_go_by_name_with_their_layouts(name, edition):
    checker = colour.CCS_COLOURCHECKERS[edition]
    XYZ = colour.xyY_to_XYZ(list(checker.data.values()))
    lit = np.exp(phi(checker.rows, checker.columns) @ [0.2, 0.1, 0, 0, 0])[:, None]
    light = "D65" if "TE" in name else "D50"
    found = cv.calibrate(XYZ * lit, name, colourspace="XYZ", illuminant=light)
    assert_allclose(found.apply(XYZ), XYZ, atol=3e-3)
    assert "measurement of your own is better" in str(found)
    assert ("edition made after November 2014" in str(found)) == ("After" in edition)
    if "After" in edition:
        other = re.search('give chart="(.*)"', str(found))[1]
        assert other == edition.replace("After", "Before")
        older = cv.calibrate(XYZ * lit, other)
        assert re.search(f'made before November 2014.*chart="{edition}"', str(older))
    assert_allclose(
        cv.calibrate(XYZ * lit, checker, illuminant=light).gains, found.gains
    )


def test_colours_under_another_light_are_adapted_with_a_note():
    under = [cv.calibrate(CLEAN, illuminant=light) for light in ("D50", "D65")]
    assert ["adapted to D65" in str(found) for found in under] == [False, True]
    assert_allclose(under[0].apply(CLEAN), under[1].apply(CLEAN), atol=0.01)
    assert view_of(under[0]).report.names == NAMES


@pytest.mark.parametrize(
    ("values", "settings", "message"),
    [
        (CLEAN[:23], {}, "23 rows, for the 24 patches"),
        (CLEAN.T, {}, "transposed"),
        (CLEAN[:, :2], {}, "three channels"),
        (CLEAN * [1, 0, 1], {}, '"green" has no signal'),
        (CLEAN * [1, 1, 0] + 64, {}, '"blue" has no signal'),
        (CLEAN[:6], {"chart": CHECKER[:, :6], "layout": (2, 3)}, "too few patches"),
        (
            CLEAN,
            {"chart": np.ones((31, 1)) * np.linspace(0.1, 0.9, 24)},
            "too few colours",
        ),
        (CLEAN, {"layout": (5, 5)}, "5 × 5"),
        (CLEAN, {"chart": "ColorChecker Clasic"}, "did you mean"),
        (CLEAN, {"shots": 2}, "for 2 shots"),
        (raw(CHECKER, SHOTS), {"correction": "Root Polynomial"}, "three channels"),
    ],
)
def test_bad_input_names_its_cause(values, settings, message):
    with pytest.raises(ValueError, match=message):
        fit(values, **settings)


def test_the_flaws_gradient_and_hessian_agree_with_finite_differences():
    values, chart = flawed(raw(CHECKER, SHOTS), black=0.1)[0], chart_of(CHECKER)
    model = ChartModel(chart, 2)
    flaws = model.fit(values, np.ones(24, bool)).flaws
    targets = Targets(chart.XYZ[None], model.G[None])

    def at(step):
        terms = flaws.terms + 1e-3 + step.reshape(2, 7)
        return _Point(values, targets, replace(flaws, terms=terms))

    here = at(np.zeros(14))
    pairs = [(at(step), at(-step)) for step in 1e-5 * np.eye(14)]
    gradient = [(a.cost - b.cost)[0] / 4e-5 for a, b in pairs]
    hessian = [(a.gradient - b.gradient)[0] / 2e-5 for a, b in pairs]
    assert_allclose(here.gradient[0], gradient, rtol=1e-4, atol=1e-3)
    assert_allclose(here.hessian(exact=True)[0], hessian, rtol=1e-3, atol=0.05)


@pytest.mark.parametrize(
    "unused",
    [
        {"colourspace": "XYZ"},
        {"adaptation": "CAT02"},
        {"correction": "least-squares"},
        {"noise": 1e4},
        {"shots": 2},
    ],
)
def test_a_check_names_what_only_a_fit_could_use(unused):
    values = raw(CHECKER)
    matrix = cv.calibrate(values, "cc_ohta")
    with pytest.warns(cv.ColourVoraWarning, match=f"{next(iter(unused))}= is not used"):
        cv.calibrate(values, "cc_ohta", check=matrix, **unused)
