"""The options, and what to make of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, overload

from colour_vora.advice.routes import Kind, Option, real_delta_E, route_of, table_of
from colour_vora.advice.steps import Request, Steps
from colour_vora.utilities.tables import Parts, Table
from colour_vora.utilities.views import Printable, View

# A real picture cannot tell apart routes that are within this ΔE, or this share.
_SAME = 0.1
_SAME_SHARE = 0.05
# An option's figures in JSON.
_FIGURES = (
    "vora_value",
    "expected_delta_E",
    "stops_lost",
    "correction",
    "expected_by_camera",
    "exposure",
)


def _easiest(options: Sequence[Option]) -> Option:
    """Return the easiest to get that a real picture could take for the best."""
    best = min(map(real_delta_E, options))
    limit = best + max(_SAME, _SAME_SHARE * best)
    alike = [option for option in options if real_delta_E(option) <= limit]
    return min(alike, key=lambda option: route_of(option).kind)


def _named(option: Option) -> str:
    """Return an option as it stands in a sentence."""
    if route_of(option).kind is Kind.NOTHING:
        return "the bare camera"
    return f"{option.name[0].lower()}{option.name[1:]} ({option.description})"


@dataclass(kw_only=True)
class AdviceView(View):
    """The advice's view, with what its page draws."""

    #: The lines above the table, and those between it and the assumptions.
    opening: list[str]
    table: Table
    steps: list[str]
    bare: Option


@dataclass(frozen=True, eq=False)
class Advice(Printable, Sequence[Option]):
    """
    The result of :func:`advise`: a sequence of :class:`Option`, best first.

    Attributes
    ----------
    camera : str
        The camera's name.
    assumptions : tuple of str
        What the figures rest on, and which routes were left out.
    """

    camera: str
    assumptions: tuple[str, ...] = field(repr=False)
    _options: tuple[Option, ...]
    _request: Request = field(repr=False)
    _bare: Option = field(repr=False)
    #: Each other advised option, by the case that it is for.
    _fallbacks: dict[str, Option] = field(repr=False)
    _vora_design: Option | None = field(repr=False)
    #: What the user should know before acting on the recommendation.
    _cautions: list[str] = field(repr=False)
    _names: Mapping[str, str] = field(repr=False)

    @overload
    def __getitem__(self, index: int) -> Option: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Option]: ...
    def __getitem__(self, index: int | slice) -> Option | Sequence[Option]:
        return self._options[index]

    def __len__(self) -> int:
        return len(self._options)

    @property
    def recommended(self) -> Option:
        """The easiest of the routes that are as good as the best on a real picture."""
        return _easiest(self._options)

    @property
    def recommendation(self) -> str:
        """The advice, in a sentence."""
        chosen = self.recommended
        bare = self._bare
        if chosen is bare:
            if self[0] is bare:
                reason = "no route beats the bare camera"
            else:
                reason = "a real picture could not tell any route from the bare camera"
            return (
                f"Keep the camera as it is: at this exposure, {reason}. Expose for "
                "longer if you can."
            )
        sentence = (
            f"Use {_named(chosen)}: the simulated ΔE falls from "
            f"{bare.expected_delta_E:.2f} to {chosen.expected_delta_E:.2f}, and a real "
            f"picture's from about {real_delta_E(bare):.1f} to "
            f"{real_delta_E(chosen):.1f}."
        )
        if chosen is self[0]:
            return sentence
        return f"{sentence} A real picture could not tell it from the harder routes."

    @property
    def command(self) -> str:
        """The first command of the recommended route. The printed advice has all."""
        return Steps(self.recommended, self._request).commands()[0]

    def _remarks(self) -> list[str]:
        """Return what to do if the advised route does not suit."""
        lines: list[str] = []
        for case, option in self._fallbacks.items():
            lines += [
                "",
                f"{case}, use {_named(option)}. Its simulated ΔE is "
                f"{option.expected_delta_E:.2f}, and a real picture's about "
                f"{real_delta_E(option):.1f}. Of the routes that suit, it is the "
                "easiest that comes near the best.",
                *Steps(option, self._request).in_brief(),
            ]
        return lines

    def _by_camera(self) -> Parts:
        """Return each camera's simulated ΔE, if there are several."""
        if len(self[0].expected_by_camera) == 1:
            return []
        rows = [
            [
                self._names.get(name, name),
                *(f"{option.expected_by_camera[name]:.2f}" for option in self),
            ]
            for name in self[0].expected_by_camera
        ]
        return ["", Table(["Camera", *(option.name for option in self)], rows)]

    def _as_data(self, option: Option) -> dict[str, object]:
        commands = Steps(option, self._request).commands()
        filters = [
            {
                "name": filter.name,
                "wavelengths": filter.wavelengths.tolist(),
                "transmittance": filter.values.tolist(),
            }
            for filter in option.filters
        ]
        return {
            **{key: getattr(option, key) for key in ("name", "description", *_FIGURES)},
            "real_delta_E": real_delta_E(option),
            "filters": filters,
            "command": commands[0],
            "commands": commands,
        }

    def _view(self) -> AdviceView:
        steps = Steps(self.recommended, self._request).in_full()
        remarks = self._remarks()
        data: dict[str, Any] = {
            "camera": self.camera,
            "options": list(map(self._as_data, self)),
            "assumptions": [*self.assumptions],
            "remarks": [line.strip() for line in self._cautions + remarks if line],
            "recommended": self.recommended.name,
            "recommendation": self.recommendation,
            "command": self.command,
            "steps": [line.strip() for line in steps],
            "passband": self._request.passband,
            "vora_design": None,
        }
        steps = ["", *steps, *remarks, ""]
        if design := self._vora_design:
            data["vora_design"] = {key: getattr(design, key) for key in _FIGURES}
            steps.insert(
                0,
                "The Vora-Value design, which colour-vora design makes, has a "
                f"Vora-Value of {design.vora_value:.4f} and a simulated ΔE of "
                f"{design.expected_delta_E:.2f}, and loses {design.stops_lost:z.1f} "
                "stops. The table's filters are chosen for ΔE instead.",
            )
        opening = [self.recommendation, *self._cautions]
        table = table_of(self._options)
        return AdviceView(
            ["", *opening, "", table, *self._by_camera(), *steps, *self.assumptions],
            self.camera,
            data,
            opening=opening,
            table=table,
            steps=steps,
            bare=self._bare,
        )


def fallbacks(options: Sequence[Option], channels: int) -> dict[str, Option]:
    """Return the option to take in each case that the recommended one does not suit."""
    usable = [option for option in options if channels * route_of(option).shots >= 3]
    cases = {
        "If the scene moves, so that several shots would not line up": [
            option for option in usable if route_of(option).shots == 1
        ],
        "If you want nothing made to order": [
            option for option in usable if route_of(option).lowest is None
        ],
    }
    found = {}
    for case, suitable in cases.items():
        if suitable and _easiest(options) not in suitable:
            found[case] = _easiest(suitable)
    return found


def with_request(advice: Advice, **words: Any) -> Advice:
    """Return ``advice`` with some of its request as a user typed it."""
    return replace(advice, _request=replace(advice._request, **words))
