"""One page on a chart's picture, and the matrix that it gave."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from colour_vora.calibration.chart_report import ChartReport, Preview
from colour_vora.calibration.result import CameraMatrix
from colour_vora.plotting.common import Drawn, shortened
from colour_vora.plotting.page import (
    draw_table,
    finish_page,
    page,
    title_panel,
)
from colour_vora.plotting.patches import cells_in_rows, draw_patches
from colour_vora.utilities.text import printable
from colour_vora.utilities.views import view_of

# The shots whose shading is drawn.
_MOST_SHOTS = 2


def plot_calibration(matrix: CameraMatrix, **kwargs: Any) -> Drawn:
    """Plot one A4 page: a chart's patches beside their reference, and its shading."""
    view = view_of(matrix)
    if (report := view.report) is None:
        raise ValueError("matrix has no chart to draw: it is not from calibrate()")
    figure, place = page(kwargs)
    text = "\n".join(textwrap.fill(printable(line), 150) for line in report.findings())
    # The header, the patches, a gap, the table and the findings.
    heights = [0.1, 1, 0.09, 0.13, 0.04 + 0.034 * text.count("\n")]
    rows = place.subgridspec(5, 1, height_ratios=heights, hspace=0.08)
    upper = rows[1].subgridspec(1, 3, width_ratios=[2.1, 0.95, 0.1], wspace=0.06)
    patches = figure.add_subplot(upper[0])
    way, errors = next(iter(report.errors.items()))
    cells = (
        cells_in_rows(len(errors)) if report.cells is None else report.cells.astype(int)
    )
    stripes = np.array([report.reference, report.evened, report.photographed])
    draw_patches(patches, cells, stripes, [None, *report.errors.values()])
    patches.set_xlabel(
        f"From the left: the reference; {way.lower()} and as photographed, with ΔE"
    )
    title_panel(patches, report.chart)

    shots = 0 if report.cells is None else min(matrix.shots, _MOST_SHOTS)
    above = 0 if view.preview is None else 1
    side = upper[1].subgridspec(max(above + shots, 2), 1, hspace=0.3)
    if view.preview is not None:
        _draw_preview(figure.add_subplot(side[0]), view.preview)
    for shot in range(shots):
        _draw_shading(figure.add_subplot(side[above + shot]), report, cells, shot)

    draw_table(figure.add_subplot(rows[3]), report.table(matrix.method))
    words = figure.add_subplot(rows[4])
    words.set_axis_off()
    words.text(0, 0.95, text, va="top", size=9.5, parse_math=False)
    return finish_page((figure, patches), kwargs, rows[0], shortened(view.title, 80))


def _draw_shading(
    axes: Axes, report: ChartReport, cells: np.ndarray, shot: int
) -> None:
    percent = np.full(cells.max(axis=0) + 1, np.nan)
    percent[*cells.T] = 100 * (report.light[shot] - 1)
    reach = max(100 * np.abs(report.light - 1).max(), 5)
    image = axes.imshow(percent, cmap="PuOr_r", vmin=-reach, vmax=reach)
    axes.figure.colorbar(
        image, cax=axes.inset_axes((1.03, 0, 0.04, 1)), format="%+.0f%%"
    )
    axes.set(xticks=[], yticks=[])
    several = len(report.light) > 1
    title_panel(axes, f"Light in shot {shot + 1}" if several else "Light on the chart")


def _draw_preview(axes: Axes, preview: Preview) -> None:
    """Draw the chart and a little around it, with the areas that were sampled."""
    axes.imshow(preview.picture)
    for area in preview.areas:
        axes.fill(*area.T, facecolor="none", edgecolor="white", linewidth=1.4)
        axes.fill(*area.T, facecolor="none", edgecolor="black", linewidth=0.5)
    low = preview.areas.min(axis=(0, 1))
    high = preview.areas.max(axis=(0, 1))
    margin = 0.2 * (high - low).max()
    left, top = np.maximum(low - margin, 0)
    right, bottom = np.minimum(high + margin, preview.picture.shape[1::-1])
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    title_panel(axes, "Where it was sampled")
