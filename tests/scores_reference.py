"""The weighted Vora-Value and the metamerism index, by colour and SciPy alone."""

import colour
import numpy as np
from colour.quality import SDS_TCS
from scipy.optimize import minimize

from tests.reference import GRID, X, vora

TEST_COLOURS = list(SDS_TCS["CIE 1995"].values())[:8]
EIGHT = np.array([sample[GRID] for sample in TEST_COLOURS])
D55 = colour.SDS_ILLUMINANTS["D55"][GRID]


def weighted(Q, light, reflectances=None, X=X):
    """``reflectances`` is ``(samples, n)``."""
    S = np.diag(light) if reflectances is None else reflectances * light
    return vora(S @ Q, S @ X)


def index_by_bfgs(Q, light=D55, reflectances=EIGHT, X=X, gtol=1e-5):
    """Search all the matrix's entries, from least squares."""
    white = light @ Q
    responses = (reflectances * light) @ Q / white
    XYZ = (reflectances * light) @ X / (light @ X[:, 1])
    true = colour.XYZ_to_Lab(XYZ, colour.XYZ_to_xy(light @ X))

    def mean_error(entries):
        M = entries.reshape(-1, 3)
        Lab = colour.XYZ_to_Lab(responses @ M, colour.XYZ_to_xyY(M.sum(axis=0)))
        return colour.delta_E(true, Lab, method="CIE 1976").mean()

    start = np.linalg.lstsq(responses, XYZ)[0].ravel()
    found = minimize(mean_error, start, method="BFGS", options={"gtol": gtol})
    return 100 - 5.5 * found.fun
