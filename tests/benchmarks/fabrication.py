"""The catalogue and coating searches."""

from functools import partial

import colour
import numpy as np

import colour_vora as cv
from tests.benchmarks.timing import Row, duration, peak_memory, race


def catalogue(cameras):
    for floor in (0.3, 0):
        searches = [
            partial(
                cv.search_catalogue,
                camera,
                "lee",
                stack=3,
                mean_transmittance=floor,
                shape=colour.SpectralShape(405, 700, 5),
            )
            for camera in cameras
        ]
        seconds = np.median(race(*searches, repeats=1)[0])
        memory = peak_memory(searches[0]) / 2**20
        work = f"2.7 million stacks of Lee gels, floor {floor}"
        yield Row(
            work, f"{duration(seconds)}, {memory:.0f} MB", "≤ 500 MB", memory < 500
        )


def coatings(cameras):
    for work, error in (
        ("12-layer coating", 0),
        ("the same, for 2% thickness error", 0.02),
    ):
        searches = [
            partial(cv.optimise_coating, c, thickness_error=error) for c in cameras
        ]
        yield Row(work, duration(np.median(race(*searches, repeats=1)[0])))


def coated_shots(cameras):
    """Two coatings of 8 layers, against two designed curves and against one coating."""
    objective = cv.DeltaEObjective(None, "D65", "CIE 2000", 1e6)
    figures = []
    for camera in cameras:
        coat = partial(cv.optimise_coating, camera, layers=8, objective=objective)
        (two, one), (pair, _) = race(partial(coat, shots=2), coat, repeats=1)
        coated, curves = (
            cv.colour_error(camera, shots=s, training="rawtoaces", noise=1e6)
            for s in (pair, cv.optimise_shots(camera))
        )
        figures.append(
            [coated.expected_delta_E / curves.expected_delta_E, two / one, two]
        )
    error, time, seconds = np.median(figures, axis=0)
    work = "two coatings of 8 layers"
    yield Row(f"{work}: ΔE over two curves'", f"{error:.2f}×", "≤ 1.15×", error <= 1.15)
    measured = f"{time:.1f}× ({duration(seconds)})"
    yield Row(f"{work}: time over one's", measured, "≤ 4×", time <= 4)
