import json
from pathlib import Path

import numpy as np
import pytest

import colour_vora as cv
from tests.chart_reference import CHECKER, SHOTS, raw

SAVED = Path(__file__).parents[1] / "io" / "saved"


@pytest.mark.parametrize("name", ["0.2.0-matrix.json", "0.3.0-matrix.json"])
def test_each_versions_file_opens_whole(name, tmp_path):
    saved, found = json.loads((SAVED / name).read_text()), cv.read_matrix(SAVED / name)
    found.write(tmp_path / "again.json")
    again = json.loads((tmp_path / "again.json").read_text())
    assert {key: again[key] for key in saved} == saved
    assert again["format_version"] == "0.3.0"
    assert np.allclose(found.apply(1 / found.gains), 1)


def test_a_matrix_comes_back_as_it_was(tmp_path):
    found = cv.calibrate(raw(CHECKER, SHOTS))
    found.write(tmp_path / "m.json")
    again = cv.read_matrix(tmp_path / "m.json")
    assert str(again) == str(found)
    assert (again.responses == found.responses).all()
    assert (again.shots, again.as_photographed) == (2, found.as_photographed)


@pytest.mark.parametrize(
    ("channels", "shots"),
    [
        (["red 1", "green 1", "blue 1", "red 2", "green 2", "blue 2"], 2),
        ([f"mono {i}" for i in range(1, 7)], 6),
        ([f"channel {i}" for i in range(1, 7)], 1),
    ],
)
def test_the_shots_of_an_old_file_are_told_by_its_channels(channels, shots, tmp_path):
    old = json.loads((SAVED / "0.2.0-matrix.json").read_text())
    old |= {"channels": channels, "gains": [1] * 6, "matrix": np.eye(3, 6).tolist()}
    (tmp_path / "m.json").write_text(json.dumps(old))
    assert cv.read_matrix(tmp_path / "m.json").shots == shots


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": "0.10.0"}, "upgrade"),
        ({"gains": [1, 2]}, "gains of the dimensions"),
        ({"gains": [1, None, 2]}, '"gains" is damaged'),
        ({"gains": [1, float("nan"), 2]}, '"gains" is damaged'),
        ({"gains": [1, 0, 2]}, "positive"),
        ({"matrix": [[1, 2], [3]]}, '"matrix" is damaged'),
        ({"correction": "Neural"}, "unknown correction"),
        ({"camera": 3}, '"camera" is damaged'),
    ],
)
def test_a_damaged_file_is_named(change, message, tmp_path):
    old = json.loads((SAVED / "0.2.0-matrix.json").read_text())
    (tmp_path / "m.json").write_text(json.dumps(old | change))
    with pytest.raises(ValueError, match=f"m.json: .*{message}"):
        cv.read_matrix(tmp_path / "m.json")


def test_another_json_is_refused():
    with pytest.raises(ValueError, match="no matrix of ours"):
        cv.read_matrix(SAVED / "0.2.0.json")
