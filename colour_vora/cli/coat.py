"""The command ``coat``."""

from functools import partial
from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.design import add_next_step, headline
from colour_vora.cli.ending import Result, command
from colour_vora.cli.evaluate import add_report
from colour_vora.cli.given import warn_of_unused
from colour_vora.cli.options import CameraFlags, FilterFlags, SceneFlags
from colour_vora.cli.shots import shots_headline
from colour_vora.cli.terminal import progress
from colour_vora.cli.tolerance import add_tolerance
from colour_vora.utilities import defaults
from colour_vora.utilities.views import view_of


@command
@options.camera_options
@options.own_filter_options
@options.objective_option
@click.option("--shots", default=1, help="How many shots, each with its own coating.")
@click.option("--layers", default=defaults.LAYERS, help="How many layers.")
@click.option(
    "--material",
    "materials",
    multiple=True,
    type=str,
    default=defaults.MATERIALS,
    metavar="INDEX|NAME|FILE",
    help="A layer's material, such as TiO2; repeat it for each, from the air side.",
)
@click.option(
    "--substrate",
    type=str,
    default=defaults.SUBSTRATE,
    metavar="INDEX|NAME|FILE",
    help="The glass that is coated.",
)
@click.option(
    "--bounds",
    type=float,
    nargs=2,
    default=defaults.THICKNESS_BOUNDS,
    show_default=False,
    metavar="LOWER UPPER",
    help=options.with_default(
        "On each layer's thickness, in nm.", *defaults.THICKNESS_BOUNDS
    ),
)
@options.floor_option()
@options.limit_option
@click.option(
    "--angle",
    "angles",
    type=float,
    multiple=True,
    default=defaults.ANGLES,
    help="The angle of incidence, in degrees; repeat it for several.",
)
@click.option(
    "--thickness-error",
    type=float,
    default=0,
    help="Design for this relative error in each layer, such as 0.02.",
)
@click.option(
    "--starts", default=defaults.COATING_STARTS, help="How many random starts."
)
@options.seed_option
@options.cut_off_option
@options.design_report_options
@options.csv_option("--output", "-o", content="the order, with its layers")
@options.output_option(
    "--curve",
    suffixes=options.filter_suffixes,
    help="Write the transmittance, as .csv, .json or .spdx.",
)
@options.figure_option("--tolerance-plot", "the spread in manufacture")
@options.output_options("a one-page summary")
def coat(
    source: str,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    objective: str,
    shots: int,
    materials: tuple[str, ...],
    substrate: str,
    thickness_error: float,
    seed: int,
    output: Path | None,
    curve: Path | None,
    plot: Path | None,
    tolerance_plot: Path | None,
    **as_typed: Any,
) -> Result:
    """
    Design a multilayer coating that a shop can make.

    Several --shots are designed for ΔE with noise, and take the defaults of the
    command shots for --illuminant, --delta-e, --training and --exposure.
    """
    if shots > 1 and curve and curve.suffix.lower() != ".csv":
        raise ValueError(f'--curve {curve} must end in ".csv" for several shots')
    from colour_vora.cli import inputs
    from colour_vora.optimisation.objectives.criterion import objective_name
    from colour_vora.spectra.grid import describe, grid_wavelengths, shape_of
    from colour_vora.utilities.warning import warn

    camera, cmfs, shape = inputs.system_from(source, reading)
    camera = inputs.behind(inputs.filter_from(own), camera)
    if shots > 1:
        scene = inputs.for_shots(scene)
        if objective_name(objective) == defaults.OBJECTIVE:
            warn_of_unused("objective", reason="several shots are designed for ΔE")
            objective = "Delta-E"
    conditions = inputs.conditions_from(scene)
    with progress("Searching thicknesses") as advance:
        coating: Any = cv.optimise_coating(
            camera,
            cmfs,
            objective=inputs.objective_from(objective, conditions),
            materials=[inputs.number_or_text(text) for text in materials],
            substrate=inputs.number_or_text(substrate),
            shape=shape,
            progress=advance,
            shots=shots,
            thickness_error=thickness_error,
            seed=seed,
            **as_typed,
        )
    if shots == 1:
        result = _one(coating, camera.name)
        grid = coating.filter.wavelengths
        role = "transmittance"
    else:
        result = _several(coating, camera.name)
        grid = coating.filters[0].wavelengths
        role = "shots"
    if shape is not None and len(grid) != len(grid_wavelengths(shape)):
        warn(
            "--shape sets only the range of a coating, and not its step: the figures "
            f"are on {describe(grid)}"
        )
    with inputs.unless_no_white(needed=bool(plot or tolerance_plot or conditions)):
        arguments = {role: coating, **conditions}
        report = cv.evaluate(camera, cmfs, shape=shape_of(grid), **arguments)
        add_report(result, report, coating)
        spread = cv.analyse_tolerance(
            camera,
            coating,
            cmfs,
            wavelength_shift=0,
            transmittance_error=0,
            thickness_error=thickness_error or defaults.THICKNESS_ERROR,
            seed=seed,
            **conditions,
        )
        add_tolerance(result, spread, "tolerance_plot")
    result.data["limitations"] = cv.CoatingDesign.limitations
    result.parts += ["", cv.CoatingDesign.limitations]
    result.writers["output"] = coating.write_layer_table
    add_next_step(result, shots, own, output, curve)
    return result


def _layers_of(coating: Any) -> dict[str, Any]:
    return {
        "layers": coating.layer_table(),
        "angles": coating.angles,
        "vora_values": coating.vora_values,
    }


def _one(coating: Any, camera: str) -> Result:
    result = headline(camera, coating)
    result.parts += view_of(coating).body
    result.data |= _layers_of(coating)
    result.writers["curve"] = partial(cv.write_filter, coating)
    return result


def _several(found: Any, camera: str) -> Result:
    from colour_vora.io.writing import write_side_by_side

    result = shots_headline(camera, found)
    result.data["coatings"] = list(map(_layers_of, found.coatings))
    result.writers["curve"] = partial(write_side_by_side, found.filters)
    return result
