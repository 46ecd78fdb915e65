"""
A matrix as JSON: the keys of that format, in each of its versions.

The tables here give each key with the attribute that it holds. So an attribute can be
renamed without a change to any file.
"""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import colour
import numpy as np

from colour_vora.calibration.chart_report import Capture, ChartReport
from colour_vora.calibration.colourspaces import Output
from colour_vora.evaluation.correction import (
    CORRECTION_METHODS,
    LEAST_SQUARES,
    PERCEPTUAL,
    WHITE_PRESERVING,
    WHITE_PRESERVING_PERCEPTUAL,
)
from colour_vora.evaluation.difference import DELTA_E_METHODS
from colour_vora.io.formats.json_text import JsonObject, load_json
from colour_vora.io.source import Source
from colour_vora.utilities.checks import choose

#: The release that last changed the format. A file that states none is of 0.2.0.
FORMAT_VERSION = "0.4.0"
_REQUIRED = object()


@dataclass(frozen=True)
class _Key:
    """What a key holds, and what stands in for it in a file that may lack it."""

    attribute: str
    #: One of ``_RECORDS``; ``str``, ``bool`` or ``int``; ``float``, for an array too;
    #: a ``list`` or a ``tuple`` of texts; or a ``dict`` of arrays.
    kind: type
    #: A size that is a word must be the same wherever that word stands.
    shape: tuple[int | str, ...] = ()
    default: Any = _REQUIRED
    among: Collection[str] = ()
    positive: bool = False


_MATRIX = {
    "gains": _Key("gains", float, ("channels",), positive=True),
    "matrix": _Key("matrix", float, (3, "terms")),
    "camera": _Key("camera", str),
    "illuminant": _Key("illuminant", str),
    "colourspace": _Key("colourspace", str),
    "channels": _Key("channels", tuple, ("channels",)),
    "delta_E": _Key("delta_E", float),
    "leave_one_out": _Key("leave_one_out", float, default=None),
    "method": _Key("method", str, among=DELTA_E_METHODS),
    # From 0.3.0.
    "correction": _Key("correction", str, default=None, among=CORRECTION_METHODS),
    "shots": _Key("shots", int, positive=True),
    "responses": _Key("responses", float, ("rows", "channels"), None),
    "as_photographed": _Key("as_photographed", float, default=None),
    "corners": _Key("corners", float, (4, 2), None),
    "capture": _Key("_capture", Capture, default=None),
    "output": _Key("_output", Output, default=None),
    "white_error": _Key("_white_error", float, default=0),
    "report": _Key("_report", ChartReport, default=None),
    # From 0.4.0.
    "illuminant_white": _Key("_white", float, (3,), None, positive=True),
    "simulated_responses": _Key("_simulated", float, ("samples", "channels"), None),
}
_RECORDS: dict[type, dict[str, _Key]] = {
    Output: {
        "name": _Key("name", str),
        "to_XYZ": _Key("to_XYZ", float, (3, 3)),
        "white": _Key("white", float, (3,), positive=True),
        "adaptation": _Key(
            "adaptation", str, among=colour.CHROMATIC_ADAPTATION_TRANSFORMS
        ),
        # From 0.4.0. An earlier file's colourspace may be the user's own.
        "custom": _Key("may_be_custom", bool, default=True),
    },
    Capture: {
        "model": _Key("model", str, default=None),
        "exposures": _Key("exposures", float, ("shots",), None, positive=True),
        "encoding": _Key("encoding", str, default=None, among=("linear", "sRGB")),
        "place": _Key("place", float, (4, 2)),
        # From 0.4.0.
        "encoding_given": _Key("encoding_given", bool, default=None),
        "primaries": _Key("primaries", float, (3, 2), None),
        "flats": _Key("flats", float, ("shots", 9), None),
    },
    ChartReport: {
        "chart": _Key("chart", str),
        "names": _Key("names", list, ("patches",)),
        "cells": _Key("cells", float, ("patches", 2), None),
        "reference": _Key("reference", float, ("patches", 3)),
        "evened": _Key("evened", float, ("patches", 3)),
        "photographed": _Key("photographed", float, ("patches", 3)),
        "errors": _Key("errors", dict, ("patches",)),
        "light": _Key("light", float, ("shots", "patches"), positive=True),
        "flare": _Key("flare", float),
        "black": _Key("black", float, ("shots",)),
        "clipped": _Key("clipped", list, ("clipped",)),
        "notes": _Key("notes", list, ("notes",)),
        # From 0.4.0.
        "covered": _Key("covered", list, ("covered",), default=[]),
        "black_counts": _Key("black_counts", float, ("shots",), None),
    },
}


def as_data(matrix: object) -> dict[str, Any]:
    """Return all of a matrix as plain data, with its chart's figures summed up."""
    return {"format_version": FORMAT_VERSION, **_record_as_data(matrix, _MATRIX)}


