"""
Why no filter meets some constraints.

A linear programme finds the least amount by which every range must be widened for a
filter to fit. The rows that have a Lagrange multiplier there are the ones in conflict.
"""

import numpy as np
from scipy.optimize import linprog

from colour_vora.inputs.limits import band_in_words
from colour_vora.optimisation.constraints import Constraints


def describe_conflict(constraints: Constraints) -> str:
    """Say which constraints no filter can meet together, and what to loosen."""
    A, b = constraints.inequalities()
    # The unknowns are the coefficients, and then the widening.
    cost = np.append(np.zeros(A.shape[1]), 1)
    A = np.column_stack([A, -np.ones(len(A))])
    multipliers = linprog(cost, A, b, bounds=(None, None)).ineqlin.marginals
    at_most, at_least = (multipliers < -1e-9).reshape(2, -1)
    n = len(constraints.lower)
    points, changes, mean = np.split(at_most | at_least, [n, -1])

    causes = []
    remedies = "Loosen one of these"
    if constraints.basis is not None:
        remedies += ", or give a larger basis="
    where = ""
    if bounds := constraints.bounds:
        levels = np.where(at_most[:n], constraints.upper, constraints.lower)
        for limit in bounds.touched(np.where(points, levels, np.inf)):
            causes.append(f"the limit of {limit}")
            points &= ~bounds.held(limit)
        if points.any():
            nm = bounds.band.wavelengths[points]
            where = f" at {band_in_words(nm[0], nm[-1])}"
        if bounds.falls_between(bounds.band.grid):
            remedies += f", or give a finer {bounds.finer_shape()}"
    if points.any():
        causes.append(f"bounds={where}")
    if changes.any():
        causes.append("max_slope=")
    if mean.any():
        causes.append("mean_transmittance=")
    filter = "filter" if constraints.basis is None else "filter in this basis"
    return f"no {filter} keeps to all of: {', '.join(causes)}. {remedies}"
