import warnings
from dataclasses import replace
from functools import cache

import colour
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora import plotting
from tests.reference import GRID, NIKON, P, Q, X

pytestmark = pytest.mark.usefixtures(
    "_no_break_even", "_few_noisy_copies", "_few_starts"
)

# Matplotlib would fail on this as mathematics, and hide it from a legend.
NAME = r"_$\nope$ [red] =1+1"
CAMERA = NIKON.copy()
CAMERA.name = NAME
DESIGN = cv.optimise_filter(CAMERA)
FILTER = DESIGN.filter
# A figure has a bar for each sample, and bars are slow.
FEW = {"reflectances": "cc_ohta"}
ERRORS = [cv.colour_error(NIKON, transmittance=f, **FEW) for f in (None, FILTER)]
CURVE = cv.trade_off_curve(NIKON, floors=[0.9, 0.6])
SPREAD = cv.analyse_tolerance(NIKON, FILTER, draws=20)
CALLS = {
    "plot_chart": ([CAMERA], {"transmittance": FILTER}),
    "plot_filter": ([FILTER], {}),
    "plot_observer_fit": ([CAMERA], {"transmittance": FILTER}),
    "plot_colour_error": (ERRORS, {}),
    "plot_convergence": ([{NAME: DESIGN}], {}),
    "plot_trade_off": ([CURVE], {}),
    "plot_ranking": ([cv.rank_cameras({NAME: NIKON}), {NAME: 0.96}], {}),
    "plot_tolerance": ([{NAME: SPREAD}], {}),
    "plot_summary": ([CAMERA], {"transmittance": FILTER, **FEW}),
}


@cache
def advice():
    return cv.advise(CAMERA, catalogues=[{NAME: FILTER}])


def draw(name, **kwargs):
    args, settings = ([advice()], {}) if name == "plot_advice" else CALLS[name]
    return getattr(plotting, name)(*args, **settings, show=False, **kwargs)


