"""Several shots of one scene, each through a filter of its own."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

import numpy as np
from colour import SpectralShape

from colour_vora.evaluation.conditions import Conditions
from colour_vora.fabrication.shots.result import (
    ShotDesign,
    local_optimum,
    warn_unless_better,
)
from colour_vora.fabrication.shots.search import ShotSearch
from colour_vora.inputs.arguments import Camera, Filter, Spectra, warn_if_given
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
from colour_vora.inputs.filters import CLEAR, MAXIMUM_SHOTS
from colour_vora.optimisation.constraints import (
    MAXIMUM_COEFFICIENTS,
    Constraints,
    make_constraints,
)
from colour_vora.optimisation.design import MAXIMUM_DESIGN_WAVELENGTHS
from colour_vora.optimisation.faults import warn_if_grid_is_coarse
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
from colour_vora.utilities.checks import as_count, as_generator
from colour_vora.utilities.hints import Array, Progress
from colour_vora.utilities.warning import warn

# The default starts, for curves and for a catalogue.
_CURVE_STARTS = 16
_CATALOGUE_STARTS = 40
# So many starts for curves are the same whatever the seed.
_FIXED_STARTS = 6
# Sets of filters times the numbers that each takes: about a minute's work.
_MAXIMUM_WORK = 100_000_000_000
# Each start of the swapping search goes round its shots about so often.
_SWEEPS = 3
# Before the search, filters that pass this much are checked for detail that would
# move their Vora-Value so far. After it, the chosen ones are checked closely.
_BRIGHT = 0.3
_GROSS = 0.02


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
        exposure of a million :term:`electrons`.
    basis, bounds
        For designed curves, as for :func:`optimise_filter`. With a catalogue they are
        not used, and a warning says so.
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
    This needs the extra ``lee``.

    >>> import colour_vora as cv
    >>> pair = cv.optimise_shots("Nikon 5100 (NPL)", catalogue="lee")
    >>> pair.names, round(pair.loss**0.5, 2)
    (('L107', 'L122'), 0.36)
    """
    shots = as_count(shots, "shots", 1, MAXIMUM_SHOTS)
    starts = None if starts is None else as_count(starts, "starts", 1, 10_000)
    rng = as_generator(seed)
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
        if shots < 3 and (starts or _CURVE_STARTS) <= _FIXED_STARTS:
            reason = f"the first {_FIXED_STARTS} starts are not random"
            warn_if_given("seed", seed, defaults.SEED, reason)
        constraints = make_constraints(basis, bounds, None, cameras.band)
        design = design_shots(
            cameras, constraints, conditions, shots, rng, starts, progress
        )
    else:
        reason = "a catalogue's filters are taken as they are"
        warn_if_given("basis", basis, defaults.BASIS, reason)
        warn_if_given("bounds", bounds, defaults.BOUNDS, reason)
        if shots < 3:
            reason = "for one or two shots, every choice from the catalogue is tried"
            warn_if_given("starts", starts, None, reason)
            warn_if_given("seed", seed, defaults.SEED, reason)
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
    """
    Return ``count`` starts, each with a cosine wave for every shot, end to end.

    The waves are out of phase from shot to shot, because shots that start alike stay
    alike. The first six starts have 2 to 7 half waves, and the rest are random.
    """
    lower, upper = constraints.lower, constraints.upper
    x = np.linspace(0, np.pi, len(lower))
    starts: list[Array] = []
    for i in range(count):
        if i < _FIXED_STARTS:
            angles = (2 + i) * x
        else:
            angles = rng.uniform(1, 8) * x + rng.uniform(0, 2 * np.pi)
        # Each shot's phase, in turns. With three shots or more, some are random.
        if shots > 2 and i % 2 == 0:
            turns = rng.random((shots, 1))
        else:
            turns = np.arange(shots)[:, None] / shots
        waves = np.cos(angles + 2 * np.pi * turns)  # (shots, n)
        starts.append((lower + (upper - lower) * (0.5 + 0.4 * waves)).ravel())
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
    each = len(constraints.lower) if B is None else B.shape[1]
    if each * shots > MAXIMUM_COEFFICIENTS:
        what = "wavelengths" if B is None else "vectors"
        raise ValueError(
            f"the design is too large: {shots} shots of {each} {what} make "
            f"{each * shots:,} unknowns, and the limit is {MAXIMUM_COEFFICIENTS}; give "
            "a smaller basis= or a coarser shape="
        )
    initial = shot_starts(constraints, shots, starts or _CURVE_STARTS, rng)
    objective = ExpectedError(conditions, cameras, shots)
    message = local_optimum(len(initial))
    # As for one filter, tighten a bound that a shot breaks between the grid's points.
    for attempt in itertools.count():
        run = best_run(objective, constraints.repeated(shots), initial, progress)
        F = run.f.reshape(shots, -1).clip(constraints.lower, constraints.upper)
        tighter = constraints
        for f in F:
            tighter = tighter.tightened(f, 2**attempt) or tighter
        if tighter is constraints:
            break
        constraints = tighter
        initial = [run.f]
    if not run.converged:
        warn(f"the best design of the shots stopped early. {run.message}")
    if constraints.bounds:
        warn_if_grid_is_coarse(
            constraints.bounds, max(F, key=constraints.bounds.breach)
        )
    names = [f"Shot {i + 1} for {cameras.name}" for i in range(shots)]
    return _result(cameras, conditions, F, names, names, message)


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
    total = require_search_fits(len(stock.keys) + 1, shots, starts, cameras, conditions)
    # Choice 0 is a clear shot.
    F = np.vstack([np.ones(len(cameras.wavelengths)), stock.at(cameras.wavelengths)])
    search = ShotSearch(ExpectedError(conditions, cameras, shots), F)
    exact = shots < 3
    if exact:
        chosen = search.exact(progress)
        message = f"The best of all {total:,} {'pairs' if shots == 2 else 'choices'}."
    else:
        starts = starts or _CATALOGUE_STARTS
        chosen = search.by_swapping(starts, rng, progress)
        message = (
            f"The best of a seeded search from {starts} starts; it is not exhaustive."
        )

    clear = Curves(CLEAR, cameras.given, np.ones((len(cameras.given), 1)))
    filters = [stock.filters[i - 1] if i else clear for i in chosen]
    finer_cameras = refined_for(cameras, filters, shots=True)
    if finer_cameras is not cameras:
        return pick_shots(
            finer_cameras, stock, conditions, shots, rng, starts, progress
        )
    keys = [stock.keys[i - 1] if i else CLEAR for i in chosen]
    names = [filter.name for filter in filters]
    return _result(cameras, conditions, F[chosen], keys, names, message, exact)


