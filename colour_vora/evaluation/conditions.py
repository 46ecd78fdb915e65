"""What a ΔE was worked out under, in words."""

from collections.abc import Iterable

import numpy as np

from colour_vora.evaluation.difference import Comparison
from colour_vora.evaluation.noise import NoiseModel
from colour_vora.utilities.text import listing


def formula_and_lights(method: str, lights: Iterable[str]) -> str:
    """Return such as 'ΔE CIE 2000 under "D65"'."""
    names = list(dict.fromkeys(lights))
    pooled = ", pooled" if len(names) > 1 else ""
    return f"ΔE {method} under {listing(names, most=3)}{pooled}"


def noise_in_words(noise: NoiseModel | None) -> str:
    """Return such as "without noise"."""
    if noise is None:
        return "without noise"
    return f"at {noise.exposure:,.0f} electrons and read noise {noise.read_noise:g}"


def conditions(
    comparison: Comparison, noise: NoiseModel | None, everywhere: bool = False
) -> str:
    """Return a table's conditions. Its figures may have the noise ``everywhere``."""
    scene = comparison.scene
    count, others = scene.reflectances.shape[1], scene.training.shape[1]
    if np.array_equal(scene.reflectances, scene.training):
        samples = f"on the {count:,} samples that the matrix was fitted to"
    else:
        samples = f"on {count:,} samples, with the matrix fitted to {others:,} others"
    noisy = noise_in_words(noise)
    if noise is not None and not everywhere:
        noisy = f'without noise, but "with noise" is {noisy}'
    what = formula_and_lights(comparison.method, scene.illuminants)
    return f"Simulated {what}, {samples}; {noisy}."
