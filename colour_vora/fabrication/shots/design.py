"""Several shots of one scene, each through a filter of its own."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

import numpy as np
from colour import SpectralShape

from colour_vora.evaluation.conditions import Conditions
from colour_vora.fabrication.shots.result import ShotDesign, warn_unless_better
from colour_vora.fabrication.shots.search import ShotSearch
from colour_vora.inputs.arguments import Camera, Filter, Spectra
from colour_vora.inputs.cameras import (
    Cameras,
    Refine,
    open_cameras,
    require_channels,
    warn_if_typical,
)
from colour_vora.inputs.catalogue import (
    Catalogue,
    CatalogueSource,
    as_catalogue,
    refined_for,
)
from colour_vora.inputs.filters import MAXIMUM_SHOTS
from colour_vora.optimisation.constraints import (
    MAXIMUM_COEFFICIENTS,
    Constraints,
    make_constraints,
)
from colour_vora.optimisation.design import MAXIMUM_DESIGN_WAVELENGTHS
from colour_vora.optimisation.objectives.criterion import (
    DeltaEObjective,
    as_conditions_of_shots,
)
from colour_vora.optimisation.objectives.expected import ExpectedError
from colour_vora.optimisation.solvers import best_run
from colour_vora.spectra.bases import MAXIMUM_MATRIX
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.filters import designed_filter
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_count
from colour_vora.utilities.hints import Array, Progress
from colour_vora.utilities.warning import warn

CLEAR = "Clear"
# The default starts, for curves and for a catalogue.
_CURVE_STARTS, _CATALOGUE_STARTS = 16, 40
# Sets of filters times the numbers that each takes: about a minute's work.
_MAXIMUM_WORK = 100_000_000_000
# Each start of the swapping search goes round its shots about so often.
_SWEEPS = 3
# Before the search, filters that pass this much are checked for detail that would
# move their Vora-Value so far. After it, the chosen ones are checked closely.
_BRIGHT, _GROSS = 0.3, 0.02


def optimise_shots(
    sensitivities: Camera | Sequence[Camera] | Mapping[str, Camera],
    cmfs: Camera | None = None,
    *,
    shots: int = defaults.SHOTS,
    catalogue: CatalogueSource | None = None,
    objective: DeltaEObjective | None = None,
    basis: int | Spectra | None = defaults.BASIS,
    bounds: tuple[Filter, Filter] = defaults.BOUNDS,
    exclude: Iterable[str] = (),
    starts: int | None = None,
    seed: int = defaults.SEED,
    passband: tuple[float, float] | None = None,
    shape: SpectralShape | None = None,
    progress: Progress | None = None,
) -> ShotDesign:
    """
    Choose a filter for each of several shots, for the least colour error with noise.

    The shots share the exposure equally, and the scene must hold still between them.
    A monochrome sensor behind a wheel of filters is the same problem.

    Parameters
    ----------
    sensitivities
        As for :func:`optimise_filter`: several cameras share the best for their mean.
    cmfs, shape
        As for :func:`vora_value`, without batches.
    shots
        How many, up to 16. They must give three channels or more in all.
    catalogue, exclude
        As for :func:`search_catalogue`. A shot may also be clear. With no catalogue,
        the curves are designed.
    objective
        A :class:`DeltaEObjective` with noise; by default CIE 2000 under D65, at an
        exposure of a million electrons.
    basis, bounds
        For designed curves, as for :func:`optimise_filter`.
    starts, seed
        Of the search, where it is not exact: by default 16 for curves, and 40 for
        three shots or more from a catalogue.
    passband
        For a sensor with no UV/IR-cut filter: the band, in nm, of one that is then a
        part of the result. The default grid widens to all that the camera sees.
    progress
        Called with the pairs or starts done, and those in all.

    Returns
    -------
    ShotDesign
        For the ``shots`` of :func:`colour_error` and :func:`camera_matrix`.

    References
    ----------
    Sharma and Trussell (1997), *Figures of merit for color scanners*, IEEE
    Transactions on Image Processing 6(7).

    Examples
    --------
    >>> import colour_vora as cv
    >>> pair = cv.optimise_shots("Nikon 5100 (NPL)", catalogue="lee")
    >>> pair.names, round(pair.loss**0.5, 2)
    (('L107', 'L122'), 0.36)
    """
    shots = as_count(shots, "shots", 1, MAXIMUM_SHOTS)
    starts = None if starts is None else as_count(starts, "starts", 1, 10_000)
    rng = np.random.default_rng(as_count(seed, "seed", 0))
    cameras = open_cameras(
        sensitivities,
        cmfs,
        shape,
        several=True,
        passband=passband,
        refine=Refine.NEVER if catalogue is None else Refine.DEFAULT_GRID,
        most=MAXIMUM_DESIGN_WAVELENGTHS,
    )
    require_channels(cameras, shots)
    conditions = as_conditions_of_shots(objective, cameras)
    if catalogue is None:
        if tuple(exclude):
            raise ValueError("exclude needs a catalogue")
        constraints = make_constraints(basis, bounds, None, cameras.band)
        design = design_shots(
            cameras, constraints, conditions, shots, rng, starts, progress
        )
    else:
        stock = as_catalogue(
            catalogue,
            exclude,
            cameras,
            lambda size: require_search_fits(
                size + 1, shots, starts, cameras, conditions
            ),
        )
        warn_of_held_edges(stock.filters, cameras.wavelengths, cameras.all_channels)
        design = pick_shots(cameras, stock, conditions, shots, rng, starts, progress)
    warn_if_typical(cameras, shots)
    warn_unless_better(design.loss, design.loss_unfiltered, "shots")
    return design


def shot_starts(
    constraints: Constraints, shots: int, count: int, rng: np.random.Generator
) -> list[Array]:
    """Return waves that are out of phase from shot to shot; like shots stay alike."""
    lower, upper = constraints.lower, constraints.upper
    x, turns = np.linspace(0, np.pi, len(lower)), np.arange(shots)[:, None] / shots
    starts: list[Array] = []
    for i in range(count):
        waves, phase = (
            (2 + i, 0.0) if i < 6 else (rng.uniform(1, 8), rng.uniform(0, 2 * np.pi))
        )
        swing = np.cos(
            waves * x
            + phase
            + 2 * np.pi * (turns if i % 2 or shots < 3 else rng.random((shots, 1)))
        )
        starts.append((lower + (upper - lower) * (0.5 + 0.4 * swing)).ravel())
    return starts


def design_shots(
    cameras: Cameras,
    constraints: Constraints,
    conditions: Conditions,
    shots: int,
    rng: np.random.Generator,
    starts: int | None = None,
    progress: Progress | None = None,
) -> ShotDesign:
    """Return designed curves, for arguments that have been through the door."""
    B = constraints.basis
    if B is not None and B.shape[1] * shots > MAXIMUM_COEFFICIENTS:
        raise ValueError(
            f"the design is too large: {shots} shots of {B.shape[1]} vectors make "
            f"{B.shape[1] * shots:,} unknowns, and the limit is {MAXIMUM_COEFFICIENTS}"
        )
    wanted = shot_starts(constraints, shots, starts or _CURVE_STARTS, rng)
    objective = ExpectedError(conditions, cameras, shots)
    run = best_run(
        objective,
        constraints.repeated(shots),
        wanted,
        progress,
    )
    if not run.converged:
        warn(f"the best design of the shots stopped early. {run.message}")
    F = run.f.reshape(shots, -1).clip(constraints.lower, constraints.upper)
    names = [f"Shot {i + 1} for {cameras.name}" for i in range(shots)]
    message = f"The best of a seeded search from {len(wanted)} starts: a local optimum."
    return _result(cameras, conditions, F, names, names, False, message)


def pick_shots(
    cameras: Cameras,
    stock: Catalogue,
    conditions: Conditions,
    shots: int,
    rng: np.random.Generator,
    starts: int | None = None,
    progress: Progress | None = None,
) -> ShotDesign:
    """Return stock filters, for arguments that have been through the door."""
    cameras = stock.resolved(cameras, _BRIGHT, _GROSS)
    exact = shots < 3
    total = require_search_fits(len(stock.keys) + 1, shots, starts, cameras, conditions)
    starts, done = starts or _CATALOGUE_STARTS, 0

    def tick(count: int) -> None:
        nonlocal done
        done += count
        if progress:
            progress(done, total if exact else starts)

    F = np.vstack([np.ones(len(cameras.wavelengths)), stock.at(cameras.wavelengths)])
    objective = ExpectedError(conditions, cameras, shots)
    search = ShotSearch(objective, F)
    chosen = search.exact(tick) if exact else search.swapping(starts, rng, tick)
    clear = Curves(CLEAR, cameras.given, np.ones((len(cameras.given), 1)))
    parts = [clear, *stock.filters]
    finer = refined_for(cameras, [parts[i] for i in chosen], shots=True)
    if finer is not cameras:
        return pick_shots(finer, stock, conditions, shots, rng, starts, progress)
    message = (
        f"The best of all {total:,} {'pairs' if shots == 2 else 'choices'}."
        if exact
        else f"The best of a seeded search from {starts} starts; it is not exhaustive."
    )
    keys, names = [CLEAR, *stock.keys], [part.name for part in parts]
    return _result(
        cameras,
        conditions,
        F[chosen],
        [keys[i] for i in chosen],
        [names[i] for i in chosen],
        exact,
        message,
    )


def require_search_fits(
    filters: int,
    shots: int,
    starts: int | None,
    cameras: Cameras,
    conditions: Conditions,
) -> int:
    """Return how many sets of filters the search scores, unless that is too many."""
    sets = {1: filters, 2: filters * (filters + 1) // 2}.get(
        shots, (starts or _CATALOGUE_STARTS) * _SWEEPS * shots * filters
    )
    k, size = cameras.channel_count, conditions.colour_count * len(cameras.sensors)
    colours = size + 500 * len(conditions.lights) * len(cameras.sensors)
    most = _MAXIMUM_WORK // (colours * k * k * max(shots - 1, 1))
    if sets > most or filters * k * size > MAXIMUM_MATRIX:
        raise ValueError(
            f"the search is too large: {filters:,} filters make {sets:,} sets of "
            f"{shots} to try on {size:,} colours; the limits are "
            f"{most:,} sets and {MAXIMUM_MATRIX // (k * size):,} filters"
        )
    return sets


def _result(
    cameras: Cameras,
    conditions: Conditions,
    F: Array,
    keys: list[str],
    names: list[str],
    exact: bool,
    message: str,
) -> ShotDesign:
    bare_sensors, F = cameras.without_cut_off(), cameras.times_cut_off(F)
    objective = ExpectedError(conditions, bare_sensors, len(F))
    after, before = bare_sensors.vora_values(F), bare_sensors.vora_values()
    return ShotDesign(
        filters=tuple(
            designed_filter(f, bare_sensors.wavelengths, name)
            for f, name in zip(F, names, strict=True)
        ),
        names=tuple(keys),
        loss=objective(F.ravel()).loss,
        loss_unfiltered=objective.bare(),
        vora_value=fmean(after.values()),
        vora_value_unfiltered=fmean(before.values()),
        exact=exact,
        message=message,
        vora_values=after,
        vora_values_unfiltered=before,
        losses=dict(
            zip(
                bare_sensors.sensors,
                objective.by_camera(F.ravel(), len(after)),
                strict=True,
            )
        ),
        passband=cameras.passband,
        _conditions=conditions.design_in_words(),
    )
