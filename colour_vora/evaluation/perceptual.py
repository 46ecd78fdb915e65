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
# So many points a sample settle which of two matrices is better, if they differ by so
# many standard errors. That makes a tolerance analysis several times faster.
_ROUGH_POINTS = 8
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
    def _weighted(self) -> Array:
        return (self.G @ self.XYZ[..., None])[..., 0] / self.G.shape[1]

    @cached_property
    def _energy(self) -> Array:
        return (self._weighted * self.XYZ).sum(axis=(-2, -1))

    def equations(self, responses: Array, variance: Variance) -> tuple[Array, Array]:
        """Return ``N`` and ``b`` in ``N vec M = b``."""
        *batch, K, samples = responses.shape
        moments = responses[..., :, None, :] * responses[..., None, :, :]
        moments = moments.reshape(*batch, K * K, samples)
        diagonal = moments[..., :: K + 1, :]
        diagonal += variance(responses) + diagonal * _RIDGE + _TINY
        N = (moments @ self.weights).reshape(*batch, K, K, 3, 3).swapaxes(-3, -2)
        b = responses @ self._weighted
        return N.reshape(*batch, 3 * K, 3 * K), b.reshape(*batch, 3 * K)

    def bordered(self, responses: Array, variance: Variance) -> Array:
        """Return ``[[N, b], [bᵀ, c]]``, for :meth:`residual`."""
        N, b = self.equations(responses, variance)
        whole = np.empty((*N.shape[:-2], N.shape[-1] + 1, N.shape[-1] + 1))
        whole[..., :-1, :-1], whole[..., -1, :-1], whole[..., :-1, -1] = N, b, b
        # Twice the energy, so that a perfect fit leaves it definite.
        whole[..., -1, -1] = 2 * self._energy
        return whole

    def residuals(self, bordered: Array) -> Array:
        """Return L under each illuminant, from the last pivot."""
        pivot = np.linalg.cholesky(bordered)[..., -1, -1]
        return np.maximum(pivot**2 - self._energy, 0)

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
    variance: Variance | None,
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
    count = len(responses) * responses.shape[-1]
    rough = min(_ROUGH_POINTS * count, POINTS)
    for points in (rough, POINTS):
        noisy = with_noise(responses, variance, points)
        # The axes are (points, illuminants, samples).
        errors, baseline = delta_E(np.array([noisy @ M, noisy @ plain]))
        gains = baseline - errors
        gain = gains.mean(axis=(0, 2))
        standard_error = np.sqrt(gains.var(axis=0).mean(axis=1) / gains[:, 0].size)
        if (gain >= _DECISIVE * standard_error).all():
            return M
    halfway = (M + plain) / 2
    halfway_gain = (baseline - delta_E(noisy @ halfway)).mean(axis=(0, 2))
    fallback = np.where(halfway_gain[:, None, None] > 0, halfway, plain)
    return np.where(gain[:, None, None] >= 0, M, fallback)


def with_noise(responses: Array, variance: Variance | None, points: int) -> Array:
    """
    Return noisy copies of ``responses``, ``(illuminants, K, samples)``.

    They are ``(copies, illuminants, samples, K)``, with about so many ``points`` in
    all, and a mean over them is an expectation over the noise.
    """
    if variance is None:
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
    """L at some ``responses``: its ``value``, its ``gradient`` by them, and ``M``."""

    def __init__(self, targets: Targets, responses: Array, variance: Variance) -> None:
        self._targets, self._responses = targets, responses
        self._N, b = targets.equations(responses, variance)
        self.M = M = np.linalg.solve(self._N, b[..., None]).reshape(
            *responses.shape[:-1], 3
        )
        # Samples last, as (illuminants, ..., 3, samples), for speed.
        errors = M.mT @ responses - targets.XYZ.mT
        self._pull = np.einsum("labs,lbs->las", targets.forms, errors)
        self._GM = (M @ targets.forms.reshape(len(M), 3, -1)).reshape(*M.shape, -1)
        gains = (M[..., None, :] @ self._GM)[..., 0, :]
        self._slope = variance.slope * (responses > 0)
        total = np.vdot(errors, self._pull) + np.vdot(gains, variance(responses))
        self.value = float(total) / len(M)
        self.gradient = (2 * M @ self._pull + gains * self._slope) / len(M)

    def hessian(self, directions: Array) -> Array:
        """
        Return the Hessian by the coefficients of each shot in turn.

        ``directions`` is ``(illuminants, count, k, samples)``: the responses that each
        coefficient adds to its own shot.
        """
        lights, count, k, samples = directions.shape
        shots = self.M.shape[1] // k
        # What each coefficient adds to the samples' XYZ with M held, and G times that.
        added = self.M.reshape(lights, shots, 1, k, 3).mT @ directions[:, None]
        added = added.reshape(lights, -1, 3, samples)
        pulled = np.einsum("labs,lcbs->lcas", self._targets.forms, added)
        flat = lights, shots * count, -1
        held = added.reshape(flat) @ pulled.reshape(flat).mT
        # How each moves the equations for M, which then gives some of that back.
        moved = (pulled.reshape(lights, -1, samples) @ self._responses.mT).reshape(
            lights, shots, count, 3, shots, k
        )
        own = self._pull[:, None] + self._GM * self._slope[:, :, None]
        own = (
            own.reshape(lights, shots, k, 3, samples)
            @ directions.transpose(0, 2, 3, 1)[:, None]
        )
        for shot in range(shots):
            moved[:, shot, :, :, shot] += own[:, shot].transpose(0, 3, 2, 1)
        moved = moved.transpose(0, 4, 5, 3, 1, 2).reshape(lights, -1, shots * count)
        return 2 * (held - moved.mT @ np.linalg.solve(self._N, moved)).mean(axis=0)
