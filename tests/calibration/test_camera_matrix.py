import json
from pathlib import Path

import colour
import numpy as np
import PyOpenColorIO as ocio
import pytest
from colour.characterisation import RGB_CameraSensitivities
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import colour_vora as cv
from tests.benchmarks.timing import peak_memory
from tests.chart_reference import CHECKER, NAMES, SHOTS, WHITE, raw
from tests.noise_reference import (
    PATCHES,
    UNSEEN,
    delta_E,
    electrons,
    forms,
    light,
    true_colours,
)
from tests.reference import GRID, Q, X

# The references are at 10 nm, and the matrix is as fine as its camera.
NIKON = RGB_CameraSensitivities(Q, GRID, name="Nikon")
CHART = "ColorChecker N Ohta"


def constrained_fit(balanced, XYZ, white):
    """Least squares, with the last row of the matrix eliminated by the white."""
    M = np.linalg.lstsq(
        balanced[:, :-1] - balanced[:, -1:], XYZ - balanced[:, -1:] * white
    )[0]
    return np.vstack([M, white - M.sum(axis=0)]).T


@pytest.mark.filterwarnings("ignore:a matrix for several shots")
@pytest.mark.parametrize(
    ("name", "shots"), [("D65", [np.ones(31)]), ("D50", SHOTS[:1]), ("D55", SHOTS)]
)
def test_it_is_the_least_squares_matrix_that_keeps_white(name, shots):
    found = cv.camera_matrix(
        NIKON, shots=list(shots), illuminant=name, colourspace="xyz"
    )
    white, XYZ = raw(WHITE, shots, name)[0], true_colours(PATCHES, name)
    balanced = raw(PATCHES, shots, name) / white
    assert_allclose(found.gains, white.max() / white)
    assert_allclose(
        found.matrix,
        constrained_fit(balanced, XYZ, true_colours(WHITE, name)[0]),
        atol=1e-7,
    )
    assert found.delta_E == pytest.approx(
        delta_E(XYZ, balanced @ found.matrix.T, name).mean()
    )
    assert found.leave_one_out is None


def test_with_noise_it_has_the_least_loss_that_keeps_white():
    found = cv.camera_matrix(
        NIKON, shots=list(SHOTS), noise=cv.NoiseModel(3e4, 8), colourspace="XYZ"
    )
    e, white = electrons(Q, SHOTS, 3e4, PATCHES), electrons(Q, SHOTS, 3e4, WHITE)[0]

    def loss(free):
        M = (
            np.vstack(
                [
                    free.reshape(5, 3),
                    true_colours(WHITE)[0] - free.reshape(5, 3).sum(axis=0),
                ]
            )
            / white[:, None]
        )
        errors, G = e @ M - true_colours(PATCHES), forms("D65")
        return (
            np.einsum("sa,sab,sb", errors, G, errors)
            + np.einsum("sab,ka,sk,kb", G, M, e + 64, M, optimize=True)
        ) / 190

    assert_allclose(
        found.matrix.T[:5].ravel(), minimize(loss, np.zeros(15)).x, atol=1e-3
    )


@pytest.mark.parametrize(
    ("space", "adaptation"),
    [("sRGB", "CAT02"), ("ACES2065-1", "CAT02"), ("ProPhoto RGB", "Bradford")],
)
def test_white_is_neutral_and_colours_are_adapted_as_colour_does_it(space, adaptation):
    settings = {"transmittance": SHOTS[0], "illuminant": "D50"}
    found = cv.camera_matrix(
        NIKON, colourspace=space.lower(), adaptation=adaptation, **settings
    )
    white = raw(WHITE, SHOTS[:1], "D50")
    assert_allclose(found.apply(white / white.max()), 1, atol=1e-12)
    image = raw(UNSEEN, SHOTS[:1], "D50") / white.max()
    XYZ = cv.camera_matrix(NIKON, colourspace="XYZ", **settings).apply(image)
    wanted = colour.XYZ_to_RGB(
        XYZ, space, colour.XYZ_to_xy(light("D50") @ X), adaptation
    )
    assert_allclose(found.apply(image), wanted, atol=4e-4)
    with colour.domain_range_scale("100"):
        again = cv.camera_matrix(
            NIKON,
            colourspace=colour.RGB_COLOURSPACES[space],
            adaptation=adaptation,
            **settings,
        )
    assert_allclose(again.matrix, found.matrix)


