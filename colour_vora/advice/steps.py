"""What to do and to type next. Below the command line, only this module knows flags."""

import os
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from string import ascii_lowercase
from typing import Any, TypeAlias

from colour_vora.advice.routes import DARK_BOUND, Kind, Option, route_of
from colour_vora.evaluation.correction import PERCEPTUAL, as_correction_method
from colour_vora.evaluation.difference import DELTA_E_METHODS, SMOOTH_METHODS
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import choose
from colour_vora.utilities.tables import Command

#: Each flag with its values: it is repeated for each.
_Flags: TypeAlias = dict[str, list[object]]

#: What puts an IR-cut filter in every route.
ADD_PASSBAND = "add --passband 400 700"

_MATRIX = "matrix.json"
_CHART_WITH_SPECTRA = "BabelColor Average"
_PLACES = {
    "lee": "Gels go on the lamp, since they are not flat enough for a lens.",
    "isuzu": "Glass goes on the lens.",
}
_EITHER_PLACE = "Gels go on the lamp, and glass on the lens."
_COATING = shlex.split(
    "--layers 8 --material TiO2 --material SiO2 --substrate N-BK7 --starts 20 "
    f"--thickness-error {defaults.THICKNESS_ERROR} --objective delta-e"
)


@dataclass(frozen=True)
class Request:
    """The arguments of ``advise``, as names and paths. An object has a placeholder."""

    cameras: tuple[str, ...]
    #: Whether these are the curves of one real camera, which give a matrix.
    has_curves: bool
    read_noise: float
    method: str
    illuminants: tuple[str, ...]
    training: str
    reflectances: str
    observer: str | None
    lamp: str | None
    shape: tuple[float, float, float] | None
    passband: tuple[float, float] | None
    #: Words that say how to read the files, for a caller that has read them itself.
    reading: tuple[str, ...] = ()
    light_unit: str | None = None


def after_design(shots: int, typed: dict[str, Any]) -> list[str]:
    """Return what to do with filters or a lamp, chosen with the ``typed`` flags."""
    flags: _Flags = {flag: [value] for flag, value in typed.items()}
    if "--illuminant" in typed:
        flags["--illuminant"] = list(typed["--illuminant"])
    how = "in each shot" if shots > 1 else "that way"
    return [
        "",
        f"Next, photograph a chart and a white card {how}, and fit the matrix:",
        _calibrating(shots, flags),
        *_on_the_chart(flags),
    ]


def after_matrix(path: Path | None, shots: int) -> list[str]:
    """Return what to do with a matrix that has been written to ``path``, or not."""
    if path is None:
        return ["", f"Next, add -o {_MATRIX} to keep it, for colour-vora correct."]
    if path.suffix.lower() != ".json":
        return []
    return ["", "Next, correct your pictures:", _correcting(str(path), shots)]


