"""Read cameras."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from colour import MultiSpectralDistributions, PchipInterpolator
from colour.characterisation import RGB_CameraSensitivities

from colour_vora.io.folders import data_files, gather, with_distinct_names
from colour_vora.io.formats import read_datasets
from colour_vora.io.labels import (
    names_a_filter,
    rgb_channel,
    without_units,
)
from colour_vora.io.records import (
    Curve,
    Dataset,
    checked,
    column_index,
    labels_of,
)
from colour_vora.io.selection import IN_WORDS, data_curves, declared, note_unused
from colour_vora.io.source import Source, SourceError, as_path
from colour_vora.io.units import COUNTED_IN, as_unit, counted_in, note_hint_of_photons
from colour_vora.spectra.curves import name_of
from colour_vora.spectra.grid import covered, resample
from colour_vora.spectra.regridding import suits_splines
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.text import listing

_Item = TypeVar("_Item")


class ChannelChoiceError(SourceError):
    """A file has more than three channels, and does not say which are the camera's."""


def read_sensitivities(
    path: FilePath | Sequence[FilePath],
    *,
    channels: Sequence[str | int] | None = None,
    unit: str | None = None,
) -> MultiSpectralDistributions:
    r"""
    Read one camera from a file in any of the :doc:`formats </formats>`.

    Parameters
    ----------
    path
        The file; or a list of files, or a folder, with one channel in each.
    channels
        The columns to take, in order, by name or by position among the columns of
        values, from 0. It is needed where the file leaves the choice open.
    unit
        ``"energy"`` or ``"photon"``. By default the headings tell, or else it is
        energy, as A/W is. Quantum efficiency is multiplied by its wavelength in nm.

    Returns
    -------
    colour.MultiSpectralDistributions
        For three channels, a ``colour.characterisation.RGB_CameraSensitivities``.

    Examples
    --------
    >>> import colour_vora as cv
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "mine.csv")
    >>> _ = path.write_text("nm;B;G;R\n400;0,8;0,1;0\n550;0,1;1;0,2\n700;0;0;0,3")
    >>> cv.read_sensitivities(path).values[1].tolist()
    [0.2, 1.0, 0.1]
    >>> folder.cleanup()
    """
    unit = as_unit(unit, COUNTED_IN)
    if isinstance(path, list | tuple):
        return _from_channel_files(list(map(as_path, path)), channels, unit)
    if as_path(path).is_dir():
        return _from_channel_files(data_files(as_path(path)), channels, unit)
    source = Source(path)  # type: ignore[arg-type]
    datasets = _camera_datasets(source, channels)
    if len(datasets) > 1:
        names = listing(dataset.name or source.path.stem for dataset in datasets)
        raise source.error(
            f"holds {len(datasets)} cameras, {names}; take one from read_cameras"
        )
    return _camera(source, datasets[0], channels, unit)


def read_cameras(
    path: FilePath,
    *,
    channels: Sequence[str | int] | None = None,
    unit: str | None = None,
) -> dict[str, MultiSpectralDistributions]:
    r"""
    Read every camera in a file or a folder.

    In a folder, a file that cannot be read is named in a warning and skipped.

    Parameters
    ----------
    path
        The file or the folder.
    channels, unit
        As for :func:`read_sensitivities`.

    Returns
    -------
    dict
        For :func:`rank_cameras`. A file's only camera is under the file's name
        without its extension, and one of several under its own name. A camera's own
        name finds it too. Files such as ``x-R``, ``x-G`` and ``x-B`` are one camera.

    Examples
    --------
    >>> import colour_vora as cv
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "mine.csv").write_text("400,0,1,8\n700,3,0,0")
    ...     list(cv.read_cameras(folder))
    ['mine']
    """
    unit = as_unit(unit, COUNTED_IN)
    path = as_path(path)
    cameras = {}
    used = set()
    if path.is_dir() and channels is None:
        for name, files in channel_files(data_files(path)).items():
            # If they are no camera, each gets its own message below.
            with suppress(ValueError, OSError):
                cameras[name] = _from_channel_files(files, None, unit)
                used.update(files)
    read = partial(cameras_in, channels=channels, unit=unit)
    return CamerasByFile(
        with_distinct_names(
            [*gather(path, read, "camera", used).items(), *cameras.items()]
        )
    )


