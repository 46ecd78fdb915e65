"""The same question gets the same answer, from any function and in any order."""

import warnings

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from tests.reference import CMFS, GRID, NIKON, Q, vora

FINE = np.arange(400.0, 701)


def bell(centre, width, at=FINE):
    return np.exp(-0.5 * ((at - centre) / width) ** 2)


SPIKY = colour.MultiSpectralDistributions(
    np.column_stack(
        [
            bell(605, 3) + 0.1 * bell(600, 30),
            bell(535, 40),
            bell(455, 3) + 0.1 * bell(460, 30),
        ]
    ),
    FINE,
    name="Spiky",
)
WIDE = np.arange(400.0, 901, 10)
SEES_INFRARED = colour.MultiSpectralDistributions(
    np.column_stack([bell(c, 40, WIDE) + bell(820, 50, WIDE) for c in (600, 535, 460)]),
    WIDE,
    name="Sensor",
)
GELS = {
    "warm": cv.SpectralFilter({400: 0.5, 700: 0.9}),
    "cool": cv.SpectralFilter({400: 0.9, 700: 0.5}),
}
LEDS = [colour.sd_gaussian(peak, 30) for peak in (450, 540, 620)]
FOR_SEVERAL = {
    "design": cv.optimise_filter,
    "trade-off": lambda cameras: cv.trade_off_curve(cameras, floors=[0.9]),
    "catalogue": lambda cameras: cv.search_catalogue(cameras, GELS),
    "shots": lambda cameras: cv.optimise_shots(cameras, shots=1, catalogue=GELS),
    "lamp": lambda cameras: cv.optimise_lamp(cameras, LEDS, starts=1),
}


def with_warnings(function, *args, **kwargs):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*args, **kwargs)
    return result, [str(warning.message) for warning in caught]


@pytest.mark.parametrize("passband", [None, (400, 700)])
@pytest.mark.parametrize("cameras", [[SPIKY], [SPIKY, NIKON], [NIKON, SPIKY]])
def test_a_spiky_camera_is_scored_on_a_fine_grid_in_any_company(cameras, passband):
    stacks, said = with_warnings(cv.search_catalogue, cameras, GELS, passband=passband)
    grid = stacks[0].filter.wavelengths
    spiky = np.column_stack([np.interp(grid, FINE, c, 0, 0) for c in SPIKY.values.T])
    assert grid[1] - grid[0] == 1
    assert stacks[0].vora_values_unfiltered["Spiky"] == pytest.approx(
        vora(spiky, CMFS[grid])
    )
    assert sum('"Spiky" has detail' in text for text in said) == 1


@pytest.mark.parametrize("function", FOR_SEVERAL.values(), ids=FOR_SEVERAL)
def test_the_order_of_cameras_changes_no_value_and_no_warning(function):
    one, said = with_warnings(function, [SPIKY, "any", NIKON])
    other, said_too = with_warnings(function, [NIKON, "any", SPIKY])
    first, second = (x[0] if isinstance(x, list) else x for x in (one, other))
    assert first.vora_value == pytest.approx(second.vora_value, abs=1e-6)
    assert len(said) == len(said_too)
    assert sum("needs the camera's own curves" in text for text in said) == 1
    assert sum("needs the camera's own curves" in text for text in said_too) == 1


def test_a_filters_detail_counts_for_a_camera_that_is_not_the_first():
    # The notch falls between the grid's points, on a peak of the second camera alone.
    notch = cv.SpectralFilter(1 - bell(685, 3), FINE, name="Notch")
    deep_red = np.column_stack([2 * bell(685, 7, GRID) + Q[:, 0], Q[:, 1], Q[:, 2]])
    cameras = {"first": NIKON, "second": deep_red}
    stock = {"notch": notch, "better": cv.optimise_filter(cameras)}
    stacks, said = with_warnings(cv.search_catalogue, cameras, stock, stack=1, count=1)
    assert stacks[0].names == ("better",)
    assert len(stacks[0].filter.wavelengths) == len(FINE)
    assert any("has detail" in text for text in said)


