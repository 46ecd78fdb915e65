"""A filter as a spectral distribution."""

from __future__ import annotations

import operator
import zlib
from collections.abc import Callable
from numbers import Real
from typing import Any, Protocol, Self, TypeVar, cast

import numpy as np
from colour import (
    Extrapolator,
    MultiSpectralDistributions,
    PchipInterpolator,
    SpectralDistribution,
    SpectralShape,
)
from colour.characterisation import RGB_CameraSensitivities
from colour.continuous import Signal

from colour_vora.spectra.arrays import table_unit_hint, with_wavelengths
from colour_vora.spectra.coverage import warn_of_held_edges, warn_of_lost_detail
from colour_vora.spectra.curves import (
    DEFAULT_INTERPOLATORS,
    FRACTION_LIMITS,
    HIGHEST_FRACTION,
    Computed,
    Curves,
    Formula,
    FormulaInterpolator,
    Spectral,
    capture,
    name_of,
    require_fractions,
    unpack,
)
from colour_vora.spectra.grid import (
    MAXIMUM_WAVELENGTHS,
    VISIBLE,
    bandwidths,
    covered,
    grid_wavelengths,
    merged,
    require_overlap,
    resample,
    subdivided,
)
from colour_vora.utilities.checks import as_number
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn

_Spectral = TypeVar("_Spectral", bound=Spectral)

_OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
}
# colour's default settings for going beyond the data.
_HOLD = {"method": "Constant", "left": None, "right": None}


