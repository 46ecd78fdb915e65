"""Cameras by name: those that colour ships, and those downloaded."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Self

import colour
import numpy as np
from colour import MultiSpectralDistributions
from colour.characterisation import RGB_CameraSensitivities
from colour.characterisation.aces_it import ROOT_RESOURCES_RAWTOACES
from colour.utilities import LazyCanonicalMapping

from colour_vora.datasets.download import downloaded_camera, downloaded_names, registry
from colour_vora.utilities.checks import UnknownNameError, choose, name_or_path


def _canon_5d_mark_ii() -> RGB_CameraSensitivities:
    path = Path(ROOT_RESOURCES_RAWTOACES) / "CANON_EOS_5DMark_II_RGB_Sensitivities.csv"
    channels = colour.read_sds_from_csv_file(path)
    return RGB_CameraSensitivities(
        [channels[label] for label in "RGB"], name="Canon EOS 5D Mark II"
    )


def _camera_of_colour(name: str) -> RGB_CameraSensitivities:
    return colour.MSDS_CAMERA_SENSITIVITIES[name].copy()


class _LazyCameras(LazyCanonicalMapping):
    def copy(self) -> Self:
        """Return a copy that loads its cameras too; colour's would give the loaders."""
        return type(self)(self.data)


_LOADERS = {
    **{
        name: partial(_camera_of_colour, name)
        for name in colour.MSDS_CAMERA_SENSITIVITIES
    },
    "Canon EOS 5D Mark II": _canon_5d_mark_ii,
}
MSDS_CAMERAS = _LazyCameras(_LOADERS)
MSDS_CAMERAS.__doc__ = """
The cameras that colour ships, by case-blind name, each loaded on first use.

They are ``"Nikon 5100 (NPL)"`` and ``"Sigma SDMerill (NPL)"``, from its
``MSDS_CAMERA_SENSITIVITIES``, and ``"Canon EOS 5D Mark II"``, from its rawtoaces
resources.
"""


#: The word for a camera with no curves, and that camera's name.
ANY = "any"
TYPICAL = "A typical camera"
#: The word for every camera that is at hand.
ALL = "all"


class TypicalCamera(RGB_CameraSensitivities):
    """The camera that stands in for one with no curves."""


def _typical_camera() -> TypicalCamera:
    """Return the first of Dyer's (2017) principal components of real cameras."""
    values = np.abs(colour.recovery.BASIS_FUNCTIONS_DYER2017[0])
    return TypicalCamera(values, np.arange(400.0, 701, 10), name=TYPICAL)


def _downloaded() -> dict[str, str]:
    """Return the published name of each downloaded camera, by our name for it."""
    bundled = list(MSDS_CAMERAS)
    return {
        f"{name} (rawtoaces-data)" if name in bundled else name: name
        for name in downloaded_names()
    }


def camera_names() -> list[str]:
    """Return the name of every camera that is at hand."""
    return [*MSDS_CAMERAS, *_downloaded()]


def camera_named(name: str) -> MultiSpectralDistributions:
    """Return the camera with one of :func:`camera_names`, or the typical one."""
    if name == ANY:
        return _typical_camera()
    if name in list(MSDS_CAMERAS):
        return MSDS_CAMERAS[name]
    camera = downloaded_camera(_downloaded()[name])
    camera.name = name
    return camera


def camera_or_path(text: str, others: Sequence[str] = ()) -> str | Path:
    """Return the camera, the one of ``others`` or the path that ``text`` names."""
    if text in list(MSDS_CAMERAS) or text in others:
        return text
    if text.casefold() == ANY:
        return ANY
    try:
        return name_or_path(
            text, [*others, *camera_names()], "observer" if others else "camera"
        )
    except UnknownNameError as error:
        with suppress(ValueError):
            text = choose(text, registry(), "camera")
        if text in registry():
            raise ValueError(
                f'"{text}" is not downloaded yet; run download_cameras()'
            ) from None
        if others:
            raise
        raise ValueError(
            f'{error} (For a camera with no curves, give "{ANY}" for advice, or use '
            "calibrate() with a chart.)"
        ) from None
