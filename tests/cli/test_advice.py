"""The commands ``advise`` and ``matrix``."""

import json
import re
import shlex
from dataclasses import replace
from pathlib import Path

import colour
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from scipy.interpolate import PchipInterpolator

import colour_vora as cv
from colour_vora.cli import main
from tests.advice.test_advise import STOCK
from tests.calibration.test_camera_matrix import CHART
from tests.chart_reference import CHECKER, SHOTS, raw
from tests.fabrication.test_lamp import FINE, LEDS
from tests.noise_reference import UNSEEN, delta_E, light, true_colours
from tests.photographs import scenes
from tests.photographs.scenes import write_dng
from tests.reference import GRID, NIKON, Q, X, random_filter

pytestmark = pytest.mark.usefixtures("_no_break_even", "_few_noisy_copies")

CHART_SCENE, ART_SCENE = (
    replace(scene, size=(320, 240), pitch=38) for scene in (scenes.CHART, scenes.ART)
)


@pytest.fixture(autouse=True)
def _more_files(_files):
    np.savetxt("my lamp.txt", np.column_stack([FINE, *(led.values for led in LEDS)]))
    np.savetxt("gels.txt", np.column_stack([GRID, *(f.values for f in STOCK.values())]))
    np.savetxt("pair.txt", np.column_stack([GRID, *SHOTS]))


def follow(option, run):
    """Run the commands of an option, and check that they give its figures."""
    assert option["command"] == option["commands"][0]
    *choosing, matrix = (
        run(*shlex.split(command)[1:], "--json", "--overwrite")
        for command in option["commands"]
    )
    assert json.loads(Path("matrix.json").read_text())["matrix"] == matrix["matrix"]
    for found in choosing:
        column = found["filtered"]
        assert column["expected_delta_E"] == pytest.approx(
            option["expected_delta_E"], rel=2e-3
        ), option["name"]
        assert column["vora_value"] == pytest.approx(option["vora_value"], abs=2e-4)
    if option["name"] == "A designed filter" and choosing:
        (filter,) = option["filters"]
        assert_allclose(
            cv.read_filter("filter.csv")[filter["wavelengths"]],
            filter["transmittance"],
            atol=1e-3,
        )


def test_the_advised_commands_keep_every_flag_of_the_advice(run):
    # One input looks like a flag, and another has the name of an output.
    Path("mine.txt").rename("-mine.txt")
    Path("own.txt").rename("shots.csv")
    flags = (
        "--catalogue gels.txt --exposure 3e6 --read-noise 9 --illuminant 3200K "
        "--delta-e cie1994 --reflectances cc_ohta --filter shots.csv --grid 420 680 10 "
        "--observer cie_10_1964 --json -- -mine.txt"
    )
    advice = run("advise", *flags.split())
    assert len(advice["options"]) == 6
    (advised,) = (o for o in advice["options"] if o["name"] == advice["recommended"])
    assert advice["command"] == advised["command"]
    assert "420–680 nm" in advice["assumptions"][0]
    (calibrating,) = (step for step in advice["steps"] if "vora calibrate" in step)
    assert "--exposure 3000000 --read-noise 9" in calibrating
    for option in advice["options"]:
        follow(option, run)


def simulated_pixels(option, own, exposure, read_noise):
    """The mean ΔE of pixels with Poisson noise, behind what the commands wrote."""
    nm, D65, R = GRID, light("D65"), UNSEEN
    lights = [D65]
    if "lamp" in option["name"]:
        table = np.loadtxt("spectra.csv", delimiter=",", skiprows=1)
        nm, lights = table[:, 0], table[:, 1:].T
        R = PchipInterpolator(GRID, UNSEEN)(nm)
    elif option["filters"]:
        name = "shots.csv" if len(option["filters"]) > 1 else "filter.csv"
        lights = D65 * np.loadtxt(name, delimiter=",", skiprows=1)[:, 1:].T
    camera = (
        cv.read_sensitivities("mine.txt")[nm]
        * PchipInterpolator(GRID, own)(nm)[:, None]
    )
    values = np.hstack([(R.T * each) @ camera for each in lights])
    white = np.hstack([each @ camera for each in lights])
    # The share of the bare camera's electrons that each channel gets from white.
    shares = white / np.tile(D65 @ Q, len(lights))
    if "lamp" in option["name"]:  # As bright as it can be without clipping.
        shares /= shares.max()
    per_unit = shares * exposure / len(lights) / white
    rng = np.random.default_rng(0)
    pixels = rng.poisson(values * per_unit, (200, *values.shape))
    pixels = (pixels + rng.normal(0, read_noise, pixels.shape)) / per_unit / white.max()
    matrix = cv.read_matrix("matrix.json")
    to_XYZ = colour.normalised_primary_matrix(
        *(
            getattr(colour.RGB_COLOURSPACES["sRGB"], x)
            for x in ("primaries", "whitepoint")
        )
    )
    Lab = colour.XYZ_to_Lab(matrix.apply(pixels) @ to_XYZ.T)
    return colour.delta_E(
        colour.XYZ_to_Lab(true_colours(UNSEEN), colour.XYZ_to_xy(D65 @ X)), Lab
    ).mean()