@dataclass(frozen=True)
class Steps:
    """The steps that carry out one option, under the advice's conditions."""

    option: Option
    request: Request

    def commands(self) -> list[str]:
        """Return the commands up to its matrix: from the curves, if there are any."""
        choosing, filters = self._choosing()
        if self.request.has_curves:
            matrix = self._from_curves(filters)
        else:
            matrix = self._from_chart()
        return [command.strip() for command in (choosing, matrix) if command]

    def in_full(self) -> list[str]:
        """Return every step, numbered, from what to get to the picture."""
        shots = route_of(self.option).shots
        each = " for each shot" if shots > 1 else ""
        photographing = (
            "From a stand, in raw, photograph a ColorChecker, a white card that fills "
            f"the frame, and your subject{each}. Keep the light and the exposure the "
            "same for all three, and the surround dark."
        )
        steps = [
            self._getting() + self._ordering_a_coating(),
            [photographing],
            self._fitting(),
            ["Make the picture:", _correcting(_MATRIX, shots)],
        ]
        lines = []
        for number, (first, *rest) in enumerate(filter(None, steps), 1):
            lines += [f"{number}. {first}", *rest]
        return lines

    def in_brief(self) -> list[str]:
        """Return the shortest way to the picture, to follow another's in full."""
        return [
            *self._getting(),
            "Take the photographs as above, then fit the matrix and make the picture:",
            self._from_chart(),
            _correcting(_MATRIX, route_of(self.option).shots),
        ]

    def _getting(self) -> list[str]:
        """Return what to buy, order or set, if anything."""
        if not self.option.filters:
            return []
        choosing, _ = self._choosing()
        if choosing is None:
            return ["Get the IR-cut filter, and put it on the lens."]
        route = route_of(self.option)
        cut = "Put the IR-cut filter on the lens. " if self.request.passband else ""
        if route.catalogue:
            place = _PLACES.get(route.catalogue.casefold(), _EITHER_PLACE)
            what = f"Get {self.option.description}. {place} This saves the curves:"
        elif route.lowest:
            what = f"{cut}Have glass made for the lens, to each curve that this writes:"
        else:
            what = f"{cut}Set the lamp to the levels that this gives:"
        return [what, choosing]

    def _choosing(self) -> tuple[Command | None, list[str]]:
        """Return the command that writes the filters, and how matrix takes them."""
        route = route_of(self.option)
        flags = self._flags()
        own: list[object]
        if route.kind in (Kind.STOCK_FILTER, Kind.DESIGNED_FILTER):
            command = "match" if route.catalogue else "design"
            file = self._unused("filter.csv")
            own = ["--objective", "delta-e", "-o", file]
            if route.catalogue:
                catalogue = _argument(route.catalogue)
                own = [catalogue, "--stack", 1, "--mean-transmittance", 0, *own]
        elif route.kind in (Kind.STOCK_SHOTS, Kind.DESIGNED_SHOTS):
            command = "shots"
            file = self._unused("shots.csv")
            catalogues = ["--catalogue", route.catalogue] if route.catalogue else []
            own = ["--shots", route.shots, *catalogues, "-o", file]
        elif route.kind in (Kind.LAMP, Kind.LAMP_SHOTS):
            command = "lamp"
            file = self._unused("spectra.csv")
            own = [_argument(str(self.request.lamp)), "--shots", route.shots]
            own += ["-o", self._unused("levels.csv"), "--spectra", file]
        else:
            return None, []
        if route.lowest == DARK_BOUND:
            own += ["--bounds", DARK_BOUND, 1]
        if route.shots > 1 or command == "lamp":
            flags = _without(flags, _USUAL | {"--exposure": [defaults.EXPOSURE]})
        if route.shots > 1:
            flags = _without(flags, _PERCEPTUAL)
        taken_as = "--lamp-spectra" if command == "lamp" else "--shot"
        return self._typed(command, own, flags), [taken_as, file]

    @property
    def _layers(self) -> str | None:
        """The file of a coating that could take the place of designed glass."""
        designed = route_of(self.option).lowest is not None
        one_camera = len(self.option.expected_by_camera) == 1
        if designed and one_camera and len(self.request.cameras) == 1:
            return self._unused("layers.csv")
        return None

    def _ordering_a_coating(self) -> list[str]:
        if self._layers is None:
            return []
        flags = self._flags()
        own = ["--shots", route_of(self.option).shots, *_COATING, "-o", self._layers]
        # The file of layers holds its grid and its passband.
        tolerance = ["--shot", self._layers, *_words(flags), *self.request.reading]
        return [
            "   Or order it from a coating shop. This designs the layers, and gives "
            'their own ΔE. Its materials need the extra "materials":',
            self._typed("coat", own, flags),
            "   Before you order, see what errors of manufacture would cost:",
            _typed("tolerance", *map(_argument, self.request.cameras), *tolerance),
        ]

    def _fitting(self) -> list[str]:
        lines = [
            "Fit the matrix to the chart, with your own files' names:",
            self._from_chart(),
            *_on_the_chart(self._flags()),
        ]
        if self.request.has_curves:
            lines += [
                "   Or take the table's matrix, from the curves. Real parts differ "
                "from their curves, which can cost half of the gain of two shots, and "
                "all the gain of one filter:",
                self._from_curves(self._choosing()[1]),
            ]
            if self._layers:
                lines += [
                    "   A coating has a matrix of its own:",
                    self._from_curves(["--shot", self._layers]),
                ]
        return lines

    def _from_curves(self, filters: list[str]) -> Command:
        flags = _for_a_matrix(self._flags())
        own = [*filters, "-o", _MATRIX]
        return self._typed("matrix", own, _without(flags, _USUAL))

    def _from_chart(self) -> Command:
        flags = self._flags()
        flags["--shape"] = [self.request.shape]
        return _calibrating(route_of(self.option).shots, flags)

    def _flags(self) -> _Flags:
        """Return the flags that put any command under the advice's conditions."""
        request = self.request
        flags: _Flags = {
            "--exposure": [self.option.exposure],
            "--read-noise": [request.read_noise],
            "--illuminant": [*request.illuminants],
            "--delta-e": [_word(request.method)],
            "--training": [request.training],
            "--reflectances": [request.reflectances],
            "--observer": [request.observer],
            "--correction": [_word(self.option.correction)],
            "--light-unit": [request.light_unit],
        }
        return _without(flags, _EVERYWHERE)

    def _typed(self, command: str, own: Sequence[object], flags: _Flags) -> Command:
        """Return a command on the cameras, with its ``own`` words and the shared."""
        request = self.request
        words = [*map(_argument, request.cameras), *own, *_words(flags)]
        if request.shape:
            words += ["--shape", *request.shape]
        if request.passband and self.option.filters:
            words += ["--passband", *request.passband]
        return _typed(command, *words, *request.reading)

    def _unused(self, name: str) -> str:
        """Return a name for a file to write, which none of the user's inputs has."""
        request = self.request
        inputs = [*request.cameras, *request.reading, request.lamp]
        inputs += [route_of(self.option).catalogue, *_words(self._flags())]
        taken = {Path(str(word)).name for word in inputs}
        while name in taken:
            name = f"new_{name}"
        return name


