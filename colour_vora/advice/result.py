"""The options, and what to make of them."""

from __future__ import annotations

import math
import pkgutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, overload

from colour_vora.advice.route import Kind, Request, Route
from colour_vora.spectra.filters import SpectralFilter
from colour_vora.utilities.tables import Parts, Table, wrapped
from colour_vora.utilities.text import printable
from colour_vora.utilities.views import Printable, View

BARE = "Do nothing"
#: What the chart, the light and the lens added on real pictures, in quadrature.
REAL_ERROR = 0.9
# A real picture cannot tell apart routes that are within this ΔE, or this share.
_SAME, _SAME_SHARE = 0.1, 0.05
_WIDTH = 88


@dataclass(frozen=True, eq=False)
class Option(Printable):
    """
    One route of :func:`advise`.

    Attributes
    ----------
    name : str
        The route.
    description : str
        What to get.
    filters : tuple of SpectralFilter
        One for each shot, or none; for the ``shots`` of :func:`camera_matrix`.
    vora_value : float
        Of the channels of all shots together.
    expected_delta_E : float
        The mean, with noise, on samples that the design has not seen. It is simulated.
        For several cameras, this and the Vora-Value are their means.
    stops_lost : float
        From the light of all channels and shots together.
    correction : str
        The one that gives this ΔE, in :func:`colour_error` and :func:`camera_matrix`.
    expected_by_camera : dict
        Each camera's own ΔE, by name.
    exposure : float
        The one to give those as ``noise``: the advice's own, or less for a lamp that
        would otherwise clip.
    """

    name: str
    description: str
    filters: tuple[SpectralFilter, ...] = field(repr=False)
    vora_value: float
    expected_delta_E: float
    stops_lost: float
    correction: str
    expected_by_camera: dict[str, float] = field(repr=False)
    exposure: float = field(repr=False)
    _route: Route = field(repr=False)

    def _view(self) -> View:
        return View([_table([self])])


def route_of(option: Option) -> Route:
    """Return what an option takes."""
    return option._route


def _real(option: Option) -> float:
    """Return the ΔE to expect on a real picture."""
    return math.hypot(option.expected_delta_E, REAL_ERROR)


def _easiest(options: Sequence[Option]) -> Option:
    """Return the easiest to get that a real picture could take for the best."""
    best = min(map(_real, options))
    alike = [o for o in options if _real(o) <= best + max(_SAME, _SAME_SHARE * best)]
    return min(alike, key=lambda option: option._route.kind)


def _lower(text: str) -> str:
    return text[0].lower() + text[1:]


def _table(options: Sequence[Option]) -> Table:
    rows = [
        [
            o.name,
            o.description,
            f"{_real(o):.1f}",
            f"{o.vora_value:.4f}",
            f"{o.expected_delta_E:.2f}",
            f"{round(o.stops_lost, 1) + 0:.1f}",
        ]
        for o in options
    ]
    headings = ["Route", "What to get", "Likely real ΔE", "Vora-Value", "Simulated ΔE"]
    return Table([*headings, "Stops lost"], rows, 2)


def _command_line() -> Any:
    """
    Return the module that spells routes out as commands.

    This is the package's one reach upward: :attr:`Advice.command` is public, and only
    the command line knows its own words.
    """
    return pkgutil.resolve_name("colour_vora.cli.steps")


@dataclass(kw_only=True)
class AdviceView(View):
    """The advice's view, with what its page draws."""

    table: Table
    remarks: list[str]
    steps: list[str]
    bare: Option


