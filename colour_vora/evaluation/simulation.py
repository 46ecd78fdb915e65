"""What a camera and the observer see of some samples, under some lights."""

from copy import copy
from functools import cached_property
from typing import Self

from colour_vora.evaluation.difference import Metric
from colour_vora.evaluation.noise import NoiseModel
from colour_vora.evaluation.perceptual import Targets
from colour_vora.evaluation.weighting_tables import WeightingTables
from colour_vora.utilities.hints import Array


class Simulation(Metric):
    """
    Weighting ``tables``, with the ΔE formula and the ``noise`` to judge them by.

    ``Lab`` holds the samples' true colours, as ``(illuminants, samples, 3)``.
    """

    def __init__(
        self, tables: WeightingTables, method: str, noise: NoiseModel | None
    ) -> None:
        super().__init__(tables.observer.sum(axis=-1)[:, None], method)
        self.tables = tables
        self.noise = noise
        self.Lab = self.to_Lab((tables.observer @ tables.reflectances).mT)

    @cached_property
    def targets(self) -> Targets:
        """The training colours, with the quadratic form of ΔE² about each."""
        return self.targets_at((self.tables.observer @ self.tables.training).mT)

    def with_noise(self, noise: NoiseModel | None) -> Self:
        """Return the same simulation with other noise."""
        other = copy(self)
        other.noise = noise
        return other

    def delta_E(self, Lab: Array) -> Array:
        """Return the ΔE of ``Lab``, which is ``(..., illuminants, samples, 3)``."""
        return self.between(self.Lab, Lab)
