"""
Check a proof without us
========================

A certificate holds the problem and its proof. The :doc:`theory </theory>` says why
these checks are enough. Making the proof needs the extra ``proof``; checking it needs
NumPy alone. Here are two proofs: one of the default design, and one of a design to a
specification, with limits and a slope.
"""

import tempfile
from pathlib import Path

import colour
import numpy as np

import colour_vora as cv

nikon = "Nikon 5100 (NPL)"
limits = [(500, 580, 0.8, 1), (640, 700, 0, 0.7)]
default = cv.optimise_filter(nikon, certify=True)
specified = cv.optimise_filter(nikon, limits=limits, max_slope=0.005, certify=True)
cv.plotting.plot_filter(specified)

files = []
for design in (default, specified):
    print(design, end="\n\n")
    with tempfile.TemporaryDirectory() as folder:
        design.certificate.save(Path(folder, "proof.npz"))
        with np.load(Path(folder, "proof.npz")) as file:
            files.append(dict(file))

# %%
# From here on, NumPy alone. A proof is about the curves in its file, whatever it calls
# them. So give the check your own camera, observer and basis, on the file's
# wavelengths.


def check(
    file: dict,
    camera: np.ndarray | None = None,
    observer: np.ndarray | None = None,
    basis: np.ndarray | None = None,
) -> bool:
    """Return whether the file proves that no filter scores above its gamma."""

    def rank(*parts: np.ndarray) -> int:
        columns = np.hstack(parts)
        scaled = columns / (np.linalg.norm(columns, axis=0) + 1e-300)
        return np.linalg.matrix_rank(scaled, tol=1e-10)

    def alike(a: np.ndarray, b: np.ndarray) -> bool:
        return len(a) == len(b) and rank(a) == rank(b) == rank(a, b)

    Q, X, T, V, A, t, W = (file[name] for name in ("Q", "X", "T", "V", "A", "t", "W"))
    gamma, Lambda, rows = file["gamma"], file["Lambda"], file["rows"]
    # Only a proof with a slope has these two.
    max_slope = file.get("max_slope", 0)
    cells = file.get("cells", [])
    ranges = file["lower"], file["upper"], file["floor"], max_slope
    numbers = Q, X, T, V, A, t, W, gamma, Lambda, *ranges
    if not all(np.isfinite(part).all() for part in numbers):
        return False

    # It must state the reader's problem. A filter is A @ y, with t @ y = 1.
    Z, m, filters = Q @ T, V.shape[1], np.vstack([A, t])
    wanted = filters
    if basis is not None:
        wanted = np.pad(basis, (0, 1))
        wanted[-1, -1] = 1
    if not (
        all(alike(Z, curves) for curves in (Q, camera) if curves is not None)
        and all(alike(V, curves) for curves in (X, observer) if curves is not None)
        and np.abs(V.T @ V - np.eye(m)).max() < 1e-10
        and rank(filters, wanted) == rank(filters)
    ):
        return False

    # With no proof, the claim is only that each channel gives at most its share.
    if not W.size:
        return bool(gamma >= min(rank(Z) / m, 1))

    AZ = np.einsum("ip,ik->ipk", A, Z).reshape(len(A), -1)
    a, C = (AZ.T @ V).ravel(), np.kron(AZ.T @ AZ, np.eye(m))
    # Each constraint is a pair (g, h): the bounds, then the slope, then the floor.
    pairs = [(A[i] - file["lower"][i] * t, file["upper"][i] * t - A[i]) for i in rows]
    for i in cells:
        rise = max_slope * (file["wavelengths"][i + 1] - file["wavelengths"][i])
        change = A[i + 1] - A[i]
        pairs.append((rise * t + change, rise * t - change))
    pairs.append((A[file["inside"]].mean(axis=0) - file["floor"] * t, t))
    terms = [m * gamma * C, -np.outer(a, a), -W]
    for (g_j, h_j), Lambda_j in zip(pairs, Lambda, strict=True):
        terms.append(-np.kron(np.outer(g_j, h_j) + np.outer(h_j, g_j), Lambda_j) / 2)
    S = sum(terms)
    rounding = 4 * len(S) * np.finfo(float).eps * sum(map(np.linalg.norm, terms))
    blocks = W.reshape(len(t), -1, len(t), len(Lambda[0]))
    return bool(
        (blocks == -blocks.swapaxes(1, 3)).all()
        and np.linalg.eigvalsh(Lambda + Lambda.mT).min() >= 0
        and np.linalg.eigvalsh(S + S.T).min() / 2 > rounding
    )


saved = files[0]
nm = saved["wavelengths"]
camera = colour.MSDS_CAMERA_SENSITIVITIES[nikon][nm]
sigma = colour.MSDS_CAMERA_SENSITIVITIES["Sigma SDMerill (NPL)"][nm]
eye = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][nm]
cosines = np.cos(np.pi * np.outer(np.arange(len(nm)) + 0.5, np.arange(8)) / len(nm))

print(f"{saved['camera']}, {saved['basis']}, by version {saved['version']}")
for file in files:
    print(f"None scores above {file['gamma']:.6f}:", check(file, camera, eye, cosines))
print("For another camera:", check(saved, sigma, eye, cosines))
lower_claim = saved | {"gamma": saved["gamma"] - 1e-4}
print("With a lower claim:", check(lower_claim, camera, eye, cosines))

# %%
# The claim is about the filters that the file's constraints allow. It covers yours if
# those constraints are no tighter than your own. A limit counts at the grid's points
# inside it, and at the next point beyond each end that lies off the grid.


def covers(file: dict, bounds: tuple, limits: list, max_slope: float = np.inf) -> bool:
    """Return whether the file allows every filter that this specification does."""
    nm = file["wavelengths"]
    step = nm[1] - nm[0]
    lower = np.full(len(nm), float(bounds[0]))
    upper = np.full(len(nm), float(bounds[1]))
    for start, end, least, most in limits:
        held = (nm > start - step) & (nm < end + step)
        lower[held] = np.maximum(lower[held], least)
        upper[held] = np.minimum(upper[held], most)
    return bool(
        (file["lower"] <= lower).all()
        and (file["upper"] >= upper).all()
        and file["floor"] == 0
        and file.get("max_slope", np.inf) >= max_slope * (1 - 1e-12)
    )


print("The first covers the default bounds:", covers(files[0], (0.2, 1), []))
print("The second covers the specification:", covers(files[1], (0.2, 1), limits, 0.005))
print("It covers a steeper filter too:", covers(files[1], (0.2, 1), limits, 0.01))
