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

from colour_vora.cli.options import CameraFlags, FilterFlags, SceneFlags, ShotFlags

__all__ = ["CameraFlags", "FilterFlags", "OutputFlags", "SceneFlags", "ShotFlags"]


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
