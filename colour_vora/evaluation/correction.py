"""Colour corrections: from a camera's responses to the observer's XYZ."""

from dataclasses import dataclass

import numpy as np
from colour.characterisation import polynomial_expansion_Finlayson2015
from scipy.optimize import root

from colour_vora.algebra.subspaces import whiten
from colour_vora.evaluation.difference import Comparison
from colour_vora.evaluation.noise import NoiseModel
from colour_vora.evaluation.perceptual import variance_of
from colour_vora.inputs.scene import whites
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import Array

CORRECTION_METHODS = (
    "Least Squares",
    "White Preserving",
    "Root Polynomial",
    "Perceptual",
)


@dataclass(frozen=True, eq=False)
class Correction:
    """
    A correction for each illuminant, and the filtered camera that it is for.

    ``camera`` holds white-balanced weighting tables, ``(illuminants, k, n)``, and
    ``white`` what each was divided by: the share of white that it has left.
    """

    camera: Array
    white: Array
    matrices: Array
    root_polynomial: bool

    def responses(self, reflectances: Array) -> Array:
        """Return white-balanced responses, ``(illuminants, samples, k)``."""
        return (self.camera @ reflectances).mT

    def colours(self, reflectances: Array) -> Array:
        """Return the corrected XYZ, ``(illuminants, samples, 3)``."""
        return self(self.responses(reflectances))

    def __call__(self, responses: Array) -> Array:
        """Return XYZ for ``responses``, ``(illuminants, samples, k)``."""
        return terms_of(responses, self.root_polynomial) @ self.matrices.mT

    def noise_gain(self) -> Array:
        """Return the RMS noise in XYZ for unit noise in each channel, at white."""
        jacobian = self.matrices
        if self.root_polynomial:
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


def as_correction(correction: object, shots: int, noise: NoiseModel | None) -> str:
    """Return a user's ``correction``; for ``None``, the one that suits the case."""
    if correction is None:
        return "Perceptual" if shots > 1 and noise else "Least Squares"
    return choose(correction, CORRECTION_METHODS, "correction")


def require_channels_for(method: str, channels: int) -> None:
    """Refuse a correction that so many channels cannot have."""
    if method == "Root Polynomial" and channels != 3:
        raise ValueError(f'correction "{method}" needs three channels, not {channels}')


def fit_correction(
    comparison: Comparison,
    tables: Array,
    method: str,
    noise: NoiseModel | None = None,
    keep_white: bool = False,
) -> Correction:
    """
    Return the correction for a filtered camera, fitted on the training samples.

    With ``keep_white``, it is the best of its kind that makes white exact.
    """
    scene, passed = comparison.scene, whites(tables)
    camera = tables / passed
    require_channels_for(method, camera.shape[1])
    root_polynomial = method == "Root Polynomial"
    terms = terms_of((camera @ scene.training).mT, root_polynomial)
    what = "reflectances" if scene.training is scene.reflectances else "training"
    require_enough_samples(terms.shape[1], terms.shape[2], what)
    if method == "Perceptual":
        k = scene.camera.shape[1]
        variance = variance_of(noise, k, camera.shape[1] // k).balanced(passed)
        wanted = comparison.white[:, 0] if keep_white else None
        M = comparison.targets.fit(terms.mT, variance, wanted)
        return Correction(camera, passed, M.mT, False)
    U, T = whiten(terms)
    matrices = scene.observer @ scene.training @ U @ T.mT
    if keep_white or method == "White Preserving":
        # The least change, in the fit's own metric, that makes white exact.
        white = terms_of(camera.sum(axis=-1)[:, None], root_polynomial).mT
        shortfall = scene.observer.sum(axis=-1, keepdims=True) - matrices @ white
        direction = T @ T.mT @ white
        reach = white.mT @ direction
        if not (reach > 0).all():
            raise ValueError(f'correction "{method}" needs the camera to see white')
        matrices = matrices + shortfall @ direction.mT / reach
    return Correction(camera, passed, matrices, root_polynomial)


def response_for(white: Array, M: Array, root_polynomial: bool) -> Array:
    """Return the response nearest to all ones that ``M`` turns into ``white``."""
    response = np.ones(3 if root_polynomial else len(M))
    if root_polynomial:
        return np.asarray(
            root(lambda w: terms_of(w, True) @ M - white, response, tol=1e-14).x
        )
    return response + np.linalg.lstsq(M.T, white - response @ M)[0]


def mean_error(comparison: Comparison, correction: Correction) -> float:
    """Return the mean ΔE on the test samples, without noise."""
    XYZ = correction.colours(comparison.scene.reflectances)
    return float(comparison.delta_E(comparison.to_Lab(XYZ)).mean())


def terms_of(responses: Array, root_polynomial: bool) -> Array:
    """Return what a matrix multiplies: the responses, and perhaps √RG, √GB and √RB."""
    if not root_polynomial:
        return responses
    # colour drops any axis of length 1.
    terms = polynomial_expansion_Finlayson2015(responses.reshape(-1, 3), 2, True)
    return terms.reshape(*responses.shape[:-1], 6)
