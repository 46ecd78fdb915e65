import struct
from dataclasses import replace
from pathlib import Path

import colour
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from PIL import Image, ImageCms

import colour_vora as cv
from colour_vora.calibration.result import in_RGB_order
from colour_vora.cli import main
from tests.chart_reference import CHECKER, SHOTS, raw
from tests.noise_reference import UNSEEN
from tests.photographs.scenes import SMALL, write_dng
from tests.reference import NIKON

D50 = np.array([0.9642, 1, 0.8249])
SAVED = Path(__file__).parents[1] / "io" / "saved"


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def through_littlecms(path, codes):
    image = Image.fromarray(codes[None])
    return np.array(
        ImageCms.profileToProfile(image, str(path), ImageCms.createProfile("sRGB"), 1)
    )[0]


@pytest.mark.parametrize(
    "make",
    [
        lambda space: cv.calibrate(raw(CHECKER), colourspace=space),
        lambda space: cv.camera_matrix(
            NIKON,
            transmittance=SHOTS[0],
            illuminant="A",
            colourspace=space,
            adaptation="Bradford",
        ),
    ],
)
def test_littlecms_gives_what_apply_does(make):
    matrix = make("sRGB")
    codes = np.vstack([raw(UNSEEN) / raw(UNSEEN).max(axis=0) * 230, [255] * 3]).astype(
        np.uint8
    )
    wanted = colour.cctf_encoding(matrix.apply(codes / 255 / matrix.gains).clip(0, 1))
    for each in (matrix, make("XYZ"), make("ACEScg")):
        each.write("camera.icc")
        miss = through_littlecms("camera.icc", codes) - 255 * wanted
        assert np.abs(miss).mean() < 0.4
    profile = ImageCms.getOpenProfile("camera.icc").profile
    assert (profile.device_class, profile.is_matrix_shaper) == ("scnr", True)


def dcp_tags(path):
    """The profile's tags, as tifffile reads them once it has TIFF's own mark."""
    content = Path(path).read_bytes()
    assert content[:4] == b"II" + struct.pack("<H", 0x4352)
    Path("as.tif").write_bytes(b"II*\0" + content[4:])
    with tifffile.TiffFile("as.tif") as file:
        # TIFF wants every value to start on a word.
        assert all(tag.valueoffset % 2 == 0 for tag in file.pages.first.tags)
        tags = {tag.name: tag.value for tag in file.pages.first.tags}
    for name in ("ColorMatrix1", "ForwardMatrix1"):
        tags[name] = np.divide(tags[name][::2], tags[name][1::2]).reshape(3, 3)
    return tags


@pytest.mark.parametrize(
    ("light", "code"),
    [("D50", 23), ("D65", 21), ("A", 17), ("FL2", 14), ("FL12", 16), ("LED-B3", 255)],
)
def test_both_of_a_dng_profiles_matrices_give_the_colours(light, code):
    matrix = cv.camera_matrix(NIKON, illuminant=light, colourspace="XYZ")
    matrix.write("camera.dcp", camera_model="Nikon D5100")
    tags, values = dcp_tags("camera.dcp"), raw(UNSEEN, name=light)
    assert (tags["UniqueCameraModel"], tags["CalibrationIlluminant1"]) == (
        "Nikon D5100",
        code,
    )

    def adapted(XYZ, white):
        return colour.adaptation.chromatic_adaptation_VonKries(
            XYZ, white, D50, "Bradford"
        )

    wanted = adapted(matrix.apply(values), matrix.matrix.sum(axis=1))
    assert_allclose(tags["ForwardMatrix1"].sum(axis=1), D50, atol=1e-5)
    assert_allclose(values * matrix.gains @ tags["ForwardMatrix1"].T, wanted, rtol=1e-4)
    to_XYZ = np.linalg.inv(tags["ColorMatrix1"])
    white = to_XYZ @ (1 / matrix.gains)
    assert_allclose(adapted(values @ to_XYZ.T, white), wanted, rtol=1e-4)
    stated = colour.CCS_ILLUMINANTS["cie_2_1931"][light]
    if code == 255:
        kind, *parts = struct.unpack("<H4I", tags["IlluminantData1"])
        own = np.divide(parts[::2], parts[1::2])
        assert kind == 0
        assert_allclose(own, stated, atol=1e-3)
        stated = own
    assert_allclose(colour.XYZ_to_xy(white), stated, atol=1e-4)
    assert (tags["ColorMatrix1"] @ D50).max() == pytest.approx(1, abs=1e-5)
    # The specification's values for a straight line, no restrictions, and no black.
    assert tags["ProfileToneCurve"] == (0, 0, 1, 1)
    assert tags["ProfileName"] == "Nikon D5100 (colour-vora)"
    assert (tags["ProfileEmbedPolicy"], tags["DefaultBlackRender"]) == (3, 1)


