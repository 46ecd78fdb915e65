"""A chart: its patches' names, places and true colours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Self, TypeAlias

import colour
import numpy as np
from colour import SpectralShape
from colour.characterisation import ColourChecker

from colour_vora.datasets.charts import (
    chart_names,
    checker_named,
    edition_of,
    spectral_layout,
)
from colour_vora.inputs.arguments import Spectra, items_of, warn_if_given
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.lights_and_samples import as_lights, as_samples, only_light
from colour_vora.inputs.patch_names import cells_from_names
from colour_vora.inputs.sensitivities import as_observer
from colour_vora.inputs.target import mixing_to_XYZ, require_white
from colour_vora.io.charts import Colours, colours_in, holds_colours, holds_spectra
from colour_vora.io.formats import patch_tables
from colour_vora.io.source import NoSpectraError, Source
from colour_vora.io.spectra import read_reflectances
from colour_vora.spectra.grid import grid_wavelengths, own_resolution
from colour_vora.spectra.weighting import Weighting
from colour_vora.utilities.checks import as_count, name_or_path
from colour_vora.utilities.hints import Array
from colour_vora.utilities.shared_state import colour_scale
from colour_vora.utilities.warning import warn

#: A chart's name, its spectra, a file of spectra, Lab or XYZ, or one of colour's.
ChartSource: TypeAlias = Spectra | ColourChecker

MAXIMUM_PATCHES = 5000
PATCH_LIMIT = f"a chart may have {MAXIMUM_PATCHES:,} patches"


@dataclass(frozen=True, eq=False)
class Chart:
    """
    Patches as ``XYZ`` under the ``illuminant``, whose ``white`` has Y = 1.

    ``cells`` has each patch's row and column, where the layout is known.
    """

    name: str
    names: tuple[str, ...]
    XYZ: Array
    illuminant: str
    white: Array
    cells: np.ndarray | None
    notes: tuple[str, ...] = ()

    @property
    def layout(self) -> tuple[int, int] | None:
        """The rows and the columns."""
        if self.cells is None:
            return None
        rows, columns = self.cells.max(axis=0).tolist()
        return rows + 1, columns + 1

    def only(self, patches: Sequence[int]) -> Self:
        """Return a part of the chart."""
        cells = None if self.cells is None else self.cells[list(patches)]
        return replace(
            self,
            names=tuple(self.names[i] for i in patches),
            XYZ=self.XYZ[list(patches)],
            cells=None if cells is None else cells - cells.min(axis=0),
        )


def as_chart(
    chart: object,
    cmfs: object,
    illuminant: object,
    shape: SpectralShape | None,
    adaptation: str,
    layout: object = None,
    what: str = "chart",
) -> Chart:
    """Return the argument ``what``, with its colours as they are under a light."""
    given = grid_wavelengths(shape)
    observer = as_observer(cmfs, given)
    cameras = Cameras({"": observer}, observer, given, given)
    light = only_light(as_lights(illuminant, cameras, "illuminant"))
    name, data, own_layout, notes = _opened(chart, what)
    spectra = np.ones((len(given), 1)) if isinstance(data, Colours) else data
    samples = as_samples(spectra, cameras, what)
    if shape is None:
        measured = observer.parts if isinstance(data, Colours) else samples.parts
        cameras = cameras.on(own_resolution([part.wavelengths for part in measured]))
    grid = cameras.wavelengths
    weights = Weighting(light, grid).table(observer.at)
    weights = mixing_to_XYZ(cameras.X, grid) @ weights
    require_white(light, weights.sum(axis=1))
    weights /= weights[1].sum()
    white = weights.sum(axis=1)

    if isinstance(data, Colours):
        names = data.names
        if data.light == light.name:
            XYZ = data.XYZ
            white = data.white
            warn_if_given("shape", shape, None, f"the {what} has no spectra")
        else:
            XYZ = data.XYZ @ adapting(data.white, white, adaptation).T
            notes += (
                f"The chart's colours are known under {data.light} alone, and were "
                f"adapted to {light.name}. Its spectra would give them exactly.",
            )
        if cmfs is not None:
            warn(f"cmfs= cannot change the colours of a {what} that has no spectra")
    else:
        names = samples.names
        XYZ = (weights @ samples.at(grid)).T
    if len(names) > MAXIMUM_PATCHES:
        raise ValueError(
            f"{what} has {len(names):,} patches; the limit is {MAXIMUM_PATCHES:,}"
        )
    cells = _cells(own_layout if layout is None else layout, names)
    return Chart(name, names, XYZ, light.name, white, cells, notes)


def adapting(white: Array, other: Array, adaptation: str) -> Array:
    """Return the matrix that adapts XYZ from one white to an ``other``."""
    # A ratio of two whites, which is the same at any of colour's scales.
    return colour.adaptation.matrix_chromatic_adaptation_VonKries(
        white, other, adaptation
    )


def _opened(
    chart: object, what: str
) -> tuple[str, object, tuple[int, int] | None, tuple[str, ...]]:
    """Return a chart's name, its colours or its spectra, its layout, and notes."""
    if isinstance(chart, str):
        chart = name_or_path(chart, chart_names(), what)
    if isinstance(chart, PathLike):
        return Path(chart).stem, _read(Path(chart)), None, ()
    checker = checker_named(chart) if isinstance(chart, str) else chart
    name = chart if isinstance(chart, str) else getattr(chart, "name", what)
    notes = _notes_on(chart, what) if isinstance(chart, str) else ()
    if isinstance(checker, ColourChecker):
        return name, _colours_of(checker), (checker.rows, checker.columns), notes
    if isinstance(chart, str):
        return name, chart, spectral_layout(chart), notes
    if isinstance(chart, Mapping) and items_of(chart):
        known = (n for n, own in colour.SDS_COLOURCHECKERS.items() if own is chart)
        return name, chart, spectral_layout(next(known, "")), notes
    return name, chart, None, notes


