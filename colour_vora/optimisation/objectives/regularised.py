"""The paper's objective, for use with other optimisers."""

from __future__ import annotations

from colour import SpectralShape
from numpy.typing import ArrayLike

from colour_vora.algebra.fit import dense_hessian
from colour_vora.inputs.arguments import Camera, Spectra
from colour_vora.inputs.cameras import Refine, open_batch, require_no_batch
from colour_vora.inputs.filters import sample_basis
from colour_vora.optimisation.objectives.fit import FitObjective
from colour_vora.optimisation.objectives.interface import Point
from colour_vora.spectra.arrays import with_wavelengths
from colour_vora.spectra.bases import require_matrix_fits
from colour_vora.spectra.curves import Spectral, capture
from colour_vora.utilities.checks import as_finite, as_number
from colour_vora.utilities.hints import Array


class RegularisedObjective:
    r"""
    The objective :math:`\mu(f) = -m\,\nu(f) + \alpha \|f\|^2`, ready for SciPy.

    Its methods take ``x``: the filter :math:`f` on the grid or, with a basis, the
    coefficients :math:`c` of :math:`f = Bc`. Calls at the same ``x`` share their
    work. It sets no bounds on ``x``.

    Parameters
    ----------
    sensitivities, cmfs, shape
        As for :func:`vora_value`, without batches.
    alpha
        The weight :math:`\alpha \ge 0` of the penalty.
    basis
        As for :func:`vora_gradient`.

    References
    ----------
    Zhu and Finlayson (2020), *Mathematical derivation for Vora-Value based filter
    design method: Gradient and Hessian*, with the corrections in :doc:`/theory`.

    Examples
    --------
    >>> import numpy as np
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> from scipy.optimize import minimize
    >>> mu = cv.RegularisedObjective(camera)
    >>> result = minimize(
    ...     mu.value, np.full(31, 0.5), jac=mu.gradient, bounds=[(0.2, 1)] * 31
    ... )
    >>> print(f"{-result.fun / 3:.3f}")
    0.964
    """

    def __init__(
        self,
        sensitivities: Camera,
        cmfs: Camera | None = None,
        *,
        alpha: float = 0,
        basis: int | Spectra | None = None,
        shape: SpectralShape | None = None,
    ) -> None:
        cameras = require_no_batch(
            open_batch(
                sensitivities, cmfs, None, shape, basis=basis, refine=Refine.NEVER
            )
        )
        self._objective = FitObjective(*cameras.bases(), as_number(alpha, "alpha"))
        self._wavelengths = cameras.wavelengths
        self._B = None
        self._size = len(self._wavelengths)
        if basis is not None:
            self._B = sample_basis(basis, self._wavelengths).copy()
            self._size = self._B.shape[1]
        self._last: tuple[bytes, Point] | None = None

    def value(self, x: ArrayLike) -> float:
        r"""Return :math:`\mu`."""
        return self._at(x).loss - self._objective.target.shape[1]

    def gradient(self, x: ArrayLike) -> Array:
        r"""Return :math:`\nabla\mu`."""
        return self._by_x(self._at(x).gradient())

    def hessian(self, x: ArrayLike) -> Array:
        r"""Return :math:`\nabla^2\mu`, which need not be positive definite."""
        require_matrix_fits(self._size, self._size, "the Hessian")
        point = self._at(x)
        return dense_hessian(point.diagonal(), point.factor(), self._B)

    def hessian_product(self, x: ArrayLike, p: ArrayLike) -> Array:
        r"""Return :math:`\nabla^2\mu\,p`, without forming the Hessian."""
        point = self._at(x)
        direction = self._as_filter(self._checked(p, "p"))
        K = point.factor()
        return self._by_x(point.diagonal() * direction - (K @ direction) @ K)

    def _checked(self, x: ArrayLike, name: str) -> Array:
        spectra = with_wavelengths(x, name)
        if self._B is None and isinstance(spectra, Spectral):
            x = capture(spectra, name).at(self._wavelengths)[:, 0]
        vector = as_finite(x, name)
        if vector.shape != (self._size,):
            raise ValueError(
                f"{name} must have the dimensions ({self._size},), not {vector.shape}"
            )
        return vector

    def _as_filter(self, x: Array) -> Array:
        return x.copy() if self._B is None else self._B @ x

    def _by_x(self, by_filter: Array) -> Array:
        return by_filter if self._B is None else by_filter @ self._B

    def _at(self, x: ArrayLike) -> Point:
        vector = self._checked(x, "x")
        key = vector.tobytes()
        last = self._last  # Read once, in case another thread replaces it.
        if last is None or last[0] != key:
            self._last = last = key, self._objective(self._as_filter(vector))
        return last[1]
