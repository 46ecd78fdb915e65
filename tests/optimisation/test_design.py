import dataclasses
import pickle

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import LinearConstraint, minimize

import colour_vora as cv
from tests.reference import (
    CMFS,
    GRID,
    NIKON,
    SIGMA,
    Q,
    X,
    cosines,
    needs_shared,
    optima,
    random_filter,
    shared_cameras,
    vora,
)

Shape = colour.SpectralShape
METHODS = ["Newton", "Gradient", "ALS"]
PROBLEMS = {
    "free": {"basis": None, "bounds": (0, 1)},
    "bounded": {"basis": None},
    "smooth": {},
    "smooth_bright": {"mean_transmittance": 0.7},
}
cut_off = pytest.mark.filterwarnings("ignore:.*is taken as zero outside")


def by_slsqp(loss, B, lower, upper, floor):
    """The least loss that SciPy finds, from finite differences."""
    return minimize(
        lambda c: loss(B @ c),
        np.linalg.lstsq(B, np.full(31, 0.6))[0],
        method="SLSQP",
        constraints=[
            LinearConstraint(B, lower, upper),
            LinearConstraint(B.mean(axis=0), floor or 0, np.inf),
        ],
        options={"ftol": 1e-14, "maxiter": 1000},
    ).fun


@needs_shared
@pytest.mark.parametrize("problem", PROBLEMS)
def test_newton_reaches_every_known_optimum(problem):
    for name, camera in shared_cameras().items():
        design = cv.optimise_filter(camera, **PROBLEMS[problem])
        assert design.converged, name
        assert design.iterations <= 25, name
        assert design.vora_value > optima()[name][problem] - 1e-8, name


@needs_shared
@pytest.mark.parametrize(("method", "every"), [("Gradient", 2), ("ALS", 6)])
def test_the_other_methods_reach_the_default_optima(method, every):
    # They take hundreds or thousands of steps for each camera.
    for name, camera in list(shared_cameras().items())[::every]:
        design = cv.optimise_filter(camera, method=method)
        assert design.converged, name
        assert design.vora_value == pytest.approx(optima()[name]["smooth"], abs=1e-5)


@needs_shared
@cut_off
@pytest.mark.parametrize("interval", [1, 5])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_newton_converges_on_wide_grids(problem, interval):
    shape = Shape(380, 780, interval)
    for name, camera in shared_cameras().items():
        design = cv.optimise_filter(camera, shape=shape, **PROBLEMS[problem])
        assert design.converged, name
        assert design.iterations <= 25, name
        assert design.vora_value > design.history[-1] - 1e-6, name


@cut_off
@pytest.mark.parametrize("bounds", [(0, 1), (0.2, 1)])
def test_the_filter_is_flat_where_the_camera_is_blind(bounds):
    filter = cv.optimise_filter(
        SIGMA, basis=None, bounds=bounds, shape=Shape(380, 780, 5)
    ).filter
    assert_allclose(filter[np.arange(685, 781, 5)], filter[680])
    assert_allclose(filter[[380, 390]], filter[400])
    assert filter[np.arange(400, 681, 5)].max() == pytest.approx(1)


def test_the_filter_does_not_follow_noise_in_the_far_red():
    filter = cv.optimise_filter(NIKON, basis=None, shape=Shape(380, 780, 5)).filter
    assert np.ptp(filter[np.arange(715, 781, 5)]) < 1e-12


def test_the_default_design():
    design = cv.optimise_filter(NIKON)
    assert design.vora_value == pytest.approx(0.95906358, abs=1e-8)
    assert design.vora_value == pytest.approx(
        vora(Q, X, design.filter.values), abs=1e-14
    )
    assert design.vora_value_unfiltered == pytest.approx(vora(Q, X), abs=1e-14)
    assert design.filter.mean_transmittance == pytest.approx(0.57, abs=0.005)
    assert len(design.history) == len(design.losses) == design.iterations + 1
    assert (np.diff(design.history) > 0).all()
    assert_allclose(design.history[[0, -1]], [vora(Q, X), design.vora_value])
    assert pickle.loads(pickle.dumps(design)).filter == design.filter
    with pytest.raises(dataclasses.FrozenInstanceError):
        design.converged = False


