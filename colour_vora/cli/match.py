"""The command ``match``."""

from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import check_outputs, filter_suffixes, wrote
from colour_vora.cli.flags import (
    CameraFlags,
    CatalogueFlags,
    FilterFlags,
    OutputFlags,
    SceneFlags,
    command,
)
from colour_vora.cli.following import after_design
from colour_vora.cli.output import Result
from colour_vora.cli.progress import progress
from colour_vora.cli.reporting import add_reports, headline, note_left_out, title_of
from colour_vora.utilities.views import view_of


@command
@options.cameras_options
@click.argument("catalogue")
@options.catalogue_options
@options.own_filter_options
@options.objective_option
@click.option(
    "--stack", type=int, default=2, show_default=True, help="The most filters, 1 to 3."
)
@options.floor_option(0.3)
@click.option(
    "--count", type=int, default=10, show_default=True, help="The stacks to list."
)
@options.cut_off_option
@options.report_options()
@options.path_option("--output", "-o", help="Write the best stack's transmittance.")
@options.output_options("a one-page summary of the best stack")
def match(
    cameras: tuple[str, ...],
    passband: tuple[float, float] | None,
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    catalogue: str,
    stock: CatalogueFlags,
    objective: str,
    stack: int,
    mean_transmittance: float,
    count: int,
    output: Path | None,
) -> Result:
    """
    Find the best stack of filters that you can buy.

    CATALOGUE is a file or a folder of filters, "lee" for the Lee gels, or "isuzu"
    for Isuzu's filter glass. Several cameras share the stack.
    """
    check_outputs(
        out,
        output=(output, filter_suffixes()),
    )
    from colour_vora.cli import inputs
    from colour_vora.fabrication.catalogues.stacks import beats
    from colour_vora.inputs.passband import cut_off_lines
    from colour_vora.spectra.grid import shape_of

    family = inputs.filtered_family(cameras, reading, own)
    cmfs, shape = inputs.observer_from(reading), inputs.shape_from(reading)
    settings = inputs.error_settings(scene)
    with progress("Searching stacks") as advance:
        stacks: Any = cv.search_catalogue(
            family,
            inputs.catalogue_from(catalogue, stock),
            cmfs,
            objective=inputs.objective_from(objective, settings),
            passband=passband,
            shape=shape,
            progress=advance,
            exclude=stock.exclude,
            stack=stack,
            mean_transmittance=mean_transmittance,
            count=count,
        )
    best = stacks[0]
    if output:
        cv.write_filter(best.filter, output)

    result = headline(out.as_json, title_of(family), best)
    helps = beats(best.loss_unfiltered, best.loss)
    result.data["beats_bare_camera"] = helps
    result.data["stacks"] = [
        {
            "names": s.names,
            "description": s.filter.name,
            "loss": s.loss,
            "vora_value": s.vora_value,
            "mean_transmittance": s.mean_transmittance,
        }
        for s in stacks
    ]
    if not helps:
        result.parts.append("No stack beats the bare camera.")
    result.parts += ["", *view_of(stacks).parts]
    result.parts += cut_off_lines(best.passband)
    with inputs.unless_no_white(needed=bool(out.plot or settings)):
        grid = shape_of(best.filter.wavelengths) if shape is None else shape
        reports = {
            name: cv.evaluate(camera, cmfs, transmittance=best, shape=grid, **settings)
            for name, camera in family.items()
        }
        add_reports(result, reports, best, out.plot)
    result.parts += wrote(output, out.plot)
    note_left_out(result, own, output)
    result.parts += after_design(1)
    return result
