"""The shape of the package: its layers and its public names."""

import ast
import graphlib
import inspect
import re
import sys
from functools import cache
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


def module_name(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


MODULES = {module_name(path): path for path in PACKAGE.rglob("*.py")}
# Advice is made of commands, so this one module below the command line spells them.
SPELLS_COMMANDS = "colour_vora.advice.steps"


@cache
def nodes_of(module):
    return list(ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))))


def layer_of(module):
    return [*module.split("."), ""][1]


def modules_in(layer):
    return [name for name in MODULES if layer_of(name) == layer]


def nodes(layer):
    for name in modules_in(layer):
        yield from nodes_of(name)


def imports(module):
    """All that a module imports: at its top, in a function, or for type checking."""
    for node in nodes_of(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                is_module = inner in MODULES or inner == "colour_vora.__version__"
                yield inner if is_module else node.module


def test_every_folder_is_a_layer():
    assert {layer_of(name) for name in MODULES} == {*LAYERS, "", "__main__"}


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_point_down(layer):
    allowed = {*LAYERS[LAYERS.index(layer) :], "__version__"}
    for module in modules_in(layer):
        # The package itself would reach every layer, through its public names.
        own = [name for name in imports(module) if name.startswith("colour_vora")]
        assert {layer_of(name) for name in own} <= allowed, module


def test_no_modules_import_one_another_in_a_ring():
    graph = {name: set(imports(name)) & set(MODULES) for name in MODULES}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert len(order) == len(MODULES)


def test_no_module_is_loaded_by_name():
    loaders = {"import_module", "resolve_name", "__import__", "run_module", "modules"}
    users = set()
    for name in MODULES:
        for node in nodes_of(name):
            if getattr(node, "attr", getattr(node, "id", None)) in loaders:
                users.add(name)
    # This one loads the optional packages of others.
    assert users == {"colour_vora.utilities.extras"}


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_only_the_command_line_names_flags(layer):
    for module in set(modules_in(layer)) - {SPELLS_COMMANDS}:
        texts = [n.value for n in nodes_of(module) if isinstance(n, ast.Constant)]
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
    outside = {
        name.split(".")[0]
        for module in modules_in("algebra")
        for name in imports(module)
    }
    assert outside - sys.stdlib_module_names <= {"colour_vora", "numpy", "scipy"}


def test_every_public_name_loads_and_is_in_the_reference():
    reference = (
        (Path(__file__).parents[1] / "docs" / "reference.rst").read_text().split()
    )
    for module in (cv, cv.plotting):
        for name in module.__all__:
            assert inspect.getdoc(getattr(module, name))
            assert name in reference
