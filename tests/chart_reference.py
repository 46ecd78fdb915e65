"""A chart's fit by SciPy and dense formulas, which share no code with the package."""

import csv
from functools import cache

import colour
import numpy as np
from scipy.optimize import least_squares

from tests.noise_reference import delta_E, light, true_colours
from tests.reference import GRID, SHARED, Q, cosines

OHTA = colour.SDS_COLOURCHECKERS["ColorChecker N Ohta"]
NAMES = list(OHTA)
CHECKER = np.transpose([sd.copy()[GRID] for sd in OHTA.values()])
SHOTS = 0.6 + np.outer([0.35, -0.35], cosines(31, 8)[:, 6])
WHITE = np.ones((31, 1))
CHARTS = SHARED / "charts"
PRIORS = np.array([0.15] * 5 + [0.02, 0.1])


def raw(R, shots=(1,), name="D65"):
    return np.hstack([(R.T * light(name) * f) @ Q for f in shots])


def phi(rows, columns):
    y, x = np.meshgrid(
        np.linspace(-1, 1, rows), np.linspace(-1, 1, columns), indexing="ij"
    )
    terms = np.stack([x, y, x * x, y * y, x * y], axis=-1).reshape(-1, 5)
    return terms - terms.mean(axis=0)


def scipys_fit(values, x, G, basis, used):
    """Every patch's colour, under the flaws and the matrix of those ``used``."""
    count, K = values.shape
    shots, roots = K // 3, np.linalg.cholesky(G[used])
    slopes = np.linalg.lstsq(np.c_[x, np.ones(count)][used], values[used])[0]
    white = (true_colours(WHITE)[0] @ slopes[:3]).reshape(shots, 3)
    level = values[used].reshape(-1, shots, 3).mean(axis=(0, 2))
    flat, pulled = G[used].reshape(-1, 9), np.einsum("sab,sb->sa", G, x)[used]

    def solved(terms):
        terms = terms.reshape(shots, 7)
        e = values.reshape(count, shots, 3) - (terms[:, 6] * level)[:, None]
        e = e * np.exp(-basis @ terms[:, :5].T)[..., None] / white - terms[:, 5:6]
        e = e.reshape(count, K)
        moments = e[used, :, None] * e[used, None] * (1 + 0.003**2 * np.eye(K))
        N = (moments.reshape(-1, K * K).T @ flat).reshape(K, K, 3, 3).swapaxes(1, 2)
        M = np.linalg.solve(N.reshape(3 * K, -1), (e[used].T @ pulled).ravel())
        return e, M.reshape(K, 3)

    def residuals(terms):
        e, M = solved(terms)
        errors = (e @ M - x)[used, None] @ roots
        noise = 0.003 * e[used] * np.linalg.norm(M @ roots, axis=-1)
        return np.concatenate(
            [errors.ravel(), noise.ravel(), terms / np.tile(PRIORS, shots)]
        )

    e, M = solved(least_squares(residuals, np.zeros(7 * shots)).x)
    return e @ M


def scipys_left_out(values, x, G, basis):
    each = np.arange(len(values))
    return delta_E(x, [scipys_fit(values, x, G, basis, each != i)[i] for i in each])


def flawed(values, seed=0, flare=0.01, black=0.0, layout=(4, 6)):
    """A picture with uneven light, flare and a little noise; and each shot's light."""
    rng, shots = np.random.default_rng(seed), values.shape[1] // 3
    lit = np.exp(phi(*layout) @ rng.normal(0, 0.08, (5, shots)))
    picture = (values + flare * values.max(axis=0) / 0.89) * np.repeat(lit, 3, axis=1)
    return picture * rng.normal(1, 0.001, values.shape) + black, lit


@cache
def real_cases():
    """Each real case: the chart, its lights, and the prototype's figure."""
    with (CHARTS / "leave_one_out.csv").open() as file:
        return [
            (
                row["chart"],
                row["lights"].split(" + "),
                float(row["with_shading_and_offset"]),
            )
            for row in csv.DictReader(file)
        ]


def real_picture(chart, name):
    with (CHARTS / f"{chart}_pictures.csv").open() as file:
        return np.array([row[2:] for row in csv.reader(file) if row[0] == name], float)
