"""The result of a proof."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from io import BytesIO

import numpy as np

from colour_vora.io.atomic import write_atomically
from colour_vora.io.source import as_path
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.views import Printable, View


@dataclass(frozen=True, eq=False)
class Certificate(Printable):
    """
    A bound on every filter that a design's basis, bounds and floor allow, on its grid.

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
            np.savez_compressed(content := BytesIO(), **self._evidence)  # type: ignore[arg-type]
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
