"""
Arrays, tables and dictionaries, as users hold them.

Data that carry their wavelengths become colour's objects, and are never read by
position. Only a bare array is taken to lie on the grid.
"""

from collections.abc import Mapping, Sequence
from numbers import Number
from typing import Any

import numpy as np
from colour import MultiSpectralDistributions, SpectralDistribution
from colour.continuous import AbstractContinuousFunction

from colour_vora.spectra.axes import SHORTEST, certain_column
from colour_vora.spectra.curves import Spectral
from colour_vora.spectra.other_units import apparent_unit, headed_unit, unit_hint
from colour_vora.utilities.checks import as_finite, as_numbers
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn

# So many headings are wavelengths. Fewer may name channels by their peaks.
_MANY = 16
# pandas gives these headings to the row numbers that it has saved or reset.
_ROW_NUMBER_HEADINGS = ("Unnamed: 0", "index")


def with_wavelengths(value: Any, what: str, any_column: bool = True) -> Any:
    """
    Return data that carry wavelengths as colour's objects, and all else as it is.

    The members of a list or a mapping are treated in turn. A table with no headings
    has its wavelengths in its first row or column or, with ``any_column``, in another.
    Without it, as for a basis, wavelengths beside a column of ones are no table.
    """
    if value is None or isinstance(value, Spectral | str | Number):
        return value
    if isinstance(value, np.ndarray):
        return _from_array(value, what, any_column)
    if isinstance(value, list | tuple):
        return _from_list(value, what, any_column)
    if isinstance(value, Mapping):
        return _from_mapping(value, what)
    if hasattr(value, "coords"):  # From xarray.
        if getattr(value, "ndim", 2) > 2:
            return [with_wavelengths(table, what) for table in value]
        value = value.to_pandas()
    if hasattr(value, "iloc"):  # From pandas, which is optional.
        return _from_pandas(value, what, any_column)
    if hasattr(value, "__array__") or isinstance(value, AbstractContinuousFunction):
        return _from_array(np.asanyarray(value), what, any_column)
    return value


def _from_array(array: np.ndarray, what: str, any_column: bool = True) -> Any:
    """Return a table's curves, or those of each in a stack; a bare array as it is."""
    if array.dtype.names:  # As from np.genfromtxt(names=True).
        columns = {name: array[name] for name in array.dtype.names}
        return _from_mapping(columns, what)
    if array.ndim < 2 or not array.size:
        return array
    if array.ndim > 2:
        first = array[0]
        if _from_array(first, what, any_column) is first:
            return array
        return [_from_array(table, what, any_column) for table in array]
    table = as_numbers(array, what)
    if not any_column and _is_straight_line_basis(table):
        return array
    spectra = _from_columns([], table, what, table.shape[1] if any_column else 1)
    if spectra is None and _run_along(table[0], table):
        spectra = _from_columns([], table.T, what, 1)
    return array if spectra is None else spectra


def _is_straight_line_basis(table: Array) -> bool:
    """Return whether ``table`` is as ``np.vander(wavelengths, 2)``."""
    return table.shape[1] == 2 and bool(np.all(table[:, 1] == 1))


def _from_list(items: Sequence[Any], what: str, any_column: bool) -> Any:
    if not items or isinstance(items[0], Number):
        return items
    if all(map(is_row, items)) and len(set(map(len, items))) == 1:
        spectra = _from_array(as_numbers(items, what), what, any_column)
        return spectra if isinstance(spectra, Spectral) else items
    return [with_wavelengths(item, what, any_column) for item in items]


def is_row(value: object) -> bool:
    """Return whether ``value`` is a bare run of numbers."""
    if isinstance(value, np.ndarray):
        return value.ndim == 1 and value.dtype.kind in "fiu"
    return (
        isinstance(value, list | tuple) and bool(value) and isinstance(value[0], Number)
    )


def _from_mapping(mapping: Mapping[Any, Any], what: str) -> Any:
    """Return values by wavelength, or columns by heading; or else each member's."""
    keys = list(mapping)
    values = list(mapping.values())
    wavelengths = _as_wavelengths(keys)
    if wavelengths is not None and all(isinstance(v, Number) for v in values):
        return _spectra(wavelengths, as_numbers(values, what)[:, None], what)
    if values and all(map(is_row, values)) and len(set(map(len, values))) == 1:
        rows = as_numbers(values, what)
        if wavelengths is not None and _run_along(wavelengths, rows.T):
            return _spectra(wavelengths, rows, what)
        if (spectra := _from_columns(keys, rows.T, what, len(keys))) is not None:
            return spectra
    return {key: with_wavelengths(value, what) for key, value in mapping.items()}


