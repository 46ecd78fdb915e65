"""The command ``inspect``."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command, figure
from colour_vora.cli.given import warn_of_unused
from colour_vora.cli.terminal import in_flags
from colour_vora.utilities.tables import Parts, Table

if TYPE_CHECKING:
    from colour_vora.io.records import Dataset
    from colour_vora.io.survey import Survey
    from colour_vora.spectra.curves import Curves

_KINDS = ("camera", "filter", "light", "reflectance", "material", "responses", "chart")
# The flags that have a say in reading each kind.
_READ_WITH = {
    "camera": {"channels", "unit"},
    "filter": {"column", "unit"},
    "light": {"column", "unit"},
    "reflectance": {"column", "unit"},
    "responses": {"channels"},
}
_PROBES = (450, 550, 650)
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
@click.option("--channels", metavar="A,B,C", help="The columns of a camera's channels.")
@click.option("--unit", help="fraction, percent or density; energy or photon.")
@options.output_options("the curves as they were read")
def inspect(
    file: Path,
    kind: str | None,
    column: str | None,
    channels: str | None,
    unit: str | None,
    plot: Path | None,
) -> Result:
    """
    Show what is read from a file, and what is inferred.

    FILE holds spectra, a chart's raw values or its colours, or a photograph.
    """
    from colour_vora.plotting.spectra import plot_as_read

    format, found = _read(file, kind, column, channels, unit)
    unused = {"column", "channels", "unit"} - _READ_WITH.get(found.kind, set())
    warn_of_unused(*unused, reason=f"the file is read as {found.kind}")
    if plot and not found.curves:
        raise ValueError(f"--plot draws spectra, and {file} was read as {found.kind}")
    columns = _columns(found.datasets)
    curves = _curves(found.curves)
    data = {
        "format": format,
        "kind": found.kind,
        "columns": columns,
        "curves": curves,
        "patches": [
            {"name": name, "values": values.tolist()} for name, values in found.patches
        ],
    }
    stated = [[cell or "" for cell in each.values()] for each in columns]
    probes = [f"At {wavelength}" for wavelength in _PROBES]
    patches = [[name, *_figures(values)] for name, values in found.patches]
    parts = [
        f"{file}: {format}",
        *_table(["Heading", "States", "Unit"], stated, 3),
        "",
        f"Read as {found.kind} ({in_flags(found.reason, inspect)}).",
        *_table(
            ["Name", "Range (nm)", "Points", "Peak", *probes], list(map(_row, curves))
        ),
        *_table(["Patch", *found.labels], patches),
    ]
    draw = figure(plot_as_read, found.curves, found.kind, file.name)
    return Result(data, parts, {"plot": draw})


def _read(
    file: Path,
    kind: str | None,
    column: str | None,
    channels: str | None,
    unit: str | None,
) -> tuple[str, Survey]:
    """Return the name of the file's format, and what it holds."""
    from colour_vora.cli.inputs import channel_list
    from colour_vora.io.formats import recognise
    from colour_vora.io.source import Source
    from colour_vora.io.survey import Survey, survey
    from colour_vora.photographs.opening import is_photograph, read_header
    from colour_vora.spectra.curves import labelled

    if file.is_dir():
        warn_of_unused("kind", "channels", reason="a folder is read as one camera")
        curves = labelled([cv.read_sensitivities(file, unit=unit)])
        return "folder", Survey("camera", "a file a channel", curves=curves)
    if kind is None and is_photograph(file):
        header = read_header(file)
        size = f"{header.width:,} × {header.height:,} pixels as stored"
        encoding = header.stated or header.guess
        values = (encoding.name or "with its own tone curve") if encoding else "raw"
        return "picture", Survey("photograph", f"{size}, {values}")
    source = Source(file)
    found = survey(source, kind, unit, column, channel_list(channels))
    return recognise(source).name, found


def _columns(datasets: Sequence[Dataset]) -> list[dict[str, Any]]:
    """Return each column's heading, and the quantity and the unit that it states."""
    from colour_vora.io.selection import declared, raw_readings
    from colour_vora.io.units import counted_in

    columns = []
    for dataset in datasets:
        raw = raw_readings(dataset.curves)
        columns += [
            {
                "heading": curve.label,
                "quantity": "raw" if curve in raw else declared(dataset, curve),
                "unit": counted_in(dataset, curve) or curve.unit,
            }
            for curve in dataset.curves
        ]
    return columns


def _curves(curves: Sequence[Curves]) -> list[dict[str, Any]]:
    import numpy as np

    from colour_vora.spectra.curves import side_by_side

    if not curves:
        return []
    probed = side_by_side(curves, np.array(_PROBES, dtype=float)).T.tolist()
    return [
        {
            "name": curve.name,
            "range": curve.wavelengths[[0, -1]].tolist(),
            "points": len(curve.wavelengths),
            "peak": float(curve.values.max()),
            "values": dict(zip(_PROBES, values, strict=True)),
        }
        for curve, values in zip(curves, probed, strict=True)
    ]


def _row(curve: dict[str, Any]) -> list[str]:
    return [
        curve["name"],
        "{:g}–{:g}".format(*curve["range"]),
        f"{curve['points']:,}",
        *_figures([curve["peak"], *curve["values"].values()]),
    ]


def _figures(values: Any) -> list[str]:
    return [f"{value:.4g}" for value in values]


def _table(headings: list[str], rows: list[list[str]], labels: int = 1) -> Parts:
    if not rows:
        return []
    parts: Parts = ["", Table(headings, rows[:_MOST_ROWS], labels)]
    if len(rows) > _MOST_ROWS:
        parts.append(f"and {len(rows) - _MOST_ROWS:,} more")
    return parts
