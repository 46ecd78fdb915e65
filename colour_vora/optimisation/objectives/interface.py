"""What a solver or a search asks of an objective."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from colour_vora.utilities.hints import Array


@dataclass(eq=False)
class Point:
    """
    An objective at the filter ``f``. The derivatives are functions, called on demand.

    Attributes
    ----------
    gradient
        Returns the gradient of the ``loss`` by ``f``.
    diagonal, factor
        Return ``d`` and ``K`` in the Hessian ``diag(d) − Kᵀ K``, or in a model of it.
    hessian
        Where that is only a model, this may return the true ``Bᵀ H B`` for a basis.
    """

    f: Array
    loss: float
    gradient: Callable[[], Array]
    diagonal: Callable[[], Array]
    factor: Callable[[], Array]
    hessian: Callable[[Array], Array] | None = None


Objective: TypeAlias = Callable[[Array], Point]


class FilterObjective(Protocol):
    """An objective of one filter, which can also score many at once."""

    def __call__(self, f: Array) -> Point:
        """Return the objective at ``f``."""

    def losses(self, F: Array) -> Array:
        """Return the loss behind each row of ``F``."""
