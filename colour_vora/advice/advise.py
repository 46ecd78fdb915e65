"""The front door for someone who wants better colour."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike, fspath

import numpy as np
from colour import SpectralShape

from colour_vora.advice.result import Advice, Option
from colour_vora.advice.routes import Routes
from colour_vora.datasets.reflectances import CIE_2017_SAMPLES, RAWTOACES_PATCHES
from colour_vora.evaluation.difference import SMOOTH_METHODS
from colour_vora.evaluation.noise import NoiseModel, as_noise, in_words
from colour_vora.fabrication.shots.design import require_search_fits
from colour_vora.inputs.arguments import Camera, Spectra, items_of
from colour_vora.inputs.catalogue import (
    CATALOGUES,
    Catalogue,
    CatalogueSource,
    as_catalogue,
)
from colour_vora.inputs.filters import MAXIMUM_SHOTS
from colour_vora.inputs.lamps import as_channels
from colour_vora.inputs.scene import Setting, as_setting
from colour_vora.inputs.system import System, open_system
from colour_vora.optimisation.design import MAXIMUM_DESIGN_WAVELENGTHS
from colour_vora.optimisation.objectives.goal import Goal
from colour_vora.spectra.grid import describe, grid_wavelengths
from colour_vora.utilities.checks import as_count, choose
from colour_vora.utilities.hints import Progress
from colour_vora.utilities.text import listing

# The expected ΔE is known to this share.
_MEASURABLE = 0.005


def advise(
    sensitivities: Camera,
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
    shape: SpectralShape | None = None,
    progress: Progress | None = None,
) -> Advice:
    """
    Put the routes to better colour side by side, and say which to take.

    They are: do nothing; a better correction alone; a stock filter; a designed one;
    several shots through either; and a tunable lamp, if one is given.

    Parameters
    ----------
    sensitivities, cmfs, illuminants, method, shape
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
    progress
        Called with the routes done and the routes in all.

    Returns
    -------
    Advice
        A sequence of :class:`Option`, best first. It prints as a table, with the advice
        and the command that carries it out.

    Examples
    --------
    >>> import colour_vora as cv
    >>> best = cv.advise("Nikon 5100 (NPL)", catalogues=())[0]
    >>> best.name, round(best.expected_delta_E, 2)
    ('Two shots with designed filters', 0.21)
    """
    training = RAWTOACES_PATCHES if training is None else training
    model, shots = as_noise(noise), as_count(shots, "shots", 1, MAXIMUM_SHOTS)
    if model is None:
        raise ValueError(
            "noise is needed, since the best route depends on the exposure"
        )
    system = open_system(
        sensitivities, cmfs, None, shape, most=MAXIMUM_DESIGN_WAVELENGTHS
    )
    setting = as_setting(system, reflectances, illuminants, training)
    assert setting.training is not None
    grid = system.wavelengths
    if np.array_equal(setting.samples.at(grid), setting.training.at(grid)):
        raise ValueError(
            "training and reflectances are the same; a design must be judged on others"
        )
    goal = Goal(
        choose(method, SMOOTH_METHODS, "method"),
        Setting(setting.lights, setting.training, None),
        model,
    )
    stock, notes = _stock(catalogues, system, goal, shots)
    routes, k = Routes(system, goal, setting), system.Q.shape[1]

    work: list[Callable[[], Option]] = [routes.bare, routes.correction]
    if k >= 3:
        work += [partial(routes.stock_filter, stock)] * bool(stock) + [routes.curve]
    if shots > 1 and k * shots >= 3:
        work += [partial(routes.stock_shots, stock, shots)] * bool(stock)
        work += [partial(routes.designed_shots, shots)]
    if k * shots < 3:
        raise ValueError(
            f"colour needs three channels over all shots, and the camera has {k}; give "
            f"shots= as {-(-3 // k)} or more"
        )
    if lamp is not None:
        channels, (path, *_) = as_channels(lamp, system), _as_typed(lamp, "LAMP")
        work += [
            partial(routes.lamp, channels, path, n)
            for n in sorted({1, shots})
            if n * k >= 3
        ]
        notes.insert(0, "The lamp is taken to dim linearly, and nothing to fluoresce.")
    options: list[Option] = []
    for route in work:
        option = route()
        options.append(_beside(option, options[0]) if options else option)
        if progress:
            progress(len(options), len(work))

    flags = {
        "--exposure": (f"{model.exposure:.10g}",),
        "--read-noise": (f"{model.read_noise:g}",)
        * (model.read_noise != NoiseModel.read_noise),
        "--illuminant": _as_typed(illuminants, "LIGHT"),
        "--delta-e": (goal.name.replace(" ", ""),),
        "--training": _as_typed(training, "SAMPLES")[:1],
        "--reflectances": ()
        if reflectances is CIE_2017_SAMPLES
        else _as_typed(reflectances, "SAMPLES")[:1],
        "--observer": () if cmfs is None else _as_typed(cmfs, "OBSERVER"),
    }
    camera = _as_typed(sensitivities, "CAMERA")
    if not np.array_equal(grid, grid_wavelengths(None)):
        camera += (
            "--shape",
            *(f"{x:.10g}" for x in (grid[0], grid[-1], grid[1] - grid[0])),
        )
    lights = listing((light.name for light in setting.lights), most=3)
    assumptions = (
        f"Mean ΔE {goal.name} under {lights}, on {describe(grid)}. Every route is "
        f"designed on {len(setting.training.names):,} samples, and judged on "
        f"{len(setting.samples.names):,} others.",
        f"{in_words(model)} It is the same for every route, and shots share it; if you "
        "can expose for longer, the stops lost cost only time.",
        "The curves are taken as exact, and light of other wavelengths as blocked."
        + " The scene must hold still between shots." * (shots > 1),
        *notes,
    )
    ranked = sorted(options, key=lambda option: option.expected_delta_E)
    return Advice(system.camera.name, assumptions, tuple(ranked), camera, flags)


def _stock(
    catalogues: object, system: System, goal: Goal, shots: int
) -> tuple[dict[str, Catalogue], list[str]]:
    """Return the catalogues, by a command's word for each; and notes on the missing."""
    wanted = list(CATALOGUES) if catalogues is None else catalogues
    stock, notes = {}, []
    for i, source in enumerate(
        wanted if isinstance(wanted, list | tuple) else [wanted], 1
    ):
        try:
            stock[_as_typed(source, f"CATALOGUE{i}")[0]] = as_catalogue(
                source,
                (),
                system,
                lambda size: require_search_fits(size + 1, shots, None, system, goal),
            )
        except ImportError as error:
            if catalogues is not None:
                raise
            notes.append(f"For routes with stock filters, {error}.")
    return stock, notes


def _beside(option: Option, bare: Option) -> Option:
    """Return ``option``, saying so if it changes nothing or does harm."""
    gain = 1 - option.expected_delta_E / bare.expected_delta_E
    clear = all(filter.values.min() > 0.99 for filter in option.filters)
    if 0 <= gain < _MEASURABLE or (clear and (option.filters or gain < 0)):
        # It takes the bare camera's figures, and so comes after it in the order.
        return replace(bare, name=option.name, description="none helps")
    if gain < 0:
        return replace(option, description=f"{option.description} (does harm)")
    return option


def _as_typed(value: object, placeholder: str) -> tuple[str, ...]:
    """Return names and paths as a shell would give them; objects need a file."""
    items = items_of(value) or [value]
    if all(isinstance(item, str | PathLike) for item in items):
        return tuple(map(fspath, items))  # type: ignore[arg-type]
    return (placeholder,)
