"""Refractive indices: constant, or a user's n(λ)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
from colour import SpectralDistribution
from numpy.typing import ArrayLike

from colour_vora.datasets.materials import MATERIAL_NAMES, material_named
from colour_vora.io.formats.layer_table import looks_like_layer_table, read_multilayers
from colour_vora.io.source import Source
from colour_vora.io.spectra import read_index
from colour_vora.spectra.arrays import is_row, with_wavelengths
from colour_vora.spectra.curves import name_of, unpack
from colour_vora.spectra.grid import covered, extent, require_overlap, resample
from colour_vora.spectra.multilayer import INDEX_LIMITS, Material, Multilayer
from colour_vora.utilities.checks import as_finite, name_or_path
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.warning import warn

#: A constant, a curve, a function of nm, a name, a file, or values on the grid.
Index: TypeAlias = (
    ArrayLike | SpectralDistribution | Callable[[Array], ArrayLike] | FilePath
)

_LOWEST, _HIGHEST = INDEX_LIMITS


def as_materials(materials: object, grid: Array, fine: Array) -> list[Material]:
    """Return the materials that alternate from the air side."""
    if not isinstance(materials, Sequence | np.ndarray) or isinstance(materials, str):
        raise TypeError("materials must be a list of indices, such as (2.35, 1.46)")
    if not len(materials):
        raise ValueError("materials is empty")
    return [
        as_material(index, f"materials[{i}]", f"Material {i + 1}", grid, fine)
        for i, index in enumerate(materials)
    ]


def as_material(
    index: object,
    what: str,
    name: str,
    grid: Array,
    fine: Array,
    is_substrate: bool = False,
) -> Material:
    """Return a material. An array lies on ``grid``; a function is read on ``fine``."""
    source = ""
    index = with_wavelengths(index, what)
    if isinstance(index, str):
        index = name_or_path(index, MATERIAL_NAMES, what)
    if isinstance(index, str):
        known = material_named(index, substrate=is_substrate)
        index = SpectralDistribution(known.indices, known.wavelengths, name=index)
        source = known.source
    if isinstance(index, PathLike):
        index = read_index(index)
    if isinstance(index, SpectralDistribution):
        name = name_of(index, name)
        wavelengths, values = unpack(index, what)
        require_overlap(wavelengths, grid, what)
        if not covered(wavelengths, grid).all():
            warn(f"{what} covers only {extent(wavelengths)}; its edge values are held")
    else:
        wavelengths, given = (fine, index(fine)) if callable(index) else (grid, index)
        if np.asarray(given).dtype.kind == "c":
            raise ValueError(f"{what} is complex, but the model has no absorption")
        values = as_finite(given, what)
        if values.ndim == 0:
            values = np.full(len(wavelengths), values)
        if values.shape != wavelengths.shape:
            raise ValueError(
                f"{what} must be one index, or one for each of {len(wavelengths)} "
                f"wavelengths, not {values.shape}"
            )
    used = resample(wavelengths, values.ravel(), fine)
    if used.min() < _LOWEST or used.max() > _HIGHEST:
        raise ValueError(
            f"{what} must be a refractive index from {_LOWEST} to {_HIGHEST}, but "
            f"reaches {used.min() if used.min() < _LOWEST else used.max():.4g}"
        )
    return Material(name, wavelengths, values.ravel().copy(), source)


def as_multilayers(value: object) -> list[Multilayer | None]:
    """Return for each filter in ``value`` its layers, if it is a coating or a table."""
    if isinstance(value, list | tuple) and not is_row(value):
        return [layers for item in value for layers in as_multilayers(item)]
    if isinstance(value, str | PathLike) and Path(value).is_file():
        source = Source(Path(value))
        if source.is_text and looks_like_layer_table(source.text):
            return list(read_multilayers(source))
    if hasattr(value, "coatings"):
        return as_multilayers(value.coatings)
    return [getattr(value, "_multilayer", None)]
