"""The camera database of Jiang, Liu, Gu and Süsstrunk (2013)."""

import re
from itertools import filterfalse

import numpy as np

from colour_vora.io.formats.delimited import split_lines
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import Source
from colour_vora.io.tables.cells import describe_bad_cell, is_number, number_in

# The file does not list them. Each camera is a name, then a row a channel.
_WAVELENGTHS = np.arange(400.0, 721, 10)


def looks_like_camspec(text: str) -> bool:
    """Return whether ``text`` opens with a name, then rows of 33 values."""
    lines = list(filter(None, map(_cells, text[:20_000].split("\n"))))
    layout = "".join("v" if _is_values(cells) else "n" for cells in lines)
    rows = list(filter(_is_values, lines))[:3]
    if not re.match(r"n+v{2,3}(n|$)", layout) or len(_WAVELENGTHS) not in map(
        len, rows
    ):
        return False
    for row in rows:
        values = list(map(number_in, filter(is_number, row)))
        if min(values) > 0.1 and abs(np.sign(np.diff(values)).mean()) > 0.85:
            return False  # These are the wavelengths of a table that runs along rows.
    return True


def read_camspec(source: Source) -> list[Dataset]:
    """Return every camera in the file."""
    cameras: list[Dataset] = []
    name = None
    wanted: list[str] = []  # The channels that the present camera still lacks.
    named_at = 0
    # A last name, so that the last camera is checked as the others are.
    for number, line in enumerate([*split_lines(source), "End"], 1):
        cells = _cells(line)
        if _is_values(cells):
            if name is not None:
                source.note_name(name)
                cameras.append(Dataset([], name, "camera"))
                wanted = ["red", "green", "blue"]
                name = None
            if not wanted:
                raise source.error(
                    f"line {number}: a camera's name is needed before this row"
                )
            cameras[-1].curves.append(_channel(wanted.pop(0), cells, number))
        elif cells and not line.lstrip().startswith("#"):
            if wanted:
                raise source.error(
                    f'line {named_at}: "{cameras[-1].name}" needs three rows of values'
                )
            name = line.strip(" \t,;")
            named_at = number
    return cameras


def _cells(line: str) -> list[str]:
    separators = r"[\s;]+" if re.search(r"[\t;]|\d \d", line) else r"[\s,]+"
    return [cell for cell in re.split(separators, line, maxsplit=100) if cell]


def _is_values(cells: list[str]) -> bool:
    return sum(map(is_number, cells[:20])) >= 10


def _channel(label: str, cells: list[str], line: int) -> Curve:
    curve = Curve(label, _WAVELENGTHS, np.array(list(map(number_in, cells))))
    if bad := list(filterfalse(is_number, cells)):
        curve.fault = f"line {line}: {describe_bad_cell(bad[0])}"
    elif len(cells) != len(_WAVELENGTHS):
        curve.fault = f"line {line}: {len(cells)} values, where 400–720 nm needs 33"
    return curve
