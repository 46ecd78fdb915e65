"""The exact search of a catalogue's stacks, on arrays."""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from colour_vora.utilities.hints import Array, Mask, Progress

#: Scores for rows of filters, higher is better; rough, below the score that is wanted.
Score: TypeAlias = Callable[[Array, float], Array]

# Numbers in a block of stacks.
_BLOCK = 2**18
# Scores that agree to this many decimals are ties.
_DECIMALS = 12
# The share of its score that a neutral layer must add, to be more than padding.
_EARNED = 1e-4


def beats(value: float, other: float) -> bool:
    """Return whether one score is above another by more than a tie."""
    return value > other + 10.0**-_DECIMALS


def count_stacks(filters: int, stack: int) -> int:
    """Return how many stacks of up to ``stack`` there are, with repeats."""
    return math.comb(filters + stack, stack) - 1


def _families(F: Array, stack: int) -> Iterator[tuple[np.ndarray, Array, int]]:
    """
    Yield every stack once: heads, each with any last filter from ``first`` on.

    A head is given by its filters' indices, padded with −1 to two, and its product.
    """
    yield np.array([[-1, -1]]), np.ones((1, F.shape[1])), 0
    for j in range(len(F) if stack > 1 else 0):
        before = np.arange(-1, j + 1 if stack > 2 else 0)
        products = np.vstack([F[j], F[before[1:]] * F[j]])
        yield np.column_stack([before, np.full(len(before), j)]), products, j


def _padded(
    score: Score, F: Array, neutral: Mask, stacks: np.ndarray, values: Array
) -> Mask:
    """Return which ``stacks`` do as well without one of their neutral layers."""
    padded, present = np.zeros(len(stacks), dtype=bool), stacks >= 0
    suspect = present & neutral[stacks] & (present.sum(axis=1, keepdims=True) > 1)
    for layer in range(3):
        if (rows := suspect[:, layer]).any():
            rest = np.delete(stacks[rows], layer, axis=1)
            without = score(
                np.where(rest[..., None] >= 0, F[rest], 1).prod(axis=1), -np.inf
            )
            padded[rows] |= values[rows] <= without + _EARNED * np.abs(without)
    return padded


def search_stacks(
    score: Score,
    F: Array,
    neutral: Mask,
    stack: int,
    floor: float,
    count: int,
    progress: Progress | None,
) -> tuple[np.ndarray, Array]:
    """Return the best ``count`` stacks' indices, padded with −1, and their scores."""
    chosen, best = np.empty((0, 3), dtype=int), np.empty(0)
    done, step = 0, max(_BLOCK // F.shape[1], 1)
    for indices, heads, first in _families(F, stack):
        means = heads @ F[first:].T / F.shape[1]
        bright = np.argwhere((means >= floor - 1e-12) & (means > 0))
        for start in range(0, len(bright), step):
            head, last = bright[start : start + step].T
            wanted = best[-1] - 10.0**-_DECIMALS if len(best) == count else -np.inf
            values = score(heads[head] * F[first + last], wanted)
            if (worthy := values >= wanted).any():
                found = np.column_stack([indices[head[worthy]], first + last[worthy]])
                kept = ~_padded(score, F, neutral, found, values[worthy])
                chosen = np.vstack([chosen, found[kept]])
                best = np.append(best, values[worthy][kept])
                order = np.lexsort([(chosen >= 0).sum(axis=1), -best.round(_DECIMALS)])
                chosen, best = chosen[order[:count]], best[order[:count]]
        done += means.size
        if progress:
            progress(done, count_stacks(len(F), stack))
    return chosen, best
