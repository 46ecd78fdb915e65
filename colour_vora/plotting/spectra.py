"""Figures of a camera's sensitivities, and of the spectra in a file."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from colour import SpectralShape
from colour.plotting import artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from colour_vora.algebra.fit import Fit
from colour_vora.algebra.subspaces import equalise, span
from colour_vora.inputs.arguments import Camera, Filter, Shots
from colour_vora.inputs.cameras import Cameras, open_cameras
from colour_vora.plotting.common import (
    SERIES,
    WAVELENGTH_LABEL,
    Drawn,
    add_legend,
    finish,
    line_styles,
    styled,
)
from colour_vora.spectra.curves import Curves
from colour_vora.utilities.hints import Array

_RED_GREEN_BLUE = ("#C62828", "#2E7D32", "#1565C0")
_QUANTITIES = {
    "camera": "Response for each unit of energy",
    "filter": "Transmittance",
    "light": "Spectral power",
    "reflectance": "Reflectance",
    "material": "Refractive index",
}


@styled
def plot_as_read(
    curves: Sequence[Curves], kind: str, title: str, **kwargs: Any
) -> Drawn:
    """Plot a file's curves, with a dot on each sample where there is room."""
    drawn = _, axes = artist(**kwargs)
    curves = curves[:500]
    shades = _RED_GREEN_BLUE if kind == "camera" and len(curves) % 3 == 0 else SERIES
    keys = []
    for curve, style in zip(curves, line_styles(shades), strict=False):
        marker = "." if len(curve.values) < 100 else ""
        (line,) = axes.plot(
            curve.wavelengths, curve.values, marker=marker, markersize=6, **style
        )
        keys.append((line, curve.name))
    if len(keys) <= 18:
        add_legend(axes, keys, loc="best")
    return finish(
        drawn, kwargs, title, x_label=WAVELENGTH_LABEL, y_label=_QUANTITIES[kind]
    )


@styled
def plot_observer_fit(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shots: Shots | None = None,
    shape: SpectralShape | None = None,
    **kwargs: Any,
) -> Drawn:
    """
    Plot the camera's best linear fit to the observer, bare and behind a filter.

    The broad lines are the observer's curves. The thin ones are the closest that a
    matrix can come to them, by mixing the camera's channels. Each argument is as for
    :func:`~colour_vora.vora_value`, with one camera and one filter or set of shots.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> filter = cv.optimise_filter(camera).filter
    >>> figure, axes = cv.plotting.plot_observer_fit(
    ...     camera, transmittance=filter, show=False
    ... )
    """
    cameras = open_cameras(
        sensitivities,
        cmfs,
        shape,
        transmittance=transmittance,
        shots=shots,
        shows_bare=True,
    )
    drawn = artist(**kwargs)
    draw_fit(drawn[1], cameras)
    return finish(drawn, kwargs, f"{cameras.sensor.name}: best fit to the observer")


def draw_fit(axes: Axes, cameras: Cameras) -> None:
    """Draw the observer, and the camera's fits to it."""
    X = cameras.X

    def best_fit(Q: Array) -> Array:
        return X - Fit(span(Q), X, np.ones(len(X))).R

    series: dict[str, tuple[Array, dict[str, Any]]] = {
        "Observer": (X, {"linewidth": 5, "alpha": 0.25}),
        "Bare": (best_fit(cameras.Q), {"linestyle": "--", "linewidth": 1.2}),
    }
    if cameras.filters is not None:
        filtered = best_fit(cameras.filtered)
        series[cameras.filters.heading] = (filtered, {"linewidth": 1.5})
    for curves, style in series.values():
        _draw_channels(axes, cameras, curves, **style)
    keys = [
        (Line2D([], [], color="0.2", **style), name)
        for name, (_, style) in series.items()
    ]
    add_legend(axes, keys, loc="upper right")
    axes.set_ylabel("Response")


def draw_sensitivities(axes: Axes, cameras: Cameras, labels: list[str]) -> None:
    """Draw the bare camera, each channel to a peak of 1."""
    lines = _draw_channels(axes, cameras, equalise(cameras.Q), linewidth=1.5)
    add_legend(
        axes,
        zip(lines, labels, strict=True),
        loc="upper right",
        ncols=3,
    )
    axes.set(
        ylabel="Relative sensitivity", ylim=(None, 1.4), yticks=np.linspace(0, 1, 6)
    )


def _draw_channels(
    axes: Axes, cameras: Cameras, curves: Array, **style: Any
) -> list[Line2D]:
    colours = _RED_GREEN_BLUE if curves.shape[1] == 3 else SERIES
    axes.set(xlabel=WAVELENGTH_LABEL, xlim=cameras.wavelengths[[0, -1]])
    lines = []
    for curve, own in zip(curves.T, line_styles(colours), strict=False):
        lines += axes.plot(cameras.wavelengths, curve, **own | style)
    return lines
