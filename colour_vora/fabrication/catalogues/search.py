"""The best stacks of filters that can be bought."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np
from colour import SpectralShape

from colour_vora.algebra.vora import FilterScorer, vora_values
from colour_vora.evaluation.conditions import Conditions
from colour_vora.fabrication.catalogues.stacks import (
    Score,
    beats,
    count_stacks,
    search_stacks,
)
from colour_vora.inputs.arguments import Camera
from colour_vora.inputs.cameras import Cameras, open_cameras, warn_if_typical
from colour_vora.inputs.catalogue import (
    Catalogue,
    CatalogueSource,
    as_catalogue,
    refined_for,
)
from colour_vora.inputs.filters import stacked
from colour_vora.optimisation.constraints import as_floor
from colour_vora.optimisation.design import warn_of_losers
from colour_vora.optimisation.objectives.criterion import (
    Criterion,
    DeltaEObjective,
    as_criterion,
    objectives_for,
)
from colour_vora.optimisation.objectives.fit import VORA
from colour_vora.optimisation.objectives.interface import FilterObjective
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.filters import SpectralFilter, designed_filter, light_passed
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_count
from colour_vora.utilities.hints import Array, Progress
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View, view_of
from colour_vora.utilities.warning import warn

#: Stacks times wavelengths, counting at least 60: about a minute's work.
MAXIMUM_WORK = 6_000_000_000
_MAXIMUM_COUNT = 10_000
# How many of the best stacks are checked for detail that the grid misses.
_CHECKED = 20
# What each sample and light of a ΔE objective adds to a stack, in wavelengths.
_SAMPLE_COST = 5
_NOISY_SAMPLE_COST = 1


@dataclass(frozen=True, eq=False)
class FilterStack(Printable):
    """
    One result of :func:`search_catalogue`.

    Attributes
    ----------
    names : tuple of str
        The filters' keys in the catalogue; one used twice appears twice.
    filter : SpectralFilter
        Their product, on the grid of the search, under their full names.
    vora_value : float
        The Vora-Value behind the stack.
    vora_value_unfiltered : float
        The Vora-Value of the bare camera.
    loss, loss_unfiltered : float
        The objective, as in :attr:`FilterDesign.losses`, with the stack and without.
    vora_values, vora_values_unfiltered : dict
        Each camera's own, by name. The figures above are their means.
    passband : tuple of float or None
        That of the cut-off in ``filter``, if there is one.
    """

    names: tuple[str, ...]
    filter: SpectralFilter = field(repr=False)
    vora_value: float
    vora_value_unfiltered: float
    loss: float = math.nan
    loss_unfiltered: float = math.nan
    vora_values: dict[str, float] = field(default_factory=dict, repr=False)
    vora_values_unfiltered: dict[str, float] = field(default_factory=dict, repr=False)
    passband: tuple[float, float] | None = field(default=None, repr=False)

    @property
    def mean_transmittance(self) -> float:
        """The light passed: the filter's mean inside the passband, or on its grid."""
        return light_passed(self.filter, self.passband)

    def _view(self) -> View:
        return view_of(Stacks([self]))


class Stacks(Printable, list[FilterStack]):
    """A list that prints as a table."""

    def _view(self) -> View:
        rows = [
            [
                str(i),
                s.filter.name,
                f"{s.vora_value:.4f}",
                f"{s.mean_transmittance:.0%}",
            ]
            for i, s in enumerate(self, 1)
        ]
        return View([Table(["#", "Stack", "Vora-Value", "Light"], rows, 2)])


def search_catalogue(
    sensitivities: Camera | Sequence[Camera] | Mapping[str, Camera],
    catalogue: CatalogueSource,
    cmfs: Camera | None = None,
    *,
    objective: str | DeltaEObjective = defaults.OBJECTIVE,
    exclude: Iterable[str] = (),
    stack: int = defaults.STACK,
    mean_transmittance: float | None = defaults.STACK_TRANSMITTANCE,
    count: int = defaults.STACKS_LISTED,
    passband: tuple[float, float] | None = None,
    shape: SpectralShape | None = None,
    progress: Progress | None = None,
) -> list[FilterStack]:
    """
    Return the stacks from a catalogue that bring a camera closest, best first.

    The search is exact: it scores every stack that passes enough light, repeats
    included. A stack's transmittance is the product of its filters'; reflections
    between them are ignored. A stack that only adds a clear or neutral layer to a
    better one is not listed. It warns if no stack beats the bare camera.

    Parameters
    ----------
    sensitivities
        As for :func:`optimise_filter`: several cameras share the best for their mean.
    cmfs, shape
        As for :func:`vora_value`, without batches.
    catalogue
        Filters by name, a file, a folder, ``"lee"`` or ``"isuzu"``: see
        :doc:`/fabrication`.
    objective
        As for :func:`optimise_filter`.
    exclude
        Keys to leave out. A gel may go by its name, and a glass with no thickness.
    stack
        The most filters in a stack, from 1 to 3.
    mean_transmittance
        A floor on the stack's mean transmittance over the grid.
    count
        How many stacks to return, at most.
    passband
        For a sensor with no UV/IR-cut filter: the band, in nm, of one that is then a
        part of the result. The default grid widens to all that the camera sees.
    progress
        Called with the stacks done and the stacks in all.

    Returns
    -------
    list of FilterStack
        Of stacks that tie, the shorter comes first.

    Examples
    --------
    This needs the extra ``lee``.

    >>> import colour
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> shape = colour.SpectralShape(405, 700, 5)
    >>> best = cv.search_catalogue(camera, "lee", shape=shape)[0]
    >>> best.names, round(best.vora_value, 4)
    (('L107', 'L725'), 0.9448)
    """
    stack = as_count(stack, "stack", 1, 3)
    count = as_count(count, "count")
    floor = as_floor(mean_transmittance)
    cameras = open_cameras(sensitivities, cmfs, shape, several=True, passband=passband)
    criterion = as_criterion(objective, cameras)
    stock = as_catalogue(
        catalogue,
        exclude,
        cameras,
        lambda size: _require_size(size, stack, count, cameras, criterion),
    )
    warn_of_held_edges(stock.filters, cameras.wavelengths, cameras.all_channels)
    stacks = best_stacks(cameras, stock, criterion, stack, floor, count, progress)
    _warn_unless_better(stacks[0], cameras, criterion)
    warn_if_typical(cameras)
    warn_of_losers(stacks[0].vora_values_unfiltered, stacks[0].vora_values)
    return stacks


