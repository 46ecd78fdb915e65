import pickle

import colour
import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import colour_vora as cv
from colour_vora.spectra.coverage import warn_of_held_edges
from colour_vora.spectra.curves import capture
from colour_vora.spectra.filters import computed_filter
from colour_vora.utilities.warning import held_warnings
from tests.reference import GRID, NIKON, Q, X, random_filter, vora

Shape = colour.SpectralShape
D65 = colour.SDS_ILLUMINANTS["D65"]


@pytest.fixture
def filter():
    return cv.SpectralFilter(random_filter(0), GRID, name="Mine")


def test_it_survives_copying_and_pickling_after_use(filter):
    between = filter[555]
    for twin in (filter.copy(), pickle.loads(pickle.dumps(filter))):
        assert type(twin) is cv.SpectralFilter
        assert (twin, twin.name, twin[555]) == (filter, "Mine", between)


def test_arithmetic(filter):
    f = random_filter(0)
    for result, expected in [
        (filter * 0.5, f / 2),
        (0.5 * filter, f / 2),
        (np.float64(0.5) * filter, f / 2),
        (filter / 2, f / 2),
        (filter**2, f**2),
        (filter + 0.01, f + 0.01),
        (filter - filter * 0.25, f * 0.75),
        (filter * filter, f**2),
    ]:
        assert type(result) is cv.SpectralFilter
        assert_allclose(result.values, expected)
    assert_array_equal(filter.values, f)
    filter *= filter
    assert_allclose(filter.values, f**2)


@pytest.mark.parametrize("shape", [Shape(360, 830, 1), Shape(395, 705, 10)])
@pytest.mark.parametrize("low", [0, 0.02])
def test_a_step_stays_within_its_range_through_align(shape, low):
    step = cv.SpectralFilter(np.where(GRID < 550, 1, low), GRID)
    aligned = step.copy().align(shape)
    assert_array_equal(aligned.wavelengths, shape.wavelengths)
    assert (aligned.values.min(), aligned.values.max()) == (low, 1)
    values = step.copy().interpolate(Shape(400, 700, 1)).values
    assert (values.min(), values.max()) == (low, 1)


@pytest.mark.filterwarnings("ignore:.*covers only")
@pytest.mark.parametrize("seed", range(5))
def test_stacking_on_any_two_grids(seed):
    rng = np.random.default_rng(seed)
    a = cv.SpectralFilter(rng.random(20), np.sort(rng.uniform(350, 650, 20)))
    b = cv.SpectralFilter(rng.random(31), GRID)
    for wavelengths in (a.wavelengths, GRID, rng.uniform(300, 800, 50)):
        assert_allclose((a * b)[wavelengths], a[wavelengths] * b[wavelengths])
    assert_allclose((a * b).values, (b * a).values)


def test_stacked_even_grids_stay_even(filter):
    fine = cv.SpectralFilter(np.full(21, 0.5), Shape(500, 600, 5))
    with pytest.warns(cv.ColourVoraWarning, match="covers only 500–600 nm"):
        assert (filter * fine).shape == Shape(400, 700, 5)


def test_properties():
    filter = cv.SpectralFilter({400: 1, 500: 0.01, 600: 0})
    assert filter.mean_transmittance == pytest.approx(1.01 / 3)
    assert_allclose(filter.optical_density, [0, 2, np.inf])
    assert_allclose(filter.at_thickness(0.5).values, [1, 0.1, 0])
    crowded = np.append(np.linspace(400, 410, 500), GRID[2:])
    ramp = cv.SpectralFilter((crowded - 400) / 300, crowded)
    assert ramp.mean_transmittance == pytest.approx(0.5, abs=0.01)


def test_it_works_in_colour(filter, tmp_path):
    plain = colour.SpectralDistribution(filter.values, GRID)
    assert_allclose(colour.sd_to_XYZ(filter), colour.sd_to_XYZ(plain))
    assert_allclose(
        *(colour.convert(sd, "Spectral Distribution", "sRGB") for sd in (filter, plain))
    )
    colour.write_sds_to_csv_file({"T": filter}, tmp_path / "f.csv")
    read = colour.read_sds_from_csv_file(tmp_path / "f.csv")["T"]
    assert_allclose(read.values, filter.values)
    figure, axes = colour.plotting.plot_single_sd(filter, show=False)
    assert_allclose(axes.lines[0].get_ydata()[::10], filter.values)
    plt.close(figure)