class SpectralFilter(SpectralDistribution):
    """
    A filter's transmittance, as a fraction from 0 to 1.

    It takes the arguments of :class:`colour.SpectralDistribution`, and works
    wherever that does. It interpolates by PCHIP, which cannot overshoot, and
    holds its edge values beyond its data; a coating is computed there. ``a * b``
    stacks two filters, on any two grids, and is exact between their samples too. A
    result that is no fraction of the light, such as a filter times D65, is a plain
    distribution.
    Measured values a little outside 0 to 1 are clipped, with a warning.
    colour's colorimetry needs even wavelengths, so :meth:`align` uneven data first.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> warm = cv.SpectralFilter({400: 0.4, 550: 0.8, 700: 0.9}, name="Warm")
    >>> cool = cv.SpectralFilter({400: 0.9, 700: 0.5}, name="Cool")
    >>> print(f"{(warm * cool)[550]:.2f}")
    0.56
    >>> type(warm.apply(camera)).__name__
    'RGB_CameraSensitivities'
    """

    # So that a NumPy number times a filter is a filter, not an array of its samples.
    __array_priority__ = 1

    default_interpolator = PchipInterpolator
    # What the two surfaces pass, for a glass from its maker's table.
    _surfaces = 1.0

    def __init__(self, data: Any = None, domain: Any = None, **kwargs: Any) -> None:
        if not isinstance(data, Signal):
            data = with_wavelengths(data, "data")
        if isinstance(data, Signal):
            chosen = isinstance(data, SpectralFilter) or (
                data.interpolator not in DEFAULT_INTERPOLATORS
            )
            if chosen and "interpolator" not in kwargs:
                kwargs["interpolator"] = data.interpolator
                kwargs["interpolator_kwargs"] = data.interpolator_kwargs
        kwargs.setdefault("interpolator", self.default_interpolator)
        kwargs.setdefault("name", name_of(data, "Filter"))
        if isinstance(domain, SpectralShape):
            domain = grid_wavelengths(domain)
        try:
            super().__init__(data, domain, **kwargs)
        except AssertionError as error:
            hint = table_unit_hint(data) if isinstance(data, np.ndarray) else ""
            cause = hint or f": {error}"
            raise ValueError(f"data and domain make no filter{cause}") from None
        if data is None:
            return
        _, values = unpack(self, "transmittance")
        excess = max(-values.min(), values.max() - 1)
        if excess > 0:
            require_fractions(values, "transmittance")
            if excess > 1e-9:
                warn(
                    f'"{self.name}" strays outside 0–1 by up to {excess:.2g}, '
                    "and is clipped"
                )
            self.values = values[:, 0].clip(0, 1)

    def __getstate__(self) -> dict[str, Any]:
        # colour rebuilds its cached interpolator, which SciPy cannot always pickle.
        return {**self.__dict__, "_function": None}

    def __getitem__(self, x: Any) -> Any:
        values = super().__getitem__(x)
        if isinstance(x, slice):
            return values
        if computed := self._computed_everywhere():
            at = np.asarray(x, dtype=np.float64)
            return computed.at(at.ravel()).reshape(at.shape)[()]
        lowest = self[:].min()
        highest = self[:].max()
        if self.interpolator is not PchipInterpolator:
            return np.clip(values, min(lowest, 0), max(highest, 1))
        # Rounding alone can take PCHIP just outside its data, and so outside 0 to 1.
        held = np.clip(values, lowest, highest)
        return np.where(abs(held - values) < 1e-12, held, values)[()]

    def _computed_everywhere(self) -> Curves | None:
        """Return the filter's curve, if a coating's model gives it beyond its data."""
        if self.interpolator is not FormulaInterpolator:
            return None
        if (self.extrapolator, self.extrapolator_kwargs) != (Extrapolator, _HOLD):
            return None  # Somebody chose another way to go beyond it.
        curve = capture(self, "filter")
        return curve if curve.everywhere else None

    @property
    def mean_transmittance(self) -> float:
        """The mean over the filter's own wavelengths, weighted where uneven."""
        wavelengths = self.wavelengths
        values = self.values
        if self.interpolator is FormulaInterpolator:  # It may bend between far samples.
            wavelengths = subdivided(wavelengths, 10)
            values = self[wavelengths]
        return float(np.average(values, weights=bandwidths(wavelengths)))

    @property
    def optical_density(self) -> Array:
        """``−log₁₀ T`` at the filter's wavelengths; infinite where it is opaque."""
        with np.errstate(divide="ignore"):
            return 0 - np.log10(np.maximum(self.values, 0, dtype=np.float64))

    def apply(self, spectra: _Spectral) -> _Spectral:
        """
        Return a camera, an illuminant or reflectances as seen through the filter.

        The result is a copy, with the class, labels and wavelengths of ``spectra``.
        A table with wavelengths comes back as one of colour's objects. The result's
        ``display_name`` names the filter too, and its ``name`` adds a checksum,
        so that colour's plots tell it from any other result. Our own reports leave the
        checksum out.

        It warns if the wavelengths miss some of the filter's detail, or run far past
        its data.

        Examples
        --------
        >>> import colour
        >>> import colour_vora as cv
        >>> grey = cv.SpectralFilter({400: 0.5, 700: 0.5})
        >>> print(grey.apply(colour.SDS_ILLUMINANTS["D65"])[560])
        50.0
        """
        spectra = with_wavelengths(spectra, "spectra")
        if not isinstance(spectra, Spectral):
            raise TypeError(
                "spectra must be one of colour's objects or a table with wavelengths, "
                f"not {type(spectra).__name__}"
            )
        seen = capture(spectra, "spectra", "Spectra")
        curve = capture(self, "transmittance", "Filter")
        wavelengths = seen.wavelengths
        require_fractions(curve.values, "transmittance")
        require_overlap(curve.wavelengths, wavelengths, "the filter")
        if isinstance(spectra, RGB_CameraSensitivities):
            warn_of_held_edges([curve], wavelengths, seen.values)
        else:
            visible = seen.values * covered(VISIBLE, wavelengths)[:, None]
            warn_of_held_edges([curve], wavelengths, visible, "the visible light")
        warn_of_lost_detail(curve, seen)
        values = seen.values * curve.at(wavelengths)
        result = spectra.copy()
        result.values = values[:, 0] if isinstance(spectra, Signal) else values
        # A design is named for its camera, which a legend need not name twice.
        short_name = curve.name.replace(f" for {seen.name}", "")
        result.display_name = f"{seen.name} through {short_name}"
        # colour's plots drop an object whose name they have seen, and two filters may
        # well share a name. So the name ends in a checksum of the values.
        result.name = f"{result.display_name} [{zlib.crc32(values.tobytes()):08x}]"
        return cast(_Spectral, result)

    def at_thickness(self, ratio: float) -> Self:
        """
        Return the same absorbing material at ``ratio`` times the thickness.

        This is Bouguer's law, ``T ** ratio``. It takes all loss as absorption, so
        it ignores the surfaces' reflection and does not hold for coatings. A glass that
        :func:`read_filter` gave a ``thickness`` keeps its surfaces as they are.

        Examples
        --------
        >>> import colour_vora as cv
        >>> print(cv.SpectralFilter({400: 0.5, 700: 0.9}).at_thickness(2)[400])
        0.25
        """
        ratio = as_number(ratio, "ratio")
        surfaces = self._surfaces
        if surfaces == 1:
            return self.arithmetical_operation(ratio, "**")
        result = (self / surfaces) ** ratio * surfaces
        result._surfaces = surfaces  # type: ignore[attr-defined]
        return result  # type: ignore[return-value]

    def normalise(self, factor: Any = 1) -> Self:
        """Scale it in place to a peak of ``factor``. Above 1, it is no filter."""
        scaled = super().normalise(factor)
        if scaled is not self:  # The product was no fraction, and so a new object.
            self.values = scaled.values
            if self.interpolator is FormulaInterpolator:
                self.interpolator_kwargs = scaled.interpolator_kwargs
        return self

    # colour's reshape_sd passes on only the arguments that these signatures name.
    def interpolate(
        self,
        shape: SpectralShape,
        interpolator: Any = None,
        interpolator_kwargs: dict | None = None,
    ) -> Self:
        """Interpolate the filter in place, within its own range, as colour does."""
        if interpolator not in (None, self.interpolator):
            # colour would hand it the settings of the filter's own interpolator.
            interpolator_kwargs = interpolator_kwargs or {}
        return super().interpolate(shape, interpolator, interpolator_kwargs)

    def align(
        self,
        shape: SpectralShape,
        interpolator: Any = None,
        interpolator_kwargs: dict | None = None,
        extrapolator: Any = None,
        extrapolator_kwargs: dict | None = None,
    ) -> Self:
        """
        Resample the filter in place onto exactly the wavelengths of ``shape``.

        With any other argument, this is colour's own method.
        """
        choices = interpolator, interpolator_kwargs, extrapolator, extrapolator_kwargs
        if any(choices):
            return super().align(shape, *choices)
        # colour's own method shifts the grid where the data start between its points.
        wavelengths = grid_wavelengths(shape)
        require_overlap(self.wavelengths, wavelengths, "the filter")
        if self._computed_everywhere():
            values = self[wavelengths]
        else:
            values = resample(
                self.wavelengths, self.values, wavelengths, lambda x, y, at: self[at]
            )
        self.wavelengths = wavelengths
        self.values = values
        if self.interpolator is FormulaInterpolator:
            self.interpolator = PchipInterpolator
            self.interpolator_kwargs = {}
        return self

    def arithmetical_operation(
        self, a: Any, operation: Any, in_place: bool = False
    ) -> Any:
        """Apply an operator; with another curve, on the wavelengths of both."""
        a = with_wavelengths(a, "the other operand")
        if isinstance(a, MultiSpectralDistributions):
            raise TypeError("to put a filter in front of several curves, use its apply")
        own = capture(self, "transmittance", "Filter")
        wavelengths = own.wavelengths
        name = own.name
        operate = _OPERATORS[operation]
        # What gives the result between its samples, where PCHIP would not.
        formula = None
        if isinstance(a, SpectralDistribution):
            other = capture(a, "the other operand", "Filter")
            if operation == "*" and other.values.max() > HIGHEST_FRACTION:
                return self.apply(a)
            wavelengths = merged(wavelengths, other.wavelengths)
            _warn_if_unequal([own, other], wavelengths)
            formula = Formula(operate, own, other)
            if operation == "*" and not in_place:
                name = f"{name} + {other.name}"
        elif isinstance(a, Real) and (
            operation == "**" or self.interpolator is FormulaInterpolator
        ):
            # PCHIP follows a scale and an offset by itself, but not a power.
            formula = Formula(operate, own, float(a))

        if formula is None:
            with np.errstate(all="ignore"):
                values = operate(self.values, np.asarray(a, dtype=float))
        else:
            values = formula.at(wavelengths)[:, 0]
        if not np.isfinite(values).all():
            where = wavelengths[~np.isfinite(values)][0]
            raise ValueError(
                f'the result of {operation} on "{own.name}" has no value at '
                f"{where:g} nm"
            )
        if values.min() < FRACTION_LIMITS[0] or values.max() > HIGHEST_FRACTION:
            result = SpectralDistribution(
                values, wavelengths, interpolator=PchipInterpolator
            )
        else:
            result = self if in_place else self.copy()
            result.wavelengths = wavelengths
            result.values = values
            result._surfaces = 1.0
        if formula is not None:
            result.interpolator = FormulaInterpolator  # type: ignore[assignment]
            result.interpolator_kwargs = {"formula": formula}
        if result.name != name:
            result.name = result.display_name = name
        return result

    def __rmul__(self, a: Any) -> Any:
        if isinstance(a, SpectralFilter):
            return a.arithmetical_operation(self, "*")
        return self.apply(a) if isinstance(a, Spectral) else self * a


