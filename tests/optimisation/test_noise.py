"""The expected squared ΔE as an objective."""

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import null_space
from scipy.optimize import LinearConstraint, minimize

import colour_vora as cv
from colour_vora.inputs.cameras import open_cameras
from colour_vora.optimisation.objectives.criterion import as_criterion
from colour_vora.optimisation.objectives.expected import ExpectedError, LampError
from colour_vora.optimisation.steps.curvature import Curvature
from tests.noise_reference import (
    PATCHES,
    dense_fit,
    dense_loss,
    electrons,
    photograph,
    simulated,
)
from tests.optimisation.losses import loss_of
from tests.reference import NIKON, Q, cosines, differences, random_filter

pytestmark = pytest.mark.usefixtures("_no_break_even")


def objective(noise, illuminants="D65"):
    return cv.DeltaEObjective(illuminants=illuminants, method="CIE 2000", noise=noise)


def expected(shots, noise=3e4):
    cameras = open_cameras(NIKON, None, None)
    conditions = as_criterion(objective(noise, ["D65", "A"]), cameras)
    return ExpectedError(conditions, cameras, shots)


@pytest.mark.parametrize(("exposure", "root"), [(1e4, 2.2744), (1e6, 1.3265)])
def test_the_bare_nikon(exposure, root):
    assert loss_of(NIKON, objective(exposure))(
        np.ones(31)
    ).loss ** 0.5 == pytest.approx(root, abs=1e-4)


@pytest.mark.parametrize("shots", [1, 2, 3])
def test_l_against_the_dense_formula_and_its_gradient_against_differences(shots):
    loss, f = expected(shots), random_filter(shots, 31 * shots)
    dense = [dense_loss(Q, f.reshape(-1, 31), 3e4, name) for name in ("D65", "A")]
    assert loss(f).loss == pytest.approx(np.mean(dense), rel=1e-4)
    assert_allclose(
        loss(f).gradient(), differences(lambda f: loss(f).loss, f), atol=1e-6
    )


def test_the_lamps_gradient_against_differences():
    loss = LampError(expected(2), np.random.default_rng(0).random((4, 31)) ** 4)
    # The Hessian is exact along every direction that keeps the luminance.
    at = np.linspace(0.2, 1, 8)
    B = null_space(np.tile(loss._luminances, 2)[None])
    wanted = B.T @ differences(lambda x: loss(x).gradient(), at) @ B
    assert_allclose(loss(at).hessian(B), wanted, atol=1e-5 * np.abs(wanted).max())
    levels = random_filter(0, 8)
    assert_allclose(
        loss(levels).gradient(), differences(lambda w: loss(w).loss, levels), atol=1e-6
    )


@pytest.mark.parametrize("shots", [1, 2])
def test_l_against_a_poisson_simulation(shots):
    design = cv.optimise_shots(NIKON, shots=shots, objective=objective(2e5), starts=2)
    e = electrons(Q, [f.values for f in design.filters], 2e5, PATCHES)
    squares = photograph(e, dense_fit(e)[1], PATCHES) ** 2
    assert design.loss == pytest.approx(squares.mean(), rel=0.03)


def test_read_noise_and_balance_count():
    f, noise = random_filter(0), cv.NoiseModel(2000, 9, balance=(0.5, 1, 0.7))
    e = electrons(Q, [f], 2000, PATCHES) * noise.balance
    assert loss_of(NIKON, objective(noise))(f).loss == pytest.approx(
        dense_fit(e, read=9)[0], rel=1e-4
    )


@pytest.mark.parametrize("floor", [None, 0.9])
def test_it_reaches_what_slsqp_does_and_is_not_brightened(floor):
    B, loss = cosines(31, 8), loss_of(NIKON, objective(1e4))
    design = cv.optimise_filter(
        NIKON, objective=objective(1e4), mean_transmittance=floor
    )
    rows = np.vstack([B, B.mean(axis=0)])
    best = minimize(
        lambda c: loss(B @ c).loss,
        np.eye(8)[0] * 0.95,
        method="SLSQP",
        constraints=LinearConstraint(rows, [0.2] * 31 + [floor or 0], 1),
        options={"ftol": 1e-10},
    )
    assert design.losses[-1] == pytest.approx(best.fun, rel=1e-6)
    assert loss(design.filter.values).loss == pytest.approx(best.fun, rel=1e-6)


