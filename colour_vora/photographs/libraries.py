"""The libraries of the extra "photos", and the threads that they work on."""

import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from colour_vora.utilities.extras import import_extra

_Result = TypeVar("_Result")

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


def on_threads(
    work: Callable[..., _Result], items: Iterable[Any], threads: int
) -> Iterator[_Result]:
    """Yield the ``work`` on each of the ``items``, in their order."""
    with ThreadPoolExecutor(threads) as pool:
        try:
            results = pool.map(work, items)
        except RuntimeError as error:  # There is no room for a thread's stack.
            raise MemoryError from error
        yield from results
