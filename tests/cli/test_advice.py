"""The commands ``advise`` and ``matrix``."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora.cli import main
from tests.advice.test_advise import STOCK
from tests.calibration.test_camera_matrix import CHART
from tests.chart_reference import CHECKER, SHOTS, raw
from tests.fabrication.test_lamp import FINE, LEDS
from tests.reference import GRID, NIKON


@pytest.fixture(autouse=True)
def _more_files(_files):
    np.savetxt("my lamp.txt", np.column_stack([FINE, *(led.values for led in LEDS)]))
    np.savetxt("gels.txt", np.column_stack([GRID, *(f.values for f in STOCK.values())]))
    np.savetxt("pair.txt", np.column_stack([GRID, *SHOTS]))


@pytest.mark.parametrize(
    "flags",
    [
        "--lamp 'my lamp.txt'",
        "--exposure 3e6 --read-noise 9 --illuminant 3200K --delta-e cie1994 "
        "--reflectances cc_ohta --filter own.txt --grid 420 680 10 "
        "--observer cie_10_1964",
    ],
)
def test_each_advised_command_runs_and_gives_the_advised_figure(flags, run):
    advice = run(
        "advise", "mine.txt", "--catalogue", "gels.txt", "--json", *shlex.split(flags)
    )
    assert len(advice["options"]) == 6 + 2 * ("--lamp" in flags)
    assert advice["command"] == advice["options"][0]["command"]
    assert ("420–680 nm" in advice["assumptions"][0]) == ("--grid" in flags)
    for option in advice["options"]:
        _, name, *arguments = shlex.split(option["command"])
        found = run(name, *arguments, "--json", "--overwrite")
        if name == "matrix":
            assert (
                json.loads(Path("matrix.json").read_text())["matrix"] == found["matrix"]
            )
            continue
        if name == "design":
            (filter,) = option["filters"]
            assert_allclose(
                cv.read_filter("filter.csv")[filter["wavelengths"]],
                filter["transmittance"],
                atol=1e-3,
            )
        column = found.get("filtered", found["bare"])
        assert column["expected_delta_E"] == pytest.approx(
            option["expected_delta_E"], rel=2e-3
        ), name
        assert column["vora_value"] == pytest.approx(option["vora_value"], abs=2e-4)


def test_advise_prints_what_the_library_does_and_draws_a_page(run):
    text = run(
        "advise", NIKON.name, "--catalogue", "none", "--shots", 1, "--plot", "a.pdf"
    )
    advice = cv.advise(NIKON.name, catalogues=(), shots=1)
    assert " ".join(str(advice).split()[-150:]) in " ".join(text.split())
    assert f"  {advice.command}\n" in text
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
    wanted = cv.camera_matrix(NIKON, **settings)
    found = run("matrix", "mine.txt", *flags.split(), "--json")
    assert_allclose(found["gains"], wanted.gains)
    assert_allclose(found["matrix"], wanted.matrix, atol=1e-9)
    text = " ".join(run("matrix", "mine.txt", *flags.split()).split())
    assert "Gains " + " ".join(f"{gain:.6g}" for gain in wanted.gains) in text
    assert "B " + " ".join(f"{entry:.5f}" for entry in wanted.matrix[2]) in text


def test_matrix_writes_for_opencolorio_and_replaces_nothing(run, capsys):
    run("matrix", "mine.txt", "-o", "m.spimtx")
    assert_allclose(
        np.loadtxt("m.spimtx")[:, :3].T, cv.camera_matrix(NIKON).apply(np.eye(3))
    )
    assert main(["matrix", "mine.txt", "-o", "m.spimtx"]) == 1
    assert "--overwrite" in capsys.readouterr().err


def test_evaluate_draws_the_chart(run):
    assert "chart.svg" in run(
        "evaluate", "mine.txt", "--filter", "own.txt", "--chart", "chart.svg"
    )
    mean = cv.colour_error(NIKON, transmittance="own.txt", reflectances=CHART).mean
    assert f"filtered (mean ΔE {mean:.2f})" in Path("chart.svg").read_text(
        encoding="utf-8"
    )