def test_a_filtered_camera_works_in_colour(filter):
    camera = filter.apply(NIKON)
    assert (type(camera), camera.labels) == (type(NIKON), NIKON.labels)
    assert_allclose(camera[GRID], Q * filter.values[:, None], atol=1e-15)
    by_hand = type(NIKON)(
        NIKON.values * filter[NIKON.wavelengths][:, None], NIKON.wavelengths
    )
    assert_allclose(
        *(colour.matrix_idt(c, D65)[0] for c in (camera, by_hand)), atol=1e-5
    )
    figure, axes = colour.plotting.plot_multi_sds(camera, show=False)
    assert len(axes.lines) == 3
    plt.close(figure)


def variants(spectra):
    """Bare; through two filters of one name and mean; and through one of them twice."""
    rising = cv.SpectralFilter({300: 0.4, 800: 0.9})
    falling = cv.SpectralFilter({300: 0.9, 800: 0.4})
    once = rising.apply(spectra)
    return [spectra, once, falling.apply(spectra), rising.apply(once)]


@pytest.mark.parametrize(
    ("plot", "spectra"),
    [
        (colour.plotting.plot_multi_cmfs, NIKON),
        (colour.plotting.plot_multi_sds, NIKON),
        (colour.plotting.plot_multi_illuminant_sds, D65),
        (colour.plotting.plot_multi_sds, colour.sd_ones(Shape(400, 700, 10))),
    ],
    ids=["cmfs", "cameras", "illuminants", "reflectances"],
)
def test_colours_plots_draw_every_filtered_copy(plot, spectra):
    copies = variants(spectra)
    _, axes = plot(copies, show=False)
    drawn = [line.get_ydata() for line in axes.lines if len(line.get_ydata()) > 2]
    wanted = np.column_stack([copy.values for copy in copies]).T
    assert_allclose(drawn, wanted)


def test_a_filtered_copy_is_named_after_both(filter):
    seen = filter.apply(NIKON)
    assert seen.display_name == "Nikon 5100 (NPL) through Mine"
    assert seen.name.startswith(seen.display_name)
    assert seen.name == filter.apply(NIKON).name
    assert NIKON.name == NIKON.display_name == "Nikon 5100 (NPL)"


def test_a_camera_behind_its_own_design_is_named_once(filter):
    filter.name = f"Filter for {NIKON.name}"
    assert filter.apply(NIKON).display_name == "Nikon 5100 (NPL) through Filter"
    assert filter.apply(D65).display_name == f"D65 through {filter.name}"


def test_apply_takes_illuminants_and_reflectances(filter):
    for light in (filter.apply(D65), D65 * filter):
        assert (type(light), light.shape) == (type(D65), D65.shape)
        assert_allclose(light[GRID], D65.copy()[GRID] * filter.values)
    patches = colour.MultiSpectralDistributions(Q / 2, GRID, labels=["a", "b", "c"])
    seen = filter.apply(patches)
    assert seen.labels == ["a", "b", "c"]
    assert_allclose(seen.values, Q / 2 * filter.values[:, None])


def test_bad_filters_are_refused_and_noise_is_clipped(filter):
    with pytest.raises(ValueError, match="percent"):
        cv.SpectralFilter({400: 20, 700: 90})
    with pytest.raises(ValueError, match="make no filter"):
        cv.SpectralFilter([0.1, 0.2], [400, 500, 600])
    with pytest.raises(ValueError, match="NaN or infinity at 700 nm"):
        cv.SpectralFilter({400: 0.5, 700: np.nan})
    with pytest.raises(ValueError, match="micrometres"):
        cv.SpectralFilter({0.4: 0.5, 0.7: 0.6}).apply(NIKON)
    with pytest.raises(TypeError, match="spectra must be"):
        filter.apply(Q)
    with pytest.raises(TypeError, match="use its apply"):
        filter * NIKON
    with pytest.raises(ValueError, match="ratio"):
        filter.at_thickness(-1)
    with pytest.warns(cv.ColourVoraWarning, match="clipped"):
        assert list(cv.SpectralFilter({400: -0.004, 700: 1.005}).values) == [0, 1]


