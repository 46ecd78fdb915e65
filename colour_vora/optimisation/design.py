"""The front door of filter design, and its warnings of a poor result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np
from colour import SpectralShape

from colour_vora.algebra.subspaces import equalise
from colour_vora.evaluation.conditions import Conditions
from colour_vora.inputs.arguments import Camera, Filter, Spectra
from colour_vora.inputs.cameras import Refine, open_cameras, warn_if_typical
from colour_vora.inputs.filters import sample_filter
from colour_vora.inputs.passband import Band
from colour_vora.optimisation.constraints import make_constraints
from colour_vora.optimisation.objectives.criterion import (
    Criterion,
    DeltaEObjective,
    as_criterion,
)
from colour_vora.optimisation.objectives.fit import VORA
from colour_vora.optimisation.problem import Problem
from colour_vora.optimisation.proof.prover import Prover, as_prover
from colour_vora.optimisation.result import FilterDesign
from colour_vora.optimisation.solvers import NEWTON, OPTIMISATION_METHODS, Method
from colour_vora.spectra.coverage import NOTABLE_SHARE
from colour_vora.spectra.filters import designed_filter
from colour_vora.spectra.grid import VISIBLE
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_count, as_number, choose
from colour_vora.utilities.hints import Array, Progress
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

MAXIMUM_DESIGN_WAVELENGTHS = 10_000
# The observer is blind below this share of its peak.
_BLIND = 1e-3
# A filter is dark if it peaks below this share of its upper bound's peak.
_DARK = 0.3


def optimise_filter(
    sensitivities: Camera | Sequence[Camera] | Mapping[str, Camera],
    cmfs: Camera | None = None,
    *,
    method: str = defaults.SOLVER,
    objective: str | DeltaEObjective = defaults.OBJECTIVE,
    basis: int | Spectra | None = defaults.BASIS,
    bounds: tuple[Filter, Filter] = defaults.BOUNDS,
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
        The least and the greatest transmittance, each a number or a curve.
    mean_transmittance
        A floor on the mean transmittance over the grid.
    passband, blocking
        For a sensor with no UV/IR-cut filter: the band, in nm, in which the basis, the
        bounds and the floor apply, and the transmittance outside it. The default grid
        then widens to all that the camera sees.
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
    """
    solver = OPTIMISATION_METHODS[choose(method, OPTIMISATION_METHODS, "method")]
    alpha = as_number(alpha, "alpha", 0, 1e6)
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
    constraints = make_constraints(basis, bounds, mean_transmittance, cameras.band)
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
    warn_of_losers(design.vora_values_unfiltered, design.vora_values)
    return design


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
    start = problem.start(initial)
    note = ""
    if isinstance(criterion, Conditions):
        method = _for_delta_e(method, alpha)
        if initial is None:
            start = problem.run(NEWTON, VORA, start).f
        if criterion.noise is not None:
            problem = problem.with_scale_counting()
    elif alpha and problem.constraints.scale_free:
        alpha = 0
        note = " With a lower bound of 0, alpha cannot change the shape."
    if max_iterations is not None:
        method = replace(method, most_iterations=max_iterations)
    run = problem.run(method, criterion, start, alpha, progress)

    certificate = None
    if prover is not None:
        first = run
        run, certificate = prover.prove(first, progress)
        if run is not first:
            note += f" The first start ended lower, at {first.history[-1]:.6f}."

    band = problem.band
    name = problem.cameras.name
    names = problem.cameras.sensors
    iterations = len(run.losses) - 1
    if not run.converged:
        warn(
            f'{method.name} on "{name}", after {iterations:,} iterations. '
            f"{run.message} The result is the best filter found."
        )
    f = band.with_blocking(run.f)
    if warns_of_faults:
        _warn_if_dark_or_leaking(problem, f)
    before = problem.vora_values(np.ones(len(f)))
    after = problem.vora_values(f)
    return FilterDesign(
        filter=designed_filter(f, band.grid, f"Filter for {name}"),
        vora_value=fmean(after),
        vora_value_unfiltered=fmean(before),
        converged=run.converged,
        message=run.message + note,
        iterations=iterations,
        history=np.array(run.history),
        losses=np.array(run.losses),
        vora_values=dict(zip(names, after, strict=True)),
        vora_values_unfiltered=dict(zip(names, before, strict=True)),
        passband=band.ends,
        certificate=certificate,
        basis=_basis_of_result(problem.constraints.given_basis, band),
    )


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


def _warn_if_dark_or_leaking(problem: Problem, f: Array) -> None:
    """Warn of a filter, on the whole grid, that is optimal and yet of little use."""
    band = problem.band
    remedy = "narrow the passband, or lower blocking"
    if band.everywhere:
        remedy = "design with passband=(400, 700)"
    peak = f[band.inside].max()
    if peak < _DARK * problem.constraints.upper.max():
        warn(
            f"the constraints leave the filter dark: it peaks at {peak:.0%}. "
            f"A smooth curve cannot drop to a low bound; to block a range, {remedy}"
        )
    if band.grid[0] >= VISIBLE[0] and band.grid[-1] <= VISIBLE[1]:
        return
    blind = np.abs(equalise(problem.cameras.X)).max(axis=1) < _BLIND
    response = np.abs(problem.cameras.all_channels).T * f
    share = (response @ blind / np.maximum(response.sum(axis=1), 1e-300)).max()
    if share > NOTABLE_SHARE:
        warn(
            f"the filter leaks: {share:.0%} of a channel's response behind it lies "
            f"where the observer is blind; {remedy}"
        )


def warn_of_losers(before: dict[str, float], after: dict[str, float]) -> None:
    """Warn of the cameras that a shared filter sets back."""
    losers = [name for name in before if after[name] < before[name] - 1e-9]
    if len(before) > 1 and losers:
        warn(f"the shared filter lowers the Vora-Value of {listing(losers)}")
