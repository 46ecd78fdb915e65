"""NumPy's .npy and .npz, which are never unpickled; and named arrays as tables."""

import math
import textwrap
import zipfile
from collections.abc import Mapping
from io import BytesIO

import numpy as np
from numpy.lib import format as npy

from colour_vora.io.labels import is_wavelength
from colour_vora.io.records import Dataset
from colour_vora.io.source import NoSpectraError, Source, SourceError
from colour_vora.io.tables.axes import in_scale
from colour_vora.io.tables.reader import require_table
from colour_vora.io.tables.sheet import Sheet, make_sheet, require_cells, require_rows
from colour_vora.utilities.text import listing

MAXIMUM_ARRAYS = 1000


def read_numpy(source: Source) -> list[Dataset]:
    """Return the table in one array, or that several make."""
    return tables_in(source, numpy_arrays(source))


def numpy_arrays(source: Source) -> dict[str, np.ndarray]:
    """Return the arrays of an .npy or an .npz file, by name."""
    if source.content.startswith(b"\x93NUMPY"):
        return _npy_arrays(source, "", source.content)
    arrays: dict[str, np.ndarray] = {}
    try:
        with zipfile.ZipFile(BytesIO(source.content)) as archive:
            parts = archive.infolist()
            source.require_size(sum(part.file_size for part in parts), " unpacked")
            if len(parts) > MAXIMUM_ARRAYS:
                raise source.over(MAXIMUM_ARRAYS, "arrays")
            for part in parts:
                with archive.open(part) as file:
                    arrays |= _npy_arrays(
                        source,
                        part.filename.removesuffix(".npy"),
                        file.read(part.file_size),
                    )
    except SourceError:
        raise
    except Exception as error:  # A damaged archive can fail in any of its codecs.
        raise source.error(f"is not a readable .npz file: {error}") from None
    return arrays


def _npy_arrays(source: Source, name: str, content: bytes) -> dict[str, np.ndarray]:
    """Return one array, or its named fields."""
    try:
        file = BytesIO(content)
        first = npy.read_magic(file) == (1, 0)
        shape, _, kind = (
            npy.read_array_header_1_0 if first else npy.read_array_header_2_0
        )(file)
        if kind.hasobject:
            raise source.error(
                "holds Python objects, which we never unpickle; save plain numbers"
            )
        require_cells(source, math.prod(shape))
        if math.prod(shape) * kind.itemsize > len(content):
            raise ValueError("it is cut short")
        array = np.load(BytesIO(content), allow_pickle=False)
    except SourceError:
        raise
    except Exception as error:  # The header is Python text, which can fail in any way.
        raise source.error(f"is not a readable .npy array: {error}") from None
    return (
        {field: array[field] for field in kind.names} if kind.names else {name: array}
    )


def tables_in(source: Source, arrays: Mapping[str, np.ndarray]) -> list[Dataset]:
    """Return the arrays that fit a vector of wavelengths, or each that is a table."""
    notes = [
        f"{name} says {line}"
        for name, a in arrays.items()
        if a.dtype.kind == "U"
        for line in textwrap.wrap(" ".join(a.ravel()[:20].tolist())[:2000], 100)
    ]
    numbers = {
        name: a.squeeze()
        for name, a in arrays.items()
        if a.dtype.kind in "fiu" and a.size > 1
    }
    groups = _by_sampling(source, numbers)
    found = [pair for group in groups for pair in _named_tables(source, group)]
    for name, dataset in found:
        dataset.name = name if len(found) > 1 and name else None
        dataset.preamble = "\n".join([name.rpartition(".")[2], *notes])
    return [dataset for _, dataset in found]


def _by_sampling(
    source: Source, arrays: dict[str, np.ndarray]
) -> list[dict[str, np.ndarray]]:
    """Spell out Psychtoolbox's [start, step, count]; S_cones goes with T_cones."""
    lengths = {length for a in arrays.values() for length in a.shape}
    samplings = {
        name: a.astype(np.float64).tolist()
        for name, a in arrays.items()
        if a.shape == (3,)
        and 100 <= a[0] < 2000
        and 0 < a[1] <= 100
        and a[2] in lengths
    }
    rest = {name: a for name, a in arrays.items() if name not in samplings}
    named = any(is_wavelength(name.rpartition(".")[2]) for name in rest)
    if named or not samplings:
        return [arrays]
    distinct = len(set(map(tuple, samplings.values()))) > 1
    groups = []
    for name, (start, step, count) in samplings.items():
        ending = "_" + name.partition("_")[2] if distinct else ""
        own = {key: rest.pop(key) for key in list(rest) if key.endswith(ending)}
        if own:
            groups.append({"wavelength": start + step * np.arange(count), **own})
    if rest:
        raise source.error(
            f"does not say which of {listing(samplings)} gives the wavelengths of "
            f"{listing(rest)}; end their names alike"
        )
    return groups or [arrays]


