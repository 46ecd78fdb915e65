"""Shots against plain loops, and the table of routes."""

import math
from functools import partial
from itertools import combinations_with_replacement
from unittest.mock import patch

import colour
import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize

import colour_vora as cv
from colour_vora.datasets.stock import lee_stock
from colour_vora.fabrication.shots.design import shot_starts
from colour_vora.optimisation.constraints import Constraints, make_constraints
from colour_vora.spectra.band import Band
from tests.benchmarks.designs import large_scene, within_bounds
from tests.benchmarks.timing import Row, growth, peak_memory, speed_up
from tests.noise_reference import PATCHES, forms, light, true_colours
from tests.reference import GRID, SHARED, cosines


def lean_loss(camera):
    """Each shot's electrons, and L from them, with all that can be done beforehand."""
    Q, E, x, G = camera.copy()[GRID], light("D65"), true_colours(PATCHES), forms("D65")
    tables, flat = (Q.T * E) / (E @ Q)[:, None] * 5e5, G.reshape(-1, 9)
    weighted = np.einsum("sab,sb->sa", G, x)
    energy = np.vdot(weighted, x)

    def loss(e):
        moments = (e[:, None] * e).reshape(36, -1)
        moments[::7] += e + 9
        N = (moments @ flat).reshape(6, 6, 3, 3).swapaxes(1, 2).reshape(18, 18)
        b = (e @ weighted).ravel()
        return (energy - b @ np.linalg.solve(N, b)) / len(x)

    return lambda f: (tables * f) @ PATCHES, loss


def pairs(cameras):
    gels = [np.ones(31), *(gel.at(GRID)[:, 0] for gel in lee_stock().filters.values())]

    def looped(camera):
        electrons, loss = lean_loss(camera)
        each = [electrons(f) for f in gels]
        return min(
            loss(np.vstack(pair)) for pair in combinations_with_replacement(each, 2)
        )

    def ours(camera):
        return cv.optimise_shots(camera, catalogue="lee").loss

    work = f"all {math.comb(len(gels) + 1, 2):,} pairs of Lee gels or clear"
    races = [(partial(ours, c), partial(looped, c)) for c in cameras]
    yield speed_up(f"{work}, against a loop", races, 10, 1e-4)
    memory = peak_memory(races[0][0]) / 2**20
    yield Row(f"{work}, memory", f"{memory:.0f} MB", "≤ 500 MB", memory < 500)


def curves(cameras):
    B = np.linalg.qr(cosines(31, 8)).Q
    both = block_diag(B, B)
    starts = shot_starts(
        make_constraints(8, (0.2, 1), None, Band(GRID)), 2, 16, np.random.default_rng(0)
    )

    def slsqp(camera):
        electrons, loss = lean_loss(camera)
        settings = {
            "method": "SLSQP",
            "constraints": within_bounds(both),
            "options": {"ftol": 1e-8, "maxiter": 2000, "eps": 1e-6},
        }

        def at(c):
            return loss(np.vstack([electrons(B @ c[:8]), electrons(B @ c[8:])]))

        return min(minimize(at, start @ both, **settings).fun for start in starts)

    races = [
        (lambda c=c: cv.optimise_shots(c).loss, partial(slsqp, c)) for c in cameras
    ]
    yield speed_up(
        "two designed curves, against SLSQP with differences",
        races,
        5,
        1e-4,
        lower_wins=True,
    )


def scaling(cameras):
    R, rng = large_scene()[0], np.random.default_rng(0)
    stock = np.array([gel.at(GRID)[:, 0] for gel in lee_stock().filters.values()])
    mixed = dict(enumerate(stock[rng.integers(251, size=(2, 790))].mean(axis=0)))

    def search(camera, samples=200, filters=250):
        objective = cv.DeltaEObjective(R[:, :samples], "D65", "CIE 2000", 1e6)
        catalogue = dict(list(mixed.items())[:filters]) if filters else None
        return cv.optimise_shots(camera, catalogue=catalogue, objective=objective)

    for work, small, large in [
        ("pairs, 200 to 2,000 samples", {}, {"samples": 2000}),
        ("pairs, of 250 to 790 filters", {}, {"filters": 790}),
        (
            "two curves, 200 to 2,000 samples",
            {"filters": 0},
            {"filters": 0, "samples": 2000},
        ),
    ]:
        yield growth(
            work,
            [
                (partial(search, c, **small), partial(search, c, **large))
                for c in cameras
            ],
        )


