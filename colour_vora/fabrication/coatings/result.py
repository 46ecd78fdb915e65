"""A designed multilayer, and its table for a coating shop."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import ClassVar

from colour_vora.io.formats.delimited import write_csv
from colour_vora.io.formats.layer_table import encode_layer_table
from colour_vora.spectra.filters import SpectralFilter
from colour_vora.spectra.grid import describe
from colour_vora.spectra.multilayer import Multilayer
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.tables import Parts, Table, gain_line
from colour_vora.utilities.views import Printable, View


@dataclass(frozen=True, eq=False)
class CoatingDesign(Printable):
    """
    The result of :func:`optimise_coating`.

    Attributes
    ----------
    filter : SpectralFilter
        The transmittance at the first angle, on the grid that was designed on.
    vora_value : float
        The Vora-Value behind it.
    vora_value_unfiltered : float
        The Vora-Value of the bare camera, on the same grid.
    thicknesses : numpy.ndarray
        Of each layer in nm, from the air side.
    indices : numpy.ndarray
        Of each layer: ``(layers,)``, or ``(layers, n)`` on the filter's wavelengths
        if any medium disperses.
    substrate : float or numpy.ndarray
        Its index, likewise.
    angles : tuple of float
        Of incidence, in degrees.
    vora_values : tuple of float
        The Vora-Value at each angle.
    limitations : str
        What the model leaves out.
    """

    limitations: ClassVar[str] = (
        "The model leaves out absorption and scatter; reflection from the back of the "
        "substrate (about 4% unless coated); rough or graded interfaces; stress and "
        "adhesion; drift with heat and humidity; ghosts from the reflected light. "
        "It takes the light as collimated and unpolarised. It controls nothing outside "
        "its range of wavelengths. Redesign with the shop's own indices before coating."
    )

    filter: SpectralFilter = field(repr=False)
    vora_value: float
    vora_value_unfiltered: float
    thicknesses: Array
    indices: Array = field(repr=False)
    substrate: float | Array = field(repr=False)
    angles: tuple[float, ...]
    vora_values: tuple[float, ...]
    _multilayer: Multilayer = field(repr=False)

    def _view(self) -> View:
        rows = [
            [
                str(row["layer"]),
                str(row["material"]),
                f"{row['index_550nm']:.3f}",
                f"{row['thickness_nm']:.2f}",
            ]
            for row in self.layer_table()
        ]
        headings = ["From the air", "Material", "Index at 550 nm", "Thickness (nm)"]
        parts: Parts = [
            f"Modelled on {describe(self.filter.wavelengths)}.",
            "",
            Table(headings, rows, 2),
        ]
        if len(self.angles) > 1:
            pairs = zip(self.angles, self.vora_values, strict=True)
            rows = [[f"{angle:g}°", f"{value:.4f}"] for angle, value in pairs]
            parts += ["", Table(["Angle", "Vora-Value"], rows, 0)]
        title = gain_line(
            self.filter.name,
            self.vora_value_unfiltered,
            self.vora_value,
            self.filter.mean_transmittance,
        )
        return View(parts, title)

    def layer_table(self) -> list[dict[str, int | float | str]]:
        """
        Return a row for each layer, from the air side.

        Its keys are ``layer``, ``material``, ``index_550nm``, ``thickness_nm`` and
        ``quarter_waves_550nm``; and ``source``, if any material was given by name.
        """
        return self._multilayer.rows()

    def write_layer_table(self, path: FilePath) -> None:
        """
        Write :meth:`layer_table` as CSV, with notes for the shop after ``#``.

        The file stands for the coating wherever a filter goes, and
        :func:`analyse_tolerance` takes its layers and materials from it.
        """
        remarks = re.split(r"(?<=\.) ", re.sub("[;,]", " /", self.limitations))
        write_csv(path, encode_layer_table(self._multilayer, remarks))
