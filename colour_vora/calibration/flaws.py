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

from colour_vora.evaluation.perceptual import Targets, Variance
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

_MOST_ITERATIONS = 100
# A fold has converged when a step would save less than this share of its cost.
_TOLERANCE = 1e-8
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


def _cost_and_derivatives(
    raw: Array, targets: Targets, flaws: Flaws
) -> tuple[Array, Array, Array]:
    """
    Return each fold's cost, half of its gradient by the terms, and half of its Hessian.

    The Hessian is Gauss and Newton's. ``M`` is the best for the ``flaws``, so it drops
    out of the gradient.
    """
    folds, shots = flaws.level.shape
    patches = len(raw)
    unknowns = shots * len(PRIORS)
    e = flaws.removed_from(raw)
    N, b = targets.equations(e, noise_of(e))
    M = np.linalg.solve(N, b[..., None]).reshape(folds, -1, 3)
    # The targets are for a mean over the patches, and the cost is a sum.
    G = patches * targets.forms  # (folds, 3, 3, patches)

    errors = M.mT @ e - targets.XYZ.mT  # (folds, 3, patches)
    G_errors = np.einsum("fabs,fbs->fas", G, errors)
    # What a channel's noise costs, over its e²: (folds, K, patches).
    outer = (M[..., None] * M[..., None, :]).reshape(folds, -1, 9)
    noise_costs = RELATIVE_NOISE**2 * outer @ G.reshape(folds, 9, patches)
    cost = (
        (errors * G_errors).sum(axis=(1, 2))
        + (noise_costs * e * e).sum(axis=(1, 2))
        + np.square(flaws.terms / PRIORS).sum(axis=(1, 2))
    )

    slopes = flaws.slopes_at(e)  # (folds, shots, 7, k, patches)
    by_e = (M @ G_errors + noise_costs * e).reshape(folds, shots, -1, patches)
    gradient = np.einsum("fjtks,fjks->fjt", slopes, by_e) + flaws.terms / PRIORS**2

    # J is what each term adds to the colours while M is held.
    J = M.reshape(folds, shots, 1, -1, 3).mT @ slopes
    J = J.reshape(folds, unknowns, 3, patches)
    G_J = np.einsum("fabs,ftbs->ftas", G, J)
    hessian = J.reshape(folds, unknowns, -1) @ G_J.reshape(folds, unknowns, -1).mT
    hessian += np.diag(np.tile(PRIORS**-2, shots))
    # M then adapts, and undoes a part of that: the Schur complement of its equations.
    coupling = (e[:, None] @ G_J.mT).reshape(folds, unknowns, -1)  # (…, K × 3)
    hessian -= coupling @ np.linalg.solve(patches * N, coupling.mT)
    return cost, gradient.reshape(folds, unknowns), hessian


def fit_flaws(raw: Array, targets: Targets, start: Flaws) -> tuple[Flaws, Array]:
    """
    Return the flaws of each fold, and the variance of their terms if each ΔE is 1.

    The ``targets`` give no weight to the patches that a fold leaves out.
    """
    terms = start.terms.copy()
    cost, gradient, hessian = _cost_and_derivatives(raw, targets, start)
    damping = np.full(len(terms), 1e-4)
    for _ in range(_MOST_ITERATIONS):
        damped = hessian * (1 + damping[:, None, None] * np.eye(gradient.shape[1]))
        step = -np.linalg.solve(damped, gradient[..., None])[..., 0]
        # Only the folds that have not yet converged try their step.
        folds = np.flatnonzero(-(gradient * step).sum(axis=1) > _TOLERANCE * cost)
        if not len(folds):
            break
        tried = (terms + step.reshape(terms.shape))[folds]
        new_cost, new_gradient, new_hessian = _cost_and_derivatives(
            raw,
            Targets(targets.XYZ[folds], targets.G[folds]),
            Flaws(tried, start.level[folds], start.white[folds], start.basis),
        )
        better = new_cost <= cost[folds]
        accepted = folds[better]
        terms[accepted] = tried[better]
        cost[accepted] = new_cost[better]
        gradient[accepted] = new_gradient[better]
        hessian[accepted] = new_hessian[better]
        damping[accepted] /= 10
        refused = folds[~better]
        damping[refused] = np.maximum(10 * damping[refused], 1e-3)
    variance = np.linalg.inv(hessian).diagonal(axis1=1, axis2=2)
    return replace(start, terms=terms), variance.reshape(terms.shape)
