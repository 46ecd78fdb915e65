"""Cameras in order of their Vora-Values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike

from colour import SpectralShape

from colour_vora.datasets.cameras import MSDS_CAMERAS
from colour_vora.inputs.arguments import (
    TARGET,
    Camera,
    Filter,
    items_of,
    named_cameras,
    resolve_camera,
    resolve_cameras,
    resolve_filter,
)
from colour_vora.inputs.cameras import open_batch, require_no_batch
from colour_vora.spectra.arrays import with_wavelengths
from colour_vora.utilities.checks import naming
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View


@dataclass(frozen=True)
class CameraScore:
    """
    One camera's place in :func:`rank_cameras`.

    Attributes
    ----------
    name : str
        Its key in the mapping of cameras.
    vora_value : float
        Its Vora-Value.
    rank : int
        Its place, from 1.
    """

    name: str
    vora_value: float
    rank: int


class Ranking(Printable, list[CameraScore]):
    """A list that prints as a table."""

    def _view(self) -> View:
        rows = [[str(s.rank), str(s.name), f"{s.vora_value:.4f}"] for s in self]
        return View([Table(["#", "Camera", "Vora-Value"], rows, 2)])


def rank_cameras(
    cameras: Mapping[str, Camera] | Sequence[Camera] | FilePath | None = None,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shape: SpectralShape | None = None,
) -> list[CameraScore]:
    """
    Return one record a camera, best first.

    Parameters
    ----------
    cameras
        A mapping or a list of cameras, a file or a folder; or ``"all"``, for every
        camera that goes by name, downloaded ones too. By default :data:`MSDS_CAMERAS`.
    cmfs, transmittance, shape
        As for :func:`vora_value`, without batches.

    Returns
    -------
    list of CameraScore
        ``pandas.DataFrame`` accepts it.

    Examples
    --------
    >>> import colour_vora as cv
    >>> for score in cv.rank_cameras():
    ...     print(score.rank, score.name, round(score.vora_value, 4))
    1 Canon EOS 5D Mark II 0.9...
    2 Nikon 5100 (NPL) 0.9306
    3 Sigma SDMerill (NPL) 0.8081
    """
    named = MSDS_CAMERAS if cameras is None else resolve_cameras(cameras)
    if named is None and items_of(with_wavelengths(cameras, "cameras")):
        named = named_cameras(cameras)
    if named is None:
        raise TypeError(
            "cameras must be a mapping or a list of cameras, a name or a path, "
            f"not {type(cameras).__name__}"
        )
    # Read once, however many the cameras.
    filter: object = transmittance
    if isinstance(filter, str | PathLike):
        filter = resolve_filter(filter, "transmittance")
    observer = resolve_camera(cmfs, TARGET)
    values = {}
    for name, camera in named.items():
        with naming(f'cameras["{name}"]'):
            opened = require_no_batch(open_batch(camera, observer, filter, shape))
        values[name] = float(opened.vora_value())
    order = sorted(values, key=lambda name: -values[name])
    return Ranking(
        CameraScore(name, values[name], i) for i, name in enumerate(order, 1)
    )
