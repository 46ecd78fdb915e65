"""
The flaws of a chart's picture, fitted with its matrix: shading, flare and black level.

A patch at (x, y) in one shot has the true response, as a share of white,

    e = (raw − black) · exp(−p · φ(x, y)) / white − flare

where φ is x, y, x², y² and xy, each less its mean. A shot has seven *terms*: the five
of ``p``, the flare, and the black level. With the symbols of ``perceptual``, they and
the matrix ``M`` minimise

    cost = Σ over patches of [δᵀ G δ + tr(G Mᵀ Σ M)] + ‖terms / PRIORS‖²

where ``δ = Mᵀe − XYZ``, and ``Σ = diag(RELATIVE_NOISE · e)²``. For given terms the best
``M`` is one linear solve, so Levenberg and Marquardt's method has only the terms as its
unknowns. The manual's page on theory gives the reasons, under "flaws".

Each fold of a cross-validation is a fit of its own. All are solved side by side, along
the first axis of each array, which is about ten times as fast as a loop over SciPy's
solver. K counts the channels of all shots, and k those of one.
"""

from dataclasses import dataclass, replace

import numpy as np

from colour_vora.evaluation.perceptual import Loss, Targets, Variance
from colour_vora.utilities.hints import Array

#: What is taken as the noise of a patch's value, as a share of it.
RELATIVE_NOISE = 0.003
#: The size to expect of five terms of shading, of flare as a share of white, and of
#: the black level as a share of the mean raw value.
PRIORS = np.array([0.15, 0.15, 0.15, 0.15, 0.15, 0.02, 0.1])
#: The places of those among a shot's terms.
SHADING = slice(5)
FLARE = 5
BLACK = 6

# The exact Hessian is used only after so many steps, when the optimum is near.
_ROUGH_ITERATIONS = 3
_MOST_ITERATIONS = 60
# A fold has converged when a step would save less than this share of its cost.
_TOLERANCE = 1e-7
# No light falls off by more than the exponential of this across a chart.
_STEEPEST = 5


def shading_basis(cells: np.ndarray | None, count: int) -> Array:
    """Return φ, ``(patches, 5)``; all zero if the patches' places are unknown."""
    if cells is None:
        return np.zeros((count, 5))
    y, x = (2 * cells / np.maximum(cells.max(axis=0), 1) - 1).T
    basis = np.column_stack([x, y, x * x, y * y, x * y])
    return basis - basis.mean(axis=0)


@dataclass(frozen=True, eq=False)
class Flaws:
    """The flaws that each fold finds in each shot."""

    #: ``(folds, shots, 7)``, in the order of :data:`PRIORS`.
    terms: Array
    #: The mean raw value, which is the unit of the black level: ``(folds, shots)``.
    level: Array
    #: A first estimate of white's raw value, ``(folds, K)``.
    white: Array
    #: φ, ``(patches, 5)``.
    basis: Array

    @property
    def light(self) -> Array:
        """The light on each patch over its mean, as ``(folds, shots, patches)``."""
        logarithm = self.terms[..., SHADING] @ self.basis.T
        return np.exp(logarithm.clip(-_STEEPEST, _STEEPEST))

    @property
    def black(self) -> Array:
        """The black level in the units of the raw values, ``(folds, shots)``."""
        return self.terms[..., BLACK] * self.level

    @property
    def lit_white(self) -> Array:
        """White's raw value at each patch's place, ``(folds, shots, k, patches)``."""
        return self.light[:, :, None] * self.white.reshape(*self.level.shape, -1, 1)

    def removed_from(self, raw: Array) -> Array:
        """Return ``e``, ``(folds, K, patches)``, for ``raw``, ``(patches, K)``."""
        folds, shots = self.level.shape
        by_shot = raw.T.reshape(shots, -1, len(raw))
        e = (by_shot - self.black[..., None, None]) / self.lit_white
        e -= self.terms[..., FLARE, None, None]
        return e.reshape(folds, -1, len(raw))

    def slopes_at(self, e: Array) -> Array:
        """Return ``∂e/∂terms`` within each shot: ``(folds, shots, 7, k, patches)``."""
        lit_white = self.lit_white
        with_flare = e.reshape(lit_white.shape) + self.terms[..., FLARE, None, None]
        slopes = np.empty((*self.terms.shape, *lit_white.shape[2:]))
        slopes[:, :, SHADING] = -with_flare[:, :, None] * self.basis.T[:, None]
        slopes[:, :, FLARE] = -1
        slopes[:, :, BLACK] = -self.level[..., None, None] / lit_white
        return slopes


def no_flaws(
    raw: Array, shots: int, XYZ: Array, white: Array, basis: Array, used: Array
) -> Flaws:
    """Return the start of a fit. ``used`` is 1 for each fold's patches, and else 0."""
    means = used @ np.abs(raw) / used.sum(axis=1, keepdims=True)
    # A line from colour to raw value has a slope that no offset can disturb.
    design = np.column_stack([XYZ, np.ones(len(XYZ))])
    weighted = design.T * used[:, None]
    line = np.linalg.solve(weighted @ design + 1e-12 * np.eye(4), weighted @ raw)
    return Flaws(
        terms=np.zeros((len(used), shots, len(PRIORS))),
        level=means.reshape(len(used), shots, -1).mean(axis=-1),
        white=np.maximum(white @ line[:, :3], means / 10),
        basis=basis,
    )


