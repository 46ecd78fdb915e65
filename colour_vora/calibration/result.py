"""White-balance gains and a matrix, ready for images."""

from __future__ import annotations

import json
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from colour_vora.io.atomic import write_atomically
from colour_vora.io.source import as_path
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View


@dataclass(frozen=True, eq=False)
class CameraMatrix(Printable):
    """
    The result of :func:`camera_matrix`: ``output = matrix @ (gains * raw)``.

    Attributes
    ----------
    gains : numpy.ndarray
        ``(channels,)``: they make white equal in the channels of all shots. From
        curves, the least is 1, and they are only as true as the relative scales of the
        curves. From ``responses``, they take a perfect white to 1.
    matrix : numpy.ndarray
        ``(3, channels)``. It takes all ones to 1, 1, 1; for XYZ, to the illuminant.
    camera, illuminant, colourspace : str
        Their names.
    channels : tuple of str
        Those of each shot in turn.
    delta_E : float
        The mean ΔE on the training samples, without noise.
    leave_one_out : float or None
        With ``responses``: the mean ΔE of each patch under a matrix fitted to the
        rest, which is nearer to what other colours will get.
    method : str
        The ΔE formula.
    """

    gains: Array
    matrix: Array
    camera: str
    illuminant: str
    colourspace: str
    channels: tuple[str, ...] = field(repr=False)
    delta_E: float
    leave_one_out: float | None
    method: str

    def apply(self, raw: ArrayLike) -> Array:
        """
        Return linear colours, ``(..., 3)``, for ``raw``, ``(..., channels)``.

        ``raw`` is linear, demosaiced and less its black level, with the channels of
        each shot in turn. Nothing is clipped, and 32-bit floats stay so.
        """
        values = np.asarray(raw)
        if values.dtype.kind not in "fiu":
            raise TypeError(
                f"raw must be an array of real numbers, not of {values.dtype}"
            )
        if values.shape[-1:] != self.gains.shape:
            raise ValueError(
                f"raw has the dimensions {values.shape}, but its last must be the "
                f"{len(self.gains)} channels"
            )
        kind = np.float32 if values.dtype in (np.float16, np.float32) else np.float64
        return values @ (self.matrix * self.gains).T.astype(kind)

    def write(self, path: FilePath) -> None:
        """
        Write ``.json`` or, for three channels, OpenColorIO's ``.spimtx``.

        The JSON has this result's attributes. The ``.spimtx`` has the gains in it, so
        it does what :meth:`apply` does.
        """
        suffix = as_path(path).suffix.lower()
        if suffix == ".json":
            text = json.dumps(self._as_dict(), indent=2)
        elif suffix != ".spimtx":
            raise ValueError(f'path "{path}" must end in ".json" or ".spimtx"')
        elif len(self.gains) != 3:
            raise ValueError(
                "an .spimtx file holds one shot of three channels, not "
                f"{len(self.gains)} channels; write .json"
            )
        else:
            rows = (self.matrix * self.gains).tolist()
            text = "\n".join(" ".join(map(repr, [*row, 0])) for row in rows)
        write_atomically(path, f"{text}\n".encode())

    def _as_dict(self) -> dict[str, object]:
        return vars(self) | {
            "gains": self.gains.tolist(),
            "matrix": self.matrix.tolist(),
        }

    def _view(self) -> View:
        outputs = "XYZ" if self.colourspace == "XYZ" else "RGB"
        rows = [["Gains", *(f"{gain:.6g}" for gain in self.gains)]] + [
            [name, *(f"{entry:.5f}" for entry in row)]
            for name, row in zip(outputs, self.matrix, strict=True)
        ]
        error = f"Mean ΔE {self.method} on the training samples: {self.delta_E:.3f}"
        if self.leave_one_out is not None:
            error += f"; leaving each out in turn: {self.leave_one_out:.3f}"
        return View(
            [
                f"{self.camera} under {self.illuminant}, to linear {self.colourspace}",
                "",
                Table(["", *self.channels], rows),
                f"{error}.",
            ],
            data=self._as_dict(),
        )
