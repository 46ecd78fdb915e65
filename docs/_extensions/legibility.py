"""
Warn of a page of the reference that is garbled, so that the strict build fails.

Sphinx itself builds such pages in silence. These checks read the finished page, so they
hold whether a docstring, a setting or a new Sphinx is the cause.
"""

import ast
import inspect
import pkgutil
import re
from collections.abc import Iterator

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

_REPR = re.compile(r"\w*ForwardRef\(.*?\)|<[\w. ]+ at 0x\w+>")
# The entries of a section end at the next heading, or with the docstring.
_SECTION = re.compile(
    r"^(?:Attributes|Parameters)\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)",
    re.MULTILINE | re.DOTALL,
)


def hidden_defaults(page: nodes.document) -> Iterator[str]:
    """Find defaults that show a constant's name, and not its value."""
    for node in page.findall(nodes.inline):
        if "default_value" in node["classes"]:
            try:
                ast.literal_eval(node.astext())
            except (SyntaxError, ValueError):
                yield f"the default {node.astext()} does not show its value"


def leaked_reprs(page: nodes.document) -> Iterator[str]:
    """Find the repr of an object, where a type's name belongs."""
    for text in _REPR.findall(page.astext()):
        yield f"{text} is not the name of a type"


def prose_as_types(page: nodes.document) -> Iterator[str]:
    """Find a property's words that were taken for its type."""
    for name, body in page.findall(nodes.field):
        if name.astext().lower() == "type":
            yield f'"{body.astext()}" is shown as a type'


def scrambled_entries(page: nodes.document, docstring: str) -> Iterator[str]:
    """Find attributes and parameters whose names do not head an entry."""
    bold = " ".join(node.astext() for node in page.findall(nodes.strong))
    shown = re.findall(r"\w+", bold)
    for section in _SECTION.findall(docstring):
        for names in re.findall(r"^[^\s:][^:\n]*", section, re.MULTILINE):
            if not set(re.findall(r"\w+", names)) <= set(shown):
                yield f'the entry "{names.strip()}" is scrambled'


def check_page(app: Sphinx, page: nodes.document, path: str) -> None:
    """Warn of each fault, if the page is one of the reference's."""
    folder, _, name = path.partition("/")
    if folder != "generated":
        return
    docstring = inspect.getdoc(pkgutil.resolve_name(name)) or ""
    faults = [
        *hidden_defaults(page),
        *leaked_reprs(page),
        *prose_as_types(page),
        *scrambled_entries(page, docstring),
    ]
    if name.startswith("colour_vora.plotting.") and not page.next_node(nodes.image):
        faults.append("its example draws no figure")
    for fault in faults:
        logging.getLogger(__name__).warning(fault, location=path)


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the check."""
    app.connect("doctree-resolved", check_page)
    return {"parallel_read_safe": True}
