"""Sphinx settings."""

import re
import tempfile

from sphinx.application import Sphinx

import colour_vora

project = "colour-vora"
author = "The colour-vora developers"
copyright = f"2026, {author}"
release = colour_vora.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx_copybutton",
    "sphinx_gallery.gen_gallery",
    "sphinx-mathjax-offline",
    "matplotlib.sphinxext.plot_directive",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]

# The reference explains these aliases, which are long when spelt out.
_ALIASES = (
    "Array ArrayLike Camera CatalogueSource ChartSource FilePath Filter Index "
    "Photographs Progress Shots Spectra"
)
autodoc_type_aliases = {name: name for name in _ALIASES.split()}
autodoc_preserve_defaults = True
maximum_signature_line_length = 80
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_param = False

copybutton_exclude = ".linenos, .gp, .go"

_scratch = tempfile.TemporaryDirectory()
plot_working_directory = _scratch.name
plot_rcparams = {"savefig.bbox": "tight"}
plot_apply_rcparams = True
plot_include_source = True
plot_formats = [("png", 110)]
plot_html_show_formats = plot_html_show_source_link = False

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "capture_repr": (),
    "download_all_examples": False,
    "write_computation_times": False,
}

html_theme = "pydata_sphinx_theme"
html_title = project
html_show_sourcelink = False
html_theme_options = {"header_links_before_dropdown": 8}
html_sidebars = {
    "index": [],
    "tutorial": [],
    "glossary": [],
    "theory": [],
    "benchmark": [],
    "contributing": [],
}
html_context = {"default_mode": "light"}

# Results are read, never built by hand, so only these classes show a signature.
autosummary_context = {
    "called": [
        "DeltaEObjective",
        "NoiseModel",
        "RegularisedObjective",
        "SpectralFilter",
    ]
}


def _plain_aliases(*event: object) -> tuple[str | None, ...]:
    """Unwrap the aliases that Sphinx spells out inside a union."""
    return tuple(
        re.sub(r"TypeAliasForwardRef\('(\w+)'\)", r"\1", str(text)) if text else None
        for text in event[-2:]
    )


def setup(app: Sphinx) -> None:
    """Connect the hook above."""
    app.connect("autodoc-process-signature", _plain_aliases)
