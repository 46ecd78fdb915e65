"""The command ``advise``."""

from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command, figure
from colour_vora.cli.options import (
    CameraFlags,
    FilterFlags,
    SceneFlags,
)
from colour_vora.cli.terminal import progress
from colour_vora.utilities import defaults
from colour_vora.utilities.views import view_of


@command
@options.cameras_options
@options.own_filter_options
@options.noise_options(defaults.EXPOSURE)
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
    default=defaults.SHOTS,
    help="How many shots, for the routes that take several.",
)
@options.cut_off_option
@options.scene_options()
@options.training_option(defaults.TRAINING)
@options.output_options("one page")
def advise(
    cameras: tuple[str, ...],
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    catalogues: tuple[str, ...],
    lamp: Path | None,
    **as_typed: Any,
) -> Result:
    """
    Start here: compare the routes to better colour, and pick one.

    CAMERA is "any" if you lack its curves. Several cameras share their filters.
    """
    from colour_vora.advice.result import with_request
    from colour_vora.cli import inputs

    given = inputs.read_all(cameras, reading, own, scene)
    named = [name for name in catalogues if name.lower() != "none"]
    with progress("Designing routes") as advance:
        advice = cv.advise(
            given.cameras,
            given.cmfs,
            catalogues=named if catalogues else None,
            lamp=lamp and inputs.lights_from([lamp], scene),
            shape=given.shape,
            progress=advance,
            **given.conditions,
            **as_typed,
        )
    advice = with_request(
        advice,
        cameras=cameras,
        illuminants=scene.illuminants or (defaults.ILLUMINANT,),
        observer=reading.observer,
        lamp=lamp and str(lamp),
        reading=_reading(reading, own),
        light_unit=scene.light_unit,
    )
    view = view_of(advice)
    return Result(
        view.data, view.parts, {"plot": figure(cv.plotting.plot_advice, advice)}
    )


def _reading(reading: CameraFlags, own: FilterFlags) -> tuple[str, ...]:
    """Return the flags that the advised commands need, and the library never sees."""
    once = {
        "--name": reading.name,
        "--channels": reading.channels,
        "--camera-unit": reading.camera_unit,
    }
    words = []
    for flag, value in once.items():
        if value is not None:
            words += [flag, value]
    for name, values in vars(own).items():
        for value in values:
            words += [f"--{name}", str(value)]
    return tuple(words)
