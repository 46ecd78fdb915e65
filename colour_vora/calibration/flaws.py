"""
The flaws of a chart's picture, fitted with its matrix: shading, flare and black level.

For a patch at (x, y) in one shot, the true response is

    (raw − black) · exp(−p · φ(x, y)) − flare · white

For given flaws the best matrix is one linear solve, so Levenberg and Marquardt's
method has only seven unknowns a shot. Every fold of a cross-validation is a fit of
its own, and all are solved side by side, along the first axis of each array.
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
FLARE, BLACK = 5, 6

_ROUGH_ITERATIONS, _MOST_ITERATIONS, _TOLERANCE = 3, 60, 1e-7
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
    """
    For each fold: ``terms``, ``(folds, shots, 7)``, in the order of :data:`PRIORS`.

    The black level is in units of ``level``, ``(folds, shots)``. The flare has the
    colour of ``white``, ``(folds, channels)``, a first estimate of white's raw value.
    """

    terms: Array
    level: Array
    white: Array
    basis: Array

    @property
    def light(self) -> Array:
        """The light on each patch over its mean, as ``(folds, shots, patches)``."""
        return np.exp(
            (self.terms[..., :FLARE] @ self.basis.T).clip(-_STEEPEST, _STEEPEST)
        )

    @property
    def black(self) -> Array:
        """The black level in the units of the raw values, ``(folds, shots)``."""
        return self.terms[..., BLACK] * self.level

    def removed_from(self, raw: Array) -> Array:
        """Return true responses, 1 for white, as ``(folds, channels, patches)``."""
        folds, shots = self.level.shape
        even = raw.T.reshape(shots, -1, len(raw)) - self.black[..., None, None]
        even /= self.light[:, :, None] * self.white.reshape(folds, shots, -1, 1)
        even -= self.terms[..., FLARE, None, None]
        return even.reshape(folds, -1, len(raw))


def no_flaws(
    raw: Array, shots: int, XYZ: Array, white: Array, basis: Array, used: Array
) -> Flaws:
    """Return the start of a fit. ``used`` is 1 for each fold's patches, and else 0."""
    sizes = used @ np.abs(raw) / used.sum(axis=1, keepdims=True)
    # A slope from colour to raw value, which no offset can disturb.
    design = np.column_stack([XYZ, np.ones(len(XYZ))])
    weighted = design.T * used[:, None]
    slopes = np.linalg.solve(weighted @ design + 1e-12 * np.eye(4), weighted @ raw)
    estimate = white @ slopes[:, :3]
    return Flaws(
        np.zeros((len(used), shots, len(PRIORS))),
        sizes.reshape(len(used), shots, -1).mean(axis=-1),
        np.maximum(estimate, sizes / 10),
        basis,
    )


