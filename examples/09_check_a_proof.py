"""
Check a proof without us
========================

A certificate holds the problem and its proof. The :doc:`theory </theory>` says why
these checks are enough. Making the proof needs the extra ``proof``; checking it needs
NumPy alone.
"""

import tempfile
from pathlib import Path

import colour
import numpy as np

import colour_vora as cv

design = cv.optimise_filter("Nikon 5100 (NPL)", certify=True)
print(design)
cv.plotting.plot_filter(design)
with tempfile.TemporaryDirectory() as folder:
    design.certificate.save(Path(folder, "proof.npz"))
    with np.load(Path(folder, "proof.npz")) as file:
        saved = dict(file)

# %%
# From here on, NumPy alone. A proof is about the curves in its file, whatever it calls
# them. So give the check your own camera, observer and basis, on the file's
# wavelengths, and read its bounds.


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
    numbers = Q, X, T, V, A, t, W, gamma, Lambda, file["lower"], file["upper"]
    if not all(np.isfinite(part).all() for part in (*numbers, file["floor"])):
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
    mean = A[file["inside"]].mean(axis=0)
    g = [*(A - np.outer(file["lower"], t))[rows], mean - file["floor"] * t]
    h = [*(np.outer(file["upper"], t) - A)[rows], t]
    terms = [m * gamma * C, -np.outer(a, a), -W]
    for g_j, h_j, Lambda_j in zip(g, h, Lambda, strict=True):
        terms.append(-np.kron(np.outer(g_j, h_j) + np.outer(h_j, g_j), Lambda_j) / 2)
    S = sum(terms)
    rounding = 4 * len(S) * np.finfo(float).eps * sum(map(np.linalg.norm, terms))
    blocks = W.reshape(len(t), -1, len(t), len(Lambda[0]))
    return bool(
        (blocks == -blocks.swapaxes(1, 3)).all()
        and np.linalg.eigvalsh(Lambda + Lambda.mT).min() >= 0
        and np.linalg.eigvalsh(S + S.T).min() / 2 > rounding
    )


nm = saved["wavelengths"]
nikon = colour.MSDS_CAMERA_SENSITIVITIES["Nikon 5100 (NPL)"][nm]
sigma = colour.MSDS_CAMERA_SENSITIVITIES["Sigma SDMerill (NPL)"][nm]
eye = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][nm]
cosines = np.cos(np.pi * np.outer(np.arange(len(nm)) + 0.5, np.arange(8)) / len(nm))

print(f"{saved['camera']}, {saved['basis']}, by version {saved['version']}")
print(f"From {saved['lower'].max()} to {saved['upper'].min()}, mean ≥ {saved['floor']}")
print(f"None scores above {saved['gamma']:.6f}:", check(saved, nikon, eye, cosines))
print("For another camera:", check(saved, sigma, eye, cosines))
lower = saved | {"gamma": saved["gamma"] - 1e-4}
print("With a lower claim:", check(lower, nikon, eye, cosines))
