"""
The search for a catalogue's best filter for each shot, on arrays.

L, the expected squared ΔE, follows from the equations ``N vec M = b`` of
``evaluation.perceptual``; see "Colour error with noise" in docs/theory.rst. Split the
unknowns into those of the shots that are *held*, h, and those of a *candidate* for the
last shot, c. Eliminating the held ones leaves the Schur complement

    ⎡ N_cc  b_c ⎤ − E Eᵀ        E = ⎡ N_ch ⎤ C⁻ᵀ        N_hh = C Cᵀ
    ⎣ b_cᵀ   ·  ⎦                   ⎣ b_hᵀ ⎦

from which ``Targets.residual`` reads L. The first term is the candidate's *own*
matrix, made once for each filter, and ``C`` serves every candidate. The shots' noise is
independent, so for responses ``e`` and the form ``G`` of ΔE,

    N_ch = mean over the samples of e_c e_hᵀ ⊗ G
"""

import math

import numpy as np

from colour_vora.evaluation.perceptual import Variance
from colour_vora.optimisation.objectives.expected import ExpectedError
from colour_vora.utilities.hints import Array, Progress

# Filters in a block, which keeps the memory small and the time linear.
_BLOCK = 512


class ShotSearch:
    """L for the rows of ``F`` as shots, each with k channels."""

    def __init__(self, objective: ExpectedError, F: Array) -> None:
        self._targets = objective.targets
        self._shots = objective.shots
        self._variance = objective.variance
        responses = objective.responses(F)
        # (filters, lights, 3 k + 1, 3 k + 1)
        self._own = np.concatenate(
            [
                self._bordered(responses[i : i + _BLOCK])
                for i in range(0, len(F), _BLOCK)
            ]
        )
        # (lights, filters, k, samples)
        self._responses = np.ascontiguousarray(responses.swapaxes(0, 1))

    def _bordered(self, responses: Array) -> Array:
        """Return ``N``, bordered by ``b``, for the channels of some of the shots."""
        channels = responses.shape[-2]
        variance = Variance(
            self._variance.slope[:channels], self._variance.floor[:channels]
        )
        return self._targets.bordered(responses, variance)

    def completions(self, held: list[int], first: int = 0) -> Array:
        """Return L for the filters ``held``, with each candidate from ``first`` on."""
        if not held:
            return self._targets.residual(self._own[first:])
        lights, filters, k, samples = self._responses.shape
        e_h = self._responses[:, held].reshape(lights, -1, samples)
        bordered = self._own[held[0]] if len(held) == 1 else self._bordered(e_h)
        N_hh = bordered[:, :-1, :-1]
        b_h = bordered[:, :-1, -1:]
        inverse_C = np.linalg.inv(np.linalg.cholesky(N_hh))
        last_row = (inverse_C @ b_h).mT

        # Each sample's C⁻¹ (e_h ⊗ G), so that one product with e_c gives E's other
        # rows. The axes are (lights, the candidate's XYZ, held unknowns, samples).
        weights: Array = e_h[:, None, :, None] * self._targets.forms[:, :, None]
        weights = inverse_C[:, None] @ weights.reshape(lights, 3, -1, samples)
        weights = weights.reshape(lights, -1, samples)

        losses = []
        for start in range(first, filters, _BLOCK):
            block = slice(start, start + _BLOCK)
            e_c = self._responses[:, block]
            count = e_c.shape[1]
            rows = e_c.reshape(lights, -1, samples) @ weights.mT
            E = np.empty((lights, count, 3 * k + 1, N_hh.shape[-1]))
            E[:, :, :-1] = rows.reshape(lights, count, 3 * k, -1)
            E[:, :, -1] = last_row
            eliminated = (E @ np.ascontiguousarray(E.mT)).swapaxes(0, 1)
            losses.append(self._targets.residual(self._own[block] - eliminated))
        return np.concatenate(losses)

    def exact(self, progress: Progress | None) -> list[int]:
        """Return the best single filter or pair, repeats included."""
        if self._shots == 1:
            return [int(self.completions([]).argmin())]
        least = np.inf
        best = [0, 0]
        done = 0
        for i in range(len(self._own)):
            losses = self.completions([i], first=i)
            if losses.min() < least * (1 - 1e-9):
                least = losses.min()
                best = [i, i + int(losses.argmin())]
            done += len(losses)
            if progress:
                progress(done, math.comb(len(self._own) + 1, 2))
        return best

    def by_swapping(
        self, starts: int, rng: np.random.Generator, progress: Progress | None
    ) -> list[int]:
        """Return the best set that swapping one filter at a time reaches."""
        ends = []
        for start in range(starts):
            chosen = rng.integers(len(self._own), size=self._shots).tolist()
            loss = np.inf
            settled = 0  # Shots in a row whose filter is the best, given the others.
            while settled < self._shots:
                # The first shot is chosen anew, and goes to the back of the queue.
                choice = chosen.pop(0)
                losses = self.completions(chosen)
                if losses.min() < loss * (1 - 1e-6):
                    loss = losses.min()
                    choice = int(losses.argmin())
                    settled = 0
                chosen.append(choice)
                settled += 1
            ends.append((loss, sorted(chosen)))
            if progress:
                progress(start + 1, starts)
        return min(ends, key=lambda end: end[0])[1]
