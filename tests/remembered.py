"""
Two functions of colour's, each remembering its latest results.

Hundreds of tests judge the same camera on the same samples, and most of that time goes
on CIELAB and ΔE. All of our own code still runs each time.
"""

from contextlib import suppress
from functools import lru_cache

import colour
import numpy as np


def _remembering(function):
    @lru_cache(maxsize=512)
    def result(arrays, settings):
        arrays = (np.frombuffer(data).reshape(shape) for data, shape in arrays)
        # What makes NumPy warn is not kept, so that it warns in every test.
        with np.errstate(divide="raise", over="raise", invalid="raise"):
            return function(*arrays, **dict(settings))

    def remembered(*arrays, **settings):
        if (
            colour.get_domain_range_scale() == "reference"
            and all(map(_is_small_array, arrays))
            and all(isinstance(value, str) for value in settings.values())
        ):
            contents = tuple((array.tobytes(), array.shape) for array in arrays)
            with suppress(FloatingPointError):
                return result(contents, tuple(settings.items())).copy()
        return function(*arrays, **settings)

    return remembered


def _is_small_array(value):
    return type(value) is np.ndarray and value.dtype == float and value.size < 50_000


delta_E = _remembering(colour.delta_E)
XYZ_to_Lab = _remembering(colour.XYZ_to_Lab)
