"""Cameras side by side: their scores, their colour error, and what a filter gains."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace

import numpy as np
from colour import SpectralShape

from colour_vora.evaluation.conditions import Conditions, as_conditions
from colour_vora.evaluation.correction import mean_error
from colour_vora.evaluation.metamerism import (
    metamerism_index,
    open_test_colours,
    require_colour,
)
from colour_vora.evaluation.noise import NoiseModel
from colour_vora.evaluation.ranking_table import COLUMNS, Ranking
from colour_vora.evaluation.weighted_vora import weighted_vora_value
from colour_vora.inputs.arguments import Camera, Filter, Spectra
from colour_vora.inputs.cameras import Cameras, warn_if_typical
from colour_vora.inputs.candidates import Candidates, as_candidates, camera_opener
from colour_vora.inputs.lights_and_samples import Samples
from colour_vora.optimisation.constraints import make_constraints
from colour_vora.optimisation.design import design_filter
from colour_vora.optimisation.objectives.fit import VORA
from colour_vora.optimisation.problem import Problem
from colour_vora.optimisation.result import FilterDesign
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.grid import VISIBLE, covered
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import choose, naming
from colour_vora.utilities.hints import FilePath, Progress
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import Finding, held_warnings, warn

_LEGEND = (
    "Weighted is the Vora-Value under that light, on the samples that the matrix was "
    "fitted to.",
    "Index is the metamerism index. Filtered is behind the default design; Light is "
    "what that passes.",
)


@dataclass(frozen=True)
class CameraComparison:
    """
    One camera's row in :func:`compare_cameras`.

    A figure that the camera cannot have is ``None``.

    Attributes
    ----------
    name : str
        The camera's own name if it came from a file, or its key in your own mapping.
    rank : int
        Its place by the figure that the table is sorted by, from 1.
    vora_value : float
        Its :func:`vora_value`.
    weighted_vora_value : float or None
        Its :func:`vora_value` under the call's lights, on the samples that the matrix
        is fitted to.
    metamerism_index : float or None
        Its :func:`sensitivity_metamerism_index`. That keeps its own light and samples,
        so that it can be held against a data sheet.
    delta_E_mean : float or None
        The ``mean`` of its :func:`colour_error` or, with noise, the
        ``expected_delta_E``.
    delta_E_maximum : float or None
        The ``maximum`` of its :func:`colour_error`, which is always without noise.
    designed_vora_value : float or None
        Its Vora-Value behind the default design of :func:`optimise_filter`.
    designed_delta_E_mean : float or None
        Its ``delta_E_mean`` behind that filter.
    designed_mean_transmittance : float or None
        The share of the light that this filter passes.
    """

    name: str
    rank: int
    vora_value: float
    weighted_vora_value: float | None = None
    metamerism_index: float | None = None
    delta_E_mean: float | None = None
    delta_E_maximum: float | None = None
    designed_vora_value: float | None = None
    designed_delta_E_mean: float | None = None
    designed_mean_transmittance: float | None = None


def compare_cameras(
    cameras: Mapping[str, Camera] | Sequence[Camera] | FilePath | None = None,
    cmfs: Camera | None = None,
    *,
    by: str = "vora_value",
    transmittance: Filter | None = None,
    reflectances: Spectra | None = None,
    illuminants: Spectra | None = None,
    training: Spectra | None = None,
    method: str = defaults.DELTA_E,
    correction: str | None = None,
    noise: NoiseModel | float | None = None,
    shape: SpectralShape | None = None,
    progress: Progress | None = None,
) -> list[CameraComparison]:
    """
    Return each camera's scores and colour error, bare and behind a designed filter.

    A figure that a camera cannot have, such as a monochrome sensor's ΔE, is ``None``,
    and a warning says why. A warning that several cameras share comes once, with their
    names. :doc:`/scoring` explains the figures.

    Parameters
    ----------
    cameras
        As for :func:`rank_cameras`. In a folder, a camera that cannot be read or
        scored is skipped with a warning. Any other bad camera is an error.
    cmfs, shape
        As for :func:`vora_value`, without batches.
    by
        The figure to sort by: a field of :class:`CameraComparison`, such as
        ``"delta_E_mean"``. The best comes first, which for a ΔE is the lowest. Cameras
        that lack the figure come last, in order of their Vora-Values.
    transmittance
        A filter that is on every camera for every figure, such as an IR-cut filter.
        The designed filter goes in front of it.
    reflectances, illuminants, training, method, correction, noise
        The conditions of the ΔE, as for :func:`colour_error`.
    progress
        Called after each camera, with the number done and the number in all.

    Returns
    -------
    list of CameraComparison
        It prints as a table, and ``pandas.DataFrame`` accepts it.

    Examples
    --------
    >>> import colour_vora as cv
    >>> for row in cv.compare_cameras(by="delta_E_mean"):
    ...     print(row.rank, row.name, round(row.delta_E_mean, 2))
    1 Canon EOS 5D Mark II 0.69
    2 Nikon 5100 (NPL) 1.08
    3 Sigma SDMerill (NPL) 2.06
    """
    by = choose(by, COLUMNS, "figure to sort by")
    open_camera = camera_opener(cmfs, transmittance, shape, needs_grid=True)
    opened, findings = _open_each(as_candidates(cameras), open_camera)
    sensors = {name: camera.sensor for name, camera in opened.items()}
    together = replace(next(iter(opened.values())), sensors=sensors)
    conditions = test_colours = None
    # A grid in the infrared has no colours, but it still has its Vora-Values.
    is_visible = covered(VISIBLE, together.wavelengths).any()
    with nullcontext() if is_visible else _unless_impossible():
        conditions = as_conditions(
            together,
            reflectances=reflectances,
            illuminants=illuminants,
            training=training,
            method=method,
            correction=correction,
            noise=noise,
        )
        test_colours = open_test_colours(together)

    figures = {}
    for done, (name, camera) in enumerate(opened.items(), 1):
        with held_warnings() as found:
            figures[name] = _figures(camera, conditions, test_colours)
        findings[name] += found
        if progress:
            progress(done, len(opened))
    _warn_once_each(findings)
    return _ranked(figures, by, _notes(conditions, together))


def _open_each(
    candidates: Candidates, open_camera: Callable[[object], Cameras]
) -> tuple[dict[str, Cameras], dict[str, list[Finding]]]:
    """Return the cameras that can be scored, and their warnings, by their names."""
    opened = {}
    findings = {}
    skipped = []
    for key, camera in candidates.cameras.items():
        name = candidates.names[key]
        try:
            with naming(f'"{key}"'), held_warnings() as found:
                opened[name] = open_camera(camera)
            findings[name] = found
        except ValueError as error:
            if key not in candidates.in_folders:
                raise
            skipped.append(error)
    if not opened:
        raise skipped[0] if skipped else ValueError("cameras is empty")
    for reason in skipped:
        warn(f"skipped {reason}")
    return opened, findings


def _figures(
    camera: Cameras,
    conditions: Conditions | None,
    test_colours: tuple[Curves, Samples] | None,
) -> dict[str, float]:
    """Return the figures that one camera can have, by the names of their fields."""
    figures = {"vora_value": float(camera.vora_value())}
    design = None
    with _unless_impossible():
        design = _default_design(camera)
        figures["designed_vora_value"] = design.vora_value
        figures["designed_mean_transmittance"] = design.mean_transmittance
    if test_colours is not None:
        with _unless_impossible():
            figures["metamerism_index"] = float(metamerism_index(camera, *test_colours))
    if conditions is None:
        return figures

    with _unless_impossible():
        training = conditions.for_design().samples
        value = weighted_vora_value(camera, conditions.lights, training)
        figures["weighted_vora_value"] = float(value)
    with _unless_impossible():
        figures |= _colour_errors(camera, conditions, design)
    return figures


def _colour_errors(
    camera: Cameras, conditions: Conditions, design: FilterDesign | None
) -> dict[str, float]:
    """Return the ΔE of the camera as it is given, and behind any ``design`` too."""
    require_colour(camera)
    filters = {"delta_E_mean": camera.f}
    if design is not None:
        filters["designed_delta_E_mean"] = camera.f * design.filter.values
    simulation = conditions.simulate(camera)
    tables = simulation.tables
    correction = conditions.correction_for(camera)
    fits = [
        correction.fit(simulation, tables.camera_behind(f)) for f in filters.values()
    ]
    # One call of colour's formula serves both, which makes the table faster.
    XYZ = np.array([fit.colours(tables.reflectances) for fit in fits])
    errors = simulation.delta_E(simulation.to_Lab(XYZ))  # (filters, lights, samples)
    means = errors.mean(axis=(1, 2)).tolist()
    if conditions.noise is not None:
        means = [mean_error(simulation, fit) for fit in fits]
    return dict(
        zip(filters, means, strict=True), delta_E_maximum=float(errors[0].max())
    )


@contextmanager
def _unless_impossible() -> Iterator[None]:
    """Let the table go on without a figure that this camera cannot have."""
    try:
        yield
    except ValueError as error:
        warn(f"some figures are missing: {error}")


def _default_design(camera: Cameras) -> FilterDesign:
    """Return the default design, with any filter as a part of the camera."""
    warn_if_typical(camera)
    if camera.filters is not None:
        sensor = replace(camera.sensor, front=camera.filters.parts[0])
        camera = replace(camera, sensors={camera.name: sensor}, filters=None)
    constraints = make_constraints(defaults.BASIS, defaults.BOUNDS, None, camera.band)
    return design_filter(Problem(camera, constraints), VORA, warns_of_faults=True)


def _warn_once_each(findings: Mapping[str, list[Finding]]) -> None:
    """Give each kind of warning once, with the names of the cameras that have it."""
    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    for name, found in findings.items():
        for finding in found:
            kinds[finding.summary][name] = finding.message
    for summary, messages in kinds.items():
        # If every camera has the warning, a few names are enough.
        most = 8 if len(messages) == len(findings) else len(messages)
        names = listing(messages, most=most)
        message, *others = set(messages.values())
        text = summary if others else message
        warn(text if text.startswith(names) else f"{names}: {text}")


def _ranked(
    figures: Mapping[str, dict[str, float]], by: str, notes: list[str]
) -> Ranking:
    """Return the records in order, with those that lack the figure ``by`` last."""
    if not any(by in each for each in figures.values()):
        warn(f'by="{by}" is a figure that no camera has, so the Vora-Value is used')
        by = "vora_value"
    sign = 1 if COLUMNS[by].lower_is_better else -1

    def place(name: str) -> tuple[bool, float, float]:
        own = figures[name]
        return by not in own, sign * own.get(by, 0), -own["vora_value"]

    records = [
        CameraComparison(name, rank, **figures[name])
        for rank, name in enumerate(sorted(figures, key=place), 1)
    ]
    return Ranking(records, by, notes=notes)


def _notes(conditions: Conditions | None, cameras: Cameras) -> list[str]:
    """Return the lines that explain the table."""
    if conditions is None:
        return []
    line = conditions.in_words(cameras.wavelengths, all_with_noise=True)
    if conditions.noise is not None:
        line += " The maximum ΔE is without noise."
    return [line, *_LEGEND]
