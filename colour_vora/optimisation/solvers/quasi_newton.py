"""
Newton's method with a line search, for colour error.

``steps/curvature.py`` has the estimate of the Hessian. See "The solvers" in
docs/theory.rst.
"""

from collections import deque

from colour_vora.optimisation.objectives.interface import Objective, Point
from colour_vora.optimisation.solvers.common import Iterates, Steps, backtrack
from colour_vora.optimisation.steps.basis import BasisSteps
from colour_vora.optimisation.steps.curvature import Curvature

# As shares of the loss: a gain that is not worth a step, and one that may be left
# where ΔE has a kink.
_NEGLIGIBLE = 1e-10
_KINK = 1e-6
# A run has stalled if so many steps together gain less than that.
_RUN = 100


def quasi_newton(objective: Objective, steps: Steps, point: Point) -> Iterates:
    """
    Step on a limited-memory BFGS estimate, from the objective's own first model.

    A point that has its exact ``hessian`` in a basis needs no estimate.
    """
    curvature = None
    recent = deque([point.loss], maxlen=_RUN)
    while point.loss > _NEGLIGIBLE:
        if isinstance(steps, BasisSteps) and point.hessian:
            gradient = point.gradient() @ steps.B
            new, fall = steps.solve(point.f, gradient, point.hessian(steps.B))
        else:
            curvature = curvature or Curvature(point.diagonal() * 1.1, point.factor())
            new, fall = steps.convex_step(point.f, point.gradient(), curvature)
        stalled = len(recent) == _RUN and recent[0] - point.loss < _KINK * point.loss
        if fall < _NEGLIGIBLE * point.loss or stalled:
            break
        trial = backtrack(objective, point, new)
        if trial is None:
            return min(fall, point.loss) < _KINK * max(point.loss, 1)
        if curvature:
            curvature.update(trial.f - point.f, trial.gradient() - point.gradient())
        point = trial
        recent.append(point.loss)
        yield point
    return True
