"""One module a format, and the choice among them."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from colour_vora.io.formats.arrays import Arrays, numpy_arrays, patch_sheets, tables_in
from colour_vora.io.formats.camspec import looks_like_camspec, read_camspec
from colour_vora.io.formats.cgats import cgats_sheets, looks_like_cgats, read_cgats
from colour_vora.io.formats.cxf import cxf_sheets, looks_like_cxf, read_cxf
from colour_vora.io.formats.dcamprof import read_dcamprof
from colour_vora.io.formats.delimited import encode_csv, read_delimited, text_sheet
from colour_vora.io.formats.index_page import looks_like_index_page, read_index_page
from colour_vora.io.formats.jcamp import looks_like_jcamp, read_jcamp
from colour_vora.io.formats.json_text import JsonObject, load_json, looks_like_json
from colour_vora.io.formats.layer_table import looks_like_layer_table, read_layer_table
from colour_vora.io.formats.matlab import matlab_arrays
from colour_vora.io.formats.perkinelmer import looks_like_perkinelmer, read_perkinelmer
from colour_vora.io.formats.rawtoaces import encode_rawtoaces, read_rawtoaces
from colour_vora.io.formats.tm2714 import encode_tm2714, read_tm2714
from colour_vora.io.formats.xlsx import read_xlsx, workbook_sheets
from colour_vora.io.formats.xml_text import looks_like_xml
from colour_vora.io.records import Dataset
from colour_vora.io.selection import spectra_among
from colour_vora.io.source import Source
from colour_vora.io.tables.patches import PatchTable, read_patches
from colour_vora.io.tables.sheet import Sheet
from colour_vora.utilities.hints import Array

#: By extension: a filter's name, wavelengths and values as a file's content.
FILTER_ENCODERS: dict[str, Callable[[str, Array, Array], bytes]] = {
    ".csv": encode_csv,
    ".json": encode_rawtoaces,
    ".spdx": encode_tm2714,
    ".xml": encode_tm2714,
}


class Format(NamedTuple):
    """A format's name for people, and its readers."""

    name: str
    read: Callable[[Source], list[Dataset]]
    #: Returns the sheets that may list a chart's patches, if the format has any.
    sheets: Callable[[Source], Iterable[Sheet]] = lambda source: []


def read_datasets(source: Source) -> list[Dataset]:
    """Return the spectra that a file holds."""
    return spectra_among(source, recognise(source).read(source))


def patch_tables(source: Source) -> list[PatchTable]:
    """Return each of a file's tables that could have a row for each patch."""
    tables = (read_patches(source, sheet) for sheet in recognise(source).sheets(source))
    return list(filter(None, tables))


def recognise(source: Source) -> Format:
    """Return a file's format. Its content tells that, and seldom its extension."""
    head = source.content[:200]
    suffix = source.path.suffix.lower()
    for mark, advice in _NOT_READ.items():
        if re.match(mark, head, re.DOTALL):
            raise source.error(advice)
    if head.startswith(b"PK\x03\x04"):
        return _NUMPY if b".npy" in head[30:] else _XLSX
    if head.startswith(b"\x93NUMPY"):
        return _NUMPY
    if head.startswith(b"MATLAB 5"):
        return _MATLAB
    if suffix == ".mat" and not source.is_text:
        raise source.error(_NOT_READ[b"MATLAB 7"])
    if suffix == ".json":
        return _JSON
    return next(format for fits, format in _TEXT_FORMATS.items() if fits(source.text))


def _read_json(source: Source) -> list[Dataset]:
    document = load_json(source)
    if isinstance(document, JsonObject):
        if "spectral_data" in document:
            return read_rawtoaces(source, document)
        if "ssf_bands" in document:
            return read_dcamprof(source, document)
    raise source.error(
        'is JSON, but has neither "spectral_data" (rawtoaces) nor "ssf_bands" '
        "(DCamProf)"
    )


def _format_of_arrays(name: str, load: Callable[[Source], Arrays]) -> Format:
    return Format(
        name,
        lambda source: tables_in(source, load(source)),
        lambda source: patch_sheets(source, load(source)),
    )


def _text_sheets(source: Source) -> list[Sheet]:
    return [text_sheet(source)]


# By how each starts.
_NOT_READ = {
    rb"\xd0\xcf\x11\xe0": "is an old (xls) or locked workbook; save it as xlsx or CSV",
    rb"PK.*opendocument": "is an OpenDocument (ods) file; save it as xlsx or CSV",
    b"MATLAB 7": "is a MATLAB file of version 4 or 7.3; save it with -v7",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!": "is compressed; unpack it first",
    b"%PDF": "is a PDF; export its table as CSV, or digitise its curve",
}

_NUMPY = _format_of_arrays("NumPy", numpy_arrays)
_MATLAB = _format_of_arrays("MATLAB", matlab_arrays)
_XLSX = Format("xlsx", read_xlsx, lambda source: workbook_sheets(source).values())
_JSON = Format("JSON", _read_json)
# By the test of a file's text, in the order in which they are tried.
_TEXT_FORMATS: dict[Callable[[str], object], Format] = {
    looks_like_cxf: Format("CxF", read_cxf, cxf_sheets),
    looks_like_xml: Format("IES TM-27-14", read_tm2714),
    looks_like_json: _JSON,
    looks_like_cgats: Format("CGATS", read_cgats, cgats_sheets),
    looks_like_jcamp: Format("JCAMP-DX", read_jcamp),
    looks_like_perkinelmer: Format("PerkinElmer ASCII", read_perkinelmer),
    looks_like_index_page: Format("refractiveindex.info YAML", read_index_page),
    looks_like_layer_table: Format("layer table", read_layer_table),
    looks_like_camspec: Format("camspec", read_camspec, _text_sheets),
    bool: Format("text table", read_delimited, _text_sheets),
}
