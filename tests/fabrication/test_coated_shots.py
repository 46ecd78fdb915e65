"""Coatings for several shots, and the order that a shop gets."""

from functools import partial

import colour
import numpy as np
import pytest
from colour.phenomena import multilayer_tmm
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora.cli import main
from colour_vora.fabrication.coatings.search import CoatingProblem
from colour_vora.inputs.cameras import open_cameras
from colour_vora.optimisation.objectives.criterion import as_criterion
from colour_vora.optimisation.objectives.expected import ExpectedError
from colour_vora.spectra.thin_film import ThinFilm
from tests.noise_reference import dense_loss
from tests.reference import GRID, NIKON, Q, differences

pytestmark = pytest.mark.usefixtures("_no_break_even", "_few_noisy_copies")


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def pair():
    return cv.optimise_coating(NIKON, shots=2, layers=8, starts=12)


def by_colour(thicknesses, nm):
    indices = [1, *[2.35, 1.46] * (len(thicknesses) // 2), 1.52]
    return (
        multilayer_tmm(indices, thicknesses, nm, 0)[1].reshape(len(nm), 2).mean(axis=1)
    )


def test_two_coatings_come_near_two_designed_curves(pair):
    coated, curves = (
        cv.colour_error(
            NIKON, shots=shots, noise=1e6, training="rawtoaces"
        ).expected_delta_E
        for shots in (pair, cv.optimise_shots(NIKON))
    )
    assert coated < 1.15 * curves
    F = [by_colour(coating.thicknesses, GRID) for coating in pair.coatings]
    assert_allclose([f[GRID] for f in pair.filters], F, atol=1e-9)
    assert pair.loss == pytest.approx(dense_loss(Q, F, 1e6), rel=0.1)
    assert f"{pair.loss**0.5:.3f}" in str(pair)


def test_the_gradients_of_the_score_and_of_each_shots_light():
    cameras, rng = open_cameras(NIKON, None, None), np.random.default_rng(0)
    conditions = as_criterion(cv.DeltaEObjective(None, "D65", noise=1e6), cameras)
    loss = ExpectedError(conditions, cameras, 2)
    film = ThinFilm(
        np.outer([2.35, 1.46, 2.35], np.ones(31)),
        np.full(31, 1.52),
        GRID,
        np.array([0, 20]),
    )
    bounds, errors = (np.full(6, 10), np.full(6, 300)), rng.normal(1, 0.02, (3, 6))
    errors[0] = 1
    problem = CoatingProblem(film, *cameras.bases(), *bounds, 0, errors, loss, 2)
    at = rng.uniform(50, 200, 6)
    score, _, by_layer, by_light = problem.evaluate(at)
    assert score == pytest.approx(problem.scores(at * errors).mean())
    assert_allclose(
        by_layer, differences(lambda x: problem.evaluate(x)[0], at, 1e-3), rtol=1e-4
    )
    assert_allclose(
        by_light.T, differences(lambda x: problem.evaluate(x)[1], at, 1e-3), atol=1e-8
    )


def test_the_result_and_its_file_serve_as_shots(pair):
    pair.write_layer_table("layers.csv")
    settings = {
        "wavelength_shift": 0,
        "transmittance_error": 0,
        "draws": 10,
        "noise": 1e6,
    }
    spreads = [
        cv.analyse_tolerance(NIKON, pair, **settings),
        cv.analyse_tolerance(NIKON, shots="layers.csv", **settings),
    ]
    assert_allclose(spreads[0].delta_E, spreads[1].delta_E, rtol=1e-3)
    assert np.median(spreads[0].delta_E_kept) > 2 * spreads[0].delta_E_nominal
    own, read = (
        cv.camera_matrix(NIKON, shots=s, noise=1e6) for s in (pair, "layers.csv")
    )
    assert_allclose(own.matrix, read.matrix, atol=1e-3)
    assert cv.evaluate(
        NIKON, shots=pair, noise=1e6
    ).filtered.vora_value == pytest.approx(pair.vora_value, abs=2e-3)


def test_the_commands_pass_the_order_on(capsys, monkeypatch):
    # `coat` ends with a tolerance analysis, whose figures are not checked here.
    monkeypatch.setattr(cv, "analyse_tolerance", partial(cv.analyse_tolerance, draws=3))
    flags = ["--layers", "4", "--starts", "3"]
    flags += ["-o", "layers.csv", "--curve", "curves.csv"]
    assert main(["coat", NIKON.name, "--shots", "2", *flags]) == 0
    assert "Coating 2 for" in capsys.readouterr().out
    assert len(cv.read_filters("curves.csv")) == 2
    for command in (["tolerance", "--draws", "3"], ["evaluate"], ["matrix"]):
        assert (
            main([*command, NIKON.name, "--shot", "layers.csv", "--exposure", "1e6"])
            == 0
        )
    assert "2% thickness error" in capsys.readouterr().out


def test_the_order_tells_a_shop_all_that_it_needs(tmp_path):
    coating = cv.optimise_coating(
        NIKON, layers=4, starts=2, angles=(0, 12), thickness_error=0.03
    )
    coating.write_layer_table("order.csv")
    text = (tmp_path / "order.csv").read_text()
    passed = by_colour(coating.thicknesses, np.arange(750.0, 1101)).mean()
    for words in (
        "at 0 and 12 degrees",
        "allowed for: 3%",
        f"pass {passed:.0%} over 750-1100 nm",
    ):
        assert words in text
    rows = [
        line.split(",")[1:] for line in text.splitlines() if line.startswith("# Curve,")
    ]
    nm, curve, *band = np.array(rows[1:], float).T
    assert_allclose(curve, by_colour(coating.thicknesses, nm), atol=1e-4)
    errors = np.random.default_rng(5).normal(1, 0.03, (300, 4))
    copies = np.array([by_colour(coating.thicknesses * each, nm) for each in errors])
    assert ((copies > band[0]) & (copies < band[1])).mean() == pytest.approx(
        0.9, abs=0.03
    )


def test_a_coating_is_computed_wherever_it_is_asked_for(pair):
    coating, nm = pair.coatings[0], np.arange(350.0, 1001, 10)
    coating.write_layer_table("layers.csv")
    wanted, half = (
        by_colour(coating.thicknesses, nm),
        cv.SpectralFilter({400: 0.5, 700: 0.5}),
    )
    flat = colour.SpectralDistribution(np.ones(len(nm)), nm)
    for filter in (coating.filter, cv.read_filter("layers.csv")):
        aligned = filter.copy().align(colour.SpectralShape(350, 1000, 10))
        for values in (filter[nm], aligned.values, 2 * (filter * half)[nm]):
            assert_allclose(values, wanted, atol=1e-4)
    assert_allclose(filter.apply(flat).values, wanted, atol=1e-4)
    sensor = colour.MultiSpectralDistributions(np.ones((len(nm), 3)), nm)
    with pytest.warns(cv.ColourVoraWarning, match="lies outside 400–700 nm"):
        cv.vora_value(sensor, shots=["layers.csv", "layers.csv"])
