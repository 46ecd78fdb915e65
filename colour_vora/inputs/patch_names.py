"""The names of a chart's patches: where they put each, and which row is which."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from string import ascii_lowercase

import numpy as np

from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

# Names such as A1 give a layout if they fill so much of their rectangle.
_FILLED = 0.75
# So many rows may have a shortened name. Each is sought among all of the chart's.
_MOST_SHORTENED = 50


def _key(name: str) -> str:
    """Return ``name`` without its case, spaces, punctuation and leading zeros."""
    words = re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFKC", name).casefold())
    if len(words) == 2 and words[0] in ("sample", "patch") and words[1].isdecimal():
        del words[0]
    return "".join(word.lstrip("0") or "0" for word in words)


def cells_from_names(names: Sequence[str]) -> np.ndarray | None:
    """Return each patch's row and column from names such as A1, with the chart wide."""
    found = [re.fullmatch(r"([a-z])(\d{1,3})", _key(name)) for name in names]
    if not all(found):
        return None
    cells = np.array([(ord(match[1]), int(match[2])) for match in found if match])
    cells -= cells.min(axis=0)
    letters, numbers = cells.max(axis=0) + 1
    distinct = len(np.unique(cells, axis=0)) == len(cells)
    if (
        min(letters, numbers) < 2
        or not distinct
        or len(cells) < _FILLED * letters * numbers
    ):
        return None
    return cells if letters <= numbers else cells[:, ::-1]


def match_rows(
    texts: Sequence[Sequence[str]], names: Sequence[str], cells: np.ndarray | None
) -> list[int] | None:
    """
    Return the chart's patch for each row of a table, or ``None`` to go by order.

    ``texts`` are the table's columns of names or ids, and ``names`` the chart's.
    """
    # A column in which most rows are alike names a picture, and not its patches.
    columns = [text for text in texts if len(set(text)) > len(text) / 2]
    # Names come before ids, which may number the rows and not the patches.
    worded = [text for text in columns if not _are_numbers(text)]
    pairings = [
        (_paired(text, aliases), text)
        for text in worded or columns
        for aliases in _namings(names, cells, text)
    ]
    if not pairings:
        return None
    found, text = min(pairings, key=lambda pairing: pairing[0].count(None))
    if found.count(None) < len(found) / 2:
        return _completed(found, text, names)
    if worded and not _are_numbers(names):
        warn(
            f"the responses' names, {listing(text, most=2)}, are not the chart's, "
            f"{listing(names, most=2)}, so the rows were taken in order"
        )
    return None


def _are_numbers(names: Sequence[str]) -> bool:
    return all(_key(name).isdecimal() for name in names)


def _namings(
    names: Sequence[str], cells: np.ndarray | None, text: Sequence[str]
) -> Iterator[list[str]]:
    """Yield the keys by which ``text`` may know each patch: the chart's own first."""
    yield list(map(_key, names))
    complete = len(text) == len(names)
    if complete:  # By number, from 0 or from 1.
        first = 0 if "0" in map(_key, text) else 1
        yield [str(i + first) for i in range(len(names))]
    if cells is None or cells.max() >= len(ascii_lowercase):
        return
    if cells_from_names(names) is None:  # As A1, with letters for rows or for columns.
        for pairs in (cells, cells[:, ::-1]):
            yield [f"{ascii_lowercase[a]}{b + 1}" for a, b in pairs.tolist()]
    elif complete:  # The table may letter the rows where the chart letters the columns.
        own = cells_from_names(text)
        if own is not None and (own.max(axis=0) == cells.max(axis=0)).all():
            key_at = dict(zip(map(tuple, own.tolist()), map(_key, text), strict=True))
            yield [key_at.get(tuple(cell), "") for cell in cells.tolist()]


def _paired(text: Sequence[str], aliases: list[str]) -> list[int | None]:
    """Return the patch that each name means, where it can mean only one."""
    keys = list(map(_key, text))
    free = {alias: patch for patch, alias in enumerate(aliases)}
    if len(free) < len(aliases):  # The chart repeats a name, so only order can tell.
        return [
            i if [key] == aliases[i : i + 1] else None for i, key in enumerate(keys)
        ]
    found = [free.pop(key, None) for key in keys]
    # A word may be the start of one name, as "White" is of "white 9.5 (.05 D)".
    unpaired = [row for row, patch in enumerate(found) if patch is None]
    for row in unpaired[:_MOST_SHORTENED]:
        key = keys[row]
        begun = [alias for alias in free if alias.startswith(key)]
        if len(begun) == 1 and len(key) > 3 and key[:4].isalpha():
            found[row] = free.pop(begun[0])
    return found


def _completed(
    found: list[int | None], text: Sequence[str], names: Sequence[str]
) -> list[int]:
    """Return ``found`` with its gaps filled, where only one way makes sense."""
    rows = [row for row, patch in enumerate(found) if patch is None]
    free = sorted(set(range(len(names))) - set(found))
    if rows:
        strangers = listing(text[row] for row in rows)
        lacking = listing(names[i] for i in free) or "nothing"
        if len(rows) != len(free) or (len(rows) > 1 and rows != free):
            raise ValueError(
                f"responses names {strangers}, which is repeated or not on the chart, "
                f"and lacks {lacking}"
            )
        warn(f"took the responses' {strangers} as the chart's {lacking}")
    spare = iter(free)
    return [next(spare) if patch is None else patch for patch in found]
