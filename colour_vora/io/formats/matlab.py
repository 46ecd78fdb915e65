"""MATLAB's .mat files of versions 5 to 7, through SciPy."""

import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from io import BytesIO
from itertools import islice

import numpy as np

from colour_vora.io.formats.arrays import MAXIMUM_ARRAYS, tables_in
from colour_vora.io.records import Dataset
from colour_vora.io.source import MAXIMUM_BYTES, Source, SourceError

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
# The classes of cells, structures, text and numbers.
_CELL, _STRUCTURE, _CLASSES = 1, 2, {1, 2, 4, *range(6, 16)}
_MAXIMUM_DEPTH = 5


def read_mat(source: Source) -> list[Dataset]:
    """Return the table that the file's variables make, structures' fields included."""
    return tables_in(source, matlab_arrays(source))


def matlab_arrays(source: Source) -> dict[str, np.ndarray]:
    """Return the file's arrays and its text, by name."""
    from scipy.io import loadmat  # Slow to import.

    try:
        content = _Checker(source).unpacked()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern repeated names.
            variables = loadmat(BytesIO(content), simplify_cells=True)
    except SourceError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in the parser.
        raise source.error(f"is not a readable MATLAB file: {error}") from None
    own = {name: value for name, value in variables.items() if name[:2] != "__"}
    return dict(_flattened(own, ""))


def _flattened(value: object, name: str) -> Iterator[tuple[str, np.ndarray]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flattened(item, f"{name}.{key}" if name else key)
    elif _is_text(value):
        yield name, np.array(value, dtype=str)
    elif isinstance(value, list) or (
        isinstance(value, np.ndarray) and value.dtype == object
    ):
        for i, item in enumerate(
            np.ravel(value) if isinstance(value, np.ndarray) else value, 1
        ):
            yield from _flattened(item, f"{name} {i}")
    elif isinstance(value, np.ndarray):
        yield name, value


def _is_text(value: object) -> bool:
    """Return whether ``value`` is a string, or a cell array of them."""
    if isinstance(value, np.ndarray) and value.dtype == object:
        return all(isinstance(item, str) for item in value.flat)
    return isinstance(value, str)


class _Checker:
    """Walks the file's elements, since SciPy believes every size and type in them."""

    def __init__(self, source: Source) -> None:
        self._source, self._arrays = source, 0
        self._order = "<" if source.content[_HEADER - 2 : _HEADER] == b"IM" else ">"

    def unpacked(self) -> bytes:
        """Return the file with no compression, and only the variables that we read."""
        content = memoryview(self._source.content)
        parts, size = [bytes(content[:_HEADER])], 0
        for kind, body in self._elements(content[_HEADER:]):
            if kind == _COMPRESSED:
                inner = zlib.decompressobj().decompress(body, MAXIMUM_BYTES + 1 - size)
                self._source.require_size(size + len(inner), " or more unpacked")
                kind, body = next(self._elements(memoryview(inner)))
            self._source.require_size(size := size + len(body) + 8, " unpacked")
            if kind == _MATRIX and self._is_readable(body, 1):
                parts += [struct.pack(f"{self._order}II", kind, len(body)), bytes(body)]
            else:
                self._source.note(
                    "left out a variable that is no plain array or structure"
                )
        return b"".join(parts)

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at < len(data):
            kind, size = struct.unpack_from(f"{self._order}II", data, at)
            if kind >> 16:  # A small element packs its size, type and data in 8 bytes.
                kind, size, start, after = kind & 0xFFFF, kind >> 16, at + 4, at + 8
            else:
                start, after = (
                    at + 8,
                    at + 8 + size + (0 if kind == _COMPRESSED else -size % 8),
                )
            if start + size > min(after, len(data)):
                raise ValueError("it is cut short")
            yield kind, data[start : start + size]
            at = after

    def _is_readable(self, matrix: memoryview, depth: int) -> bool:
        self._arrays += 1
        if depth > _MAXIMUM_DEPTH or self._arrays > MAXIMUM_ARRAYS:
            raise self._source.error(
                f"is over the limit of {MAXIMUM_ARRAYS:,} arrays, or of "
                f"{_MAXIMUM_DEPTH} levels"
            )
        if not len(matrix):
            return depth > 1
        elements = list(islice(self._elements(matrix), MAXIMUM_ARRAYS + 6))
        (flags,) = struct.unpack_from(f"{self._order}I", elements[0][1])
        kind, is_complex = flags & 0xFF, flags & 0x800
        if kind not in _CLASSES or is_complex:
            return False
        shape = np.frombuffer(elements[1][1], f"{self._order}i4").tolist()
        plain = {_CELL: 3, _STRUCTURE: 5}.get(kind, 4)
        nested = elements[plain:]
        count = math.prod(shape)
        if kind == _STRUCTURE:
            (width,) = struct.unpack(f"{self._order}i", elements[3][1])
            count *= len(elements[4][1]) // width
        if (
            (elements[0][0], len(elements[0][1]), elements[1][0]) != (6, 8, 5)
            or len(elements) < plain
            or not 0 <= min(shape) <= math.prod(shape) <= len(matrix)
            or any(element not in _PLAIN for element, _ in elements[:plain])
            or any(element != _MATRIX for element, _ in nested)
            or len(nested) != (count if kind in (_CELL, _STRUCTURE) else 0)
        ):
            raise ValueError("an array is damaged")
        return all(self._is_readable(body, depth + 1) for _, body in nested)
