"""
The terminal: text, tables and progress, and messages in the command line's words.

Below this package, a message names an argument as Python spells it: ``column=``, or
with a value, ``passband=(400, 700)``. It names a function as ``calibrate()``.
"""

import os
import re
import shlex
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

import click

from colour_vora.utilities.tables import Command, Table, wrapped
from colour_vora.utilities.text import printable

_NARROWEST = 20
_IN_ASCII = str.maketrans(
    {"→": "->", "Δ": "d", "–": "-", "×": "x", "°": " deg", "≤": "<=", "√": "sqrt"}
)
# Seconds before work counts as long, and between lines where there is no terminal.
_DELAY = 0.3
_INTERVAL = 5

_ARGUMENT = re.compile(
    r"""(?<![^\s(])(?:the\ (?P<owner>camera|light)'s\ )?(?P<name>[a-z_]+)=
    (?: "(?P<text>[^"]*)" | (?:SpectralShape)?\((?P<numbers>[^()]*)\)
      | (?P<word>-?[\w.]*\w) )?""",
    re.VERBOSE,
)
_COMMANDS = {
    "advise()": "colour-vora advise",
    "calibrate()": "colour-vora calibrate",
    "camera_matrix()": "colour-vora matrix",
    "download_cameras()": "colour-vora download",
}
# The flags that are not named after their argument.
_RENAMED = {
    "noise": "exposure",
    "cmfs": "observer",
    "method": "delta_e",
    "transmittance": "filter",
}
# The flags that a message may advise for the next command.
_OF_OTHER_COMMANDS: dict[str | None, str] = {
    "passband": "--passband",
    "black": "--black",
    "stops": "--stops",
}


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
    text = printable(text)
    encoding = stream.encoding or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeError:
        text = (
            text.translate(_IN_ASCII)
            .encode(encoding, "backslashreplace")
            .decode(encoding)
        )
    return text


def print_table(table: Table) -> None:
    """Print a table, within the terminal's width."""
    headings, *rows = (
        [_writable(cell, sys.stdout) for cell in row]
        for row in (table.headings, *table.rows)
    )
    print("\n".join(Table(headings, rows, table.labels).lines(_width(sys.stdout))))


@contextmanager
def progress(task: str, bounded: bool = True) -> Iterator[Callable[[int, int], None]]:
    """Show a bar, or lines in a log. Work not ``bounded`` may end before its total."""
    due = time.monotonic() + _DELAY

    def log(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            say(f"{task}: {done:,}" + (f" of {total:,}" if bounded else ""), error=True)
            due = time.monotonic() + _INTERVAL

    if not sys.stderr.isatty():
        yield log
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn())
    bar = Progress(*columns, console=Console(stderr=True), transient=True)
    row = bar.add_task(task)

    def draw(done: int, total: int) -> None:
        if time.monotonic() >= due:
            bar.update(row, completed=done, total=total if bounded else None)
            bar.start()

    try:
        yield draw
    finally:
        if bar.live.is_started:
            bar.stop()


def in_flags(message: str, command: click.Command | None) -> str:
    """Return ``message`` with each argument that ``command`` has as its flag."""
    flags = dict(_OF_OTHER_COMMANDS)
    for option in command.params if command else []:
        if isinstance(option, click.Option):
            flags[option.name] = option.opts[0]

    def as_flag(found: re.Match[str]) -> str:
        name = found["name"]
        names = f"{found['owner']}_{name}", name, _RENAMED.get(name)
        flag = next((flags[each] for each in names if each in flags), None)
        if flag is None:
            return found[0]
        if found["text"]:
            return f"{flag} {shlex.quote(found['text'])}"
        value = found["numbers"] or found["word"]
        return f"{flag} {value.replace(', ', ' ')}" if value else flag

    for function, words in _COMMANDS.items():
        message = message.replace(function, words)
    return _ARGUMENT.sub(as_flag, message)
