"""What instruments and data sheets export."""

import io
import json
import os
import struct
import warnings
import zipfile
import zlib
from pathlib import Path

import colour
import numpy as np
import openpyxl
import pytest
from jsonschema import Draft4Validator
from numpy.testing import assert_allclose
from scipy.io import savemat

import colour_vora as cv
from colour_vora.io.spectra import read_index
from tests.io.samples import (
    CGATS,
    CXF,
    EVEN,
    FILTERS,
    INDICES,
    LIGHTS,
    PERCENT,
    REFLECTANCES,
    VALUES,
    WAVELENGTHS,
    joined,
    rows,
)
from tests.io.test_formats import dcamprof, rawtoaces
from tests.reference import GRID, NIKON, SHARED, Q, needs_shared

Notice = cv.ColourVoraWarning
inferring = pytest.mark.filterwarnings("ignore::colour_vora.ColourVoraWarning")
READERS = [
    (cv.read_filters, FILTERS),
    (cv.read_reflectances, REFLECTANCES),
    (cv.read_illuminants, LIGHTS),
    (lambda path: {"": read_index(path) - 1}, INDICES),
]
SAMPLES = [
    pytest.param(read, text, id=name)
    for read, texts in READERS
    for name, text in texts.items()
]


def camera_text(heading, values=Q):
    return (
        heading
        + "\n"
        + "\n".join(
            joined(row, separator=",") for row in np.column_stack([GRID, values])
        )
    )


@inferring
@pytest.mark.parametrize(("read", "text"), SAMPLES)
def test_each_export_gives_its_curve(read, text, save):
    (curve,) = read(save(text)).values()
    assert_allclose(curve.wavelengths, WAVELENGTHS)
    assert_allclose(curve.values, VALUES)


