"""Photographs in ``calibrate``."""

import re
from dataclasses import replace

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from tests.chart_reference import CHARTS, CHECKER, SHOTS, WHITE, raw
from tests.photographs.scenes import (
    CHART,
    MOVE,
    OTHERS,
    SMALL,
    Scene,
    write_dng,
    write_tiff,
)
from tests.reference import GRID, bands, needs_shared

TRUE = raw(CHECKER) * 0.8 / raw(WHITE).max()
IMAGE = CHART.photograph()


pytestmark = pytest.mark.usefixtures("in_empty_folder")


@pytest.mark.parametrize(("angle", "level"), [(3, 1), (48, 0.2), (181, 1), (277, 0.5)])
def test_a_raw_files_values_are_linear_at_any_level_and_rotation(angle, level):
    scene = replace(CHART, angle=angle, pitch=42)
    found = cv.calibrate(write_dng("chart.dng", level * scene.photograph()))
    assert_allclose(found.responses, level * TRUE, rtol=0.01, atol=2e-4)
    assert_allclose(found.corners, scene.corners, atol=1.5)
    assert found.camera == "Acme One"


def test_an_sg_is_found():
    checker = colour.CCS_COLOURCHECKERS["ColorCheckerSG - After November 2014"]
    values = colour.xyY_to_XYZ(list(checker.data.values())) @ (0.6 * np.eye(3) + 0.05)
    scene = Scene(None, (10, 14), (800, 640), 48, 188)
    found = cv.calibrate(
        write_tiff(scene.photograph(values=values)),
        "ColorChecker SG",
        encoding="linear",
    )
    assert_allclose(found.responses, values, atol=1e-4)


@needs_shared
def test_a_real_photograph_needs_only_its_path():
    found = cv.calibrate(CHARTS / "colorchart.dng")
    assert_allclose(
        found.corners, [(672, 577), (1319, 552), (1320, 984), (637, 989)], atol=20
    )
    assert found.leave_one_out < 4
    assert found.camera == "Canon EOS Kiss X4"
    assert "the blacks are too green" in str(found)
    assert "41% of this picture is brighter than white" in str(found)


@pytest.mark.parametrize("orientation", [6, 8])
def test_corners_are_in_the_upright_picture(orientation):
    path = write_dng("chart.dng", IMAGE, tags=[(274, "H", 1, orientation)])
    (x, y), (width, height) = CHART.corners.T, np.array(CHART.size) - 1
    upright = np.transpose({6: (height - y, x), 8: (y, width - x)}[orientation])
    found = cv.calibrate(path)
    assert_allclose(found.corners, upright, atol=1.5)
    assert_allclose(cv.calibrate(path, corners=upright).responses, TRUE, rtol=0.01)
    figure, _ = cv.plotting.plot_chart(found, show=False)
    (shown,) = (axes for axes in figure.axes if "sampled" in axes.get_title())
    first = shown.patches[0].get_xy()[:4].mean(axis=0)
    assert np.linalg.norm(first - upright[0]) == pytest.approx(56 * 0.5**0.5, abs=2)


def test_corners_serve_any_chart_and_their_order_is_checked():
    scene = Scene(OTHERS[:, :20], (4, 5))
    path, chart = (
        write_tiff(scene.photograph()),
        {"chart": OTHERS[:, :20], "layout": (4, 5)},
    )
    with pytest.raises(ValueError, match="give corners="):
        cv.calibrate(path, **chart)
    found = cv.calibrate(path, corners=scene.corners, encoding="linear", **chart)
    assert_allclose(
        found.responses, raw(OTHERS[:, :20]) * 0.8 / raw(WHITE).max(), atol=1e-4
    )
    with pytest.warns(cv.ColourVoraWarning, match="were reordered"):
        again = cv.calibrate(
            path, corners=np.roll(scene.corners, 1, 0), encoding="linear", **chart
        )
    assert (again.corners == scene.corners).all()
    for corners, message in (
        (scene.corners + 200, "outside"),
        (scene.corners[[0, 2, 1, 3]], "round"),
    ):
        with pytest.raises(ValueError, match=message):
            cv.calibrate(path, corners=corners, encoding="linear", **chart)


def test_dust_and_glints_change_nothing():
    image, rng = IMAGE.copy(), np.random.default_rng(0)
    for x, y in CHART.to_picture(np.indices((6, 4)).T.reshape(-1, 2) + 0.5).astype(int):
        image[y : y + 6, x : x + 6] = rng.choice([0.0, 1.0])
    found = cv.calibrate(write_dng("chart.dng", image))
    assert_allclose(found.responses, TRUE, rtol=0.01)


def test_a_clipped_patch_is_named_and_left_out():
    with pytest.warns(cv.ColourVoraWarning, match=r'^"white 9.5 \(.05 D\)" is clipped'):
        found = cv.calibrate(write_dng("chart.dng", 1.6 * IMAGE))
    clean = cv.calibrate(TRUE)
    assert_allclose(1.6 * found.gains, clean.gains, rtol=0.02)


