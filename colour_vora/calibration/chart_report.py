"""What a chart showed of a matrix, and of its own picture."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from colour_vora.utilities.hints import Array
from colour_vora.utilities.tables import Parts, Table

# The worst patches that are named.
_WORST = 3
# The fit finds this much shading and flare in the errors of a camera and a chart alone.
_EVEN = 1.12
_NO_FLARE = 0.003
# The blacks are the patches below this lightness and chroma. They are true to this ΔE.
_DARK = 40
_GREY = 10
_TRUE = 2
# What too little and too much of L*, a* and b* look like.
_CASTS = (("dark", "light"), ("green", "red"), ("blue", "yellow"))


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
    """A chart's patches, less those that are left out, as a matrix renders them."""

    chart: str
    names: list[str]
    cells: Array | None
    #: CIELAB: the chart's own, without the picture's flaws, and with them.
    reference: Array
    evened: Array
    photographed: Array
    #: The ΔE of each patch in those last two, under the heading of each.
    errors: dict[str, Array]
    #: The light on each patch over its mean, ``(shots, patches)``; 1 if it may be even.
    light: Array
    #: As a share of white, in the result.
    flare: float
    #: Each shot's level, in the units of the raw values; 0 if it may be flare.
    black: Array
    #: The names of the patches that are left out.
    clipped: list[str]
    covered: list[str]
    notes: list[str]
    #: From photographs: any black levels, as the numbers that stand in the files.
    black_counts: Array | None = None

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
        lines: Parts = [self._light(), *self._blacks()]
        if self.black.any():
            lines.append(f"In this picture, {self.black_level()}.")
        if self.clipped:
            lines.append(
                f"Clipped, and left out: {', '.join(self.clipped)}. Expose less."
            )
        if self.covered:
            lines.append(
                f"Covered or misprinted, and left out: {', '.join(self.covered)}."
            )
        return [*lines, *self.notes]

    def _light(self) -> str:
        if self.cells is None:
            return "The chart's layout is unknown, so the shading was left out."
        factors = self.light.max(axis=1) / self.light.min(axis=1)
        if factors.max() < _EVEN:
            return "The light is even, as far as this chart can tell."
        each = " and ".join(f"{factor:.2f}" for factor in factors)
        if (factors == factors[0]).all():
            each = f"{factors[0]:.2f}"
        return (
            f"The light varies by a factor of {each} across the chart. The fit allows "
            "for that, but other pictures keep it: move the lamps back, or photograph "
            "a white card as a flat field."
        )

    def _blacks(self) -> Iterator[str]:
        """Yield any flare, and how the dark greys come out as photographed."""
        share = f"{abs(self.flare):.1%} of white"
        if self.flare >= _NO_FLARE:
            yield (
                f"Flare lifts the blacks by {share}. Other pictures keep it: shade the "
                "lens, darken the surround, and light from 45°."
            )
        elif self.flare <= -_NO_FLARE:
            yield (
                f"The blacks are darker than the chart's own, by {share}. If its "
                "colours were measured with their gloss, use a 45°/0° measurement."
            )
        L, a, b = self.reference.T
        blacks = np.flatnonzero((L < _DARK) & (np.hypot(a, b) < _GREY))
        if not len(blacks):
            return
        *_, errors = self.errors.values()
        worst = blacks[errors[blacks].argmax()]
        if errors[worst] > _TRUE:
            miss = self.photographed[worst] - self.reference[worst]
            axis = np.abs(miss).argmax()
            too_little, too_much = _CASTS[axis]
            yield (
                f"As photographed, the blacks are too "
                f"{too_much if miss[axis] > 0 else too_little}: "
                f'"{self.names[worst]}" is off by {errors[worst]:.1f} ΔE. Stray light, '
                "uneven light or a wrong black level does that, and so does a chart "
                "that differs from its reference."
            )
        elif abs(self.flare) < _NO_FLARE:
            yield f"The blacks are true: as photographed, to {errors[worst]:.1f} ΔE."

    def black_level(self) -> str:
        """Return each shot's black level, and what to do about it."""
        if self.black_counts is None:
            levels = self.black
            remedy = "subtract it from other pictures before you apply the matrix"
        else:
            levels = self.black_counts
            remedy = f"give correct black={rounded(levels[levels != 0].mean())}"
        return (
            f"a black level of about {' and '.join(map(rounded, levels))} is left in "
            f"the raw values. The fit allows for it; {remedy}"
        )


def rounded(level: float) -> str:
    """Return three significant figures, without an exponent where it can be helped."""
    return f"{float(f'{level:.3g}'):g}"
