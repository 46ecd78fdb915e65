"""The search for a proof, and for a better optimum where there is none."""

import math
import time
from collections.abc import Iterator
from itertools import islice
from numbers import Integral

import numpy as np

from colour_vora.inputs.arguments import warn_if_given
from colour_vora.optimisation.objectives.criterion import Criterion
from colour_vora.optimisation.objectives.fit import VORA, FitTarget
from colour_vora.optimisation.problem import Problem
from colour_vora.optimisation.proof.certificate import Certificate, saved_arrays
from colour_vora.optimisation.proof.programme import (
    Programme,
    plain_formulation,
    stretched_formulation,
)
from colour_vora.optimisation.proof.statement import Statement, make_statement
from colour_vora.optimisation.solvers import NEWTON, Run
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_number
from colour_vora.utilities.extras import import_extra
from colour_vora.utilities.hints import Array, Progress
from colour_vora.utilities.warning import warn

#: The most rows in the matrix of a proof: no basis, four channels and 31 wavelengths.
MAXIMUM_SIZE = 400
# Random starts before the proof, and after it has failed.
_FEW = 8
_MANY = 400
# The share of the time that an attempt gets, before the last.
_SHARE = 1 / 8
# The solver's rounds on the stretched programme, before it turns to the plain one.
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
    if certify is None or isinstance(certify, bool | np.bool_):
        if not certify:
            reason = "only a proof has one, so give certify="
            warn_if_given("time_limit", time_limit, defaults.PROOF_SECONDS, reason)
            return None
        certify = defaults.PROOF_TOLERANCE
    tolerance = as_number(certify, "certify", 1e-9, 1)
    other = _beyond_the_proof(problem, criterion, alpha)
    if other:
        raise ValueError(f"certify covers the Vora-Value of one camera, not {other}")
    B = problem.constraints.basis
    Q, V = problem.cameras.bases()
    unknowns = len(problem.constraints.lower) if B is None else B.shape[1]
    size = (unknowns + 1) * Q.shape[1] * V.shape[1]
    if size > MAXIMUM_SIZE:
        raise ValueError(
            f"the problem is too large to certify: {unknowns:,} unknowns and "
            f"{Q.shape[1]} channels need a matrix of {size:,} rows, and the limit is "
            f"{MAXIMUM_SIZE}; use a smaller basis or, with none, a coarser shape"
        )
    kind = "cosines" if isinstance(basis, Integral) else "given vectors"
    basis_name = "none" if B is None else f"{unknowns} {kind}"
    return Prover(tolerance, as_number(time_limit, "time_limit"), basis_name)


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
    """
    Bounds the Vora-Value of every filter that a problem allows.

    A *gap* is how far a bound lies above the design's Vora-Value. The proof succeeds
    when it closes a gap of ``tolerance``.
    """

    def __init__(self, tolerance: float, seconds: float, basis_name: str) -> None:
        self._scs = import_extra("scs", "scs", "proof", "certify")
        self._tolerance = tolerance
        self._seconds = seconds
        self._basis_name = basis_name
        self._rng = np.random.default_rng(0)

    def prove(
        self, problem: Problem, run: Run, progress: Progress | None
    ) -> tuple[Run, Certificate]:
        """Return ``run``, or a better one if that turns up, and the certificate."""
        self._began = time.monotonic()
        self._problem = problem
        self._progress = progress
        # The best bound so far, and its proof. That of k / m needs none.
        Q, V = problem.cameras.bases()
        self._bound = min(Q.shape[1] / V.shape[1], 1.0)
        self._proof: tuple[Statement, Array, Array] | None = None
        self._adopt(run)
        self._find_better_optimum(_FEW)
        if not problem.constraints.allow_darkness:
            self._tighten_bound()
            why = f" in {self._seconds:g} s"
            if self._elapsed() < self._seconds:
                why = ", and more time would not help"
        else:
            # An opaque filter is then allowed, and S cannot be definite.
            self._find_better_optimum(_MANY)
            why = ", because a proof needs a lower bound or a floor above 0"
        proved = self._is_closed(self._tolerance)
        if not proved:
            warn(
                f"the design's Vora-Value of {self._value:.6f} was not proved optimal "
                f"to {self._tolerance:g}{why}; the best bound is {self._bound:.6f}"
            )
        proof = self._proof or (self._statement, np.empty(0), np.empty(0))
        arrays = saved_arrays(problem, *proof, self._bound, self._f, self._basis_name)
        best = self._run
        if best is not run:
            note = f" The first start ended lower, at {run.history[-1]:.6f}."
            best = best._replace(message=best.message + note)
        return best, Certificate(self._bound, proved, self._tolerance, arrays)

    def _adopt(self, run: Run) -> None:
        """Take the end of ``run`` as the design to prove."""
        self._run = run
        self._f = self._problem.band.with_blocking(run.f)
        self._value = self._problem.vora_value(run.f)
        self._statement = make_statement(self._problem, run.f)

    def _tighten_bound(self) -> None:
        """Lower the bound until it is within the tolerance, or nothing more helps."""
        rounds = self._rounds(self._tolerance)
        if self._try_to_close(self._tolerance, rounds, _SHARE):
            return
        # A proof must fail if the design is not the best.
        if self._find_better_optimum(_MANY):
            rounds = self._rounds(self._tolerance)
        # The gaps 0.1, 0.01 and so on close quickly, and are there to fall back on.
        for gap in 10.0 ** -np.arange(1, -math.log10(self._tolerance) - 0.1):
            if not self._try_to_close(gap, self._rounds(gap), _SHARE):
                break
        self._try_to_close(self._tolerance, rounds, 1)

    def _find_better_optimum(self, starts: int) -> bool:
        """Climb from random filters. Adopt the best, and say so, if it ends higher."""
        problem = self._problem
        lower, upper = problem.constraints.lower, problem.constraints.upper
        to_beat = self._value + min(self._tolerance / 100, 1e-8)
        better = None
        for i in range(starts):
            if i >= _FEW and self._elapsed() > 2 * _SHARE * self._seconds:
                break
            # Straight lines between a few knots, most of them near a bound.
            knots = np.linspace(0, len(lower) - 1, self._rng.integers(3, 13))
            heights = self._rng.beta(0.5, 0.5, len(knots))
            levels = np.interp(np.arange(len(lower)), knots, heights)
            start = problem.steps.project(lower + (upper - lower) * levels)
            run = problem.run(NEWTON, VORA, start)
            value = problem.vora_value(run.f)
            if value > to_beat:
                better = run
                to_beat = value + 1e-10
        if better:
            self._adopt(better)
        return better is not None

    def _rounds(self, gap: float) -> Iterator[bool]:
        """Work on closing ``gap``, and yield ``True`` after each round of SCS."""
        gamma = self._value + gap * (1 - 1e-6)  # Inside it by more than rounding.
        statement = self._statement
        y = statement.coefficients(self._f)
        plan = (stretched_formulation, _QUICK_ROUNDS), (plain_formulation, None)
        for formulate, most in plan:
            programme = Programme(statement, formulate(statement, y, gap))
            for W, multipliers in islice(programme.attempts(self._scs, gamma), most):
                if gamma < self._bound and statement.holds(gamma, W, multipliers):
                    self._bound = float(gamma)
                    self._proof = statement, W, multipliers
                yield True

    def _try_to_close(self, gap: float, rounds: Iterator[bool], share: float) -> bool:
        """Return whether ``rounds`` close ``gap`` in their ``share`` of the time."""
        until = min(self._elapsed() + share * self._seconds, self._seconds)
        limit = math.ceil(self._seconds)
        while not self._is_closed(gap) and self._elapsed() < until:
            if not next(rounds, False):
                break
            if self._progress:
                self._progress(min(int(self._elapsed()), limit), limit)
        return self._is_closed(gap)

    def _is_closed(self, gap: float) -> bool:
        return bool(self._bound <= self._value + gap)

    def _elapsed(self) -> float:
        return time.monotonic() - self._began
