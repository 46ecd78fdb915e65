"""Design each route on one set of samples, and judge it on another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from colour_vora.advice.result import BARE, Option
from colour_vora.evaluation.colour_error import measure_error
from colour_vora.evaluation.difference import Comparison
from colour_vora.fabrication.catalogues.search import best_stacks
from colour_vora.fabrication.lamps import design_lamp
from colour_vora.fabrication.shots.design import design_shots, pick_shots
from colour_vora.inputs.catalogue import Catalogue
from colour_vora.inputs.filters import as_shots
from colour_vora.inputs.passband import Band
from colour_vora.inputs.scene import Setting
from colour_vora.inputs.system import System
from colour_vora.optimisation.constraints import Constraints, make_constraints
from colour_vora.optimisation.design import design_filter
from colour_vora.optimisation.objectives.goal import Goal
from colour_vora.optimisation.problem import Problem
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.filters import SpectralFilter

_FOR_DELTA_E = ("--objective", "delta-e")
_NUMBERS = {1: "One shot", 2: "Two shots", 3: "Three shots", 4: "Four shots"}
_CORRECTIONS = {
    "Least Squares": "a least-squares matrix",
    "Perceptual": "a perceptual matrix",
    "Root Polynomial": "a root-polynomial correction",
}


@dataclass(frozen=True, eq=False)
class Routes:
    """Each route for one camera: designed for ``goal``, and judged in ``setting``."""

    system: System
    goal: Goal
    setting: Setting

    def bare(self) -> Option:
        """Return the camera as it is."""
        return self._judged(
            BARE, "nothing", (), ("matrix", "-o", "matrix.json"), ["Least Squares"]
        )

    def correction(self) -> Option:
        """Return the best other correction of the bare camera."""
        choices = ["Perceptual", *["Root Polynomial"] * (self.system.Q.shape[1] == 3)]
        option = self._judged(
            "A better correction", "", (), ("evaluate", "--json"), choices
        )
        if option.correction == "Perceptual":
            option = replace(option, _command=("matrix", "-o", "matrix.json"))
        return replace(option, description=f"only {_CORRECTIONS[option.correction]}")

    def stock_filter(self, catalogues: dict[str, Catalogue]) -> Option:
        """Return the best single filter that can be bought."""
        found = {
            key: best_stacks(self.system, stock, self.goal, 1, 0, 1)[0]
            for key, stock in catalogues.items()
        }
        key = min(found, key=lambda key: found[key].loss)
        command = (
            "match",
            key,
            "--stack",
            "1",
            "--mean-transmittance",
            "0",
            *_FOR_DELTA_E,
            "-o",
            "filter.csv",
        )
        filter = found[key].filter
        return self._judged(
            "A stock filter", _supplied(key, [filter]), (filter,), command
        )

    def curve(self) -> Option:
        """Return the best smooth curve."""
        problem = Problem(
            {"": self.system}, self._constraints(), Band(self.system.wavelengths)
        )
        filter = design_filter(problem, self.goal).filter
        description = f"one made to order, passing {filter.mean_transmittance:.0%}"
        option = self._judged(
            "A designed filter",
            description,
            (filter,),
            ("design", *_FOR_DELTA_E, "-o", "filter.csv"),
        )
        return replace(option, _off_the_shelf=False)

    def stock_shots(self, catalogues: dict[str, Catalogue], shots: int) -> Option:
        """Return the best shots through filters that can be bought."""
        found = {
            key: pick_shots(self.system, stock, self.goal, shots, _rng())
            for key, stock in catalogues.items()
        }
        key = min(found, key=lambda key: found[key].loss)
        command = "shots", "--shots", str(shots), "--catalogue", key, "-o", "shots.csv"
        filters = found[key].filters
        return self._judged(
            f"{_count(shots)} with stock filters",
            _supplied(key, filters),
            filters,
            command,
        )

    def designed_shots(self, shots: int) -> Option:
        """Return the best shots through smooth curves."""
        filters = design_shots(
            self.system, self._constraints(), self.goal, shots, _rng()
        ).filters
        command = "shots", "--shots", str(shots), "-o", "shots.csv"
        option = self._judged(
            f"{_count(shots)} with designed filters",
            f"{shots} made to order",
            filters,
            command,
        )
        return replace(option, _off_the_shelf=False)

    def lamp(self, channels: tuple[Curves, ...], path: str, shots: int) -> Option:
        """Return the best setting of the user's lamp."""
        design = design_lamp(self.system, channels, self.goal, shots, _rng())
        command = (
            "lamp",
            path,
            "--shots",
            str(shots),
            "-o",
            "levels.csv",
            "--spectra",
            "spectra.csv",
        )
        description = f"levels for its {len(channels)} channels"
        return self._judged(
            f"{_count(shots)} with the lamp", description, design.filters, command
        )

    def _constraints(self) -> Constraints:
        return make_constraints(8, (0.2, 1), None, Band(self.system.wavelengths))

    def _judged(
        self,
        name: str,
        description: str,
        filters: tuple[SpectralFilter, ...],
        command: tuple[str, ...],
        corrections: Sequence[str] = (),
    ) -> Option:
        system = replace(
            self.system, filters=as_shots(filters, None, self.system.given)
        )
        system = system.on(filters[0].wavelengths) if filters else system
        scene, f = self.setting.scene(system), system.f if filters else None
        comparison = Comparison(scene, self.goal.name)
        # With one shot, least squares often does a little better on unseen samples.
        errors = {
            correction: measure_error(
                comparison, f, correction, self.goal.noise, break_even=False
            ).expected_delta_E
            or 0.0
            for correction in corrections
            or ["Perceptual", *["Least Squares"] * (len(filters) < 2)]
        }
        correction = min(errors, key=errors.__getitem__)
        if command[0] != "matrix":
            command += ("--correction", correction.lower().replace(" ", "-"))
        passed = scene.tables(f).sum(axis=-1).mean() / scene.camera.sum(axis=-1).mean()
        value, stops = float(system.vora_values()), float(0 - np.log2(passed))
        return Option(
            name,
            description,
            filters,
            value,
            errors[correction],
            stops,
            correction,
            command,
            True,
        )


def _rng() -> np.random.Generator:
    return np.random.default_rng(0)


def _count(shots: int) -> str:
    return _NUMBERS.get(shots, f"{shots} shots")


def _supplied(catalogue: str, filters: Sequence[SpectralFilter]) -> str:
    supplier = {"lee": "Lee ", "isuzu": "Isuzu "}.get(catalogue.casefold(), "")
    return supplier + " / ".join(filter.name for filter in filters)
