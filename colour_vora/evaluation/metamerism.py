"""
The sensitivity metamerism index, in the manner of ISO 17321-1.

    index = 100 − 5.5 × min over M of the mean ‖Lab(M e, M w) − Lab(x, white)‖

A sample gives the camera's responses ``e`` and has the true colour ``x``. The light
itself gives ``w``, and ``Lab(colour, white)`` is CIELAB. See "The metamerism index" in
docs/scoring.rst.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from colour import SpectralShape
from colour.quality import SDS_TCS
from scipy.linalg import null_space

from colour_vora.algebra.subspaces import equalise, span
from colour_vora.algebra.vora import rank
from colour_vora.evaluation.difference import KNEE, OPPONENTS
from colour_vora.evaluation.weighted_vora import channels_under, require_varied
from colour_vora.inputs.arguments import Camera, Filter, Spectra
from colour_vora.inputs.cameras import Cameras, open_batch
from colour_vora.inputs.lights_and_samples import Samples, as_lights, as_samples
from colour_vora.inputs.target import mixing_to_XYZ, require_white
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.curves import Curves
from colour_vora.utilities.hints import Array

INDEX_ILLUMINANT = "D55"
# The search stops once a step changes the mean ΔE by less than this, which leaves the
# index within 1e-4 of its best. A smaller ΔE than this counts as no error.
_TOLERANCE = 1e-8
_MOST_STEPS = 1000


def sensitivity_metamerism_index(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    illuminant: Spectra | None = INDEX_ILLUMINANT,
    reflectances: Spectra | None = None,
    shape: SpectralShape | None = None,
) -> Any:
    """
    Return the score that data sheets quote for a camera's colour; the eye has 100.

    It is 100 less 5.5 times the mean ΔE (CIE 1976) that the best matrix leaves on
    eight test colours. The method is that of ISO 17321-1 as others describe it, and has
    not been checked against the standard's text. :doc:`/scoring` gives its steps.

    Parameters
    ----------
    sensitivities, cmfs, transmittance, shape
        As for :func:`vora_value`. The camera needs three channels or more. Cameras and
        filters may be batches, but ``cmfs`` may not.
    illuminant
        One light, in any form that :func:`colour_error` takes.
    reflectances
        The samples, in the same forms. The default is the first eight test colours of
        CIE 13.3. There must be at least as many as the camera has channels.

    Returns
    -------
    float or numpy.ndarray
        A float, or an array over the broadcast batches.

    References
    ----------
    ISO 17321-1, *Colour characterisation of digital still cameras*.

    Examples
    --------
    >>> import colour_vora as cv
    >>> round(cv.sensitivity_metamerism_index("Nikon 5100 (NPL)"), 2)
    93.76
    >>> design = cv.optimise_filter("Nikon 5100 (NPL)")
    >>> round(cv.sensitivity_metamerism_index("Nikon 5100 (NPL)", transmittance=design))
    96
    """
    cameras = open_batch(sensitivities, cmfs, transmittance, shape, needs_grid=True)
    if cameras.observer.batch:
        raise ValueError("cmfs is a batch; give one at a time here")
    light, samples = open_test_colours(cameras, illuminant, reflectances)
    indices = metamerism_index(cameras, light, samples)
    return indices if indices.ndim else float(indices)


def open_test_colours(
    cameras: Cameras, illuminant: object = None, reflectances: object = None
) -> tuple[Curves, Samples]:
    """Return a user's light and samples; ``None`` takes the index's own."""
    if illuminant is None:
        illuminant = INDEX_ILLUMINANT
    if reflectances is None:
        reflectances = [SDS_TCS["CIE 1995"][f"TCS0{i}"] for i in range(1, 9)]
    lights = as_lights(illuminant, cameras, "illuminant")
    if len(lights) > 1:
        raise ValueError(f"illuminant must be one light, not {len(lights)}")
    warn_of_held_edges(lights, cameras.wavelengths, cameras.all_channels)
    return lights[0], as_samples(reflectances, cameras, "reflectances")


def metamerism_index(cameras: Cameras, light: Curves, samples: Samples) -> Array:
    """Return the index of one camera, or of each of a batch."""
    require_colour(cameras)
    grid = cameras.wavelengths
    camera, observer = channels_under(light, cameras)
    observer = observer @ mixing_to_XYZ(cameras.X, grid).T
    white = observer.sum(axis=0)
    require_white(light, white, is_seen=bool(camera.any(axis=(-2, -1)).all()))
    # The light itself is the first row.
    reflectances = np.vstack([np.ones(len(grid)), samples.at(grid).T])
    require_varied(reflectances, camera.shape[-1])
    responses = equalise(reflectances @ camera)
    true = reflectances[1:] @ observer / white
    least_of_each = np.vectorize(_least_error, [float], signature="(r,k),(s,3)->()")
    return 100 - 5.5 * least_of_each(responses, true)


def require_colour(cameras: Cameras) -> None:
    """Refuse a camera that cannot see colour, such as a monochrome one."""
    if rank(span(cameras.filtered)).min() < 3:
        raise ValueError("colour needs a camera with three independent channels")


def _least_error(responses: Array, true: Array) -> float:
    """
    Return the least mean ΔE of any matrix, by reweighted Gauss–Newton steps.

    ``responses`` is ``(1 + samples, k)``, with the light's first. ``true`` holds each
    sample's X, Y and Z over those of the light.
    """
    # CIELAB divides by the matrix's own white, so it is enough to try the matrices that
    # turn the light into ones. Their estimates are one such matrix's, plus any mixture
    # of the directions, which are what is left of the responses without the light.
    white = responses[0]
    grey = responses[1:] @ white / (white @ white)
    directions = span(responses[1:] @ null_space(white[None]))
    estimates = grey[:, None] + directions @ directions.T @ (true - grey[:, None])

    true_Lab = _to_Lab(true)
    least = previous = np.inf
    for _ in range(_MOST_STEPS):
        errors = _to_Lab(estimates) - true_Lab
        delta_E = np.linalg.norm(errors, axis=1)
        mean = delta_E.mean()
        least = min(least, mean)
        if abs(previous - mean) < _TOLERANCE:
            break
        previous = mean
        # Least squares, with each square divided by its ΔE, lowers the mean ΔE. The
        # Jacobian's axes are the sample; L*, a* or b*; the direction; and X, Y or Z.
        weights = np.maximum(delta_E, _TOLERANCE)[:, None] ** -0.5
        slopes = np.maximum(estimates, KNEE**3) ** (-2 / 3) / 3
        jacobian = np.einsum("lx,sd,sx->sldx", OPPONENTS, directions, slopes * weights)
        step = np.linalg.lstsq(
            jacobian.reshape(errors.size, -1), (errors * weights).ravel()
        )[0]
        estimates = estimates - directions @ step.reshape(-1, 3)
    return least


def _to_Lab(relative: Array) -> Array:
    """Return CIELAB, less its constant, for X, Y and Z over those of white."""
    straight = relative / (3 * KNEE**2) + 4 / 29
    return np.where(relative > KNEE**3, np.cbrt(relative), straight) @ OPPONENTS.T
