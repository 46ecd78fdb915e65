"""Read cameras."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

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
from colour_vora.io.records import Curve, Dataset, pick, tidy
from colour_vora.io.selection import IN_WORDS, data_curves, declared, note_unused
from colour_vora.io.source import Source, SourceError, as_path
from colour_vora.io.units import COUNTED_IN, as_unit, counted_in, note_hint_of_photons
from colour_vora.spectra.grid import covered, resample
from colour_vora.spectra.regridding import suits_splines
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.text import listing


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
    if isinstance(path, list | tuple) or as_path(path).is_dir():
        files = (
            list(map(as_path, path))
            if isinstance(path, list | tuple)
            else data_files(as_path(path))
        )
        return _from_channel_files(files, channels, unit)
    source = Source(as_path(path))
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
    unit, cameras, used = as_unit(unit, COUNTED_IN), {}, set()
    if as_path(path).is_dir() and channels is None:
        for name, files in channel_files(data_files(as_path(path))).items():
            # If they are no camera, each gets its own message below.
            with suppress(ValueError, OSError):
                cameras[name] = _from_channel_files(files, None, unit)
                used |= set(files)
    read = partial(cameras_in, channels=channels, unit=unit)
    return Cameras(
        with_distinct_names(
            [*gather(path, read, "camera", used).items(), *cameras.items()]
        )
    )


class Cameras(dict[str, MultiSpectralDistributions]):
    """Cameras by their files' names, which their own names find too."""

    def __missing__(self, name: str) -> MultiSpectralDistributions:
        found = [camera for camera in self.values() if camera.name == name]
        if len(found) != 1:
            raise KeyError(name)
        return found[0]


def cameras_in(
    source: Source, channels: Sequence[str | int] | None, unit: str | None
) -> list[MultiSpectralDistributions]:
    """Return the cameras in one file."""
    return [
        _camera(source, d, channels, unit) for d in _camera_datasets(source, channels)
    ]


def channel_files(files: Sequence[Path]) -> dict[str, list[Path]]:
    """Return each set of files named for a red, a green and a blue, by their camera."""
    curves = {Curve(_as_label(file), np.empty(0), np.empty(0)): file for file in files}
    return {
        name or curves[rgb[0]].resolve().parent.name: [curves[curve] for curve in rgb]
        for name, rgb in _rgb_groups(list(curves)).items()
    }


def _as_label(file: Path) -> str:
    return re.sub(r"[-_. ]+", " ", file.stem)


def _from_channel_files(
    files: list[Path], channels: object, unit: str | None
) -> MultiSpectralDistributions:
    if not files:
        raise ValueError("path holds no files")
    curves = []
    for file in files:
        source = Source(file)
        dataset, *others = _camera_datasets(source, None)
        if others or len(dataset.curves) != 1:
            if len(files) == 1:
                return read_sensitivities(file, channels=channels, unit=unit)  # type: ignore[arg-type]
            raise source.error(
                "holds more than one channel; for several cameras, use read_cameras"
            )
        _require_camera(source, dataset, dataset.curves)
        (curve,) = dataset.curves
        own = rgb_channel(curve.label) and not rgb_channel(_as_label(file))
        label = curve.label if own else _as_label(file)
        curves.append(Curve(label, *_in_energy(source, dataset, curve, unit)))
    named = channel_files(files)
    name = next(iter(named)) if len(named) == 1 else files[0].resolve().parent.name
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
                f"holds {IN_WORDS[kind]}, not a camera; channels can take it anyway"
            )


def _in_energy(
    source: Source, dataset: Dataset, curve: Curve, unit: str | None
) -> tuple[Array, Array]:
    """Return a channel's wavelengths, and its response for each unit of energy."""
    wavelengths, values = tidy(source, curve)
    stated = counted_in(dataset, curve)
    if unit is None and stated == "photon":
        source.note(
            "holds quantum efficiency, which was multiplied by wavelength; "
            'the camera\'s unit="energy" would not'
        )
    elif unit is None and stated is None:
        note_hint_of_photons(source, dataset, "camera")
    if curve.unit == "fraction" and any(c.unit == "percent" for c in dataset.curves):
        values = values * 100  # Its cells had percent signs, and its neighbours' none.
    return wavelengths, values * wavelengths if (unit or stated) == "photon" else values