class _Point:
    """The cost of each fold at some flaws, with its best matrix ``M``."""

    def __init__(self, raw: Array, targets: Targets, flaws: Flaws) -> None:
        self.flaws, self._targets = flaws, targets
        self._e = e = flaws.removed_from(raw)
        count = len(raw)
        self._N, b = targets.equations(e, noise_of(e))
        self._M = M = np.linalg.solve(self._N, b[..., None]).reshape(len(e), -1, 3)
        errors = M.mT @ e - targets.XYZ.mT
        # The targets' forms are for a mean over the patches, and the cost is a sum.
        self._pull = count * np.einsum("fabs,fbs->fas", targets.forms, errors)
        outer = (M[..., None] * M[..., None, :]).reshape(len(e), -1, 9)
        self._gains = count * RELATIVE_NOISE**2 * (outer @ targets.weights.mT)
        self.cost = (
            (errors * self._pull).sum(axis=(1, 2))
            + (self._gains * e * e).sum(axis=(1, 2))
            + np.square(flaws.terms / PRIORS).sum(axis=(1, 2))
        )

    def model(self, near: bool) -> tuple[Array, Array]:
        """
        Return half of the gradient by the terms, and half of the Hessian.

        Gauss and Newton's Hessian stands in, unless the optimum is ``near`` and the
        true one is positive definite.
        """
        flaws, e, M, forms = self.flaws, self._e, self._M, self._targets.forms
        (folds, shots), count = flaws.level.shape, e.shape[-1]
        size, by_shot = shots * len(PRIORS), (folds, shots, 1, -1, count)
        moves = self._moves()
        flat = moves.reshape(folds, shots, len(PRIORS), -1)
        by_e = (M @ self._pull + self._gains * e).reshape(by_shot)
        along = (moves * by_e).sum(axis=3)
        gradient = along.sum(axis=-1) + flaws.terms / PRIORS**2

        # What each term adds to the colours with the matrix held, and how it moves the
        # equations for the matrix, which then gives some of that back.
        added = M.reshape(folds, shots, 1, -1, 3).mT @ moves
        added = added.reshape(folds, size, 3, count)
        pulled = count * np.einsum("fabs,ftbs->ftas", forms, added)
        held = added.reshape(folds, size, -1) @ pulled.reshape(folds, size, -1).mT
        held += np.diag(np.tile(PRIORS**-2, shots))
        moved = (pulled.reshape(folds, -1, count) @ e.mT).reshape(folds, size, 3, -1).mT
        inverse = np.linalg.inv(self._N) / count

        def hessian() -> Array:
            rows = moved.reshape(folds, size, -1)
            return held - rows @ inverse @ rows.mT

        rough = hessian()
        if not near:
            return gradient.reshape(folds, size), rough
        # The second derivatives, and those of the noise, each stay within one shot.
        GM = (M @ forms.reshape(folds, 3, -1)).reshape(folds, -1, 3, count)
        own = self._pull[:, None] + 2 * count * RELATIVE_NOISE**2 * GM * e[:, :, None]
        own = own.reshape(folds, shots, -1, 3, count) @ moves.transpose(0, 1, 3, 4, 2)
        bends = (flat * self._gains.reshape(folds, shots, 1, -1)) @ flat.mT
        by_shading = -along @ flaws.basis
        by_shading[:, :, FLARE] = 0
        bends[..., :FLARE] += by_shading
        bends[:, :, :FLARE, BLACK] += by_shading[:, :, BLACK]
        k = own.shape[2]
        for shot in range(shots):
            terms = slice(shot * len(PRIORS), (shot + 1) * len(PRIORS))
            held[:, terms, terms] += bends[:, shot]
            moved[:, terms, shot * k : (shot + 1) * k] += np.moveaxis(
                own[:, shot], -1, 1
            )
        exact = hessian()
        definite = np.linalg.eigvalsh(exact)[:, :1, None] > 0
        return gradient.reshape(folds, size), np.where(definite, exact, rough)

    def _moves(self) -> Array:
        """Return what each term adds to its shot: ``(folds, shots, 7, k, patches)``."""
        flaws = self.flaws
        by_shot = (*flaws.level.shape, -1, self._e.shape[-1])
        even = self._e.reshape(by_shot) + flaws.terms[..., FLARE, None, None]
        moves = np.empty((*flaws.terms.shape, *even.shape[2:]))
        moves[:, :, :FLARE] = -even[:, :, None] * flaws.basis.T[:, None]
        moves[:, :, FLARE] = -1
        moves[:, :, BLACK] = -flaws.level[..., None, None] / (
            flaws.light[:, :, None] * flaws.white.reshape(*by_shot[:3], 1)
        )
        return moves


def noise_of(responses: Array) -> Variance:
    """Return the variance of patches' values, which keeps a matrix from extremes."""
    return Variance(
        RELATIVE_NOISE**2 * responses, np.minimum(responses, 0) ** 2 * RELATIVE_NOISE**2
    )


def fit_flaws(raw: Array, targets: Targets, start: Flaws) -> tuple[Flaws, Array]:
    """
    Return the flaws of each fold, and their variance if each ΔE is about 1.

    The ``targets`` give no weight to the patches that a fold leaves out.
    """
    terms, variance = start.terms.copy(), np.empty(start.terms.shape)
    # The folds that have not yet converged, and the damping of each.
    folds, damping = np.arange(len(terms)), np.full(len(terms), 1e-4)

    def at(own: Array) -> _Point:
        flaws = Flaws(own, start.level[folds], start.white[folds], start.basis)
        return _Point(raw, own_targets, flaws)

    own_targets = targets
    point = at(terms)
    for iteration in range(_MOST_ITERATIONS):
        gradient, hessian = point.model(near=iteration >= _ROUGH_ITERATIONS)
        damped = hessian * (1 + damping[:, None, None] * np.eye(gradient.shape[1]))
        step = -np.linalg.solve(damped, gradient[..., None])[..., 0]
        moving = -(gradient * step).sum(axis=1) > _TOLERANCE * point.cost
        variance[folds] = (
            np.linalg.inv(hessian).diagonal(0, 1, 2).reshape(terms[folds].shape)
        )
        if not moving.any():
            break
        if not moving.all():
            folds = folds[moving]
            own_targets = Targets(targets.XYZ[folds], targets.G[folds])
        tried = terms[folds] + step[moving].reshape(terms[folds].shape)
        trial = at(tried)
        better = trial.cost <= point.cost[moving]
        terms[folds[better]] = tried[better]
        damping = np.where(
            better, damping[moving] / 10, np.maximum(10 * damping[moving], 1e-3)
        )
        point = trial if better.all() else at(terms[folds])
    return replace(start, terms=terms), variance