def noise_of(e: Array) -> Variance:
    """Return the variance ``(RELATIVE_NOISE · e)²``, which keeps ``M`` modest."""
    # A variance takes its slope only where e is positive, so the floor has the rest.
    return Variance(RELATIVE_NOISE**2 * e, (RELATIVE_NOISE * np.minimum(e, 0)) ** 2)


class _Point:
    """Each fold's ``cost`` at some flaws, and half of its ``gradient`` by the terms."""

    def __init__(self, raw: Array, targets: Targets, flaws: Flaws) -> None:
        folds, shots = flaws.level.shape
        patches = len(raw)
        self._basis = flaws.basis
        e = flaws.removed_from(raw)
        # Each fold takes an illuminant's place. L is a mean, and the cost is a sum.
        summed = Targets(targets.XYZ, patches * targets.G)
        self._loss = Loss(summed, e, noise_of(e), slope=2 * RELATIVE_NOISE**2 * e)
        self.cost = self._loss.values + np.square(flaws.terms / PRIORS).sum(axis=(1, 2))

        by_e = self._loss.gradients / 2
        self._slopes = flaws.slopes_at(e)  # (folds, shots, 7, k, patches)
        # Each patch's part of the gradient: (folds, shots, 7, patches).
        self._parts = (self._slopes * by_e.reshape(folds, shots, 1, -1, patches)).sum(3)
        gradient = self._parts.sum(axis=-1) + flaws.terms / PRIORS**2
        self.gradient = gradient.reshape(folds, -1)

    def hessian(self, exact: bool) -> Array:
        """Return half of the Hessian: Gauss and Newton's, or ``exact`` if definite."""
        shots = self._slopes.shape[1]
        H = self._loss.half_hessians(self._slopes, exact)
        H += np.diag(np.tile(PRIORS**-2, shots))
        if not exact:
            return H
        # Shot s's terms meet those of shot t in the second order only if t is s.
        within = np.einsum("fsab,st->fsatb", self._second_order(), np.eye(shots))
        H += within.reshape(H.shape)
        definite = np.linalg.eigvalsh(H)[:, :1, None] > 0
        return H if definite.all() else np.where(definite, H, self.hessian(exact=False))

    def _second_order(self) -> Array:
        """Return the curvature that ``Loss`` lacks, ``(folds, shots, 7, 7)``."""
        folds, shots, terms, _, _ = self._slopes.shape
        # The noise's cost is quadratic in e.
        slopes = self._slopes.reshape(folds, shots, terms, -1)
        costs = RELATIVE_NOISE**2 * self._loss.noise_costs.reshape(folds, shots, 1, -1)
        H = (slopes * costs) @ slopes.mT

        # e is exponential in the shading. So any slope but the flare's changes with a
        # term of the shading by −φ times itself.
        by_shading = -self._parts @ self._basis  # (folds, shots, 7, 5)
        by_shading[:, :, FLARE] = 0
        H[..., SHADING] += by_shading
        H[:, :, SHADING, BLACK] += by_shading[:, :, BLACK]
        return H


def fit_flaws(raw: Array, targets: Targets, start: Flaws) -> tuple[Flaws, Array]:
    """
    Return the flaws of each fold, and the variance of their terms if each ΔE is 1.

    The ``targets`` give no weight to the patches that a fold leaves out.
    """
    terms = start.terms.copy()
    variance = np.empty(terms.shape)
    damping = np.full(len(terms), 1e-4)

    def point_at(terms: Array, folds: np.ndarray) -> _Point:
        flaws = Flaws(terms[folds], start.level[folds], start.white[folds], start.basis)
        return _Point(raw, Targets(targets.XYZ[folds], targets.G[folds]), flaws)

    folds = np.arange(len(terms))  # Those that have not yet converged.
    point = point_at(terms, folds)
    for iteration in range(_MOST_ITERATIONS):
        hessian = point.hessian(exact=iteration >= _ROUGH_ITERATIONS)
        inverse = np.linalg.inv(hessian)
        variance[folds] = inverse.diagonal(axis1=1, axis2=2).reshape(terms[folds].shape)
        damped = hessian * (1 + damping[folds, None, None] * np.eye(hessian.shape[1]))
        step = -np.linalg.solve(damped, point.gradient[..., None])[..., 0]
        tried = terms.copy()
        tried[folds] += step.reshape(terms[folds].shape)

        moving = -(point.gradient * step).sum(axis=1) > _TOLERANCE * point.cost
        folds = folds[moving]
        if not len(folds):
            break
        trial = point_at(tried, folds)
        better = trial.cost <= point.cost[moving]
        terms[folds[better]] = tried[folds[better]]
        more_damping = np.maximum(10 * damping[folds], 1e-3)
        damping[folds] = np.where(better, damping[folds] / 10, more_damping)
        point = trial if better.all() else point_at(terms, folds)
    return replace(start, terms=terms), variance
