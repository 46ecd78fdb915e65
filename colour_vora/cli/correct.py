"""The command ``correct``."""

from functools import partial
from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command
from colour_vora.cli.terminal import progress
from colour_vora.utilities import defaults

# XYZ does not fit between 0 and 1, and this colourspace holds nearly all of it.
_WIDE = "ProPhoto RGB"
# A way to keep what the file cuts off is suggested above this share of the pixels.
_MANY = 0.01


@command
@click.argument("matrix", type=options.PATH)
@click.argument("photographs", nargs=-1, required=True, type=options.PATH)
@options.photograph_options
@click.option("--no-register", is_flag=True, help="Take the shots as aligned already.")
@click.option(
    "--black",
    type=float,
    default=defaults.BLACK,
    help="A black level to take off each file first, in its own counts.",
)
@click.option(
    "--stops",
    type=float,
    default=defaults.STOPS,
    help="Make the picture brighter by so many stops; below 0, darker.",
)
@click.option(
    "--colourspace", help="One of colour's RGB colourspaces.  [default: the matrix's]"
)
@click.option(
    "--float", "floats", is_flag=True, help="Write linear 32-bit floats, unclipped."
)
@options.output_option(
    "--output",
    "-o",
    suffixes=lambda: [".tif", ".tiff"],
    required=True,
    help="The picture, as .tif.",
)
@options.overwrite_option
@options.json_option
def correct(
    matrix: Path,
    photographs: tuple[Path, ...],
    flats: tuple[Path, ...],
    encoding: str | None,
    no_register: bool,
    black: float,
    stops: float,
    colourspace: str | None,
    floats: bool,
) -> Result:
    """
    Make the corrected picture, as a 16-bit TIFF with its profile.

    MATRIX is the JSON that calibrate or matrix wrote. Give a photograph for each of its
    shots, in the same order.
    """
    from colour_vora.calibration.result import converted, output_of
    from colour_vora.photographs.correct import develop
    from colour_vora.photographs.libraries import memory_errors
    from colour_vora.photographs.picture_file import (
        count_losses,
        stops_to_fit,
        write_picture,
    )

    found = cv.read_matrix(matrix)
    if colourspace is not None:
        found = converted(found, colourspace)
    if found.colourspace == "XYZ" and not floats:
        found = converted(found, _WIDE)
    with progress("Correcting") as advance, memory_errors():
        picture = develop(
            photographs,
            found,
            flats or None,
            not no_register,
            encoding,
            black,
            stops,
            advance,
        )
        losses = count_losses(picture.colours)

    height, width = picture.colours.shape[:2]
    depth = "linear 32-bit floats" if floats else "16 bits"
    result = Result(
        {
            "width": width,
            "height": height,
            "colourspace": found.colourspace,
            "moves": [],
            "clipped": picture.clipped,
            "uncovered": picture.uncovered,
            **vars(losses),
            "suggested_stops": None,
            "notes": picture.notes,
        },
        [f"{width} × {height} pixels of {found.colourspace}, in {depth}."],
    )
    result.writers["output"] = partial(
        write_picture,
        colours=picture.colours,
        space=output_of(found),
        floats=floats,
        source=picture.exif,
        flip=picture.flip,
    )
    for path, move in zip(photographs[1:], picture.moves, strict=True):
        _add_move(result, path, move)
    if picture.uncovered:
        result.parts.append(
            f"At the edges, {picture.uncovered:.2%} of the pixels lack a shot, and "
            "their colours are estimates."
        )
    kept = "The floats keep both." if floats else "The file cuts both off."
    result.parts += [
        f"Clipped in the camera: {picture.clipped:.2%} of the pixels.",
        f"Out of gamut: {losses.out_of_gamut:.2%}. "
        f"Brighter than white: {losses.too_bright:.2%}. {kept}",
    ]
    if losses.out_of_gamut > _MANY and not floats and found.colourspace != _WIDE:
        result.parts.append(f'For a wider gamut, add --colourspace "{_WIDE}".')
    if losses.too_bright > _MANY and not floats:
        enough = round(stops + stops_to_fit(picture.colours), 2)
        result.data["suggested_stops"] = enough
        result.parts.append(f"To keep the highlights, give --stops {enough:g}.")
    result.parts += picture.notes
    return result


def _add_move(
    result: Result, path: Path, move: tuple[Any, float, float] | None
) -> None:
    if move is None:
        result.data["moves"].append(None)
        result.parts.append(f"{path} was not aligned.")
        return
    (x, y), degrees, scale = move
    result.data["moves"].append({"shift": [x, y], "rotation": degrees, "scale": scale})
    result.parts.append(
        f"{path} was aligned: it has a shift of {x:+.2f} in x and {y:+.2f} in y, in "
        f"pixels, a rotation of {degrees:+.3f}° and a scale of {scale:.5f}."
    )
