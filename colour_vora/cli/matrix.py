"""The command ``matrix``."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command
from colour_vora.cli.given import warn_of_unused
from colour_vora.cli.options import CameraFlags, FilterFlags, SceneFlags, ShotFlags
from colour_vora.utilities import defaults
from colour_vora.utilities.views import view_of


@command
@options.camera_options
@options.filter_options("The filter on the camera.")
@options.shot_options
@click.option(
    "--illuminant",
    default=defaults.ILLUMINANT,
    metavar="NAME|FILE",
    help="The light, such as A or 3200K.",
)
@options.light_unit_option
@options.colourspace_options(defaults.CURVES_ADAPTATION)
@options.correction_option
@options.cut_off_option
@options.noise_options()
@options.training_option(defaults.TRAINING)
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
    taken: ShotFlags,
    illuminant: str,
    responses: Path | None,
    columns: str | None,
    passband: tuple[float, float] | None,
    output: Path | None,
    camera_model: str | None,
    **as_typed: Any,
) -> Result:
    """Give the white balance and the matrix, from a camera's curves."""
    from colour_vora.advice.steps import after_matrix
    from colour_vora.cli import inputs
    from colour_vora.inputs.cameras import open_cameras

    scene = replace(scene, illuminants=(illuminant,))
    camera, cmfs, shape = inputs.system_from(source, reading)
    if responses is not None:
        warn_of_unused(
            "camera_unit",
            "shot_files",
            "lamp_spectra",
            reason="--responses takes the place of curves",
        )
    optics: dict[str, Any] = {
        "transmittance": inputs.filter_from(own),
        "shots": inputs.shots_from(taken, camera, shape, scene, passband),
        "passband": passband,
        "shape": shape,
    }
    found = cv.camera_matrix(
        camera,
        cmfs,
        responses=responses,
        columns=inputs.channel_list(columns),
        **inputs.conditions_of_a_matrix(scene),
        **optics,
        **as_typed,
    )
    view = view_of(found)
    if passband:
        view.data["passband"] = open_cameras(camera, cmfs, **optics).passband
    return Result(
        view.data,
        view.parts,
        writers={"output": partial(found.write, camera_model=camera_model)},
        next_step=after_matrix(output, found.shots),
    )
