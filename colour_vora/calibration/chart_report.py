"""What a chart showed of a matrix, and of its own picture."""

from dataclasses import dataclass

import numpy as np

from colour_vora.utilities.hints import Array
from colour_vora.utilities.tables import Parts, Table

# The worst patches that are named.
_WORST = 3
# The fit finds this much shading and flare in the errors of a camera and a chart alone.
_EVEN, _NO_FLARE = 1.12, 0.003


@dataclass(frozen=True, eq=False)
class Capture:
    """How a chart was photographed, to hold other pictures against."""

    model: str | None
    #: Each shot's time × ISO / f², where all the files tell.
    exposures: Array | None
    #: How files that are not raw were taken: as "linear" or "sRGB".
    encoding: str | None
    #: The chart's corners on the sensor, as shares of its width and its height.
    place: Array
    #: Whether the user gave the encoding. If it is ``None``, what follows is unknown.
    encoding_given: bool | None = None
    #: The x and y of the primaries in the files' profile, ``(3, 2)``, if they had one.
    primaries: Array | None = None
    #: The terms of each flat field's shading, ``(shots, 9)``, if there were any.
    flats: Array | None = None


@dataclass(frozen=True, eq=False)
class Preview:
    """A small upright ``picture``, and on it the corners of the ``areas`` sampled."""

    picture: np.ndarray
    areas: Array


@dataclass(frozen=True, eq=False)
class ChartReport:
    """
    A chart's patches, less any that were ``clipped``, as a matrix renders them.

    ``reference``, ``evened`` and ``photographed`` are CIELAB. ``errors`` has each
    patch's ΔE, by the way in which it was judged. For each shot, ``light`` is on
    each patch, over its mean, and ``black`` is in the units of the raw values, or 0 if
    none could be told from flare. ``flare`` is a share of white, in the result.
    """

    chart: str
    names: list[str]
    cells: Array | None
    reference: Array
    evened: Array
    photographed: Array
    errors: dict[str, Array]
    light: Array
    flare: float
    black: Array
    clipped: list[str]
    notes: list[str]

    def statistics(self) -> dict[str, dict[str, object]]:
        """Return each way's mean, 90th percentile and worst patches, as plain data."""
        return {
            way: {
                "mean": float(errors.mean()),
                "percentile_90": float(np.percentile(errors, 90)),
                "worst_patches": dict(self._worst(errors)),
            }
            for way, errors in self.errors.items()
        }

    def _worst(self, errors: Array) -> list[tuple[str, float]]:
        return [(self.names[i], float(errors[i])) for i in np.argsort(-errors)[:_WORST]]

    def table(self, method: str) -> Table:
        """Return the same for people."""
        rows = [
            [
                way,
                ", ".join(f"{name} {value:.1f}" for name, value in self._worst(errors)),
                f"{errors.mean():.2f}",
                f"{np.percentile(errors, 90):.2f}",
            ]
            for way, errors in self.errors.items()
        ]
        return Table([f"ΔE {method}", "Worst patches", "Mean", "90th"], rows, 2)

    def findings(self) -> Parts:
        """Return what was found in the light and the blacks, and what to do."""
        lines: Parts = [self._light(), self._flare()]
        if self.black.any():
            lines.append(black_level_line(self.black))
        if self.clipped:
            lines.append(
                f"Clipped, and left out: {', '.join(self.clipped)}. Expose less."
            )
        return [*lines, *self.notes]

    def _light(self) -> str:
        if self.cells is None:
            return "The chart's layout is unknown, so the shading was left out."
        factors = self.light.max(axis=1) / self.light.min(axis=1)
        each = " and ".join(f"{factor:.2f}" for factor in factors)
        found = f"The light varies by a factor of {each} across the chart"
        if factors.max() < _EVEN:
            return f"{found}, which is even, as far as a chart can tell."
        return (
            f"{found}. The fit allows for that, but other pictures keep it: move the "
            "lamps back, or photograph a white card as a flat field."
        )

    def _flare(self) -> str:
        share = f"{abs(self.flare):.1%} of white"
        if abs(self.flare) < _NO_FLARE:
            return f"The blacks are true, to {share}."
        if self.flare > 0:
            return (
                f"Flare lifts the blacks by {share}. Other pictures keep it: shade the "
                "lens, darken the surround, and light from 45°."
            )
        return (
            f"The blacks are darker than the chart's own, by {share}. If its colours "
            "were measured with their gloss, use a 45°/0° measurement."
        )


def black_level_line(black: Array) -> str:
    """Return what to do about each shot's black level."""
    levels = " and ".join(f"{float(f'{level:.3g}'):g}" for level in black)
    remedy = "Subtract it from" if black.max() > 0 else "Too much was taken off; mend"
    return (
        f"A black level of about {levels} is left in the raw values. The fit allows "
        f"for it. {remedy} any picture before you apply the matrix."
    )
