"""The command ``inspect``."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import check_outputs, save_plot, wrote
from colour_vora.cli.flags import OutputFlags, command
from colour_vora.cli.output import Result
from colour_vora.cli.wording import in_flags
from colour_vora.utilities.tables import Parts, Table

if TYPE_CHECKING:
    from colour_vora.io.records import Dataset
    from colour_vora.spectra.curves import Curves

_KINDS = ("camera", "filter", "light", "reflectance", "material")
_PROBES = (450.0, 550.0, 650.0)
_MOST_ROWS = 30


@command
@click.argument("file", type=options.PATH)
@click.option(
    "--as",
    "kind",
    type=click.Choice(_KINDS, case_sensitive=False),
    help="What to read it as.",
)
@click.option("--column", help="Which curve: a name, or a position from 0.")
@click.option("--channels", metavar="A,B,C", help="A camera's columns.")
@click.option("--unit", help="fraction, percent or density; energy or photon.")
@options.output_options("the curves as they were read")
def inspect(
    file: Path,
    kind: str | None,
    column: str | None,
    channels: str | None,
    unit: str | None,
    out: OutputFlags,
) -> Result:
    """Show what is read from a file, and what is inferred."""
    check_outputs(out)
    from colour_vora.cli.inputs import channel_list
    from colour_vora.io.source import Source
    from colour_vora.io.survey import Survey, survey
    from colour_vora.plotting.spectra import plot_as_read
    from colour_vora.spectra.curves import labelled

    if file.is_dir():
        found = Survey(
            "folder",
            [],
            "camera",
            "a file a channel",
            labelled([cv.read_sensitivities(file, unit=unit)]),
        )
    else:
        found = survey(
            Source(file),
            kind,
            unit,
            column,
            channel_list(channels),
        )
    columns, curves = _columns(found.datasets), _curves(found.curves)
    data = {
        "format": found.format,
        "kind": found.kind,
        "columns": columns,
        "curves": curves,
    }
    probes = [f"At {wavelength:g}" for wavelength in _PROBES]
    parts = [
        f"{file}: {found.format}",
        *_table(
            ["Heading", "States", "Unit"],
            [[str(x or "") for x in c.values()] for c in columns],
            3,
        ),
        "",
        f"Read as {found.kind} ({in_flags(found.reason, inspect)}):",
        *_table(
            ["Name", "Range (nm)", "Points", "Peak", *probes],
            list(map(_row, curves)),
            1,
        ),
    ]
    if out.plot:
        save_plot(out.plot, plot_as_read, found.curves, found.kind, file.name)
    return Result(out.as_json, data, [*parts, *wrote(out.plot)])


def _columns(datasets: list[Dataset]) -> list[dict[str, Any]]:
    from colour_vora.io.selection import declared, raw_readings
    from colour_vora.io.units import counted_in

    return [
        {
            "heading": curve.label,
            "quantity": "raw" if curve in raw else declared(dataset, curve),
            "unit": counted_in(dataset, curve) or curve.unit,
        }
        for dataset in datasets
        for raw in [set(raw_readings(dataset.curves))]
        for curve in dataset.curves
    ]


def _curves(curves: list[Curves]) -> list[dict[str, Any]]:
    import numpy as np

    from colour_vora.spectra.curves import side_by_side

    probed = side_by_side(curves, np.array(_PROBES)).T.tolist()
    return [
        {
            "name": curve.name,
            "range": curve.wavelengths[[0, -1]].tolist(),
            "points": len(curve.wavelengths),
            "peak": float(curve.values.max()),
            "values": dict(zip(map(int, _PROBES), values, strict=True)),
        }
        for curve, values in zip(curves, probed, strict=True)
    ]


def _row(curve: dict[str, Any]) -> list[str]:
    figures = (f"{value:.4g}" for value in (curve["peak"], *curve["values"].values()))
    return [
        curve["name"],
        "{:g}–{:g}".format(*curve["range"]),
        f"{curve['points']:,}",
        *figures,
    ]


def _table(headings: list[str], rows: list[list[str]], labels: int) -> Parts:
    more = [f"and {len(rows) - _MOST_ROWS:,} more"] if len(rows) > _MOST_ROWS else []
    return ["", Table(headings, rows[:_MOST_ROWS], labels), *more] if rows else []
