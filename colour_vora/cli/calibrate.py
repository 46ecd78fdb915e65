"""The command ``calibrate``."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command, figure
from colour_vora.cli.given import warn_of_unused
from colour_vora.cli.options import CameraFlags, SceneFlags
from colour_vora.cli.terminal import in_flags, progress
from colour_vora.utilities import defaults
from colour_vora.utilities.views import view_of

_FOR_FITTING = (
    "colourspace",
    "adaptation",
    "correction",
    "exposure",
    "read_noise",
    "shots",
)


@command
@click.argument("files", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@click.option(
    "--chart",
    metavar="NAME|FILE",
    help=options.with_default(
        "Its name, or better, your own measurement of it: spectra, Lab or XYZ.",
        defaults.CHART,
    ),
)
@click.option(
    "--layout",
    type=int,
    nargs=2,
    metavar="ROWS COLUMNS",
    help="Of the patches, where their names do not tell.",
)
@click.option(
    "--corners",
    type=float,
    nargs=8,
    metavar="X Y X Y X Y X Y",
    help="Of the patches' frame, clockwise from the first patch.  [default: found]",
)
@options.photograph_options
@options.columns_option
@click.option(
    "--picture",
    "pictures",
    multiple=True,
    metavar="NAME",
    help="Which picture, of a table that lists several; repeat it for each shot.",
)
@click.option(
    "--shots",
    type=int,
    help="How many shots a table holds.  [default: one for every three columns]",
)
@click.option(
    "--illuminant",
    metavar="NAME|FILE",
    help=options.with_default(
        "The light that the colours are wanted under.", defaults.CHART_ILLUMINANT
    ),
)
@options.light_unit_option
@options.observer_options
@options.colourspace_options(defaults.CHART_ADAPTATION)
@options.correction_option
@options.noise_options()
@options.delta_e_option
@options.path_option(
    "--check", help="Judge this saved matrix on the chart, and fit none."
)
@options.matrix_file_options
@options.output_options("the patches beside their reference")
def calibrate(
    files: tuple[Path, ...],
    chart: str | None,
    columns: str | None,
    pictures: tuple[str, ...],
    shots: int | None,
    illuminant: str | None,
    reading: CameraFlags,
    colourspace: str,
    adaptation: str,
    scene: SceneFlags,
    check: Path | None,
    camera_model: str | None,
    flats: tuple[Path, ...],
    output: Path | None,
    **as_typed: Any,
) -> Result:
    """
    Fit the matrix to a picture of a chart, with no curves.

    FILE is a photograph of the chart for each shot: a raw file, a TIFF, a PNG or a
    JPEG. Or it is a table of the chart's linear raw values, with a row for each patch.
    """
    from colour_vora.advice.steps import after_matrix
    from colour_vora.cli import inputs

    scene = replace(scene, illuminants=(illuminant,) if illuminant else ())
    # Only what was given, since the library's defaults give way to what a file says.
    given: dict[str, Any] = {} if chart is None else {"chart": chart}
    if check is None:
        given |= {"colourspace": colourspace, "adaptation": adaptation, "shots": shots}
    else:
        warn_of_unused(*_FOR_FITTING, reason="--check takes the matrix as it is")
        scene = replace(scene, correction=None, exposure=None, read_noise=None)
    given |= inputs.conditions_of_a_matrix(scene)
    with progress("Reading the chart") as advance:
        found = cv.calibrate(
            files,
            cmfs=inputs.observer_from(reading),
            columns=inputs.channel_list(columns),
            pictures=pictures or None,
            check=check,
            flats=flats or None,
            progress=advance,
            shape=inputs.shape_from(reading),
            **given,
            **as_typed,
        )
    view = view_of(found)
    this = click.get_current_context().command
    return Result(
        view.data,
        [
            in_flags(part, this) if isinstance(part, str) else part
            for part in view.parts
        ],
        writers={
            "output": partial(found.write, camera_model=camera_model),
            "plot": figure(cv.plotting.plot_chart, found),
        },
        next_step=after_matrix(output or check, found.shots),
    )
