"""MATLAB's .mat files of versions 5 to 7, through SciPy."""

import math
import struct
import zlib
from collections.abc import Iterator
from io import BytesIO
from itertools import islice
from typing import Any

import numpy as np

from colour_vora.io.formats.arrays import MAXIMUM_ARRAYS, Arrays
from colour_vora.io.source import MAXIMUM_BYTES, Source
from colour_vora.utilities.shared_state import library_warnings_ignored

_HEADER = 128
# The types of elements: an array, a compressed one, and numbers or text.
_MATRIX = 14
_COMPRESSED = 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
# The classes of cells, structures, text and numbers.
_CELL = 1
_STRUCTURE = 2
_CLASSES = {_CELL, _STRUCTURE, 4, *range(6, 16)}
_MAXIMUM_DEPTH = 5


def matlab_arrays(source: Source) -> Arrays:
    """Return the file's arrays and its text, structures' fields included."""
    from scipy.io import loadmat  # Slow to import.

    with source.parsing("MATLAB file"):
        content = _Checker(source).unpacked()
        # SciPy's warnings concern repeated names.
        with library_warnings_ignored("scipy"):
            variables = loadmat(BytesIO(content), simplify_cells=True)
    own = {name: value for name, value in variables.items() if name[:2] != "__"}
    return _flattened(own, "")


def _flattened(value: Any, name: str) -> Arrays:
    """Return the arrays in a variable, with those of its fields and its cells."""
    is_cells = isinstance(value, np.ndarray) and value.dtype == object
    if isinstance(value, dict):
        parts = {f"{name}.{key}" if name else key: item for key, item in value.items()}
    elif is_cells and all(isinstance(item, str) for item in value.flat):
        return {name: value.astype(str)}
    elif is_cells or isinstance(value, list):
        items = value.flat if is_cells else value
        parts = {f"{name} {i}": item for i, item in enumerate(items, 1)}
    else:
        return {name: np.asarray(value)} if isinstance(value, str | np.ndarray) else {}
    arrays = {}
    for part, item in parts.items():
        arrays.update(_flattened(item, part))
    return arrays


class _Checker:
    """Walks the file's elements, since SciPy believes every size and type in them."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._arrays = 0
        self._order = "<" if source.content[_HEADER - 2 : _HEADER] == b"IM" else ">"
        # An element opens with its type and its size in bytes.
        self._tag = struct.Struct(f"{self._order}II")

    def unpacked(self) -> bytes:
        """Return the file with no compression, and only the variables that we read."""
        content = memoryview(self._source.content)
        parts = [content[:_HEADER]]
        size = 0
        for kind, body in self._elements(content[_HEADER:]):
            if kind == _COMPRESSED:
                inner = zlib.decompressobj().decompress(body, MAXIMUM_BYTES + 1 - size)
                self._source.require_size(size + len(inner), " or more unpacked")
                kind, body = next(self._elements(memoryview(inner)))
            size += len(body) + 8
            self._source.require_size(size, " unpacked")
            if kind == _MATRIX and self._is_readable(body, 1):
                parts += [memoryview(self._tag.pack(kind, len(body))), body]
            else:
                self._source.note(
                    "left out a variable that is no plain array or structure"
                )
        return b"".join(parts)

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        """Yield the type and the data of each element in ``data``."""
        at = 0
        while at < len(data):
            kind, size = self._tag.unpack_from(data, at)
            start = after = at + 8
            if kind >> 16:  # A small element packs its size, type and data in 8 bytes.
                size, kind = divmod(kind, 1 << 16)
                start -= 4
            elif kind == _COMPRESSED:
                after += size
            else:
                after += size + -size % 8  # It is padded.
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
        # An array's elements are its flags, its shape and its name; then its numbers
        # or, for a structure, the width and the text of its fields' names; then any
        # arrays inside it.
        types, data = zip(
            *islice(self._elements(matrix), MAXIMUM_ARRAYS + 6), strict=True
        )
        (flags,) = struct.unpack_from(f"{self._order}I", data[0])
        kind = flags & 0xFF
        is_complex = flags & 0x800
        if kind not in _CLASSES or is_complex:
            return False
        shape = np.frombuffer(data[1], f"{self._order}i4").tolist()
        size = math.prod(shape)
        plain = {_CELL: 3, _STRUCTURE: 5}.get(kind, 4)
        nested = size if kind == _CELL else 0
        if kind == _STRUCTURE:
            (width,) = struct.unpack(f"{self._order}i", data[3])
            nested = size * (len(data[4]) // width)
        if (
            (types[:2], len(data[0])) != ((6, 5), 8)
            or not 0 <= min(shape) <= size <= len(matrix)
            or len(types) != plain + nested
            or not _PLAIN.issuperset(types[:plain])
            or set(types[plain:]) - {_MATRIX}
        ):
            raise ValueError("an array is damaged")
        return all(self._is_readable(body, depth + 1) for body in data[plain:])
