"""The commands ``shots`` and ``lamp``."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.design import add_next_step, filter_data
from colour_vora.cli.ending import Result, command
from colour_vora.cli.evaluate import add_reports
from colour_vora.cli.given import warn_of_unused
from colour_vora.cli.options import (
    CameraFlags,
    CatalogueFlags,
    CurveFlags,
    FilterFlags,
    SceneFlags,
)
from colour_vora.cli.terminal import progress
from colour_vora.utilities import defaults
from colour_vora.utilities.views import view_of

_search_options = options.together(
    options.seed_option,
    options.cut_off_option,
    options.scene_options(),
    options.training_option(defaults.TRAINING),
    options.correction_option,
    options.noise_options(defaults.EXPOSURE),
)


@command
@options.cameras_options
@options.own_filter_options
@click.option("--shots", default=defaults.SHOTS, help="How many shots.")
@click.option(
    "--catalogue",
    metavar="NAME|PATH",
    help="Pick stock filters from lee, isuzu or your own, rather than design curves.",
)
@options.catalogue_options
@options.curve_options
@click.option(
    "--starts", type=int, help="How many starts, for a search that is not exact."
)
@_search_options
@options.csv_option("--output", "-o", content="the filters side by side")
@options.output_options("a one-page summary")
def shots(
    cameras: tuple[str, ...],
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    catalogue: str | None,
    stock: CatalogueFlags,
    curves: CurveFlags,
    output: Path | None,
    **as_typed: Any,
) -> Result:
    """
    Choose a filter for each of several shots of a still scene.

    CAMERA is "any" if you lack its curves. Several cameras share the filters.
    """
    from colour_vora.cli import inputs

    given = inputs.read_all(cameras, reading, own, inputs.for_shots(scene))
    if catalogue is None:
        as_typed |= inputs.curve_settings(curves)
    else:
        warn_of_unused("basis", "bounds", reason="stock filters are taken as they are")
    with progress("Searching") as advance:
        found = cv.optimise_shots(
            given.cameras,
            given.cmfs,
            catalogue=inputs.catalogue_from(catalogue, stock),
            objective=inputs.objective_from("Delta-E", given.conditions),
            exclude=stock.exclude,
            shape=given.shape,
            progress=advance,
            **as_typed,
        )
    # The reports take the place of the design's own row for each camera.
    result = shots_headline(given.title, replace(found, losses={}))
    add_reports(result, given, found, "shots", given.shape)
    result.data |= {
        "message": found.message,
        "names": found.names,
        "exact": found.exact,
    }
    result.parts.append("The scene must hold still between the shots.")
    result.writers["output"] = found.write
    add_next_step(result, len(found.filters), own, output)
    return result


@command
@options.cameras_options
@click.argument("lamp", type=options.PATH)
@options.own_filter_options
@click.option("--shots", default=1, help="How many shots.")
@click.option("--starts", default=defaults.LAMP_STARTS, help="How many starts.")
@_search_options
@options.csv_option("--output", "-o", content="the drive levels")
@options.csv_option("--spectra", content="each shot's spectrum")
@options.output_options("a one-page summary")
def lamp(
    cameras: tuple[str, ...],
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    lamp: Path,
    **as_typed: Any,
) -> Result:
    """
    Set a tunable lamp for the best colour.

    LAMP is a file or a folder with the spectrum of each channel at full power.
    """
    from colour_vora.cli import inputs

    given = inputs.read_all(cameras, reading, own, inputs.for_shots(scene))
    with progress("Searching") as advance:
        found = cv.optimise_lamp(
            given.cameras,
            inputs.lights_from([lamp], scene),
            given.cmfs,
            objective=inputs.objective_from("Delta-E", given.conditions),
            shape=given.shape,
            progress=advance,
            **as_typed,
        )
    result = shots_headline(given.title, found)
    add_reports(result, given, found, "shots", given.shape)
    result.data |= {
        "message": found.message,
        "lamp_channels": found.channels,
        "weights": found.weights.tolist(),
        "peak": found.peak,
        "limitations": found.limitations,
    }
    result.writers |= {"output": found.write_levels, "spectra": found.write_spectra}
    add_next_step(result, len(found.filters), own)
    return result


def shots_headline(camera: str, design: Any) -> Result:
    """Start a result with what the filters, coatings or lamp of some shots achieve."""
    keys = "loss", "loss_unfiltered", "vora_value", "vora_value_unfiltered", "passband"
    data = {key: getattr(design, key) for key in keys}
    data["filters"] = list(map(filter_data, design.filters))
    return Result(data, [camera, "", *view_of(design).parts])