def _named_tables(
    source: Source, arrays: dict[str, np.ndarray]
) -> list[tuple[str, Dataset]]:
    require_cells(source, sum(a.size for a in arrays.values()))
    if deep := [name for name, a in arrays.items() if a.ndim > 2]:
        source.note(f"left out {listing(deep)}, of more than two dimensions")
    vectors = [name for name, a in arrays.items() if a.ndim == 1]
    axes = [name for name in vectors if is_wavelength(name.rpartition(".")[2])] or [
        name for name in vectors if _could_be_wavelengths(arrays[name])
    ]
    if not axes:
        tables = {name: a for name, a in arrays.items() if a.ndim == 2}
        if not tables:
            raise source.error(
                "holds no table of numbers with its wavelengths", NoSpectraError
            )
        found = [(name, d) for name, a in tables.items() for d in _table(source, [], a)]
    else:
        wavelengths = arrays.pop(axes[0])
        fitting = {
            name: a
            for name, a in arrays.items()
            if a.ndim < 3 and len(wavelengths) in a.shape
        }
        if left := [
            name for name in arrays if name not in fitting and name not in deep
        ]:
            source.note(f'left out {listing(left)}, which do not fit "{axes[0]}"')
        singles = {
            name.rpartition(".")[2]: a for name, a in fitting.items() if a.ndim == 1
        }
        groups = {"": (list(singles), list(singles.values()))} if singles else {}
        for name, a in fitting.items():
            if a.ndim == 2:
                groups[name] = [], [a if len(a) == len(wavelengths) else a.T]
        found = [
            (name, dataset)
            for name, (labels, columns) in groups.items()
            for dataset in _table(
                source,
                ["wavelength", *labels],
                np.column_stack([wavelengths, *columns]),
            )
        ]
    if not found:
        raise source.error("holds wavelengths, but no values that fit them")
    return found


def _could_be_wavelengths(values: np.ndarray) -> bool:
    with np.errstate(all="ignore"):
        steps = np.diff(values := values.astype(np.float64))
    steady = (steps > 0).all() or (steps < 0).all()
    return bool(
        steady and values.min() >= 100 and in_scale(values, float(values[0])).all()
    )


def _table(source: Source, headings: list[str], table: np.ndarray) -> list[Dataset]:
    return require_table(source, _sheet(source, headings, table))


def patch_sheets(source: Source, arrays: Mapping[str, np.ndarray]) -> list[Sheet]:
    """Return each array that could list a chart's patches; vectors side by side."""
    arrays = {name.rpartition(".")[2]: a.squeeze() for name, a in arrays.items()}
    numbers = {name: a for name, a in arrays.items() if a.dtype.kind in "fiu"}
    require_cells(source, sum(a.size for a in numbers.values()))
    vectors = {name: a for name, a in numbers.items() if a.ndim == 1}
    count = max(map(len, vectors.values()), default=0)
    vectors = {name: a for name, a in vectors.items() if len(a) == count}
    tables: list[tuple[list[str], np.ndarray]] = []
    if len(vectors) > 1:
        tables.append((list(vectors), np.column_stack(list(vectors.values()))))
    for name, a in numbers.items():
        if a.ndim in (2, 3):
            # Three dimensions are a chart in its own layout.
            a = a.reshape(-1, a.shape[-1])
            a = a.T if a.shape[0] < a.shape[1] else a
            coloured = name.casefold() in ("lab", "xyz") and a.shape[1] == 3
            tables.append((list(name) if coloured else [""] * a.shape[1], a))
    texts = [a for a in arrays.values() if a.dtype.kind == "U" and a.ndim == 1]
    sheets = []
    for headings, table in tables:
        for names in texts:
            if len(names) == len(table):
                headings = ["name", *headings]
                table = np.column_stack([names.astype(object), table])
        sheets.append(_sheet(source, headings, table))
    return sheets


def _sheet(source: Source, headings: list[str], table: np.ndarray) -> Sheet:
    require_rows(source, max(table.shape))

    def cells(row: int) -> list[str]:
        return list(map(str, table[row - 1].tolist())) if row else list(headings)

    rows = ((row, cells(row)) for row in range(len(table) + 1))
    return make_sheet(source, rows, lambda row: [cells(row)], "row")
