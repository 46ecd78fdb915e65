"""The conditions of a ΔE, and their simulation for some cameras."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np

from colour_vora.evaluation.difference import DELTA_E_METHODS, Metric
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.evaluation.perceptual import Targets
from colour_vora.evaluation.weighting_tables import WeightingTables, weighting_tables
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.lights_and_samples import Samples, as_lights, as_samples
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.curves import Curves
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import listing


@dataclass(frozen=True, eq=False)
class Conditions:
    """
    The lights, samples, formula and noise of a ΔE, ready for any camera and grid.

    The ΔE is that of the ``samples``. The correction is fitted on the ``training``
    samples or, if there are none, on the same.
    """

    lights: tuple[Curves, ...]
    samples: Samples
    training: Samples | None
    method: str
    noise: NoiseModel | None

    @property
    def colour_count(self) -> int:
        """The number of test colours: samples times lights."""
        return len(self.samples.names) * len(self.lights)

    def for_design(self) -> Self:
        """Return the conditions on the training samples alone."""
        return replace(self, samples=self.training or self.samples, training=None)

    def tables(self, cameras: Cameras) -> WeightingTables:
        """Return the weighting tables of ``cameras`` under these lights."""
        return weighting_tables(cameras, self.lights, self.samples, self.training)

    def formula_and_lights(self) -> str:
        """Return such as 'ΔE CIE 2000 under "D65"'."""
        names = list(dict.fromkeys(light.name for light in self.lights))
        pooled = ", pooled" if len(names) > 1 else ""
        return f"ΔE {self.method} under {listing(names, most=3)}{pooled}"

    def noise_in_words(self) -> str:
        """Return such as "without noise"."""
        noise = self.noise
        if noise is None:
            return "without noise"
        return f"at {noise.exposure:,.0f} electrons and read noise {noise.read_noise:g}"

    def design_in_words(self) -> str:
        """Return the conditions of a design's own loss."""
        return (
            f"{self.formula_and_lights()}, {self.noise_in_words()}, on the "
            f"{len(self.samples.names):,} samples that it was designed on"
        )


def as_conditions(
    cameras: Cameras,
    *,
    reflectances: object = None,
    illuminants: object = None,
    training: object = None,
    method: object = defaults.DELTA_E,
    noise: object = None,
) -> Conditions:
    """Return a user's arguments; ``None`` takes the report's default."""
    if illuminants is None:
        illuminants = defaults.ILLUMINANT
    if reflectances is None:
        reflectances = defaults.REFLECTANCES
    lights = as_lights(illuminants, cameras)
    warn_of_held_edges(lights, cameras.wavelengths, cameras.all_channels)
    return Conditions(
        lights,
        as_samples(reflectances, cameras, "reflectances"),
        None if training is None else as_samples(training, cameras, "training"),
        choose(method, DELTA_E_METHODS, "method"),
        as_noise(noise),
    )


class Simulation(Metric):
    """
    Some ``conditions`` worked out for cameras on their grid.

    It holds their weighting ``tables``, and ``Lab``: the samples' true colours, as
    ``(illuminants, samples, 3)``.
    """

    def __init__(self, conditions: Conditions, cameras: Cameras) -> None:
        self.conditions = conditions
        self.tables = tables = conditions.tables(cameras)
        super().__init__(tables.observer.sum(axis=-1)[:, None], conditions.method)
        self.Lab = self.to_Lab((tables.observer @ tables.reflectances).mT)
        # Worked out on first use, and shared with each copy at another exposure.
        self._targets = cache(
            lambda: self.targets_at((tables.observer @ tables.training).mT)
        )

    @property
    def noise(self) -> NoiseModel | None:
        """That of the conditions."""
        return self.conditions.noise

    @property
    def targets(self) -> Targets:
        """The training colours, with the quadratic form of ΔE² about each."""
        return self._targets()

    def with_noise(self, noise: NoiseModel | None) -> Self:
        """Return the same simulation with other noise."""
        other = copy(self)
        other.conditions = replace(self.conditions, noise=noise)
        return other

    def delta_E(self, Lab: Array) -> Array:
        """Return the ΔE of ``Lab``, which is ``(..., illuminants, samples, 3)``."""
        return self.between(self.Lab, Lab)

    def in_words(self, all_with_noise: bool = False) -> str:
        """Return a table's conditions. Its figures may be ``all_with_noise``."""
        tables = self.tables
        count = tables.reflectances.shape[1]
        if np.array_equal(tables.reflectances, tables.training):
            samples = f"on the {count:,} samples that the matrix was fitted to"
        else:
            others = tables.training.shape[1]
            samples = (
                f"on {count:,} samples, with the matrix fitted to {others:,} others"
            )
        noise = self.conditions.noise_in_words()
        if self.noise is not None and not all_with_noise:
            noise = f'without noise, but "with noise" is {noise}'
        return f"Simulated {self.conditions.formula_and_lights()}, {samples}; {noise}."