FALLING = cv.SpectralFilter({400: 0.9, 700: 0.2})
RISING = cv.SpectralFilter({400: 0.2, 700: 0.9})


@pytest.mark.parametrize(
    ("make", "formula"),
    [
        (lambda: FALLING * RISING, lambda a, b: a * b),
        (lambda: FALLING.at_thickness(3), lambda a, b: a**3),
        (lambda: FALLING**0.5, lambda a, b: a**0.5),
        (lambda: 0.5 * (FALLING * RISING) + 0.1, lambda a, b: a * b / 2 + 0.1),
        (
            lambda: (FALLING * RISING * RISING).at_thickness(0.5),
            lambda a, b: a**0.5 * b,
        ),
        (lambda: FALLING * 0.2 / RISING, lambda a, b: a * 0.2 / b),
    ],
)
def test_arithmetic_holds_between_the_samples(make, formula, tmp_path):
    filter, expected = make(), formula(FALLING[GRID], RISING[GRID])
    cv.write_filter(filter, tmp_path / "f.csv")
    for twin in (
        filter,
        filter.copy(),
        pickle.loads(pickle.dumps(filter)),
        cv.SpectralFilter(filter),
    ):
        assert_allclose(twin[GRID], expected)
    assert_allclose(filter.copy().align(Shape(400, 700, 10)).values, expected)
    assert_allclose(filter.apply(NIKON)[GRID], Q * expected[:, None], atol=1e-12)
    assert cv.vora_value(NIKON, transmittance=filter) == pytest.approx(
        vora(Q, X, expected)
    )
    assert filter.mean_transmittance == pytest.approx(expected.mean())
    assert_allclose(cv.read_filter(tmp_path / "f.csv")[GRID], expected, atol=1e-4)


def three_kinds():
    """A measured filter, a product and a computed one, with the same samples."""
    at = np.arange(400.0, 701, 50)
    values = np.array([0.1, 0.5, 0.2, 0.6, 0.4, 0.3, 0.5])
    root = cv.SpectralFilter(values**0.5, at)
    coating = computed_filter(lambda x: np.interp(x, at, values, 0.9, 0.9), at, "Coat")
    return [cv.SpectralFilter(values, at), root * root, coating]


ZERO_BEYOND = {"extrapolator_kwargs": {"method": "Constant", "left": 0, "right": 0}}
KERNEL = {"interpolator": colour.KernelInterpolator}


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("Align", {"interpolator": colour.LinearInterpolator, **ZERO_BEYOND}),
        ("Align", {**KERNEL, "interpolator_kwargs": {"window": 2}, **ZERO_BEYOND}),
        ("Interpolate", {"interpolator": colour.CubicSplineInterpolator}),
        ("Interpolate", {**KERNEL, "interpolator_kwargs": {"window": 2}}),
        ("Extrapolate", ZERO_BEYOND),
        ("Trim", {}),
    ],
)
def test_colours_reshaping_follows_its_arguments(method, settings):
    shape = Shape(350, 650, 25)
    for filter in three_kinds():
        plain = colour.SpectralDistribution(filter.values, filter.wavelengths)
        result, expected = (
            colour.colorimetry.reshape_sd(sd, shape, method, **settings)
            for sd in (filter, plain)
        )
        assert_allclose(result.wavelengths, expected.wavelengths)
        assert_allclose(result.values, expected.values)


def test_align_uses_the_extrapolator_that_it_is_given():
    class Grey(colour.Extrapolator):
        def __call__(self, x):
            return np.full_like(x, 0.25)

    for filter in three_kinds():
        shape = Shape(350, 700, 50)
        aligned = colour.colorimetry.reshape_sd(filter, shape, extrapolator=Grey)
        assert aligned.values[0] == 0.25


@pytest.mark.parametrize("factor", [0.5, 1, 100])
def test_normalise_works_in_place(factor):
    for filter in three_kinds():
        expected = filter[GRID] * factor / 0.6
        assert filter.normalise(factor) is filter
        assert_allclose(filter[GRID], expected)
    if factor > 1:
        with pytest.raises(ValueError, match="percent"):
            cv.vora_value(NIKON, transmittance=filter)