class CamerasByFile(dict[str, MultiSpectralDistributions]):
    """Cameras by their files' names, which their own names find too."""

    def __missing__(self, name: str) -> MultiSpectralDistributions:
        found = [camera for camera in self.values() if camera.name == name]
        if len(found) != 1:
            raise KeyError(name)
        return found[0]


def own_names(cameras: Mapping[str, object]) -> dict[str, str]:
    """Return each camera's own name by its key, which tells namesakes apart."""
    own = {key: name_of(camera, key) for key, camera in cameras.items()}
    counts = Counter(own.values())
    for key, name in own.items():
        if counts[name] > 1:
            own[key] = key if key.startswith(name) else f"{name} ({key})"
    distinct = with_distinct_names((name, key) for key, name in own.items())
    return {key: name for name, key in distinct.items()}


def cameras_in(
    source: Source, channels: object, unit: str | None
) -> list[MultiSpectralDistributions]:
    """Return the cameras in one file."""
    datasets = _camera_datasets(source, channels)
    return [_camera(source, dataset, channels, unit) for dataset in datasets]


def channel_files(files: Sequence[Path]) -> dict[str, list[Path]]:
    """Return each set of files named for a red, a green and a blue, by their camera."""
    groups = _rgb_groups(files, map(_as_label, files))
    return {name or rgb[0].resolve().parent.name: rgb for name, rgb in groups.items()}


def _as_label(file: Path) -> str:
    return re.sub(r"[-_. ]+", " ", file.stem)


def _rgb_groups(
    items: Sequence[_Item], labels: Iterable[str]
) -> dict[str, list[_Item]]:
    """Return each full set of red, green and blue, by the name in their ``labels``."""
    groups = defaultdict(list)
    for item, label in zip(items, labels, strict=True):
        if found := rgb_channel(label):
            name, channel = found
            groups[name].append((channel, item))
    return {
        name: [dict(group)[channel] for channel in range(3)]
        for name, group in groups.items()
        if len(group) == len(dict(group)) == 3
    }


def _from_channel_files(
    files: list[Path], channels: Any, unit: str | None
) -> MultiSpectralDistributions:
    if not files:
        raise ValueError("path holds no files")
    curves = []
    for file in files:
        source = Source(file)
        dataset, *others = _camera_datasets(source, None)
        if others or len(dataset.curves) != 1:
            if len(files) == 1:
                return read_sensitivities(file, channels=channels, unit=unit)
            raise source.error(
                "holds more than one channel; for several cameras, use read_cameras"
            )
        _require_camera(source, dataset, dataset.curves)
        (curve,) = _in_energy(source, dataset, dataset.curves, unit)
        # The file's name says which channel it is, unless only its heading does.
        label = _as_label(file)
        if rgb_channel(curve.label) and not rgb_channel(label):
            label = curve.label
        curves.append(Curve(label, curve.wavelengths, curve.values))
    names = list(channel_files(files))
    name = names[0] if len(names) == 1 else files[0].resolve().parent.name
    if channels is None and len(curves) > 3:
        channels = range(len(curves))
    return _camera(source, Dataset(curves, name, "camera"), channels, "energy")


def _require_camera(source: Source, dataset: Dataset, curves: list[Curve]) -> None:
    for curve in curves:
        kind = declared(dataset, curve)
        if kind == "transmittance" or (kind is None and names_a_filter(curve.label)):
            raise source.error(
                "holds transmittance, which is a filter and not a camera"
            )
        if kind not in (None, "camera"):
            raise source.error(
                f"holds {IN_WORDS[kind]}, not a camera; to take it anyway, name its "
                "columns with channels="
            )


def _in_energy(
    source: Source, dataset: Dataset, curves: list[Curve], unit: str | None
) -> list[Curve]:
    """Return the channels, checked, as responses to each unit of energy."""
    stated = [counted_in(dataset, curve) for curve in curves]
    # One heading that says photons speaks for those that say nothing.
    otherwise = "photon" if "photon" in stated else None
    has_percent = any(curve.unit == "percent" for curve in dataset.curves)
    channels = []
    for curve, own in zip(curves, stated, strict=True):
        channel = checked(source, curve)
        counted = unit or own or otherwise
        if counted is None:
            note_hint_of_photons(source, dataset, "camera")
        if channel.unit == "fraction" and has_percent:
            # Its cells had percent signs, and its neighbours' none.
            channel.values = channel.values * 100
        if counted == "photon":
            channel.values = channel.values * channel.wavelengths
            if unit is None:
                source.note(
                    "holds quantum efficiency, which was multiplied by wavelength; "
                    'to keep the values as they are, give the camera\'s unit="energy"'
                )
        channels.append(channel)
    return channels


