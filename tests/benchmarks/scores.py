"""The table of cameras against a loop, and how well each score predicts ΔE."""

from dataclasses import astuple
from functools import partial
from itertools import cycle, islice

import colour
import numpy as np
from colour.quality.cfi2017 import load_TCS_CIE2017
from scipy.optimize import minimize
from scipy.stats import spearmanr

import colour_vora as cv
from tests.benchmarks.designs import START, within_bounds
from tests.benchmarks.timing import Row, growth, speed_up
from tests.reference import CMFS, GRID, X, cosines, vora
from tests.scores_reference import index_by_bfgs, weighted

SHAPE = colour.SpectralShape(400, 700, 10)
D65 = colour.SDS_ILLUMINANTS["D65"].copy().align(SHAPE)
OBSERVER = CMFS.copy().align(SHAPE)
SAMPLES = load_TCS_CIE2017(colour.SpectralShape(380, 780, 1))[GRID].T
# How near the loop must come, for each figure in the order of the table's fields.
TOLERANCES = np.array([1e-12, 1e-12, 1e-3, 1e-9, 1e-9, 1e-8, 1e-5, 1e-5])


def by_the_table(cameras):
    named = {str(i): camera for i, camera in enumerate(cameras)}
    rows = sorted(cv.compare_cameras(named), key=lambda row: int(row.name))
    return np.array([astuple(row)[2:] for row in rows]) / TOLERANCES


def by_a_loop(cameras):
    rows = []
    for camera in cameras:
        camera = camera.copy().align(SHAPE)
        Q = camera.values
        f = design_by_slsqp(camera)
        bare, filtered = (delta_E_by_colour(camera, each) for each in (1, f))
        scores = vora(Q, X), weighted(Q, D65.values, SAMPLES), index_by_bfgs(Q)
        rows.append(
            [*scores, bare.mean(), bare.max(), vora(Q, X, f), filtered.mean(), f.mean()]
        )
    return np.array(rows) / TOLERANCES


def design_by_slsqp(camera):
    B = np.linalg.qr(cosines(31, 8)).Q
    mu = cv.RegularisedObjective(camera, basis=B)
    found = minimize(
        mu.value,
        np.full(31, START) @ B,
        jac=mu.gradient,
        method="SLSQP",
        constraints=within_bounds(B),
        options={"ftol": 1e-12, "maxiter": 1000},
    )
    f = B @ found.x
    return f / f.max()


def delta_E_by_colour(camera, f):
    seen_by = partial(
        colour.msds_to_XYZ, illuminant=D65, method="Integration", shape=SHAPE
    )
    RGB = seen_by(SAMPLES * f, camera)
    XYZ = seen_by(SAMPLES, OBSERVER) / 100
    corrected = colour.colour_correction(RGB, RGB, XYZ)
    white = colour.XYZ_to_xy(D65.values @ X)
    true, seen = (colour.XYZ_to_Lab(each, white) for each in (XYZ, corrected))
    return colour.delta_E(true, seen)


def table(cameras):
    pair = partial(by_the_table, cameras), partial(by_a_loop, cameras)
    work = "compare_cameras, against a loop of colour, BFGS and SLSQP"
    yield speed_up(work, [pair], 20, 1)
    more = list(islice(cycle(cameras), 10 * len(cameras)))
    yield growth(
        f"compare_cameras, {len(cameras)} to {len(more)} cameras",
        [(pair[0], partial(by_the_table, more))],
    )


def correlations(cameras):
    """Each score's rank correlation with the ΔE of samples that it has not seen."""
    named = {str(i): camera for i, camera in enumerate(cameras)}
    for light in ("D65", "A", "FL11"):
        rows = cv.compare_cameras(named, illuminants=light, training="rawtoaces")
        scores = {
            "mean q-factor": [cv.q_factor(named[row.name]).mean() for row in rows],
            "Vora-Value": [row.vora_value for row in rows],
            "metamerism index": [row.metamerism_index for row in rows],
            "weighted Vora-Value": [row.weighted_vora_value for row in rows],
        }
        errors = [row.delta_E_mean for row in rows]
        for name, values in scores.items():
            correlation = -spearmanr(values, errors).statistic
            yield Row(
                f"{name}, against the mean ΔE under {light}", f"{correlation:.2f}"
            )
    gaps = -np.diff([row.vora_value for row in rows])
    yield Row("Vora-Values of neighbours, the median gap", f"{np.median(gaps):.4f}")


def measuring_error(cameras):
    """The spread of the scores, under errors of the size that laboratories show."""
    spreads = []
    for camera in cameras:
        copies = cv.analyse_tolerance(
            camera, wavelength_shift=3, transmittance_error=0.05, draws=200
        )
        spreads.append([copies.vora_values.std(), copies.delta_E.std()])
    yield Row(
        "the median standard deviation, with errors of 3 nm and 5%",
        "Vora-Value {:.3f}, mean ΔE {:.2f}".format(*np.median(spreads, axis=0)),
    )
