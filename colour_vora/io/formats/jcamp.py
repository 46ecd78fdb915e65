"""JCAMP-DX: pairs, or evenly spaced ordinates in any of its compressions."""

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

_TABLES = ("XYDATA", "XYPOINTS")
# An exponent needs its sign, since a bare E is a squeezed digit.
_TOKEN = re.compile(
    r"([@A-Za-s%]|[+-]?(?=\.?\d))(\d*\.?\d*(?:[eE][+-]\d{1,3})?)|([^\s,;])"
)
# The first digit of a value, of a difference from the last, and of a count of repeats.
_SQUEEZED = {c: str(i) for i, c in enumerate("@ABCDEFGHI")} | {
    c: str(-i) for i, c in enumerate("abcdefghi", 1)
}
_DIFFERENCE = {c: str(i) for i, c in enumerate("%JKLMNOPQR")} | {
    c: str(-i) for i, c in enumerate("jklmnopqr", 1)
}
_REPEATS = {c: str(i) for i, c in enumerate("STUVWXYZs", 1)}


def looks_like_jcamp(text: str) -> bool:
    """Return whether ``text`` has JCAMP's labels."""
    return bool(
        re.search(
            r"(?im)^[ \t]*##[ \t]*(JCAMP[- ]?DX|XYDATA|XYPOINTS)[ \t]*=", text[:100_000]
        )
    )


def read_jcamp(source: Source) -> list[Dataset]:
    """Return the spectrum of each block."""
    blocks: list[tuple[dict[str, str], _Lines]] = [({}, [])]
    in_table = False
    for number, line in enumerate(split_lines(source), 1):
        line = line.partition("$$")[0].strip()
        if line.startswith("##"):
            label, _, value = line[2:].partition("=")
            label = re.sub(r"[\s/_-]", "", label).upper()
            if label == "TITLE":
                blocks.append(({}, []))
            if len(blocks) > MAXIMUM_BLOCKS:
                raise source.over(MAXIMUM_BLOCKS, "blocks")
            blocks[-1][0][label], in_table = value.strip(), label in _TABLES
        elif line and in_table:
            blocks[-1][1].append((number, line))
    datasets, cells = [], 0
    for labels, lines in blocks:
        if lines:
            datasets.append(_spectrum(source, labels, lines))
            require_cells(source, cells := cells + len(datasets[-1].curves[0].values))
    if not datasets:
        raise source.error(
            "is JCAMP-DX with no XYDATA or XYPOINTS; export it with either"
        )
    return datasets


def _spectrum(source: Source, labels: dict[str, str], lines: _Lines) -> Dataset:
    def number(label: str, default: str = "") -> float:
        return float(
            parse_numbers(source, [labels.get(label) or default], f"##{label}")[0]
        )

    if "X++" in labels.get("XYDATA", "").upper().replace(" ", ""):
        y = _ordinates(source, lines)
        with np.errstate(all="ignore"):
            x: Array = np.linspace(number("FIRSTX"), number("LASTX"), len(y))
    else:
        x, y = _pairs(source, lines)
        x = _scaled(source, x, number("XFACTOR", "1"))
    if number("NPOINTS", str(len(y))) != len(y):
        raise source.error(
            f"has {len(y):,} points, where ##NPOINTS says {labels['NPOINTS']}"
        )
    x_units, y_units = labels.get("XUNITS", ""), labels.get("YUNITS", "")
    if re.search(r"(?i)1 ?/ ?cm|cm-1", x_units):
        x, x_units = 1e7 / np.where(x > 1e-9, x, -1), "nm"
    elif x_units and not re.search(r"(?i)met(er|re)|nm|[uµ]m|angs", x_units):
        raise source.error(f'its ##XUNITS, "{x_units}", are no wavelengths')
    y = _scaled(source, y, number("YFACTOR", "1"))
    curve = Curve(
        y_units.capitalize() or "Y", _scaled(source, x, 1), y, unit_of(y_units), x_units
    )
    return Dataset([curve], labels.get("TITLE") or None)


def _scaled(source: Source, values: Array, factor: float) -> Array:
    with np.errstate(all="ignore"):
        if not np.isfinite(scaled := values * factor).all():
            raise source.error("holds a number too large to be finite")
    return scaled


def _pairs(source: Source, lines: _Lines) -> tuple[Array, Array]:
    numbers: list[float] = []
    for line, text in lines:
        cells = re.split(
            r"[\s,;]+", text.strip(" ,;"), maxsplit=2 * MAXIMUM_WAVELENGTHS
        )
        if len(cells) % 2:
            raise source.error(f"line {line}: a wavelength has no value")
        numbers += parse_numbers(source, cells, f"line {line}").tolist()
        if len(numbers) > 2 * MAXIMUM_WAVELENGTHS:
            raise source.too_long()
    return np.array(numbers[::2]), np.array(numbers[1::2])


def _ordinates(source: Source, lines: _Lines) -> Array:
    """Return the values of lines that each start with an abscissa."""
    values: list[float] = []
    step = None
    for line, text in lines:
        # After a difference, the next line repeats the last value, as a check.
        check, step = step is not None, None
        own: list[float] = []
        for lead, rest, stray in (
            token.groups("") for token in islice(_TOKEN.finditer(text), 1, None)
        ):
            try:
                if stray:
                    raise ValueError
                if lead in _REPEATS:
                    count = min(int(_REPEATS[lead] + rest), MAXIMUM_WAVELENGTHS + 2)
                    own += [own[-1] + (step or 0) * i for i in range(1, count)]
                elif lead in _DIFFERENCE:
                    step = float(_DIFFERENCE[lead] + rest)
                    own.append(own[-1] + step)
                else:
                    step = None
                    own.append(float(_SQUEEZED.get(lead, lead) + rest))
            except (ValueError, IndexError):
                raise source.error(
                    f'line {line}: "{(stray or lead + rest)[:40]}" is no value'
                ) from None
            if len(values) + len(own) > MAXIMUM_WAVELENGTHS + 1:
                raise source.too_long()
        if (
            check
            and own
            and not abs(own.pop(0) - values[-1]) <= 1e-6 * (1 + abs(values[-1]))
        ):
            raise source.error(
                f"line {line}: its first value fails the check on the last line"
            )
        values += own
    return np.array(values, dtype=np.float64)
