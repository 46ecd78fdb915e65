"""``inspect`` reads whatever ``calibrate`` does."""

import json

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose

from colour_vora.cli import main
from tests.reference import SHARED, needs_shared

EXPORTS = SHARED / "charts" / "exports"
RAW = np.random.default_rng(0).integers(150, 4000, (24, 3))


@pytest.fixture
def inspect(capsys):
    def run(path, *flags):
        assert main(["inspect", str(path), "--json", *flags]) == 0
        data = json.loads(capsys.readouterr().out)
        return data["kind"], np.array([patch["values"] for patch in data["patches"]])

    return run


@pytest.mark.parametrize("heading", ["R,G,B", ""])
def test_raw_counts_are_not_taken_for_wavelengths(heading, inspect, tmp_path):
    np.savetxt(tmp_path / "raw.csv", RAW, "%d", ",", header=heading, comments="")
    kind, values = inspect(tmp_path / "raw.csv")
    assert (kind, values.tolist()) == ("responses", RAW.tolist())


def test_a_missing_channel_is_named(tmp_path, capsys):
    np.savetxt(tmp_path / "raw.csv", RAW[:, :2], "%d", ",", header="R,G", comments="")
    assert main(["inspect", str(tmp_path / "raw.csv")]) == 1
    assert "make no whole shots of red, green and blue" in capsys.readouterr().err


def test_a_fault_in_spectra_is_not_hidden_by_reading_them_as_patches(tmp_path, capsys):
    rows = [f"{nm},0.5,0.25" for nm in range(400, 701, 20)]
    rows[5] = "5OO,0.5,0.25"
    (tmp_path / "two.csv").write_text("\n".join(rows))
    assert main(["inspect", str(tmp_path / "two.csv")]) == 1
    assert '"5OO" is not a finite number' in capsys.readouterr().err


def test_patches_are_not_plotted(tmp_path, capsys):
    (tmp_path / "lab.csv").write_text("L*,a*,b*\n50,0,0\n90,1,2\n20,5,5\n70,9,9")
    plot = tmp_path / "lab.png"
    assert main(["inspect", str(tmp_path / "lab.csv"), "--plot", str(plot)]) == 1
    assert "was read as chart" in capsys.readouterr().err
    assert not plot.exists()


@needs_shared
@pytest.mark.parametrize(
    "name",
    """responses.csv responses.mat responses.npz scanin.ti3 rgb_beside_lab.txt
    sampler_with_positions.csv two_greens.csv thousands_points.csv""".split(),  # noqa: SIM905
)
def test_exports_of_responses(name, inspect):
    wanted = np.loadtxt(
        EXPORTS / "responses.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3)
    )
    kind, values = inspect(EXPORTS / name)
    assert kind == "responses"
    assert_allclose(values / values.mean(), wanted / wanted.mean(), rtol=0.01)


@needs_shared
def test_exports_of_a_charts_colours(inspect):
    Lab = np.loadtxt(
        EXPORTS / "chart_lab_only.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3)
    )
    D50 = colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"]["D50"]
    for name in ("chart_lab_only.cie", "chart_lab_only.csv"):
        kind, XYZ = inspect(EXPORTS / name)
        assert kind == "chart"
        assert_allclose(XYZ, colour.Lab_to_XYZ(Lab, D50), atol=1e-3)
    assert_allclose(inspect(EXPORTS / "scanin.ti3", "--as", "chart")[1], XYZ, atol=2e-3)


@needs_shared
def test_several_pictures_in_a_table_and_a_photograph(inspect, capsys):
    assert inspect(SHARED / "charts" / "classic_pictures.csv")[1].shape == (144, 3)
    assert main(["inspect", str(SHARED / "pictures" / "plain.dng")]) == 0
    assert "300 × 200 pixels as stored, raw" in capsys.readouterr().out
