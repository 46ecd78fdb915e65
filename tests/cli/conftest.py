import json
from functools import partial

import numpy as np
import pytest

import colour_vora as cv
from colour_vora.cli import main
from tests.reference import (
    GRID,
    Q,
    X,
    random_filter,
)


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("mine.txt", np.column_stack([GRID, Q]), header="nm R G B")
    np.savetxt("six.txt", np.column_stack([GRID, Q, X]), header="nm a b c d e f")
    np.savetxt("own.txt", np.column_stack([GRID, random_filter(0)]))


@pytest.fixture(autouse=True)
def _few_copies(monkeypatch):
    """Spare ``coat`` most of the thousand copies that it has no flag for."""
    monkeypatch.setattr(cv, "analyse_tolerance", partial(cv.analyse_tolerance, draws=5))


@pytest.fixture
def run(capsys):
    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert code == 0, err
        return json.loads(out) if "--json" in arguments else out + err

    return run
