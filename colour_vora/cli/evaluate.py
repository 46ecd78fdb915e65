"""The command ``evaluate``, and its report, which ends each design too."""

from typing import TYPE_CHECKING, Any

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command, figure
from colour_vora.cli.options import CameraFlags, FilterFlags, SceneFlags, ShotFlags
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import view_of

if TYPE_CHECKING:
    from colour_vora.cli.inputs import Inputs


@command
@options.camera_options
@options.filter_options("The filter to compare with the bare camera.")
@options.shot_options
@options.passband_option("Measure the light passed in this band alone.")
@options.report_options
@options.figure_option(
    "--chart", "the ColorChecker, or --reflectances, as the eye and the camera see it"
)
@options.output_options("a one-page summary")
def evaluate(
    source: str,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    taken: ShotFlags,
    passband: tuple[float, float] | None,
) -> Result:
    """Show a camera's colour error, and what a filter changes."""
    from colour_vora.cli import inputs

    camera, cmfs, shape = inputs.system_from(source, reading)
    arguments = {
        **inputs.conditions_from(scene),
        "transmittance": inputs.filter_from(own),
        "shots": inputs.shots_from(taken, camera, shape, scene),
        "passband": passband,
        "shape": shape,
    }
    report = cv.evaluate(camera, cmfs, **arguments)
    result = Result({}, [view_of(report).title])
    add_report(result, report)
    result.writers["chart"] = figure(cv.plotting.plot_chart, camera, cmfs, **arguments)
    return result


def add_report(result: Result, report: Any, design: object = None) -> None:
    """Add the metrics, the colour error and the cost, and the ``design``'s page."""
    from colour_vora.plotting.summary import plot_report

    view = view_of(report)
    result.parts += view.body
    result.cautions += view.cautions
    result.data |= view.data
    result.writers["plot"] = figure(plot_report, report, getattr(design, "limits", ()))


def add_reports(
    result: Result, given: "Inputs", design: Any, role: str, shape: Any
) -> None:
    """
    Add one camera's report or, for several that share a ``design``, a row each.

    Its ``role`` is the argument of ``evaluate`` that takes it.
    """
    from colour_vora.io.cameras import own_names

    reports = {
        name: cv.evaluate(
            camera, given.cmfs, shape=shape, **{role: design}, **given.conditions
        )
        for name, camera in given.cameras.items()
    }
    if len(reports) == 1:
        (report,) = reports.values()
        add_report(result, report, design)
        return
    designed = getattr(design, "vora_values", {})
    shown = own_names(given.cameras)
    records = []
    rows = []
    for name, report in reports.items():
        assert report.filtered is not None
        view = view_of(report)
        before = report.bare.vora_value
        after = designed.get(name, report.filtered.vora_value)
        records.append(
            {"name": name, "vora_value_unfiltered": before, "vora_value": after}
            | view.data
        )
        row = [shown[name], f"{before:.4f}", f"{after:.4f}"]
        for error in (report.bare.error, report.filtered.error):
            row.append(f"{error.expected_delta_E or error.mean:.3f}")
        rows.append(row)
        result.cautions += [f"{shown[name]}: {line}" for line in view.cautions]
    # The headings and the conditions are the same for every camera.
    _, filtered = view.columns
    delta_E = "ΔE with noise" if "noise" in given.conditions else "ΔE mean"
    table = Table(["Camera", "Vora-Value", filtered, delta_E, filtered], rows)
    result.parts += ["", table, *view.conditions, *result.cautions]
    result.data["cameras"] = records
    result.writers["plot"] = figure(cv.plotting.plot_filter, design)
