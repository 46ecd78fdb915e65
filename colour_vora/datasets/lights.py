"""Lights by name."""

import re

import colour
import numpy as np
from colour import SpectralDistribution

from colour_vora.utilities.checks import as_number


def light_names() -> list[str]:
    """Return the names of colour's illuminants and light sources."""
    return [*colour.SDS_ILLUMINANTS, *colour.SDS_LIGHT_SOURCES]


def black_body(text: str) -> SpectralDistribution | None:
    """Return the Planckian radiator that a name such as "3200K" stands for."""
    if not (found := re.fullmatch(r"(\d+(?:\.\d+)?) ?[Kk]", text.strip())):
        return None
    kelvins = as_number(float(found[1]), f'the temperature "{text}"', 1000, 100_000)
    wavelengths = np.arange(200.0, 2501)
    power = colour.colorimetry.planck_law(wavelengths * 1e-9, kelvins)
    return SpectralDistribution(
        100 * power / power[360], wavelengths, name=f"{kelvins:g}K"
    )


def light_named(name: str) -> SpectralDistribution:
    """Return the light with one of :func:`light_names`."""
    if name in list(colour.SDS_ILLUMINANTS):  # Its own test also tries each alias.
        return colour.SDS_ILLUMINANTS[name]
    return colour.SDS_LIGHT_SOURCES[name]
