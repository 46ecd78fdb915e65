"""Data that carry their wavelengths are never read by position."""

import colour
import numpy as np
import pandas as pd
import pytest
from colour.continuous import MultiSignals
from numpy.testing import assert_allclose

import colour_vora as cv
from tests.reference import CMFS, GRID, NIKON, Q, X, cosines, vora

DESIGN = cv.optimise_filter(NIKON)
F = DESIGN.filter.values
SHUFFLED = np.random.default_rng(0).permutation(31)
SAMPLES = 0.5 + 0.1 * cosines(31, 5) @ np.random.default_rng(0).uniform(-1, 1, (5, 9))
LIGHTS = np.column_stack([colour.SDS_ILLUMINANTS[name][GRID] for name in ("A", "D65")])


def frame(values):
    return pd.DataFrame(values, index=GRID).add_prefix("curve ")


def table(values):
    return np.column_stack([GRID, values])


# Each takes values on the grid, and runs backwards, so that position would be wrong.
FORMS = {
    "index": lambda v: frame(v)[::-1],
    "shuffled index": lambda v: frame(v).iloc[SHUFFLED],
    "index of text": lambda v: frame(v).rename(index="{:g} nm".format)[::-1],
    "series": lambda v: frame(v)[::-1].squeeze(),
    "headed column": lambda v: (
        frame(v).assign(Wavelength=GRID)[::-1].reset_index(drop=True)
    ),
    "plain column": lambda v: pd.DataFrame(table(v))[::-1],
    "saved row numbers": lambda v: pd.DataFrame(table(v))[::-1].reset_index(),
    "headings": lambda v: frame(v)[::-1].T,
    "first column": lambda v: table(v)[::-1],
    "first row": lambda v: table(v)[::-1].T,
    "nested lists": lambda v: table(v)[::-1].tolist(),
    "dict of wavelengths": lambda v: dict(
        zip(GRID[::-1], v[::-1].tolist(), strict=True)
    ),
    "dict of columns": lambda v: frame(v).assign(nm=GRID)[::-1].to_dict("list"),
    "signals": lambda v: MultiSignals(v, GRID),
    "named fields": lambda v: frame(v)[::-1].rename_axis("wl").to_records(),
}
ARGUMENTS = {
    "camera": (Q, lambda x: cv.vora_value(x)),
    "camera among arrays": (Q, lambda x: cv.vora_value(x, X)),
    "camera alone": (Q, cv.projector),
    "camera in a batch": (Q, lambda x: cv.vora_value([x, x])),
    "camera to design for": (Q, lambda x: cv.optimise_filter(x).vora_value),
    "cameras by name": (Q, lambda x: cv.rank_cameras({"a": x})[0].vora_value),
    "observer": (X, lambda x: cv.colour_error(NIKON, x).mean),
    "filter": (F, lambda x: cv.vora_value(NIKON, transmittance=x)),
    "filter object": (F, lambda x: cv.SpectralFilter(x, GRID).values),
    "operand": (F, lambda x: (DESIGN.filter * x).values),
    "shot": (F, lambda x: cv.vora_value(NIKON, shots=[None, x])),
    "stock": (F, lambda x: cv.search_catalogue(NIKON, {"a": x})[0].vora_value),
    "initial": (F, lambda x: cv.optimise_filter(NIKON, initial=x).history[0]),
    "bound": (F, lambda x: cv.optimise_filter(NIKON, bounds=(0.1, x)).vora_value),
    "point": (F, lambda x: cv.RegularisedObjective(NIKON).value(x)),
    "tolerance": (F, lambda x: cv.analyse_tolerance(NIKON, x, draws=1).delta_E),
    "basis": (cosines(31, 3), lambda x: cv.vora_gradient(NIKON, basis=x)),
    "lights": (LIGHTS, lambda x: cv.colour_error(NIKON, illuminants=x).delta_E),
    "samples": (SAMPLES, lambda x: cv.colour_error(NIKON, reflectances=x).delta_E),
}


@pytest.mark.parametrize(("values", "function"), ARGUMENTS.values(), ids=ARGUMENTS)
def test_each_form_gives_what_the_bare_array_does(values, function):
    expected = function(values)
    for name, form in FORMS.items():
        assert_allclose(function(form(values)), expected, atol=1e-12, err_msg=name)


