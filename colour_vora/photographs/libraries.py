"""The libraries of the extra "photos"."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from colour_vora.utilities.extras import import_extra

_FEATURE = "work on photographs"

# Both log the faults of a file, which we raise. With no handler at all, Python would
# print those on the terminal too.
logging.getLogger("tifffile").addHandler(logging.NullHandler())
logging.getLogger("imagecodecs").addHandler(logging.NullHandler())


def library(name: str) -> Any:
    """Return a module that has its package's name, or say how to install it."""
    return import_extra(name, name, "photos", _FEATURE)


def opencv() -> Any:
    """Return OpenCV."""
    return import_extra("cv2", "opencv-python-headless", "photos", _FEATURE)


@contextmanager
def memory_errors() -> Iterator[None]:
    """Raise OpenCV's lack of memory as Python's."""
    cv2 = opencv()
    try:
        yield
    except cv2.error as error:
        # An error with no code is C++'s own, from a failed allocation.
        if error.code in (cv2.Error.StsNoMem, None):
            raise MemoryError from error
        raise
