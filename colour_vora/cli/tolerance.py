"""The command ``tolerance``."""

from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command, figure
from colour_vora.cli.given import warn_of_unused
from colour_vora.cli.options import CameraFlags, FilterFlags, SceneFlags, ShotFlags
from colour_vora.cli.terminal import progress
from colour_vora.utilities import defaults
from colour_vora.utilities.views import view_of


@command
@options.camera_options
@options.filter_options("The filter to be made, or the layer table that coat wrote.")
@options.shot_options
@click.option(
    "--wavelength-shift",
    type=float,
    default=defaults.WAVELENGTH_SHIFT,
    help="The standard deviation of the curve's shift, in nm.",
)
@click.option(
    "--transmittance-error",
    type=float,
    default=defaults.TRANSMITTANCE_ERROR,
    help="The RMS error of the curve, relative to the transmittance.",
)
@click.option(
    "--thickness-error",
    type=float,
    help=options.with_default(
        "For a layer table: each layer's relative error.", defaults.THICKNESS_ERROR
    ),
)
@click.option(
    "--tilt",
    type=float,
    help=options.with_default(
        "For a layer table: the largest tilt, in degrees.", defaults.TILT
    ),
)
@click.option(
    "--vary-camera",
    is_flag=True,
    default=None,
    help="Give the camera's channels those errors too.",
)
@click.option("--draws", default=defaults.DRAWS, help="How many copies to simulate.")
@options.seed_option
@options.report_options
@options.output_options("the spread")
def tolerance(
    source: str,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    taken: ShotFlags,
    **as_typed: Any,
) -> Result:
    """
    Show how well a filter survives errors of manufacture.

    With no filter, show how errors in the camera's own curves move its scores.
    """
    from colour_vora.cli import inputs
    from colour_vora.evaluation.report import raises_delta_E
    from colour_vora.inputs.materials import as_multilayers

    camera, cmfs, shape = inputs.system_from(source, reading)
    shots = inputs.shots_from(taken, camera, shape, scene)
    title = camera.name
    filter: Any = None
    if any(as_multilayers(own.filter)):
        filter, *others = own.filter
        if others:
            raise ValueError(
                "--filter: give a layer table alone, so that its layers can vary"
            )
        title += f" behind {filter}"
        warn_of_unused("column", "unit", "thickness", reason="it is a layer table")
    elif (filter := inputs.filter_from(own)) is not None:
        title += f" behind {filter.name}"
        if any(as_multilayers(shots)):
            # Only the coatings are yet to be made.
            camera = inputs.behind(filter, camera)
            filter = None
    with progress("Scoring copies") as advance:
        spread = cv.analyse_tolerance(
            camera,
            filter,
            cmfs,
            shots=shots,
            shape=shape,
            progress=advance,
            **inputs.conditions_from(scene),
            **as_typed,
        )
    result = Result({"camera": camera.name}, [title])
    add_tolerance(result, spread, "plot")
    result.cautions = raises_delta_E(
        spread.delta_E_unfiltered, spread.delta_E_nominal, scene.exposure is not None
    )
    result.parts += result.cautions
    return result


def add_tolerance(result: Result, spread: Any, flag: str) -> None:
    """Add the spread under errors of manufacture, and its figure for that ``flag``."""
    result.parts += ["", *view_of(spread).parts]
    result.data["tolerance"] = _figures_of(spread)
    if spread.bare is not None:
        result.data["tolerance"]["bare"] = _figures_of(spread.bare)
    result.writers[flag] = figure(cv.plotting.plot_tolerance, spread)


def _figures_of(spread: Any) -> dict[str, Any]:
    fields = vars(spread).items()
    return {name: value for name, value in fields if isinstance(value, float | str)}
