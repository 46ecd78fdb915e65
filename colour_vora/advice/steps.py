"""The advice's routes, as commands and as steps."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from string import ascii_lowercase

from colour_vora.advice.route import Kind, Option, route_of
from colour_vora.evaluation.noise import NoiseModel
from colour_vora.utilities.tables import Command

MATRIX = "matrix.json"
_LAYERS = "layers.csv"
# What shots, lamp and matrix take unless they are told otherwise.
_USUAL = {
    "--illuminant": ["D65"],
    "--delta-e": ["CIE2000"],
    "--training": ["rawtoaces"],
}
_PLACES = {
    "lee": "Gels go on the lamp, since they are not flat enough for a lens.",
    "isuzu": "Glass goes on the lens.",
}
_EITHER_PLACE = "Gels go on the lamp, and glass on the lens."


@dataclass(frozen=True)
class Request:
    """The arguments of ``advise``, as names and paths. An object has a placeholder."""

    cameras: tuple[str, ...]
    #: Whether these are the curves of one real camera, which give a matrix.
    has_curves: bool
    noise: NoiseModel
    method: str
    illuminants: tuple[str, ...]
    training: str
    reflectances: str | None
    observer: str | None
    lamp: str | None
    shape: tuple[float, float, float] | None
    passband: tuple[float, float] | None
    #: Words that say how to read the files, for a caller that has read them itself.
    reading: tuple[str, ...] = ()


def typed(*words: object) -> Command:
    """Return a command, indented to stand out."""
    return Command("     " + shlex.join(["colour-vora", *map(str, words)]))


def _files(name: str, shots: int) -> list[str]:
    if shots == 1:
        return [f"{name}.raw"]
    return [f"{name}_{letter}.raw" for letter in ascii_lowercase[:shots]]


def _flats(shots: int) -> list[str]:
    return [word for name in _files("white", shots) for word in ("--flat", name)]


def calibrating(shots: int, *flags: str) -> Command:
    """Return the command that fits the matrix to photographs of a chart."""
    return typed(
        "calibrate", *_files("chart", shots), *_flats(shots), *flags, "-o", MATRIX
    )


def correcting(matrix: object, shots: int) -> Command:
    """Return the command that makes the picture."""
    return typed(
        "correct", matrix, *_files("art", shots), *_flats(shots), "-o", "art.tif"
    )


def after_design(shots: int) -> list[str]:
    """Return what to do with filters or a lamp that have been chosen."""
    return [
        "",
        "Next, photograph a chart and a white card in each shot, and fit the matrix:"
        if shots > 1
        else "Next, photograph a chart and a white card that way, and fit the matrix:",
        calibrating(shots),
    ]


def after_matrix(path: Path | None, shots: int) -> list[str]:
    """Return what to do with a matrix that has been written to ``path``, or not."""
    if path is None:
        return ["", f"Next, add -o {MATRIX} to keep it, for colour-vora correct."]
    if path.suffix.lower() != ".json":
        return []
    return ["", "Next, correct your pictures:", correcting(path, shots)]


def _flags(option: Option, request: Request) -> dict[str, list[str]]:
    """Return the flags that put any command under the advice's conditions."""
    noise, numbers = request.noise, "{:.10g}".format
    given = {
        "--exposure": [numbers(option.exposure)],
        "--read-noise": [numbers(noise.read_noise)]
        if noise.read_noise != type(noise).read_noise
        else [],
        "--illuminant": list(request.illuminants),
        "--delta-e": [request.method.replace(" ", "")],
        "--training": [request.training],
        "--reflectances": [request.reflectances] if request.reflectances else [],
        "--observer": [request.observer] if request.observer else [],
        "--correction": [option.correction.lower().replace(" ", "-")],
    }
    return {flag: values for flag, values in given.items() if values}


def _words(
    flags: dict[str, list[str]], request: Request, cut: bool = True
) -> list[str]:
    words = [
        word
        for flag, values in flags.items()
        for value in values
        for word in (flag, value)
    ]
    for flag, numbers in (
        ("--shape", request.shape),
        ("--passband", cut and request.passband),
    ):
        if numbers:
            words += [flag, *(f"{number:.10g}" for number in numbers)]
    return [*words, *request.reading]


def _without(
    flags: dict[str, list[str]], usual: dict[str, list[str]]
) -> dict[str, list[str]]:
    return {flag: values for flag, values in flags.items() if usual.get(flag) != values}


