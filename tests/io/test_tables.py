"""Tables as people save them."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from tests.io.samples import altered_workbook
from tests.reference import GRID, Q, random_filter

Notice = cv.ColourVoraWarning
inferring = pytest.mark.filterwarnings("ignore::colour_vora.ColourVoraWarning")
RAMP = "400,0.1\n450,0.2\n500,0.3\n550,0.4\n600,0.5\n"


def dress(rng, folder, names, values, must_name=False):
    """Save a table in a random combination of ordinary forms."""

    def maybe(chance=0.3):
        return rng.random() < chance

    def one_of(*options):
        return options[rng.integers(len(options))]

    micrometres = maybe()
    heading = one_of("Wavelength ({})", "λ [{}]", "wavelength_{}", "{}", "lambda")
    heading = heading.format("µm" if micrometres else "nm")
    rows = np.column_stack([GRID / 1000 if micrometres else GRID, values]).tolist()
    if maybe():
        rows.insert(7, list(rows[7]))
    if maybe():
        rows.reverse()
    named = must_name or maybe(0.7)
    if named:
        case = one_of(str, str.title, str.lower)
        rows.insert(0, [heading, *map(case, names)])
        if maybe():
            order = rng.permutation(len(names) + 1)
            rows = [[row[i] for i in order] for row in rows]
    if maybe():
        rows = [list(row) for row in zip(*rows, strict=True)]
    if maybe():
        rows.insert(2, [])
    if maybe():
        rows[:0] = [["Messung für Gerät 7"], ["Date", "2024-05-06"], ["Scans", 3], []]
    if maybe():
        rows += [[], ["End of report"]]

    if maybe(0.15):
        workbook = openpyxl.Workbook()
        for row in rows:
            workbook.active.append([None, *row])
        workbook.save(folder / "table.xlsx")
        return folder / "table.xlsx"

    delimiter = one_of(",", ", ", ";", "\t", " ", "    ")
    mark = "," if "," not in delimiter and maybe(0.5) else "."
    end = delimiter if maybe() else ""
    lines = [
        delimiter.join(
            c if isinstance(c, str) else repr(c).replace(".", mark) for c in row
        )
        + end
        for row in rows
    ]
    if maybe():
        lines.insert(0, "# exported, 12, 13")
    text = one_of("\n", "\r\n", "\r").join(lines)
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"]
    encoding = one_of(*encodings, *([] if "λ" in text else ["cp1252"]))
    (folder / "table.txt").write_bytes(text.encode(encoding))
    return folder / "table.txt"


@inferring
@pytest.mark.parametrize("seed", range(100))
def test_a_camera_reads_the_same_in_any_form(seed, tmp_path):
    rng = np.random.default_rng(seed)
    names = [["R", "G", "B"], ["Red (a.u.)", "Green (a.u.)", "Blue (a.u.)"]][seed % 2]
    values = Q * [1, 1, 4095][seed % 3]
    camera = cv.read_sensitivities(dress(rng, tmp_path, names, values))
    assert_allclose(camera.wavelengths, GRID)
    assert_allclose(camera.values, values)


@inferring
@pytest.mark.parametrize("seed", range(100, 200))
def test_a_filter_reads_the_same_in_any_form(seed, tmp_path):
    rng, f = np.random.default_rng(seed), random_filter(seed)
    name, values = [
        ("Transmittance", f),
        ("T (%)", f * 100),
        ("transmission", f * 100),
        ("OD", -np.log10(f)),
    ][seed % 4]
    filter = cv.read_filter(dress(rng, tmp_path, [name], values, name == "OD"))
    assert_allclose(filter.wavelengths, GRID)
    assert_allclose(filter.values, f)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nnm;T\n400;0,25\n500;,5\n600;7,5E-1",
        '"Wavelength\n(nm)","T\n(%)"\n"400","25,0"\n"500","50,0"\n"600","75,0"',
        "Wavelength,Transmission\nnm,%\n400,25\n500,50\n600,75",
        "Sample,Lot 7\nWavelength,Absorbance\n400,0.60206\n500,0.30103\n600,0.124939",
        "nm,T (%)\n400 nm,25%\n500 nm,50 %\n600 nm,75%",
        "# wavelength, optical density\n400,0.60206\n500,0.30103\n600,0.124939",
        "Wavelength (nm)  Optical density\n400 0.60206\n500 0.30103\n600 0.124939",
        "Wavelength (Å),T\n4000,0.25\n5000,0.5\n6000,0.75",
        "Range,380,780\nnm,Neutral density 0.3\n400,0.25\n500,0.5\n600,0.75",
        "nm,ND 50%\n400,0.25\n# lamp change\n500,0.5 # checked\n600,0.75",
        'nm,T,Notes\n400,0.25,2" round\n500,0.5,\n600,0.75,1" square',
        "nm,61\n500,0.5\n400,0.25\n600,0.75",
        ",nm,T\n0,400,0.25\n1,500,0.5\n2,600,0.75\n3,700,0.8",
        "```\nnm|T\n400|０.２５\n500|0.5\n600|0.75\n```",
    ],
)
def test_ordinary_filters_read_without_a_word(text, save):
    values = cv.read_filter(save(text))[[400, 500, 600]]
    assert_allclose(values, [0.25, 0.5, 0.75], atol=1e-6)


@pytest.mark.parametrize(
    ("text", "message", "values"),
    [
        ("400 to 700 nm\n400 0.2\n700 0.6", "line 1 as a sentence", [0.2, 0.6]),
        ("400,25\n700,75", "taken as percent", [0.25, 0.75]),
        ("nm,T\n0.4,0.2\n0.7,0.6", "micrometres", [0.2, 0.6]),
        ("400,0.1\n400,0.3\n700,0.6", "averaged", [0.2, 0.6]),
        ("nm,T\n400,0.2\n700,0.6\nMean,0.4", 'skipped "Mean"', [0.2, 0.6]),
        ("nm,T\n400,0.2\nlamp change\n700,0.6", "text inside", [0.2, 0.6]),
        ("nm,T,Batch\n400,0.2,7\n700,0.6,7", 'left out "Batch"', [0.2, 0.6]),
        ("nm,%T\n400,0.2\n700,0.6", "stays below", [0.002, 0.006]),
        ("nm\tT\n400\t0.2\n700\t0.6\n1,000\t0.1", "read as 1000", [0.2, 0.6, 0.1]),
        ("nm;T\n400;0,2\n700;0,6\n1.000;0,1", "read as 1000", [0.2, 0.6, 0.1]),
    ],
)
def test_what_is_inferred_or_dropped_is_told(text, message, values, save):
    with pytest.warns(Notice, match=message):
        assert_allclose(cv.read_filter(save(text)).values, values)


@pytest.mark.parametrize("cell", ["NaN", "inf", "n/a", "", "#DIV/0!", "ca. 500", "1_0"])
@pytest.mark.parametrize("column", [0, 2])
@pytest.mark.parametrize("line", [3, 10, 33])
def test_a_bad_cell_is_reported_with_its_line(cell, column, line, save):
    rows = [["Title"], ["nm", "R", "G", "B"], *np.column_stack([GRID, Q]).tolist()]
    rows[line - 1][column] = cell
    path = save("\n".join(",".join(map(str, row)) for row in rows))
    with pytest.raises(ValueError, match=f"data.csv: line {line}, column {column + 1}"):
        cv.read_sensitivities(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("nm,T\n", "no table"),
        ("\x00\x01\x02\x03abcdefgh" * 50, "not text"),
        ("400,2.5\n700,0.3", "unit is unclear.*give unit"),
        ("# YUNITS = ABSORBANCE\n400,0.5\n700,0.3", "unit is unclear"),
        ("nm,A,B\n400,0.1,0.2\n700,0.3,0.4", '2 filters, "A" and "B".*column'),
        ("nm,Reflectance\n400,0.1\n700,0.3", "not transmittance"),
        ("nm,T (%)\n400,900\n700,30", "holds 900"),
        ("nm,T\n" + RAMP.replace("0.1", "n/a"), "line 2"),
        ("nm,T\n" + RAMP.replace("0.5", ""), "line 6.*missing"),
        ("nm,T\n" + RAMP.replace("0.3", "0,3"), "line 4.*more values"),
        ("nm,T\n" + RAMP.replace("500", "50"), "line 4.*does not fit"),
        ("nm,T\n" + RAMP.replace("500,", "500;"), "line 4"),
        ("nm,A\n" + RAMP + "\nnm,B\n" + RAMP, '2 filters, "A" and "B"'),
    ],
)
def test_an_unclear_filter_is_refused_with_its_cause(text, message, save):
    with pytest.raises(ValueError, match=message):
        cv.read_filter(save(text))


def test_column_and_unit_settle_it(save):
    path = save("nm,Warm (%),Dark,Bad\n400,10,2,x\n550,20,1,1\n700,30,1,1")
    assert list(cv.read_filter(path, column="warm").values) == [0.1, 0.2, 0.3]
    assert list(cv.read_filter(path, column=1, unit="OD").values) == [0.01, 0.1, 0.1]
    with pytest.raises(ValueError, match='did you mean "Warm"'):
        cv.read_filter(path, column="Wram")
    with pytest.raises(ValueError, match="unknown unit"):
        cv.read_filter(path, unit="stops")


@inferring
def test_filters_in_one_table_share_a_unit_but_not_a_range(save):
    filters = cv.read_filters(save("nm,Clear,Dark\n400,90,\n550,91,0.5\n700,92,0.8"))
    assert list(filters["Dark"].wavelengths) == [550, 700]
    assert_allclose(filters["Dark"].values, [0.005, 0.008])


def test_cameras_side_by_side(save):
    rows = "\n".join(",".join(map(str, r)) for r in np.column_stack([GRID, Q, Q**2]))
    path = save(f",One,,,Two,,\nnm,R,G,B,R,G,B\n{rows}")
    cameras = cv.read_cameras(path)
    assert list(cameras) == ["One", "Two"]
    assert_allclose(cameras["Two"].values, Q**2)
    with pytest.raises(ValueError, match=r"2 cameras.*read_cameras"):
        cv.read_sensitivities(path)
    assert cv.read_sensitivities(path, channels=range(6)).values.shape == (31, 6)


def test_a_spread_beside_each_channel_is_no_second_camera(save):
    rows = "\n".join(",".join(map(str, r)) for r in np.column_stack([GRID, Q, Q / 9]))
    with pytest.warns(Notice, match="as spreads"):
        camera = cv.read_sensitivities(save(f"nm,R,G,B,R_std,G_std,B_std\n{rows}"))
    assert_allclose(camera.values, Q)


def test_channels_are_found_by_name_or_by_peak(save):
    rows = "\n".join(",".join(map(str, r)) for r in np.column_stack([GRID, Q[:, ::-1]]))
    with pytest.warns(Notice, match="by their peaks"):
        assert_allclose(cv.read_sensitivities(save(rows)).values, Q)
    extra = rows.replace("\n", ",0.5\n") + ",0.5"
    with pytest.warns(Notice, match='left out "IR"'):
        assert_allclose(cv.read_sensitivities(save(f"nm,B,G,R,IR\n{extra}")).values, Q)
    with pytest.raises(ValueError, match=r"line 2, column 4.*missing"):
        cv.read_sensitivities(save("nm,R,G,B\n400,0.1,0.2,\n700,0.3,0.1,"))


def test_channels_digitised_on_their_own_wavelengths(save):
    text = "nm,R,nm,G,nm,B\n500,0,450,0,400,1\n600,1,550,1,500,0\n700,0,650,0,,"
    with pytest.warns(Notice, match="different wavelengths"):
        camera = cv.read_sensitivities(save(text))
    assert_allclose(camera[[400, 700]], [[0, 0, 1], [0, 0, 0]], atol=1e-12)
    assert camera[550][1] == 1


def test_workbooks_with_notes_sheets_and_percent_cells(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me first"])
    for title, level in (("Warm", 0.5), ("Cool", 0.25)):
        sheet = workbook.create_sheet(title)
        for row in (["nm", "T (%)"], [400, level], [550, level], [700, level]):
            sheet.append(row)
        for cell in sheet["B"]:
            cell.number_format = "0.0%"
    workbook.save(tmp_path / "gels.xlsx")
    filters = cv.read_filters(tmp_path / "gels.xlsx")
    assert {name: f.mean_transmittance for name, f in filters.items()} == {
        "Warm": 0.5,
        "Cool": 0.25,
    }
    workbook["Cool"]["B3"] = "#N/A"
    workbook.save(tmp_path / "gels.xlsx")
    with pytest.raises(ValueError, match='sheet "Cool", row 3, column 2'):
        cv.read_filters(tmp_path / "gels.xlsx")


def test_a_workbook_that_misstates_its_size_is_read_whole(tmp_path):
    table = (["nm", "T"], [400, 0.1], [500, 0.2], [600, 0.3], [700, 0.4])
    altered_workbook(tmp_path / "wrong.xlsx", table, b"A1:B5", b"A1:B3")
    assert list(cv.read_filter(tmp_path / "wrong.xlsx").values) == [0.1, 0.2, 0.3, 0.4]
