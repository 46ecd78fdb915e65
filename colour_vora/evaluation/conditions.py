"""The conditions of a ΔE: opened once for each call, and passed on whole."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from colour_vora.evaluation.correction import (
    LEAST_SQUARES,
    PERCEPTUAL,
    CorrectionMethod,
    as_correction_method,
)
from colour_vora.evaluation.difference import DELTA_E_METHODS
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.evaluation.simulation import Simulation
from colour_vora.evaluation.weighting_tables import WeightingTables, weighting_tables
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.lights_and_samples import Samples, as_samples, open_lights
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.grid import covered
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import listing


@dataclass(frozen=True, eq=False)
class Conditions:
    """
    The lights, samples, formula, correction and noise of a ΔE, for any camera.

    The ΔE is that of the ``samples``. The correction is fitted on the ``training``
    samples or, if there are none, on the same. A ``correction`` of ``None`` is chosen
    to suit the case.
    """

    lights: tuple[Curves, ...]
    samples: Samples
    training: Samples | None
    method: str
    correction: CorrectionMethod | None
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

    def simulate(self, cameras: Cameras) -> Simulation:
        """Return these conditions worked out for ``cameras``."""
        return Simulation(self.tables(cameras), self.method, self.noise)

    def correction_for(self, cameras: Cameras) -> CorrectionMethod:
        """Return the correction of ``cameras`` behind their filter or shots."""
        if self.correction is not None:
            return self.correction
        return PERCEPTUAL if cameras.shot_count > 1 and self.noise else LEAST_SQUARES

    def bare_corrections_for(self, cameras: Cameras) -> list[CorrectionMethod]:
        """
        Return the corrections that the bare camera beside them may take.

        One that the user names holds for both. Where shots get the perceptual matrix by
        default, the bare camera may do better with least squares, and is allowed it.
        """
        correction = self.correction_for(cameras)
        if self.correction is None and correction is not LEAST_SQUARES:
            return [LEAST_SQUARES, correction]
        return [correction]

    def short_ranges(self, grid: Array) -> dict[str, Array]:
        """Return what the samples, or the lights, all cover, if ``grid`` is wider."""
        ranges = {}
        for name, curves in (("samples", self.samples.parts), ("lights", self.lights)):
            first = max(curve.wavelengths[0] for curve in curves)
            last = min(curve.wavelengths[-1] for curve in curves)
            ends = np.array([first, last])
            if not covered(ends, grid).all():
                ranges[name] = ends
        return ranges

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

    def in_words(self, grid: Array, all_with_noise: bool = False) -> str:
        """Return the line under a table, whose figures may be ``all_with_noise``."""
        count = len(self.samples.names)
        training = self.training or self.samples
        if np.array_equal(self.samples.at(grid), training.at(grid)):
            samples = f"on the {count:,} samples that the matrix was fitted to"
        else:
            others = len(training.names)
            samples = (
                f"on {count:,} samples, with the matrix fitted to {others:,} others"
            )
        noise = self.noise_in_words()
        if self.noise is not None and not all_with_noise:
            noise = f'without noise, but "with noise" is {noise}'
        return f"Simulated {self.formula_and_lights()}, {samples}; {noise}."

    def design_in_words(self) -> str:
        """Return the conditions of a design's own loss."""
        return (
            f"{self.formula_and_lights()}, {self.noise_in_words()}, on the "
            f"{len(self.samples.names):,} samples that it was designed on"
        )


def as_conditions(
    cameras: Cameras,
    *,
    reflectances: object,
    illuminants: object,
    training: object,
    method: object,
    correction: object,
    noise: object,
) -> Conditions:
    """
    Return a user's arguments; ``None`` takes the report's default.

    None of them may be left out, so that no caller can drop one by an oversight.
    """
    if reflectances is None:
        reflectances = defaults.REFLECTANCES
    return Conditions(
        open_lights(illuminants, cameras),
        as_samples(reflectances, cameras, "reflectances"),
        None if training is None else as_samples(training, cameras, "training"),
        choose(method, DELTA_E_METHODS, "method"),
        None if correction is None else as_correction_method(correction),
        as_noise(noise),
    )
