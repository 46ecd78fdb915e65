from functools import partial
from itertools import combinations_with_replacement

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import colour_vora as cv
from colour_vora.datasets.stock import lee_stock
from tests.fabrication.test_catalogue import gels
from tests.noise_reference import dense_loss, simulated
from tests.reference import (
    GRID,
    NIKON,
    SHARED,
    SIGMA,
    P,
    Q,
    X,
    cosines,
    needs_shared,
    random_filter,
    vora,
)

pytestmark = pytest.mark.usefixtures("_no_break_even")

MONO = Q.sum(axis=1, keepdims=True)
UNSEEN = {"training": "rawtoaces", "correction": "Perceptual"}


def objective(noise, illuminants="D65"):
    return cv.DeltaEObjective(illuminants=illuminants, method="CIE 2000", noise=noise)


@pytest.mark.filterwarnings("ignore:no choice of shots")
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("camera", "shots", "exposure", "lights"),
    [
        (Q, 1, 1e6, ["D65"]),
        (Q, 2, 1e4, ["D65"]),
        (Q, 2, 1e6, ["D65", "A"]),
        (MONO, 3, 1e6, ["D65"]),
    ],
)
def test_against_brute_force(seed, camera, shots, exposure, lights):
    catalogue, seen = gels(seed, 6), []
    choices = {"Clear": np.ones(31), **catalogue}
    losses = {
        names: np.mean(
            [
                dense_loss(camera, [choices[n] for n in names], exposure, light)
                for light in lights
            ]
        )
        for names in combinations_with_replacement(choices, shots)
    }
    found = cv.optimise_shots(
        camera,
        shots=shots,
        catalogue=catalogue,
        objective=objective(exposure, lights),
        progress=lambda *steps: seen.append(steps),
    )
    assert found.names == min(losses, key=losses.get)
    assert found.loss == pytest.approx(min(losses.values()), rel=1e-3)
    assert_array_equal(
        [f.values for f in found.filters], [choices[n] for n in found.names]
    )
    assert (found.exact, "seeded search" in found.message) == (shots < 3, shots > 2)
    assert shots == 1 or seen[-1][0] == seen[-1][1]


def test_a_catalogue_larger_than_a_block(monkeypatch):
    whole = cv.optimise_shots(NIKON, catalogue=gels(0, 20))
    monkeypatch.setattr("colour_vora.fabrication.shots.search._BLOCK", 3)
    assert cv.optimise_shots(NIKON, catalogue=gels(0, 20)).names == whole.names


@pytest.mark.filterwarnings("ignore:no choice of shots")
@pytest.mark.parametrize(
    ("catalogue", "exposure", "figure"),
    [
        ("lee", 1e4, 1.824),
        ("lee", 1e6, 0.302),
        ("isuzu", 1e4, 2.049),
        ("isuzu", 1e6, 0.353),
        (None, 1e4, 1.719),
        (None, 1e6, 0.210),
    ],
)
def test_two_shots_on_unseen_samples(catalogue, exposure, figure):
    found = cv.optimise_shots(NIKON, catalogue=catalogue, objective=objective(exposure))
    error = cv.colour_error(NIKON, shots=found, noise=exposure, **UNSEEN)
    truth = simulated(Q, [f.values for f in found.filters], exposure)
    assert error.expected_delta_E == pytest.approx(truth, rel=0.01)
    assert truth < 1.04 * figure


def test_the_default_is_the_published_pair_and_exclude_changes_it():
    found = cv.optimise_shots(NIKON, catalogue="lee")
    assert (found.names, round(found.loss**0.5, 4)) == (("L107", "L122"), 0.3635)
    assert found.loss_unfiltered**0.5 == pytest.approx(1.3265, abs=1e-4)
    channels = np.hstack([f.values[:, None] * Q for f in found.filters])
    value = np.sum((np.linalg.qr(channels).Q.T @ np.linalg.qr(X).Q) ** 2) / 3
    assert found.vora_value == pytest.approx(value) == cv.vora_value(NIKON, shots=found)
    assert found.vora_value_unfiltered == pytest.approx(np.trace(P(Q) @ P(X)) / 3)
    assert all(
        text in str(found) for text in ("L122 Fern Green", "30%", "1.326 → 0.364")
    )
    assert (
        "L122" not in cv.optimise_shots(NIKON, catalogue="lee", exclude=["L122"]).names
    )


