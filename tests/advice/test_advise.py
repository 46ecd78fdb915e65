import re
import sys
import warnings

import colour
import numpy as np
import pytest

import colour_vora as cv
from tests.fabrication.test_lamp import LEDS
from tests.noise_reference import dense_loss, light, simulated
from tests.reference import GRID, NIKON, SHARED, Q, X, needs_shared, random_filter, vora

STOCK = {
    f"gel {seed}": cv.SpectralFilter(
        np.interp(GRID, GRID[::6], random_filter(seed, 6)), GRID
    )
    for seed in range(12)
}
DARK = {"dark": cv.SpectralFilter(np.full(31, 0.1), GRID)}


@pytest.fixture(scope="module")
def advice():
    return cv.advise(NIKON, catalogues=[DARK, STOCK], noise=2e5)


def by_name(advice):
    return {option.name: option for option in advice}


def in_one_line(advice):
    return " ".join(str(advice).split())


def test_the_routes_come_best_first(advice):
    assert {option.name: len(option.filters) for option in advice} == {
        "Do nothing": 0,
        "A better correction": 0,
        "A stock filter": 1,
        "A designed filter": 1,
        "Two shots with stock filters": 2,
        "Two shots with designed filters": 2,
    }
    errors = [option.expected_delta_E for option in advice]
    assert errors == sorted(errors)
    assert advice[:2] == tuple(advice)[:2]


@pytest.mark.usefixtures("_no_break_even")
def test_each_figure_agrees_with_a_dense_formula_or_a_simulation(advice):
    for option in advice:
        F = [f[GRID] for f in option.filters] or [np.ones(31)]
        assert option.vora_value == pytest.approx(
            vora(np.hstack([f[:, None] * Q for f in F]), X)
        )
        passed = np.mean([light("D65") * f @ Q / (light("D65") @ Q) for f in F])
        assert option.stops_lost == pytest.approx(-np.log2(passed), abs=1e-3)
        error = cv.colour_error(
            NIKON,
            shots=F,
            noise=2e5,
            training="rawtoaces",
            correction=option.correction,
        )
        assert option.expected_delta_E == pytest.approx(error.expected_delta_E)
        if option.correction == "Perceptual":
            assert option.expected_delta_E == pytest.approx(
                simulated(Q, F, 2e5), rel=0.01
            )
        (row,) = (
            line for line in str(advice).splitlines() if line.startswith(option.name)
        )
        assert row.split()[-3:] == [
            f"{option.vora_value:.4f}",
            f"{option.expected_delta_E:.2f}",
            f"{option.stops_lost:.1f}",
        ]


def test_the_stock_routes_take_the_best_catalogue(advice):
    wanted = cv.optimise_shots(
        NIKON,
        catalogue=STOCK,
        objective=cv.DeltaEObjective(None, "D65", "CIE 2000", 2e5),
    )
    assert by_name(advice)["Two shots with stock filters"].description == " / ".join(
        wanted.names
    )


def test_the_single_routes_say_what_to_get(advice):
    routes = by_name(advice)
    losses = {
        name: dense_loss(Q, [f.values], 2e5) for name, f in (STOCK | DARK).items()
    }
    assert routes["A stock filter"].description.startswith(min(losses, key=losses.get))
    curve = routes["A designed filter"]
    assert curve.description.endswith(f"passing {curve.filters[0].values.mean():.0%}")
    assert routes["A better correction"].correction == "Root Polynomial"
    assert (
        f"use a designed filter ({curve.description}). Its simulated ΔE is "
        f"{curve.expected_delta_E:.2f}, and a real picture's about "
        f"{np.hypot(0.9, curve.expected_delta_E):.1f}."
    ) in in_one_line(advice)


@pytest.mark.usefixtures("_few_noisy_copies")
def test_the_designs_follow_the_training_samples():
    settings = {"catalogues": (), "shots": 1, "training": "cc_ohta"}
    objective = cv.DeltaEObjective("cc_ohta", "D65", "CIE 2000", 1e6)
    (found,) = by_name(cv.advise(NIKON, **settings))["A designed filter"].filters
    assert found.values == pytest.approx(
        cv.optimise_filter(NIKON, objective=objective).filter.values
    )


def test_what_a_real_picture_could_not_show_is_not_advised():
    advice = cv.advise(NIKON, noise=8e3, catalogues=(), shots=1)
    bare = by_name(advice)["Do nothing"]
    assert 0.95 < advice[0].expected_delta_E / bare.expected_delta_E < 0.995
    assert advice.recommended is bare
    assert "could not tell any route from the bare camera" in advice.recommendation


@pytest.mark.usefixtures("_few_noisy_copies")
def test_the_easiest_of_the_routes_that_look_alike_is_advised():
    advice = cv.advise(NIKON, catalogues="lee")
    best, gels = advice[:2]
    assert (best.name, advice.recommended) == ("Two shots with designed filters", gels)
    bare = advice[-1].expected_delta_E
    assert (
        f"from {bare:.2f} to {gels.expected_delta_E:.2f}, and a real"
        in advice.recommendation
    )
    real = np.hypot(0.9, [bare, gels.expected_delta_E])
    assert "about {:.1f} to {:.1f}.".format(*real) in advice.recommendation
    assert "Gels go on the lamp" in " ".join(str(advice).split())


