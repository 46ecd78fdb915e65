"""The command ``rank``."""

from pathlib import Path

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command, figure
from colour_vora.cli.options import (
    CameraFlags,
    FilterFlags,
)
from colour_vora.cli.terminal import progress
from colour_vora.utilities.tables import Table


@command
@click.argument("cameras", nargs=-1)
@options.system_options
@options.filter_options("Your own filter, to put on each camera first.")
@options.output_options("the ranking")
def rank(cameras: tuple[str, ...], reading: CameraFlags, own: FilterFlags) -> Result:
    """
    Rank cameras by Vora-Value.

    CAMERAS are names, files or folders; by default, all that go by name. The table
    also shows what the default filter reaches on each.
    """
    from colour_vora.cli import inputs
    from colour_vora.datasets.cameras import camera_names
    from colour_vora.inputs.cameras import open_cameras
    from colour_vora.io.folders import with_distinct_names
    from colour_vora.spectra.grid import shape_of
    from colour_vora.utilities.warning import warn

    cmfs = inputs.observer_from(reading)
    shape = inputs.shape_from(reading)
    filter = inputs.filter_from(own)
    found = with_distinct_names(
        (name, (camera, Path(text).is_dir()))
        for text in cameras or camera_names()
        for name, camera in inputs.cameras_from(text, reading).items()
    )
    usable = {}
    designs = {}
    with progress("Designing filters") as advance:
        for done, (name, (camera, in_folder)) in enumerate(found.items(), 1):
            try:
                camera = inputs.behind(filter, camera)
                # No curve is handed over, so the design may follow the score's grid.
                grid = open_cameras(camera, cmfs, shape).wavelengths
                designs[name] = cv.optimise_filter(camera, cmfs, shape=shape_of(grid))
                usable[name] = camera
            except ValueError as error:
                none_left = done == len(found) and not usable
                if none_left or not in_folder:
                    raise ValueError(f'"{name}": {error}') from None
                warn(f'skipped "{name}": {error}')
            advance(done, len(found))

    scores = cv.rank_cameras(usable, cmfs, shape=shape)
    records = []
    rows = []
    for score in scores:
        design = designs[score.name]
        its_own = found[score.name][0].name
        records.append(
            {
                **vars(score),
                "camera": its_own,
                "vora_value_filtered": design.vora_value,
                "mean_transmittance": design.mean_transmittance,
            }
        )
        rows.append(
            [
                str(score.rank),
                score.name if its_own == score.name else f"{its_own} ({score.name})",
                f"{score.vora_value:.4f}",
                f"{design.vora_value:.4f}",
                f"{design.mean_transmittance:.0%}",
            ]
        )
    table = Table(["#", "Camera", "Vora-Value", "Filtered", "Light"], rows, labels=2)
    reached = {name: design.vora_value for name, design in designs.items()}
    plot = figure(cv.plotting.plot_ranking, scores, reached)
    return Result({"cameras": records}, [table], {"plot": plot})
