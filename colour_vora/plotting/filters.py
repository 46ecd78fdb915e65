"""Figures of filters, and of the limits that they were designed to."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from colour import MSDS_CMFS, RGB_COLOURSPACES
from colour.plotting import artist
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.typing import ColorType
from scipy.spatial.distance import pdist

from colour_vora.inputs.arguments import Filter, Shots, items_of
from colour_vora.inputs.filters import Filters, named_filters
from colour_vora.inputs.limits import Limit
from colour_vora.plotting.common import (
    SERIES,
    WAVELENGTH_LABEL,
    Drawn,
    add_legend,
    finish,
    line_styles,
    plain,
    styled,
)
from colour_vora.spectra.curves import Curves, side_by_side
from colour_vora.utilities import defaults
from colour_vora.utilities.hints import Array

_CMFS = MSDS_CMFS[defaults.OBSERVER]
# The linear sRGB of each of the observer's wavelengths.
_SPECTRUM = _CMFS.values @ RGB_COLOURSPACES["sRGB"].matrix_XYZ_to_RGB.T
# Lines whose colours are this far apart in RGB can be told apart.
_DISTINCT = 0.5
_RULED_OUT: dict[str, Any] = {
    "facecolor": ("white", 0.55),
    "edgecolor": "0.4",
    "hatch": "///",
    "zorder": 2,
}


@styled
def plot_filter(filter: Filter | Shots | Mapping[str, Filter], **kwargs: Any) -> Drawn:
    """
    Plot a filter's transmittance over the colours of the spectrum, or overlay several.

    Several filters are drawn in their own colours, if those can be told apart. If a
    design has :term:`limits <limit>`, what they rule out is hatched.

    Parameters
    ----------
    filter
        A filter, a path or a result; or a list of them, or a mapping by name.

    Examples
    --------
    >>> import colour_vora as cv
    >>> design = cv.optimise_filter("Nikon 5100 (NPL)", limits=[(500, 580, 0.6, 1)])
    >>> figure, axes = cv.plotting.plot_filter(design, show=False)
    """
    curves = named_filters(filter, "filter")
    drawn = artist(**kwargs)
    draw_filters(drawn[1], curves, limits_of(filter))
    return finish(drawn, kwargs, curves[0].name if len(curves) == 1 else "Filters")


def draw_filters(
    axes: Axes,
    curves: Sequence[Curves],
    limits: Sequence[Limit],
    label: str = "Transmittance",
    narrow: bool = False,
) -> None:
    """Draw one curve over the spectrum's colours, or several with a legend."""
    keys: list[tuple[Artist, str]] = []
    top = 1.02
    shades = _shades_for(curves)
    for curve, style in zip(curves, line_styles(shades), strict=False):
        own = curve.wavelengths
        fine = np.union1d(own, np.linspace(own[0], own[-1], 601))
        values = curve.at(fine)[:, 0]
        (line,) = axes.plot(fine, values, zorder=3, label=plain(curve.name), **style)
        if len(curves) == 1:
            _fill_with_colours(axes, fine, values)
        else:
            keys.append((line, curve.name))
    if limits:
        _hatch_limits(axes, limits)
        keys.append((Patch(**_RULED_OUT), "Ruled out by a limit"))
    if keys:  # The legend gets room of its own, above the curves.
        columns = 3 if len(curves) > 8 else 2
        row_height = 0.09
        if narrow:
            columns = 1
            row_height = 0.18
        add_legend(axes, keys, loc="upper center", ncols=columns)
        top += 0.1 + row_height * math.ceil(len(keys) / columns)
        axes.set_yticks(np.linspace(0, 1, 6))
    ends = min(c.wavelengths[0] for c in curves), max(c.wavelengths[-1] for c in curves)
    axes.set(xlim=ends, ylim=(0, top), xlabel=WAVELENGTH_LABEL, ylabel=label)


def limits_of(results: object) -> list[Limit]:
    """Return the limits that one result, or several, were designed to."""
    each = items_of(results) or [results]
    return [limit for result in each for limit in getattr(result, "limits", ())]


def _hatch_limits(axes: Axes, limits: Sequence[Limit]) -> None:
    """Hatch what lies below and above each limit."""
    for start, end, least, most in set(limits):
        if least > 0:
            axes.fill_between((start, end), 0, least, **_RULED_OUT)
        if most < 1:
            axes.fill_between((start, end), most, 1, **_RULED_OUT)


def _shades_for(curves: Sequence[Curves]) -> Sequence[ColorType]:
    """Return the filters' own colours, if they can be told apart, or else others."""
    if len(curves) == 1:
        return ["0.15"]
    passed = side_by_side(curves, _CMFS.wavelengths).T @ _SPECTRUM
    # Linear values, shown as if they were encoded, give a pale gel a deep colour.
    RGB = (passed / _SPECTRUM.sum(axis=0)).clip(1e-9)
    own = 0.7 * RGB / RGB.max(axis=1, keepdims=True)
    return own.tolist() if pdist(own).min() > _DISTINCT else SERIES


def draw_shots(
    axes: Axes,
    filters: Filters,
    grid: Array,
    limits: Sequence[Limit] = (),
    narrow: bool = False,
) -> str:
    """Draw the filter, the shots or the lamp's spectra, and return their title."""
    F = np.atleast_2d(filters.at(grid))
    names = [part.name for part in filters.parts for _ in part.values.T]
    label = "Transmittance"
    title = names[0] if len(names) == 1 else "The shots' filters"
    if filters.lamp is not None:
        F = F * filters.lamp.at(grid).T
        F = F / F.max()
        label = "Relative power"
        title = "The lamp"
    curves = [
        Curves(name, grid, f.clip(0, 1)[:, None])
        for name, f in zip(names, F, strict=True)
    ]
    draw_filters(axes, curves, limits, label, narrow)
    return title


def shade_held(axes: Axes, known: Mapping[str, Array], grid: Array) -> None:
    """Shade the wavelengths at which samples or lights are only their edge values."""
    if not known:
        return
    starts, ends = zip(*known.values(), strict=True)
    spans = [(grid[0], max(starts)), (min(ends), grid[-1])]
    for start, end in spans:
        if start < end:  # Shaded, since hatching marks a design's limits.
            axes.axvspan(start, end, color="0.87", linewidth=0, zorder=0.4)
    start, end = max(spans, key=np.diff)
    if end - start > 0.2 * np.ptp(grid):
        label = f"{' and '.join(known)}\nheld at edge values"
        axes.text((start + end) / 2, 0.5, label, ha="center", size="small", color="0.3")


def _fill_with_colours(axes: Axes, wavelengths: Array, values: Array) -> None:
    """Fill the area under a curve with the colours of the spectrum."""
    area = axes.fill_between(wavelengths, values, color="none")
    axes.imshow(
        [(_SPECTRUM / _SPECTRUM.max()).clip(0) ** (1 / 2.2)],
        extent=(_CMFS.shape.start, _CMFS.shape.end, 0, 1),
        aspect="auto",
        interpolation="bilinear",
        clip_path=(area.get_paths()[0], axes.transData),
        zorder=1,
        in_layout=False,  # It reaches past the axes, unseen.
    )
