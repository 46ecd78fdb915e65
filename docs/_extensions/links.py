"""
Link the names that Sphinx cannot find by itself, colour's above all.

Intersphinx would fetch an inventory. The installed colour tells us as much, with no
network: its manual has one page for each name that it, or a subpackage, exports.
"""

import colour
import colour.plotting
from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

_MANUAL = f"https://colour.readthedocs.io/en/v{colour.__version__}/generated"


def public_name(name: str) -> str | None:
    """Return the name that colour's manual has for ``name``, if it has any."""
    package, *path = name.split(".")
    if package != "colour" or not path or not hasattr(colour, path[0]):
        return None
    last = path[-1]
    exports = getattr(getattr(colour, path[0]), "__all__", ())
    if last in colour.__all__ and (len(path) == 1 or last in exports):
        return f"colour.{last}"
    if last in exports:
        return f"colour.{path[0]}.{last}"
    return None


def link(name: str, text: nodes.Element) -> nodes.reference | None:
    """Return ``text`` as a link to the page of ``name``, if there is such a page."""
    public = public_name(name)
    if public is None:
        return None
    url = f"{_MANUAL}/{public}.html"
    return nodes.reference("", "", text, internal=False, refuri=url, reftitle=public)


def link_colours_name(
    app: Sphinx, env: object, node: pending_xref, text: nodes.Element
) -> nodes.reference | None:
    """Link a type in a signature, or a role such as ``:class:``."""
    return link(node["reftarget"], text)


def link_own_name(
    app: Sphinx, env: BuildEnvironment, node: pending_xref, text: nodes.Element
) -> nodes.reference | None:
    """Link an attribute to its class, and a type's full path to its explanation."""
    owner, _, last = node["reftarget"].rpartition(".")
    if node["reftype"] == "attr":
        target = owner
    elif owner.startswith("colour_vora."):
        target = last.lstrip("_")
    else:
        return None
    python = env.get_domain("py")
    page = node.get("refdoc")
    return python.resolve_xref(env, page, app.builder, "obj", target, node, text)


def link_literals(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Link a name that the prose gives as code."""
    for literal in list(doctree.findall(nodes.literal)):
        if isinstance(literal.parent, nodes.reference):
            continue
        if reference := link(literal.astext(), literal.deepcopy()):
            literal.replace_self(reference)


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the hooks."""
    app.connect("missing-reference", link_colours_name)
    app.connect("missing-reference", link_own_name)
    app.connect("doctree-resolved", link_literals)
    return {"parallel_read_safe": True}