@pytest.mark.usefixtures("_few_noisy_copies")
def test_the_recommendation_comes_first_then_the_table_the_steps_and_assumptions():
    advice = cv.advise(NIKON, catalogues=[DARK], noise=2e5)
    text = in_one_line(advice)
    assert text.startswith(f"{NIKON.name} Use two shots with designed filters")
    assert advice.command.startswith("colour-vora shots CAMERA --shots 2")
    assert "IR-cut" not in text
    for_D50 = cv.advise(NIKON, catalogues=(), shots=1, illuminants="D50")
    assert "fits for D50" not in str(for_D50)
    at = 0
    for words in (
        "Route What to get",
        advice.command,
        "colour-vora coat CAMERA --shots 2",
        "--material TiO2 --material SiO2",
        "--thickness-error 0.02",
        "colour-vora tolerance CAMERA --shot layers.csv",
        "photograph a ColorChecker",
        "colour-vora calibrate",
        "fits for D50, not for the D65 of the table, because",
        "colour-vora matrix CAMERA --shot shots.csv",
        "colour-vora matrix CAMERA --shot layers.csv",
        "colour-vora correct",
        "If the scene moves, so that several shots would not line up, use a designed",
        "colour-vora design",
        "nothing made to order",
        'Simulated ΔE is the mean ΔE CIE 2000 under "D65"',
        "designed on 190",
        "judged on 99",
        "0.9 in quadrature",
        "a flat field and a dark surround",
        "from 1.29 to 0.96, and the median gain was 21%",
        "200,000",
        "at least 20%",
        "bound of 1% takes 10% off their squared ΔE. It does here for two shots with "
        "designed filters.",
    ):
        at = text.index(words, at)


def test_a_line_gives_the_vora_value_design(advice):
    f = cv.optimise_filter(NIKON).filter.values
    stops = -np.log2(np.mean(light("D65") * f @ Q / (light("D65") @ Q)))
    line = re.search(
        r"Vora-Value of (\S+) and a simulated ΔE of (\S+), and loses (\S+) stops",
        in_one_line(advice),
    )
    assert line[1] == f"{vora(Q, X, f):.4f}"
    assert float(line[2]) == pytest.approx(simulated(Q, [f], 2e5), abs=0.015)
    assert line[3] == f"{stops:.1f}"


@pytest.mark.usefixtures("_few_noisy_copies")
def test_it_warns_only_of_the_filters_that_it_advises():
    fine = np.arange(400, 701)
    notch = 0.95 * ((fine < 581) | (fine > 589))
    useless = {"notch": cv.SpectralFilter(notch, fine)}
    helpful = cv.optimise_filter(NIKON, objective=cv.DeltaEObjective()).filter
    short = {"short": cv.SpectralFilter(helpful.values[4:-7], GRID[4:-7])}
    with pytest.warns(cv.ColourVoraWarning, match="notch"):
        cv.search_catalogue(NIKON, useless | {"helpful": helpful})
    with warnings.catch_warnings(action="error"):
        advice = cv.advise(NIKON, catalogues=[useless | {"helpful": helpful}], shots=1)
        assert advice.recommended.description == "helpful"
    with pytest.warns(cv.ColourVoraWarning, match='"short" covers only'):
        advice = cv.advise(NIKON, catalogues=[short], shots=1)
    assert "(short)" in str(advice)


@pytest.mark.filterwarnings("ignore::colour_vora.ColourVoraWarning")
@pytest.mark.parametrize("end", [700, 780])
@pytest.mark.usefixtures("_few_noisy_copies")
def test_a_sensor_with_no_ir_cut_filter_gets_a_hint(end):
    nm = np.arange(400, end + 1, 10)
    values = np.vstack([Q, np.zeros((len(nm) - 31, 3))])
    values[nm >= 650, 0] = 0.6 * Q.max()
    camera = colour.MultiSpectralDistributions(values, nm, name="Mine")
    advice = cv.advise(camera, catalogues=(), shots=1, shape=camera.shape)
    opening, _ = in_one_line(advice).split("Route What to get")
    assert "still has 60% of its peak" in opening
    assert "add --passband 400 700" in opening


@pytest.mark.usefixtures("_few_noisy_copies", "_few_starts")
def test_any_camera_gets_two_shots_and_never_one_filter():
    advice = cv.advise("Any", catalogues="lee")
    assert {len(option.filters) for option in advice} == {0, 2}
    assert advice.recommended.description == "Lee L121 LEE Green / L162 Bastard Amber"
    assert "colour-vora matrix" not in str(advice)
    assert cv.vora_value("any") == pytest.approx(0.9393, abs=5e-5)
    assert "any" not in cv.MSDS_CAMERAS
    with pytest.warns(cv.ColourVoraWarning, match="needs the camera's own curves"):
        cv.optimise_filter("any")
    with pytest.warns(cv.ColourVoraWarning, match="suits no real camera"):
        cv.camera_matrix("any")
    with pytest.raises(ValueError, match=r'"any".*calibrate'):
        cv.advise("Pentax K-1")


