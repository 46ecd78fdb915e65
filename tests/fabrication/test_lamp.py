import csv

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import colour_vora as cv
from tests.noise_reference import dense_fit, light
from tests.reference import CMFS, GRID, NIKON, SHARED, needs_shared

pytestmark = pytest.mark.usefixtures("_no_break_even")

FINE = np.arange(380.0, 781)
PEAKS = [630, 450, 530, 590, 490]


def led(peak, width=25, power=1, wavelengths=FINE):
    values = power * np.exp(-(((wavelengths - peak) / width) ** 2)) / width
    return colour.SpectralDistribution(values, wavelengths, name=f"LED {peak}")


LEDS = [led(peak, power=1 + i) for i, peak in enumerate(PEAKS)]


ONE = np.arange(400.0, 701)
D65 = colour.SDS_ILLUMINANTS["D65"].copy()[ONE]
CHANNELS, CAMERA, EYE = (
    np.array([channel[ONE] for channel in LEDS]),
    NIKON[ONE],
    CMFS[ONE],
)
R = colour.characterisation.read_training_data_rawtoaces_v1().copy()[ONE]


def loss(weights):
    """L at 1 nm."""
    spectra = np.abs(weights).reshape(-1, 5) @ CHANNELS
    spectra *= (D65 @ EYE[:, 1]) / (spectra @ EYE[:, 1]).sum()
    e = np.hstack([(R.T * s) @ CAMERA / (D65 @ CAMERA) * 1e6 for s in spectra])
    return dense_fit(e, x=(R.T * D65) @ EYE / (D65 @ EYE[:, 1]))[0]


@pytest.mark.parametrize("shots", [1, 2])
def test_the_levels_against_the_formula_and_another_solver(shots):
    found = cv.optimise_lamp(NIKON, LEDS, shots=shots)
    assert found.weights.shape == (shots, 5)
    assert (found.weights.min() >= 0, found.weights.max()) == (True, 1)
    assert found.loss == pytest.approx(loss(found.weights), rel=0.003)
    polished = minimize(
        loss,
        found.weights.ravel(),
        bounds=[(0, None)] * 5 * shots,
        options={"maxiter": 4},
    )
    assert polished.fun > 0.999 * loss(found.weights)
    spectra = found.weights @ [channel[GRID] for channel in LEDS]
    assert_allclose([s[GRID] for s in found.spectra], spectra, atol=1e-12)
    ratio = np.array([f[GRID] for f in found.filters]) * light("D65") / spectra
    assert_allclose(ratio, ratio[0, 0], rtol=1e-6)
    assert found.vora_value == pytest.approx(cv.vora_value(NIKON, shots=found))


@needs_shared
@pytest.mark.parametrize(
    ("shots", "exposure", "figure"),
    [(1, 1e4, 1.670), (1, 1e6, 0.592), (2, 1e4, 1.200), (2, 1e6, 0.197)],
)
def test_the_ten_channel_lamp_on_unseen_samples(shots, exposure, figure):
    objective = cv.DeltaEObjective(illuminants="D65", method="CIE 2000", noise=exposure)
    found = cv.optimise_lamp(
        NIKON,
        SHARED / "lamps" / "spectratune_lab_10.csv",
        shots=shots,
        objective=objective,
        starts=3,
    )
    settings = {"training": "rawtoaces", "correction": "Perceptual", "noise": exposure}
    error = cv.colour_error(NIKON, shots=found.filters, **settings)
    assert error.expected_delta_E == pytest.approx(figure, rel=0.04)


@pytest.mark.filterwarnings("ignore:no choice of levels")
def test_a_line_between_the_grids_points_keeps_its_power():
    finest = np.linspace(400, 700, 6001)
    wide, narrow = (
        cv.optimise_lamp(NIKON, [led(peak + 5.5, width, 1, finest) for peak in PEAKS])
        for width in (2, 0.1)
    )
    assert_allclose(narrow.weights, wide.weights, atol=0.03)
    assert narrow.spectra[0].values.sum() == pytest.approx(
        narrow.weights.sum() * np.pi**0.5, rel=1e-3
    )


def test_it_writes_the_levels_and_the_spectra(tmp_path):
    found = cv.optimise_lamp(
        NIKON, dict(zip(["=1+1", *"bcde"], LEDS, strict=True)), shots=2, starts=1
    )
    found.write_levels(tmp_path / "levels.csv")
    found.write_spectra(tmp_path / "spectra.csv")
    _, *rows = csv.reader((tmp_path / "levels.csv").read_text().splitlines())
    assert [row[0] for row in rows] == ["'=1+1", *"bcde"]
    assert_allclose(np.array(rows)[:, 1:].astype(float), found.weights.T)
    read = colour.read_sds_from_csv_file(tmp_path / "spectra.csv")
    assert_allclose(read["Shot 2"].values, found.spectra[1].values)
    assert all(
        text in str(found)
        for text in ("linear dimming", "no fluorescence", f"{found.weights[1, 2]:.3f}")
    )


def test_a_lamps_tolerance_starts_from_its_design():
    found = cv.optimise_lamp(NIKON, LEDS, starts=1)
    spread = cv.analyse_tolerance(NIKON, found, draws=9)
    assert spread.delta_E_nominal == pytest.approx(
        cv.colour_error(NIKON, shots=found).mean
    )
    assert np.median(spread.delta_E_kept) > spread.delta_E_nominal


def test_a_dark_lamp_is_refused_and_a_dark_channel_left_off():
    for channels in (np.zeros((31, 3)), [led(900, wavelengths=FINE + 400)]):
        with pytest.raises(ValueError, match="the lamp is dark"):
            cv.optimise_lamp(NIKON, channels)
    with pytest.warns(cv.ColourVoraWarning, match='left "LED 770" off'):
        found = cv.optimise_lamp(NIKON, [led(770), *LEDS], starts=1)
    assert found.weights[0, 0] == 0
    with pytest.raises(ValueError, match="needs a noise model"):
        cv.optimise_lamp(NIKON, LEDS, objective=cv.DeltaEObjective())
    with pytest.raises(ValueError, match="mixes a lamp"):
        cv.colour_error(NIKON, shots=[found.filters[0], None])