def _choosing(option: Option, request: Request) -> tuple[Command | None, list[str]]:
    """Return the command that writes a route's filters, and how matrix takes them."""
    route, flags = route_of(option), _flags(option, request)
    own: list[object]
    if route.kind in (Kind.STOCK_FILTER, Kind.DESIGNED_FILTER):
        name, flag, file = "design", "--shot", "filter.csv"
        own = ["--objective", "delta-e"]
        if route.catalogue:
            name, own = (
                "match",
                [route.catalogue, "--stack", 1, "--mean-transmittance", 0, *own],
            )
        own += ["-o", file]
    elif route.kind in (Kind.STOCK_SHOTS, Kind.DESIGNED_SHOTS):
        name, flag, file = "shots", "--shot", "shots.csv"
        catalogue = ["--catalogue", route.catalogue] if route.catalogue else []
        own = ["--shots", route.shots, *catalogue, "-o", file]
    elif route.kind in (Kind.LAMP, Kind.LAMP_SHOTS):
        name, flag, file = "lamp", "--lamp-spectra", "spectra.csv"
        own = [
            request.lamp,
            "--shots",
            route.shots,
            "-o",
            "levels.csv",
            "--spectra",
            file,
        ]
    else:
        return None, []
    if route.lowest not in (0, 0.2):
        own += ["--bounds", route.lowest, 1]
    if name in ("shots", "lamp"):
        usual = _USUAL | {"--exposure": ["1000000"]}
        flags = _without(
            flags, usual | ({"--correction": ["perceptual"]} if route.shots > 1 else {})
        )
    return typed(name, *request.cameras, *own, *_words(flags, request)), [flag, file]


def _from_curves(option: Option, request: Request, filters: list[str]) -> Command:
    flags = _without(_flags(option, request), _USUAL)
    # It takes one light, and has no test samples.
    flags.pop("--reflectances", None)
    if "--illuminant" in flags:
        flags["--illuminant"] = flags["--illuminant"][:1]
    words = _words(flags, request, cut=bool(option.filters))
    return typed("matrix", *request.cameras, *filters, *words, "-o", MATRIX)


def _from_chart(option: Option, request: Request, shots: int) -> Command:
    flags = _flags(option, request)
    kept: dict[str, list[str]] = {
        flag: flags[flag]
        for flag in ("--correction", "--exposure", "--read-noise")
        if flag in flags
    }
    # A chart's fit allows for about as much noise as the usual exposure has.
    kept = _without(kept, {"--correction": ["perceptual"], "--exposure": ["1000000"]})
    if "--exposure" not in kept:
        kept.pop("--read-noise", None)
    return calibrating(
        shots, *(word for flag, (value,) in kept.items() for word in (flag, value))
    )


def commands_for(option: Option, request: Request) -> list[str]:
    """Return the commands up to a route's matrix: from the curves, if there are any."""
    choosing, filters = _choosing(option, request)
    if request.has_curves:
        matrix = _from_curves(option, request, filters)
    else:
        matrix = _from_chart(option, request, route_of(option).shots)
    return [command.strip() for command in (choosing, matrix) if command]


def steps_for(option: Option, request: Request) -> list[str]:
    """Return every step of a route, from what to get to the picture."""
    shots = route_of(option).shots
    choosing, filters = _choosing(option, request)
    steps: list[Sequence[str]] = []
    if option.filters:
        steps.append(_getting(option, request, choosing))
    how = " for each shot" if shots > 1 else ""
    photographing = (
        "From a stand, in raw, photograph a ColorChecker, a white card that fills the "
        f"frame, and your subject{how}. Keep the light and the exposure the same for "
        "all three."
    )
    steps.append([photographing])
    fitting = [
        "Fit the matrix to the chart, with your own files' names:",
        _from_chart(option, request, shots),
    ]
    if request.has_curves:
        fitting += [
            "   Or take the table's matrix, from the curves. Real parts differ from "
            "their curves, which can cost half of the gain of two shots, and all that "
            "of one:",
            _from_curves(option, request, filters),
        ]
    steps += [fitting, ["Make the picture:", correcting(MATRIX, shots)]]
    return [
        line
        for number, (first, *rest) in enumerate(steps, 1)
        for line in (f"{number}. {first}", *rest)
    ]


def _getting(option: Option, request: Request, choosing: Command | None) -> list[str]:

    route = route_of(option)
    if choosing is None:
        return ["Get the IR-cut filter, and put it on the lens."]
    if route.catalogue:
        place = _PLACES.get(route.catalogue.casefold(), _EITHER_PLACE)
        return [f"Get {option.description}. {place} This saves their curves:", choosing]
    if not route.lowest:
        cut = " Put the IR-cut filter on the lens." if request.passband else ""
        return [f"Set the lamp to the levels that this gives.{cut}", choosing]
    lines = ["Have glass made to these curves. It goes on the lens.", choosing]
    if len(request.cameras) == 1 and len(option.expected_by_camera) == 1:
        flags = _flags(option, request)
        own = [
            "--shots",
            route.shots,
            "--layers",
            8,
            "--objective",
            "delta-e",
            "-o",
            _LAYERS,
        ]
        lines += [
            "   Or order it from a coating shop. This designs the layers, and gives "
            "their own ΔE:",
            typed("coat", *request.cameras, *own, *_words(flags, request)),
        ]
    return lines
