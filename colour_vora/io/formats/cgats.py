"""CGATS text: ArgyllCMS's .sp, .ti3, .cie and .ccss, and X-Rite's exports."""

import re
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from colour_vora.io.formats.delimited import split_lines
from colour_vora.io.labels import Quantity, first_match
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import NoSpectraError, Source
from colour_vora.io.tables.cells import number_in, parse_numbers
from colour_vora.io.tables.sheet import (
    MAXIMUM_SIDE,
    Sheet,
    require_cells,
    require_rows,
    sheet_of,
)
from colour_vora.utilities.hints import Array

_BAND = re.compile(
    r"(?i)(?:spec|spectral|spectral_?nm|nm|r)?_?(\d{3,4}(?:\.\d+)?)(?:_?nm)?"
)
# A quotation, a comment or a word.
_TOKEN = re.compile(r'"([^"]*)"|#.*|([^\s";]+)')
# What stands between two tabs, and is not one name.
_FIELDS = re.compile(r".*[\d_]")
_NUMBERS = re.compile(r"[-+\d.,eE ]+$")
_NAMES = ("SAMPLE_NAME", "SAMPLE_LOC", "SAMPLE_ID", "SAMPLEID")
# By a word in the file's first line, its MEAS_TYPE or its DEVICE_CLASS.
_KINDS: dict[Quantity, str] = {
    "light": "CCSS|EMIS|AMBIENT|FLASH|DISPLAY",
    "transmittance": "TRANSMIS",
    "reflectance": "REFLECT|OUTPUT|INPUT",
}
# By the field that holds a value, or else by SPECTRAL_NORM.
_UNITS = {
    "SPECTRAL_PCT": "percent",
    "SPECTRAL_DEC": "fraction",
    100: "percent",
    1: "fraction",
}


def looks_like_cgats(text: str) -> bool:
    """Return whether ``text`` declares its fields."""
    return bool(re.search(r'(?im)^[ \t"]*BEGIN_DATA_FORMAT\b', text[:1_000_000]))


class _Table(NamedTuple):
    keywords: dict[str, str]
    fields: list[str]
    #: Each row's cells, by the number of its line.
    rows: dict[int, list[str]]


def read_cgats(source: Source) -> list[Dataset]:
    """Return each table that holds spectra."""
    datasets = [
        found for table in _tables(source) if (found := _spectra(source, table))
    ]
    if not datasets:
        raise source.error(
            "is CGATS with no spectra in it; export its spectral fields too",
            NoSpectraError,
        )
    return datasets


def cgats_sheets(source: Source) -> list[Sheet]:
    """Return the first table as cells under its fields, with its keywords as notes."""
    return [
        sheet_of(
            source, {0: fields} | rows, notes="\n".join(map(" ".join, keywords.items()))
        )
        for keywords, fields, rows in _tables(source)[:1]
    ]


def _tables(source: Source) -> list[_Table]:
    """Return each table, with the keywords and the fields that stand above it."""
    tables = []
    keywords: dict[str, str] = {}
    fields: list[str] = []
    rows: dict[int, list[str]] = {}
    row: list[str] = []
    section = ""
    cells = 0
    for number, line in enumerate(split_lines(source), 1):
        tokens = _tokens(line, section, len(fields))
        if not tokens:
            continue
        cells += len(tokens)
        require_cells(source, cells)
        word = tokens[0].upper()
        if word in ("BEGIN_DATA_FORMAT", "BEGIN_DATA"):
            section = word
            rows = {}
            if word == "BEGIN_DATA_FORMAT":
                fields = tokens[1:]
        elif word in ("END_DATA_FORMAT", "END_DATA"):
            if section == "BEGIN_DATA" and rows:
                tables.append(_Table(dict(keywords), fields, rows))
                _check_rows(source, tables[-1])
            section = ""
        elif section == "BEGIN_DATA_FORMAT":
            fields += tokens
        elif section and rows and len(row) + len(tokens) <= len(fields):
            row += tokens  # The last row has wrapped onto this line.
        elif section:
            rows[number] = row = tokens
        else:
            keywords.setdefault("FIRST", word)
            # This one is given twice: for the illuminant, and for the observer.
            before = keywords.get(word, "") if word == "WEIGHTING_FUNCTION" else ""
            keywords[word] = " ".join([before, *tokens[1:]]).strip()
        require_rows(source, max(len(rows), len(fields)))
    if section:
        raise source.error(f"ends before the END of its {section}")
    return tables