@pytest.mark.filterwarnings("ignore:.*taken as zero outside")
def test_the_nikon_as_people_hold_it():
    later = GRID + 20
    assert round(cv.vora_value(frame(Q)[::-1]), 4) == 0.9306
    assert round(cv.vora_value(pd.DataFrame(NIKON[later], index=later)), 4) == 0.9304
    assert round(cv.vora_value(np.column_stack([Q, GRID])), 4) == 0.9306
    assert (
        round(cv.vora_value(NIKON, transmittance=pd.Series(F, GRID)[::-1]), 4) == 0.9591
    )
    for channels in (
        NIKON.to_sds(),
        [pd.Series(q, GRID)[::-1] for q in Q.T],
        frame(Q)[::-1].to_dict(),
        dict(zip("RGB", Q.T, strict=True)),
        dict(zip((600, 540, 460), Q.T, strict=True)),
    ):
        assert cv.vora_value(channels) == pytest.approx(vora(Q, X))
        assert cv.optimise_filter(channels).vora_value == pytest.approx(vora(Q, X, F))


def test_uneven_wavelengths_and_counts_as_large_as_they_are():
    drifting = 380 + np.cumsum(np.linspace(0.9, 1.1, 400))
    counts = np.column_stack([drifting, 4000 * NIKON[drifting]])
    assert cv.vora_value(counts) == pytest.approx(vora(Q, X), abs=1e-4)
    digitised = np.array([[400, 0.3], [430, 0.5], [610, 0.6], [700, 0.9]])
    assert cv.vora_value(NIKON, transmittance=digitised) == cv.vora_value(
        NIKON, transmittance=cv.SpectralFilter(dict(digitised))
    )


def test_a_heading_settles_what_the_values_would_not():
    uneven = np.union1d(GRID, [401, 402, 415])
    camera = pd.DataFrame(4000 * NIKON[uneven]).assign(**{"λ (nm)": uneven})
    assert cv.vora_value(camera) == pytest.approx(vora(Q, X))


def test_a_row_for_each_sample_where_they_outnumber_the_wavelengths():
    many = np.tile(SAMPLES, 5)
    by_row = pd.DataFrame(many.T[:, ::-1], columns=GRID[::-1])
    assert_allclose(
        cv.colour_error(NIKON, reflectances=by_row).delta_E,
        cv.colour_error(NIKON, reflectances=many).delta_E,
    )


def test_a_stack_of_tables_is_a_batch():
    stack = np.array([table(Q)[::-1], table(X)])
    assert_allclose(cv.vora_value(stack), [vora(Q, X), 1])


def test_a_table_serves_as_bounds_a_catalogue_and_a_material():
    bounds = pd.DataFrame({"lower": 0.3 * F, "upper": F}, GRID)[::-1]
    expected = cv.optimise_filter(NIKON, bounds=(0.3 * F, F)).filter.values
    assert_allclose(cv.optimise_filter(NIKON, bounds=bounds).filter.values, expected)
    best = cv.search_catalogue(NIKON, bounds, stack=1, mean_transmittance=0.4)[0]
    assert best.names == ("upper",)
    assert best.vora_value == pytest.approx(vora(Q, X, F))
    index = pd.Series(np.linspace(2.5, 2.2, 31), GRID)[::-1]
    coating = cv.optimise_coating(NIKON, layers=1, starts=1, materials=[index])
    assert_allclose(coating.indices[0, [0, -1]], [2.5, 2.2])


def test_column_names_become_the_labels():
    camera = pd.DataFrame(Q, GRID, ["rot", "grün", "blau"])
    assert cv.evaluate(camera).channels == ["rot", "grün", "blau"]
    lights = pd.DataFrame(LIGHTS, GRID, ["bulb", "day"])
    error = cv.colour_error(NIKON, illuminants=lights, reflectances=frame(SAMPLES))
    assert error.illuminants == ("bulb", "day")
    assert error.samples[0] == "curve 0"


@pytest.mark.parametrize(
    "bare",
    [
        pd.DataFrame(Q),
        pd.DataFrame(Q, index=range(4, 35)),
        pd.DataFrame(Q, columns=[600, 540, 460]),
        400 + 300 * Q,
        np.ma.masked_invalid(Q),
    ],
)
def test_data_with_no_wavelengths_stay_an_array(bare):
    assert cv.vora_value(bare) == pytest.approx(vora(np.asarray(bare), X))


def test_curves_that_rise_like_wavelengths_stay_curves():
    lights = 10 * LIGHTS + 20
    assert len(cv.colour_error(NIKON, illuminants=lights).illuminants) == 2
    polynomials = np.vander(GRID, 3, increasing=True)
    assert cv.vora_gradient(NIKON, basis=polynomials).shape == (3,)
    assert cv.vora_gradient(NIKON, basis=np.vander(GRID, 2)).shape == (2,)


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, pd.DataFrame])
@pytest.mark.parametrize("step", [1, 2])
def test_a_straight_line_is_a_basis_in_any_form_and_on_any_grid(form, step):
    line = np.vander(GRID[::step], 2)
    arrays = Q[::step], X[::step]
    by_wavelength = cv.vora_gradient(*arrays, transmittance=F[::step])
    gradient = cv.vora_gradient(*arrays, transmittance=F[::step], basis=form(line))
    assert_allclose(gradient, line.T @ by_wavelength)


