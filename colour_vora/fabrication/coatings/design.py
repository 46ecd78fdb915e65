"""The front door of coating design."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from colour import SpectralShape
from numpy.typing import ArrayLike

from colour_vora.evaluation.conditions import Conditions
from colour_vora.fabrication.coatings.result import (
    coated_shots,
    coating_design,
)
from colour_vora.fabrication.coatings.search import (
    CoatingLimits,
    CoatingProblem,
    best_thicknesses,
)
from colour_vora.fabrication.specification import as_specification
from colour_vora.inputs.arguments import Camera, warn_if_given
from colour_vora.inputs.cameras import (
    Cameras,
    Refine,
    open_cameras,
    require_channels,
    warn_if_typical,
)
from colour_vora.inputs.filters import MAXIMUM_SHOTS
from colour_vora.inputs.limits import Limits
from colour_vora.inputs.materials import Index, as_material, as_materials
from colour_vora.optimisation.constraints import as_floor
from colour_vora.optimisation.objectives.criterion import (
    Criterion,
    DeltaEObjective,
    as_conditions_of_shots,
    as_criterion,
    objectives_for,
)
from colour_vora.optimisation.objectives.fit import VORA
from colour_vora.spectra.multilayer import (
    MAXIMUM_ANGLE,
    MAXIMUM_COATING_WAVELENGTHS,
    MAXIMUM_LAYERS,
    Media,
    Multilayer,
)
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_count, as_finite, as_generator, as_number
from colour_vora.utilities.hints import Array, Progress
from colour_vora.utilities.warning import warn

MAXIMUM_THICKNESS_ERROR = 0.1
_MAXIMUM_ANGLES = 20
# The coarsest interval to design on, in nm.
_COARSEST = 5
# How far the Vora-Value on that grid may be from its value at 1 nm.
_AGREEMENT = 5e-4


def optimise_coating(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    objective: str | DeltaEObjective | None = None,
    shots: int = 1,
    layers: int = defaults.LAYERS,
    materials: Sequence[Index] = defaults.MATERIALS,
    substrate: Index = defaults.SUBSTRATE,
    bounds: tuple[ArrayLike, ArrayLike] = defaults.THICKNESS_BOUNDS,
    mean_transmittance: float | None = None,
    limits: Limits | None = None,
    angles: ArrayLike = defaults.ANGLES,
    thickness_error: float = 0,
    starts: int = defaults.COATING_STARTS,
    seed: int = defaults.SEED,
    passband: tuple[float, float] | None = None,
    shape: SpectralShape | None = None,
    progress: Progress | None = None,
) -> Any:
    """
    Find the thicknesses of a dielectric multilayer that bring a camera closest.

    The search climbs from many random starts, so it finds a good design but cannot
    prove it the best. See :attr:`CoatingDesign.limitations` before ordering one.

    Parameters
    ----------
    sensitivities, cmfs
        As for :func:`vora_value`, without batches.
    objective
        As for :func:`optimise_filter`; for one shot, by default ``"Vora"``.
    shots
        With more than one, a coating for each is designed together. The objective then
        needs noise, and is by default that of :func:`optimise_shots`.
    layers
        How many in each coating, up to 100.
    materials
        The refractive indices that take turns from the air side. Each is a number, a
        ``SpectralDistribution``, a function of wavelengths in nm, a file, or a name:
        ``"TiO2"``, ``"Ta2O5"``, ``"Nb2O5"``, ``"Al2O3"``, ``"SiO2"``, ``"MgF2"``,
        ``"N-BK7"`` or ``"Fused silica"``.
    substrate
        Its index, likewise.
    bounds
        The least and the greatest thickness in nm: numbers, or one for each layer.
    mean_transmittance
        A floor on the mean transmittance, at every angle.
    limits
        Rows of ``(start, end, least, most)``: from ``start`` to ``end`` nm, the coating
        passes between ``least`` and ``most``. They hold to 0.001 at every nanometre and
        angle, in every shot, and behind any cut-off. They hold for the thicknesses that
        are returned, so leave a margin for errors in making them. If no coating is
        found that meets them, the error says by how much the nearest misses.
    angles
        Of incidence, in degrees. The objective is the mean over them.
    thickness_error
        The relative standard deviation of each layer to allow for, such as 0.02. The
        design then gives up a little Vora-Value for a higher fifth percentile.
    starts
        The random starts. As many more are made by shaking the best designs.
    seed
        Of the random search.
    passband
        For a sensor with no UV/IR-cut filter: the band, in nm, of one that is then a
        part of the result. The default grid widens to all that the camera sees.
    shape
        The range of wavelengths. Its interval is refined to 5 nm or less, until
        fringes are resolved and the Vora-Value is within 0.0005 of that at 1 nm.
    progress
        Called with the climbs done and the climbs in all.

    Returns
    -------
    CoatingDesign or CoatedShots
        The layers, and their transmittance; for several shots, those of each.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> coating = cv.optimise_coating(camera, layers=4, starts=20)
    >>> round(coating.vora_value_unfiltered, 2), round(coating.vora_value, 2)
    (0.93, 0.95)
    >>> coating.indices.tolist()
    [2.35, 1.46, 2.35, 1.46]
    """
    layers = as_count(layers, "layers", 1, MAXIMUM_LAYERS)
    starts = as_count(starts, "starts", 1, 100_000)
    rng = as_generator(seed)
    error = as_number(thickness_error, "thickness_error", 0, MAXIMUM_THICKNESS_ERROR)
    lower, upper = _as_bounds(bounds, layers)
    floor = as_floor(mean_transmittance)
    angles = _as_angles(angles)
    shots = as_count(shots, "shots", 1, MAXIMUM_SHOTS)
    camera = open_cameras(
        sensitivities,
        cmfs,
        shape,
        passband=passband,
        refine=Refine.ALWAYS,
        most=MAXIMUM_COATING_WAVELENGTHS,
    )
    criterion = _as_criterion(objective, camera, shots)
    fine = _no_coarser_than(camera.wavelengths, 1)
    media = _as_media(materials, substrate, layers, camera.given, fine)
    specification = as_specification(limits, camera)
    checked_film = media.film(specification.wavelengths, angles)

    def problem_on(wavelengths: Array) -> CoatingProblem:
        _require_room(layers * shots, len(angles), len(wavelengths), robust=error > 0)
        regridded_camera = camera.on(wavelengths)
        loss = None
        if criterion is not VORA:
            (loss,) = objectives_for(criterion, regridded_camera, shots=shots)
        return CoatingProblem(
            media.film(wavelengths, angles),
            *regridded_camera.bases(),
            lower=np.tile(lower, shots),
            upper=np.tile(upper, shots),
            floor=floor,
            errors=np.ones((1, layers * shots)),
            objective=loss,
            shots=shots,
            limits=CoatingLimits(specification, checked_film)
            if specification.limits
            else None,
        )

    # Fringes are λ² / (2 × optical thickness) apart. The grid takes two samples of
    # the closest: those of the thickest coating allowed, at the shortest wavelength.
    optical_thickness = upper @ media.indices(fine)[:-1].max(axis=1)
    interval = min(_COARSEST, fine[0] ** 2 / (4 * optical_thickness))
    grid = _no_coarser_than(camera.wavelengths, interval)
    problem, thicknesses = best_thicknesses(
        problem_on(grid), starts, error, rng, progress
    )
    # Finish at 1 nm if the design relies on that grid. Do so with limits too, so that
    # they hold on the samples of a saved curve.
    if len(grid) < len(fine):
        check = replace(problem_on(fine), errors=problem.errors)
        difference = check.vora_values(thicknesses) - problem.vora_values(thicknesses)
        if specification.limits or np.abs(difference).max() > _AGREEMENT:
            grid = fine
            problem = check
            thicknesses = check.polish(thicknesses)
    light = problem.light(thicknesses)
    if light < floor:
        raise ValueError(
            f"mean_transmittance {floor:g} was not met: the brightest coating found "
            f"passes {light:.4f}"
        )
    specification.require(
        checked_film.transmittance(thicknesses.reshape(shots, -1)),
        "the nearest coating found",
        "more layers= or starts="
        + (", or a lower mean_transmittance=" if floor else ""),
    )

    warn_if_typical(camera, shots)
    bare_camera = camera.on(grid).without_cut_off()
    coating = Multilayer(
        f"Coating for {camera.name}",
        media,
        thicknesses,
        tuple(angles.tolist()),
        bare_camera.wavelengths,
        error,
        camera.passband,
        defaults.BLOCKING,
    )
    if shots == 1:
        return coating_design(coating, bare_camera, specification.limits)
    coatings = [
        replace(coating, name=f"Coating {shot} for {camera.name}", thicknesses=own)
        for shot, own in enumerate(thicknesses.reshape(shots, -1), 1)
    ]
    assert isinstance(criterion, Conditions)
    return coated_shots(coatings, bare_camera, criterion, specification.limits)


def _as_criterion(objective: object, camera: Cameras, shots: int) -> Criterion:
    if shots == 1:
        return as_criterion(
            defaults.OBJECTIVE if objective is None else objective, camera
        )
    require_channels(camera, shots)
    if isinstance(objective, str) and as_criterion(objective, camera) is VORA:
        warn(
            "objective= is not used: several shots are designed for ΔE with noise, "
            "because the Vora-Value cannot tell a faint tint from a strong one"
        )
        objective = None
    return as_conditions_of_shots(objective, camera)


def _as_media(
    materials: Sequence[Index], substrate: Index, layers: int, given: Array, grid: Array
) -> Media:
    """Return ``layers`` that take the ``materials`` in turn, on their substrate."""
    choices = as_materials(materials, given, grid)
    glass = as_material(
        substrate, "substrate", "Substrate", given, grid, is_substrate=True
    )
    if len(choices) > max(layers, 2):  # One layer may keep the default pair.
        raise ValueError(f"materials has {len(choices)} indices, for {layers} layers")
    if len(choices) > layers:
        reason = "one layer takes the first index alone"
        warn_if_given("the second of materials", materials, defaults.MATERIALS, reason)
    return Media(tuple(choices[i % len(choices)] for i in range(layers)), glass)


def _no_coarser_than(grid: Array, interval: float) -> Array:
    """Return ``grid`` with each step divided evenly, down to ``interval`` or less."""
    parts = math.ceil((grid[1] - grid[0]) / interval - 1e-9)
    count = (len(grid) - 1) * parts + 1
    if count > MAXIMUM_COATING_WAVELENGTHS:
        raise ValueError(
            f"layers, bounds and shape need {count:,} wavelengths to resolve the "
            f"fringes, and the limit is {MAXIMUM_COATING_WAVELENGTHS:,}"
        )
    return np.linspace(grid[0], grid[-1], count)


def _require_room(layers: int, angles: int, n: int, robust: bool) -> None:
    """Refuse a model that would need more than about a gigabyte."""
    most = 100_000 if robust else 3_000_000
    if layers * angles * n > most:
        raise ValueError(
            f"{layers} layers × {angles} angles × {n} wavelengths is over the limit of "
            f"{most:,}{' with thickness_error' if robust else ''}"
        )


def _as_bounds(bounds: Iterable[ArrayLike], layers: int) -> tuple[Array, Array]:
    try:
        lower, upper = (np.full(layers, np.asarray(b, dtype=float)) for b in bounds)
    except (TypeError, ValueError):
        raise TypeError(
            "bounds must be a pair (lower, upper) in nm, each a number or one a layer"
        ) from None
    as_finite([lower, upper], "bounds")
    if lower.min() < 0 or (lower > upper).any() or upper.max() <= 1:
        raise ValueError(
            "bounds must be thicknesses in nm, with 0 ≤ lower ≤ upper and upper over 1"
        )
    return lower, upper


def _as_angles(angles: object) -> Array:
    values = as_finite(angles, "angles").ravel()
    if len(values) > _MAXIMUM_ANGLES:
        raise ValueError(
            f"angles has {len(values)} values; the limit is {_MAXIMUM_ANGLES}"
        )
    return np.array([as_number(angle, "angles", 0, MAXIMUM_ANGLE) for angle in values])
