"""What a public function takes, and how names, paths and results become spectra."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from colour import MSDS_CMFS, MultiSpectralDistributions, SpectralDistribution
from colour.characterisation import RGB_CameraSensitivities
from numpy.typing import ArrayLike

from colour_vora.datasets.cameras import (
    ALL,
    ANY,
    TYPICAL,
    camera_named,
    camera_names,
    camera_or_path,
)
from colour_vora.datasets.filters import stock_filter
from colour_vora.io.cameras import (
    CamerasByFile,
    channel_files,
    read_cameras,
    read_sensitivities,
)
from colour_vora.io.filters import read_filter, read_filters
from colour_vora.io.folders import with_distinct_names
from colour_vora.io.source import as_path
from colour_vora.spectra.arrays import is_row, with_wavelengths
from colour_vora.spectra.curves import Spectral, name_of
from colour_vora.spectra.filters import (
    HoldsFilter,
    HoldsShots,
    SpectralFilter,
    filter_of,
)
from colour_vora.utilities.checks import LIKE_PATH, UnknownNameError, as_numbers
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.warning import warn

#: A camera or an observer: spectra, an array on the grid, a name or a path.
Camera: TypeAlias = Spectral | ArrayLike | FilePath | Sequence[Spectral | FilePath]
#: A filter: spectra, an array on the grid, a key, a path, or a result that holds one.
Filter: TypeAlias = Spectral | ArrayLike | FilePath | HoldsFilter
#: A filter for each shot, or a result that holds them.
Shots: TypeAlias = Sequence[Filter | None] | Filter | HoldsShots
#: Lights, reflectances or a basis: spectra, an array, a name or a path; or several.
Spectra: TypeAlias = Camera | Mapping[str, Spectral]


class _NoSuchFilterError(UnknownNameError, FileNotFoundError):
    """A word is neither a stock filter's key nor a file."""


@dataclass(frozen=True)
class Role:
    """The part that some sensitivities play, and the ``observers`` they may name."""

    argument: str
    in_words: str
    default_name: str
    observers: Iterable[str] = ()


CAMERA = Role("sensitivities", "a camera", "Camera")
TARGET = Role("cmfs", "the observer", "Given observer", MSDS_CMFS)


def warn_if_given(name: str, value: Any, default: Any, reason: str) -> None:
    """Warn that an argument cannot count in this call, unless it is its default."""
    if not np.array_equal(value, default):
        warn(f"{name}= is not used: {reason}")


def items_of(value: object) -> list[object] | None:
    """Return the members of a list or mapping of objects; ``None`` for numbers."""
    items = list(value.values()) if isinstance(value, Mapping) else value
    if not isinstance(items, list | tuple):
        return None
    objects = (isinstance(filter_of(i), Spectral | str | PathLike) for i in items)
    return list(items) if any(objects) else None


def resolve_camera(value: object, role: Role = CAMERA) -> object:
    """Return a camera's name or path as spectra, and refuse a filter."""
    value = with_wavelengths(value, role.argument)
    if isinstance(value, Mapping) and all(map(is_row, value.values())):
        return as_numbers(list(value.values()), role.argument).T
    if isinstance(filter_of(value), SpectralFilter):
        raise TypeError(
            f"{role.argument} is a filter, where {role.in_words} belongs; give a "
            "filter as transmittance="
        )
    if isinstance(value, str):
        observers = list(role.observers)
        value = camera_or_path(value, observers)
        if isinstance(value, str):
            return MSDS_CMFS[value] if value in observers else camera_named(value)
    if is_channel_files(value):
        return read_sensitivities(value)  # type: ignore[arg-type]
    if isinstance(value, PathLike):
        if as_path(value).is_dir():
            cameras = list(read_cameras(value).values())
            return cameras[0] if len(cameras) == 1 else cameras
        return read_sensitivities(value)
    return value


def is_channel_files(value: object) -> bool:
    """Return whether ``value`` lists three files, named for red, green and blue."""
    if not isinstance(value, list | tuple) or len(value) != 3:
        return False
    paths = [Path(item) for item in value if isinstance(item, str | PathLike)]
    return bool(channel_files(paths)) and all(map(Path.is_file, paths))


def resolve_cameras(value: object) -> Mapping[str, object] | None:
    """Return the cameras in a mapping, or under a name or a path; else ``None``."""
    if isinstance(value, str):
        if value.casefold() == ALL:
            return {name: camera_named(name) for name in camera_names()}
        value = camera_or_path(value)
        if isinstance(value, str):
            camera = camera_named(value)
            return {TYPICAL if value == ANY else value: camera}
    if isinstance(value, PathLike):
        return read_cameras(value)
    return value if isinstance(value, Mapping) else None


def named_cameras(value: object) -> Mapping[str, object]:
    """Return one camera or several, by name; one that has no key has an empty one."""
    value = with_wavelengths(value, "sensitivities")
    if isinstance(value, MultiSpectralDistributions):
        return {"": value}
    if is_channel_files(value):
        return {"": resolve_camera(value)}
    named = resolve_cameras(value)
    if named is not None:
        items = list(named.values())
        if not items:
            raise ValueError("sensitivities is empty")
    elif _holds_arrays(value):
        items = list(value)  # type: ignore[call-overload]
    else:
        items = items_of(value) or []

    # Single curves are the channels of one camera; with no items, it is an array.
    if all(isinstance(item, SpectralDistribution) or is_row(item) for item in items):
        return {"": items[0] if len(items) == 1 else value}
    if isinstance(named, CamerasByFile):
        return named
    if named is not None:
        return {str(key): resolve_camera(camera) for key, camera in named.items()}
    cameras: list[object] = []
    for item in items:
        several = resolve_cameras(item)
        cameras += several.values() if several else [item]
    return with_distinct_names(
        (name_of(camera, f"Camera {i}"), camera) for i, camera in enumerate(cameras, 1)
    )


def _holds_arrays(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 3
    return isinstance(value, list | tuple) and bool(value) and np.ndim(value[0]) == 2


def filter_or_path(text: str | PathLike[str]) -> SpectralFilter | Path:
    """
    Return the stock filter whose key is ``text``, or else the path that it is.

    A file that exists comes first, and no catalogue is loaded for it.
    """
    # Path.exists raises for a long name.
    if not isinstance(text, str) or os.path.exists(text) or LIKE_PATH.search(text):  # noqa: PTH110
        return Path(text)
    try:
        return stock_filter(text)
    except UnknownNameError as error:
        raise _NoSuchFilterError(str(error)) from None


def filters_named(text: str | PathLike[str]) -> list[SpectralFilter]:
    """Return the stock filter with this key, or all in a file or a folder."""
    found = filter_or_path(text)
    return list(read_filters(found).values()) if isinstance(found, Path) else [found]


def resolve_filter(value: object, what: str) -> object:
    """Return a filter's key or path, or a result that holds a filter, as spectra."""
    if isinstance(value, RGB_CameraSensitivities):
        raise TypeError(f"{what} is a camera, where a filter belongs")
    if isinstance(value, str | PathLike):
        found = filter_or_path(value)
        return read_filter(found) if isinstance(found, Path) else found
    return filter_of(with_wavelengths(value, what))
