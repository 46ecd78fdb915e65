"""White-balance gains and a matrix, ready for images."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, replace
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from colour_vora.calibration.chart_report import Capture, ChartReport, Preview
from colour_vora.calibration.colourspaces import Output, as_output, to_connection_space
from colour_vora.calibration.saved import as_data, read_attributes
from colour_vora.evaluation.correction import (
    CORRECTION_METHODS,
    LEAST_SQUARES,
    CorrectionMethod,
)
from colour_vora.io.atomic import write_atomically
from colour_vora.io.formats.dcp import encode_dcp
from colour_vora.io.formats.icc import encode_icc
from colour_vora.io.source import Source, as_path
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.tables import Parts, Table
from colour_vora.utilities.text import listing
from colour_vora.utilities.views import Printable, View
from colour_vora.utilities.warning import warn

MATRIX_SUFFIXES = (".json", ".spimtx", ".icc", ".icm", ".dcp")
COLOURS = ("red", "green", "blue")
# Values that are converted at once, so that an image needs little more than its output.
_BLOCK = 2**16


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
    camera : str
        The camera's name.
    illuminant : str
        The name of the light that the colours are for.
    colourspace : str
        The name of the colourspace that the matrix leads to.
    channels : tuple of str
        The names of the channels, for each shot in turn.
    delta_E : float
        The mean ΔE on the samples that it was fitted to, without noise; on a chart,
        without the picture's shading and flare.
    leave_one_out : float or None
        From a chart: the same, with each patch under a fit to the rest. That is nearer
        to what other colours will get.
    method : str
        The ΔE formula.
    correction : str or None
        The kind of correction; ``None`` from a file that does not say.
    shots : int
        How many shots make one picture.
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
    _preview: Preview | None = field(default=None, repr=False)
    _output: Output | None = field(default=None, repr=False)
    # From curves: how far a perfect white is from neutral, in ΔE.
    _white_error: float = field(default=0, repr=False)
    _report: ChartReport | None = field(default=None, repr=False)
    # The XYZ of the illuminant.
    _white: Array | None = field(default=None, repr=False)
    # From the curves of several shots: some samples' raw values, (samples, channels).
    _simulated: Array | None = field(default=None, repr=False)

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
        suffix = as_path(path).suffix.lower()
        if suffix not in MATRIX_SUFFIXES:
            endings = listing(MATRIX_SUFFIXES, "or")
            raise ValueError(f'path "{path}" must end in {endings}')
        if suffix == ".json":
            content = f"{json.dumps(as_data(self), indent=2)}\n".encode()
        else:
            content = self._encode_plain_matrix(suffix, camera_model)
        write_atomically(path, content)

    def _encode_plain_matrix(self, suffix: str, model: str | None) -> bytes:
        """Return a file in one of the formats that hold a 3 × 3 matrix."""
        if (self.shots, len(self.gains)) != (1, 3):
            raise ValueError(
                f"a {suffix} file holds one shot of three channels, not "
                f"{self.shots} of {len(self.gains) // self.shots}; write .json"
            )
        if correction_of(self).has_roots:
            raise ValueError(
                f"a {suffix} file holds a matrix, not a root polynomial; write .json"
            )
        if suffix == ".spimtx":
            rows = (self.matrix * self.gains).tolist()
            return "".join(f"{r} {g} {b} 0\n" for r, g, b in rows).encode()
        RGB = in_RGB_order(self)
        # From white-balanced raw values to XYZ under D50.
        forward = to_connection_space(output_of(self)) @ RGB.matrix
        if suffix != ".dcp":
            name = f"{model or self.camera}, linear (colour-vora)"
            return encode_icc(name, forward, 1.0, is_input=True)
        if chart := self._capture:
            model = model or chart.model
            if chart.primaries is not None or chart.encoding == "sRGB":
                warn(
                    "a .dcp is for raw files, but the chart's was a developed file, so "
                    "its colours may be far off; calibrate on the raw file"
                )
        if not model:
            warn(
                "the profile names no camera, so Adobe's programs will not offer it; "
                'give camera_model= as raw files spell it, such as "Nikon D850"'
            )
        name = f"{model or self.camera} (colour-vora)"
        return encode_dcp(name, model, RGB.gains, forward, self.illuminant, self._white)

    def _view(self) -> MatrixView:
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
        return MatrixView(
            body, title, as_data(self), report=report, preview=self._preview
        )

    def _training_line(self) -> str:
        line = (
            f"Mean ΔE {self.method} under {self.illuminant}, without noise, on the "
            f"samples that it was fitted to: {self.delta_E:.3f}"
        )
        if self.leave_one_out is None:
            return f"{line}. This is simulated."
        return f"{line}; leaving each out in turn: {self.leave_one_out:.3f}."


def read_matrix(path: FilePath) -> CameraMatrix:
    """
    Read a matrix from the JSON that :meth:`CameraMatrix.write` of any release wrote.

    Parameters
    ----------
    path
        The file. If it was edited so that its parts disagree, it is refused.

    Returns
    -------
    CameraMatrix
        With every digit as it was written.

    Examples
    --------
    >>> import colour_vora as cv
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "matrix.json")
    ...     cv.camera_matrix("Nikon 5100 (NPL)").write(path)
    ...     cv.read_matrix(path).channels
    ('red', 'green', 'blue')
    """
    return CameraMatrix(**read_attributes(Source(as_path(path))))


def as_matrix(matrix: object, what: str) -> CameraMatrix:
    """Return the argument ``what``: a matrix, or the one in a file."""
    if isinstance(matrix, str | PathLike):
        return read_matrix(matrix)
    if not isinstance(matrix, CameraMatrix):
        raise TypeError(
            f"{what} must be a CameraMatrix or its file, not {type(matrix).__name__}"
        )
    return matrix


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


def in_RGB_order(matrix: CameraMatrix) -> CameraMatrix:
    """Return ``matrix`` for files, which run red, green, blue, if it ran otherwise."""
    if matrix._capture:  # It was fitted to files, in whatever order they truly run.
        return matrix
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
        responses=None if matrix.responses is None else matrix.responses[:, order],
        _simulated=None if matrix._simulated is None else matrix._simulated[:, order],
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
