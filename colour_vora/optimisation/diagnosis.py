"""Warnings about a design that is optimal, and yet not what its user wants."""

import numpy as np

from colour_vora.algebra.subspaces import equalise
from colour_vora.optimisation.problem import Problem
from colour_vora.spectra.coverage import NOTABLE_SHARE
from colour_vora.spectra.grid import VISIBLE
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

_PASSBAND = "passband=(400, 700)"
# The observer is blind below this share of its peak.
_BLIND = 1e-3
# A filter is dark if it peaks below this share of its upper bound's peak.
_DARK = 0.3


def warn_of_faults(problem: Problem, f: Array) -> None:
    """Warn if ``f``, given inside the band, is dark or leaks."""
    remedy = (
        f"design with {_PASSBAND}"
        if problem.band.everywhere
        else "narrow the passband, or lower blocking"
    )
    if f.max() < _DARK * problem.constraints.upper.max():
        warn(
            f"the constraints leave the filter dark: it peaks at {f.max():.0%}. "
            f"A smooth curve cannot drop to a low bound; to block a range, {remedy}"
        )
    grid = problem.band.grid
    if grid[0] >= VISIBLE[0] and grid[-1] <= VISIBLE[1]:
        return
    blind = np.abs(equalise(problem.cameras.X)).max(axis=1) < _BLIND
    response = np.abs(problem.cameras.all_channels).T * problem.band.with_blocking(f)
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
