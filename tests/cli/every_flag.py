"""
Change each flag of each command in turn: it must change the result, or be named.

``python -m tests.cli.every_flag [COMMAND ...]`` tries every case, and prints each flag
that is ignored in silence. ``test_every_flag.py`` tries the quickest.
"""

import contextlib
import io
import json
import shlex
import sys
import tempfile
from pathlib import Path

import colour
import numpy as np

import colour_vora as cv
from colour_vora.cli import _commands, main
from colour_vora.cli.options import OutputPath
from tests.reference import GRID, NIKON, Q, bands, random_filter

#: A value for each flag that is not its default, nor its value in any case.
CHANGES = {
    "--name": "other",
    "--channels": "2,1,0",
    "--camera-unit": "photon",
    "--observer": "'CIE 1964 10 Degree Standard Observer'",
    "--shape": "400 690 10",
    "--filter": "gel.txt",
    "--column": "1",
    "--unit": "density",
    "--thickness": "3",
    "--shot": "gel.txt",
    "--lamp-spectra": "lamp.txt",
    "--lamp": "lamp.txt",
    "--passband": "420 680",
    "--blocking": "0.05",
    "--illuminant": "A",
    "--light-unit": "photon",
    "--reflectances": "babel_average",
    "--training": "PMC",
    "--delta-e": "cie-1994",
    "--correction": "white-preserving",
    "--exposure": "2000",
    "--read-noise": "30",
    "--method": "Gradient",
    "--objective": "luther",
    "--basis": "5",
    "--bounds": "0.6 0.9",
    "--limit": "500 520 0.3 0.5",
    "--max-slope": "0.001",
    "--mean-transmittance": "0.8",
    "--certify": "",
    "--certify-tolerance": "0.01",
    "--time-limit": "0.0001",
    "--alpha": "0.05",
    "--initial": "gel.txt",
    "--max-iterations": "1",
    "--trade-off": "",
    "--stack": "1",
    "--count": "1",
    "--catalogue": "gels.txt",
    "--catalogue-unit": "density",
    "--catalogue-thickness": "3",
    "--exclude": "a",
    "--shots": "3",
    "--starts": "8",
    "--seed": "7",
    "--layers": "3",
    "--material": "2.1",
    "--substrate": "1.7",
    "coat --bounds": "20 60",
    "--angle": "30",
    "--thickness-error": "0.04",
    "--wavelength-shift": "5",
    "--transmittance-error": "0.05",
    "--tilt": "20",
    "--vary-camera": "",
    "--draws": "4",
    "--colourspace": "'ProPhoto RGB'",
    "--adaptation": "Von-Kries",
    "--responses": "raw.txt",
    "--columns": "2,1,0",
    "--camera-model": "Mine",
    "--chart": "babel_average",
    "--layout": "6 4",
    "--corners": "0 0 9 0 9 9 0 9",
    "--flat": "raw.txt",
    "--encoding": "sRGB",
    "--picture": "first",
    "calibrate --shots": "3",
    "matrix --correction": "root-polynomial",
    "--check": "matrix.json",
    "--by": "delta-e-mean",
    "--as": "light",
}
# Another search may end at the same optimum.
_OF_THE_SEARCH = {"--seed", "--starts"}
# A design's table of floors has its own floors, solver and start, and no proof.
_NOT_OF_THE_TABLE = {
    "--mean-transmittance",
    "--method",
    "--max-iterations",
    "--initial",
    "--certify",
    "--certify-tolerance",
}
_FEW = "--reflectances cc_ohta --training cc_ohta"
_SHOTS = "--shot clear --shot own.txt"
QUICK = [
    "calibrate raw.txt --chart cc_ohta --check matrix.json",
    "design mine.txt --reflectances cc_ohta",
    "evaluate mine.txt --filter own.txt --reflectances cc_ohta",
    "matrix mine.txt --training cc_ohta",
    # Here the camera gives only its name, and the number of its channels.
    "matrix mine.txt --channels 2,1,0 --training cc_ohta --responses raw.txt",
    f"shots mine.txt --catalogue gels.txt {_FEW}",
    "tolerance mine.txt --filter layers.csv --draws 2 --reflectances cc_ohta",
]
CASES = [
    *QUICK,
    "advise mine.txt --catalogue none --shots 1 --training cc_ohta",
    "advise any --catalogue none --training cc_ohta",
    "calibrate raw.txt --chart cc_ohta",
    "calibrate raw.txt",
    "calibrate raw.txt --chart cc_ohta --correction least-squares --exposure 1e4",
    "calibrate raw.txt --chart cc_ohta --colourspace XYZ",
    f"coat mine.txt --layers 2 --starts 1 {_FEW}",
    f"coat mine.txt --layers 2 --starts 1 --shots 2 {_FEW}",
    f"design mine.txt --objective delta-e {_FEW}",
    "design mine.txt --passband 410 690 --bounds 0 1",
    "design mine.txt --trade-off --reflectances cc_ohta",
    "design mine.txt --trade-off --objective delta-e --illuminant D65 " + _FEW,
    f"evaluate mine.txt {_SHOTS} --exposure 1e5 {_FEW}",
    "evaluate mine.txt",
    "evaluate mine.txt --filter layers.csv",
    "evaluate mine.txt --filter L107",
    "evaluate mine.txt --lamp-spectra lamp.txt",
    "inspect mine.txt",
    "inspect own.txt",
    "inspect raw.txt",
    f"lamp mine.txt lamp.txt --starts 3 {_FEW}",
    "match mine.txt gels.txt",
    "match mine.txt gels.txt --objective delta-e",
    f"matrix mine.txt {_SHOTS} --exposure 1e5 --colourspace XYZ",
    "matrix mine.txt --correction least-squares --exposure 1e4",
    "rank mine.txt",
    f"shots mine.txt --starts 2 {_FEW}",
    f"tolerance mine.txt --filter own.txt --draws 2 {_FEW}",
    f"tolerance mine.txt --shot clear --shot layers.csv --draws 2 {_FEW}",
    f"tolerance mine.txt --vary-camera --draws 2 {_FEW}",
]


