"""The search for a catalogue's best filter for each shot, on arrays."""

from collections.abc import Callable

import numpy as np

from colour_vora.evaluation.perceptual import Variance
from colour_vora.optimisation.objectives.expected import ExpectedError
from colour_vora.utilities.hints import Array

# Filters in a block, which keeps the memory small and the time linear.
_BLOCK = 512


class ShotSearch:
    """
    L for the rows of ``F`` as shots.

    Its equations are blocks, one for each pair of shots. With all shots but the last
    held, their part is factorised once, and each candidate for the last costs only
    the Schur complement.
    """

    def __init__(self, objective: ExpectedError, F: Array) -> None:
        self._targets, self._shots = objective.targets, objective.shots
        self._variance = objective.variance
        # Illuminants first: (illuminants, filters, k, samples).
        self._responses = np.ascontiguousarray(objective.responses(F).swapaxes(0, 1))
        blocks = (self._responses[:, i : i + _BLOCK] for i in range(0, len(F), _BLOCK))
        own = self._first(self._responses.shape[2])
        self._own = np.concatenate(
            [self._targets.bordered(b.swapaxes(0, 1), own) for b in blocks]
        )

    def _first(self, channels: int) -> Variance:
        return Variance(
            self._variance.slope[:channels], self._variance.floor[:channels]
        )

    def completions(self, held: list[int], first: int = 0) -> Array:
        """Return L for the filters ``held`` with each one from ``first`` on."""
        if not held:
            return self._targets.residual(self._own[first:])
        lights, filters, k, samples = self._responses.shape
        head = self._responses[:, held].reshape(lights, -1, samples)
        if len(held) == 1:
            whole = self._own[held[0]]
        else:
            whole = self._targets.bordered(head, self._first(head.shape[1]))
        size = whole.shape[-1] - 1
        whitening = np.linalg.inv(np.linalg.cholesky(whole[:, :-1, :-1]))
        explained = whitening @ whole[:, :-1, -1:]
        # For each of the candidate's X, Y and Z: the held unknowns, by samples.
        cross: Array = head[:, None, :, None] * self._targets.forms[:, :, None]
        cross = whitening[:, None] @ cross.reshape(lights, 3, size, samples)
        cross = cross.reshape(lights, -1, samples)
        losses = []
        for start in range(first, filters, _BLOCK):
            block = self._responses[:, start : start + _BLOCK]
            count = block.shape[1]
            rows = np.empty((lights, count, 3 * k + 1, size))
            product = block.reshape(lights, -1, samples) @ cross.mT
            rows[:, :, :-1] = product.reshape(lights, count, 3 * k, -1)
            rows[:, :, -1] = explained.mT
            taken = (rows @ np.ascontiguousarray(rows.mT)).swapaxes(0, 1)
            losses.append(
                self._targets.residual(self._own[start : start + count] - taken)
            )
        return np.concatenate(losses)

    def exact(self, tick: Callable[[int], object]) -> list[int]:
        """Return the best single filter or pair, repeats included."""
        if self._shots == 1:
            return [int(self.completions([]).argmin())]
        best, chosen = np.inf, [0, 0]
        for i in range(len(self._own)):
            losses = self.completions([i], i)
            if losses.min() < best * (1 - 1e-9):
                best, chosen = losses.min(), [i, i + int(losses.argmin())]
            tick(len(losses))
        return chosen

    def swapping(
        self, starts: int, rng: np.random.Generator, tick: Callable[[int], object]
    ) -> list[int]:
        """Return the best set that swapping one filter at a time reaches."""
        best, chosen = np.inf, []
        for _ in range(starts):
            current = rng.integers(len(self._own), size=self._shots).tolist()
            loss, idle = np.inf, 0
            while idle < self._shots:
                losses = self.completions(current[1:])
                if losses.min() < loss * (1 - 1e-6):
                    loss, idle, current[0] = losses.min(), 0, int(losses.argmin())
                current, idle = [*current[1:], current[0]], idle + 1
            if loss < best:
                best, chosen = loss, sorted(current)
            tick(1)
        return chosen