def texts(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize("name", plotting.__all__)
def test_each_figure_saves_keeps_names_as_text_and_leaves_the_style(name, tmp_path):
    before = dict(mpl.rcParams)
    already_open = plt.get_fignums()
    settings = {"legend": True, "figure.dpi": 40, "savefig.dpi": 40}
    settings["tight_layout"] = False  # Each figure's example lays it out.
    figure, axes = draw(name, filename=tmp_path / "figure.png", **settings)
    pixels = plt.imread(tmp_path / "figure.png")
    assert axes in figure.axes
    assert pixels.std() > 0.05
    assert dict(mpl.rcParams) == before
    assert plt.get_fignums() == [*already_open, figure.number]
    assert axes.get_legend() is None or axes.get_legend().get_texts()
    with colour.domain_range_scale("100"):
        draw(name, filename=tmp_path / "scaled.png", **settings)
    assert (plt.imread(tmp_path / "scaled.png") == pixels).all()
    if name not in ("plot_colour_error", "plot_trade_off"):
        assert NAME in texts(figure)


@pytest.mark.parametrize("name", plotting.__all__)
def test_each_figure_draws_on_given_axes_with_a_given_title(name):
    given, (mine, other) = plt.subplots(1, 2, figsize=(20, 8))
    figure, _ = draw(name, axes=mine, title="My title", tight_layout=False)
    assert figure is given
    assert "My title" in texts(figure)
    assert not other.has_data()


def test_the_figures_show_the_right_numbers():
    line = draw("plot_filter")[1].lines[0]
    assert_allclose(np.interp(GRID, *line.get_data()), FILTER.values)
    fits = np.array([line.get_ydata() for line in draw("plot_observer_fit")[1].lines])
    assert_allclose(
        fits.T, np.hstack([X, P(Q) @ X, P(FILTER.values[:, None] * Q) @ X]), atol=1e-12
    )
    for bars, error in zip(
        draw("plot_colour_error")[1].containers, ERRORS, strict=True
    ):
        assert_allclose(np.sort(bars.datavalues), np.sort(error.delta_E[0]))
    assert list(draw("plot_trade_off")[1].lines[0].get_ydata()) == [
        point.vora_value for point in CURVE[::-1]
    ]
    figure, _ = plotting.plot_summary(
        CAMERA, transmittance=FILTER, method="CIE 1976", show=False
    )
    page = texts(figure)
    assert all(
        figure in page for figure in ("0.9306 → 0.9591", "1.873", "1.149", "57%")
    )


def test_the_wrong_result_is_refused():
    with pytest.raises(TypeError, match="FilterDesign"):
        plotting.plot_convergence(FILTER)
    with pytest.raises(ValueError, match="share their samples"):
        plotting.plot_colour_error(
            ERRORS[0], cv.colour_error(NIKON, method="CMC", **FEW)
        )


def test_the_advice_shows_each_route():
    figure, bars = draw("plot_advice")
    assert list(bars.containers[0].datavalues) == [o.expected_delta_E for o in advice()]
    assert [t.get_text() for t in bars.get_yticklabels()] == [o.name for o in advice()]
    assert advice().command in " ".join(texts(figure).split())
    advised = advice().recommended.filters
    for line, filter in zip(figure.axes[1].lines, advised, strict=True):
        assert_allclose(np.interp(GRID, *line.get_data()), filter.values)


def test_the_chart_has_its_own_layout_and_true_colours():
    axes = draw("plot_chart")[1]
    assert (axes.get_xlim(), axes.get_ylim()) == ((0, 6), (4, 0))
    assert draw("plot_chart", columns=8)[1].get_ylim() == (3, 0)
    eye, _, filtered = np.reshape(axes.patches, (3, 24))
    assert (int(eye[14].get_x()), int(eye[14].get_y())) == (2, 2)
    red = colour.sd_to_XYZ(
        colour.SDS_COLOURCHECKERS["cc_ohta"]["red"].copy(),
        illuminant=colour.SDS_ILLUMINANTS["D65"],
    )
    assert_allclose(
        eye[14].get_facecolor()[:3], colour.XYZ_to_sRGB(red / 100), atol=5e-3
    )
    error = cv.colour_error(NIKON, transmittance=FILTER, reflectances="cc_ohta")
    assert_allclose(
        filtered[14].get_facecolor()[:3],
        colour.XYZ_to_sRGB(colour.Lab_to_XYZ(error.Lab_camera[0, 14])),
        atol=1e-3,
    )
    assert [t.get_text() for t in axes.texts[24:]] == [
        f"{e:.1f}" for e in error.delta_E[0]
    ]


def test_several_filters_overlay():
    other = cv.SpectralFilter(FILTER.values[::-1], GRID, name="Other")
    axes = plotting.plot_filter([FILTER, other], show=False)[1]
    assert [t.get_text() for t in axes.get_legend().get_texts()] == [
        FILTER.name,
        "Other",
    ]
    assert_allclose(np.interp(GRID, *axes.lines[1].get_data()), other.values)


@pytest.mark.parametrize("channels", [3, 5, 8])
def test_the_pages_table_never_overprints_or_shrinks(channels):
    camera = np.exp(-(((GRID[:, None] - np.linspace(440, 620, channels)) / 35) ** 2))
    with warnings.catch_warnings(action="ignore", category=cv.ColourVoraWarning):
        figure, _ = plotting.plot_summary(
            camera,
            transmittance=FILTER,
            illuminants=["A", "D65"],
            noise=1e5,
            **FEW,
            show=False,
        )
    cells = [
        t for t in max((axes.texts for axes in figure.axes), key=len) if t.get_text()
    ]
    boxes = [cell.get_window_extent() for cell in cells]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert min(cell.get_fontsize() for cell in cells) > 7.5
    assert "mean of 2 lights" in texts(figure)


def test_the_tolerance_plot_names_the_camera_and_the_errors():
    page = texts(draw("plot_tolerance")[0])
    assert NIKON.name in page
    assert SPREAD.errors in page


def test_the_tolerance_plot_keys_each_cloud_and_is_filled_by_them():
    figure, axes = plotting.plot_tolerance(SPREAD, show=False)
    clouds = SPREAD.delta_E, SPREAD.delta_E_balanced, SPREAD.delta_E_kept
    keys = [text.get_text() for text in axes.get_legend().get_texts()]
    for points, key, delta_E in zip(axes.collections, keys, clouds, strict=False):
        assert_allclose(points.get_offsets().T, [SPREAD.vora_values, delta_E])
        assert key.endswith(f"95% below ΔE {np.percentile(delta_E, 95):.2f}")
    assert len(axes.collections) == 3
    assert np.ptp(axes.get_xlim()) < 1.5 * np.ptp(SPREAD.vora_values)
    assert f"{SPREAD.vora_value_unfiltered:.4f}" in texts(figure)


def test_filters_have_their_own_colours_if_those_differ():
    def colours(*curves):
        filters = [cv.SpectralFilter(curve, GRID) for curve in curves]
        lines = plotting.plot_filter(filters, show=False)[1].lines
        return np.array([mpl.colors.to_rgb(line.get_color()) for line in lines])

    red, green, blue = 0.3 + 0.6 * (abs(GRID - [[650], [540], [440]]) < 50)
    assert colours(green, red, blue).argmax(axis=1).tolist() == [1, 0, 2]
    assert np.ptp(colours(blue, 0.9 * blue), axis=0).max() > 0.5


def test_the_area_under_a_filter_has_the_colours_of_the_spectrum():
    figure, axes = draw("plot_filter")
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3].astype(int)
    points = [(625, 0.1), (535, 0.1), (465, 0.1), (625, 0.9)]
    x, y = axes.transData.transform(points).astype(int).T
    *below, above = pixels[y, x]
    assert np.argmax(below, axis=1).tolist() == [0, 1, 2]
    assert np.ptp(below, axis=1).min() > 100
    assert np.ptp(above) == 0


