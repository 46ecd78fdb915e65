"""The command ``coat``."""

from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import (
    PLOT_SUFFIXES,
    check_outputs,
    filter_suffixes,
    save_plot,
    wrote,
)
from colour_vora.cli.flags import (
    CameraFlags,
    FilterFlags,
    OutputFlags,
    SceneFlags,
    command,
)
from colour_vora.cli.following import after_design
from colour_vora.cli.output import Result
from colour_vora.cli.progress import progress
from colour_vora.cli.reporting import (
    add_report,
    add_tolerance,
    as_data,
    headline,
    note_left_out,
)
from colour_vora.utilities.views import view_of


@command
@options.camera_options
@options.own_filter_options
@options.objective_option
@click.option(
    "--shots",
    type=int,
    default=1,
    show_default=True,
    help="Design a coating for each of so many, for ΔE with noise.",
)
@click.option("--layers", type=int, default=12, show_default=True, help="How many.")
@click.option(
    "--material",
    "materials",
    multiple=True,
    default=("2.35", "1.46"),
    show_default=True,
    metavar="INDEX|NAME|FILE",
    help="Repeat it for each material, from the air side, such as TiO2.",
)
@click.option(
    "--substrate",
    default="1.52",
    show_default=True,
    metavar="INDEX|NAME|FILE",
    help="Its index.",
)
@click.option(
    "--bounds",
    type=float,
    nargs=2,
    default=(10, 300),
    metavar="LOWER UPPER",
    help="On each layer's thickness, in nm.  [default: 10 300]",
)
@options.floor_option()
@click.option(
    "--angle",
    "angles",
    type=float,
    multiple=True,
    default=(0,),
    show_default=True,
    help="Of incidence, in degrees; repeat it for several.",
)
@click.option(
    "--thickness-error",
    type=float,
    default=0,
    help="Design for this relative error in each layer, such as 0.02.",
)
@click.option(
    "--starts", type=int, default=60, show_default=True, help="Random starts."
)
@options.seed_option
@options.cut_off_option
@options.report_options()
@options.path_option(
    "--output", "-o", help="Write the order, with its layers, as .csv."
)
@options.path_option(
    "--curve", help="Write the transmittance, as .csv, .json or .spdx."
)
@options.path_option(
    "--tolerance-plot", help="Write the spread in manufacture, as a figure."
)
@options.output_options("a one-page summary")
def coat(
    source: str,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    objective: str,
    shots: int,
    passband: tuple[float, float] | None,
    layers: int,
    materials: tuple[str, ...],
    substrate: str,
    bounds: tuple[float, float],
    mean_transmittance: float | None,
    angles: tuple[float, ...],
    thickness_error: float,
    starts: int,
    seed: int,
    output: Path | None,
    curve: Path | None,
    tolerance_plot: Path | None,
) -> Result:
    """Design a multilayer coating that a shop can make."""
    check_outputs(
        out,
        output=(output, (".csv",)),
        curve=(curve, filter_suffixes() if shots == 1 else (".csv",)),
        tolerance_plot=(tolerance_plot, PLOT_SUFFIXES),
    )
    from colour_vora.cli import inputs
    from colour_vora.spectra.grid import describe, grid_wavelengths, shape_of
    from colour_vora.spectra.multilayer import DEFAULT_THICKNESS_ERROR
    from colour_vora.utilities.warning import warn

    camera, cmfs, shape = inputs.system_from(source, reading)
    camera = inputs.behind(inputs.filter_from(own), camera)
    if shots > 1:
        scene = inputs.for_shots(scene)
        objective = "Delta-E" if objective.casefold() == "vora" else objective
    settings = inputs.error_settings(scene)
    with progress("Searching thicknesses") as advance:
        coating = cv.optimise_coating(
            camera,
            cmfs,
            objective=inputs.objective_from(objective, settings),
            materials=[inputs.number_or_text(text) for text in materials],
            substrate=inputs.number_or_text(substrate),
            shape=shape,
            progress=advance,
            shots=shots,
            passband=passband,
            layers=layers,
            bounds=bounds,
            mean_transmittance=mean_transmittance,
            angles=angles,
            thickness_error=thickness_error,
            starts=starts,
            seed=seed,
        )
    if output:
        coating.write_layer_table(output)
    if shots == 1:
        result = _one(coating, camera.name, curve, out)
    else:
        result = _several(coating, camera.name, curve, out)
    grid = (coating.filter if shots == 1 else coating.filters[0]).wavelengths
    if shape is not None and len(grid) != len(grid_wavelengths(shape)):
        warn(
            f"--shape sets a coating's range alone: the figures are on {describe(grid)}"
        )
    under_test: dict[str, Any] = {"transmittance" if shots == 1 else "shots": coating}
    error = thickness_error or DEFAULT_THICKNESS_ERROR
    with inputs.unless_no_white(needed=bool(out.plot or tolerance_plot or settings)):
        report = cv.evaluate(
            camera, cmfs, shape=shape_of(grid), **under_test, **settings
        )
        add_report(result, report, out.plot)
        spread = cv.analyse_tolerance(
            camera,
            coating,
            cmfs,
            wavelength_shift=0,
            transmittance_error=0,
            thickness_error=error,
            seed=seed,
            **settings,
        )
        add_tolerance(result, spread)
    if tolerance_plot:
        save_plot(tolerance_plot, cv.plotting.plot_tolerance, spread)
    result.data["limitations"] = cv.CoatingDesign.limitations
    result.parts += ["", cv.CoatingDesign.limitations]
    result.parts += wrote(output, curve, out.plot, tolerance_plot)
    note_left_out(result, own, output, curve)
    result.parts += after_design(shots)
    return result


def _layers_of(coating: Any) -> dict[str, Any]:
    return {
        "layers": coating.layer_table(),
        "angles": coating.angles,
        "vora_values": coating.vora_values,
    }


def _one(coating: Any, camera: str, curve: Path | None, out: OutputFlags) -> Result:
    if curve:
        cv.write_filter(coating.filter, curve)
    result = headline(out.as_json, camera, coating)
    result.parts += view_of(coating).body
    result.data |= _layers_of(coating)
    return result


def _several(found: Any, camera: str, curve: Path | None, out: OutputFlags) -> Result:
    from colour_vora.io.writing import write_side_by_side

    if curve:
        write_side_by_side(found.filters, curve)
    figures = "loss", "loss_unfiltered", "vora_value", "vora_value_unfiltered"
    data = {name: getattr(found, name) for name in figures}
    data["filters"] = list(map(as_data, found.filters))
    data["coatings"] = list(map(_layers_of, found.coatings))
    return Result(out.as_json, data, [camera, "", *view_of(found).parts])
