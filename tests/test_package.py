"""The shape of the package: its layers and its public names."""

import ast
import inspect
import re
import sys
from pathlib import Path

import pytest

import colour_vora as cv

PACKAGE = Path(cv.__file__).parent
LAYERS = [
    "cli",
    "plotting",
    "advice",
    "photographs",
    "calibration",
    "fabrication",
    "optimisation",
    "evaluation",
    "inputs",
    "datasets",
    "io",
    "spectra",
    "algebra",
    "utilities",
]


def nodes(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(layer):
    for node in nodes(layer):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_point_down(layer):
    used = {
        name.split(".")[1] for name in imports(layer) if name.startswith("colour_vora.")
    }
    assert used <= set(LAYERS[LAYERS.index(layer) :])


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_only_the_command_line_names_flags(layer):
    texts = (n.value for n in nodes(layer) if isinstance(n, ast.Constant))
    assert not [text for text in texts if re.search(r"(^|\W)--[a-z]", str(text))]


@pytest.mark.parametrize("layer", ["cli", "plotting"])
def test_results_are_shown_through_their_views(layer):
    private = [
        ast.unparse(node)
        for node in nodes(layer)
        if isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr)
    ]
    assert all(name.startswith("self.") for name in private), private


def test_the_algebra_needs_numpy_and_scipy_alone():
    outside = {name.split(".")[0] for name in imports("algebra")}
    assert outside - sys.stdlib_module_names <= {"colour_vora", "numpy", "scipy"}


def test_every_public_name_loads_and_is_in_the_reference():
    reference = (
        (Path(__file__).parents[1] / "docs" / "reference.rst").read_text().split()
    )
    for module in (cv, cv.plotting):
        for name in module.__all__:
            assert inspect.getdoc(getattr(module, name))
            assert name in reference
