import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import colour_vora as cv
from tests.fabrication.test_coating import by_colour
from tests.reference import CMFS, GRID, NIKON, Q, X, cosines, differences, vora

pytestmark = pytest.mark.usefixtures("_no_break_even")

FILTER = cv.SpectralFilter({350: 0.9, 750: 0.3})
NO_ERROR = {"wavelength_shift": 0, "transmittance_error": 0}
# For many draws, where the Vora-Values are what is checked.
CHEAP_DELTA_E = {"method": "CIE 1976", "reflectances": "cc_ohta"}
FEWER = {"draws": 400, **CHEAP_DELTA_E}


@pytest.fixture(scope="module")
def coating():
    return cv.optimise_coating(NIKON, layers=5, starts=5)


def test_without_errors_every_copy_is_the_design():
    seen = []
    spread = cv.analyse_tolerance(
        NIKON, FILTER, draws=3, progress=lambda *steps: seen.append(steps), **NO_ERROR
    )
    assert seen == [(0, 3), (1, 3), (2, 3), (3, 3)]
    assert_allclose(spread.vora_values, vora(Q, X, FILTER[GRID]))
    assert_allclose(spread.delta_E, cv.colour_error(NIKON, transmittance=FILTER).mean)
    assert spread.vora_value_unfiltered == pytest.approx(vora(Q, X))
    assert spread.delta_E_unfiltered == pytest.approx(cv.colour_error(NIKON).mean)


def test_small_errors_spread_as_the_gradient_predicts():
    f = FILTER[GRID]
    gradient = cv.vora_gradient(NIKON, transmittance=f)
    shifted = cv.analyse_tolerance(
        NIKON, FILTER, wavelength_shift=3, transmittance_error=0, **FEWER
    )
    assert shifted.vora_values.std() == pytest.approx(
        abs(gradient.sum()) * 3 * 0.6 / 400, rel=0.07
    )
    rippled = cv.analyse_tolerance(NIKON, FILTER, wavelength_shift=0, **FEWER)
    by_weight = (gradient * f) @ np.linalg.qr(cosines(31, 8)).Q
    expected = np.linalg.norm(by_weight) * 0.01 * (31 / 8) ** 0.5
    assert rippled.vora_values.std() == pytest.approx(expected, rel=0.07)
    assert np.mean(rippled.vora_values < rippled.vora_value_percentile_5) == 0.05
    assert np.mean(rippled.delta_E > rippled.delta_E_percentile_95) == 0.05


def test_a_coating_against_colours_model(coating):
    grid = coating.filter.wavelengths
    camera, cmfs = NIKON[grid], CMFS[grid]
    errors = np.random.default_rng(7).normal(1, 0.03, (1000, 5))
    curves = by_colour(coating, grid, 0, coating.thicknesses * errors)
    loss = coating.vora_value - np.mean([vora(camera, cmfs, f) for f in curves])
    spread = cv.analyse_tolerance(
        NIKON, coating, thickness_error=0.03, tilt=0, **NO_ERROR, **FEWER
    )
    assert spread.vora_value_nominal == pytest.approx(coating.vora_value)
    assert coating.vora_value - spread.vora_values.mean() == pytest.approx(
        loss, rel=0.15
    )

    tilted = cv.analyse_tolerance(
        NIKON,
        coating,
        thickness_error=0,
        tilt=20,
        draws=200,
        **NO_ERROR,
        **CHEAP_DELTA_E,
    )
    worst = vora(camera, cmfs, by_colour(coating, grid, 20)[0])
    assert worst <= tilted.vora_values.min() < worst + (coating.vora_value - worst) / 10


