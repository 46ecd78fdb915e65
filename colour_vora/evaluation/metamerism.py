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
from colour.colorimetry import intermediate_lightness_function_CIE1976
from colour.quality import SDS_TCS
from scipy.linalg import null_space

from colour_vora.algebra.subspaces import equalise, span
from colour_vora.algebra.vora import rank
from colour_vora.evaluation.difference import KNEE, OPPONENTS
from colour_vora.evaluation.metrics import float_or_batch
from colour_vora.evaluation.weighted_vora import channels_under, require_varied
from colour_vora.inputs.arguments import Camera, Filter, Spectra
from colour_vora.inputs.cameras import Cameras, open_batch
from colour_vora.inputs.lights_and_samples import (
    Samples,
    as_samples,
    only_light,
    open_lights,
)
from colour_vora.inputs.target import mixing_to_XYZ, require_white
from colour_vora.spectra.curves import Curves
from colour_vora.utilities.hints import Array

INDEX_ILLUMINANT = "D55"
# A ΔE has a corner at zero, which the search rounds off over this width. It stops once
# a step changes the mean ΔE by less than the tolerance.
_ROUNDING = 1e-6
_TOLERANCE = 1e-9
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
    return float_or_batch(metamerism_index(cameras, light, samples))


def open_test_colours(
    cameras: Cameras, illuminant: object = None, reflectances: object = None
) -> tuple[Curves, Samples]:
    """Return a user's light and samples; ``None`` takes the index's own."""
    if illuminant is None:
        illuminant = INDEX_ILLUMINANT
    if reflectances is None:
        reflectances = [SDS_TCS["CIE 1995"][f"TCS0{i}"] for i in range(1, 9)]
    light = only_light(open_lights(illuminant, cameras, "illuminant"))
    return light, as_samples(reflectances, cameras, "reflectances")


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
    Return the least mean ΔE of any matrix.

    ``responses`` is ``(1 + samples, k)``, with the light's first. ``true`` holds each
    sample's X, Y and Z over those of the light.
    """
    # CIELAB divides by the matrix's own white, so it is enough to try the matrices that
    # turn the light into ones. One of them makes every sample a grey. The others add
    # any mixture of the directions, which are the channels that are zero for the light.
    white = responses[0]
    greys = responses[1:] @ white[:, None] / (white @ white)
    directions = span(responses[1:] @ null_space(white[None]))
    estimates = greys + directions @ directions.T @ (true - greys)

    true_Lab = _to_Lab(true)
    pulls = step = np.zeros_like(true)
    least = np.inf
    for _ in range(_MOST_STEPS):
        errors = _to_Lab(estimates) - true_Lab
        lengths = np.hypot(np.linalg.norm(errors, axis=1, keepdims=True), _ROUNDING)
        gain = least - lengths.mean()
        if abs(gain) < _TOLERANCE:
            break
        if gain < 0:
            step = step / 2
            estimates -= step
            continue
        least = lengths.mean()
        step, pulls = _gauss_newton_step(estimates, directions, errors, lengths, pulls)
        estimates += step
    return float(np.linalg.norm(errors, axis=1).mean())


def _gauss_newton_step(
    estimates: Array, directions: Array, errors: Array, lengths: Array, pulls: Array
) -> tuple[Array, Array]:
    """
    Return a step for the ``estimates``, and each sample's next pull.

    A sample pulls with the gradient of its ΔE, the unit vector along its error. Where
    the best matrix makes a sample exact, that vector swings from step to step, so the
    curvature takes the pull that the last step predicted. This primal-dual method needs
    about 8 steps where reweighting alone, which has ``pulls = 0``, needs 40.
    """
    units = errors / lengths
    curvatures = (np.eye(3) - pulls[:, :, None] * units[:, None]) / lengths[:, None]
    slopes = np.maximum(estimates, KNEE**3) ** (-2 / 3) / 3
    # The Jacobian's axes are the sample; L*, a* or b*; and each direction's X, Y and Z.
    J = np.einsum("lx,sd,sx->sldx", OPPONENTS, directions, slopes)
    J = J.reshape(*errors.shape, -1)
    hessian = (J.mT @ curvatures @ J).sum(axis=0)
    change = -np.linalg.lstsq(hessian, np.einsum("slu,sl->u", J, units))[0]
    pulls = units + curvatures @ J @ change
    pulls /= np.maximum(np.linalg.norm(pulls, axis=1, keepdims=True), 1)
    return directions @ change.reshape(-1, 3), pulls


def _to_Lab(relative: Array) -> Array:
    """Return CIELAB, less its constant, for X, Y and Z over those of white."""
    return intermediate_lightness_function_CIE1976(relative, 1) @ OPPONENTS.T
