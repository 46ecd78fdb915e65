"""Errors of manufacture, drawn at random. Copy 0 is always the design itself."""

from dataclasses import dataclass, replace
from typing import TypeAlias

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


@dataclass(frozen=True)
class Imperfections:
    """The sizes of the errors, and whether the camera's channels have them too."""

    draws: int
    shift: float
    ripple: float
    thickness: float
    tilt: float
    camera: bool

    def __str__(self) -> str:
        sizes = {
            f"{100 * self.thickness:g}% thickness error": self.thickness,
            f"a tilt of up to {self.tilt:g}°": self.tilt,
            f"{self.shift:g} nm of shift": self.shift,
            f"{100 * self.ripple:g}% of error": self.ripple,
        }
        text = " and ".join(text for text, size in sizes.items() if size) or "no error"
        return f"{text}, in the camera's channels too" if self.camera else text

    def filters(
        self, cameras: Cameras, coatings: list[Multilayer | None], streams: list[Random]
    ) -> Array:
        """Return ``(copies, shots, n)``. A clear shot has no filter to be imperfect."""
        grid = cameras.wavelengths
        shots: list[Array] = []
        assert cameras.filters is not None
        lamp = cameras.filters.lamp
        for part in cameras.filters.parts:
            for column in range(part.values.shape[1]):
                seen = self._seen(grid, streams[0])
                if (coating := coatings[len(shots)]) is None:
                    curves = part.at(seen.ravel())[:, column].reshape(seen.shape)
                else:
                    curves = self._coatings(coating, seen, streams[2], streams[3])
                if lamp is not None:  # It is the lamp's spectrum that shifts.
                    curves *= (
                        lamp.at(seen.ravel()).reshape(seen.shape) / lamp.at(grid).T
                    )
                elif (
                    len(cameras.filters.parts) > 1
                    and (part.values[:, column] == 1).all()
                ):
                    shots.append(curves)
                    continue
                curves = curves * self._gains(len(grid), streams[1])
                shots.append(curves.clip(0, 1 if lamp is None else None))
        return np.stack(shots, axis=1)

    def cameras(self, cameras: Cameras, stream: Random) -> list[Sensor]:
        """Return a camera for each copy."""
        if not self.camera:
            return [cameras.sensor] * (self.draws + 1)
        grid, channels = cameras.wavelengths, []
        curves = Curves("", grid, cameras.Q)
        for column in range(cameras.Q.shape[1]):
            seen = self._seen(grid, stream)
            shifted = curves.at(seen.ravel())[:, column].reshape(seen.shape)
            channels.append(shifted * self._gains(len(grid), stream))
        copies = np.stack(channels, axis=-1)[1:]
        return [cameras.sensor] + [
            replace(cameras.sensor, parts=(Curves("", grid, Q),), front=None)
            for Q in copies
        ]

    def _seen(self, grid: Array, stream: Random) -> Array:
        return grid - _from_nominal(stream.normal(0, self.shift, self.draws))[:, None]

    def _gains(self, n: int, stream: Random) -> Array:
        count = min(_ERROR_COSINES, n)
        weights = stream.normal(
            0, self.ripple * (n / count) ** 0.5, (self.draws, count)
        )
        return 1 + _from_nominal(weights) @ cosine_basis(n, count).T

    def _coatings(
        self, coating: Multilayer, seen: Array, layers: Random, tilts: Random
    ) -> Array:
        """Return an imperfect coating for each row of wavelengths in ``seen``."""
        errors = layers.normal(
            0, self.thickness, (self.draws, len(coating.thicknesses))
        )
        angles = tilts.uniform(-self.tilt, self.tilt, (self.draws, 1))
        return np.array(
            [
                coating.media.film(wavelengths, at).transmittance(row[None])[0, 0]
                for wavelengths, at, row in zip(
                    seen,
                    coating.angles[0] + _from_nominal(angles),
                    coating.thicknesses * (1 + _from_nominal(errors)),
                    strict=True,
                )
            ]
        ) * coating.cut_off(seen[0])


def _from_nominal(errors: Array) -> Array:
    return np.insert(errors, 0, 0, axis=0)
