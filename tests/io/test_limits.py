"""Each refusal names the limit that was passed."""

import pytest

import colour_vora as cv
from colour_vora.io.formats import cxf, json_text
from colour_vora.io.tables import sheet
from tests.io.samples import CXF


def test_responses_are_told_of_patches(save, monkeypatch):
    monkeypatch.setattr(sheet, "MAXIMUM_SIDE", 100)
    with pytest.raises(ValueError, match=r"100 rows .* chart may have 5,000 patches$"):
        cv.calibrate(save("1,2,3\n" * 102))


def test_a_cxf_is_charged_for_its_own_values(save, monkeypatch):
    head, rest = CXF.format("Reflectance").split("<ObjectCollection>")
    one, tail = rest.split("</ObjectCollection>")
    three = "".join(one.replace("gel", name) for name in "abc")
    path = save(f"{head}<ObjectCollection>{three}</ObjectCollection>{tail}")
    monkeypatch.setattr(sheet, "MAXIMUM_CELLS", 18)
    assert len(cv.read_reflectances(path)) == 3
    for module, name, limit, words in [
        (sheet, "MAXIMUM_CELLS", 17, "17 cells"),
        (sheet, "MAXIMUM_SIDE", 1, "1 rows"),
        (cxf, "_MAXIMUM_ELEMENTS", 5, "5 XML elements"),
    ]:
        monkeypatch.setattr(module, name, limit)
        with pytest.raises(ValueError, match=words):
            cv.read_reflectances(path)


@pytest.mark.parametrize(
    ("name", "words"),
    [("_MAXIMUM_VALUES", "2 values"), ("_MAXIMUM_MARKS", "2 strings")],
)
def test_json_is_told_of_its_own_limits(name, words, save, monkeypatch):
    monkeypatch.setattr(json_text, name, 2)
    with pytest.raises(ValueError, match=words):
        cv.read_cameras(save('{"a": [1, 2, 3, 4]}'))
