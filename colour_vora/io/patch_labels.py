"""What a heading says in a table of patches: a raw channel, a colour, or neither."""

import re
import unicodedata
from typing import NamedTuple

from colour_vora.io.labels import CHANNEL_WORDS, is_auxiliary, without_units

_CENTRE = "avg|ave|average|mean|med|median"
_SPREAD = "sd|std|stdev|stddev|dev|deviation|sigma|var|variance|err|error|min|max|snr"
_CHANNEL = "|".join([*CHANNEL_WORDS, "gr", "gb"])
_CHANNEL_WORD = re.compile(rf"(?:{_CENTRE})?({_CHANNEL})(?:{_CENTRE})?")
_SPREAD_WORD = re.compile(rf"({_CHANNEL})?({_SPREAD})({_CHANNEL})?")
_FILLER = re.compile(rf"rgb|raw|channel|value|response|{_CENTRE}")
# Words for the chart's own colours, or for where and how a patch was sampled.
_OTHER = re.compile(
    r"lab|cielab|xyz|xyy|lch|srgb|adobe|ref|reference|target|aim|cmyk?|spec\w*|nm|[xyzl]"
    r"|left|top|right|bottom|width|height|row|col|column|area|count|pixels|size"
    r"|iso|aperture|shutter|exposure|time|de|delta"
)
_ID = re.compile(r"(sample|patch)? ?(id|no|nr|number|index|name|loc)?")


class Channel(NamedTuple):
    """Red, green or blue as 0, 1 or 2, and the rest of the heading: its shot."""

    colour: int
    shot: str


def _words(label: str) -> list[str]:
    text = unicodedata.normalize("NFKC", without_units(label) or label).casefold()
    return re.findall(r"[^\W\d_]+|\d+", text)


def is_no_response(label: str) -> bool:
    """Return whether ``label`` heads a spread, a position, a setting or a colour."""
    return "*" in label or any(
        _SPREAD_WORD.fullmatch(word) or _OTHER.fullmatch(word) for word in _words(label)
    )


def is_id(label: str) -> bool:
    """Return whether ``label`` heads the patches' names or numbers."""
    words = " ".join(_words(label))
    return bool(words and _ID.fullmatch(words)) or is_auxiliary(label)


def channel_of(label: str) -> Channel | None:
    """Return the channel of a heading such as "RGB_R", "Gavg" or "Shot 2 blue"."""
    words = [word for word in _words(label) if not _FILLER.fullmatch(word)]
    found = {
        i: match[1]
        for i, word in enumerate(words)
        if (match := _CHANNEL_WORD.fullmatch(word))
    }
    if not found or is_no_response(label):
        return None
    # In "R, green gel", the letter is the channel.
    at = max(found, key=lambda i: (len(found[i]) < 3, i))
    shot = " ".join(word for i, word in enumerate(words) if i != at)
    return Channel(CHANNEL_WORDS.get(found[at], 1), shot)


def colour_columns(labels: list[str], space: str) -> list[int]:
    """Return the three columns of the ``space`` "Lab" or "XYZ", or none."""
    columns = []
    beside = 0
    for letter in space:
        pattern = rf"(?i)(cie ?)?({space} ?)?{letter}( star| d \d\d)?"
        # Lab's b is the one with a star or a prefix, or else the one beside its a.
        merits = {
            i: (len(label) > 1, letter in label, -abs(i - beside))
            for i, label in enumerate(labels)
            if re.fullmatch(pattern, " ".join(_words(label)))
        }
        if not merits:
            return []
        columns.append(max(merits, key=merits.__getitem__))
        beside = columns[-1] + 1
    return columns


def count_channels(cells: list[str]) -> int:
    """Return how many of red, green and blue a row of text names."""
    return len({channel.colour for channel in map(channel_of, cells) if channel})


def heads_colours(cells: list[str]) -> bool:
    """Return whether a row of text names Lab or XYZ."""
    return bool(colour_columns(cells, "Lab") or colour_columns(cells, "XYZ"))


def heads_patches(cells: list[str]) -> bool:
    """Return whether a row of text names channels or colours."""
    return count_channels(cells) == 3 or heads_colours(cells)
