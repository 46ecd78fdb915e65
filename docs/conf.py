"""Sphinx settings."""

import re
import sys
import tempfile
from pathlib import Path

import colour_vora

_DOCS = Path(__file__).parent
sys.path.insert(0, str(_DOCS / "_extensions"))

from figure_size import FIGURE_SIZE  # noqa: E402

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
    # Our own, in _extensions.
    "docstrings",
    "legibility",
    "links",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]

# A signature keeps the name of each alias that the reference explains, and links to it.
_REFERENCE = (_DOCS / "reference.rst").read_text(encoding="utf-8")
_ALIASES = re.findall(r"^\.\. type:: (\w+)$", _REFERENCE, re.MULTILINE)
autodoc_type_aliases = {name: name for name in _ALIASES}
maximum_signature_line_length = 80
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"
autodoc_member_order = "bysource"
napoleon_google_docstring = False
# Attributes are listed as parameters are, so that an entry may have several names.
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
napoleon_attr_annotations = False
napoleon_preprocess_types = True

copybutton_exclude = ".linenos, .gp, .go"

_scratch = tempfile.TemporaryDirectory()
plot_working_directory = _scratch.name
plot_rcparams = {"figure.figsize": FIGURE_SIZE, "savefig.bbox": "tight"}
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
    "reset_modules": ("matplotlib", "figure_size.set_for_example"),
}

html_theme = "pydata_sphinx_theme"
html_title = project
html_show_sourcelink = False
# A page's headings are listed on the left. A second sidebar would cut off wide code.
html_theme_options = {"header_links_before_dropdown": 8, "secondary_sidebar_items": []}
html_sidebars = {"index": [], "glossary": [], "*": ["sidebar-nav-bs", "page-toc"]}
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
