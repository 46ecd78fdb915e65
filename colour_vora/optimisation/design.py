"""The front door of filter design."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from statistics import fmean

import numpy as np
from colour import SpectralShape

from colour_vora.evaluation.conditions import Conditions
from colour_vora.inputs.arguments import Camera, Filter, Spectra, warn_if_given
from colour_vora.inputs.cameras import Cameras, Refine, open_cameras, warn_if_typical
from colour_vora.inputs.filters import sample_filter
from colour_vora.inputs.limits import Limits
from colour_vora.optimisation.constraints import make_constraints
from colour_vora.optimisation.faults import (
    warn_if_dark,
    warn_if_grid_is_coarse,
    warn_if_leaking,
)
from colour_vora.optimisation.objectives.criterion import (
    Criterion,
    DeltaEObjective,
    as_criterion,
)
from colour_vora.optimisation.objectives.fit import VORA
from colour_vora.optimisation.problem import Problem
from colour_vora.optimisation.proof.prover import Prover, as_prover
from colour_vora.optimisation.result import FilterDesign
from colour_vora.optimisation.solvers import NEWTON, OPTIMISATION_METHODS, Method, Run
from colour_vora.spectra.band import Band
from colour_vora.spectra.filters import designed_filter
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_count, as_number, choose
from colour_vora.utilities.hints import Array, Progress
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

MAXIMUM_DESIGN_WAVELENGTHS = 10_000


def optimise_filter(
    sensitivities: Camera | Sequence[Camera] | Mapping[str, Camera],
    cmfs: Camera | None = None,
    *,
    method: str = defaults.SOLVER,
    objective: str | DeltaEObjective = defaults.OBJECTIVE,
    basis: int | Spectra | None = defaults.BASIS,
    bounds: tuple[Filter, Filter] = defaults.BOUNDS,
    limits: Limits | None = None,
    max_slope: float | None = None,
    mean_transmittance: float | None = None,
    passband: tuple[float, float] | None = None,
    blocking: float = defaults.BLOCKING,
    certify: bool | float = False,
    time_limit: float = defaults.PROOF_SECONDS,
    alpha: float = defaults.ALPHA,
    initial: Filter | None = None,
    shape: SpectralShape | None = None,
    max_iterations: int | None = None,
    progress: Progress | None = None,
) -> FilterDesign:
    r"""
    Design the filter that brings a camera closest to the observer.

    By default it maximises the Vora-Value, which counts every spectrum alike and so
    takes no light. To design for your own light, minimise the colour error under it:
    ``objective=DeltaEObjective(illuminants=light)``.

    Parameters
    ----------
    sensitivities
        As for :func:`vora_value`. Several cameras, in a list, a mapping or a folder,
        share the filter that is best for the mean of their objectives.
    cmfs, shape
        As for :func:`vora_value`, without batches.
    method
        ``"Newton"``, safeguarded, on the exact Hessian; ``"Gradient"``, which follows
        the paper's gradient in steps of Barzilai and Borwein's lengths; or ``"ALS"``,
        alternating least squares.
    objective
        ``"Vora"`` maximises the Vora-Value; ``"Luther"`` minimises
        :func:`luther_residual`; a :class:`DeltaEObjective` minimises colour error, and
        ``"Delta-E"`` is one with its defaults.
    basis
        What the filter is a sum of: a count of cosines, a matrix ``(n, count)`` or
        spectra. ``None`` frees every wavelength; where the camera sees nothing, the
        filter then follows its neighbouring values.
    bounds
        The least and the greatest transmittance, each a number or a curve. A curve
        that is finer than the grid holds between the grid's points too.
    limits
        Rows ``(start, end, least, most)``: from ``start`` to ``end`` nm, the filter
        passes between ``least`` and ``most``. They tighten ``bounds``, so to block a
        band, lower those as well: ``bounds=(0, 1)``.
    max_slope
        The greatest change of transmittance a nanometre, between neighbouring points
        of the grid. Inside a cell, the curve can be up to twice as steep.
    mean_transmittance
        A floor on the mean transmittance over the grid.
    passband, blocking
        For a sensor with no UV/IR-cut filter: the band, in nm, in which the basis, the
        bounds, the slope and the floor apply, and the transmittance outside it. The
        default grid then widens to all that the camera sees.
    certify
        ``True``, or a tolerance other than 1e-5: prove that no allowed filter scores
        higher by more than that, on this grid. It first looks for a better optimum
        than the start leads to. It needs the extra ``proof``.
    time_limit
        The seconds after which the proof settles for the best bound that it has.
    alpha
        The weight of the penalty :math:`\alpha \|f\|^2`, which trades Vora-Value for
        a flatter filter. With a lower bound of 0 and no floor, dimming the filter
        removes the penalty, so the design is that of ``alpha=0``.
    initial
        A filter to start from, moved to the nearest that meets the constraints. The
        default is flat or, for a :class:`DeltaEObjective`, the Vora design.
    max_iterations
        By default 500 for Newton's method (10,000 on ΔE), and 100,000 for the others.
    progress
        Called after each iteration with its number and the limit; during a proof,
        with the seconds gone and ``time_limit``.

    Returns
    -------
    FilterDesign
        A run that does not converge warns, and returns its best filter.

    References
    ----------
    Zhu and Finlayson (2020), *Mathematical derivation for Vora-Value based filter
    design method: Gradient and Hessian*.

    Finlayson, Zhu and Gong (2018), *Using a simple colour pre-filter to make
    cameras more colorimetric*, Color and Imaging Conference, 182–186.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> design = cv.optimise_filter(camera)
    >>> round(design.vora_value, 4), round(design.filter.mean_transmittance, 2)
    (0.9591, 0.57)
    >>> round(cv.optimise_filter(camera, mean_transmittance=0.7).vora_value, 4)
    0.9583
    >>> round(cv.optimise_filter(camera, limits=[(500, 580, 0.8, 1)]).vora_value, 4)
    0.9449
    """
    solver = OPTIMISATION_METHODS[choose(method, OPTIMISATION_METHODS, "method")]
    alpha = as_number(alpha, "alpha", 0, 1e6)
    cameras = open_cameras_for_design(sensitivities, cmfs, shape, passband, blocking)
    constraints = make_constraints(
        basis, bounds, mean_transmittance, cameras.band, limits, max_slope
    )
    problem = Problem(cameras, constraints)
    criterion = as_criterion(objective, problem.cameras)
    start = None
    if initial is not None:
        start = cameras.band.sample(
            lambda value, grid: sample_filter(value, grid, "initial"), initial
        )
    if max_iterations is not None:
        max_iterations = as_count(max_iterations, "max_iterations")
    prover = as_prover(certify, time_limit, problem, basis, criterion, alpha)
    design = design_filter(
        problem,
        criterion,
        solver,
        alpha,
        start,
        max_iterations,
        progress,
        prover,
        warns_of_faults=True,
    )
    warn_if_typical(cameras)
    warn_of_losers(cameras, design.vora_values_unfiltered, design.vora_values)
    return design


def open_cameras_for_design(
    sensitivities: object,
    cmfs: object,
    shape: SpectralShape | None,
    passband: object,
    blocking: object,
) -> Cameras:
    """Return a user's cameras, on a grid that a design can take."""
    cameras = open_cameras(
        sensitivities,
        cmfs,
        shape,
        several=True,
        passband=passband,
        blocking=blocking,
        refine=Refine.NEVER,
        most=MAXIMUM_DESIGN_WAVELENGTHS,
    )
    if cameras.band.everywhere:
        reason = "it needs a passband= that is narrower than the grid"
        warn_if_given("blocking", blocking, defaults.BLOCKING, reason)
    return cameras


