"""Shot noise and read noise."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_number
from colour_vora.utilities.hints import Array


@dataclass(frozen=True)
class NoiseModel:
    """
    Shot noise and read noise at one exposure, for :func:`colour_error`.

    The exposure is held equal with and without the filter, so the filter collects
    fewer electrons. Noise is Gaussian, with the variance ``electrons + read_noise²``,
    and nothing clips. Several shots share the exposure equally.

    Parameters
    ----------
    exposure
        The electrons that a pixel of the bare camera collects from a perfect white.
    read_noise
        The standard deviation, in electrons.
    balance
        Each channel's share of ``exposure``, such as ``(0.5, 1, 0.7)``. The default
        is 1 for all, because the scales of measured channels are often arbitrary.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> noise = cv.NoiseModel(exposure=10_000, read_noise=3)
    >>> round(cv.colour_error(camera, noise=noise).expected_delta_E, 1)
    2.0
    """

    exposure: float
    read_noise: float = defaults.READ_NOISE
    balance: Sequence[float] | None = None

    def __post_init__(self) -> None:
        as_number(self.exposure, "exposure", 1e-3)
        as_number(self.read_noise, "read_noise")
        for share in () if self.balance is None else self.balance:
            as_number(share, "balance", 1e-6)


def electrons(noise: NoiseModel, channels: int, shots: int) -> Array:
    """Return what each channel of each shot would collect from white, if clear."""
    balance = np.ones(channels) if noise.balance is None else np.array(noise.balance)
    if len(balance) != channels:
        raise ValueError(
            f"noise has a balance of {len(balance)} shares, for {channels} channels"
        )
    return np.tile(balance, shots) * (noise.exposure / shots)


def as_noise(noise: object) -> NoiseModel | None:
    """Return a user's ``noise``, which may be just an exposure."""
    if isinstance(noise, Real):
        return NoiseModel(as_number(noise, "noise"))
    if not isinstance(noise, NoiseModel | None):
        raise TypeError(
            f"noise must be a NoiseModel or an exposure, not {type(noise).__name__}"
        )
    return noise
