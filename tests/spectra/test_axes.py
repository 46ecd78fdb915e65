"""Files, arrays and DataFrames agree on which column holds the wavelengths."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from tests.reference import GRID, NIKON, Q, X, cosines, vora


@pytest.mark.parametrize("heading", ["λ (nm)", "Wellenlänge", "WVL", "波長"])
def test_a_heading_counts_in_a_frame_as_in_a_file(heading, tmp_path):
    # Uneven, and beside counts as large as they are: only the heading can tell.
    uneven = np.union1d(GRID, [401, 402, 415])
    frame = pd.DataFrame(4000 * NIKON[uneven], columns=list("RGB"))
    frame[heading] = uneven
    frame.to_csv(tmp_path / "camera.csv", index=False)
    for camera in (frame, frame.to_dict("list"), tmp_path / "camera.csv"):
        assert cv.vora_value(camera) == pytest.approx(vora(Q, X))


def test_one_wavelength_is_refused_by_name():
    with pytest.raises(ValueError, match="transmittance needs at least two wave"):
        cv.vora_value(NIKON, transmittance={500: 0.5})


@pytest.mark.parametrize("index", [None, GRID])
@pytest.mark.parametrize("word", ["wave", "wavelet"])
def test_a_curve_whose_name_is_like_wavelength_stays_a_curve(word, index):
    basis = cosines(31, 3)
    frame = pd.DataFrame(basis, index).add_prefix(f"{word} ")
    expected = cv.vora_gradient(NIKON, basis=basis)
    assert_allclose(cv.vora_gradient(NIKON, basis=frame), expected, atol=1e-12)
