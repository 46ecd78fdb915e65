"""What a column's heading says: a wavelength, a channel, a quantity, a unit."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, TypeAlias

Quantity: TypeAlias = Literal[
    "camera", "transmittance", "reflectance", "absorptance", "light", "index"
]

_WAVELENGTH = re.compile(
    r"\W*(wave[ _-]?len|w\.? ?length|lambda|λ|wellenl|longueur|longitud|lunghezza"
    r"|длина|波長|波长|파장|nanomet|micro(n|met)|(wave|wavel|wl|wvl|nm|[uμ]m)(?![a-z]))"
)
# Units of length, in nm.
_LENGTHS = {
    1.0: re.compile(r"(?<![a-z/])nm(?![a-z])|nanomet"),
    1e3: re.compile(r"(?<![a-z/])[uμ]m(?![a-z])|micro(n|met)"),
    0.1: re.compile(r"[(\[]å|ngstr"),
    1e9: re.compile(r"[(\[](m|met(er|re)s?)[)\]]"),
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
    "fraction": re.compile(r"fraction|\b0 ?(-|–|\.\.|to) ?1\b"),
    "density": re.compile(
        r"optical[ _]density|absorbance|^\W*(density|abs)\W*$|[(\[](density|abs)"
        r"|(?<![a-z])o\.?d\.?(?![a-z]| ?\d)"
    ),
    "percent": re.compile(r"(?<!\d)(?<!\d )%|per ?cent|(?<![a-z])pct\b"),
}
_EFFICIENCY = r"(?<![a-z])[ei]?q\.?e(?![a-z])|quantum[ _]?eff\w*"
_PHOTONS = re.compile(
    rf"{_EFFICIENCY}|photons?(?![a-z])|(?<![a-z])(u|μ|m|micro)?mol(?![a-z])|quanta\b"
)
_ENERGY = re.compile(
    r"(?<![a-z])([uμm]?[av] ?/ ?w|[uμmnk]?w ?[/ ] ?[(]?(c?m|sr|nm)|watts?)(?![a-z])"
)
# What a heading may say is measured, other than transmittance; first things first.
_QUANTITIES: dict[Quantity, re.Pattern[str]] = {
    "camera": re.compile(
        rf"{_EFFICIENCY}|sensitivity|responsivity|(?<![a-z])a ?/ ?w\b"
    ),
    "reflectance": re.compile(
        r"reflect(ance|ion(?! factor)|ivity)|r-factor"
        r"|(^|[(\[\s])(r ?[(\[]?%|% ?r)\W*$"
    ),
    "absorptance": re.compile("absorptance"),
    "light": re.compile(
        r"(ir)?radiance|radiant (power|intensity)|exitance|\bflux\b|\bspd\b"
        r"|^\W*(relative |spectral )*power\W*$"
    ),
    "index": re.compile(r"refractive[ _]ind(ex|ices)"),
}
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
CHANNEL_WORDS = {"r": 0, "red": 0, "g": 1, "green": 1, "b": 2, "blue": 2}
CHANNEL_WORDS |= {"rot": 0, "grün": 1, "blau": 2, "rouge": 0, "vert": 1, "bleu": 2}
_CHANNEL_FILLER = re.compile(
    r"\b(channel|response|responsivity|sensitivity|ssf|e?qe|relative|spectral"
    r"|quantum|efficiency)\b",
    re.IGNORECASE,
)


def _plain(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label[:200]).casefold().split())


def without_units(label: str) -> str:
    """Return ``label`` without anything in brackets."""
    return _BRACKETS.sub(" ", unicodedata.normalize("NFKC", label[:200])).strip()


def is_wavelength(label: str) -> bool:
    """Return whether ``label`` heads wavelengths."""
    return bool(_WAVELENGTH.match(_plain(label))) and unit_of(label) != "fraction"


@lru_cache(maxsize=64)
def length_unit(label: str) -> float | None:
    """Return the unit of length that ``label`` states, in nm, if it states just one."""
    units = [unit for unit, mark in _LENGTHS.items() if mark.search(_plain(label))]
    return units[0] if len(units) == 1 else None


def is_only_unit(label: str) -> bool:
    """Return whether ``label`` is a unit of wavelength alone, or nothing."""
    return bool(re.fullmatch(r"\W*(nm|[uμ]m|units?)?\W*", _plain(label)))


def is_auxiliary(label: str) -> bool:
    """Return whether ``label`` plainly heads a spread or a row number."""
    return bool(_AUXILIARY.fullmatch(_plain(without_units(label))))


def is_spread_of_another(label: str) -> bool:
    """Return whether ``label`` looks like "red std"."""
    return bool(_SPREAD_OF.fullmatch(_plain(without_units(label))))


def unit_of(label: str) -> str | None:
    """Return the unit of transmittance that ``label`` states, if any."""
    plain = _plain(label)
    return next((unit for unit, mark in _UNITS.items() if mark.search(plain)), None)


def says_transmittance(label: str) -> bool:
    """Return whether ``label`` names transmittance or optical density."""
    plain = _plain(label.replace("_", " "))
    bare = _plain(without_units(label))
    return (
        bool(_TRANSMITTANCE.search(plain) or _TRANSMITTANCE.search(bare))
        or unit_of(label) == "density"
    )


def quantity_of(label: str) -> Quantity | None:
    """Return what ``label`` says was measured, if it does."""
    if says_transmittance(label):
        return "transmittance"
    if label.endswith(" (fraction)"):
        return None  # We mark a filter's name so, where it could mislead.
    plain = _plain(label)
    return next(
        (name for name, mark in _QUANTITIES.items() if mark.search(plain)), None
    )


def names_a_filter(label: str) -> bool:
    """Return whether ``label`` is plainly a filter's name, as ours are."""
    return bool(_FILTER_NAME.search(label[:200]))


def per_what(label: str) -> str | None:
    """Return "photon" or "energy", if ``label`` says which a light is counted in."""
    plain = _plain(label)
    return (
        "energy"
        if _ENERGY.search(plain)
        else "photon"
        if _PHOTONS.search(plain)
        else None
    )


def is_counts(label: str) -> bool:
    """Return whether ``label`` has a detector's counts as its unit."""
    return bool(_COUNTS.search(_plain(label)))


def names_raw_reading(label: str) -> bool:
    """Return whether ``label`` is a word for a dark, a reference or a raw reading."""
    return bool(_RAW.fullmatch(_plain(without_units(label).replace("_", " "))))


def is_bare(label: str) -> bool:
    """Return whether ``label`` is a quantity or a unit, and nobody's name."""
    if not label.strip() or label in ("%R", "R%"):
        return bool(label.strip())
    rest = _plain(without_units(own_name(label)))
    for mark in (*_QUANTITIES.values(), _PHOTONS):
        rest = mark.sub("", rest)
    return not re.search(
        r"\w",
        re.sub(r"\b(spectral|relative|absolute|internal|total|external)\b", "", rest),
    )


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
        name = re.sub(_UNITS[unit].pattern, "", name, flags=re.IGNORECASE)
    name = " ".join(name.split())
    if not any(map(str.isalnum, name)) or _plain(name) in ("t", "in"):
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
