"""Have RawTherapee render a DNG with our profile. ``.ci/compatibility`` runs this."""

import subprocess
import sys
import tempfile
from pathlib import Path

import colour
import tifffile

import colour_vora as cv
from tests.photographs.scenes import ART, CHART, write_dng

# Nothing but the camera's white balance and the profile.
SETTINGS = """[White Balance]
Enabled=true
Setting=Camera

[Color Management]
InputProfile=file:{profile}
ToneCurve=false
ApplyLookTable=false
ApplyHueSatMap=false
ApplyBaselineExposureOffset=false
WorkingProfile=ProPhoto
OutputProfile=RTv4_sRGB

[RAW]
CA=false
"""


def mean_difference(folder):
    matrix = cv.calibrate(write_dng(folder / "chart.dng", CHART.photograph()))
    matrix.write(folder / "camera.dcp")
    neutral = matrix.gains.min() / matrix.gains
    art = write_dng(folder / "art.dng", ART.photograph(), electrons=0, neutral=neutral)
    (folder / "own.pp3").write_text(SETTINGS.format(profile=folder / "camera.dcp"))
    command = [
        "rawtherapee-cli",
        "-q",
        "-o",
        "art.tif",
        "-p",
        "own.pp3",
        "-t",
        "-b16",
        "-c",
        "art.dng",
    ]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    theirs = colour.cctf_decoding(tifffile.imread(folder / "art.tif") / 65535)
    # RawTherapee cuts a few pixels off each side.
    border = (ART.size[0] - theirs.shape[1]) // 2
    within = (slice(border, -border or None),) * 2
    ours = cv.correct(art, matrix)[within]
    used = (ART.depth()[1][within] > 6) & (ours.min(axis=-1) > 0)
    ours, theirs = ours[used], theirs[used]
    # A profile sets no exposure.
    theirs *= ours.sum() / theirs.sum()
    Lab = [colour.XYZ_to_Lab(colour.RGB_to_XYZ(RGB, "sRGB")) for RGB in (ours, theirs)]
    return colour.delta_E(*Lab).mean()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        difference = mean_difference(Path(name))
    print(f"RawTherapee against correct: mean ΔE {difference:.3f}; the limit is 0.3")
    sys.exit(0 if difference <= 0.3 else 1)
