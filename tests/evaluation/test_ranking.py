import colour
import pandas as pd
import pytest

import colour_vora as cv
from tests.inputs.test_cameras import SEES_INFRARED
from tests.reference import GRID, NIKON, Q, X, random_filter, vora


def test_bundled_cameras_rank_into_a_data_frame():
    frame = pd.DataFrame(cv.rank_cameras())
    assert list(frame["rank"]) == [1, 2, 3]
    assert list(frame["name"]) == [
        "Canon EOS 5D Mark II",
        *colour.MSDS_CAMERA_SENSITIVITIES,
    ]
    canon = cv.MSDS_CAMERAS["canon eos 5d mark ii"].copy()[GRID]
    assert list(frame["vora_value"]) == pytest.approx(
        [vora(canon, X), 0.9306330274, 0.80812359]
    )


def test_any_mapping_ranks_behind_a_filter():
    f = random_filter(0)
    scores = cv.rank_cameras({"two": Q[:, :2], "three": NIKON}, transmittance=f)
    assert [(score.name, score.vora_value) for score in scores] == [
        ("three", pytest.approx(vora(Q, X, f))),
        ("two", pytest.approx(vora(Q[:, :2], X, f))),
    ]


def test_a_list_of_arrays_or_tables_is_numbered():
    scores = cv.rank_cameras([Q, pd.DataFrame(X, index=GRID)[::-1]])
    assert [(score.name, score.vora_value) for score in scores] == [
        ("Camera 2", pytest.approx(1)),
        ("Camera 1", pytest.approx(vora(Q, X))),
    ]


def test_a_bad_camera_is_named():
    with pytest.raises(ValueError, match=r'"dead".*all zero'):
        cv.rank_cameras({"good": Q, "dead": Q * 0})
    with pytest.raises(TypeError, match="cameras must be a mapping"):
        cv.rank_cameras(Q)


def test_a_design_with_a_passband_is_ranked_on_its_own_grid():
    design = cv.optimise_filter(SEES_INFRARED, passband=(400, 700), blocking=0.02)
    (score,) = cv.rank_cameras([SEES_INFRARED], transmittance=design)
    assert score.vora_value == pytest.approx(design.vora_value)
