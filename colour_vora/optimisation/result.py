"""The result of a filter design."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from colour_vora.inputs.limits import Limit
from colour_vora.optimisation.proof.certificate import Certificate
from colour_vora.spectra.filters import SpectralFilter, light_passed
from colour_vora.utilities.hints import Array
from colour_vora.utilities.tables import Parts, Table, gain_line
from colour_vora.utilities.views import Printable, View, view_of


@dataclass(frozen=True, eq=False)
class FilterDesign(Printable):
    """
    The result of :func:`optimise_filter`.

    Attributes
    ----------
    filter : SpectralFilter
        The filter on the design's grid, as bright as it can be made at no cost.
    vora_value : float
        The Vora-Value behind it; for several cameras, the mean.
    vora_value_unfiltered : float
        The Vora-Value of the bare camera, likewise.
    converged : bool
        Whether the filter is a local optimum. It meets the constraints either way.
    message : str
        Why the solver stopped.
    iterations : int
        The steps taken.
    history : numpy.ndarray
        The Vora-Value at the start and after each step.
    losses : numpy.ndarray
        What the solver minimised, at the same points: the squared residual of the
        fit plus any penalty, the mean ΔE or, with noise, the expected squared ΔE.
    vora_values : dict
        Each camera's Vora-Value behind the filter, by name.
    vora_values_unfiltered : dict
        Each bare camera's Vora-Value, by name.
    passband : tuple of float or None
        The first and the last wavelength inside the passband, if there is one.
    certificate : Certificate or None
        With ``certify``, the bound on every allowed filter.
    basis : numpy.ndarray or None
        The paper's :math:`B`, ``(n, count)`` on the filter's wavelengths: orthonormal
        cosines, or your own basis as you gave it. With a passband, they are zero
        outside it, and one more column is 1 outside and 0 inside; its coefficient is
        the blocking, which the design does not choose. ``None`` if there is no basis.
    limits : tuple
        The limits that were given, each a named tuple ``(start, end, least, most)``.
    touched_limits : tuple
        Those of them that the filter touches. Only these hold the design back.
    """

    filter: SpectralFilter = field(repr=False)
    vora_value: float
    vora_value_unfiltered: float
    converged: bool
    message: str
    iterations: int
    history: Array = field(repr=False)
    losses: Array = field(repr=False)
    vora_values: dict[str, float] = field(default_factory=dict, repr=False)
    vora_values_unfiltered: dict[str, float] = field(default_factory=dict, repr=False)
    passband: tuple[float, float] | None = field(default=None, repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    basis: Array | None = field(default=None, repr=False)
    limits: tuple[Limit, ...] = field(default=(), repr=False)
    touched_limits: tuple[Limit, ...] = field(default=(), repr=False)
    _names: Mapping[str, str] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        self.history.flags.writeable = self.losses.flags.writeable = False

    @property
    def mean_transmittance(self) -> float:
        """The filter's mean transmittance inside the passband, or on its grid."""
        return light_passed(self.filter, self.passband)

    @property
    def coefficients(self) -> Array | None:
        """The paper's vector c, so that ``basis @ coefficients`` is the filter."""
        if self.basis is None:
            return None
        # Columns of one size, so that a basis in any units is solved as exactly.
        sizes = np.linalg.norm(self.basis, axis=0)
        sizes[sizes == 0] = 1
        return np.linalg.lstsq(self.basis / sizes, self.filter.values)[0] / sizes

    def _view(self) -> View:
        parts: Parts = [f"{self.message} Iterations: {self.iterations:,}."]
        if self.limits:
            touched = "; ".join(map(str, self.touched_limits))
            parts.append(f"Limits that the filter touches: {touched or 'none'}.")
        if self.certificate is not None:
            parts += view_of(self.certificate).parts
        if len(self.vora_values) > 1:
            rows = [
                [
                    self._names.get(name, name),
                    f"{self.vora_values_unfiltered[name]:.4f}",
                    f"{value:.4f}",
                ]
                for name, value in self.vora_values.items()
            ]
            parts += ["", Table(["Camera", "Bare", "Filtered"], rows)]
        title = gain_line(
            self.filter.name,
            self.vora_value_unfiltered,
            self.vora_value,
            self.mean_transmittance,
        )
        return View(parts, title)
