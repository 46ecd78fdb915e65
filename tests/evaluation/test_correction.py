import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora.evaluation.correction import CORRECTION_METHODS
from tests.chart_reference import CHECKER, WHITE, raw
from tests.noise_reference import delta_E, true_colours
from tests.reference import GRID, Q

# Each channel also takes in the far red, where the eye is nearly blind.
LEAKY = Q + 0.8 * Q.max() * (GRID[:, None] > 650)
PAIRS = {
    "Perceptual": "Least Squares",
    "White Preserving Perceptual": "White Preserving",
}


@pytest.mark.parametrize(
    ("camera", "noise", "name"),
    [
        (LEAKY, None, "Perceptual"),
        (LEAKY, 1e5, "Perceptual"),
        (Q, 2000, "Perceptual"),
        (Q, 300, "White Preserving Perceptual"),
    ],
)
def test_a_perceptual_matrix_never_loses_to_least_squares(camera, noise, name):
    perceptual, plain = (
        cv.colour_error(camera, correction=each, noise=noise, illuminants=["A", "D65"])
        for each in (name, PAIRS[name])
    )
    if noise is None:
        assert (perceptual.delta_E.mean(axis=1) <= plain.delta_E.mean(axis=1)).all()
    else:
        assert (perceptual.expected_by_illuminant <= plain.expected_by_illuminant).all()


def test_in_dim_light_it_beats_least_squares_on_simulated_pixels():
    white = raw(WHITE)
    rng = np.random.default_rng(0)
    electrons = rng.poisson(300 * raw(CHECKER) / white, (2000, 24, 3))
    pixels = (electrons + rng.normal(0, 3, electrons.shape)) / 300
    wanted = np.broadcast_to(true_colours(CHECKER), pixels.shape)
    errors = []
    for name in ("Perceptual", "Least Squares"):
        found = cv.colour_error(Q, correction=name, noise=300, reflectances=CHECKER)
        errors.append(delta_E(wanted, pixels @ found.matrices[0].T).mean())
    assert errors[0] < 0.98 * errors[1]


def test_white_is_kept_beside_a_dead_channel():
    camera = np.column_stack([Q, np.zeros(len(Q))])
    found = cv.colour_error(camera, correction="White Preserving Perceptual")
    assert_allclose(found.matrices[0] @ [1, 1, 1, 0], true_colours(WHITE)[0])


@pytest.mark.parametrize("correction", [None, *CORRECTION_METHODS])
@pytest.mark.parametrize("noise", [None, 1e4])
def test_a_results_name_makes_that_result(correction, noise):
    settings = {"noise": noise, "training": CHECKER}
    first = cv.camera_matrix(Q, correction=correction, **settings)
    again = cv.camera_matrix(Q, correction=first.correction, **settings)
    assert (again.matrix == first.matrix).all()
    assert (again.gains == first.gains).all()
