"""What to type after each command."""

import shlex
from pathlib import Path
from string import ascii_lowercase

from colour_vora.utilities.tables import Command

MATRIX = "matrix.json"


def typed(*words: object) -> Command:
    """Return a command, indented to stand out."""
    return Command("     " + shlex.join(["colour-vora", *map(str, words)]))


def _files(name: str, shots: int) -> list[str]:
    if shots == 1:
        return [f"{name}.raw"]
    return [f"{name}_{letter}.raw" for letter in ascii_lowercase[:shots]]


def _flats(shots: int) -> list[str]:
    return [word for name in _files("white", shots) for word in ("--flat", name)]


def calibrating(shots: int, *flags: str) -> Command:
    """Return the command that fits the matrix to photographs of a chart."""
    return typed(
        "calibrate", *_files("chart", shots), *_flats(shots), *flags, "-o", MATRIX
    )


def correcting(matrix: object, shots: int) -> Command:
    """Return the command that makes the picture."""
    return typed(
        "correct", matrix, *_files("art", shots), *_flats(shots), "-o", "art.tif"
    )


def after_design(shots: int) -> list[str]:
    """Return what to do with filters or a lamp that have been chosen."""
    return [
        "",
        "Next, photograph a chart and a white card in each shot, and fit the matrix:"
        if shots > 1
        else "Next, photograph a chart and a white card that way, and fit the matrix:",
        calibrating(shots),
    ]


def after_matrix(path: Path | None, shots: int) -> list[str]:
    """Return what to do with a matrix that has been written to ``path``, or not."""
    if path is None:
        return ["", f"Next, add -o {MATRIX} to keep it, for colour-vora correct."]
    if path.suffix.lower() != ".json":
        return []
    return ["", "Next, correct your pictures:", correcting(path, shots)]
