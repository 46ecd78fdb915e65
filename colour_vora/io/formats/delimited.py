"""CSV, TSV and space-separated text."""

import csv
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import takewhile

from colour_vora.io.atomic import write_atomically
from colour_vora.io.labels import (
    is_auxiliary,
    is_spread_of_another,
    is_wavelength,
    own_name,
    per_what,
    quantity_of,
    unit_of,
)
from colour_vora.io.records import Dataset
from colour_vora.io.source import Source, as_path
from colour_vora.io.tables.cells import (
    Kind,
    is_number,
    parse_cell,
    without_spaced_thousands,
)
from colour_vora.io.tables.reader import WAVELENGTH_HEADING, require_table
from colour_vora.io.tables.sheet import MAXIMUM_SIDE, Sheet, make_sheet, require_lines
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.text import from_spreadsheet_cell, spreadsheet_cell

_SPACES = " "
# In order of preference, where two fit equally well.
_DELIMITERS = ("\t", ";", ",", "|", _SPACES)
# A spreadsheet's #N/A or #REF! is a bad cell, and no comment.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])#*|//|%+(?= ))")
_END_COMMENT = re.compile(r"(?<=\d) +# ")
_SPACED_NUMBERS = re.compile(r"\d%? +[-+.]?\d")
# A word or a quotation, with any units after it.
_HEADING = re.compile(r'(?:"[^"]*"|[^\s"]+)(?:\s+(?:[(\[][^)\]]*[)\]]|%(?!\S)))*')

_OUR_OWN = re.compile(r"wavelength,([^,\n]*)\n\d+\.\d+,\d[\d.e-]*\n")


def text_sheet(source: Source) -> Sheet:
    """Return the cells of a text file."""
    lines = split_lines(source)
    delimiter = _sniff(lines)
    _join_quoted(lines, delimiter)

    @lru_cache(maxsize=64)
    def readings(number: int) -> list[list[str]]:
        line = lines[number - 1]
        if comment := _COMMENT.match(line):
            line = line[comment.end() :]
        head = line[:10_000].strip()
        return [
            split_cells(line, delimiter),
            re.split(r"\s*\t\s*|\s{2,}", head),
            [word.strip('"') for word in _HEADING.findall(head)],
            *(split_cells(head, other) for other in ",;"),
        ]

    rows = (
        (number, None if _COMMENT.match(line) else split_cells(line, delimiter))
        for number, line in enumerate(lines, 1)
    )
    return make_sheet(source, rows, readings, loose=delimiter == _SPACES)


def read_delimited(source: Source) -> list[Dataset]:
    """Return the tables in a text file."""
    datasets = require_table(source, text_sheet(source))
    dataset = datasets[0]
    curve = dataset.curves[0]
    is_only_curve = len(datasets) == len(dataset.curves) == 1
    if is_only_curve and curve.wavelength_label == WAVELENGTH_HEADING:
        # This is how we write a filter, under its name.
        dataset.name = own_name(curve.label)
        if own := _OUR_OWN.match(source.text):
            fractions = not ((curve.values < 0) | (curve.values > 1)).any()
            dataset.ours = fractions and _could_mislead(from_spreadsheet_cell(own[1]))
    return datasets


def _could_mislead(name: str) -> bool:
    """Return whether a name that some release left unmarked reads as a quantity."""
    always_marked = unit_of(name) or re.search(
        "(?i)reflect(ance|ion|ivity)|absorptance", name
    )
    is_quantity = name == "A" or quantity_of(name) not in (None, "transmittance")
    return is_quantity and not always_marked


def split_lines(source: Source) -> list[str]:
    """Return the lines of a text file, within the limit on their number."""
    require_lines(source, source.text.count("\n"))
    return source.text.split("\n")


def encode_csv(name: str, wavelengths: Array, values: Array) -> bytes:
    """Return a filter as a table that colour's CSV reader also takes."""
    return encode_filters([name], wavelengths, values[:, None])


