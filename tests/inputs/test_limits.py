"""A specification's limits, at the door."""

import numpy as np
import pandas as pd
import pytest

from colour_vora.inputs.limits import Limit, as_limits

GRID = np.arange(400.0, 701, 10)
ROWS = [(500, 580, 0.8, 1), (690, 700, 0, 0.05)]


@pytest.mark.parametrize("container", [list, tuple, iter, np.array, pd.DataFrame])
def test_the_same_numbers_in_any_container(container):
    limits = as_limits(container(ROWS), GRID)
    assert limits == (Limit(500, 580, 0.8, 1), Limit(690, 700, 0, 0.05))
    assert {type(number) for limit in limits for number in limit} == {float}


def test_one_row_or_none():
    assert as_limits(ROWS[0], GRID) == as_limits({ROWS[0]}, GRID) == (ROWS[0],)
    assert as_limits(None, GRID) == as_limits([], GRID) == ()


def test_limits_may_overlap_where_they_agree():
    rows = [(400, 600, 0.3, 0.5), (550, 650, 0.5, 1), (651, 651, 0, 0.1)]
    assert [str(limit) for limit in as_limits(rows, GRID)] == [
        "0.3 to 0.5 at 400–600 nm",
        "at least 0.5 at 550–650 nm",
        "at most 0.1 at 651 nm",
    ]


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ("500-580", "rows of four numbers"),
        ([(500, 580, 0.8)], "rows of four numbers"),
        ([(500, 580, 0.8, 1), (600, 610)], "rows of four numbers"),
        ([(500, 580, None, 1)], "rows of four numbers"),
        ([(580, 500, 0, 1)], "580–500 nm runs backwards"),
        ([(690, 720, 0, 1)], "690–720 nm reaches outside the grid, 400–700 nm"),
        ([(500, 580, 80, 100)], "500–580 nm must be from 0 to 1 .*not percent"),
        ([(500, 580, 0, 5)], "500–580 nm must be from 0 to 1"),
        ([(500, 580, -0.1, 1)], "500–580 nm must be from 0 to 1"),
        ([(500, 580, 1, 0.8)], "at least 1 and at most 0.8"),
        (
            [(500, 580, 0.8, 1), (580, 600, 0, 0.1)],
            "both at least 0.8 at 500–580 nm and at most 0.1 at 580–600 nm",
        ),
    ],
)
def test_bad_limits_are_refused_by_name(limits, message):
    with pytest.raises(ValueError, match=message):
        as_limits(limits, GRID)
