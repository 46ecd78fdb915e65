"""The package's one kind of warning."""

import sys
import warnings
from types import FrameType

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


def warn(message: str) -> None:
    """Warn, from the line that called into the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("colour_vora."):
        frame = frame.f_back
        level = level + 1
    warnings.warn(printable(message), ColourVoraWarning, stacklevel=level)