def _camera_datasets(source: Source, channels: object) -> list[Dataset]:
    """Return the file's datasets, with cameras that stand side by side parted."""
    datasets = read_datasets(source)
    if channels is not None:
        return datasets
    return [part for dataset in datasets for part in _parted(source, dataset)]


def _parted(source: Source, dataset: Dataset) -> list[Dataset]:
    data = data_curves(source, dataset.curves)
    groups = _rgb_groups(data)
    if len(groups) < 2 or 3 * len(groups) != len(data):
        return [replace(dataset, curves=data)]
    return [
        replace(dataset, curves=curves, name=name or dataset.name)
        for name, curves in groups.items()
    ]


def _rgb_groups(curves: list[Curve]) -> dict[str, list[Curve]]:
    """Return each whole set of red, green and blue, by the name that they share."""
    groups: dict[str, list[tuple[int, Curve]]] = defaultdict(list)
    for curve in curves:
        if found := rgb_channel(curve.label):
            groups[found[0]].append((found[1], curve))
    return {
        name: [dict(group)[channel] for channel in range(3)]
        for name, group in groups.items()
        if sorted(channel for channel, _ in group) == [0, 1, 2]
    }


def _chosen(source: Source, dataset: Dataset, channels: object) -> list[Curve]:
    if channels is not None:
        wanted = [channels] if isinstance(channels, str | int) else channels
        if not isinstance(wanted, Sequence | np.ndarray) or not len(wanted):
            raise TypeError("channels must be a list of names or positions")
        labels = [curve.label for curve in dataset.curves]
        return [dataset.curves[pick(source, labels, w, "channels")] for w in wanted]

    curves = dataset.curves
    groups = _rgb_groups(curves)
    whole = len(groups) == 1 and len(curves) <= 4
    _require_camera(source, dataset, next(iter(groups.values())) if whole else curves)
    if whole:
        rgb = next(iter(groups.values()))
        note_unused(source, curves, rgb, "of the camera; channels can include it")
        return rgb
    labels = [curve.label for curve in curves]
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
    if unit is None and any(counted_in(dataset, curve) == "photon" for curve in curves):
        # One heading may speak for all, but none may speak against it.
        for curve in curves:
            curve.label += "" if counted_in(dataset, curve) else " (QE)"
    for curve in curves:
        if curve.gap:  # A camera's channels share their range.
            raise source.error(curve.gap)
    wavelengths, values = _on_one_grid(
        source, [_in_energy(source, dataset, c, unit) for c in curves]
    )
    if not values.any():
        raise source.error("the camera is all zero")
    labels = [curve.label for curve in curves]
    if channels is None and len(curves) == 3 and not _rgb_groups(curves):
        values = _red_first(source, labels, wavelengths, values)

    name = dataset.name or source.path.stem
    smooth = suits_splines(wavelengths)
    settings: dict[str, Any] = {} if smooth else {"interpolator": PchipInterpolator}
    if len(curves) == 3 and not _is_xyz(labels):
        return RGB_CameraSensitivities(values, wavelengths, name=name, **settings)
    labels = list(with_distinct_names((without_units(x) or x, None) for x in labels))
    return MultiSpectralDistributions(
        values, wavelengths, labels, name=name, **settings
    )


def _is_xyz(labels: list[str]) -> bool:
    return [label[:1].lower() for label in labels] == ["x", "y", "z"]


def _red_first(
    source: Source, labels: list[str], wavelengths: Array, values: Array
) -> Array:
    """Return three channels of unknown colour by falling peak wavelength."""
    order = np.argsort(-wavelengths[values.argmax(axis=0)], kind="stable")
    visible = wavelengths[values.argmax(axis=0)].max() <= 700
    if _is_xyz(labels) or not visible or (order == range(3)).all():
        return values
    shown = [labels[i] for i in order]
    source.note(f"took {listing(shown)} as red, green and blue, by their peaks")
    return values[:, order]


def _on_one_grid(
    source: Source, curves: list[tuple[Array, Array]]
) -> tuple[Array, Array]:
    first = curves[0][0]
    if all(np.array_equal(measured, first) for measured, _ in curves):
        return first, np.column_stack([values for _, values in curves])
    source.note("the channels have different wavelengths; each is zero beyond its own")
    grid = np.unique(np.concatenate([measured for measured, _ in curves]))
    return grid, np.column_stack(
        [resample(w, values, grid) * covered(w, grid) for w, values in curves]
    )
