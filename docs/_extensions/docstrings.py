"""Prepare docstrings for the reference, before and after Napoleon reads them."""

from sphinx.application import Sphinx
from sphinx.util.inspect import TypeAliasForwardRef

# Napoleon reads a docstring at Sphinx's default priority, 500.
_BEFORE_NAPOLEON = 400
_AFTER_NAPOLEON = 600


def keep_first_line_whole(
    app: Sphinx, what: str, name: str, obj: object, options: object, lines: list[str]
) -> None:
    """Give a property an empty type, or Napoleon would take one from before a colon."""
    if what in ("property", "attribute", "data") and lines and lines[0]:
        lines[0] = f": {lines[0]}"


def draw_example(
    app: Sphinx, what: str, name: str, obj: object, options: object, lines: list[str]
) -> None:
    """Run the example of a plotting function, and show its figure below it."""
    heading = ".. rubric:: Examples"
    if not name.startswith("colour_vora.plotting.") or heading not in lines:
        return
    # The examples are a docstring's last section.
    start = lines.index(heading) + 1
    example = [f"   {line}" for line in lines[start:]]
    lines[start:] = ["", ".. plot::", f"   :alt: {lines[0]}", *example]


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the hooks."""
    app.connect("autodoc-process-docstring", keep_first_line_whole, _BEFORE_NAPOLEON)
    app.connect("autodoc-process-docstring", draw_example, _AFTER_NAPOLEON)
    # Sphinx writes an alias inside a union by its repr, which names the wrapper too.
    TypeAliasForwardRef.__repr__ = lambda alias: alias.name
    return {"parallel_read_safe": True}
