"""The package's one kind of warning."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import NamedTuple

from colour.utilities import ColourUsageWarning

from colour_vora.utilities.text import printable


class ColourVoraWarning(ColourUsageWarning, UserWarning):
    """
    Something was inferred, dropped or not reached, and could change a result.

    Examples
    --------
    >>> import colour
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", cv.ColourVoraWarning)
    ...     cv.vora_value(camera, shape=colour.SpectralShape(500, 700, 10))
    Traceback (most recent call last):
    colour_vora...ColourVoraWarning: ... lies outside 500–700 nm...
    """


class Finding(NamedTuple):
    """A warning as data. Its ``summary`` is the same for each camera that has it."""

    message: str
    summary: str


# Each thread has its own, unlike the warning filters.
_held: ContextVar[list[Finding] | None] = ContextVar("held", default=None)


@contextmanager
def held_warnings() -> Iterator[list[Finding]]:
    """Collect this thread's warnings instead of giving them, for the caller to sift."""
    findings: list[Finding] = []
    token = _held.set(findings)
    try:
        yield findings
    finally:
        _held.reset(token)


def warn(message: str, summary: str = "") -> None:
    """Warn, from the line that called into the package."""
    if (findings := _held.get()) is not None:
        findings.append(Finding(message, summary or message))
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("colour_vora."):
        frame = frame.f_back
        level = level + 1
    warnings.warn(printable(message), ColourVoraWarning, stacklevel=level)
