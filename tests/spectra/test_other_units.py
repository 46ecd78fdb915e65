"""An axis that is not in nanometres is refused by its unit."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from tests.reference import GRID, NIKON, SHARED, Q, needs_shared

WIDE = np.arange(380.0, 781, 10)
BELL = 0.2 + 0.7 * np.exp(-(((WIDE - 520) / 80) ** 2))
FTIR = np.linspace(4000, 400, len(WIDE))


def saved(folder, heading, axis):
    path = folder / "curve.csv"
    header = f"{heading},Mine" if heading else ""
    np.savetxt(path, np.c_[axis, BELL], "%.8g", ",", header=header, comments="")
    return path


@pytest.mark.parametrize(
    ("heading", "axis", "unit"),
    [
        ("", 10 * WIDE, "ångströms"),
        ("Wavelength (A)", 10 * WIDE, "ångströms"),
        ("", 1e7 / WIDE, "wavenumbers"),
        ("Wavenumber", FTIR, "wavenumbers"),
        ("ν (cm⁻¹)", FTIR, "wavenumbers"),
        ("1/cm", FTIR, "wavenumbers"),
        ("Frequency (THz)", 299_792 / WIDE, "terahertz"),
    ],
)
def test_every_reader_names_the_unit(heading, axis, unit, tmp_path):
    path = saved(tmp_path, heading, axis)
    for read in (cv.read_filter, cv.read_illuminants, cv.read_reflectances):
        with pytest.raises(ValueError, match=f"curve.csv: .* {unit}"):
            read(path)


def test_a_camera_and_a_perkinelmer_file_name_it_too(tmp_path):
    np.save(tmp_path / "camera.npy", np.c_[10 * GRID, Q])
    with pytest.raises(ValueError, match="4000 to 7000, seem to be in ångströms"):
        cv.read_sensitivities(tmp_path / "camera.npy")
    (tmp_path / "a.asc").write_text("PE IR\n#GR\nCM-1\n%T\n#DATA\n4000 90\n450 80")
    with pytest.raises(ValueError, match="wavenumbers"):
        cv.read_filter(tmp_path / "a.asc")


@needs_shared
@pytest.mark.parametrize(
    ("name", "unit"),
    [("wavenumbers.csv", "wavenumbers"), ("angstroms.txt", "ångströms")],
)
def test_the_shared_files(name, unit):
    with pytest.raises(ValueError, match=unit):
        cv.read_filter(SHARED / "files" / name)


@pytest.mark.parametrize(
    ("heading", "axis"),
    [
        ("nm", 10 * WIDE),
        ("", np.linspace(2500, 25_000, len(WIDE))),
        ("", np.linspace(200, 8000, len(WIDE))),
        ("Wavenumber", WIDE),
    ],
)
def test_nanometres_are_not_refused(heading, axis, tmp_path):
    assert_allclose(cv.read_filter(saved(tmp_path, heading, axis)).wavelengths, axis)


@pytest.mark.parametrize("suffix", ["csv", "json", "spdx"])
def test_an_infrared_filter_that_we_wrote_opens(suffix, tmp_path):
    cv.write_filter(cv.SpectralFilter(BELL, 10 * WIDE), tmp_path / f"a.{suffix}")
    assert_allclose(cv.read_filter(tmp_path / f"a.{suffix}").wavelengths, 10 * WIDE)


@pytest.mark.parametrize(
    ("axis", "unit"),
    [
        (10 * WIDE, "ångströms"),
        (np.linspace(2000, 8000, len(WIDE)), "ångströms"),
        (1e7 / WIDE, r"wavenumbers \(cm⁻¹\)"),
        (WIDE / 1e3, "micrometres"),
        (WIDE / 1e9, "metres"),
    ],
)
def test_every_container_names_the_unit(axis, unit):
    table = np.c_[axis, BELL]
    question = f"are the wavelengths in {unit}\\?"
    for filter in (
        table,
        table.T,
        table.tolist(),
        dict(table),
        pd.Series(BELL, axis),
        pd.DataFrame(table),
        pd.DataFrame(table, columns=["wavelength", "T"]),
    ):
        with pytest.raises(ValueError, match=question):
            cv.vora_value(NIKON, transmittance=filter)
    with pytest.raises(ValueError, match=question):
        cv.vora_value(np.c_[table, BELL**2, BELL**3])
    with pytest.raises(ValueError, match=question):
        cv.SpectralFilter(table)


def test_a_frame_is_refused_by_its_heading_where_the_numbers_could_be_nanometres():
    frame = pd.DataFrame({"Wavenumber (cm-1)": FTIR, "T": BELL})
    for filter in (frame, frame.set_index("Wavenumber (cm-1)"), frame.to_dict("list")):
        with pytest.raises(ValueError, match="transmittance is tabulated by wavenum"):
            cv.vora_value(NIKON, transmittance=filter)


def test_a_curve_may_have_such_a_unit_in_its_name():
    ramp = np.linspace(0.3, 0.9, len(WIDE))
    assert_allclose(cv.SpectralFilter(pd.DataFrame({"THz": ramp}, WIDE)).values, ramp)
    frame = pd.DataFrame({"THz": ramp, "Other": BELL}, WIDE)
    assert cv.vora_value(NIKON, transmittance=frame).shape == (2,)


@pytest.mark.parametrize("axis", [(1e7 / GRID).round(), np.linspace(14e3, 25e3, 31)])
def test_wavenumbers_that_fit_the_grid_by_chance_bring_a_warning(axis):
    with pytest.warns(cv.ColourVoraWarning, match="looks like wavelengths in wavenum"):
        cv.vora_value(np.c_[axis, Q])