@pytest.mark.parametrize(("exposure", "figure"), [(1e4, 1.972), (1e6, 0.629)])
def test_a_design_for_the_exposure_on_unseen_samples(exposure, figure):
    design = cv.optimise_filter(NIKON, objective=objective(exposure))
    error = cv.colour_error(
        NIKON,
        transmittance=design,
        training="rawtoaces",
        correction="Perceptual",
        noise=exposure,
    )
    assert error.expected_delta_E == pytest.approx(
        simulated(Q, [design.filter.values], exposure), rel=0.01
    )
    assert error.expected_delta_E < 1.02 * figure


def test_with_no_lower_bound_the_upper_still_holds():
    design = cv.optimise_filter(
        NIKON, objective=objective(1e4), basis=None, bounds=(0, 0.8)
    )
    assert design.filter.values.max() == pytest.approx(0.8)
    assert dense_loss(Q, [design.filter.values], 1e4) == pytest.approx(
        design.losses[-1], rel=1e-4
    )


@pytest.mark.usefixtures("_few_noisy_copies")
def test_the_trade_off_and_the_coating_take_it():
    wanted = objective(1e4)
    curve = cv.trade_off_curve(NIKON, objective=wanted, floors=[0.9])
    (point,) = curve
    design = cv.optimise_filter(NIKON, objective=wanted, mean_transmittance=0.9)
    assert_allclose(point.filter.values, design.filter.values)
    assert (
        point.expected_delta_E
        == cv.colour_error(NIKON, transmittance=design, noise=1e4).expected_delta_E
    )
    assert f"{point.expected_delta_E:.3f}" in str(curve)
    vora, noisy, robust = (
        dense_loss(
            Q,
            [
                cv.optimise_coating(NIKON, layers=4, starts=3, **settings).filter[
                    np.arange(400, 701, 10)
                ]
            ],
            1e4,
        )
        for settings in (
            {},
            {"objective": wanted},
            {"objective": wanted, "thickness_error": 0.02},
        )
    )
    assert max(noisy, robust) < 0.9 * vora


def test_a_floor_with_no_basis_works_on_a_fine_grid():
    settings = {
        "objective": cv.DeltaEObjective(illuminants="D65"),
        "basis": None,
        "mean_transmittance": 0.8,
    }
    fine = cv.optimise_filter(
        NIKON, shape=colour.SpectralShape(400, 700, 1), **settings
    )
    assert fine.converged
    assert fine.filter.values.mean() == pytest.approx(0.8)
    assert fine.losses[-1] == pytest.approx(
        cv.optimise_filter(NIKON, **settings).losses[-1], rel=0.03
    )


def test_the_curvature_meets_the_secant_condition_past_its_memory():
    rng = np.random.default_rng(0)
    A = rng.normal(size=(12, 12))
    H, model = (
        A @ A.T + 5 * np.eye(12),
        Curvature(np.ones(12), rng.normal(size=(3, 12))),
    )
    for step in rng.normal(size=(300, 12)):
        model.update(step, H @ step)
        assert_allclose(model.times(step), H @ step, atol=1e-8)
    assert len(model.rows) < 300


@pytest.mark.parametrize("shots", [1, 3])
def test_the_hessian_in_a_basis_against_differences(shots):
    loss, f = expected(shots), random_filter(0, 31 * shots)
    B = np.kron(np.eye(shots), cosines(31, 4))
    numeric = differences(
        lambda c: loss(f + B @ c).gradient() @ B, np.zeros(4 * shots), 1e-5
    )
    assert_allclose(loss(f).hessian(B), numeric, atol=1e-5 * np.abs(numeric).max())