def light_of(matrix):
    """A profile's code for its light, and the temperature that its matrix implies."""
    matrix.write("camera.dcp", camera_model="Nikon D5100")
    tags = dcp_tags("camera.dcp")
    white = np.linalg.solve(tags["ColorMatrix1"], 1 / matrix.gains)
    kelvin = colour.xy_to_CCT(colour.XYZ_to_xy(white), "McCamy 1992")
    return tags["CalibrationIlluminant1"], pytest.approx(kelvin, rel=0.01)


def test_a_dng_profile_states_the_light_that_it_was_fitted_under():
    assert light_of(cv.camera_matrix(NIKON, illuminant="3200K")) == (24, 3200)
    assert light_of(cv.calibrate(raw(CHECKER), illuminant="4000K")) == (255, 4000)
    lamp = colour.SDS_ILLUMINANTS["D65"].copy()
    lamp.name = "A"
    assert light_of(cv.camera_matrix(NIKON, illuminant=lamp)) == (255, 6504)
    old = cv.read_matrix(SAVED / "0.2.0-matrix.json")
    assert light_of(replace(old, illuminant="FL2")) == (14, 4230)
    assert light_of(replace(old, illuminant="my lamp"))[0] == 0


@pytest.mark.parametrize("scale", ["1", "100"])
def test_a_profile_does_not_depend_on_colours_scale(scale):
    matrix = cv.read_matrix(SAVED / "0.2.0-matrix.json")
    matrix.write("plain.dcp", camera_model="Acme")
    with colour.domain_range_scale(scale):
        matrix.write("scaled.dcp", camera_model="Acme")
    assert Path("scaled.dcp").read_bytes() == Path("plain.dcp").read_bytes()


def test_a_profile_runs_red_green_blue_whatever_the_tables_order():
    with pytest.warns(cv.ColourVoraWarning, match="blue, green, red"):
        blue_first = cv.calibrate(raw(CHECKER)[:, ::-1])
    blue_first.write("bgr.dcp", camera_model="Acme")
    cv.calibrate(raw(CHECKER)).write("rgb.dcp", camera_model="Acme")
    for name in ("ColorMatrix1", "ForwardMatrix1"):
        assert_allclose(dcp_tags("bgr.dcp")[name], dcp_tags("rgb.dcp")[name], atol=1e-5)


@pytest.mark.parametrize("order", [[2, 1, 0], [1, 2, 0]])
def test_a_root_polynomial_is_put_in_the_files_order_with_its_roots(order):
    values = raw(CHECKER)
    with pytest.warns(cv.ColourVoraWarning, match="the columns run"):
        found = cv.calibrate(values[:, order], correction="Root Polynomial")
    for_files = in_RGB_order(found)
    assert_allclose(for_files.apply(values), found.apply(values[:, order]))
    assert (for_files.responses == values).all()


def test_the_model_comes_from_the_raw_file_or_a_flag():
    assert (
        main(["calibrate", write_dng("a.dng", SMALL.photograph()), "-o", "a.dcp"]) == 0
    )
    assert dcp_tags("a.dcp")["UniqueCameraModel"] == "Acme One"
    assert (
        main(["matrix", NIKON.name, "--camera-model", "Nikon D5100", "-o", "b.dcp"])
        == 0
    )
    assert dcp_tags("b.dcp")["UniqueCameraModel"] == "Nikon D5100"
    with pytest.warns(cv.ColourVoraWarning, match="names no camera"):
        cv.calibrate(raw(CHECKER)).write("c.dcp")


@pytest.mark.parametrize("name", ["m.icc", "m.dcp"])
def test_a_profile_refuses_what_it_cannot_hold(name):
    with pytest.raises(ValueError, match="one shot"):
        cv.read_matrix(SAVED / "0.4.0-matrix.json").write(name)
    with pytest.raises(ValueError, match="root polynomial"):
        cv.camera_matrix(NIKON, correction="Root Polynomial").write(name)
    assert not Path(name).exists()


def test_the_saved_profiles_are_what_is_written_today():
    matrix = cv.read_matrix(SAVED / "0.2.0-matrix.json")
    matrix.write("m.dcp", camera_model="Nikon D5100")
    matrix.write("m.icc")
    old, new = dcp_tags(SAVED / "0.3.0-matrix.dcp"), dcp_tags("m.dcp")
    assert_allclose(old["ColorMatrix1"], new["ColorMatrix1"], atol=2e-6)
    codes = np.array([[90, 120, 60], [200, 180, 160]], np.uint8)
    assert (
        through_littlecms(SAVED / "0.3.0-matrix.icc", codes)
        == through_littlecms("m.icc", codes)
    ).all()
    cv.camera_matrix(NIKON, illuminant="4000K").write(
        "m.dcp", camera_model="Nikon D5100"
    )
    old, new = dcp_tags(SAVED / "0.4.0-matrix.dcp"), dcp_tags("m.dcp")
    assert old["IlluminantData1"] == new["IlluminantData1"]
    assert Path("m.dcp").stat().st_size == (SAVED / "0.4.0-matrix.dcp").stat().st_size
    assert_allclose(old["ColorMatrix1"], new["ColorMatrix1"], atol=2e-6)
