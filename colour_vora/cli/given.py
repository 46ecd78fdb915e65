"""Which flags the user typed, and the one warning for those that go unused."""

from pathlib import Path
from typing import Any

import click

from colour_vora.utilities.text import listing


def given_flags(*names: str) -> dict[str, Any]:
    """Return the value of each of these parameters that was typed, by its flag."""
    context = click.get_current_context()
    typed = {}
    for flag in context.command.params:
        name = str(flag.name)
        source = context.get_parameter_source(name)
        if name in names and source is click.core.ParameterSource.COMMANDLINE:
            typed[flag.opts[0]] = context.params[name]
    return typed


def warn_of_unused(*names: str, reason: str) -> None:
    """Warn of each of these parameters that was typed, since it cannot count."""
    from colour_vora.utilities.warning import warn

    if flags := given_flags(*names):
        verb = "is" if len(flags) == 1 else "are"
        warn(f"{listing(flags, quote='')} {verb} not used: {reason}")


def warn_of_unused_shared_flags() -> None:
    """Warn of the flags that need another, in whichever command has them."""
    lights: list[str | Path] = []
    given = given_flags("illuminant", "illuminants", "lamp", "lamp_spectra")
    for value in given.values():
        lights += value if isinstance(value, tuple) else [value]
    if not any(Path(light).exists() for light in lights):
        warn_of_unused("light_unit", reason="no light is read from a file")
    output = given_flags("output").get("--output")
    if output is None or output.suffix.lower() not in (".icc", ".icm", ".dcp"):
        warn_of_unused("camera_model", reason="only an .icc or a .dcp names a model")
