"""A sensor with no IR-cut filter."""

import colour
import numpy as np
import pytest
from matplotlib.text import Text
from numpy.testing import assert_allclose
from scipy.optimize import LinearConstraint, minimize

import colour_vora as cv
from tests.reference import CMFS, GRID, SHARED, P, Q, cosines, needs_shared, vora

pytestmark = pytest.mark.usefixtures("_no_break_even")

WIDE = np.arange(400.0, 1001, 10)
SHAPE, BAND = colour.SpectralShape(400, 1000, 10), {"passband": (400, 700)}
CHANNELS = np.vstack([Q, np.full((30, 3), 0.3)])
SENSOR = colour.MultiSpectralDistributions(CHANNELS, WIDE, name="No IR-cut")
EYE = CMFS[WIDE] * (WIDE <= 830)[:, None]


@needs_shared
def test_the_cmv12000():
    camera = cv.read_sensitivities(
        SHARED / "files" / "CMV12000.csv", channels=["red", "green_red", "blue"]
    )
    design = cv.optimise_filter(
        camera, shape=colour.SpectralShape(350, 1100, 10), **BAND
    )
    assert_allclose(
        [design.vora_value_unfiltered, design.vora_value], [0.5946, 0.9288], atol=5e-5
    )


@pytest.mark.parametrize(("blocking", "floor"), [(0, 0), (1e-3, 0.8), (0.02, 0)])
def test_the_constraints_apply_inside_and_another_solver_agrees(blocking, floor):
    design = cv.optimise_filter(
        SENSOR, blocking=blocking, mean_transmittance=floor, **BAND
    )
    assert design.filter.shape == SHAPE
    inside, B = design.filter[GRID], cosines(31, 8)
    assert set(design.filter.values[31:]) == {blocking}
    assert_allclose(P(B) @ inside, inside, atol=1e-9)
    assert 0.2 <= inside.min() < inside.max() == pytest.approx(1)
    assert design.mean_transmittance == pytest.approx(inside.mean())
    best = minimize(
        lambda c: -vora(CHANNELS, EYE, np.append(B @ c, np.full(30, blocking))),
        np.eye(8)[0] * 0.9,
        method="SLSQP",
        constraints=LinearConstraint(
            np.vstack([B, B.mean(axis=0)]), [0.2] * 31 + [floor], 1
        ),
        options={"ftol": 1e-12},
    )
    assert design.vora_value == pytest.approx(-best.fun, abs=1e-7)


@pytest.mark.filterwarnings("ignore:.*covers only")
@pytest.mark.parametrize(
    "settings",
    [
        {"basis": None, "bounds": (0, 1)},
        {"method": "ALS"},
        {"bounds": (np.full(61, 0.3), np.full(31, 0.9)), "initial": np.full(61, 0.5)},
        {"objective": cv.DeltaEObjective()},
        {"objective": cv.DeltaEObjective(noise=1e6)},
    ],
)
def test_every_kind_of_design_takes_it(settings):
    design = cv.optimise_filter(SENSOR, **BAND, **settings)
    assert design.converged
    assert design.vora_value == pytest.approx(vora(CHANNELS, EYE, design.filter.values))
    assert design.vora_value > 0.9
    assert design.filter.values.max() > 0.89


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "lies outside 400–700 nm"),
        ({"shape": SHAPE}, "the filter leaks"),
        (
            {"shape": SHAPE, "bounds": (0, np.where(WIDE > 700, 1e-3, 1))},
            "leave the filter dark",
        ),
    ],
)
def test_warnings_point_to_it(settings, message):
    with pytest.warns(cv.ColourVoraWarning, match=rf"{message}.*passband=\(400, 700"):
        cv.optimise_filter(SENSOR, **settings)


@pytest.mark.filterwarnings("ignore:.*covers only")
def test_the_report_and_its_page_cover_the_whole_range():
    design = cv.optimise_filter(SENSOR, **BAND)
    report = cv.evaluate(SENSOR, transmittance=design)
    assert report.filtered.vora_value == pytest.approx(design.vora_value)
    assert report.filtered.mean_transmittance == pytest.approx(
        design.filter[GRID].mean()
    )
    figure, axes = cv.plotting.plot_summary(SENSOR, transmittance=design, show=False)
    assert axes.get_xlim() == (400, 1000)
    page = " ".join(text.get_text() for text in figure.findobj(Text))
    assert "samples outside 380–780 nm and lights outside 300–780 nm" in page
    (point,) = cv.trade_off_curve(SENSOR, floors=[0.9], blocking=0.01, **BAND)
    assert (point.mean_transmittance, point.filter[900]) == pytest.approx((0.9, 0.01))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"passband": (700, 400)}, "two rising wavelengths"),
        ({"passband": (0.4, 0.7), "shape": SHAPE}, "fewer than two points"),
        ({"passband": (0.4, 0.7)}, "fewer than two points"),
        ({**BAND, "blocking": 2}, "blocking must be"),
    ],
)
def test_bad_input_is_named(settings, message):
    with pytest.raises(ValueError, match=message):
        cv.optimise_filter(SENSOR, **settings)
