"""The cameras of a ranking, which are each scored on a grid of their own."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from colour import MultiSpectralDistributions, SpectralShape

from colour_vora.datasets.cameras import MSDS_CAMERAS
from colour_vora.inputs.arguments import (
    TARGET,
    named_cameras,
    resolve_camera,
    resolve_cameras,
    resolve_filter,
)
from colour_vora.inputs.cameras import Cameras, open_batch, require_no_batch
from colour_vora.io.cameras import CamerasByFile, own_names


@dataclass(frozen=True, eq=False)
class Candidates:
    """
    Cameras by their keys, with the ``names`` that a table shows for those keys.

    The keys ``in_folders`` came with a whole folder, and were not asked for one by one.
    """

    cameras: Mapping[str, object]
    names: Mapping[str, str]
    in_folders: Collection[str] = ()


def as_candidates(cameras: object) -> Candidates:
    """Return the argument ``cameras``. Keys that the user chose serve as names."""
    if isinstance(cameras, Candidates):
        return cameras
    if isinstance(cameras, MultiSpectralDistributions):
        cameras = [cameras]
    named = MSDS_CAMERAS if cameras is None else resolve_cameras(cameras)
    if named is None and isinstance(cameras, list | tuple):
        named = named_cameras(cameras)
    if named is None:
        raise TypeError(
            "cameras must be a mapping or a list of cameras, a name or a path, "
            f"not {type(cameras).__name__}"
        )
    if not isinstance(named, CamerasByFile):
        return Candidates(named, {key: key for key in named})
    is_folder = isinstance(cameras, str | PathLike) and Path(cameras).is_dir()
    return Candidates(named, own_names(named), named if is_folder else ())


def camera_opener(
    cmfs: object,
    transmittance: object,
    shape: SpectralShape | None,
    needs_grid: bool = False,
) -> Callable[[object], Cameras]:
    """Return a function that opens one camera. Any other file is read only once."""
    if isinstance(transmittance, str | PathLike):
        transmittance = resolve_filter(transmittance, "transmittance")
    observer = resolve_camera(cmfs, TARGET)

    def open_camera(camera: object) -> Cameras:
        return require_no_batch(
            open_batch(camera, observer, transmittance, shape, needs_grid=needs_grid)
        )

    return open_camera
