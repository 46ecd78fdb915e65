"""A designed multilayer, and its table for a coating shop."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from colour_vora.algebra.vora import vora_values
from colour_vora.evaluation.conditions import Conditions
from colour_vora.fabrication.shots.result import training_line
from colour_vora.fabrication.specification import limit_lines
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.limits import Limit
from colour_vora.io.formats.delimited import write_csv
from colour_vora.io.formats.layer_table import encode_layer_table
from colour_vora.optimisation.objectives.expected import ExpectedError
from colour_vora.spectra.band import cut_off_lines
from colour_vora.spectra.filters import SpectralFilter, computed_filter, light_passed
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
        The transmittance at the first angle, on the grid that was designed on. It is
        computed at any other wavelength.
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
    passband : tuple of float or None
        That of the cut-off in ``filter``, if there is one.
    limits : tuple
        The limits that it meets, each a named tuple ``(start, end, least, most)``.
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
    passband: tuple[float, float] | None = field(default=None, repr=False)
    limits: tuple[Limit, ...] = field(default=(), repr=False)

    @property
    def mean_transmittance(self) -> float:
        """The filter's mean transmittance, inside the passband or on its grid."""
        return light_passed(self.filter, self.passband)

    def _layers(self) -> Table:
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
        return Table(headings, rows, 2)

    def _view(self) -> View:
        grid = describe(self.filter.wavelengths)
        parts: Parts = [f"Modelled on {grid}.", "", self._layers()]
        if len(self.angles) > 1:
            pairs = zip(self.angles, self.vora_values, strict=True)
            rows = [[f"{angle:g}°", f"{value:.4f}"] for angle, value in pairs]
            parts += ["", Table(["Angle", "Vora-Value"], rows, 0)]
        title = gain_line(
            self.filter.name,
            self.vora_value_unfiltered,
            self.vora_value,
            self.mean_transmittance,
        )
        return View(
            [*parts, *limit_lines(self.limits), *cut_off_lines(self.passband)], title
        )

    def layer_table(self) -> list[dict[str, int | float | str]]:
        """
        Return a row for each layer, from the air side.

        Its keys are ``layer``, ``material``, ``index_550nm``, ``thickness_nm`` and
        ``quarter_waves_550nm``; and ``source``, if any material was given by name.
        """
        return self._multilayer.rows()

    def write_layer_table(self, path: FilePath) -> None:
        """
        Write the order for a shop as CSV: :meth:`layer_table`, then notes after ``#``.

        They give the angles, the thickness error allowed for, any blocking needed, any
        limits, and the curve with its tolerance band. The file stands for the coating
        wherever a filter goes, and :func:`analyse_tolerance` takes its layers from it.
        """
        _write_orders([self], path)


@dataclass(frozen=True, eq=False)
class CoatedShots(Printable):
    """
    The result of :func:`optimise_coating` for several shots. It serves as ``shots``.

    Attributes
    ----------
    coatings : tuple of CoatingDesign
        One for each shot.
    filters : tuple of SpectralFilter
        Their transmittances.
    loss : float
        The expected squared ΔE of the shots, at the first angle.
    loss_unfiltered : float
        That of one bare shot, at the whole exposure.
    vora_value : float
        Of the channels of all shots together, at the first angle.
    vora_value_unfiltered : float
        Of the bare camera.
    passband : tuple of float or None
        That of the cut-off in each of ``filters``, if there is one.
    limits : tuple
        The limits that each meets, each a named tuple ``(start, end, least, most)``.
    """

    coatings: tuple[CoatingDesign, ...] = field(repr=False)
    filters: tuple[SpectralFilter, ...] = field(repr=False)
    loss: float
    loss_unfiltered: float
    vora_value: float
    vora_value_unfiltered: float
    passband: tuple[float, float] | None = field(repr=False)
    _conditions: str = field(repr=False)
    limits: tuple[Limit, ...] = field(default=(), repr=False)

    def write_layer_table(self, path: FilePath) -> None:
        """Write each coating's order in turn, in one file. ``shots`` takes the file."""
        _write_orders(self.coatings, path)

    def _view(self) -> View:
        body: Parts = []
        for coating in self.coatings:
            title = f"{coating.filter.name}, passing {coating.mean_transmittance:.0%}:"
            body += [title, coating._layers(), ""]
        body.append(training_line(self.loss_unfiltered, self.loss, self._conditions))
        return View([*body, *limit_lines(self.limits), *cut_off_lines(self.passband)])


def _write_orders(coatings: Sequence[CoatingDesign], path: FilePath) -> None:
    # A sentence a line, with nothing that a spreadsheet would split into columns.
    remarks = re.split(r"(?<=\.) ", re.sub("[;,]", " /", CoatingDesign.limitations))
    remarks += [line.replace("–", "-") for line in limit_lines(coatings[0].limits)]
    orders = (encode_layer_table(coating._multilayer, remarks) for coating in coatings)
    write_csv(path, b"\n".join(orders))


def coating_design(
    coating: Multilayer, camera: Cameras, limits: tuple[Limit, ...]
) -> CoatingDesign:
    """Return the result for some layers, and one ``camera`` on their wavelengths."""
    grid = coating.wavelengths
    media = coating.media
    indices = media.indices(grid)
    if all(material.constant for material in (*media.layers, media.substrate)):
        indices = indices[:, 0]
    film = media.film(grid, np.array(coating.angles))
    curves = film.transmittance(coating.thicknesses[None])[0] * coating.cut_off(grid)
    at_angles = tuple(vora_values(*camera.bases(), curves).tolist())
    return CoatingDesign(
        filter=computed_filter(coating.transmittance, grid, coating.name),
        vora_value=at_angles[0],
        vora_value_unfiltered=float(camera.vora_value()),
        thicknesses=coating.thicknesses,
        indices=indices[:-1],
        substrate=indices[-1] if indices.ndim > 1 else float(indices[-1]),
        angles=coating.angles,
        vora_values=at_angles,
        _multilayer=coating,
        passband=coating.passband,
        limits=limits,
    )


def coated_shots(
    coatings: list[Multilayer],
    camera: Cameras,
    conditions: Conditions,
    limits: tuple[Limit, ...],
) -> CoatedShots:
    """Return the same for several shots."""
    designs = tuple(coating_design(coating, camera, limits) for coating in coatings)
    F = np.array([design.filter.values for design in designs])
    objective = ExpectedError(conditions, camera, len(F))
    (value,) = camera.vora_values(F).values()
    return CoatedShots(
        coatings=designs,
        filters=tuple(design.filter for design in designs),
        loss=objective(F.ravel()).loss,
        loss_unfiltered=objective.bare(),
        vora_value=value,
        vora_value_unfiltered=designs[0].vora_value_unfiltered,
        passband=coatings[0].passband,
        _conditions=conditions.design_in_words(),
        limits=limits,
    )
