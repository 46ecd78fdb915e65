"""Proofs against minimising the bound, and designs for many cameras."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

import colour_vora as cv
from colour_vora.optimisation.proof.programme import (
    Programme,
    plain_formulation,
    stretched_formulation,
)
from tests.benchmarks.timing import Row, duration, growth, race, speed_up
from tests.optimisation.proofs import statement_of


def proved(camera, **settings):
    certificate = cv.optimise_filter(camera, certify=True, **settings).certificate
    assert certificate.proved
    return certificate


def every_camera(cameras):
    for floor in (None, 0.7):
        times = []
        for camera in [*cameras, *cv.MSDS_CAMERAS.values()]:
            start = time.perf_counter()
            proved(camera, mean_transmittance=floor)
            times.append(time.perf_counter() - start)
        measured = (
            f"median {duration(np.median(times))}, at most {duration(max(times))}"
        )
        yield Row(f"{len(times)} proofs to 1e-5, floor {floor}", measured)


def under_pressure(cameras):
    """Proofs whose constraints hold the design back, against the default one."""
    for settings in (
        {"bounds": (0.8, 1)},
        {"limits": [(500, 580, 0.8, 1)], "max_slope": 0.005},
    ):
        times = [
            race(partial(proved, c, **settings), partial(proved, c), repeats=1)[0]
            for c in cameras
        ]
        ours, default = np.median(times, axis=0)
        measured = (
            f"{ours / default:.1f}× ({duration(ours)} against {duration(default)})"
        )
        work = f"a proof with {' and '.join(settings)}, over the default proof"
        yield Row(work, measured, "≤ 10×", ours <= 10 * default)


def least_gamma(statement, focus, tolerance):
    """The same programme, with the bound as one more unknown."""
    import scs

    programme, (gain, cost) = Programme(statement, focus), statement.forms
    A = sparse.hstack([programme.A, -programme.packed(cost)[:, None]], format="csc")
    data = {
        "A": A,
        "b": programme.packed(-gain),
        "c": np.eye(1, A.shape[1], A.shape[1] - 1)[0],
    }
    solver = scs.SCS(
        data,
        programme.cones,
        eps_abs=tolerance,
        eps_rel=tolerance,
        verbose=False,
        normalize=False,
    )
    return solver.solve()["x"][-1]


def against_minimising(cameras):
    problems = []
    for camera in cameras:
        with tempfile.TemporaryDirectory() as folder:
            proved(camera).save(Path(folder, "proof.npz"))
            saved = dict(np.load(Path(folder, "proof.npz")))
        statement = statement_of(saved)
        y = statement.coefficients(saved["filter"])
        problems.append((camera, statement, y, saved["gamma"] - 1e-5))
    yield _against(problems, plain_formulation, "minimising the bound", 5)
    yield _against(problems, stretched_formulation, "the same, with our stretch", None)


def _against(problems, focus, name, least):
    """Race the proofs against the loosest tolerance that gives each bound to 1e-5."""
    rivals = [partial(least_gamma, s, focus(s, y, 1e-5)) for _, s, y, _ in problems]
    pairs = list(zip(problems, rivals, strict=True))
    for tolerance in 10.0 ** -np.arange(2, 10):
        if all(abs(rival(tolerance) - best) < 1e-5 for (*_, best), rival in pairs):
            break
    races = [
        (lambda c=c: proved(c).upper_bound - 1e-5, partial(rival, tolerance))
        for (c, *_), rival in pairs
    ]
    work = f"a proof, against {name} (eps {tolerance:.0e})"
    return speed_up(work, races, least, 1e-5, 1)


def families(cameras):
    for basis in (8, None):
        small, large = (
            partial(cv.optimise_filter, (cameras * 200)[:count], basis=basis)
            for count in (20, 200)
        )
        yield growth(f"20 to 200 cameras, basis {basis}", [(small, large)])
