"""NumPy's .npy and .npz, which are never unpickled; and named arrays as tables."""

import math
import textwrap
from collections.abc import Iterable
from io import BytesIO
from typing import TypeAlias

import numpy as np
from numpy.lib import format as npy

from colour_vora.io.labels import is_wavelength
from colour_vora.io.records import Dataset
from colour_vora.io.source import NoSpectraError, Source
from colour_vora.io.tables.reader import require_table
from colour_vora.io.tables.sheet import Sheet, make_sheet, require_cells, require_rows
from colour_vora.utilities.text import listing

MAXIMUM_ARRAYS = 1000

#: Arrays by name. A field of a structure is "structure.field".
Arrays: TypeAlias = dict[str, np.ndarray]


def numpy_arrays(source: Source) -> Arrays:
    """Return the arrays of an .npy or an .npz file."""
    if source.content.startswith(b"\x93NUMPY"):
        return _npy_arrays(source, "", source.content)
    arrays = {}
    with source.parsing(".npz file"):
        for count, (name, content) in enumerate(source.unzipped(""), 1):
            source.require_at_most(MAXIMUM_ARRAYS, count, "arrays")
            arrays.update(_npy_arrays(source, name.removesuffix(".npy"), content))
    return arrays


def _npy_arrays(source: Source, name: str, content: bytes) -> Arrays:
    """Return one array, or its named fields."""
    with source.parsing(".npy array"):
        file = BytesIO(content)
        if npy.read_magic(file) == (1, 0):
            shape, _, kind = npy.read_array_header_1_0(file)
        else:
            shape, _, kind = npy.read_array_header_2_0(file)
        if kind.hasobject:
            raise source.error(
                "holds Python objects, which we never unpickle; save plain numbers"
            )
        size = math.prod(shape)
        require_cells(source, size)
        if size * kind.itemsize > len(content):
            raise ValueError("it is cut short")
        array = np.load(BytesIO(content), allow_pickle=False)
    if kind.names:
        return {field: array[field] for field in kind.names}
    return {name: array}


def _field(name: str) -> str:
    """Return an array's name without that of its structure."""
    return name.rpartition(".")[2]


def _with_dimensions(count: int, arrays: Arrays) -> Arrays:
    return {name: array for name, array in arrays.items() if array.ndim == count}


def tables_in(source: Source, arrays: Arrays) -> list[Dataset]:
    """Return the arrays that fit a vector of wavelengths, or each that is a table."""
    notes = []
    numbers = {}
    for name, array in arrays.items():
        if array.dtype.kind == "U":
            text = " ".join(array.flat[:20])[:2000]
            notes += [f"{name} says {line}" for line in textwrap.wrap(text, 100)]
        elif array.dtype.kind in "fiu" and array.size > 1:
            numbers[name] = array.squeeze()
    found = [
        (name, dataset)
        for group in _by_sampling(source, numbers)
        for name, sheet in _spectral_sheets(source, group).items()
        for dataset in require_table(source, sheet)
    ]
    for name, dataset in found:
        dataset.name = name if len(found) > 1 else ""
        dataset.preamble = "\n".join([_field(name), *notes])
    return [dataset for _, dataset in found]


def _by_sampling(source: Source, arrays: Arrays) -> list[Arrays]:
    """Spell out Psychtoolbox's [start, step, count]; S_cones goes with T_cones."""
    lengths = {length for array in arrays.values() for length in array.shape}
    samplings = {}
    rest = {}
    for name, a in arrays.items():
        if (
            a.shape == (3,)
            and 100 <= a[0] < 2000
            and 0 < a[1] <= 100
            and a[2] in lengths
        ):
            samplings[name] = tuple(map(float, a))
        else:
            rest[name] = a
    if not samplings or any(is_wavelength(_field(name)) for name in rest):
        return [arrays]
    distinct = len(set(samplings.values())) > 1
    groups = []
    for name, (start, step, count) in samplings.items():
        ending = "_" + name.partition("_")[2] if distinct else ""
        own = {key: rest.pop(key) for key in list(rest) if key.endswith(ending)}
        if own:
            groups.append({"wavelength": start + step * np.arange(count), **own})
    if rest:
        raise source.error(
            f"does not say which of {listing(samplings)} gives the wavelengths of "
            f"{listing(rest)}; give each pair of names the same ending, as in "
            "S_cones and T_cones"
        )
    return groups or [arrays]


