"""The Color Exchange Format, CxF3 (ISO 17972)."""

import re
from xml.etree import ElementTree

import numpy as np

from colour_vora.io.formats.xml_text import checked_xml
from colour_vora.io.labels import Quantity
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
_KINDS: dict[str, Quantity] = {
    "Reflectance": "reflectance",
    "Transmittance": "transmittance",
    "Emissive": "light",
}
_SPECTRA = {f"{word}Spectrum" for word in (*_KINDS, "Custom")}


def looks_like_cxf(text: str) -> bool:
    """Return whether ``text`` is XML with CxF as its root."""
    return text.lstrip().startswith("<") and bool(
        re.search(r"<(\w+:)?CxF\b", text[:5000])
    )


def read_cxf(source: Source) -> list[Dataset]:
    """Return the spectra of each kind."""
    root = _root(source)
    specifications = {
        specification.get("Id"): _stated_in(specification)
        for specification in root.iterfind("{*}Resources/*/{*}ColorSpecification")
    }
    curves: dict[Quantity | None, list[Curve]] = {}
    cells = 0
    for count, item in enumerate(root.iterfind("{*}Resources/*/{*}Object"), 1):
        spectra = [s for s in item.iterfind("*/*") if _tag(s) in _SPECTRA]
        for spectrum in spectra:
            key = spectrum.get("ColorSpecification")
            name = item.get("Name") or f"sample {count}"
            name += f" {key}" if len(spectra) > 1 else ""
            stated = {**specifications.get(key, {}), **spectrum.attrib}
            said = _tag(spectrum)
            if said == "CustomSpectrum":
                said, curve = stated.get("Type", ""), _points(source, name, spectrum)
            else:
                curve = _evenly_spaced(source, name, spectrum, stated)
            kind = next((kind for word, kind in _KINDS.items() if word in said), None)
            curves.setdefault(kind, []).append(curve)
            require_cells(source, cells := cells + len(curve.values))
            require_rows(source, sum(map(len, curves.values())))
    if not curves:
        raise source.error(
            "is CxF with no spectra in it; export spectra too, as CxF3", NoSpectraError
        )
    for fractions in (curves.get("reflectance"), curves.get("transmittance")):
        _mark_as_fractions(fractions or [])
    return [Dataset(found, kind=kind) for kind, found in curves.items()]


def _stated_in(specification: ElementTree.Element) -> dict[str, str]:
    """Return a specification's StartWL and Increment, and its Type of measurement."""
    stated = {"Type": specification.findtext("*/{*}MeasurementType") or ""}
    for found in specification.iterfind("*/{*}WavelengthRange"):
        stated |= found.attrib
    return stated


def _evenly_spaced(
    source: Source, name: str, spectrum: ElementTree.Element, stated: dict[str, str]
) -> Curve:
    if "StartWL" not in stated or "Increment" not in stated:
        raise source.error(f'"{name}" has no WavelengthRange')
    start, step = parse_numbers(
        source, [stated["StartWL"], stated["Increment"]], f'"{name}"'
    )
    values = parse_numbers(
        source, (spectrum.text or "").split(maxsplit=MAXIMUM_SIDE), f'"{name}"'
    )
    if not 0 < step < 1e6:
        raise source.error(f'"{name}" has an Increment of {step:g} nm')
    return Curve(name, start + step * np.arange(len(values)), values, named=True)


def _points(source: Source, name: str, spectrum: ElementTree.Element) -> Curve:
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
    items = root.findall("{*}Resources/*/{*}Object")
    if any(_tag(value) in _SPECTRA for item in items for value in item.iterfind("*/*")):
        return []
    for tag, parts in (("ColorCIELab", "LAB"), ("ColorCIEXYZ", "XYZ")):
        rows, keys = {0: ["name", *parts]}, set()
        for count, item in enumerate(items, 1):
            if (value := item.find(f"*/{{*}}{tag}")) is not None:
                cells = [value.findtext(f"{{*}}{part}") or "" for part in parts]
                rows[count] = [item.get("Name") or f"sample {count}", *cells]
                keys.add(value.get("ColorSpecification"))
        notes = {
            f"{_tag(element)} {element.text}"
            for found in root.iterfind("{*}Resources/*/{*}ColorSpecification")
            if found.get("Id") in keys
            for element in found.iterfind("{*}TristimulusSpec/*")
        }
        if sum(note.startswith("Illuminant") for note in notes) > 1:
            raise source.error("gives its colours under different lights")
        if keys:
            return [sheet_of(source, rows, "object", "\n".join(notes))]
    return []


def _root(source: Source) -> ElementTree.Element:
    text = checked_xml(source, _MAXIMUM_ELEMENTS)
    try:
        return ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError) as error:
        raise source.error(f"is not readable CxF: {error}") from None


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]
