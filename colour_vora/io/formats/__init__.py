"""One module a format, and the choice among them."""

import re
from collections.abc import Callable

from colour_vora.io.columns import spectra_among
from colour_vora.io.formats.arrays import read_numpy
from colour_vora.io.formats.camspec import looks_like_camspec, read_camspec
from colour_vora.io.formats.cgats import looks_like_cgats, read_cgats
from colour_vora.io.formats.cxf import looks_like_cxf, read_cxf
from colour_vora.io.formats.dcamprof import read_dcamprof
from colour_vora.io.formats.delimited import encode_csv, read_delimited
from colour_vora.io.formats.index_page import looks_like_index_page, read_index_page
from colour_vora.io.formats.jcamp import looks_like_jcamp, read_jcamp
from colour_vora.io.formats.json_text import JsonObject, load_json, looks_like_json
from colour_vora.io.formats.layer_table import looks_like_layer_table, read_layer_table
from colour_vora.io.formats.matlab import read_mat
from colour_vora.io.formats.perkinelmer import looks_like_perkinelmer, read_perkinelmer
from colour_vora.io.formats.rawtoaces import encode_rawtoaces, read_rawtoaces
from colour_vora.io.formats.tm2714 import encode_tm2714, read_tm2714
from colour_vora.io.formats.xlsx import read_xlsx
from colour_vora.io.formats.xml_text import looks_like_xml
from colour_vora.io.records import Dataset
from colour_vora.io.source import Source
from colour_vora.utilities.hints import Array

#: By extension: a filter's name, wavelengths and values as a file's content.
FILTER_ENCODERS: dict[str, Callable[[str, Array, Array], bytes]] = {
    ".csv": encode_csv,
    ".json": encode_rawtoaces,
    ".spdx": encode_tm2714,
    ".xml": encode_tm2714,
}


def read_datasets(source: Source) -> list[Dataset]:
    """Return what a file holds. Its content, not its extension, tells its format."""
    return spectra_among(source, recognise(source)[1](source))


def recognise(source: Source) -> tuple[str, Callable[[Source], list[Dataset]]]:
    """Return the name of a file's format, and its reader."""
    head = source.content[:200]
    for mark, advice in _NOT_READ.items():
        if re.match(mark, head, re.DOTALL):
            raise source.error(advice)
    if head.startswith(b"PK\x03\x04"):
        return ("NumPy", read_numpy) if b".npy" in head[30:] else ("xlsx", read_xlsx)
    if head.startswith(b"\x93NUMPY"):
        return "NumPy", read_numpy
    if head.startswith(b"MATLAB 5"):
        return "MATLAB", read_mat
    if source.path.suffix.lower() == ".mat" and not source.is_text:
        raise source.error(_NOT_READ[b"MATLAB 7"])
    if source.path.suffix.lower() == ".json":
        return "JSON", _read_json
    return next((name, read) for name, fits, read in _TEXT_FORMATS if fits(source.text))


def _read_json(source: Source) -> list[Dataset]:
    document = load_json(source)
    if isinstance(document, JsonObject) and "spectral_data" in document:
        return read_rawtoaces(source, document)
    if isinstance(document, JsonObject) and "ssf_bands" in document:
        return read_dcamprof(source, document)
    raise source.error(
        'is JSON, but has neither "spectral_data" (rawtoaces) nor "ssf_bands" '
        "(DCamProf)"
    )


# By how each starts.
_NOT_READ = {
    rb"\xd0\xcf\x11\xe0": "is an old (xls) or locked workbook; save it as xlsx or CSV",
    rb"PK.*opendocument": "is an OpenDocument (ods) file; save it as xlsx or CSV",
    b"MATLAB 7": "is a MATLAB file of version 4 or 7.3; save it with -v7",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!": "is compressed; unpack it first",
    b"%PDF": "is a PDF; export its table as CSV, or digitise its curve",
}

# In the order in which they are tried.
_TEXT_FORMATS: list[
    tuple[str, Callable[[str], bool], Callable[[Source], list[Dataset]]]
] = [
    ("CxF", looks_like_cxf, read_cxf),
    ("IES TM-27-14", looks_like_xml, read_tm2714),
    ("JSON", looks_like_json, _read_json),
    ("CGATS", looks_like_cgats, read_cgats),
    ("JCAMP-DX", looks_like_jcamp, read_jcamp),
    ("PerkinElmer ASCII", looks_like_perkinelmer, read_perkinelmer),
    ("refractiveindex.info YAML", looks_like_index_page, read_index_page),
    ("layer table", looks_like_layer_table, read_layer_table),
    ("camspec", looks_like_camspec, read_camspec),
    ("text table", bool, read_delimited),
]
