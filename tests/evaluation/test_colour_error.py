import colour
import numpy as np
import pandas as pd
import pytest
from colour.quality.cfi2017 import load_TCS_CIE2017
from numpy.testing import assert_allclose

import colour_vora as cv
from tests.reference import CMFS, GRID, NIKON, Q, X, random_filter

Shape, MSDS = colour.SpectralShape, colour.MultiSpectralDistributions
SAMPLES = load_TCS_CIE2017(Shape(380, 780, 1)).copy()
R = SAMPLES[GRID]
FILTER = cv.optimise_filter(NIKON).filter


def light(name):
    return colour.SDS_ILLUMINANTS[name].copy()[GRID]


def slow_responses(sensitivities, power, samples, wavelengths=GRID):
    """Each sample's response by sd_to_XYZ, with white last."""
    cmfs = MSDS(sensitivities, wavelengths)
    illuminant = colour.SpectralDistribution(power, wavelengths)
    return np.array(
        [
            colour.sd_to_XYZ(
                colour.SpectralDistribution(sample, wavelengths),
                cmfs,
                illuminant,
                method="Integration",
            )
            / 100
            for sample in [*samples.T, np.ones(len(wavelengths))]
        ]
    )


def compare(XYZ, corrected, method="CIE 2000"):
    white = colour.XYZ_to_xy(XYZ[-1])
    Lab = [colour.XYZ_to_Lab(x[:-1], white) for x in (XYZ, corrected)]
    return colour.delta_E(*Lab, method=method)


def test_the_published_check():
    assert cv.colour_error(NIKON, method="CIE 1976").mean == pytest.approx(
        1.873, abs=5e-4
    )
    error = cv.colour_error(NIKON, transmittance=FILTER, method="cie1976")
    assert error.mean == pytest.approx(1.149, abs=5e-4)


@pytest.mark.parametrize("method", ["CIE 2000", "CIE 1976", "CIE 1994", "CMC", "DIN99"])
def test_against_a_slow_loop_with_separate_training(method):
    test, training, f = R[:, :20], R[:, 60:], random_filter(0)
    error = cv.colour_error(
        NIKON,
        transmittance=f,
        reflectances=test,
        training=MSDS(training, GRID),
        illuminants=["d65", colour.SDS_ILLUMINANTS["A"]],
        method=method,
    )
    assert error.illuminants == ("D65", "A")
    for i, name in enumerate(error.illuminants):
        RGB, XYZ = (
            slow_responses(S, light(name), training) for S in (f[:, None] * Q, X)
        )
        M = np.linalg.lstsq(RGB[:-1] / RGB[-1], XYZ[:-1])[0].T
        assert_allclose(error.matrices[i], M, atol=1e-10)
        assert error.noise_gain[i] == pytest.approx(np.linalg.norm(M) / 3**0.5)
        RGB, XYZ = (slow_responses(S, light(name), test) for S in (f[:, None] * Q, X))
        assert_allclose(error.delta_E[i], compare(XYZ, RGB / RGB[-1] @ M.T, method))
        stops = np.log2(light(name) @ Q / (light(name) * f @ Q))
        assert_allclose(error.stops_lost[i], stops)
    assert_allclose(
        [error.median, error.percentile_95, error.maximum],
        np.percentile(error.delta_E, [50, 95, 100]),
    )


def test_the_white_preserving_matrix_solves_its_constrained_problem():
    RGB, XYZ = (slow_responses(S, light("D65"), R) for S in (Q, X))
    A, ones = RGB[:-1] / RGB[-1], np.ones((3, 1))
    system = np.block([[A.T @ A, ones], [ones.T, np.zeros((1, 1))]])
    expected = np.linalg.solve(system, np.vstack([A.T @ XYZ[:-1], XYZ[-1]]))[:3].T
    error = cv.colour_error(NIKON, correction="white-preserving")
    assert_allclose(error.matrices[0], expected, atol=1e-10)


