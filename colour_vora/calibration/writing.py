"""Write a matrix, in each format that can hold it."""

import json
from collections.abc import Callable

from colour_vora.calibration.result import CameraMatrix
from colour_vora.calibration.saved import as_data
from colour_vora.io.atomic import write_atomically
from colour_vora.io.source import as_path
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.text import listing


def _json(matrix: CameraMatrix) -> bytes:
    return f"{json.dumps(as_data(matrix), indent=2)}\n".encode()


def _spimtx(matrix: CameraMatrix) -> bytes:
    rows = (matrix.matrix * matrix.gains).tolist()
    return "".join(f"{' '.join(map(repr, [*row, 0]))}\n" for row in rows).encode()


_ENCODERS: dict[str, Callable[[CameraMatrix], bytes]] = {
    ".json": _json,
    ".spimtx": _spimtx,
}


def write_matrix(matrix: CameraMatrix, path: FilePath) -> None:
    """Write the format that the extension of ``path`` names."""
    suffix = as_path(path).suffix.lower()
    if suffix not in _ENCODERS:
        raise ValueError(f'path "{path}" must end in {listing(_ENCODERS, "or")}')
    if suffix != ".json" and len(matrix.gains) != 3:
        raise ValueError(
            f"a {suffix} file holds one shot of three channels, not "
            f"{len(matrix.gains)} channels; write .json"
        )
    if suffix != ".json" and matrix.correction == "Root Polynomial":
        raise ValueError(
            f"a {suffix} file holds a matrix, not a root polynomial; write .json"
        )
    write_atomically(path, _ENCODERS[suffix](matrix))
