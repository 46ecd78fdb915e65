"""``correct`` holds each picture against its matrix, and is silent on right ones."""

import csv
import json
import re
import warnings
from dataclasses import replace
from pathlib import Path

import colour
import imagecodecs
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from PIL import Image, PngImagePlugin

import colour_vora as cv
from tests.chart_reference import CHARTS, CHECKER, SHOTS, WHITE, raw
from tests.noise_reference import UNSEEN
from tests.photographs.scenes import (
    OTHERS,
    SMALL,
    read,
    write_dng,
    write_linear_dng,
    write_tiff,
)
from tests.reference import GRID, NIKON, needs_shared

pytestmark = pytest.mark.usefixtures("in_empty_folder")

ART = replace(SMALL, reflectances=OTHERS)
A, B = (ART.photograph(f) for f in SHOTS)
IMAGE = SMALL.photograph()
UNIT = 0.8 / raw(WHITE).max()


def told(photographs, matrix, **settings):
    """The warnings of ``correct``, as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cv.correct(photographs, matrix, register=False, **settings)
    return "\n".join(str(warning.message) for warning in caught)


def calibrated(paths, **settings):
    """A matrix that has been through its file."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = cv.calibrate(paths, "cc_ohta", corners=SMALL.corners, **settings)
    found.write("m.json")
    return cv.read_matrix("m.json")


def as_of_030(matrix):
    """The same, without the records that 0.3.0 did not keep."""
    matrix.write("old.json")
    data = json.loads(Path("old.json").read_text()) | {"format_version": "0.3.0"}
    for key in ("encoding_given", "primaries", "flats"):
        del data["capture"][key]
    Path("old.json").write_text(json.dumps(data))
    return cv.read_matrix("old.json")


@pytest.fixture(scope="module")
def from_curves(tmp_path_factory):
    path = tmp_path_factory.mktemp("curves") / "m.json"
    cv.camera_matrix(NIKON, shots=list(SHOTS), noise=1e6).write(path)
    return cv.read_matrix(path)


