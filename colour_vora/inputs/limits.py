"""The limits of a specification: how much light a filter passes in each band."""

from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from colour_vora.spectra.grid import covered, extent
from colour_vora.utilities.checks import as_finite, as_number
from colour_vora.utilities.hints import Array

#: Rows of ``(start, end, least, most)``, or one such row.
Limits: TypeAlias = Iterable[Sequence[float]] | ArrayLike

_FORM = (
    "limits must be rows of four numbers (start, end, least, most), such as "
    "[(500, 580, 0.8, 1)]"
)


class Limit(NamedTuple):
    """From ``start`` to ``end`` nm, a filter passes between ``least`` and ``most``."""

    start: float
    end: float
    least: float
    most: float

    @property
    def band(self) -> str:
        """Its wavelengths, in words."""
        return band_in_words(self.start, self.end)

    def __str__(self) -> str:
        if self.least == 0:
            return f"at most {self.most:g} at {self.band}"
        if self.most == 1:
            return f"at least {self.least:g} at {self.band}"
        return f"{self.least:g} to {self.most:g} at {self.band}"


def band_in_words(start: float, end: float) -> str:
    """Return a range of wavelengths, which may be a single one."""
    return f"{start:g} nm" if start == end else f"{start:g}–{end:g} nm"


def as_limits(limits: object, wavelengths: Array) -> tuple[Limit, ...]:
    """Return a user's ``limits``, which must agree and lie within ``wavelengths``."""
    checked = tuple(_as_limit(row, wavelengths) for row in _as_rows(limits))
    for first, second in combinations(checked, 2):
        overlap = max(first.start, second.start) <= min(first.end, second.end)
        if overlap and max(first.least, second.least) > min(first.most, second.most):
            raise ValueError(
                f"limits conflict: no filter passes both {first} and {second}; loosen "
                "one of them, or leave a gap between their bands"
            )
    return checked


def _as_rows(limits: object) -> list[list[float]]:
    if isinstance(limits, Iterator | Set):
        limits = list(limits)
    try:
        if limits is None or np.size(limits) == 0:  # type: ignore[arg-type]
            return []
        rows = np.atleast_2d(as_finite(limits, "limits"))
    except (TypeError, ValueError):
        raise ValueError(_FORM) from None
    if rows.shape[1:] != (4,):
        raise ValueError(_FORM)
    return list(rows.tolist())


def _as_limit(row: list[float], wavelengths: Array) -> Limit:
    limit = Limit(*row)
    name = f"the limit at {limit.band}"
    if limit.start > limit.end:
        raise ValueError(f"{name} runs backwards; give the shorter wavelength first")
    if not covered(wavelengths, np.array([limit.start, limit.end])).all():
        raise ValueError(
            f"{name} reaches outside the grid, {extent(wavelengths)}; narrow it, or "
            "give a wider shape="
        )
    as_number(limit.least, name, 0, 1)
    as_number(limit.most, name, 0, 1)
    if limit.least > limit.most:
        raise ValueError(
            f"{name} asks for at least {limit.least:g} and at most {limit.most:g}; "
            "give the lesser first"
        )
    return limit
