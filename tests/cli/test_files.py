"""The commands and flags that concern files and names."""

from pathlib import Path

import colour
import numpy as np
import pytest

import colour_vora as cv
from tests.io.samples import FILTERS, INDICES, LIGHTS, REFLECTANCES, VALUES
from tests.io.test_formats import rawtoaces
from tests.io.test_instruments import glass  # noqa: F401
from tests.reference import GRID, NIKON, Q, X, vora

CAMERA = "Nikon 5100 (NPL)"


@pytest.mark.parametrize(
    ("text", "format", "kind", "peak"),
    [
        (FILTERS["counts"], "text table", "filter", 0.8),
        (FILTERS["JCAMP plain"], "JCAMP-DX", "filter", 0.8),
        (REFLECTANCES["ti3"], "CGATS", "reflectance", 0.8),
        (LIGHTS["photons"], "text table", "light", 0.8),
        (INDICES["YAML"], "refractiveindex.info YAML", "material", 1.8),
        (rawtoaces(), "JSON", "camera", Q[:, 0].max()),
    ],
    ids=range(6),
)
@pytest.mark.usefixtures("_figures_as_text")
def test_inspect_tells_the_format_and_the_kind(text, format, kind, peak, run):
    Path("file").write_text(text, encoding="utf-8")
    data = run("inspect", "file", "--json", "--plot", "file.png")
    assert (data["format"], data["kind"], data["curves"][0]["range"]) == (
        format,
        kind,
        [400, 700],
    )
    assert data["curves"][0]["peak"] == pytest.approx(peak)
    assert "Wavelength" in Path("file.png").read_text("utf-8")


def test_inspect_draws_a_picture(run):
    run("inspect", "mine.txt", "--plot", "file.png")
    assert Path("file.png").read_bytes().startswith(b"\x89PNG")
    assert Path("file.png").stat().st_size > 10_000


def test_inspect_shows_what_was_inferred_and_takes_corrections(run):
    Path("f.txt").write_text(FILTERS["letters"])
    output = run("inspect", "f.txt")
    for text in ("Processed", "as raw readings", "taken as percent", "a guess"):
        assert text in output
    output = " ".join(
        run(
            "inspect", "six.txt", "--as", "light", "--column", "b", "--unit", "photon"
        ).split()
    )
    figures = [(Q[:, 1] / GRID).max(), *(Q[:, 1] / GRID)[[5, 15, 25]]]
    assert "b 400–700 31 " + " ".join(f"{x:.4g}" for x in figures) in output
    assert len(run("inspect", "six.txt", "--as", "camera", "--json")["curves"]) == 6
    assert (
        len(run("inspect", "six.txt", "--channels", "a,b,c", "--json")["curves"]) == 3
    )


def test_units_have_flags(run):
    data = run(
        "evaluate",
        "mine.txt",
        "--camera-unit",
        "photon",
        "--illuminant",
        "own.txt",
        "--light-unit",
        "photon",
        "--json",
    )
    camera, light = Q * GRID[:, None], np.loadtxt("own.txt")[:, 1] / GRID
    assert data["bare"]["vora_value"] == pytest.approx(vora(camera, X))
    assert data["bare"]["delta_E"]["mean"] == pytest.approx(
        cv.colour_error(camera, illuminants=light).mean
    )


def test_thickness_has_flags(run, glass):  # noqa: F811
    flags = "--column G1 --thickness 1 --grid 400 700 60 --json"
    light = run("evaluate", CAMERA, "--filter", glass, *flags.split())["filtered"][
        "mean_transmittance"
    ]
    assert light == pytest.approx(np.mean(0.9 * VALUES**0.5))
    stacks = run(
        "match", CAMERA, glass, "--catalogue-thickness", 0.5, "--stack", 1, "--json"
    )["stacks"]
    assert {name for stack in stacks for name in stack["names"]} == {
        "G1 0.5 mm",
        "G2 0.5 mm",
    }


def test_a_folder_shows_and_takes_a_cameras_own_name(run):
    Path("folder").mkdir()
    Path("folder/first.json").write_text(rawtoaces())
    Path("folder/second.json").write_text(rawtoaces(values=Q**2).replace("One", "Two"))
    assert " Acme Two  " in run("rank", "folder")
    for name in ("acme two", "second"):
        assert (
            run("evaluate", "folder", "--name", name, "--json")["camera"] == "Acme Two"
        )


def test_every_listed_name_works(run):
    known = run("list", "--json")
    assert known["cameras"] == list(cv.MSDS_CAMERAS)
    assert {"D65", "FL11", "60 A/W (Soft White)"} <= set(known["lights"])
    assert known["observers"] == list(colour.MSDS_CMFS)
    assert all(
        cv.colour_error(NIKON, reflectances=name).mean < 2 for name in known["samples"]
    )
    output = run("list", "cameras")
    assert "52 more after colour-vora download" in output
    assert "D65" not in output
