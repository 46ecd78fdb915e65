"""Checks of arguments, with errors that name the argument and the cause."""

import difflib
import math
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from pathlib import Path

import numpy as np

from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import listing

#: A name such as "FL3.1" has a dot, but only a path has an extension of letters.
LIKE_PATH = re.compile(r"\.[a-zA-Z]\w*$|^\.|[/\\]")


class UnknownNameError(ValueError):
    """A name is none of the options."""


def as_numbers(value: object, name: str) -> Array:
    """Return ``value`` as an array of real numbers, which may not be finite."""
    rows = value if isinstance(value, list | tuple) else [value]
    if any(map(np.ma.is_masked, rows)):
        raise ValueError(f"{name} has masked values; fill them first")
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "fiubO" or value is None:
            raise TypeError
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise TypeError(
            f"{name} must be spectral data or a regular array of real numbers, "
            f"not this {type(value).__name__}"
        ) from None
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    return array


def as_finite(value: object, name: str) -> Array:
    """Return ``value`` as an array of finite numbers."""
    array = as_numbers(value, name)
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0].tolist()
        raise ValueError(f"{name} holds NaN or infinity, first at index {where}")
    return array


def as_number(
    value: object, name: str, lowest: float = 0, highest: float = math.inf
) -> float:
    """Return ``value`` as a finite number from ``lowest`` to ``highest``."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    number = float(value)
    if not (math.isfinite(number) and lowest <= number <= highest):
        allowed = (
            f"from {lowest:g} to {highest:g}"
            if highest < math.inf
            else f"finite and at least {lowest:g}"
        )
        hint = " (a fraction, not percent)" if highest <= 1 and number > 1 else ""
        raise ValueError(f"{name} must be {allowed}{hint}, not {number:g}")
    return number


def as_count(
    value: object, name: str, lowest: int = 1, highest: int | None = None
) -> int:
    """Return ``value`` as a whole number from ``lowest`` to ``highest``."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    count = int(value)
    if count < lowest or (highest is not None and count > highest):
        allowed = (
            f"at least {lowest}" if highest is None else f"from {lowest} to {highest:,}"
        )
        raise ValueError(f"{name} must be {allowed}, not {count}")
    return count


def as_generator(seed: object) -> np.random.Generator:
    """Return the random numbers of a user's ``seed``."""
    return np.random.default_rng(as_count(seed, "seed", 0))


@contextmanager
def naming(what: str) -> Iterator[None]:
    """Say which of several things, ``what``, an error of the user's is about."""
    try:
        yield
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{what}: {error}") from None


def _fold(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def choose(value: object, options: Iterable[str], name: str) -> str:
    """
    Return the option that ``value`` names, blind to case and punctuation.

    A near miss is never taken: the error suggests it.
    """
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a name, not {type(value).__name__}")
    options = list(options)
    if value in options:
        return value
    key = _fold(value)
    same = [option for option in options if key and _fold(option) == key]
    if len(same) == 1:
        return same[0]
    folded = {_fold(option): option for option in options}
    near = (
        same
        or [option for other, option in folded.items() if len(key) > 2 and key in other]
        or [folded[other] for other in difflib.get_close_matches(key, folded)]
    )
    if near:
        advice = f"did you mean {listing(near[:3], 'or')}?"
    else:
        advice = f"choose from {listing(options, 'or')}"
    raise UnknownNameError(f'unknown {name} "{value}"; {advice}')


def name_or_path(text: str, options: Iterable[str], name: str) -> str | Path:
    """Return the option that ``text`` names, or else the path that it is."""
    like_path = LIKE_PATH.search(text)
    if like_path and os.path.exists(text):  # noqa: PTH110  Path raises for long names.
        return Path(text)
    try:
        return choose(text, options, name)
    except ValueError:
        if os.path.exists(text):  # noqa: PTH110
            return Path(text)
        if like_path:
            raise ValueError(f"{name}: no such file or folder: {text}") from None
        raise