def routes(cameras):
    """Each route's expected ΔE on unseen samples, against independent figures."""
    lamp = SHARED / "lamps" / "spectratune_lab_10.csv"

    def stock(catalogue, shots):
        return lambda c, o: cv.optimise_shots(
            c, shots=shots, catalogue=catalogue, objective=o
        )

    table = {
        "bare, least squares": (lambda c, o: None, 1.945, 0.917, 2.007, 1.199),
        "bare": (lambda c, o: None, 1.987, 0.975, 2.056, 1.230),
        "the Vora design": (
            lambda c, o: cv.optimise_filter(c),
            2.158,
            0.8,
            2.302,
            0.84,
        ),
        "a curve for L": (
            lambda c, o: cv.optimise_filter(c, objective=o),
            1.904,
            0.613,
            1.972,
            0.629,
        ),
        "a Lee gel, or none": (stock("lee", 1), 1.987, 0.899, 2.056, 0.981),
        "two shots, Lee": (stock("lee", 2), 1.873, 0.349, 1.824, 0.302),
        "two shots, Isuzu": (stock("isuzu", 2), 1.949, 0.383, 2.049, 0.353),
        "two designed curves": (stock(None, 2), 1.756, 0.210, 1.719, 0.210),
        "the lamp": (
            lambda c, o: cv.optimise_lamp(c, lamp, objective=o),
            1.694,
            0.536,
            1.670,
            0.592,
        ),
        "the lamp, two shots": (
            lambda c, o: cv.optimise_lamp(c, lamp, shots=2, objective=o),
            1.251,
            0.185,
            1.2,
            0.197,
        ),
    }

    def judged(name, camera, exposure):
        objective = cv.DeltaEObjective(None, "D65", "CIE 2000", exposure)
        return cv.colour_error(
            camera,
            shots=table[name][0](camera, objective),
            training="rawtoaces",
            correction="Least Squares" if "least" in name else "Perceptual",
            noise=exposure,
        ).expected_delta_E

    for name, (_, *wanted) in table.items():
        if "lamp" in name and not lamp.exists():
            continue
        found = [
            np.median([judged(name, camera, exposure) for camera in group])
            for group in (cameras, ["Nikon 5100 (NPL)"])
            for exposure in (1e4, 1e6)
        ]
        met = all(
            f <= max(1.04 * w, w + 0.02) for f, w in zip(found, wanted, strict=True)
        )
        yield Row(
            name,
            " ".join(f"{f:.3f}" for f in found),
            " ".join(map(str, wanted)),
            met or len(cameras) != 52,
        )


def lamp(cameras):
    """Newton's steps on the exact Hessian, against BFGS from half as many starts."""
    path = SHARED / "lamps" / "spectratune_lab_10.csv"
    leds = [colour.sd_gaussian(peak, 15) for peak in range(420, 680, 27)]
    channels = cv.read_illuminants(path) if path.exists() else leds

    def ours(camera, **settings):
        return cv.optimise_lamp(camera, channels, shots=2, **settings).loss

    def by_bfgs(camera):
        def without_basis(lower, upper, floor, basis):
            return Constraints(lower, upper, floor, None)

        with patch("colour_vora.fabrication.lamps.Constraints", without_basis):
            return ours(camera, starts=8)

    races = [(partial(ours, c), partial(by_bfgs, c)) for c in cameras]
    yield speed_up(
        "a lamp of two shots, against BFGS", races, 4, 1e-5, 1, lower_wins=True
    )
