"""The solvers by name, one a module, and the loop that runs any of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from colour_vora.optimisation.constraints import Constraints
from colour_vora.optimisation.objectives.interface import Objective, Point
from colour_vora.optimisation.solvers.als import alternating_least_squares
from colour_vora.optimisation.solvers.common import Solver, Steps
from colour_vora.optimisation.solvers.gradient import gradient_ascent
from colour_vora.optimisation.solvers.newton import newton
from colour_vora.optimisation.solvers.quasi_newton import quasi_newton
from colour_vora.optimisation.steps.basis import BasisSteps, StepError
from colour_vora.optimisation.steps.box import BoxSteps
from colour_vora.utilities.hints import Array, Progress


@dataclass(frozen=True)
class Method:
    """A solver, its default limit on iterations, and what serves it for ΔE."""

    name: str
    solver: Solver
    most_iterations: int
    #: Its form for a loss that is a ΔE, and so no least-squares fit, if it has one.
    for_delta_e: "Method | None" = None


QUASI_NEWTON = Method("Newton", quasi_newton, 10_000)
NEWTON = Method("Newton", newton, 500, for_delta_e=QUASI_NEWTON)
_GRADIENT = Method("Gradient", gradient_ascent, 100_000)

OPTIMISATION_METHODS = {
    method.name: method
    for method in (
        NEWTON,
        replace(_GRADIENT, for_delta_e=_GRADIENT),
        Method("ALS", alternating_least_squares, 100_000),
    )
}


class Run(NamedTuple):
    """Where a solver ended, why, and the way there."""

    f: Array
    converged: bool
    message: str
    losses: list[float]
    #: The Vora-Value at the same points, if the caller has recorded it.
    history: Sequence[float] = ()


def steps_for(constraints: Constraints) -> Steps:
    """Return the steps that keep to ``constraints``."""
    constraints = constraints.while_solving()
    if constraints.basis is None and not constraints.has_slope:
        return BoxSteps(constraints)
    return BasisSteps(constraints)


def run_solver(
    method: Method,
    objective: Objective,
    steps: Steps,
    start: Array,
    callback: Callable[[Point], object] | None = None,
) -> Run:
    """Run a solver up to its limit on iterations. ``callback`` gets each point."""
    point = objective(start)
    iterates = method.solver(objective, steps, point)
    losses = []
    while True:
        losses.append(point.loss)
        if callback:
            callback(point)
        try:
            following = next(iterates)
        except StopIteration as stop:
            if stop.value:
                return Run(point.f, True, "Converged: no step can gain more.", losses)
            reason = "steps gain nothing"
            break
        except StepError:
            reason = "a step could not be solved for"
            break
        if len(losses) > method.most_iterations:
            reason = "max_iterations was reached"
            break
        point = following
    return Run(point.f, False, f"Did not converge: {reason}.", losses)


def best_run(
    objective: Objective,
    constraints: Constraints,
    starts: Sequence[Array],
    progress: Progress | None,
) -> Run:
    """Minimise a colour error from each of ``starts``, and return the lowest run."""
    steps = steps_for(constraints)
    runs = []
    for start in starts:
        runs.append(run_solver(QUASI_NEWTON, objective, steps, steps.project(start)))
        if progress:
            progress(len(runs), len(starts))
    # Several starts reach the best shots, in either order. The first is taken, so that
    # rounding does not decide that order.
    least = min(run.losses[-1] for run in runs)
    return next(run for run in runs if run.losses[-1] <= least * (1 + 1e-6))