def _record_as_data(record: object, keys: dict[str, _Key]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for name, key in keys.items():
        value = getattr(record, key.attribute)
        if value is None:
            data[name] = None
        elif key.kind in _RECORDS:
            data[name] = _record_as_data(value, _RECORDS[key.kind])
        elif key.kind is dict:
            data[name] = {way: array.tolist() for way, array in value.items()}
        else:
            data[name] = np.asarray(value).tolist()
    if isinstance(record, ChartReport):  # For other programs. We do not read them.
        data["statistics"] = record.statistics()
        data["findings"] = record.findings()
    return data


def read_attributes(source: Source) -> dict[str, Any]:
    """Return the attributes of the matrix in a file, or refuse what is unsound."""
    document = load_json(source)
    if not isinstance(document, dict) or not {"gains", "matrix"} <= set(document):
        raise source.error('is no matrix of ours: it needs "gains" and "matrix"')
    stated = str(document.get("format_version", "0.2.0"))
    version = _version(stated)
    if not version or version > _version(FORMAT_VERSION):
        raise source.error(
            f"is in the format {stated}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade colour-vora"
        )
    document.setdefault("shots", float(_count_shots(document.get("channels"))))
    try:
        # These two are read first, since other keys must match them.
        sizes = {"shots": _read(document["shots"], "shots", _MATRIX["shots"], {})}
        _read(document.get("channels"), "channels", _MATRIX["channels"], sizes)
        found = _read_record(document, _MATRIX, sizes)
        _require_agreement(found, sizes)
    except ValueError as error:
        raise source.error(str(error)) from None
    if version < _version("0.4.0"):
        found["correction"] = _todays_correction(found)
    return found


def _version(text: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d{1,9}", text)]


def _count_shots(channels: object) -> int:
    """Return the shots of a file that only numbers its channels, as in "red 2"."""
    labels = [str(label) for label in channels] if isinstance(channels, list) else []
    for shots in range(len(labels), 1, -1):
        own = [label.rpartition(" ")[0] for label in labels[: len(labels) // shots]]
        numbered = [f"{label} {j + 1}" for j in range(shots) for label in own]
        if labels == numbered and own != ["channel"]:
            return shots
    return 1


def _todays_correction(found: dict[str, Any]) -> str | None:
    """Return the name that makes a matrix today, where 0.3.0 gave it another's."""
    method = CORRECTION_METHODS.get(found["correction"])
    if method is PERCEPTUAL and not found["_report"] and not found["_white_error"]:
        return WHITE_PRESERVING_PERCEPTUAL.name
    if method is WHITE_PRESERVING and found["leave_one_out"] is not None:
        return LEAST_SQUARES.name
    return found["correction"]


def _read_record(
    document: dict[str, Any], keys: dict[str, _Key], sizes: dict[str, int]
) -> dict[str, Any]:
    return {
        key.attribute: _read(document.get(name.lower()), name, key, sizes)
        for name, key in keys.items()
    }


def _read(value: Any, name: str, key: _Key, sizes: dict[str, int]) -> Any:
    """Return the JSON ``value`` of a key as its attribute, and note any new sizes."""
    if value is None:
        if key.default is _REQUIRED:
            raise ValueError(f'lacks "{name}"')
        return key.default
    if key.kind in _RECORDS and isinstance(value, JsonObject):
        return key.kind(**_read_record(value, _RECORDS[key.kind], sizes))
    if key.kind is dict and isinstance(value, JsonObject) and value:
        each = _Key(key.attribute, float, key.shape)
        return {way: _read(item, name, each, sizes) for way, item in value.pairs}
    if key.kind in (str, bool) and isinstance(value, key.kind):
        return choose(value, key.among, name) if key.among else value

    cells = np.array(value, dtype=object)
    if key.kind in (list, tuple):
        sound = all(isinstance(cell, str) for cell in cells.flat)
    else:
        sound = key.kind in (float, int) and all(map(_is_number, cells.flat))
    if not sound or cells.ndim != len(key.shape) or (key.kind is int and value % 1):
        raise ValueError(f'"{name}" is damaged: it holds {str(value)[:40]}')
    wanted = tuple(
        sizes.setdefault(size, own) if isinstance(size, str) else size
        for size, own in zip(key.shape, cells.shape, strict=True)
    )
    if cells.shape != wanted:
        raise ValueError(f'"{name}" has the dimensions {cells.shape}, not {wanted}')
    if key.positive and not np.all(cells > 0):
        raise ValueError(f'"{name}" must be positive')
    if key.kind is float and key.shape:
        return cells.astype(np.float64)
    return key.kind(value)


def _is_number(value: object) -> bool:
    return isinstance(value, float) and math.isfinite(value)


def _require_agreement(found: dict[str, Any], sizes: dict[str, int]) -> None:
    """Refuse keys that are sound one by one, but cannot be true together."""
    channels = sizes["channels"]
    terms = CORRECTION_METHODS.get(found["correction"], LEAST_SQUARES).count_terms(
        channels
    )
    if sizes["terms"] != terms:
        raise ValueError(f'"matrix" has {sizes["terms"]} columns, not {terms}')
    if channels % sizes["shots"]:
        raise ValueError(f"has {channels} channels, for {sizes['shots']} shots")
    if found["_report"]:
        patches = sizes["patches"] + sizes["clipped"] + sizes.get("covered", 0)
        if sizes.get("rows") != patches:
            raise ValueError(
                f'"responses" must have a row for each of {patches} patches'
            )

    output = found["_output"]
    name = found["colourspace"]
    # 0.2.0 saved only the name, which may be that of the user's own colourspace.
    custom = output is None or (output.may_be_custom and name == output.name)
    if not custom and name != "XYZ" and name not in colour.RGB_COLOURSPACES:
        raise ValueError(f'has the unknown colourspace "{name}"')
    if output and name != output.name:
        raise ValueError(
            f'states the colourspace "{name}", but its matrix leads to "{output.name}"'
        )
    if output and np.linalg.matrix_rank(output.to_XYZ) < 3:
        raise ValueError('"to_XYZ" has no inverse')
