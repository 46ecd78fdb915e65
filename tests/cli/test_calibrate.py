from pathlib import Path

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from tests.chart_reference import CHARTS, CHECKER, SHOTS, flawed, raw
from tests.reference import GRID, needs_shared

VALUES = flawed(raw(CHECKER, SHOTS))[0]


@pytest.fixture(autouse=True)
def _more_files(_files):
    np.savetxt("raw.txt", VALUES)
    np.savetxt("chart.txt", np.column_stack([GRID, CHECKER]))


@pytest.mark.parametrize(
    ("flags", "settings"),
    [
        ("", {}),
        (
            "--columns 3,4,5 --correction root-polynomial",
            {"columns": [3, 4, 5], "correction": "Root Polynomial"},
        ),
        (
            "--chart chart.txt --layout 4 6 --illuminant A --colourspace acescg "
            "--adaptation cat02",
            {
                "chart": CHECKER,
                "layout": (4, 6),
                "illuminant": "A",
                "colourspace": "ACEScg",
                "adaptation": "CAT02",
            },
        ),
        (
            "--shots 1 --exposure 2e3 --read-noise 20 --delta-e cie1976",
            {
                "shots": 1,
                "noise": cv.NoiseModel(2e3, 20),
                "method": "CIE 1976",
            },
        ),
        (
            "--chart cc_ohta --observer cie_10_1964 --grid 420 680 20",
            {
                "chart": "cc_ohta",
                "cmfs": "cie_10_1964",
                "shape": colour.SpectralShape(420, 680, 20),
            },
        ),
    ],
)
def test_it_gives_what_the_library_does(flags, settings, run):
    wanted = cv.calibrate(VALUES, **settings)
    found = run("calibrate", "raw.txt", *flags.split(), "--json", "-o", "m.json")
    assert_allclose(found["matrix"], wanted.matrix, atol=1e-5)
    assert found["camera"] == wanted.camera
    left_out = found["report"]["statistics"]["Left out"]
    assert left_out["mean"] == pytest.approx(wanted.leave_one_out, abs=1e-4)
    assert left_out["percentile_90"] < max(left_out["worst_patches"].values())
    assert cv.read_matrix("m.json").matrix.tolist() == found["matrix"]


def test_it_checks_a_saved_matrix_and_draws_the_page(run):
    run("calibrate", "raw.txt", "-o", "m.json")
    text = run("calibrate", "raw.txt", "--check", "m.json", "--plot", "p.svg")
    assert "not refitted" in text
    assert "Light in shot 2" in Path("p.svg").read_text(encoding="utf-8")


def test_the_page_shows_each_patchs_errors_and_the_shading():
    values, lit = flawed(raw(CHECKER))
    found = cv.calibrate(values, "cc_ohta")
    figure, axes = cv.plotting.plot_chart(found, show=False)
    shown = np.array([text.get_text() for text in axes.texts], float).reshape(2, 24)
    assert_allclose(
        shown.mean(axis=1), [found.leave_one_out, found.as_photographed], atol=0.03
    )
    (shading,) = (each.images[0].get_array() for each in figure.axes if each.images)
    assert_allclose(shading, 100 * (lit.reshape(4, 6) - 1), atol=5)


@needs_shared
def test_it_runs_on_real_pictures(run):
    found = run(
        "calibrate",
        CHARTS / "sg_pictures.csv",
        *["--chart", CHARTS / "sg_reflectances.csv", "--json"],
        *["--picture", "booth D65", "--picture", "booth A"],
    )
    assert found["leave_one_out"] == pytest.approx(0.63, abs=0.05)
