"""Flags that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import click

_Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]

PATH = click.Path(path_type=Path, readable=False)


def together(*options: _Decorator) -> _Decorator:
    """Return ``options`` as one decorator, listed in this order."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def path_option(*names: str, help: str) -> _Decorator:
    """Return a flag that takes a file."""
    return click.option(*names, type=PATH, metavar="FILE", help=help)


def floor_option(default: float | None = None) -> _Decorator:
    """Return the flag for the floor on light."""
    return click.option(
        "--mean-transmittance",
        type=float,
        default=default,
        show_default=True,
        help="A floor on the mean transmittance, from 0 to 1.",
    )


def passband_option(help: str) -> _Decorator:
    """Return the flag for the band that a filter passes."""
    return click.option(
        "--passband", type=float, nargs=2, metavar="START END", help=help
    )


def filter_options(help: str) -> _Decorator:
    """Return the flags that read the user's own filter."""
    return together(
        click.option(
            "--filter",
            type=PATH,
            metavar="FILE",
            multiple=True,
            help=f"{help} Repeat it to stack several.",
        ),
        click.option(
            "--column",
            multiple=True,
            help="Which filter in that file: a name, or a position from 0.",
        ),
        click.option(
            "--unit", multiple=True, help="Its unit: fraction, percent or density."
        ),
        click.option(
            "--thickness",
            type=float,
            multiple=True,
            help="In mm, for a glass maker's table.",
        ),
    )


observer_options = together(
    click.option(
        "--observer",
        metavar="NAME|FILE",
        help="One of colour's observers, or a camera.  [default: CIE 1931 2 Degree]",
    ),
    click.option(
        "--shape",
        "--grid",
        type=float,
        nargs=3,
        metavar="START END STEP",
        help="The wavelengths, in nm.  [default: 400 700 10]",
    ),
)

system_options = together(
    click.option(
        "--channels",
        metavar="A,B,C",
        help="The camera's columns in its file: names, or positions from 0.",
    ),
    click.option(
        "--camera-unit",
        metavar="UNIT",
        help="energy, or photon for quantum efficiency.",
    ),
    observer_options,
)
name_option = click.option(
    "--name", help="Which camera, where its file or folder holds several."
)

cameras_options = together(
    click.argument("cameras", nargs=-1, required=True, metavar="CAMERA..."),
    name_option,
    system_options,
)
cut_off_option = passband_option(
    "For a sensor with no IR-cut filter: the band of one to add, in nm."
)
camera_options = together(
    click.argument("source", metavar="CAMERA"), name_option, system_options
)

light_unit_option = click.option(
    "--light-unit",
    metavar="UNIT",
    help="Of lights and lamps in files: energy or photon.",
)

delta_e_option = click.option(
    "--delta-e", metavar="NAME", help="The formula.  [default: CIE 2000]"
)

scene_options = together(
    click.option(
        "--illuminant",
        "illuminants",
        multiple=True,
        metavar="NAME|FILE",
        help="The light, such as A or 3200K; repeat it for several.  [default: D65]",
    ),
    light_unit_option,
    click.option(
        "--reflectances",
        metavar="NAME|FILE",
        help="The test samples.  [default: CIE 2017]",
    ),
    delta_e_option,
)


correction_option = click.option(
    "--correction",
    metavar="NAME",
    help="least-squares, white-preserving, root-polynomial or perceptual.",
)


def report_options(training: str = "", exposure: float | None = None) -> _Decorator:
    """Return the flags of a report, with any defaults for its samples and noise."""
    return together(
        scene_options,
        training_option(training),
        correction_option,
        noise_options(exposure),
    )


def training_option(default: str = "") -> _Decorator:
    """Return the flag for the samples to design and fit on."""
    return click.option(
        "--training",
        default=default or None,
        show_default=True,
        metavar="NAME|FILE",
        help="The samples to design and fit on.",
    )


def noise_options(exposure: float | None = None) -> _Decorator:
    """Return the flags of the noise model."""
    return together(
        click.option(
            "--exposure",
            type=float,
            default=exposure,
            show_default=True,
            help="For noise: the electrons that the bare camera collects from white.",
        ),
        click.option("--read-noise", type=float, help="In electrons.  [default: 3]"),
    )


own_filter_options = filter_options("Your own filter, to put on the camera first.")

objective_option = click.option(
    "--objective",
    default="Vora",
    show_default=True,
    help="Vora, Luther or Delta-E, which heeds --illuminant, --training, --delta-e "
    "and --exposure.",
)

curve_options = together(
    click.option(
        "--basis",
        default="8",
        show_default=True,
        metavar="COUNT|none|FILE",
        help="Cosines, no basis, or your own spectra.",
    ),
    click.option(
        "--bounds",
        nargs=2,
        default=("0.2", "1"),
        metavar="LOWER UPPER",
        help="On transmittance: each a number or a filter's file.  [default: 0.2 1]",
    ),
)

catalogue_options = together(
    click.option(
        "--catalogue-unit", metavar="UNIT", help="fraction, percent or density."
    ),
    click.option(
        "--catalogue-thickness",
        type=float,
        multiple=True,
        help="In mm, for a glass maker's table; repeat it for several.",
    ),
    click.option(
        "--exclude",
        multiple=True,
        metavar="NAME",
        help="A filter to leave out; repeat it for several.",
    ),
)

shot_options = together(
    click.option(
        "--shot",
        "shot_files",
        multiple=True,
        metavar="FILE|clear",
        help="The filter of one of several shots, or a file of them; repeat it.",
    ),
    path_option(
        "--lamp-spectra",
        help="A lamp's spectrum in each shot, as the command lamp writes them.",
    ),
)

overwrite_option = click.option(
    "--overwrite", is_flag=True, help="Replace files that exist."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")

seed_option = click.option(
    "--seed", type=int, default=0, show_default=True, help="Of the random numbers."
)


def output_options(plot: str) -> _Decorator:
    """Return the flags for JSON, a figure of ``plot``, and replacing files."""
    return together(
        path_option("--plot", help=f"Write {plot}, as PNG, PDF or SVG."),
        overwrite_option,
        json_option,
    )


def colourspace_options(adaptation: str) -> _Decorator:
    """Return the flags for the colourspace that a matrix leads to."""
    return together(
        click.option(
            "--colourspace",
            default="sRGB",
            show_default=True,
            help="XYZ, or one of colour's RGB colourspaces.",
        ),
        click.option(
            "--adaptation",
            default=adaptation,
            show_default=True,
            help="The chromatic adaptation transform.",
        ),
    )


columns_option = click.option(
    "--columns",
    metavar="A,B,C",
    help="A table's channels: names, or positions among its columns of values, from 0.",
)
photograph_options = together(
    click.option(
        "--flat",
        "flats",
        type=PATH,
        multiple=True,
        metavar="FILE",
        help="A white card's photograph, to even the light; repeat it for each shot.",
    ),
    click.option(
        "--encoding",
        metavar="linear|sRGB",
        help="Of photographs that are not raw.  [default: what the file suggests]",
    ),
)
matrix_file_options = together(
    path_option("--output", "-o", help="Write it, as .json, .icc, .dcp or .spimtx."),
    click.option(
        "--camera-model", metavar="NAME", help="For a profile, as raw files spell it."
    ),
)
