"""Colour error with noise, written out slowly and sharing no code with the package."""

from functools import cache

import colour
import numpy as np
from colour.quality.cfi2017 import load_TCS_CIE2017

from tests.reference import GRID, X

PATCHES = colour.characterisation.read_training_data_rawtoaces_v1().copy()[GRID]
UNSEEN = load_TCS_CIE2017(colour.SpectralShape(380, 780, 1)).copy()[GRID]


@cache
def light(name):
    return colour.SDS_ILLUMINANTS[name].copy()[GRID]


def true_colours(R, name="D65"):
    return (R.T * light(name)) @ X / (light(name) @ X[:, 1])


def delta_E(XYZ, other, name="D65"):
    white = colour.XYZ_to_xy(light(name) @ X)
    return colour.delta_E(
        *(colour.XYZ_to_Lab(x, white) for x in np.broadcast_arrays(XYZ, other))
    )


@cache
def forms(name):
    return forms_at(true_colours(PATCHES, name), name)


def forms_at(x, name="D65"):
    """Each colour's G, by central differences in XYZ."""
    steps = 1e-6 * np.eye(3)
    G = [
        [
            sum(
                s * t * delta_E(x, x + s * u + t * v, name) ** 2
                for s in (1, -1)
                for t in (1, -1)
            )
            for u in steps
        ]
        for v in steps
    ]
    return np.transpose(G) / 8e-12


def electrons(Q, filters, exposure, R, name="D65"):
    E = light(name)
    return (
        np.hstack([(R.T * E * f) @ Q / (E @ Q) for f in filters])
        * exposure
        / len(filters)
    )


def dense_fit(e, name="D65", read=3, x=None):
    """L and its matrix, as the sum of Kronecker products that defines them."""
    G = forms(name)
    if x is None:
        x = true_colours(PATCHES, name)
    # Each sample's e eᵀ + Σ. Axes: s is the sample, j and k channels, a and b XYZ.
    moments = e[:, :, None] * e[:, None] + (e + read**2)[:, None] * np.eye(e.shape[1])
    N = np.einsum("sjk,sab->jakb", moments, G).reshape(3 * e.shape[1], -1)
    b = np.einsum("sj,sab,sb->ja", e, G, x).ravel()
    M = np.linalg.solve(N, b).reshape(-1, 3)
    errors = e @ M - x
    noise = np.einsum("sab,ka,sk,kb", G, M, e + read**2, M)
    return (np.einsum("sa,sab,sb", errors, G, errors) + noise) / len(e), M


def dense_loss(Q, filters, exposure, name="D65"):
    return dense_fit(electrons(Q, filters, exposure, PATCHES, name), name)[0]


def photograph(e, M, R, draws=400):
    """The ΔE of pictures with true Poisson noise."""
    rng = np.random.default_rng(0)
    read = rng.poisson(e.clip(0), (draws, *e.shape)) + rng.normal(
        0, 3, (draws, *e.shape)
    )
    return delta_E(true_colours(R), read @ M)


def simulated(Q, filters, exposure):
    """The mean ΔE on unseen samples, after the matrix of L."""
    M = dense_fit(electrons(Q, filters, exposure, PATCHES))[1]
    return photograph(electrons(Q, filters, exposure, UNSEEN), M, UNSEEN).mean()
