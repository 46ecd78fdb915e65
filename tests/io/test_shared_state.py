"""Reading a file neither depends on nor changes what the user's threads share."""

import warnings

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

import colour_vora as cv
from colour_vora.io.charts import colours_in
from colour_vora.io.formats import patch_tables
from colour_vora.io.source import Source
from tests.io.samples import altered_workbook

D50 = [0.3457 / 0.3585, 1, (1 - 0.3457 - 0.3585) / 0.3585]


@pytest.mark.parametrize("scale", ["reference", "1", "100"])
def test_lab_is_read_at_any_scale_without_switching_it(scale, save, monkeypatch):
    source = Source(save("Illuminant D50\nname,L*,a*,b*\nw,100,0,0\ng,42,0,0\nk,0,0,0"))
    with colour.domain_range_scale(scale):
        monkeypatch.setattr(colour, "domain_range_scale", None)
        colours = colours_in(source, *patch_tables(source))
    assert_allclose(colours.XYZ, np.outer([1, 0.5**3, 0], D50), atol=1e-12)
    assert_allclose(colours.white, D50)


def matlab_with_a_repeated_name(folder):
    path = folder / "a.mat"
    savemat(path, {"wavelength": [400, 700], "T": [0.2, 0.6]})
    content = path.read_bytes()
    path.write_bytes(content + content[128:])
    return path


def workbook_with_no_default_style(folder):
    table = (["nm", "T"], [400, 0.2], [700, 0.6])
    return altered_workbook(folder / "a.xlsx", table, b"cellStyles", b"other")


@pytest.mark.parametrize(
    "make", [matlab_with_a_repeated_name, workbook_with_no_default_style]
)
def test_a_librarys_warnings_are_kept_from_the_user(make, tmp_path):
    path = make(tmp_path)
    with warnings.catch_warnings(action="error"):
        assert list(cv.read_filter(path).values) == [0.2, 0.6]
