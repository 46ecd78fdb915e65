"""The door for photographs: paths and arrays become shots that belong together."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from colour_vora.calibration.chart_report import Capture
from colour_vora.inputs.filters import MAXIMUM_SHOTS
from colour_vora.photographs.decode import decode, from_array, read_header
from colour_vora.photographs.developed_files import ENCODINGS
from colour_vora.photographs.flat_field import FlatField, fit_flat_field
from colour_vora.photographs.photograph import (
    LINEAR,
    Encoding,
    Header,
    Photograph,
    Reading,
)
from colour_vora.utilities.checks import as_count, choose
from colour_vora.utilities.hints import Array, FilePath, Progress
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

#: A file or a linear array, or a list of them with one for each shot.
Photographs: TypeAlias = FilePath | ArrayLike | Sequence[FilePath | ArrayLike]

# A flat field's shape may differ from its shot's by this share.
_SAME_SHAPE = 0.02


@dataclass(frozen=True, eq=False)
class Shots:
    """The ``photographs``, and a flat field for each or none."""

    photographs: list[Photograph]
    flats: list[FlatField] | None
    #: What the files said, less any arrays.
    headers: list[Header]

    def capture(self, place: Array) -> Capture:
        """Return the record of these files, as shots of a chart at that ``place``."""
        header = self.headers[0]
        used = self.photographs[0].encoding
        own = header.stated or header.guess
        exposures = [p.exif.exposure for p in self.photographs if p.exif.exposure]
        return Capture(
            model=header.exif.model,
            exposures=np.array(exposures)
            if len(exposures) == len(self.photographs)
            else None,
            encoding=(used.name or "sRGB") if used else None,
            place=place,
            encoding_given=bool(used and own and used.name != own.name),
            primaries=header.stated.primaries if header.stated else None,
            flats=np.array([f.shading for f in self.flats]) if self.flats else None,
        )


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
    chart: Capture | None = None,
    gains: Array | None = None,
    black: float = 0,
) -> Shots:
    """
    Check every header first, and then decode.

    A matrix gives the record of its ``chart``, and its ``gains`` for each shot. The
    level ``black`` is taken off every picture.
    """
    as_count(len(items), "the number of photographs", 1, MAXIMUM_SHOTS)
    if len(flats) not in (0, 1, len(items)):
        raise ValueError(
            f"flats has {len(flats)} pictures, for {len(items)} shots; give one for "
            "each shot, or one for all"
        )
    shots = [_opened(item, f"photographs[{i}]") for i, item in enumerate(items)]
    cards = [_opened(item, f"flats[{i}]") for i, item in enumerate(flats)]
    _require_one_size(shots)
    encodings = _choose_encodings(_headers(shots + cards), encoding, chart)
    for header in _headers(shots):
        for note in header.notes:
            warn(f"{header.path}: {note}")

    def decoded(
        pictures: list[Header | Photograph], gains: Array, small: bool
    ) -> Iterator[Photograph]:
        files = [
            (item, Reading(encodings[item], gains[j], small))
            for j, item in enumerate(pictures)
            if isinstance(item, Header)
        ]
        from_files = decode(files)
        for item in pictures:
            photograph = next(from_files) if isinstance(item, Header) else item
            yield photograph.less_black(black) if black else photograph
            tick()

    # The flat fields come first, and shrink to almost nothing.
    unknown = np.empty((len(shots), 0))
    fields = list(map(fit_flat_field, decoded(cards, unknown, small=True)))
    photographs = list(decoded(shots, unknown if gains is None else gains, small=False))
    _require_alike(photographs, fields)
    if len(fields) == 1:
        fields *= len(items)
    return Shots(photographs, fields or None, _headers(shots))


def _opened(item: object, name: str) -> Header | Photograph:
    if isinstance(item, str | PathLike):
        return read_header(Path(item))
    return from_array(item, name)


def _headers(items: Iterable[Header | Photograph]) -> list[Header]:
    return [item for item in items if isinstance(item, Header)]


def _choose_encodings(
    files: list[Header], given: object, chart: Capture | None
) -> dict[Header, Encoding]:
    """
    Return the encoding to read each file in, and warn of any that is a guess.

    The user's word comes first, and then the file's own. A file that says nothing is
    taken as the chart's were, or else by its depth.
    """
    if given is not None:
        return dict.fromkeys(files, ENCODINGS[choose(given, ENCODINGS, "encoding")])
    charts = ENCODINGS.get(chart.encoding) if chart and chart.encoding else None
    chosen = dict.fromkeys(files, LINEAR)
    fallback = charts
    doubtful = []
    for file in files:
        own = file.stated or file.guess
        if own is None:  # A raw file.
            continue
        if file.stated and not (chart and charts and _overrules(chart, file.stated)):
            chosen[file] = file.stated
            continue
        fallback = chosen[file] = fallback or own
        is_as_the_chart = chart and (chart.encoding_given or own is charts)
        if not is_as_the_chart:
            doubtful.append(file.path)
    if doubtful and fallback:
        other = "sRGB" if fallback.is_linear else "linear"
        verb = "was" if len(doubtful) == 1 else "were"
        warn(
            f"{listing(doubtful)} {verb} taken as {fallback.name}; if that is wrong, "
            f'give encoding="{other}"'
        )
    return chosen


def _overrules(chart: Capture, stated: Encoding) -> bool:
    """Return whether the chart's files ``stated`` the same, and were read otherwise."""
    if chart.encoding_given is None:
        # 0.3.0 kept no record of that, and read every file as the chart's.
        return bool(stated.fault) or stated.is_linear != (chart.encoding == LINEAR.name)
    has_like_profile = (stated.primaries is None) == (chart.primaries is None)
    return chart.encoding_given and has_like_profile


def _require_one_size(items: Sequence[Header | Photograph]) -> None:
    sizes = [
        (item.path, f"{item.width} × {item.height}")
        if isinstance(item, Header)
        else (item.name, "{:.0f} × {:.0f}".format(*item.size))
        for item in items
    ]
    first_name, first_size = sizes[0]
    for name, size in sizes:
        if size != first_size:
            raise ValueError(
                f"the shots differ in size: {first_name} is {first_size}, and "
                f"{name} is {size}"
            )


def _require_alike(photographs: list[Photograph], fields: list[FlatField]) -> None:
    """Check what is known only once the files are decoded."""
    _require_one_size(photographs)
    first = photographs[0]
    height, width, channels = first.pixels.shape
    for other in photographs:
        if other.pixels.shape[2] != channels:
            raise ValueError(f"{other.name} has other channels than {first.name}")
    for field in fields:
        if abs(field.aspect * height / width - 1) > _SAME_SHAPE:
            raise ValueError(
                f"the flat field {field.name} has another shape than {first.name}"
            )
        if field.channels not in (1, channels):
            raise ValueError(
                f"the flat field {field.name} has other channels than {first.name}"
            )
    models = {p.exif.model for p in photographs if p.exif.model}
    if len(models) > 1:
        warn(f"the shots are from different cameras, {listing(sorted(models))}")
