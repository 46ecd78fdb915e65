"""Write a matrix, in each format that can hold it."""

import json

from colour_vora.calibration.profiles import dng_profile, icc_profile
from colour_vora.calibration.result import CameraMatrix, correction_of
from colour_vora.calibration.saved import as_data
from colour_vora.io.atomic import write_atomically
from colour_vora.io.source import as_path
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.text import listing

MATRIX_SUFFIXES = (".json", ".spimtx", ".icc", ".icm", ".dcp")


def write_matrix(matrix: CameraMatrix, path: FilePath, model: str | None) -> None:
    """Write the format that the extension of ``path`` names."""
    suffix = as_path(path).suffix.lower()
    if suffix not in MATRIX_SUFFIXES:
        raise ValueError(f'path "{path}" must end in {listing(MATRIX_SUFFIXES, "or")}')
    if suffix != ".json" and (matrix.shots, len(matrix.gains)) != (1, 3):
        raise ValueError(
            f"a {suffix} file holds one shot of three channels, not "
            f"{matrix.shots} of {len(matrix.gains) // matrix.shots}; write .json"
        )
    if suffix != ".json" and correction_of(matrix).has_roots:
        raise ValueError(
            f"a {suffix} file holds a matrix, not a root polynomial; write .json"
        )
    if suffix == ".json":
        content = f"{json.dumps(as_data(matrix), indent=2)}\n".encode()
    elif suffix == ".spimtx":
        rows = (matrix.matrix * matrix.gains).tolist()
        content = "".join(
            f"{' '.join(map(repr, [*row, 0]))}\n" for row in rows
        ).encode()
    elif suffix == ".dcp":
        content = dng_profile(matrix, model)
    else:
        content = icc_profile(matrix, model)
    write_atomically(path, content)
