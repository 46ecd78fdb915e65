"""
The expected squared ΔE with noise, L, and the matrix that minimises it.

Sample s has the responses ``e``, whose variances are the diagonal of ``Σ``, and the
true colour ``x``. Near ``x``, an error δ in XYZ costs ``ΔE² ≈ δᵀ G δ``. So a matrix
``M``, ``(channels, 3)``, has the loss

    L = mean over s of [(Mᵀe − x)ᵀ G (Mᵀe − x) + tr(G Mᵀ Σ M)]

and the least L is where ``N vec M = b``, with

    N = mean of (e eᵀ + Σ) ⊗ G        b = mean of e ⊗ G x

The manual's page on theory derives this. In the comments on axes, K counts the channels
of all shots, and k those of one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import ndtri

from colour_vora.evaluation.noise import NoiseModel, electrons
from colour_vora.utilities.hints import Array

#: Quadrature points over all samples together: enough for 0.5% in the mean.
POINTS = 2**15
# So many noisy copies of each sample settle which of two matrices is better, if they
# differ by so many standard errors. That takes a tenth of the time of all the points.
_ROUGH_COPIES = 16
_DECISIVE = 3
# These keep the equations definite where channels repeat or are dead.
_RIDGE = 1e-13
_TINY = 1e-30


@dataclass(frozen=True, eq=False)
class Variance:
    """The variance of responses, which are 1 for white in a bare channel."""

    slope: Array
    floor: Array

    def __call__(self, responses: Array) -> Array:
        """Return it for ``responses``, ``(..., channels, samples)``."""
        return np.maximum(responses, 0) * self.slope + self.floor

    def __add__(self, other: "Variance") -> "Variance":
        """Return the variance of two independent noises together."""
        return Variance(self.slope + other.slope, self.floor + other.floor)

    def balanced(self, white: Array) -> "Variance":
        """Return the variance of responses that were divided by ``white``."""
        return Variance(self.slope / np.abs(white), self.floor / white**2)


def variance_of(noise: NoiseModel | None, channels: int, shots: int = 1) -> Variance:
    """Return the variance of each channel of each shot."""
    if noise is None:
        return Variance(*np.zeros((2, channels * shots, 1)))
    slope = 1 / electrons(noise, channels, shots)[:, None]
    return Variance(slope, (noise.read_noise * slope) ** 2)


@dataclass(frozen=True, eq=False)
class Targets:
    """
    True colours ``XYZ``, ``(illuminants, samples, 3)``, and how errors in them weigh.

    An error δ costs ``δᵀ G δ``. Responses are ``(..., illuminants, channels,
    samples)``, and each illuminant has a matrix ``M`` of its own, ``(channels, 3)``.
    """

    XYZ: Array
    G: Array

    @cached_property
    def weights(self) -> Array:
        """``G`` as ``(illuminants, samples, 9)``, ready to sum to a mean."""
        return self.G.reshape(*self.G.shape[:2], 9) / self.G.shape[1]

    @cached_property
    def forms(self) -> Array:
        """The same as ``(illuminants, 3, 3, samples)``."""
        return np.ascontiguousarray(self.weights.mT).reshape(len(self.G), 3, 3, -1)

    @cached_property
    def _G_XYZ(self) -> Array:
        return (self.G @ self.XYZ[..., None])[..., 0] / self.G.shape[1]

    @cached_property
    def _loss_of_zeros(self) -> Array:
        return (self._G_XYZ * self.XYZ).sum(axis=(-2, -1))

    def equations(self, responses: Array, variance: Variance) -> tuple[Array, Array]:
        """Return ``N`` and ``b`` in ``N vec M = b``."""
        *batch, K, samples = responses.shape
        moments = responses[..., :, None, :] * responses[..., None, :, :]
        moments = moments.reshape(*batch, K * K, samples)  # e eᵀ
        diagonal = moments[..., :: K + 1, :]  # A view, to add Σ to.
        diagonal += variance(responses) + diagonal * _RIDGE + _TINY
        N = (moments @ self.weights).reshape(*batch, K, K, 3, 3).swapaxes(-3, -2)
        b = responses @ self._G_XYZ
        return N.reshape(*batch, 3 * K, 3 * K), b.reshape(*batch, 3 * K)

    def bordered(self, responses: Array, variance: Variance) -> Array:
        """
        Return ``[[N, b], [bᵀ, 2c]]``, where ``c`` is the loss of a matrix of zeros.

        The least L is ``c − bᵀN⁻¹b``, so Cholesky's last pivot gives it with no solve.
        With ``2c``, even a perfect fit leaves that pivot positive.
        """
        N, b = self.equations(responses, variance)
        size = b.shape[-1] + 1
        bordered = np.empty((*b.shape[:-1], size, size))
        bordered[..., :-1, :-1] = N
        bordered[..., -1, :-1] = b
        bordered[..., :-1, -1] = b
        bordered[..., -1, -1] = 2 * self._loss_of_zeros
        return bordered

    def residuals(self, bordered: Array) -> Array:
        """Return L under each illuminant, from the last pivot."""
        pivot = np.linalg.cholesky(bordered)[..., -1, -1]
        return np.maximum(pivot**2 - self._loss_of_zeros, 0)

    def residual(self, bordered: Array) -> Array:
        """Return their mean."""
        return self.residuals(bordered).mean(axis=-1)

    def fit(
        self,
        responses: Array,
        variance: Variance,
        keeping: tuple[Array, Array] | None = None,
    ) -> Array:
        """
        Return the ``M`` of least L.

        ``keeping`` is a response, ``(illuminants, K)``, and the XYZ that ``M`` must
        turn it into.
        """
        N, b = self.equations(responses, variance)
        M = np.linalg.solve(N, b[..., None])
        if keeping is not None:
            # Lagrange's multipliers, for the constraint C vec M = XYZ.
            response, XYZ = keeping
            C = np.kron(response[:, None], np.eye(3))
            directions = np.linalg.solve(N, C.mT)
            M += directions @ np.linalg.solve(C @ directions, XYZ[..., None] - C @ M)
        return M.reshape(*responses.shape[:-1], 3)


def no_worse_than(
    plain: Array,
    M: Array,
    responses: Array,
    variance: Variance,
    delta_E: Callable[[Array], Array],
) -> Array:
    """
    Return the matrix ``M`` of least L, unless ``plain`` has a lower mean ΔE.

    L holds only for small errors, and its squares dwell on the worst samples. Where it
    misleads so, the result is the better of ``plain`` and the matrix halfway to it.

    Each illuminant is judged by itself, on ``responses``, ``(illuminants, K,
    samples)``, with any ``variance``. ``delta_E`` gives the true errors of their XYZ,
    ``(..., illuminants, samples, 3)``.
    """

    def gain_of(matrix: Array, points: int) -> tuple[Array, Array]:
        """Return what ``matrix`` saves over ``plain``, and the quadrature's doubt."""
        noisy = with_noise(responses, variance, points)
        baseline, errors = delta_E(np.array([noisy @ plain, noisy @ matrix]))
        gains = baseline - errors  # (copies, illuminants, samples)
        standard_error = np.sqrt(gains.var(axis=0).mean(axis=1) / gains[:, 0].size)
        return gains.mean(axis=(0, 2)), _DECISIVE * standard_error

    rough = min(_ROUGH_COPIES * responses[:, 0].size, POINTS)
    gain, doubt = gain_of(M, rough)
    if (np.abs(gain) < doubt).any():
        gain, _ = gain_of(M, POINTS)
    if (gain >= 0).all():
        return M
    halfway = (M + plain) / 2
    halfway_gain, doubt = gain_of(halfway, rough)
    fallback = np.where((halfway_gain > doubt)[:, None, None], halfway, plain)
    return np.where((gain >= 0)[:, None, None], M, fallback)


