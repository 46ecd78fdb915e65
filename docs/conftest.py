"""Run the manual's examples in an empty folder, with no windows."""

from pathlib import Path

import matplotlib.pyplot as plt
import pytest

# These need Sphinx, which the tests do not.
collect_ignore = ["_extensions"]


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLOUR_VORA_CACHE", str(tmp_path))
    plt.switch_backend("agg")
