"""An argument counts, or a warning names it."""

import colour
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import colour_vora as cv
from tests.fabrication.test_catalogue import gels
from tests.reference import NIKON

LEDS = [colour.sd_gaussian(peak, 15) for peak in range(420, 680, 50)]
STOCK = {"catalogue": gels(0, 4)}
FEW = {"starts": 1, "basis": 3}


@pytest.mark.filterwarnings("ignore:no choice of")
@pytest.mark.parametrize(
    ("function", "settings", "name", "value"),
    [
        (cv.optimise_shots, STOCK, "bounds", "nonsense"),
        (cv.optimise_shots, STOCK, "bounds", (np.zeros(31), 1)),
        (cv.optimise_shots, STOCK, "basis", None),
        (cv.optimise_shots, STOCK, "basis", NIKON),
        (cv.optimise_shots, STOCK, "starts", 3),
        (cv.optimise_shots, STOCK, "seed", 3),
        (cv.optimise_shots, FEW, "seed", 3),
        (cv.optimise_lamp, {"channels": LEDS, "starts": 2}, "seed", 3),
        (
            cv.optimise_coating,
            {"shots": 2, "layers": 2, "starts": 1},
            "objective",
            "vora",
        ),
    ],
)
def test_an_argument_that_cannot_count_is_named(function, settings, name, value):
    with pytest.warns(cv.ColourVoraWarning, match=f"^{name}= is not used"):
        given = function(NIKON, **settings, **{name: value})
    assert given.loss == function(NIKON, **settings).loss


@pytest.mark.filterwarnings("ignore:no choice of")
def test_a_seed_that_counts_brings_no_warning():
    # A warning that is not expected fails a test.
    assert not cv.optimise_shots(NIKON, **STOCK, shots=3, starts=1, seed=1).exact
    first, second = (cv.optimise_shots(NIKON, **FEW, shots=3, seed=s) for s in (1, 2))
    assert first.loss != second.loss
    assert "3 starts" in cv.optimise_lamp(NIKON, LEDS, starts=3, seed=1).message


def test_one_layer_takes_one_material():
    with pytest.warns(cv.ColourVoraWarning, match="second of materials= is not used"):
        coating = cv.optimise_coating(NIKON, layers=1, starts=1, materials=(2.1, 1.4))
    assert_array_equal(coating.indices, [2.1])
