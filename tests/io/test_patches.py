"""Tables of responses, and charts as Lab or XYZ."""

import csv
import warnings

import colour
import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

import colour_vora as cv
from colour_vora.utilities.views import view_of
from tests.chart_reference import CHARTS, CHECKER, NAMES, WHITE, raw
from tests.reference import needs_shared

VALUES = (raw(CHECKER) / raw(WHITE).max() * 4000).round()
CELLS = [f"{letter}{number}" for letter in "ABCD" for number in range(1, 7)]
CLASSIC = colour.CCS_COLOURCHECKERS["ColorChecker24 - After November 2014"]
XYZ = colour.xyY_to_XYZ(list(CLASSIC.data.values()))
LAB = colour.XYZ_to_Lab(XYZ, CLASSIC.illuminant)
SHUFFLED = np.random.default_rng(0).permutation(24)


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(head, row, order=range(24), foot="", name="table.txt"):
    rows = [
        row.format(
            i=i + 1,
            cell=CELLS[i],
            padded=CELLS[i][0] + "0" + CELLS[i][1],
            turned=f"{'ABCDEF'[i % 6]}{i // 6 + 1}",
            name=NAMES[i],
            spaced=NAMES[i].upper().replace(" ", "\u00a0"),
            **dict(zip("rgb", VALUES[i].astype(int), strict=True)),
            **dict(zip("LAB", LAB[i], strict=True)),
            **dict(zip("XYZ", 100 * XYZ[i], strict=True)),
        )
        for i in order
    ]
    with open(name, "w", encoding="utf-8") as file:  # noqa: PTH123
        file.write(head + "\n".join(rows) + foot)
    return name


def read(*arguments, **settings):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = cv.calibrate(*arguments, **settings)
    return found, " / ".join(str(w.message) for w in caught)


def cgats(fields, keywords=""):
    form = f"BEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT"
    return f"CGATS.17\n{keywords}\n{form}\nBEGIN_DATA\n"


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("patch,R,G,B\n", "{padded},{r},{g},{b}"),
        ("patch,R,G,B\n", "{turned},{r},{g},{b}"),
        ("Name\tBlue\tGreen\tRed\n", "{spaced}\t{b}\t{g}\t{r}"),
        ("id,R,G,B\n", "{i},{r},{g},{b}"),
        ("ISO,100,f,8\n\npatch,R,G,B\n", "Patch {i},{r},{g},{b}"),
        ("# patch R G B\n", "{cell} {r} {g} {b}"),
        ("patch;R;G;B\n;(DN);(DN);(DN)\n", "{cell};{r},0;{g},0;{b},0;"),
        (
            "File,Sample,Left,Top,Ravg,Rdev,Gavg,Gdev,Bavg,Bdev\n",
            "a.nef,{cell},{r},7,{r},3,{g},3,{b},3",
        ),
        ("patch,L*,a*,b*,R,G,B\n", "{cell},{L},{A},{B},{r},{g},{b}"),
        ("patch,B,G,R,L,a,b\n", "{cell},{b},{g},{r},{L},{A},{B}"),
        (
            "patch,sRGB R,sRGB G,sRGB B,Raw R,Raw G,Raw B\n",
            "{cell},{X},{Y},{Z},{r},{g},{b}",
        ),
        (
            cgats("SAMPLE_ID XYZ_X XYZ_Y XYZ_Z RGB_R RGB_G RGB_B"),
            "{padded} {X} {Y} {Z} {r} {g} {b}",
        ),
    ],
)
def test_only_the_channels_are_taken_and_rows_go_by_name(head, row):
    foot = "\nEND_DATA" if "CGATS" in head else ""
    found, notes = read(table(head, row, SHUFFLED, foot), "ColorChecker Classic")
    assert (found.responses == VALUES).all()
    assert not notes


