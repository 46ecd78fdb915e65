"""Curves on their own wavelengths, as checked arrays."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, Self, TypeAlias

import numpy as np
from colour import (
    CubicSplineInterpolator,
    MultiSpectralDistributions,
    PchipInterpolator,
    SpectralDistribution,
    SpragueInterpolator,
)

from colour_vora.spectra.grid import pchip, resample
from colour_vora.utilities.checks import as_finite
from colour_vora.utilities.hints import Array

Spectral: TypeAlias = SpectralDistribution | MultiSpectralDistributions

#: From samples' wavelengths and ``(n, count)`` values to values in between.
Interpolation: TypeAlias = Callable[[Array, Array, Array], Array]

#: Noise can take a measured fraction this far beyond 0 and 1; more is a wrong unit.
FRACTION_LIMITS = (-0.1, 1.5)
#: A fluorescent sample can return this much of the light, as CxF3 allows.
HIGHEST_REFLECTANCE = 3.0
#: Values that stay at or below this look like fractions.
HIGHEST_FRACTION = 1.1

#: colour picks these by itself, so they are nobody's choice.
DEFAULT_INTERPOLATORS = (SpragueInterpolator, CubicSplineInterpolator)

# colour names an object after its class and its address.
_AUTOMATIC_NAME = re.compile(r"[A-Z]\w+ \(\d{7,}\)")
# SpectralFilter.apply ends a name with this, for the sake of colour's plots.
_CHECKSUM = re.compile(r" \[[0-9a-f]{8}\]$")


@dataclass(frozen=True, eq=False)
class Curves:
    """Named ``values``, ``(n, count)``, and the way to read between them."""

    name: str
    wavelengths: Array
    values: Array
    interpolate: Interpolation = pchip

    @property
    def everywhere(self) -> bool:
        """Whether it is computed beyond its samples too, and so has no edges."""
        return getattr(self.interpolate, "everywhere", False)

    def at(self, wavelengths: Array) -> Array:
        """Return ``(len(wavelengths), count)``, with any edge values held."""
        if self.everywhere:
            return self.interpolate(self.wavelengths, self.values, wavelengths)
        return resample(self.wavelengths, self.values, wavelengths, self.interpolate)


@dataclass(frozen=True, eq=False)
class Computed:
    """A curve that a ``model`` gives at any wavelengths, as a coating's is."""

    model: Callable[[Array], Array]
    everywhere = True

    def at(self, wavelengths: Array) -> Array:
        """Return ``(len(wavelengths), 1)``."""
        return self.model(wavelengths)[:, None]

    def __call__(self, measured: Array, values: Array, wavelengths: Array) -> Array:
        """Serve as an :data:`Interpolation`."""
        return self.at(wavelengths)

    def __deepcopy__(self, memo: object) -> Self:
        return self


@dataclass(frozen=True, eq=False)
class Formula:
    """An operator on two curves, or a curve and a number, exact between samples."""

    operator: Callable[[Array, Array | float], Array]
    left: Curves
    right: Curves | float

    @property
    def everywhere(self) -> bool:
        """Whether an operand is computed beyond its samples."""
        return self.left.everywhere or getattr(self.right, "everywhere", False)

    def at(self, wavelengths: Array) -> Array:
        """Return the result, as ``(len(wavelengths), count)``."""
        right = self.right
        operand = right.at(wavelengths) if isinstance(right, Curves) else right
        with np.errstate(all="ignore"):
            return self.operator(self.left.at(wavelengths), operand)

    def __call__(self, measured: Array, values: Array, wavelengths: Array) -> Array:
        """Serve as an :data:`Interpolation`."""
        return self.at(wavelengths)

    def __deepcopy__(self, memo: object) -> Self:
        return self


class FormulaInterpolator:
    """Lets colour follow a :class:`Formula`, for as long as the samples lie on it."""

    def __init__(self, x: Array, y: Array, formula: Formula | Computed) -> None:
        self.x = x
        self.y = y
        holds = np.allclose(formula.at(x)[:, 0], y, rtol=1e-6, atol=1e-9)
        self.interpolate: Interpolation = formula if holds else pchip

    def __call__(self, x: Array) -> Array:
        """Return the values at ``x``."""
        return self.interpolate(self.x, self.y[:, None], np.ravel(x))[:, 0]


@dataclass(frozen=True, eq=False)
class ByColour:
    """One of colour's interpolators, as an :data:`Interpolation` within limits."""

    kind: Callable[..., Callable[[Array], Array]]
    settings: Mapping[str, object]
    limits: tuple[float, float] = (-math.inf, math.inf)

    def __call__(self, measured: Array, values: Array, wavelengths: Array) -> Array:
        """Return each column of ``values`` at ``wavelengths``."""
        columns = [
            self.kind(measured, y, **self.settings)(wavelengths) for y in values.T
        ]
        return np.column_stack(columns).clip(*self.limits)


