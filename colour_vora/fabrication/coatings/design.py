"""The front door of coating design."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from colour import SpectralShape
from numpy.typing import ArrayLike

from colour_vora.fabrication.coatings.result import (
    coated_shots,
    coating_design,
)
from colour_vora.fabrication.coatings.search import ELITE, CoatingProblem, search
from colour_vora.inputs.arguments import Camera
from colour_vora.inputs.cameras import (
    Refine,
    open_cameras,
    require_channels,
    warn_if_typical,
)
from colour_vora.inputs.filters import MAXIMUM_SHOTS
from colour_vora.inputs.materials import Index, as_material, as_materials
from colour_vora.optimisation.constraints import as_floor
from colour_vora.optimisation.objectives.criterion import (
    DeltaEObjective,
    as_conditions_of_shots,
    as_criterion,
    objectives_for,
)
from colour_vora.optimisation.objectives.expected import ExpectedError
from colour_vora.optimisation.objectives.fit import VORA
from colour_vora.optimisation.objectives.interface import FilterObjective
from colour_vora.spectra.multilayer import (
    MAXIMUM_ANGLE,
    MAXIMUM_COATING_WAVELENGTHS,
    MAXIMUM_LAYERS,
    Media,
    Multilayer,
)
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_count, as_finite, as_number
from colour_vora.utilities.hints import Array, Progress

MAXIMUM_THICKNESS_ERROR = 0.1
_MAXIMUM_ANGLES = 20
# The coarsest interval to design on, in nm, and how far it may differ from 1 nm.
_COARSEST, _AGREEMENT = 5, 5e-4
# Fresh thickness errors that pick the design with the best fifth percentile.
_JUDGING_DRAWS = 1000


def optimise_coating(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    objective: str | DeltaEObjective = defaults.OBJECTIVE,
    shots: int = 1,
    layers: int = defaults.LAYERS,
    materials: Sequence[Index] = defaults.MATERIALS,
    substrate: Index = defaults.SUBSTRATE,
    bounds: tuple[ArrayLike, ArrayLike] = defaults.THICKNESS_BOUNDS,
    mean_transmittance: float | None = None,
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
        As for :func:`optimise_filter`.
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
    rng = np.random.default_rng(as_count(seed, "seed", 0))
    error = as_number(thickness_error, "thickness_error", 0, MAXIMUM_THICKNESS_ERROR)
    lower, upper = _as_bounds(bounds, layers)
    floor, tilts = as_floor(mean_transmittance), _as_angles(angles)
    shots = as_count(shots, "shots", 1, MAXIMUM_SHOTS)
    cameras = open_cameras(
        sensitivities,
        cmfs,
        shape,
        passband=passband,
        refine=Refine.ALWAYS,
        most=MAXIMUM_COATING_WAVELENGTHS,
    )
    if shots == 1:
        criterion = as_criterion(objective, cameras)
    else:
        require_channels(cameras, shots)
        is_default = (
            isinstance(objective, str) and as_criterion(objective, cameras) is VORA
        )
        criterion = conditions = as_conditions_of_shots(
            None if is_default else objective, cameras
        )
    lower, upper = np.tile(lower, shots), np.tile(upper, shots)
    given, grid = cameras.given, cameras.wavelengths
    fine = _no_coarser_than(grid, 1)
    choices = as_materials(materials, given, fine)
    media = Media(
        tuple(choices[i % len(choices)] for i in range(layers)),
        as_material(
            substrate, "substrate", "Substrate", given, fine, is_substrate=True
        ),
    )
    if len(choices) > max(layers, 2):  # One layer may keep the default pair.
        raise ValueError(f"materials has {len(choices)} indices, for {layers} layers")

    def problem_on(wavelengths: Array) -> CoatingProblem:
        _require_room(layers * shots, len(tilts), len(wavelengths), robust=error > 0)
        film, exact = media.film(wavelengths, tilts), np.ones((1, len(lower)))
        on = cameras.on(wavelengths)
        loss: FilterObjective | None = None
        if shots > 1:
            loss = ExpectedError(conditions, on, shots)
        elif criterion is not VORA:
            (loss,) = objectives_for(criterion, on)
        return CoatingProblem(
            film, *on.bases(), lower, upper, floor, exact, loss, shots
        )

    # Two samples for each fringe of the thickest coating allowed, at its shortest.
    optical = upper[:layers] @ media.indices(fine)[:-1].max(axis=1)
    wavelengths = _no_coarser_than(grid, min(_COARSEST, grid[0] ** 2 / (4 * optical)))
    problem, thicknesses = _design(
        problem_on(wavelengths), starts, error, rng, progress
    )
    if len(wavelengths) < len(fine):
        check = replace(problem_on(fine), errors=problem.errors)
        values = [p.vora_values(thicknesses[None]) for p in (problem, check)]
        if np.ptp(values, axis=0).max() > _AGREEMENT:
            wavelengths, problem, thicknesses = fine, check, check.polish(thicknesses)
    if problem.light(thicknesses) < floor:
        raise ValueError(
            f"mean_transmittance {floor:g} was not met: the brightest coating found "
            f"passes {problem.light(thicknesses):.4f}"
        )

    cameras = cameras.on(wavelengths)
    titles = (
        [f"Coating {shot + 1}" for shot in range(shots)] if shots > 1 else ["Coating"]
    )
    coatings = [
        Multilayer(
            f"{title} for {cameras.name}",
            media,
            own,
            tuple(tilts.tolist()),
            cameras.without_cut_off().wavelengths,
            error,
            cameras.passband,
            defaults.BLOCKING,
        )
        for title, own in zip(titles, thicknesses.reshape(shots, -1), strict=True)
    ]
    warn_if_typical(cameras, shots)
    if shots == 1:
        return coating_design(coatings[0], cameras.without_cut_off())
    return coated_shots(coatings, cameras.without_cut_off(), conditions)


def _design(
    problem: CoatingProblem,
    starts: int,
    error: float,
    rng: np.random.Generator,
    progress: Progress | None,
) -> tuple[CoatingProblem, Array]:
    """Return the problem that was solved last, and its thicknesses."""
    fewer = starts // 4 + 1
    total, done = 2 * starts + (ELITE + 2 * fewer if error else 0), itertools.count(1)

    def tick() -> None:
        if progress:
            progress(next(done), total)

    def at_random(count: int, share: float) -> list[Array]:
        reach = (problem.upper - problem.lower) * share
        return [problem.lower + reach * rng.random(len(reach)) for _ in range(count)]

    found = search(problem, at_random(starts, 1), starts, rng, tick)
    nominal = problem.polish(found[0])
    if not error:
        return problem, nominal

    # Errors are relative, so thin layers make the more promising starts.
    robust = problem.with_error(error, rng)
    found += at_random(ELITE + fewer - len(found), 0.5)
    candidates = [nominal, *search(robust, found, fewer, rng, tick)]
    errors = rng.normal(1, error, (_JUDGING_DRAWS, len(nominal)))

    def fifth_percentile(thicknesses: Array) -> float:
        if problem.light(thicknesses) < problem.floor:
            return problem.merit(thicknesses)
        values = problem.scores(thicknesses * errors).mean(axis=1)
        return float(np.percentile(values, 5))

    return robust, max(candidates, key=fifth_percentile)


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
