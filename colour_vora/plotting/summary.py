"""One page on a camera and its filter."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from colour import SpectralShape

from colour_vora.evaluation.evaluate import evaluate
from colour_vora.evaluation.report import Report
from colour_vora.inputs.arguments import Camera, Filter
from colour_vora.inputs.limits import Limit
from colour_vora.plotting.common import (
    FILTERED,
    Drawn,
    report_settings,
    shortened,
    styled,
)
from colour_vora.plotting.errors import plot_errors
from colour_vora.plotting.filters import draw_shots, limits_of, shade_held
from colour_vora.plotting.page import (
    PANEL,
    draw_table,
    finish_page,
    page,
    title_panel,
)
from colour_vora.plotting.spectra import draw_fit, draw_sensitivities
from colour_vora.utilities.views import view_of


def plot_summary(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shape: SpectralShape | None = None,
    **kwargs: Any,
) -> Drawn:
    """
    Plot one A4 page: the filter, the fit to the observer, the scores, and the ΔE.

    It takes all the arguments of :func:`~colour_vora.evaluate`. If the filter or the
    shots have :term:`limits <limit>`, they are drawn too. If you give ``axes``, the
    page takes their place in your figure. The axes returned are the first panel's.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> filter = cv.optimise_filter(camera).filter
    >>> figure, axes = cv.plotting.plot_summary(
    ...     camera, transmittance=filter, show=False
    ... )
    """
    settings = report_settings(kwargs)
    report = evaluate(
        sensitivities, cmfs, transmittance=transmittance, shape=shape, **settings
    )
    limits = limits_of(transmittance) + limits_of(settings.get("shots"))
    return plot_report(report, limits, **kwargs)


@styled
def plot_report(report: Report, limits: Sequence[Limit] = (), **kwargs: Any) -> Drawn:
    """Plot the page for a finished report, with the ``limits`` of its design."""
    figure, place = page(kwargs)
    rows = place.subgridspec(3, 1, height_ratios=[0.24, 1, 1.15], hspace=0.4)
    upper = rows[1].subgridspec(1, 2, wspace=0.2)
    lower = rows[2].subgridspec(1, 2, width_ratios=[1, 1.5], wspace=0.22)
    cells = (upper[0], upper[1], lower[0], lower[1])
    first, fit, table, errors = map(figure.add_subplot, cells)

    view = view_of(report)
    cameras = view.cameras
    if cameras.filters is None:
        draw_sensitivities(first, cameras, report.channels)
        name = "Sensitivities"
    else:
        name = draw_shots(first, cameras.filters, cameras.wavelengths, limits)
    draw_fit(fit, cameras)
    shade_held(first, view.known, cameras.wavelengths)
    named = {heading: column.error for heading, column in view.columns.items()}
    plot_errors(named, axes=errors, **PANEL)
    title_panel(first, name)
    title_panel(fit, "Best fit to the observer")
    title_panel(errors, "Colour error of each sample")
    draw_table(table, view.table, ["0.15", FILTERED])
    values = " → ".join(f"{column.vora_value:.4f}" for column in view.columns.values())
    title = f"{shortened(report.camera, 45)}: Vora-Value {values}"
    lines = [*view.cautions, *view.conditions]
    return finish_page((figure, first), kwargs, rows[0], title, lines)
