"""The weighted Vora-Value and the sensitivity metamerism index."""

import colour
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from tests.reference import CMFS, GRID, NIKON, SIGMA, Q, X, bands, random_filter, vora
from tests.scores_reference import EIGHT, TEST_COLOURS, index_by_bfgs, weighted

index = cv.sensitivity_metamerism_index

A, D65 = (colour.SDS_ILLUMINANTS[name][GRID] for name in ("A", "D65"))
SAMPLES = np.random.default_rng(0).uniform(0.05, 0.9, (40, 31))
F, G = random_filter(0), random_filter(1)
FINE = colour.SpectralShape(400, 700, 1)


@pytest.mark.filterwarnings("ignore::colour_vora.ColourVoraWarning")
@pytest.mark.parametrize(
    ("camera", "under_A", "by_patches", "on_eight", "on_a_chart"),
    [
        (NIKON, 0.925066, 0.998660, 93.76, 89.87),
        (SIGMA, 0.815135, 0.992115, 89.15, 80.31),
        ("Canon EOS 5D Mark II", 0.941509, 0.999376, 96.56, 92.72),
    ],
)
def test_values_worked_out_elsewhere(camera, under_A, by_patches, on_eight, on_a_chart):
    assert cv.vora_value(camera, illuminants="A") == pytest.approx(under_A, abs=5e-7)
    value = cv.vora_value(camera, reflectances="rawtoaces")
    assert value == pytest.approx(by_patches, abs=5e-7)
    assert index(camera) == pytest.approx(on_eight, abs=5e-3)
    coloured = list(colour.SDS_COLOURCHECKERS["BabelColor Average"].values())[:18]
    assert index(camera, reflectances=coloured) == pytest.approx(on_a_chart, abs=5e-3)


@pytest.mark.parametrize("samples", [None, SAMPLES, SAMPLES[:4]])
def test_the_weighted_value_is_the_dense_formula(samples):
    given = {"reflectances": None if samples is None else samples.T}
    cases = [
        ({}, weighted(Q, A, samples)),
        ({"transmittance": F}, weighted(F[:, None] * Q, A, samples)),
        ({"cmfs": X[:, 1:]}, weighted(Q, A, samples, X[:, 1:])),
    ]
    for arguments, expected in cases:
        value = cv.vora_value(NIKON, illuminants=A, **given, **arguments)
        assert type(value) is float
        assert value == pytest.approx(expected, abs=1e-11)
    mean = (weighted(Q, A, samples) + weighted(Q, D65, samples)) / 2
    value = cv.vora_value(Q, illuminants=np.column_stack([A, D65]), **given)
    assert value == pytest.approx(mean, abs=1e-11)


def test_shots_are_weighted_together():
    both = np.hstack([Q * F[:, None], Q * (F * G)[:, None]])
    value = cv.vora_value(Q, transmittance=F, shots=[None, G], reflectances=SAMPLES.T)
    assert value == pytest.approx(weighted(both, D65, SAMPLES), abs=1e-11)


def test_a_lamp_lights_the_camera_and_not_the_observer():
    lamp = cv.optimise_lamp(NIKON, bands(np.arange(420, 700, 60), 25), starts=1)
    nm = FINE.wavelengths
    camera = NIKON.copy().align(FINE).values
    daylight, tungsten = (colour.SDS_ILLUMINANTS[name][nm] for name in ("D65", "A"))
    seen = np.hstack([(f[nm] * daylight)[:, None] * camera for f in lamp.filters])
    value = cv.vora_value(NIKON, shots=lamp, illuminants="A")
    assert value == pytest.approx(vora(seen, tungsten[:, None] * CMFS[nm]), abs=1e-4)


@pytest.mark.parametrize(
    "score",
    [
        lambda *cameras, **more: cv.vora_value(*cameras, illuminants="FL11", **more),
        lambda *cameras, **more: cv.vora_value(*cameras, reflectances=EIGHT.T, **more),
        lambda *cameras, **more: index(*cameras, illuminant="FL11", **more),
    ],
)
def test_batches_broadcast(score):
    cameras = np.array([Q, Q**2])
    values = score(cameras[:, None], transmittance=[F, G, F * G])
    each = [[score(c, transmittance=f) for f in (F, G, F * G)] for c in cameras]
    assert_allclose(values, each, atol=1e-6)
    assert len(np.unique(values.round(6))) == 6
    assert_allclose(score([NIKON, CMFS]), [score(NIKON), score(CMFS)], atol=1e-6)


