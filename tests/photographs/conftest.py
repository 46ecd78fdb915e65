import json

import pytest

import colour_vora as cv
from colour_vora.cli import main
from tests.chart_reference import CHECKER
from tests.photographs.scenes import CHART, write_pair


@pytest.fixture(scope="session")
def settings():
    return {
        "chart": CHECKER,
        "layout": (4, 6),
        "illuminant": "D65",
        "colourspace": "XYZ",
    }


@pytest.fixture(scope="session")
def matrix(tmp_path_factory, settings):
    """For two shots, from evenly lit pictures of the chart that have not moved."""
    return cv.calibrate(
        write_pair(tmp_path_factory.mktemp("chart"), "chart", CHART), **settings
    )


@pytest.fixture
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    def run(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    return run
