"""Turn shared flags into the package's objects. Importing this imports colour."""

import operator
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any

import colour

from colour_vora.cli.given import warn_of_unused
from colour_vora.cli.options import (
    CameraFlags,
    CatalogueFlags,
    CurveFlags,
    FilterFlags,
    SceneFlags,
    ShotFlags,
)
from colour_vora.datasets.cameras import ALL, camera_or_path
from colour_vora.evaluation.conditions import Conditions, as_conditions
from colour_vora.evaluation.correction import as_correction_method
from colour_vora.evaluation.noise import NoiseModel
from colour_vora.inputs.arguments import (
    TARGET,
    filter_or_path,
    is_channel_files,
    resolve_camera,
    resolve_cameras,
)
from colour_vora.inputs.cameras import Cameras, Refine, open_cameras
from colour_vora.inputs.lights_and_samples import (
    as_channels,
    as_lights,
    lamp_filters,
)
from colour_vora.inputs.materials import as_multilayers
from colour_vora.inputs.sensitivities import with_filter
from colour_vora.inputs.target import NoWhiteError
from colour_vora.io.cameras import CamerasByFile, read_cameras, read_sensitivities
from colour_vora.io.filters import read_filter, read_filters
from colour_vora.io.folders import with_distinct_names
from colour_vora.io.spectra import read_illuminants
from colour_vora.optimisation.objectives.criterion import (
    DeltaEObjective,
    objective_name,
)
from colour_vora.optimisation.objectives.fit import OBJECTIVE_TARGETS
from colour_vora.spectra.filters import SpectralFilter
from colour_vora.spectra.grid import grid_wavelengths
from colour_vora.spectra.weighting import binned_spectra
from colour_vora.utilities import defaults
from colour_vora.utilities.checks import choose
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

Sensitivities = colour.MultiSpectralDistributions


@dataclass(frozen=True)
class Inputs:
    """What the shared flags give a command that designs."""

    #: By name, each with the user's own filter as a part of it.
    cameras: dict[str, Any]
    cmfs: Any
    shape: colour.SpectralShape | None
    #: The result of :func:`conditions_from`.
    conditions: dict[str, Any]

    @property
    def title(self) -> str:
        """The camera's name, or how many the figures are the mean of."""
        if len(self.cameras) > 1:
            return f"Mean of {len(self.cameras)} cameras"
        return next(iter(self.cameras.values())).name

    def conditions_for(self, cameras: Cameras) -> Conditions:
        """Return the ``conditions`` as they are once through the door."""
        optional = "reflectances", "illuminants", "training", "correction", "noise"
        usual = dict.fromkeys(optional) | {"method": defaults.DELTA_E}
        return as_conditions(cameras, **usual | self.conditions)


def read_all(
    texts: Sequence[str], reading: CameraFlags, own: FilterFlags, scene: SceneFlags
) -> Inputs:
    """Return the cameras that ``texts`` name, and all that the shared flags give."""
    cameras = family_from(texts, reading)
    front = filter_from(own)
    return Inputs(
        CamerasByFile(
            {name: behind(front, camera) for name, camera in cameras.items()}
        ),
        observer_from(reading),
        shape_from(reading),
        conditions_from(scene),
    )


def cameras_from(text: str, flags: CameraFlags) -> dict[str, Sensitivities]:
    """Return the camera that ``text`` names, or all in a file or folder."""
    if text.casefold() != ALL and isinstance(found := camera_or_path(text), Path):
        channels = channel_list(flags.channels)
        return read_cameras(found, channels=channels, unit=flags.camera_unit)
    for flag, value in (
        ("channels", flags.channels),
        ("camera-unit", flags.camera_unit),
    ):
        if value is not None:
            raise ValueError(f'--{flag} is for files, and "{text}" goes by name')
    return dict(resolve_cameras(text))  # type: ignore[arg-type]


def channel_list(text: str | None) -> list[str] | None:
    """Return the names in ``--channels`` or ``--columns``."""
    return None if text is None else [name.strip() for name in text.split(",")]


