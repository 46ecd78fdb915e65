"""JCAMP-DX: pairs, or evenly spaced ordinates in any of its compressions."""

import math
import re
from itertools import islice

import numpy as np

from colour_vora.io.formats.delimited import split_lines
from colour_vora.io.labels import unit_of
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import Source
from colour_vora.io.tables.cells import parse_numbers
from colour_vora.io.tables.reader import MAXIMUM_BLOCKS
from colour_vora.io.tables.sheet import require_cells
from colour_vora.spectra.grid import MAXIMUM_WAVELENGTHS
from colour_vora.utilities.hints import Array

_Lines = list[tuple[int, str]]

# A number's lead and the rest of it, or a stray character.
# An exponent needs its sign, since a bare E is a squeezed digit.
_TOKEN = re.compile(
    r"([@A-Za-s%]|[+-]?(?=\.?\d))(\d*\.?\d*(?:[eE][+-]\d{1,3})?)|[^\s,;]"
)
# A letter stands for the first digit, and any sign, of a value, of a difference from
# the last value, or of a count of repeats.
_SQUEEZED = {letter: i for i, letter in enumerate("ihgfedcba@ABCDEFGHI", -9)}
_DIFFERENCE = {letter: i for i, letter in enumerate("rqponmlkj%JKLMNOPQR", -9)}
_REPEATS = {letter: i for i, letter in enumerate("STUVWXYZs", 1)}


def looks_like_jcamp(text: str) -> bool:
    """Return whether ``text`` has JCAMP's labels."""
    return bool(
        re.search(
            r"(?im)^[ \t]*##[ \t]*(JCAMP[- ]?DX|XYDATA|XYPOINTS)[ \t]*=", text[:100_000]
        )
    )


def read_jcamp(source: Source) -> list[Dataset]:
    """Return the spectrum of each block."""
    labels: dict[str, str] = {}
    table: _Lines = []
    blocks = [(labels, table)]
    label = ""
    for number, line in enumerate(split_lines(source), 1):
        line = line.partition("$$")[0].strip()
        if line.startswith("##"):
            label, _, value = line[2:].partition("=")
            label = re.sub(r"[\s/_-]", "", label).upper()
            if label == "TITLE":
                labels = {}
                table = []
                blocks.append((labels, table))
            source.require_at_most(MAXIMUM_BLOCKS, len(blocks), "blocks")
            labels[label] = value.strip()
        elif line and label in ("XYDATA", "XYPOINTS"):
            table.append((number, line))
    datasets = []
    cells = 0
    for labels, table in blocks:
        if table:
            curve = _spectrum(source, labels, table)
            datasets.append(Dataset([curve], labels.get("TITLE", "")))
            cells += len(curve.values)
            require_cells(source, cells)
    if not datasets:
        raise source.error(
            "is JCAMP-DX with no XYDATA or XYPOINTS; export it with either"
        )
    return datasets


@np.errstate(all="ignore")  # Whatever overflows is refused at the end.
def _spectrum(source: Source, labels: dict[str, str], lines: _Lines) -> Curve:
    def number(label: str, default: str = "") -> float:
        return parse_numbers(source, [labels.get(label) or default], f"##{label}")[0]

    if "X++" in labels.get("XYDATA", "").upper().replace(" ", ""):
        y = _ordinates(source, lines)
        x: Array = np.linspace(number("FIRSTX"), number("LASTX"), len(y))
    else:
        x, y = _pairs(source, lines)
        x = x * number("XFACTOR", "1")
    if number("NPOINTS", str(len(y))) != len(y):
        raise source.error(
            f"has {len(y):,} points, where ##NPOINTS says {labels['NPOINTS']}"
        )
    y = y * number("YFACTOR", "1")
    if not np.isfinite([x, y]).all():
        raise source.error("holds a number too large to be finite")
    x_units = labels.get("XUNITS", "")
    y_units = labels.get("YUNITS", "")
    if re.search(r"(?i)1 ?/ ?cm|cm-1", x_units):
        x = 1e7 / np.where(x > 1e-9, x, -1)
        x_units = "nm"
    elif x_units and not re.search(r"(?i)met(er|re)|nm|[uµ]m|angs", x_units):
        raise source.error(f'its ##XUNITS, "{x_units}", are not a unit of wavelength')
    return Curve(y_units.capitalize() or "Y", x, y, unit_of(y_units), x_units)


def _pairs(source: Source, lines: _Lines) -> Array:
    """Return the abscissae and the ordinates of lines that hold pairs."""
    numbers: list[float] = []
    for line, text in lines:
        cells = re.split(
            r"[\s,;]+", text.strip(" ,;"), maxsplit=2 * MAXIMUM_WAVELENGTHS
        )
        if len(cells) % 2:
            raise source.error(f"line {line}: a wavelength has no value")
        numbers.extend(parse_numbers(source, cells, f"line {line}"))
        source.require_wavelengths(len(numbers) / 2)
    return np.reshape(numbers, (-1, 2)).T


def _ordinates(source: Source, lines: _Lines) -> Array:
    """Return the values of lines that each start with an abscissa."""
    values: list[float] = []
    step = None
    for line, text in lines:
        # After a difference, the next line repeats the last value, as a check.
        repeats_last = step is not None
        step = None
        own: list[float] = []
        for token in islice(_TOKEN.finditer(text), 1, None):
            lead, rest = token.groups("")
            try:
                if lead in _REPEATS:
                    count = min(int(f"{_REPEATS[lead]}{rest}"), MAXIMUM_WAVELENGTHS + 2)
                    own += [own[-1] + (step or 0) * i for i in range(1, count)]
                elif lead in _DIFFERENCE:
                    step = float(f"{_DIFFERENCE[lead]}{rest}")
                    own.append(own[-1] + step)
                else:
                    step = None
                    own.append(float(f"{_SQUEEZED.get(lead, lead)}{rest}"))
            except (ValueError, IndexError):
                raise source.error(
                    f'line {line}: "{token[0][:40]}" is no value'
                ) from None
            source.require_wavelengths(len(values) + len(own) - 1)
        if (
            repeats_last
            and own
            and not math.isclose(own.pop(0), values[-1], rel_tol=1e-6, abs_tol=1e-6)
        ):
            raise source.error(
                f"line {line}: its first value fails the check, as it does not repeat "
                "the last value of the line above"
            )
        values += own
    return np.array(values)
