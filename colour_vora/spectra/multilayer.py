"""A dielectric multilayer: its materials, its thicknesses and its transmittance."""

from dataclasses import dataclass

import numpy as np

from colour_vora.spectra.band import cut_off
from colour_vora.spectra.grid import resample
from colour_vora.spectra.thin_film import ThinFilm
from colour_vora.utilities.hints import Array

#: Where indices and quarter waves are quoted, in nm.
REFERENCE_WAVELENGTH = 550
#: The least and the greatest refractive index.
INDEX_LIMITS = (1, 10)
MAXIMUM_LAYERS = 100
MAXIMUM_ANGLE = 80
MAXIMUM_COATING_WAVELENGTHS = 4000


@dataclass(frozen=True, eq=False)
class Material:
    """A named index, held at its edge values beyond the wavelengths it was given on."""

    name: str
    wavelengths: Array
    indices: Array
    source: str = ""

    @property
    def constant(self) -> bool:
        """Whether the index is the same at every wavelength."""
        return not np.ptp(self.indices)

    def at(self, wavelengths: Array) -> Array:
        """Return the index at ``wavelengths``."""
        return resample(self.wavelengths, self.indices, wavelengths)


@dataclass(frozen=True, eq=False)
class Media:
    """The material of each layer from the air side, and the substrate's."""

    layers: tuple[Material, ...]
    substrate: Material

    def indices(self, wavelengths: Array) -> Array:
        """Return ``(layers + 1, n)``, the substrate last."""
        media = [*self.layers, self.substrate]
        sampled = {material: material.at(wavelengths) for material in set(media)}
        return np.array([sampled[material] for material in media])

    def film(self, wavelengths: Array, angles: Array) -> ThinFilm:
        """Return the optical model on ``wavelengths``."""
        indices = self.indices(wavelengths)
        return ThinFilm(indices[:-1], indices[-1], wavelengths, angles)


@dataclass(frozen=True, eq=False)
class Multilayer:
    """
    Layers in nm, and the angles, wavelengths and error that they were designed for.

    With a ``passband``, a separate cut-off passes only ``blocking`` outside it.
    """

    name: str
    media: Media
    thicknesses: Array
    angles: tuple[float, ...]
    wavelengths: Array
    thickness_error: float = 0
    passband: tuple[float, float] | None = None
    blocking: float = 0

    def transmittance(self, wavelengths: Array) -> Array:
        """Return the curve at the first angle, behind any cut-off."""
        film = self.media.film(wavelengths, np.array(self.angles[:1]))
        layers = film.transmittance(self.thicknesses[None])[0, 0]
        return layers * self.cut_off(wavelengths)

    def cut_off(self, wavelengths: Array) -> Array:
        """Return what the cut-off passes."""
        return cut_off(self.passband, wavelengths, self.blocking)

    def tolerance_band(self, wavelengths: Array, error: float) -> Array:
        """Return the curve's 5th and 95th percentile, for a thickness ``error``."""
        film = self.media.film(wavelengths, np.array(self.angles[:1]))
        # A thousand copies, in blocks to spare the memory: (blocks, copies, layers).
        draws = np.random.default_rng(0).normal(
            1, error, (20, 50, len(self.thicknesses))
        )
        curves = [film.transmittance(self.thicknesses * block)[:, 0] for block in draws]
        return np.percentile(np.concatenate(curves), [5, 95], axis=0)

    def reference_indices(self) -> list[float]:
        """Return each layer's index at the reference wavelength, the substrate last."""
        at = np.array([float(REFERENCE_WAVELENGTH)])
        return self.media.indices(at)[:, 0].tolist()

    def rows(self) -> list[dict[str, int | float | str]]:
        """Return a row for each layer, from the air side."""
        indices = self.reference_indices()
        sourced = any(material.source for material in self.media.layers)
        quarter_waves = 4 * self.thicknesses * indices[:-1] / REFERENCE_WAVELENGTH
        return [
            {
                "layer": i + 1,
                "material": material.name,
                "index_550nm": indices[i],
                "thickness_nm": float(self.thicknesses[i]),
                "quarter_waves_550nm": float(quarter_waves[i]),
                **({"source": material.source} if sourced else {}),
            }
            for i, material in enumerate(self.media.layers)
        ]