def test_new_values_replace_a_products_formula():
    product = FALLING * RISING
    assert product[550] == pytest.approx(0.3025)
    product.values = [0.1, 0.3]
    assert product[550] == pytest.approx(0.2)


@pytest.mark.parametrize(
    "kind", [colour.LinearInterpolator, colour.CubicSplineInterpolator]
)
def test_a_filters_own_interpolator_counts_everywhere(kind):
    data = {400: 0.3, 500: 0.9, 600: 0.3, 700: 0.6}
    filter = cv.SpectralFilter(data, interpolator=kind)
    expected = kind(list(data), list(data.values()))(GRID)
    assert_allclose(filter.apply(NIKON)[GRID], Q * expected[:, None], atol=1e-12)
    assert_allclose((filter * RISING)[GRID], expected * RISING[GRID])
    assert cv.vora_value(NIKON, transmittance=filter) == pytest.approx(
        vora(Q, X, expected)
    )


def test_apply_and_stacking_say_when_an_edge_is_held():
    short = cv.SpectralFilter({500: 0.4, 600: 0.8}, name="Short")
    for use in (
        lambda: short.apply(NIKON),
        lambda: short * RISING,
        lambda: D65 * short,
    ):
        with pytest.warns(cv.ColourVoraWarning, match='"Short" covers only 500–600 nm'):
            use()


def test_held_edges_have_one_summary_for_all_cameras():
    curves = [
        capture(cv.SpectralFilter({start: 0.5, end: 0.5}), name)
        for name, start, end in [("Blue", 400, 550), ("Red", 550, 700)]
    ]
    with held_warnings() as findings:
        for channel in (GRID < 500, GRID > 600):
            warn_of_held_edges(curves, GRID, 1.0 * channel[:, None])
    blue_camera, red_camera = findings
    assert blue_camera.message != red_camera.message
    assert blue_camera.summary == red_camera.summary


def test_what_is_no_fraction_of_the_light_is_no_filter():
    for light in (FALLING * D65, D65 * FALLING):
        assert type(light) is colour.SpectralDistribution
        assert_allclose(light[GRID], D65.copy()[GRID] * FALLING[GRID])
    for other in (FALLING * 100, FALLING / RISING, FALLING - 0.8, FALLING + D65):
        assert not isinstance(other, cv.SpectralFilter)
    assert (FALLING / RISING)[475] == pytest.approx(FALLING[475] / RISING[475])
    with pytest.raises(ValueError, match="no value at 400 nm"):
        FALLING / cv.SpectralFilter({400: 0, 700: 1})


def test_changing_one_designs_filter_leaves_the_next_alone():
    first, calls = cv.optimise_filter(NIKON).filter, []
    values = first.values
    first[:] = 0.5
    first.extrapolator_kwargs["left"] = 0
    first.interpolator_kwargs["extrapolate"] = False
    first.shape.start = 300
    first.register_callback("_domain", "spy", lambda *seen: calls.append(1) or seen[2])
    second = cv.optimise_filter(NIKON).filter
    assert_array_equal(second.values, values)
    assert second == cv.SpectralFilter(values, GRID)
    assert (second.shape, second[350]) == (Shape(400, 700, 10), values[0])
    second[405] = 0.5
    assert not calls


def test_the_checksum_stays_out_of_what_we_show(tmp_path):
    filter = cv.SpectralFilter({400: 0.9, 700: 0.5}, name="Mine")
    seen = filter.apply(NIKON)
    name = "Nikon 5100 (NPL) through Mine"
    assert cv.evaluate(seen).camera == name
    assert filter.apply(seen).display_name == f"{name} through Mine"
    namesake = (filter**2).apply(NIKON)
    ranked = [score.name for score in cv.rank_cameras([seen, namesake])]
    assert sorted(ranked) == [name, f"{name} (2)"]
    error = cv.colour_error(NIKON, illuminants=filter * D65)
    assert error.illuminants == ("D65 through Mine",)
    cv.write_filter(filter.apply(filter), tmp_path / "twice.csv")
    assert cv.read_filter(tmp_path / "twice.csv").name == "Mine through Mine"
