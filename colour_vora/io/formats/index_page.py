"""A page of the refractiveindex.info database, in its YAML."""

import re
from collections import defaultdict

import numpy as np

from colour_vora.io.formats.delimited import split_lines
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import Source
from colour_vora.io.tables.cells import is_number, parse_numbers

_TYPE = re.compile(r"(?m)^[ \t]*-[ \t]*type:[ \t]*(?:tabulated (nk|n|k)\b|formula)")


def looks_like_index_page(text: str) -> bool:
    """Return whether ``text`` has an entry of that database."""
    return bool(_TYPE.search(text[:100_000]))


def read_index_page(source: Source) -> list[Dataset]:
    """Return n and k, as far as they are tabulated."""
    tables = defaultdict(list)
    columns = ""  # The letters of the table that the line is in, such as "nk".
    for number, line in enumerate(split_lines(source), 1):
        cells = line.split(maxsplit=4)
        if not cells:
            continue
        is_note = cells[0].startswith("#") or (":" in line and not is_number(cells[0]))
        if entry := _TYPE.match(line):
            columns = entry[1]
        elif not line[0].isspace():
            columns = ""
        elif columns and not is_note:
            place = f"line {number}"
            if len(cells) != len(columns) + 1:
                raise source.error(f"{place}: {len(columns) + 1} numbers are needed")
            wavelength, *indices = parse_numbers(source, cells, place)
            for name, value in zip(columns, indices, strict=True):
                tables[name].append((wavelength, value))
                source.require_wavelengths(len(tables[name]))
    if "n" not in tables:
        raise source.error(
            "gives n as a dispersion formula, which we do not read; download its table "
            "as CSV, give the material's name, or pass a function of wavelength"
        )
    curves = []
    for name, rows in tables.items():
        wavelengths, values = np.transpose(rows)
        curves.append(Curve(name, wavelengths, values, wavelength_label="um"))
    return [Dataset(curves, kind="index")]
