"""The JSON of the Academy Software Foundation's rawtoaces, schemas 0.1.0 and 1.0.0."""

import json
from datetime import UTC, datetime
from typing import Any

import numpy as np

from colour_vora.io.formats.json_text import (
    JsonObject,
    error_at,
    name_from,
    numbers_under,
)
from colour_vora.io.labels import SPECTRAL_QUANTITIES, Quantity, quantity_of, unit_of
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import Source
from colour_vora.io.tables.cells import number_in
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import printable


def read_rawtoaces(source: Source, document: JsonObject) -> list[Dataset]:
    """Return each set of curves in a parsed file."""
    spectral = _member(source, document, "spectral_data")
    index = _member(source, spectral, "index")
    data = _member(source, spectral, "data")
    units = str(spectral.get("units"))
    header = document.get("header")
    if not isinstance(header, dict):
        header = {}
    datasets = []
    for key in index or ["main"]:
        labels = index.get(key)
        if not isinstance(labels, list) or not labels:
            raise error_at(source, "index", f'"{key}" must list the columns')
        labels = list(map(str, labels))
        wavelengths, values = _table(source, _member(source, data, key), len(labels))
        curves = [
            Curve(label, wavelengths, column, unit_of(units) or unit_of(label))
            for label, column in zip(labels, values.T, strict=True)
        ]
        part = key if len(index) > 1 else None
        name = name_from(source, header.get("manufacturer"), header.get("model"), part)
        datasets.append(Dataset(curves, name, _kind(header, units, labels), units))
    return datasets


def _kind(header: dict[str, Any], units: str, labels: list[str]) -> Quantity | None:
    """Return what the file declares. Its "relative" may be a camera or a light."""
    units = units.casefold()
    if units != "relative" and units in SPECTRAL_QUANTITIES:
        return SPECTRAL_QUANTITIES[units]
    if any(map(quantity_of, labels)):
        return None
    said = f"{header.get('type')} {header.get('description')}".casefold()
    if "camera" in said or sorted(labels) == ["B", "G", "R"]:
        return "camera"
    return "light" if "illuminant" in said else None


def encode_rawtoaces(name: str, wavelengths: Array, values: Array) -> bytes:
    """Return a filter in schema 1.0.0."""
    rows = zip(wavelengths.tolist(), values.tolist(), strict=True)
    document = {
        "header": {
            "schema_version": "1.0.0",
            "model": printable(name),
            "description": "filter spectral transmittance",
            "license": "NOASSERTION",  # SPDX's word for "not stated".
            "document_creator": "colour-vora",
            "document_creation_date": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}",
        },
        "spectral_data": {
            "units": "transmittance",
            "transmission_geometry": "other",
            "index": {"main": ["transmittance"]},
            "data": {"main": {repr(w).removesuffix(".0"): [v] for w, v in rows}},
        },
    }
    return (json.dumps(document, indent=4) + "\n").encode()


def _member(source: Source, parent: JsonObject, key: str) -> Any:
    if not isinstance(parent.get(key), JsonObject):
        raise source.error(f'rawtoaces JSON needs an object under "{key}"')
    return parent[key]


def _table(source: Source, rows: JsonObject, width: int) -> tuple[Array, Array]:
    source.require_wavelengths(len(rows.pairs))
    wavelengths = []
    values = []
    for key, row in rows.pairs:
        wavelength = number_in(key)
        if np.isnan(wavelength):
            raise error_at(source, key, "the key is not a wavelength")
        numbers = numbers_under(source, key, row if isinstance(row, list) else [row])
        if len(numbers) != width:
            raise error_at(source, key, f"{len(numbers)} values for {width} columns")
        wavelengths.append(wavelength)
        values.append(numbers)
    return np.array(wavelengths), np.reshape(values, (-1, width))
