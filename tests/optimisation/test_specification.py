"""Designs to a specification: limits, a slope, and bounds that are fine curves."""

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import LinearConstraint, minimize

import colour_vora as cv
from colour_vora.optimisation.constraints import make_constraints
from colour_vora.spectra.band import Band
from tests.reference import GRID, NIKON, SIGMA, Q, X, cosines, vora

Shape = colour.SpectralShape
NM = np.arange(400.0, 701)
GREEN = (500, 580, 0.8, 1)
dimming = pytest.mark.filterwarnings("ignore:.*(by dimming|dark|grid is coarse)")


def fine(values):
    return colour.SpectralDistribution(values, NM)


def between(start, end):
    return (start <= NM) & (end >= NM)


def assert_meets(design, limits, max_slope=np.inf, inside=slice(None)):
    """Read the filter as colour does, far more finely than its grid."""
    filter = design.filter
    for start, end, least, most in limits:
        values = filter[np.linspace(start, end, 200)]
        assert least - 1e-9 <= values.min() <= values.max() <= most + 1e-9
    slopes = np.diff(filter.values[inside]) / np.diff(filter.wavelengths[inside])
    assert np.abs(slopes).max() <= max_slope + 1e-9


@dimming
@pytest.mark.parametrize(
    ("arguments", "best"),
    [
        ({"limits": [GREEN]}, 0.944919),
        (
            {"limits": [(420, 620, 0.4, 1), (690, 700, 0, 0.05)], "bounds": (0, 1)},
            0.958852,
        ),
        ({"basis": None, "max_slope": 0.005}, 0.961356),
    ],
)
@pytest.mark.parametrize("method", ["Newton", "Gradient", "ALS"])
def test_every_solver_reaches_the_optima_of_slsqp(method, arguments, best):
    design = cv.optimise_filter(NIKON, method=method, **arguments)
    assert design.vora_value == pytest.approx(best, abs=1e-6)
    assert_meets(design, arguments.get("limits", []), arguments.get("max_slope", 1))


def random_problem(seed):
    """Return a camera, and constraints that a random smooth filter meets."""
    rng = np.random.default_rng(seed)
    camera = Q * np.exp(cosines(31, 5) @ rng.normal(0, 0.15, (5, 3)))
    f = cosines(31, 4) @ np.append(0.6, rng.uniform(-0.1, 0.1, 3))
    limits = []
    for _ in range(rng.integers(0, 4)):
        first = rng.integers(0, 30)
        last = min(first + rng.integers(1, 10), 30)
        least = f[first : last + 1].min() - rng.uniform(0.01, 0.1)
        most = f[first : last + 1].max() + rng.uniform(0.01, 0.1)
        limits.append((GRID[first], GRID[last], least, most))
    slope = np.abs(np.diff(f)).max() / 10 * rng.uniform(1.1, 5)
    return camera, {
        "basis": [None, 6, 8, 12, 16][rng.integers(5)],
        "bounds": (rng.uniform(0.05, 0.3), 1),
        "limits": limits,
        "max_slope": slope if rng.random() < 0.6 else None,
        "mean_transmittance": rng.uniform(0.4, 0.59) if rng.random() < 0.5 else None,
    }


def slsqp_from(start, camera, basis, bounds, limits, max_slope, mean_transmittance):
    """Return the best Vora-Value that SciPy finds, and how far ``start`` is outside."""
    B = np.eye(31) if basis is None else np.linalg.qr(cosines(31, basis)).Q
    rise = 10 * (max_slope or 1)
    rows = [
        LinearConstraint(B, *bounds),
        LinearConstraint(np.diff(B, axis=0), -rise, rise),
        LinearConstraint(B.mean(axis=0), mean_transmittance or 0),
    ]
    for first, last, least, most in limits:
        rows.append(LinearConstraint(B[(first <= GRID) & (last >= GRID)], least, most))
    mu = cv.RegularisedObjective(camera, X, basis=B)
    c = start @ B
    settings = {"method": "SLSQP", "options": {"ftol": 1e-12}}
    found = minimize(mu.value, c, jac=mu.gradient, constraints=rows, **settings)
    outside = max(-np.min(row.residual(c)) for row in rows)
    return vora(camera, X, B @ found.x), max(outside, np.abs(B @ c - start).max())


@dimming
def test_newton_converges_on_random_problems_and_slsqp_does_no_better():
    for seed in range(40):
        camera, arguments = random_problem(seed)
        design = cv.optimise_filter(camera, **arguments)
        best, outside = slsqp_from(design.filter.values, camera, **arguments)
        assert design.iterations <= 25, seed
        assert outside < 1e-9, seed
        assert design.vora_value > best - 1e-8, seed


