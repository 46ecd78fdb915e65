import re
from dataclasses import replace

import colour
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora.cli import main
from tests.chart_reference import CHECKER, SHOTS, WHITE, raw
from tests.noise_reference import delta_E, true_colours
from tests.photographs.scenes import (
    ART,
    CHART,
    MOVE,
    OTHERS,
    SMALL,
    collage,
    movements,
    write_cards,
    write_dng,
    write_pair,
)
from tests.reference import bands

PATCH, DEPTH = ART.depth()
STILL = [ART.photograph(f) for f in SHOTS]
SMALL_PAIR = [SMALL.photograph(f) for f in SHOTS]
UNIT = 0.8 / raw(WHITE).max()


pytestmark = pytest.mark.usefixtures("in_empty_folder")


def errors(picture):
    """The mean ΔE three pixels from an edge, and well inside."""
    true = true_colours(OTHERS)
    places = (DEPTH >= 3) & (DEPTH < 4), DEPTH > 8
    return np.array([delta_E(true[PATCH[at]], picture[at]).mean() for at in places])


def test_from_the_files_alone_vignetting_and_a_move_cost_under_a_tenth(
    matrix, settings, tmp_path
):
    ideal = errors(cv.correct(write_pair(tmp_path, "ideal", ART, seed=5), matrix))
    cards = write_cards(tmp_path, CHART, 0.25)
    charts = write_pair(tmp_path, "chart", CHART, 0.25, MOVE)
    settings = settings | {"corners": CHART.corners}
    own = cv.calibrate(charts, flats=cards, **settings)
    art = write_pair(tmp_path, "art", ART, 0.25, MOVE, seed=5)
    picture = cv.correct(art, own, flats=cards)
    assert (picture.dtype, picture.shape) == (np.float32, (360, 480, 3))
    assert ideal.max() < 0.8
    assert_allclose(errors(picture), ideal, atol=0.1)
    assert errors(cv.correct(art, own, flats=cards, register=False))[0] > ideal[0] + 0.5
    with pytest.warns(cv.ColourVoraWarning, match="this picture has none.*flats="):
        assert errors(cv.correct(art, own))[1] > ideal[1] + 0.3
    # The flat field counts as 1 where the chart was, even if the chart had none.
    bare = cv.calibrate(charts, **settings)
    assert_allclose(errors(cv.correct(art, bare, flats=cards)), ideal, atol=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_the_move_is_found_to_a_tenth_of_a_pixel(seed, matrix, tmp_path, run):
    rng = np.random.default_rng(seed)
    size = [(480, 360), (1400, 1000)][seed == 0]
    scene = replace(ART, size=size, pitch=size[0] / 9)
    move = {
        "shift": rng.normal(0, 8, 2),
        "scale": rng.normal(1, 0.01),
        "turn": rng.normal(0, 1.5),
    }
    matrix.write("m.json")
    found = run(
        "correct",
        "m.json",
        *write_pair(tmp_path, "art", scene, 0.2, move, electrons=5000),
        "-o",
        "a.tif",
    )
    (told,) = found["moves"]
    reach = np.hypot(*size) / 2
    off = [
        np.hypot(*(told["shift"] - move["shift"])),
        abs(told["scale"] - move["scale"]) * reach,
        np.radians(abs(told["rotation"] - move["turn"])) * reach,
    ]
    assert sum(off) < 0.1
    assert found["warnings"] == []
    assert found["uncovered"] == pytest.approx(
        np.abs(move["shift"]) @ (1 / np.array(size)), abs=0.035
    )


def test_a_moved_shot_and_its_flat_field_are_resampled_in_every_strip(
    matrix, monkeypatch
):
    monkeypatch.setattr("colour_vora.photographs.render._STRIP", 480 * 50)
    y, x = np.indices((360, 480))[..., None]
    white = raw(WHITE, SHOTS).reshape(2, 3) * UNIT

    def texture(x, y):
        return (
            0.5
            + 0.15 * np.sin(x / 3 + y * y / 4000)
            + 0.15 * np.cos(y / 3 + x * x / 9000)
        )

    # The second lens's shading stays on the sensor, while the scene moves across it.
    shading = np.exp((x - 239.5) / 1000)
    shots = [texture(x, y) * white[0], texture(x - 4.5, y + 2.5) * shading * white[1]]
    cards = [np.ones_like(shots[0]) * white[0], shading * white[1]]
    from_table = cv.calibrate(matrix.responses, "cc_ohta")
    from_table = replace(from_table, matrix=np.eye(3, 6, 3), gains=1 / white.ravel())
    error = cv.correct(shots, from_table, flats=cards) - texture(x, y)
    assert np.abs(error[10:-10, 10:-10]).max() < 0.004


def test_pixels_that_a_shot_does_not_cover_keep_a_near_colour(matrix):
    values = raw(OTHERS, SHOTS) * UNIT
    big = replace(ART, pitch=90, angle=0)
    shots = [big.photograph(SHOTS[0]), big.photograph(SHOTS[1], shift=(-75, 0))]
    patch, depth = big.depth()
    edge = (depth > 4) & (np.indices(depth.shape)[1] < 70)
    picture = cv.correct(shots, matrix)
    assert delta_E(matrix.apply(values)[patch[edge]], picture[edge]).max() < 6


@pytest.mark.parametrize(
    "other",
    [np.random.default_rng(0).random((360, 480, 3)) / 2, CHART.card(SHOTS[1])],
)
def test_shots_that_cannot_be_aligned_are_named(other, matrix):
    with pytest.warns(cv.ColourVoraWarning) as caught:
        picture = cv.correct([STILL[0], other], matrix)
    assert "photographs[1] cannot be aligned" in str(caught[0].message)
    assert_allclose(picture, matrix.apply(np.dstack([STILL[0], other])), atol=1e-5)


@pytest.mark.parametrize("shift", [3, 25])
def test_a_part_that_moved_is_pointed_to(shift, matrix):
    other = STILL[1].copy()
    other[60:160, 300:420] = np.roll(STILL[1], shift, axis=(0, 1))[60:160, 300:420]
    with pytest.warns(cv.ColourVoraWarning, match="part of the scene moved") as caught:
        cv.correct([STILL[0], other], matrix)
    box = re.search(r"x (\d+)–(\d+) and y (\d+)–(\d+)", str(caught[0].message))
    assert_allclose(np.array(box.groups(), int), [300, 420, 60, 160], atol=45)


@pytest.mark.parametrize("slip", [3, 25])
def test_a_part_that_moved_in_a_monochrome_band_is_pointed_to(slip):
    (message,) = movements(collage(0, 2, slip))
    box = re.search(r"x (\d+)–(\d+) and y (\d+)–(\d+)", message)
    left, right, top, bottom = map(int, box.groups())
    assert 165 < left < right < 315
    assert 115 < top < bottom < 245


def test_edges_that_trade_their_contrast_between_bands_are_no_movement():
    assert not movements(collage(3, 2))
    # A fine grid of patches also matches itself one patch further on.
    values = CHECKER.T @ bands(np.array([450, 630]), 10) / 3
    grid = replace(SMALL, size=(200, 150), pitch=18, angle=0)
    assert not movements([grid.photograph(values=values[:, [j]]) for j in range(2)])


@pytest.mark.parametrize("shots", [1, 2])
def test_clipped_whites_stay_white_and_are_counted(shots, matrix, settings):
    if shots == 1:
        matrix = cv.calibrate(raw(CHECKER, SHOTS[:1]) * UNIT, **settings)
    ramp = np.linspace(0.5, 8, 480)[:, None] * np.ones((64, 1, 1))
    images = [ramp * raw(WHITE, [f]) * UNIT for f in SHOTS[:shots]]
    paths = [
        write_dng(f"{j}.dng", image, electrons=0) for j, image in enumerate(images)
    ]
    with pytest.warns(cv.ColourVoraWarning, match="pixels are clipped") as caught:
        picture = cv.correct(paths, matrix, register=False)[8:-8, 8:-8]
    share = (np.dstack(images).max(axis=-1) > 0.98).mean()
    assert float(str(caught[0].message).split("%")[0]) == pytest.approx(
        100 * share, abs=0.5
    )
    grey = picture[..., 1:2] * true_colours(WHITE)[0]
    assert delta_E(grey / grey[..., 1:2], picture / picture[..., 1:2]).max() < 2
    assert (np.diff(picture[20, :, 1]) > -0.06).all()


def test_the_shots_are_merged_within_two_pixels_of_a_clipped_one(matrix):
    values = (65535 * raw(CHECKER[:, [6]], SHOTS) * UNIT).astype("u2").reshape(2, 3)
    shots = [np.tile(own, (15, 15, 1)) for own in values]
    shots[0][7, 7, 1] = 65535
    with pytest.warns(cv.ColourVoraWarning, match="0.44% of the pixels are clipped"):
        picture = cv.correct(shots, matrix, register=False)
    changed = np.abs(picture - picture[0, 0]).max(axis=2) > 1  # In counts.
    assert (changed == np.pad(np.ones((5, 5), bool), 5)).all()


def test_a_clipped_red_stays_red(matrix):
    images = [
        np.full((40, 40, 3), 14 * UNIT * raw(CHECKER[:, [14]], [f])) for f in SHOTS
    ]
    paths = [write_dng(f"{j}.dng", image) for j, image in enumerate(images)]
    with pytest.warns(cv.ColourVoraWarning, match="clipped"):
        x, y = colour.XYZ_to_xy(cv.correct(paths, matrix, register=False)[20, 20])
    assert x > 0.45
    assert y < 0.37


def test_another_camera_or_ratio_of_exposures_is_named(matrix, run):
    matrix.write("m.json")

    def told(first, second):
        paths = (
            write_dng("a.dng", SMALL_PAIR[0], **first),
            write_dng("b.dng", SMALL_PAIR[1], **second),
        )
        found = run("correct", "m.json", *paths, "-o", "a.tif", "--overwrite")
        return found["warnings"], found["notes"]

    ((warning,), _) = told({"model": "Acme Two"}, {"model": "Acme Two"})
    assert '"Acme Two", but the chart\'s was a "Acme One"' in warning
    warnings, _ = told({}, {"model": "Acme Two"})
    assert 'different cameras, "Acme One" and "Acme Two"' in warnings[0]
    ((warning,), _) = told({}, {"time": (1, 30)})
    assert "b.dng has +1.00 stops against the first" in warning
    warnings, (note,) = told({"time": (1, 15)}, {"time": (1, 15)})
    assert not warnings
    assert "+2.00 stops" in note


def test_the_picture_is_upright_whatever_the_other_shot_says(matrix):
    plain = cv.correct([write_dng(f"{j}.dng", SMALL_PAIR[j]) for j in range(2)], matrix)
    for orientation, turns in ((6, -1), (8, 1), (3, 2)):
        first = write_dng(
            "turned.dng", SMALL_PAIR[0], tags=[(274, "H", 1, orientation)]
        )
        assert (cv.correct([first, "1.dng"], matrix) == np.rot90(plain, turns)).all()


@pytest.mark.parametrize("correction", ["Perceptual", "Root Polynomial"])
def test_an_array_gets_what_apply_gives_and_a_file_its_own_order(correction, settings):
    values = raw(CHECKER, SHOTS[:1]) * UNIT
    found = cv.calibrate(values, correction=correction, **settings)
    assert_allclose(cv.correct(STILL[0], found), found.apply(STILL[0]), atol=1e-6)
    with pytest.warns(cv.ColourVoraWarning, match="green, blue, red"):
        turned = cv.calibrate(values[:, [1, 2, 0]], correction=correction, **settings)
    path = write_dng("a.dng", SMALL_PAIR[0])
    assert_allclose(cv.correct(path, turned), cv.correct(path, found), atol=1e-4)


@pytest.mark.parametrize("full", [2**24 - 1, 2**32 - 1, 1e30])
def test_the_units_of_an_array_do_not_matter(full, settings):
    found = cv.calibrate(raw(CHECKER, SHOTS[:1]) * UNIT, **settings)
    picture = cv.correct(SMALL_PAIR[0] * full, replace(found, gains=found.gains / full))
    assert_allclose(picture, found.apply(SMALL_PAIR[0]), atol=1e-6)


def test_a_matrix_from_a_table_in_counts_says_what_it_assumes(settings):
    path, values = write_dng("a.dng", SMALL_PAIR[0]), raw(CHECKER, SHOTS[:1]) * UNIT
    with pytest.warns(cv.ColourVoraWarning, match="counts up to 15871"):
        picture = cv.correct(path, cv.calibrate(values * 15871, **settings))
    assert_allclose(
        picture, cv.correct(path, cv.calibrate(values, **settings)), atol=1e-4
    )


def test_a_flat_field_ignores_dust_and_a_bad_one_is_refused(matrix):
    light = ART.light(0.3)
    cards = [ART.card(f, 0.3) for f in SHOTS]
    cards[0][100:130, 200:230] *= 0.1
    steps = []
    picture = cv.correct(
        [shot * light for shot in STILL],
        matrix,
        flats=cards,
        progress=lambda *s: steps.append(s),
    )
    even = cv.correct(STILL, matrix)
    assert_allclose(picture / np.median(picture / even), even, atol=3e-3)
    assert steps == [(i, 6) for i in range(1, 7)]
    crumpled = cards[0] * (1 + 0.06 * np.sin(np.arange(480) / 5))[:, None]
    with pytest.warns(cv.ColourVoraWarning, match="strays by 6%"):
        cv.correct(STILL, matrix, flats=crumpled, register=False)
    for flats, message in (
        (STILL, "not a picture of a plain card"),
        ([np.full((360, 480, 3), 65535, "u2")], "is clipped"),
        ([np.zeros((360, 480, 3))], "is dark"),
        ([np.full((360, 360, 3), 0.5)], "another shape"),
        (cards * 2, "one for each shot"),
    ):
        with pytest.raises(ValueError, match=message):
            cv.correct(STILL, matrix, flats=flats)


@pytest.mark.parametrize(
    ("photographs", "message"),
    [
        (STILL[0], "for 2 shots"),
        ([STILL[0], STILL[1][1:]], "differ in size"),
        ([STILL[0], STILL[1] * np.nan], "NaN"),
        ([STILL[0][..., 0], STILL[1][..., 0]], "takes 3 a shot"),
        ([np.dstack(STILL)] * 2, "must be one shot"),
    ],
)
def test_bad_input_names_its_cause(photographs, message, matrix):
    with pytest.raises(ValueError, match=message):
        cv.correct(photographs, matrix)


def test_floats_are_linear_and_unclipped_in_any_colourspace(matrix, run, tmp_path):
    matrix.write("m.json")
    paths = [write_dng(f"{j}.dng", 1.5 * STILL[j]) for j in range(2)]
    cards = write_cards(tmp_path, ART, 0.1)
    flags = [
        "--float",
        "--no-register",
        "--colourspace",
        "ITU-R BT.2020",
        "-o",
        "a.tif",
    ]
    told = run(
        "correct", "m.json", *paths, "--flat", cards[0], "--flat", cards[1], *flags
    )
    XYZ = cv.correct(paths, matrix, flats=cards, register=False)
    wanted = colour.XYZ_to_RGB(XYZ, "ITU-R BT.2020")
    assert_allclose(tifffile.imread("a.tif"), wanted, atol=3e-3)
    assert told["too_bright"] == pytest.approx(
        (wanted.max(axis=-1) > 1.002).mean(), abs=2e-3
    )
    assert told["too_bright"] > 0
    assert (told["width"], told["height"], told["moves"]) == (480, 360, [None])


@pytest.mark.usefixtures("_figures_as_text")
def test_the_commands_go_from_files_to_a_picture(tmp_path, capsys, run):
    chart, subject = (replace(s, size=(320, 240), pitch=40) for s in (CHART, ART))
    flats = [
        word for card in write_cards(tmp_path, chart, 0.2) for word in ("--flat", card)
    ]
    charts = write_pair(tmp_path, "chart", chart, 0.2, MOVE)
    corners = ["--chart", "cc_ohta", "--corners", *chart.corners.ravel()]
    found = run(
        "calibrate", *charts, *flats, *corners, "-o", "m.json", "--plot", "p.png"
    )
    assert_allclose(found["corners"], chart.corners)
    assert np.std(np.log(found["responses"] / raw(CHECKER, SHOTS))) < 0.005
    art = write_pair(tmp_path, "art", subject, 0.2, MOVE)
    assert main([*map(str, ["correct", "m.json", *art, *flats, "-o", "art.tif"])]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "+2.60 in x and -1.70 in y" in text
    assert re.search(r"rotation of \+0.1[45]\d° and a scale of 1.00(39|40)", text)
