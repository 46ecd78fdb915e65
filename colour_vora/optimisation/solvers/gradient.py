"""
The paper's gradient ascent, projected onto the constraints.

Each step goes to the allowed filter nearest to ``f − g / curvature``, for the loss's
gradient ``g``. If ``g`` changed by ``y`` over the last step ``s``, Barzilai and Borwein
take ``curvature = s · y / s · s``. See "The solvers" in docs/theory.rst.
"""

import numpy as np

from colour_vora.optimisation.objectives.interface import Objective, Point
from colour_vora.optimisation.solvers.common import (
    NEGLIGIBLE,
    Iterates,
    Steps,
    backtrack,
)

# A plain gradient step crawls near the optimum, so it stops a little earlier.
_NEGLIGIBLE = 100 * NEGLIGIBLE


def gradient_ascent(objective: Objective, steps: Steps, point: Point) -> Iterates:
    """Follow the gradient, with Barzilai–Borwein step lengths and backtracking."""
    gradient = point.gradient()
    curvature = float(point.diagonal().max()) or 1.0
    least = 1e-6 * curvature
    while True:
        new, fall = steps.step(point.f, gradient, np.full(len(gradient), curvature))
        trial = backtrack(objective, point, new) if fall > 0 else None
        # A short step may only mean poor scaling, so ask a scaled one as well.
        if trial is None or fall < _NEGLIGIBLE:
            if steps.step(point.f, gradient, point.diagonal())[1] < _NEGLIGIBLE:
                return True
            if trial is None:
                return False
        step = trial.f - point.f
        previous = gradient
        gradient = trial.gradient()
        measured = float(step @ (gradient - previous) / (step @ step))
        curvature = max(measured if measured > 0 else curvature / 2, least)
        point = trial
        yield point
