"""The libraries of the extra "photos", and what they print by themselves."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from colour_vora.utilities.extras import import_extra

_FEATURE = "work on photographs"


def opencv() -> Any:
    """Return OpenCV."""
    return import_extra("cv2", "opencv-python-headless", "photos", _FEATURE)


def rawpy() -> Any:
    """Return rawpy."""
    return import_extra("rawpy", "rawpy", "photos", _FEATURE)


def tifffile() -> Any:
    """Return tifffile."""
    return import_extra("tifffile", "tifffile", "photos", _FEATURE)


@contextmanager
def overheard() -> Iterator[Callable[[], str]]:
    """Keep C code's complaints off the terminal, and yield a way to read them."""
    try:
        sys.stderr.flush()
        kept = os.dup(2)
    except (OSError, AttributeError):  # There is no standard error.
        yield str
        return
    with tempfile.TemporaryFile() as file:

        def heard() -> str:
            file.seek(0)
            return file.read().decode(errors="replace")

        os.dup2(file.fileno(), 2)
        try:
            yield heard
        finally:
            os.dup2(kept, 2)
            os.close(kept)