@needs_shared
@pytest.mark.filterwarnings("ignore:.*lies outside", "ignore:.*has detail between")
@pytest.mark.parametrize(("shots", "root"), [(3, 2.989), (4, 1.263), (8, 1.263)])
def test_a_monochrome_sensor_and_a_wheel(shots, root):
    mono = cv.read_sensitivities(SHARED / "files" / "CMV12000.csv", channels=["mono"])
    assert (
        cv.optimise_shots(mono, shots=shots, catalogue="lee").loss ** 0.5 < root + 1e-3
    )


def test_designed_curves_keep_their_constraints_and_their_seed():
    settings = {"shots": 3, "basis": 5, "bounds": (0.3, 0.9), "starts": 1}
    first, again, other = (
        np.array(
            [f.values for f in cv.optimise_shots(MONO, seed=seed, **settings).filters]
        )
        for seed in (1, 1, 2)
    )
    assert_allclose([first.min(), first.max()], [0.3, 0.9])
    assert_allclose(first @ P(cosines(31, 5)), first, atol=1e-9)
    assert_array_equal(first, again)
    assert not np.array_equal(first, other)


def test_shots_in_every_form_give_one_answer(tmp_path):
    found = cv.optimise_shots(NIKON, catalogue={"a": gels(2)["G1"]})
    assert found.names == ("Clear", "a")
    found.write(tmp_path / "shots.csv")
    F = np.array([f.values for f in found.filters])
    expected = cv.colour_error(NIKON, shots=found)
    for shots in (found.filters, F, [None, F[1]], tmp_path / "shots.csv"):
        assert_allclose(cv.colour_error(NIKON, shots=shots).delta_E, expected.delta_E)
    assert expected.matrices.shape == (1, 3, 6)
    single = cv.colour_error(NIKON, transmittance=F[1])
    assert_allclose(
        expected.stops_lost[0], [0, 0, 0, *single.stops_lost[0]], atol=1e-12
    )
    assert cv.colour_error(NIKON, shots=[F[1]]).mean == single.mean
    assert cv.colour_error(NIKON, shots=[]).mean == cv.colour_error(NIKON).mean
    own = random_filter(0)
    behind = cv.colour_error(NIKON, shots=F, transmittance=own)
    assert_allclose(
        behind.delta_E, cv.colour_error(NIKON, shots=F * own).delta_E, atol=1e-8
    )


def test_the_tolerance_of_shots_with_the_matrix_kept_and_refitted():
    found = cv.optimise_shots(NIKON, starts=2)
    settings = {
        "noise": 1e6,
        "training": "rawtoaces",
        "draws": 60,
        "transmittance_error": 0.03,
    }
    spread = cv.analyse_tolerance(NIKON, found, vary_camera=True, **settings)
    medians = np.median(
        [spread.delta_E, spread.delta_E_balanced, spread.delta_E_kept], axis=1
    )
    assert_allclose(medians, [0.24, 0.75, 1.37], rtol=0.2)
    assert spread.delta_E_kept_percentile_95 == np.percentile(spread.delta_E_kept, 95)
    assert spread.delta_E_balanced_percentile_95 == np.percentile(
        spread.delta_E_balanced, 95
    )
    assert all(f"{median:.3f}" in str(spread) for median in medians)
    nominal = cv.colour_error(NIKON, shots=found, noise=1e6, training="rawtoaces")
    assert spread.delta_E_nominal == pytest.approx(nominal.expected_delta_E, rel=0.01)
    # The bare camera keeps the better of its two matrices, as it does without errors.
    assert spread.bare.delta_E_nominal == pytest.approx(spread.delta_E_unfiltered)


def test_clear_shots_are_perfect_unless_the_camera_varies():
    steady, varied = (
        cv.analyse_tolerance(NIKON, shots=[None, None], draws=5, vary_camera=vary)
        for vary in (False, True)
    )
    assert_allclose(steady.delta_E_kept, steady.delta_E_nominal)
    assert np.ptp(varied.delta_E_kept) > 0.01


