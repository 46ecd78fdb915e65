"""The camera, the exposure and the orientation that a photograph's file states."""

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any

from PIL import Image

_MAKE, _MODEL, _ORIENTATION, _UNIQUE_MODEL = 271, 272, 274, 50708
_EXIF, _TIME, _F_NUMBER, _ISO = 34665, 33434, 33437, 34855
# Where a file that is no TIFF keeps its tags: a JPEG's or a PNG's, and Canon's CR3.
_MARKS = (b"Exif\0\0", b"eXIf", b"CMT1", b"CMT2")
_HEAD = 2**20


@dataclass(frozen=True)
class Exif:
    """What is known of a shot. ``exposure`` is time × ISO / f²."""

    model: str | None = None
    exposure: float | None = None
    orientation: int = 1


def read_exif(path: Path) -> Exif:
    """Return what a file tells; tags that are missing or damaged tell nothing."""
    tags: dict[int, Any] = {}
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        head = file.read(_HEAD)
        if head[:4] in (b"II*\0", b"MM\0*", b"II+\0"):
            sources: list[Any] = [file]
        else:
            starts = [head.find(mark) + len(mark) for mark in _MARKS if mark in head]
            sources = [BytesIO(head[start:]) for start in starts]
            if head[:2] == b"II":  # Olympus and Panasonic change only TIFF's mark.
                sources.append(BytesIO(b"II*\0" + head[4:]))
        for source in sources:
            with suppress(Exception):  # Pillow's parser can fail in any way.
                source.seek(0)
                exif = Image.Exif()
                exif.load_from_fp(source)
                tags = {**exif, **tags}
                tags = {**exif.get_ifd(_EXIF), **tags}
    time, aperture, iso = (_positive(tags.get(tag)) for tag in (_TIME, _F_NUMBER, _ISO))
    orientation = tags.get(_ORIENTATION, 1)
    return Exif(
        _model(tags),
        time and time * (iso or 100) / (aperture or 1) ** 2,
        orientation if orientation in range(1, 9) else 1,
    )


def _positive(value: Any) -> float | None:
    with suppress(TypeError, ValueError, IndexError, ZeroDivisionError):
        number = float(value[0] if isinstance(value, tuple) else value)
        return number if 0 < number < math.inf else None
    return None


def _model(tags: dict[int, Any]) -> str | None:
    unique, make, model = (
        text.strip("\0 ") if isinstance(text := tags.get(tag), str) else ""
        for tag in (_UNIQUE_MODEL, _MAKE, _MODEL)
    )
    if unique or not model:
        return unique or None
    # "NIKON CORPORATION" and "NIKON D850" make "Nikon D850", as a DNG would have it.
    maker = make.partition(" ")[0]
    if model.casefold().startswith(maker.casefold()):
        model = model[len(maker) :].strip()
    return f"{maker.title()} {model}".strip()
