"""The command ``tolerance``."""

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import check_outputs, save_plot, wrote
from colour_vora.cli.flags import (
    CameraFlags,
    FilterFlags,
    OutputFlags,
    SceneFlags,
    ShotFlags,
    command,
)
from colour_vora.cli.output import Result
from colour_vora.cli.progress import progress
from colour_vora.cli.reporting import add_tolerance


@command
@options.camera_options
@options.filter_options("The filter to be made, or the layer table that coat wrote.")
@options.shot_options
@click.option(
    "--wavelength-shift",
    type=float,
    default=2,
    show_default=True,
    help="Its standard deviation, in nm.",
)
@click.option(
    "--transmittance-error",
    type=float,
    default=0.01,
    show_default=True,
    help="Its RMS, relative to the transmittance.",
)
@click.option(
    "--thickness-error",
    type=float,
    help="For a layer table: each layer's relative error.  [default: 0.02]",
)
@click.option(
    "--tilt", type=float, help="For a layer table: the most, in degrees.  [default: 5]"
)
@click.option(
    "--vary-camera", is_flag=True, help="Give the camera's channels those errors too."
)
@click.option(
    "--draws", type=int, default=1000, show_default=True, help="How many copies."
)
@options.seed_option
@options.report_options()
@options.output_options("the spread")
def tolerance(
    source: str,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    taken: ShotFlags,
    wavelength_shift: float,
    transmittance_error: float,
    thickness_error: float | None,
    tilt: float | None,
    vary_camera: bool,
    draws: int,
    seed: int,
) -> Result:
    """Show how well a filter survives errors of manufacture."""
    if not (own.filter or taken.shot_files or taken.lamp_spectra):
        raise click.UsageError("Missing option '--filter' or '--shot'.")
    check_outputs(out)
    from colour_vora.cli import inputs
    from colour_vora.evaluation.report import raises_delta_E
    from colour_vora.inputs.materials import as_multilayers

    camera, cmfs, shape = inputs.system_from(source, reading)
    layered = any(as_multilayers(own.filter))
    if layered and len(own.filter) > 1:
        raise ValueError(
            "--filter: give a layer table alone, so that its layers can vary"
        )
    filter = None if layered else inputs.filter_from(own)
    with progress("Scoring copies") as advance:
        spread = cv.analyse_tolerance(
            camera,
            own.filter[0] if layered else filter,
            cmfs,
            shots=inputs.shots_from(taken, camera, shape, scene),
            vary_camera=vary_camera,
            wavelength_shift=wavelength_shift,
            transmittance_error=transmittance_error,
            thickness_error=thickness_error,
            tilt=tilt,
            draws=draws,
            seed=seed,
            shape=shape,
            progress=advance,
            **inputs.error_settings(scene),
        )
    if out.plot:
        save_plot(out.plot, cv.plotting.plot_tolerance, spread)
    title = camera.name
    if own.filter:
        title += f" behind {own.filter[0] if filter is None else filter.name}"
    result = Result(out.as_json, {"camera": camera.name}, [title])
    add_tolerance(result, spread)
    result.cautions = raises_delta_E(
        spread.delta_E_unfiltered, spread.delta_E_nominal, scene.exposure is not None
    )
    result.parts += result.cautions
    result.parts += wrote(out.plot)
    return result