def test_it_says_when_one_bare_shot_is_better():
    with pytest.warns(cv.ColourVoraWarning, match="beats one bare shot"):
        cv.optimise_shots(NIKON, catalogue={"grey": GRID * 0 + 0.5})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sensitivities": MONO}, "three channels over all shots.*at least 3"),
        ({"objective": cv.DeltaEObjective()}, "needs a noise model"),
        ({"objective": "Vora"}, "needs a noise model"),
        ({"shots": 0}, "shots must be from 1 to 16"),
        ({"exclude": ["a"]}, "exclude needs a catalogue"),
        ({"catalogue": dict.fromkeys(range(9999), GRID)}, "50,005,000 sets"),
        (
            {"catalogue": {"a": GRID / 700}, "exclude": "a"},
            "leaves the catalogue empty",
        ),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        cv.optimise_shots(**{"sensitivities": NIKON, **arguments})


def test_bad_shots_are_named():
    with pytest.raises(TypeError, match="not a count"):
        cv.colour_error(NIKON, shots=2)
    with pytest.raises(ValueError, match="three channels"):
        cv.colour_error(MONO, shots=[None, random_filter(0)])
    with pytest.raises(ValueError, match="corner"):
        cv.colour_error(NIKON, correction="Perceptual", method="HyAB")


def test_several_cameras_share_the_pair_with_the_least_mean_loss():
    stock = {
        str(i): cv.SpectralFilter(np.interp(GRID, GRID[::6], random_filter(i, 6)), GRID)
        for i in range(5)
    }
    cameras = {"Nikon": Q, "Sigma": SIGMA[GRID]}
    curves = {"Clear": np.ones(31)} | {name: f.values for name, f in stock.items()}
    losses = {
        pair: [
            dense_loss(camera, [curves[name] for name in pair], 1e6)
            for camera in cameras.values()
        ]
        for pair in combinations_with_replacement(curves, 2)
    }
    best = min(losses, key=lambda pair: np.mean(losses[pair]))
    found = cv.optimise_shots(cameras, catalogue=stock)
    assert found.names == best
    assert list(found.losses.values()) == pytest.approx(losses[best], rel=1e-4)
    assert found.loss == pytest.approx(np.mean(losses[best]), rel=1e-4)
    both = np.hstack([curves[name][:, None] * Q for name in best])
    assert found.vora_values["Nikon"] == pytest.approx(vora(both, X))
    assert f"{found.losses['Sigma'] ** 0.5:.3f}" in str(found)
    with pytest.raises(ValueError, match="unequal numbers of channels"):
        cv.optimise_shots([Q, Q[:, :2]])


@needs_shared
def test_the_best_pair_of_gels_for_the_52():
    near = {"L767", "L798", "L121", "L162", "L107", "L122", "L219"}
    others = [
        key for key in lee_stock().filters if key not in near and key[-1] not in "15"
    ]
    found = cv.optimise_shots(SHARED / "cameras", catalogue="lee", exclude=others)
    assert found.names == ("L767", "L798")


def test_a_pair_that_only_looks_good_on_the_grid_is_searched_again():
    ideal = [f.values for f in cv.optimise_shots(NIKON, starts=2).filters]
    nm = np.arange(400.0, 701)
    stock = {}
    for name, f in zip("ab", ideal, strict=True):
        # Too dark to be checked beforehand, and grey between the grid's wavelengths.
        comb = np.where(nm % 10, 0.1, 0.3 * np.interp(nm, GRID, f))
        stock[f"comb {name}"] = cv.SpectralFilter(comb, nm)
    stock["gel"] = cv.SpectralFilter(random_filter(1, 4), GRID[::10])
    coarse = {name: cv.SpectralFilter(f[GRID], GRID) for name, f in stock.items()}
    search = partial(cv.optimise_shots, NIKON, objective=objective(1e7))
    assert search(catalogue=coarse).names == ("comb a", "comb b")
    with pytest.warns(cv.ColourVoraWarning, match="detail"):
        found = search(catalogue=stock)
    fine = search(catalogue=stock, shape=found.filters[0].shape)
    assert len(found.filters[0].wavelengths) > 31
    assert found.names == fine.names != ("comb a", "comb b")
    assert found.loss == pytest.approx(fine.loss)


def test_free_curves_are_held_to_the_limit_on_unknowns():
    shape = colour.SpectralShape(400, 700, 1)
    with pytest.raises(ValueError, match=r"602 unknowns, and the limit is 500.*shape="):
        cv.optimise_shots(NIKON, basis=None, shape=shape)
