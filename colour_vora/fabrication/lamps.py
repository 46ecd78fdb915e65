"""
A tunable lamp in place of filters.

At the levels ``w``, a lamp acts as the filter ``Σ w[channel] spectrum[channel] /
illuminant``. The levels of all shots together minimise L, the expected squared ΔE of
"Colour error with noise" in docs/theory.rst.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import ClassVar

import numpy as np
from colour import LinearInterpolator, SpectralDistribution, SpectralShape

from colour_vora.evaluation.conditions import Conditions
from colour_vora.fabrication.shots.result import (
    local_optimum,
    training_line,
    warn_unless_better,
)
from colour_vora.inputs.arguments import Camera, Spectra, warn_if_given
from colour_vora.inputs.cameras import (
    Cameras,
    Refine,
    open_cameras,
    require_channels,
    warn_if_typical,
)
from colour_vora.inputs.filters import MAXIMUM_SHOTS
from colour_vora.inputs.lights_and_samples import as_channels, lamp_filters
from colour_vora.io.formats.delimited import encode_columns, write_csv
from colour_vora.optimisation.constraints import Constraints
from colour_vora.optimisation.design import MAXIMUM_DESIGN_WAVELENGTHS
from colour_vora.optimisation.objectives.criterion import (
    DeltaEObjective,
    as_conditions_of_shots,
)
from colour_vora.optimisation.objectives.expected import ExpectedError, LampError
from colour_vora.optimisation.solvers import best_run
from colour_vora.spectra.band import cut_off_lines
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.filters import SpectralFilter
from colour_vora.spectra.grid import bandwidths, extent
from colour_vora.spectra.weighting import binned_spectra
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_count, as_generator
from colour_vora.utilities.hints import Array, FilePath, Mask, Progress
from colour_vora.utilities.tables import Table
from colour_vora.utilities.text import listing
from colour_vora.utilities.views import Printable, View
from colour_vora.utilities.warning import warn

_MAXIMUM_LEVELS = 500
# A channel with less than this share of its power on the grid is left off.
_ELSEWHERE = 0.2


@dataclass(frozen=True, eq=False)
class LampDesign(Printable):
    """
    The result of :func:`optimise_lamp`.

    Attributes
    ----------
    weights : numpy.ndarray
        ``(shots, channels)``: drive levels, from 0 to a largest of 1.
    channels : tuple of str
        Their names, in the order given.
    spectra : tuple of colour.SpectralDistribution
        What the lamp gives at those levels, in the channels' units, at 1 nm.
    filters : tuple of SpectralFilter
        Each spectrum over the first illuminant, scaled to a common peak of 1. As
        ``shots`` they stand for the lamp, which loses no light.
    loss : float
        The expected squared ΔE under the lamp, on the objective's samples.
    loss_unfiltered : float
        That of one shot under the illuminant, at the whole exposure.
    vora_value : float
        Of the camera behind ``filters``, with the channels of all shots together.
    vora_value_unfiltered : float
        Of the bare camera.
    message : str
        How the levels were found.
    passband : tuple of float or None
        That of the cut-off in each of ``filters``, if there is one.
    peak : float
        The most that any channel collects from white, over what the bare camera would
        in the same time. Above 1, the exposure must be shortened, or it may clip.
    limitations : str
        What the model assumes.
    """

    limitations: ClassVar[str] = (
        "This assumes linear dimming (a channel keeps its spectrum at every level), no "
        "fluorescence, no other light, and a lamp as bright as the illuminant."
    )

    weights: Array
    channels: tuple[str, ...]
    spectra: tuple[SpectralDistribution, ...] = field(repr=False)
    filters: tuple[SpectralFilter, ...] = field(repr=False)
    loss: float
    loss_unfiltered: float
    vora_value: float
    vora_value_unfiltered: float
    message: str
    peak: float = 1
    passband: tuple[float, float] | None = field(default=None, repr=False)
    _conditions: str = field(default="ΔE", repr=False)

    def write_levels(self, path: FilePath) -> None:
        """Write the drive levels as CSV: a row for each channel, a column a shot."""
        shots = [spectrum.name for spectrum in self.spectra]
        write_csv(
            path, encode_columns(["channel", *shots], self.channels, self.weights.T)
        )

    def write_spectra(self, path: FilePath) -> None:
        """Write the spectra as CSV: a row for each wavelength, a column a shot."""
        shots = [spectrum.name for spectrum in self.spectra]
        values = np.column_stack([spectrum.values for spectrum in self.spectra])
        wavelengths = self.spectra[0].wavelengths.tolist()
        write_csv(path, encode_columns(["wavelength", *shots], wavelengths, values))

    def _view(self) -> View:
        rows = []
        for name, levels in zip(self.channels, self.weights.T, strict=True):
            rows.append([name, *(f"{level:.3f}" for level in levels)])
        return View(
            [
                Table(["Channel", *(spectrum.name for spectrum in self.spectra)], rows),
                training_line(self.loss_unfiltered, self.loss, self._conditions),
                self.message,
                self.limitations,
                f"White then gives one channel {self.peak:.1f}× the bare camera's "
                "signal, so check the pictures for clipping.",
                *cut_off_lines(self.passband),
            ]
        )


def optimise_lamp(
    sensitivities: Camera | Sequence[Camera] | Mapping[str, Camera],
    channels: Spectra,
    cmfs: Camera | None = None,
    *,
    shots: int = 1,
    objective: DeltaEObjective | None = None,
    starts: int = defaults.LAMP_STARTS,
    seed: int = defaults.SEED,
    passband: tuple[float, float] | None = None,
    shape: SpectralShape | None = None,
    progress: Progress | None = None,
) -> LampDesign:
    """
    Set a tunable lamp so that the camera records colours as under the illuminant.

    Parameters
    ----------
    sensitivities, cmfs
        As for :func:`optimise_shots`.
    channels
        The spectrum of each of the lamp's channels at full power, in one unit: spectra,
        an array ``(n, channels)``, a file or a folder.
    shots, objective, starts, seed, passband, progress
        As for :func:`optimise_shots`.
    shape
        The range of wavelengths. The work is done at 1 nm, and a channel that is
        narrower still keeps its power.

    Returns
    -------
    LampDesign
        See its ``limitations``.

    Examples
    --------
    >>> import colour
    >>> import colour_vora as cv
    >>> leds = [colour.sd_gaussian(peak, 15) for peak in range(420, 680, 30)]
    >>> cv.optimise_lamp("Nikon 5100 (NPL)", leds, shots=2).weights.shape
    (2, 9)
    """
    shots = as_count(shots, "shots", 1, MAXIMUM_SHOTS)
    starts = as_count(starts, "starts", 1, 10_000)
    rng = as_generator(seed)
    if starts <= 2:
        warn_if_given("seed", seed, defaults.SEED, "the first 2 starts are not random")
    cameras = open_cameras(
        sensitivities,
        cmfs,
        shape,
        several=True,
        passband=passband,
        refine=Refine.ALWAYS,
        most=MAXIMUM_DESIGN_WAVELENGTHS,
    )
    require_channels(cameras, shots)
    conditions = as_conditions_of_shots(objective, cameras)
    lamp = as_channels(channels, cameras)
    design = design_lamp(cameras, lamp, conditions, shots, rng, starts, progress)
    warn_if_typical(cameras, shots)
    warn_unless_better(design.loss, design.loss_unfiltered, "levels")
    return design


def design_lamp(
    cameras: Cameras,
    channels: tuple[Curves, ...],
    conditions: Conditions,
    shots: int,
    rng: np.random.Generator,
    starts: int = defaults.LAMP_STARTS,
    progress: Progress | None = None,
) -> LampDesign:
    """Return the design, for arguments that have been through the door."""
    if len(channels) * shots > _MAXIMUM_LEVELS:
        raise ValueError(
            f"the design is too large: {shots} shots of {len(channels):,} channels "
            f"make {len(channels) * shots:,} levels, and the limit is "
            f"{_MAXIMUM_LEVELS}"
        )
    cameras = cameras.for_a_lamp()
    grid = cameras.wavelengths
    expected = ExpectedError(conditions, cameras, shots)
    spectra = binned_spectra(channels, grid)
    used = _usable(channels, spectra, grid)
    if not (spectra[used] @ expected.tables.luminosity > 0).any():
        raise ValueError(f"the lamp is dark: no channel gives light on {extent(grid)}")

    weights = np.zeros((shots, len(channels)))
    weights[:, used], loss = _best_levels(
        expected, spectra[used], grid, rng, starts, progress
    )
    weights /= weights.max()
    # What each shot gives, when the lamp is as bright as the illuminant: (shots, n).
    as_bright = weights @ spectra
    as_bright /= (as_bright @ expected.tables.luminosity).mean()

    # The result spans all that the sensors see, and its filters include any cut-off.
    bare_cameras = cameras.without_cut_off()
    wide = bare_cameras.wavelengths
    names = [f"Shot {i + 1}" for i in range(shots)]
    emitted = weights @ binned_spectra(channels, wide)
    passed = emitted * cameras.times_cut_off(np.ones(len(grid)))
    filters = lamp_filters(passed, conditions.lights[0], wide, names)
    F = np.array([filter.values for filter in filters])
    return LampDesign(
        weights=weights,
        channels=tuple(channel.name for channel in channels),
        spectra=tuple(
            SpectralDistribution(
                power, wide, name=name, interpolator=LinearInterpolator
            )
            for power, name in zip(emitted, names, strict=True)
        ),
        filters=filters,
        loss=loss,
        loss_unfiltered=ExpectedError(conditions, bare_cameras, shots).bare(),
        vora_value=fmean(bare_cameras.vora_values(F).values()),
        vora_value_unfiltered=fmean(bare_cameras.vora_values().values()),
        message=local_optimum(starts),
        peak=float((expected.tables.radiant @ as_bright.T).max()),
        passband=cameras.passband,
        _conditions=conditions.design_in_words(),
    )


def _best_levels(
    expected: ExpectedError,
    spectra: Array,
    grid: Array,
    rng: np.random.Generator,
    starts: int,
    progress: Progress | None,
) -> tuple[Array, float]:
    """Return the levels of least L, ``(shots, channels)`` at any scale, and that L."""
    shots = expected.shots
    # The unknowns are each channel's share of the power, so that all weigh alike.
    powers = spectra.sum(axis=1)
    objective = LampError(expected, spectra / powers[:, None])
    count = shots * len(powers)
    constraints = Constraints(np.zeros(count), np.ones(count), 0, np.eye(count))

    # The first two starts deal the channels out to the shots in order of wavelength:
    # singly, and in pairs. The rest are random.
    rank = np.argsort(np.argsort(spectra @ grid / powers))
    initial = []
    for at_a_time in (1, 2):
        dealt = (rank // at_a_time) % shots == np.arange(shots)[:, None]
        initial.append(np.where(dealt, 1.05, 0.05).ravel())
    initial.extend(rng.uniform(0.05, 1, (starts, count)))

    run = best_run(objective, constraints, initial[:starts], progress)
    if not run.converged:
        warn(f"the best setting of the lamp stopped early. {run.message}")
    shares = np.where(run.f > 1e-9 * run.f.max(), run.f, 0)
    return shares.reshape(shots, -1) / powers, run.losses[-1]


def _usable(channels: tuple[Curves, ...], spectra: Array, grid: Array) -> Mask:
    """Return which channels the grid describes, and warn of the others."""
    totals = np.array(
        [bandwidths(c.wavelengths) @ c.values[:, 0].clip(0) for c in channels]
    )
    used = spectra @ bandwidths(grid) > _ELSEWHERE * totals
    if used.any() and not used.all():
        off = [c.name for c, kept in zip(channels, used, strict=True) if not kept]
        warn(
            f"left {listing(off)} off: a channel is not used if it is dark, or if it "
            f"lies mostly outside {extent(grid)}"
        )
    return used
