"""Colour corrections: from a camera's responses to the observer's XYZ."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from colour.characterisation import polynomial_expansion_Finlayson2015
from scipy.optimize import root

from colour_vora.algebra.subspaces import whiten
from colour_vora.evaluation.perceptual import (
    POINTS,
    Variance,
    no_worse_than,
    variance_of,
    with_noise,
)
from colour_vora.evaluation.simulation import Simulation
from colour_vora.evaluation.weighting_tables import whites
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import Array


@dataclass(frozen=True)
class CorrectionMethod:
    """A kind of correction. Its ``name`` is for people and for files."""

    name: str
    #: It minimises ΔE, with any noise. The others minimise the error in XYZ.
    is_perceptual: bool = False
    #: It is the best of its kind that makes a perfect white exact.
    keeps_white: bool = False
    #: Its matrix multiplies √RG, √GB and √RB as well as R, G and B.
    has_roots: bool = False

    def takes(self, channels: int) -> bool:
        """Return whether it can correct so many channels, over all shots."""
        return channels == 3 or not self.has_roots

    def count_terms(self, channels: int) -> int:
        """Return how many columns its matrix has; refuse channels it cannot take."""
        if not self.takes(channels):
            raise ValueError(
                f'correction "{self.name}" needs three channels, not {channels}'
            )
        return 6 if self.has_roots else channels

    def terms(self, responses: Array) -> Array:
        """Return what its matrix multiplies, for ``responses``, ``(..., channels)``."""
        if not self.has_roots:
            return responses
        # colour drops any axis of length 1.
        terms = polynomial_expansion_Finlayson2015(responses.reshape(-1, 3), 2, True)
        return terms.reshape(*responses.shape[:-1], 6)

    def response_for(self, white: Array, M: Array) -> Array:
        """Return the response nearest to all ones that ``M`` turns into ``white``."""
        if self.has_roots:
            found = root(lambda w: self.terms(w) @ M - white, np.ones(3), tol=1e-14)
            return np.asarray(found.x)
        return 1 + np.linalg.lstsq(M.T, white - M.sum(axis=0))[0]

    def fit(self, simulation: Simulation, filtered: Array) -> Correction:
        """Return it for a ``filtered`` camera's tables, on the training samples."""
        tables = simulation.tables
        passed = whites(filtered)
        camera = filtered / passed
        what = "reflectances" if tables.training is tables.reflectances else "training"
        require_enough_samples(
            tables.training.shape[1], self.count_terms(camera.shape[1]), what
        )
        matrices = self._least_squares(simulation, camera)
        if self.is_perceptual:
            variance = _variance(simulation, passed)
            responses = camera @ tables.training
            targets = simulation.targets
            white = camera.sum(axis=-1), simulation.white[:, 0]
            matrices = no_worse_than(
                matrices.mT,
                targets.fit(responses, variance, white if self.keeps_white else None),
                responses,
                variance,
                partial(simulation.errors, targets.XYZ),
            ).mT
        return Correction(self, camera, passed, matrices)

    def _least_squares(self, simulation: Simulation, camera: Array) -> Array:
        """Return the matrices with the least squared error in XYZ."""
        tables = simulation.tables
        U, T = whiten(self.terms((camera @ tables.training).mT))
        matrices = tables.observer @ tables.training @ U @ T.mT
        if not self.keeps_white:
            return matrices
        # The least change, in the fit's own metric, that makes white exact.
        white = camera.sum(axis=-1, keepdims=True)
        shortfall = simulation.white.mT - matrices @ white
        direction = T @ T.mT @ white
        reach = white.mT @ direction
        if not (reach > 0).all():
            raise ValueError(f'correction "{self.name}" needs the camera to see white')
        return matrices + shortfall @ direction.mT / reach


LEAST_SQUARES = CorrectionMethod("Least Squares")
WHITE_PRESERVING = CorrectionMethod("White Preserving", keeps_white=True)
ROOT_POLYNOMIAL = CorrectionMethod("Root Polynomial", has_roots=True)
PERCEPTUAL = CorrectionMethod("Perceptual", is_perceptual=True)
WHITE_PRESERVING_PERCEPTUAL = CorrectionMethod(
    "White Preserving Perceptual", is_perceptual=True, keeps_white=True
)
CORRECTION_METHODS = {
    method.name: method
    for method in (
        LEAST_SQUARES,
        WHITE_PRESERVING,
        ROOT_POLYNOMIAL,
        PERCEPTUAL,
        WHITE_PRESERVING_PERCEPTUAL,
    )
}


@dataclass(frozen=True, eq=False)
class Correction:
    """
    A fitted correction for each illuminant, and the filtered camera that it is for.

    ``camera`` holds white-balanced weighting tables, ``(illuminants, k, n)``, and
    ``white`` what each was divided by: the share of white that it has left.
    """

    method: CorrectionMethod
    camera: Array
    white: Array
    matrices: Array

    def responses(self, reflectances: Array) -> Array:
        """Return white-balanced responses, ``(illuminants, samples, k)``."""
        return (self.camera @ reflectances).mT

    def colours(self, reflectances: Array) -> Array:
        """Return the corrected XYZ, ``(illuminants, samples, 3)``."""
        return self(self.responses(reflectances))

    def __call__(self, responses: Array) -> Array:
        """Return XYZ for ``responses``, ``(illuminants, samples, k)``."""
        return self.method.terms(responses) @ self.matrices.mT

    def noise_gain(self) -> Array:
        """Return the RMS noise in XYZ for unit noise in each channel, at white."""
        jacobian = self.matrices
        if self.method.has_roots:
            # At white, √(RG) moves by half of each of its channels, and so on.
            halves = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1]]) / 2
            jacobian = jacobian[..., :3] + jacobian[..., 3:] @ halves
        return np.sqrt(np.square(jacobian).sum(axis=(-2, -1)) / 3)


def require_enough_samples(count: int, terms: int, what: str) -> None:
    """Refuse to fit a correction that the samples do not determine."""
    if count < terms:
        raise ValueError(
            f"{what} has too few samples to fit a correction: {count} for {terms} terms"
        )


def as_correction_method(correction: object) -> CorrectionMethod:
    """Return the correction that a user names."""
    return CORRECTION_METHODS[choose(correction, CORRECTION_METHODS, "correction")]


def mean_error(
    simulation: Simulation, correction: Correction, points: int = POINTS
) -> float:
    """Return the mean ΔE over the illuminants, the test samples and any noise."""
    return float(expected_errors(simulation, correction, points).mean())


def expected_errors(
    simulation: Simulation,
    correction: Correction,
    points: int = POINTS,
) -> Array:
    """Return each illuminant's mean ΔE, over the test samples and any noise."""
    responses = correction.camera @ simulation.tables.reflectances
    noisy = with_noise(responses, _variance(simulation, correction.white), points)
    return simulation.delta_E(simulation.to_Lab(correction(noisy))).mean(axis=(0, 2))


def _variance(simulation: Simulation, passed: Array) -> Variance:
    """Return the variance of responses, each divided by the white ``passed``."""
    k = simulation.tables.camera.shape[1]
    return variance_of(simulation.noise, k, passed.shape[1] // k).balanced(passed)
