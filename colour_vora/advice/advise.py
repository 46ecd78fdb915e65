"""The front door for someone who wants better colour."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike, fspath

import numpy as np
from colour import SpectralShape

from colour_vora.advice.result import BARE, Advice
from colour_vora.advice.route import REAL_ERROR, Kind, Option, route_of
from colour_vora.advice.routes import Routes
from colour_vora.advice.steps import Request
from colour_vora.datasets.reflectances import CIE_2017_SAMPLES, RAWTOACES_PATCHES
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

# The expected ΔE is known to this share.
_MEASURABLE = 0.005


def advise(
    sensitivities: Camera | Sequence[Camera] | Mapping[str, Camera],
    cmfs: Camera | None = None,
    *,
    noise: NoiseModel | float = 1e6,
    catalogues: Sequence[CatalogueSource] | CatalogueSource | None = None,
    lamp: Spectra | None = None,
    shots: int = 2,
    illuminants: Spectra = "D65",
    training: Spectra = RAWTOACES_PATCHES,
    reflectances: Spectra = CIE_2017_SAMPLES,
    method: str = "CIE 2000",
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
        A sequence of :class:`Option`, best first. It prints as a table, with the advice
        and the steps that carry it out. Its figures are simulated.

    Examples
    --------
    >>> import colour_vora as cv
    >>> advice = cv.advise("Nikon 5100 (NPL)", catalogues="lee")
    >>> advice.recommended.description, round(advice.recommended.expected_delta_E, 2)
    ('Lee L107 Light Rose / L122 Fern Green', 0.31)
    """
    training = RAWTOACES_PATCHES if training is None else training
    model, shots = as_noise(noise), as_count(shots, "shots", 1, MAXIMUM_SHOTS)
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
            f"shots= as {-(-3 // k)} or more"
        )
    conditions = as_conditions(
        bare_sensors,
        reflectances=reflectances,
        illuminants=illuminants,
        training=training,
        method=choose(method, SMOOTH_METHODS, "method"),
        noise=model,
    )
    assert conditions.training is not None
    grid = bare_sensors.wavelengths
    if np.array_equal(conditions.samples.at(grid), conditions.training.at(grid)):
        raise ValueError(
            "training and reflectances are the same; a design must be judged on others"
        )
    stock, notes = _stock(catalogues, cameras, conditions.for_design(), shots)
    typical = cameras.typical
    channels = None if lamp is None else as_channels(lamp, bare_sensors)
    work = _work(Routes(cameras, conditions), stock, channels, shots, typical)
    options: list[Option] = []
    for route in work:
        options.append(_beside(route(), options))
        if progress:
            progress(len(options), len(work))

    if lamp is not None:
        notes.append(
            "The lamp is dimmed until no channel gets more light than a bare one. It "
            "is taken to dim linearly, and nothing to fluoresce."
        )
    if typical:
        notes.append(ONE_FILTER_NEEDS_CURVES)
    own_shape = shape is not None or (
        passband is None and not np.array_equal(grid, grid_wavelengths(None))
    )
    request = Request(
        cameras=_as_typed(sensitivities, "CAMERA"),
        has_curves=len(cameras.sensors) == 1 and not typical,
        noise=model,
        method=conditions.method,
        illuminants=_as_typed(illuminants, "LIGHT"),
        training=_as_typed(training, "SAMPLES")[0],
        reflectances=None
        if reflectances is CIE_2017_SAMPLES
        else _as_typed(reflectances, "SAMPLES")[0],
        observer=None if cmfs is None else _as_typed(cmfs, "OBSERVER")[0],
        lamp=None if lamp is None else _as_typed(lamp, "LAMP")[0],
        shape=(grid[0], grid[-1], grid[1] - grid[0]) if own_shape else None,
        passband=cameras.passband,
    )
    assumptions = (*_assumptions(cameras, conditions, options), *notes)
    ranked = sorted(options, key=lambda option: option.expected_delta_E)
    return Advice(cameras.name, assumptions, tuple(ranked), request)


