"""The command ``matrix``."""

from dataclasses import replace
from pathlib import Path

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import check_outputs, matrix_suffixes, wrote
from colour_vora.cli.flags import (
    CameraFlags,
    FilterFlags,
    OutputFlags,
    SceneFlags,
    ShotFlags,
    command,
)
from colour_vora.cli.following import after_matrix
from colour_vora.cli.output import Result
from colour_vora.utilities.views import view_of


@command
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
@options.colourspace_options("CAT02")
@options.correction_option
@options.cut_off_option
@options.noise_options()
@options.training_option("rawtoaces")
@options.path_option(
    "--responses",
    help="A photographed chart's raw values, a row a patch; "
    "name the chart with --training.",
)
@options.columns_option
@options.delta_e_option
@options.matrix_file_options
@options.overwrite_option
@options.json_option
def matrix(
    source: str,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    taken: ShotFlags,
    illuminant: str,
    colourspace: str,
    adaptation: str,
    responses: Path | None,
    columns: str | None,
    passband: tuple[float, float] | None,
    output: Path | None,
    camera_model: str | None,
) -> Result:
    """Give the white balance and the matrix, from a camera's curves."""
    check_outputs(out, output=(output, matrix_suffixes()))
    from colour_vora.cli import inputs

    scene = replace(scene, illuminants=(illuminant,))
    camera, cmfs, shape = inputs.system_from(source, reading)
    settings = inputs.error_settings(scene)
    found = cv.camera_matrix(
        camera,
        cmfs,
        transmittance=inputs.filter_from(own),
        shots=inputs.shots_from(taken, camera, shape, scene, passband),
        illuminant=settings["illuminants"],
        colourspace=colourspace,
        noise=settings.get("noise"),
        training=scene.training,
        responses=responses,
        columns=inputs.channel_list(columns),
        correction=scene.correction,
        adaptation=adaptation,
        method=settings.get("method", "CIE 2000"),
        passband=passband,
        shape=shape,
    )
    if output:
        found.write(output, camera_model=camera_model)
    view = view_of(found)
    parts = [*view.parts, *wrote(output), *after_matrix(output, found.shots)]
    return Result(out.as_json, view.data, parts)
