"""The command ``coat``."""

import textwrap
from pathlib import Path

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
from colour_vora.cli.output import Result
from colour_vora.cli.progress import progress
from colour_vora.cli.reporting import (
    add_report,
    add_tolerance,
    headline,
    note_left_out,
)
from colour_vora.utilities.views import view_of


@command
@options.camera_options
@options.own_filter_options
@options.objective_option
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
@options.report_options()
@options.path_option("--output", "-o", help="Write the layer table, as .csv.")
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
        curve=(curve, filter_suffixes()),
        tolerance_plot=(tolerance_plot, PLOT_SUFFIXES),
    )
    from colour_vora.cli import inputs
    from colour_vora.fabrication.tolerances.analysis import DEFAULT_THICKNESS_ERROR
    from colour_vora.spectra.grid import describe, grid_wavelengths, shape_of
    from colour_vora.utilities.warning import warn

    camera, cmfs, shape = inputs.system_from(source, reading)
    camera = inputs.behind(inputs.filter_from(own), camera)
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
    if curve:
        cv.write_filter(coating.filter, curve)
    result = headline(out.as_json, camera.name, coating)
    grid = coating.filter.wavelengths
    if shape is not None and len(grid) != len(grid_wavelengths(shape)):
        warn(
            f"--shape sets a coating's range alone: the figures are on {describe(grid)}"
        )
    result.parts += view_of(coating).body
    result.data |= {
        "layers": coating.layer_table(),
        "angles": coating.angles,
        "vora_values": coating.vora_values,
    }

    error = thickness_error or DEFAULT_THICKNESS_ERROR
    with inputs.unless_no_white(needed=bool(out.plot or tolerance_plot or settings)):
        report = cv.evaluate(
            camera, cmfs, transmittance=coating, shape=shape_of(grid), **settings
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
    result.data["limitations"] = coating.limitations
    result.parts += ["", *textwrap.wrap(coating.limitations, 80)]
    result.parts += wrote(output, curve, out.plot, tolerance_plot)
    note_left_out(result, own, output, curve)
    return result
