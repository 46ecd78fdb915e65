"""The style, and the handling of users' names, that every figure shares."""

import functools
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any, ParamSpec, TypeAlias, TypeVar

import matplotlib as mpl
from colour import Lab_to_XYZ, XYZ_to_sRGB
from colour.plotting import colour_style, render
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.typing import ColorType

from colour_vora.evaluation.evaluate import evaluate
from colour_vora.utilities.hints import Array
from colour_vora.utilities.shared_state import colour_scale
from colour_vora.utilities.text import printable

Drawn: TypeAlias = tuple[Figure, Axes]
_Arguments = ParamSpec("_Arguments")
_Item = TypeVar("_Item")

BARE = "#9E9E9E"
FILTERED = "#1565C0"
#: The colours of several series, in turn.
SERIES = (FILTERED, "#E65100", "#2E7D32", "#6A1B9A", "#00838F", "#5D4037")
WAVELENGTH_LABEL = "Wavelength λ (nm)"


def styled(plot: Callable[_Arguments, Drawn]) -> Callable[_Arguments, Drawn]:
    """Draw in colour's style, except where the user has set or passed their own."""

    @functools.wraps(plot)
    def wrapper(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Drawn:
        style = {
            key: value
            for key, value in colour_style(use_style=False).items()
            if mpl.rcParams[key] == mpl.rcParamsDefault[key]
        }
        style |= {key: value for key, value in kwargs.items() if key in mpl.rcParams}
        with mpl.rc_context(style):
            return plot(*args, **kwargs)

    return wrapper


def shortened(name: object, most: int = 70) -> str:
    """Return a user's name on one line that fits a figure."""
    text = printable(name)
    return text if len(text) <= most else f"{text[: most - 1]}…"


def plain(name: object) -> str:
    """Return a user's name as a label that Matplotlib neither parses nor hides."""
    text = shortened(name).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def add_legend(
    axes: Axes, entries: Iterable[tuple[Artist, object]], **kwargs: Any
) -> None:
    """Add a legend whose labels are plain text, whatever they hold."""
    handles, labels = zip(*entries, strict=True)
    legend = axes.legend(handles, ["label"] * len(labels), **kwargs)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=shortened(label), parse_math=False)


def finish(drawn: Drawn, kwargs: dict[str, Any], title: str, **defaults: Any) -> Drawn:
    """Render with our ``title`` as plain text, unless ``kwargs`` has its own."""
    figure, axes = drawn
    if "title" not in kwargs:
        axes.set_title(shortened(title, 90), parse_math=False)
    settings = {**defaults, **kwargs, "figure": figure, "axes": axes}
    # colour would replace our legend with one of the labelled artists, or an empty one.
    if (legend := axes.get_legend()) is not None:
        legend.set_visible(settings.pop("legend", True))
    elif not axes.get_legend_handles_labels()[0]:
        settings.pop("legend", None)
    render(**settings)
    return drawn


def as_named(items: Any, kind: type[_Item], what: str) -> Mapping[str, _Item]:
    """Return one result, or a mapping of names to results, as a mapping."""
    named = items if isinstance(items, Mapping) else {"": items}
    require_all(list(named.values()), kind, what)
    return named


def require_all(items: Any, kind: type, what: str) -> None:
    """Refuse anything but a non-empty list of ``kind``."""
    if not isinstance(items, list | tuple) or not all(
        isinstance(i, kind) for i in items
    ):
        raise TypeError(f"{what} must hold {kind.__name__} objects")
    if not items:
        raise ValueError(f"{what} is empty")


def report_settings(kwargs: dict[str, Any]) -> dict[str, Any]:
    """Take the keyword arguments of ``evaluate`` out of ``kwargs``."""
    parameters = inspect.signature(evaluate).parameters
    return {key: kwargs.pop(key) for key in parameters if key in kwargs}


def to_sRGB(Lab: Array) -> Array:
    """Return colours for the screen, with their own white as its white."""
    with colour_scale() as (white_Y, white_L):
        RGB = XYZ_to_sRGB(Lab_to_XYZ(Lab * white_L / 100))
    return (RGB / white_Y).clip(0, 1)


def line_styles(shades: Sequence[ColorType]) -> Iterator[dict[str, Any]]:
    """Yield each of the ``shades`` in turn, and then each again with other dashes."""
    for dashes in cycle(("-", "--", ":")):
        for shade in shades:
            yield {"color": shade, "linestyle": dashes}