@dimming
def test_newton_does_not_cycle_between_two_sets_of_rows():
    # It would here, if it stiffened the rows that were active in its last step.
    camera, _ = random_problem(511)
    limits = [(670, 700, 0.8352, 1), (520, 550, 0, 0.0652)]
    design = cv.optimise_filter(
        camera, basis=16, bounds=(0.01, 1), limits=limits, max_slope=0.03
    )
    assert design.iterations <= 25


@dimming
@pytest.mark.parametrize("basis", [8, None])
@pytest.mark.parametrize(
    "arguments",
    [
        {"objective": "Luther"},
        {"objective": cv.DeltaEObjective(illuminants="D65")},
        {"objective": cv.DeltaEObjective(illuminants="D65", noise=1e5)},
        {"sensitivities": [Q, SIGMA[GRID]], "alpha": 1e-4},
        {"passband": (420, 660), "shape": Shape(400, 700, 10)},
    ],
)
@pytest.mark.filterwarnings("ignore:the shared filter lowers")
def test_a_specification_holds_between_the_grids_points(arguments, basis):
    limits = [(503, 557, 0.8, 1), (611, 648, 0, 0.6)]
    arguments = {"sensitivities": NIKON, "basis": basis, **arguments}
    design = cv.optimise_filter(limits=limits, max_slope=0.006, **arguments)
    inside = slice(2, -4) if "passband" in arguments else slice(None)
    assert_meets(design, limits, 0.006, inside)
    assert design.losses[-1] > cv.optimise_filter(**arguments).losses[-1]


@pytest.mark.filterwarnings("ignore:.*is taken as zero outside")
@pytest.mark.parametrize(
    ("floor", "limit"), [(0.5, (740, 780, 0, 0.25)), (None, (380, 420, 0, 0.02))]
)
@dimming
def test_a_specification_holds_where_the_camera_is_blind(floor, limit):
    limits = [limit]
    design = cv.optimise_filter(
        colour.MultiSpectralDistributions(Q[3:-6], GRID[3:-6]),
        bounds=(0, 1),
        basis=None,
        limits=limits,
        max_slope=0.008,
        mean_transmittance=floor,
        shape=Shape(380, 780, 10),
    )
    assert_meets(design, limits, 0.008)
    assert design.mean_transmittance > (floor or 0) - 1e-9
    assert design.vora_value == pytest.approx(design.history[-1], abs=1e-6)


def test_rounding_under_a_very_low_limit_does_not_dim_the_filter():
    limits = [(690, 700, 0, 1e-10), (420, 620, 0.4, 1)]
    design = cv.optimise_filter(
        NIKON, limits=limits, bounds=(0, 1), mean_transmittance=0.55
    )
    assert design.mean_transmittance > 0.55 - 1e-9
    assert_allclose(design.basis @ design.coefficients, design.filter.values, atol=1e-9)


def test_the_result_says_which_limits_it_touches():
    slack = (400, 450, 0.3, 1)
    cap = (620, 640, 0, 0.7)
    design = cv.optimise_filter(NIKON, limits=np.array([slack, GREEN, cap]))
    assert design.limits == (slack, GREEN, cap)
    assert design.touched_limits == (GREEN, cap)
    assert (
        "Limits that the filter touches: at least 0.8 at 500–580 nm; at most 0.7 at "
        "620–640 nm." in str(design)
    )
    loose = cv.optimise_filter(NIKON, limits=slack)
    assert "touches: none." in str(loose)
    assert loose.vora_value == pytest.approx(0.95906358, abs=1e-8)
    opaque = (700, 700, 0, 0)
    blocked = cv.optimise_filter(NIKON, limits=opaque, bounds=(0, 1))
    assert blocked.touched_limits == (opaque,)
    assert "touches" not in str(cv.optimise_filter(NIKON))


@dimming
@pytest.mark.parametrize("basis", [8, None])
@pytest.mark.parametrize(
    ("lower", "upper"),
    [
        (0 * NM, np.where(between(531, 534), 0.05, 1)),
        (0.2 + 0 * NM, np.where(between(442, 447), 0.5, 1)),
        (np.where(between(522, 558), 0.8, 0.2), 1 + 0 * NM),
        (np.where(between(531, 534), 0.8, 0), 1 + 0 * NM),
    ],
)
def test_a_fine_bound_holds_between_the_grids_points(lower, upper, basis):
    design = cv.optimise_filter(NIKON, basis=basis, bounds=(fine(lower), fine(upper)))
    assert (design.filter[NM] >= lower - 1e-8).all()
    assert (design.filter[NM] <= upper + 1e-8).all()


