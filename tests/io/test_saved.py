"""What each release wrote for shots, lamps and coatings still opens."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora.cli import main
from tests.reference import NIKON

SAVED = Path(__file__).parent / "saved"


@pytest.mark.usefixtures("_no_break_even")
def test_the_shots_of_0_2_0():
    error = cv.colour_error(
        NIKON, shots=SAVED / "0.2.0-shots.csv", noise=1e6, training="rawtoaces"
    )
    assert error.expected_delta_E == pytest.approx(0.306, abs=1e-3)


def test_the_lamp_of_0_2_0():
    path = SAVED / "0.2.0-lamp-spectra.csv"
    spectra = [light.values for light in cv.read_illuminants(path).values()]
    assert_allclose(spectra, np.loadtxt(path, delimiter=",", skiprows=1)[:, 1:].T)
    assert (
        main(["matrix", NIKON.name, "--lamp-spectra", str(path), "--exposure", "1e6"])
        == 0
    )


def test_the_orders_of_0_3_0():
    path = SAVED / "0.3.0-layers.csv"
    rows = [
        x.split(",")[1:3]
        for x in path.read_text().splitlines()
        if x.startswith("# Curve,") and "nm" not in x
    ]
    tables = np.array(rows, float).reshape(2, -1, 2)
    for filter, (nm, curve) in zip(
        cv.read_filters(path).values(), tables.mT, strict=True
    ):
        assert_allclose(filter[nm], curve, atol=1e-4)


@pytest.mark.parametrize(
    "name", ["0.2.0-shots.csv", "0.2.0-layers.csv", "0.3.0-layers.csv"]
)
def test_a_filters_file_is_no_camera(name):
    with pytest.raises(ValueError, match="a filter and not a camera"):
        cv.optimise_coating(SAVED / name)


def test_nor_is_any_filter_that_we_design(tmp_path):
    cv.write_filter(cv.optimise_filter(NIKON), tmp_path / "filter.csv")
    cv.optimise_shots(NIKON, starts=1).write(tmp_path / "shots.csv")
    for path in tmp_path.iterdir():
        with pytest.raises(ValueError, match="a filter and not a camera"):
            cv.vora_value(path)


def test_the_order_of_0_5_0_still_meets_the_limits_that_it_states():
    path = SAVED / "0.5.0-layers.csv"
    assert "at least 0.7 at 500-580 nm" in path.read_text()
    filter = cv.read_filter(path)
    assert filter[np.arange(500, 581)].min() == pytest.approx(0.7, abs=1e-3)
    assert filter[np.arange(690, 701)].max() <= 0.601
