"""The Color Exchange Format, CxF3 (ISO 17972)."""

import re
from xml.etree import ElementTree

import numpy as np

from colour_vora.io.formats.xml_text import checked_xml
from colour_vora.io.labels import Quantity
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import Source
from colour_vora.io.tables.cells import parse_numbers
from colour_vora.io.tables.sheet import MAXIMUM_SIDE, Sheet, require_cells, sheet_of

_MAXIMUM_ELEMENTS = 500_000
_SPECTRA: dict[str, Quantity] = {
    "ReflectanceSpectrum": "reflectance",
    "TransmittanceSpectrum": "transmittance",
    "EmissiveSpectrum": "light",
}


def looks_like_cxf(text: str) -> bool:
    """Return whether ``text`` is XML with CxF as its root."""
    return text.lstrip().startswith("<") and bool(
        re.search(r"<(\w+:)?CxF\b", text[:5000])
    )


def read_cxf(source: Source) -> list[Dataset]:
    """Return the spectra of each kind."""
    root = _root(source)
    ranges = {
        specification.get("Id"): found.attrib
        for specification in root.iterfind("{*}Resources/*/{*}ColorSpecification")
        for found in specification.iterfind("*/{*}WavelengthRange")
    }
    curves: dict[Quantity, list[Curve]] = {}
    cells = 0
    for count, item in enumerate(root.iterfind("{*}Resources/*/{*}Object"), 1):
        spectra = [
            (s, _SPECTRA[tag])
            for s in item.iterfind("*/*")
            if (tag := _tag(s)) in _SPECTRA
        ]
        for spectrum, kind in spectra:
            name, key = (
                item.get("Name") or f"sample {count}",
                spectrum.get("ColorSpecification"),
            )
            name += f" {key}" if len(spectra) > 1 else ""
            stated = {**ranges.get(key, {}), **spectrum.attrib}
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
            require_cells(source, cells := cells + len(values) + 200)
            curve = Curve(
                name, start + step * np.arange(len(values)), values, named=True
            )
            curves.setdefault(kind, []).append(curve)
    if not curves:
        raise source.error("is CxF with no spectra in it; export spectra too, as CxF3")
    return [Dataset(found, kind=kind) for kind, found in curves.items()]


def cxf_sheets(source: Source) -> list[tuple[Sheet, str]]:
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
            return [(sheet_of(source, rows, "object"), "\n".join(notes))]
    return []


def _root(source: Source) -> ElementTree.Element:
    text = checked_xml(source, _MAXIMUM_ELEMENTS)
    try:
        return ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError) as error:
        raise source.error(f"is not readable CxF: {error}") from None


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]
