"""The best stacks of filters that can be bought."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import reduce

import numpy as np
from colour import SpectralShape

from colour_vora.algebra.vora import FilterScorer, vora_values
from colour_vora.fabrication.catalogues.stacks import (
    Score,
    beats,
    count_stacks,
    search_stacks,
)
from colour_vora.inputs.arguments import Camera
from colour_vora.inputs.catalogue import (
    Catalogue,
    CatalogueSource,
    as_catalogue,
    settle,
)
from colour_vora.inputs.filters import stacked
from colour_vora.inputs.system import System, open_system
from colour_vora.optimisation.constraints import as_floor
from colour_vora.optimisation.objectives.goal import DeltaEObjective, Goal, as_goal
from colour_vora.optimisation.objectives.interface import FilterObjective
from colour_vora.spectra.filters import SpectralFilter, designed_filter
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
    """

    names: tuple[str, ...]
    filter: SpectralFilter = field(repr=False)
    vora_value: float
    vora_value_unfiltered: float
    loss: float = math.nan
    loss_unfiltered: float = math.nan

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
                f"{s.filter.mean_transmittance:.0%}",
            ]
            for i, s in enumerate(self, 1)
        ]
        return View([Table(["#", "Stack", "Vora-Value", "Light"], rows, 2)])


def search_catalogue(
    sensitivities: Camera,
    catalogue: CatalogueSource,
    cmfs: Camera | None = None,
    *,
    objective: str | DeltaEObjective = "Vora",
    exclude: Iterable[str] = (),
    stack: int = 2,
    mean_transmittance: float | None = 0.3,
    count: int = 10,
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
    sensitivities, cmfs, shape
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
    system = open_system(sensitivities, cmfs, None, shape)
    goal = as_goal(objective, system)
    stock = as_catalogue(
        catalogue,
        exclude,
        system,
        lambda size: _require_size(size, stack, count, system, goal),
    )
    return best_stacks(system, stock, goal, stack, floor, count, progress, warn)


def best_stacks(
    system: System,
    stock: Catalogue,
    goal: Goal,
    stack: int,
    floor: float,
    count: int,
    progress: Progress | None = None,
    complain: Callable[[str], object] = id,
) -> Stacks:
    """Return the search's result, for arguments that have been through the door."""
    system = stock.resolved(system, floor)
    while True:
        _require_size(len(stock.keys), stack, count, system, goal)
        F, loss = stock.at(system.wavelengths), goal.objective(system)
        score = _score(system, goal, loss)
        chosen, values = search_stacks(
            score, F, stock.neutral(F), stack, floor, count, progress
        )
        used = [row[row >= 0] for row in chosen]
        listed = [
            reduce(stacked, [stock.filters[i] for i in row]) for row in used[:_CHECKED]
        ]
        system, searched = settle(system, listed), system
        if system is searched:
            break
    if not used:
        raise ValueError(
            f"mean_transmittance {floor:g} cannot be met: the brightest filter in the "
            f"catalogue passes {F.mean(axis=1).max():.4g}"
        )

    # The bare camera comes last.
    Q, V = system.bases()
    products = np.array([*(F[row].prod(axis=0) for row in used), system.f])
    scores, losses = (
        vora_values(Q, V, products).tolist(),
        loss.losses(products).tolist(),
    )
    if not beats(values[0], score(products[-1:], -np.inf)[0]):
        shown, what = (
            (scores, "scores") if goal.name == "Vora" else (losses, "has a loss of")
        )
        complain(
            f'no stack beats the bare camera: "{system.camera.name}" {what} '
            f"{shown[-1]:.4f}, and {shown[0]:.4f} behind the best"
        )
    return Stacks(
        FilterStack(
            tuple(stock.keys[j] for j in row),
            designed_filter(
                products[i],
                system.wavelengths,
                " + ".join(stock.filters[j].name for j in row),
            ),
            scores[i],
            scores[-1],
            losses[i],
            losses[-1],
        )
        for i, row in enumerate(used)
    )


def _score(system: System, goal: Goal, loss: FilterObjective) -> Score:
    if goal.name == "Vora":
        return FilterScorer(*system.bases())
    return lambda block, _: -loss.losses(block)


def _require_size(
    filters: int, stack: int, count: int, system: System, goal: Goal
) -> None:
    total, n = count_stacks(filters, stack), len(system.wavelengths)
    colours = 0 if goal.setting is None else goal.setting.size
    cost = _NOISY_SAMPLE_COST if goal.noise else _SAMPLE_COST
    most = MAXIMUM_WORK // (max(n, 60) + colours * cost)
    if total > most:
        raise ValueError(
            f"the search is too large: {filters:,} filters make {total:,} stacks of up "
            f"to {stack}, and the limit on {n} wavelengths is {most:,}"
            f"{' with this objective' if colours else ''}; lower stack, or use a "
            "smaller catalogue"
        )
    if min(count, total) > _MAXIMUM_COUNT:
        raise ValueError(f"count must be at most {_MAXIMUM_COUNT:,}, not {count:,}")
