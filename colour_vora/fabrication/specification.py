"""
A user's limits, as checks on a real filter at every nanometre.

Each side of each limit gives a check at each of its wavelengths. For the filter's
transmittance ``T`` there, before any cut-off,

    slack = gain × T − offset

is how far the filter is inside that limit, and is negative if it is outside.
"""

import math
from dataclasses import dataclass

import numpy as np

from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.limits import Limit, as_limits
from colour_vora.spectra.band import cut_off
from colour_vora.utilities.hints import Array

#: A filter may miss a limit by this much.
ALLOWED_MISS = 0.001


@dataclass(frozen=True, eq=False)
class Specification:
    """The ``limits`` and, for each check, its wavelength, its terms and its limit."""

    limits: tuple[Limit, ...]
    wavelengths: Array
    gains: Array
    offsets: Array
    owners: Array

    def slack(self, T: Array) -> Array:
        """Return ``(..., checks)`` for filters ``T`` at ``wavelengths``."""
        return self.gains * T - self.offsets

    def penalty(self, T: Array) -> Array:
        """Return 0 for each filter that passes; for the rest, more than any score."""
        miss = -self.slack(T).min(axis=-1, initial=0)
        return np.where(miss > ALLOWED_MISS, 1e9 * (1 + miss), 0)

    def require(self, T: Array, nearest: str, remedy: str) -> None:
        """Refuse filters ``T``, the ``nearest`` that were found, if they miss."""
        if self.penalty(T).any():
            slack = self.slack(T)
            check = slack.argmin() % len(self.wavelengths)
            if abs(self.gains[check]) < 1:  # The cut-off blocks this wavelength.
                remedy = "a passband= that covers it, and a shape= that has its ends"
            raise ValueError(
                f"limits= cannot be met: {nearest} should pass "
                f"{self.limits[int(self.owners[check])]}, and misses by "
                f"{-slack.min():.3f} at {self.wavelengths[check]:g} nm; loosen that "
                f"limit, or try {remedy}"
            )


def as_specification(limits: object, cameras: Cameras) -> Specification:
    """Return a user's ``limits``, which hold on a filter with its cut-off."""
    checked = as_limits(limits, cameras.without_cut_off().wavelengths)
    checks = []
    for i, (start, end, least, most) in enumerate(checked):
        for wavelength in {start, *range(math.ceil(start), math.ceil(end)), end}:
            passed = float(cut_off(cameras.passband, np.array(wavelength)))
            if least > 0:
                checks.append((wavelength, passed, least, i))
            # Where a cut-off blocks, it alone meets any upper limit closely enough.
            if most < 1 and passed == 1:
                checks.append((wavelength, -1, -most, i))
    return Specification(checked, *np.reshape(sorted(checks), (-1, 4)).T)


def limit_lines(limits: tuple[Limit, ...]) -> list[str]:
    """Return a line on each limit that a result meets."""
    return [f"Specified to pass {limit}." for limit in limits]