def _check_rows(source: Source, table: _Table) -> None:
    """Refuse a row that does not fill the fields, and warn if any are missing."""
    keywords, fields, rows = table
    stated = number_in(keywords.get("NUMBER_OF_SETS", ""))
    if 0 < stated != len(rows):
        source.note(f"has {len(rows):,} rows, where NUMBER_OF_SETS says {stated:,.0f}")
    for line, cells in rows.items():
        if len(cells) != len(fields):
            raise source.error(
                f"line {line}: {len(cells)} values for {len(fields)} fields"
            )


def _tokens(line: str, section: str, width: int) -> list[str]:
    """Return the cells of a line in ``section``, where a row has ``width`` of them."""
    if '"' in line or "#" in line:
        found = islice(_TOKEN.finditer(line), MAXIMUM_SIDE + 1)
        return [token[1] or token[2] or "" for token in found if token[0][0] != "#"]
    words = line.replace(";", " ").split(maxsplit=MAXIMUM_SIDE)
    if "\t" not in line or not section:
        return words
    # Between tabs, X-Rite leaves a name of several words bare.
    cells = [cell.strip() for cell in line.split("\t", MAXIMUM_SIDE) if cell.strip()]
    if len(cells) == len(words):
        return words
    if section == "BEGIN_DATA_FORMAT":
        several = _FIELDS
    elif width in (len(cells), len(words)):
        return cells if len(cells) == width else words
    else:
        several = _NUMBERS
    return [
        word
        for cell in cells
        for word in (cell.split() if several.match(cell) else [cell])
    ]


def _spectra(source: Source, table: _Table) -> Dataset | None:
    """Return a curve for each row, if the table has spectral fields."""
    keywords = table.keywords
    fields = [field.upper() for field in table.fields]
    # Either a field for each band, or pairs of a wavelength and its value.
    pairs = [
        i
        for i, (field, following) in enumerate(pairwise(fields))
        if field == "SPECTRAL_NM" and following in _UNITS
    ]
    bands = {
        i: float(found[1])
        for i, field in enumerate(fields)
        if (found := _BAND.fullmatch(field))
    }
    columns = [i + 1 for i in pairs] or list(bands)
    if len(columns) < 2:
        return None
    norm = number_in(keywords.get("SPECTRAL_NORM", ""))
    unit = _UNITS.get(fields[columns[0]] if pairs else norm)
    wavelengths = _unrounded(np.array(list(bands.values())), keywords)
    named = [fields.index(name) for name in _NAMES if name in fields]
    curves = []
    for count, (line, cells) in enumerate(table.rows.items(), 1):
        place = f"line {line}"
        if pairs:
            wavelengths = parse_numbers(source, [cells[i] for i in pairs], place)
        values = parse_numbers(source, [cells[i] for i in columns], place)
        name = cells[named[0]].strip(" -") if named else ""
        curves.append(
            Curve(name or f"sample {count}", wavelengths, values, unit, named=True)
        )
    said = " ".join(
        keywords.get(key, "") for key in ("FIRST", "MEAS_TYPE", "DEVICE_CLASS")
    )
    return Dataset(curves, kind=first_match(_KINDS, said.upper()))


def _unrounded(wavelengths: Array, keywords: dict[str, str]) -> Array:
    """Return the true bands, where ArgyllCMS rounded them in its fields' names."""
    first = number_in(keywords.get("SPECTRAL_START_NM", ""))
    last = number_in(keywords.get("SPECTRAL_END_NM", ""))
    if not 0 < first < last < 1e6:
        return wavelengths
    even = np.linspace(first, last, len(wavelengths))
    return even if (abs(even - wavelengths) <= 0.51).all() else wavelengths
