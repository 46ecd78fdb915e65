"""A route and its request as data, from which the command line spells out steps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum, auto

from colour_vora.spectra.filters import SpectralFilter
from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View

#: What the chart, the light and the lens added on real pictures, in quadrature.
REAL_ERROR = 0.9


class Kind(IntEnum):
    """What a route takes, from the easiest to get to the hardest."""

    NOTHING = auto()
    CUT_OFF = auto()
    CORRECTION = auto()
    LAMP = auto()
    STOCK_FILTER = auto()
    LAMP_SHOTS = auto()
    STOCK_SHOTS = auto()
    DESIGNED_FILTER = auto()
    DESIGNED_SHOTS = auto()


@dataclass(frozen=True)
class Route:
    """Its ``kind``; any ``catalogue``; and the ``lowest`` transmittance of a design."""

    kind: Kind
    shots: int = 1
    catalogue: str = ""
    lowest: float = 0


@dataclass(frozen=True, eq=False)
class Option(Printable):
    """
    One route of :func:`advise`.

    Attributes
    ----------
    name : str
        The route.
    description : str
        What to get.
    filters : tuple of SpectralFilter
        One for each shot, or none; for the ``shots`` of :func:`camera_matrix`.
    vora_value : float
        Of the channels of all shots together.
    expected_delta_E : float
        The mean, with noise, on samples that the design has not seen. It is simulated.
        For several cameras, this and the Vora-Value are their means.
    stops_lost : float
        From the light of all channels and shots together.
    correction : str
        The one that gives this ΔE, in :func:`colour_error` and :func:`camera_matrix`.
    expected_by_camera : dict
        Each camera's own ΔE, by name.
    exposure : float
        The one to give those as ``noise``: the advice's own, or less for a lamp that
        would otherwise clip.
    """

    name: str
    description: str
    filters: tuple[SpectralFilter, ...] = field(repr=False)
    vora_value: float
    expected_delta_E: float
    stops_lost: float
    correction: str
    expected_by_camera: dict[str, float] = field(repr=False)
    exposure: float = field(repr=False)
    _route: Route = field(repr=False)

    def _view(self) -> View:
        return View([table_of([self])])


def route_of(option: Option) -> Route:
    """Return what an option takes."""
    return option._route


def real_delta_E(option: Option) -> float:
    """Return the ΔE to expect on a real picture."""
    return math.hypot(option.expected_delta_E, REAL_ERROR)


def table_of(options: Sequence[Option]) -> Table:
    """Return a row for each option."""
    rows = [
        [
            o.name,
            o.description,
            f"{real_delta_E(o):.1f}",
            f"{o.vora_value:.4f}",
            f"{o.expected_delta_E:.2f}",
            f"{round(o.stops_lost, 1) + 0:.1f}",
        ]
        for o in options
    ]
    headings = ["Route", "What to get", "Likely real ΔE", "Vora-Value", "Simulated ΔE"]
    return Table([*headings, "Stops lost"], rows, 2)