@pytest.mark.parametrize("seed", range(8))
def test_every_method_honours_random_constraints_and_matches_slsqp(seed):
    rng = np.random.default_rng(seed)
    lower, upper = rng.uniform(0.25, 0.45, 31), rng.uniform(0.8, 1, 31)
    floor = [None, 0.75][seed % 2]
    basis = [None, 6, None, np.vander(np.linspace(-1, 1, 31), 5)][seed // 2]
    B = np.eye(31) if basis is None else cosines(31, 6) if seed < 4 else basis
    best = -by_slsqp(lambda f: -vora(Q, X, f), B, lower, upper, floor)
    for method in METHODS:
        design = cv.optimise_filter(
            NIKON,
            method=method,
            basis=basis,
            bounds=(lower, colour.SpectralDistribution(upper, GRID)),
            mean_transmittance=floor,
            initial=random_filter(seed) if seed % 3 else None,
        )
        f = design.filter.values
        assert (f >= lower - 1e-9).all()
        assert (f / upper).max() == pytest.approx(1, abs=1e-9)
        assert f.mean() >= (floor or 0) - 1e-9
        assert_allclose(B @ np.linalg.lstsq(B, f)[0], f, atol=1e-9, rtol=0)
        assert design.vora_value == pytest.approx(best, abs=1e-6), method


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("basis", [None, 8])
@pytest.mark.parametrize(
    ("arguments", "level"),
    [({"bounds": (0.5, 0.5)}, 0.5), ({"mean_transmittance": 1}, 1)],
)
def test_constraints_that_leave_one_filter(method, basis, arguments, level):
    design = cv.optimise_filter(NIKON, method=method, basis=basis, **arguments)
    assert_allclose(design.filter.values, level, atol=1e-9, rtol=0)


@pytest.mark.parametrize("basis", [None, 12])
def test_an_upper_bound_of_zero_blocks_those_wavelengths(basis):
    design = cv.optimise_filter(NIKON, basis=basis, bounds=(0, 1.0 * (GRID < 690)))
    assert list(design.filter.values[-2:]) == [0, 0]
    assert design.vora_value > 0.95


def test_a_basis_of_spectra_with_a_repeat():
    B = cosines(31, 8)
    spectra = colour.MultiSpectralDistributions(np.column_stack([B, B[:, 2]]), GRID)
    value = cv.optimise_filter(NIKON, basis=spectra).vora_value
    assert value == pytest.approx(0.95906358, abs=1e-8)


@pytest.mark.parametrize("method", ["Newton", "ALS"])
def test_the_luther_filter_has_its_published_vora_value(method):
    design = cv.optimise_filter(
        NIKON, method=method.lower(), objective="luther", **PROBLEMS["free"]
    )
    assert design.vora_value == pytest.approx(0.94180, abs=1e-5)
    assert design.history[-1] == pytest.approx(design.vora_value)


@pytest.mark.parametrize("method", METHODS)
def test_alpha_minimises_mu_and_flattens_the_filter(method):
    design = cv.optimise_filter(NIKON, method=method, alpha=0.02)
    best = by_slsqp(
        lambda f: -3 * vora(Q, X, f) + 0.02 * f @ f, cosines(31, 8), 0.2, 1, None
    )
    assert design.losses[-1] - 3 == pytest.approx(best, abs=1e-7)
    assert design.filter.values.max() == pytest.approx(1)
    assert design.filter.values.std() < cv.optimise_filter(NIKON).filter.values.std()


def test_alpha_leaves_the_shape_alone_without_a_lower_bound():
    with pytest.warns(cv.ColourVoraWarning, match="alpha= is not used"):
        design = cv.optimise_filter(NIKON, alpha=0.01, **PROBLEMS["free"])
    assert design.vora_value == pytest.approx(0.96443938, abs=1e-8)


def test_the_start_is_the_users():
    start = cv.SpectralFilter(random_filter(0), GRID)
    design = cv.optimise_filter(NIKON, basis=None, initial=start)
    assert design.history[0] == pytest.approx(vora(Q, X, start.values))


def test_a_planted_filter_is_recovered():
    f = cosines(31, 3) @ [0.7, 0.2, -0.1]
    design = cv.optimise_filter(X / f[:, None] * [1e8, 1, 1e-8], CMFS)
    assert_allclose(design.filter.values, f / f.max(), atol=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_an_unfinished_run_warns_and_returns_its_best(method):
    with pytest.warns(cv.ColourVoraWarning, match="Did not converge"):
        design = cv.optimise_filter(NIKON, method=method, max_iterations=2)
    assert (design.converged, design.iterations) == (False, 2)
    assert design.vora_value == pytest.approx(design.history.max())
    assert 0.2 <= design.filter.values.min() < design.filter.values.max() == 1


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"method": "Newtn"}, ValueError, 'did you mean "Newton"'),
        ({"objective": "best"}, ValueError, "unknown objective"),
        ({"bounds": (0.8, 0.2)}, ValueError, "bounds cannot be met"),
        ({"bounds": (20, 100)}, ValueError, "bounds .* not percent"),
        ({"bounds": (0, 0)}, ValueError, "bounds pass no light"),
        ({"bounds": (np.nan, 1)}, ValueError, "bounds must be"),
        ({"bounds": 0.2}, TypeError, "bounds must be a pair"),
        ({"bounds": (0, 0.5), "mean_transmittance": 0.7}, ValueError, "mean_trans"),
        ({"mean_transmittance": 70}, ValueError, "mean_transmittance .* percent"),
        ({"bounds": (random_filter(0),) * 2}, ValueError, "no filter in this basis"),
        ({"basis": cosines(31, 3)[:, 1:], "bounds": (0, 1)}, ValueError, "basis"),
        ({"basis": 0}, ValueError, "basis must be at least 1"),
        ({"basis": 32}, ValueError, "basis has 32 cosines"),
        ({"basis": 2.5}, TypeError, "basis must be a whole number"),
        ({"basis": cosines(31, 8).T}, ValueError, "basis .* transposed"),
        ({"alpha": -1}, ValueError, "alpha must be"),
        ({"initial": np.full(31, 50)}, ValueError, "initial .* percent"),
        ({"initial": np.zeros(31), "bounds": (0, 1)}, ValueError, "initial"),
        ({"cmfs": [Q, Q]}, ValueError, "cmfs is a batch"),
        ({"shape": Shape(400, 700, 0.01)}, ValueError, "30,001 wavelengths"),
    ],
)
def test_bad_input_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        cv.optimise_filter(**{"sensitivities": NIKON, **arguments})


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"basis": np.vander(GRID, 5)},
        {"basis": cosines(31, 4)[:, [0, 1, 2, 3, 3]], "mean_transmittance": 0.8},
        {"passband": (410, 690), "shape": colour.SpectralShape(380, 720, 10)},
        {"objective": cv.DeltaEObjective(illuminants="D65", noise=1e4)},
    ],
)
def test_the_basis_times_the_coefficients_is_the_filter(given):
    design = cv.optimise_filter(NIKON, **given)
    assert_allclose(design.basis @ design.coefficients, design.filter.values, atol=1e-9)
    if "basis" in given:
        assert_allclose(design.basis, given["basis"])
        assert not np.shares_memory(design.basis, given["basis"])


