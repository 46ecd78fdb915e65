"""Lights and reflectances, as weighting tables for one camera."""

from dataclasses import dataclass, replace
from os import PathLike

import numpy as np
from colour import MultiSpectralDistributions

from colour_vora.algebra.subspaces import equalise
from colour_vora.datasets.lights import black_body, light_named, light_names
from colour_vora.datasets.reflectances import (
    CIE_2017_SAMPLES,
    reflectance_set,
    reflectance_set_names,
)
from colour_vora.inputs.arguments import items_of
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.filters import as_curves
from colour_vora.inputs.sensitivities import standard_observer
from colour_vora.inputs.weights import Weighting
from colour_vora.io.spectra import read_illuminants, read_reflectances
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.curves import (
    HIGHEST_REFLECTANCE,
    Curves,
    Spectral,
    members,
    name_of,
    require_fractions,
    side_by_side,
)
from colour_vora.spectra.grid import covered
from colour_vora.utilities.checks import name_or_path
from colour_vora.utilities.hints import Array

# Curves this alike, by their cosine, are the same channel of two observers. The
# CIE's own observers reach 0.99, and the nearest of 55 cameras 0.91.
_ALIKE = 0.97


class NoWhiteError(ValueError):
    """The target and the illuminant make no white, so CIELAB is undefined."""


@dataclass(frozen=True, eq=False)
class Scene:
    """
    Weighting tables for each illuminant, and reflectances ``(n, samples)``.

    ``camera`` is ``(illuminants, k, n)``, scaled so that white gives 1 in each bare
    channel. ``observer`` is ``(illuminants, 3, n)``, scaled so that white has Y = 1.

    ``units`` is each channel's own response to that white. ``radiant`` and
    ``luminosity`` are the camera and Y with no light in them, for a ``lamp`` that
    takes the illuminant's place. ``known`` is the range of the samples, and of the
    lights, if beyond it their edge values are held.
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
    known: dict[str, Array]

    def tables(self, f: Array | None) -> Array:
        """Return ``camera`` behind ``f``, or behind each of its rows in turn."""
        if f is None:
            return self.camera
        F, camera = np.atleast_2d(f), self.camera
        if self.lamp is not None:
            F, camera = F * self.lamp, self.radiant
            F /= (F @ self.luminosity).mean()
        return (camera[:, None] * F[:, None]).reshape(len(camera), -1, F.shape[1])


def pooled(scenes: list[Scene]) -> Scene:
    """Return several cameras' scenes as one, with a copy of the lights for each."""
    if len(scenes) == 1:
        return scenes[0]
    return replace(
        scenes[0],
        illuminants=scenes[0].illuminants * len(scenes),
        camera=np.concatenate([scene.camera for scene in scenes]),
        observer=np.concatenate([scene.observer for scene in scenes]),
        units=np.concatenate([scene.units for scene in scenes]),
        radiant=np.concatenate([scene.radiant for scene in scenes]),
    )


@dataclass(frozen=True, eq=False)
class Samples:
    """Reflectances, each with a name."""

    parts: tuple[Curves, ...]
    names: tuple[str, ...]

    def at(self, wavelengths: Array) -> Array:
        """Return ``(n, samples)``."""
        return side_by_side(self.parts, wavelengths)


@dataclass(frozen=True, eq=False)
class Setting:
    """Lights, test samples and training samples, ready for any camera and grid."""

    lights: tuple[Curves, ...]
    samples: Samples
    training: Samples | None

    @property
    def size(self) -> int:
        """The number of test colours: samples times lights."""
        return len(self.samples.names) * len(self.lights)

    def scene(self, cameras: Cameras) -> Scene:
        """Return one scene for all the cameras. A cut-off costs its light."""
        if len({len(sensor.labels) for sensor in cameras.sensors.values()}) > 1:
            raise ValueError("the cameras have unequal numbers of channels")
        scene = pooled([self._scene(camera) for camera in cameras.each()])
        if cameras.cut_off is None:
            return scene
        band = cameras.cut_off
        seen = self.scene(cameras.without_cut_off().on(band.grid)).camera
        shares = seen[..., band.inside].sum(axis=-1, keepdims=True) / whites(seen)
        return replace(
            scene, camera=scene.camera * shares, radiant=scene.radiant * shares
        )

    def _scene(self, cameras: Cameras) -> Scene:
        wavelengths, to_xyz = cameras.wavelengths, _mixing_to_xyz(cameras)
        weightings = [Weighting(light, wavelengths) for light in self.lights]
        camera = np.array([light.table(cameras.sensor) for light in weightings])
        observer = to_xyz @ [light.table(cameras.observer) for light in weightings]
        for light, seen, white in zip(
            self.lights, camera, observer.sum(axis=-1), strict=True
        ):
            if not (white > 0).all() or not seen.any():
                raise NoWhiteError(
                    f'illuminants: "{light.name}" cannot be white: the camera must see '
                    "it, and the X, Y and Z that cmfs gives it must all be positive"
                )
        samples = self.samples.at(wavelengths)
        luminance = observer[:, 1:2].sum(axis=-1, keepdims=True)
        # A filter that counts as a part of the camera still costs its light.
        white = whites(camera)
        if cameras.sensor.front is not None:
            bare = replace(cameras.sensor, front=None)
            white = whites(np.array([light.table(bare) for light in weightings]))
        lamp = cameras.filters and cameras.filters.lamp
        return Scene(
            illuminants=tuple(light.name for light in self.lights),
            camera=camera / white,
            observer=observer / luminance,
            reflectances=samples,
            training=samples
            if self.training is None
            else self.training.at(wavelengths),
            samples=self.samples.names,
            units=(white / luminance)[..., 0],
            radiant=cameras.Q.T * (luminance / white),
            luminosity=cameras.X @ to_xyz[1],
            lamp=lamp.at(wavelengths)[:, 0] if lamp else None,
            known=self._known(wavelengths),
        )

    def _known(self, grid: Array) -> dict[str, Array]:
        ranges = {}
        for what, parts in (("samples", self.samples.parts), ("lights", self.lights)):
            first = max(part.wavelengths[0] for part in parts)
            known = np.array([first, min(part.wavelengths[-1] for part in parts)])
            if not covered(known, grid).all():
                ranges[what] = known
        return ranges


