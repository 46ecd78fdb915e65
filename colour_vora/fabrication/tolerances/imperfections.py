"""Errors of manufacture, drawn at random. Copy 0 is always the design itself."""

from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.sensitivities import Sensor
from colour_vora.spectra.bases import cosine_basis
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.multilayer import Multilayer
from colour_vora.utilities.hints import Array

Random: TypeAlias = np.random.Generator

# An error in level is a sum of this many cosines: smooth, as a dye lot's is.
_ERROR_COSINES = 8


class Streams(NamedTuple):
    """A generator for each error, so that leaving one out redraws no other."""

    shift: Random
    ripple: Random
    thickness: Random
    tilt: Random
    camera: Random


@dataclass(frozen=True)
class Imperfections:
    """The sizes of the errors, and whether the camera's channels have them too."""

    draws: int
    shift: float
    ripple: float
    thickness: float
    tilt: float
    camera: bool

    def in_words(self, has_filter: bool) -> str:
        """Return the errors that are drawn."""
        sizes = {
            f"{100 * self.thickness:g}% thickness error": self.thickness,
            f"a tilt of up to {self.tilt:g}°": self.tilt,
            f"{self.shift:g} nm of shift": self.shift,
            f"{100 * self.ripple:g}% of error": self.ripple,
        }
        text = " and ".join(text for text, size in sizes.items() if size) or "no error"
        if not has_filter:
            return f"{text} in each channel"
        return f"{text}, in the camera's channels too" if self.camera else text

    def filters(
        self, camera: Cameras, coatings: list[Multilayer | None], streams: Streams
    ) -> Array:
        """Return ``(copies, shots, n)``. A clear shot has no filter to be imperfect."""
        assert camera.filters is not None
        grid = camera.wavelengths
        lamp = camera.filters.lamp
        parts = camera.filters.parts
        shots: list[Array] = []
        for part in parts:
            for column, values in enumerate(part.values.T):
                shifted = self._shifted(grid, streams.shift)
                coating = coatings[len(shots)]
                if coating is None:
                    curves = _read_at(shifted, part, column)
                else:
                    curves = self._coatings(coating, shifted, streams)
                if lamp is not None:
                    # The filter is the lamp over this light, and only the lamp shifts.
                    curves *= _read_at(shifted, lamp) / lamp.at(grid).T
                if lamp or len(parts) == 1 or (values != 1).any():
                    curves *= self._gains(len(grid), streams.ripple)
                    curves = curves.clip(0, None if lamp else 1)
                shots.append(curves)
        return np.stack(shots, axis=1)

    def sensors(self, camera: Cameras, stream: Random) -> list[Sensor]:
        """Return a sensor for each copy."""
        if not self.camera:
            return [camera.sensor] * (self.draws + 1)
        grid = camera.wavelengths
        curves = Curves("", grid, camera.Q)
        channels = []
        for column in range(camera.Q.shape[1]):
            channel = _read_at(self._shifted(grid, stream), curves, column)
            channels.append(channel * self._gains(len(grid), stream))
        copies = np.stack(channels, axis=-1)[1:]
        return [camera.sensor] + [
            replace(camera.sensor, parts=(Curves("", grid, Q),), front=None)
            for Q in copies
        ]

    def _shifted(self, grid: Array, stream: Random) -> Array:
        """Return ``(copies, n)``: where on the design each copy's values are read."""
        return grid - _from_nominal(stream.normal(0, self.shift, self.draws))[:, None]

    def _gains(self, n: int, stream: Random) -> Array:
        """Return ``(copies, n)``: smooth factors about 1, whose RMS error is ripple."""
        count = min(_ERROR_COSINES, n)
        deviation = self.ripple * (n / count) ** 0.5
        weights = stream.normal(0, deviation, (self.draws, count))
        return 1 + _from_nominal(weights) @ cosine_basis(n, count).T

    def _coatings(self, coating: Multilayer, shifted: Array, streams: Streams) -> Array:
        """Return an imperfect coating for each row of wavelengths in ``shifted``."""
        layers = len(coating.thicknesses)
        errors = streams.thickness.normal(0, self.thickness, (self.draws, layers))
        thicknesses = coating.thicknesses * (1 + _from_nominal(errors))
        tilts = streams.tilt.uniform(-self.tilt, self.tilt, (self.draws, 1))
        angles = coating.angles[0] + _from_nominal(tilts)
        curves = [
            coating.media.film(grid, angle).transmittance(own[None])[0, 0]
            for grid, angle, own in zip(shifted, angles, thicknesses, strict=True)
        ]
        return np.array(curves) * coating.cut_off(shifted[0])


def _read_at(wavelengths: Array, curves: Curves, column: int = 0) -> Array:
    """Return one of ``curves`` at each row of ``wavelengths``."""
    return curves.at(wavelengths.ravel())[:, column].reshape(wavelengths.shape)


def _from_nominal(errors: Array) -> Array:
    """Return ``errors`` after a first row of zeros, which is the design itself."""
    return np.insert(errors, 0, 0, axis=0)
