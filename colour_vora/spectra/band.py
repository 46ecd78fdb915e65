"""The band in which a filter passes light, and the cut-off that blocks the rest."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from colour_vora.spectra.grid import covered, extent, resample
from colour_vora.utilities import defaults
from colour_vora.utilities.hints import Array


@dataclass(frozen=True, eq=False)
class Band:
    """The part of a ``grid`` that is ``inside`` a passband, and the level outside."""

    grid: Array
    inside: slice = field(default_factory=lambda: slice(None))
    blocking: float = 0

    @property
    def everywhere(self) -> bool:
        """Whether nothing is outside."""
        return len(self.wavelengths) == len(self.grid)

    @property
    def wavelengths(self) -> Array:
        """Those inside."""
        return self.grid[self.inside]

    @property
    def ends(self) -> tuple[float, float] | None:
        """The first and the last wavelength inside, if any are outside."""
        if self.everywhere:
            return None
        return float(self.wavelengths[0]), float(self.wavelengths[-1])

    def with_blocking(self, f: Array) -> Array:
        """Return the filter on the whole grid, from its values inside."""
        if len(f) == len(self.grid):
            return f
        values = np.full(len(self.grid), self.blocking)
        values[self.inside] = f
        return values

    def times(self, F: Array, wavelengths: Array, grid: Array) -> Array:
        """Return filters ``(..., wavelengths)`` times this cut-off, on ``grid``."""
        held = resample(wavelengths, F.T, grid).T
        return held * np.where(covered(self.wavelengths, grid), 1, self.blocking)

    def padded(self, B: Array) -> Array:
        """Return a basis of the inside on the whole grid, zero outside."""
        values = np.zeros((len(self.grid), B.shape[1]))
        values[self.inside] = B
        return values

    def sample(self, sampler: Callable[[object, Array], Array], value: object) -> Array:
        """Return ``value`` inside; an array may lie on that, or on the whole grid."""
        if isinstance(value, np.ndarray | list) and len(value) == len(self.grid):
            return sampler(value, self.grid)[self.inside]
        return sampler(value, self.wavelengths)


def cut_off(
    passband: tuple[float, float] | None,
    wavelengths: Array,
    blocking: float = defaults.BLOCKING,
) -> Array:
    """Return what the cut-off with this ``passband``, if any, passes."""
    if passband is None:
        return np.ones(wavelengths.shape)
    return np.where(covered(np.array(passband), wavelengths), 1, blocking)


def cut_off_lines(passband: tuple[float, float] | None) -> list[str]:
    """Return a line on the cut-off that a result needs, if it does."""
    if passband is None:
        return []
    return [
        f"This needs a UV/IR-cut filter too, which passes {extent(np.array(passband))} "
        f"and under {defaults.BLOCKING:.1%} outside. The figures and the curves "
        "include it."
    ]
