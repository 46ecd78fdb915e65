import numpy as np
import pytest

import colour_vora as cv
from tests.reference import NIKON


def test_it_runs_from_the_free_design_to_the_bare_camera():
    curve = cv.trade_off_curve(NIKON, method="CIE 1976")
    assert (np.diff([point.vora_value for point in curve]) < 0).all()
    assert all(point.mean_transmittance >= point.floor - 1e-9 for point in curve)
    ends = [(point.vora_value, point.delta_E) for point in (curve[0], curve[-1])]
    assert ends[0] == pytest.approx((0.9591, 1.149), abs=5e-4)
    assert ends[1] == pytest.approx((0.9306, 1.873), abs=5e-4)


@pytest.mark.parametrize("basis", [None, 8])
def test_default_floors_stay_within_a_curved_bound(basis):
    upper = np.linspace(0.5, 0.9, 31)
    curve = cv.trade_off_curve(NIKON, basis=basis, bounds=(0.2, upper))
    assert curve[-1].mean_transmittance == pytest.approx(0.7, abs=0.005)


def test_given_floors():
    (point,) = cv.trade_off_curve(NIKON, floors=[0.7])
    assert point.vora_value == pytest.approx(0.95829215, abs=1e-8)
    with pytest.raises(ValueError, match=r"floors .* percent"):
        cv.trade_off_curve(NIKON, floors=[70])


def test_the_conditions_and_alpha_reach_each_point():
    conditions = {"training": "cc_ohta", "correction": "Root Polynomial"}
    (point,) = cv.trade_off_curve(NIKON, floors=[0.5], alpha=0.02, **conditions)
    design = cv.optimise_filter(NIKON, mean_transmittance=0.5, alpha=0.02)
    error = cv.colour_error(NIKON, transmittance=design, **conditions)
    assert point.vora_value == pytest.approx(design.vora_value)
    assert point.vora_value < cv.optimise_filter(NIKON).vora_value - 5e-4
    assert point.delta_E == pytest.approx(error.mean)


def test_every_point_keeps_the_limits_and_the_slope():
    points = cv.trade_off_curve(NIKON, limits=[(503, 547, 0, 0.5)], max_slope=0.006)
    for point in points:
        assert point.filter[np.arange(503, 548)].max() <= 0.5 + 1e-8
        assert np.abs(np.diff(point.filter.values)).max() <= 0.06 + 1e-8
        assert point.mean_transmittance >= point.floor - 1e-8
    assert points[-1].mean_transmittance > points[0].mean_transmittance + 0.1


def test_the_curve_starts_with_the_design_that_has_no_floor():
    settings = {"objective": "Luther", "alpha": 0.01}
    first, *_ = cv.trade_off_curve(NIKON, **settings)
    assert first.vora_value == cv.optimise_filter(NIKON, **settings).vora_value
