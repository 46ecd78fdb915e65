"""colour can be set, before it is imported, to hold its spectra in single precision."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import colour_vora as cv


def figures():
    camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    design = cv.optimise_filter(camera, passband=(410, 690))
    return [
        cv.vora_value(camera, transmittance=design),
        cv.colour_error(camera, transmittance=design).mean,
    ]


def test_it_gives_the_figures_of_double_precision():
    module = "tests.spectra.test_single_precision"
    done = subprocess.run(
        [sys.executable, "-c", f"import {module} as m; print(m.figures())"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"COLOUR_SCIENCE__DEFAULT_FLOAT_DTYPE": "float32"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == pytest.approx(figures(), rel=1e-3)
