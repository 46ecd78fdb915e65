"""``compare_cameras``, its table and its plot."""

import pickle
from dataclasses import asdict, fields

import colour
import numpy as np
import pandas as pd
import pytest

import colour_vora as cv
from tests.inputs.test_cameras import SEES_INFRARED
from tests.io.test_formats import rawtoaces
from tests.reference import GRID, NIKON, Q, X, bands, random_filter

FIGURES = [field.name for field in fields(cv.CameraComparison)][2:]
FOUR = {
    "Nikon": Q,
    "narrow": bands([450, 540, 605], 15),
    "wide": bands([445, 555, 595], 50),
    "sharp": abs(Q) ** 1.5,
}


@pytest.fixture(scope="module")
def with_mono():
    with pytest.warns(cv.ColourVoraWarning) as caught:
        table = cv.compare_cameras(
            {"grey": Q[:, 1], "eye's grey": X[:, 1], "Nikon": Q}, by="delta_E_mean"
        )
    return table, [str(warning.message) for warning in caught]


@pytest.mark.usefixtures("_no_break_even")
@pytest.mark.parametrize(
    "given",
    [
        {},
        {
            "cmfs": "CIE 1964 10 Degree Standard Observer",
            "transmittance": cv.SpectralFilter({400: 0.5, 550: 0.9, 700: 0.4}),
            "shape": colour.SpectralShape(400, 720, 5),
            "illuminants": ["A", "FL11"],
            "reflectances": "BabelColor Average",
            "training": "rawtoaces",
            "method": "CIE 1994",
            "correction": "White Preserving",
            "noise": 1e4,
        },
    ],
)
def test_each_figure_is_the_single_functions(given):
    (row,) = cv.compare_cameras(NIKON, **given)
    system = {key: given.get(key) for key in ("cmfs", "transmittance", "shape")}
    shape = given.get("shape", cv.SPECTRAL_SHAPE_VORA)
    nm = shape.wavelengths
    own = given["transmittance"][nm] if given else 1.0 + 0 * nm
    design = cv.optimise_filter(own[:, None] * NIKON[nm], system["cmfs"], shape=shape)
    bare = cv.colour_error(NIKON, **given)
    both = {"transmittance": own * design.filter.values}
    filtered = cv.colour_error(NIKON, **given | both)
    assert asdict(row) == pytest.approx(
        {
            "name": NIKON.name,
            "rank": 1,
            "vora_value": cv.vora_value(NIKON, **system),
            "weighted_vora_value": cv.vora_value(
                NIKON,
                illuminants=given.get("illuminants"),
                reflectances=given.get("training", "CIE 2017"),
                **system,
            ),
            "metamerism_index": cv.sensitivity_metamerism_index(NIKON, **system),
            "delta_E_mean": bare.expected_delta_E or bare.mean,
            "delta_E_maximum": bare.maximum,
            "designed_vora_value": design.vora_value,
            "designed_delta_E_mean": filtered.expected_delta_E or filtered.mean,
            "designed_mean_transmittance": design.mean_transmittance,
        },
        abs=1e-9,
    )
    assert all(type(getattr(row, figure)) is float for figure in FIGURES)


@pytest.mark.parametrize("by", FIGURES)
def test_the_best_by_any_figure_comes_first_and_is_plotted(by):
    table = cv.compare_cameras(FOUR, by=by)
    frame = pd.DataFrame(table)
    assert list(frame.columns) == ["name", "rank", *FIGURES]
    assert list(frame["rank"]) == [1, 2, 3, 4]
    assert list(frame[by]) == sorted(frame[by], reverse="delta_E" not in by)
    _, axes = cv.plotting.plot_ranking(table[:3], show=False, tight_layout=False)
    bare, *filtered = (list(line.get_xdata()) for line in axes.lines)
    assert bare == list(frame[by][:3])
    designed = f"designed_{by}"
    assert filtered == ([list(frame[designed][:3])] if designed in frame else [])
    assert [text.get_text() for text in axes.get_yticklabels()] == list(frame.name[:3])
    assert ("ΔE" in axes.get_xlabel()) == ("delta_E" in by)


def test_a_monochrome_camera_has_no_colour_and_comes_last(with_mono):
    table, messages = with_mono
    assert [row.name for row in table] == ["Nikon", "eye's grey", "grey"]
    assert [figure for figure in FIGURES if getattr(table[2], figure) is None] == [
        "metamerism_index",
        "delta_E_mean",
        "delta_E_maximum",
        "designed_delta_E_mean",
    ]
    assert table[1].vora_value == pytest.approx(1 / 3)
    assert messages == [
        '"grey" and "eye\'s grey": some figures are missing: colour needs a camera '
        "with three independent channels"
    ]
    _, axes = cv.plotting.plot_ranking(table, show=False)
    assert np.isnan(axes.lines[0].get_xdata()).tolist() == [False, True, True]


def test_the_table_prints_every_figure(with_mono):
    table, _ = with_mono
    lines = str(pickle.loads(pickle.dumps(table))).splitlines()
    words = [" ".join(line.split()) for line in lines]
    assert words[0] == (
        "# Camera Vora-Value Weighted Index Mean ΔE Max ΔE Filtered Filtered ΔE Light"
    )
    assert words[2] == "1 Nikon 0.9306 0.99810 93.8 1.08 5.32 0.9591 0.76 57%"
    assert words[4].count(" –") == 4
    assert 'ΔE CIE 2000 under "D65"' in words[5]
    assert "0.01 in Vora-Value is within measuring error" in words[-1]
    assert max(map(len, lines)) <= 100
    assert "<td" in table._repr_html_()