@needs_shared
def test_two_shots_for_any_camera_help_all_52():
    gels = cv.optimise_shots("any", catalogue="lee")
    for camera in cv.read_cameras(SHARED / "cameras").values():
        bare, behind = (
            cv.colour_error(
                camera, shots=s, training="rawtoaces", correction="Perceptual"
            )
            for s in (None, gels)
        )
        assert behind.mean < 0.7 * bare.mean


@needs_shared
@pytest.mark.filterwarnings("ignore::colour_vora.ColourVoraWarning")
def test_a_designed_filter_may_be_as_dark_as_stock_glass():
    camera = cv.read_sensitivities(
        SHARED / "files" / "CMV12000.csv", channels=["red", "green_red", "blue"]
    )
    advice = cv.advise(camera, catalogues="isuzu", shots=1)
    # Held above 0.2, the designed filter gives 1.58, and loses.
    assert [(o.name, round(o.expected_delta_E, 2)) for o in advice[:2]] == [
        ("A designed filter", 0.83),
        ("A stock filter", 1.03),
    ]
    assert "It does here for a designed filter" in " ".join(advice.assumptions)
    assert "--bounds 0.01 1" in advice.command


def test_the_designs_never_see_the_samples_that_judge_them(advice):
    other = cv.advise(
        NIKON, catalogues=[DARK, STOCK], noise=2e5, reflectances="cc_ohta"
    )
    for name, option in by_name(other).items():
        mine = by_name(advice)[name]
        assert option.expected_delta_E != mine.expected_delta_E
        assert option.correction == mine.correction
        assert all(
            (f.values == g.values).all()
            for f, g in zip(option.filters, mine.filters, strict=True)
        )


def test_where_nothing_beats_the_bare_camera_that_comes_first():
    advice = cv.advise(NIKON, noise=300, catalogues=[DARK], shots=1, method="CIE 1976")
    routes = [option.name for option in advice]
    assert routes.index("Do nothing") < routes.index("A stock filter")
    assert (
        by_name(advice)["A stock filter"].expected_delta_E
        > 2 * advice[0].expected_delta_E
    )
    assert by_name(advice)["A stock filter"].description == "dark (does harm)"
    eye = cv.advise(np.array(X), noise=1e9, catalogues=[DARK], shots=1)
    assert eye[0].name == "Do nothing"
    assert "no route beats the bare camera" in eye.recommendation
    assert eye.command.startswith("colour-vora matrix")
    designed = by_name(eye)["A designed filter"]
    assert (designed.description, designed.filters) == ("none helps", ())


@pytest.mark.usefixtures("_no_break_even", "_few_noisy_copies", "_few_starts")
def test_the_lamp_gets_a_row_for_one_shot_and_for_several():
    steps = []
    advice = cv.advise(
        NIKON, catalogues=(), lamp=LEDS, progress=lambda *step: steps.append(step)
    )
    assert steps == [(i, 6) for i in range(1, 7)]
    option = by_name(advice)["Two shots with the lamp"]
    error = cv.colour_error(
        NIKON, shots=option.filters, noise=option.exposure, training="rawtoaces"
    )
    assert option.expected_delta_E == pytest.approx(error.expected_delta_E)
    assert 0.9e6 < option.exposure * 2 ** -error.stops_lost.min() <= 1e6
    assert len(by_name(advice)["One shot with the lamp"].filters) == 1


@pytest.mark.usefixtures("_few_noisy_copies", "_few_starts")
def test_with_no_extras_it_says_which_would_add_routes(monkeypatch):
    for module in ("lighting_filters", "refidx"):
        monkeypatch.setitem(sys.modules, module, None)
    advice = cv.advise(NIKON)
    assert len(advice) == 4
    assert all(
        f'extra "{extra}"' in " ".join(advice.assumptions)
        for extra in ("lee", "materials")
    )
    with pytest.raises(ImportError, match="lighting-filters"):
        cv.advise(NIKON, catalogues="lee")


@pytest.mark.usefixtures("_few_noisy_copies", "_few_starts")
def test_a_monochrome_camera_needs_three_shots():
    mono = Q.sum(axis=1, keepdims=True)
    with pytest.raises(ValueError, match="as 3 or more"):
        cv.advise(mono, catalogues=())
    advice = cv.advise(mono, catalogues=[STOCK], shots=3)
    assert advice[0].name.startswith("Three shots")
    assert advice[0].expected_delta_E < advice[-1].expected_delta_E / 3
    assert "If the scene moves" not in str(advice)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"noise": None}, "depends on the exposure"),
        ({"reflectances": "rawtoaces"}, "judged on others"),
        ({"shots": 0}, "shots"),
        ({"method": "HyAB"}, "method"),
        ({"catalogues": ["rosco"]}, "rosco"),
    ],
)
def test_bad_input_names_its_cause(settings, message):
    with pytest.raises((ValueError, FileNotFoundError), match=message):
        cv.advise(NIKON, **{"catalogues": ()} | settings)
