"""What we write, as a reader other than ours finds it."""

import csv
import json
import re
from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import PchipInterpolator

import colour_vora as cv
from colour_vora.io.formats.layer_table import encode_layer_table, read_multilayers
from colour_vora.io.source import Source
from colour_vora.io.writing import write_side_by_side
from colour_vora.spectra.multilayer import Material, Media, Multilayer

WARM = cv.SpectralFilter({400: 0.1, 550.5: 1 / 3, 700: 1}, name="Warm")
COOL = cv.SpectralFilter({400: 0.9, 550.5: 0.5, 700: 0.2}, name="Cool")
ENDS = np.array([300.0, 1100])
# Indices that fall in a straight line, so that any wavelength's is plain.
HIGH = Material("High", ENDS, np.array([2.5, 2.1]), "page H")
LOW = Material("Low", ENDS, np.array([1.5, 1.4]), "page L")
GLASS = Material("Glass", ENDS, np.array([1.6, 1.52]), "page G")
COATING = Multilayer(
    "Mine",
    Media((HIGH, LOW, HIGH), GLASS),
    np.array([50.0, 120, 80]),
    (20, 0),
    np.arange(400.0, 701, 5),
    0.03,
    (420, 680),
    0.002,
)


def is_about_now(text):
    written = datetime.fromisoformat(text).replace(tzinfo=UTC)
    return timedelta(0) <= datetime.now(UTC) - written < timedelta(days=2)


def test_the_json_says_what_it_holds(tmp_path):
    cv.write_filter(WARM, tmp_path / "f.json")
    document = json.loads((tmp_path / "f.json").read_text())
    assert document["spectral_data"] == {
        "units": "transmittance",
        "transmission_geometry": "other",
        "index": {"main": ["transmittance"]},
        "data": {"main": {"400": [0.1], "550.5": [1 / 3], "700": [1]}},
    }
    header = document["header"]
    assert (header["schema_version"], header["model"]) == ("1.0.0", "Warm")
    assert is_about_now(header["document_creation_date"])


def test_the_tm2714_says_what_it_holds(tmp_path):
    cv.write_filter(WARM, tmp_path / "f.spdx")
    root = ElementTree.parse(tmp_path / "f.spdx").getroot()
    assert root.findtext("*/{*}SpectralQuantity") == "transmittance"
    assert root.findtext("*/{*}Description") == "Warm"
    assert is_about_now(root.findtext("*/{*}DocumentCreationDate"))
    assert "None" not in root.itertext()


def test_each_column_stands_under_its_own_name(tmp_path):
    write_side_by_side([WARM, COOL], tmp_path / "f.csv")
    table = np.genfromtxt(tmp_path / "f.csv", delimiter=",", names=True)
    assert table["wavelength"].tolist() == [400, 550.5, 700]
    assert table["Warm"].tolist() == [0.1, 1 / 3, 1]
    assert table["Cool"].tolist() == [0.9, 0.5, 0.2]


def test_a_power_is_written_finely_enough_to_follow(tmp_path):
    rising = cv.SpectralFilter({400: 0, 700: 1})
    cv.write_filter(rising**20, tmp_path / "f.csv")
    table = np.loadtxt(tmp_path / "f.csv", delimiter=",", skiprows=1)
    nm = np.arange(400, 701)
    assert_allclose(
        PchipInterpolator(*table.T)(nm), ((nm - 400) / 300) ** 20, atol=1e-4
    )


@pytest.fixture(scope="module")
def order():
    return encode_layer_table(COATING, ["A remark."]).decode()


def test_the_order_lists_the_layers_from_the_air(order):
    rows = list(csv.reader(order.splitlines()[1:4]))
    assert [(row[0], row[1], row[5]) for row in rows] == [
        ("1", "High", "page H"),
        ("2", "Low", "page L"),
        ("3", "High", "page H"),
    ]
    indices = np.array([2.375, 1.46875, 2.375])
    thicknesses = np.array([50, 120, 80])
    assert_allclose(
        np.array([row[2:5] for row in rows], float).T,
        [indices, thicknesses, indices * thicknesses / (550 / 4)],
        atol=1e-4,
    )


def test_the_order_has_each_index_over_all_that_silicon_sees(order):
    notes = dict(re.findall(r"# Index in (.*) \(nm n\): (.*)", order))
    users = {"the substrate": GLASS, "layers 1 3": HIGH, "layers 2": LOW}
    assert list(notes) == list(users)
    for place, material in users.items():
        nm, index = np.loadtxt(notes[place].split("/")).T
        assert_allclose(nm, np.arange(300, 1101, 5))
        assert_allclose(index, np.interp(nm, ENDS, material.indices), atol=1e-6)


def test_the_order_states_its_conditions(order):
    for note in (
        "Layer 1 faces the air: deposit the last layer first.",
        "Substrate index 1.5750 at 550 nm.",
        "The substrate is Glass: page G",
        "Designed for 400-700 nm at 20 and 0 degrees.",
        "Modelled at 61 wavelengths.",
        "Thickness error allowed for: 3% of each layer",
        "Blocking needed: under 0.2% outside 420-680 nm.",
        "Transmittance at 20 degrees. With 3% thickness error",
        "A remark.",
    ):
        assert f"\n# {note}" in order
    listed = re.findall(r"# Curve,(\d+),", order)
    assert list(map(int, listed)) == list(range(420, 681, 10))


def test_the_order_reads_back_with_its_conditions(order, save):
    (read,) = read_multilayers(Source(save(order)))
    assert (read.name, read.angles, read.passband) == ("Mine", (20, 0), (420, 680))
    assert (read.thickness_error, read.blocking) == pytest.approx((0.03, 0.002))
    assert_allclose(read.wavelengths, COATING.wavelengths)


def test_a_link_to_itself_is_replaced(tmp_path):
    path = tmp_path / "loop.csv"
    path.symlink_to(path)
    cv.write_filter(cv.SpectralFilter({400: 0.4, 700: 0.9}), path)
    assert cv.read_filter(path).values.tolist() == [0.4, 0.9]
