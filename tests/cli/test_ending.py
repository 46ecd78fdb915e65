"""What every command does with its outputs, its faults and its JSON."""

import os
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import colour_vora as cv
from colour_vora.cli import main
from tests.chart_reference import CHECKER, raw
from tests.fabrication.test_lamp import FINE, LEDS
from tests.photographs import scenes
from tests.reference import GRID, Q

pytestmark = pytest.mark.usefixtures("_no_break_even", "_few_noisy_copies")

COAT = "coat mine.txt --layers 2 --starts 1"


@pytest.fixture(autouse=True)
def _more_files(_files):
    np.savetxt("leds.txt", np.column_stack([FINE, *(led.values for led in LEDS)]))
    np.savetxt("chart.txt", raw(CHECKER))


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def refused(capsys):
    """Return the one line with which a command fails, having changed no file."""

    def refused(arguments):
        before = contents()
        assert main(shlex.split(arguments)) == 1
        out, err = capsys.readouterr()
        lines = [line for line in err.splitlines() if line.startswith("error")]
        assert (out, len(lines)) == ("", 1)
        assert "unexpected" not in err
        assert contents() == before
        return lines[0]

    return refused


@pytest.mark.parametrize(
    "arguments",
    [
        "match mine.txt own.txt -o a.csv --reflectances absent",
        f"{COAT} -o a.csv --curve b.csv --reflectances absent",
        "design mine.txt --certificate a.npz --time-limit 0 --training absent",
        "shots mine.txt --starts 1 -o a.csv --plot a.png --reflectances absent",
        "lamp mine.txt leds.txt --starts 1 --spectra a.csv --reflectances absent",
    ],
)
def test_a_bad_argument_leaves_no_file(arguments, refused):
    assert "absent" in refused(arguments)


@pytest.mark.parametrize(
    "arguments",
    [
        "design mine.txt -o a.csv --plot b.png",
        "calibrate chart.txt -o a.json --plot b.png",
    ],
)
def test_a_lack_of_memory_for_the_last_file_leaves_the_first_as_it_was(
    arguments, refused, monkeypatch
):
    Path("a.csv").write_text("mine")
    with monkeypatch.context() as patch:
        patch.setattr("matplotlib.pyplot.switch_backend", lambda _: bytearray(2**62))
        assert (
            refused(f"{arguments} --overwrite") == "error: there is not enough memory"
        )


def test_a_full_disk_names_the_file_and_leaves_no_part_of_it(refused):
    resource = pytest.importorskip("resource")
    Path("a.csv").write_text("mine")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    # There is room for the filter as a table, and not for its figure or as XML.
    resource.setrlimit(resource.RLIMIT_FSIZE, (1200, limits[1]))
    try:
        second = refused(
            "design mine.txt -o a.csv --plot b.svg --overwrite --reflectances PMC"
        )
        only = refused("design mine.txt -o a.spdx")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert second == "error: b.svg: File too large"
    assert only == "error: a.spdx: File too large"


@pytest.mark.parametrize(
    "arguments",
    [
        "design in.csv -o in.csv",
        "design mine.txt --initial in.csv -o in.csv",
        "design mine.txt --bounds 0 in.csv -o in.csv",
        "design mine.txt --observer in.json --certificate in.json",
        "match mine.txt in.csv -o in.csv",
        "shots mine.txt --filter own.txt --filter in.csv -o in.csv",
        "lamp mine.txt in.csv --spectra in.csv",
        "coat mine.txt --material in.csv --curve in.csv",
        "advise mine.txt --lamp in.png --plot in.png",
        "evaluate mine.txt --shot in.png --chart in.png",
        "tolerance mine.txt --filter in.png --plot in.png",
        "rank in.png --plot in.png",
        "inspect in.png --plot in.png",
        "matrix in.json -o in.json",
        "calibrate in.png --plot in.png",
        "calibrate chart.txt --check in.json -o in.json",
        "correct m.json in.tif -o in.tif",
        "correct m.json a.tif --flat in.tif -o in.tif",
    ],
)
def test_no_output_replaces_an_input(arguments, refused):
    Path(arguments.split()[-1]).write_text("mine")
    assert "would replace the input in." in refused(f"{arguments} --overwrite")


@pytest.mark.skipif(os.name != "posix", reason="links need privileges")
@pytest.mark.parametrize(
    ("source", "output"),
    [
        ("folder/a.csv", "folder/../folder/./a.csv"),
        ("folder/a.csv", "soft.csv"),
        ("soft.csv", "folder/a.csv"),
        ("folder/a.csv", "hard.csv"),
        ("folder/a.csv", "linked/a.csv"),
        ("folder", "folder/a.csv"),
        ("linked", "soft.csv"),
    ],
)
def test_an_input_is_known_by_any_path_to_it(source, output, refused):
    Path("folder").mkdir()
    shutil.copy("mine.txt", "folder/a.csv")
    Path("soft.csv").symlink_to("folder/a.csv")
    Path("hard.csv").hardlink_to("folder/a.csv")
    Path("linked").symlink_to("folder")
    assert "would replace the input" in refused(
        f"design {source} -o {output} --overwrite"
    )


@pytest.mark.skipif(os.name != "posix", reason="links need privileges")
def test_two_outputs_of_one_name_are_refused_and_a_link_is_kept(refused, run):
    Path("link.csv").symlink_to("a.csv")
    for other in ("link.csv", Path("a.csv").resolve()):
        assert "another output" in refused(
            f"{COAT} -o a.csv --curve '{other}' --overwrite"
        )
    run("design", "mine.txt", "-o", "link.csv", "--overwrite")
    assert Path("link.csv").is_symlink()
    assert len(cv.read_filter("a.csv")) == 31


def test_the_next_command_works_for_a_file_that_looks_like_a_flag(run):
    scenes.write_dng("art.raw", scenes.ART.photograph())
    scenes.write_dng("white.raw", scenes.ART.card())
    printed = run("matrix", "mine.txt", "-o", "-a.json")
    (line,) = (line for line in printed.splitlines() if "colour-vora correct" in line)
    assert "Wrote art.tif" in run(*shlex.split(line)[1:])


@pytest.mark.parametrize(
    "arguments",
    [
        "advise --catalogue none --shots 1",
        "design",
        "evaluate --filter own.txt",
        "match own.txt",
        "shots --catalogue own.txt",
        "lamp leds.txt --starts 1",
        "coat --layers 2 --starts 1",
        "matrix",
    ],
)
def test_the_passband_is_in_the_json(arguments, run):
    np.savetxt("wide.txt", np.column_stack([GRID, Q])[3:-3])
    command, *flags = arguments.split()
    flags += ["--passband", 440, 660, "--grid", 430, 670, 10, "--json"]
    assert run(command, "wide.txt", *flags)["passband"] == [440, 660]
