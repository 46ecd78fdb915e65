"""Data and slow, dense formulas that share no code with the package."""

import csv
import json
from functools import cache
from pathlib import Path

import colour
import numpy as np
import pytest
from colour.characterisation import RGB_CameraSensitivities

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(
    not (SHARED / "optima.csv").exists(), reason="../shared is absent"
)

GRID = np.arange(400.0, 701, 10)
NIKON = colour.MSDS_CAMERA_SENSITIVITIES["Nikon 5100 (NPL)"].copy()
SIGMA = colour.MSDS_CAMERA_SENSITIVITIES["Sigma SDMerill (NPL)"].copy()
CMFS = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"].copy()
Q, X = NIKON[GRID], CMFS[GRID]


def P(A):
    return A @ np.linalg.inv(A.T @ A) @ A.T


def vora(Q, X, f=None):
    """The paper's formula. It takes a complex filter too."""
    FQ = Q if f is None else np.diag(f) @ Q
    return np.trace(P(FQ) @ P(X)) / X.shape[1]


def cosines(n, count):
    return np.cos(np.pi * np.arange(count) * (2 * np.arange(n)[:, None] + 1) / (2 * n))


def bands(centres, width):
    return np.exp(-0.5 * ((GRID[:, None] - centres) / width) ** 2)


def differences(function, x, step=1e-6):
    """The derivative of ``function`` by central differences, by x along axis 0."""
    return np.array(
        [
            (function(x + d) - function(x - d)) / (2 * step)
            for d in np.eye(len(x)) * step
        ]
    )


def random_filter(seed, n=31):
    return np.random.default_rng(seed).uniform(0.2, 0.95, n)


@cache
def optima():
    with (SHARED / "optima.csv").open() as file:
        return {
            row.pop("camera"): {key: float(value) for key, value in row.items()}
            for row in csv.DictReader(file)
        }


@cache
def shared_cameras():
    """The 55 cameras of optima.csv, read without the package's readers."""
    cameras = {NIKON.name: NIKON, SIGMA.name: SIGMA}
    for path in sorted((SHARED / "cameras").glob("*.json")):
        data = json.loads(path.read_text())["spectral_data"]["data"]["main"]
        cameras[path.stem] = RGB_CameraSensitivities(
            np.array(list(data.values())), [float(key) for key in data], name=path.stem
        )
    table = np.loadtxt(SHARED / "files" / "Canon_40D.csv", delimiter=",")
    cameras["Canon_40D"] = RGB_CameraSensitivities(table[:, 1:], table[:, 0])
    return cameras
