"""Cameras in order of their Vora-Values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from colour import SpectralShape

from colour_vora.evaluation.ranking_table import Ranking
from colour_vora.inputs.arguments import Camera, Filter
from colour_vora.inputs.candidates import as_candidates, camera_opener
from colour_vora.utilities.checks import naming
from colour_vora.utilities.hints import FilePath


@dataclass(frozen=True)
class CameraScore:
    """
    One camera's place in :func:`rank_cameras`.

    Attributes
    ----------
    name : str
        Its key in the mapping of cameras. For a file, that is its key in
        :func:`read_cameras`, while the table shows the camera's own name.
    vora_value : float
        Its Vora-Value.
    rank : int
        Its place, from 1.
    """

    name: str
    vora_value: float
    rank: int


def rank_cameras(
    cameras: Mapping[str, Camera] | Sequence[Camera] | FilePath | None = None,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shape: SpectralShape | None = None,
) -> list[CameraScore]:
    """
    Return each camera's Vora-Value and its place, best first.

    :func:`compare_cameras` adds the scores that predict colour error better.

    Parameters
    ----------
    cameras
        A mapping or a list of cameras, a file or a folder. The default is
        :data:`MSDS_CAMERAS`, and ``"all"`` adds those from :func:`download_cameras`.
    cmfs, transmittance, shape
        As for :func:`vora_value`, without batches.

    Returns
    -------
    list of CameraScore
        It prints as a table, and ``pandas.DataFrame`` accepts it.

    Examples
    --------
    >>> import colour_vora as cv
    >>> for score in cv.rank_cameras():
    ...     print(score.rank, score.name, round(score.vora_value, 4))
    1 Canon EOS 5D Mark II 0.9...
    2 Nikon 5100 (NPL) 0.9306
    3 Sigma SDMerill (NPL) 0.8081
    """
    candidates = as_candidates(cameras)
    open_camera = camera_opener(cmfs, transmittance, shape)
    values = {}
    for key, camera in candidates.cameras.items():
        with naming(f'cameras["{key}"]'):
            values[key] = float(open_camera(camera).vora_value())
    order = sorted(values, key=lambda key: -values[key])
    scores = [CameraScore(key, values[key], i) for i, key in enumerate(order, 1)]
    return Ranking(scores, names=candidates.names)
