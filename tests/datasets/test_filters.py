"""Stock filters by key."""

import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import colour_vora as cv
from colour_vora.datasets import filters
from colour_vora.datasets.stock import Stock
from colour_vora.inputs.arguments import filter_or_path
from colour_vora.spectra.curves import Curves
from tests.datasets.test_cameras import COPIERS
from tests.reference import NIKON

lighting_filters = pytest.importorskip("lighting_filters")
pytestmark = pytest.mark.usefixtures("_no_break_even")

GLASS = Curves("IEC508 0.5 mm", np.array([300.0, 900]), np.array([[0.9], [0.3]]))


@pytest.fixture(autouse=True)
def _one_glass_in_an_empty_folder(tmp_path, monkeypatch):
    """The real glasses take seconds to load, and tests/fabrication checks them."""
    monkeypatch.chdir(tmp_path)

    def stock():
        return Stock({GLASS.name: GLASS})

    monkeypatch.setattr(filters, "isuzu_stock", stock)
    monkeypatch.setitem(filters.CATALOGUES, "isuzu", stock)


def test_a_gel_is_the_makers_table_whatever_the_case():
    table = lighting_filters.LightingFilters(brand_filter="Lee")["L107"].sd
    gel = cv.SDS_FILTERS["l107"]
    assert gel.name == "L107 Light Rose"
    assert_allclose(gel[list(table)], np.array(list(table.values()), float))
    gel.values = gel.values * 0
    assert cv.SDS_FILTERS["L107"].values.min() > 0
    assert cv.SDS_FILTERS["iec508 0.5mm"][300] == 0.9


@pytest.mark.parametrize("copier", ["pickle", "copy", "deepcopy"])
def test_it_is_a_mapping_that_can_be_copied(copier):
    copied = COPIERS[copier](cv.SDS_FILTERS)
    assert len(copied) == 252
    assert all(key in copied for key in copied)
    assert not any(key in copied for key in ("L999", "L217", "", None))
    assert copied.get("L999") is None


def drawn(result):
    return np.concatenate([line.get_ydata() for line in result[1].get_lines()])


def written(filter):
    cv.write_filter(filter, "gel.csv")
    return cv.read_filter("gel.csv").values


USES = {
    "transmittance": lambda f: cv.vora_value(NIKON, transmittance=f),
    "batch": lambda f: cv.vora_value(NIKON, transmittance=[f, f]),
    "own target": lambda f: cv.vora_value(NIKON, NIKON, transmittance=f),
    "ranking": lambda f: cv.rank_cameras([NIKON], transmittance=f)[0].vora_value,
    "shots": lambda f: cv.colour_error(NIKON, shots=[None, f]).mean,
    "one shot": lambda f: cv.vora_value(NIKON, shots=f),
    "matrix": lambda f: cv.camera_matrix(NIKON, transmittance=f).matrix,
    "bounds": lambda f: cv.optimise_filter(NIKON, bounds=(0.1, f)).filter.values,
    "initial": lambda f: cv.optimise_filter(NIKON, initial=f).losses,
    "member": lambda f: cv.search_catalogue(NIKON, {"mine": f})[0].vora_value,
    "tolerance": lambda f: cv.analyse_tolerance(NIKON, f, draws=2).delta_E,
    "plot": lambda f: drawn(cv.plotting.plot_filter(f, show=False)),
    "file": written,
}


@pytest.mark.filterwarnings("ignore:no stack beats", "ignore:the upper bound covers")
@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_key_serves_wherever_a_filter_does(use):
    assert_array_equal(use("l107"), use(cv.SDS_FILTERS["L107"]))


def test_what_a_search_names_can_be_passed_on():
    keys = ["L107", "L725", "L219"]
    assert cv.search_catalogue(NIKON, keys)[0].names == ("L107", "L725")
    pair = cv.optimise_shots(NIKON, catalogue=["L219"])
    assert pair.names == ("Clear", "L219")
    assert cv.vora_value(NIKON, shots=pair.names) == pytest.approx(pair.vora_value)


@pytest.mark.parametrize("name", ["L107", "IEC508 0.5 mm", "clear", "mine.csv"])
def test_a_file_comes_first_and_loads_no_catalogue(name, monkeypatch):
    for loader in ("lee_stock", "isuzu_stock"):
        monkeypatch.setattr(filters, loader, None)
    Path(name).write_text("nm,T\n400,0.2\n700,0.8\n")
    wanted = cv.vora_value(NIKON, transmittance={400: 0.2, 700: 0.8})
    assert filter_or_path(name) == Path(name)
    assert cv.vora_value(NIKON, shots=[name]) == pytest.approx(wanted)
    for missing in ("other.csv", "folder/L107", Path("L108")):
        with pytest.raises(FileNotFoundError):
            cv.vora_value(NIKON, transmittance=missing)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "lighting_filters", None)
    with pytest.raises(ImportError, match='the extra "lee"'):
        cv.vora_value(NIKON, transmittance="L107")
    assert list(cv.SDS_FILTERS) == [GLASS.name]
    assert "L107" not in cv.SDS_FILTERS
    with pytest.raises(ValueError, match="give a file that exists"):
        filter_or_path("2024 scan")


@pytest.mark.parametrize(
    ("word", "advice"),
    [
        ("L1077", 'did you mean "L107"'),
        ("107", 'did you mean "L107"'),
        ("Lee 107", 'did you mean "L107"'),
        ("light rose", 'did you mean "L107"'),
        ("L107 Light Rose", 'did you mean "L107"'),
        ("IEC508", 'did you mean "IEC508 0.5 mm"'),
        ("L217", "scatters or polarises"),
        ("mine", "give a file that exists, or a key"),
    ],
)
def test_a_near_miss_gets_a_suggestion(word, advice):
    with pytest.raises(ValueError, match=advice):
        cv.vora_value(NIKON, transmittance=word)
    with pytest.raises(KeyError, match=advice):
        cv.SDS_FILTERS[word]


def test_a_word_that_is_no_key_is_still_a_missing_file():
    with pytest.raises(FileNotFoundError, match="my_filter"):
        cv.vora_value(NIKON, transmittance="my_filter")
