"""The search for a proof, and for a better optimum where there is none."""

import math
import time
from collections.abc import Iterator
from dataclasses import fields
from itertools import islice
from numbers import Integral

import numpy as np

from colour_vora import __version__
from colour_vora.optimisation.objectives.criterion import Criterion
from colour_vora.optimisation.objectives.fit import VORA, FitTarget
from colour_vora.optimisation.problem import Problem
from colour_vora.optimisation.proof.certificate import Certificate
from colour_vora.optimisation.proof.programme import Programme, narrow_focus, wide_focus
from colour_vora.optimisation.proof.statement import make_statement
from colour_vora.optimisation.solvers import NEWTON, Run
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_number
from colour_vora.utilities.extras import import_extra
from colour_vora.utilities.hints import Array, Progress
from colour_vora.utilities.warning import warn

#: The most rows in the matrix of a proof: no basis, four channels and 31 wavelengths.
MAXIMUM_SIZE = 400
# Random starts before the proof, and after it has failed.
_FEW, _MANY = 8, 400
# The share of the time that an attempt gets, before the last.
_SHARE = 1 / 8
# The solver's rounds in the quick form of the programme, before the thorough one.
_QUICK_ROUNDS = 40


def as_prover(
    certify: object,
    time_limit: object,
    problem: Problem,
    basis: object,
    criterion: Criterion,
    alpha: float,
) -> "Prover | None":
    """Return the prover that a user's ``certify`` asks for, if the proof can serve."""
    if certify is None or (isinstance(certify, bool | np.bool_) and not certify):
        return None
    default = isinstance(certify, bool | np.bool_)
    tolerance = (
        defaults.PROOF_TOLERANCE if default else as_number(certify, "certify", 1e-9, 1)
    )
    if other := _beyond_the_proof(problem, criterion, alpha):
        raise ValueError(f"certify covers the Vora-Value of one camera, not {other}")
    B, (Q, V) = problem.constraints.basis, problem.cameras.bases()
    unknowns = len(problem.constraints.lower) if B is None else B.shape[1]
    if (size := (unknowns + 1) * Q.shape[1] * V.shape[1]) > MAXIMUM_SIZE:
        raise ValueError(
            f"the problem is too large to certify: {unknowns:,} unknowns and "
            f"{Q.shape[1]} channels need a matrix of {size:,} rows, and the limit is "
            f"{MAXIMUM_SIZE}; use a smaller basis or, with none, a coarser shape"
        )
    kind = "cosines" if isinstance(basis, Integral) else "given vectors"
    names = {
        "camera": problem.cameras.name,
        "observer": problem.cameras.observer.name,
        "basis": "none" if B is None else f"{unknowns} {kind}",
        "version": __version__,
    }
    return Prover(problem, tolerance, as_number(time_limit, "time_limit"), names)


def _beyond_the_proof(
    problem: Problem, criterion: Criterion, alpha: float
) -> str | None:
    """Return what in a design the proof does not cover, if anything."""
    if not isinstance(criterion, FitTarget):
        return "a DeltaEObjective"
    if criterion is not VORA:
        return f'the objective "{criterion.name}"'
    if alpha:
        return "the penalty alpha"
    if len(problem.cameras.sensors) > 1:
        return "a mean over several cameras"
    return None


