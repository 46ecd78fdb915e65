"""The best stacks of filters that can be bought."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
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
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.filters import SpectralFilter, designed_filter, light_passed
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_count
from colour_vora.utilities.hints import Progress
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View, view_of
from colour_vora.utilities.warning import warn

#: Stacks times wavelengths, counting at least 60: about a minute's work.
MAXIMUM_WORK = 6_000_000_000
_MAXIMUM_COUNT = 10_000
# How many of the best stacks are checked for detail that the grid misses.
_CHECKED = 20
# What each sample and light of a ΔE objective adds to a stack, in wavelengths.
_SAMPLE_COST, _NOISY_SAMPLE_COST = 5, 1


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
    stacks = best_stacks(cameras, stock, criterion, stack, floor, count, progress, warn)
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
    complain: Callable[[str], object] = id,
) -> Stacks:
    """Return the search's result, for arguments that have been through the door."""
    cameras = stock.resolved(cameras, floor)
    while True:
        _require_size(len(stock.keys), stack, count, cameras, criterion)
        F = stock.at(cameras.wavelengths)
        chosen, _ = search_stacks(
            _score(cameras, criterion),
            F,
            stock.neutral(F),
            stack,
            floor,
            count,
            progress,
        )
        used = [row[row >= 0] for row in chosen]
        listed = [
            reduce(stacked, [stock.filters[i] for i in row]) for row in used[:_CHECKED]
        ]
        finer = refined_for(cameras, listed)
        if finer is cameras:
            break
        cameras = finer
    if not used:
        raise ValueError(
            f"mean_transmittance {floor:g} cannot be met: the brightest filter in the "
            f"catalogue passes {F.mean(axis=1).max():.4g}"
        )

    # The bare camera comes last.
    bare_sensors = cameras.without_cut_off()
    products = cameras.times_cut_off(np.array([F[row].prod(axis=0) for row in used]))
    products = np.vstack([products, bare_sensors.f])
    each = [vora_values(*camera.bases(), products) for camera in bare_sensors.each()]
    values = [
        dict(zip(bare_sensors.sensors, row, strict=True))
        for row in np.transpose(each).tolist()
    ]
    scores = np.mean(each, axis=0).tolist()
    losses = np.mean(
        [o.losses(products) for o in objectives_for(criterion, bare_sensors)], axis=0
    ).tolist()
    if not beats(losses[-1], losses[0]):
        shown, what = (
            (scores, "scores") if criterion is VORA else (losses, "has a loss of")
        )
        complain(
            f'no stack beats the bare camera: "{cameras.name}" {what} '
            f"{shown[-1]:.4f}, and {shown[0]:.4f} behind the best"
        )
    return Stacks(
        FilterStack(
            tuple(stock.keys[j] for j in row),
            designed_filter(
                products[i],
                bare_sensors.wavelengths,
                " + ".join(stock.filters[j].name for j in row),
            ),
            scores[i],
            scores[-1],
            losses[i],
            losses[-1],
            values[i],
            values[-1],
            cameras.passband,
        )
        for i, row in enumerate(used)
    )


def _score(cameras: Cameras, criterion: Criterion) -> Score:
    if criterion is not VORA:
        objectives = objectives_for(criterion, cameras)
        return lambda block, _: -np.mean([o.losses(block) for o in objectives], axis=0)
    scorers = [FilterScorer(*camera.bases()) for camera in cameras.each()]
    if len(scorers) == 1:
        return scorers[0]
    return lambda block, _: np.mean([score(block) for score in scorers], axis=0)


def _require_size(
    filters: int, stack: int, count: int, cameras: Cameras, criterion: Criterion
) -> None:
    total, n = count_stacks(filters, stack), len(cameras.wavelengths)
    work = max(n, 60)
    of_colours = isinstance(criterion, Conditions)
    if isinstance(criterion, Conditions):
        work += criterion.colour_count * (
            _NOISY_SAMPLE_COST if criterion.noise else _SAMPLE_COST
        )
    most = MAXIMUM_WORK // (len(cameras.sensors) * work)
    if total > most:
        raise ValueError(
            f"the search is too large: {filters:,} filters make {total:,} stacks of up "
            f"to {stack}, and the limit on {n} wavelengths is {most:,}"
            f"{' with this objective' if of_colours else ''}; lower stack, or use a "
            "smaller catalogue"
        )
    if min(count, total) > _MAXIMUM_COUNT:
        raise ValueError(f"count must be at most {_MAXIMUM_COUNT:,}, not {count:,}")