def _warn_if_unequal(operands: list[Curves], wavelengths: Array) -> None:
    """Warn where one operand is only held, over the visible part of both."""
    ends = wavelengths[[0, -1]].clip(*VISIBLE)
    if ends[0] < ends[1]:
        visible = subdivided(ends, 1)
        flat = np.ones((len(visible), 1))
        warn_of_held_edges(operands, visible, flat, "the visible range")


class LampFilter(SpectralFilter):
    """
    One setting of a lamp, as its spectrum over a reference ``light``.

    Its scale is arbitrary: a lamp's shots are together as bright as the illuminant.
    """

    light: Curves


def computed_filter(
    model: Callable[[Array], Array], wavelengths: Array, name: str
) -> SpectralFilter:
    """Return a filter that ``model`` gives between and beyond its ``wavelengths``."""
    return SpectralFilter(
        model(wavelengths),
        wavelengths,
        name=name,
        interpolator=FormulaInterpolator,
        interpolator_kwargs={"formula": Computed(model)},
    )


def designed_filter(values: Array, wavelengths: Array, name: str) -> SpectralFilter:
    """Return a filter of our own making, which only rounding takes outside 0 to 1."""
    return SpectralFilter(values.clip(0, 1), wavelengths.copy(), name=name)


class HoldsShots(Protocol):
    """A result with a filter for each shot."""

    @property
    def filters(self) -> tuple[SpectralFilter, ...]:
        """The filters."""