def design_filter(
    problem: Problem,
    criterion: Criterion,
    method: Method = NEWTON,
    alpha: float = 0,
    initial: Array | None = None,
    max_iterations: int | None = None,
    progress: Progress | None = None,
    prover: Prover | None = None,
    warns_of_faults: bool = False,
) -> FilterDesign:
    """Return the design for arguments that have been through the door."""
    if isinstance(criterion, Conditions):
        method = _for_delta_e(method, alpha)
    if max_iterations is not None:
        method = replace(method, most_iterations=max_iterations)

    # A bound that is a fine curve may be broken between the grid's points. Each time
    # that it is, tighten it there, by ever more, and design again.
    for attempt in count():
        run = _solve(problem, criterion, method, alpha, initial, progress)
        certificate = None
        tighter = problem.constraints.tightened(run.f, 2**attempt)
        if prover and not tighter:
            run, certificate = prover.prove(problem, run, progress)
            tighter = problem.constraints.tightened(run.f, 2**attempt)
        if not tighter:
            break
        problem = problem.under(tighter)

    band = problem.band
    bounds = problem.constraints.bounds
    name = problem.cameras.name
    iterations = len(run.losses) - 1
    if not run.converged:
        warn(
            f'{method.name} on "{name}", after {iterations:,} iterations. '
            f"{run.message} The result is the best filter found."
        )
    if alpha and problem.constraints.scale_free:
        warn(
            "alpha= is not used: with a lower bound of 0 and no floor, dimming the "
            "filter removes the penalty"
        )
    if bounds:
        warn_if_grid_is_coarse(bounds, run.f)
    if bounds and warns_of_faults:
        warn_if_dark(problem, bounds, run.f)
        warn_if_leaking(problem, run.f)

    f = band.with_blocking(run.f)
    before = problem.vora_values(np.ones(len(f)))
    after = problem.vora_values(f)
    names = problem.cameras.sensors
    return FilterDesign(
        filter=designed_filter(f, band.grid, f"{_kind(criterion)} for {name}"),
        vora_value=fmean(after),
        vora_value_unfiltered=fmean(before),
        converged=run.converged,
        message=run.message,
        iterations=iterations,
        history=np.array(run.history),
        losses=np.array(run.losses),
        vora_values=dict(zip(names, after, strict=True)),
        vora_values_unfiltered=dict(zip(names, before, strict=True)),
        passband=band.ends,
        _names=problem.cameras.own_names,
        certificate=certificate,
        basis=_basis_of_result(problem.constraints.given_basis, band),
        limits=bounds.limits if bounds else (),
        touched_limits=bounds.touched(run.f) if bounds else (),
    )


