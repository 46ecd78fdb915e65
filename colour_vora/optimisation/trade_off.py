"""Light against accuracy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np
from colour import SpectralShape
from numpy.typing import ArrayLike

from colour_vora.evaluation.colour_error import measure_error
from colour_vora.evaluation.conditions import Conditions, as_conditions
from colour_vora.inputs.arguments import Camera, Filter, Spectra
from colour_vora.inputs.cameras import Cameras, warn_if_typical
from colour_vora.inputs.limits import Limits
from colour_vora.optimisation.constraints import Constraints, make_constraints
from colour_vora.optimisation.design import design_filter, open_cameras_for_design
from colour_vora.optimisation.objectives.criterion import (
    Criterion,
    DeltaEObjective,
    as_criterion,
)
from colour_vora.optimisation.problem import Problem
from colour_vora.optimisation.result import FilterDesign
from colour_vora.spectra.filters import SpectralFilter
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_finite, as_number
from colour_vora.utilities.hints import Progress
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View


@dataclass(frozen=True, eq=False)
class TradeOff:
    """
    One point of :func:`trade_off_curve`.

    Attributes
    ----------
    floor : float
        The floor on mean transmittance.
    mean_transmittance : float
        What the filter passes: the floor, or more.
    vora_value : float
        The Vora-Value behind the best filter above the floor.
    delta_E : float
        The mean ΔE behind that filter.
    filter : SpectralFilter
        That filter.
    expected_delta_E : float or None
        The mean ΔE with the objective's noise, if it has any.
    """

    floor: float
    mean_transmittance: float
    vora_value: float
    delta_E: float
    filter: SpectralFilter = field(repr=False)
    expected_delta_E: float | None = None


class TradeOffs(Printable, list[TradeOff]):
    """A list that prints as a table."""

    _conditions = ""

    def _view(self) -> View:
        headings = ["Floor on light", "Vora-Value", "ΔE mean"]
        rows = [
            [f"{point.floor:.0%}", f"{point.vora_value:.4f}", f"{point.delta_E:.3f}"]
            for point in self
        ]
        if any(point.expected_delta_E is not None for point in self):
            headings.append("ΔE with noise")
            for row, point in zip(rows, self, strict=True):
                row.append(f"{point.expected_delta_E:.3f}")
        return View([Table(headings, rows, 0), self._conditions])


def trade_off_curve(
    sensitivities: Camera | Sequence[Camera] | Mapping[str, Camera],
    cmfs: Camera | None = None,
    *,
    floors: ArrayLike | None = None,
    objective: str | DeltaEObjective = defaults.OBJECTIVE,
    basis: int | Spectra | None = defaults.BASIS,
    bounds: tuple[Filter, Filter] = defaults.BOUNDS,
    limits: Limits | None = None,
    max_slope: float | None = None,
    passband: tuple[float, float] | None = None,
    blocking: float = defaults.BLOCKING,
    alpha: float = defaults.ALPHA,
    reflectances: Spectra | None = None,
    illuminants: Spectra | None = None,
    training: Spectra | None = None,
    method: str = defaults.DELTA_E,
    correction: str | None = None,
    shape: SpectralShape | None = None,
    progress: Progress | None = None,
) -> list[TradeOff]:
    """
    Design a filter at each floor on mean transmittance, and score it.

    Parameters
    ----------
    sensitivities, cmfs, objective, alpha, shape
        As for :func:`optimise_filter`.
    basis, bounds, limits, max_slope, passband, blocking
        What each filter may be, as for :func:`optimise_filter`.
    floors
        By default eleven, from the mean of the design with no floor up to that of
        the brightest filter allowed.
    reflectances, illuminants, training, method, correction
        The conditions of each filter's ΔE, as for :func:`colour_error`. Its noise is
        that of the objective, if it has any.
    progress
        Called with the floors done and the floors in all.

    Returns
    -------
    list of TradeOff
        One for each floor. ``pandas.DataFrame`` accepts it.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> for point in cv.trade_off_curve(camera, floors=[0.7, 1]):
    ...     print(point.floor, round(point.vora_value, 4))
    0.7 0.9583
    1.0 0.9306
    """
    cameras = open_cameras_for_design(sensitivities, cmfs, shape, passband, blocking)
    bare_cameras = cameras.without_cut_off()
    criterion = as_criterion(objective, bare_cameras)
    noise = criterion.noise if isinstance(criterion, Conditions) else None
    conditions = as_conditions(
        bare_cameras,
        reflectances=reflectances,
        illuminants=illuminants,
        training=training,
        method=method,
        correction=correction,
        noise=noise,
    )
    constraints = make_constraints(basis, bounds, None, cameras.band, limits, max_slope)
    alpha = as_number(alpha, "alpha", 0, 1e6)
    points = trade_offs(
        cameras, constraints, criterion, alpha, conditions, floors, progress
    )
    warn_if_typical(cameras)
    return points


def trade_offs(
    cameras: Cameras,
    constraints: Constraints,
    criterion: Criterion,
    alpha: float,
    conditions: Conditions,
    floors: ArrayLike | None = None,
    progress: Progress | None = None,
) -> TradeOffs:
    """Return the curve, for arguments that have been through the door."""
    bare_cameras = cameras.without_cut_off()

    def design(floor: float) -> FilterDesign:
        problem = Problem(cameras, constraints.with_floor(floor))
        return design_filter(problem, criterion, alpha=alpha)

    known = {}
    if floors is None:
        # The curve starts with this very filter. With alpha, a floor at its mean would
        # change it, because the solver's filter is brightened only afterwards.
        unfloored = design(0)
        darkest = unfloored.mean_transmittance
        known[darkest] = unfloored
        brightest = constraints.brightest()
        floors = np.linspace(min(darkest, brightest), brightest, 11)
    wanted = [as_number(x, "floors", 0, 1) for x in as_finite(floors, "floors").flat]

    points = TradeOffs()
    points._conditions = conditions.in_words(bare_cameras.wavelengths)
    for floor in wanted:
        best = known.get(floor) or design(floor)
        filter = best.filter
        filter.name = filter.display_name = f"Filter passing {floor:.0%} or more"
        filtered_cameras = bare_cameras.behind(filter.values)
        errors = [measure_error(conditions, each) for each in filtered_cameras.each()]
        expected = None
        if conditions.noise is not None:
            expected = fmean(error.expected_delta_E or 0 for error in errors)
        points.append(
            TradeOff(
                floor,
                best.mean_transmittance,
                best.vora_value,
                fmean(e.mean for e in errors),
                filter,
                expected,
            )
        )
        if progress:
            progress(len(points), len(wanted))
    return points
