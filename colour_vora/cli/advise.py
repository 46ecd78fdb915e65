"""The command ``advise``."""

from pathlib import Path

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import check_outputs, save_plot, wrote
from colour_vora.cli.flags import (
    CameraFlags,
    FilterFlags,
    OutputFlags,
    SceneFlags,
    command,
)
from colour_vora.cli.output import Result
from colour_vora.cli.progress import progress
from colour_vora.utilities.views import view_of


@command
@options.cameras_options
@options.own_filter_options
@options.noise_options(1e6)
@click.option(
    "--catalogue",
    "catalogues",
    multiple=True,
    metavar="NAME|PATH|none",
    help="Stock filters; repeat it for several.  [default: lee and isuzu, "
    "if installed]",
)
@options.path_option("--lamp", help="The channels of a tunable lamp that you have.")
@click.option(
    "--shots",
    type=int,
    default=2,
    show_default=True,
    help="For the routes that take several.",
)
@options.cut_off_option
@options.scene_options
@options.training_option("rawtoaces")
@options.output_options("one page")
def advise(
    cameras: tuple[str, ...],
    passband: tuple[float, float] | None,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    catalogues: tuple[str, ...],
    lamp: Path | None,
    shots: int,
) -> Result:
    """
    Start here: compare the routes to better colour, and pick one.

    CAMERA is "any" if you lack its curves. Several cameras share their filters.
    """
    check_outputs(out)
    from colour_vora.advice.result import as_typed
    from colour_vora.cli import inputs

    settings = inputs.error_settings(scene)
    named = [name for name in catalogues if name.lower() != "none"]
    with progress("Designing routes") as advance:
        advice = cv.advise(
            inputs.filtered_family(cameras, reading, own),
            inputs.observer_from(reading),
            noise=settings["noise"],
            catalogues=named if catalogues else None,
            lamp=lamp and inputs.lights_from([lamp], scene),
            shots=shots,
            illuminants=settings.get("illuminants", "D65"),
            training=settings["training"],
            reflectances=settings.get("reflectances", "CIE 2017"),
            method=settings.get("method", "CIE 2000"),
            passband=passband,
            shape=inputs.shape_from(reading),
            progress=advance,
        )
    advice = as_typed(
        advice,
        cameras=cameras,
        illuminants=scene.illuminants or ("D65",),
        reflectances=scene.reflectances,
        observer=reading.observer,
        lamp=lamp and str(lamp),
        reading=_reading(reading, own, scene),
    )
    if out.plot:
        save_plot(out.plot, cv.plotting.plot_advice, advice)
    view = view_of(advice)
    return Result(out.as_json, view.data, [*wrote(out.plot), *view.parts])


def _reading(
    reading: CameraFlags, own: FilterFlags, scene: SceneFlags
) -> tuple[str, ...]:
    """Return the flags that the advised commands need, and the library never sees."""
    once = {
        "--name": reading.name,
        "--channels": reading.channels,
        "--camera-unit": reading.camera_unit,
        "--light-unit": scene.light_unit,
    }
    pairs = [(flag, value) for flag, value in once.items() if value is not None]
    pairs += [
        (f"--{name}", str(x)) for name, values in vars(own).items() for x in values
    ]
    return tuple(word for pair in pairs for word in pair)