HOLED = np.where(GRID[:, None] == 550, np.nan, Q)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"sensitivities": Q.T}, "looks transposed"),
        ({"sensitivities": list(Q.T)}, "looks transposed"),
        ({"sensitivities": np.ma.masked_invalid(table(HOLED))}, "masked"),
        ({"sensitivities": list(np.ma.masked_invalid(HOLED))}, "masked"),
        ({"sensitivities": frame(HOLED)}, "NaN or infinity at 550 nm"),
        ({"sensitivities": frame(HOLED).astype("Float64")}, "NaN or infinity at 550"),
        ({"sensitivities": table(HOLED)}, "NaN or infinity at 550 nm"),
        ({"sensitivities": frame(Q).iloc[[0, *range(30)]]}, "than one row for 400 nm"),
        ({"sensitivities": frame(Q).set_axis(GRID / 1000)}, "micrometres"),
        (
            {"sensitivities": frame(Q).assign(note="x")},
            '"note", that is not all numbers',
        ),
        ({"transmittance": pd.Series(100 * F, GRID)}, "percent"),
        ({"transmittance": table(100 * F)}, "percent"),
        ({"transmittance": {400: 30, 700: 90}}, "percent"),
    ],
)
def test_the_rest_is_refused_by_its_cause(given, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        cv.vora_value(**{"sensitivities": NIKON, **given})


@pytest.mark.parametrize(("size", "unit"), [(1000, "micrometres"), (0.1, "ångströms")])
def test_wavelengths_in_another_unit_bring_a_warning(size, unit):
    with pytest.warns(cv.ColourVoraWarning, match=f"wavelengths in {unit}"):
        cv.vora_value(np.column_stack([GRID / size, Q]))


@pytest.mark.parametrize(
    "filter",
    [
        F,
        100 * F,
        pd.Series(F, GRID),
        cv.optimise_filter(NIKON, basis=None, bounds=(0, 1)).filter.values,
        1.0 * (np.abs(GRID - 550) < 130),
    ],
)
@pytest.mark.parametrize("function", [cv.vora_value, cv.optimise_filter])
def test_a_filter_in_the_observers_place_brings_a_warning(function, filter):
    with pytest.warns(cv.ColourVoraWarning, match="transmittance="):
        function(NIKON, filter)


@pytest.mark.parametrize(
    "curve",
    [*X.T, Q[:, 1], colour.SDS_LEFS["CIE 1951 Scotopic Standard Observer"][GRID]],
)
def test_one_curve_is_a_fair_observer(curve):
    assert cv.vora_value(NIKON, curve) == pytest.approx(vora(Q, curve[:, None]))


def test_y_bar_on_a_narrow_grid_is_no_filter():
    grid = np.arange(500.0, 601, 10)
    value = cv.vora_value(
        NIKON[grid], CMFS[grid][:, 1], shape=colour.SpectralShape(500, 600, 10)
    )
    assert value == pytest.approx(vora(NIKON[grid], CMFS[grid][:, [1]]))


def test_the_command_lines_words_for_an_objective_and_a_basis():
    by_name = cv.optimise_filter(NIKON, objective="delta-e")
    by_object = cv.optimise_filter(NIKON, objective=cv.DeltaEObjective())
    assert by_name.filter == by_object.filter
    gels = {"a": DESIGN.filter}
    named = cv.optimise_shots(NIKON, objective="delta-e", catalogue=gels)
    assert named.loss == cv.optimise_shots(NIKON, catalogue=gels).loss
    with pytest.raises(ValueError, match="give their count, such as basis=8"):
        cv.optimise_filter(NIKON, basis="cosine")


@pytest.mark.parametrize(("kelvin", "order"), [(3200, 1), (3200, -1), (3500, 1)])
def test_a_tungsten_lamp_in_a_bare_array_is_not_taken_for_wavelengths(kelvin, order):
    lights = [colour.SDS_ILLUMINANTS["D65"], colour.sd_blackbody(kelvin)][::order]
    bare = np.column_stack([light[GRID] for light in lights])
    each = [cv.colour_error(NIKON, illuminants=column).mean for column in bare.T]
    error = cv.colour_error(NIKON, illuminants=bare)
    assert_allclose(error.delta_E.mean(axis=1), each)


def test_a_table_can_be_filtered_and_written(tmp_path):
    cv.write_filter(pd.Series(F, GRID)[::-1], tmp_path / "filter.csv")
    filter = cv.read_filter(tmp_path / "filter.csv")
    seen = filter.apply(pd.DataFrame(Q, GRID, ["R", "G", "B"])[::-1])
    assert seen.labels == ["R", "G", "B"]
    assert_allclose(seen.values, F[:, None] * Q)
