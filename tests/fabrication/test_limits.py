"""Coatings and stacks that are held to a specification."""

import pickle
import re
from itertools import combinations_with_replacement

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import PchipInterpolator

import colour_vora as cv
from tests.fabrication.test_coating import FINE, by_colour
from tests.reference import CMFS, GRID, NIKON, Q, X, vora

pytestmark = pytest.mark.filterwarnings("ignore:no stack beats")

# Neither band starts or ends on a point of the grid.
LIMITS = ((503, 577.5, 0.8, 1), (641, 648, 0.3, 0.6))
# Outside a passband of 410–660 nm, only the cut-off can meet the last.
WITH_CUT_OFF = {"passband": (410, 660), "limits": (*LIMITS, (662, 750, 0, 0))}


def miss(curve, limits):
    """By how much a function of wavelength, or a batch of them, breaks the limits."""
    misses = []
    for start, end, least, most in limits:
        values = curve(np.append(np.arange(start, end, dtype=float), end))
        misses += [least - values.min(axis=-1), values.max(axis=-1) - most]
    return np.max(misses, axis=0)


def stated_miss(error):
    return float(re.search(r"misses by ([\d.]+)", str(error.value))[1])


@pytest.mark.parametrize(
    "settings",
    [{"angles": (0, 25)}, {"thickness_error": 0.02}, {"shots": 2, "angles": (0, 9)}],
    ids=["angles", "thickness error", "shots"],
)
def test_a_coating_keeps_its_limits_in_colours_model(settings):
    found = cv.optimise_coating(
        NIKON, layers=4, starts=2, limits=LIMITS, mean_transmittance=0.7, **settings
    )
    assert found.limits == LIMITS
    assert "pass at least 0.8 at 503–577.5 nm" in str(found)
    misses = []
    for coating in getattr(found, "coatings", [found]):
        assert coating.limits == LIMITS
        assert coating.mean_transmittance >= 0.7
        for angle in coating.angles:
            curve = lambda nm: by_colour(coating, nm, angle)[0]  # noqa: B023, E731
            misses.append(miss(curve, LIMITS))
    # A limit is touched, so the limits did shape the design.
    assert max(misses) == pytest.approx(0, abs=1e-4)


def test_a_coatings_files_keep_its_limits_behind_a_cut_off(tmp_path):
    coating = cv.optimise_coating(NIKON, layers=4, starts=3, **WITH_CUT_OFF)
    coating.write_layer_table(order := tmp_path / "order.csv")
    cv.write_filter(coating, curve := tmp_path / "curve.csv")
    assert "pass 0.3 to 0.6 at 641-648 nm" in order.read_text()
    for filter in (coating.filter, cv.read_filter(order), cv.read_filter(curve)):
        assert miss(filter.__getitem__, LIMITS) < 1e-4
        assert miss(filter.__getitem__, WITH_CUT_OFF["limits"]) <= 0.001


def test_one_layer_against_a_scan():
    settings = {"layers": 1, "starts": 8}
    limits = [(500, 540, 0.85, 1)]
    coating = cv.optimise_coating(NIKON, limits=limits, **settings)
    scan = np.linspace(10, 300, 291)[:, None]

    def curves(nm):
        return by_colour(coating, nm, 0, scan)

    camera, cmfs = NIKON[FINE], CMFS[FINE]
    allowed = curves(FINE)[miss(curves, limits) <= 0]
    best = max(vora(camera, cmfs, f) for f in allowed)
    assert best - 1e-9 <= coating.vora_value < best + 3e-4

    limits = [(400, 420, 0.9, 1), (500, 700, 0, 0.6)]
    with pytest.raises(ValueError, match="limits= cannot be met") as error:
        cv.optimise_coating(NIKON, limits=limits, **settings)
    assert stated_miss(error) == pytest.approx(miss(curves, limits).min(), abs=0.002)


def rippled_gels(seed):
    """Gels at 1 nm, with a ripple that is zero at each point of the grid."""
    rng = np.random.default_rng(seed)
    smooth = PchipInterpolator(GRID[::5], rng.uniform(0.5, 0.95, (7, 6)))(FINE).T
    ripple = rng.uniform(0, 0.02, (6, 1)) * np.sin(np.pi * FINE / 5)
    return {f"G{i}": values for i, values in enumerate(smooth + ripple)}


