"""
What all the threads of a user's program share: colour's scale, and the warning filters.

To switch either is to switch it for every thread, so we scale our values instead. Some
libraries switch them inside their own calls, and those calls take one lock.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from colour.utilities import get_domain_range_scale

_LOCK = threading.RLock()


@contextmanager
def colour_scale() -> Iterator[tuple[float, float]]:
    """
    Keep our other threads from colour, and yield the scale that it is set to.

    The scale is two numbers: the Y, and the L*, that colour now gives white. They are
    1 and 100 by default.
    """
    with _LOCK:
        scale = get_domain_range_scale()
        yield 100 if scale == "100" else 1, 1 if scale == "1" else 100


@contextmanager
def library_warnings_ignored(module: str) -> Iterator[None]:
    """Ignore the warnings of a library that offers no other way to silence them."""
    with _LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=module)
        yield
