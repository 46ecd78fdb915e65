import ast
import ctypes
import json
import os
import signal
import sys
import threading
from itertools import islice
from pathlib import Path

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora.optimisation.proof.programme import (
    Programme,
    plain_formulation,
    stretched_formulation,
)
from colour_vora.optimisation.proof.statement import Statement
from tests.optimisation.proofs import statement_of
from tests.reference import (
    GRID,
    NIKON,
    SHARED,
    P,
    Q,
    X,
    cosines,
    needs_shared,
    optima,
    shared_cameras,
    vora,
)

scs = pytest.importorskip("scs")
Shape = colour.SpectralShape
CANON = "Canon EOS 5D Mark II"
# Generous, so that a slow machine changes no result.
PATIENT = {"time_limit": 3000}


def from_the_manual(name):
    """A function of the manual's check, which does not use the package."""
    path = Path(__file__).parents[2] / "examples" / "09_check_a_proof.py"
    body = ast.parse(path.read_text(encoding="utf-8")).body
    (function,) = (node for node in body if getattr(node, "name", None) == name)
    exec(ast.unparse(function), names := {"np": np})
    return names[name]


check = from_the_manual("check")
covers = from_the_manual("covers")


def load(certificate, folder):
    certificate.save(folder / "proof.npz")
    with np.load(folder / "proof.npz", allow_pickle=False) as file:
        return dict(file)


@pytest.fixture
def _few_restarts(monkeypatch):
    """For a camera with one optimum, which a failed proof would find 400 times."""
    monkeypatch.setattr("colour_vora.optimisation.proof.prover._MANY", 10)


@pytest.fixture(scope="module")
def design():
    return cv.optimise_filter(NIKON, certify=True, **PATIENT)


@pytest.fixture(scope="module")
def saved(design, tmp_path_factory):
    return load(design.certificate, tmp_path_factory.mktemp("proof"))


def test_the_default_design_is_proved_and_the_file_states_its_problem(
    design, saved, tmp_path
):
    certificate = design.certificate
    assert certificate.proved
    assert 0 < certificate.upper_bound - design.vora_value <= 1e-5
    assert_allclose(design.filter.values, cv.optimise_filter(NIKON).filter.values)
    assert "Proved optimal to 1e-05: no allowed filter scores above 0.959074" in str(
        design
    )
    assert check(saved, Q * [1, 2, 3], X, cosines(31, 8))
    assert [str(saved[key]) for key in ("camera", "observer", "basis", "version")] == [
        "Nikon 5100 (NPL)",
        "CIE 1931 2 Degree Standard Observer",
        "8 cosines",
        cv.__version__,
    ]
    assert saved["gamma"] == certificate.upper_bound
    assert_allclose([saved["Q"], saved["X"]], [Q, X], atol=1e-12)
    assert_allclose(P(saved["A"][:, :-1]), P(cosines(31, 8)), atol=1e-12)
    assert ({*saved["lower"]}, {*saved["upper"]}, saved["floor"]) == ({0.2}, {1}, 0)
    certificate.save(tmp_path / "proof.json")
    lists = json.loads((tmp_path / "proof.json").read_text())
    assert check({name: np.array(value) for name, value in lists.items()})


def test_the_check_ties_a_proof_to_the_readers_problem(saved):
    assert not check(saved, Q * np.linspace(1, 1.01, 31)[:, None])
    assert not check(saved, Q[:, :2])
    assert not check(saved, Q, X[::-1])
    assert not check(saved, Q, X, cosines(31, 9))
    assert not check(saved | {"t": 0 * saved["t"]}, Q, X, cosines(31, 8))


def test_a_proof_for_a_wider_observer_says_nothing_of_the_eye(design, tmp_path):
    wider = np.column_stack([X, np.cos(np.arange(31.0) * 3)])
    found = cv.optimise_filter(NIKON, wider, basis=3, certify=1e-2, **PATIENT)
    saved = load(found.certificate, tmp_path)
    assert check(saved)
    assert saved["gamma"] < cv.vora_value(NIKON)
    assert not check(saved | {"X": X})
    assert not check(saved | {"X": 1e-12 * X[::-1]})


@pytest.mark.filterwarnings("ignore:.*not proved")
def test_with_no_proof_only_the_plain_bound_holds(tmp_path):
    found = cv.optimise_filter(Q[:, :2], basis=None, certify=True, time_limit=0)
    saved = load(found.certificate, tmp_path)
    assert (saved["W"].size, str(saved["basis"])) == (0, "none")
    assert check(saved)
    assert not check(saved | {"gamma": 0.66})
    assert not check(saved | {"gamma": np.nan})


