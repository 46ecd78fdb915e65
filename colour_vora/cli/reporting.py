"""The parts of a result that several commands print."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from colour_vora.cli.files import save_plot
from colour_vora.cli.flags import (
    FilterFlags,
)
from colour_vora.cli.output import Result
from colour_vora.utilities.tables import gain_line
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
