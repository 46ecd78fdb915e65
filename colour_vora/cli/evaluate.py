"""The command ``evaluate``."""

from functools import partial
from pathlib import Path
from typing import Any

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import PLOT_SUFFIXES, check_outputs, save_plot, wrote
from colour_vora.cli.flags import (
    CameraFlags,
    FilterFlags,
    OutputFlags,
    SceneFlags,
    ShotFlags,
    command,
)
from colour_vora.cli.output import Result
from colour_vora.cli.reporting import add_report
from colour_vora.utilities.views import view_of


@command
@options.camera_options
@options.filter_options("The filter to compare with the bare camera.")
@options.shot_options
@options.passband_option("Measure the light passed in this band alone.")
@options.report_options()
@options.path_option(
    "--chart",
    help="Write the ColorChecker, or --reflectances, as the eye and the camera see it.",
)
@options.output_options("a one-page summary")
def evaluate(
    source: str,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    taken: ShotFlags,
    passband: tuple[float, float] | None,
    chart: Path | None,
) -> Result:
    """Show a camera's colour error, and what a filter changes."""
    check_outputs(out, chart=(chart, PLOT_SUFFIXES))
    from colour_vora.cli import inputs

    camera, cmfs, shape = inputs.system_from(source, reading)
    settings: dict[str, Any] = {
        **inputs.error_settings(scene),
        "transmittance": inputs.filter_from(own),
        "shots": inputs.shots_from(taken, camera, shape, scene),
        "passband": passband,
        "shape": shape,
    }
    report = cv.evaluate(camera, cmfs, **settings)
    if chart:
        save_plot(chart, partial(cv.plotting.plot_chart, **settings), camera, cmfs)
    result = Result(out.as_json, {}, [view_of(report).title])
    add_report(result, report, out.plot)
    result.parts += wrote(out.plot, chart)
    return result