@pytest.mark.parametrize("basis", [8, None])
def test_a_smooth_bound_keeps_its_result(basis):
    lower = 0.4 + 0.1 * np.sin(NM / 40)
    upper = np.linspace(1, 0.7, 301)
    sampled = cv.optimise_filter(NIKON, basis=basis, bounds=(lower[::10], upper[::10]))
    design = cv.optimise_filter(NIKON, basis=basis, bounds=(fine(lower), fine(upper)))
    assert (sampled.filter[NM] != sampled.filter[NM].clip(lower, upper)).any()
    assert_allclose(design.filter[NM], design.filter[NM].clip(lower, upper), atol=1e-8)
    assert design.vora_value == pytest.approx(sampled.vora_value, abs=5e-5)


def test_a_filter_that_runs_along_a_smooth_bound_stays_close_to_it():
    upper = 0.75 + 0.2 * np.cos((NM - 450) / 40)
    sampled = cv.optimise_filter(NIKON, basis=None, bounds=(0.5, upper[::10]))
    design = cv.optimise_filter(NIKON, basis=None, bounds=(0.5, fine(upper)))
    assert_allclose(design.filter.values, sampled.filter.values, atol=0.01)


@pytest.mark.parametrize("basis", [8, None])
def test_a_fine_bound_holds_up_to_the_edges_of_a_passband(basis):
    # The drop to the blocking bends the curve in the first cell and the last.
    upper = 0.75 + 0.2 * np.cos((NM - 450) / 40)
    design = cv.optimise_filter(
        NIKON, basis=basis, bounds=(0.5, fine(upper)), passband=(410, 690)
    )
    assert (design.filter[NM] <= upper + 1e-8).all()


def test_a_bound_at_5_nm_holds_at_every_nanometre():
    upper = cv.SpectralFilter(0.8 + 0.15 * np.sin(NM[::5] / 12), NM[::5])
    design = cv.optimise_filter(NIKON, basis=None, bounds=(0.6, upper))
    assert (design.filter[NM] <= upper[NM] + 1e-8).all()


def test_a_slope_is_by_the_nanometre_on_any_grid():
    design = cv.optimise_filter(
        NIKON, max_slope=0.003, mean_transmittance=0.6, shape=Shape(400, 700, 5)
    )
    assert np.abs(np.diff(design.filter.values)).max() == pytest.approx(0.015)


@pytest.mark.parametrize("basis", [8, None])
def test_the_trade_off_ends_at_a_floor_that_a_fine_bound_allows(basis):
    upper = np.where(between(442, 447), 0.7, 1)
    points = cv.trade_off_curve(NIKON, basis=basis, bounds=(0.2, fine(upper)))
    assert points[-1].mean_transmittance > 0.9
    assert all((point.filter[NM] <= upper + 1e-8).all() for point in points)


def test_the_brightest_filter_keeps_to_the_slope():
    dip = (550, 550, 0, 0.7)
    constraints = make_constraints(None, (0.2, 1), None, Band(GRID), dip, 0.01)
    assert constraints.brightest() == pytest.approx(1 - 0.9 / 31, abs=1e-6)
    assert constraints.with_floor(0.5).ranges[0][-1] == 0.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            {"basis": None, "max_slope": 0.005},
            "meets max_slope= by dimming.* 50.3% and passes 29.2%.*mean_transmittance=",
        ),
        ({"bounds": (0, 1), "max_slope": 0.005}, "meets max_slope= by dimming"),
        ({"bounds": (0, 1), "limits": (680, 700, 0, 0.05)}, "meets limits= by dimming"),
        (
            {"limits": (531, 534, 0.8, 1)},
            r"531–534 nm, which is held over all of 530–540 nm; .*\(400, 700, 1\)",
        ),
        ({"limits": (535, 535, 0.8, 1)}, r"shape=SpectralShape\(400, 700, 5\)"),
        (
            {"bounds": (0, {680: 0.05, 700: 0.05})},
            "upper bound covers only 680–700 nm.*limits=",
        ),
        ({"bounds": (0, np.where(GRID < 680, 1, 0.02))}, "leave the filter dark"),
    ],
)
def test_a_design_that_is_unlikely_to_be_wanted_warns(arguments, message):
    with pytest.warns(cv.ColourVoraWarning, match=message) as caught:
        cv.optimise_filter(NIKON, **arguments)
    assert len(caught) == 1