class HoldsFilter(Protocol):
    """A result with a filter in it: a design, a stack of gels or a coating."""

    @property
    def filter(self) -> SpectralFilter:
        """The filter."""


def light_passed(filter: SpectralFilter, passband: tuple[float, float] | None) -> float:
    """Return a filter's mean inside a ``passband``, or on its own grid."""
    if passband is None:
        return filter.mean_transmittance
    return float(filter.values[covered(np.array(passband), filter.wavelengths)].mean())


def filter_of(value: object) -> object:
    """Return the filter that a result holds; anything else, as it is."""
    held = getattr(value, "filter", None)
    return held if isinstance(held, SpectralDistribution) else value


def faithful_samples(filter: SpectralFilter) -> tuple[Array, Array]:
    """Return samples that PCHIP turns back into ``filter``, even if it is a product."""
    curve = capture(filter, "filter")
    wavelengths = curve.wavelengths
    values = curve.values[:, 0]
    if isinstance(curve.interpolate, Formula):
        for interval in (10, 5, 1, 0.2):
            probe = subdivided(wavelengths, interval / 4)
            missed = resample(wavelengths, values, probe) - curve.at(probe)[:, 0]
            if np.abs(missed).max() < 1e-4 or len(probe) > MAXIMUM_WAVELENGTHS:
                break
            wavelengths = subdivided(curve.wavelengths, interval)
            values = curve.at(wavelengths)[:, 0].clip(0, 1)
    return wavelengths, values