def best_stacks(
    cameras: Cameras,
    stock: Catalogue,
    criterion: Criterion,
    stack: int,
    floor: float,
    count: int,
    progress: Progress | None = None,
) -> Stacks:
    """Return the search's result, for arguments that have been through the door."""
    cameras = stock.resolved(cameras, floor)
    while True:  # Search, and search again on a finer grid if the winners need one.
        _require_size(len(stock.keys), stack, count, cameras, criterion)
        F = stock.at(cameras.wavelengths)
        score = _score(cameras, criterion)
        rows = search_stacks(score, F, stock.neutral(F), stack, floor, count, progress)
        winners = []
        for row in rows[:_CHECKED]:
            winners.append(reduce(stacked, [stock.filters[i] for i in row]))
        finer_cameras = refined_for(cameras, winners)
        if finer_cameras is cameras:
            break
        cameras = finer_cameras
    if not rows:
        raise ValueError(
            f"mean_transmittance {floor:g} cannot be met: the brightest filter in the "
            f"catalogue passes {F.mean(axis=1).max():.4g}"
        )
    products = np.array([F[row].prod(axis=0) for row in rows])
    return _result(cameras, stock, criterion, rows, products)


def _result(
    cameras: Cameras,
    stock: Catalogue,
    criterion: Criterion,
    rows: list[np.ndarray],
    products: Array,
) -> Stacks:
    """Return the stacks with these ``rows`` of ``stock``, and these transmittances."""
    bare_cameras = cameras.without_cut_off()
    # The last row is clear, and gives the figures of the bare camera.
    F = np.vstack([cameras.times_cut_off(products), bare_cameras.f])
    values = np.column_stack(
        [vora_values(*camera.bases(), F) for camera in bare_cameras.each()]
    )  # (stacks, cameras)
    by_name = [dict(zip(cameras.sensors, row, strict=True)) for row in values.tolist()]
    means = values.mean(axis=1).tolist()
    objectives = objectives_for(criterion, bare_cameras)
    losses = _mean_losses(objectives, F).tolist()
    stacks = Stacks()
    for i, row in enumerate(rows):
        name = " + ".join(stock.filters[j].name for j in row)
        stacks.append(
            FilterStack(
                names=tuple(stock.keys[j] for j in row),
                filter=designed_filter(F[i], bare_cameras.wavelengths, name),
                vora_value=means[i],
                vora_value_unfiltered=means[-1],
                loss=losses[i],
                loss_unfiltered=losses[-1],
                vora_values=by_name[i],
                vora_values_unfiltered=by_name[-1],
                passband=cameras.passband,
            )
        )
    return stacks


def _warn_unless_better(
    best: FilterStack, cameras: Cameras, criterion: Criterion
) -> None:
    if beats(best.loss_unfiltered, best.loss):
        return
    figures = f"has a loss of {best.loss_unfiltered:.4f} bare, and {best.loss:.4f}"
    if criterion is VORA:
        figures = (
            f"scores {best.vora_value_unfiltered:.4f} bare, and {best.vora_value:.4f}"
        )
    warn(
        f'no stack beats the bare camera: "{cameras.name}" {figures} behind the best '
        "stack"
    )


def _mean_losses(objectives: list[FilterObjective], F: Array) -> Array:
    return np.mean([objective.losses(F) for objective in objectives], axis=0)


def _score(cameras: Cameras, criterion: Criterion) -> Score:
    """Return what the search maximises: the mean Vora-Value, or minus the loss."""
    if criterion is not VORA:
        objectives = objectives_for(criterion, cameras)
        return lambda block, _: -_mean_losses(objectives, block)
    scorers = [FilterScorer(*camera.bases()) for camera in cameras.each()]
    if len(scorers) == 1:
        return scorers[0]
    return lambda block, _: np.mean([score(block) for score in scorers], axis=0)


def _require_size(
    filters: int, stack: int, count: int, cameras: Cameras, criterion: Criterion
) -> None:
    total = count_stacks(filters, stack)
    n = len(cameras.wavelengths)
    work = max(n, 60)
    proviso = ""
    if isinstance(criterion, Conditions):
        cost = _NOISY_SAMPLE_COST if criterion.noise else _SAMPLE_COST
        work += criterion.colour_count * cost
        proviso = " with this objective"
    most = MAXIMUM_WORK // (len(cameras.sensors) * work)
    if total > most:
        raise ValueError(
            f"the search is too large: {filters:,} filters make {total:,} stacks of up "
            f"to {stack}, and the limit on {n} wavelengths is {most:,}{proviso}; "
            "lower stack, or use a smaller catalogue"
        )
    if min(count, total) > _MAXIMUM_COUNT:
        raise ValueError(f"count must be at most {_MAXIMUM_COUNT:,}, not {count:,}")