def test_a_curve_that_was_designed_with_noise_is_drawn_with_it():
    noisy = [replace(p, expected_delta_E=p.delta_E + p.floor) for p in CURVE]
    for curve, field, label in (
        (CURVE, "delta_E", "Mean ΔE"),
        (noisy, "expected_delta_E", "Mean ΔE with noise"),
    ):
        right = plotting.plot_trade_off(curve, show=False)[0].axes[1]
        wanted = [[point.floor, getattr(point, field)] for point in curve[::-1]]
        assert right.lines[0].get_xydata().tolist() == wanted
        assert right.get_ylabel() == label


def test_the_charts_caption_gives_the_error_with_noise_if_there_is_any():
    settings = {"reflectances": "cc_ohta", "noise": 1e4}
    bare = cv.colour_error(NIKON, **settings)
    behind = cv.colour_error(NIKON, transmittance=FILTER, **settings)
    caption = draw("plot_chart", noise=1e4, tight_layout=False)[1].get_xlabel()
    assert f"{bare.mean:.2f} → {behind.mean:.2f} as drawn" in caption
    noisy = f"{bare.expected_delta_E:.2f} → {behind.expected_delta_E:.2f}"
    assert caption.endswith(f"{noisy} once noise is added")


def test_the_limits_of_a_design_are_hatched():
    limits = ((500, 580, 0.3, 0.9), (690, 700, 0, 0.4), (440, 440, 0.8, 1))
    design = cv.optimise_filter(NIKON, limits=limits)

    def hatched(drawn):
        areas = [area for area in drawn[1].collections if area.get_hatch()]
        return sorted(tuple(a.get_paths()[0].get_extents().extents) for a in areas)

    quick = {"show": False, "tight_layout": False}
    for drawn in (
        plotting.plot_filter(design, **quick),
        plotting.plot_filter({"a": design, "b": design, "c": FILTER}, **quick),
        plotting.plot_summary(NIKON, transmittance=design, **FEW, **quick),
        plotting.plot_summary(NIKON, shots=[None, design], noise=1e6, **quick),
    ):
        assert hatched(drawn) == [
            (440, 0, 440, 0.8),
            (500, 0, 580, 0.3),
            (500, 0.9, 580, 1),
            (690, 0.4, 700, 1),
        ]
        assert "Ruled out by a limit" in texts(drawn[0])
    design = cv.optimise_filter(NIKON, limits=[(500, 580, 0, 1)])
    assert not hatched(plotting.plot_filter([design, DESIGN], **quick))


def test_the_tolerance_plot_shows_the_bare_cameras_spread_if_it_varies():
    spread = cv.analyse_tolerance(NIKON, FILTER, vary_camera=True, draws=5)
    figure, axes = plotting.plot_tolerance(spread, show=False, tight_layout=False)
    bare = spread.bare
    assert_allclose(
        axes.collections[3].get_offsets().T, [bare.vora_values, bare.delta_E]
    )
    key = f"Bare camera, refitted: 95% below ΔE {bare.delta_E_percentile_95:.2f}"
    assert key in texts(figure)


def test_a_part_of_a_filter_fills_its_figure():
    axes = draw("plot_filter", bounding_box=(450, 600, 0.2, 0.6))[1]
    assert min(axes.get_position().size) > 0.8
