import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import colour_vora as cv
from tests.reference import NIKON, Q, X, cosines, differences, random_filter, vora


@pytest.mark.parametrize("B", [None, cosines(31, 5)])
@pytest.mark.parametrize("alpha", [0, 0.03])
def test_value_and_derivatives(B, alpha):
    mu = cv.RegularisedObjective(NIKON, alpha=alpha, basis=B)
    x = random_filter(0) if B is None else np.array([0.6, 0.1, -0.1, 0.05, 0.1])
    f = x if B is None else B @ x
    assert mu.value(x) == pytest.approx(-3 * vora(Q, X, f) + alpha * f @ f, abs=1e-13)
    assert_allclose(mu.gradient(x), differences(mu.value, x), atol=1e-8)
    assert_allclose(mu.hessian(x), differences(mu.gradient, x), atol=1e-8)
    p = np.random.default_rng(1).normal(size=len(x))
    assert_allclose(mu.hessian_product(x, p), mu.hessian(x) @ p, atol=1e-13)


def test_changing_x_in_place_is_seen():
    mu, x = cv.RegularisedObjective(NIKON, alpha=0.1), random_filter(0)
    mu.value(x)
    x[:10] = 0.3
    assert mu.value(x) == pytest.approx(-3 * vora(Q, X, x) + 0.1 * x @ x)


def test_it_can_be_sent_to_another_process_after_use():
    mu = cv.RegularisedObjective(NIKON, alpha=0.1)
    x = random_filter(0)
    gradient = mu.gradient(x)
    assert_allclose(pickle.loads(pickle.dumps(mu)).gradient(x), gradient)


def test_it_drives_scipys_newton_method():
    mu = cv.RegularisedObjective(NIKON, basis=cosines(31, 8))
    result = minimize(
        mu.value,
        np.eye(8)[0],
        jac=mu.gradient,
        hessp=mu.hessian_product,
        method="trust-ncg",
    )
    assert -result.fun / 3 == pytest.approx(0.95906358, abs=1e-6)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="alpha must be"):
        cv.RegularisedObjective(NIKON, alpha=-1)
    with pytest.raises(ValueError, match=r"x must have the dimensions \(8,\)"):
        cv.RegularisedObjective(NIKON, basis=8).value(np.ones(31))
