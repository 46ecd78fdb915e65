"""
The Vora and Luther objectives.

    loss(f) = min over M of ‖F Q M − target‖² + α ‖f‖²

``Q`` is the camera, and ``F = diag(f)`` the filter. For the Vora objective, the target
is an orthonormal basis of the observer, and the first term is ``m (1 − ν)``. For
Luther's, it is the observer itself. See "The Vora-Value" in docs/theory.rst.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from colour_vora.algebra.fit import Fit
from colour_vora.optimisation.objectives.interface import Point
from colour_vora.utilities.hints import Array


@dataclass(frozen=True, eq=False)
class FitObjective:
    """The loss and its exact Hessian, for a basis ``Q`` from ``span``."""

    Q: Array
    target: Array
    alpha: float = 0

    def __call__(self, f: Array) -> Point:
        """Return the objective at ``f``."""
        fit = Fit(self.Q, self.target, f)
        point = Point(f, float(fit.residual), fit.gradient, fit.diagonal, fit.factor)
        if self.alpha:
            point.loss += self.alpha * float(f @ f)
            # Unlike lambdas, these let a `RegularisedObjective` be pickled.
            point.gradient = partial(_plus, fit.gradient, 2 * self.alpha * f)
            point.diagonal = partial(_plus, fit.diagonal, 2 * self.alpha)
        return point

    def losses(self, F: Array) -> Array:
        """Return the loss behind each row of ``F``."""
        return Fit(self.Q, self.target, F).residual + self.alpha * np.vecdot(F, F)


def _plus(derivative: Callable[[], Array], term: Array | float) -> Array:
    return derivative() + term


@dataclass(frozen=True)
class FitTarget:
    """What the camera is fitted to, made from the observer and its basis."""

    name: str
    curves: Callable[[Array, Array], Array]


def _observer_itself(X: Array, V: Array) -> Array:
    """Return the observer at the norm of its basis, so that α weighs the same."""
    X = X / np.abs(X).max()
    return X * (np.linalg.norm(V) / np.linalg.norm(X))


VORA = FitTarget("Vora", lambda X, V: V)
LUTHER = FitTarget("Luther", _observer_itself)
#: The objectives that go by name.
OBJECTIVE_TARGETS = {target.name: target for target in (VORA, LUTHER)}
