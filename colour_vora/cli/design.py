"""The command ``design``, and the first and last lines of every design."""

from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command
from colour_vora.cli.evaluate import add_reports
from colour_vora.cli.given import given_flags
from colour_vora.cli.options import (
    CameraFlags,
    CurveFlags,
    FilterFlags,
    SceneFlags,
)
from colour_vora.cli.terminal import progress
from colour_vora.utilities import defaults
from colour_vora.utilities.tables import gain_line
from colour_vora.utilities.views import view_of

if TYPE_CHECKING:
    from colour_vora.cli.inputs import Inputs

# The choices that the matrix, which is fitted next, should follow.
_FOR_THE_MATRIX = ("observer", "shape", *(each.name for each in fields(SceneFlags)))


@command
@options.cameras_options
@options.own_filter_options
@click.option(
    "--method", default=defaults.SOLVER, help="The solver: Newton, Gradient or ALS."
)
@options.objective_option
@options.curve_options
@options.limit_option
@click.option(
    "--max-slope",
    type=float,
    help="The greatest change of transmittance a nanometre, such as 0.005.",
)
@options.floor_option()
@options.passband_option(
    "For a sensor with no IR-cut filter: design here, in nm, and block outside."
)
@click.option(
    "--blocking",
    type=float,
    default=defaults.BLOCKING,
    help="The transmittance outside the passband.",
)
@click.option(
    "--certify", is_flag=True, help="Prove that no allowed filter scores higher."
)
@click.option(
    "--certify-tolerance",
    type=float,
    help=options.with_default(
        "The gap in Vora-Value that the proof may leave.", defaults.PROOF_TOLERANCE
    ),
)
@click.option(
    "--time-limit",
    type=float,
    default=defaults.PROOF_SECONDS,
    help="The time that the proof may take, in seconds.",
)
@options.output_option(
    "--certificate",
    suffixes=lambda: [".npz", ".json"],
    help="Write the proof, as .npz or .json.",
)
@click.option(
    "--alpha",
    type=float,
    default=defaults.ALPHA,
    help="The penalty that flattens the filter.",
)
@click.option("--initial", metavar="FILE|KEY", help="A filter to start from.")
@click.option("--max-iterations", type=int, help="Stop after this many iterations.")
@click.option(
    "--trade-off", is_flag=True, help="Also design for a range of --mean-transmittance."
)
@options.design_report_options
@options.output_option(
    "--output",
    "-o",
    suffixes=options.filter_suffixes,
    help="Write the filter, as .csv, .json or .spdx.",
)
@options.output_options("a one-page summary")
def design(
    cameras: tuple[str, ...],
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    curves: CurveFlags,
    objective: str,
    limits: tuple[tuple[float, ...], ...],
    max_slope: float | None,
    passband: tuple[float, float] | None,
    blocking: float,
    certify: bool,
    certify_tolerance: float | None,
    certificate: Path | None,
    trade_off: bool,
    output: Path | None,
    plot: Path | None,
    **as_typed: Any,
) -> Result:
    """
    Design the filter that brings a camera closest to the eye.

    Several cameras, or a folder of them, share one filter.
    """
    if given_flags("blocking") and not passband:
        raise ValueError("--blocking needs --passband")
    from colour_vora.cli import inputs
    from colour_vora.spectra.grid import shape_of

    given = inputs.read_all(cameras, reading, own, scene)
    criterion = inputs.objective_from(objective, given.conditions)
    allowed = inputs.curve_settings(curves)
    allowed.update(limits=limits, max_slope=max_slope)
    cut_off: dict[str, Any] = {"passband": passband, "blocking": blocking}
    certify = certify or certify_tolerance is not None or certificate is not None
    task = "Proving, seconds" if certify else "Iterations"
    with progress(task, bounded=False) as advance:
        found = cv.optimise_filter(
            given.cameras,
            given.cmfs,
            certify=certify if certify_tolerance is None else certify_tolerance,
            progress=advance,
            objective=criterion,
            shape=given.shape,
            **allowed,
            **cut_off,
            **as_typed,
        )

    result = headline(given.title, found)
    # The reports below take the place of the design's own row for each camera.
    result.parts += view_of(replace(found, vora_values={})).body
    for key in ("converged", "message", "iterations", "touched_limits"):
        result.data[key] = getattr(found, key)
    if (proof := found.certificate) is not None:
        result.data["certificate"] = {
            key: getattr(proof, key) for key in ("upper_bound", "proved", "tolerance")
        }
        result.writers["certificate"] = proof.save
    with inputs.unless_no_white(needed=bool(plot or given.conditions)):
        grid = shape_of(found.filter.wavelengths)
        add_reports(result, given, found, "transmittance", grid)
    if len(given.cameras) > 1 and "cameras" not in result.data:
        # The target has no white, so there are no reports.
        result.parts[1:] = view_of(found).body
        result.data["cameras"] = [
            {
                "name": name,
                "vora_value_unfiltered": bare,
                "vora_value": found.vora_values[name],
            }
            for name, bare in found.vora_values_unfiltered.items()
        ]
    if trade_off:
        _add_trade_off(result, given, criterion, as_typed["alpha"], allowed, cut_off)
    result.writers["output"] = partial(cv.write_filter, found)
    add_next_step(result, 1, own, output)
    return result


def _add_trade_off(
    result: Result,
    given: "Inputs",
    objective: object,
    alpha: float,
    allowed: dict[str, Any],
    cut_off: dict[str, Any],
) -> None:
    """Add a design at each floor, judged under all the conditions of the report."""
    from colour_vora.optimisation.constraints import make_constraints
    from colour_vora.optimisation.design import open_cameras_for_design
    from colour_vora.optimisation.objectives.criterion import as_criterion
    from colour_vora.optimisation.trade_off import trade_offs

    cameras = open_cameras_for_design(given.cameras, given.cmfs, given.shape, **cut_off)
    bare_cameras = cameras.without_cut_off()
    curve = trade_offs(
        cameras,
        make_constraints(mean_transmittance=None, band=cameras.band, **allowed),
        as_criterion(objective, bare_cameras),
        alpha,
        given.conditions_for(bare_cameras),
    )
    result.parts += ["", *view_of(curve).parts]
    result.data["trade_off"] = [
        {key: value for key, value in vars(point).items() if key != "filter"}
        for point in curve
    ]


def headline(camera: str, design: Any) -> Result:
    """Start a result with what a design, a stack or a coating achieves."""
    before = design.vora_value_unfiltered
    data = {
        "camera": camera,
        "vora_value_unfiltered": before,
        "vora_value": design.vora_value,
        "mean_transmittance": design.mean_transmittance,
        "filter": filter_data(design.filter),
        "passband": design.passband,
    }
    line = gain_line(camera, before, design.vora_value, design.mean_transmittance)
    return Result(data, [line])


def filter_data(filter: Any) -> dict[str, list[float]]:
    """Return a filter for JSON."""
    return {
        "wavelengths": filter.wavelengths.tolist(),
        "transmittance": filter.values.tolist(),
    }


def add_next_step(
    result: Result, shots: int, own: FilterFlags, *paths: Path | None
) -> None:
    """Say what to do with a design; and that its files lack the user's own filter."""
    from colour_vora.advice.steps import after_design

    result.next_step = after_design(shots, given_flags(*_FOR_THE_MATRIX))
    written = " and ".join(str(path) for path in paths if path)
    if own.filter and written:
        names = " and ".join(own.filter)
        note = f"The filter in {written} leaves {names} out: use them together."
        result.next_step.insert(0, note)
        result.data["note"] = note
