"""The command ``rank``."""

from pathlib import Path

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import check_outputs, save_plot, wrote
from colour_vora.cli.flags import CameraFlags, FilterFlags, OutputFlags, command
from colour_vora.cli.output import Result
from colour_vora.cli.progress import progress
from colour_vora.utilities.tables import Table


@command
@click.argument("cameras", nargs=-1)
@options.system_options
@options.filter_options("Your own filter, to put on each camera first.")
@options.output_options("the ranking")
def rank(
    cameras: tuple[str, ...], reading: CameraFlags, own: FilterFlags, out: OutputFlags
) -> Result:
    """
    Rank cameras by Vora-Value.

    CAMERAS are names, files or folders; by default, all that go by name. The table
    also shows what the default filter reaches on each.
    """
    check_outputs(out)
    from colour_vora.cli import inputs
    from colour_vora.datasets.cameras import camera_names
    from colour_vora.inputs.cameras import open_cameras
    from colour_vora.io.folders import with_distinct_names
    from colour_vora.spectra.grid import shape_of
    from colour_vora.utilities.warning import warn

    cmfs, shape = inputs.observer_from(reading), inputs.shape_from(reading)
    filter = inputs.filter_from(own)
    found = with_distinct_names(
        (name, (camera, Path(text).is_dir()))
        for text in cameras or camera_names()
        for name, camera in inputs.cameras_from(text, reading).items()
    )
    usable, designs, failures = {}, {}, []
    with progress("Designing filters") as advance:
        for done, (name, (camera, in_folder)) in enumerate(found.items(), 1):
            try:
                camera = inputs.behind(filter, camera)
                # No curve is handed over, so the design may follow the score's grid.
                grid = open_cameras(camera, cmfs, shape).wavelengths
                designs[name] = cv.optimise_filter(camera, cmfs, shape=shape_of(grid))
                usable[name] = camera
            except ValueError as error:
                failures.append(f'"{name}": {error}')
                if not in_folder or len(failures) == len(found):
                    raise ValueError(failures[-1]) from None
                warn(f"skipped {failures[-1]}")
            advance(done, len(found))

    scores = cv.rank_cameras(usable, cmfs, shape=shape)
    reached = {name: design.vora_value for name, design in designs.items()}
    if out.plot:
        save_plot(out.plot, cv.plotting.plot_ranking, scores, reached)
    records, rows = [], []
    for score in scores:
        value, light = (
            reached[score.name],
            designs[score.name].filter.mean_transmittance,
        )
        its_own = found[score.name][0].name
        records.append(
            {
                **vars(score),
                "camera": its_own,
                "vora_value_filtered": value,
                "mean_transmittance": light,
            }
        )
        rows.append(
            [
                str(score.rank),
                score.name if its_own == score.name else f"{its_own} ({score.name})",
                f"{score.vora_value:.4f}",
                f"{value:.4f}",
                f"{light:.0%}",
            ]
        )
    headings = ["#", "Camera", "Vora-Value", "Filtered", "Light"]
    parts: list[str | Table] = [Table(headings, rows, labels=2), *wrote(out.plot)]
    return Result(out.as_json, {"cameras": records}, parts)
