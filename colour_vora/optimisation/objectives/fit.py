"""The Vora and Luther objectives."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from colour_vora.algebra.fit import Fit
from colour_vora.utilities.hints import Array


@dataclass(frozen=True, eq=False)
class FitObjective:
    """The loss ``min ‖F Q M − target‖² + α ‖f‖²``, for a basis ``Q`` from ``span``."""

    Q: Array
    target: Array
    alpha: float = 0

    def __call__(self, f: Array) -> "FitPoint":
        """Return the objective at ``f``."""
        return FitPoint(f, Fit(self.Q, self.target, f), self.alpha)

    def losses(self, F: Array) -> Array:
        """Return the loss behind each row of ``F``."""
        return Fit(self.Q, self.target, F).residual + self.alpha * np.vecdot(F, F)


class FitPoint:
    """A :class:`FitObjective` at one filter, with its exact Hessian."""

    __slots__ = ("alpha", "f", "fit", "loss")

    def __init__(self, f: Array, fit: Fit, alpha: float) -> None:
        self.f, self.fit, self.alpha = f, fit, alpha
        self.loss = float(fit.residual + alpha * (f @ f) if alpha else fit.residual)

    def gradient(self) -> Array:
        """Return the gradient of the loss by ``f``."""
        gradient = self.fit.gradient()
        return gradient + 2 * self.alpha * self.f if self.alpha else gradient

    def diagonal(self) -> Array:
        """Return ``d`` in the Hessian ``diag(d) − Kᵀ K``."""
        diagonal = self.fit.diagonal()
        return diagonal + 2 * self.alpha if self.alpha else diagonal

    def factor(self) -> Array:
        """Return ``K`` in the Hessian ``diag(d) − Kᵀ K``."""
        return self.fit.factor()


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