def side_by_side(parts: Sequence[Curves], wavelengths: Array) -> Array:
    """Return the columns of all ``parts``, sampling a run of like ones at once."""
    # A batch of 100,000 filters is scored in half the time if it is not copied.
    if len(parts) == 1 and parts[0].wavelengths is wavelengths:
        return parts[0].values

    def kind(part: Curves) -> object:
        return part.wavelengths.tobytes() if part.interpolate is pchip else part

    columns = []
    for _, run in groupby(parts, kind):
        alike = list(run)
        values = np.hstack([part.values for part in alike])
        columns.append(replace(alike[0], values=values).at(wavelengths))
    return np.hstack(columns)


def name_of(spectra: object, otherwise: str) -> str:
    """Return the name that somebody gave ``spectra``."""
    if not isinstance(spectra, Spectral):
        return otherwise
    return plain_name(spectra.name, otherwise)


def plain_name(name: str, otherwise: str) -> str:
    """Return ``name`` with no checksum, and ``otherwise`` for one made up by colour."""
    return _AUTOMATIC_NAME.sub(lambda _: otherwise, _CHECKSUM.sub("", name))


def capture(spectra: Spectral, what: str, otherwise: str = "") -> Curves:
    """
    Return a checked copy of ``spectra``, the argument ``what``.

    It is read by PCHIP, which cannot overshoot, unless it has an interpolator that
    somebody chose.
    """
    wavelengths, values = unpack(spectra, what)
    curves = Curves(name_of(spectra, otherwise or what), wavelengths, values)
    kind = spectra.interpolator
    settings = spectra.interpolator_kwargs
    # A SpectralFilter has a default of its own, so there even Sprague's is a choice.
    chosen = getattr(spectra, "default_interpolator", None) not in (None, kind)
    if kind is FormulaInterpolator:
        follower = FormulaInterpolator(wavelengths, values[:, 0], **settings)
        return replace(curves, interpolate=follower.interpolate)
    if chosen or kind not in (PchipInterpolator, *DEFAULT_INTERPOLATORS):
        limits = min(values.min(), 0), max(values.max(), 1)
        return replace(curves, interpolate=ByColour(kind, dict(settings), limits))
    return curves


def labelled(spectra: Iterable[Spectral]) -> list[Curves]:
    """Return each single curve in ``spectra``; a channel with its camera's name."""
    found = []
    for spectrum in spectra:
        curves = capture(spectrum, "spectra")
        if isinstance(spectrum, SpectralDistribution):
            found.append(curves)
            continue
        for label, column in zip(spectrum.labels, curves.values.T, strict=True):
            name = f"{curves.name}: {label}"
            found.append(replace(curves, name=name, values=column[:, None]))
    return found


def unpack(spectra: Spectral, name: str) -> tuple[Array, Array]:
    """Return the wavelengths of ``spectra``, and its values as ``(n, count)``."""
    wavelengths = np.asarray(spectra.domain, dtype=np.float64)
    if len(wavelengths) < 2:
        raise ValueError(f"{name} needs at least two wavelengths")
    if not (np.isfinite(wavelengths).all() and (np.diff(wavelengths) > 0).all()):
        raise ValueError(f"{name} has wavelengths that repeat or are not finite")
    curves = [curve.values for curve in members(spectra)]
    if any(len(curve) != len(wavelengths) for curve in curves):
        raise ValueError(f"{name} has curves on different wavelengths")
    values = np.array(curves, dtype=np.float64).T
    if not np.isfinite(values).all():
        where = wavelengths[~np.isfinite(values).all(axis=1)][0]
        raise ValueError(f"{name} holds NaN or infinity at {where:g} nm")
    return wavelengths, values


def members(spectra: Spectral) -> list[Any]:
    """Return the single distributions in ``spectra``."""
    if isinstance(spectra, SpectralDistribution):
        return [spectra]
    return list(spectra.signals.values())


def require_fractions(
    values: Array, name: str, most: float = FRACTION_LIMITS[1]
) -> None:
    """Refuse values that cannot be fractions of the light."""
    lowest = as_finite(values, name).min()
    highest = values.max()
    if highest > most:
        raise ValueError(
            f"{name} reaches {highest:.4g}, but must be a fraction from 0 to 1; "
            "if it is in percent, divide it by 100"
        )
    if lowest < FRACTION_LIMITS[0]:
        raise ValueError(
            f"{name} falls to {lowest:.4g}, too negative for a fraction from 0 to 1"
        )
