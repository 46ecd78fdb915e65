"""
Newton's method on the exact Hessian, with Levenberg's damping as a safeguard.

Each step ``d`` minimises, over the allowed filters, the model

    g · d + ½ dᵀ ((1 + damping) D − Kᵀ K) d

where ``g`` is the gradient and ``D − Kᵀ K`` the Hessian. See "The solvers" in
docs/theory.rst.
"""

from colour_vora.optimisation.objectives.interface import Objective, Point
from colour_vora.optimisation.solvers.common import NEGLIGIBLE, Iterates, Steps


def newton(objective: Objective, steps: Steps, point: Point) -> Iterates:
    """
    Take damped Newton steps.

    The Hessian is indefinite away from the optimum. Its diagonal part is
    inflated until the loss falls as the model predicts, and the damping fades
    with the steps, so that the last few converge quadratically.
    """
    damping = 0.4
    previous_fall = 0.0
    while True:
        gradient = point.gradient()
        diagonal = point.diagonal()
        K = point.factor()
        while True:
            new, fall = steps.step(
                point.f, gradient, diagonal * (1 + damping), K, rough=damping > 1e-3
            )
            if fall * (1 + damping) < NEGLIGIBLE:
                return True
            trial = objective(new)
            # The loss's true fall, as a share of the model's.
            agreement = (point.loss - trial.loss) / fall
            if agreement > 1e-4:
                break
            damping = max(10 * damping, 1e-3)
            if damping > 1e8:
                return False
        if agreement > 0.5:
            damping = min(damping, fall**0.5) / 10
        elif agreement < 0.25:
            damping *= 3
        point = trial
        yield point
        # Once the model is exact, each gain shrinks by more than the last one did.
        exact = abs(agreement - 1) < 0.1 and damping < 1e-3
        if exact and fall * fall < NEGLIGIBLE * previous_fall:
            return True
        previous_fall = fall