def require_search_fits(
    filters: int,
    shots: int,
    starts: int | None,
    cameras: Cameras,
    conditions: Conditions,
) -> int:
    """Return how many sets of filters the search scores, unless that is too many."""
    if shots < 3:
        sets = math.comb(filters + shots - 1, shots)
    else:
        sets = (starts or _CATALOGUE_STARTS) * _SWEEPS * shots * filters
    k = cameras.channel_count
    colours = conditions.colour_count * len(cameras.sensors)
    # The solve under each light costs about as much as 500 more colours.
    work = colours + 500 * len(conditions.lights) * len(cameras.sensors)
    most = _MAXIMUM_WORK // (work * k * k * max(shots - 1, 1))
    most_filters = MAXIMUM_MATRIX // (k * colours)
    if sets > most or filters > most_filters:
        raise ValueError(
            f"the search is too large: {filters:,} filters make {sets:,} sets of "
            f"{shots} to try on {colours:,} colours; the limits are "
            f"{most:,} sets and {most_filters:,} filters"
        )
    return sets


def _result(
    cameras: Cameras,
    conditions: Conditions,
    F: Array,
    keys: list[str],
    names: list[str],
    message: str,
    exact: bool = False,
) -> ShotDesign:
    """Return the design whose shots are the rows of ``F``, with any cut-off added."""
    F = cameras.times_cut_off(F)
    bare_cameras = cameras.without_cut_off()
    objective = ExpectedError(conditions, bare_cameras, len(F))
    before = bare_cameras.vora_values()
    after = bare_cameras.vora_values(F)
    losses = objective.by_camera(F.ravel(), len(after))
    return ShotDesign(
        filters=tuple(
            designed_filter(f, bare_cameras.wavelengths, name)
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
        losses=dict(zip(after, losses, strict=True)),
        passband=cameras.passband,
        _names=cameras.own_names,
        _conditions=conditions.design_in_words(),
    )
