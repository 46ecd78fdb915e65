"""Warnings of a design that is optimal, and yet not what its user is likely to want."""

import numpy as np

from colour_vora.algebra.subspaces import equalise
from colour_vora.optimisation.bounds import Bounds
from colour_vora.optimisation.problem import Problem
from colour_vora.spectra.band import Band
from colour_vora.spectra.coverage import NOTABLE_SHARE
from colour_vora.spectra.grid import VISIBLE, extent
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn

# The observer is blind below this share of its peak.
_BLIND = 1e-3
# A filter is dimmed, or dark, if it peaks below these shares of its upper bound.
_DIMMED = 0.9
_DARK = 0.3


def warn_if_grid_is_coarse(bounds: Bounds, f: Array) -> None:
    """Warn of a bound that ``f`` breaks, and of limits that the grid widens much."""
    if breach := bounds.breach(f):
        warn(
            "the grid is too coarse for bounds= to hold between its points, where the "
            f"filter breaks them by up to {breach:.2g}; give {bounds.finer_shape()}"
        )
    for limit in bounds.touched(f):
        held = bounds.band.wavelengths[bounds.held(limit)]
        if held.size and np.ptp(held) > 2 * (limit.end - limit.start):
            warn(
                f"the grid is coarse for the limit of {limit}, which is held over all "
                f"of {extent(held)}; {bounds.finer_shape()} would cost less"
            )


def warn_if_dark(problem: Problem, bounds: Bounds, f: Array) -> None:
    """Warn of a filter that passes much less light than its bounds would let it."""
    constraints = problem.constraints
    peak = f.max() / constraints.upper.max()
    if peak >= _DIMMED:
        return
    causes = []
    if np.abs(np.diff(f)).max() > 0.999 * constraints.rise:
        causes.append("max_slope=")
    if any(limit.most < 1 for limit in bounds.touched(f)):
        causes.append("limits=")
    below_bounds = (f <= _DIMMED * bounds.at(bounds.band.wavelengths)[1]).all()
    if causes and below_bounds:
        if not constraints.floor:
            warn(
                f"the design meets {' and '.join(causes)} by dimming the whole filter, "
                f"which peaks at {f.max():.1%} and passes {f.mean():.1%} of the light; "
                "to keep more, give a mean_transmittance="
            )
    elif peak < _DARK:
        cure = ""
        if _is_wider_than_visible(problem.band):
            cure = f" or, to block a range, {_cure(problem)}"
        warn(
            f"the constraints leave the filter dark: it peaks at {f.max():.0%}. Give a "
            f"mean_transmittance={cure}"
        )


def warn_if_leaking(problem: Problem, f: Array) -> None:
    """Warn of a filter that lets the camera see much that the observer cannot."""
    band = problem.band
    if not _is_wider_than_visible(band):
        return
    blind = np.abs(equalise(problem.cameras.X)).max(axis=1) < _BLIND
    response = np.abs(problem.cameras.all_channels).T * band.with_blocking(f)
    share = (response @ blind / np.maximum(response.sum(axis=1), 1e-300)).max()
    if share > NOTABLE_SHARE:
        warn(
            f"the filter leaks: {share:.0%} of a channel's response behind it lies "
            f"where the observer is blind; {_cure(problem)}"
        )


def _is_wider_than_visible(band: Band) -> bool:
    return bool(band.grid[0] < VISIBLE[0] or band.grid[-1] > VISIBLE[1])


def _cure(problem: Problem) -> str:
    if problem.band.everywhere:
        return "design with passband=(400, 700)"
    return "narrow the passband, or lower blocking"
