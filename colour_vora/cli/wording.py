"""
Turn the library's words for its arguments and functions into flags and commands.

Below this package, a message names an argument as Python spells it: ``column=``, or
with a value, ``passband=(400, 700)``. It names a function as ``calibrate()``.
"""

import re

import click

_ARGUMENT = re.compile(
    r"""(?<![^\s(])(?:the\ (?P<owner>camera|light)'s\ )?(?P<name>[a-z_]+)=
    (?: "(?P<text>[^"]*)" | (?:SpectralShape)?\((?P<numbers>[^()]*)\)
      | (?P<word>[\w.]*\w) )?""",
    re.VERBOSE,
)
_COMMANDS = {
    "advise()": "colour-vora advise",
    "calibrate()": "colour-vora calibrate",
    "camera_matrix()": "colour-vora matrix",
    "download_cameras()": "colour-vora download",
}
# The flags that are not named after their argument.
_RENAMED = {"noise": "exposure", "cmfs": "observer", "method": "delta_e"}


def in_flags(message: str, command: click.Command | None) -> str:
    """Return ``message`` with each argument that ``command`` has as its flag."""
    flags: dict[str | None, str] = {"passband": "--passband"}  # Of other commands, too.
    for option in command.params if command else []:
        if isinstance(option, click.Option):
            flags[option.name] = option.opts[0]

    def as_flag(found: re.Match[str]) -> str:
        name = found["name"]
        names = f"{found['owner']}_{name}", name, _RENAMED.get(name)
        flag = next((flags[each] for each in names if each in flags), None)
        if flag is None:
            return found[0]
        value = found["text"] or found["numbers"] or found["word"]
        return f"{flag} {value.replace(', ', ' ')}" if value else flag

    for function, words in _COMMANDS.items():
        message = message.replace(function, words)
    return _ARGUMENT.sub(as_flag, message)
