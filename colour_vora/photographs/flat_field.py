"""A picture of a white card, smoothed into the light that reaches each pixel."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander2d

from colour_vora.photographs.photograph import (
    Photograph,
    enlarging,
    from_origin,
    mapped,
    reduced,
    resampled,
)
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn

# The card is reduced to so many cells along its longer side, and the logarithm of each
# channel is then a polynomial of this degree in x and in y. That keeps a lens's and a
# lamp's fall-off to the very edge, and none of the card's grain, its dust or the noise.
_CELLS = 96
_DEGREE = 8
# A card that strays from that by more than this share brings a warning.
_ROUGH = 0.03
# By more than this share, it is no flat field.
_USELESS = 0.15
# The gains are exact at so many points a side, and straight in between.
_NODES = 97


@dataclass(frozen=True, eq=False)
class FlatField:
    """A polynomial for each channel, over a frame of this width over height."""

    name: str
    aspect: float
    degree: int
    coefficients: Array
    #: The card's raw value in each channel.
    colour: Array

    @property
    def channels(self) -> int:
        """How many it has."""
        return self.coefficients.shape[1]

    def gains(self, places: Array, reference: Array) -> Array:
        """
        Return what evens the light at ``places``, with 1 over the ``reference`` places.

        Places are ``(..., 2)``, as shares of the frame's width and height.
        """
        level = self._logarithm(reference).reshape(-1, self.channels).mean(axis=0)
        return np.exp(level - self._logarithm(places))

    @property
    def shading(self) -> Array:
        """The logarithm of the light at 3 × 3 places, less its mean."""
        places = (np.indices((3, 3)).T.reshape(-1, 2) + 0.5) / 3
        light = self._logarithm(places).mean(axis=1)
        return light - light.mean()

    def _logarithm(self, places: Array) -> Array:
        return _terms(places, self.degree) @ self.coefficients


def _terms(places: Array, degree: int) -> Array:
    x, y = np.moveaxis(2 * places.clip(0, 1) - 1, -1, 0)
    return legvander2d(x, y, (degree, degree))


def places_of(points: Array, size: Array) -> Array:
    """Return pixels' x and y as shares of a frame's width and height."""
    return (points + 0.5) / size


def fit_flat_field(card: Photograph) -> FlatField:
    """Return the smooth light on a ``card``, whatever specks it has."""
    if (card.pixels[::4, ::4] >= card.ceiling).any(axis=-1).mean() > 0.01:
        raise ValueError(f"the flat field {card.name} is clipped; expose it less")
    step = card.step_for(_CELLS)
    cells = reduced(card.pixels, step).astype(np.float64)
    rows, columns, channels = cells.shape
    if (cells <= 0).mean() > 0.05:
        raise ValueError(f"the flat field {card.name} is dark")
    centres = mapped(enlarging(step), np.indices((columns, rows)).T.reshape(-1, 2))
    degree = min(_DEGREE, min(rows, columns) // 4)
    terms = _terms(places_of(centres, card.size), degree)
    wanted = np.log(cells.reshape(-1, channels).clip(1e-3 * cells.max()))
    # Each round fits again, with less weight on the cells that the last fit missed.
    weights = np.ones(len(terms))
    for _ in range(4):
        weighted = terms.T * weights
        coefficients = np.linalg.solve(weighted @ terms, weighted @ wanted)
        misfit = np.abs((wanted - terms @ coefficients).mean(axis=1))
        weights = 1 / (1 + (misfit / (5 * np.median(misfit) + 1e-3)) ** 4)
    rough = np.percentile(misfit, 90)
    if rough > _USELESS:
        raise ValueError(f"the flat field {card.name} is not a picture of a plain card")
    if rough > _ROUGH:
        warn(
            f"the flat field {card.name} strays by {rough:.0%} from a smooth light; a "
            "plain card must fill its frame"
        )
    width, height = card.size
    colour = np.median(cells, axis=(0, 1)) * card.scale
    return FlatField(card.name, width / height, degree, coefficients, colour)


class Gains:
    """A flat field's gains in the first shot's frame, for a few rows at a time."""

    def __init__(
        self, field: FlatField, move: Array, size: Array, reference: Array
    ) -> None:
        self._width = int(size[0])
        # The nodes run from the first pixel to the last, along each side.
        spacing = np.maximum(size - 1, 1) / (_NODES - 1)
        self._to_nodes = np.diag([*(1 / spacing), 1])
        nodes = mapped(move, np.indices((_NODES, _NODES)).T * spacing)
        self._gains = field.gains(places_of(nodes, size), reference).astype(np.float32)

    def rows(self, first: int, last: int) -> Array:
        """Return ``(rows, width, channels)``."""
        move = from_origin(self._to_nodes, (0, first))
        return resampled(self._gains, move, (self._width, last - first))
