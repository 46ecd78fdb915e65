"""JSON within limits, with the comments that DCamProf allows."""

import json
import math
import re
from typing import Any

import numpy as np

from colour_vora.io.source import Source
from colour_vora.io.tables.cells import describe_bad_cell, number_in
from colour_vora.utilities.hints import Array

#: The depth of a rawtoaces row, the deepest thing in any format.
MAXIMUM_DEPTH = 5
# Each costs Python a hundred bytes or so, however short it is in the file.
_MAXIMUM_MARKS = 2_000_000
_MAXIMUM_VALUES = 8_000_000

# A string or a bracket; or a comment, a code fence or a trailing comma, to be dropped.
_TOKEN = re.compile(
    r'"(?:[^"\\]++|\\.)*+"?|//[^\n]*+|/\*.*?(?:\*/|\Z)|```\w*+|,(?=\s*+[\]}])|[\[\]{}]',
    re.DOTALL,
)


class JsonObject(dict[str, Any]):
    """An object with lower-case keys, which keeps repeated ones in ``pairs``."""

    __slots__ = ("pairs",)

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__((key.strip().lower(), value) for key, value in pairs)
        self.pairs = pairs


def looks_like_json(text: str) -> bool:
    """Return whether ``text`` opens an object, after any comments."""
    return bool(
        re.match(r"(?s)(?:\s++|//[^\n]*+|/\*.*?\*/|```\w*+)*+\{", text[:10_000])
    )


def load_json(source: Source) -> Any:
    """Return the parsed file."""
    depth = marks = 0

    def clean(token: re.Match[str]) -> str:
        nonlocal depth, marks
        text = token[0]
        marks += 1
        source.require_at_most(_MAXIMUM_MARKS, marks, "strings and brackets")
        if text[0] in "/`,":
            return "\n" * text.count("\n") + " "  # So that errors keep their lines.
        if text in "[{":
            depth += 1
        elif text in "]}":
            depth -= 1
        if depth > MAXIMUM_DEPTH:
            raise source.error(
                f"is nested too deep; the limit is {MAXIMUM_DEPTH} levels"
            )
        return text

    source.require_at_most(_MAXIMUM_VALUES, source.text.count(","), "values")
    text = _TOKEN.sub(clean, source.text)
    try:
        return json.loads(
            text, object_pairs_hook=JsonObject, parse_int=float, strict=False
        )
    except json.JSONDecodeError as error:
        raise source.error(
            f"line {error.lineno}: not valid JSON: {error.msg}"
        ) from None


def name_from(source: Source, *parts: Any) -> str:
    """Return a name made of those ``parts`` that are text."""
    name = " ".join(part.strip() for part in parts if isinstance(part, str)).strip()
    source.note_name(name)
    return name


def error_at(
    source: Source, key: str, cause: str, index: int | None = None
) -> ValueError:
    """Return an error with the line of ``key``, or of item ``index`` in its list."""
    pattern = rf'"{re.escape(key)}"\s*:'
    if index is not None:
        pattern += rf"\s*\[(?:[^,\]]*+,){{{index}}}+\s*"
    found = re.search(pattern, source.text, re.IGNORECASE)
    line = source.text.count("\n", 0, found.end()) + 1 if found else "?"
    return source.error(f'line {line}, under "{key[:40]}": {cause}')


def numbers_under(source: Source, key: str, items: Any) -> Array:
    """Return the list ``items``, found under ``key``, as finite numbers."""
    if not isinstance(items, list):
        raise error_at(source, key, "a list of numbers is needed")
    source.require_wavelengths(len(items))
    numbers = []
    for index, item in enumerate(items):
        if type(item) is not float or not math.isfinite(item):
            text = item if isinstance(item, str) else json.dumps(item)
            item = number_in(text)
            if math.isnan(item):
                raise error_at(source, key, describe_bad_cell(text), index)
        numbers.append(item)
    return np.array(numbers)