def test_it_takes_an_observer_a_grid_and_a_formula():
    observer, nm = colour.MSDS_CMFS["cie_10_1964"].copy(), GRID[1:-1]
    found = cv.camera_matrix(
        NIKON,
        observer,
        colourspace="XYZ",
        method="CIE 1976",
        shape=colour.SpectralShape(410, 690, 10),
    )
    eye, camera = (
        light("D65")[1:-1, None] * curves for curves in (observer[nm], Q[1:-1])
    )
    eye, R = eye / eye[:, 1].sum(), PATCHES[1:-1].T
    balanced, white = R @ camera / camera.sum(axis=0), eye.sum(axis=0)
    assert_allclose(found.matrix, constrained_fit(balanced, R @ eye, white), atol=1e-7)
    Lab = [
        colour.XYZ_to_Lab(x, colour.XYZ_to_xy(white))
        for x in (R @ eye, balanced @ found.matrix.T)
    ]
    assert found.delta_E == pytest.approx(
        np.linalg.norm(Lab[0] - Lab[1], axis=1).mean()
    )


def test_apply_takes_an_image():
    found = cv.camera_matrix(NIKON, shots=list(SHOTS), noise=1e6)
    image = np.random.default_rng(0).integers(0, 65536, (4, 5, 6), dtype=np.uint16)
    assert_allclose(
        found.apply(image)[2, 3], found.matrix @ (found.gains * image[2, 3])
    )
    assert found.apply(image.astype("f4")).dtype == np.float32
    with pytest.raises(ValueError, match="6 channels"):
        found.apply(image[..., :3])


@pytest.mark.parametrize("noise", [None, 1e6])
def test_a_chart_gives_the_matrix_of_the_real_parts_as_calibrate_does(noise):
    real, units = np.roll(SHOTS, 1, axis=1), [900, 1000, 1100, 500, 400, 450]
    chart = (raw(CHECKER, real) * units).reshape(4, 6, 6)
    settings = {"colourspace": "XYZ", "shape": cv.SPECTRAL_SHAPE_VORA, "noise": noise}
    found = cv.camera_matrix(
        NIKON, responses=chart, shots=list(SHOTS), training=CHART, **settings
    )
    assert_allclose(found.gains * raw(WHITE, real)[0] * units, 1, rtol=0.02)
    assert (
        delta_E(true_colours(UNSEEN), found.apply(raw(UNSEEN, real) * units)).mean()
        < 0.7
    )
    same = cv.calibrate(chart, CHART, illuminant="D65", **settings)
    assert_allclose(found.matrix, same.matrix)
    assert found.leave_one_out == pytest.approx(same.leave_one_out)


@pytest.mark.parametrize("responses", [None, raw(CHECKER)])
def test_a_root_polynomial_keeps_white_and_beats_the_matrix(responses, tmp_path):
    settings = {"responses": responses, "training": CHART, "colourspace": "XYZ"}
    root = cv.camera_matrix(NIKON, correction="root-polynomial", **settings)
    assert root.delta_E < 0.9 * cv.camera_matrix(NIKON, **settings).delta_E
    image = raw(UNSEEN)
    terms = colour.characterisation.polynomial_expansion_Finlayson2015(
        image * root.gains, 2
    )
    assert_allclose(root.apply(image), terms @ root.matrix.T)
    assert_allclose(root.apply(1 / root.gains), true_colours(WHITE)[0], rtol=1e-2)
    assert_allclose(root.apply(1 / root.gains)[1], 1)
    root.write(tmp_path / "m.json")
    assert_allclose(cv.read_matrix(tmp_path / "m.json").apply(image), root.apply(image))
    with pytest.raises(ValueError, match="not a root polynomial"):
        root.write(tmp_path / "m.spimtx")


def test_apply_needs_little_more_than_its_output():
    found = cv.camera_matrix(NIKON)
    image = np.random.default_rng(0).integers(
        0, 65536, (1, 900, 1100, 3), dtype=np.uint16
    )
    assert peak_memory(lambda: found.apply(image[:, ::-1])) < 1.1 * 8 * image.size
    assert_allclose(found.apply(image), image * found.gains @ found.matrix.T, atol=1e-6)


@pytest.mark.parametrize(
    ("heading", "row", "order"),
    [
        ("", "{r} {g} {b}", 1),
        ("Patch,R,G,B\n", "{i},{r},{g},{b}", 1),
        ("# Chart\nName;Blue;Green;Red;Red SD\n", "{name};{b};{g};{r};0.5", -1),
    ],
)
def test_a_chart_comes_from_a_table_too(heading, row, order, tmp_path):
    chart = raw(CHECKER)
    rows = [
        row.format(i=i + 1, name=NAMES[i], r=r, g=g, b=b)
        for i, (r, g, b) in enumerate(chart)
    ]
    (tmp_path / "chart.csv").write_text(heading + "\n".join(rows[::order]))
    found, wanted = (
        cv.camera_matrix(NIKON, responses=given, training=CHART)
        for given in (tmp_path / "chart.csv", chart)
    )
    assert_allclose(found.matrix * found.gains, wanted.matrix * wanted.gains)


def ocio_pixels(path, image):
    transform, pixels = ocio.FileTransform(str(path)), image.copy()
    ocio.Config.CreateRaw().getProcessor(transform).getDefaultCPUProcessor().applyRGB(
        pixels
    )
    return pixels


