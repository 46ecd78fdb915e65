"""The target as X, Y and Z, which CIELAB needs."""

from collections.abc import Iterator

import numpy as np
from colour import MSDS_CMFS
from colour.colorimetry import XYZ_ColourMatchingFunctions

from colour_vora.algebra.subspaces import equalise
from colour_vora.inputs.sensitivities import standard_observer
from colour_vora.spectra.curves import Curves
from colour_vora.utilities.hints import Array

# Curves this alike, by their cosine, are the same channel of two observers. The
# CIE's own observers reach 0.99, and the nearest of 55 cameras 0.91.
_ALIKE = 0.97


class NoWhiteError(ValueError):
    """The target and the illuminant make no white, so CIELAB is undefined."""


def mixing_to_XYZ(X: Array, grid: Array) -> Array:
    """
    Return the matrix that makes the target's channels X, Y and Z.

    Only the values decide, so that the same numbers mean the same in any container.
    Channels that are not X, Y and Z already are fitted to the standard observer.
    """
    shapes = equalise(X)
    if X.shape[1] == 3 and any(_alike(shapes, XYZ) for XYZ in _XYZ_observers(grid)):
        return np.eye(3)
    mixing, _, rank, _ = np.linalg.lstsq(shapes, standard_observer().at(grid))
    if rank < 3:
        raise NoWhiteError(f"cmfs needs three independent channels for ΔE, not {rank}")
    peaks = np.abs(X).max(axis=0)
    return mixing.T / np.where(peaks > 0, peaks, 1)


def _XYZ_observers(grid: Array) -> Iterator[Array]:
    """Yield the CIE's observers on ``grid``. On a narrow one, they are not alike."""
    yield standard_observer().at(grid)
    for name, cmfs in MSDS_CMFS.items():
        if isinstance(cmfs, XYZ_ColourMatchingFunctions):
            yield standard_observer(name).at(grid)


def _alike(A: Array, B: Array) -> bool:
    norms = np.linalg.norm(A, axis=0) * np.linalg.norm(B, axis=0)
    return bool(((A * B).sum(axis=0) > _ALIKE * norms).all())


def require_white(light: Curves, XYZ: Array, is_seen: bool = True) -> None:
    """Refuse a ``light`` that has this ``XYZ``, if it cannot be CIELAB's white."""
    if not (is_seen and (XYZ > 0).all()):
        raise NoWhiteError(
            f'illuminants: "{light.name}" cannot be white: the camera must see '
            "it, and the X, Y and Z that cmfs gives it must all be positive"
        )
