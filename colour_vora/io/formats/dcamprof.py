"""DCamProf's JSON for spectral sensitivity functions."""

import numpy as np

from colour_vora.io.formats.json_text import (
    JsonObject,
    error_at,
    name_from,
    numbers_under,
)
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import Source


def read_dcamprof(source: Source, document: JsonObject) -> list[Dataset]:
    """Return the camera in a parsed file."""
    bands = numbers_under(source, "ssf_bands", document["ssf_bands"])
    if len(bands) == 3 and bands[0] < bands[1] > bands[2] > 0:
        first, last, interval = bands
        steps = (last - first) / interval
        source.require_wavelengths(steps + 1)
        if abs(steps - round(steps)) > 0.01:
            raise error_at(
                source, "ssf_bands", f"{interval:g} nm does not divide the range"
            )
        bands = np.linspace(first, last, round(steps) + 1)
    curves = []
    for label in ("red", "green", "blue"):
        key = f"{label}_ssf"
        if key not in document:
            raise source.error(f'DCamProf JSON needs "{key}"')
        values = numbers_under(source, key, document[key])
        if len(values) != len(bands):
            raise error_at(source, key, f"{len(values)} values for {len(bands)} bands")
        curves.append(Curve(label, bands, values))
    return [Dataset(curves, name_from(source, document.get("camera_name")), "camera")]