def test_the_root_polynomial_correction_is_colours():
    RGB, XYZ = (slow_responses(S, light("D65"), R) for S in (Q, X))
    RGB /= RGB[-1]

    def correct(values):
        return colour.colour_correction(
            values, RGB[:-1], XYZ[:-1], method="Finlayson 2015", degree=2
        )

    error = cv.colour_error(NIKON, correction="Root Polynomial")
    assert_allclose(error.delta_E[0], compare(XYZ, correct(RGB)), atol=1e-8)
    jacobian = (correct(1 + 1e-6 * np.eye(3)) - correct(1 - 1e-6 * np.eye(3))) / 2e-6
    assert error.noise_gain[0] == pytest.approx(np.linalg.norm(jacobian) / 3**0.5)


@pytest.mark.parametrize("lines", [[435, 545, 615], [405, 436, 546, 578, 610]])
def test_lines_between_the_grids_points_are_kept(lines):
    fine = np.arange(400.0, 701)
    power = 0.01 + np.isin(fine, lines)
    camera = FILTER[fine][:, None] * NIKON[fine]
    RGB, XYZ = (
        slow_responses(S, power, SAMPLES[fine], fine) for S in (camera, CMFS[fine])
    )
    expected = compare(XYZ, RGB @ np.linalg.lstsq(RGB[:-1], XYZ[:-1])[0]).mean()
    lamp = colour.SpectralDistribution(power, fine)
    error = cv.colour_error(NIKON, transmittance=FILTER, illuminants=lamp)
    assert error.mean == pytest.approx(expected, rel=0.01)
    blind = cv.colour_error(NIKON, transmittance=FILTER, illuminants=lamp[GRID])
    assert blind.mean != pytest.approx(expected, rel=0.1)


@pytest.mark.usefixtures("_no_break_even")
@pytest.mark.parametrize("scale", ["1", "100"])
def test_units_dead_channels_and_colours_scale_change_nothing(scale):
    settings = {"transmittance": FILTER, "noise": 5000, "reflectances": R[:, :30]}
    expected = cv.colour_error(Q, **settings)
    with colour.domain_range_scale(scale):
        error = cv.colour_error(Q * [1e8, 1, 1e-3], **settings)
    for name in ("delta_E", "matrices", "noise_gain", "expected_delta_E", "stops_lost"):
        assert_allclose(getattr(error, name), getattr(expected, name), atol=1e-9)
    padded = cv.colour_error(np.column_stack([Q, 0 * GRID, Q[:, 0]]), **settings)
    assert_allclose(padded.delta_E, expected.delta_E, atol=1e-9)
    assert padded.stops_lost[0, 3] == 0


@pytest.mark.parametrize(
    "target",
    [CMFS, NIKON, colour.MSDS_CMFS["Stockman & Sharpe 2 Degree Cone Fundamentals"]],
)
@pytest.mark.parametrize("method", ["CIE 2000", "CMC"])
def test_a_camera_equal_to_its_target_has_no_error(target, method):
    assert (
        cv.colour_error(target, target, illuminants="FL11", method=method).maximum
        < 1e-6
    )


def test_illuminants_and_reflectances_come_from_files(tmp_path):
    np.savetxt(tmp_path / "lamp.txt", np.column_stack([GRID, light("A")]))
    np.savetxt(tmp_path / "paints.txt", np.column_stack([GRID, 100 * R]))
    with pytest.warns(cv.ColourVoraWarning, match="percent"):
        error = cv.colour_error(
            NIKON,
            illuminants=str(tmp_path / "lamp.txt"),
            reflectances=tmp_path / "paints.txt",
        )
    assert_allclose(error.delta_E, cv.colour_error(NIKON, illuminants="A").delta_E)


def monte_carlo(f, noise, draws=3000):
    """The mean ΔE of simulated photographs, with true Poisson noise."""
    rng, E = np.random.default_rng(0), light("D65")
    XYZ = (R.T * E) @ X / (E @ X[:, 1])
    electrons = (
        (R.T * E * f) @ Q / (E @ Q) * noise.exposure * np.array(noise.balance or 1)
    )
    M = np.linalg.lstsq(electrons, XYZ)[0]
    size = (draws, *electrons.shape)
    read = rng.poisson(electrons, size) + rng.normal(0, noise.read_noise, size)
    white = colour.XYZ_to_xy(E @ X)
    return colour.delta_E(
        *(colour.XYZ_to_Lab(x, white) for x in (XYZ[None], read @ M))
    ).mean()


