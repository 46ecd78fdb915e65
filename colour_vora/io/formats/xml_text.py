"""XML within limits."""

import re

from colour_vora.io.source import Source


def looks_like_xml(text: str) -> bool:
    """Return whether ``text`` opens as an XML document."""
    return bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?IESTM)", text[:1000]))


def checked_xml(source: Source, elements: int) -> str:
    """Return the text, with no entities to expand and no encoding to mislead."""
    text = source.text
    if "<!DOCTYPE" in text:
        raise source.error("has a DOCTYPE, which no spectral format uses")
    count = max(text.count("<") / 2, text.count("=") / 4)
    source.require_at_most(elements, count, "XML elements", source.own_limit)
    return re.sub(r"<\?xml\s[^>]*>", "", text, count=1)