@pytest.mark.parametrize(
    ("flags", "own", "exposure", "read_noise"),
    [
        ("--lamp 'my lamp.txt'", np.ones(31), 1e6, 3),
        ("--filter own.txt --exposure 3e4 --read-noise 25", random_filter(0), 3e4, 25),
    ],
)
@pytest.mark.usefixtures("_few_starts")
def test_each_routes_commands_deliver_its_figure_on_pixels(
    flags, own, exposure, read_noise, run
):
    advice = run(
        "advise", "mine.txt", "--catalogue", "gels.txt", "--json", *shlex.split(flags)
    )
    assert len(advice["options"]) == (8 if "--lamp" in flags else 6)
    for option in advice["options"]:
        follow(option, run)
        delivered = simulated_pixels(option, own, exposure, read_noise)
        assert delivered == pytest.approx(option["expected_delta_E"], rel=0.03), option[
            "name"
        ]


def photograph_through(file):
    """Photograph the chart, the subject and the card, as the steps say."""
    filters = [1] if file is None else [f[GRID] for f in cv.read_filters(file).values()]
    endings = [".raw"] if len(filters) == 1 else ["_a.raw", "_b.raw"]
    for ending, f in zip(endings, filters, strict=True):
        write_dng(f"chart{ending}", CHART_SCENE.photograph(f, 0.2))
        write_dng(f"art{ending}", ART_SCENE.photograph(f, 0.2))
        write_dng(f"white{ending}", ART_SCENE.card(f, 0.2))


def error_of_the_picture():
    patch, depth = ART_SCENE.depth()
    picture = colour.sRGB_to_XYZ(tifffile.imread("art.tif") / 65535)
    means = np.array([picture[(patch == i) & (depth > 6)].mean(0) for i in range(24)])
    true = true_colours(scenes.OTHERS)
    # A matrix from curves leaves the exposure as it was.
    exposure = np.median(true[:, 1] / means[:, 1])
    return np.median(delta_E(true, means * exposure))


@pytest.mark.parametrize(
    ("arguments", "wanted"),
    [
        ("any --catalogue lee", "shots calibrate correct calibrate correct"),
        (
            "mine.txt --catalogue own.txt",
            "shots coat tolerance calibrate matrix matrix correct "
            "design calibrate correct calibrate correct",
        ),
    ],
)
@pytest.mark.usefixtures("_few_starts")
def test_every_printed_branch_leads_to_a_picture(arguments, wanted, run):
    text = run("advise", *arguments.split())
    assert ("One filter needs the camera's own curves" in text) == ("any" in arguments)
    assert ("Gels go on the lamp" in text) == ("lee" in arguments)
    for branch in text.split("\nIf "):
        commands = [
            shlex.split(line)[1:]
            for line in branch.splitlines()
            if line.startswith("     colour-vora")
        ]
        *steps, correcting = commands
        filters = None
        photographed = following = ""
        for words in steps:
            if words[0] in ("calibrate", "matrix"):
                if words[0] == "calibrate" and filters:
                    assert shlex.join(words) in following
                if "--shot" in words:
                    filters = words[words.index("--shot") + 1]
                if filters != photographed:
                    photograph_through(filters)
                    photographed = filters
                assert shlex.join(correcting) in run(*words, "--overwrite")
                run(*correcting, "--overwrite")
                # The chart in the picture is not quite the published one.
                assert error_of_the_picture() < 1.6, words
            elif words[0] == "coat":
                assert "TiO2" in run(*words, "--layers", 3, "--starts", 1)
            elif words[0] == "tolerance":
                assert "2% thickness error" in run(*words, "--draws", 3)
            else:
                following = run(*words, "--overwrite")
                filters = words[words.index("-o") + 1]
    assert re.findall(r"(?m)^     colour-vora (\w+)", text) == wanted.split()


def test_a_coatings_layers_vary_behind_the_users_own_filter(run):
    flags = "mine.txt", "--filter", "own.txt", "--json"
    made = run("coat", *flags, "--layers", 2, "--starts", 1, "-o", "layers.csv")
    spread = run("tolerance", *flags, "--shot", "layers.csv", "--draws", 2)["tolerance"]
    assert spread["vora_value_nominal"] == pytest.approx(made["vora_value"], abs=1e-5)


@pytest.mark.usefixtures("_few_starts")
def test_several_cameras_are_each_reported(run):
    cameras = "mine.txt", "Canon EOS 5D Mark II"
    advice = run("advise", *cameras, "--catalogue", "gels.txt", "--json")
    assert "Canon EOS 5D Mark II  " in run(
        "advise", *cameras, "--catalogue", "none", "--shots", 1
    )
    for option in advice["options"]:
        each = list(option["expected_by_camera"].values())
        assert option["expected_delta_E"] == pytest.approx(np.mean(each))
        if option["filters"]:
            found = run(*shlex.split(option["command"])[1:], "--json", "--overwrite")
            reported = [row["filtered"]["expected_delta_E"] for row in found["cameras"]]
            assert_allclose(reported, each, rtol=2e-3)