def test_cameras_share_the_finest_grid_that_any_needs():
    finer = np.linspace(400, 700, 1501)
    channels = [bell(605.4, 0.3, finer) + 0.05 * bell(600, 30, finer)]
    channels += [bell(535, 40, finer), bell(460, 30, finer)]
    spikier = np.column_stack([finer, *channels])
    stacks, _ = with_warnings(cv.search_catalogue, [SPIKY, spikier], GELS)
    alone, _ = with_warnings(cv.vora_value, spikier)
    assert len(stacks[0].filter.wavelengths) > len(FINE)
    assert stacks[0].vora_values_unfiltered["Camera 2"] == pytest.approx(alone)


def test_a_camera_is_not_typical_for_its_name():
    ours = NIKON.copy()
    ours.name = "A typical camera of ours"
    assert with_warnings(cv.optimise_filter, ours)[1] == []
    assert with_warnings(cv.camera_matrix, ours)[1] == []
    assert "suits no real camera" in with_warnings(cv.camera_matrix, "any")[1][0]


@pytest.mark.parametrize(
    "figure",
    [
        lambda camera: cv.camera_matrix(camera).matrix,
        lambda camera: cv.colour_error(camera).mean,
        lambda camera: cv.evaluate(camera).bare.vora_value,
        lambda camera: cv.analyse_tolerance(camera, GELS["warm"], draws=2).delta_E,
    ],
)
def test_one_camera_may_come_in_a_mapping_or_a_list_but_two_may_not(figure):
    assert_allclose(figure({"a": NIKON}), figure(NIKON))
    assert_allclose(figure([NIKON]), figure(NIKON))
    with pytest.raises(ValueError, match='2 cameras, "a" and "b"; give one at a time'):
        figure({"a": NIKON, "b": NIKON})


@pytest.mark.filterwarnings("ignore:.*edge values")
def test_a_design_with_a_passband_has_the_same_figures_everywhere():
    design = cv.optimise_filter(SEES_INFRARED, passband=(400, 700), blocking=0.02)
    with_it = {"transmittance": design}
    expected = vora(
        SEES_INFRARED.values, CMFS[WIDE] * (WIDE <= 830)[:, None], design.filter.values
    )
    report = cv.evaluate(SEES_INFRARED, **with_it).filtered
    tolerance = cv.analyse_tolerance(SEES_INFRARED, design, draws=1)
    assert design.vora_value == pytest.approx(expected)
    assert cv.vora_value(SEES_INFRARED, **with_it) == pytest.approx(expected)
    assert cv.luther_residual(SEES_INFRARED, **with_it) == pytest.approx(
        report.luther_residual
    )
    assert report.vora_value == pytest.approx(expected)
    wide = colour.SpectralShape(400, 900, 10)
    error = cv.colour_error(SEES_INFRARED, transmittance=design.filter, shape=wide).mean
    assert cv.colour_error(SEES_INFRARED, **with_it).mean == pytest.approx(error)
    assert report.error.mean == pytest.approx(error)
    assert tolerance.delta_E_nominal == pytest.approx(error)


@pytest.mark.parametrize("correction", [None, "Perceptual"])
@pytest.mark.usefixtures("_few_noisy_copies")
def test_the_report_and_the_tolerance_agree_beside_shots(correction):
    given = {"shots": list(GELS.values()), "noise": 1000, "correction": correction}
    report = cv.evaluate(NIKON, **given)
    tolerance = cv.analyse_tolerance(NIKON, draws=1, **given)
    bare = min(
        cv.colour_error(NIKON, noise=1000, correction=name).expected_delta_E
        for name in (correction or "Least Squares", "Perceptual")
    )
    assert report.bare.error.expected_delta_E == pytest.approx(bare)
    assert tolerance.delta_E_unfiltered == pytest.approx(bare)
    assert tolerance.delta_E_nominal == pytest.approx(
        report.filtered.error.expected_delta_E
    )


@pytest.mark.usefixtures("_few_noisy_copies")
def test_shots_break_even_with_the_bare_camera_that_the_report_shows():
    shots = [None, cv.SpectralFilter(0.2 + 0.8 * bell(520, 40), FINE)]
    even = cv.evaluate(NIKON, shots=shots, noise=1e6).filtered.error.break_even_exposure
    report = cv.evaluate(NIKON, shots=shots, noise=even)
    assert report.filtered.error.expected_delta_E == pytest.approx(
        report.bare.error.expected_delta_E, rel=1e-4
    )
