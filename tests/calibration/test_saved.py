import json
from functools import reduce
from operator import getitem
from pathlib import Path

import colour
import numpy as np
import pytest

import colour_vora as cv
from colour_vora.utilities.views import view_of
from tests.chart_reference import CHECKER, SHOTS, WHITE, raw
from tests.reference import Q

SAVED = Path(__file__).parents[1] / "io" / "saved"


def holds(new, old):
    """Whether ``new`` has all of ``old``, but for what is worded afresh."""
    if not isinstance(old, dict):
        return new == old
    keys = set(old) - {"format_version", "findings"}
    return all(holds(new[key], old[key]) for key in keys)


def edited(name, tmp_path, changes):
    """A copy of a saved sample, with changes to keys such as "capture.place"."""
    document = json.loads((SAVED / f"{name}.json").read_text())
    for path, value in changes.items():
        *parents, key = path.split(".")
        record = reduce(getitem, parents, document)
        record[key] = value(record[key]) if callable(value) else value
    (tmp_path / "m.json").write_text(json.dumps(document))
    return tmp_path / "m.json"


@pytest.mark.parametrize("path", sorted(SAVED.glob("*-matrix*.json")))
def test_each_versions_file_opens_whole(path, tmp_path):
    found = cv.read_matrix(path)
    found.write(tmp_path / "again.json")
    again = json.loads((tmp_path / "again.json").read_text())
    assert holds(again, json.loads(path.read_text()))
    assert again["format_version"] == "0.4.0"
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


def short(values):
    return values[:-1]


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("0.2.0", {"format_version": "0.10.0"}, "upgrade"),
        ("0.2.0", {"gains": [1, 2]}, r'"gains" has the dimensions \(2,\), not \(3,\)'),
        ("0.2.0", {"gains": [1, None, 2]}, '"gains" is damaged'),
        ("0.2.0", {"gains": [1, float("nan"), 2]}, '"gains" is damaged'),
        ("0.2.0", {"gains": [1, 0, 2]}, "positive"),
        ("0.2.0", {"matrix": [[1, 2], [3]]}, '"matrix" is damaged'),
        ("0.2.0", {"matrix": [[1, 2]] * 3}, "2 columns, not 3"),
        ("0.2.0", {"correction": "Neural"}, "unknown correction"),
        ("0.2.0", {"correction": "Root Polynomial"}, "3 columns, not 6"),
        ("0.2.0", {"method": "CIE 3000"}, "unknown method"),
        ("0.2.0", {"camera": 3}, '"camera" is damaged'),
        ("0.2.0", {"camera": None}, 'lacks "camera"'),
        ("0.2.0", {"shots": 1.5}, '"shots" is damaged'),
        ("0.2.0", {"shots": 2}, "3 channels, for 2 shots"),
        ("0.3.0", {"colourspace": "sRBG"}, 'unknown colourspace "sRBG"'),
        ("0.3.0", {"colourspace": "ACEScg"}, 'leads to "sRGB"'),
        ("0.3.0", {"output.adaptation": "None"}, "unknown adaptation"),
        ("0.3.0", {"output.to_XYZ": [[1, 2, 3]] * 3}, "no inverse"),
        ("0.3.0", {"output.white": short}, '"white" has the dimensions'),
        ("0.3.0", {"responses": short}, "a row for each of 24"),
        ("0.3.0", {"report.light": [[1]]}, '"light" has the dimensions'),
        ("0.3.0", {"report.black": []}, '"black" has the dimensions'),
        ("0.3.0", {"report.errors.Left out": short}, '"errors" has the dimensions'),
        ("0.3.0", {"report.errors": {}}, '"errors" is damaged'),
        ("0.4.0", {"colourspace": "Mine", "output.name": "Mine"}, "unknown colours"),
        ("0.4.0", {"capture.encoding": "log"}, 'unknown encoding "log"'),
        ("0.4.0", {"capture.exposures": [1, 0]}, '"exposures" must be positive'),
        ("0.4.0", {"capture.exposures": [1]}, '"exposures" has the dimensions'),
        ("0.4.0", {"capture.place": short}, '"place" has the dimensions'),
        ("0.4.0", {"corners": short}, '"corners" has the dimensions'),
    ],
)
def test_an_edited_file_is_refused_as_it_is_read(name, changes, message, tmp_path):
    with pytest.raises(ValueError, match=f"m.json: .*{message}"):
        cv.read_matrix(edited(f"{name}-matrix", tmp_path, changes))


def test_the_users_own_colourspace_comes_back(tmp_path):
    space = colour.RGB_COLOURSPACES["ACEScg"].copy()
    space.name = "Mine"
    cv.camera_matrix(Q, colourspace=space).write(tmp_path / "new.json")
    assert cv.read_matrix(tmp_path / "new.json").colourspace == "Mine"
    changes = {"colourspace": "Mine", "output.name": "Mine"}
    assert (
        cv.read_matrix(edited("0.3.0-matrix", tmp_path, changes)).colourspace == "Mine"
    )


def test_a_matrix_of_0_2_0_in_the_users_own_colourspace_opens(tmp_path):
    plain = cv.read_matrix(edited("0.2.0-matrix", tmp_path, {}))
    matrix = cv.read_matrix(edited("0.2.0-matrix", tmp_path, {"colourspace": "Mine"}))
    matrix.write(tmp_path / "again.json")
    again = cv.read_matrix(tmp_path / "again.json")
    assert again.colourspace == "Mine"
    assert (again.matrix == plain.matrix).all()
    with pytest.raises(ValueError, match='unknown colourspace "Mine"'):
        again.write(tmp_path / "m.icc")


@pytest.mark.parametrize(
    ("version", "changes", "name"),
    [
        ("0.2.0", {"correction": "Perceptual"}, "White Preserving Perceptual"),
        ("0.2.0", {"correction": "Perceptual", "white_error": 0.4}, "Perceptual"),
        ("0.2.0", {"correction": "White Preserving"}, "White Preserving"),
        ("0.3.0", {"correction": "White Preserving"}, "Least Squares"),
        ("0.4.0", {"correction": "White Preserving"}, "White Preserving"),
    ],
)
def test_an_old_matrix_gets_the_name_that_makes_it(version, changes, name, tmp_path):
    path = edited(f"{version}-matrix", tmp_path, changes)
    assert cv.read_matrix(path).correction == name


def test_another_json_is_refused():
    with pytest.raises(ValueError, match="no matrix of ours"):
        cv.read_matrix(SAVED / "0.2.0.json")


def test_a_matrix_from_curves_keeps_its_samples_raw_values():
    found = cv.camera_matrix(Q, shots=list(SHOTS), noise=1e6, training=CHECKER)
    wanted = raw(CHECKER, SHOTS) / raw(WHITE, SHOTS)
    kept = view_of(found).data["simulated_responses"]
    assert np.allclose(kept * found.gains, wanted, atol=1e-4)
