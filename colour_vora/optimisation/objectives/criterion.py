"""The argument ``objective``: checked once, then set up on any grid."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from colour_vora.evaluation.conditions import Conditions, as_conditions
from colour_vora.evaluation.difference import SMOOTH_METHODS
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.inputs.arguments import Spectra
from colour_vora.inputs.cameras import Cameras
from colour_vora.optimisation.objectives.delta_e import MeanDeltaE
from colour_vora.optimisation.objectives.difference_gradients import (
    SQUARED_DIFFERENCE_METHODS,
)
from colour_vora.optimisation.objectives.expected import ExpectedError
from colour_vora.optimisation.objectives.fit import (
    OBJECTIVE_TARGETS,
    FitObjective,
    FitTarget,
)
from colour_vora.optimisation.objectives.interface import FilterObjective
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import choose


@dataclass(frozen=True, eq=False)
class DeltaEObjective:
    """
    Colour error, as the ``objective`` of a design or a search.

    It is the mean ΔE after a least-squares matrix or, with ``noise``, the expected
    squared ΔE after the ``"Perceptual"`` matrix: the loss L of :doc:`/theory`.

    The design starts from the Vora design, so it is never worse than that on these
    samples. On others it may be: :doc:`/colour-error` says when to pick which.

    Parameters
    ----------
    reflectances
        As for :func:`colour_error`; by default the 190 rawtoaces patches, so that the
        default report is on samples that the design has not seen.
    illuminants
        As for :func:`colour_error`; by default D65, A and LED-B3.
    method
        ``"CIE 1976"``, ``"CIE 1994"`` or ``"CIE 2000"``; with noise, ``"CMC"`` and
        ``"DIN99"`` too.
    noise
        A :class:`NoiseModel`, or just its exposure. Lost light then adds noise, so the
        filter absorbs only where its gain in colour outweighs that.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> design = cv.optimise_filter(camera, objective=cv.DeltaEObjective())
    >>> error = cv.colour_error(camera, transmittance=design.filter, method="CIE 1976")
    >>> round(error.mean, 2)
    0.92
    """

    reflectances: Spectra | None = None
    illuminants: Spectra | None = None
    method: str = defaults.OBJECTIVE_DELTA_E
    noise: NoiseModel | float | None = None

    def __post_init__(self) -> None:
        noise = as_noise(self.noise)
        methods = SQUARED_DIFFERENCE_METHODS if noise is None else SMOOTH_METHODS
        method = choose(self.method, methods, "method")
        object.__setattr__(self, "noise", noise)
        object.__setattr__(self, "method", method)


# What shots and lamps are designed for, unless the user says.
_OBJECTIVE_FOR_SHOTS = DeltaEObjective(
    illuminants=defaults.ILLUMINANT, method=defaults.DELTA_E, noise=defaults.EXPOSURE
)

#: What a filter is judged by: the fit to a target, or the ΔE under some conditions.
Criterion: TypeAlias = FitTarget | Conditions


def objective_name(value: object) -> str:
    """Return the objective that ``value`` names, in our own spelling."""
    if isinstance(value, str):
        value = value.replace("Δ", "Delta")
    return choose(value, [*OBJECTIVE_TARGETS, "Delta-E"], "objective")


def as_criterion(
    objective: object, cameras: Cameras, delta_e: DeltaEObjective | None = None
) -> Criterion:
    """Return a user's ``objective``. The name "Delta-E" stands for ``delta_e``."""
    if not isinstance(objective, DeltaEObjective):
        name = objective_name(objective)
        if name in OBJECTIVE_TARGETS:
            return OBJECTIVE_TARGETS[name]
        objective = delta_e or DeltaEObjective()
    reflectances = objective.reflectances
    if reflectances is None:
        reflectances = defaults.TRAINING
    illuminants = objective.illuminants
    if illuminants is None:
        illuminants = defaults.OBJECTIVE_ILLUMINANTS
    return as_conditions(
        cameras,
        reflectances=reflectances,
        illuminants=illuminants,
        training=None,
        method=objective.method,
        correction=None,
        noise=objective.noise,
    )


def as_conditions_of_shots(objective: object, cameras: Cameras) -> Conditions:
    """Return the ``objective`` of several shots or of a lamp, which needs noise."""
    if objective is None:
        objective = _OBJECTIVE_FOR_SHOTS
    criterion = as_criterion(objective, cameras, _OBJECTIVE_FOR_SHOTS)
    if not isinstance(criterion, Conditions) or criterion.noise is None:
        raise ValueError(
            "objective needs a noise model here, because without noise the faintest "
            "tint does as well as a strong one; give a DeltaEObjective(noise=...)"
        )
    return criterion


def objectives_for(
    criterion: Criterion, cameras: Cameras, alpha: float = 0, shots: int = 1
) -> list[FilterObjective]:
    """
    Return the objectives whose mean the ``cameras`` minimise.

    Only a fit takes ``alpha``, and only a ΔE with noise takes several ``shots``.
    """
    if isinstance(criterion, FitTarget):
        objectives: list[FilterObjective] = []
        for camera in cameras.each():
            Q, V = camera.bases()
            objectives.append(FitObjective(Q, criterion.curves(camera.X, V), alpha))
        return objectives
    if criterion.noise is None:
        return [MeanDeltaE(criterion, camera) for camera in cameras.each()]
    return [ExpectedError(criterion, cameras, shots)]
