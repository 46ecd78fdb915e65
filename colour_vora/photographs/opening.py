"""The door for photographs: paths and arrays become shots that belong together."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from colour_vora.inputs.filters import MAXIMUM_SHOTS
from colour_vora.photographs.decode import (
    ENCODINGS,
    Header,
    decode,
    from_array,
    read_header,
)
from colour_vora.photographs.flat_field import FlatField, fit_flat_field
from colour_vora.photographs.photograph import Photograph
from colour_vora.utilities.checks import as_count, choose
from colour_vora.utilities.hints import FilePath, Progress
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

#: A file or a linear array, or a list of them with one for each shot.
Photographs: TypeAlias = FilePath | ArrayLike | Sequence[FilePath | ArrayLike]

# A flat field's shape may differ from its shot's by this share.
_SAME_SHAPE = 0.02


@dataclass(frozen=True, eq=False)
class Shots:
    """The ``photographs``, any ``flats``, and the encoding of any but raw files."""

    photographs: list[Photograph]
    flats: list[FlatField] | None
    encoding: str | None


def as_items(value: object) -> list[object]:
    """Return one photograph, or several, as a list."""
    if isinstance(value, np.ndarray) and value.ndim == 4:
        return list(value)
    return list(value) if isinstance(value, list | tuple) else [value]


def counter(progress: Progress | None, total: int) -> Callable[[], None]:
    """Return a function to call as each of so many steps is done."""
    done = 0

    def tick() -> None:
        nonlocal done
        done += 1
        if progress:
            progress(done, total)

    return tick


def open_shots(
    items: list[object],
    flats: list[object],
    encoding: object,
    tick: Callable[[], None],
    usual_encoding: str | None = None,
) -> Shots:
    """Check every header first, and then decode. Files of no stated kind get a note."""
    as_count(len(items), "the number of photographs", 1, MAXIMUM_SHOTS)
    if len(flats) not in (0, 1, len(items)):
        raise ValueError(
            f"flats has {len(flats)} pictures, for {len(items)} shots; give one for "
            "each shot, or one for all"
        )
    stated = None if encoding is None else choose(encoding, ENCODINGS, "encoding")
    opened = [_opened(item, f"photographs[{i}]") for i, item in enumerate(items)]
    whites = [_opened(item, f"flats[{i}]") for i, item in enumerate(flats)]
    _require_one_size(opened)
    files = [x for x in (*opened, *whites) if isinstance(x, Header) and x.encoding]
    used = stated or usual_encoding or (files[0].encoding if files else None)
    if files and not stated and {usual_encoding} != {file.encoding for file in files}:
        other = "sRGB" if used == "linear" else "linear"
        verb = "was" if len(files) == 1 else "were"
        warn(
            f"{listing(file.path for file in files)} {verb} "
            f'taken as {used}; if that is wrong, give encoding="{other}"'
        )

    def decoded(given: list[Header | Photograph], small: bool) -> Iterator[Photograph]:
        from_files = decode([x for x in given if isinstance(x, Header)], used, small)
        for item in given:
            yield next(from_files) if isinstance(item, Header) else item
            tick()

    # The flat fields come first, and shrink to almost nothing.
    fields = list(map(fit_flat_field, decoded(whites, small=True)))
    photographs = list(decoded(opened, small=False))
    _require_one_size(photographs)
    first = photographs[0]
    for field in fields:
        aspect = first.size[0] / first.size[1]
        if abs(field.aspect / aspect - 1) > _SAME_SHAPE:
            raise ValueError(
                f"the flat field {field.name} has another shape than {first.name}"
            )
        if field.channels not in (1, first.pixels.shape[2]):
            raise ValueError(
                f"the flat field {field.name} has other channels than {first.name}"
            )
    models = {photograph.exif.model for photograph in photographs} - {None}
    if len(models) > 1:
        warn(
            f"the shots are from different cameras, {listing(sorted(map(str, models)))}"
        )
    each = fields * len(items) if len(fields) == 1 else fields
    return Shots(photographs, each or None, used if files else None)


def _opened(item: object, name: str) -> Header | Photograph:
    if isinstance(item, str | PathLike):
        return read_header(Path(item))
    return from_array(item, name)


def _require_one_size(items: Sequence[Header | Photograph]) -> None:
    names, sizes = [], []
    for item in items:
        if isinstance(item, Header):
            names.append(str(item.path))
            sizes.append(f"{item.width} × {item.height}")
        else:
            height, width, channels = item.pixels.shape
            known = all(isinstance(other, Photograph) for other in items)
            names.append(item.name)
            sizes.append(
                f"{width} × {height} × {channels}" if known else f"{width} × {height}"
            )
    for name, size in zip(names, sizes, strict=True):
        if size != sizes[0]:
            raise ValueError(
                f"the shots differ in size: {names[0]} is {sizes[0]}, and "
                f"{name} is {size}"
            )
