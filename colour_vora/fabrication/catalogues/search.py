"""The best stacks of filters that can be bought."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce

import numpy as np
from colour import SpectralShape

from colour_vora.algebra.vora import FilterScorer, vora_values
from colour_vora.evaluation.conditions import Conditions
from colour_vora.fabrication.catalogues.limits import (
    exact_product,
    warn_if_unmeasured,
    within_limits,
)
from colour_vora.fabrication.catalogues.stacks import (
    Score,
    beats,
    count_stacks,
    search_stacks,
)
from colour_vora.fabrication.specification import (
    Specification,
    as_specification,
    limit_lines,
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
from colour_vora.inputs.limits import Limit, Limits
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
        Their product, on the grid of the search, under their full names. With limits,
        it is their exact product between the grid's points too.
    vora_value : float
        The Vora-Value behind the stack.
    vora_value_unfiltered : float
        The Vora-Value of the bare camera.
    loss : float
        The objective behind the stack, as in :attr:`FilterDesign.losses`.
    loss_unfiltered : float
        The objective of the bare camera.
    vora_values : dict
        Each camera's own Vora-Value, by name. The figures above are means.
    vora_values_unfiltered : dict
        The same for the bare cameras.
    passband : tuple of float or None
        That of the cut-off in ``filter``, if there is one.
    limits : tuple
        The limits that it meets, each a named tuple ``(start, end, least, most)``.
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
    limits: tuple[Limit, ...] = field(default=(), repr=False)

    @property
    def mean_transmittance(self) -> float:
        """The filter's mean transmittance, inside the passband or on its grid."""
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
        table = Table(["#", "Stack", "Vora-Value", "Light"], rows, 2)
        return View([table, *limit_lines(self[0].limits if self else ())])


def search_catalogue(
    sensitivities: Camera | Sequence[Camera] | Mapping[str, Camera],
    catalogue: CatalogueSource,
    cmfs: Camera | None = None,
    *,
    objective: str | DeltaEObjective = defaults.OBJECTIVE,
    exclude: Iterable[str] = (),
    stack: int = defaults.STACK,
    mean_transmittance: float | None = defaults.STACK_TRANSMITTANCE,
    limits: Limits | None = None,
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
        ``"lee"``, ``"isuzu"``, a list of keys of :data:`SDS_FILTERS`, a mapping of
        names to filters, a file or a folder: see :doc:`/fabrication`.
    objective
        As for :func:`optimise_filter`.
    exclude
        Keys to leave out. A gel may go by its name, and a glass with no thickness.
    stack
        The most filters in a stack, from 1 to 3.
    mean_transmittance
        A floor on the stack's mean transmittance over the grid.
    limits
        Rows of ``(start, end, least, most)``: from ``start`` to ``end`` nm, a stack
        passes between ``least`` and ``most``. They hold to 0.001 at every nanometre,
        behind any cut-off. If no stack meets them, the error names the nearest, and
        says by how much it misses.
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
    specification = as_specification(limits, cameras)
    stock = as_catalogue(
        catalogue,
        exclude,
        cameras,
        lambda size: _require_size(
            size, stack, count, cameras, criterion, specification
        ),
    )
    warn_of_held_edges(stock.filters, cameras.wavelengths, cameras.all_channels)
    stacks = best_stacks(
        cameras, stock, criterion, stack, floor, count, progress, specification
    )
    _warn_unless_better(stacks[0], cameras, criterion)
    warn_if_typical(cameras)
    warn_of_losers(cameras, stacks[0].vora_values_unfiltered, stacks[0].vora_values)
    return stacks


def best_stacks(
    cameras: Cameras,
    stock: Catalogue,
    criterion: Criterion,
    stack: int,
    floor: float,
    count: int,
    progress: Progress | None = None,
    specification: Specification | None = None,
) -> Stacks:
    """Return the search's result, for arguments that have been through the door."""
    specification = specification or as_specification(None, cameras)
    checked = stock.at(specification.wavelengths)
    cameras = stock.resolved(cameras, floor)
    while True:  # Search, and search again on a finer grid if the winners need one.
        _require_size(len(stock.keys), stack, count, cameras, criterion, specification)
        F = stock.at(cameras.wavelengths)
        score = partial(within_limits, _score(cameras, criterion), specification)
        both = np.hstack([F, checked])
        rows = search_stacks(
            score, both, F.shape[1], stock.neutral(F), stack, floor, count, progress
        )
        if not rows:
            raise ValueError(
                f"mean_transmittance {floor:g} cannot be met: the brightest filter in "
                f"the catalogue passes {F.mean(axis=1).max():.4g}"
            )
        nearest = " + ".join(stock.filters[i].name for i in rows[0])
        specification.require(
            checked[rows[0]].prod(axis=0),
            f'the nearest stack, "{nearest}",',
            "stack= up to 3, or a lower mean_transmittance=",
        )
        rows = [r for r in rows if not specification.penalty(checked[r].prod(axis=0))]
        stacks = [[stock.filters[i] for i in row] for row in rows]
        winners = [reduce(stacked, layers) for layers in stacks[:_CHECKED]]
        finer_cameras = refined_for(cameras, winners)
        if finer_cameras is cameras:
            break
        cameras = finer_cameras
    warn_if_unmeasured(stacks[0], specification)

    grid = cameras.without_cut_off().wavelengths
    filters = {}
    for row, layers in zip(rows, stacks, strict=True):
        name = " + ".join(layer.name for layer in layers)
        if specification.limits:
            filter = exact_product(layers, cameras.passband, grid, name)
        else:
            filter = designed_filter(
                cameras.times_cut_off(F[row].prod(axis=0)), grid, name
            )
        filters[tuple(stock.keys[i] for i in row)] = filter
    return _result(cameras, criterion, filters, specification.limits)


def _result(
    cameras: Cameras,
    criterion: Criterion,
    filters: dict[tuple[str, ...], SpectralFilter],
    limits: tuple[Limit, ...],
) -> Stacks:
    """Return the stacks with these ``filters``, by the keys of their layers."""
    bare_cameras = cameras.without_cut_off()
    # The last row is clear, and gives the figures of the bare camera.
    F = np.array([*(filter.values for filter in filters.values()), bare_cameras.f])
    values = np.column_stack(
        [vora_values(*camera.bases(), F) for camera in bare_cameras.each()]
    )  # (stacks, cameras)
    by_name = [dict(zip(cameras.sensors, row, strict=True)) for row in values.tolist()]
    means = values.mean(axis=1).tolist()
    objectives = objectives_for(criterion, bare_cameras)
    losses = _mean_losses(objectives, F).tolist()
    stacks = Stacks()
    for i, (names, filter) in enumerate(filters.items()):
        stacks.append(
            FilterStack(
                names=names,
                filter=filter,
                vora_value=means[i],
                vora_value_unfiltered=means[-1],
                loss=losses[i],
                loss_unfiltered=losses[-1],
                vora_values=by_name[i],
                vora_values_unfiltered=by_name[-1],
                passband=cameras.passband,
                limits=limits,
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
    filters: int,
    stack: int,
    count: int,
    cameras: Cameras,
    criterion: Criterion,
    specification: Specification,
) -> None:
    total = count_stacks(filters, stack)
    n = len(cameras.wavelengths) + len(specification.wavelengths)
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