def as_setting(
    cameras: Cameras, reflectances: object, illuminants: object, training: object = None
) -> Setting:
    """Return a user's arguments; ``None`` takes the report's default."""
    lights = as_lights("D65" if illuminants is None else illuminants, cameras)
    warn_of_held_edges(lights, cameras.wavelengths, cameras.all_channels)
    return Setting(
        lights,
        as_samples(
            CIE_2017_SAMPLES if reflectances is None else reflectances,
            cameras,
            "reflectances",
        ),
        None if training is None else as_samples(training, cameras, "training"),
    )


def make_scene(
    cameras: Cameras, reflectances: object, illuminants: object, training: object = None
) -> Scene:
    """Return the scene for a user's arguments."""
    return as_setting(cameras, reflectances, illuminants, training).scene(cameras)


def whites(tables: Array) -> Array:
    """Return what makes each live channel of ``tables`` give 1 for white."""
    white = tables.sum(axis=-1, keepdims=True)
    size = np.abs(tables).sum(axis=-1, keepdims=True)
    return np.where(np.abs(white) > 1e-6 * size, white, np.where(size, size, 1))


def _mixing_to_xyz(cameras: Cameras) -> Array:
    """Return the matrix that makes the target's channels X, Y and Z, for CIELAB."""
    X = cameras.X
    if X.shape[1] == 3 and not cameras.observer.mixed:
        return np.eye(3)
    standard, shapes = standard_observer().at(cameras.wavelengths), equalise(X)
    if X.shape[1] == 3:
        # A table with no heading is read as a camera, yet may hold X, Y and Z.
        norms = np.linalg.norm(shapes, axis=0) * np.linalg.norm(standard, axis=0)
        if ((shapes * standard).sum(axis=0) > _ALIKE * norms).all():
            return np.eye(3)
    peaks = np.abs(X).max(axis=0)
    mixing, _, rank, _ = np.linalg.lstsq(shapes, standard)
    if rank < 3:
        raise NoWhiteError(f"cmfs needs three independent channels for ΔE, not {rank}")
    return mixing.T / np.where(peaks > 0, peaks, 1)


def _entries(value: object, names: list[str], what: str) -> list[object]:
    """Return ``value`` as a list of spectra, arrays, known names and paths."""
    return [
        name_or_path(item, names, what) if isinstance(item, str) else item
        for item in items_of(value) or [value]
    ]


def as_lights(
    value: object,
    cameras: Cameras,
    what: str = "illuminants",
    must_overlap: bool = True,
) -> tuple[Curves, ...]:
    """Return each light in ``value``."""
    spectra: list[object] = []
    given = [
        (black_body(item) or item) if isinstance(item, str) else item
        for item in items_of(value) or [value]
    ]
    for entry in _entries(given if items_of(given) else value, light_names(), what):
        if isinstance(entry, PathLike):
            spectra += read_illuminants(entry).values()
        elif isinstance(entry, str):
            spectra.append(light_named(entry))
        else:
            spectra += members(entry) if isinstance(entry, Spectral) else [entry]
    lights: list[Curves] = []
    for spectrum in spectra:
        (curves,) = as_curves(spectrum, cameras.given, what, must_overlap)
        for power in curves.values.T:
            name = name_of(spectrum, f"{what.removesuffix('s')} {len(lights) + 1}")
            seen = covered(cameras.wavelengths, curves.wavelengths)
            if power[seen].min(initial=0) < -0.1 * power.max():
                where = curves.wavelengths[seen][power[seen].argmin()]
                raise ValueError(
                    f'{what}: "{name}" has a negative power at {where:g} nm'
                )
            lights.append(Curves(name, curves.wavelengths, power[:, None]))
    return tuple(lights)


def as_samples(value: object, cameras: Cameras, what: str) -> Samples:
    """Return the reflectances in ``value``, the argument ``what``."""
    spectra: list[object] = []
    for entry in _entries(value, reflectance_set_names(), what):
        if isinstance(entry, PathLike):
            spectra += read_reflectances(entry).values()
        else:
            spectra.append(entry)
    parts: list[Curves] = []
    names: list[str] = []
    for entry in spectra:
        spectrum = reflectance_set(entry) if isinstance(entry, str) else entry
        (curves,) = as_curves(spectrum, cameras.given, what)
        curves = replace(curves, name=entry) if isinstance(entry, str) else curves
        require_fractions(curves.values, what, HIGHEST_REFLECTANCE)
        parts.append(curves)
        if isinstance(spectrum, MultiSpectralDistributions):
            names += spectrum.labels
        else:
            numbers = len(names) + 1 + np.arange(curves.values.shape[1])
            names += [name_of(spectrum, f"sample {number}") for number in numbers]
    samples = Samples(tuple(parts), tuple(names))
    if not samples.at(cameras.wavelengths).any():
        raise ValueError(f"{what} is all zero on the grid")
    warn_of_held_edges(parts, cameras.wavelengths, cameras.all_channels)
    return samples