@pytest.mark.parametrize(
    "arguments",
    [
        {"basis": None, "max_slope": 0.005, "mean_transmittance": 0.5},
        {"max_slope": 0.1},
        {"limits": (500, 580, 0.5, 1), "bounds": (0.2, np.linspace(0.6, 1, 31))},
        {"limits": (400, 700, 0, 0.5)},
        {"limits": (522, 558, 0.8, 1)},
        {"limits": (531, 534, 0.1, 1)},
        {"limits": (720, 780, 0, 0.01), "passband": (400, 700)},
    ],
)
@pytest.mark.filterwarnings("error::colour_vora.ColourVoraWarning")
def test_and_a_sound_one_does_not(arguments):
    assert cv.optimise_filter(NIKON, **arguments).converged


EDGE = [(500, 550, 0.8, 1), (560, 600, 0, 0.3)]
BOTH = "at least 0.8 at 500–550 nm, the limit of at most 0.3 at 560–600 nm"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"limits": (531, 534, 0, 0.05)}, r"531–534 nm .* 0.2; give bounds=\(0, 1\)"),
        (
            {"limits": GREEN, "bounds": (0, 0.7)},
            "500–580 nm .* upper bound there is 0.7",
        ),
        ({"limits": (690, 720, 0.5, 1)}, "690–720 nm reaches outside the grid"),
        (
            {"limits": (690, 720, 0.5, 1), "passband": (400, 700)},
            "690–720 nm .* outside the passband, 400–700 nm .* blocking=0.001",
        ),
        (
            {"limits": [(400, 420, 0.1, 1), *EDGE]},
            f"all of: the limit of {BOTH}.* basis=",
        ),
        (
            {"limits": [(400, 420, 0.3, 1), *EDGE], "basis": None, "max_slope": 0.01},
            f"all of: the limit of {BOTH}, max_slope=. Loosen one of these$",
        ),
        (
            {"limits": (531, 534, 0, 0.3), "mean_transmittance": 0.9},
            r"531–534 nm, bounds= at 4.0–6.0 nm, mean_transmittance=.*\(400, 700, 1\)",
        ),
        (
            {"limits": [(500, 552, 0.8, 1), (558, 600, 0, 0.3)]},
            r"too coarse.* at least 0.8 and at most 0.3 at 550 nm.*\(400, 700, 2\)",
        ),
        (
            {"limits": (500, 550, 0, 0), "bounds": (0, 1), "basis": 4},
            "no filter in this basis is zero .* 500–550 nm",
        ),
        (
            {"limits": (400, 700, 0, 0.5), "mean_transmittance": 0.6},
            "limits allow a mean of 0.5 at most",
        ),
        (
            {"bounds": (0.2, fine(np.where(between(531, 534), 0.05, 1)))},
            "lower bound is above the upper at 531 nm",
        ),
        ({"max_slope": 0}, "max_slope must be above 0"),
        ({"max_slope": -0.1}, "max_slope must be"),
        (
            {"max_slope": 0.01, "basis": None, "shape": Shape(400, 700, 0.5)},
            "at most 500 wavelengths.* has 601",
        ),
    ],
)
def test_a_specification_that_cannot_be_met_says_why(arguments, message):
    with pytest.raises(ValueError, match=message):
        cv.optimise_filter(NIKON, **arguments)


@pytest.mark.parametrize("share", [0.95, 0.98, 0.99])
def test_a_filter_is_found_between_two_close_curves(share):
    nm = np.arange(400, 701)
    upper = 0.6 + 0.3 * np.sin(nm / 40)
    bounds = fine(share * upper), fine(upper)
    ratio = cv.optimise_filter(NIKON, bounds=bounds, basis=None).filter[nm] / upper
    assert share - 1e-7 <= ratio.min() < ratio.max() <= 1 + 1e-7


def test_curves_that_the_grid_cannot_follow_get_a_warning_with_the_breach():
    nm = np.arange(400, 701)
    wave = 0.6 + 0.3 * np.sin(nm / 40)
    with pytest.warns(cv.ColourVoraWarning, match=r"coarse.*400, 700, 1") as caught:
        design = cv.optimise_filter(NIKON, bounds=(fine(wave), fine(wave)), basis=None)
    breach = np.abs(design.filter[nm] - wave).max()
    assert f"by up to {breach:.2g};" in str(caught[0].message)


def test_each_shot_keeps_a_fine_bound():
    upper = fine(np.where(between(531, 534), 0.05, 1))
    found = cv.optimise_shots(NIKON, bounds=(0, upper), starts=1)
    assert max(f[np.arange(531, 535)].max() for f in found.filters) <= 0.05 + 1e-7


def test_dimming_is_not_blamed_on_a_lower_limit():
    with pytest.warns(cv.ColourVoraWarning, match="meets max_slope= by dimming"):
        cv.optimise_filter(NIKON, max_slope=0.001, limits=[(500, 580, 0.8, 1)])
