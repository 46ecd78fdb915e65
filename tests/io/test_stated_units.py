"""What a file states wins over a guess, and what it only hints at is told."""

import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

import colour_vora as cv
from colour_vora.io.spectra import read_index
from tests.io.samples import (
    CXF,
    LIGHTS,
    VALUES,
    WAVELENGTHS,
    custom_cxf,
    joined,
    rows,
)
from tests.reference import GRID, NIKON, SHARED, Q, needs_shared

Notice = cv.ColourVoraWarning
PAGE = "DATA:\n  - type: tabulated n\n    data: |\n"
MICROMETRES = [0.02, 0.4, 0.7, 60, 125, 400, 700, 900]
INDEX = [1.1, 1.68, 1.66, 2, 2.5, 3, 3.1, 3.2]


@pytest.mark.parametrize(
    ("head", "form"),
    [
        (PAGE, "      {} {}\n"),
        ("Wavelength (µm),n\n", "{},{}\n"),
        ("Wavelength,n\nmicrons,\n", "{},{}\n"),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_micrometres_of_any_size_are_micrometres(head, form, step, save):
    lines = map(form.format, MICROMETRES[::step], INDEX[::step])
    index = read_index(save(head + "".join(lines)))
    assert_allclose(index.wavelengths, 1000 * np.array(MICROMETRES))
    assert_allclose(index.values, INDEX)


def test_a_stated_unit_that_cannot_be_right_is_refused(save):
    with pytest.raises(ValueError, match="400 to 700 of that unit is far from visible"):
        cv.read_filter(save("Wavelength (um),T\n" + rows(VALUES)))
    slip = rows(VALUES, wavelengths=[0.4, 0.46, 520, 0.58, 0.64, 0.7])
    with pytest.raises(ValueError, match='"520" does not fit'):
        cv.read_filter(save("Wavelength (um),T\n" + slip))


def test_stated_metres_need_no_warning(save):
    text = "Wavelength (m),T\n" + rows(VALUES, wavelengths=np.array(WAVELENGTHS) / 1e9)
    assert_allclose(cv.read_filter(save(text)).wavelengths, WAVELENGTHS)


def test_a_fluorescent_sample_leaves_fractions_as_they_are(save):
    bright = np.array([0.2, 1.8, 0.5, 0.8, 0.6, 0.3])
    text = CXF.format("Reflectance").replace(joined(VALUES), joined(bright))
    (sample,) = cv.read_reflectances(save(text)).values()
    assert_allclose(sample.values, bright)
    (sample,) = cv.read_reflectances(save("nm,R%\n" + rows(100 * bright))).values()
    assert_allclose(sample.values, bright)
    with pytest.warns(Notice, match="1.8, which was taken as fluorescence"):
        (sample,) = cv.read_reflectances(save(rows(bright))).values()
    assert_allclose(sample.values, bright)
    assert cv.colour_error(NIKON, reflectances=[sample], training="rawtoaces").mean > 0
    # A black, in percent, is as high everywhere.
    with pytest.warns(Notice, match="taken as percent"):
        (black,) = cv.read_reflectances(save(rows(1.8))).values()
    assert_allclose(black.values, 0.018)


@pytest.mark.parametrize("text", [LIGHTS["EMISINPUT"], custom_cxf("Spectrum_Emissive")])
def test_an_emission_is_no_reflectance(text, save):
    with pytest.raises(ValueError, match="holds a light"):
        cv.read_reflectances(save(text))


@pytest.mark.parametrize(
    "field",
    [
        {"units": "photons"},
        {"comment": "A long story. " * 30 + "This is its QE."},
        {"about": {"quantity": "quantum efficiency"}},
    ],
)
def test_a_matlab_field_that_speaks_of_photons_is_told(field, tmp_path):
    savemat(path := tmp_path / "a.mat", {"wavelength": GRID, "data": Q, **field})
    with pytest.warns(Notice, match="speak of photons; give the camera's unit="):
        assert_allclose(cv.read_sensitivities(path).values, Q)
    assert_allclose(
        cv.read_sensitivities(path, unit="photon").values, Q * GRID[:, None]
    )
    savemat(path, {"wavelength": GRID, "data": Q[:, 1], **field})
    with pytest.warns(Notice, match="give the light's unit="):
        cv.read_illuminants(path)


def test_start_step_and_count_are_wavelengths(tmp_path):
    path, a, b = tmp_path / "a.mat", {"sur_a": VALUES}, {"sur_b": VALUES[::-1]}
    savemat(path, {"S": [400, 60, 6], **a})
    assert_allclose(cv.read_reflectances(path)["a"].wavelengths, WAVELENGTHS)
    savemat(path, {"S_a": [400, 60, 6], "S_b": [380, 70, 6], **a, **b})
    found = cv.read_reflectances(path).values()
    assert [(s.wavelengths[-1], s.values[0]) for s in found] == [(700, 0.2), (730, 0.3)]
    savemat(path, {"S_x": [400, 60, 6], "S_y": [380, 70, 6], **a})
    with pytest.raises(ValueError, match=r'which of "S_x" and "S_y".*"sur_a"'):
        cv.read_reflectances(path)


def test_a_big_endian_matlab_file(tmp_path):
    def element(kind, content):
        return struct.pack(">II", kind, len(content)) + content

    table = np.column_stack([GRID, Q])
    matrix = (
        element(6, struct.pack(">II", 6, 0))
        + element(5, struct.pack(">ii", *table.shape))
        + element(1, b"spectrum")
        + element(9, table.astype(">f8").tobytes("F"))
    )
    header = b"MATLAB 5.0 MAT-file".ljust(124) + b"\x01\x00MI"
    (tmp_path / "a.mat").write_bytes(header + element(14, matrix))
    assert_allclose(cv.read_sensitivities(tmp_path / "a.mat").values, Q)


@needs_shared
@pytest.mark.filterwarnings("ignore:.*not a wavelength")
def test_the_shared_exports():
    folder = SHARED / "charts" / "exports"
    for name in ("sensor_units_field.mat", "sensor_comment_field.mat"):
        with pytest.warns(Notice, match="photons"):
            cameras = [
                cv.read_sensitivities(folder / name, unit=u) for u in (None, "photon")
            ]
        assert_allclose(
            list(map(cv.vora_value, cameras)), [0.91026, 0.88796], atol=1e-5
        )
    for name in ("start_step_count.mat", "tabs_text_headings_first.txt"):
        means = [s.values.mean() for s in cv.read_reflectances(folder / name).values()]
        assert_allclose(means, [0.25241, 0.19198, 0.20965, 0.48499], atol=1e-5)
