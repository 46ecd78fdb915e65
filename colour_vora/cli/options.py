"""Flags that several commands share, and the records in which commands get them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import click

from colour_vora.utilities import defaults

_Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]

PATH = click.Path(path_type=Path, readable=False)


@dataclass(frozen=True)
class CameraFlags:
    """How to read cameras, and the observer and the grid to hold them against."""

    name: str | None = None
    channels: str | None = None
    camera_unit: str | None = None
    observer: str | None = None
    shape: tuple[float, float, float] | None = None


@dataclass(frozen=True)
class FilterFlags:
    """The user's own filters, and how to read each."""

    filter: tuple[str, ...]
    column: tuple[str, ...]
    unit: tuple[str, ...]
    thickness: tuple[float, ...]


@dataclass(frozen=True)
class SceneFlags:
    """What colour error is worked out under."""

    illuminants: tuple[str, ...] = ()
    light_unit: str | None = None
    reflectances: str | None = None
    training: str | None = None
    correction: str | None = None
    delta_e: str | None = None
    exposure: float | None = None
    read_noise: float | None = None


@dataclass(frozen=True)
class ShotFlags:
    """The filters or the lamp's spectra of several shots."""

    shot_files: tuple[str, ...]
    lamp_spectra: Path | None


@dataclass(frozen=True)
class CurveFlags:
    """What a designed curve may be."""

    basis: str
    bounds: tuple[str, str]


@dataclass(frozen=True)
class CatalogueFlags:
    """How to read a catalogue, and what to leave out of it."""

    catalogue_unit: str | None
    catalogue_thickness: tuple[float, ...]
    exclude: tuple[str, ...]


class OutputPath(click.Path):
    """A file to write. What gives its ``suffixes`` is not called for ``--help``."""

    def __init__(self, suffixes: Callable[[], Collection[str]]) -> None:
        super().__init__(path_type=Path, readable=False)
        self.suffixes = suffixes


def filter_suffixes() -> Collection[str]:
    """Return the extensions that a filter can be written with."""
    from colour_vora.io.formats import FILTER_ENCODERS

    return FILTER_ENCODERS


def _matrix_suffixes() -> Collection[str]:
    from colour_vora.calibration.result import MATRIX_SUFFIXES

    return MATRIX_SUFFIXES


def output_option(
    *names: str, suffixes: Callable[[], Collection[str]], **settings: Any
) -> _Decorator:
    """Return a flag for a file to write."""
    return click.option(*names, type=OutputPath(suffixes), metavar="FILE", **settings)


def csv_option(*names: str, content: str) -> _Decorator:
    """Return a flag for a table to write."""
    help = f"Write {content}, as .csv."
    return output_option(*names, suffixes=lambda: [".csv"], help=help)


def figure_option(name: str, content: str) -> _Decorator:
    """Return a flag for a figure to write."""
    help = f"Write {content}, as PNG, PDF or SVG."
    return output_option(name, suffixes=lambda: [".png", ".pdf", ".svg"], help=help)


def with_default(help: str, *default: object) -> str:
    """Return a flag's help, with a default that click does not know or spell well."""
    return f"{help}  [default: {' '.join(map(str, default))}]"


def together(*options: _Decorator) -> _Decorator:
    """Return ``options`` as one decorator, listed in this order."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def path_option(*names: str, help: str) -> _Decorator:
    """Return a flag that takes a file to read."""
    return click.option(*names, type=PATH, metavar="FILE", help=help)


def floor_option(default: float | None = None) -> _Decorator:
    """Return the flag for the floor on light."""
    return click.option(
        "--mean-transmittance",
        type=float,
        default=default,
        help="The least mean transmittance to allow, from 0 to 1.",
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
            metavar="FILE|KEY",
            multiple=True,
            help=f"{help} A key, such as L107, is a stock filter. "
            "Repeat it to stack several.",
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
            help="Its thickness in mm, for a glass maker's table.",
        ),
    )


observer_options = together(
    click.option(
        "--observer",
        metavar="NAME|FILE",
        help=with_default("One of colour's observers, or a camera.", defaults.OBSERVER),
    ),
    click.option(
        "--shape",
        "--grid",
        type=float,
        nargs=3,
        metavar="START END STEP",
        help=with_default("The wavelengths, in nm.", *defaults.GRID),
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
        help="The camera's unit: energy, or photon for quantum efficiency.",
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
    help="The unit of lights and lamps in files: energy or photon.",
)


def _delta_e_option(default: str) -> _Decorator:
    help = with_default("The colour-difference formula.", default)
    return click.option("--delta-e", metavar="NAME", help=help)


delta_e_option = _delta_e_option(defaults.DELTA_E)


def scene_options(
    lights: str = defaults.ILLUMINANT, formula: str = defaults.DELTA_E
) -> _Decorator:
    """Return the flags for a ΔE's lights, samples and formula, with these defaults."""
    return together(
        click.option(
            "--illuminant",
            "illuminants",
            multiple=True,
            metavar="NAME|FILE",
            help=with_default(
                "The light, such as A or 3200K; repeat it for several.", lights
            ),
        ),
        light_unit_option,
        click.option(
            "--reflectances",
            metavar="NAME|FILE",
            help=with_default("The samples to judge on.", defaults.REFLECTANCES),
        ),
        _delta_e_option(formula),
    )