def _solve(
    problem: Problem,
    criterion: Criterion,
    method: Method,
    alpha: float,
    initial: Array | None,
    progress: Progress | None,
) -> Run:
    """Run ``method`` from ``initial``, or from the start that suits ``criterion``."""
    start = problem.start(initial)
    if isinstance(criterion, Conditions):
        if initial is None:
            start = problem.run(NEWTON, VORA, start).f
        if criterion.noise is not None:
            problem = problem.under(replace(problem.constraints, scale_counts=True))
    if problem.constraints.scale_free:
        alpha = 0
    return problem.run(method, criterion, start, alpha, progress)


def _kind(criterion: Criterion) -> str:
    """Return what a filter that is designed for ``criterion`` is called."""
    if isinstance(criterion, Conditions):
        return "Delta-E filter"
    return "Filter" if criterion is VORA else f"{criterion.name} filter"


def _basis_of_result(B: Array | None, band: Band) -> Array | None:
    """Return a copy of ``B`` on the whole grid, with a column for any blocking."""
    if B is None:
        return None
    if band.everywhere:
        return B.copy()
    outside = np.ones(len(band.grid))
    outside[band.inside] = 0
    return np.column_stack([band.padded(B), outside])


def _for_delta_e(method: Method, alpha: float) -> Method:
    """Return the form of ``method`` that serves a ``DeltaEObjective``."""
    if alpha:
        raise ValueError(
            "alpha applies to the Vora and Luther objectives, not to a DeltaEObjective"
        )
    if method.for_delta_e is None:
        raise ValueError(
            f'method "{method.name}" needs a least-squares objective, which a '
            'DeltaEObjective is not; use "Newton" or "Gradient"'
        )
    return method.for_delta_e


def warn_of_losers(
    cameras: Cameras, before: dict[str, float], after: dict[str, float]
) -> None:
    """Warn of the cameras that a shared filter sets back."""
    losers = [
        cameras.own_names.get(name, name)
        for name in before
        if after[name] < before[name] - 1e-9
    ]
    if len(before) > 1 and losers:
        warn(f"the shared filter lowers the Vora-Value of {listing(losers)}")
