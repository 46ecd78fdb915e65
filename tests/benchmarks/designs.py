"""Filter design against SciPy."""

from functools import partial

import colour
import numpy as np
from scipy.optimize import Bounds, minimize

import colour_vora as cv
from tests.benchmarks.timing import Row, growth, peak_memory, speed_up
from tests.reference import CMFS, GRID, cosines

# The flat filter that both sides start from.
START = 0.6
SLOPE = 0.005


def grid(n):
    return colour.SpectralShape(400, 700, 300 / (n - 1))


def ours(camera, n, basis):
    return cv.optimise_filter(camera, basis=basis, shape=grid(n)).vora_value


def within_bounds(B):
    """0.2 ≤ B c ≤ 1, in the form that SLSQP takes fastest."""
    A, b = np.vstack([B, -B]), np.repeat([-0.2, 1], len(B))
    return {"type": "ineq", "fun": lambda c: A @ c + b, "jac": lambda c: A}


def scipys(camera, n, basis, tolerance):
    if basis is None:
        B, start = None, np.full(n, START)
        settings = {"method": "L-BFGS-B", "bounds": Bounds(0.2, 1)}
        options = {"gtol": 0, "maxfun": 100_000}
    else:
        B = np.linalg.qr(cosines(n, basis)).Q
        start = np.full(n, START) @ B
        settings, options = {"method": "SLSQP", "constraints": within_bounds(B)}, {}
    mu = cv.RegularisedObjective(camera, basis=B, shape=grid(n))
    options |= {"ftol": tolerance, "maxiter": 100_000}
    return (
        -minimize(mu.value, start, jac=mu.gradient, options=options, **settings).fun / 3
    )


def loosest_tolerance(cameras, ours, theirs):
    """The loosest power of ten at which SciPy reaches every optimum to 1e-8."""
    for tolerance in 10.0 ** -np.arange(8, 17):
        if all(theirs(c, tolerance=tolerance) > ours(c) - 1e-8 for c in cameras):
            break
    return tolerance


def against_scipy(cameras):
    for work, n, basis, least in [
        ("no basis, 31 wavelengths, against L-BFGS-B", 31, None, 6),
        ("no basis, 301 wavelengths, against L-BFGS-B", 301, None, 25),
        ("default design, 31 wavelengths, against SLSQP", 31, 8, 1.5),
        ("default design, 301 wavelengths, against SLSQP", 301, 8, 3),
    ]:
        tolerance = loosest_tolerance(
            cameras, partial(ours, n=n, basis=basis), partial(scipys, n=n, basis=basis)
        )
        pairs = [
            (partial(ours, c, n, basis), partial(scipys, c, n, basis, tolerance))
            for c in cameras
        ]
        yield speed_up(f"{work} (ftol {tolerance:.0e})", pairs, least, 1e-8)


def ours_with_slope(camera, n):
    settings = {"basis": None, "max_slope": SLOPE, "shape": grid(n)}
    return cv.optimise_filter(camera, **settings).vora_value


def slsqp_with_slope(camera, n, tolerance):
    changes = np.diff(np.eye(n), axis=0)
    A, rise = np.vstack([changes, -changes]), SLOPE * 300 / (n - 1)
    mu = cv.RegularisedObjective(camera, shape=grid(n))
    found = minimize(
        mu.value,
        np.full(n, START),
        jac=mu.gradient,
        method="SLSQP",
        bounds=Bounds(0.2, 1),
        constraints={"type": "ineq", "fun": lambda f: A @ f + rise, "jac": lambda f: A},
        options={"ftol": tolerance, "maxiter": 100_000},
    )
    return -found.fun / 3


def with_a_slope(cameras):
    for n, least, repeats in ((31, 4, 3), (301, 25, 1)):
        tolerance = loosest_tolerance(
            cameras, partial(ours_with_slope, n=n), partial(slsqp_with_slope, n=n)
        )
        pairs = [
            (partial(ours_with_slope, c, n), partial(slsqp_with_slope, c, n, tolerance))
            for c in cameras
        ]
        work = (
            f"no basis, a slope, {n} wavelengths, against SLSQP (ftol {tolerance:.0e})"
        )
        yield speed_up(work, pairs, least, 1e-8, repeats)


def scaling(cameras):
    for work, basis in (("no basis", None), ("default design", 8)):
        pairs = [
            (partial(ours, c, 301, basis), partial(ours, c, 3001, basis))
            for c in cameras
        ]
        yield growth(f"{work}, 301 to 3,001 wavelengths", pairs)


def large_scene():
    """2,000 mixtures of real patches, under 100 daylights and black bodies."""
    rng = np.random.default_rng(0)
    patches = colour.characterisation.read_training_data_rawtoaces_v1().copy()[GRID]
    shares = rng.dirichlet(np.full(190, 0.01), 2000).T
    lights = [colour.sd_blackbody(t)[GRID] for t in np.linspace(2500, 6000, 50)] + [
        colour.sd_CIE_illuminant_D_series(colour.temperature.CCT_to_xy_CIE_D(t))[GRID]
        for t in np.linspace(4500, 12000, 50)
    ]
    return patches.clip(0, 1) @ shares, np.array(lights).T


def by_finite_differences(camera, R, E):
    """SLSQP from the Vora design, on a lean ΔE that is fitted by normal equations."""
    Q, X, B = camera.copy()[GRID], CMFS[GRID], np.linalg.qr(cosines(31, 8)).Q
    observer = E.T[:, None] * X.T
    observer /= observer.sum(axis=-1, keepdims=True)
    gram, opponents = R @ R.T, np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200.0]])

    def Lab(table):
        t = table @ R
        return opponents @ np.where(
            t > (6 / 29) ** 3, np.cbrt(t), t * 841 / 108 + 4 / 29
        )

    references = [Lab(table) for table in observer]

    def mean_error(c):
        W = E.T[:, None] * (Q.T * (B @ c))
        M = np.linalg.solve(W @ gram @ W.mT, W @ gram @ observer.mT).mT
        pairs = zip(M @ W, references, strict=True)
        return np.mean(
            [np.sqrt(np.square(Lab(t) - r).sum(axis=0)).mean() for t, r in pairs]
        )

    start = cv.optimise_filter(camera).filter.values @ B
    settings = {
        "method": "SLSQP",
        "constraints": within_bounds(B),
        "options": {"ftol": 1e-8},
    }
    return minimize(mean_error, start, **settings).fun


def colour_error_design(cameras):
    R, E = large_scene()

    def design(camera):
        return cv.optimise_filter(camera, objective=cv.DeltaEObjective(R, E)).losses[-1]

    pairs = [
        (partial(design, c), partial(by_finite_differences, c, R, E)) for c in cameras
    ]
    work = "ΔE design, 2,000 samples × 100 lights"
    yield speed_up(
        f"{work}, against SLSQP with differences",
        pairs,
        3,
        1e-5,
        repeats=1,
        lower_wins=True,
    )
    memory = peak_memory(pairs[0][0]) / 2**20
    yield Row(f"{work}, memory", f"{memory:.0f} MB", "≤ 1 GB", memory < 1024)
