"""A camera with and without a filter, in the figures that tables and pages show."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from colour_vora.evaluation.colour_error import ColourError
from colour_vora.inputs.cameras import Cameras
from colour_vora.spectra.grid import describe, extent
from colour_vora.utilities.hints import Array
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View

# A row shows at most so many channels' figures, and otherwise their range.
_CHANNELS_IN_A_ROW = 4
# How many of the worst samples are named.
_WORST = 3
# The most illuminants that get a row each.
_MOST_LIGHTS = 12


@dataclass(frozen=True, eq=False)
class Column:
    """The figures for the camera in one state."""

    vora_value: float
    luther_residual: float
    q_factors: list[float]
    mean_transmittance: float
    error: ColourError
    correction: str

    @property
    def stops_lost(self) -> list[float]:
        """For each channel, the mean over the illuminants."""
        return self.error.stops_lost.mean(axis=0).tolist()

    @property
    def worst_samples(self) -> list[tuple[str, float]]:
        """The names of the worst samples, and their ΔE under their worst light."""
        worst = self.error.delta_E.max(axis=0)
        return [
            (self.error.samples[i], float(worst[i]))
            for i in np.argsort(-worst)[:_WORST]
        ]

    def as_dict(self) -> dict[str, object]:
        """Return the figures as plain data."""
        error = self.error
        noisy = self.error.expected_by_illuminant
        statistics = [
            "method",
            "mean",
            "median",
            "percentile_90",
            "percentile_95",
            "maximum",
        ]
        return {
            "vora_value": self.vora_value,
            "luther_residual": self.luther_residual,
            "q_factors": self.q_factors,
            "mean_transmittance": self.mean_transmittance,
            "delta_E": {name: getattr(error, name) for name in statistics},
            "by_illuminant": [
                {
                    "illuminant": name,
                    "mean": float(error.delta_E[i].mean()),
                    "percentile_90": float(np.percentile(error.delta_E[i], 90)),
                    "maximum": float(error.delta_E[i].max()),
                    "expected_delta_E": None if noisy is None else float(noisy[i]),
                }
                for i, name in enumerate(error.illuminants)
            ],
            "worst_samples": [
                {"name": name, "delta_E": value} for name, value in self.worst_samples
            ],
            "stops_lost": self.stops_lost,
            "noise_gain": float(error.noise_gain.mean()),
            "expected_delta_E": error.expected_delta_E,
            "break_even_exposure": error.break_even_exposure,
            "correction": self.correction,
            "matrices": error.matrices.tolist(),
        }


@dataclass(kw_only=True)
class ReportView(View):
    """A report's view, with what its page draws."""

    table: Table
    conditions: list[str]
    columns: dict[str, Column]
    cameras: Cameras
    #: The range of the samples and the lights, if the grid runs past it.
    known: dict[str, Array]


