"""From raw files to a TIFF, against decoding alone. Each run has its own process."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import colour_vora as cv
from tests.benchmarks.timing import Row, duration, peak_memory
from tests.chart_reference import CHECKER, SHOTS, raw
from tests.photographs.scenes import MOVE, OTHERS, Scene, write_cards, write_pair

# Imports are made before the clock starts. The memory is the whole process's.
MEASURED = """
import contextlib, io, json, re, sys, time
import cv2, rawpy, tifffile
import colour_vora.photographs.correct
from colour_vora.cli import main

start = time.perf_counter()
if sys.argv[1] == "correct":
    with contextlib.redirect_stdout(io.StringIO()):
        assert main(sys.argv[1:]) == 0
else:
    for path in sys.argv[1:]:
        with rawpy.imread(path) as file:
            file.postprocess(
                output_color=rawpy.ColorSpace.raw, output_bps=16, gamma=(1, 1),
                user_wb=[1, 1, 1, 1], no_auto_bright=True, adjust_maximum_thr=0,
            )
seconds = time.perf_counter() - start
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(json.dumps([seconds, int(peak) * 1024]))
"""


def measured(*arguments):
    command = [sys.executable, "-c", MEASURED, *map(str, arguments)]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def correcting(cameras):
    if not Path("/proc/self/status").exists():
        return
    with tempfile.TemporaryDirectory() as name:
        folder, results = Path(name), {}
        cv.calibrate(raw(CHECKER, SHOTS) / 1400).write(folder / "m.json")
        for size in (1898, 1264), (6000, 4000):
            scene = Scene(OTHERS, size=size, pitch=size[0] / 8)
            files = write_pair(folder, "art", scene, 0.2, MOVE)
            cards = write_cards(folder, scene, 0.2)
            command = ["correct", folder / "m.json", *files, "--overwrite"]
            command += ["-o", folder / "art.tif"]
            flats = [word for card in cards for word in ("--flat", card)]
            runs = [
                [measured(*each) for each in (command, files, command + flats)]
                for _ in range(3)
            ]
            results[size[0]] = np.min(runs, axis=0)
    (ours, memory), (theirs, _), (evened, more) = results[6000]
    work = "two shots of 24 megapixels"
    ratio = f"{ours / theirs:.2f}× ({duration(ours)} against {duration(theirs)})"
    yield Row(f"{work}, over decoding", ratio, "≤ 1.5×", ours <= 1.5 * theirs)
    yield Row(f"{work}, memory", f"{memory / 1e9:.2f} GB", "≤ 1.2 GB", memory <= 1.2e9)
    with_flats = f"{duration(evened)}, {more / 1e9:.2f} GB"
    yield Row(f"{work}, with two flat fields", with_flats, "≤ 1.2 GB", more <= 1.2e9)
    time, memory = results[6000][0] / results[1898][0]
    growth = f"time {time:.1f}×, memory {memory:.1f}×"
    yield Row("2.4 to 24 megapixels", growth, "≤ 12×", max(time, memory) <= 12)


def applying(cameras):
    image, matrix = np.ones((4000, 6000, 3), np.uint16), cv.camera_matrix(cameras[0])
    share = peak_memory(lambda: matrix.apply(image)) / (8 * image.size)
    yield Row("apply, memory over its output", f"{share:.3f}×", "≤ 1.1×", share <= 1.1)