@pytest.mark.parametrize("seed", range(2))
def test_stacks_against_brute_force(seed, tmp_path):
    gels = rippled_gels(seed)
    catalogue = {key: cv.SpectralFilter(values, FINE) for key, values in gels.items()}
    products = {
        names: np.prod([gels[name] for name in names], axis=0)
        for size in (1, 2, 3)
        for names in combinations_with_replacement(gels, size)
    }

    def misses(limits):
        return {
            names: miss(lambda nm, f=f: np.interp(nm, FINE, f), limits)
            for names, f in products.items()
            if f[::10].mean() >= 0.3
        }

    limits = ((503, 577, 0.36, 1), (641, 648, 0.3, 0.55))
    allowed = [names for names, by in misses(limits).items() if by <= 0.001]
    allowed.sort(key=lambda names: -vora(Q, X, products[names][::10]))
    found = cv.search_catalogue(NIKON, catalogue, stack=3, count=999, limits=limits)
    assert [stack.names for stack in found] == allowed
    assert found[-1].limits == limits
    assert "pass at least 0.36 at 503–577 nm" in str(found)
    best = products[allowed[0]]
    assert found[0].vora_value == pytest.approx(vora(Q, X, best[::10]))
    cv.write_filter(found[0], tmp_path / "stack.csv")
    copied = pickle.loads(pickle.dumps(found[0])).filter
    for filter in (copied, cv.read_filter(tmp_path / "stack.csv")):
        assert_allclose(filter[FINE], best, atol=1e-9)

    limits = [(400, 480, 0.9, 1), (600, 700, 0, 0.2)]
    nearest, by = min(misses(limits).items(), key=lambda item: item[1])
    with pytest.raises(
        ValueError, match=re.escape(f'"{" + ".join(nearest)}"')
    ) as error:
        cv.search_catalogue(NIKON, catalogue, stack=3, limits=limits)
    assert stated_miss(error) == pytest.approx(by, abs=5e-4)


def test_a_neutral_layer_that_a_limit_needs_is_no_padding():
    catalogue = {"tint": np.linspace(1, 0.8, 31), "grey": np.full(31, 0.5)}
    found = cv.search_catalogue(NIKON, catalogue, limits=[(400, 700, 0.3, 0.5)])
    assert {stack.names for stack in found} == {("grey",), ("tint", "grey")}


def test_the_floor_is_on_the_whole_grid_and_not_on_a_limits_band():
    catalogue = {"blue": np.linspace(1, 0.2, 31)}
    with pytest.raises(ValueError, match=r"brightest filter .* passes 0\.6"):
        cv.search_catalogue(
            NIKON, catalogue, mean_transmittance=0.7, limits=[(400, 450, 0.5, 1)]
        )


def test_a_stack_keeps_its_limits_behind_a_cut_off():
    gel = cv.SpectralFilter({400: 0.9, 580: 0.9, 640: 0.5, 700: 0.5})
    (found,) = cv.search_catalogue(NIKON, {"gel": gel}, stack=1, **WITH_CUT_OFF)
    assert miss(found.filter.__getitem__, WITH_CUT_OFF["limits"]) <= 0.001
    assert found.vora_value == pytest.approx(cv.vora_value(NIKON, transmittance=found))
    with pytest.raises(ValueError, match=r"at 655–670 nm, and misses by 0\.400 at 661"):
        cv.search_catalogue(
            NIKON, {"gel": gel}, passband=(410, 660), limits=[(655, 670, 0.4004, 1)]
        )


def test_a_limit_beyond_a_filters_data_brings_a_warning():
    gel = colour.SpectralDistribution({405: 0.9, 700: 0.5})
    with pytest.warns(cv.ColourVoraWarning, match='"gel" was measured on 405–700 nm'):
        cv.search_catalogue(NIKON, {"gel": gel}, limits=[(400, 420, 0.5, 1)])


def test_a_limit_outside_the_grid_is_refused():
    with pytest.raises(ValueError, match="outside the grid"):
        cv.optimise_coating(NIKON, limits=[(690, 750, 0, 0.1)])
