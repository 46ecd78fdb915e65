"""
The one way in which a result is shown.

A result's public attributes are a promise to users. Whatever else a terminal, a
notebook or a figure needs of it is in its :class:`View`, which is ours to change.
"""

from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from colour_vora.utilities.tables import Parts, Table, as_html
from colour_vora.utilities.text import printable


@dataclass
class View:
    """A result as lines and tables for people, and as ``data`` for JSON."""

    body: Parts
    #: The first line, which a command may replace with its own.
    title: str = ""
    data: dict[str, Any] = field(default_factory=dict)
    #: Lines of the body that JSON must not lose.
    cautions: list[str] = field(default_factory=list)

    @property
    def parts(self) -> Parts:
        """The title, if there is one, and the body."""
        return [self.title, *self.body] if self.title else self.body


_View = TypeVar("_View", bound=View, covariant=True)


class _Viewable(Protocol[_View]):
    def _view(self) -> _View: ...


def view_of(result: _Viewable[_View]) -> _View:
    """Return how ``result`` is shown."""
    return result._view()


class _Printer(Protocol):
    def text(self, text: str, /) -> object: ...


class Printable:
    """A result that prints as its view, in a notebook too."""

    def _view(self) -> View:
        raise NotImplementedError

    def __str__(self) -> str:
        return "\n".join(
            str(part) if isinstance(part, Table) else printable(part)
            for part in self._view().parts
        )

    def _repr_pretty_(self, printer: _Printer, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        parts = (
            part.html() if isinstance(part, Table) else f"<p>{as_html(part)}</p>"
            for part in self._view().parts
            if part
        )
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
