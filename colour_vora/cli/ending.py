"""
How every command ends: its files, its view or JSON, the next step and its warnings.

A command only works out a :class:`Result`. Its outputs are checked before it starts,
and written after it returns, so a command that fails leaves every file as it was.
"""

import json
import math
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, fields, is_dataclass
from io import BytesIO
from pathlib import Path
from typing import Any, TypeAlias, get_type_hints

import click

from colour_vora.cli.given import warn_of_unused_shared_flags
from colour_vora.cli.options import OutputPath
from colour_vora.cli.terminal import in_flags, print_table, say
from colour_vora.utilities.tables import Parts, Table
from colour_vora.utilities.text import listing

Writer: TypeAlias = Callable[[Path], object]


@dataclass
class Result:
    """What a command found: as data for JSON, and as lines and tables for people."""

    data: dict[str, Any]
    parts: Parts = field(default_factory=list)
    #: What writes each file, by the name of its flag, such as "output" or "plot". It
    #: is called only if that flag was given, and with the path of a draft.
    writers: dict[str, Writer] = field(default_factory=dict)
    #: The lines that follow those on the files written.
    next_step: list[str] = field(default_factory=list)
    #: Lines among the parts that JSON must not lose.
    cautions: list[str] = field(default_factory=list)


def figure(plot: Callable[..., Any], *args: Any, **kwargs: Any) -> Writer:
    """Return a writer of the figure that ``plot`` draws, which needs no display."""

    def write(path: Path) -> None:
        import matplotlib.pyplot as plt

        plt.switch_backend("agg")
        drawn, _ = plot(*args, show=False, transparent_background=False, **kwargs)
        content = BytesIO()
        drawn.savefig(content, format=path.suffix[1:].lower(), dpi=150)
        plt.close(drawn)
        path.write_bytes(content.getvalue())

    return write


class _Command(click.Command):
    def invoke(self, ctx: click.Context) -> None:
        assert self.callback is not None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            outputs = _checked_outputs(ctx)
            result = self.callback(**_arguments(self.callback, ctx))
            warn_of_unused_shared_flags()
            _write_all(outputs, result.writers)
        messages = [
            in_flags(str(warning.message), self)
            for warning in caught
            if issubclass(warning.category, UserWarning)
        ]
        messages = list(dict.fromkeys(messages))
        with _flushed_output():
            if ctx.params["as_json"]:
                if "passband" in ctx.params:
                    result.data.setdefault("passband", ctx.params["passband"])
                data = result.data | {"warnings": messages + result.cautions}
                print(json.dumps(_finite(data), indent=2, allow_nan=False))
            else:
                written = [f"Wrote {path}" for path in outputs.values()]
                for part in (*result.parts, *written, *result.next_step):
                    if isinstance(part, Table):
                        print_table(part)
                    else:
                        say(part)
        for message in messages:
            say(f"warning: {message}", error=True)


def command(callback: Callable[..., Result]) -> click.Command:
    """
    Return ``callback`` as a command with this ending.

    It declares only the flags that it reads. A parameter whose type is one of the
    records in ``options`` is filled from the flags that are named as its fields are.
    ``**as_typed`` takes the other inputs, for a function whose arguments they are.
    """
    return click.command(cls=_Command)(callback)


def _arguments(callback: Callable[..., Any], ctx: click.Context) -> dict[str, Any]:
    flags = dict(ctx.params)
    arguments = {}
    hints = get_type_hints(callback)
    del hints["return"]
    for name, kind in hints.items():
        if isinstance(kind, type) and is_dataclass(kind):
            given = [each.name for each in fields(kind) if each.name in flags]
            arguments[name] = kind(**{key: flags.pop(key) for key in given})
        elif name in flags:
            arguments[name] = flags.pop(name)
    if "as_typed" in hints:
        arguments |= {name: flags[name] for name in _input_flags(ctx) if name in flags}
    return arguments


def _input_flags(ctx: click.Context) -> list[str]:
    """Return the names of the flags that are not the ending's own."""
    return [
        str(flag.name)
        for flag in ctx.command.params
        if not isinstance(flag.type, OutputPath)
        and flag.name not in ("as_json", "overwrite")
    ]


def _checked_outputs(ctx: click.Context) -> dict[str, Path]:
    """Return each output's path by its flag's name, or refuse to write there."""
    outputs: dict[str, Path] = {}
    for flag in ctx.command.params:
        path = ctx.params[str(flag.name)]
        if not isinstance(flag.type, OutputPath) or path is None:
            continue
        named = f"{flag.opts[0]} {path}"
        suffixes = flag.type.suffixes()
        if path.suffix.lower() not in suffixes:
            raise ValueError(f"{named} must end in {listing(suffixes, 'or')}")
        if path.is_dir():
            raise ValueError(f"{named} is a folder")
        if not path.parent.is_dir():
            raise ValueError(f"{named}: there is no folder {path.parent}")
        if any(_same_file(path, other) for other in outputs.values()):
            raise ValueError(f"{named} is also given for another output")
        if os.path.lexists(path):
            for source in _inputs(ctx):
                if _same_file(path, source):
                    raise ValueError(
                        f"{named} would replace the input {source}; choose another name"
                    )
            if not ctx.params["overwrite"]:
                raise ValueError(f"{path} exists; add --overwrite to replace it")
        outputs[str(flag.name)] = path
    return outputs


def _inputs(ctx: click.Context) -> Iterator[Path]:
    """Yield every word that may name a file to read, and a folder's files."""
    for name in _input_flags(ctx):
        value = ctx.params[name]
        for word in value if isinstance(value, tuple) else [value]:
            if isinstance(word, str | Path):
                path = Path(word)
                yield from path.iterdir() if word and path.is_dir() else [path]


def _same_file(first: Path, second: Path) -> bool:
    """Return whether two paths lead to one file, by any links, or would."""
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def _write_all(outputs: dict[str, Path], writers: dict[str, Writer]) -> None:
    """Write a draft of every file before any takes its place."""
    from colour_vora.io.atomic import drafting

    with ExitStack() as drafts:
        for name, path in outputs.items():
            writers[name](drafts.enter_context(drafting(path)))


@contextmanager
def _flushed_output() -> Iterator[None]:
    """Name standard output in the error, if it is a closed pipe or a full disk."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        # Python would otherwise flush what is left as it exits, and fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        error.filename = "standard output"
        raise


def _finite(data: Any) -> Any:
    """Return ``data`` with infinities, which JSON lacks, as the text "Infinity"."""
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return "Infinity" if isinstance(data, float) and data == math.inf else data
