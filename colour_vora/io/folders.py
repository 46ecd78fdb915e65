"""Gather named things from a file, or from every file in a folder."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from colour_vora.io.source import Source, as_path
from colour_vora.spectra.curves import Spectral
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.text import printable
from colour_vora.utilities.warning import warn

_Item = TypeVar("_Item")
_Spectral = TypeVar("_Spectral", bound=Spectral)

# Hidden files, Excel's locks, and what describes a folder rather than fills it.
_NOT_DATA = re.compile(
    r"\.|~\$|(readme|licen[cs]e|notice|copying|thumbs|desktop)(\.\w+)?$", re.IGNORECASE
)


def with_distinct_names(items: Iterable[tuple[str, _Item]]) -> dict[str, _Item]:
    """Return a mapping in which a repeated name is numbered, and nothing is lost."""
    result: dict[str, _Item] = {}
    seen: Counter[str] = Counter()
    for name, item in items:
        key = name
        while key in result:
            seen[name] += 1
            key = f"{name} ({seen[name] + 1})"
        result[key] = item
    return result


def data_files(folder: Path) -> list[Path]:
    """Return what a folder holds, less hidden files and those that describe it."""
    return [file for file in sorted(folder.iterdir()) if not _NOT_DATA.match(file.name)]


def gather(
    path: FilePath,
    read: Callable[[Source], Sequence[_Spectral]],
    what: str,
    done: Collection[Path] = (),
) -> dict[str, _Spectral]:
    """
    Return all that ``read`` finds at ``path``, by name, but for the files ``done``.

    The only item in a file takes the file's name, and one of several its own.
    """
    path = as_path(path)
    if path.is_dir():
        found = _read_folder(path, read, what, done)
    else:
        found = {path: read(Source(path))}
    # Each item's short name, and a longer one in case another file has that too.
    named = []
    for file, items in found.items():
        if len(items) == 1:
            named.append((file.stem, file.name, items[0]))
        else:
            named += [(item.name, f"{item.name} ({file.name})", item) for item in items]
    counts = Counter(short for short, _, _ in named)
    return with_distinct_names(
        (long if counts[short] > 1 and len(found) > 1 else short, item)
        for short, long, item in named
    )


def _read_folder(
    folder: Path,
    read: Callable[[Source], Sequence[_Spectral]],
    what: str,
    done: Collection[Path],
) -> dict[Path, Sequence[_Spectral]]:
    found = {}
    failures = []
    for file in data_files(folder):
        if file in done:
            continue
        try:
            found[file] = read(Source(file))
        except ValueError as error:
            failures.append(str(error))
        except OSError as error:
            failures.append(f"{file}: {error.strerror}")
    if not found and not done:
        first = f"; for one, {failures[0]}" if failures else ""
        raise ValueError(printable(f"{folder}: holds no readable {what}{first}"))
    for failure in failures:
        warn(f"skipped {failure}")
    return found
