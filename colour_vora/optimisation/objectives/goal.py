"""The argument ``objective``: checked once, then set up on any grid."""

from __future__ import annotations

from dataclasses import dataclass

from colour_vora.datasets.reflectances import RAWTOACES_PATCHES
from colour_vora.evaluation.conditions import formula_and_lights, noise_in_words
from colour_vora.evaluation.difference import SMOOTH_METHODS, Comparison
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.inputs.arguments import Spectra
from colour_vora.inputs.cameras import Cameras
from colour_vora.inputs.scene import Setting, as_setting
from colour_vora.optimisation.objectives.delta_e import MeanDeltaE
from colour_vora.optimisation.objectives.difference_gradients import (
    SQUARED_DIFFERENCE_METHODS,
)
from colour_vora.optimisation.objectives.expected import ExpectedError
from colour_vora.optimisation.objectives.fit import OBJECTIVE_TARGETS, FitObjective
from colour_vora.optimisation.objectives.interface import FilterObjective
from colour_vora.utilities.checks import choose

_TRAINING_ILLUMINANTS = ("D65", "A", "LED-B3")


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
        A :class:`NoiseModel`, or just its exposure. Light then counts, so the filter
        is as dark as it is worth being.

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
    method: str = "CIE 1976"
    noise: NoiseModel | float | None = None

    def __post_init__(self) -> None:
        noise = as_noise(self.noise)
        methods = SQUARED_DIFFERENCE_METHODS if noise is None else SMOOTH_METHODS
        method = choose(self.method, methods, "method")
        object.__setattr__(self, "noise", noise)
        object.__setattr__(self, "method", method)


@dataclass(frozen=True, eq=False)
class Goal:
    """A fit by its ``name`` or, in a ``setting``, the ΔE formula of that name."""

    name: str
    setting: Setting | None = None
    noise: NoiseModel | None = None

    def objective(self, cameras: Cameras, alpha: float = 0) -> FilterObjective:
        """Return what a solver minimises for ``cameras``."""
        if self.setting is None:
            Q, V = cameras.bases()
            return FitObjective(Q, OBJECTIVE_TARGETS[self.name](cameras.X, V), alpha)
        if self.noise is None:
            return MeanDeltaE(cameras, self.setting.scene(cameras), self.name)
        return self.expected_error(cameras, 1)

    def require_noise(self) -> tuple[Setting, NoiseModel]:
        """Refuse a goal that cannot guide several shots, or a lamp."""
        if self.setting is None or self.noise is None:
            raise ValueError(
                "objective needs a noise model here, for without noise the faintest "
                "tint does as well as a strong one; give a DeltaEObjective(noise=...)"
            )
        return self.setting, self.noise

    def in_words(self) -> str:
        """Return the conditions of L, the loss with noise."""
        setting, noise = self.require_noise()
        what = formula_and_lights(self.name, (light.name for light in setting.lights))
        return (
            f"{what}, {noise_in_words(noise)}, on the "
            f"{len(setting.samples.names):,} samples that it was designed on"
        )

    def expected_error(self, cameras: Cameras, shots: int) -> ExpectedError:
        """Return L for so many ``shots``; for several cameras, their mean."""
        setting, noise = self.require_noise()
        return ExpectedError(
            Comparison(setting.scene(cameras), self.name), noise, shots
        )

    def objectives(self, cameras: Cameras) -> list[FilterObjective]:
        """Return the objectives whose mean a ``cameras`` minimises."""
        if self.noise is not None:
            return [self.expected_error(cameras, 1)]
        return [self.objective(camera) for camera in cameras.each()]


def as_goal(objective: object, cameras: Cameras) -> Goal:
    """Return a user's ``objective``."""
    if not isinstance(objective, DeltaEObjective):
        return Goal(choose(objective, OBJECTIVE_TARGETS, "objective"))
    reflectances, illuminants = objective.reflectances, objective.illuminants
    setting = as_setting(
        cameras,
        RAWTOACES_PATCHES if reflectances is None else reflectances,
        _TRAINING_ILLUMINANTS if illuminants is None else illuminants,
    )
    return Goal(objective.method, setting, as_noise(objective.noise))