@pytest.mark.usefixtures("_few_starts")
def test_a_bare_sensor_gets_its_cut_off_in_every_command(run):
    nm = np.arange(400, 901, 10)
    leak = 0.3 * np.exp(-(((nm - 820) / 60) ** 2))[:, None]
    np.savetxt(
        "bare.txt", np.column_stack([nm, np.vstack([Q, np.zeros((20, 3))]) + leak])
    )
    flags = "--passband", 400, 700
    advice = run(
        "advise",
        "bare.txt",
        "--catalogue",
        "gels.txt",
        "--lamp",
        "my lamp.txt",
        "--json",
        *flags,
    )
    bare = advice["options"][-1]
    whole = {
        "shape": colour.SpectralShape(400, 900, 10),
        "noise": 1e6,
        "training": "rawtoaces",
    }
    with pytest.warns(cv.ColourVoraWarning, match="edge values"):
        wanted = cv.colour_error("bare.txt", **whole).expected_delta_E
    assert (bare["name"], bare["expected_delta_E"]) == (
        "Do nothing",
        pytest.approx(wanted),
    )
    for option in advice["options"][:-1]:
        assert "IR-cut filter for 400–700 nm" in option["description"]
        assert option["stops_lost"] > 0.2
        assert all(max(f["transmittance"][-10:]) < 2e-3 for f in option["filters"])
        *choosing, matrix = (
            run(*shlex.split(c)[1:], "--json", "--overwrite")
            for c in option["commands"]
        )
        for found in choosing:
            assert found["filtered"]["expected_delta_E"] == pytest.approx(
                option["expected_delta_E"], rel=0.01
            )
            assert found["vora_value_unfiltered"] == pytest.approx(
                bare["vora_value"], abs=5e-3
            )
        assert not any("lies outside" in warning for warning in matrix["warnings"])
    run("coat", "bare.txt", *flags, "--layers", 2, "--starts", 2, "-o", "layers.csv")
    assert (
        "Blocking needed: under 0.1% outside 400-700 nm"
        in Path("layers.csv").read_text()
    )
    assert cv.read_filter("layers.csv")[850] < 1e-3


def test_advise_prints_what_the_library_does_and_draws_a_page(run):
    text = run(
        "advise", NIKON.name, "--catalogue", "none", "--shots", 1, "--plot", "a.pdf"
    )
    advice = cv.advise(NIKON.name, catalogues=(), shots=1)
    assert " ".join(str(advice).split()[-150:]) in " ".join(text.split())
    assert f"  {advice.command}\n" in text
    flags = "--catalogue", "none", "--shots", 1, "--json"
    figures = run("advise", "mine.txt", *flags)["vora_design"]
    flags = "--exposure 1e6 --training rawtoaces --correction perceptual --json"
    designed = run("design", "mine.txt", *flags.split())["filtered"]
    for key in ("vora_value", "expected_delta_E"):
        assert figures[key] == pytest.approx(designed[key])
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("flags", "settings"),
    [
        ("", {}),
        (
            "--filter own.txt --illuminant 3200K --colourspace acescg "
            "--adaptation bradford",
            {
                "transmittance": "own.txt",
                "illuminant": "3200K",
                "colourspace": "ACEScg",
                "adaptation": "Bradford",
            },
        ),
        (
            "--shot pair.txt --exposure 2e4 --read-noise 9 --delta-e cie1976",
            {
                "shots": list(SHOTS),
                "noise": cv.NoiseModel(2e4, 9),
                "method": "CIE 1976",
            },
        ),
        (
            "--responses chart.txt --training cc_ohta",
            {"responses": raw(CHECKER), "training": CHART},
        ),
    ],
)
def test_matrix_gives_what_the_library_does(flags, settings, run):
    np.savetxt("chart.txt", raw(CHECKER))
    wanted = cv.camera_matrix(Q, **settings)
    found = run("matrix", "mine.txt", *flags.split(), "--json")
    assert_allclose(found["gains"], wanted.gains)
    assert_allclose(found["matrix"], wanted.matrix, atol=1e-9)
    text = " ".join(run("matrix", "mine.txt", *flags.split()).split())
    assert "Gains " + " ".join(f"{gain:.6g}" for gain in wanted.gains) in text
    assert "B " + " ".join(f"{entry:.5f}" for entry in wanted.matrix[2]) in text


def test_matrix_writes_for_opencolorio_and_replaces_nothing(run, capsys):
    run("matrix", "mine.txt", "-o", "m.spimtx")
    assert_allclose(
        np.loadtxt("m.spimtx")[:, :3].T, cv.camera_matrix(Q).apply(np.eye(3))
    )
    assert main(["matrix", "mine.txt", "-o", "m.spimtx"]) == 1
    assert "--overwrite" in capsys.readouterr().err


def test_evaluate_draws_the_chart(run):
    assert "chart.svg" in run(
        "evaluate", "mine.txt", "--filter", "own.txt", "--chart", "chart.svg"
    )
    mean = cv.colour_error(NIKON, transmittance="own.txt", reflectances=CHART).mean
    assert f"→ {mean:.2f}" in Path("chart.svg").read_text(encoding="utf-8")
