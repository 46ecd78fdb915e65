"""The Color Exchange Format, CxF3 (ISO 17972)."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from colour_vora.io.formats.xml_text import checked_xml
from colour_vora.io.labels import Quantity, first_match
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import NoSpectraError, Source
from colour_vora.io.tables.cells import parse_numbers
from colour_vora.io.tables.sheet import (
    MAXIMUM_SIDE,
    Sheet,
    require_cells,
    require_rows,
    sheet_of,
)
from colour_vora.spectra.curves import HIGHEST_REFLECTANCE

_MAXIMUM_ELEMENTS = 500_000
# By a word in a spectrum's tag or, for a custom one, in its MeasurementType.
_KINDS: dict[Quantity, str] = {
    "reflectance": "Reflectance",
    "transmittance": "Transmittance",
    "light": "Emissive",
}
_SPECTRA = {f"{word}Spectrum" for word in (*_KINDS.values(), "Custom")}
_OBJECTS = "{*}Resources/*/{*}Object"
_SPECIFICATIONS = "{*}Resources/*/{*}ColorSpecification"


def looks_like_cxf(text: str) -> bool:
    """Return whether ``text`` is XML with CxF as its root."""
    return bool(re.match(r"(?s)\s*+(?=<).*?<(\w+:)?CxF\b", text[:5000]))


def read_cxf(source: Source) -> list[Dataset]:
    """Return the spectra of each kind."""
    root = _root(source)
    specifications = {
        specification.get("Id"): _stated_in(specification)
        for specification in root.iterfind(_SPECIFICATIONS)
    }
    curves = defaultdict(list)
    cells = 0
    for count, item in enumerate(root.iterfind(_OBJECTS), 1):
        spectra = _spectra_of(item)
        for spectrum in spectra:
            key = spectrum.get("ColorSpecification")
            name = item.get("Name") or f"sample {count}"
            if len(spectra) > 1:
                name += f" {key}"
            stated = {**specifications.get(key, {}), **spectrum.attrib}
            said = _tag(spectrum)
            if said == "CustomSpectrum":
                said = stated.get("Type", "")
                curve = _points(source, name, spectrum)
            else:
                curve = _evenly_spaced(source, name, spectrum, stated)
            curves[first_match(_KINDS, said)].append(curve)
            cells += len(curve.values)
            require_cells(source, cells)
            require_rows(source, sum(map(len, curves.values())))
    if not curves:
        raise source.error(
            "is CxF with no spectra in it; export spectra too, as CxF3", NoSpectraError
        )
    for kind in ("reflectance", "transmittance"):
        _mark_as_fractions(curves.get(kind, []))
    return [Dataset(found, kind=kind) for kind, found in curves.items()]


def _spectra_of(item: Element) -> list[Element]:
    return [value for value in item.iterfind("*/*") if _tag(value) in _SPECTRA]


def _stated_in(specification: Element) -> dict[str, str]:
    """Return a specification's StartWL and Increment, and its Type of measurement."""
    stated = {"Type": specification.findtext("*/{*}MeasurementType", "")}
    for found in specification.iterfind("*/{*}WavelengthRange"):
        stated |= found.attrib
    return stated


def _evenly_spaced(
    source: Source, name: str, spectrum: Element, stated: dict[str, str]
) -> Curve:
    place = f'"{name}"'
    if "StartWL" not in stated or "Increment" not in stated:
        raise source.error(f"{place} has no WavelengthRange")
    start, step = parse_numbers(source, [stated["StartWL"], stated["Increment"]], place)
    cells = (spectrum.text or "").split(maxsplit=MAXIMUM_SIDE)
    values = parse_numbers(source, cells, place)
    if not 0 < step < 1e6:
        raise source.error(f"{place} has an Increment of {step:g} nm")
    return Curve(name, start + step * np.arange(len(values)), values, named=True)


def _points(source: Source, name: str, spectrum: Element) -> Curve:
    points = spectrum.findall("{*}SpectralPoint")
    wavelengths = parse_numbers(source, [p.get("WL", "") for p in points], f'"{name}"')
    values = parse_numbers(source, [p.text or "" for p in points], f'"{name}"')
    return Curve(name, wavelengths, values, named=True)


def _mark_as_fractions(curves: list[Curve]) -> None:
    """Give ``curves`` the format's unit, unless most are too large to be valid CxF."""
    invalid = sum(c.values.max(initial=0) > HIGHEST_REFLECTANCE for c in curves)
    if 2 * invalid <= len(curves):
        for curve in curves:
            curve.unit = "fraction"


def cxf_sheets(source: Source) -> list[Sheet]:
    """Return the objects' Lab, or else their XYZ, with the light that it is under."""
    root = _root(source)
    items = root.findall(_OBJECTS)
    if any(map(_spectra_of, items)):
        return []
    for tag, parts in (("ColorCIELab", "LAB"), ("ColorCIEXYZ", "XYZ")):
        rows = {0: ["name", *parts]}
        keys = set()
        for count, item in enumerate(items, 1):
            if (value := item.find("*/{*}" + tag)) is not None:
                cells = [value.findtext("{*}" + part, "") for part in parts]
                rows[count] = [item.get("Name") or f"sample {count}", *cells]
                keys.add(value.get("ColorSpecification"))
        notes = {
            f"{_tag(element)} {element.text}"
            for found in root.iterfind(_SPECIFICATIONS)
            if found.get("Id") in keys
            for element in found.iterfind("{*}TristimulusSpec/*")
        }
        if sum(note.startswith("Illuminant") for note in notes) > 1:
            raise source.error("gives its colours under different lights")
        if keys:
            return [sheet_of(source, rows, "object", "\n".join(notes))]
    return []


def _root(source: Source) -> Element:
    with source.parsing("CxF file"):
        return fromstring(checked_xml(source, _MAXIMUM_ELEMENTS))


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]