def test_a_list_of_ones_own_plots_its_vora_values(with_mono):
    rows = list(with_mono[0])
    reached = {row.name: 0.5 for row in rows}
    _, axes = cv.plotting.plot_ranking(rows, reached, show=False)
    assert [list(line.get_xdata()) for line in axes.lines] == [
        [row.vora_value for row in rows],
        [0.5] * 3,
    ]


@pytest.mark.parametrize(
    ("camera", "given", "cause"),
    [
        (Q, {"cmfs": X[:, 1]}, "cmfs needs three"),
        (
            np.hstack([Q, Q**2]),
            {"correction": "Root Polynomial"},
            "three channels, not 6",
        ),
        (
            Q,
            {"cmfs": X, "shape": colour.SpectralShape(800, 1100, 10)},
            "misses the grid",
        ),
    ],
)
def test_a_figure_that_no_camera_has_cannot_sort_them(camera, given, cause):
    with pytest.warns(cv.ColourVoraWarning) as caught:
        table = cv.compare_cameras(
            {"worse": camera**3, "better": camera}, by="delta_E_mean", **given
        )
    messages = [str(warning.message) for warning in caught]
    assert sum(cause in message for message in messages) == 1
    assert 'by="delta_E_mean"' in messages[-1]
    assert [row.delta_E_mean for row in table] == [None, None]
    assert table[0].designed_vora_value > table[0].vora_value > table[1].vora_value


def test_a_warning_that_cameras_share_comes_once_with_their_names():
    def cut(last):
        kept = last >= GRID
        return colour.MultiSpectralDistributions(Q[kept], GRID[kept], name=f"to {last}")

    with pytest.warns(cv.ColourVoraWarning) as caught:
        cv.compare_cameras([cut(640), NIKON, cut(630)])
    (warning,) = caught
    assert str(warning.message).startswith('"to 640" and "to 630": a channel is taken')
    with pytest.warns(cv.ColourVoraWarning, match='^"to 640" is taken as zero outside'):
        cv.compare_cameras([cut(640), NIKON])
    with pytest.warns(cv.ColourVoraWarning, match="needs the camera's own curves"):
        cv.compare_cameras("any")


def test_a_warning_names_all_its_cameras_unless_every_camera_has_it():
    greys = {f"grey {i}": Q[:, 1] for i in range(9)}
    with pytest.warns(cv.ColourVoraWarning, match='"grey 7" and 1 more: some'):
        cv.compare_cameras(greys)
    with pytest.warns(cv.ColourVoraWarning, match='"grey 7" and "grey 8": some'):
        cv.compare_cameras(greys | {"Nikon": Q})


def test_a_light_that_is_too_short_for_any_one_camera_is_warned_of():
    light = colour.SpectralDistribution({400: 1, 670: 2}, name="Short")
    cv.compare_cameras([Q], illuminants=light)
    with pytest.warns(cv.ColourVoraWarning, match='"Short" covers only') as caught:
        cv.compare_cameras([Q, bands([450, 550, 660], 25)], illuminants=light)
    assert len(caught) == 1


def test_a_design_that_leaks_infrared_is_warned_of():
    with pytest.warns(cv.ColourVoraWarning) as caught:
        cv.compare_cameras(SEES_INFRARED, shape=colour.SpectralShape(400, 1000, 10))
    assert any("the filter leaks" in str(warning.message) for warning in caught)


def test_a_folder_shows_its_cameras_own_names_and_skips_a_bad_one(tmp_path):
    (tmp_path / "first.json").write_text(rawtoaces())
    (tmp_path / "again.json").write_text(rawtoaces(values=Q**2))
    (tmp_path / "third.json").write_text(rawtoaces(values=Q**3).replace("One", "Two"))
    names = ["Acme One (first)", "Acme One (again)", "Acme Two"]
    cameras = cv.read_cameras(tmp_path)
    assert [row.name for row in cv.compare_cameras(cameras)] == names
    assert cv.compare_cameras({"mine": cameras["third"]})[0].name == "mine"
    scores = cv.rank_cameras(tmp_path)
    assert [score.name for score in scores] == ["first", "again", "third"]
    assert all(name in str(scores) for name in names)
    _, axes = cv.plotting.plot_ranking(scores, show=False)
    assert [text.get_text() for text in axes.get_yticklabels()] == names

    np.savetxt(tmp_path / "infrared.txt", np.column_stack([GRID + 500, Q]))
    steps = []
    with pytest.warns(cv.ColourVoraWarning, match='skipped "infrared": .* misses'):
        cv.compare_cameras(tmp_path, progress=lambda *step: steps.append(step))
    assert steps == [(1, 3), (2, 3), (3, 3)]
    with pytest.raises(ValueError, match=r'"infrared": .* misses'):
        cv.compare_cameras(cv.read_cameras(tmp_path))
    with pytest.raises(ValueError, match='"again": transmittance passes no light'):
        cv.compare_cameras(tmp_path, transmittance=np.zeros(31))


@pytest.mark.parametrize(
    ("cameras", "given", "message"),
    [
        ({"good": Q, "dead": 0 * Q}, {}, '"dead".*all zero'),
        ({}, {}, "cameras is empty"),
        (FOUR, {"by": "delta"}, 'did you mean "delta_E_mean"'),
        (FOUR, {"illuminants": "D66"}, "unknown illuminants"),
        (FOUR, {"transmittance": [random_filter(0)] * 2}, "one at a time"),
        ({"short": Q[1:]}, {"cmfs": X[1:]}, "31"),
    ],
)
def test_bad_input_is_named(cameras, given, message):
    with pytest.raises(ValueError, match=message):
        cv.compare_cameras(cameras, **given)