@dataclass(frozen=True, eq=False)
class Report(Printable):
    """
    The result of :func:`evaluate`. It prints as the command's table.

    Attributes
    ----------
    camera : str
        The camera's name.
    observer : str
        The observer's name.
    channels : list of str
        The names of the camera's channels.
    bare : object
        The figures of the camera alone. Its attributes are ``vora_value``,
        ``luther_residual``, ``q_factors``, ``mean_transmittance``, ``stops_lost``,
        ``worst_samples`` and ``error``, which is a :class:`ColourError`.
    filtered : object or None
        The same figures behind the filter or the shots, if there are any.
    """

    camera: str
    observer: str
    channels: list[str]
    bare: Column = field(repr=False)
    filtered: Column | None = field(repr=False)
    _cameras: Cameras = field(repr=False)
    _known: dict[str, Array] = field(repr=False)
    _band: Array | None = field(repr=False)

    def as_dict(self) -> dict[str, object]:
        """Return the figures as plain data, as the command line prints them in JSON."""
        data: dict[str, object] = {
            "camera": self.camera,
            "observer": self.observer,
            "channels": self.channels,
            "illuminants": list(self.bare.error.illuminants),
            "conditions": self.bare.error.conditions,
            "bare": self.bare.as_dict(),
        }
        if self.filtered is not None:
            data |= {
                "filtered": self.filtered.as_dict(),
                "raises_delta_E": bool(self._harm()),
            }
        return data

    @property
    def _columns(self) -> dict[str, Column]:
        filters = self._cameras.filters
        if filters is None or self.filtered is None:
            return {"Bare": self.bare}
        return {"Bare": self.bare, filters.heading: self.filtered}

    def _view(self) -> ReportView:
        filters = self._cameras.filters
        title = self.camera
        if filters and filters.lamp:
            title += " with the lamp"
        elif filters:
            title += f" behind {filters.name}"
        worst = [
            f"Worst samples, {heading.lower()}: "
            + ", ".join(f"{name} {value:.2f}" for name, value in column.worst_samples)
            for heading, column in self._columns.items()
        ]
        table = self._table()
        conditions = self._conditions()
        harm = self._harm()
        return ReportView(
            body=["", table, "", *worst, *conditions, *harm],
            title=title,
            data=self.as_dict(),
            cautions=harm,
            table=table,
            conditions=conditions,
            columns=self._columns,
            cameras=self._cameras,
            known=self._known,
        )

    def _table(self) -> Table:
        columns = list(self._columns.values())
        last = columns[-1].error

        def row(label: str, text: Callable[[Column], str]) -> list[str]:
            return [label, *map(text, columns)]

        def under(light: int, noisy: bool) -> list[str]:
            cells = [f"  under {last.illuminants[light]}"]
            for column in columns:
                error = column.error
                by_light = error.expected_by_illuminant if noisy else error.delta_E
                assert by_light is not None
                cells.append(f"{np.mean(by_light[light]):.3f}")
            return cells

        count = len(last.illuminants)
        lights = range(count) if 1 < count <= _MOST_LIGHTS else ()
        rows = [
            row("Vora-Value", lambda c: f"{c.vora_value:.4f}"),
            row("Luther residual", lambda c: f"{c.luther_residual:.4f}"),
            row("q-factors", lambda c: _each(c.q_factors)),
            row("ΔE mean", lambda c: f"{c.error.mean:.3f}"),
            *(under(i, False) for i in lights),
            row("ΔE median", lambda c: f"{c.error.median:.3f}"),
            row("ΔE 90th percentile", lambda c: f"{c.error.percentile_90:.3f}"),
            row("ΔE 95th percentile", lambda c: f"{c.error.percentile_95:.3f}"),
            row("ΔE maximum", lambda c: f"{c.error.maximum:.3f}"),
        ]
        lamp = self._cameras.filters and self._cameras.filters.lamp
        if self.filtered is not None:
            if lamp is None:
                rows.append(
                    row("Light passed", lambda c: f"{c.mean_transmittance:.0%}")
                )
            rows.append(row("Stops lost", lambda c: _each(c.stops_lost)))
        rows.append(row("Noise gain", lambda c: f"{c.error.noise_gain.mean():.3f}"))
        if last.expected_delta_E is not None:
            rows.append(
                row("ΔE with noise", lambda c: f"{c.error.expected_delta_E:.3f}")
            )
            rows += [under(i, True) for i in lights]
        if last.break_even_exposure is not None:
            label = "Filter helps" if lamp is None else "Lamp helps"
            rows.append([label, "", _helps(last.break_even_exposure)])
        return Table(["", *self._columns], rows)

    def _conditions(self) -> list[str]:
        """Return what the figures were worked out under."""
        error = self.bare.error
        grid = describe(self._cameras.wavelengths)
        corrections = dict.fromkeys(
            c.correction.lower() for c in self._columns.values()
        )
        lines = [
            f"{self.observer}, {grid}. Channels: {', '.join(self.channels)}.",
            error.conditions,
            f"Correction: {', then '.join(corrections)}.",
        ]
        if self._band is not None:
            lines.append(f"Light passed is the mean over {extent(self._band)}.")
        if self._known:
            held = (
                f"{what} outside {extent(ends)}" for what, ends in self._known.items()
            )
            lines.append(f"Held at their edge values: {' and '.join(held)}.")
        return lines

    def _harm(self) -> list[str]:
        """Return a line if the filter raises ΔE."""
        if self.filtered is None:
            return []
        before, after = (
            c.error.expected_delta_E or c.error.mean for c in (self.bare, self.filtered)
        )
        noisy = self.bare.error.expected_delta_E is not None
        return raises_delta_E(before, after, noisy)


def raises_delta_E(before: float, after: float, noisy: bool) -> list[str]:
    """Return a line that says so, if ``after`` is worse."""
    if after < before + 5e-4:
        return []
    where = " at this exposure" if noisy else ""
    return [f"This raises ΔE{where}, from {before:.3f} to {after:.3f}: it does harm."]


def _each(values: list[float]) -> str:
    if len(values) > _CHANNELS_IN_A_ROW:
        return f"{min(values):.2f} to {max(values):.2f}"
    return " ".join(f"{value:.2f}" for value in values)


def _helps(exposure: float) -> str:
    if exposure == math.inf:
        return "never"
    if exposure == 0:
        return "always"
    rounded = float(f"{exposure:.3g}")
    return f"above {rounded:,.0f} electrons"