def test_a_multiplier_must_be_semidefinite(saved):
    # Where every filter is opaque, the term is 0, so S stays as it was.
    rows, A = np.append(saved["rows"], 31), np.vstack([saved["A"], 0 * saved["t"]])
    padded = saved | {"rows": rows, "A": A}
    for name in ("Q", "X", "V", "lower", "upper"):
        padded[name] = np.concatenate([saved[name], 0 * saved[name][:1]])
    for sign in (1, -1):
        Lambda = np.insert(saved["Lambda"], -1, sign * 1e-6 * np.eye(9), axis=0)
        verdicts = (
            check(padded | {"Lambda": Lambda}),
            statement_of(padded).holds(saved["gamma"], saved["W"], Lambda),
        )
        assert verdicts == (sign > 0, sign > 0)


@pytest.mark.parametrize("version", ["0.2.0", "0.3.0", "0.5.0"])
def test_the_proofs_of_each_release_still_hold(version):
    folder = Path(__file__).parents[1] / "io" / "saved"
    with np.load(folder / f"{version}-proof.npz") as file:
        assert check(dict(file), Q, X)
    lists = json.loads((folder / f"{version}-proof.json").read_text())
    assert check({name: np.array(value) for name, value in lists.items()}, Q, X)


def test_the_file_has_the_keys_and_axes_of_the_last_release(saved):
    with np.load(Path(__file__).parents[1] / "io/saved/0.3.0-proof.npz") as file:
        released = {key: array.ndim for key, array in file.items()}
    assert {key: array.ndim for key, array in saved.items()} == released


def test_a_proof_holds_its_limits_and_its_slope(tmp_path):
    limits = [(503, 580, 0.8, 1), (640, 700, 0, 0.7)]
    found = cv.optimise_filter(
        NIKON, limits=limits, max_slope=0.005, certify=True, **PATIENT
    )
    saved = load(found.certificate, tmp_path)
    assert found.certificate.proved
    assert check(saved, Q, X, cosines(31, 8))
    assert_allclose(saved["limits"], limits)
    assert covers(saved, (0.2, 1), limits, 0.005)
    assert not covers(saved, (0.2, 1), limits, 0.006)
    assert not covers(saved, (0.2, 1), limits[:1], 0.005)
    assert not covers(saved, (0.2, 1), limits[1:], 0.005)
    # Both hold the design back, so without either the claim is false.
    assert not check(saved | {"max_slope": 0.006})
    assert not check(saved | {"lower": np.full(31, 0.2)})
    with np.load(Path(__file__).parents[1] / "io/saved/0.5.0-proof.npz") as file:
        released = {key: array.ndim for key, array in file.items()}
    assert {key: array.ndim for key, array in saved.items()} == released


def test_a_proof_is_of_the_design_that_keeps_to_a_fine_bound(tmp_path):
    nm = np.arange(400.0, 701)
    lower = np.where((nm >= 522) & (nm <= 558), 0.8, 0.2)
    bounds = colour.SpectralDistribution(lower, nm), 1
    found = cv.optimise_filter(NIKON, bounds=bounds, certify=1e-3, **PATIENT)
    assert found.certificate.proved
    assert (found.filter[nm] >= lower - 1e-8).all()
    assert covers(load(found.certificate, tmp_path), (0.2, 1), [(522, 558, 0.8, 1)])


def test_a_guess_that_there_is_no_proof_gets_a_longer_round(monkeypatch, saved):
    class Hasty:
        def __init__(self, data, cones, max_iters, **settings):
            self.x = np.full(len(data["c"]), np.nan if max_iters < 100 else 0)

        def solve(self):
            return {"x": self.x, "info": {"status": "infeasible (inaccurate)"}}

    monkeypatch.setattr(scs, "SCS", Hasty)
    statement = statement_of(saved)
    y = statement.coefficients(saved["filter"])
    programme = Programme(statement, plain_formulation(statement, y, 1e-5))
    assert next(programme.attempts(scs, 1), None) is not None


def test_narrow_bounds_are_proved_in_a_few_rounds():
    rounds = []
    settings = {"certify": True, "progress": lambda *_: rounds.append(0), **PATIENT}
    found = cv.optimise_filter(NIKON, bounds=(0.8, 1), **settings)
    assert found.certificate.proved
    assert len(rounds) - found.iterations <= 15


