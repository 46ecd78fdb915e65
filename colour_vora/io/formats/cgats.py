"""CGATS text: ArgyllCMS's .sp, .ti3, .cie and .ccss, and X-Rite's exports."""

import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from colour_vora.io.formats.delimited import split_lines
from colour_vora.io.labels import Quantity
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import NoSpectraError, Source
from colour_vora.io.tables.cells import parse_cell, parse_numbers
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
_TOKEN = re.compile(r'"([^"]*)"|(#.*)|([^\s";]+)')
# What stands between two tabs, and is not one name.
_FIELDS, _NUMBERS = re.compile(r".*[\d_]"), re.compile(r"[-+\d.,eE ]+$")
_NAMES = ("SAMPLE_NAME", "SAMPLE_LOC", "SAMPLE_ID", "SAMPLEID")
# By a word in the file's first line, its MEAS_TYPE or its DEVICE_CLASS.
_KINDS: dict[str, Quantity] = {
    "CCSS|EMIS|AMBIENT|FLASH|DISPLAY": "light",
    "TRANSMIS": "transmittance",
    "REFLECT|OUTPUT|INPUT": "reflectance",
}


def looks_like_cgats(text: str) -> bool:
    """Return whether ``text`` declares its fields."""
    return bool(re.search(r'(?im)^[ \t"]*BEGIN_DATA_FORMAT\b', text[:1_000_000]))


class _Table(NamedTuple):
    keywords: dict[str, str]
    fields: list[str]
    #: The number of each row's line, and its cells.
    rows: list[tuple[int, list[str]]]


def read_cgats(source: Source) -> list[Dataset]:
    """Return each table that holds spectra."""
    datasets = [_spectra(source, *table) for table in _tables(source)]
    if not any(datasets):
        raise source.error(
            "is CGATS with no spectra in it; export its spectral fields too",
            NoSpectraError,
        )
    return [dataset for dataset in datasets if dataset]


def cgats_sheets(source: Source) -> list[Sheet]:
    """Return the first table as cells under its fields, with its keywords as notes."""
    tables = _tables(source)
    if not tables:
        return []
    keywords, fields, rows = tables[0]
    notes = "\n".join(map(" ".join, keywords.items()))
    return [sheet_of(source, {0: fields} | dict(rows), notes=notes)]


def _tables(source: Source) -> list[_Table]:
    keywords: dict[str, str] = {}
    fields: list[str] = []
    rows: list[tuple[int, list[str]]] = []
    tables, section, cells = [], "", 0
    for number, line in enumerate(split_lines(source), 1):
        tokens = _tokens(line, section, len(fields))
        word = tokens[0].upper() if tokens else ""
        require_cells(source, cells := cells + len(tokens))
        if word in ("BEGIN_DATA_FORMAT", "BEGIN_DATA"):
            section, rows = word, []
            fields = tokens[1:] if word == "BEGIN_DATA_FORMAT" else fields
        elif word in ("END_DATA_FORMAT", "END_DATA"):
            if section == "BEGIN_DATA" and rows:
                tables.append(_whole(source, _Table(dict(keywords), fields, rows)))
            section = ""
        elif section == "BEGIN_DATA_FORMAT":
            fields += tokens
        elif section and tokens:
            # A row may wrap.
            if rows and len(rows[-1][1]) + len(tokens) <= len(fields):
                rows[-1][1].extend(tokens)
            else:
                rows.append((number, tokens))
        elif tokens:
            keywords.setdefault("FIRST", word)
            # This one is given twice: for the illuminant, and for the observer.
            before = keywords.get(word, "") if word == "WEIGHTING_FUNCTION" else ""
            keywords[word] = " ".join([before, *tokens[1:]]).strip()
        require_rows(source, max(len(rows), len(fields)))
    if section:
        raise source.error(f"ends before the END of its {section}")
    return tables


def _whole(source: Source, table: _Table) -> _Table:
    """Return ``table``, if each of its rows fills the fields."""
    count, width = len(table.rows), len(table.fields)
    stated = parse_cell(table.keywords.get("NUMBER_OF_SETS", ""))[0]
    if stated > 0 and stated != count:
        source.note(f"has {count:,} rows, where NUMBER_OF_SETS says {stated:,.0f}")
    for line, cells in table.rows:
        if len(cells) != width:
            raise source.error(f"line {line}: {len(cells)} values for {width} fields")
    return table


def _tokens(line: str, section: str, width: int) -> list[str]:
    """Return the cells of a line in ``section``, where a row has ``width`` of them."""
    if '"' in line or "#" in line:
        found = islice(_TOKEN.finditer(line), MAXIMUM_SIDE + 1)
        return [t[1] if t[1] is not None else t[3] for t in found if not t[2]]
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


def _spectra(
    source: Source,
    keywords: dict[str, str],
    fields: list[str],
    rows: list[tuple[int, list[str]]],
) -> Dataset | None:
    fields = [field.upper() for field in fields]
    # Either a field for each band, or pairs of a wavelength and its value.
    pairs = [
        i
        for i, f in enumerate(fields[:-1])
        if f == "SPECTRAL_NM" and fields[i + 1] in ("SPECTRAL_PCT", "SPECTRAL_DEC")
    ]
    bands = {
        i: float(found[1])
        for i, field in enumerate(fields)
        if (found := _BAND.fullmatch(field))
    }
    columns = [i + 1 for i in pairs] or list(bands)
    if len(columns) < 2:
        return None
    norm = parse_cell(keywords.get("SPECTRAL_NORM", ""))[0]
    unit = {100.0: "percent", 1.0: "fraction"}.get(norm)
    if pairs:
        unit = "percent" if fields[columns[0]] == "SPECTRAL_PCT" else "fraction"
    wavelengths = _exact(np.array(list(bands.values())), keywords)
    named = next((fields.index(name) for name in _NAMES if name in fields), None)
    curves = []
    for count, (line, cells) in enumerate(rows, 1):
        if pairs:
            wavelengths = parse_numbers(
                source, [cells[i] for i in pairs], f"line {line}"
            )
        values = parse_numbers(source, [cells[i] for i in columns], f"line {line}")
        name = cells[named].strip(" -") if named is not None else ""
        curves.append(
            Curve(name or f"sample {count}", wavelengths, values, unit, named=True)
        )
    said = " ".join(
        keywords.get(key, "") for key in ("FIRST", "MEAS_TYPE", "DEVICE_CLASS")
    ).upper()
    return Dataset(
        curves,
        kind=next(
            (kind for words, kind in _KINDS.items() if re.search(words, said)), None
        ),
    )


def _exact(wavelengths: Array, keywords: dict[str, str]) -> Array:
    """Return the true bands, where ArgyllCMS rounded them in its fields' names."""
    first, last = (
        parse_cell(keywords.get(f"SPECTRAL_{end}_NM", ""))[0]
        for end in ("START", "END")
    )
    even = (
        np.linspace(first, last, len(wavelengths))
        if 0 < first < last < 1e6
        else wavelengths
    )
    return even if np.allclose(even, wavelengths, rtol=0, atol=0.51) else wavelengths
