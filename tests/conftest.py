import os

import matplotlib.pyplot as plt
import pytest


def pytest_configure():
    # Under `pytest -n`, each worker has a core to itself.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def _no_figures_left():
    plt.switch_backend("agg")
    yield
    plt.close("all")


@pytest.fixture(autouse=True)
def _no_terminal(monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)


@pytest.fixture(autouse=True)
def _own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv(
        "COLOUR_VORA_CACHE", str(tmp_path_factory.getbasetemp() / "no cache")
    )