@pytest.mark.parametrize(
    ("head", "row", "foot", "note"),
    [
        ("R,G1,G2,B\n", "{r},{g}.5,{g}.5,{b}", "", "averaged the greens"),
        ("R,Gr,B,Gb\n", "{r},{g},{b},{g}", "", "averaged the greens"),
        ("R,G,B,NIR\n", "{r},{g},{b},{X}", "", 'left out "NIR"'),
        ("u,v,w\n", "{r},{g},{b}", "", 'took "u", "v" and "w" as the channels'),
        ("p,R,G,B\n", "{cell},{r},{g},{b}", "\nMean,1,2,3", 'skipped "Mean"'),
        ("p,R,G,B\n", "tile {cell},{r},{g},{b}", "", "rows were taken in order"),
    ],
)
def test_what_is_inferred_is_told(head, row, foot, note):
    found, notes = read(table(head, row, foot=foot))
    assert_allclose(found.responses, VALUES, atol=0.5)
    assert note in notes


@pytest.mark.parametrize("mark", ".,")
def test_thousands_among_hundreds(mark):
    lines = [
        ";".join(f"{x:,.0f}".replace(",", mark) for x in row)
        for row in VALUES * [1, 7, 1]
    ]
    found, notes = read(table("R;G;B\n" + "\n".join(lines), "", []))
    assert (found.responses == VALUES * [1, 7, 1]).all()
    assert "was read as" in notes


def test_one_changed_name_does_not_turn_off_matching(tmp_path):
    path = tmp_path / table("patch,R,G,B\n", "{name},{r},{g},{b}", SHUFFLED)
    path.write_text(path.read_text().replace("foliage", "leaves"))
    found, notes = read(path)
    assert (found.responses == VALUES).all()
    assert '"leaves" as the chart\'s "foliage"' in notes


def test_patches_may_run_along_rows():
    lines = [
        ",".join([n, *map(str, row)])
        for n, row in zip("BGR", VALUES.T[::-1], strict=True)
    ]
    found, _ = read(
        table(",".join(["patch", *CELLS]) + "\n" + "\n".join(lines), "", [])
    )
    assert (found.responses == VALUES).all()


def test_shots_come_side_by_side_in_turn_or_in_files():
    both = np.hstack([VALUES, VALUES[:, [0, 1, 1]]])
    beside = table("R2,G2,B2,R1,G1,B1\n", "{r},{g},{g},{r},{g},{b}", name="a.csv")
    under = table("A,,,B,,\nR,G,B,R,G,B\n", "{r},{g},{b},{r},{g},{g}", name="b.csv")
    files = [
        table("", "{r} {g} {b}", name="c.txt"),
        table("", "{r} {g} {g}", name="d.txt"),
    ]
    for given in (beside, under, files):
        assert (read(given)[0].responses == both).all()
    turns = table(
        "light,patch,R,G,B\n", "two,{cell},{r},{g},{g}\none,{cell},{r},{g},{b}"
    )
    assert (read(turns, pictures=["one", "two"])[0].responses == both).all()
    with pytest.raises(ValueError, match="holds 2 pictures"):
        cv.calibrate(turns)


def test_every_array_format_and_a_workbook():
    np.save("a.npy", VALUES.reshape(4, 6, 3))
    np.savez("b.npz", B=VALUES[:, 2], G=VALUES[:, 1], R=VALUES[:, 0])
    names = np.array(CELLS, dtype=object)[SHUFFLED]
    savemat("c.mat", {"chart": {"rgb": VALUES[SHUFFLED].T, "names": names}})
    workbook = openpyxl.Workbook()
    for row in [["R", "G", "B"], *VALUES.tolist()]:
        workbook.active.append(row)
    workbook.save("d.xlsx")
    for name in ("a.npy", "b.npz", "c.mat", "d.xlsx"):
        assert (cv.calibrate(name).responses == VALUES).all(), name


@pytest.mark.parametrize(
    ("head", "row", "columns"),
    [
        ("", "{X} {Y} {Z} {r} {g} {b}", [3, 4, 5]),
        ("", "{X} {Z} {r} {g} {b}", [2, 3, 4]),
        ("p,q,s,u,v,w\n", "{X},{Y},{Z},{r},{g},{b}", ["u", "v", "w"]),
        ("X,Y,Z\n", "{r},{g},{b}", ["X", "Y", "Z"]),
        ("R,G,Bleue\n", "{r},{g},{b}", ["R", "G", "2"]),
    ],
)
def test_no_column_is_a_channel_on_a_guess(head, row, columns):
    with pytest.raises(ValueError, match="columns="):
        cv.calibrate(table(head, row))
    assert (cv.calibrate("table.txt", columns=columns).responses == VALUES).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (f"A2,{VALUES[1, 0]:.0f}", "A2,n/a", 'line 3, column 2: "n/a"'),
        ("A2,", "#A2,", 'lacks "light skin"'),
        ("A2,", "A1,1,2,3\nA2,", "repeated"),
    ],
)
def test_a_bad_table_is_named(old, new, message, tmp_path):
    path = tmp_path / table("patch,R,G,B\n", "{cell},{r},{g},{b}")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(ValueError, match=message):
        cv.calibrate(path)


