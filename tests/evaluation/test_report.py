import re

import colour
import numpy as np
import pytest
from matplotlib.text import Text

import colour_vora as cv
from tests.reference import GRID, NIKON, Q, X, random_filter, vora

NAME = "<b>$x$\x1b[31m"
CAMERA = NIKON.copy()
CAMERA.name = NAME
FILTER = cv.SpectralFilter(random_filter(0), GRID, name=NAME)


@pytest.mark.usefixtures("_few_noisy_copies")
def test_the_report_has_a_row_a_light_the_worst_samples_and_the_90th_percentile():
    settings = {
        "illuminants": ["D65", "3200K"],
        "reflectances": "cc_ohta",
        "noise": 1e5,
    }
    report = cv.evaluate(NIKON, transmittance=FILTER, **settings)
    errors = [
        cv.colour_error(NIKON, transmittance=f, **settings) for f in (None, FILTER)
    ]
    text = " ".join(str(report).split())
    assert f"Vora-Value {vora(Q, X):.4f} {vora(Q, X, FILTER.values):.4f}" in text
    assert (
        "90th percentile {:.3f} {:.3f}".format(
            *(np.percentile(e.delta_E, 90) for e in errors)
        )
        in text
    )
    for i, light in enumerate(settings["illuminants"]):
        alone = [
            cv.colour_error(NIKON, transmittance=f, **settings | {"illuminants": light})
            for f in (None, FILTER)
        ]
        assert "under {} {:.3f} {:.3f}".format(light, *(e.mean for e in alone)) in text
        noisy = [error.expected_by_illuminant[i] for error in errors]
        assert noisy == pytest.approx([e.expected_delta_E for e in alone], rel=2e-3)
        assert "under {} {:.3f} {:.3f}".format(light, *noisy) in text
        row = report.as_dict()["filtered"]["by_illuminant"][i]
        assert (row["percentile_90"], row["maximum"]) == pytest.approx(
            (np.percentile(alone[1].delta_E, 90), alone[1].maximum)
        )
    worst = errors[0].samples[errors[0].delta_E.argmax() % 24]
    assert f"Worst samples, bare: {worst} {errors[0].maximum:.2f}," in text


def test_a_bare_report_has_one_column():
    assert str(cv.evaluate(NIKON)).splitlines()[2].split() == ["Bare"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: cv.evaluate(CAMERA, transmittance=FILTER),
        lambda: cv.advise(CAMERA, catalogues=[{NAME: FILTER}], shots=1),
        lambda: cv.camera_matrix(CAMERA),
        lambda: cv.colour_error(CAMERA),
        lambda: cv.optimise_filter(CAMERA),
        lambda: cv.optimise_shots(CAMERA, catalogue={NAME: FILTER}),
        lambda: cv.optimise_coating(CAMERA, layers=2, starts=2),
        lambda: cv.analyse_tolerance(CAMERA, FILTER, draws=5),
        lambda: cv.rank_cameras({NAME: CAMERA}),
        lambda: cv.trade_off_curve(CAMERA, floors=[0.8]),
    ],
)
def test_results_print_short_and_keep_names_as_text(make):
    result = make()
    text, html = str(result), result._repr_html_()
    assert len(text.splitlines()) < (40 if isinstance(result, cv.Advice) else 30)
    assert "array(" not in text
    assert "\x1b" not in text + html
    assert "<b>" not in html
    assert "$x$" not in html
    assert all(word in html for word in text.split() if word.replace(".", "").isdigit())


def test_every_delta_E_states_its_conditions():
    def words(result):
        return " ".join(str(result).split())

    own = {"illuminants": "A", "method": "CIE 1994"}
    fitted = 'ΔE CIE 1994 under "A", on the 99 samples that the matrix was fitted to'
    filter = cv.optimise_filter(NIKON).filter
    for result in (
        cv.evaluate(NIKON, **own),
        cv.colour_error(NIKON, **own),
        cv.analyse_tolerance(NIKON, filter, draws=2, **own),
        cv.trade_off_curve(NIKON, floors=[0.9], **own),
    ):
        assert f"Simulated {fitted}; without noise." in words(result)
    own = {"training": "rawtoaces", "noise": cv.NoiseModel(2e4, 5)}
    unseen = "on 99 samples, with the matrix fitted to 190 others"
    noisy = "at 20,000 electrons and read noise 5"
    report = words(cv.evaluate(NIKON, **own))
    assert f'{unseen}; without noise, but "with noise" is {noisy}.' in report
    spread = cv.analyse_tolerance(NIKON, filter, draws=2, **own)
    assert f"{unseen}; {noisy}." in words(spread)
    objective = cv.DeltaEObjective("cc_ohta", "A", "CIE 1994", own["noise"])
    design = cv.optimise_shots(NIKON, objective=objective, starts=1)
    assert (
        f'RMS ΔE CIE 1994 under "A", {noisy}, on the 24 samples that it was designed '
        f"on: {design.loss_unfiltered**0.5:.3f} → {design.loss**0.5:.3f}."
    ) in words(design)


@pytest.mark.usefixtures("_few_noisy_copies")
def test_a_lamps_report_speaks_of_no_filter():
    leds = [colour.sd_gaussian(peak, 20) for peak in range(420, 680, 40)]
    lamp = cv.optimise_lamp(NIKON, leds, starts=1)
    text = f"{lamp}{cv.evaluate(NIKON, shots=lamp, noise=1e6)}"
    assert "Tuned lamp" in text
    assert "Lamp helps" in text
    figure, _ = cv.plotting.plot_summary(NIKON, shots=lamp, noise=1e6, show=False)
    text += " ".join(each.get_text() for each in figure.findobj(Text))
    assert not re.search("(?i)filter|behind", text)
