"""The commands ``shots`` and ``lamp``."""

from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import check_outputs, wrote
from colour_vora.cli.flags import (
    CameraFlags,
    CatalogueFlags,
    CurveFlags,
    FilterFlags,
    OutputFlags,
    SceneFlags,
    SearchFlags,
    command,
)
from colour_vora.cli.following import after_design
from colour_vora.cli.output import Result
from colour_vora.cli.progress import progress
from colour_vora.cli.reporting import add_reports, as_data, note_left_out, title_of
from colour_vora.utilities.views import view_of

_CSV = (".csv",)
_search_options = options.together(
    click.option("--starts", type=int, help="Of a search that is not exact."),
    options.seed_option,
    options.cut_off_option,
    options.report_options("rawtoaces", 1e6),
)


@command
@options.cameras_options
@options.own_filter_options
@click.option("--shots", type=int, default=2, show_default=True, help="How many.")
@click.option(
    "--catalogue",
    metavar="NAME|PATH",
    help="Pick stock filters from lee, isuzu or your own, rather than design curves.",
)
@options.catalogue_options
@options.curve_options
@_search_options
@options.path_option("--output", "-o", help="Write the filters side by side, as .csv.")
@options.output_options("a one-page summary")
def shots(
    cameras: tuple[str, ...],
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    search: SearchFlags,
    catalogue: str | None,
    stock: CatalogueFlags,
    curves: CurveFlags,
    output: Path | None,
) -> Result:
    """
    Choose a filter for each of several shots of a still scene.

    CAMERA is "any" if you lack its curves. Several cameras share the filters.
    """
    check_outputs(
        out,
        output=(output, _CSV),
    )
    from colour_vora.cli import inputs

    basis, bounds = inputs.curve_settings(curves)
    found, result = _design(
        cv.optimise_shots,
        cameras,
        reading,
        own,
        scene,
        out,
        search,
        catalogue=inputs.catalogue_from(catalogue, stock),
        exclude=stock.exclude,
        basis=basis,
        bounds=bounds,
    )
    if output:
        found.write(output)
    result.data |= {"names": found.names, "exact": found.exact}
    result.parts += [
        "The scene must hold still between the shots.",
        *wrote(output, out.plot),
    ]
    note_left_out(result, own, output)
    result.parts += after_design(search.shots)
    return result


@command
@options.cameras_options
@click.argument("lamp", type=options.PATH)
@options.own_filter_options
@click.option("--shots", type=int, default=1, show_default=True, help="How many.")
@_search_options
@options.path_option("--output", "-o", help="Write the drive levels, as .csv.")
@options.path_option("--spectra", help="Write each shot's spectrum, as .csv.")
@options.output_options("a one-page summary")
def lamp(
    cameras: tuple[str, ...],
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    search: SearchFlags,
    lamp: Path,
    output: Path | None,
    spectra: Path | None,
) -> Result:
    """
    Set a tunable lamp for the best colour.

    LAMP is a file or a folder with the spectrum of each channel at full power.
    """
    check_outputs(
        out,
        output=(output, _CSV),
        spectra=(spectra, _CSV),
    )
    from colour_vora.cli import inputs

    found, result = _design(
        cv.optimise_lamp,
        cameras,
        reading,
        own,
        scene,
        out,
        search,
        channels=inputs.lights_from([lamp], scene),
    )
    if output:
        found.write_levels(output)
    if spectra:
        found.write_spectra(spectra)
    result.data |= {
        "lamp_channels": found.channels,
        "weights": found.weights.tolist(),
        "peak": found.peak,
        "limitations": found.limitations,
    }
    result.parts += wrote(output, spectra, out.plot)
    result.parts += after_design(search.shots)
    return result


def _design(
    optimise: Any,
    cameras: tuple[str, ...],
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    search: SearchFlags,
    **arguments: Any,
) -> tuple[Any, Result]:
    """Return a design, and its report on samples that it has not seen."""
    from colour_vora.cli import inputs

    family = inputs.filtered_family(cameras, reading, own)
    cmfs, shape = inputs.observer_from(reading), inputs.shape_from(reading)
    settings = inputs.error_settings(inputs.for_shots(scene))
    given = {key: value for key, value in vars(search).items() if value is not None}
    with progress("Searching") as advance:
        found = optimise(
            family,
            cmfs=cmfs,
            objective=inputs.objective_from("Delta-E", settings),
            shape=shape,
            progress=advance,
            **given,
            **arguments,
        )
    data = {
        key: getattr(found, key)
        for key in (
            "loss",
            "loss_unfiltered",
            "vora_value",
            "vora_value_unfiltered",
            "message",
        )
    }
    data["filters"] = [as_data(filter) for filter in found.filters]
    view = view_of(found)
    # The reports have a row for each camera, on samples that are new to the design.
    body = [x for x in view.parts if getattr(x, "headings", [""])[0] != "Camera"]
    result = Result(out.as_json, data, [title_of(family), "", *body])
    reports = {
        name: cv.evaluate(camera, cmfs, shots=found, shape=shape, **settings)
        for name, camera in family.items()
    }
    add_reports(result, reports, found, out.plot)
    return found, result
