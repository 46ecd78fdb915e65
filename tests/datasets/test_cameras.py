import copy
import pickle

import pytest
from numpy.testing import assert_array_equal

import colour_vora as cv
from colour_vora.datasets import cameras

COPIERS = {
    "pickle": lambda mapping: pickle.loads(pickle.dumps(mapping)),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "method": lambda mapping: mapping.copy(),
}


@pytest.mark.parametrize("copier", COPIERS.values(), ids=COPIERS)
@pytest.mark.parametrize("used", [False, True])
def test_the_cameras_can_be_copied_before_and_after_they_load(copier, used):
    # Other tests have loaded the module's own, so its loaders are put back.
    original = type(cv.MSDS_CAMERAS)(cameras._LOADERS)
    if used:
        original["Nikon 5100 (NPL)"][555.5]
    copied = copier(original)
    assert list(copied) == list(cv.MSDS_CAMERAS)
    for name, camera in cv.MSDS_CAMERAS.items():
        assert_array_equal(copied[name.lower()].values, camera.values)
