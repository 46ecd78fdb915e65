"""One solver a module, and the names that users choose them by."""

from dataclasses import dataclass, replace

from colour_vora.optimisation.solvers.als import alternating_least_squares
from colour_vora.optimisation.solvers.common import Solver
from colour_vora.optimisation.solvers.gradient import gradient_ascent
from colour_vora.optimisation.solvers.newton import newton
from colour_vora.optimisation.solvers.quasi_newton import quasi_newton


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