def _work(
    routes: Routes,
    stock: dict[str, Catalogue],
    lamp: tuple[Curves, ...] | None,
    shots: int,
    typical: bool,
) -> list[Callable[[], Option]]:
    """Return the routes that suit the camera, each ready to be worked out."""
    work: list[Callable[[], Option]] = [routes.bare]
    if routes.cameras.cut_off is not None:
        work.append(routes.cut_off)
    work.append(routes.correction)
    if routes.cameras.channel_count >= 3 and not typical:
        if stock:
            work.append(partial(routes.stock_filter, stock))
        work.append(routes.curve)
        if lamp:
            work.append(partial(routes.lamp, lamp, 1))
    if shots > 1:
        if stock:
            work.append(partial(routes.stock_shots, stock, shots))
        work.append(partial(routes.designed_shots, shots))
        if lamp:
            work.append(partial(routes.lamp, lamp, shots))
    return work


def _assumptions(
    cameras: Cameras, conditions: Conditions, options: list[Option]
) -> list[str]:
    training = conditions.for_design()
    what = conditions.formula_and_lights()
    lines = [
        f"Simulated: the mean {what}, on "
        f"{describe(cameras.without_cut_off().wavelengths)}. Every route is "
        f"designed on {len(training.samples.names):,} samples, and judged on "
        f"{len(conditions.samples.names):,} others.",
        "Likely real: on real pictures, the chart, the light and the lens added about "
        f"{REAL_ERROR} ΔE in quadrature, and that column adds the same. Two shots "
        "gained 31% there, where simulation gave 58%.",
        f"Every route is {conditions.noise_in_words()}, and shots share that "
        "exposure; if "
        "you can expose for longer, the stops lost cost only time.",
    ]
    if cameras.cut_off is None:
        lines.append(
            "The curves are taken as exact, and light of other wavelengths as blocked."
        )
    else:
        lines.append(
            f"The curves are taken as exact, and the IR-cut filter to pass "
            f"{defaults.BLOCKING:.1%} outside its band. To do nothing is the "
            "bare sensor."
        )
    if bounds := sorted({route_of(o).lowest for o in options} - {0}):
        least = " or ".join(f"{bound:.0%}" for bound in bounds)
        lines.append(
            f"Designed filters are smooth, and pass at least {least} in their band."
        )
    if any(route_of(option).shots > 1 for option in options):
        lines.append("The scene must hold still between shots.")
    return lines


def _stock(
    catalogues: object, cameras: Cameras, design: Conditions, shots: int
) -> tuple[dict[str, Catalogue], list[str]]:
    """Return the catalogues, by their names or paths; and notes on the missing."""
    wanted = list(CATALOGUES) if catalogues is None else catalogues
    stock, notes = {}, []
    for i, source in enumerate(
        wanted if isinstance(wanted, list | tuple) else [wanted], 1
    ):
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


def _beside(option: Option, earlier: list[Option]) -> Option:
    """Return ``option``, saying so if it changes nothing or does harm."""
    if not earlier:
        return option
    # Behind an IR-cut filter, a route has to add something to that.
    plain = [o for o in earlier if o.name == BARE or route_of(o).kind == Kind.CUT_OFF]
    base = plain[-1]
    gain = 1 - option.expected_delta_E / base.expected_delta_E
    clear = all(filter.values.min() > 0.99 for filter in option.filters)
    if 0 <= gain < _MEASURABLE or (clear and (option.filters or gain < 0)):
        # It takes the other's figures, and so comes after it in the order.
        return replace(base, name=option.name, description="none helps")
    each, before = option.expected_by_camera, base.expected_by_camera
    harmed = sum(each[name] > before[name] for name in each)
    if not harmed:
        return option
    harm = "does harm" if len(each) == 1 else f"harms {harmed} of {len(each)}"
    return replace(option, description=f"{option.description} ({harm})")


def _as_typed(value: object, placeholder: str) -> tuple[str, ...]:
    """Return names and paths as a shell would give them; objects need a file."""
    items = items_of(value) or [value]
    if all(isinstance(item, str | PathLike) for item in items):
        return tuple(map(fspath, items))  # type: ignore[arg-type]
    return (placeholder,)