def test_a_patch_that_is_clipped_in_any_shot_is_left_out():
    images = [2.8 * SMALL.photograph(SHOTS[0]), SMALL.photograph(SHOTS[1])]
    paths = [write_tiff(image.clip(0, 1), f"{j}.tif") for j, image in enumerate(images)]
    with pytest.warns(cv.ColourVoraWarning, match="clipped, and left out of the fit"):
        found = cv.calibrate(paths, corners=SMALL.corners, encoding="linear")
    assert "Clipped, and left out: white" in str(found)


def test_the_chart_is_carried_to_a_shot_that_a_strong_filter_disguises():
    red, move = 0.01 + 0.9 * (GRID > 585), MOVE | {"shift": (24, -15)}
    paths = [
        write_tiff(IMAGE, "a.tif"),
        write_tiff(CHART.photograph(red, **move), "b.tif"),
    ]
    found = cv.calibrate(paths, "cc_ohta", encoding="linear")
    assert_allclose(
        found.responses, raw(CHECKER, [1, red]) * 0.8 / raw(WHITE).max(), atol=1e-4
    )


def test_seven_monochrome_bands_in_any_order_make_one_picture():
    values = CHECKER.T @ bands([620, 420, 540, 660, 460, 500, 580], 8) / 3
    scene = replace(CHART, size=(300, 220), pitch=34, angle=200)
    paths = [
        write_tiff(
            scene.photograph(values=values[:, [j]], shift=(j, -j))[..., 0], f"{j}.tif"
        )
        for j in range(7)
    ]
    found = cv.calibrate(paths, "cc_ohta", encoding="linear")
    assert_allclose(found.responses, values, atol=1e-4)
    assert "The light is even" in str(found)
    picture = cv.correct(paths, found)
    patch, depth = scene.depth()
    inside = depth > 3
    assert_allclose(picture[inside], found.apply(values)[patch[inside]], atol=0.01)


def test_monochrome_shots_cannot_check_the_matrix_of_a_colour_one():
    shot = SMALL.photograph()
    paths = [write_tiff(shot[..., j], f"{j}.tif") for j in range(3)]
    settings = {"corners": SMALL.corners, "encoding": "linear"}
    with pytest.raises(ValueError, match=r"in 3 shot.*to check has 3 in 1"):
        cv.calibrate(paths, check=cv.camera_matrix("Nikon 5100 (NPL)"), **settings)


def test_narrow_filters_show_the_chart_together_but_not_one_by_one():
    filters = bands([450, 540, 610], 10).T
    paths = [write_tiff(SMALL.photograph(f), f"{j}.tif") for j, f in enumerate(filters)]
    found = cv.calibrate(paths, "cc_ohta", encoding="linear")
    assert_allclose(found.corners, SMALL.corners, atol=1)
    assert "The light is even" in str(found)


def test_each_shot_is_evened_by_its_own_flat_field():
    paths, cards = [], []
    for j, vignetting in enumerate([0.1, 0.9]):
        paths.append(write_tiff(SMALL.photograph(SHOTS[j], vignetting), f"{j}.tif"))
        cards.append(write_tiff(SMALL.card(SHOTS[j], vignetting), f"card_{j}.tif"))
    found = cv.calibrate(paths, flats=cards, corners=SMALL.corners, encoding="linear")
    gains = found.responses / raw(CHECKER, SHOTS)
    assert_allclose(gains / gains.mean(axis=0), 1, atol=0.01)
    # A flat field keeps the mean light on the chart, and so the chart's exposure.
    over_chart = SMALL.light(0.9)[SMALL.depth()[1] > -2]
    level = 0.8 / raw(WHITE).max() * np.exp(np.log(over_chart).mean())
    assert_allclose(gains[:, 3:], level, rtol=0.015)


@pytest.mark.parametrize(("level", "stops"), [(0.9, None), (2.5, -1.5)])
def test_stops_are_suggested_if_much_is_brighter_than_white(level, stops):
    image = SMALL.photograph() / 4
    image[:6] = level * 0.2 * raw(WHITE) / raw(WHITE).max()
    image *= SMALL.light(0.9)
    settings = {"corners": SMALL.corners, "encoding": "linear", "colourspace": "XYZ"}
    settings["flats"] = write_tiff(SMALL.card(1, 0.9), "card.tif")
    text = str(cv.calibrate(write_tiff(image), "cc_ohta", **settings))
    if stops is None:
        assert "brighter than white" not in text
    else:
        assert re.search(
            rf"\n5% of this picture is brighter .* stops={stops}\.\n", text
        )


def test_a_black_level_is_named_in_the_files_counts():
    path = write_tiff(SMALL.photograph() / 8 + 200 / 65535)
    with pytest.warns(cv.ColourVoraWarning, match="give correct black=") as caught:
        found = cv.calibrate(path, "cc_ohta", corners=SMALL.corners, encoding="linear")
    assert float(str(caught[0].message).split("=")[1]) == pytest.approx(200, abs=12)
    found.write("m.json")
    assert str(cv.read_matrix("m.json")) == str(found)
