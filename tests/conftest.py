import ctypes
import gc
import os
import platform
from importlib import import_module
from itertools import count

import pytest

_FOLDER_NUMBERS = count()


def pytest_configure():
    os.environ["MPLBACKEND"] = "agg"
    # Under `pytest -n`, each worker has a core to itself.
    for threads in "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "OPENCV_FOR_THREADS_NUM":
        os.environ.setdefault(threads, "1")
    if platform.libc_ver()[0] == "glibc":
        _keep_freed_memory()


def _keep_freed_memory():
    """Have glibc reuse the memory of large arrays, and not ask the system each time."""
    trim_threshold, mmap_threshold = -1, -3  # As in malloc.h.
    mallopt = ctypes.CDLL(None).mallopt
    mallopt(trim_threshold, 256 * 2**20)
    mallopt(mmap_threshold, 32 * 2**20)


def pytest_collection():
    gc.disable()


def pytest_collection_finish():
    # The garbage collector would go through all the imported libraries again and again.
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()


def pytest_sessionfinish():
    # Once is enough: pytest and Python would each go through everything several times.
    gc.collect()
    gc.freeze()


@pytest.fixture
def tmp_path(tmp_path_factory):
    """As pytest's own, which lists every earlier folder to find a free number."""
    return tmp_path_factory.mktemp(f"test{next(_FOLDER_NUMBERS)}", numbered=False)


@pytest.fixture
def _no_break_even(monkeypatch):
    """Spare a report its slowest figure, in tests that do not read it."""
    module = import_module("colour_vora.evaluation.colour_error")
    monkeypatch.setattr(module, "_break_even", lambda *arguments: 1000.0)


@pytest.fixture
def _few_noisy_copies(monkeypatch):
    """Draw an eighth of the noise, in tests that are not about its accuracy."""
    module = import_module("colour_vora.evaluation.perceptual")
    normals = module._quasi_normals
    monkeypatch.setattr(
        module, "_quasi_normals", lambda shape, total: normals(shape, total // 8)
    )


@pytest.fixture
def _few_starts(monkeypatch):
    """Design shots from fewer starts, in tests that do not need the best of them."""
    monkeypatch.setattr("colour_vora.fabrication.shots.design._CURVE_STARTS", 3)


@pytest.fixture
def _figures_as_text(monkeypatch):
    """Build and lay out each figure, but save only its words: no one reads a pixel."""
    from matplotlib.text import Text

    def save(figure, file, **settings):
        words = (text.get_text() for text in figure.findobj(Text) if text.get_visible())
        file.write("\n".join(words).encode())

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", save)


@pytest.fixture(autouse=True)
def _no_figures_left():
    # Imported here, since the process that only hands out the tests reads this file.
    import matplotlib.pyplot as plt

    if plt.get_backend() != "agg":
        plt.switch_backend("agg")
    yield
    plt.close("all")


@pytest.fixture(autouse=True)
def _no_minor_ticks(monkeypatch):
    """Leave the slowest part out of colour's style. The manual's examples keep it."""
    from colour.plotting import colour_style

    def style(**settings):
        off = {"xtick.minor.visible": False, "ytick.minor.visible": False}
        return colour_style(**settings) | off

    monkeypatch.setattr("colour_vora.plotting.common.colour_style", style)


@pytest.fixture(autouse=True)
def _colour_remembers(monkeypatch):
    from tests import remembered

    monkeypatch.setattr("colour.delta_E", remembered.delta_E)
    monkeypatch.setattr("colour.XYZ_to_Lab", remembered.XYZ_to_Lab)


@pytest.fixture(autouse=True)
def _no_terminal(monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)


@pytest.fixture(autouse=True)
def _own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv(
        "COLOUR_VORA_CACHE", str(tmp_path_factory.getbasetemp() / "no cache")
    )
