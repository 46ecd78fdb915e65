"""A chart's colours as Lab or XYZ, and the light that they are under."""

import re
from dataclasses import dataclass

import colour
import numpy as np

from colour_vora.io.labels import stated_by
from colour_vora.io.patch_labels import colour_columns, heads_colours
from colour_vora.io.source import Source
from colour_vora.io.tables.patches import PatchTable
from colour_vora.utilities.hints import Array
from colour_vora.utilities.shared_state import colour_scale

# A light may be stated outright. Failing that, a title or a heading may name one.
_LIGHTS = (
    re.compile(r"(?i)illuminant(?:_name)?\W+(?!name)(\w[\w.-]*)"),
    re.compile(r"(?i)illumination(?:_name\W+|\s*[=:]\s*)(\w[\w.-]*)"),
    re.compile(r"(?im)^(?!MEASUREMENT_SOURCE).*?(?<![a-z\d])(D(?:50|55|65|75))(?!\d)"),
)
_TEN_DEGREES = re.compile(r"(?i)observer\w*\W+10(?!\d)|(?<![\d.])10 ?(°|deg)|D\d\d/10")
_SPECTRAL = re.compile(r"(?i)\D{0,12}[3-7]\d\d\D{0,5}|spectral_nm")
# With so many spectral fields, a table's spectra serve in place of its colours.
_FEWEST_BANDS = 10


@dataclass(frozen=True, eq=False)
class Colours:
    """Patches as ``XYZ`` under a ``light``, whose ``white`` has Y = 1."""

    name: str
    names: tuple[str, ...]
    XYZ: Array
    light: str
    white: Array


def holds_spectra(table: PatchTable) -> bool:
    """Return whether the table's headings are wavelengths."""
    return len(list(filter(_SPECTRAL.fullmatch, table.labels))) >= _FEWEST_BANDS


def holds_colours(table: PatchTable) -> bool:
    """Return whether the table has Lab or XYZ."""
    return heads_colours(table.labels)


def colours_in(source: Source, table: PatchTable) -> Colours:
    """Return the colours of a table that holds some."""
    light, xy = _light(source, "\n".join([table.notes, *table.labels]))
    if columns := colour_columns(table.labels, "Lab"):
        XYZ = _from_Lab(source, table.values(source, columns), xy)
    else:
        XYZ = table.values(source, colour_columns(table.labels, "XYZ"))
        brightest = XYZ[:, 1].max()
        if not 0 < brightest <= 150:
            raise source.error(
                f"has Y up to {brightest:g}; it needs white at 1 or at 100"
            )
        if brightest > 1.5:
            XYZ /= 100
    white = colour.xy_to_XYZ(xy)  # Its Y is 1 at any of colour's scales.
    return Colours(source.path.stem, table.names, XYZ, light, white)


def _from_Lab(source: Source, Lab: Array, xy: Array) -> Array:
    """Return XYZ, with Y = 1 for the white whose chromaticity is ``xy``."""
    darkest = Lab[:, 0].min()
    lightest = Lab[:, 0].max()
    if darkest < 0 or not 1 < lightest <= 110:
        raise source.error(
            f"has L* from {darkest:g} to {lightest:g}, which is not on the scale of 0 "
            "to 100"
        )
    with colour_scale() as (white_Y, white_L):
        return colour.Lab_to_XYZ(Lab * (white_L / 100), xy) / white_Y


def _light(source: Source, notes: str) -> tuple[str, Array]:
    """Return the name and the chromaticity of the light that ``notes`` state."""
    if found := stated_by(lambda pattern: pattern.search(notes), _LIGHTS):
        name = re.sub(r"^F(?=\d)", "FL", found[1].upper().rstrip("."))
    else:
        source.note("states no illuminant, so its colours were taken as under D50")
        name = "D50"
    observer = "CIE 1931 2 Degree Standard Observer"
    if _TEN_DEGREES.search(notes):
        observer = "CIE 1964 10 Degree Standard Observer"
        source.note("is for the 10° observer, so the matrix is too")
    whites = colour.CCS_ILLUMINANTS[observer]
    if name not in whites:
        raise source.error(f'states the illuminant "{name}", which we do not know')
    return name, np.array(whites[name])
