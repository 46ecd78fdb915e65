"""The names of a chart's patches: where they put each, and which row is which."""

import re
import unicodedata
from collections.abc import Sequence
from string import ascii_lowercase

import numpy as np

from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

# Names such as A1 give a layout if they fill so much of their rectangle.
_FILLED = 0.75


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
    texts = [text for text in texts if len(set(text)) > len(text) / 2]
    # Names come before ids, which may number the rows and not the patches.
    worded = [text for text in texts if not all(_key(x).isdecimal() for x in text)]
    for group in (worded, texts):
        tried = [
            (_paired(text, aliases), text)
            for text in group
            for aliases in _namings(names, cells, text)
        ]
        if not tried:
            continue
        found, text = max(tried, key=lambda pair: sum(i is not None for i in pair[0]))
        if sum(i is not None for i in found) > len(found) / 2:
            return _completed(found, text, names)
        if group is worded and not all(_key(name).isdecimal() for name in names):
            warn(
                f"the responses' names, {listing(text, most=2)}, are not the chart's, "
                f"{listing(names, most=2)}, so the rows were taken in order"
            )
        if group is worded:
            return None
    return None


def _namings(
    names: Sequence[str], cells: np.ndarray | None, text: Sequence[str]
) -> list[list[str]]:
    """Return the ways in which ``text`` may name the patches: the chart's own first."""
    namings = [list(map(_key, names))]
    if len(text) == len(names):
        first = 0 if "0" in map(_key, text) else 1
        namings.append([str(i + first) for i in range(len(names))])
    if cells is not None and cells.max() < 26 and cells_from_names(names) is None:
        for pairs in (cells, cells[:, ::-1]):
            namings.append([f"{ascii_lowercase[a]}{b + 1}" for a, b in pairs.tolist()])
    elif cells is not None and len(text) == len(names) and cells.max() < 26:
        # The table may letter the rows where the chart letters the columns.
        own = cells_from_names(text)
        if own is not None and (own.max(axis=0) == cells.max(axis=0)).all():
            at = dict(zip(map(tuple, own.tolist()), map(_key, text), strict=True))
            namings.append([at.get(tuple(cell), "") for cell in cells.tolist()])
    return namings


def _paired(text: Sequence[str], aliases: list[str]) -> list[int | None]:
    """Return the patch that each name means, where it can mean only one."""
    keys = list(map(_key, text))
    free = {alias: i for i, alias in enumerate(aliases)}
    if len(free) < len(aliases):
        return [
            i if keys[i : i + 1] == aliases[i : i + 1] else None
            for i in range(len(keys))
        ]
    found = [free.pop(key, None) for key in keys]
    # "White" is "white 9.5 (.05 D)".
    for row in [row for row, patch in enumerate(found) if patch is None][:50]:
        begun = [alias for alias in free if alias.startswith(keys[row])]
        if len(begun) == 1 and len(keys[row]) > 3 and keys[row][:4].isalpha():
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
