"""Measure two pieces of work side by side."""

import time
import tracemalloc
from dataclasses import dataclass

import numpy as np


@dataclass
class Row:
    work: str
    measured: str
    target: str = ""
    met: bool = True
    #: Whether the target is a ratio of speeds, which is set for the 52 cameras' median.
    for_the_52: bool = False


def race(*runs, repeats=3):
    """Return each run's least time and its result, taking the runs in turn."""
    times, results = np.full(len(runs), np.inf), [None] * len(runs)
    for _ in range(repeats):
        for i, run in enumerate(runs):
            start = time.perf_counter()
            results[i] = run()
            times[i] = min(times[i], time.perf_counter() - start)
    return times, results


def peak_memory(run):
    """Return the most bytes that ``run`` holds at once."""
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def speed_up(work, pairs, least, tolerance, repeats=3, counts=(1, 1), lower_wins=False):
    """
    Return the median ratio over ``pairs`` of (ours, theirs), which must agree.

    Where the results are losses, ``lower_wins``: ours may also be the better one.
    """
    times, worst = [], 0
    for pair in pairs:
        seconds, (ours, theirs) = race(*pair, repeats=repeats)
        gap = np.subtract(ours, theirs)
        worst = np.maximum(worst, np.max(gap if lower_wins else np.abs(gap)))
        times.append(seconds / counts)
    ratio = np.median([theirs / ours for ours, theirs in times])
    ours, theirs = map(duration, np.median(times, axis=0))
    measured = f"{ratio:.1f}× ({ours} against {theirs})"
    if not worst <= tolerance:
        return Row(
            work, f"the results differ by {worst:.2g}", f"≤ {tolerance:g}", False
        )
    if least is None:
        return Row(work, measured)
    return Row(work, measured, f"≥ {least}×", ratio >= least, for_the_52=True)


def growth(work, pairs):
    """Return the median growth in time and memory over ``pairs`` of (small, large)."""
    ratios = []
    for small, large in pairs:
        seconds, _ = race(small, large)
        ratios.append(
            [seconds[1] / seconds[0], peak_memory(large) / peak_memory(small)]
        )
    time, memory = np.median(ratios, axis=0)
    measured = f"time {time:.1f}×, memory {memory:.1f}×"
    return Row(work, measured, "≤ 12×", max(time, memory) <= 12)


def duration(seconds):
    scale, unit = next(
        pair
        for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"))
        if seconds >= pair[0]
    )
    return f"{seconds / scale:.3g} {unit}"
