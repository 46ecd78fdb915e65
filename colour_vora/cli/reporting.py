"""The parts of a result that several commands print."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import colour_vora as cv
from colour_vora.cli.files import save_plot
from colour_vora.cli.flags import (
    FilterFlags,
)
from colour_vora.cli.output import Result
from colour_vora.utilities.tables import Table, gain_line
from colour_vora.utilities.views import view_of

if TYPE_CHECKING:
    from colour_vora.evaluation.report import Report
    from colour_vora.fabrication.tolerances.analysis import Tolerance
    from colour_vora.spectra.filters import SpectralFilter


def headline(as_json: bool, camera: str, design: Any) -> Result:
    """Start a result with what a design, a stack or a coating achieves."""
    filter = design.filter
    light = getattr(design, "mean_transmittance", filter.mean_transmittance)
    data = {
        "camera": camera,
        "vora_value_unfiltered": design.vora_value_unfiltered,
        "vora_value": design.vora_value,
        "mean_transmittance": light,
        "filter": as_data(filter),
    }
    line = gain_line(camera, design.vora_value_unfiltered, design.vora_value, light)
    return Result(as_json, data, [line])


def as_data(filter: SpectralFilter) -> dict[str, list[float]]:
    """Return a filter for JSON."""
    return {
        "wavelengths": filter.wavelengths.tolist(),
        "transmittance": filter.values.tolist(),
    }


def add_report(result: Result, report: Report, plot: Path | None = None) -> None:
    """Add the metrics, the colour error and the cost; and write them as a page."""
    view = view_of(report)
    result.parts += view.body
    result.cautions += view.cautions
    result.data |= view.data
    if plot:
        from colour_vora.plotting.summary import plot_report

        save_plot(plot, plot_report, report)


def title_of(family: Mapping[str, Any]) -> str:
    """Return the camera's name, or how many the figures are the mean of."""
    if len(family) > 1:
        return f"Mean of {len(family)} cameras"
    return next(iter(family.values())).name


def add_reports(
    result: Result, reports: Mapping[str, Report], design: Any, plot: Path | None
) -> None:
    """Add one camera's report or, for several that share a ``design``, a row each."""
    if len(reports) == 1:
        return add_report(result, next(iter(reports.values())), plot)
    own = getattr(design, "vora_values", {})
    records, rows, conditions = [], [], []
    for name, report in reports.items():
        assert report.filtered is not None
        view, columns = view_of(report), (report.bare, report.filtered)
        values = {
            "vora_value_unfiltered": report.bare.vora_value,
            "vora_value": own.get(name, report.filtered.vora_value),
        }
        records.append({"name": name, **values, **view.data})
        errors = (c.error.expected_delta_E or c.error.mean for c in columns)
        rows.append(
            [
                name,
                *(f"{x:.4f}" for x in values.values()),
                *(f"{x:.3f}" for x in errors),
            ]
        )
        result.cautions += [f"{name}: {line}" for line in view.cautions]
        conditions, after = view.conditions, list(view.columns)[-1]
        error = "mean" if report.bare.error.expected_delta_E is None else "with noise"
    headings = ["Camera", "Vora-Value", after, f"ΔE {error}", after]
    result.parts += ["", Table(headings, rows), *conditions, *result.cautions]
    result.data["cameras"] = records
    if plot:
        save_plot(plot, cv.plotting.plot_filter, design)
    return None


def add_tolerance(result: Result, spread: Tolerance) -> None:
    """Add the spread under errors of manufacture."""
    result.parts += ["", *view_of(spread).parts]
    result.data["tolerance"] = {
        name: value
        for name, value in vars(spread).items()
        if isinstance(value, float | str)
    }


def note_left_out(result: Result, own: FilterFlags, *paths: Path | None) -> None:
    """Say that the files written hold the new filter alone, if the user has another."""
    written = [str(path) for path in paths if path is not None]
    if own.filter and written:
        names = " and ".join(map(str, own.filter))
        note = f"{' and '.join(written)} leaves {names} out: use them together."
        result.parts.append(note)
        result.data["note"] = note
