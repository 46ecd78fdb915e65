"""
Alternating least squares, on the loss ``‖F Q M − V‖²``.

With the matrix ``M`` held, each wavelength is best at ``fᵢ = (QM)ᵢ · Vᵢ / ‖(QM)ᵢ‖²``,
if no constraint is in the way. See "The solvers" in docs/theory.rst.
"""

from colour_vora.optimisation.objectives.interface import Objective, Point
from colour_vora.optimisation.solvers.common import NEGLIGIBLE, Iterates, Steps


def alternating_least_squares(
    objective: Objective, steps: Steps, point: Point
) -> Iterates:
    """
    Fit the matrix ``M`` to the filter, then the filter to ``M``, in turn.

    Evaluating a point fits ``M``. With ``M`` held, the loss is exactly the
    quadratic whose Hessian is the diagonal part alone.
    """
    while True:
        new, fall = steps.step(point.f, point.gradient(), point.diagonal())
        if fall < NEGLIGIBLE:
            return True
        trial = objective(new)
        if trial.loss >= point.loss:
            return False
        point = trial
        yield point
