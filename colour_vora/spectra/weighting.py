"""Lights on a grid, with the power of the lines that fall between its points."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from colour_vora.spectra.curves import Curves
from colour_vora.spectra.grid import covered
from colour_vora.utilities.hints import Array

# A lamp is smooth if its samples on the grid miss no more of its power than this.
_SMOOTH = 1e-3


class Weighting:
    """
    An illuminant on a grid, with the power of any lines between the grid's points.

    A smooth illuminant is sampled like any other spectrum. Otherwise it meets the
    sensitivities at its own resolution, and their product is shared out over the
    grid by Lagrange's cubic weights, as in ASTM E2022. Only reflectances and
    filters, which are smooth, are then read between the grid's points.
    """

    def __init__(self, light: Curves, wavelengths: Array) -> None:
        measured = light.wavelengths
        power = light.values[:, 0]
        self._power: Array = np.interp(wavelengths, measured, power)
        self._grid = wavelengths
        self._cubic: csr_array | None = None
        inside = measured[(measured > wavelengths[0]) & (measured < wavelengths[-1])]
        self._fine = fine = np.union1d(wavelengths, inside)
        widths = np.convolve(np.diff(fine), [0.5, 0.5])
        detailed = np.interp(fine, measured, power)
        missed = detailed - np.interp(fine, wavelengths, self._power)
        if widths @ np.abs(missed) > _SMOOTH * (widths @ np.abs(detailed)):
            self._power = detailed * widths
            self._cubic = _lagrange(wavelengths, fine)

    def table(self, sample: Callable[[Array], Array]) -> Array:
        """Return ``(k, n)`` weights for the channels that ``sample`` gives."""
        if self._cubic is None:
            return sample(self._grid).T * self._power
        fine = sample(self._fine)
        return (self._cubic.T @ (fine * self._power[:, None])).T


def binned_spectra(lights: tuple[Curves, ...], wavelengths: Array) -> Array:
    """Return ``(lights, n)``, in which each light keeps its power."""
    return np.array([_binned(light, wavelengths) for light in lights]).clip(0)


def _binned(light: Curves, wavelengths: Array) -> Array:
    """Return a light on the grid with all of its power, and zero beyond its data."""
    measured = light.wavelengths
    fine = np.union1d(wavelengths, measured[covered(wavelengths, measured)])
    power = np.interp(fine, measured, light.values[:, 0])
    power[~covered(measured, fine)] = 0
    widths = np.convolve(np.diff(fine), [0.5, 0.5])
    # Each point of the grid takes the mean power under a triangle about it.
    triangles = _lagrange(wavelengths, fine, order=2).T
    return triangles @ (power * widths) / (triangles @ widths)


def _lagrange(wavelengths: Array, fine: Array, order: int = 4) -> csr_array:
    """Return the matrix that interpolates from ``wavelengths`` to ``fine``."""
    order = min(order, len(wavelengths))
    first = wavelengths.searchsorted(fine, "right") - order // 2
    nodes = first.clip(0, len(wavelengths) - order)[:, None] + np.arange(order)
    at = wavelengths[nodes]
    weights = np.ones(nodes.shape)
    for j in range(order):
        for i in set(range(order)) - {j}:
            weights[:, j] *= (fine - at[:, i]) / (at[:, j] - at[:, i])
    return csr_array(
        (weights.ravel(), nodes.ravel(), np.arange(0, nodes.size + 1, order)),
        shape=(len(fine), len(wavelengths)),
    )
