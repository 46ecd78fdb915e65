"""Keep users' text as text, wherever it is shown."""

import re
from collections.abc import Iterable

# Controls, line separators, overrides of writing direction, and non-characters.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def printable(text: object) -> str:
    """Return ``text`` on one line, with control characters spelt out."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def listing(
    names: Iterable[object], conjunction: str = "and", most: int = 8, quote: str = '"'
) -> str:
    """Return quoted names as a phrase, cut short after ``most``."""
    quoted = [f"{quote}{name}{quote}" for name in names]
    if len(quoted) > most:
        quoted[most:] = [f"{len(quoted) - most:,} more"]
    if len(quoted) < 2:
        return "".join(quoted)
    return f"{', '.join(quoted[:-1])} {conjunction} {quoted[-1]}"


def spreadsheet_cell(text: str) -> str:
    """
    Return ``text`` as a CSV cell that no spreadsheet runs or splits.

    Separators are replaced rather than quoted: colour's CSV reader knows no
    quotes, and a spreadsheet set to semicolons ignores those inside a line.
    """
    text = re.sub(r'\s*[,;#"]+\s*', " ", printable(text)).strip()
    return f"'{text}" if _FORMULA.match(text) else text


def from_spreadsheet_cell(cell: str) -> str:
    """Return ``cell`` without the apostrophe that kept it from being a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
