"""The command ``matrix``."""

from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import check_outputs, wrote
from colour_vora.cli.output import Result
from colour_vora.utilities.views import view_of


@click.command()
@options.camera_options
@options.filter_options("The filter on the camera.")
@options.shot_options
@click.option(
    "--illuminant",
    default="D65",
    show_default=True,
    metavar="NAME|FILE",
    help="The light, such as A or 3200K.",
)
@options.light_unit_option
@click.option(
    "--colourspace",
    default="sRGB",
    show_default=True,
    help="XYZ, or one of colour's RGB colourspaces.",
)
@click.option(
    "--adaptation",
    default="CAT02",
    show_default=True,
    help="The chromatic adaptation transform.",
)
@options.noise_options()
@options.training_option("rawtoaces")
@options.path_option(
    "--responses",
    help="A photographed chart's raw values, a row a patch; "
    "name the chart with --training.",
)
@options.delta_e_option
@options.path_option("--output", "-o", help="Write it, as .json or .spimtx.")
@options.overwrite_option
@options.json_option
def matrix(output: Path | None, illuminant: str, **flags: Any) -> Result:
    """Give the white-balance gains and the matrix to use."""
    check_outputs(flags["overwrite"], output=(output, (".json", ".spimtx")))
    from colour_vora.cli import inputs

    flags["illuminants"] = (illuminant,)
    camera, cmfs, shape = inputs.system_from(flags)
    settings = inputs.error_settings(flags)
    found = cv.camera_matrix(
        camera,
        cmfs,
        transmittance=inputs.filter_from(flags),
        shots=inputs.shots_from(flags, camera),
        illuminant=settings.pop("illuminants"),
        shape=shape,
        **{key: flags[key] for key in ("colourspace", "adaptation", "responses")},
        **settings,
    )
    if output:
        found.write(output)
    return Result(
        flags["as_json"], view_of(found).data, [*view_of(found).parts, *wrote(output)]
    )
