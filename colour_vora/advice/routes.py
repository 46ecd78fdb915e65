"""Design each route on one set of samples, and judge it on another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from statistics import fmean

import numpy as np

from colour_vora.advice.result import BARE
from colour_vora.advice.route import Kind, Option, Route
from colour_vora.evaluation.colour_error import mean_delta_E_of
from colour_vora.evaluation.conditions import Conditions, Simulation
from colour_vora.evaluation.correction import CORRECTION_METHODS
from colour_vora.fabrication.catalogues.search import best_stacks
from colour_vora.fabrication.lamps import design_lamp
from colour_vora.fabrication.shots.design import design_shots, pick_shots
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.catalogue import Catalogue
from colour_vora.inputs.filters import as_shots
from colour_vora.optimisation.constraints import Constraints, make_constraints
from colour_vora.optimisation.design import design_filter
from colour_vora.optimisation.problem import Problem
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.filters import SpectralFilter, designed_filter
from colour_vora.spectra.grid import extent

#: A designed curve keeps above the first of these, which is easier to make, unless the
#: second takes a tenth off its loss. Stock filters have no such bound.
LOWER_BOUNDS = (0.2, 0.01)
_WORTH_GOING_DARK = 0.9
# Quadrature points that are enough to choose a correction.
_ROUGHLY = 2**13

_NUMBERS = {1: "One shot", 2: "Two shots", 3: "Three shots", 4: "Four shots"}
_CORRECTIONS = {
    "Perceptual": "a perceptual matrix",
    "Root Polynomial": "a root-polynomial correction",
}


@dataclass(frozen=True, eq=False)
class Routes:
    """Each route: designed on the training samples of ``conditions``."""

    cameras: Cameras
    conditions: Conditions

    @property
    def _design(self) -> Conditions:
        return self.conditions.for_design()

    def bare(self) -> Option:
        """Return the camera as it is."""
        route = Route(Kind.NOTHING)
        return self._judged(BARE, "nothing", (), route, ["Least Squares"])

    def cut_off(self) -> Option:
        """Return a bare sensor behind a plain IR-cut filter."""
        route = Route(Kind.CUT_OFF)
        return self._judged(
            "An IR-cut filter", "", self._cut(), route, ["Least Squares"]
        )

    def correction(self) -> Option:
        """Return the best other correction, with no filter but any IR-cut."""
        choices = ["Perceptual"]
        if self.cameras.channel_count == 3:
            choices.append("Root Polynomial")
        route, cut = Route(Kind.CORRECTION), self._cut()
        option = self._judged("A better correction", "", cut, route, choices)
        words = _CORRECTIONS[option.correction]
        return replace(
            option, description=self._with_cut(words) if cut else f"only {words}"
        )

    def stock_filter(self, catalogues: dict[str, Catalogue]) -> Option:
        """Return the best single filter that can be bought."""
        found = {
            key: best_stacks(self.cameras, stock, self._design, 1, 0, 1)[0]
            for key, stock in catalogues.items()
        }
        key = min(found, key=lambda key: found[key].loss)
        filters, route = (found[key].filter,), Route(Kind.STOCK_FILTER, catalogue=key)
        return self._judged("A stock filter", _supplied(key, filters), filters, route)

    def curve(self) -> Option:
        """Return the best smooth curve."""
        designs = [
            design_filter(Problem(self.cameras, self._above(lowest)), self._design)
            for lowest in LOWER_BOUNDS
        ]
        dark = _goes_dark([design.losses[-1] for design in designs])
        words = f"one made to order, passing {designs[dark].mean_transmittance:.0%}"
        route = Route(Kind.DESIGNED_FILTER, lowest=LOWER_BOUNDS[dark])
        return self._judged("A designed filter", words, (designs[dark].filter,), route)

    def stock_shots(self, catalogues: dict[str, Catalogue], shots: int) -> Option:
        """Return the best shots through filters that can be bought."""
        found = {
            key: pick_shots(self.cameras, stock, self._design, shots, _rng())
            for key, stock in catalogues.items()
        }
        key = min(found, key=lambda key: found[key].loss)
        filters, route = found[key].filters, Route(Kind.STOCK_SHOTS, shots, key)
        name = f"{_count(shots)} with stock filters"
        return self._judged(name, _supplied(key, filters), filters, route)

    def designed_shots(self, shots: int) -> Option:
        """Return the best shots through smooth curves."""
        designs = [
            design_shots(self.cameras, self._above(lowest), self._design, shots, _rng())
            for lowest in LOWER_BOUNDS
        ]
        dark = _goes_dark([design.loss for design in designs])
        route = Route(Kind.DESIGNED_SHOTS, shots, lowest=LOWER_BOUNDS[dark])
        name = f"{_count(shots)} with designed filters"
        return self._judged(
            name, f"{shots} made to order", designs[dark].filters, route
        )

    def lamp(self, channels: tuple[Curves, ...], shots: int) -> Option:
        """Return the user's lamp, dimmed until no channel gets more than a bare one."""
        noise = self.conditions.noise
        assert noise is not None
        exposure = noise.exposure
        for turn in count():
            # A dimmer lamp wants other levels, so the two are found in turn.
            dimmer = replace(self.conditions, noise=replace(noise, exposure=exposure))
            design = design_lamp(
                self.cameras, channels, dimmer.for_design(), shots, _rng()
            )
            filled = exposure * design.peak / noise.exposure
            if filled <= 1 and (filled > 0.9 or turn == 0 or turn > 2):
                break
            exposure = float(f"{0.97 * noise.exposure / max(design.peak, 1):.3g}")
        option = replace(self, conditions=dimmer)._judged(
            f"{_count(shots)} with the lamp",
            f"levels for its {len(channels)} channels",
            design.filters,
            Route(Kind.LAMP if shots == 1 else Kind.LAMP_SHOTS, shots),
        )
        dimmed = float(np.log2(noise.exposure / exposure))
        return replace(option, stops_lost=option.stops_lost + dimmed)

    def _above(self, lowest: float) -> Constraints:
        return make_constraints(8, (lowest, 1), None, self.cameras.band)

    def _cut(self) -> tuple[SpectralFilter, ...]:
        if (band := self.cameras.cut_off) is None:
            return ()
        passed = band.with_blocking(np.ones(len(band.wavelengths)))
        return (designed_filter(passed, band.grid, "IR-cut filter"),)

    def _with_cut(self, description: str) -> str:
        if self.cameras.cut_off is None:
            return description
        cut = f"an IR-cut filter for {extent(self.cameras.cut_off.wavelengths)}"
        return f"{description}, and {cut}" if description else cut

    def _judged(
        self,
        name: str,
        description: str,
        filters: tuple[SpectralFilter, ...],
        route: Route,
        corrections: Sequence[str] = (),
    ) -> Option:
        training = self._design
        noise = training.noise
        assert noise is not None
        judged = self.cameras.without_cut_off()
        if filters:
            shots = as_shots(filters, None, judged.given)
            judged = replace(judged, filters=shots, wavelengths=filters[0].wavelengths)
        systems = dict(zip(judged.sensors, judged.each(), strict=True))

        def errors(
            correction: str, conditions: Conditions, *points: int
        ) -> dict[str, float]:
            return {
                key: _expected(cameras, conditions, correction, *points)
                for key, cameras in systems.items()
            }

        # The samples that judge a route have no say in it, not even in its correction.
        correction, *others = corrections or ["Perceptual"]
        if others:
            correction = min(
                corrections, key=lambda c: fmean(errors(c, training, _ROUGHLY).values())
            )
        each = errors(correction, self.conditions)
        tables = self.conditions.tables(judged)
        passed = tables.camera_behind(judged.f).sum(axis=-1)
        return Option(
            name=name,
            description=self._with_cut(description) if filters else description,
            filters=filters,
            vora_value=fmean(float(s.vora_value()) for s in systems.values()),
            expected_delta_E=fmean(each.values()),
            stops_lost=round(float(0 - np.log2(passed.mean())), 12) + 0,
            correction=correction,
            expected_by_camera=each,
            exposure=noise.exposure,
            _route=route,
        )


def _expected(
    cameras: Cameras, conditions: Conditions, correction: str, *points: int
) -> float:
    simulation = Simulation(conditions, cameras)
    filtered = simulation.tables.camera_behind(cameras.f if cameras.filters else None)
    fitted = CORRECTION_METHODS[correction].fit(simulation, filtered)
    return mean_delta_E_of(simulation, fitted, *points)


def _goes_dark(losses: list[float]) -> int:
    """Return which of :data:`LOWER_BOUNDS` to take, given the loss under each."""
    return int(losses[1] < _WORTH_GOING_DARK * losses[0])


def _rng() -> np.random.Generator:
    return np.random.default_rng(0)


def _count(shots: int) -> str:
    return _NUMBERS.get(shots, f"{shots} shots")


def _supplied(catalogue: str, filters: Sequence[SpectralFilter]) -> str:
    supplier = {"lee": "Lee ", "isuzu": "Isuzu "}.get(catalogue.casefold(), "")
    return supplier + " / ".join(filter.name for filter in filters)