class Prover:
    """Bounds the Vora-Value of every filter that a problem allows."""

    def __init__(
        self, problem: Problem, tolerance: float, seconds: float, names: dict[str, str]
    ) -> None:
        self._names = {key: np.array(name) for key, name in names.items()}
        self._scs = import_extra("scs", "scs", "proof", "certify")
        self._problem, self._tolerance, self._seconds = problem, tolerance, seconds
        self._rng, self._began = np.random.default_rng(0), time.monotonic()
        self._progress: Progress | None = None
        self._better: Run | None = None
        # Each channel can give at most its share.
        Q, V = problem.cameras.bases()
        self._bound = min(Q.shape[1] / V.shape[1], 1.0)
        self._proof: dict[str, Array] = {}

    def prove(
        self, f: Array, progress: Progress | None
    ) -> tuple[Run | None, Certificate]:
        """Return a better optimum than ``f``, if one turns up, and the certificate."""
        self._began, self._progress = time.monotonic(), progress
        self._aim_at(f)
        self._look_further(_FEW)
        attempts, constraints = (
            self._attempts(self._tolerance),
            self._problem.constraints,
        )
        why = f" in {self._seconds:g} s"
        if not (constraints.floor or constraints.lower.any()):
            # An opaque filter is then allowed, and S cannot be definite.
            self._look_further(_MANY)
            why = ", for a proof needs a lower bound or a floor above 0"
        elif not self._follow(attempts, self._tolerance, _SHARE):
            if self._look_further(_MANY):
                attempts = self._attempts(self._tolerance)
            # Looser bounds come quickly, and are there to fall back on.
            for gap in 10.0 ** -np.arange(1, -math.log10(self._tolerance) - 0.1):
                if not self._follow(self._attempts(gap), gap, _SHARE):
                    break
            self._follow(attempts, self._tolerance, 1)
            if self._elapsed() < self._seconds:
                why = ", and more time would not help"
        proved = self._within(self._tolerance)
        if not proved:
            warn(
                f"the design, {self._value:.6f}, was not proved optimal to "
                f"{self._tolerance:g}{why}; the best bound is {self._bound:.6f}"
            )
        evidence = self._proof or self._evidence(np.empty(0), np.empty(0))
        evidence |= {
            "gamma": np.array(self._bound),
            "filter": self._problem.band.with_blocking(self._f),
        }
        return self._better, Certificate(self._bound, proved, self._tolerance, evidence)

    def _aim_at(self, f: Array) -> None:
        self._f, self._value = f, self._problem.vora_value(f)
        self._statement = make_statement(self._problem, f)

    def _gamma(self, gap: float) -> float:
        """Return the bound to prove: short of ``gap`` by more than rounding."""
        return self._value + gap * (1 - 1e-6)

    def _within(self, gap: float) -> bool:
        return bool(self._bound <= self._value + gap)

    def _look_further(self, starts: int) -> bool:
        """Climb from random filters, and return whether one ends higher."""
        problem, best = self._problem, self._value + min(self._tolerance / 100, 1e-8)
        lower, upper, found = problem.constraints.lower, problem.constraints.upper, None
        for i in range(starts):
            if i >= _FEW and self._elapsed() > 2 * _SHARE * self._seconds:
                break
            knots = np.linspace(0, len(lower) - 1, self._rng.integers(3, 13))
            levels = np.interp(
                np.arange(len(lower)), knots, self._rng.beta(0.5, 0.5, len(knots))
            )
            start = problem.steps.project(lower + (upper - lower) * levels)
            run = problem.run(NEWTON, VORA, start)
            if (value := problem.vora_value(run.f)) > best:
                best, found = value + 1e-10, run
        if found is not None:
            self._better = found
            self._aim_at(found.f)
        return found is not None

    def _attempts(self, gap: float) -> Iterator[None]:
        """Work on a bound ``gap`` above the design, pausing after each round."""
        gamma, statement = self._gamma(gap), self._statement
        y = statement.coefficients(self._problem.band.with_blocking(self._f))
        for focus, rounds in ((narrow_focus, _QUICK_ROUNDS), (wide_focus, None)):
            programme = Programme(statement, focus(statement, y, gap))
            for W, multipliers in islice(programme.attempts(self._scs, gamma), rounds):
                if gamma < self._bound and statement.holds(gamma, W, multipliers):
                    self._bound = float(gamma)
                    self._proof = self._evidence(W, multipliers)
                yield

    def _follow(self, attempts: Iterator[None], gap: float, share: float) -> bool:
        """Return whether ``attempts`` close ``gap`` in their ``share`` of the time."""
        until = min(self._elapsed() + share * self._seconds, self._seconds)
        while not self._within(gap) and self._elapsed() < until:
            if next(attempts, False) is False:
                break
            if self._progress:
                self._progress(
                    min(int(self._elapsed()), limit := math.ceil(self._seconds)), limit
                )
        return self._within(gap)

    def _elapsed(self) -> float:
        return time.monotonic() - self._began

    def _evidence(self, W: Array, multipliers: Array) -> dict[str, Array]:
        statement = self._statement
        arrays = {
            f.name: np.array(getattr(statement, f.name)) for f in fields(statement)
        }
        return self._names | arrays | {"W": W, "Lambda": multipliers}
