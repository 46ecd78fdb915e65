"""Numbers as people type them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from enum import IntEnum

import numpy as np

from colour_vora.io.source import Source
from colour_vora.utilities.hints import Array


class Kind(IntEnum):
    """What a cell holds. ``NUMBER`` and all after it are numbers."""

    BLANK = 0
    TEXT = 1
    NUMBER = 2
    #: Written with a percent sign, and already divided by 100.
    PERCENT = 3
    DECIMAL_COMMA = 4
    #: Such as 1,234: read with a decimal comma, which may group thousands instead.
    DOUBTFUL_COMMA = 5


_NUMBER = re.compile(r"([-+]?[\d.,]+)([eE][-+]?\d+)? ?(%|(?i:nm|[uμ]m))?")
# A wavelength as a field's name: SPEC_400, nm400, Spectral Data 400[nm].
_FIELD = re.compile(
    r"(?:spectral[ _]?(?:data|nm)?|spec|nm)[ _]?(\d{3,4}(?:[.,]\d+)?) ?(?:\W?nm\W?)?",
    re.IGNORECASE,
)
_THIN_SPACE = re.compile(r"(?<=\d)[\u00a0\u202f\u2009\u2007](?=\d{3}(?!\d))")
# Numbers whose thousands are grouped, by the mark between them.
_GROUPED = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


def may_group_thousands(text: str, mark: str) -> bool:
    """Return whether ``text`` is well formed with ``mark`` between thousands."""
    return bool(_GROUPED[mark].fullmatch(text.strip()))


def without_spaced_thousands(text: str) -> str:
    """Return ``text`` without the no-break spaces between its thousands."""
    return _THIN_SPACE.sub("", text)


def parse_cell(text: str) -> tuple[float, Kind]:
    """Return a cell's finite number, or NaN, and its kind."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", without_spaced_thousands(text))
        text = text.replace("−", "-")
    text = text.strip()
    match = _NUMBER.fullmatch(text)
    if not match:
        if field := _FIELD.fullmatch(text):
            return float(field[1].replace(",", ".")), Kind.NUMBER
        return math.nan, Kind.TEXT if text else Kind.BLANK
    digits, exponent, unit = match.groups("")
    kind = Kind.NUMBER
    if "," in digits:
        grouped = not exponent and may_group_thousands(digits, ",")
        if grouped and ("." in digits or digits.count(",") > 1):
            digits = digits.replace(",", "")
        else:
            if may_group_thousands(digits, "."):
                digits = digits.replace(".", "")
            digits = digits.replace(",", ".")
            kind = Kind.DOUBTFUL_COMMA if grouped else Kind.DECIMAL_COMMA
    try:
        number = float(digits + exponent)
    except ValueError:
        return math.nan, Kind.TEXT
    if not math.isfinite(number):
        return math.nan, Kind.TEXT
    return (number / 100, Kind.PERCENT) if unit == "%" else (number, kind)


def parse_row(cells: Sequence[str]) -> tuple[Sequence[float], bytes]:
    """Return the numbers in ``cells`` and their kinds. A number may not be finite."""
    if "_" not in "".join(cells):  # float() would read 1_0 as 10.
        with suppress(ValueError):
            return list(map(float, cells)), bytes([Kind.NUMBER]) * len(cells)
    numbers, kinds = zip(*map(parse_cell, cells), strict=True)
    return numbers, bytes(kinds)


def parse_numbers(source: Source, cells: Sequence[str], place: str) -> Array:
    """Return the numbers in ``cells``, which stand at ``place`` in the file."""
    source.require_wavelengths(len(cells))
    numbers = np.array(parse_row(cells)[0])
    finite = np.isfinite(numbers)
    if not finite.all():
        raise source.error(f"{place}: {describe_bad_cell(cells[finite.argmin()])}")
    return numbers


def number_in(text: str) -> float:
    """Return a cell's finite number, or NaN."""
    return parse_cell(text)[0]


def is_number(text: str) -> bool:
    """Return whether a cell holds a finite number."""
    return parse_cell(text)[1] >= Kind.NUMBER


def counts_up(values: Array) -> bool:
    """Return whether ``values`` number rows or columns, from 0 or from 1."""
    return values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def describe_bad_cell(text: str) -> str:
    """Return why a cell is not a number."""
    text = text.strip()
    return f'"{text[:40]}" is not a finite number' if text else "a value is missing"
