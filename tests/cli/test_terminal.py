"""Output fits the terminal, and breaks no word, number or command."""

import re

import numpy as np
import pytest

from colour_vora.cli import main
from colour_vora.utilities.tables import Table

pytestmark = pytest.mark.usefixtures("_no_break_even", "_few_noisy_copies")

CAMERA = "Nikon 5100 (NPL)"


def words(text):
    return {word for word in text.split() if set(word) != {"-"}}


@pytest.mark.parametrize(
    "command",
    [
        "advise --catalogue own.txt --shots 1",
        "evaluate --illuminant A --illuminant FL11 --exposure 1e4",
        "shots --starts 1",
        "match lee",
        "matrix",
    ],
)
def test_80_columns(command, capsys, monkeypatch):
    name, *flags = command.split()
    assert main([name, CAMERA, *flags]) == 0
    wide = capsys.readouterr().out
    monkeypatch.setenv("COLUMNS", "80")
    assert main([name, CAMERA, *flags]) == 0
    narrow = capsys.readouterr().out
    commands = re.findall(r"(?m)^ +colour-vora .*", wide)
    assert {line for line in narrow.splitlines() if len(line) > 80} <= set(commands)
    assert set(commands) <= set(narrow.splitlines())
    assert words(narrow) == words(wide)


@pytest.mark.parametrize("seed", range(20))
def test_any_table_keeps_its_words_within_the_width(seed):
    rng = np.random.default_rng(seed)
    count, width = rng.integers(2, 12), rng.integers(30, 90)

    def text():
        return " ".join(str(rng.integers(10**8)) for _ in range(rng.integers(1, 5)))

    rows = [[text() for _ in range(count)] for _ in range(3)]
    table = Table(rows[0], rows[1:])
    lines = table.lines(width)
    assert max(map(len, lines)) <= width
    assert words(" ".join(lines)) == words(str(table))
