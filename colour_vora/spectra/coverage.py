"""Warnings where a curve does not cover, or is finer than, what it is used with."""

from collections.abc import Iterable

import numpy as np

from colour_vora.spectra.curves import Curves
from colour_vora.spectra.grid import (
    as_argument,
    bandwidths,
    covered,
    extent,
    merged,
    resample,
    subdivided,
)
from colour_vora.spectra.regridding import regridding
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

#: The share of a channel that may go missing without a warning.
NOTABLE_SHARE = 0.05
# The share of the light passed that sampling a filter may misplace.
_MISPLACED = 0.02


def warn_of_held_edges(
    curves: Iterable[Curves],
    wavelengths: Array,
    Q: Array,
    of: str = "a channel's response",
) -> None:
    """Warn where a curve's held edge stands in for a notable share of ``Q``."""
    gaps = {c: ~covered(c.wavelengths, wavelengths) for c in curves if not c.everywhere}
    if not any(gap.any() for gap in gaps.values()):
        return
    # Each wavelength's share of each channel of each camera: (wavelengths, channels).
    response = np.abs(np.moveaxis(Q, -2, 0)).reshape(len(wavelengths), -1)
    response *= bandwidths(wavelengths)[:, None]
    response /= np.maximum(response.sum(axis=0), np.finfo(float).tiny)
    short = [c for c, gap in gaps.items() if (gap @ response).max() > NOTABLE_SHARE]
    if short:
        first, *others = short
        likewise = f"; likewise {listing(c.name for c in others)}" if others else ""
        # Which of several curves fall short depends on the camera.
        summary = f"a curve's edge values stand in for over {NOTABLE_SHARE:.0%} of {of}"
        warn(
            f'"{first.name}" covers only {extent(first.wavelengths)}, so its edge '
            f"values stand in for over {NOTABLE_SHARE:.0%} of {of}{likewise}",
            summary if len(gaps) > 1 else "",
        )


def warn_of_lost_detail(filter: Curves, spectra: Curves) -> None:
    """Warn where ``filter`` has features between the samples of ``spectra``."""
    coarse = spectra.wavelengths
    if regridding(filter.wavelengths, coarse).detail == np.inf:
        return
    fine = merged(coarse, filter.wavelengths)
    fine = fine[covered(coarse, fine)]
    weights = np.abs(spectra.at(fine)).T * bandwidths(fine)
    true = filter.at(fine)[:, 0]
    # Summed over each interval first, so that a measurement's noise cancels.
    missed = np.add.reduceat(
        weights * (true - resample(coarse, filter.at(coarse)[:, 0], fine)),
        fine.searchsorted(coarse[:-1] - 1e-6),
        axis=1,
    )
    if (np.abs(missed).sum(axis=1) > _MISPLACED * (weights @ true)).any():
        wanted = subdivided(np.ceil(coarse[[0, -1]]), 1)
        warn(
            f'"{filter.name}" has detail between the wavelengths of "{spectra.name}", '
            f"which is lost; align that to {as_argument(wanted)} "
            "first, or give the filter as transmittance"
        )