@pytest.fixture(params=["matrix", "from_curves"])
def either(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize(
    ("shots", "cause"),
    [
        (
            [B, A],
            r'order is wrong; give them as "photographs\[1\]" and "photographs\[0',
        ),
        ([A, A], "are the same picture"),
        ([A, 1.3 * A], "same filter"),
        ([A, ART.photograph()], "check the exposures and the filters"),
        ([A, B * 2**0.4], r"photographs\[1\] is \+0.4 stops"),
        ([A * 2**0.4, B], r"photographs\[1\] is -0.4 stops"),
        ([A, ART.photograph(GRID < 520)], "their filters"),
    ],
)
def test_a_slip_among_the_shots_is_named(shots, cause, either):
    assert re.search(cause, told(shots, either))


def test_one_raw_file_twice_is_named_as_that(matrix):
    assert "are the same picture" in told([write_dng("a.dng", A)] * 2, matrix)


def test_right_shots_bring_no_warning_at_any_exposure_or_of_any_one_colour(either):
    assert not told([A / 20, B / 20], either)
    on_black = np.random.default_rng(0).random((2, 360, 168, 3)) / 1000
    on_black[:, :120] += A, B
    assert not told(on_black, either)
    for values in raw(np.c_[CHECKER[:, 12:18], UNSEEN[:, ::8]], SHOTS) * UNIT:
        assert not told(np.ones((2, 20, 20, 1)) * values.reshape(2, 1, 1, 3), either)


def test_shots_are_compared_once_they_are_aligned_and_evened(matrix):
    shaded = [A, B * ART.light(1.2)]
    assert "stops" in told(shaded, matrix)
    cards = [ART.card(SHOTS[0]), ART.card(SHOTS[1], 1.2)]
    assert not told(shaded, replace(matrix, _capture=None), flats=cards)
    bracket = [A, 1.3 * ART.photograph(SHOTS[0], shift=(9, -6))]
    with pytest.warns(cv.ColourVoraWarning, match="same filter"):
        cv.correct(bracket, matrix)


def test_monochrome_bands_out_of_order_are_named():
    bands = np.exp(-(((GRID[:, None] - np.linspace(440, 650, 7)) / 25) ** 2)) / 9
    bands *= [1, 0.6, 0.9, 0.7, 1, 0.8, 0.5]
    matrix = cv.calibrate(CHECKER.T @ bands, "cc_ohta", shots=7)
    shots = np.kron((OTHERS.T @ bands).T.reshape(7, 4, 6), np.ones((5, 5)))
    assert not told(list(shots), matrix)
    assert "same picture" in told(list(shots[[0, 1, 1, 3, 4, 5, 6]]), matrix)
    assert '[0]", "photographs[2]", "photographs[1]"' in told(
        list(shots[[0, 2, 1, 3, 4, 5, 6]]), matrix
    )


@needs_shared
@pytest.mark.parametrize("second", ["booth A", "booth fluorescent"])
def test_real_pairs_pass_and_other_lights_do_not(second):
    def values(chart, *lights):
        with (CHARTS / f"{chart}_pictures.csv").open() as file:
            rows = list(csv.reader(file))
        return np.array([[r[2:] for r in rows if r[0] == x] for x in lights], float)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        matrix = cv.calibrate(np.hstack(values("classic", "booth D65", second)))

    def warning(shots):
        return told(np.kron(shots[:, None], np.ones((1, 2, 1, 1))), matrix)

    assert not warning(values("sg", "booth D65", second))
    passport = values("passport", "booth D65", second)
    assert not warning(passport)
    assert not any(warning(passport[:, [patch] * 2]) for patch in range(24))
    assert "order" in warning(passport[::-1])
    assert "do not match" in warning(values("passport", "booth D65", "booth D50"))


@pytest.mark.parametrize("coloured", [True, False])
def test_flat_fields_that_are_forgotten_or_swapped_are_named(coloured):
    slope = np.linspace(-0.15, 0.15, 168)[:, None] * np.ones((120, 1, 3))
    lights = [1 + slope, 1 - slope]
    whites = raw(WHITE, SHOTS).reshape(2, 3) * UNIT if coloured else [0.5, 0.5]
    cards = [write_tiff(lights[j] * whites[j], f"card_{j}.tif") for j in range(2)]
    charts = [
        write_tiff(SMALL.photograph(SHOTS[j]) * lights[j], f"{j}.tif") for j in range(2)
    ]
    matrix = calibrated(charts, flats=cards)
    # Each shot needs its own card, in the fit and in the picture.
    assert_allclose(matrix.responses, raw(CHECKER, SHOTS) * UNIT, rtol=0.005)
    art = [A * lights[0], B * lights[1]]
    picture = cv.correct(art, matrix, flats=cards, register=False)
    assert_allclose(picture, matrix.apply(np.dstack([A, B])), atol=0.004)
    assert "give flats=" in told(art, matrix)
    assert 'as "card_0.tif" and "card_1.tif"' in told(art, matrix, flats=cards[::-1])
    assert "flat" not in told(art, as_of_030(matrix))


def test_swapped_flat_fields_are_known_by_their_colour_alone(from_curves):
    cards = [ART.card(f) * level for f, level in zip(SHOTS, (1, 0.4), strict=True)]
    assert not told([A, B], from_curves, flats=cards)
    assert not told([A, B], from_curves, flats=cards[1])
    assert "wrong order" in told([A, B], from_curves, flats=cards[::-1])


@pytest.mark.parametrize("write", [write_tiff, lambda x, path: write_dng(path, x)])
def test_files_with_red_and_blue_swapped_keep_that_order(write):
    path = write(IMAGE[..., ::-1], "swapped.tif")
    matrix = calibrated(path)
    assert matrix.channels == ("blue", "green", "red")
    inside = SMALL.depth()[1] > 4
    wanted = matrix.apply(IMAGE[..., ::-1])
    assert np.abs(cv.correct(path, matrix) - wanted)[inside].mean() < 0.005
    assert calibrated(path, check=matrix).as_photographed < 1.5


def profile(name):
    return imagecodecs.cms_profile(name)


def test_a_raw_file_is_told_from_a_developed_one_and_primaries_apart():
    dng, plain = write_dng("a.dng", IMAGE), write_tiff(IMAGE)
    srgb = write_tiff(colour.cctf_encoding(IMAGE), "s.tif", iccprofile=profile("srgb"))
    adobe = write_tiff(IMAGE ** (1 / 2.2), "w.tif", iccprofile=profile("adobergb"))
    assert "s.tif is a developed file" in told(srgb, calibrated(dng))
    assert "a.dng is a raw file" in told(dng, calibrated(plain))
    from_srgb = calibrated(srgb)
    assert "other primaries" in told(adobe, from_srgb)
    with pytest.warns(cv.ColourVoraWarning, match="a .dcp is for raw files"):
        from_srgb.write("a.dcp", camera_model="Acme One")
    assert not told(adobe, calibrated(adobe))
    curves = cv.camera_matrix(NIKON)
    assert "s.tif is a developed file" in told(srgb, curves)
    assert not told(plain, curves, encoding="linear")


def developed(path, tags=None, **settings):
    exif = Image.Exif()
    exif.update(tags or {})
    codes = (255 * colour.cctf_encoding(IMAGE)).round().astype(np.uint8)
    Image.fromarray(codes).save(path, exif=exif, **settings)
    return path


@pytest.mark.parametrize("charts", [{34665: {40961: 1}}, {}])
def test_primaries_that_are_stated_without_a_profile_are_compared(charts):
    matrix = calibrated(developed("chart.jpg", charts))
    assert not told(developed("a.jpg", {34665: {40961: 1}}), matrix)
    for tags in (
        {34665: {40961: 65535, 40965: {1: "R03"}}},
        {34665: {40961: 2}},
        {34665: {42240: 2.2}, 319: (0.64, 0.33, 0.21, 0.71, 0.15, 0.06)},
    ):
        assert "other primaries" in told(developed("a.jpg", tags), matrix)
    for code in (1, 9, 12):
        chunks = PngImagePlugin.PngInfo()
        chunks.add(b"cICP", bytes([code, 13, 0, 1]))
        text = told(developed("a.png", pnginfo=chunks), matrix)
        assert ("other primaries" in text) == (code != 1)


def test_exifs_colourspaces_are_those_of_their_profiles():
    for code, name in ((1, "srgb"), (2, "adobergb")):
        matrix = calibrated(developed("chart.png", icc_profile=profile(name)))
        matrix = replace(matrix, _report=None)  # Adobe's curve is not this picture's.
        path = developed("a.png", {34665: {40961: code}})
        assert_allclose(
            cv.correct(path, matrix), cv.correct("chart.png", matrix), atol=1e-4
        )


def test_a_curve_in_exif_is_named_if_the_chart_was_linear():
    path = developed("a.png", {34665: {40961: 1}})
    matrix = calibrated(write_tiff(IMAGE))
    with pytest.warns(cv.ColourVoraWarning, match="the chart was linear"):
        assert_allclose(cv.correct(path, matrix), matrix.apply(IMAGE), atol=0.02)


def test_a_files_own_curve_counts_unless_the_charts_was_overruled():
    plain = write_tiff(IMAGE)
    srgb = write_tiff(colour.cctf_encoding(IMAGE), "s.tif", iccprofile=profile("srgb"))
    mislabelled = write_tiff(IMAGE, "m.tif", iccprofile=profile("srgb"))
    silent = write_tiff(colour.cctf_encoding(IMAGE), "e.tif")
    for chart, encoding, path in (
        (plain, "linear", srgb),
        (plain, None, plain),
        (silent, "sRGB", silent),
        (mislabelled, "linear", mislabelled),
    ):
        matrix = calibrated(chart, encoding=encoding)
        assert_allclose(cv.correct(path, matrix), matrix.apply(IMAGE), atol=3e-4)
    old = as_of_030(matrix)
    # A straight line, as version 2 of ICC writes it, is no reason for doubt.
    old.write("linear.icc")
    assert not told(write_tiff(IMAGE, iccprofile=Path("linear.icc").read_bytes()), old)
    with pytest.warns(cv.ColourVoraWarning, match="taken as linear"):
        assert_allclose(cv.correct(mislabelled, old), old.apply(IMAGE), atol=3e-4)


def test_a_matrix_of_030_reads_a_power_curve_as_it_read_its_charts():
    path = write_tiff(IMAGE ** (1 / 2.2), iccprofile=profile("adobergb"))
    old = as_of_030(calibrated(path, encoding="sRGB"))
    wanted = old.apply(colour.cctf_decoding(IMAGE ** (1 / 2.2)))
    with pytest.warns(cv.ColourVoraWarning) as caught:
        assert_allclose(cv.correct(path, old), wanted, atol=3e-4)
    assert re.search("taken as sRGB.*calibrate again", str(caught[0].message))


def test_a_matrix_of_030_keeps_its_raw_files_balance():
    gains = np.array([1.6, 1, 1.1])
    tags = [(50727, "2I", 3, (16, 10, 10, 10, 11, 10))]
    path = write_linear_dng("a.dng", IMAGE * gains, tags=tags)
    old = as_of_030(calibrated(write_linear_dng("b.dng", IMAGE * gains)))
    with pytest.warns(cv.ColourVoraWarning, match="AnalogBalance"):
        found = cv.correct(path, old)
    assert_allclose(found, cv.correct("b.dng", old), atol=1e-5)
    # 0.3.0 divided by the white level, and not by the range above black.
    assert_allclose(found, old.apply(IMAGE * gains * 15871 / 16383), atol=3e-4)


def test_a_camera_that_030_misnamed_is_still_the_charts():
    old = as_of_030(calibrated(write_dng("a.dng", IMAGE, model="Om -1")))
    assert not told(write_dng("a.dng", IMAGE, model="OM Digital Solutions OM-1"), old)
    assert "the camera is" in told(write_dng("a.dng", IMAGE, model="Acme Two"), old)


@pytest.mark.parametrize(
    ("curves", "model", "same"),
    [
        ("Nikon 5100 (NPL)", "Nikon D5100", True),
        ("Nikon_D5100_380_780_5", "Nikon D5100", True),
        ("Sony A7R III", "Sony ILCE-7RM3", True),
        ("Canon EOS R6m2", "Canon EOS R6 Mark II", True),
        ("Canon 1DX", "Canon EOS-1D X", True),
        ("Canon 550D", "Canon EOS Kiss X4", True),
        ("Nikon Z7 II", "Nikon Z 7_2", True),
        ("mine 2021", "Nikon D850", True),
        ("Nikon 5100 (NPL)", "Canon EOS Kiss X4", False),
        ("Nikon D70", "Nikon D700", False),
        ("Canon EOS 5D Mark II", "Canon EOS 5D Mark III", False),
    ],
)
def test_curves_are_held_against_the_files_camera(curves, model, same, from_curves):
    paths = [
        write_dng(f"{j}.dng", x[:64, :64], model=model) for j, x in enumerate((A, B))
    ]
    text = told(paths, replace(from_curves, camera=curves))
    assert text == (
        ""
        if same
        else f'the camera is a "{model}", but the curves are those of "{curves}"'
    )


@pytest.mark.parametrize("encoding", ["linear", "sRGB"])
def test_a_black_level_is_named_while_the_picture_has_it(encoding):
    encode = colour.cctf_encoding if encoding == "sRGB" else np.asarray
    lifted = write_tiff(encode(IMAGE / 2 + 0.03), "lifted.tif")
    matrix = calibrated(lifted, encoding=encoding)
    black = 65535 * float(encode(0.03))
    named = re.search(r"give black=(\d+)$", told(lifted, matrix))
    assert float(named[1]) == pytest.approx(black, rel=0.02)
    assert f"black={named[1]}." in str(matrix)
    wanted = matrix.apply(IMAGE / 2)
    assert_allclose(cv.correct(lifted, matrix, black=black), wanted, atol=3e-4)
    assert not told(write_tiff(encode(IMAGE / 2)), matrix)


def test_black_comes_off_flat_fields_and_raw_files_and_stops_scale_the_result(run):
    light = SMALL.light(0.3)
    lifted, card = IMAGE * light + 0.05, 0.5 * light + 0.05
    found = read(lifted, flats=card, black=0.05, stops=-1.5)
    assert_allclose(found, IMAGE * light[60, 84] * 2**-1.5, atol=1e-3)
    assert lifted.min() > 0.05
    path = write_dng("a.dng", IMAGE + 300 / 15871, electrons=0)
    inside = SMALL.depth()[1] > 4
    found = read(path, gains=[2, 1, 1.4], black=300)
    assert_allclose(found[inside], IMAGE[inside], atol=1e-4)
    with pytest.warns(cv.ColourVoraWarning, match="clipped"):
        read((65535 * (2 * IMAGE).clip(0, 1)).astype("u2"), black=5000)
    bad = ("black", np.nan), ("black", 129), ("stops", 99), ("stops", "one")
    for name, value in bad:
        with pytest.raises((TypeError, ValueError), match=name):
            read(IMAGE, **{name: value})
    matrix = calibrated(write_dng("b.dng", IMAGE))
    flags = ["--black", 300, "--stops", 1, "--float", "-o", "a.tif"]
    run("correct", "m.json", path, *flags)
    wanted = 2 * matrix.apply(IMAGE)
    assert_allclose(tifffile.imread("a.tif")[inside], wanted[inside], atol=1e-3)