def _from_pandas(data: Any, what: str, any_column: bool) -> Any:
    """Return the curves of a Series or a DataFrame, if it has wavelengths anywhere."""
    frame = data
    if data.ndim == 1:
        frame = data.to_frame(name="" if data.name is None else data.name)
    if frame.index.nlevels > 1:
        frame = frame.reset_index()
    for heading in _ROW_NUMBER_HEADINGS:
        if heading in frame and _is_count(frame[heading].to_numpy()):
            frame = frame.drop(columns=heading)
    headings = list(frame.columns)
    columns = []
    for i, heading in enumerate(headings):
        try:
            columns.append(frame.iloc[:, i].to_numpy(dtype=float, na_value=np.nan))
        except (TypeError, ValueError):
            raise TypeError(
                f'{what} has a column, "{heading}", that is not all numbers; drop it, '
                "or make it the index"
            ) from None
    table = as_numbers(columns, what).T

    among = len(headings) if any_column else 0
    if (spectra := _from_columns(headings, table, what, among)) is not None:
        return spectra
    if (index := _as_wavelengths(frame.index)) is not None:
        _require_lengths(frame.index.name, index, what)
        return _spectra(index, table, what, headings)
    wavelengths = _as_wavelengths(headings)
    if wavelengths is not None and _run_along(wavelengths, table):
        return _spectra(wavelengths, table.T, what, list(frame.index))
    return _from_array(table, what, any_column) if data.ndim == 2 else table[:, 0]


def _run_along(headings: Array, table: Array) -> bool:
    """Return whether there are so many ``headings`` that each row is a curve."""
    return len(headings) >= _MANY or len(headings) > len(table)


def _from_columns(
    headings: list[Any], table: Array, what: str, among: int
) -> Spectral | None:
    """Return the curves beside a column of wavelengths, as ``certain_column`` finds."""
    column = certain_column(table, headings, among)
    if column is None:
        return None
    if headings:
        _require_lengths(headings[column], table[:, column], what)
    labels = headings[:column] + headings[column + 1 :]
    return _spectra(table[:, column], np.delete(table, column, axis=1), what, labels)


def _require_lengths(heading: object, axis: Array, what: str) -> None:
    """Refuse an ``axis`` whose heading says that it is no wavelength."""
    if unit := headed_unit(str(heading), axis):
        raise ValueError(f"{what} is tabulated by {unit}; give its wavelengths in nm")


def _as_wavelengths(labels: Any) -> Array | None:
    """Return an index or keys as numbers, unless they are names or row numbers."""
    try:
        numbers = np.array([float(str(x).lower().removesuffix("nm")) for x in labels])
    except ValueError:
        return None
    return numbers if len(numbers) and not _is_count(numbers) else None


def _is_count(numbers: np.ndarray) -> bool:
    """Return whether ``numbers`` are those of rows."""
    if numbers.dtype.kind not in "fiu":
        return False
    return bool((numbers % 1 == 0).all() and numbers.min() < SHORTEST)


def _spectra(
    wavelengths: Array, values: Array, what: str, labels: Sequence[Any] = ()
) -> Spectral:
    """Return colour's object for ``values``, ``(n, curves)``, in any order of rows."""
    order = np.argsort(as_finite(wavelengths, f"the wavelengths of {what}"))
    wavelengths = wavelengths[order]
    values = values[order]
    repeated = wavelengths[1:][np.diff(wavelengths) == 0]
    if len(repeated):
        raise ValueError(f"{what} has more than one row for {repeated[0]:g} nm")
    if len(wavelengths) < 2:
        raise ValueError(f"{what} needs at least two wavelengths")
    names = [str(label) for label in labels]
    if values.shape[1] == 1:
        named = {"name": names[0]} if any(names) else {}
        return SpectralDistribution(values[:, 0], wavelengths, **named)
    names = names or [f"curve {i + 1}" for i in range(values.shape[1])]
    return MultiSpectralDistributions(values, wavelengths, labels=names)


def table_unit_hint(array: np.ndarray) -> str:
    """Return the end of an error, if a table's first column or row is not in nm."""
    if array.ndim != 2 or min(array.shape) < 2:
        return ""
    return unit_hint(array[:, 0] if len(array) > array.shape[1] else array[0])


def require_length(array: Array, axis: int, count: int, name: str, form: str) -> None:
    """Refuse an array that does not have ``count`` wavelengths along ``axis``."""
    if array.ndim >= -axis and array.shape[axis] == count:
        return
    if count in array.shape:
        advice = "it looks transposed"
    else:
        advice = "give the shape that it was sampled on"
    raise ValueError(
        f"{name} has the dimensions {array.shape}, but must be {form} with "
        f"n = {count} wavelengths; {advice}{table_unit_hint(array)}"
    )


def as_columns(value: object, grid: Array, what: str, form: str) -> Array:
    """Return the finite curves of a bare array, as ``(..., n, count)``."""
    values = as_finite(value, what)
    if values.ndim == 1:
        values = values[:, None]
    require_length(values, -2, len(grid), what, form)
    if values.ndim == 2 and values.shape[1] > 1:
        _warn_of_other_units(values[:, 0], what)
    return values


def _warn_of_other_units(column: Array, what: str) -> None:
    """Warn where a bare array's first ``column`` may be wavelengths, but not in nm."""
    unit = apparent_unit(column)
    # Wavenumbers are even in themselves, or as wavelengths.
    if unit and (_is_nearly_even(column) or _is_nearly_even(1 / column)):
        warn(
            f"the first column of {what} looks like wavelengths in {unit}, but is read "
            "as a curve; give wavelengths in nm"
        )


def _is_nearly_even(numbers: Array) -> bool:
    steps = np.diff(numbers)
    return np.allclose(steps, steps[0], rtol=0.01, atol=0)