def mutate(rng, content):
    data = bytearray(content)
    pieces = [
        b"",
        b"\n",
        b"-",
        b"9" * 12,
        b"e999",
        b'"',
        b",",
        b"\0",
        b"\xff\xff",
        b"nan",
        b"=",
        b"s9",
    ]
    for _ in range(rng.integers(1, 5)):
        at, size = rng.integers(len(data) + 1), rng.choice([0, 1, 1, 4, 30])
        chosen = pieces[rng.integers(len(pieces))]
        data[at : at + size] = [chosen, rng.bytes(size), bytes(data[at // 2 : at])][
            rng.integers(3)
        ]
    return bytes(data)


def binary(write):
    write(file := io.BytesIO())
    return file.getvalue()


TABLE = np.column_stack([GRID, Q])
ARRAYS = {
    "npy": binary(lambda f: np.save(f, TABLE)),
    "npy along rows": binary(lambda f: np.save(f, TABLE.T)),
    "npy with fields": binary(
        lambda f: np.save(f, np.rec.fromarrays(TABLE.T[[0, 3, 2, 1]], names="nm,B,G,R"))
    ),
    "npz": binary(lambda f: np.savez_compressed(f, wl=GRID, ssf=Q.T)),
    "mat": binary(
        lambda f: savemat(
            f,
            {"note": "text", "lambda": GRID, "R": Q[:, 0], "G": Q[:, 1], "B": Q[:, 2]},
        )
    ),
    "mat structure": binary(
        lambda f: savemat(
            f,
            {
                "camera": {
                    "x": GRID.astype("u2"),
                    "rgb": Q,
                    "cells": np.array(["a", 1], dtype=object),
                }
            },
        )
    ),
    "mat compressed": binary(
        lambda f: savemat(f, {"table": TABLE}, do_compression=True)
    ),
}


@pytest.mark.parametrize("content", ARRAYS.values(), ids=ARRAYS)
def test_arrays(content, tmp_path):
    (tmp_path / "camera").write_bytes(content)
    camera = cv.read_sensitivities(tmp_path / "camera")
    assert_allclose(np.column_stack([camera.wavelengths, camera.values]), TABLE)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("read", "content"),
    [
        *SAMPLES,
        *(
            pytest.param(cv.read_cameras, content, id=name)
            for name, content in ARRAYS.items()
        ),
        pytest.param(
            cv.read_filters,
            (Path(__file__).parent / "saved" / "0.1.0-layers.csv").read_text(),
            id="layers",
        ),
    ],
)
def test_damage_gives_finite_curves_or_a_clear_error(read, content, tmp_path):
    content = content if isinstance(content, bytes) else content.encode()
    for seed in range(int(os.environ.get("FUZZ", 25))):
        path = tmp_path / f"damaged {seed}"
        path.write_bytes(mutate(np.random.default_rng([seed, len(content)]), content))
        try:
            outcome = all(
                np.isfinite(curve.values).all() for curve in read(path).values()
            )
        except ValueError as error:
            outcome = str(error).startswith(str(path)) or str(error)
        assert outcome is True, seed


@pytest.mark.parametrize(
    "heading",
    [
        "nm,Red QE (%),Green QE (%),Blue QE (%)",
        "Quantum efficiency\nnm,R,G,B",
        ",EQE,,\nnm,R,G,B",
        "nm,R (e-/photon),G (e-/photon),B (e-/photon)",
    ],
)
def test_quantum_efficiency_is_converted_and_says_so(heading, save):
    path = save(camera_text(heading, Q / GRID[:, None]))
    with pytest.warns(Notice, match="multiplied by wavelength"):
        assert_allclose(cv.read_sensitivities(path).values, Q)
    assert_allclose(
        cv.read_sensitivities(path, unit="energy").values, Q / GRID[:, None]
    )


@pytest.mark.parametrize(
    "heading",
    [
        "nm,R (A/W),G (A/W),B (A/W)",
        "nm,R (%),G (%),B (%)",
        "nm,R [counts],G [counts],B [counts]",
    ],
)
def test_other_cameras_are_energy_unless_unit_says(heading, save):
    path = save(camera_text(heading))
    assert_allclose(cv.read_sensitivities(path).values, Q)
    assert_allclose(
        cv.read_cameras(path, unit="photon")["data"].values, Q * GRID[:, None]
    )


def test_a_hint_of_photons_is_told_but_not_taken(save):
    with pytest.warns(Notice, match="speak of photons"):
        assert_allclose(
            cv.read_sensitivities(save(camera_text("nm,R,G,B"), "imx_qe.csv")).values, Q
        )


def test_lights_and_samples_take_column_and_unit(save):
    path = save("nm,Warm,Cool\n" + rows(VALUES, PERCENT, form="{},{},{}"))
    assert list(cv.read_illuminants(path)) == ["Warm", "Cool"]
    (light,) = cv.read_illuminants(path, column="cool", unit="photon").values()
    assert_allclose(light.values, PERCENT / WAVELENGTHS)
    (sample,) = cv.read_reflectances(path, column=0, unit="percent").values()
    assert_allclose(sample.values, VALUES / 100)
    with pytest.warns(Notice, match="divided by wavelength"):
        cv.read_illuminants(save(LIGHTS["photons"]))
    with pytest.raises(ValueError, match='unknown unit "percent"'):
        cv.read_illuminants(path, unit="percent")


def test_units_under_names_and_over_columns(save):
    text = "a,,b,\nnm,%T,nm,Abs\n" + rows(
        PERCENT, -np.log10(VALUES), form="{0},{1},{0},{2}"
    )
    spanning = "nm,Transmission (%),\n,a,b\n" + rows(PERCENT, PERCENT, form="{},{},{}")
    for filters in (cv.read_filters(save(text)), cv.read_filters(save(spanning))):
        assert list(filters) == ["a", "b"]
        assert_allclose([f.values for f in filters.values()], [VALUES] * 2)


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        ("0.0#%", 0.5),
        ("0.0%_)", 0.5),
        ("#%", 0.5),
        ("0%;[Red]-0%", 0.5),
        ('0.0"%"', 0.005),
        ("0.0\\%", 0.005),
    ],
)
@inferring
def test_excels_percent_formats(form, expected, tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["nm", "T (%)"], [400, 0.5], [700, 0.5]):
        workbook.active.append(row)
        workbook.active.cell(workbook.active.max_row, 2).number_format = form
    workbook.save(tmp_path / "f.xlsx")
    assert cv.read_filter(tmp_path / "f.xlsx")[550] == pytest.approx(expected)