def lights_from(texts: Sequence[str | Path], flags: SceneFlags) -> list[Any]:
    """Return lights' names and paths; a file's spectra, if they need a unit."""
    lights: list[Any] = []
    for text in texts:
        if flags.light_unit is not None and Path(text).exists():
            lights += read_illuminants(text, unit=flags.light_unit).values()
        else:
            lights.append(text)
    return lights


def family_from(texts: Sequence[str], flags: CameraFlags) -> dict[str, Sensitivities]:
    """Return the cameras that ``texts`` name, or the one that ``--name`` picks."""
    if is_channel_files(texts):
        warn_of_unused("channels", "name", reason="each file is one channel")
        camera = read_sensitivities(texts, unit=flags.camera_unit)
        return {camera.name: camera}
    cameras = with_distinct_names(
        pair for text in texts for pair in cameras_from(text, flags).items()
    )
    if flags.name is None:
        return cameras
    own = {camera.name: key for key, camera in cameras.items()}
    name = choose(flags.name, {**own, **cameras}, "--name")
    return {name: cameras[name if name in cameras else own[name]]}


def system_from(
    source: str, flags: CameraFlags
) -> tuple[Sensitivities, Any, colour.SpectralShape | None]:
    """Return the one camera, the observer and the shape."""
    cameras = family_from([source], flags)
    if len(cameras) > 1:
        raise ValueError(
            f"{source} holds {len(cameras)} cameras, {listing(cameras)}; "
            "choose one with --name"
        )
    return next(iter(cameras.values())), observer_from(flags), shape_from(flags)


def observer_from(flags: CameraFlags) -> Any:
    """Return the target: an observer, or another camera."""
    return resolve_camera(flags.observer, TARGET)


def shape_from(flags: CameraFlags) -> colour.SpectralShape | None:
    """Return the grid, or ``None`` for the default."""
    if not flags.shape:
        return None
    start, end, interval = flags.shape
    if not 0 < start < end:
        raise ValueError(
            f"--shape must rise from START to END, not {start:g} to {end:g}"
        )
    shape = colour.SpectralShape(start, end, interval)
    grid_wavelengths(shape)
    return shape


def filter_from(flags: FilterFlags) -> SpectralFilter | None:
    """Return the user's own filters as one, if any were given."""
    sources = list(map(filter_or_path, flags.filter))
    settings = []
    for flag in ("column", "unit", "thickness"):
        values = getattr(flags, flag) or (None,)
        if getattr(flags, flag) and not sources:
            raise ValueError(f"--{flag} needs --filter")
        if len(values) not in (1, len(sources)):
            raise ValueError(f"give --{flag} once, or once for each --filter")
        settings.append(values if len(values) > 1 else values * len(sources))
    filters = [
        read_filter(each, column=column, unit=unit, thickness=thickness)
        if isinstance(each, Path)
        else each
        for each, column, unit, thickness in zip(sources, *settings, strict=True)
    ]
    if not any(isinstance(each, Path) for each in sources):
        warn_of_unused("column", "unit", "thickness", reason="no filter is a file")
    elif flags.unit and all(as_multilayers(sources)):
        warn_of_unused("unit", reason="it is a layer table")
    return reduce(operator.mul, filters) if filters else None


def behind(filter: SpectralFilter | None, camera: Sensitivities) -> Any:
    """Return ``camera`` with the user's filter, if any, as a part of it."""
    return camera if filter is None else with_filter(camera, filter)


def shots_from(
    flags: ShotFlags,
    camera: object,
    shape: colour.SpectralShape | None,
    scene: SceneFlags,
    passband: tuple[float, float] | None = None,
) -> list[Any] | None:
    """Return the filter of each shot, if any."""
    if flags.lamp_spectra is None:
        words = flags.shot_files
        return [None if word.lower() == "clear" else word for word in words] or None
    if flags.shot_files:
        raise ValueError("give --shot or --lamp-spectra, not both")
    cameras = open_cameras(camera, None, shape, passband=passband, refine=Refine.ALWAYS)
    cameras = cameras.without_cut_off().for_a_lamp()
    shots = as_channels(lights_from([flags.lamp_spectra], scene), cameras)
    grid = cameras.wavelengths
    spectra = binned_spectra(shots, grid)
    if not spectra.any():
        raise ValueError(f"--lamp-spectra {flags.lamp_spectra} is dark on the grid")
    lights = lights_from(scene.illuminants, scene) or defaults.ILLUMINANT
    reference = as_lights(lights, cameras)[0]
    return list(lamp_filters(spectra, reference, grid, [shot.name for shot in shots]))