CXF = """<cc:CxF xmlns:cc="http://colorexchangeformat.com/CxF3-core"><cc:Resources>
<cc:ColorSpecificationCollection><cc:ColorSpecification Id="s"><cc:TristimulusSpec>
<cc:Illuminant>D65</cc:Illuminant><cc:Observer>2_Degree</cc:Observer>
</cc:TristimulusSpec>
</cc:ColorSpecification></cc:ColorSpecificationCollection><cc:ObjectCollection>"""
OBJECT = """<cc:Object Name="{cell}"><cc:ColorValues>
<cc:ColorCIELab ColorSpecification="s">
<cc:L>{L}</cc:L><cc:A>{A}</cc:A><cc:B>{B}</cc:B>
</cc:ColorCIELab></cc:ColorValues></cc:Object>"""


@pytest.mark.parametrize(
    ("head", "row", "foot", "light"),
    [
        ("Patch,L*,a*,b*\n", "{cell},{L},{A},{B}", "", None),
        ("# Under D50\nPatch,X,Y,Z\n", "{cell},{X},{Y},{Z}", "", "D50"),
        ("Patch,b* (D65),a* (D65),L* (D65)\n", "{cell},{B},{A},{L}", "", "D65"),
        (
            cgats(
                "SAMPLE_NAME LAB_L LAB_A LAB_B", 'WEIGHTING_FUNCTION "ILLUMINANT, A"'
            ),
            "{cell} {L} {A} {B}",
            "\nEND_DATA",
            "A",
        ),
        (CXF, OBJECT, "</cc:ObjectCollection></cc:Resources></cc:CxF>", "D65"),
    ],
)
def test_a_chart_is_under_the_light_that_its_file_states(head, row, foot, light):
    chart = table(head, row, foot=foot)
    found, notes = read(VALUES, chart, illuminant=light or "D50")
    assert_allclose(view_of(found).report.reference, LAB, atol=0.02)
    assert ("taken as under D50" in notes) == (light is None)
    assert "layout" not in notes


def test_a_table_is_its_own_chart_unless_another_is_given():
    head = cgats("SAMPLE_ID RGB_R RGB_G RGB_B LAB_L LAB_A LAB_B", "ILLUMINANT D50")
    own = table(
        head, "{cell} {r} {g} {b} {L} {A} {B}", foot="\nEND_DATA", name="own.ti3"
    )
    assert view_of(cv.calibrate(own)).report.chart == "own"
    assert "Classic" in view_of(cv.calibrate(own, "ColorChecker Classic")).report.chart


@needs_shared
def test_the_inner_patches_of_an_sg_are_found_by_name():
    found, notes = read(
        CHARTS / "sg_pictures.csv", "ColorChecker SG", pictures=["outdoors"]
    )
    assert "96 patches inside" in notes
    assert found.leave_one_out < 2


@needs_shared
def test_each_export_gives_its_right_result():
    folder = CHARTS / "exports"
    told = {
        "black_level_left_in.csv": "black level of about 12",
        "white_clipped.csv": '"D1" is clipped at 4095',
        "blue_first_unheaded.csv": "blue, green, red",
    }
    with (folder / "expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        name, kind = row["file"], row["given_as"]
        if kind.startswith("responses"):
            chart = "printed_chart.csv" if "printed" in name else "chart.csv"
            found, notes = read(folder / name, folder / chart)
        elif "lab_only" in name:
            found, notes = read(folder / "responses.csv", folder / name)
        else:
            continue
        gains = found.gains[::-1] if "blue_first" in name else found.gains
        tolerance = 0.03 if "printed" in name else 0.02
        assert_allclose(gains / gains[1], [2.336, 1, 1.664], tolerance, err_msg=name)
        assert told.get(name, "") in notes
        assert 0.9 < found.leave_one_out < 1.4