@pytest.mark.parametrize("separator", [";", "\t", " "])
def test_a_no_break_space_between_thousands(separator, save):
    text = separator.join(["nm", "T\n400", "0,2\n700", "0,6\n1\u00a0000,5", "0,1"])
    assert list(cv.read_filter(save(text)).wavelengths) == [400, 700, 1000.5]


def test_a_dark_filter_in_percent_is_told_by_its_infrared(save):
    text = "400,0.2\n550,0.5\n700,0.9\n800,80\n850,90\n900,91"
    with pytest.warns(Notice, match="taken as percent"):
        assert cv.read_filter(save(text))[550] == pytest.approx(0.005)


def test_blocks_keep_their_ids_and_their_unit(save):
    text = (
        "id,nm,R (%)\n"
        + rows(PERCENT, form="leaf,{},{}")
        + rows(VALUES, form="soot,{},{}")
    )
    samples = cv.read_reflectances(save(text))
    assert list(samples) == ["leaf", "soot"]
    assert_allclose([s.values for s in samples.values()], [VALUES, VALUES / 100])


def test_cgats_names_are_names_and_its_bands_are_exact(save):
    text = (
        'SPECTRAL_START_NM "400"\nSPECTRAL_END_NM "410"\nSPECTRAL_NORM "100"\n'
        + CGATS.format(
            "SAMPLE_NAME SPEC_400 SPEC_403 SPEC_407 SPEC_410",
            '"Dark" 1 1 1 1\n"OD 50%" 0.5 1 1 1\nA 9 9 9 9',
        )
    )
    samples = cv.read_reflectances(save(text))
    assert {name: s.values[0] for name, s in samples.items()} == {
        "Dark": 0.01,
        "OD 50%": 0.005,
        "A": 0.09,
    }
    assert_allclose(samples["A"].wavelengths, np.linspace(400, 410, 4))


def test_jcamp_repeats(save):
    assert_allclose(
        cv.read_filter(save(EVEN + "400A0TJ0V")).values, [0.1, 0.1, 0.2, 0.3, 0.4, 0.5]
    )


def test_one_file_a_channel(save, tmp_path):
    paths = [
        save(camera_text("x,y", Q[:, i]), f"acme_{name}.csv")
        for i, name in [(2, "blue"), (0, "red"), (1, "green")]
    ]
    for camera in (
        cv.read_sensitivities(paths),
        cv.read_sensitivities(tmp_path),
        cv.read_cameras(tmp_path)["acme"],
    ):
        assert camera.name == "acme"
        assert_allclose(camera.values, Q)
    assert cv.vora_value(paths) == pytest.approx(cv.vora_value(NIKON))
    assert cv.optimise_filter(paths).vora_value == pytest.approx(
        cv.optimise_filter(NIKON).vora_value
    )
    assert_allclose(
        cv.read_sensitivities(paths, unit="photon").values, Q * GRID[:, None]
    )
    save(rawtoaces(), "file.json")
    cameras = cv.read_cameras(tmp_path)
    assert cameras["Acme One"] is cameras["file"]


@pytest.fixture
def glass(tmp_path):
    workbook = openpyxl.Workbook()
    above = [
        ["Internal transmittance"],
        ["Glass type", "G1", "G2"],
        ["Reflection factor", 0.9, 0.92],
        ["Reference thickness (mm)", 2, 1],
        ["Notes"],
        ["Made", "", 2020],
        ["λ (nm)"],
    ]
    for row in [*above, *zip(WAVELENGTHS, VALUES, VALUES / 2, strict=True)]:
        workbook.active.append(row)
    other = workbook.create_sheet("Other data")
    for row in (["nm", "G1", "G2"], [400, 1.5, 1.6], [700, 1.4, 1.5]):
        other.append(row)
    workbook.save(tmp_path / "glass.xlsx")
    return tmp_path / "glass.xlsx"


