"""The options, and what to make of them."""

from __future__ import annotations

import shlex
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import overload

from colour_vora.spectra.filters import SpectralFilter
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View

BARE = "Do nothing"
# A smaller share of the bare camera's error is not worth any trouble.
_WORTHWHILE = 0.05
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
        The mean, with noise, on samples that the design has not seen.
    stops_lost : float
        From the light of all channels and shots together.
    correction : str
        The one that gives this ΔE, as :func:`colour_error` names it.
    """

    name: str
    description: str
    filters: tuple[SpectralFilter, ...] = field(repr=False)
    vora_value: float
    expected_delta_E: float
    stops_lost: float
    correction: str
    # The command, its arguments after the camera, and whether it needs no part made.
    _command: tuple[str, ...] = field(repr=False)
    _off_the_shelf: bool = field(repr=False)

    def _view(self) -> View:
        return View([_table([self])])


def _lower(text: str) -> str:
    return text[0].lower() + text[1:]


def _table(options: Sequence[Option]) -> Table:
    rows = [
        [
            o.name,
            o.description,
            f"{o.vora_value:.4f}",
            f"{o.expected_delta_E:.2f}",
            f"{round(o.stops_lost, 1) + 0:.1f}",
        ]
        for o in options
    ]
    return Table(
        ["Route", "What to get", "Vora-Value", "Expected ΔE", "Stops lost"], rows, 2
    )


@dataclass(kw_only=True)
class AdviceView(View):
    """The advice's view, with what its page draws."""

    table: Table
    remarks: list[str]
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
    # How the command line gives the camera; and the flags for the rest, by name.
    _camera: tuple[str, ...] = field(repr=False)
    _flags: dict[str, tuple[str, ...]] = field(repr=False)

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

    @property
    def recommendation(self) -> str:
        """The advice, in a sentence."""
        best, bare = self._chosen, self._bare.expected_delta_E
        if best.name == BARE:
            gain = f"takes even {_WORTHWHILE:.0%} off the error of"
            return (
                f"Change nothing but the exposure, if you can: at this one no route "
                f"{'beats' if self[0] is best else gain} the bare camera."
            )
        then = ", then fit the matrix to a photographed chart" if best.filters else ""
        return (
            f"Use {_lower(best.name)} ({best.description}){then}: the expected ΔE "
            f"falls from {bare:.2f} to {best.expected_delta_E:.2f}."
        )

    @property
    def command(self) -> str:
        """The command that carries it out."""
        return self._command(self._chosen)

    @property
    def _bare(self) -> Option:
        return next(option for option in self if option.name == BARE)

    def _worthwhile(self) -> list[Option]:
        most = (1 - _WORTHWHILE) * self._bare.expected_delta_E
        return [option for option in self if option.expected_delta_E < most]

    @property
    def _chosen(self) -> Option:
        return next(iter(self._worthwhile()), self._bare)

    def _command(self, option: Option) -> str:
        name, *own = option._command
        flags = dict(self._flags)
        if name == "matrix":  # It takes one light, and has no test samples.
            flags |= {"--illuminant": flags["--illuminant"][:1], "--reflectances": ()}
            if option.name == BARE:
                flags |= {"--exposure": (), "--read-noise": ()}
        shared = [
            word
            for flag, values in flags.items()
            for value in values
            for word in (flag, value)
        ]
        return shlex.join(["colour-vora", name, *self._camera, *own, *shared])

    def _remarks(self) -> list[str]:
        """Return what to do if the best route does not suit, and after it."""
        best, lines = self._chosen, []
        for condition, suits in (
            ("If the scene moves", lambda option: len(option.filters) < 2),
            ("With nothing made to order", lambda option: option._off_the_shelf),
        ):
            if not suits(best):
                other = next(filter(suits, self._worthwhile()), self._bare)
                error = f"ΔE {other.expected_delta_E:.2f}"
                lines.append(f"{condition}: {_lower(other.name)}, at {error}.")
        if best.filters:
            loss = (
                "half of the gain of several shots"
                if len(best.filters) > 1
                else "all of the gain of one filter"
            )
            lines.append(
                f"Real parts differ from their curves, which can cost {loss}. So "
                "photograph a chart with them, and give its raw values to colour-vora "
                "matrix --responses."
            )
        return lines

    def _table(self) -> Table:
        return _table(self._options)

    def _as_dict(self) -> dict[str, object]:
        options = [
            {name: value for name, value in vars(option).items() if name[0] != "_"}
            | {
                "filters": [
                    {
                        "name": f.name,
                        "wavelengths": f.wavelengths.tolist(),
                        "transmittance": f.values.tolist(),
                    }
                    for f in option.filters
                ],
                "command": self._command(option),
            }
            for option in self
        ]
        return {
            "camera": self.camera,
            "options": options,
            "assumptions": list(self.assumptions),
            "remarks": self._remarks(),
            "recommendation": self.recommendation,
            "command": self.command,
        }

    def _view(self) -> AdviceView:
        def wrapped(lines: Sequence[str]) -> list[str]:
            parts = [
                textwrap.wrap(line, _WIDTH, break_on_hyphens=False) for line in lines
            ]
            return ["", *(part for line in parts for part in line)] if lines else []

        return AdviceView(
            [
                self.camera,
                "",
                self._table(),
                *wrapped(self.assumptions),
                *wrapped(self._remarks()),
                *wrapped([self.recommendation]),
                f"  {self.command}",
            ],
            data=self._as_dict(),
            table=self._table(),
            remarks=self._remarks(),
            bare=self._bare,
        )
