"""
The exact search of a catalogue's stacks, on arrays.

The rows of ``F`` are the catalogue. A stack is a row of three
indices into it, in rising order, where −1 is an empty place. Its transmittance is the
product of its filters'. The first ``n`` columns of ``F`` are the grid, over which the
light is measured; any others are for the score alone.
"""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from colour_vora.utilities.hints import Array, Mask, Progress

#: Given rows of filters and the score to beat, it returns their scores. Higher is
#: better, and those that fall short may be rough.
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


def _heads(F: Array, stack: int) -> Iterator[tuple[np.ndarray, Array, int]]:
    """
    Yield the stacks' *heads*, which are all of a stack but its last filter, in groups.

    A group is its indices, ``(heads, 2)``; their products, ``(heads, n)``; and the
    first filter that may follow them. So every stack arises once.
    """
    yield np.array([[-1, -1]]), np.ones((1, F.shape[1])), 0
    if stack == 1:
        return
    for j in range(len(F)):
        # Filter j alone and, for stacks of three, after each filter up to itself.
        before = np.arange(-1, j + 1 if stack > 2 else 0)
        products = np.vstack([F[j], F[before[1:]] * F[j]])
        yield np.column_stack([before, np.full(len(before), j)]), products, j


def _padded(
    score: Score, F: Array, neutral: Mask, stacks: np.ndarray, scores: Array
) -> Mask:
    """Return which ``stacks`` do as well without one of their neutral layers."""
    present = stacks >= 0
    removable = present & neutral[stacks] & (present.sum(axis=1, keepdims=True) > 1)
    padded = np.zeros(len(stacks), dtype=bool)
    for layer, rows in enumerate(removable.T):
        if rows.any():
            rest = np.delete(stacks[rows], layer, axis=1)
            layers = np.where(rest[..., None] >= 0, F[rest], 1)  # (stacks, 2, n)
            without = score(layers.prod(axis=1), -np.inf)
            padded[rows] |= scores[rows] <= without + _EARNED * np.abs(without)
    return padded


def search_stacks(
    score: Score,
    F: Array,
    n: int,
    neutral: Mask,
    stack: int,
    floor: float,
    count: int,
    progress: Progress | None,
) -> list[np.ndarray]:
    """Return the filters' indices in each of the best ``count`` stacks, best first."""
    best = np.empty((0, 3), dtype=int)
    best_scores = np.empty(0)
    done = 0
    step = max(_BLOCK // F.shape[1], 1)
    for indices, heads, first in _heads(F, stack):
        # Each stack's mean transmittance, (heads, last filters), without forming it.
        means = heads[:, :n] @ F[first:, :n].T / n
        bright = np.argwhere((means >= floor - 1e-12) & (means > 0))
        for start in range(0, len(bright), step):
            head, last = bright[start : start + step].T
            last = first + last
            to_beat = -np.inf
            if len(best) == count:
                to_beat = best_scores[-1] - 10.0**-_DECIMALS
            scores = score(heads[head] * F[last], to_beat)
            good = scores >= to_beat
            if not good.any():
                continue
            found = np.column_stack([indices[head[good]], last[good]])
            kept = ~_padded(score, F, neutral, found, scores[good])
            best = np.vstack([best, found[kept]])
            best_scores = np.append(best_scores, scores[good][kept])
            # By score and, where that ties, by the number of filters.
            keys = (best >= 0).sum(axis=1), -best_scores.round(_DECIMALS)
            order = np.lexsort(keys)[:count]
            best = best[order]
            best_scores = best_scores[order]
        done += means.size
        if progress:
            progress(done, count_stacks(len(F), stack))
    return [row[row >= 0] for row in best]
