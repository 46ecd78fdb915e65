"""The loop that runs any solver, from one start or from several."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from colour_vora.optimisation.constraints import Constraints
from colour_vora.optimisation.objectives.interface import Objective, Point
from colour_vora.optimisation.solvers import QUASI_NEWTON, Method
from colour_vora.optimisation.solvers.common import Steps
from colour_vora.optimisation.steps.basis import BasisSteps, StepError
from colour_vora.optimisation.steps.box import BoxSteps
from colour_vora.utilities.hints import Array, Progress


class Run(NamedTuple):
    """Where a solver ended, why, and the way there."""

    f: Array
    converged: bool
    message: str
    losses: list[float]


def steps_for(constraints: Constraints) -> Steps:
    """Return the steps that keep to ``constraints``."""
    B = constraints.basis
    return BoxSteps(constraints) if B is None else BasisSteps(constraints, B)


def run_solver(
    method: Method,
    objective: Objective,
    steps: Steps,
    start: Array,
    watch: Callable[[Point], object] = id,
) -> Run:
    """Run a solver up to its limit on iterations, showing ``watch`` each point."""
    watch(point := objective(start))
    losses, iterates = [point.loss], method.solver(objective, steps, point)
    while True:
        try:
            trial = next(iterates)
        except StopIteration as stop:
            converged = stop.value
            reason = "no step can gain more" if converged else "steps gain nothing"
            break
        except StepError:
            converged, reason = False, "a step could not be solved for"
            break
        if len(losses) > method.most_iterations:
            converged, reason = False, "max_iterations was reached"
            break
        watch(point := trial)
        losses.append(point.loss)
    message = f"{'Converged' if converged else 'Did not converge'}: {reason}."
    return Run(point.f, converged, message, losses)


def best_run(
    objective: Objective,
    constraints: Constraints,
    starts: Sequence[Array],
    progress: Progress | None,
) -> Run:
    """Return the run that ends lowest."""
    runs = []
    for wanted in starts:
        steps = steps_for(constraints)
        start = steps.project(wanted)
        runs.append(run_solver(QUASI_NEWTON, objective, steps, start))
        if progress:
            progress(len(runs), len(starts))
    return min(runs, key=lambda run: run.losses[-1])
