"""What errors in a filter, or in a camera's curves, do to the Vora-Value and ΔE."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from colour import SpectralShape

from colour_vora.algebra.vora import vora_value_of, vora_value_of_shots
from colour_vora.evaluation.colour_error import (
    bare_correction,
    mean_delta_E,
)
from colour_vora.evaluation.conditions import Conditions, as_conditions
from colour_vora.evaluation.correction import CorrectionMethod, mean_error
from colour_vora.evaluation.noise import NoiseModel
from colour_vora.fabrication.coatings.design import MAXIMUM_THICKNESS_ERROR
from colour_vora.fabrication.tolerances.imperfections import Imperfections, Streams
from colour_vora.inputs.arguments import Camera, Filter, Shots, Spectra, warn_if_given
from colour_vora.inputs.cameras import Cameras, open_cameras
from colour_vora.inputs.materials import as_multilayers
from colour_vora.inputs.sensitivities import Sensor
from colour_vora.spectra.bases import require_matrix_fits
from colour_vora.spectra.multilayer import Multilayer
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_count, as_generator, as_number
from colour_vora.utilities.hints import Array, Progress
from colour_vora.utilities.tables import Parts, Table
from colour_vora.utilities.views import Printable, View

# Quadrature points for the noise in each copy; the same for all.
_POINTS = 2**11


@dataclass(frozen=True, eq=False)
class Tolerance(Printable):
    """
    The result of :func:`analyse_tolerance`.

    Attributes
    ----------
    vora_values : numpy.ndarray
        The Vora-Value of each imperfect copy.
    delta_E : numpy.ndarray
        The mean ΔE of each copy, with a matrix that is fitted to that copy.
    vora_value_percentile_5 : float
        The Vora-Value that 19 copies in 20 exceed.
    delta_E_percentile_95 : float
        The ``delta_E`` that 19 copies in 20 stay below.
    delta_E_kept : numpy.ndarray
        The mean ΔE of each copy, with the matrix and the white balance of the design.
    delta_E_balanced : numpy.ndarray
        The same, but with each channel of each shot white-balanced for that copy.
    delta_E_kept_percentile_95 : float
        The ``delta_E_kept`` that 19 copies in 20 stay below.
    delta_E_balanced_percentile_95 : float
        The ``delta_E_balanced`` that 19 copies in 20 stay below.
    vora_value_nominal : float
        The Vora-Value with no errors.
    delta_E_nominal : float
        The mean ΔE with no errors.
    vora_value_unfiltered : float
        The Vora-Value of the bare camera, with no errors.
    delta_E_unfiltered : float
        The mean ΔE of the bare camera, with no errors.
    has_filter : bool
        Whether there is a filter. If not, the copies are of the bare camera.
    bare : Tolerance or None
        With a filter and ``vary_camera``, the same copies of the camera with no filter.
    method : str
        The ΔE formula.
    errors : str
        The errors that were drawn, in words.
    camera : str
        Its name.
    conditions : str
        As in :class:`ColourError`.
    """

    vora_values: Array = field(repr=False)
    delta_E: Array = field(repr=False)
    vora_value_percentile_5: float
    delta_E_percentile_95: float
    vora_value_nominal: float
    delta_E_nominal: float
    vora_value_unfiltered: float
    delta_E_unfiltered: float
    method: str
    errors: str = ""
    camera: str = ""
    delta_E_kept: Array = field(default_factory=lambda: np.empty(0), repr=False)
    delta_E_balanced: Array = field(default_factory=lambda: np.empty(0), repr=False)
    delta_E_kept_percentile_95: float = math.nan
    delta_E_balanced_percentile_95: float = math.nan
    conditions: str = field(default="", repr=False)
    has_filter: bool = field(default=True, repr=False)
    bare: Tolerance | None = field(default=None, repr=False)

    def _view(self) -> View:
        count = f"{len(self.delta_E):,} copies"
        tables: Parts
        if not self.has_filter:
            opening = f"{count} of the camera, with {self.errors}:"
            return View([opening, self._table(""), self.conditions])
        if self.bare is None:
            tables = [self._table("", with_bare=True)]
        else:
            tables = [self.bare._table("Bare"), "", self._table("Filtered")]
        return View([f"{count} made with {self.errors}:", *tables, self.conditions])

    def _table(self, title: str, with_bare: bool = False) -> Table:
        """Return the copies' figures; ``with_bare``, beside the exact bare camera's."""
        scores = (
            self.vora_value_unfiltered,
            self.vora_value_nominal,
            np.median(self.vora_values),
            self.vora_value_percentile_5,
        )
        nominal = "As designed" if self.has_filter else "As measured"
        rows = [
            [title, "Bare", nominal, "Median copy", "Worst 5% begin at"],
            ["Vora-Value", *(f"{value:.4f}" for value in scores)],
        ]
        for case, copies in (
            ("refitted", self.delta_E),
            ("kept, white-balanced", self.delta_E_balanced),
            ("kept", self.delta_E_kept),
        ):
            figures = (
                self.delta_E_unfiltered,
                self.delta_E_nominal,
                *np.percentile(copies, [50, 95]),
            )
            rows.append([f"ΔE mean, matrix {case}", *(f"{x:.3f}" for x in figures)])
        if not with_bare:
            for row in rows:
                del row[1]
        return Table(rows[0], rows[1:])


def analyse_tolerance(
    sensitivities: Camera,
    filter: Filter | Shots | None = None,
    cmfs: Camera | None = None,
    *,
    shots: Shots | None = None,
    wavelength_shift: float = defaults.WAVELENGTH_SHIFT,
    transmittance_error: float = defaults.TRANSMITTANCE_ERROR,
    thickness_error: float | None = None,
    tilt: float | None = None,
    vary_camera: bool | None = None,
    draws: int = defaults.DRAWS,
    seed: int = defaults.SEED,
    reflectances: Spectra | None = None,
    illuminants: Spectra | None = None,
    training: Spectra | None = None,
    method: str = defaults.DELTA_E,
    correction: str | None = None,
    noise: NoiseModel | float | None = None,
    shape: SpectralShape | None = None,
    progress: Progress | None = None,
) -> Tolerance:
    """
    Draw many imperfect copies of a filter, or of a camera, and score each.

    All errors act together; set one to 0 to leave it out. Each copy is scored with
    a matrix of its own, as when a chart is photographed through it, and with the
    design's matrix kept.

    With no filter, the copies are of the camera. Their spread shows how far its score
    can be trusted, when its curves were measured with such errors.

    Parameters
    ----------
    sensitivities, cmfs
        As for :func:`vora_value`, without batches.
    filter
        A filter or, for errors in its layers, a :class:`CoatingDesign` or the path of
        its layer table.
    shots
        As for :func:`colour_error`; ``filter`` takes their result too. Each shot has
        its own errors, in its layers too if it is a coating.
    wavelength_shift
        The standard deviation of a shift of the whole curve, in nm.
    transmittance_error
        The RMS of a smooth error, relative to the transmittance.
    thickness_error
        For a coating: each layer's relative standard deviation, by default 0.02.
    tilt
        For a coating: the most that it is tilted from its first angle, uniformly
        either way, by default 5 degrees.
    vary_camera
        Whether each of the camera's channels has a shift and a smooth error too; by
        default, only if there is no filter. The result then has the bare camera's own
        spread, to compare with.
    draws, seed
        How many copies, and which.
    reflectances, illuminants, training, method, correction, noise
        As for :func:`colour_error`. With noise, each ΔE is the expected one.
    shape
        As for :func:`vora_value`; for a coating, by default its own grid.
    progress
        Called with the copies done and the copies in all.

    Returns
    -------
    Tolerance
        The spread of Vora-Value and ΔE.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> design = cv.optimise_filter(camera)
    >>> spread = cv.analyse_tolerance(camera, design.filter, draws=200)
    >>> round(spread.vora_value_nominal, 3), round(spread.vora_value_percentile_5, 3)
    (0.959, 0.958)
    >>> errors = {"wavelength_shift": 3, "transmittance_error": 0.05}
    >>> bare = cv.analyse_tolerance(camera, draws=100, **errors)
    >>> print(f"{bare.vora_value_nominal:.2f} ± {bare.vora_values.std():.2f}")
    0.93 ± 0.01
    """
    has_filter = filter is not None or shots is not None
    if not has_filter and not vary_camera:
        warn_if_given("vary_camera", vary_camera, None, "only the camera can vary")
    coatings = as_multilayers(filter if shots is None else shots)
    if shots is None and (hasattr(filter, "filters") or len(coatings) > 1):
        filter, shots = None, filter
    coating = next((each for each in coatings if each), None)
    errors = Imperfections(
        as_count(draws, "draws", 1, 1_000_000),
        as_number(wavelength_shift, "wavelength_shift", 0, 50),
        as_number(transmittance_error, "transmittance_error", 0, 0.2),
        *_layer_errors(coating, thickness_error, tilt),
        bool(vary_camera) or not has_filter,
    )
    streams = Streams(*as_generator(seed).spawn(5))
    camera = open_cameras(
        sensitivities,
        cmfs,
        shape,
        transmittance=filter,
        shots=shots,
        shows_bare=True,
        own_grid=None if coating is None else coating.wavelengths,
    )
    if has_filter and camera.filters is None:
        raise ValueError("shots is empty")
    if coating is None:
        coatings = [None] * camera.shot_count
    elif len(coatings) != camera.shot_count or (
        filter is not None and shots is not None
    ):
        raise ValueError(
            "to vary the layers of coatings, give one coating or filter for each of "
            "the shots, and no other filter in front"
        )
    require_matrix_fits(draws, camera.f.size, "draws × wavelengths")
    conditions = as_conditions(
        camera,
        reflectances=reflectances,
        illuminants=illuminants,
        training=training,
        method=method,
        correction=correction,
        noise=noise,
    )
    sensors = errors.sensors(camera, streams.camera)
    passes = 2 if has_filter and errors.camera else 1
    done = itertools.count()

    def after_copy() -> None:
        if progress:
            progress(next(done), passes * len(sensors) - 1)

    spread_of = partial(_spread, camera, conditions, errors, sensors, after_copy)
    if not has_filter:
        return spread_of(None)
    spread = spread_of(errors.filters(camera, coatings, streams))
    return replace(spread, bare=spread_of(None)) if errors.camera else spread


def _spread(
    camera: Cameras,
    conditions: Conditions,
    errors: Imperfections,
    sensors: list[Sensor],
    after_copy: Callable[[], object],
    filters: Array | None,
) -> Tolerance:
    """Return the result for ``sensors``: bare, or each behind a row of ``filters``."""
    bare = bare_correction(conditions, camera)
    has_filter = filters is not None
    correction = conditions.correction_for(camera) if has_filter else bare
    if filters is None:
        filters = np.ones((len(sensors), 1, len(camera.wavelengths)))
    values, delta_E = _score_copies(
        camera, conditions, correction, filters, sensors, after_copy
    )
    refitted, balanced, kept = delta_E[:, 1:]
    return Tolerance(
        vora_values=values[1:],
        delta_E=refitted,
        vora_value_percentile_5=float(np.percentile(values[1:], 5)),
        delta_E_percentile_95=float(np.percentile(refitted, 95)),
        vora_value_nominal=float(values[0]),
        delta_E_nominal=float(delta_E[0, 0]),
        vora_value_unfiltered=float(vora_value_of(*camera.bases())),
        delta_E_unfiltered=mean_delta_E(conditions.simulate(camera), None, bare),
        method=conditions.method,
        errors=errors.in_words(has_filter),
        conditions=conditions.in_words(camera.wavelengths, all_with_noise=True),
        camera=camera.sensor.name,
        delta_E_kept=kept,
        delta_E_balanced=balanced,
        delta_E_kept_percentile_95=float(np.percentile(kept, 95)),
        delta_E_balanced_percentile_95=float(np.percentile(balanced, 95)),
        has_filter=has_filter,
    )


def _score_copies(
    camera: Cameras,
    conditions: Conditions,
    correction: CorrectionMethod,
    filters: Array,
    sensors: list[Sensor],
    after_copy: Callable[[], object],
) -> tuple[Array, Array]:
    """
    Return each copy's Vora-Value, and its mean ΔE as ``(3, copies)``.

    Copy 0 is the design. The three ΔE are with the copy's own matrix; with the design's
    matrix after the copy's own white balance; and with the design's matrix and balance.
    """
    simulation = conditions.simulate(camera)
    V = camera.bases()[1]
    values = np.empty(len(filters))
    delta_E = np.empty((3, len(filters)))
    designed = correction.fit(simulation, simulation.tables.camera_behind(filters[0]))
    for i, (F, sensor) in enumerate(zip(filters, sensors, strict=True)):
        values[i] = vora_value_of_shots(sensor.at(camera.wavelengths), V, F)
        tables = simulation.tables
        if sensor is not camera.sensor:
            varied_camera = replace(camera, sensors={sensor.name: sensor})
            tables = conditions.tables(varied_camera)
        refitted = correction.fit(simulation, tables.camera_behind(F))
        balanced = replace(refitted, matrices=designed.matrices)
        drift = refitted.white / designed.white
        kept = replace(designed, camera=refitted.camera * drift)
        delta_E[:, i] = [
            mean_error(simulation, fitted, _POINTS)
            for fitted in (refitted, balanced, kept)
        ]
        after_copy()

    # All copies share the bias of their few quadrature points. The design's ΔE on the
    # full number shows how large it is.
    if delta_E[0, 0] > 0:
        delta_E *= mean_error(simulation, designed) / delta_E[0, 0]
    return values, delta_E


def _layer_errors(
    coating: Multilayer | None, thickness_error: object, tilt: object
) -> tuple[float, float]:
    """Return a user's ``thickness_error`` and ``tilt``, which need a coating."""
    if coating is None:
        for name, value in (("thickness_error", thickness_error), ("tilt", tilt)):
            if value:
                raise ValueError(
                    f"{name} needs a CoatingDesign or its layer table: nothing else "
                    "has layers"
                )
        return 0, 0
    if thickness_error is None:
        thickness_error = defaults.THICKNESS_ERROR
    if tilt is None:
        tilt = defaults.TILT
    return (
        as_number(thickness_error, "thickness_error", 0, MAXIMUM_THICKNESS_ERROR),
        as_number(tilt, "tilt", 0, 89 - coating.angles[0]),
    )
