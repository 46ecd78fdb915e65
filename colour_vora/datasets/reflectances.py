"""Reflectances that colour ships."""

from functools import cache

import colour
from colour import MultiSpectralDistributions, SpectralShape
from colour.quality.cfi2017 import load_TCS_CIE2017

CIE_2017_SAMPLES = "CIE 2017"
RAWTOACES_PATCHES = "rawtoaces"


def reflectance_set_names() -> list[str]:
    """Return the names of the bundled sets of reflectances."""
    return [CIE_2017_SAMPLES, RAWTOACES_PATCHES, *colour.SDS_COLOURCHECKERS]


@cache
def reflectance_set(name: str) -> MultiSpectralDistributions:
    """Return the set with one of :func:`reflectance_set_names`."""
    if name == CIE_2017_SAMPLES:
        return load_TCS_CIE2017(SpectralShape(380, 780, 1))
    if name == RAWTOACES_PATCHES:
        return colour.characterisation.read_training_data_rawtoaces_v1()
    return colour.colorimetry.sds_and_msds_to_msds(
        list(colour.SDS_COLOURCHECKERS[name].values())
    )