def encode_filters(names: list[str], wavelengths: Array, values: Array) -> bytes:
    """Return filters side by side."""
    headings = [WAVELENGTH_HEADING, *map(_heading, names)]
    return encode_columns(headings, wavelengths.tolist(), values)


def _heading(name: str) -> str:
    """Return a filter's name, marked if a reader could take it for anything else."""
    label = spreadsheet_cell(name) or "transmittance"
    tests = (
        unit_of,
        quantity_of,
        per_what,
        is_wavelength,
        is_auxiliary,
        is_spread_of_another,
        is_number,
    )
    if own_name(label) != label or label == "A" or any(test(label) for test in tests):
        label += " (fraction)"
    return label


def encode_columns(
    headings: list[str], labels: Iterable[str | float], values: Array
) -> bytes:
    """Return a row of ``values`` after each label, under safe ``headings``."""
    lines = [",".join(headings)]
    for label, row in zip(labels, values.tolist(), strict=True):
        first = spreadsheet_cell(label) if isinstance(label, str) else repr(label)
        lines.append(",".join([first, *map(repr, row)]))
    return "\n".join([*lines, ""]).encode()


def write_csv(path: FilePath, content: bytes) -> None:
    """Write ``content`` to a path that must say that it is CSV."""
    if as_path(path).suffix.lower() != ".csv":
        raise ValueError(f'path "{path}" must end in ".csv"')
    write_atomically(path, content)


def split_cells(line: str, delimiter: str) -> list[str]:
    """Return the cells of one line."""
    if "#" in line:
        line = _END_COMMENT.split(line, maxsplit=1)[0]
    most = MAXIMUM_SIDE + 1
    if delimiter == _SPACES:
        if not line.isascii() and " " in line.strip():
            line = without_spaced_thousands(line)
        cells = line.split(maxsplit=most)
        if '"' in line:
            cells = [cell.strip('"') for cell in cells]
        if len(cells) > 6 and not is_number(cells[0]):
            # The label of a row of values may run to several words.
            words = len(list(takewhile(lambda cell: not is_number(cell), cells)))
            if len(cells) - words > 4:
                cells[:words] = [" ".join(cells[:words])]
        return cells
    if '"' in line and line.count(delimiter) < most:
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            pass  # A cell too long for csv is no number, and is reported as such.
    return line.split(delimiter, most)


def _sniff(lines: list[str]) -> str:
    """Return the delimiter that splits a sample of lines into the cleanest numbers."""
    lines = [line for line in lines if len(line) > 2]
    sample = [line[:1000] for line in lines[:: len(lines) // 300 + 1]]
    sample = [line for line in sample if not _COMMENT.match(line)]

    def fit(delimiter: str) -> float:
        total = 0.0
        for line in sample:
            # Spaces have no claim on a line whose numbers are all parted by tabs.
            tabbed = "\t" in line and not _SPACED_NUMBERS.search(line)
            cells = split_cells(
                line, "\t" if tabbed and delimiter == _SPACES else delimiter
            )
            kinds = [parse_cell(cell)[1] for cell in cells]
            numbers = sum(kind >= Kind.NUMBER for kind in kinds)
            if numbers > 1:
                total += 1 + numbers / (numbers + kinds.count(Kind.TEXT))
        return total

    return max(_DELIMITERS, key=fit)


def _join_quoted(lines: list[str], delimiter: str) -> None:
    """Join, in place, the few lines over which a quoted cell runs."""
    opens = re.compile(rf'(?:^|{re.escape(delimiter)})"[^"]*+$')
    for start, line in enumerate(lines):
        if line.count('"') % 2 and opens.search(line):
            for end in range(start + 1, min(start + 10, len(lines))):
                if re.match(rf"[\d.,]+{re.escape(delimiter)}", lines[end]):
                    break
                if lines[end].count('"') % 2:
                    joined = " ".join(lines[start : end + 1])
                    lines[start : end + 1] = [joined] + [""] * (end - start)
                    break
