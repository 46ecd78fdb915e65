"""Weighting tables: an illuminant times sensitivities, ready to sum on a grid."""

from dataclasses import dataclass, replace

import numpy as np

from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.lights_and_samples import Samples
from colour_vora.inputs.target import mixing_to_XYZ, require_white
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.weighting import Weighting
from colour_vora.utilities.hints import Array


@dataclass(frozen=True, eq=False)
class WeightingTables:
    """
    Weighting tables for each illuminant, and reflectances ``(n, samples)``.

    ``camera`` is ``(illuminants, k, n)``, scaled so that white gives 1 in each bare
    channel. ``observer`` is ``(illuminants, 3, n)``, scaled so that white has Y = 1.

    ``units`` is each channel's own response to that white. ``radiant`` and
    ``luminosity`` are the camera and Y with no light in them, for a ``lamp`` that
    takes the illuminant's place.
    """

    illuminants: tuple[str, ...]
    camera: Array
    observer: Array
    reflectances: Array
    training: Array
    samples: tuple[str, ...]
    units: Array
    radiant: Array
    luminosity: Array
    lamp: Array | None

    def camera_behind(self, f: Array | None) -> Array:
        """Return ``camera`` behind ``f``, or behind each of its rows in turn."""
        if f is None:
            return self.camera
        F = np.atleast_2d(f)
        camera = self.camera
        if self.lamp is not None:
            # The rows become the lamp's spectra, as bright on average as the light.
            camera = self.radiant
            F = F * self.lamp
            F /= (F @ self.luminosity).mean()
        filtered = camera[:, None] * F[:, None]  # (illuminants, shots, k, n)
        return filtered.reshape(len(camera), -1, F.shape[1])


def _pooled(each: list[WeightingTables]) -> WeightingTables:
    """Return several cameras' tables as one, with a copy of the lights for each."""
    return replace(
        each[0],
        illuminants=each[0].illuminants * len(each),
        camera=np.concatenate([tables.camera for tables in each]),
        observer=np.concatenate([tables.observer for tables in each]),
        units=np.concatenate([tables.units for tables in each]),
        radiant=np.concatenate([tables.radiant for tables in each]),
    )


def weighting_tables(
    cameras: Cameras,
    lights: tuple[Curves, ...],
    samples: Samples,
    training: Samples | None = None,
) -> WeightingTables:
    """Return one set of tables for all the cameras. A cut-off costs its light."""
    if len({len(sensor.labels) for sensor in cameras.sensors.values()}) > 1:
        raise ValueError("the cameras have unequal numbers of channels")
    tables = _pooled(
        [_of_one_camera(one, lights, samples, training) for one in cameras.each()]
    )
    band = cameras.cut_off
    if band is None:
        return tables
    bare = cameras.without_cut_off().on(band.grid)
    seen = weighting_tables(bare, lights, samples).camera
    passed = seen[..., band.inside].sum(axis=-1, keepdims=True) / whites(seen)
    return replace(
        tables, camera=tables.camera * passed, radiant=tables.radiant * passed
    )


def _of_one_camera(
    cameras: Cameras,
    lights: tuple[Curves, ...],
    samples: Samples,
    training: Samples | None,
) -> WeightingTables:
    grid = cameras.wavelengths
    to_XYZ = mixing_to_XYZ(cameras.X, grid)
    weightings = [Weighting(light, grid) for light in lights]
    camera = np.array([each.table(cameras.sensor.at) for each in weightings])
    observer = to_XYZ @ [each.table(cameras.observer.at) for each in weightings]
    for light, seen, white in zip(lights, camera, observer.sum(axis=-1), strict=True):
        require_white(light, white, is_seen=seen.any())
    luminance = observer[:, 1:2].sum(axis=-1, keepdims=True)
    # A filter that counts as a part of the camera still costs its light.
    white = whites(camera)
    if cameras.sensor.front is not None:
        bare = replace(cameras.sensor, front=None)
        white = whites(np.array([each.table(bare.at) for each in weightings]))
    reflectances = samples.at(grid)
    lamp = cameras.filters and cameras.filters.lamp
    return WeightingTables(
        illuminants=tuple(light.name for light in lights),
        camera=camera / white,
        observer=observer / luminance,
        reflectances=reflectances,
        training=reflectances if training is None else training.at(grid),
        samples=samples.names,
        units=(white / luminance)[..., 0],
        radiant=cameras.Q.T * (luminance / white),
        luminosity=cameras.X @ to_XYZ[1],
        lamp=lamp.at(grid)[:, 0] if lamp else None,
    )


def whites(tables: Array) -> Array:
    """Return what makes each live channel of ``tables`` give 1 for white."""
    white = tables.sum(axis=-1, keepdims=True)
    size = np.abs(tables).sum(axis=-1, keepdims=True)
    # A channel whose weights cancel is scaled by their size, and a dead one by 1.
    white = np.where(np.abs(white) > 1e-6 * size, white, size)
    return np.where(white == 0, 1, white)