def curve_settings(flags: CurveFlags) -> dict[str, Any]:
    """Return ``basis`` and ``bounds``."""
    text = flags.basis
    basis: object = Path(text)
    if text.lower() == "none":
        basis = None
    elif text.lstrip("-").isdecimal():
        basis = int(text)
    elif not Path(text).exists():
        raise ValueError(f'--basis must be a count, "none" or a file, not "{text}"')
    return {"basis": basis, "bounds": list(map(number_or_text, flags.bounds))}


def catalogue_from(text: str | None, flags: CatalogueFlags) -> Any:
    """Return a catalogue's name or path; its filters, if they need a unit."""
    unit = flags.catalogue_unit
    sizes = flags.catalogue_thickness or None
    if unit is None and sizes is None:
        return text
    if text is None or not Path(text).exists():
        raise ValueError(
            "--catalogue-unit and --catalogue-thickness need a catalogue's file"
        )
    return read_filters(text, unit=unit, thickness=sizes)


def objective_from(text: str, conditions: dict[str, Any]) -> Any:
    """Return an objective's name, or colour error under the ``conditions``."""
    name = objective_name(text)
    if name in OBJECTIVE_TARGETS:
        return name
    return DeltaEObjective(
        conditions.get("training"),
        conditions.get("illuminants"),
        conditions.get("method", defaults.OBJECTIVE_DELTA_E),
        conditions.get("noise"),
    )


def for_shots(flags: SceneFlags) -> SceneFlags:
    """Return the flags with what a design of shots or of a lamp takes by default."""
    return replace(
        flags,
        illuminants=flags.illuminants or (defaults.ILLUMINANT,),
        delta_e=flags.delta_e or defaults.DELTA_E,
        training=flags.training or defaults.TRAINING,
        exposure=defaults.EXPOSURE if flags.exposure is None else flags.exposure,
    )


def conditions_from(flags: SceneFlags) -> dict[str, Any]:
    """Return the arguments of ``colour_error`` whose flags were given."""
    conditions: dict[str, Any] = {
        "illuminants": lights_from(flags.illuminants, flags) or None,
        "reflectances": flags.reflectances,
        "training": flags.training,
        "correction": flags.correction,
        "method": flags.delta_e,
    }
    if flags.exposure is not None:
        read = defaults.READ_NOISE if flags.read_noise is None else flags.read_noise
        conditions["noise"] = NoiseModel(flags.exposure, read)
    elif flags.read_noise is not None:
        raise ValueError("--read-noise needs --exposure")
    return {name: value for name, value in conditions.items() if value is not None}


def conditions_of_a_matrix(flags: SceneFlags) -> dict[str, Any]:
    """Return the same for a matrix, which is for one light."""
    conditions = conditions_from(flags)
    if "illuminants" in conditions:
        conditions["illuminant"] = conditions.pop("illuminants")
    if flags.correction and not as_correction_method(flags.correction).is_perceptual:
        reason = "only a perceptual --correction allows for noise"
        warn_of_unused("exposure", "read_noise", reason=reason)
    return conditions


@contextmanager
def unless_no_white(needed: bool) -> Iterator[None]:
    """Let a design stand without ΔE, where its target or grid allows none."""
    try:
        yield
    except NoWhiteError as error:
        if needed:
            raise
        warn(f"no ΔE is shown: {error}")


def number_or_text(text: str) -> float | str:
    """Return a flag's value as a number if it is one."""
    try:
        return float(text)
    except ValueError:
        return text
