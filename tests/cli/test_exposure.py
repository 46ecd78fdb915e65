"""The commands that design for an exposure."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from tests.fabrication.test_lamp import FINE, LEDS
from tests.reference import NIKON

pytestmark = pytest.mark.usefixtures("_no_break_even", "_few_noisy_copies")

CAMERA = "Nikon 5100 (NPL)"
FLAGS = [
    "--exposure",
    2e4,
    "--read-noise",
    5,
    "--illuminant",
    "A",
    "--delta-e",
    "cie1994",
    "--training",
    "cc_ohta",
    "--json",
]
NOISE = cv.NoiseModel(2e4, 5)
OBJECTIVE = cv.DeltaEObjective("cc_ohta", "A", "CIE 1994", NOISE)
SCENE = {
    "noise": NOISE,
    "illuminants": "A",
    "method": "CIE 1994",
    "training": "cc_ohta",
}


@pytest.mark.filterwarnings("ignore:no stack beats")
@pytest.mark.parametrize(
    ("arguments", "design"),
    [
        ("design", lambda **k: cv.optimise_filter(NIKON, **k)),
        (
            "match lee --stack 1 --exclude L269",
            lambda **k: cv.search_catalogue(
                NIKON, "lee", stack=1, exclude=["L269"], **k
            )[0],
        ),
        (
            "coat --layers 2 --starts 2",
            lambda **k: cv.optimise_coating(NIKON, layers=2, starts=2, **k),
        ),
    ],
)
def test_the_exposure_reaches_the_objective_and_the_report(arguments, design, run):
    command, *flags = arguments.split()
    data = run(command, CAMERA, *flags, "--objective", "delta-e", *FLAGS)
    filter = design(objective=OBJECTIVE).filter
    assert_allclose(data["filter"]["transmittance"], filter.values)
    error = cv.colour_error(NIKON, transmittance=filter, shape=filter.shape, **SCENE)
    assert data["filtered"]["expected_delta_E"] == pytest.approx(error.expected_delta_E)


@pytest.mark.parametrize(
    "arguments",
    [
        "design",
        "match lee",
        "coat --layers 4 --starts 2",
        "evaluate --filter own.txt",
        "tolerance --filter own.txt --draws 2",
    ],
)
def test_a_result_that_raises_delta_e_says_so(arguments, run):
    command, *flags = arguments.split()
    assert "raises ΔE at this exposure" in run(
        command, CAMERA, *flags, "--exposure", 2000
    )


def test_a_result_that_helps_does_not(run):
    output = run("match", CAMERA, "lee")
    assert "L061 Mist Blue + L107 Light Rose" in output
    assert "ΔE mean" in output
    assert "raises" not in output
    data = run("design", CAMERA, "--exposure", 2000, "--json")
    assert data["raises_delta_E"]
    assert "raises ΔE" in data["warnings"][0]


@pytest.mark.usefixtures("_figures_as_text")
def test_shots_and_their_file(run):
    flags = (
        "--shots 3 --basis 4 --bounds 0.3 0.9 --starts 2 --seed 5 -o s.csv --plot s.png"
    )
    data = run("shots", CAMERA, *flags.split(), *FLAGS)
    found = cv.optimise_shots(
        NIKON,
        shots=3,
        basis=4,
        bounds=(0.3, 0.9),
        starts=2,
        seed=5,
        objective=OBJECTIVE,
    )
    assert_allclose(
        [f["transmittance"] for f in data["filters"]], [f.values for f in found.filters]
    )
    error = cv.colour_error(NIKON, shots=found, **SCENE).expected_delta_E
    assert data["filtered"]["expected_delta_E"] == pytest.approx(error)
    assert (
        run("evaluate", CAMERA, "--shot", "s.csv", *FLAGS)["filtered"]
        == data["filtered"]
    )
    flags = "--shot clear --shot own.txt --vary-camera --draws 3"
    spread = run("tolerance", CAMERA, *flags.split(), *FLAGS)["tolerance"]
    expected = cv.analyse_tolerance(
        NIKON, shots=[None, Path("own.txt")], vary_camera=True, draws=3, **SCENE
    )
    assert spread["delta_E_kept_percentile_95"] == expected.delta_E_kept_percentile_95


def test_shots_from_stock_are_judged_against_the_better_bare_matrix(run):
    output = " ".join(run("shots", CAMERA, "--catalogue", "lee").split())
    for text in ("L107 Light Rose", "ΔE with noise 1.199 0.306", "hold still"):
        assert text in output


@pytest.mark.usefixtures("_figures_as_text")
def test_lamp_and_its_files(run):
    np.savetxt("leds.txt", np.column_stack([FINE, *(led.values for led in LEDS)]))
    flags = "--shots 2 --starts 2 -o levels.csv --spectra spectra.csv --plot lamp.png"
    data = run("lamp", CAMERA, "leds.txt", *flags.split(), *FLAGS)
    found = cv.optimise_lamp(NIKON, LEDS, shots=2, starts=2, objective=OBJECTIVE)
    assert_allclose(data["weights"], found.weights, atol=1e-6)
    assert "fluorescence" in data["limitations"]
    assert Path("levels.csv").read_text().startswith("channel,Shot 1,Shot 2")
    again = run("evaluate", CAMERA, "--lamp-spectra", "spectra.csv", *FLAGS)
    for key in ("expected_delta_E", "vora_value"):
        assert again["filtered"][key] == pytest.approx(data["filtered"][key])
