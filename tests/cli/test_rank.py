"""The command ``rank``, and the file that it writes."""

from dataclasses import asdict
from pathlib import Path

import colour
import numpy as np
import pandas as pd
import pytest

import colour_vora as cv
from colour_vora.cli import main
from tests.io.test_formats import rawtoaces
from tests.reference import GRID, Q

SAVED = Path(__file__).parents[1] / "io" / "saved" / "0.5.0-comparison.csv"


def test_the_flags_reach_the_table_and_json_keeps_its_keys(run):
    Path("file.json").write_text(rawtoaces(values=abs(Q) ** 1.5))
    flags = (
        "--by designed-vora-value --filter own.txt --illuminant A --training rawtoaces "
        "--reflectances PMC --delta-e CMC --correction white-preserving --exposure 1e5 "
        "--observer mine.txt --shape 400 700 5"
    )
    data = run("rank", "mine.txt", "file.json", *flags.split(), "--json")
    rows = data["cameras"]
    assert data["by"] == "designed_vora_value"
    table = cv.compare_cameras(
        ["mine.txt", "file.json"],
        "mine.txt",
        shape=colour.SpectralShape(400, 700, 5),
        by="designed_vora_value",
        transmittance="own.txt",
        illuminants="A",
        training="rawtoaces",
        reflectances="PMC",
        method="CMC",
        correction="White Preserving",
        noise=1e5,
    )
    assert rows == [
        asdict(row)
        | {
            "name": {"mine": "mine", "Acme One": "file"}[row.name],
            "camera": row.name,
            "vora_value_filtered": row.designed_vora_value,
            "mean_transmittance": row.designed_mean_transmittance,
        }
        for row in table
    ]
    assert "100,000 electrons" in str(table)
    assert "The maximum ΔE is without noise" in str(table)


@pytest.mark.parametrize(("columns", "width"), [("", 100), ("200", 100), ("60", 60)])
def test_long_names_keep_within_the_width(columns, width, run, monkeypatch):
    monkeypatch.setenv("COLUMNS", columns)
    name = "A camera with a very long name that ends in Omega"
    Path("long.json").write_text(rawtoaces().replace("One", name))
    output = run("rank", "long.json", "mine.txt")
    assert width - 8 < max(map(len, output.splitlines())) <= width
    assert "Omega" in output
    assert output.count("measuring") == 1


def test_namesakes_are_told_apart_and_progress_is_shown(run, monkeypatch):
    monkeypatch.setattr("colour_vora.cli.terminal._DELAY", 0)
    output = run("rank", "mine.txt", "mine.txt")
    assert [line[3:12].strip() for line in output.splitlines()[2:4]] == [
        "mine",
        "mine (2)",
    ]
    assert "Comparing cameras: 1 of 2" in output


def test_the_file_is_that_of_0_5_0(run):
    np.savetxt("=1+1, mono.txt", np.column_stack([GRID, Q[:, 1]]))
    run("rank", "Nikon 5100 (NPL)", "=1+1, mono.txt", "-o", "table.csv")
    written, saved = pd.read_csv("table.csv"), pd.read_csv(SAVED)
    pd.testing.assert_frame_equal(written, saved, rtol=1e-6)
    assert list(saved["name"]) == ["Nikon 5100 (NPL)", "'=1+1 mono"]
    assert Path("table.csv").read_text().splitlines()[2].count(",,") == 3
    (nikon,) = cv.compare_cameras("Nikon 5100 (NPL)")
    assert written.iloc[0].to_dict() == pytest.approx(asdict(nikon), abs=1e-14)


def test_the_file_is_no_camera(run):
    Path("folder").mkdir()
    for power in np.linspace(1, 2, 5):
        np.savetxt(f"folder/{power}.txt", np.column_stack([GRID, abs(Q) ** power]))
    run("rank", "folder", "-o", "folder/table.csv")
    again = run("rank", "folder", "--json")
    assert len(again["cameras"]) == 5
    assert "table.csv" in again["warnings"][0]


def test_a_bad_camera_that_was_asked_for_stops_it(capsys):
    np.savetxt("infrared.txt", np.column_stack([GRID + 500, Q]))
    assert main(["rank", "mine.txt", "infrared.txt", "-o", "table.csv"]) != 0
    assert '"infrared": sensitivities covers 900–1200 nm' in capsys.readouterr().err
    assert not Path("table.csv").exists()
