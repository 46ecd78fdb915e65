"""L as a function of a lamp's drive levels."""

import numpy as np

from colour_vora.evaluation.perceptual import Loss
from colour_vora.optimisation.objectives.expected import ExpectedError, ExpectedPoint
from colour_vora.utilities.hints import Array


class LampError:
    """
    L for the levels of each shot, end to end, whatever their scale.

    ``spectra`` is ``(channels, n)``. The shots' mean luminance is the illuminant's.
    """

    def __init__(self, expected: ExpectedError, spectra: Array) -> None:
        tables, self._expected = expected.tables, expected
        self._luminances = spectra @ tables.luminosity / expected.shots
        # (channels, illuminants, k, samples)
        self._responses = (tables.radiant * spectra[:, None, None]) @ tables.training
        self._directions = np.ascontiguousarray(self._responses.swapaxes(0, 1))

    def __call__(self, levels: Array) -> ExpectedPoint:
        """Return the objective at ``levels``."""
        expected, each = self._expected, self._responses
        W = levels.reshape(expected.shots, -1)
        luminance = max(float((W @ self._luminances).sum()), 1e-30)
        W, flat = W / luminance, each.reshape(len(each), -1)
        responses = (W @ flat).reshape(-1, *each.shape[1:]).swapaxes(0, 1)
        loss = Loss(
            expected.targets,
            responses.reshape(len(responses), -1, each.shape[-1]),
            expected.variance,
        )
        by_responses = loss.gradient
        by_W = (
            by_responses.reshape(responses.shape).swapaxes(0, 1).reshape(len(W), -1)
            @ flat.T
        )
        gradient = (by_W - np.vdot(by_W, W) * self._luminances) / luminance

        def hessian(B: Array) -> Array:
            # Through the division by the luminance, by the chain rule.
            weights, slope = np.tile(self._luminances, len(W)), gradient.ravel()
            jacobian = (np.eye(W.size) - np.outer(W, weights)) / luminance
            H = jacobian.T @ loss.hessian(self._directions) @ jacobian
            H -= (np.outer(weights, slope) + np.outer(slope, weights)) / luminance
            # L ignores the scale, so it is stiffened there to hold the scale still.
            H += np.outer(weights, weights) * (np.abs(H).max() / (weights @ weights))
            return B.T @ H @ B

        return ExpectedPoint(
            levels,
            loss.value,
            gradient.ravel(),
            lambda: np.abs(hessian(np.eye(W.size)).diagonal()),
            hessian,
        )
