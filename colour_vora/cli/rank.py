"""The command ``rank``."""

import shutil
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command, figure
from colour_vora.cli.options import CameraFlags, FilterFlags, SceneFlags
from colour_vora.cli.terminal import progress
from colour_vora.utilities.tables import Parts, Table, wrapped
from colour_vora.utilities.views import view_of


@command
@click.argument("cameras", nargs=-1)
@click.option(
    "--by",
    default="vora-value",
    metavar="FIGURE",
    help="What to sort by: vora-value, weighted-vora-value, metamerism-index, "
    "delta-e-mean, delta-e-maximum, designed-vora-value, designed-delta-e-mean or "
    "designed-mean-transmittance.",
)
@options.system_options
@options.filter_options("Your own filter, to put on each camera first.")
@options.report_options
@options.csv_option("--output", "-o", content="the table")
@options.output_options("the figure that the table is sorted by")
def rank(
    cameras: tuple[str, ...],
    by: str,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
) -> Result:
    """
    Compare cameras by their scores and colour error.

    CAMERAS are names, files or folders. The default is every camera that is bundled or
    downloaded. The table also shows what the default filter reaches on each.
    """
    from colour_vora.cli import inputs
    from colour_vora.io.formats.comparison_table import encode_comparison

    candidates = _candidates_from(cameras, reading)
    with progress("Comparing cameras") as advance:
        table: Any = cv.compare_cameras(
            candidates,
            inputs.observer_from(reading),
            by=by,
            transmittance=inputs.filter_from(own),
            shape=inputs.shape_from(reading),
            progress=advance,
            **inputs.conditions_from(scene),
        )

    keys = {name: key for key, name in candidates.names.items()}
    records = []
    for row in table:
        key = keys[row.name]
        records.append(
            {
                **asdict(row),
                "name": key,
                "camera": candidates.cameras[key].name,
                "vora_value_filtered": row.designed_vora_value,
                "mean_transmittance": row.designed_mean_transmittance,
            }
        )
    writers = {
        "output": lambda path: path.write_bytes(encode_comparison(table)),
        "plot": figure(cv.plotting.plot_ranking, table),
    }
    data = {"by": table.by, "cameras": records}
    return Result(data, _narrow(view_of(table).parts), writers)


def _candidates_from(texts: tuple[str, ...], reading: CameraFlags) -> Any:
    """Return the cameras that ``texts`` name, under their own names."""
    from colour_vora.cli.inputs import cameras_from
    from colour_vora.datasets.cameras import ALL
    from colour_vora.inputs.candidates import Candidates
    from colour_vora.io.cameras import own_names
    from colour_vora.io.folders import with_distinct_names

    found = with_distinct_names(
        (key, (camera, text))
        for text in texts or [ALL]
        for key, camera in cameras_from(text, reading).items()
    )
    cameras = {key: camera for key, (camera, _) in found.items()}
    in_folders = {key for key, (_, text) in found.items() if Path(text).is_dir()}
    return Candidates(cameras, own_names(cameras), in_folders)


def _narrow(parts: Parts) -> Parts:
    """Return ``parts`` as lines within the table's width, for a pipe too."""
    from colour_vora.evaluation.ranking_table import WIDTH

    width = min(shutil.get_terminal_size((WIDTH, 1)).columns, WIDTH)
    lines: Parts = []
    for part in parts:
        lines += part.lines(width) if isinstance(part, Table) else wrapped(part, width)
    return lines
