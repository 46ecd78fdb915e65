"""The one table of ranked cameras, and the figures that it can show."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from colour_vora.utilities.tables import Table
from colour_vora.utilities.views import Printable, View

WIDTH = 100
# See "How far to trust a rank" in docs/scoring.rst.
_MEASURING_ERROR = (
    "A difference under 0.01 in Vora-Value is within measuring error: laboratories "
    "differ by that much."
)


class Column(NamedTuple):
    """A figure's ``heading`` in the table, and its ``title`` in a plot."""

    heading: str
    title: str
    format: str
    lower_is_better: bool = False


#: By the name of the field that holds the figure.
COLUMNS = {
    "vora_value": Column("Vora-Value", "Vora-Value", ".4f"),
    "weighted_vora_value": Column("Weighted", "weighted Vora-Value", ".5f"),
    "metamerism_index": Column("Index", "metamerism index", ".1f"),
    "delta_E_mean": Column("Mean ΔE", "mean ΔE", ".2f", True),
    "delta_E_maximum": Column("Max ΔE", "maximum ΔE", ".2f", True),
    "designed_vora_value": Column("Filtered", "filtered Vora-Value", ".4f"),
    "designed_delta_E_mean": Column("Filtered ΔE", "filtered mean ΔE", ".2f", True),
    "designed_mean_transmittance": Column("Light", "light passed", ".0%"),
}


class _NarrowTable(Table):
    """A table that keeps within ``WIDTH``, even where there is room for more."""

    def lines(self, width: int | None = None) -> list[str]:
        return super().lines(min(width or WIDTH, WIDTH))


class Ranking(Printable, list[Any]):
    """
    A list of records that prints as a table, and so does a slice of it.

    It is sorted ``by`` one of ``COLUMNS``. A record whose name is a key of ``names`` is
    shown under the name there. The ``notes`` stand under the table.
    """

    def __init__(
        self,
        records: Iterable[Any] = (),
        by: str = "vora_value",
        names: Mapping[str, str] | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        super().__init__(records)
        self.by = by
        self.names = names or {}
        self.notes = notes

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        if isinstance(index, slice):
            return Ranking(found, self.by, self.names, self.notes)
        return found

    def shown_names(self) -> list[str]:
        """Return what a table or a plot calls each camera."""
        return [str(self.names.get(record.name, record.name)) for record in self]

    def _view(self) -> View:
        headings = ["#", "Camera"]
        rows = [
            [str(record.rank), name]
            for record, name in zip(self, self.shown_names(), strict=True)
        ]
        for field, column in COLUMNS.items():
            if all(hasattr(record, field) for record in self):
                headings.append(column.heading)
                for row, record in zip(rows, self, strict=True):
                    value = getattr(record, field)
                    row.append("–" if value is None else format(value, column.format))
        return View([_NarrowTable(headings, rows, 2), *self.notes, _MEASURING_ERROR])
