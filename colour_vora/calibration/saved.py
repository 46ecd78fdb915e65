"""A matrix as JSON, in every version of that format."""

from __future__ import annotations

import math
import re
from dataclasses import MISSING, Field, fields, is_dataclass
from os import PathLike
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

from colour_vora.calibration.result import CameraMatrix, correction_of
from colour_vora.evaluation.correction import CORRECTION_METHODS
from colour_vora.io.formats.json_text import load_json
from colour_vora.io.source import Source, as_path
from colour_vora.utilities.hints import FilePath

#: The release that last changed the format. A file that states none is of 0.2.0.
FORMAT_VERSION = "0.3.0"
_REQUIRED = ("gains", "matrix")


def as_data(matrix: CameraMatrix) -> dict[str, Any]:
    """Return all of ``matrix`` as plain data, with the chart's figures summed up."""
    data = {"format_version": FORMAT_VERSION, **_plain(matrix)}
    if matrix._report is not None:
        data["report"]["statistics"] = matrix._report.statistics()
        data["report"]["findings"] = matrix._report.findings()
    return data


def _saved_fields(record: Any) -> list[Field]:
    return [f for f in fields(record) if f.metadata.get("saved", True)]


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {
            f.name.lstrip("_"): _plain(getattr(value, f.name))
            for f in _saved_fields(value)
        }
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return value.tolist() if isinstance(value, np.ndarray) else value


def read_matrix(path: FilePath) -> CameraMatrix:
    """
    Read a matrix from the JSON that :meth:`CameraMatrix.write` of any release wrote.

    Parameters
    ----------
    path
        The file.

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
    source = Source(as_path(path))
    document = load_json(source)
    if not isinstance(document, dict) or not all(key in document for key in _REQUIRED):
        raise source.error('is no matrix of ours: it needs "gains" and "matrix"')
    version = str(document.get("format_version", "0.2.0"))
    if _numbers(version) > _numbers(FORMAT_VERSION) or not _numbers(version):
        raise source.error(
            f"is in the format {version}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade colour-vora"
        )
    if "shots" not in document:
        document["shots"] = float(_count_shots(document.get("channels")))
    try:
        return _checked(_typed(document, CameraMatrix, "the file"))
    except (TypeError, ValueError) as error:
        raise source.error(str(error)) from None


def as_matrix(matrix: object, what: str) -> CameraMatrix:
    """Return the argument ``what``: a matrix, or the one in a file."""
    if isinstance(matrix, str | PathLike):
        return read_matrix(matrix)
    if not isinstance(matrix, CameraMatrix):
        raise TypeError(
            f"{what} must be a CameraMatrix or its file, not {type(matrix).__name__}"
        )
    return matrix


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d{1,9}", version)]


def _count_shots(channels: object) -> int:
    """Return the shots of a file that only numbers its channels, as in "red 2"."""
    labels = [str(label) for label in channels] if isinstance(channels, list) else []
    for shots in range(len(labels), 1, -1):
        own = [label.rpartition(" ")[0] for label in labels[: len(labels) // shots]]
        numbered = [f"{label} {j + 1}" for j in range(shots) for label in own]
        if labels == numbered and own != ["channel"]:
            return shots
    return 1


def _typed(value: Any, kind: Any, key: str) -> Any:
    """Return a JSON ``value`` as the ``kind`` that its field declares."""
    if get_origin(kind) in (Union, UnionType):
        (kind,) = set(get_args(kind)) - {NoneType}
        if value is None:
            return None
    origin = get_origin(kind)
    if is_dataclass(kind) and isinstance(value, dict):
        return _record(value, kind, key)
    if origin is dict and hasattr(value, "pairs"):
        return {
            name: _typed(item, get_args(kind)[1], key) for name, item in value.pairs
        }
    if origin in (list, tuple) and isinstance(value, list):
        return origin(_typed(item, get_args(kind)[0], key) for item in value)
    # From NumPy 2.5, NDArray is an alias that stays its own origin.
    if origin in (np.ndarray, NDArray) and isinstance(value, list):
        cells = np.array(value, dtype=object)
        if all(type(cell) is float and math.isfinite(cell) for cell in cells.flat):
            return cells.astype(np.float64)
    if kind in (float, int) and type(value) is float and math.isfinite(value):
        return kind(value)
    if kind in (str, bool) and isinstance(value, kind):
        return value
    raise ValueError(f'"{key}" is damaged: it holds {str(value)[:40]}')


def _record(document: dict[str, Any], kind: Any, key: str) -> Any:
    hints, given = get_type_hints(kind), {}
    for field in _saved_fields(kind):
        name = field.name.lstrip("_")
        if name.lower() in document:
            given[field.name] = _typed(document[name.lower()], hints[field.name], name)
        elif field.default is MISSING:
            raise ValueError(f'{key} lacks "{name}"')
    return kind(**given)


def _checked(matrix: CameraMatrix) -> CameraMatrix:
    if matrix.correction not in (None, *CORRECTION_METHODS):
        raise ValueError(f'has the unknown correction "{matrix.correction}"')
    count = len(matrix.channels)
    terms = correction_of(matrix).count_terms(count)
    if matrix.gains.shape != (count,) or matrix.matrix.shape != (3, terms):
        raise ValueError(
            f"has {count} channels, but gains of the dimensions {matrix.gains.shape} "
            f"and a matrix of {matrix.matrix.shape}"
        )
    if not (matrix.gains > 0).all() or matrix.shots < 1 or count % matrix.shots:
        raise ValueError("needs positive gains, and as many channels in each shot")
    return matrix
