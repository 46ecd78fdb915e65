"""Results on the terminal: text, tables or JSON."""

import json
import math
import os
import shutil
import sys
from dataclasses import dataclass, field
from typing import Any, TextIO

from colour_vora.utilities.tables import Command, Parts, Table, wrapped
from colour_vora.utilities.text import printable

_NARROWEST = 20
_IN_ASCII = str.maketrans(
    {"→": "->", "Δ": "d", "–": "-", "×": "x", "°": " deg", "≤": "<=", "√": "sqrt"}
)


@dataclass
class Result:
    """What a command found: as data, and as lines and tables for people."""

    as_json: bool
    data: dict[str, Any]
    parts: Parts = field(default_factory=list)
    #: Lines among the parts that JSON must not lose.
    cautions: list[str] = field(default_factory=list)

    def show(self, warnings: list[str]) -> None:
        """Print the result, then the warnings on standard error."""
        if self.as_json:
            data = _finite({**self.data, "warnings": warnings + self.cautions})
            print(json.dumps(data, indent=2, allow_nan=False))
        else:
            for part in self.parts:
                if isinstance(part, Table):
                    _print_table(part)
                else:
                    say(part)
        sys.stdout.flush()
        for warning in warnings:
            say(f"warning: {warning}", error=True)


def say(text: str, error: bool = False) -> None:
    """Print plain text, wrapped between words on a terminal."""
    stream = sys.stderr if error else sys.stdout
    width = None if isinstance(text, Command) else _width(stream)
    print("\n".join(wrapped(_writable(text, stream), width)), file=stream)


def _width(stream: TextIO) -> int | None:
    """Return the terminal's columns. Piped output has none, unless COLUMNS says."""
    told = stream is sys.stdout and os.environ.get("COLUMNS", "").isdecimal()
    if told or stream.isatty():
        return max(shutil.get_terminal_size().columns, _NARROWEST)
    return None


def _writable(text: str, stream: TextIO) -> str:
    text, encoding = printable(text), stream.encoding or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeError:
        text = (
            text.translate(_IN_ASCII)
            .encode(encoding, "backslashreplace")
            .decode(encoding)
        )
    return text


def _print_table(table: Table) -> None:
    headings, *rows = (
        [_writable(cell, sys.stdout) for cell in row]
        for row in (table.headings, *table.rows)
    )
    print("\n".join(Table(headings, rows, table.labels).lines(_width(sys.stdout))))


def _finite(data: Any) -> Any:
    """Return ``data`` with infinities, which JSON lacks, as the text "Infinity"."""
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return "Infinity" if isinstance(data, float) and data == math.inf else data