correction_option = click.option(
    "--correction",
    metavar="NAME",
    help="least-squares, white-preserving, root-polynomial, perceptual or "
    "white-preserving-perceptual.",
)


def training_option(default: str | None = None, unless_given: str = "") -> _Decorator:
    """Return the flag for the samples to design and fit on."""
    help = "The samples to design and fit on."
    if unless_given:
        help = with_default(help, unless_given)
    return click.option("--training", default=default, metavar="NAME|FILE", help=help)


def noise_options(exposure: float | None = None) -> _Decorator:
    """Return the flags of the noise model."""
    return together(
        click.option(
            "--exposure",
            type=float,
            default=exposure,
            help="For noise: the electrons that the bare camera collects from white.",
        ),
        click.option(
            "--read-noise",
            type=float,
            help=with_default(
                "The sensor's read noise, in electrons.", defaults.READ_NOISE
            ),
        ),
    )


report_options = together(
    scene_options(),
    training_option(unless_given="the samples to judge on"),
    correction_option,
    noise_options(),
)

# For a command with --objective, whose ΔE has other defaults than its report's.
_DESIGN = "; the design for --objective delta-e uses "
design_report_options = together(
    scene_options(
        defaults.ILLUMINANT + _DESIGN + ", ".join(defaults.OBJECTIVE_ILLUMINANTS),
        defaults.DELTA_E + _DESIGN + defaults.OBJECTIVE_DELTA_E,
    ),
    training_option(
        unless_given=f"the samples to judge on{_DESIGN}{defaults.TRAINING}"
    ),
    correction_option,
    noise_options(),
)

own_filter_options = filter_options("Your own filter, to put on the camera first.")

objective_option = click.option(
    "--objective",
    default=defaults.OBJECTIVE,
    help="What to design for: Vora, Luther or Delta-E. Only Delta-E uses "
    "--illuminant, --training, --delta-e and --exposure.",
)

curve_options = together(
    click.option(
        "--basis",
        default=str(defaults.BASIS),
        metavar="COUNT|none|FILE",
        help="The curve's basis: a count of cosines, none, or your own spectra.",
    ),
    click.option(
        "--bounds",
        nargs=2,
        type=str,
        default=defaults.BOUNDS,
        show_default=False,
        metavar="LOWER UPPER",
        help=with_default(
            "On transmittance: each a number or a filter.", *defaults.BOUNDS
        ),
    ),
)

limit_option = click.option(
    "--limit",
    "limits",
    type=float,
    nargs=4,
    multiple=True,
    metavar="START END LEAST MOST",
    help="From START to END nm, pass between LEAST and MOST; repeat it for each band.",
)

catalogue_options = together(
    click.option(
        "--catalogue-unit",
        metavar="UNIT",
        help="The catalogue's unit: fraction, percent or density.",
    ),
    click.option(
        "--catalogue-thickness",
        type=float,
        multiple=True,
        help="The thickness in mm, for a glass maker's table; repeat it for several.",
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
        metavar="FILE|KEY|clear",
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
    "--seed", default=defaults.SEED, help="The seed of the random numbers."
)


def output_options(plot: str) -> _Decorator:
    """Return the flags for JSON, a figure of ``plot``, and replacing files."""
    return together(
        figure_option("--plot", plot),
        overwrite_option,
        json_option,
    )


def colourspace_options(adaptation: str) -> _Decorator:
    """Return the flags for the colourspace that a matrix leads to."""
    return together(
        click.option(
            "--colourspace",
            default=defaults.COLOURSPACE,
            help="XYZ, or one of colour's RGB colourspaces.",
        ),
        click.option(
            "--adaptation",
            default=adaptation,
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
        help=with_default(
            "The tone curve of photographs that are not raw.", "what the file says"
        ),
    ),
)
matrix_file_options = together(
    output_option(
        "--output",
        "-o",
        suffixes=_matrix_suffixes,
        help="Write the matrix, as .json, .icc, .dcp or .spimtx.",
    ),
    click.option(
        "--camera-model",
        metavar="NAME",
        help="The camera that a profile is for, as its raw files spell it.",
    ),
)
