"""PerkinElmer's ASCII spectra, whose units stand far above their values."""

import re

from colour_vora.io.formats.delimited import split_lines
from colour_vora.io.records import Dataset
from colour_vora.io.source import Source
from colour_vora.io.tables.reader import require_table
from colour_vora.io.tables.sheet import sheet_of


def looks_like_perkinelmer(text: str) -> bool:
    """Return whether ``text`` has the markers of its units and its data."""
    return all(
        re.search(rf"(?m)^#{marker}[ \t]*$", text[:100_000])
        for marker in ("GR", "DATA")
    )


def read_perkinelmer(source: Source) -> list[Dataset]:
    """Return the spectrum."""
    lines = [line.strip() for line in split_lines(source)]
    units = lines.index("#GR") + 1
    data = lines.index("#DATA") + 1
    heading = list(filter(None, lines[units : units + 6]))[:2]
    rows = {i: line.split(maxsplit=2) for i, line in enumerate(lines[data:], data + 1)}
    return require_table(source, sheet_of(source, {units + 1: heading} | rows))