@pytest.mark.filterwarnings("ignore:.*left out every sheet")
def test_a_glass_at_any_thickness(glass, save):
    with pytest.warns(Notice, match="internal transmittance.*give thickness"):
        assert_allclose(cv.read_filter(glass, column="G1").values, VALUES)
    plate = cv.read_filter(glass, column="G1", thickness=3)
    assert_allclose(plate.values, 0.9 * VALUES**1.5)
    assert_allclose(
        plate.at_thickness(2).at_thickness(0.5 / 3).values, 0.9 * VALUES**0.5
    )
    assert_allclose((plate * plate).at_thickness(0.5).values, plate.values)
    plates = cv.read_filters(glass, thickness=[1, 2])
    assert list(plates) == ["G1 1 mm", "G1 2 mm", "G2 1 mm", "G2 2 mm"]
    assert_allclose(plates["G2 2 mm"].values, 0.92 * VALUES**2 / 4)
    with pytest.raises(ValueError, match="thickness needs the internal"):
        cv.read_filter(save(rows(VALUES)), thickness=1)


def declaring(units):
    document = json.loads(rawtoaces(["x"], Q[:, :1]))
    document["spectral_data"]["units"] = units
    return json.dumps(document)


def tm2714(quantity):
    text = (Path(__file__).parent / "saved" / "0.1.0.spdx").read_text()
    return text.replace(">transmittance<", f">{quantity}<")


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (cv.read_filter, declaring("reflectance"), "holds reflectance"),
        (cv.read_filter, declaring("irradiance"), "holds a light"),
        (cv.read_filters, rawtoaces(), "holds a camera"),
        (cv.read_filter, tm2714("radiance"), "holds a light"),
        (cv.read_filter, tm2714("relative"), "holds a light"),
        (cv.read_filter, LIGHTS["ccss"], "holds a light"),
        (cv.read_filter, REFLECTANCES["R%"], "holds reflectance"),
        (cv.read_illuminants, tm2714("transmittance"), "not a light"),
        (cv.read_reflectances, rawtoaces(), "holds a camera"),
        (cv.read_cameras, declaring("irradiance"), "not a camera"),
        (cv.read_cameras, dcamprof([400, 703, 10]), "does not divide"),
        (
            cv.read_filter,
            "nm,Dark,Reference,Sample\n" + rows(form="{},900,9000,5000"),
            "only raw readings",
        ),
        (cv.read_filter, "nm,T (%)\n400,50\n550,900\n700,50", "900 at 550 nm"),
        (cv.read_filter, "nm,T\n400,0.5\n550,x\n700,0.5", "wavelength 550"),
        (cv.read_illuminants, "400,5\n550,-4\n700,5", "-4 at 550 nm, a negative power"),
        (cv.read_reflectances, CGATS.format("LAB_L LAB_A", "1 2"), "no spectra"),
        (
            cv.read_reflectances,
            REFLECTANCES["ti3"].replace("1 500", "1"),
            "7 values for 8 fields",
        ),
        (
            cv.read_filter,
            FILTERS["JCAMP differences"].replace("520E0", "520E1"),
            "line 11.*check",
        ),
        (cv.read_filter, EVEN + "400 1 2 3", "NPOINTS"),
        (
            read_index,
            "DATA:\n  - type: formula 2\n    coefficients: 0 1 2",
            "dispersion formula",
        ),
        (cv.read_filter, EVEN + "400A0s99999999", "100,000 wavelengths"),
        (
            cv.read_filter,
            CXF.format("Transmittance").replace("0.2 ", "0.2 " * 100_001),
            "100,000 wavelengths",
        ),
        (
            cv.read_filter,
            CXF.format("Transmittance").replace("<CxF", "<!DOCTYPE a><CxF"),
            "DOCTYPE",
        ),
        (
            cv.read_filter,
            CXF.format("Transmittance").replace("<Resources>", "<a>" * 1_100_000),
            "500,000 XML elements",
        ),
        (
            cv.read_filter,
            CGATS.format("nm400 nm700", "1 1\n" * 102_000),
            "limit of 101,000 rows",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 32 else "",
)
def test_what_is_not_what_was_asked_for_is_refused(read, text, message, save):
    with pytest.raises(ValueError, match=f"data.csv: .*{message}"):
        read(save(text))


