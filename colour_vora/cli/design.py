"""The command ``design``."""

from pathlib import Path
from typing import Any

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.files import (
    check_outputs,
    filter_suffixes,
    wrote,
)
from colour_vora.cli.flags import (
    CameraFlags,
    CurveFlags,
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
@options.own_filter_options
@click.option(
    "--method", default="Newton", show_default=True, help="Newton, Gradient or ALS."
)
@options.objective_option
@options.curve_options
@options.floor_option()
@options.passband_option(
    "For a sensor with no IR-cut filter: design here, in nm, and block outside."
)
@click.option(
    "--blocking",
    type=float,
    help="The transmittance outside the passband.  [default: 0.001]",
)
@click.option(
    "--certify", is_flag=True, help="Prove that no allowed filter scores higher."
)
@click.option("--certify-tolerance", type=float, help="By how much.  [default: 1e-5]")
@click.option(
    "--time-limit",
    type=float,
    default=60,
    show_default=True,
    help="For the proof, in seconds.",
)
@options.path_option("--certificate", help="Write the proof, as .npz or .json.")
@click.option(
    "--alpha", type=float, default=0, help="The penalty that flattens the filter."
)
@options.path_option("--initial", help="A filter to start from.")
@click.option("--max-iterations", type=int, help="Stop after this many.")
@click.option("--trade-off", is_flag=True, help="Also design at each floor on light.")
@options.report_options()
@options.path_option(
    "--output", "-o", help="Write the filter, as .csv, .json or .spdx."
)
@options.output_options("a one-page summary")
def design(
    cameras: tuple[str, ...],
    reading: CameraFlags,
    own: FilterFlags,
    scene: SceneFlags,
    out: OutputFlags,
    curves: CurveFlags,
    method: str,
    objective: str,
    mean_transmittance: float | None,
    passband: tuple[float, float] | None,
    blocking: float | None,
    certify: bool,
    certify_tolerance: float | None,
    time_limit: float,
    certificate: Path | None,
    alpha: float,
    initial: Path | None,
    max_iterations: int | None,
    trade_off: bool,
    output: Path | None,
) -> Result:
    """
    Design the filter that brings a camera closest to the eye.

    Several cameras, or a folder of them, share one filter.
    """
    check_outputs(
        out,
        output=(output, filter_suffixes()),
        certificate=(certificate, (".npz", ".json")),
    )
    if blocking is not None and not passband:
        raise ValueError("--blocking needs --passband")
    from colour_vora.cli import inputs
    from colour_vora.spectra.grid import shape_of

    family = inputs.filtered_family(cameras, reading, own)
    cmfs, settings = inputs.observer_from(reading), inputs.error_settings(scene)
    basis, bounds = inputs.curve_settings(curves)
    shared: dict[str, Any] = {
        "basis": basis,
        "bounds": bounds,
        "objective": inputs.objective_from(objective, settings),
        "shape": inputs.shape_from(reading),
        "passband": passband,
    }
    if blocking is not None:
        shared["blocking"] = blocking
    certify = certify or certify_tolerance is not None or certificate is not None
    with progress(
        "Proving, seconds" if certify else "Iterations", bounded=False
    ) as advance:
        found = cv.optimise_filter(
            family,
            cmfs,
            certify=certify if certify_tolerance is None else certify_tolerance,
            progress=advance,
            method=method,
            mean_transmittance=mean_transmittance,
            alpha=alpha,
            initial=initial,
            max_iterations=max_iterations,
            time_limit=time_limit,
            **shared,
        )

    result = headline(out.as_json, title_of(family), found)
    body = view_of(found).body
    result.parts += body if len(family) == 1 else body[:1]
    result.data |= {
        key: getattr(found, key)
        for key in ("converged", "message", "iterations", "passband")
    }
    if (proof := found.certificate) is not None:
        result.data["certificate"] = {
            key: getattr(proof, key) for key in ("upper_bound", "proved", "tolerance")
        }
        if certificate:
            proof.save(certificate)
    with inputs.unless_no_white(needed=bool(out.plot or settings)):
        grid = shape_of(found.filter.wavelengths)
        reports = {
            name: cv.evaluate(camera, cmfs, transmittance=found, shape=grid, **settings)
            for name, camera in family.items()
        }
        add_reports(result, reports, found, out.plot)
    if len(family) > 1 and "cameras" not in result.data:  # There is no ΔE to add.
        result.parts += body[1:]
        result.data["cameras"] = [
            {
                "name": name,
                "vora_value_unfiltered": bare,
                "vora_value": found.vora_values[name],
            }
            for name, bare in found.vora_values_unfiltered.items()
        ]
    if trade_off:
        curve = cv.trade_off_curve(
            family,
            cmfs,
            reflectances=scene.reflectances,
            illuminants=settings.get("illuminants"),
            method=settings.get("method", "CIE 2000"),
            **shared,
        )
        _add_trade_off(result, curve)
    if output:
        cv.write_filter(found.filter, output)
    result.parts += wrote(output, out.plot, certificate)
    note_left_out(result, own, output)
    result.parts += after_design(1)
    return result


def _add_trade_off(result: Result, curve: Any) -> None:
    result.parts += ["", *view_of(curve).parts]
    result.data["trade_off"] = [
        {key: value for key, value in vars(point).items() if key != "filter"}
        for point in curve
    ]
