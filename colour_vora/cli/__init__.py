"""
The command line.

colour takes seconds to import, so these modules load the rest of the package only
inside a running command, and ``--help`` answers at once.
"""

import sys
from collections.abc import Sequence

import click

from colour_vora import __version__
from colour_vora.cli.advise import advise
from colour_vora.cli.calibrate import calibrate
from colour_vora.cli.coat import coat
from colour_vora.cli.correct import correct
from colour_vora.cli.design import design
from colour_vora.cli.evaluate import evaluate
from colour_vora.cli.inspect import inspect
from colour_vora.cli.match import match
from colour_vora.cli.matrix import matrix
from colour_vora.cli.names import download, list_command
from colour_vora.cli.rank import rank
from colour_vora.cli.shots import lamp, shots
from colour_vora.cli.terminal import in_flags, say
from colour_vora.cli.tolerance import tolerance


class _InOrder(click.Group):
    """Lists the commands in the order of use, and not of the alphabet."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_InOrder,
    commands=[
        advise,
        calibrate,
        correct,
        rank,
        evaluate,
        design,
        match,
        shots,
        lamp,
        coat,
        tolerance,
        matrix,
        inspect,
        download,
        list_command,
    ],
    context_settings={
        "help_option_names": ["-h", "--help"],
        "max_content_width": 100,
        "show_default": True,
    },
    invoke_without_command=True,
)
@click.version_option(__version__, prog_name="colour-vora")
@click.pass_context
def _commands(context: click.Context) -> None:
    """
    Score a camera against the eye, and design the filter that brings it closest.

    A CAMERA is a file, or one of the names that `colour-vora list cameras` gives.
    """
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Return 0, or 1 for bad input, or 2 for a misused flag."""
    words = sys.argv[1:] if arguments is None else arguments
    command = _commands.commands.get(words[0]) if words else None

    def fail(message: object, code: int = 1) -> int:
        say(f"error: {in_flags(str(message), command)}", error=True)
        return code

    try:
        _commands.main(arguments, "colour-vora", standalone_mode=False)
        return 0
    except click.ClickException as error:
        return fail(error.format_message(), error.exit_code)
    except (click.Abort, KeyboardInterrupt):
        return fail("interrupted", 130)
    except OSError as error:
        return fail(f"{error.filename}: {error.strerror}" if error.filename else error)
    except MemoryError as error:
        detail = f": {error}" if str(error) else ""
        return fail(f"there is not enough memory{detail}")
    except (ValueError, TypeError, ImportError) as error:
        return fail(error)
    except Exception as error:
        return fail(f"unexpected {type(error).__name__}: {error}")
