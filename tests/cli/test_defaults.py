"""A flag that is left out means what its help says, and what its function does."""

import inspect
import re

import click
import pytest

import colour_vora as cv
from colour_vora.cli import _commands

pytestmark = pytest.mark.usefixtures("_no_break_even", "_few_noisy_copies")

FUNCTIONS = {
    "advise": cv.advise,
    "calibrate": cv.calibrate,
    "coat": cv.optimise_coating,
    "correct": cv.correct,
    "design": cv.optimise_filter,
    "evaluate": cv.evaluate,
    "lamp": cv.optimise_lamp,
    "match": cv.search_catalogue,
    "matrix": cv.camera_matrix,
    "shots": cv.optimise_shots,
    "tolerance": cv.analyse_tolerance,
}


def shown_defaults(name):
    """Return each flag, with the default in its help."""
    command = _commands.commands[name]
    context = click.Context(command, show_default=True)
    shown = {}
    for flag in command.params:
        _, help = flag.get_help_record(context) or ("", "")
        if found := re.search(r"\[default: (.*)\]", help):
            shown[flag] = found[1]
    return shown


def as_values(default):
    words = re.findall(r"[^\s,()']+", str(default))
    return [float(word) if re.fullmatch(r"[\d.e+-]+", word) else word for word in words]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_default_in_the_help_is_the_functions(name):
    parameters = inspect.signature(FUNCTIONS[name]).parameters
    shown = {flag.name: text for flag, text in shown_defaults(name).items()}
    if "method" not in shown:
        shown["method"] = shown.get("delta_e")
    shown["noise"] = shown.get("exposure")
    for key, parameter in parameters.items():
        if shown.get(key) and parameter.default is not None:
            assert as_values(shown[key]) == as_values(parameter.default), key


@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        ("design --passband 420 680 --exposure 1e5", 13),
        ("design --objective delta-e", 13),
        ("match own.txt --objective delta-e", 9),
        ("evaluate --filter own.txt --exposure 1e5", 6),
        ("shots --starts 1", 11),
    ],
)
def test_typing_out_the_defaults_of_the_help_changes_nothing(arguments, count, run):
    name, *given = arguments.split()
    for_delta_e = "delta-e" in given
    typed = []
    for flag, text in shown_defaults(name).items():
        text, _, for_the_design = text.partition(
            "; the design for --objective delta-e uses "
        )
        if for_delta_e and for_the_design:
            text = for_the_design
        needs = {"blocking": "--passband", "read_noise": "--exposure"}.get(flag.name)
        if flag.opts[0] in given or (needs and needs not in given):
            continue
        if text == "the samples to judge on":
            text = "CIE 2017"
        if flag.name != "certify_tolerance":
            values = text.split(", ") if flag.multiple else [text]
            for value in values:
                typed += [flag.opts[0], *value.split(" ", flag.nargs - 1)]
    assert sum(word.startswith("--") for word in typed) >= count
    plain = run(name, "mine.txt", *given, "--json")
    spelt_out = run(name, "mine.txt", *given, *typed, "--json")
    if for_delta_e:  # The report follows those flags too, from its own defaults.
        plain, spelt_out = (
            [found["filter"], found.get("stacks")] for found in (plain, spelt_out)
        )
    assert spelt_out == plain
