"""Run the benchmark: ``python -m tests.benchmarks [PART ...]``."""

import os
import platform
import sys
import warnings
from importlib.metadata import version

import colour
import numpy as np

import colour_vora as cv
from colour_vora.datasets.download import downloaded_camera, downloaded_names
from tests.benchmarks import (
    charts,
    designs,
    fabrication,
    metrics,
    photographs,
    proofs,
    scores,
    shots,
    studies,
)
from tests.reference import GRID, SHARED

# Each part, and the most cameras that it runs on.
PARTS = {
    "designs": (designs.against_scipy, 100),
    "slope": (designs.with_a_slope, 5),
    "value": (metrics.one_camera, 100),
    "filters": (metrics.many_filters, 100),
    "table": (scores.table, 100),
    "correlations": (scores.correlations, 100),
    "measuring": (scores.measuring_error, 100),
    "scaling": (designs.scaling, 100),
    "import": (metrics.importing, 1),
    "advise": (metrics.advising, 1),
    "delta-e": (designs.colour_error_design, 5),
    "catalogue": (fabrication.catalogue, 3),
    "coatings": (fabrication.coatings, 3),
    "coated-shots": (fabrication.coated_shots, 3),
    "pairs": (shots.pairs, 5),
    "curves": (shots.curves, 8),
    "lamp": (shots.lamp, 5),
    "shot-scaling": (shots.scaling, 3),
    "routes": (shots.routes, 100),
    "proof": (proofs.against_minimising, 7),
    "proofs": (proofs.every_camera, 100),
    "hard-proofs": (proofs.under_pressure, 7),
    "families": (proofs.families, 20),
    "objectives": (studies.objectives, 100),
    "chart": (studies.chart, 100),
    "calibrate": (charts.against_scipy, 1),
    "patches": (charts.scaling, 1),
    "real": (charts.real, 1),
    "other-chart": (charts.other_chart, 1),
    "faults": (charts.faults, 100),
    "correct": (photographs.correcting, 1),
    "apply": (photographs.applying, 1),
    "robust": (studies.robust_coating, 100),
}


def _cameras():
    """The 52 of rawtoaces-data, beside the checkout or downloaded; or the bundled."""
    if (SHARED / "cameras").exists():
        return list(cv.read_cameras(SHARED / "cameras").values())
    downloaded = [downloaded_camera(name) for name in downloaded_names()]
    return downloaded or list(map(_whole, cv.MSDS_CAMERAS.values()))


def _whole(camera):
    """Past its range we take zeros and colour holds the edge, so give both the same."""
    nm = np.union1d(camera.wavelengths, GRID)
    return colour.MultiSpectralDistributions(
        camera.copy()[nm], nm, camera.labels, name=camera.name
    )


def main(wanted):
    if set(wanted) - set(PARTS):
        return f"The parts are: {', '.join(PARTS)}"
    warnings.simplefilter("ignore", cv.ColourVoraWarning)
    cameras = _cameras()
    packages = [
        f"{name} {version(name)}" for name in ("numpy", "scipy", "colour-science")
    ]
    print(
        f"{len(cameras)} cameras; {platform.machine()}, {os.cpu_count()} cores;",
        end=" ",
    )
    print(f"Python {platform.python_version()}, {', '.join(packages)}")
    missed = 0
    for name in wanted or PARTS:
        part, most = PARTS[name]
        for row in part(cameras[:: -(-len(cameras) // most)]):
            applies = len(cameras) >= 52 or not row.for_the_52
            verdict = ""
            if not row.met:
                verdict = "MISSED" if applies else "below it on these few"
            print(
                f"{row.work:68} {row.measured:36} {row.target:8} {verdict}", flush=True
            )
            missed += applies and not row.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