def test_a_seed_fixes_the_draws(coating):
    first, again, other = (
        cv.analyse_tolerance(NIKON, coating, draws=5, seed=seed).delta_E
        for seed in (1, 1, 2)
    )
    assert_array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"tilt": 5}, "tilt needs a CoatingDesign"),
        ({"thickness_error": 0.02}, "thickness_error needs"),
        ({"transmittance_error": 2}, "percent"),
        ({"draws": 0}, "draws must be"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        cv.analyse_tolerance(NIKON, FILTER, **arguments)


def test_the_scene_and_the_formula_are_the_ones_asked_for():
    scene = {"reflectances": "cc_ohta", "illuminants": ["A", "FL2"], "method": "CMC"}
    spread = cv.analyse_tolerance(NIKON, FILTER, draws=1, **scene)
    expected = cv.colour_error(NIKON, transmittance=FILTER, **scene).mean
    assert spread.delta_E_nominal == pytest.approx(expected)
    assert spread.delta_E_unfiltered == pytest.approx(
        cv.colour_error(NIKON, **scene).mean
    )
    assert spread.method == "CMC"


def test_a_coating_shifts_as_its_curve_does(coating):
    errors = {"wavelength_shift": 5, "transmittance_error": 0, "draws": 20}
    layers = cv.analyse_tolerance(NIKON, coating, thickness_error=0, tilt=0, **errors)
    wide = np.arange(370.0, 731)
    curve = cv.SpectralFilter(by_colour(coating, wide)[0], wide)
    shifted = cv.analyse_tolerance(NIKON, curve, shape=coating.filter.shape, **errors)
    assert np.ptp(layers.vora_values) > 1e-3
    assert_allclose(layers.vora_values, shifted.vora_values, atol=1e-6)


def test_a_layer_table_stands_for_its_coating(tmp_path):
    coating = cv.optimise_coating(
        NIKON,
        layers=5,
        starts=2,
        materials=(lambda nm: 2.1 + 8e4 / nm**2, 1.46),
        substrate=lambda nm: 1.5 + 2e4 / nm**2,
        angles=(20, 0),
    )
    coating.write_layer_table(path := tmp_path / "layers.csv")
    read, made = (cv.analyse_tolerance(NIKON, c, draws=20) for c in (path, coating))
    assert_allclose(read.vora_values, made.vora_values, atol=1e-5)
    filter = cv.read_filter(path)
    assert filter.name == coating.filter.name
    assert_allclose(filter.values, coating.filter.values, atol=1e-5)


def test_with_no_filter_the_camera_spreads_as_the_gradient_predicts():
    spread = cv.analyse_tolerance(
        NIKON, wavelength_shift=0, transmittance_error=0.01, draws=200, **CHEAP_DELTA_E
    )
    # Each channel has eight smooth gains of its own.
    B = np.linalg.qr(cosines(31, 8)).Q
    gradient = differences(
        lambda w: vora(Q * (1 + B @ w.reshape(8, 3)), X), np.zeros(24), 1e-5
    )
    expected = np.linalg.norm(gradient) * 0.01 * (31 / 8) ** 0.5
    assert spread.vora_values.std() == pytest.approx(expected, rel=0.12)
    assert spread.vora_value_nominal == pytest.approx(vora(Q, X))
    error = cv.colour_error(NIKON, **CHEAP_DELTA_E).mean
    assert spread.delta_E_nominal == pytest.approx(error)
    assert not spread.has_filter
    assert spread.bare is None
    assert "of the camera, with 1% of error in each channel" in str(spread)
    assert "Bare" not in str(spread)


def test_a_varied_camera_stands_beside_the_same_copies_with_no_filter():
    seen = []
    settings = {"draws": 4, "seed": 5}
    spread = cv.analyse_tolerance(
        NIKON, FILTER, vary_camera=True, progress=lambda *n: seen.append(n), **settings
    )
    assert seen == [(done, 9) for done in range(10)]
    with pytest.warns(cv.ColourVoraWarning, match="vary_camera= is not used"):
        alone = cv.analyse_tolerance(NIKON, vary_camera=False, **settings)
    for name in ("vora_values", "delta_E", "delta_E_kept", "delta_E_balanced"):
        assert_array_equal(getattr(spread.bare, name), getattr(alone, name))
    bare, filtered = str(spread).split("Filtered")
    for text, copies in ((bare, alone), (filtered, spread)):
        assert f"{copies.delta_E_percentile_95:.3f}" in text
        assert f"{copies.vora_value_percentile_5:.4f}" in text
    steady = cv.analyse_tolerance(NIKON, FILTER, **settings)
    assert steady.bare is None
    assert f"{steady.delta_E_unfiltered:.3f}" in str(steady)
