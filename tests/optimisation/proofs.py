"""The statement of a saved proof that has no slope."""

import numpy as np

from colour_vora.optimisation.proof.statement import Statement


def statement_of(saved):
    A, t, rows = saved["A"], saved["t"], saved["rows"]
    above_floor = A[saved["inside"]].mean(axis=0) - saved["floor"] * t
    g = np.vstack([(A - np.outer(saved["lower"], t))[rows], above_floor])
    h = np.vstack([(np.outer(saved["upper"], t) - A)[rows], t])
    return Statement(saved["Q"], saved["T"], saved["V"], A, t, g, h, rows)
