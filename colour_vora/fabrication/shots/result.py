"""The filters of several shots, and what they achieve."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from colour_vora.io.writing import write_side_by_side
from colour_vora.spectra.band import cut_off_lines
from colour_vora.spectra.filters import SpectralFilter, light_passed
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.tables import Parts, Table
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
    loss : float
        The expected squared ΔE of the shots, on the objective's samples.
    loss_unfiltered : float
        That of one bare shot, at the whole exposure.
    vora_value : float
        Of the channels of all shots together.
    vora_value_unfiltered : float
        Of the bare camera.
    exact : bool
        Whether every choice was tried.
    message : str
        How the filters were found.
    vora_values : dict
        Each camera's own ``vora_value``, by name. The figures above are means.
    vora_values_unfiltered : dict
        Each camera's own ``vora_value_unfiltered``.
    losses : dict
        Each camera's own ``loss``.
    passband : tuple of float or None
        That of the cut-off in each of ``filters``, if there is one.
    """

    filters: tuple[SpectralFilter, ...] = field(repr=False)
    names: tuple[str, ...]
    loss: float
    loss_unfiltered: float
    vora_value: float
    vora_value_unfiltered: float
    exact: bool
    message: str
    vora_values: dict[str, float] = field(default_factory=dict, repr=False)
    vora_values_unfiltered: dict[str, float] = field(default_factory=dict, repr=False)
    losses: dict[str, float] = field(default_factory=dict, repr=False)
    passband: tuple[float, float] | None = field(default=None, repr=False)
    _conditions: str = field(default="ΔE", repr=False)
    _names: Mapping[str, str] = field(default_factory=dict, repr=False)

    def write(self, path: FilePath) -> None:
        """Write the filters as CSV, a column a shot. ``shots`` takes the file."""
        write_side_by_side(self.filters, path)

    def _view(self) -> View:
        rows = [
            [str(i), f.name, f"{light_passed(f, self.passband):.0%}"]
            for i, f in enumerate(self.filters, 1)
        ]
        body: Parts = [
            Table(["Shot", "Filter", "Light"], rows, 2),
            training_line(self.loss_unfiltered, self.loss, self._conditions),
            self.message,
        ]
        if len(self.losses) > 1:
            rows = [
                [
                    self._names.get(name, name),
                    f"{self.vora_values[name]:.4f}",
                    f"{loss**0.5:.3f}",
                ]
                for name, loss in self.losses.items()
            ]
            body += ["", Table(["Camera", "Vora-Value", "RMS ΔE"], rows)]
        return View([*body, *cut_off_lines(self.passband)])


def local_optimum(starts: int) -> str:
    """Return how far a search from so many ``starts`` can be trusted, in words."""
    return f"The best of a seeded search from {starts} starts: a local optimum."


def training_line(bare: float, loss: float, conditions: str) -> str:
    """Return what a design does for L, in words."""
    return f"Simulated RMS {conditions}: {bare**0.5:.3f} → {loss**0.5:.3f}."


def warn_unless_better(loss: float, bare: float, what: str) -> None:
    """Warn of a design that loses to the bare camera, even on its own samples."""
    if loss > bare * (1 - 1e-9):
        warn(
            f"no choice of {what} beats one bare shot at this exposure: the RMS ΔE is "
            f"{loss**0.5:.3f}, against {bare**0.5:.3f}"
        )
