"""We are a guest in the user's process: what its threads share stays as it is."""

import copy
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora.evaluation.difference import DELTA_E_METHODS
from colour_vora.utilities.views import view_of
from colour_vora.utilities.warning import held_warnings, warn
from tests.reference import GRID, NIKON, Q

CHART = np.array([sd[GRID] for sd in colour.SDS_COLOURCHECKERS["cc_ohta"].values()])


@pytest.fixture
def _colour_remembers():
    """Here colour works out everything anew, since what it does on the way counts."""


def figures():
    found = [
        cv.colour_error(NIKON, method=method, reflectances="cc_ohta").mean
        for method in DELTA_E_METHODS
    ]
    found += cv.camera_matrix(NIKON, noise=1e4).matrix.ravel().tolist()
    return found + cv.calibrate(CHART @ Q, illuminant="A").matrix.ravel().tolist()


@pytest.mark.parametrize("scale", ["1", "100"])
def test_the_scale_changes_no_figure_and_is_not_switched(scale, monkeypatch):
    expected = figures()
    switches = []
    with colour.domain_range_scale(scale), monkeypatch.context() as patch:
        patch.setattr(colour.utilities.array, "set_domain_range_scale", switches.append)
        found = figures()
    assert_allclose(found, expected, rtol=1e-6, atol=1e-8)
    assert switches == []


def test_the_advice_leaves_the_warning_filters_alone(monkeypatch):
    seen = []
    monkeypatch.setattr(warnings.catch_warnings, "__enter__", seen.append)
    monkeypatch.setattr(warnings.catch_warnings, "__exit__", lambda *_: None)
    filters = {"flat": np.full(31, 0.9), "ramp": np.linspace(1, 0.5, 31)}
    cv.advise(NIKON, catalogues=filters, shots=1, training="cc_ohta")
    monkeypatch.undo()
    assert seen == []


def test_one_thread_does_not_hold_the_warnings_of_another():
    with held_warnings() as findings, ThreadPoolExecutor() as pool:
        warn("mine")
        with pytest.warns(cv.ColourVoraWarning, match="another's"):
            pool.submit(warn, "another's").result()
    assert findings == [("mine", "mine")]


def test_later_work_does_not_change_a_report():
    report = cv.evaluate(NIKON, transmittance=np.linspace(1, 0.5, 31))
    before = pickle.dumps(report)
    cv.evaluate(NIKON, shape=colour.SpectralShape(400, 700, 4))
    assert pickle.dumps(report) == before
    assert view_of(copy.deepcopy(report)).data == view_of(report).data
