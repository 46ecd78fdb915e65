"""What a column's heading says: a wavelength, a channel, a quantity, a unit."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, Literal, TypeAlias, TypeVar

from colour_vora.spectra.axes import names_wavelengths, plain

_Key = TypeVar("_Key")

Quantity: TypeAlias = Literal[
    "camera", "transmittance", "reflectance", "absorptance", "light", "index"
]

# Units of length, in nm.
_LENGTHS = {
    1.0: (r"(?<![a-z/])nm(?![a-z])|nanomet"),
    1e3: (r"(?<![a-z/])[uμ]m(?![a-z])|micro(n|met)"),
    0.1: (r"[(\[]å|ngstr"),
    1e9: (r"[(\[](m|met(er|re)s?)[)\]]"),
}
_BRACKETS = re.compile(r"[(\[][^()\[\]]{0,40}[)\]]")
_SPREAD = (
    r"(st(an)?d(ard)?[ ._]*(dev(iation)?|err(or)?)|std|stdev|s\.?d"
    r"|err(or)?|uncertainty)\.?"
)
_AUXILIARY = re.compile(
    rf"{_SPREAD}|variance|index|id|pixel(s| ?no\.?)?|no\.?|#|wave ?number.*"
)
_SPREAD_OF = re.compile(rf".+[ _]{_SPREAD}|{_SPREAD}[ _].+")
_UNITS = {
    "fraction": (r"fraction|\b0 ?(-|–|\.\.|to) ?1\b"),
    "density": (
        r"optical[ _]density|absorbance|^\W*(density|abs)\W*$|[(\[](density|abs)"
        r"|(?<![a-z])o\.?d\.?(?![a-z]| ?\d)"
    ),
    "percent": (r"(?<!\d)(?<!\d )%|per ?cent|(?<![a-z])pct\b"),
}
_EFFICIENCY = r"(?<![a-z])[ei]?q\.?e(?![a-z])|quantum[ _]?eff\w*"
_COUNTED_IN = {
    "energy": (
        r"(?<![a-z])([uμm]?[av] ?/ ?w|[uμmnk]?w ?[/ ] ?[(]?(c?m|sr|nm)|watts?)(?![a-z])"
    ),
    "photon": (
        rf"{_EFFICIENCY}|photons?(?![a-z])|(?<![a-z])(u|μ|m|micro)?mol(?![a-z])|quanta\b"
    ),
}
# What a heading may say is measured, other than transmittance; first things first.
_QUANTITIES: dict[Quantity, str] = {
    "camera": (rf"{_EFFICIENCY}|sensitivity|responsivity|(?<![a-z])a ?/ ?w\b"),
    "reflectance": (
        r"reflect(ance|ion(?! factor)|ivity)|r-factor"
        r"|(^|[(\[\s])(r ?[(\[]?%|% ?r)\W*$"
    ),
    "absorptance": ("absorptance"),
    "light": (
        r"(ir)?radiance|radiant (power|intensity)|exitance|\bflux\b|\bspd\b"
        r"|^\W*(relative |spectral )*power\W*$"
    ),
    "index": (r"refractive[ _]ind(ex|ices)"),
}
_QUALIFIER = r"\b(spectral|relative|absolute|internal|total|external)\b"
_RAW = re.compile(
    r"(dark|ref(erence)?|raw|background|blank|white|scope|sample)"
    r"( (data|spectrum|signal|counts?|ref\w*))?"
)
_COUNTS = re.compile(r"\b(counts?|cts|adu|adc)\b")
_TRANSMITTANCE = re.compile(r"\btransmi\w*|^\W*(t|tfr|tpc|trans)\W*$", re.IGNORECASE)
_FILTER_NAME = re.compile(
    r"^(Shot \d+|Coating( \d+)?|Filter) (for|passing) |^L\d{3} \w|^\w+ [\d.]+ mm\b"
    r"|(?i:^(the )?(filter|gel|coating)( ?\d+)?$)|\(fraction\)$"
)
#: The words of IES TM-27-14, which rawtoaces shares.
SPECTRAL_QUANTITIES: dict[str, Quantity] = {
    **dict.fromkeys(("transmittance", "t-factor"), "transmittance"),
    **dict.fromkeys(("reflectance", "r-factor"), "reflectance"),
    **dict.fromkeys(
        ("flux", "intensity", "irradiance", "radiance", "exitance", "relative"), "light"
    ),
    "absorptance": "absorptance",
}
#: Red, green and blue as 0, 1 and 2.
CHANNEL_WORDS = {
    word: channel
    for channel, words in enumerate(
        ("r red rot rouge", "g green grün vert", "b blue blau bleu")
    )
    for word in words.split()
}
_CHANNEL_FILLER = re.compile(
    r"\b(channel|response|responsivity|sensitivity|ssf|e?qe|relative|spectral"
    r"|quantum|efficiency)\b",
    re.IGNORECASE,
)


def first_match(patterns: dict[_Key, str], text: str) -> _Key | None:
    """Return the key of the first of ``patterns`` that is found in ``text``."""
    for key, pattern in patterns.items():
        if re.search(pattern, text):
            return key
    return None


def stated_by(read: Callable[[Any], _Key | None], items: Iterable) -> _Key | None:
    """Return the first thing that ``read`` finds in any of the ``items``."""
    return next(filter(None, map(read, items)), None)


def without_units(label: str) -> str:
    """Return ``label`` without anything in brackets."""
    return _BRACKETS.sub(" ", unicodedata.normalize("NFKC", label[:200])).strip()


def is_wavelength(label: str) -> bool:
    """Return whether ``label`` heads wavelengths."""
    return names_wavelengths(label) and unit_of(label) != "fraction"


@lru_cache(maxsize=64)
def length_unit(label: str) -> float | None:
    """Return the unit of length that ``label`` states, in nm, if it states just one."""
    units = [unit for unit, mark in _LENGTHS.items() if re.search(mark, plain(label))]
    return units[0] if len(units) == 1 else None


def is_only_unit(label: str) -> bool:
    """Return whether ``label`` is a unit of wavelength alone, or nothing."""
    return bool(re.fullmatch(r"\W*(nm|[uμ]m|units?)?\W*", plain(label)))


def is_auxiliary(label: str) -> bool:
    """Return whether ``label`` plainly heads a spread or a row number."""
    return bool(_AUXILIARY.fullmatch(plain(without_units(label))))


def is_spread_of_another(label: str) -> bool:
    """Return whether ``label`` looks like "red std"."""
    return bool(_SPREAD_OF.fullmatch(plain(without_units(label))))


def unit_of(label: str) -> str | None:
    """Return the unit of transmittance that ``label`` states, if any."""
    return first_match(_UNITS, plain(label))


def says_transmittance(label: str) -> bool:
    """Return whether ``label`` names transmittance or optical density."""
    spaced = plain(label.replace("_", " "))
    bare = plain(without_units(label))
    return (
        bool(_TRANSMITTANCE.search(spaced) or _TRANSMITTANCE.search(bare))
        or unit_of(label) == "density"
    )


def quantity_of(label: str) -> Quantity | None:
    """Return what ``label`` says was measured, if it does."""
    if says_transmittance(label):
        return "transmittance"
    if label.endswith(" (fraction)"):
        return None  # We mark a filter's name so, where it could mislead.
    return first_match(_QUANTITIES, plain(label))


def names_a_filter(label: str) -> bool:
    """Return whether ``label`` is plainly a filter's name, as ours are."""
    return bool(_FILTER_NAME.search(label[:200]))