def _word(name: str) -> str:
    return name.lower().replace(" ", "-")


# The defaults of every command; of shots, lamp and matrix; and of several shots.
_EVERYWHERE: _Flags = {
    "--read-noise": [defaults.READ_NOISE],
    "--reflectances": [defaults.REFLECTANCES],
    "--observer": [None],
    "--shape": [None],
    "--light-unit": [None],
}
_USUAL: _Flags = {
    "--illuminant": [defaults.ILLUMINANT],
    "--delta-e": [_word(defaults.DELTA_E)],
    "--training": [defaults.TRAINING],
}
_PERCEPTUAL: _Flags = {"--correction": [_word(PERCEPTUAL.name)]}


def _without(flags: _Flags, usual: _Flags) -> _Flags:
    return {flag: values for flag, values in flags.items() if usual.get(flag) != values}


def _without_noise(flags: _Flags) -> _Flags:
    return {f: v for f, v in flags.items() if f not in ("--exposure", "--read-noise")}


def _has_own_observer(flags: _Flags) -> bool:
    return flags.get("--observer", [defaults.OBSERVER]) != [defaults.OBSERVER]


def _is_perceptual(flags: _Flags) -> bool:
    (name,) = flags.get("--correction", [defaults.CHART_CORRECTION])
    return as_correction_method(name).is_perceptual


def _for_a_matrix(flags: _Flags) -> _Flags:
    """Return ``flags`` for a fit: it takes one light, and no samples to judge on."""
    flags = {flag: values[:1] for flag, values in flags.items()}
    flags.pop("--reflectances", None)
    return flags if _is_perceptual(flags) else _without_noise(flags)


def _words(flags: _Flags) -> list[Any]:
    words: list[Any] = []
    for flag, values in flags.items():
        for value in values:
            words += [flag, *value] if isinstance(value, tuple) else [flag, value]
    return words


def _argument(path: str) -> str:
    """Return ``path`` so that a command does not take it for a flag."""
    return f".{os.sep}{path}" if path.startswith("-") else path


def _typed(*words: object) -> Command:
    """Return a command, indented to stand out."""
    texts = (f"{word:.10g}" if isinstance(word, float) else str(word) for word in words)
    return Command("     " + shlex.join(["colour-vora", *texts]))


def _photographs(name: str, shots: int) -> list[str]:
    """Return a photograph for each shot, then the flags for their flat fields."""
    endings = [f"_{letter}.raw" for letter in ascii_lowercase[:shots]]
    if shots == 1:
        endings = [".raw"]
    flats = _words({"--flat": [f"white{ending}" for ending in endings]})
    return [name + ending for ending in endings] + flats


def _calibrating(shots: int, flags: _Flags) -> Command:
    """Return the command that fits a chart, with each of ``flags`` that bears on it."""
    flags = _without(_for_a_matrix(flags), _EVERYWHERE)
    # A chart's fit allows for about as much noise as the usual exposure has.
    if flags.get("--exposure") == [defaults.EXPOSURE]:
        flags = _without_noise(flags)
    names = ["--correction", "--exposure", "--read-noise", "--delta-e"]
    if _has_own_observer(flags):
        flags = {"--illuminant": [defaults.ILLUMINANT], **flags}
        flags["--chart"] = [_CHART_WITH_SPECTRA]
        names += ["--observer", "--chart", "--illuminant", "--shape"]
        if Path(str(flags["--illuminant"][0])).exists():
            names.append("--light-unit")
    # A chart's perceptual fit refuses a formula whose square is not smooth.
    if "--delta-e" in flags:
        method = choose(flags["--delta-e"][0], DELTA_E_METHODS, "method")
        if method not in SMOOTH_METHODS and _is_perceptual(flags):
            names.remove("--delta-e")
    kept = {name: flags[name] for name in names if name in flags}
    words = _words(_without(kept, _PERCEPTUAL | {"--delta-e": _USUAL["--delta-e"]}))
    return _typed("calibrate", *_photographs("chart", shots), *words, "-o", _MATRIX)


def _on_the_chart(flags: _Flags) -> list[str]:
    """Return a line on which chart the printed command fits to, where that matters."""
    if _has_own_observer(flags):
        return [
            f'   Your observer needs the chart\'s spectra. "{_CHART_WITH_SPECTRA}" has '
            "those of ColorCheckers from before 2014; a measurement of your own is "
            "better, as --chart FILE."
        ]
    usual = defaults.CHART_ILLUMINANT
    light = str(flags.get("--illuminant", [usual])[0])
    if light == usual:
        return []
    return [
        f"   That fits for {usual}, not for the {light} of the table, because the "
        f"chart's colours are published only under {usual}. If you have its measured "
        f"spectra, add --chart FILE --illuminant {shlex.quote(light)}."
    ]


def _correcting(matrix: str, shots: int) -> Command:
    photographs = _photographs("art", shots)
    return _typed("correct", _argument(matrix), *photographs, "-o", "art.tif")
