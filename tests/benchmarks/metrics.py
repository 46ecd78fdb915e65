"""The Vora-Value against the paper's formula, and the cost of importing."""

import subprocess
import sys
from functools import partial

import colour
import numpy as np

import colour_vora as cv
from tests.benchmarks.timing import Row, duration, growth, race, speed_up
from tests.reference import CMFS, GRID, P, X, vora

LOOPED = 1000
IMPORT = """
import time
start = time.perf_counter()
import colour
middle = time.perf_counter()
import colour_vora
colour_vora.vora_value(colour.MSDS_CAMERA_SENSITIVITIES["Nikon 5100 (NPL)"])
print((time.perf_counter() - middle) / (middle - start))
"""


def by_align(camera):
    shape = colour.SpectralShape(400, 700, 10)
    return vora(camera.copy().align(shape).values, CMFS.copy().align(shape).values)


def one_camera(cameras):
    # colour holds a camera's edge values, where we take zeros.
    whole = [c for c in cameras if c.domain[0] <= 400 and c.domain[-1] >= 700]
    pairs = [(partial(cv.vora_value, c), partial(by_align, c)) for c in whole]
    yield speed_up(
        "vora_value, against align and the paper's formula", pairs, 5, 1e-12, 5
    )


def many_filters(cameras):
    filters = np.random.default_rng(0).uniform(0.2, 1, (1_000_000, 31))

    def stacked(camera, count):
        return cv.vora_value(camera, transmittance=filters[:count])[:LOOPED]

    def looped(Q, observer):
        return [np.trace(P(np.diag(f) @ Q) @ observer) / 3 for f in filters[:LOOPED]]

    pairs = [
        (
            partial(stacked, c, 100_000),
            partial(looped, c.copy()[GRID] * in_range(c), P(X)),
        )
        for c in cameras
    ]
    work = "100,000 filters, for each, against a loop"
    yield speed_up(work, pairs, 100, 1e-12, counts=(100_000, LOOPED))
    pairs = [
        (partial(stacked, c, 100_000), partial(stacked, c, 1_000_000)) for c in cameras
    ]
    yield growth("100,000 to 1,000,000 filters", pairs)


def in_range(camera):
    return ((camera.domain[0] <= GRID) & (camera.domain[-1] >= GRID))[:, None]


def importing(cameras):
    shares = [
        float(subprocess.check_output([sys.executable, "-c", IMPORT])) for _ in range(5)
    ]
    share = np.median(shares)
    yield Row(
        "import and first vora_value, over import colour",
        f"{share:.1%}",
        "< 10%",
        share < 0.1,
    )


def advising(cameras):
    def python(*arguments):
        command = [sys.executable, *arguments]
        return partial(subprocess.run, command, capture_output=True, check=True)

    stock = "--catalogue", "lee", "--catalogue", "isuzu"
    for name in ("Nikon 5100 (NPL)", "any"):
        (ours, theirs), _ = race(
            python("-m", "colour_vora", "advise", name, *stock),
            python("-c", "import colour"),
        )
        measured = f"{ours / theirs:.1f}× ({duration(ours)} against {duration(theirs)})"
        yield Row(
            f"advise {name}, over import colour",
            measured,
            "≤ 2.3×",
            ours <= 2.3 * theirs,
        )
