"""
The Vora-Value, weighted by a light and by samples.

    ν(S F Q, S X)

``Q`` is the camera, ``F`` its filter and ``X`` the observer. Each row of ``S`` is a
sample's reflectance times the light, so ``S F Q`` and ``S X`` are what the camera and
the observer see of the samples. With no samples, ``S = diag(light)``. See "The weighted
Vora-Value" in docs/scoring.rst.
"""

import numpy as np

from colour_vora.algebra.subspaces import span
from colour_vora.algebra.vora import vora_value_of
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.lights_and_samples import Samples
from colour_vora.inputs.sensitivities import Sensor
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.weighting import Weighting
from colour_vora.utilities.hints import Array


def weighted_vora_value(
    cameras: Cameras, lights: tuple[Curves, ...], samples: Samples | None
) -> Array:
    """Return the mean over ``lights``, for one camera or for each of a batch."""
    if samples is not None:
        # This factor gives the same value as the samples, and has at most n rows. That
        # keeps a large batch of filters within the memory.
        reflectances = np.linalg.qr(samples.at(cameras.wavelengths).T).R
    values = []
    for light in lights:
        camera, observer = channels_under(light, cameras)
        if samples is not None:
            require_varied(reflectances, max(camera.shape[-1], observer.shape[-1]))
            camera = reflectances @ camera
            observer = reflectances @ observer
        if not observer.any(axis=(-2, -1)).all():
            raise ValueError(f'the observer sees nothing under "{light.name}"')
        values.append(vora_value_of(span(camera), span(observer)))
    return np.mean(values, axis=0)


def channels_under(light: Curves, cameras: Cameras) -> tuple[Array, Array]:
    """Return the filtered camera and the observer times ``light``, ``(..., n, k)``."""
    grid = cameras.wavelengths
    weighting = Weighting(light, grid)
    observer = _weighted(cameras.observer, weighting)
    if cameras.filters and cameras.filters.lamp:
        # The camera is lit by the lamp, whose settings are filters on this light.
        weighting = Weighting(cameras.filters.lamp, grid)
    return cameras.through_filters(_weighted(cameras.sensor, weighting)), observer


def _weighted(sensor: Sensor, weighting: Weighting) -> Array:
    """Return the weighting table of ``sensor``, as ``(*batch, n, k)``."""

    def side_by_side(wavelengths: Array) -> Array:
        channels = np.moveaxis(sensor.at(wavelengths), -2, 0)
        return channels.reshape(len(wavelengths), -1)

    table = weighting.table(side_by_side)
    return table.reshape(*sensor.batch, len(sensor.labels), -1).mT


def require_varied(reflectances: Array, channels: int) -> None:
    """Refuse samples, ``(count, n)``, that any camera would reproduce exactly."""
    rank = np.linalg.matrix_rank(reflectances)
    # Samples that span the whole grid cannot be added to.
    if rank <= channels and rank < reflectances.shape[1]:
        raise ValueError(
            "the samples are too few, or too alike, to tell cameras apart: any "
            f"{channels} channels would fit them exactly"
        )