def test_opencolorio_gives_the_same_pixels(tmp_path):
    found = cv.camera_matrix(NIKON, illuminant="3200K", colourspace="ACEScg")
    found.write(tmp_path / "matrix.spimtx")
    image = np.random.default_rng(0).random((4, 5, 3), dtype=np.float32)
    assert_allclose(
        ocio_pixels(tmp_path / "matrix.spimtx", image), found.apply(image), atol=2e-6
    )


def test_json_keeps_every_digit(tmp_path):
    found = cv.camera_matrix(NIKON, shots=list(SHOTS), noise=1e6)
    found.write(tmp_path / "matrix.json")
    saved = json.loads((tmp_path / "matrix.json").read_text())
    assert (saved["matrix"], saved["gains"]) == (
        found.matrix.tolist(),
        found.gains.tolist(),
    )
    assert saved["channels"][2:4] == ["blue 1", "red 2"]
    for name, message in (("m.spimtx", "one shot"), ("m.txt", "must end in")):
        with pytest.raises(ValueError, match=message):
            found.write(tmp_path / name)
        assert not (tmp_path / name).exists()


def test_the_saved_samples_are_what_is_written_today(tmp_path):
    saved, found = Path(__file__).parents[1] / "io" / "saved", cv.camera_matrix(NIKON)
    found.write(tmp_path / "matrix.json")
    old, new = (
        json.loads(path.read_text())
        for path in (saved / "0.2.0-matrix.json", tmp_path / "matrix.json")
    )
    assert set(old) <= set(new)
    assert_allclose(old["matrix"], new["matrix"])
    image = np.eye(3, dtype=np.float32)
    assert_allclose(
        ocio_pixels(saved / "0.2.0-matrix.spimtx", image), found.apply(image), atol=2e-6
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"illuminant": ["A", "D65"]}, "one light"),
        ({"colourspace": "sRBG"}, "colourspace"),
        ({"adaptation": "none"}, "adaptation"),
        ({"responses": raw(CHECKER)}, "190 training samples"),
        ({"responses": raw(CHECKER)[:, :2], "training": CHART}, "2 columns"),
        (
            {"responses": raw(CHECKER), "training": CHART, "shots": list(SHOTS)},
            "2 shots",
        ),
        ({"responses": raw(CHECKER) * [1, 0, 1], "training": CHART}, '"green"'),
        ({"responses": raw(CHECKER) * np.nan, "training": CHART}, "responses"),
    ],
)
def test_bad_input_names_its_cause(settings, message):
    with pytest.raises(ValueError, match=message):
        cv.camera_matrix(NIKON, **settings)


def test_it_skips_none_of_the_cameras_samples():
    camera, nm = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"], np.arange(400, 701, 5)
    white = colour.SDS_ILLUMINANTS["D65"].copy()[nm] @ camera.copy()[nm]
    found = cv.camera_matrix(camera)
    assert_allclose(found.apply(white / white.max()), 1, atol=1e-9)
    coarse = cv.camera_matrix(camera, shape=cv.SPECTRAL_SHAPE_VORA)
    assert np.abs(coarse.apply(white / white.max()) - 1).max() > 1e-4


@pytest.mark.parametrize(
    "correction", ["Least Squares", "Perceptual", "Root Polynomial"]
)
def test_a_named_correction_gives_the_figure_of_colour_error(correction):
    found = cv.camera_matrix(NIKON, correction=correction, colourspace="XYZ")
    wanted = cv.colour_error(NIKON, correction=correction, training="rawtoaces").mean
    colours = found.apply(raw(UNSEEN) / raw(WHITE).max())
    assert delta_E(true_colours(UNSEEN), colours).mean() == pytest.approx(wanted)
    assert_allclose(found.apply(1 / found.gains), true_colours(WHITE)[0])
    tint = delta_E(true_colours(WHITE), found.apply(raw(WHITE) / raw(WHITE).max()))
    assert f"white is {tint.item():.1f} ΔE from neutral" in str(found)
    assert "from neutral" not in str(cv.camera_matrix(NIKON))


@pytest.mark.parametrize(
    "settings", [{}, {"noise": 1e4, "correction": "Least Squares"}]
)
def test_several_shots_with_no_regard_to_noise_get_a_warning(settings):
    with pytest.warns(cv.ColourVoraWarning, match="ignores noise"):
        cv.camera_matrix(NIKON, shots=list(SHOTS), **settings)


@pytest.mark.parametrize(
    "unused", [{"transmittance": SHOTS[0]}, {"passband": (420, 680)}]
)
def test_a_filter_beside_real_responses_is_named(unused):
    patches = colour.SDS_COLOURCHECKERS[CHART].values()
    values = np.array([patch[GRID] for patch in patches]) @ Q
    with pytest.warns(cv.ColourVoraWarning) as caught:
        cv.camera_matrix(NIKON, responses=values, training=CHART, **unused)
    assert f"{next(iter(unused))}= is not used" in str(caught[-1].message)