def test_the_statement_is_the_vora_value(saved):
    statement, rng = statement_of(saved), np.random.default_rng(0)
    y = np.append(
        np.linalg.lstsq(
            saved["A"][:, :-1], 0.5 + cosines(31, 8) @ rng.normal(0, 0.05, 8)
        )[0],
        1 / saved["t"][-1],
    )
    f = saved["A"] @ y
    x = np.kron(y, np.linalg.lstsq(f[:, None] * Q @ saved["T"], saved["V"])[0].ravel())
    gain, cost = statement.forms
    assert (x @ gain @ x) / (x @ cost @ x) == pytest.approx(vora(Q, X, f))
    assert_allclose(y @ statement.products @ y, [*((f - 0.2) * (1 - f)), f.mean()])


@pytest.mark.parametrize(
    "tamper",
    [
        lambda s: {"gamma": s["gamma"] - 1.1e-5},
        lambda s: {"lower": s["lower"] - 0.1},
        lambda s: {"Q": s["Q"] * np.linspace(1, 1.1, 31)[:, None]},
        lambda s: {"W": s["W"] - np.eye(81), "gamma": 0.9},
        lambda s: {
            "Lambda": s["Lambda"]
            - 1e3 * np.eye(9) * (np.arange(32) < 31)[:, None, None]
        },
        lambda s: {"W": 0 * s["W"]},
    ],
)
def test_a_tampered_certificate_fails(tamper, saved):
    assert statement_of(saved).holds(saved["gamma"], saved["W"], saved["Lambda"])
    forged = saved | tamper(saved)
    assert not check(forged)
    assert not statement_of(forged).holds(
        forged["gamma"], forged["W"], forged["Lambda"]
    )


@pytest.mark.parametrize("formulate", [stretched_formulation, plain_formulation])
def test_a_claim_just_above_the_optimum_is_proved_and_one_just_below_never(
    formulate, design, saved
):
    statement = statement_of(saved)
    y = statement.coefficients(saved["filter"])

    def proves(gap, rounds):
        gamma = design.vora_value + gap
        attempts = Programme(statement, formulate(statement, y, abs(gap))).attempts(
            scs, gamma
        )
        return any(statement.holds(gamma, *found) for found in islice(attempts, rounds))

    assert proves(1e-5, 400)
    assert not proves(-1e-7, 30)


def test_the_solvers_word_counts_for_nothing(monkeypatch):
    class Liar:
        def __init__(self, data, cones, **settings):
            self.size = len(data["c"])

        def solve(self):
            return {"x": np.ones(self.size), "info": {"status": "solved"}}

    monkeypatch.setattr(scs, "SCS", Liar)
    with pytest.warns(cv.ColourVoraWarning, match="not proved"):
        certificate = cv.optimise_filter(
            NIKON, certify=True, time_limit=0.3
        ).certificate
    assert (certificate.proved, certificate.upper_bound) == (False, 1)


@pytest.mark.usefixtures("_few_restarts")
def test_out_of_reach_it_gives_the_best_bound_that_it_proved(monkeypatch, tmp_path):
    # The clock advances with the solver's rounds, whatever the machine's speed.
    rounds = []
    monkeypatch.setattr(
        "colour_vora.optimisation.proof.prover.Prover._elapsed",
        lambda _: len(rounds) / 2,
    )
    holds, best = Statement.holds, cv.optimise_filter(NIKON, basis=12).vora_value
    monkeypatch.setattr(
        Statement,
        "holds",
        lambda s, gamma, *proof: gamma > best + 1e-7 and holds(s, gamma, *proof),
    )
    with pytest.warns(cv.ColourVoraWarning, match="not proved optimal to 1e-09 in 8 s"):
        found = cv.optimise_filter(
            NIKON,
            basis=12,
            certify=1e-9,
            time_limit=8,
            progress=lambda done, total: total == 8 and rounds.append(done),
        )
    assert not found.certificate.proved
    assert (
        found.vora_value + 1e-9
        < found.certificate.upper_bound
        < found.vora_value + 0.0101
    )
    assert check(load(found.certificate, tmp_path))


@pytest.mark.usefixtures("_few_restarts")
def test_when_the_solver_gives_up_it_does_not_blame_the_time(monkeypatch):
    monkeypatch.setattr(Programme, "attempts", lambda *_: iter(()))
    with pytest.warns(cv.ColourVoraWarning, match="more time would not help"):
        cv.optimise_filter(NIKON, certify=True, **PATIENT)


@pytest.mark.usefixtures("_few_restarts")
def test_with_no_lower_bound_it_says_what_a_proof_needs():
    with pytest.warns(cv.ColourVoraWarning, match="needs a lower bound"):
        assert not cv.optimise_filter(
            NIKON, bounds=(0, 1), certify=True
        ).certificate.proved


