"""White-balance gains and a matrix, ready for images."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from colour_vora.calibration.chart_report import ChartReport
from colour_vora.calibration.colourspaces import Output, as_output
from colour_vora.evaluation.correction import (
    CORRECTION_METHODS,
    LEAST_SQUARES,
    CorrectionMethod,
)
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.tables import Parts, Table
from colour_vora.utilities.views import Printable, View

COLOURS = ("red", "green", "blue")
# Values that are converted at once, so that an image needs little more than its output.
_BLOCK = 2**16


@dataclass(frozen=True, eq=False)
class Capture:
    """How a chart was photographed, to hold other pictures against."""

    model: str | None
    #: Each shot's time × ISO / f², where all the files tell.
    exposures: list[float] | None
    #: How files that are not raw were taken: as "linear" or "sRGB".
    encoding: str | None
    #: The chart's corners on the sensor, as shares of its width and its height.
    place: Array


@dataclass(frozen=True, eq=False)
class Preview:
    """A small upright ``picture``, and on it the corners of the ``areas`` sampled."""

    picture: np.ndarray
    areas: Array


@dataclass(kw_only=True)
class MatrixView(View):
    """A matrix's view, with what its chart showed, if it met one."""

    report: ChartReport | None
    preview: Preview | None


@dataclass(frozen=True, eq=False)
class CameraMatrix(Printable):
    """
    The result of :func:`calibrate` or :func:`camera_matrix`.

    It stands for ``output = matrix @ (gains * raw)``.

    Attributes
    ----------
    gains : numpy.ndarray
        ``(channels,)``: they make white equal in the channels of all shots. From
        curves, the least is about 1, and they are only as true as the relative scales
        of the curves. From a chart, they take a perfect white to 1.
    matrix : numpy.ndarray
        ``(3, channels)``. It takes all ones to 1, 1, 1; for XYZ, to the illuminant. A
        root polynomial has three more columns, for √RG, √GB and √RB after the gains.
    camera, illuminant, colourspace : str
        Their names.
    channels : tuple of str
        Those of each shot in turn.
    delta_E : float
        The mean ΔE on the samples that it was fitted to, without noise; on a chart,
        without the picture's shading and flare.
    leave_one_out : float or None
        From a chart: the same, with each patch under a fit to the rest. That is nearer
        to what other colours will get.
    method : str
        The ΔE formula.
    correction : str or None
        Its kind; ``None`` from a file that does not say.
    shots : int
        How many it takes.
    responses : numpy.ndarray or None
        From a chart: the ``(patches, channels)`` that were read or sampled.
    as_photographed : float or None
        From a chart: the mean ΔE with the shading, flare and black level left in.
    corners : numpy.ndarray or None
        From photographs: the frame of the chart's patches in the first, ``(4, 2)`` as x
        and y, clockwise from the first patch's outer corner.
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
    correction: str | None = None
    shots: int = 1
    responses: Array | None = field(default=None, repr=False)
    as_photographed: float | None = None
    corners: Array | None = field(default=None, repr=False)
    _capture: Capture | None = field(default=None, repr=False)
    # For the figure alone, so it is not saved.
    _preview: Preview | None = field(
        default=None, repr=False, metadata={"saved": False}
    )
    _output: Output | None = field(default=None, repr=False)
    # From curves: how far a perfect white is from neutral, in ΔE.
    _white_error: float = field(default=0, repr=False)
    _report: ChartReport | None = field(default=None, repr=False)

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
        colours = np.empty((*values.shape[:-1], 3), kind)
        self._fill(colours, values)
        return colours

    def _fill(self, colours: Array, values: np.ndarray) -> None:
        if values.size > _BLOCK and values.ndim > 1:
            step = _BLOCK // values[0].size
            for i in range(0, len(values), step or 1):
                part = slice(i, i + step) if step else i
                self._fill(colours[part], values[part])
        elif (correction := correction_of(self)).has_roots:
            colours[...] = correction.terms(values * self.gains) @ self.matrix.T
        else:
            colours[...] = values @ (self.matrix * self.gains).T.astype(colours.dtype)

    def write(self, path: FilePath, *, camera_model: str | None = None) -> None:
        """
        Write the format that the extension names.

        ``.json`` holds everything, for :func:`read_matrix`. The others hold one shot's
        matrix. OpenColorIO's ``.spimtx`` does what :meth:`apply` does. An ``.icc``
        input profile is for linear, white-balanced raw values. A ``.dcp`` is a DNG
        camera profile for ``camera_model``, by default that of the chart's raw file.
        """
        from colour_vora.calibration.writing import write_matrix  # It imports this.

        write_matrix(self, path, camera_model)

    def _view(self) -> MatrixView:
        from colour_vora.calibration.saved import as_data  # It imports this.

        outputs = "XYZ" if self.colourspace == "XYZ" else "RGB"
        roots = ["√RG", "√GB", "√RB"][: self.matrix.shape[1] - len(self.gains)]
        rows = [
            ["Gains", *(f"{gain:.6g}" for gain in self.gains), *("" for _ in roots)]
        ]
        for name, row in zip(outputs, self.matrix, strict=True):
            rows.append([name, *(f"{entry:.5f}" for entry in row)])
        body: Parts = ["", Table(["", *self.channels, *roots], rows)]
        if (report := self._report) is None:
            body.append(self._training_line())
            if self._white_error >= 0.05:
                body.append(
                    f"A perfect white is {self._white_error:.1f} ΔE from neutral. The "
                    "default correction makes it exact, at some cost to other colours."
                )
        else:
            body += [
                "",
                f'On {len(report.names):,} patches of "{report.chart}" under '
                f"{self.illuminant}, with the responses' own noise:",
                report.table(self.method),
                "",
                *report.findings(),
            ]
        title = f"{self.camera} under {self.illuminant}, to linear {self.colourspace}"
        data: dict[str, Any] = as_data(self)
        return MatrixView(body, title, data, report=report, preview=self._preview)

    def _training_line(self) -> str:
        line = (
            f"Mean ΔE {self.method} under {self.illuminant}, without noise, on the "
            f"samples that it was fitted to: {self.delta_E:.3f}"
        )
        if self.leave_one_out is None:
            return f"{line}. This is simulated."
        return f"{line}; leaving each out in turn: {self.leave_one_out:.3f}."


def correction_of(matrix: CameraMatrix) -> CorrectionMethod:
    """Return how ``matrix`` is applied. A file that does not say holds a plain one."""
    return CORRECTION_METHODS[matrix.correction or LEAST_SQUARES.name]


def output_of(matrix: CameraMatrix) -> Output:
    """Return the colourspace that ``matrix`` leads to."""
    if matrix._output is not None:
        return matrix._output
    # A file of 0.2.0 has only the name, and CAT02 was that release's default.
    return as_output(matrix.colourspace, matrix.matrix.sum(axis=1), "CAT02")


def converted(matrix: CameraMatrix, colourspace: object) -> CameraMatrix:
    """Return ``matrix`` as one that leads to another ``colourspace``."""
    old = output_of(matrix)
    new = as_output(colourspace, old.white, old.adaptation)
    change = new.from_XYZ(old.white) @ old.to_XYZ
    return replace(
        matrix, matrix=change @ matrix.matrix, colourspace=new.name, _output=new
    )


def capture_of(matrix: CameraMatrix) -> Capture | None:
    """Return how the chart of ``matrix`` was photographed, if it was."""
    return matrix._capture


def in_RGB_order(matrix: CameraMatrix) -> CameraMatrix:
    """Return ``matrix`` for files, which run red, green, blue, if it ran otherwise."""
    colours = [label.partition(" ")[0] for label in matrix.channels]
    order = []
    for first in range(0, len(colours), 3):
        own = colours[first : first + 3]
        if sorted(own) != sorted(COLOURS):
            return matrix
        order += [first + own.index(colour) for colour in COLOURS]
    terms = order
    if correction_of(matrix).has_roots:
        # A root is known by the channel that it lacks: √RG lacks the third.
        terms = order + [3 + (order[lacking] + 1) % 3 for lacking in (2, 0, 1)]
    return replace(
        matrix,
        gains=matrix.gains[order],
        matrix=matrix.matrix[:, terms],
        channels=tuple(matrix.channels[i] for i in order),
    )


def channel_labels(each_shot: list[tuple[str, ...]]) -> tuple[str, ...]:
    """Return the channels of each shot in turn, numbered if there are several."""
    if len(each_shot) == 1:
        return each_shot[0]
    return tuple(
        f"{label} {shot}"
        for shot, labels in enumerate(each_shot, 1)
        for label in labels
    )