def test_the_basis_lets_a_user_check_an_optimum():
    design = cv.optimise_filter(NIKON, basis=5, bounds=(0, 1))
    B = cosines(31, 5)
    assert_allclose(design.basis, B / np.linalg.norm(B, axis=0), atol=1e-14)
    at_optimum = {"transmittance": design, "basis": design.basis}
    assert np.abs(cv.vora_gradient(NIKON, **at_optimum)).max() < 1e-6
    assert np.linalg.eigvalsh(cv.vora_hessian(NIKON, **at_optimum)).max() < 1e-6


def test_a_design_with_no_basis_has_no_coefficients():
    design = cv.optimise_filter(NIKON, basis=None)
    assert design.basis is None
    assert design.coefficients is None


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ({"blocking": 0.01}, "blocking"),
        (
            {"blocking": 0.01, "passband": (400, 700), "shape": Shape(400, 700, 10)},
            "blocking",
        ),
        ({"time_limit": 5}, "time_limit"),
    ],
)
def test_an_argument_that_cannot_count_is_named(arguments, name):
    with pytest.warns(cv.ColourVoraWarning, match=f"^{name}= is not used"):
        design = cv.optimise_filter(NIKON, **arguments)
    assert design.vora_value == pytest.approx(0.95906358, abs=1e-8)


@pytest.mark.parametrize(
    ("objective", "name"),
    [("Vora", "Filter"), ("Luther", "Luther filter"), ("ΔE", "Delta-E filter")],
)
def test_a_filter_is_named_for_its_objective(objective, name):
    design = cv.optimise_filter(NIKON, objective=objective, basis=2)
    assert design.filter.name == f"{name} for Nikon 5100 (NPL)"
