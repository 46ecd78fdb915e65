"""The command ``match``."""

from functools import partial
from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.design import add_next_step, headline
from colour_vora.cli.ending import Result, command
from colour_vora.cli.evaluate import add_reports
from colour_vora.cli.options import CameraFlags, CatalogueFlags, FilterFlags, SceneFlags
from colour_vora.cli.terminal import progress
from colour_vora.utilities import defaults
from colour_vora.utilities.views import view_of


@command
@options.cameras_options
@click.argument("catalogue")
@options.catalogue_options
@options.own_filter_options
@options.objective_option
@click.option(
    "--stack", default=defaults.STACK, help="The most filters in a stack, 1 to 3."
)
@options.floor_option(defaults.STACK_TRANSMITTANCE)
@options.limit_option
@click.option(
    "--count", default=defaults.STACKS_LISTED, help="How many stacks to list."
)
@options.cut_off_option
@options.design_report_options
@options.output_option(
    "--output",
    "-o",
    suffixes=options.filter_suffixes,
    help="Write the best stack's transmittance, as .csv, .json or .spdx.",
)
@options.output_options("a one-page summary of the best stack")
def match(
    cameras: tuple[str, ...],
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    catalogue: str,
    stock: CatalogueFlags,
    objective: str,
    output: Path | None,
    plot: Path | None,
    **as_typed: Any,
) -> Result:
    """
    Find the best stack of filters that you can buy.

    CATALOGUE is a file or a folder of filters, "lee" for the Lee gels, or "isuzu"
    for Isuzu's filter glass. Several cameras share the stack.
    """
    from colour_vora.cli import inputs
    from colour_vora.fabrication.catalogues.stacks import beats
    from colour_vora.spectra.band import cut_off_lines
    from colour_vora.spectra.grid import shape_of

    given = inputs.read_all(cameras, reading, own, scene)
    with progress("Searching stacks") as advance:
        stacks: Any = cv.search_catalogue(
            given.cameras,
            inputs.catalogue_from(catalogue, stock),
            given.cmfs,
            objective=inputs.objective_from(objective, given.conditions),
            shape=given.shape,
            progress=advance,
            exclude=stock.exclude,
            **as_typed,
        )
    best = stacks[0]
    result = headline(given.title, best)
    helps = beats(best.loss_unfiltered, best.loss)
    result.data["beats_bare_camera"] = helps
    result.data["stacks"] = [
        {
            "names": each.names,
            "description": each.filter.name,
            "loss": each.loss,
            "vora_value": each.vora_value,
            "mean_transmittance": each.mean_transmittance,
        }
        for each in stacks
    ]
    if not helps:
        result.parts.append("No stack beats the bare camera.")
    result.parts += ["", *view_of(stacks).parts, *cut_off_lines(best.passband)]
    with inputs.unless_no_white(needed=bool(plot or given.conditions)):
        grid = given.shape if reading.shape else shape_of(best.filter.wavelengths)
        add_reports(result, given, best, "transmittance", grid)
    result.writers["output"] = partial(cv.write_filter, best)
    add_next_step(result, 1, own, output)
    return result
