"""
Shared flags, as typed records.

A command names a record as the type of a parameter, and gets it filled from the flags
of the same names. A field keeps its default where the command has no such flag.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any, get_type_hints

import click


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

    filter: tuple[Path, ...]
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


@dataclass(frozen=True)
class SearchFlags:
    """How many shots to search for, from where, and behind which cut-off."""

    shots: int
    starts: int | None
    seed: int
    passband: tuple[float, float] | None


@dataclass(frozen=True)
class OutputFlags:
    """The form of the result, and its figure."""

    as_json: bool
    overwrite: bool = False
    plot: Path | None = None


class _TypedCommand(click.Command):
    def invoke(self, ctx: click.Context) -> Any:
        assert self.callback is not None
        arguments = {}
        for name, kind in get_type_hints(self.callback).items():
            if name == "return":
                continue
            if isinstance(kind, type) and is_dataclass(kind):
                given = [f.name for f in fields(kind) if f.name in ctx.params]
                arguments[name] = kind(**{key: ctx.params[key] for key in given})
            else:
                arguments[name] = ctx.params[name]
        return ctx.invoke(self.callback, **arguments)


def command(callback: Callable[..., Any]) -> click.Command:
    """Return ``callback`` as a command that takes records."""
    return click.command(cls=_TypedCommand)(callback)