def write_inputs():
    """Write the files that the cases name, in the current folder."""

    def table(name, values, header=""):
        np.savetxt(name, np.column_stack([GRID, values]), header=header)

    table("mine.txt", Q, "nm R G B")
    table("own.txt", random_filter(0))
    table("gel.txt", np.linspace(0.9, 0.4, 31))
    table("gels.txt", 0.95 - 0.6 * bands([470, 520, 560, 610], 40), "nm a b c d")
    table("lamp.txt", bands([440, 490, 530, 580, 630], 20), "nm a b c d e")
    chart = colour.SDS_COLOURCHECKERS["cc_ohta"].values()
    np.savetxt("raw.txt", [patch[GRID] @ Q for patch in chart])
    cv.calibrate("raw.txt", "cc_ohta").write("matrix.json")
    cv.optimise_coating(NIKON, layers=2, starts=1).write_layer_table("layers.csv")


def _run(words):
    """Return a command's figures, or ``None`` if it fails; and what it says."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([*words, "--json"])
    assert "unexpected" not in err.getvalue(), (words, err.getvalue())
    if status:
        return None, err.getvalue()
    data = json.loads(out.getvalue())
    data.pop("passband", None)  # It only repeats the flag.
    return data, " ".join(data.pop("warnings"))


def _without(words, flag):
    if flag.opts[0] not in words:
        return words
    at = words.index(flag.opts[0])
    return words[:at] + words[at + 1 + flag.nargs :]


def ignored_flags(case):
    """Return the flags that neither change what ``case`` gives, nor are named."""
    words = shlex.split(case)
    before, said_before = _run(words)
    assert before is not None, said_before
    ignored = []
    for flag in _commands.commands[words[0]].params:
        name = flag.opts[0]
        writes = isinstance(flag.type, OutputPath) or name in ("--json", "--overwrite")
        if writes or not name.startswith("--") or (name in words and flag.is_flag):
            continue
        value = CHANGES.get(f"{words[0]} {name}", CHANGES[name])
        if f"{name} {value}" in case:
            continue
        after, said = _run([*_without(words, flag), name, *shlex.split(value)])
        if after is None or (
            name in said and (said != said_before or "not used" in said)
        ):
            continue
        if "--trade-off" in words and name not in _NOT_OF_THE_TABLE:
            same = after["trade_off"] == before["trade_off"]
        else:
            same = after == before
        if same and (name not in _OF_THE_SEARCH or before.get("exact")):
            ignored.append(name)
    return ignored


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(Path(folder)):
        write_inputs()
        for case in CASES:
            if not sys.argv[1:] or case.split()[0] in sys.argv[1:]:
                print(
                    f"{case}\n    {' '.join(ignored_flags(case)) or 'none'}", flush=True
                )