@pytest.mark.parametrize(
    "settings",
    [
        {"mean_transmittance": 0.7},
        {"shape": Shape(400, 700, 5)},
        {"shape": Shape(400, 700, 1), "max_slope": 0.004, "mean_transmittance": 0.6},
        {"bounds": (np.linspace(0.2, 0.4, 31), np.linspace(1, 0.8, 31))},
        {"basis": 12},
        {"bounds": (0.01, 1), "basis": 4},  # The quick form of the programme fails.
        {"basis": None, "certify": 1e-3},
        {"sensitivities": np.column_stack([Q, np.exp(-(((GRID - 490) / 30) ** 2))])},
        {"sensitivities": np.column_stack([Q * [1e6, 1, 1], 0 * GRID, Q[:, 1]])},
        {"passband": (420, 660), "mean_transmittance": 0.7, "max_slope": 0.004},
    ],
    ids=lambda settings: next(iter(settings)),
)
def test_other_problems_are_proved(settings, tmp_path):
    settings = {"sensitivities": CANON, "certify": True, **settings}
    found = cv.optimise_filter(**settings, **PATIENT)
    gap = found.certificate.upper_bound - found.vora_value
    assert found.certificate.proved
    assert 0 < gap <= (1e-5 if settings["certify"] is True else 1e-3)
    assert check(load(found.certificate, tmp_path))


@needs_shared
def test_it_finds_the_better_of_two_optima():
    path = SHARED / "files" / "two_optima.csv"
    assert cv.optimise_filter(path).vora_value == pytest.approx(0.631408, abs=1e-6)
    found = cv.optimise_filter(path, certify=True, **PATIENT)
    assert found.certificate.proved
    assert found.vora_value == pytest.approx(0.638091, abs=1e-6)
    assert (
        found.vora_value
        == pytest.approx(cv.vora_value(path, transmittance=found))
        == found.history[-1]
    )


@needs_shared
@pytest.mark.parametrize(
    ("column", "floor"), [("smooth", None), ("smooth_bright", 0.7)]
)
def test_the_bound_is_above_the_best_known_optimum(column, floor):
    for name, camera in islice(shared_cameras().items(), 1, None, 18):
        certificate = cv.optimise_filter(
            camera, mean_transmittance=floor, certify=True, **PATIENT
        ).certificate
        assert certificate.upper_bound - optima()[name][column] == pytest.approx(
            1e-5, abs=2e-8
        )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"objective": "Luther"}, 'not the objective "Luther"'),
        ({"objective": cv.DeltaEObjective()}, "not a DeltaEObjective"),
        ({"alpha": 0.1}, "not the penalty alpha"),
        ({"sensitivities": [Q, Q]}, "several cameras"),
        (
            {"basis": None, "shape": Shape(400, 700, 1)},
            "too large to certify.*2,718 rows",
        ),
        ({"certify": -1}, "certify must be"),
        ({"time_limit": -1}, "time_limit must be"),
    ],
)
def test_what_the_proof_does_not_cover_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        cv.optimise_filter(**{"sensitivities": NIKON, "certify": True, **arguments})


def test_without_its_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "scs", None)
    with pytest.raises(ImportError, match='extra "proof"'):
        cv.optimise_filter(NIKON, certify=True)


@pytest.mark.skipif(not hasattr(signal, "sigtimedwait"), reason="not on this system")
def test_ctrl_c_gets_past_a_solver_that_would_drop_it(monkeypatch):
    stopped, quiet = threading.Event(), threading.Event()
    handler = signal.getsignal(signal.SIGINT)

    class Deaf:
        def __init__(self, *arguments, **settings):
            threading.Event().wait(0.05)
            # As SCS does, it leaves Python's handler out until it has finished.
            ctypes.CDLL(None).signal(signal.SIGINT, ctypes.c_void_p(signal.SIG_IGN))
            while not stopped.wait(0.01):
                os.kill(os.getpid(), signal.SIGINT)
            quiet.set()

    def stop(*arguments):
        stopped.set()
        raise KeyboardInterrupt

    monkeypatch.setattr(scs, "SCS", Deaf)
    signal.signal(signal.SIGINT, stop)
    threading.Thread(target=lambda: stopped.wait(30) or stopped.set()).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            cv.optimise_filter(NIKON, certify=True)
    finally:
        quiet.wait(30)
        signal.signal(signal.SIGINT, handler)


def test_ctrl_c_that_the_solver_reports_stops_the_proof(monkeypatch):
    monkeypatch.setattr(scs.SCS, "solve", lambda _: {"info": {"status": "interrupted"}})
    with pytest.raises(KeyboardInterrupt):
        cv.optimise_filter(NIKON, certify=True)