def per_what(label: str) -> str | None:
    """Return "photon" or "energy", if ``label`` says which a light is counted in."""
    return first_match(_COUNTED_IN, plain(label))


def is_counts(label: str) -> bool:
    """Return whether ``label`` has a detector's counts as its unit."""
    return bool(_COUNTS.search(plain(label)))


def names_raw_reading(label: str) -> bool:
    """Return whether ``label`` is a word for a dark, a reference or a raw reading."""
    return bool(_RAW.fullmatch(plain(without_units(label).replace("_", " "))))


def is_bare(label: str) -> bool:
    """Return whether ``label`` is a quantity or a unit, and nobody's name."""
    if label in ("%R", "R%"):
        return True
    rest = plain(without_units(own_name(label)))
    for mark in (*_QUANTITIES.values(), _COUNTED_IN["photon"], _QUALIFIER):
        rest = re.sub(mark, "", rest)
    return bool(label.strip()) and not re.search(r"\w", rest)


def own_name(label: str) -> str:
    """Return ``label`` without its quantity and unit; empty if that is all it is."""
    if label.endswith(" (fraction)"):
        label = label.removesuffix(" (fraction)")
        return "" if label.casefold() == "transmittance" else label
    name = _BRACKETS.sub(
        lambda m: "" if unit_of(m[0]) or quantity_of(m[0]) else m[0], label
    )
    name = _TRANSMITTANCE.sub("", name)
    if unit := unit_of(name):
        name = re.sub(_UNITS[unit], "", name, flags=re.IGNORECASE)
    name = " ".join(name.split())
    if not any(map(str.isalnum, name)) or plain(name) in ("t", "in"):
        return ""
    return label if name[0] in "._" or name.isdecimal() else name


def rgb_channel(label: str) -> tuple[str, int] | None:
    """Return a camera's name and 0, 1 or 2, from "Nikon red" or "R (a.u.)"."""
    text = _CHANNEL_FILLER.sub(" ", without_units(label).replace("_", " "))
    words = re.findall(r"[^\s:%]+", text) or re.findall(r"\w+", label)
    found = [i for i, word in enumerate(words) if word.casefold() in CHANNEL_WORDS]
    if not found:
        return None
    channel = CHANNEL_WORDS[words.pop(found[-1]).casefold()]
    return " ".join(words), channel


def channels_named(labels: Iterable[str]) -> set[int]:
    """Return which of red, green and blue any of ``labels`` names."""
    return {found[1] for found in map(rgb_channel, labels) if found}
