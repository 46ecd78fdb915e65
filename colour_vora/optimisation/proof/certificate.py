"""The result of a proof, and the file that holds it."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from io import BytesIO

import numpy as np

from colour_vora import __version__
from colour_vora.io.atomic import write_atomically
from colour_vora.io.source import as_path
from colour_vora.optimisation.problem import Problem
from colour_vora.optimisation.proof.statement import Statement
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.views import Printable, View


@dataclass(frozen=True, eq=False)
class Certificate(Printable):
    """
    A bound on every filter that a design's constraints allow, on its grid.

    The constraints are the basis, the bounds, the limits, the slope and the floor. A
    limit counts as the design held it: at the grid's points in it and around it.

    Attributes
    ----------
    upper_bound : float
        No such filter has a higher Vora-Value. This is true whether or not ``proved``.
    proved : bool
        Whether the bound is within ``tolerance`` of the design.
    tolerance : float
        The gap that was asked for.
    """

    upper_bound: float
    proved: bool
    tolerance: float
    _evidence: dict[str, Array] = field(repr=False)

    def save(self, path: FilePath) -> None:
        """
        Write the problem and its proof: as JSON to ``.json``, else in NumPy's ``.npz``.

        :doc:`/theory` lists the arrays, and an :doc:`example
        </gallery/09_check_a_proof>` checks them with NumPy alone.
        """
        if as_path(path).suffix.lower() == ".json":
            lists = {name: array.tolist() for name, array in self._evidence.items()}
            write_atomically(path, json.dumps(lists).encode())
        else:
            content = BytesIO()
            np.savez_compressed(content, **self._evidence)  # type: ignore[arg-type]
            write_atomically(path, content.getvalue())

    def _view(self) -> View:
        shown = f"{np.ceil(self.upper_bound * 1e6) / 1e6:.6f}"
        verdict = "Proved" if self.proved else "Not proved"
        return View(
            [
                f"{verdict} optimal to {self.tolerance:g}: "
                f"no allowed filter scores above {shown}."
            ]
        )


def saved_arrays(
    problem: Problem,
    statement: Statement,
    W: Array,
    multipliers: Array,
    gamma: float,
    filter: Array,
    basis: str,
) -> dict[str, Array]:
    """Return copies of all that a certificate's file holds, under the file's keys."""
    camera = problem.cameras
    band = problem.band
    constraints = problem.constraints
    inside = np.arange(len(band.grid))[band.inside]
    # The rows are those of the n bounds, then those of any slope, and last the floor's.
    used = statement.used[:-1]
    n = len(inside)
    values = {
        "camera": camera.name,
        "observer": camera.observer.name,
        "basis": basis,
        "version": __version__,
        "wavelengths": band.grid,
        "Q": camera.Q,
        "X": camera.X,
        "T": statement.T,
        "V": statement.V,
        "A": statement.A,
        "t": statement.t,
        "lower": band.with_blocking(constraints.lower),
        "upper": band.with_blocking(constraints.upper),
        "floor": constraints.floor,
        "inside": inside,
        "rows": inside[used[used < n]],
        "W": W,
        "Lambda": multipliers,
        "gamma": gamma,
        "filter": filter,
    }
    if constraints.has_slope:
        values["max_slope"] = constraints.rise / (band.grid[1] - band.grid[0])
        values["cells"] = inside[used[used >= n] - n]
    if constraints.bounds and constraints.bounds.limits:
        values["limits"] = constraints.bounds.limits
    return {key: np.array(value) for key, value in values.items()}
