"""The routes: each is designed on one set of samples, and judged on another."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum, auto
from itertools import count
from statistics import fmean
from typing import Any

import numpy as np

from colour_vora.evaluation.colour_error import mean_delta_E
from colour_vora.evaluation.conditions import Conditions
from colour_vora.evaluation.correction import (
    LEAST_SQUARES,
    PERCEPTUAL,
    ROOT_POLYNOMIAL,
    CorrectionMethod,
)
from colour_vora.fabrication.catalogues.search import best_stacks
from colour_vora.fabrication.lamps import design_lamp
from colour_vora.fabrication.shots.design import design_shots, pick_shots
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.catalogue import Catalogue, refined_for
from colour_vora.inputs.filters import as_shots
from colour_vora.optimisation.constraints import Constraints, make_constraints
from colour_vora.optimisation.design import design_filter
from colour_vora.optimisation.objectives.fit import VORA
from colour_vora.optimisation.problem import Problem
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.filters import SpectralFilter, designed_filter
from colour_vora.spectra.grid import extent
from colour_vora.utilities import defaults
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View
from colour_vora.utilities.warning import held_warnings

#: The ΔE that the chart, the light and the lens added on real pictures, in quadrature.
REAL_ERROR = 0.9
#: A designed curve keeps above the usual bound, which is easier to make, unless the
#: dark one takes this share off its loss. Stock filters have no such bound.
USUAL_BOUND = defaults.BOUNDS[0]
DARK_BOUND = 0.01
WORTH_GOING_DARK = 0.1
# Quadrature points that are enough to choose a correction.
_ROUGHLY = 2**13

_NUMBERS = {1: "One shot", 2: "Two shots", 3: "Three shots", 4: "Four shots"}
_SUPPLIERS = {"lee": "Lee ", "isuzu": "Isuzu "}


class Kind(IntEnum):
    """What a route takes, from the easiest to get to the hardest."""

    NOTHING = auto()
    CUT_OFF = auto()
    CORRECTION = auto()
    LAMP = auto()
    STOCK_FILTER = auto()
    LAMP_SHOTS = auto()
    STOCK_SHOTS = auto()
    DESIGNED_FILTER = auto()
    DESIGNED_SHOTS = auto()


@dataclass(frozen=True)
class Route:
    """What an option takes, from which its commands are spelt."""

    kind: Kind
    shots: int = 1
    #: The name or the path of the catalogue that its filters are from.
    catalogue: str = ""
    #: The lower bound on transmittance that its filters were designed with.
    lowest: float | None = None


@dataclass(frozen=True, eq=False)
class Option(Printable):
    """
    One route of :func:`advise`.

    Attributes
    ----------
    name : str
        The route's name, such as "A stock filter".
    description : str
        What to get.
    filters : tuple of SpectralFilter
        One for each shot, or none; for the ``shots`` of :func:`camera_matrix`.
    vora_value : float
        The Vora-Value of the channels of all shots together.
    expected_delta_E : float
        The simulated mean ΔE with noise, on samples that the design has not seen. For
        several cameras, this and the Vora-Value are the means over the cameras.
    stops_lost : float
        The light that is lost, over all channels and shots together.
    correction : str
        The ``correction`` with which :func:`colour_error` gives this ΔE, and
        :func:`camera_matrix` its matrix.
    expected_by_camera : dict
        Each camera's own ΔE, by name.
    exposure : float
        The exposure to give those two functions as ``noise``. It is the advice's own,
        or less for a lamp that would otherwise clip.
    """

    name: str
    description: str
    filters: tuple[SpectralFilter, ...] = field(repr=False)
    vora_value: float
    expected_delta_E: float
    stops_lost: float
    correction: str
    expected_by_camera: dict[str, float] = field(repr=False)
    exposure: float = field(repr=False)
    _route: Route = field(repr=False)

    def _view(self) -> View:
        return View([table_of([self])])


def route_of(option: Option) -> Route:
    """Return what an option takes."""
    return option._route


def real_delta_E(option: Option) -> float:
    """Return the ΔE to expect on a real picture, evenly lit and free of flare."""
    return math.hypot(option.expected_delta_E, REAL_ERROR)


def table_of(options: Sequence[Option]) -> Table:
    """Return a row for each option."""
    rows = [
        [
            option.name,
            option.description,
            f"{real_delta_E(option):.1f}",
            f"{option.vora_value:.4f}",
            f"{option.expected_delta_E:.2f}",
            f"{option.stops_lost:z.1f}",
        ]
        for option in options
    ]
    headings = ["Route", "What to get", "Likely real ΔE", "Vora-Value", "Simulated ΔE"]
    return Table([*headings, "Stops lost"], rows, labels=2)


@dataclass(frozen=True, eq=False)
class Routes:
    """Works out each route for some cameras, under ``conditions`` that have noise."""

    cameras: Cameras
    conditions: Conditions

    def bare(self) -> Option:
        """Return the camera as it is."""
        route = Route(Kind.NOTHING)
        return self._judged("Do nothing", "nothing", (), route, LEAST_SQUARES)

    def cut_off(self) -> Option:
        """Return a bare sensor behind a plain IR-cut filter."""
        route = Route(Kind.CUT_OFF)
        return self._judged("An IR-cut filter", "", self._cut(), route, LEAST_SQUARES)

    def correction(self) -> Option:
        """Return the best other correction, with no filter but any IR-cut."""
        cut = self._cut()
        words = {PERCEPTUAL: "a perceptual matrix"}
        if ROOT_POLYNOMIAL.takes(self.cameras.channel_count):
            words[ROOT_POLYNOMIAL] = "a root-polynomial correction"

        def training_error(method: CorrectionMethod) -> float:
            errors = _errors(self._behind(cut), self._training, method, _ROUGHLY)
            return fmean(errors.values())

        # The samples that judge a route have no say in it, not even in its correction.
        best = min(words, key=training_error)
        description = words[best] if cut else f"only {words[best]}"
        route = Route(Kind.CORRECTION)
        return self._judged("A better correction", description, cut, route, best)

    def stock_filter(self, catalogues: dict[str, Catalogue]) -> Option:
        """Return the best single filter that can be bought."""
        catalogue, stack = self._best_stock(
            catalogues,
            lambda stock: best_stacks(
                self.cameras, stock, self._training, stack=1, floor=0, count=1
            )[0],
        )
        filters = (stack.filter,)
        route = Route(Kind.STOCK_FILTER, catalogue=catalogue)
        description = _supplied(catalogue, filters)
        return self._judged("A stock filter", description, filters, route)

    def designed_curve(self) -> Option:
        """Return the smooth curve with the least ΔE."""
        lowest, design = self._best_bound(
            lambda allowed: design_filter(
                Problem(self.cameras, allowed), self._training
            ),
            loss=lambda design: design.losses[-1],
        )
        description = f"one made to order, passing {design.mean_transmittance:.0%}"
        route = Route(Kind.DESIGNED_FILTER, lowest=lowest)
        return self._judged("A designed filter", description, (design.filter,), route)

    def vora_design(self) -> Option:
        """Return the default design, which is for the Vora-Value and ignores noise."""
        design = design_filter(Problem(self.cameras, self._above(USUAL_BOUND)), VORA)
        route = Route(Kind.DESIGNED_FILTER, lowest=USUAL_BOUND)
        return self._judged("The Vora-Value design", "", (design.filter,), route)

    def stock_shots(self, catalogues: dict[str, Catalogue], shots: int) -> Option:
        """Return the best shots through filters that can be bought."""
        catalogue, design = self._best_stock(
            catalogues,
            lambda stock: pick_shots(
                self.cameras, stock, self._training, shots, _rng()
            ),
        )
        return self._judged(
            f"{_count(shots)} with stock filters",
            _supplied(catalogue, design.filters),
            design.filters,
            Route(Kind.STOCK_SHOTS, shots, catalogue),
        )

    def designed_shots(self, shots: int) -> Option:
        """Return the best shots through smooth curves."""
        lowest, design = self._best_bound(
            lambda allowed: design_shots(
                self.cameras, allowed, self._training, shots, _rng()
            ),
            loss=lambda design: design.loss,
        )
        return self._judged(
            f"{_count(shots)} with designed filters",
            f"{shots} made to order",
            design.filters,
            Route(Kind.DESIGNED_SHOTS, shots, lowest=lowest),
        )

    def lamp(self, channels: tuple[Curves, ...], shots: int) -> Option:
        """Return the user's lamp, dimmed until no channel gets more than a bare one."""
        noise = self.conditions.noise
        assert noise is not None
        exposure = noise.exposure
        # A dimmer lamp wants other levels, so the two are found in turn.
        for turn in count():
            dimmer = replace(self.conditions, noise=replace(noise, exposure=exposure))
            design = design_lamp(
                self.cameras, channels, dimmer.for_design(), shots, _rng()
            )
            # The brightest channel's signal, as a share of the bare camera's.
            filled = exposure * design.peak / noise.exposure
            if filled <= 1 and (filled > 0.9 or turn == 0 or turn > 2):
                break
            exposure = float(f"{0.97 * noise.exposure / max(design.peak, 1):.3g}")
        option = Routes(self.cameras, dimmer)._judged(
            f"{_count(shots)} with the lamp",
            f"levels for its {len(channels)} channels",
            design.filters,
            Route(Kind.LAMP if shots == 1 else Kind.LAMP_SHOTS, shots),
        )
        dimmed = math.log2(noise.exposure / exposure)
        return replace(option, stops_lost=option.stops_lost + dimmed)

    @property
    def _training(self) -> Conditions:
        return self.conditions.for_design()

    def _best_stock(
        self, catalogues: dict[str, Catalogue], search: Callable[[Catalogue], Any]
    ) -> tuple[str, Any]:
        """Return the best catalogue and what it gave. Warn only of those filters."""
        with held_warnings():
            found = {name: search(stock) for name, stock in catalogues.items()}
        best = min(found, key=lambda name: found[name].loss)
        stock = catalogues[best]
        chosen = [
            curve
            for key, curve in zip(stock.keys, stock.filters, strict=True)
            if key in found[best].names
        ]
        warn_of_held_edges(chosen, self.cameras.wavelengths, self.cameras.all_channels)
        refined_for(self.cameras, chosen)
        return best, found[best]

    def _best_bound(
        self, design: Callable[[Constraints], Any], loss: Callable[[Any], float]
    ) -> tuple[float, Any]:
        """Return the lower bound that is worth taking, and the design above it."""
        usual = design(self._above(USUAL_BOUND))
        dark = design(self._above(DARK_BOUND))
        if loss(dark) < (1 - WORTH_GOING_DARK) * loss(usual):
            return DARK_BOUND, dark
        return USUAL_BOUND, usual

    def _above(self, lowest: float) -> Constraints:
        return make_constraints(defaults.BASIS, (lowest, 1), None, self.cameras.band)

    def _cut(self) -> tuple[SpectralFilter, ...]:
        """Return the IR-cut filter, if the sensors need one."""
        if (band := self.cameras.cut_off) is None:
            return ()
        passed = band.with_blocking(np.ones(len(band.wavelengths)))
        return (designed_filter(passed, band.grid, "IR-cut filter"),)

    def _behind(self, filters: tuple[SpectralFilter, ...]) -> Cameras:
        """Return the bare sensors behind ``filters``, which include any cut-off."""
        bare = self.cameras.without_cut_off()
        if not filters:
            return bare
        shots = as_shots(filters, None, bare.given)
        return replace(bare, filters=shots, wavelengths=filters[0].wavelengths)

    def _judged(
        self,
        name: str,
        description: str,
        filters: tuple[SpectralFilter, ...],
        route: Route,
        correction: CorrectionMethod = PERCEPTUAL,
    ) -> Option:
        assert self.conditions.noise is not None
        if filters and self.cameras.cut_off is not None:
            cut = f"an IR-cut filter for {extent(self.cameras.cut_off.wavelengths)}"
            description = f"{description}, and {cut}" if description else cut
        cameras = self._behind(filters)
        errors = _errors(cameras, self.conditions, correction)
        passed = self.conditions.tables(cameras).camera_behind(cameras.f).sum(axis=-1)
        return Option(
            name=name,
            description=description,
            filters=filters,
            vora_value=fmean(float(camera.vora_value()) for camera in cameras.each()),
            expected_delta_E=fmean(errors.values()),
            # Rounded, so that the bare camera loses exactly 0.
            stops_lost=math.log2(1 / round(passed.mean(), 13)),
            correction=correction.name,
            expected_by_camera=errors,
            exposure=self.conditions.noise.exposure,
            _route=route,
        )


def _errors(
    cameras: Cameras, conditions: Conditions, method: CorrectionMethod, *points: int
) -> dict[str, float]:
    """Return each camera's mean ΔE, after a correction of its own."""
    errors = {}
    for name, camera in zip(cameras.sensors, cameras.each(), strict=True):
        simulation = conditions.simulate(camera)
        errors[name] = mean_delta_E(simulation, camera.f, method, *points)
    return errors


def _rng() -> np.random.Generator:
    return np.random.default_rng(defaults.SEED)


def _count(shots: int) -> str:
    return _NUMBERS.get(shots, f"{shots} shots")


def _supplied(catalogue: str, filters: Sequence[SpectralFilter]) -> str:
    supplier = _SUPPLIERS.get(catalogue.casefold(), "")
    return supplier + " / ".join(filter.name for filter in filters)
