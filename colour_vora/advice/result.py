"""The options, and what to make of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, overload

from colour_vora.advice.route import Kind, Option, real_delta_E, table_of
from colour_vora.advice.steps import Request, commands_for, steps_for
from colour_vora.utilities.tables import Parts, Table, wrapped
from colour_vora.utilities.text import printable
from colour_vora.utilities.views import Printable, View

BARE = "Do nothing"
# A real picture cannot tell apart routes that are within this ΔE, or this share.
_SAME, _SAME_SHARE = 0.1, 0.05
_WIDTH = 88


def _easiest(options: Sequence[Option]) -> Option:
    """Return the easiest to get that a real picture could take for the best."""
    best = min(map(real_delta_E, options))
    alike = [
        o for o in options if real_delta_E(o) <= best + max(_SAME, _SAME_SHARE * best)
    ]
    return min(alike, key=lambda option: option._route.kind)


def _lower(text: str) -> str:
    return text[0].lower() + text[1:]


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
            f"real picture's from about {real_delta_E(bare):.1f} to {real_delta_E(chosen):.1f}."
        )
        if chosen is self[0]:
            return sentence
        return f"{sentence} A real picture could not tell it from the harder routes."

    @property
    def command(self) -> str:
        """The first of the commands that carry it out. Printing it gives them all."""
        return commands_for(self.recommended, self._request)[0]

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
        commands = commands_for(option, self._request)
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
            "real_delta_E": real_delta_E(option),
            "filters": filters,
            "command": commands[0],
            "commands": commands,
        }

    def _view(self) -> AdviceView:
        table, remarks = table_of(self._options), self._remarks()
        steps = steps_for(self.recommended, self._request)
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
