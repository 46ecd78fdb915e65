"""A flag counts, or a warning names it; and a command that we print carries it."""

import shlex
import shutil
from contextlib import chdir
from pathlib import Path

import colour
import numpy as np
import pytest

import colour_vora as cv
from tests.cli.every_flag import QUICK, ignored_flags, write_inputs
from tests.reference import GRID, NIKON

pytestmark = pytest.mark.usefixtures("_no_break_even", "_few_noisy_copies")


@pytest.fixture(scope="module")
def inputs_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    with chdir(folder):
        write_inputs()
    return folder


@pytest.fixture
def _inputs(_files, inputs_folder):
    shutil.copytree(inputs_folder, ".", dirs_exist_ok=True)


@pytest.mark.usefixtures("_inputs")
@pytest.mark.parametrize("case", QUICK)
def test_no_flag_is_ignored_in_silence(case):
    assert ignored_flags(case) == []


@pytest.mark.usefixtures("_inputs")
@pytest.mark.parametrize(
    ("case", "unused"),
    [
        ("coat mine.txt --layers 1 --starts 1 --shots 2", "--objective vora"),
        ("shots mine.txt --catalogue gels.txt", "--bounds 0.2 1"),
        ("matrix mine.txt --correction least-squares", "--exposure 1e4"),
        ("matrix mine.txt -o m.json --overwrite", "--camera-model Mine"),
        ("calibrate raw.txt", "--shape 400 700 5"),
        ("evaluate mine.txt", "--passband 420 680"),
        ("evaluate mine.txt --filter layers.csv", "--unit density"),
        ("inspect mine.txt", "--column 1"),
        ("inspect raw.txt", "--unit percent"),
    ],
)
def test_a_warning_names_an_unused_flag_only_if_it_is_typed(case, unused, run):
    def named(*words):
        found = run(*case.split(), *words, "--json")
        return [text.split()[0] for text in found["warnings"] if "not used" in text]

    assert named() == []
    assert named(*unused.split()) == unused.split()[:1]


@pytest.mark.usefixtures("_inputs")
@pytest.mark.parametrize(
    "case",
    [
        "evaluate mine.txt --illuminant own.txt --light-unit photon",
        "evaluate mine.txt --lamp-spectra lamp.txt --light-unit photon",
        "matrix mine.txt --illuminant own.txt --light-unit photon",
        "matrix mine.txt -o m.dcp --camera-model Mine",
        "matrix mine.txt --correction perceptual --exposure 1e4",
        "evaluate mine.txt --filter L107 --filter own.txt --unit fraction",
    ],
)
def test_a_flag_that_counts_is_not_called_unused(case, run):
    assert "not used" not in run(*case.split())


def test_the_table_of_floors_is_under_the_conditions_of_the_report(run):
    flags = (
        "--training cc_ohta --correction perceptual --alpha 0.01 --exposure 1e5 "
        "--illuminant A --reflectances PMC --delta-e cie1994"
    )
    found = run("design", "mine.txt", "--trade-off", *flags.split(), "--json")
    row = found["trade_off"][3]
    floor = "--mean-transmittance", row["floor"]
    report = run("design", "mine.txt", *floor, *flags.split(), "--json")["filtered"]
    assert row["vora_value"] == pytest.approx(report["vora_value"], abs=1e-6)
    assert row["delta_E"] == pytest.approx(report["delta_E"]["mean"], abs=1e-3)
    assert row["expected_delta_E"] == pytest.approx(
        report["expected_delta_E"], abs=1e-3
    )


def printed_calibrate(text):
    line = next(line for line in text.splitlines() if "vora calibrate" in line)
    return shlex.split(line)[1:]


@pytest.mark.parametrize("command", ["design", "advise --catalogue none --shots 1"])
def test_the_printed_calibrate_fits_to_the_other_camera(command, run):
    other = cv.MSDS_CAMERAS["Canon EOS 5D Mark II"].copy()[GRID]
    np.savetxt("other.txt", np.column_stack([GRID, other]), header="nm R G B")
    flags = "mine.txt --observer other.txt --illuminant A --training cc_ohta"
    _, _, _, _, *words = printed_calibrate(run(*command.split(), *flags.split()))

    # The camera under trial is the other one, so the right matrix has no error at all.
    patches = colour.SDS_COLOURCHECKERS["BabelColor Average"].values()
    lit = other * colour.SDS_ILLUMINANTS["A"].copy()[GRID][:, None]
    np.savetxt("raw.txt", [patch[GRID] @ lit for patch in patches])
    found = run("calibrate", "raw.txt", *words, "--json")
    assert found["delta_E"] < 0.1
    assert not found["warnings"]
    assert run("calibrate", "raw.txt", "--json")["delta_E"] > 0.4


@pytest.mark.parametrize(
    ("flags", "carried"),
    [
        ("", ""),
        ("--exposure 2e3 --read-noise 5", "--exposure 2000 --read-noise 5"),
        ("--exposure 2e3 --correction least-squares", "--correction least-squares"),
        ("--delta-e cmc --shape 400 690 10", "--delta-e cmc"),
        ("--delta-e hyab", ""),  # A perceptual fit would refuse it.
        (
            "--observer cie_10_1964 --shape 400 690 10",
            "--observer cie_10_1964 --chart 'BabelColor Average' --illuminant D65 "
            "--shape 400 690 10",
        ),
    ],
)
def test_the_printed_calibrate_carries_the_users_choices(flags, carried, run):
    words = printed_calibrate(run("design", "mine.txt", *flags.split()))
    assert shlex.join(words[4:-2]) == carried


def test_a_design_says_what_its_light_needs_of_the_chart(run):
    assert "--chart FILE --illuminant A" in run("design", "mine.txt", "--illuminant=A")
    assert "--chart FILE" not in run("design", "mine.txt")


@pytest.mark.filterwarnings("ignore::colour_vora.ColourVoraWarning")
def test_a_key_serves_as_a_filter(run):
    gel = cv.SDS_FILTERS["L107"]
    wanted = pytest.approx(cv.vora_value(NIKON, transmittance=gel))
    for flag in ("--filter", "--shot"):
        found = run("evaluate", "mine.txt", flag, "l107", "--json")
        assert found["filtered"]["vora_value"] == wanted
    found = run("design", "mine.txt", "--bounds", 0, "L107", "--initial=L107", "--json")
    assert (found["filter"]["transmittance"] <= gel[GRID] + 1e-9).all()

    # A file of the same name comes first.
    Path("own.txt").rename("L107")
    found = run("evaluate", "mine.txt", "--filter", "L107", "--json")
    assert found["filtered"]["vora_value"] != wanted