def with_noise(responses: Array, variance: Variance, points: int) -> Array:
    """
    Return noisy copies of ``responses``, ``(illuminants, K, samples)``.

    They are ``(copies, illuminants, samples, K)``, with about so many ``points`` in
    all, and a mean over them is an expectation over the noise.
    """
    if not variance.slope.any():  # There is no noise.
        return responses.mT[None]
    deviations = np.sqrt(variance(responses)).mT
    return responses.mT + _quasi_normals(deviations.shape, points) * deviations


@lru_cache(maxsize=8)
def _quasi_normals(shape: tuple[int, ...], total: int) -> Array:
    """Return ``(copies, *shape)`` normal deviates: a Sobol net for each sample."""
    from scipy.stats import qmc  # Slow to import.

    samples = math.prod(shape[:-1])
    copies = 2 ** max(round(math.log2(total / samples)), 0)
    power = math.ceil(math.log2(copies * samples))
    # Half a step keeps the net from 0, whose deviate is infinite.
    half_step = 0.5 ** (power + 1)
    net = qmc.Sobol(shape[-1], scramble=False).random_base2(power) + half_step
    normals = ndtri(net[: copies * samples]).reshape(*shape[:-1], copies, -1)
    return np.moveaxis(normals, -2, 0)


class Loss:
    """
    L at some ``responses``: its ``value``, its ``gradient`` by them, and ``M``.

    Those are means over the illuminants; ``values`` and ``gradients`` hold each one's
    own. A variance that is not linear in the responses comes with its ``slope`` there.
    """

    def __init__(
        self,
        targets: Targets,
        responses: Array,
        variance: Variance,
        slope: Array | None = None,
    ) -> None:
        self._G = targets.forms  # (illuminants, 3, 3, samples)
        self._responses = responses  # (illuminants, K, samples)
        self._N, b = targets.equations(responses, variance)
        lights, K, _ = responses.shape
        self.M = M = np.linalg.solve(self._N, b[..., None]).reshape(lights, K, 3)
        errors = M.mT @ responses - targets.XYZ.mT  # (illuminants, 3, samples)
        self._G_errors = np.einsum("labs,lbs->las", self._G, errors)
        # G times each channel's row of M; and so what that channel's variance costs.
        self._GM = (M @ self._G.reshape(lights, 3, -1)).reshape(lights, K, 3, -1)
        self.noise_costs = (M[:, :, None] @ self._GM)[:, :, 0]  # As the responses.
        if slope is None:
            slope = np.where(responses > 0, variance.slope, 0)
        self._slope = slope
        self.values = np.einsum("las,las->l", errors, self._G_errors)
        self.values += np.einsum("lks,lks->l", self.noise_costs, variance(responses))
        # M is the best for these responses, so its own change adds nothing.
        self.gradients = 2 * M @ self._G_errors + self.noise_costs * slope
        self.value = float(self.values.sum()) / lights
        self.gradient = self.gradients / lights

    def hessian(self, directions: Array) -> Array:
        """
        Return the Hessian by the coefficients of each shot in turn.

        ``directions`` is ``(illuminants, count, k, samples)``: the responses that each
        coefficient adds to its own shot.
        """
        return 2 * self.half_hessians(directions[:, None]).mean(axis=0)

    def half_hessians(self, directions: Array, exact: bool = True) -> Array:
        """
        Return ``JᵀGJ − BᵀN⁻¹B`` for each illuminant: exact, or Gauss and Newton's.

        ``directions`` is ``(illuminants, shots or 1, count, k, samples)``. ``J`` is
        what a coefficient adds to the colours while ``M`` is held, and ``B`` is what it
        adds to ``N vec M − b``. The second term is what ``M`` wins back as it adapts.
        """
        lights, _, count, k, samples = directions.shape
        shots = self.M.shape[1] // k
        unknowns = shots * count
        J = self.M.reshape(lights, shots, 1, k, 3).mT @ directions
        J = J.reshape(lights, unknowns, 3, samples)
        GJ = np.einsum("labs,lubs->luas", self._G, J)
        held = J.reshape(lights, unknowns, -1) @ GJ.reshape(lights, unknowns, -1).mT

        # A coefficient changes the colours, and so the equations of every channel.
        # The axes of B are the illuminant; the coefficient's shot and number; and the
        # equation's X, Y or Z, shot and channel.
        B = GJ.reshape(lights, -1, samples) @ self._responses.mT
        B = B.reshape(lights, shots, count, 3, shots, k)
        if exact:
            # In its own shot it also changes the responses, and so their variance.
            by_response = self._G_errors[:, None] + self._GM * self._slope[:, :, None]
            by_response = by_response.reshape(lights, shots, k, 3, samples)
            in_own_shot = by_response @ np.einsum("ljcks->ljksc", directions)
            for shot in range(shots):
                B[:, shot, :, :, shot] += np.einsum("lkac->lcak", in_own_shot[:, shot])
        # One row for each equation, in the order of vec M.
        B = np.einsum("ljcaik->likajc", B).reshape(lights, -1, unknowns)
        return held - B.mT @ np.linalg.solve(self._N, B)