def _spectral_sheets(source: Source, arrays: Arrays) -> dict[str, Sheet]:
    """Return a sheet for each matrix, by its name, and one for all the vectors."""
    require_cells(source, sum(map(np.size, arrays.values())))
    if deep := [name for name, array in arrays.items() if array.ndim > 2]:
        source.note(f"left out {listing(deep)}, of more than two dimensions")
    vectors = _with_dimensions(1, arrays)
    matrices = _with_dimensions(2, arrays)
    axes = [name for name in vectors if is_wavelength(_field(name))]
    axes = axes or [name for name in vectors if _could_be_wavelengths(vectors[name])]
    if not axes:
        if not matrices:
            raise source.error(
                "holds no table of numbers with its wavelengths", NoSpectraError
            )
        return {name: _sheet(source, [], matrix) for name, matrix in matrices.items()}

    wavelengths = vectors.pop(axes[0])
    columns = {"wavelength": wavelengths}
    sheets = {}
    unfit = []
    for name, array in (vectors | matrices).items():
        if len(wavelengths) not in array.shape:
            unfit.append(name)
        elif array.ndim == 1:
            columns[_field(name)] = array
        else:
            values = array if len(array) == len(wavelengths) else array.T
            sheets[name] = _sheet(source, ["wavelength"], wavelengths, values)
    if unfit:
        source.note(f'left out {listing(unfit)}, which do not fit "{axes[0]}"')
    if len(columns) > 1:
        sheets = {"": _sheet(source, columns, *columns.values()), **sheets}
    if not sheets:
        raise source.error("holds wavelengths, but no values that fit them")
    return sheets


def _could_be_wavelengths(values: np.ndarray) -> bool:
    steady = (values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all()
    return bool(steady and values.min() >= 100 and values.max() <= 50_000)


def patch_sheets(source: Source, arrays: Arrays) -> list[Sheet]:
    """Return each array that could list a chart's patches; vectors side by side."""
    arrays = {_field(name): array.squeeze() for name, array in arrays.items()}
    numbers = {name: a for name, a in arrays.items() if a.dtype.kind in "fiu"}
    require_cells(source, sum(map(np.size, numbers.values())))
    vectors = _with_dimensions(1, numbers)
    count = max(map(len, vectors.values()), default=0)
    vectors = {name: a for name, a in vectors.items() if len(a) == count}
    tables = []
    if len(vectors) > 1:
        tables.append((list(vectors), np.column_stack(list(vectors.values()))))
    for name, array in numbers.items():
        if array.ndim in (2, 3):
            # Three dimensions are a chart in its own layout.
            table = array.reshape(-1, array.shape[-1])
            if len(table) < table.shape[1]:
                table = table.T
            is_colours = name.casefold() in ("lab", "xyz") and table.shape[1] == 3
            tables.append((list(name) if is_colours else [], table))
    texts = [a for a in arrays.values() if a.dtype.kind == "U" and a.ndim == 1]
    sheets = []
    for headings, table in tables:
        names = [text.astype(object) for text in texts[::-1] if len(text) == len(table)]
        sheets.append(_sheet(source, ["name"] * len(names) + headings, *names, table))
    return sheets


def _sheet(source: Source, headings: Iterable[str], *columns: np.ndarray) -> Sheet:
    """Return ``columns``, each a vector or a matrix, side by side under headings."""
    table = np.column_stack(columns)
    require_rows(source, max(table.shape))

    def cells(row: int) -> list[str]:
        return list(map(str, table[row - 1].tolist()) if row else headings)

    rows = ((row, cells(row)) for row in range(len(table) + 1))
    return make_sheet(source, rows, lambda row: [cells(row)], "row")
