"""One filter for several cameras."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora.algebra.fit import dense_hessian
from colour_vora.optimisation.problem import mean_of
from tests.noise_reference import dense_loss
from tests.optimisation.losses import loss_of
from tests.reference import (
    GRID,
    NIKON,
    SHARED,
    Q,
    X,
    differences,
    needs_shared,
    random_filter,
    vora,
)

CANON = cv.MSDS_CAMERAS["Canon EOS 5D Mark II"].copy()[GRID]
FOUR = np.column_stack([Q, Q[:, 1] ** 2])


@needs_shared
@pytest.mark.parametrize(
    ("patterns", "count", "value"),
    [
        (["Canon_EOS*"], 20, 0.988838),
        (["*EOS_R5_*", "*ILCE-7M4*", "*D850*"], 3, 0.968590),
    ],
)
def test_the_known_optima(patterns, count, value):
    paths = [
        path for pattern in patterns for path in (SHARED / "cameras").glob(pattern)
    ]
    design = cv.optimise_filter(paths)
    assert len(design.vora_values) == count
    assert design.vora_value == pytest.approx(value, abs=1e-6)
    assert design.iterations < 10


@pytest.mark.parametrize("count", [1, 3])
def test_the_hessian_of_the_mean_is_exact(count):
    loss, f = (
        mean_of([loss_of(c, "Vora") for c in [Q, CANON, FOUR] * count]),
        random_filter(0),
    )
    assert_allclose(
        loss(f).gradient(), differences(lambda f: loss(f).loss, f), atol=1e-8
    )
    numeric = differences(lambda f: loss(f).gradient(), f)
    assert_allclose(
        dense_hessian(loss(f).diagonal(), loss(f).factor(), None), numeric, atol=1e-7
    )


@pytest.mark.parametrize("basis", [8, None])
def test_each_camera_is_reported_and_the_mean_is_an_optimum(basis):
    cameras = {"Nikon": Q, "Canon": CANON, "Four": FOUR}
    design = cv.optimise_filter(cameras, basis=basis)
    f = design.filter.values
    assert design.vora_values == pytest.approx(
        {name: vora(c, X, f) for name, c in cameras.items()}
    )
    assert design.vora_values_unfiltered == pytest.approx(
        {name: vora(c, X) for name, c in cameras.items()}
    )
    assert (
        design.vora_value
        == pytest.approx(np.mean([*design.vora_values.values()]))
        == design.history[-1]
    )
    assert f"{vora(FOUR, X, f):.4f}" in str(design)
    other = cv.optimise_filter(cameras, basis=basis, method="Gradient")
    assert design.vora_value == pytest.approx(other.vora_value, abs=1e-6)


def test_lists_names_and_arrays_are_cameras_but_single_curves_are_channels():
    expected = cv.optimise_filter({"a": Q, "b": CANON}).vora_value
    for cameras in ([Q, CANON], np.array([Q, CANON]), [NIKON, "Canon EOS 5D Mark II"]):
        assert cv.optimise_filter(cameras).vora_value == pytest.approx(expected)
    for channels in (NIKON.to_sds(), dict(zip("RGB", NIKON.to_sds(), strict=True))):
        assert cv.optimise_filter(channels).vora_value == pytest.approx(0.95906358)


def test_the_mean_of_another_objective():
    objective = cv.DeltaEObjective(illuminants="D65", method="CIE 2000", noise=1e5)

    def mean(design):
        return np.mean([dense_loss(c, [design.filter.values], 1e5) for c in (Q, CANON)])

    shared = cv.optimise_filter([Q, CANON], objective=objective)
    assert shared.losses[-1] == pytest.approx(mean(shared), rel=1e-4)
    assert mean(shared) < min(
        mean(cv.optimise_filter(c, objective=objective)) for c in (Q, CANON)
    )


def test_a_loser_and_a_bad_camera_are_named():
    with pytest.warns(cv.ColourVoraWarning, match='lowers the Vora-Value of "eye"'):
        cv.optimise_filter({"Nikon": Q, "eye": X})
    with pytest.raises(ValueError, match=r'"dead".*all zero'):
        cv.optimise_filter({"Nikon": Q, "dead": 0 * Q})
