"""The filters of several shots, and what they achieve."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from colour_vora.io.formats.delimited import encode_filters, write_csv
from colour_vora.spectra.filters import SpectralFilter
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View
from colour_vora.utilities.warning import warn


@dataclass(frozen=True, eq=False)
class ShotDesign(Printable):
    """
    The result of :func:`optimise_shots`.

    Attributes
    ----------
    filters : tuple of SpectralFilter
        One for each shot, on the grid of the design. A clear shot is all ones.
    names : tuple of str
        Their keys in the catalogue, or ``"Clear"``; or the names of the curves.
    loss, loss_unfiltered : float
        The expected squared ΔE on the objective's samples, for the shots and for one
        bare shot at the whole exposure.
    vora_value, vora_value_unfiltered : float
        Of the channels of all shots together, and of the bare camera.
    exact : bool
        Whether every choice was tried.
    message : str
        How the filters were found.
    """

    filters: tuple[SpectralFilter, ...] = field(repr=False)
    names: tuple[str, ...]
    loss: float
    loss_unfiltered: float
    vora_value: float
    vora_value_unfiltered: float
    exact: bool
    message: str

    def write(self, path: FilePath) -> None:
        """Write the filters as CSV, a column a shot. ``shots`` takes the file."""
        values = np.column_stack([filter.values for filter in self.filters])
        names = [filter.name for filter in self.filters]
        write_csv(path, encode_filters(names, self.filters[0].wavelengths, values))

    def _view(self) -> View:
        rows = [
            [str(i), f.name, f"{f.mean_transmittance:.0%}"]
            for i, f in enumerate(self.filters, 1)
        ]
        return View(
            [
                Table(["Shot", "Filter", "Light"], rows, 2),
                training_line(self.loss_unfiltered, self.loss),
                self.message,
            ]
        )


def training_line(bare: float, loss: float) -> str:
    """Return what a design does for L, in words."""
    return f"RMS ΔE with noise on the training set: {bare**0.5:.3f} → {loss**0.5:.3f}."


def warn_unless_better(loss: float, bare: float, what: str) -> None:
    """Warn of a design that loses to the bare camera, even on its own samples."""
    if loss > bare * (1 - 1e-9):
        warn(
            f"no choice of {what} beats one bare shot at this exposure: the RMS ΔE is "
            f"{loss**0.5:.3f}, against {bare**0.5:.3f}"
        )