def _camera_datasets(source: Source, channels: object) -> list[Dataset]:
    """Return the file's datasets, with one for each of any cameras side by side."""
    if channels is not None:
        return read_datasets(source)
    cameras = []
    for dataset in read_datasets(source):
        data = data_curves(source, dataset.curves)
        groups = _rgb_groups(data, labels_of(data))
        if len(groups) < 2 or 3 * len(groups) != len(data):
            groups = {"": data}
        for name, curves in groups.items():
            cameras.append(replace(dataset, curves=curves, name=name or dataset.name))
    return cameras


def _chosen(source: Source, dataset: Dataset, channels: object) -> list[Curve]:
    """Return the ``channels`` that were asked for, or else the plain ones."""
    curves = dataset.curves
    labels = labels_of(curves)
    if channels is not None:
        wanted = [channels] if isinstance(channels, str | int) else channels
        if not isinstance(wanted, Sequence | np.ndarray) or not len(wanted):
            raise TypeError("channels must be a list of names or positions")
        return [
            curves[column_index(source, labels, each, "channels")] for each in wanted
        ]

    groups = _rgb_groups(curves, labels)
    if groups and len(curves) <= 4:
        (rgb,) = groups.values()
        _require_camera(source, dataset, rgb)
        note_unused(source, curves, rgb, "of the camera; to include it, give channels=")
        return rgb
    _require_camera(source, dataset, curves)
    if len(curves) > 3:
        raise source.error(
            f"has {len(curves)} channels, {listing(map(without_units, labels))}; "
            "say which make up the camera with channels=",
            ChannelChoiceError,
        )
    if len(curves) < 3:
        source.note(f"has only {listing(labels)}, not three channels; is it a camera?")
    return curves


def _camera(
    source: Source, dataset: Dataset, channels: object, unit: str | None
) -> MultiSpectralDistributions:
    curves = _chosen(source, dataset, channels)
    for curve in curves:
        if curve.gap:  # A camera's channels share their range.
            raise source.error(curve.gap)
    wavelengths, values = _on_one_grid(
        source, _in_energy(source, dataset, curves, unit)
    )
    if not values.any():
        raise source.error("the camera is all zero")

    labels = labels_of(curves)
    settings: dict[str, Any] = {"name": dataset.name or source.path.stem}
    if not suits_splines(wavelengths):
        settings["interpolator"] = PchipInterpolator
    initials = [label[:1].lower() for label in labels]
    if len(curves) != 3 or initials == ["x", "y", "z"]:
        distinct = with_distinct_names((without_units(x) or x, None) for x in labels)
        return MultiSpectralDistributions(
            values, wavelengths, list(distinct), **settings
        )
    if channels is None and not _rgb_groups(curves, labels):
        # Their colours are unknown, so they go by falling peak wavelength.
        peaks = wavelengths[values.argmax(axis=0)]
        order = np.argsort(-peaks, kind="stable").tolist()
        if peaks.max() <= 700 and order != sorted(order):
            shown = listing(labels[i] for i in order)
            source.note(f"took {shown} as red, green and blue, by their peaks")
            values = values[:, order]
    return RGB_CameraSensitivities(values, wavelengths, **settings)


def _on_one_grid(source: Source, curves: list[Curve]) -> tuple[Array, Array]:
    """Return all the curves' wavelengths, and their values ``(n, curves)`` there."""
    grid = np.unique(np.concatenate([curve.wavelengths for curve in curves]))
    columns = []
    for curve in curves:
        measured = curve.wavelengths
        if len(measured) < len(grid):
            source.note(
                "the channels have different wavelengths; each is zero beyond its own"
            )
        columns.append(resample(measured, curve.values, grid) * covered(measured, grid))
    return grid, np.column_stack(columns)
