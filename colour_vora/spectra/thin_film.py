"""
The transmittance of a lossless multilayer, and its gradient by thickness.

This is the characteristic-matrix method. A layer of index n and thickness d, in which
the light travels at the angle θ, has the phase δ = 2π n d cos θ / λ. Its admittance η
is n cos θ for s-polarised light, and n / cos θ for p. It carries the electric and
magnetic fields from its bottom to its top by

    (E, H) ← [[cos δ, i sin δ / η], [i η sin δ, cos δ]] (E, H)

Starting from (1, η_substrate), the fields at the air give the incoming amplitude
a = η_air E + H, and T = 4 η_air η_substrate / |a|². A layer's matrix has the derivative
[[0, i / η], [i η, 0]] times itself by δ, so one more pass, from the air down, gives
every ∂T / ∂δ = −2 T Re(∂a / ∂δ / a).
"""

import numpy as np

from colour_vora.utilities.hints import Array


class ThinFilm:
    """
    Layers between air and a thick substrate, in unpolarised light.

    It agrees with colour's ``multilayer_tmm``, which has no gradient and is too slow
    for a search.

    Parameters
    ----------
    indices
        ``(layers, n)``, from the air side.
    substrate, wavelengths
        ``(n,)``.
    angles
        Of incidence, in degrees.
    """

    def __init__(
        self, indices: Array, substrate: Array, wavelengths: Array, angles: Array
    ) -> None:
        # Axes: media, polarisations, coatings, angles, wavelengths.
        media = np.vstack([np.ones_like(substrate), indices, substrate])
        media = media[:, None, None, None, :]
        # n cos θ, by Snell's law.
        normal = np.sqrt(media**2 - np.sin(np.radians(angles))[:, None] ** 2)
        # The two polarisations are the same at normal incidence.
        both = np.concatenate([normal, media**2 / normal], axis=1)
        admittances = both if np.any(angles) else normal
        self._air = admittances[0]
        self._substrate = admittances[-1]
        self._admittances = admittances[1:-1]
        self._phase_rates = normal[1:-1] * (2 * np.pi / wavelengths)

    def transmittance(self, thicknesses: Array) -> Array:
        """Return ``(coatings, angles, n)`` for thicknesses ``(coatings, layers)``."""
        E, H = self._fields(*self._matrices(thicknesses))[0]
        return self._transmitted(self._air * E + H).mean(axis=0)

    def with_gradient(self, thicknesses: Array) -> tuple[Array, Array]:
        """Return the same, and its gradient ``(layers, coatings, angles, n)``."""
        cosines, uppers, lowers = self._matrices(thicknesses)
        fields = self._fields(cosines, uppers, lowers)
        E, H = fields[0]
        amplitude = self._air * E + H
        T = self._transmitted(amplitude)

        # (p, q) turns the fields at the top of a layer into the relative amplitude.
        q = 1 / amplitude
        p = self._air * q
        # Axes: layers, polarisations, coatings, angles, wavelengths.
        by_phase = np.empty(uppers.shape)
        for j, (E, H) in enumerate(fields):
            admittance = self._admittances[j]
            by_phase[j] = (p * H).imag / admittance + (q * E).imag * admittance
            p, q = p * cosines[j] + q * lowers[j], p * uppers[j] + q * cosines[j]
        gradient = 2 * (by_phase * T).mean(axis=1) * self._phase_rates[:, 0]
        return T.mean(axis=0), gradient

    def _transmitted(self, amplitude: np.ndarray) -> Array:
        return 4 * self._air * self._substrate / (amplitude.real**2 + amplitude.imag**2)

    def _matrices(
        self, thicknesses: Array
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return each layer's diagonal, upper and lower matrix element."""
        phases = self._phase_rates * thicknesses.T[:, None, :, None, None]
        sines = np.sin(phases)
        return (
            np.cos(phases).astype(complex),
            1j * (sines / self._admittances),
            1j * (sines * self._admittances),
        )

    def _fields(
        self, cosines: np.ndarray, uppers: np.ndarray, lowers: np.ndarray
    ) -> list[tuple[np.ndarray, np.ndarray]]:
        """Return E and H at the top of each layer, for unit E in the substrate."""
        E = np.ones(1)
        H = self._substrate
        fields = []
        for cosine, upper, lower in zip(
            cosines[::-1], uppers[::-1], lowers[::-1], strict=True
        ):
            E, H = cosine * E + upper * H, lower * E + cosine * H
            fields.append((E, H))
        return fields[::-1]