@pytest.mark.parametrize(
    "noise", [cv.NoiseModel(500, 6), cv.NoiseModel(20_000, 2, balance=(0.5, 1, 0.7))]
)
def test_expected_error_against_monte_carlo(noise):
    for f in (None, FILTER.values):
        expected = cv.colour_error(NIKON, transmittance=f, noise=noise).expected_delta_E
        assert expected == pytest.approx(
            monte_carlo(1 if f is None else f, noise), rel=0.005
        )


def test_the_break_even_exposure_divides_harm_from_help():
    exposure = cv.colour_error(
        NIKON, transmittance=FILTER, noise=1000
    ).break_even_exposure
    for factor, harms in ((0.8, True), (1.25, False)):
        noise = cv.NoiseModel(factor * exposure)
        behind, bare = (monte_carlo(f, noise, 750) for f in (FILTER.values, 1))
        assert (behind > bare) == harms
    for level, expected in ((0.5, np.inf), (1, 0)):
        grey = cv.colour_error(NIKON, transmittance=np.full(31, level), noise=1000)
        assert grey.break_even_exposure == expected


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"illuminants": "D66"}, ValueError, 'did you mean .*"D65"'),
        ({"illuminants": "lamp.csv"}, ValueError, "illuminants: no such file"),
        ({"illuminants": np.zeros(31)}, ValueError, "cannot be white"),
        ({"illuminants": -np.ones(31)}, ValueError, "negative power"),
        ({"illuminants": []}, ValueError, "illuminants is empty"),
        ({"reflectances": R * 100}, ValueError, "reflectances .* percent"),
        ({"reflectances": R.T}, ValueError, "transposed"),
        ({"training": R[:, :2]}, ValueError, "training has too few"),
        ({"method": "ITP"}, ValueError, "unknown method"),
        ({"correction": "cubic"}, ValueError, "unknown correction"),
        (
            {"sensitivities": Q[:, :2], "correction": "Root Polynomial"},
            ValueError,
            "three",
        ),
        ({"cmfs": X[:, :2]}, ValueError, "three independent"),
        ({"noise": "loud"}, TypeError, "noise must be"),
        ({"noise": -5}, ValueError, "noise must be"),
        ({"noise": cv.NoiseModel(100, balance=(1, 1))}, ValueError, "balance"),
    ],
)
def test_bad_input_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        cv.colour_error(**{"sensitivities": NIKON, **arguments})


def test_a_light_by_its_temperature():
    error = cv.colour_error(NIKON, illuminants=["2856K", "3200 k", "A"])
    assert error.illuminants == ("2856K", "3200K", "A")
    assert_allclose(error.delta_E[0], error.delta_E[2], atol=2e-3)
    assert_allclose(
        error.delta_E[1],
        cv.colour_error(NIKON, illuminants=colour.sd_blackbody(3200)).delta_E[0],
    )
    with pytest.raises(ValueError, match='temperature "32K" must be from 1000'):
        cv.colour_error(NIKON, illuminants="32K")


@pytest.mark.parametrize(
    ("name", "is_XYZ"),
    [
        ("Stockman & Sharpe 10 Degree Cone Fundamentals", False),
        ("Stiles & Burch 1959 10 Degree RGB CMFs", False),
        ("CIE 1964 10 Degree Standard Observer", True),
        ("CIE 2015 2 Degree Standard Observer", True),
    ],
)
def test_the_values_alone_say_whether_a_target_is_XYZ(name, is_XYZ):
    cmfs = colour.MSDS_CMFS[name].copy()
    values = cmfs[GRID]
    XYZ = values if is_XYZ else values @ np.linalg.lstsq(values, X)[0]
    lit = light("A")[:, None] * XYZ
    white = colour.XYZ_to_xy(lit.sum(axis=0))
    expected = colour.XYZ_to_Lab(R.T @ lit / lit[:, 1].sum(), white)
    forms = values, pd.DataFrame(values, GRID), MSDS(values, GRID)
    for form in (*forms, type(cmfs)(values, GRID)):
        error = cv.colour_error(NIKON, form, illuminants=light("A"))
        assert_allclose(error.Lab_observer[0], expected, atol=1e-9)