def test_lines_between_the_grids_points_count():
    nm = FINE.wavelengths
    power = 1 + 100 * np.isin(nm, [435, 545, 615])
    light = colour.SpectralDistribution(power, nm)
    samples = np.array([sample.copy().align(FINE).values for sample in TEST_COLOURS])
    true = weighted(NIKON.copy().align(FINE).values, power, samples, CMFS[nm])
    missed = weighted(Q, power[::10], EIGHT)
    value = cv.vora_value(NIKON, illuminants=light, reflectances=TEST_COLOURS)
    assert abs(value - true) < abs(missed - true) / 10
    true = index(NIKON, illuminant=light, shape=FINE)
    missed = index(NIKON, illuminant=power[::10])
    assert abs(index(NIKON, illuminant=light) - true) < abs(missed - true) / 10


def test_any_container_gives_the_same(tmp_path):
    np.savetxt(tmp_path / "light.txt", np.column_stack([GRID, A]))
    frame = pd.DataFrame(SAMPLES.T, index=GRID)[::-1]
    expected = weighted(Q, A, SAMPLES), index(Q, illuminant=A, reflectances=SAMPLES.T)
    for light in (tmp_path / "light.txt", pd.Series(A, GRID), 1e-9 * A):
        found = (
            cv.vora_value(NIKON, illuminants=light, reflectances=frame),
            index(NIKON, illuminant=light, reflectances=frame),
        )
        assert found == pytest.approx(expected, abs=1e-9)


def test_the_index_is_the_least_error_that_bfgs_finds():
    observer = colour.MSDS_CMFS["CIE 1964 10 Degree Standard Observer"]
    four = bands([440, 500, 560, 620], 25)
    found = index(four, observer, transmittance=F, illuminant=A, reflectances=SAMPLES.T)
    expected = index_by_bfgs(F[:, None] * four, A, SAMPLES, observer[GRID], gtol=1e-3)
    assert found == pytest.approx(expected, abs=1e-4)


def test_the_search_does_not_overshoot_on_a_dreadful_camera():
    camera = bands([410, 420, 540], 5)
    assert index(camera) == pytest.approx(index_by_bfgs(camera, gtol=1e-3), abs=1e-4)


def test_dark_samples_take_the_straight_part_of_cielab():
    dark = EIGHT / 30
    expected = index_by_bfgs(Q, reflectances=dark, gtol=1e-2)
    assert index(Q, reflectances=dark.T) == pytest.approx(expected, abs=2e-3)


def test_only_the_span_of_the_channels_counts_in_the_index():
    mixing = np.random.default_rng(0).normal(size=(3, 3))
    assert index(X @ mixing) == pytest.approx(100, abs=1e-6)
    assert index(NIKON, NIKON) == pytest.approx(100, abs=1e-6)
    same = [Q @ mixing, Q * [1e-12, 1, 1e12], np.hstack([Q, Q[:, :1], 0 * Q[:, :1]])]
    assert_allclose([index(camera) for camera in same], index(Q), atol=1e-4)
    assert index(Q, X @ mixing) == pytest.approx(index(Q), abs=1e-6)
    with colour.domain_range_scale("1"):
        assert index(Q) == pytest.approx(93.76, abs=5e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cv.vora_value(Q, reflectances=SAMPLES[:3].T), "any 3 channels"),
        (lambda: cv.vora_value(Q[:, 0], reflectances=SAMPLES[:3].T), "any 3 channels"),
        (lambda: cv.vora_value(Q, reflectances=np.outer(F, G[:9])), "too alike"),
        (
            lambda: cv.vora_value(Q, shots=[F, G], reflectances=SAMPLES[:6].T),
            "any 6 channels",
        ),
        (lambda: cv.vora_value(Q, illuminants=0 * A), "sees nothing under"),
        (lambda: cv.vora_value(Q[1:], X[1:], illuminants="A"), "31"),
        (lambda: index(Q[1:], X[1:]), "31"),
        (lambda: index(Q[:, :2]), "three independent channels"),
        (lambda: index(Q[:, [0, 1, 1]]), "three independent channels"),
        (lambda: index(Q, X[:, 1]), "cmfs needs three"),
        (lambda: index(Q, [CMFS, CMFS]), "cmfs is a batch"),
        (lambda: index(Q, illuminant=["A", "D65"]), "one light, not 2"),
        (lambda: index(Q, illuminant=0 * A), "cannot be white"),
        (lambda: index(Q, reflectances=EIGHT[:2].T), "too few"),
        (lambda: index(bands(np.linspace(420, 680, 9), 20)), "any 9 channels"),
    ],
)
def test_what_has_no_score_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_samples_that_span_the_grid_are_enough_for_any_camera():
    assert cv.vora_value(np.eye(31), reflectances=SAMPLES.T) == pytest.approx(1)


def test_a_short_light_is_warned_of():
    short = colour.SpectralDistribution({500: 1, 600: 2}, name="Short")
    with pytest.warns(cv.ColourVoraWarning, match='"Short" covers only'):
        cv.vora_value(Q, illuminants=short)
    with pytest.warns(cv.ColourVoraWarning, match='"Short" covers only'):
        index(Q, illuminant=short)