def _notes_on(name: str, what: str) -> tuple[str, ...]:
    """Return what to know about a chart that is given by its name."""
    published = (
        "The chart's colours are the published ones. Charts vary and fade, so a "
        "measurement of your own is better."
    )
    if (edition := edition_of(name)) is None:
        return (published,)
    when, other = edition
    return (
        published,
        f"They are those of the edition made {when} November 2014. If yours is of the "
        f'other edition, give {what}="{other}".',
    )


def _colours_of(checker: ColourChecker) -> Colours:
    whites = colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"]
    near = (x for x in whites if np.allclose(whites[x], checker.illuminant, atol=1e-4))
    with colour_scale() as (Y, _):
        xyY = np.array(list(checker.data.values())) * [1, 1, Y]
        XYZ = colour.xyY_to_XYZ(xyY) / Y
        white = colour.xy_to_XYZ(checker.illuminant)
    white /= white[1]
    return Colours(
        checker.name, tuple(checker.data), XYZ, next(near, "its light"), white
    )


def _read(path: Path) -> object:
    """Return a file's spectra or, if it has none, its colours."""
    if path.is_dir():
        return path
    source = Source(path, PATCH_LIMIT)
    for table in patch_tables(source):
        if holds_colours(table) and not holds_spectra(table):
            return colours_in(source, table)
    try:
        return read_reflectances(path)
    except NoSpectraError:
        raise source.error(
            "holds no spectra, and no columns headed L, a and b or X, Y and Z"
        ) from None


def _cells(layout: object, names: tuple[str, ...]) -> np.ndarray | None:
    if layout is None:
        return cells_from_names(names)
    if not isinstance(layout, Sequence | np.ndarray) or len(layout) != 2:
        raise TypeError("layout must be (rows, columns)")
    rows, columns = (as_count(count, "layout") for count in layout)
    if rows * columns != len(names):
        raise ValueError(
            f"layout has {rows} × {columns} patches, but the chart has {len(names)}"
        )
    return np.column_stack(np.divmod(np.arange(len(names)), columns))
