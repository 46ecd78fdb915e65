"""The command ``advise``."""

from dataclasses import replace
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

# The flags that the advised command needs, and that the library never sees.
_REPEATED = (
    "name",
    "channels",
    "camera_unit",
    "light_unit",
    "filter",
    "column",
    "unit",
    "thickness",
)


@command
@options.camera_options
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
@options.scene_options
@options.training_option("rawtoaces")
@options.output_options("one page")
def advise(
    source: str,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    catalogues: tuple[str, ...],
    lamp: Path | None,
    shots: int,
) -> Result:
    """Start here: compare the routes to better colour, and pick one."""
    check_outputs(out)
    from colour_vora.cli import inputs

    camera, cmfs, shape = inputs.system_from(source, reading)
    with progress("Designing routes") as advance:
        advice = cv.advise(
            inputs.behind(inputs.filter_from(own), camera),
            cmfs,
            catalogues=[name for name in catalogues if name.lower() != "none"]
            if catalogues
            else None,
            lamp=lamp and inputs.lights_from([lamp], scene),
            shots=shots,
            shape=shape,
            progress=advance,
            **inputs.error_settings(scene),  # type: ignore[misc]
        )
    typed = {
        f"--{key.replace('_', '-')}": _words(
            (vars(reading) | vars(own) | vars(scene))[key]
        )
        for key in (*_REPEATED, "observer")
    }
    if scene.illuminants:
        typed["--illuminant"] = scene.illuminants
    routes = tuple(
        replace(o, _command=(o._command[0], str(lamp), *o._command[2:]))
        if o._command[0] == "lamp"
        else o
        for o in advice
    )
    advice = replace(
        advice,
        _options=routes,
        _camera=(source, *advice._camera[1:]),
        _flags=advice._flags | typed,
    )
    if out.plot:
        save_plot(out.plot, cv.plotting.plot_advice, advice)
    return Result(
        out.as_json, view_of(advice).data, [*wrote(out.plot), *view_of(advice).parts]
    )


def _words(value: object) -> tuple[str, ...]:
    values = value if isinstance(value, tuple) else [value]
    return tuple(str(item) for item in values if item is not None)