@dataclass(frozen=True, eq=False)
class Advice(Printable, Sequence[Option]):
    """
    The result of :func:`advise`: a sequence of :class:`Option`, best first.

    Attributes
    ----------
    camera : str
        Its name.
    assumptions : tuple of str
        What the figures rest on, and which routes were left out.
    """

    camera: str
    assumptions: tuple[str, ...] = field(repr=False)
    _options: tuple[Option, ...]
    _request: Request = field(repr=False)

    @overload
    def __getitem__(self, index: int) -> Option: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Option]: ...
    def __getitem__(self, index: int | slice) -> Option | Sequence[Option]:
        return self._options[index]

    def __iter__(self) -> Iterator[Option]:
        return iter(self._options)

    def __len__(self) -> int:
        return len(self._options)

    def __str__(self) -> str:
        lines: list[str] = []
        for part in self._view().parts:
            if isinstance(part, Table):
                lines += part.lines()
            else:
                lines += map(printable, wrapped(part, _WIDTH))
        return "\n".join(lines)

    @property
    def recommended(self) -> Option:
        """The easiest route to get that a real picture could not tell from the best."""
        return _easiest(self._options)

    @property
    def recommendation(self) -> str:
        """The advice, in a sentence."""
        chosen, bare = self.recommended, self._bare
        if chosen is bare:
            if self[0] is bare:
                reason = "no route beats the bare camera"
            else:
                reason = "a real picture could not tell any route from the bare camera"
            return f"Change nothing but the exposure, if you can: at this one {reason}."
        sentence = (
            f"Use {_lower(chosen.name)} ({chosen.description}): the simulated ΔE falls "
            f"from {bare.expected_delta_E:.2f} to {chosen.expected_delta_E:.2f}, and a "
            f"real picture's from about {_real(bare):.1f} to {_real(chosen):.1f}."
        )
        if chosen is self[0]:
            return sentence
        return f"{sentence} A real picture could not tell it from the harder routes."

    @property
    def command(self) -> str:
        """The first of the commands that carry it out. Printing it gives them all."""
        return _command_line().commands_for(self.recommended, self._request)[0]

    @property
    def _bare(self) -> Option:
        return next(option for option in self if option.name == BARE)

    def _remarks(self) -> list[str]:
        """Return what to do if the advised route does not suit."""
        lines = []
        for condition, suitable in (
            ("If the scene moves", [o for o in self if o._route.shots == 1]),
            (
                "With nothing made to order",
                [o for o in self if o._route.kind < Kind.DESIGNED_FILTER],
            ),
        ):
            if self.recommended not in suitable:
                other = _easiest(suitable)
                error = f"ΔE {other.expected_delta_E:.2f}"
                lines.append(f"{condition}: {_lower(other.name)}, at {error}.")
        return lines

    def _by_camera(self) -> Parts:
        """Return each camera's simulated ΔE, if there are several."""
        if len(self[0].expected_by_camera) == 1:
            return []
        rows = [
            [name, *(f"{option.expected_by_camera[name]:.2f}" for option in self)]
            for name in self[0].expected_by_camera
        ]
        return ["", Table(["Camera", *(option.name for option in self)], rows)]

    def _as_data(self, option: Option) -> dict[str, object]:
        commands = _command_line().commands_for(option, self._request)
        filters = [
            {
                "name": f.name,
                "wavelengths": f.wavelengths.tolist(),
                "transmittance": f.values.tolist(),
            }
            for f in option.filters
        ]
        return {
            name: value for name, value in vars(option).items() if name[0] != "_"
        } | {
            "real_delta_E": _real(option),
            "filters": filters,
            "command": commands[0],
            "commands": commands,
        }

    def _view(self) -> AdviceView:
        table, remarks = _table(self._options), self._remarks()
        steps = _command_line().steps_for(self.recommended, self._request)
        data = {
            "camera": self.camera,
            "options": list(map(self._as_data, self)),
            "assumptions": list(self.assumptions),
            "remarks": remarks,
            "recommended": self.recommended.name,
            "recommendation": self.recommendation,
            "command": self.command,
            "steps": [step.strip() for step in steps],
        }
        body: Parts = ["", table, *self._by_camera(), "", *self.assumptions, ""]
        body += [self.recommendation, *remarks, "", *steps]
        return AdviceView(
            body,
            self.camera,
            data,
            table=table,
            remarks=remarks,
            steps=steps,
            bare=self._bare,
        )


def as_typed(advice: Advice, **words: Any) -> Advice:
    """Return ``advice`` with some of its request as a user typed it."""
    return replace(advice, _request=replace(advice._request, **words))
