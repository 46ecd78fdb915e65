"""The front door for someone who wants better colour."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike, fspath

import numpy as np
from colour import SpectralShape

from colour_vora.advice.result import Advice, fallbacks
from colour_vora.advice.routes import (
    DARK_BOUND,
    REAL_ERROR,
    USUAL_BOUND,
    WORTH_GOING_DARK,
    Option,
    Routes,
    route_of,
)
from colour_vora.advice.steps import ADD_PASSBAND, Request
from colour_vora.evaluation.conditions import Conditions, as_conditions
from colour_vora.evaluation.difference import SMOOTH_METHODS
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.fabrication.shots.design import require_search_fits
from colour_vora.inputs.arguments import Camera, Spectra, items_of
from colour_vora.inputs.cameras import (
    ONE_FILTER_NEEDS_CURVES,
    Cameras,
    open_cameras,
)
from colour_vora.inputs.catalogue import (
    CATALOGUES,
    Catalogue,
    CatalogueSource,
    as_catalogue,
)
from colour_vora.inputs.filters import MAXIMUM_SHOTS
from colour_vora.inputs.lights_and_samples import as_channels
from colour_vora.optimisation.design import MAXIMUM_DESIGN_WAVELENGTHS
from colour_vora.spectra.curves import Curves
from colour_vora.spectra.grid import describe, grid_wavelengths
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import as_count, choose
from colour_vora.utilities.hints import Progress
from colour_vora.utilities.warning import Finding, held_warnings, warn

# The expected ΔE is known to this share.
_MEASURABLE = 0.005
# Behind an IR-cut filter, a camera keeps less than this share of its peak from 700 nm
# on. The 52 of rawtoaces-data keep at most 0.02.
_CUT_AT_700 = 0.1


def advise(
    sensitivities: Camera | Sequence[Camera] | Mapping[str, Camera],
    cmfs: Camera | None = None,
    *,
    noise: NoiseModel | float = defaults.EXPOSURE,
    catalogues: Sequence[CatalogueSource] | CatalogueSource | None = None,
    lamp: Spectra | None = None,
    shots: int = defaults.SHOTS,
    illuminants: Spectra = defaults.ILLUMINANT,
    training: Spectra = defaults.TRAINING,
    reflectances: Spectra = defaults.REFLECTANCES,
    method: str = defaults.DELTA_E,
    passband: tuple[float, float] | None = None,
    shape: SpectralShape | None = None,
    progress: Progress | None = None,
) -> Advice:
    """
    Put the routes to better colour side by side, and say which to take.

    They are: do nothing; a better correction alone; a stock filter; a designed one;
    several shots through either; and a tunable lamp, if one is given.

    Parameters
    ----------
    sensitivities
        A camera; several, as for :func:`optimise_filter`, that are to share their
        filters; or ``"any"``, for a camera whose curves you lack.
    cmfs, illuminants, method, shape
        As for :func:`colour_error`.
    noise
        A :class:`NoiseModel`, or its exposure: 10,000 electrons is one well-lit pixel,
        and a million is about a patch of 10 × 10.
    catalogues
        Each as for :func:`search_catalogue`; by default ``"lee"`` and ``"isuzu"``, as
        far as their extras are installed.
    lamp
        The ``channels`` of :func:`optimise_lamp`.
    shots
        How many, for the routes that take several; 1 leaves those out.
    training, reflectances
        The samples that every route is designed on, and those that it is judged on.
    passband
        For a sensor with no UV/IR-cut filter: the band, in nm, of one that every route
        but the first then includes.
    progress
        Called with the routes done and the routes in all.

    Returns
    -------
    Advice
        A sequence of :class:`Option`, best first. It prints as the recommendation, a
        table of the routes, and the steps to take. Its figures are simulated. Warnings
        about filters concern only those that it advises.

    Examples
    --------
    >>> import colour_vora as cv
    >>> advice = cv.advise("Nikon 5100 (NPL)", catalogues="lee")
    >>> advice.recommended.description, round(advice.recommended.expected_delta_E, 2)
    ('Lee L107 Light Rose / L122 Fern Green', 0.31)
    """
    training = defaults.TRAINING if training is None else training
    reflectances = defaults.REFLECTANCES if reflectances is None else reflectances
    shots = as_count(shots, "shots", 1, MAXIMUM_SHOTS)
    model = as_noise(noise)
    if model is None:
        raise ValueError(
            "noise is needed, since the best route depends on the exposure"
        )
    cameras = open_cameras(
        sensitivities,
        cmfs,
        shape,
        several=True,
        passband=passband,
        most=MAXIMUM_DESIGN_WAVELENGTHS,
    )
    bare_sensors = cameras.without_cut_off()
    k = cameras.channel_count
    if k * shots < 3:
        raise ValueError(
            f"colour needs three channels over all shots, and the camera has {k}; give "
            f"shots= as {math.ceil(3 / k)} or more"
        )
    conditions = as_conditions(
        bare_sensors,
        reflectances=reflectances,
        illuminants=illuminants,
        training=training,
        method=choose(method, SMOOTH_METHODS, "method"),
        correction=None,  # Each route has its own.
        noise=model,
    )
    assert conditions.training is not None
    grid = bare_sensors.wavelengths
    if np.array_equal(conditions.samples.at(grid), conditions.training.at(grid)):
        raise ValueError(
            "training and reflectances are the same; a design must be judged on others"
        )
    stock, notes = _stock(catalogues, cameras, conditions.for_design(), shots)
    channels = None if lamp is None else as_channels(lamp, bare_sensors)
    routes = Routes(cameras, conditions)
    held = _worked_out(routes, stock, channels, shots, progress)
    options = sorted(held, key=lambda option: option.expected_delta_E)

    if lamp is not None:
        notes.append(
            "The lamp is dimmed until no channel gets more light than a bare one. It "
            "is taken to dim linearly, and nothing to fluoresce."
        )
    if cameras.typical:
        notes.append(ONE_FILTER_NEEDS_CURVES)
    own_shape = shape is not None or (
        passband is None and not np.array_equal(grid, grid_wavelengths(None))
    )
    request = Request(
        cameras=_as_typed(sensitivities, "CAMERA"),
        has_curves=len(cameras.sensors) == 1 and not cameras.typical,
        read_noise=model.read_noise,
        method=conditions.method,
        illuminants=_as_typed(illuminants, "LIGHT"),
        training=_as_typed(training, "SAMPLES")[0],
        reflectances=_as_typed(reflectances, "SAMPLES")[0],
        observer=None if cmfs is None else _as_typed(cmfs, "OBSERVER")[0],
        lamp=None if lamp is None else _as_typed(lamp, "LAMP")[0],
        shape=(grid[0], grid[-1], grid[1] - grid[0]) if own_shape else None,
        passband=cameras.passband,
    )
    advice = Advice(
        cameras.name,
        (*_assumptions(cameras, conditions, options), *notes),
        tuple(options),
        request,
        _names=cameras.own_names,
        _bare=next(iter(held)),
        _fallbacks=fallbacks(options, k),
        _vora_design=routes.vora_design() if _suits_one_filter(cameras) else None,
        _cautions=_infrared_hint(cameras) if passband is None else [],
    )
    for option in (advice.recommended, *advice._fallbacks.values()):
        for finding in held.pop(option, []):
            warn(*finding)
    return advice


def _suits_one_filter(cameras: Cameras) -> bool:
    return cameras.channel_count >= 3 and not cameras.typical


def _worked_out(
    routes: Routes,
    stock: dict[str, Catalogue],
    lamp: tuple[Curves, ...] | None,
    shots: int,
    progress: Progress | None,
) -> dict[Option, list[Finding]]:
    """Return the routes that suit the camera, bare first, with their warnings."""
    plain = [routes.bare]
    if routes.cameras.cut_off is not None:
        plain.append(routes.cut_off)
    work: list[Callable[[], Option]] = [*plain, routes.correction]
    if _suits_one_filter(routes.cameras):
        if stock:
            work.append(partial(routes.stock_filter, stock))
        work.append(routes.designed_curve)
        if lamp:
            work.append(partial(routes.lamp, lamp, 1))
    if shots > 1:
        if stock:
            work.append(partial(routes.stock_shots, stock, shots))
        work.append(partial(routes.designed_shots, shots))
        if lamp:
            work.append(partial(routes.lamp, lamp, shots))

    held = {}
    base = None
    for route in work:
        with held_warnings() as findings:
            option = route() if base is None else _beside(route(), base)
        held[option] = findings
        # Behind an IR-cut filter, a route has to add something to that.
        if route in plain:
            base = option
        if progress:
            progress(len(held), len(work))
    return held


def _infrared_hint(cameras: Cameras) -> list[str]:
    """Return a line for the first camera that seems to lack an IR-cut filter."""
    wavelengths = np.arange(400.0, 1101, 10)
    for sensor in cameras.sensors.values():
        response = sensor.at(wavelengths)
        level = response[wavelengths >= 700].max() / response.max()
        if level > _CUT_AT_700:
            return [
                f'"{sensor.name}" seems to have no IR-cut filter: at 700 nm or beyond, '
                f"it still has {level:.0%} of its peak response. To put one in every "
                f"route, {ADD_PASSBAND}."
            ]
    return []


def _assumptions(
    cameras: Cameras, conditions: Conditions, options: list[Option]
) -> list[str]:
    lines = [
        f"Simulated ΔE is the mean {conditions.formula_and_lights()}, on "
        f"{describe(cameras.without_cut_off().wavelengths)}. Every route is designed "
        f"on {len(conditions.for_design().samples.names):,} samples, and judged on "
        f"{len(conditions.samples.names):,} others.",
        f"Likely real ΔE adds {REAL_ERROR} in quadrature, for the chart, the light and "
        "the lens. It assumes even light and no flare, so use a flat field and a "
        "dark surround: correcting a picture removes no flare. On real pictures of "
        "charts, evened out, two shots lowered the median ΔE from 1.29 to 0.96, and "
        "the median gain was 21%.",
        f"Every route is {conditions.noise_in_words()}, and shots share that "
        "exposure. If you can expose for longer, the stops lost cost only time.",
    ]
    if cameras.cut_off is None:
        lines.append(
            "The curves are taken as exact, and light of other wavelengths as blocked."
        )
    else:
        lines.append(
            "The curves are taken as exact, and the IR-cut filter to pass "
            f'{defaults.BLOCKING:.1%} outside its band. "Do nothing" means the sensor '
            "without that filter."
        )
    bounds = {option.name: route_of(option).lowest for option in options}
    if any(bounds.values()):
        dark = [name.lower() for name, bound in bounds.items() if bound == DARK_BOUND]
        outcome = f"It does here for {' and for '.join(dark)}"
        if not dark:
            outcome = "Here it does not"
        lines.append(
            f"Designed filters are smooth. They pass at least {USUAL_BOUND:.0%} at "
            "each wavelength of their band, which is easier to make, unless a bound of "
            f"{DARK_BOUND:.0%} takes {WORTH_GOING_DARK:.0%} off their squared ΔE. "
            f"{outcome}. That rule is the same with a passband and without."
        )
    return lines


def _stock(
    catalogues: object, cameras: Cameras, design: Conditions, shots: int
) -> tuple[dict[str, Catalogue], list[str]]:
    """Return the catalogues, by their names or paths; and notes on the missing."""
    wanted = list(CATALOGUES) if catalogues is None else catalogues
    sources = wanted if isinstance(wanted, list | tuple) else [wanted]
    stock = {}
    notes = []
    for i, source in enumerate(sources, 1):
        try:
            stock[_as_typed(source, f"CATALOGUE{i}")[0]] = as_catalogue(
                source,
                (),
                cameras,
                lambda size: require_search_fits(
                    size + 1, shots, None, cameras, design
                ),
            )
        except ImportError as error:
            if catalogues is not None:
                raise
            notes.append(f"For routes with stock filters, {error}.")
    return stock, notes


def _beside(option: Option, base: Option) -> Option:
    """Return ``option``, saying so if it adds nothing to ``base``, or does harm."""
    gain = 1 - option.expected_delta_E / base.expected_delta_E
    clear = all(filter.values.min() > 0.99 for filter in option.filters)
    if 0 <= gain < _MEASURABLE or (clear and (option.filters or gain < 0)):
        # It takes the other's figures, and so comes after it in the order.
        return replace(base, name=option.name, description="none helps")
    each = option.expected_by_camera
    harmed = [name for name in each if each[name] > base.expected_by_camera[name]]
    if not harmed:
        return option
    harm = "does harm" if len(each) == 1 else f"harms {len(harmed)} of {len(each)}"
    return replace(option, description=f"{option.description} ({harm})")


def _as_typed(value: object, placeholder: str) -> tuple[str, ...]:
    """Return names and paths as a shell would give them; objects need a file."""
    items = items_of(value) or [value]
    if all(isinstance(item, str | PathLike) for item in items):
        return tuple(map(fspath, items))  # type: ignore[arg-type]
    return (placeholder,)