def npy_header(shape):
    return binary(
        lambda f: np.lib.format.write_array_header_1_0(
            f, {"descr": "<f8", "fortran_order": False, "shape": shape}
        )
    )


def zipped(name, content):
    def write(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, content)

    return binary(write)


def mat_bomb():
    packed = zlib.compress(bytes(65 * 2**20), level=1)
    return ARRAYS["mat"][:128] + struct.pack("<II", 15, len(packed)) + packed


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: binary(lambda f: np.save(f, np.array([{}]))), "never unpickle"),
        (lambda: npy_header((10**6, 10**6)), "20,000,000 cells"),
        (lambda: npy_header((1000, 1000)), "cut short"),
        (
            lambda: binary(lambda f: np.save(f, np.ones((200_000, 2)))),
            "100,000 wavelengths",
        ),
        (lambda: binary(lambda f: np.save(f, Q)), "no table"),
        (lambda: zipped("a.npy", bytes(65 * 2**20)), "limit of 64 MB"),
        (mat_bomb, "limit of 64 MB"),
        (
            lambda: binary(
                lambda f: savemat(f, {"a": {"b": {"c": {"d": {"e": {"f": 1}}}}}})
            ),
            "5 levels",
        ),
        (lambda: b"MATLAB 7.3 MAT-file", "save it with -v7"),
        (lambda: b"\xd0\xcf\x11\xe0", r"\(xls\).*save it as xlsx"),
        (
            lambda: (
                zipped("x", "a")[:30] + b"mimetypeapplication/vnd.oasis.opendocument"
            ),
            r"\(ods\).*save it as xlsx",
        ),
        (lambda: b"\x1f\x8b\x08", "unpack it"),
    ],
)
def test_binary_files_that_we_do_not_read_are_named(make, message, tmp_path):
    (tmp_path / "file").write_bytes(make())
    with pytest.raises(ValueError, match=message):
        cv.read_cameras(tmp_path / "file")


@pytest.mark.parametrize(
    "name", ["A", "Irradiance", "QE", "Dark", "Photon flux", "SPEC_400", "Power"]
)
def test_a_name_that_now_has_a_meaning_stays_a_name(name, save, tmp_path):
    cv.write_filter(
        cv.SpectralFilter(VALUES, WAVELENGTHS, name=name), tmp_path / "new.csv"
    )
    new = cv.read_filter(tmp_path / "new.csv")
    with warnings.catch_warnings(action="ignore"):
        old = cv.read_filter(
            save(f"wavelength,{name}\n" + rows(VALUES, form="{}.0,{}"))
        )
    for filter in (new, old):
        assert (filter.name, list(filter.values)) == (name, list(VALUES))


def test_what_we_write_declares_transmittance(tmp_path):
    for suffix in (".json", ".spdx"):
        cv.write_filter(
            cv.SpectralFilter(VALUES, WAVELENGTHS, name="Gel"), tmp_path / f"f{suffix}"
        )
    document = json.loads((tmp_path / "f.json").read_text())
    assert (
        document["header"]["schema_version"],
        document["spectral_data"]["units"],
    ) == ("1.0.0", "transmittance")
    assert document["header"]["license"]
    assert "None" not in (tmp_path / "f.spdx").read_text()
    assert (
        colour.SpectralDistribution_IESTM2714(tmp_path / "f.spdx").spectral_quantity
        == "transmittance"
    )


@needs_shared
def test_our_json_meets_its_schema(tmp_path):
    cv.write_filter(cv.SpectralFilter(VALUES, WAVELENGTHS), tmp_path / "f.json")
    schema = json.loads(
        (SHARED / "files" / "rawtoaces_spectral_1.0.0.schema.json").read_text()
    )
    assert not list(
        Draft4Validator(schema).iter_errors(
            json.loads((tmp_path / "f.json").read_text())
        )
    )
