"""One camera or several that are to share their filters, perhaps behind a cut-off."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace

import numpy as np
from colour import MultiSpectralDistributions, SpectralDistribution, SpectralShape

from colour_vora.algebra.subspaces import channels_of
from colour_vora.algebra.vora import bare_vora_value
from colour_vora.datasets.cameras import TYPICAL
from colour_vora.inputs.arguments import (
    is_channel_files,
    items_of,
    resolve_camera,
    resolve_cameras,
)
from colour_vora.inputs.filters import stacked
from colour_vora.inputs.passband import Band, as_band, whole_range
from colour_vora.inputs.scene import Scene, Setting, pooled, whites
from colour_vora.inputs.sensitivities import Sensor
from colour_vora.inputs.system import System, open_system
from colour_vora.io.folders import with_distinct_names
from colour_vora.spectra.curves import Curves, name_of
from colour_vora.spectra.grid import (
    MAXIMUM_WAVELENGTHS,
    covered,
    extent,
    resample,
    subdivided,
)
from colour_vora.utilities.checks import naming
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn

#: What an IR-cut filter is taken to pass outside its band.
BLOCKING = 1e-3
ONE_FILTER_NEEDS_CURVES = (
    "One filter needs the camera's own curves: designed for the typical camera, it "
    "harms about half of 52 real ones in simulation, while two shots help them all."
)


@dataclass(frozen=True, eq=False)
class Family:
    """
    Cameras by name, as ``systems`` on the grid that the work is done on.

    Sensors with no IR-cut filter work behind one that passes the ``band``, and on its
    wavelengths alone. Results are then stated for the ``bare`` ones, on all they see.
    """

    systems: dict[str, System]
    bare: dict[str, System] | None = None
    band: Band | None = None

    @property
    def first(self) -> System:
        """The first camera, whose grid is that of all."""
        return next(iter(self.systems.values()))

    @property
    def name(self) -> str:
        """The camera's, or how many there are."""
        count = len(self.systems)
        return self.first.camera.name if count == 1 else f"{count} cameras"

    @property
    def passband(self) -> tuple[float, float] | None:
        """The first and the last wavelength that the cut-off passes."""
        if self.band is None:
            return None
        return float(self.band.wavelengths[0]), float(self.band.wavelengths[-1])

    @property
    def whole(self) -> "Family":
        """The cameras that results are stated for, on a grid as fine as the work's."""
        if self.bare is None or self.band is None:
            return self
        step = np.diff(self.first.wavelengths[:2])[0]
        return Family(self.bare).on(subdivided(self.band.grid, step))

    def on(self, wavelengths: Array) -> "Family":
        """Return the family with its work on other wavelengths."""
        systems = {name: s.on(wavelengths) for name, s in self.systems.items()}
        return replace(self, systems=systems)

    def widened(self, F: Array) -> Array:
        """Return filters ``(..., n)`` on the grid of ``whole``, cut-off and all."""
        if self.band is None:
            return F
        grid = self.whole.first.wavelengths
        held = resample(self.first.wavelengths, F.T, grid).T
        return held * np.where(
            covered(self.band.wavelengths, grid), 1, self.band.blocking
        )

    def scene(self, setting: Setting) -> Scene:
        """Return one scene for all the cameras. A cut-off costs its light."""
        if len({system.Q.shape[1] for system in self.systems.values()}) > 1:
            raise ValueError("the cameras have unequal numbers of channels")
        scene = pooled([setting.scene(system) for system in self.systems.values()])
        if self.bare is None or self.band is None:
            return scene
        seen = Family(self.bare).scene(setting).camera
        shares = seen[..., self.band.inside].sum(axis=-1, keepdims=True) / whites(seen)
        return replace(
            scene, camera=scene.camera * shares, radiant=scene.radiant * shares
        )

    def vora_values(self, F: Array | None = None) -> dict[str, float]:
        """Return each camera's: bare, or over the rows of ``F`` as shots."""
        return {
            name: float(
                bare_vora_value(s.Q if F is None else channels_of(F, s.Q), s.bases()[1])
            )
            for name, s in self.systems.items()
        }


def open_cameras(
    sensitivities: object,
    cmfs: object,
    shape: SpectralShape | None,
    passband: object,
    *,
    fixed: bool = False,
    refines: bool = False,
    most: int = MAXIMUM_WAVELENGTHS,
) -> Family:
    """Return a user's cameras. The keywords are those of ``open_system``."""
    cameras = named_cameras(sensitivities)
    if len(cameras) == 1 and passband is None:
        ((name, camera),) = cameras.items()
        system = open_system(
            camera, cmfs, None, shape, fixed=fixed, refines=refines, most=most
        )
        return Family({name or system.camera.name: system})
    systems = _open_each(cameras, cmfs, shape, passband, most)
    band = as_band(passband, BLOCKING, next(iter(systems.values())).wavelengths)
    movable = refines or (shape is None and not fixed)
    inner = {
        name: replace(system, wavelengths=band.wavelengths, movable=movable)
        for name, system in systems.items()
    }
    return Family(inner) if band.everywhere else Family(inner, systems, band)


def open_family(
    sensitivities: object,
    cmfs: object,
    shape: SpectralShape | None,
    passband: object,
    most: int,
) -> dict[str, System]:
    """Return a system for each camera, by name, all on the grid of a design."""
    return _open_each(named_cameras(sensitivities), cmfs, shape, passband, most)


def _open_each(
    cameras: Mapping[str, object],
    cmfs: object,
    shape: SpectralShape | None,
    passband: object,
    most: int,
) -> dict[str, System]:
    observer = resolve_camera(cmfs, "cmfs")
    if shape is None:
        shape = whole_range(cameras.values(), passband)
    systems = {}
    for name, camera in cameras.items():
        with naming(f'sensitivities["{name}"]') if len(cameras) > 1 else nullcontext():
            system = open_system(camera, observer, None, shape, fixed=True, most=most)
        systems[name or system.camera.name] = system
    return systems


def behind_cut_off(family: Family) -> Sensor:
    """Return a family's one camera, with its cut-off as a part of it."""
    if len(family.systems) > 1:
        raise ValueError(f"sensitivities holds {family.name}; give one at a time here")
    camera = family.first.camera
    if family.band is None:
        return camera
    passed = family.widened(np.ones(len(family.first.wavelengths)))
    cut = Curves("IR-cut", family.whole.first.wavelengths, passed[:, None])
    return replace(
        camera, front=cut if camera.front is None else stacked(camera.front, cut)
    )


def cut_off_lines(passband: tuple[float, float] | None) -> list[str]:
    """Return a line on the cut-off that a result needs, if it does."""
    if passband is None:
        return []
    return [
        f"This needs a UV/IR-cut filter too, which passes {extent(np.array(passband))} "
        f"and under {BLOCKING:.1%} outside. The figures and the curves include it."
    ]


def warn_if_typical(system: System, shots: int = 1) -> None:
    """Warn against one filter for a camera whose curves are unknown."""
    if shots == 1 and system.camera.name.startswith(TYPICAL):
        warn(ONE_FILTER_NEEDS_CURVES[0].lower() + ONE_FILTER_NEEDS_CURVES[1:-1])


def named_cameras(value: object) -> Mapping[str, object]:
    """Return one camera or several, by name; one that has no key has an empty one."""
    if isinstance(value, MultiSpectralDistributions):
        return {"": value}
    if is_channel_files(value):
        return {"": resolve_camera(value)}
    named = resolve_cameras(value)
    if named is None:
        items = items_of(value) or (list(value) if _holds_arrays(value) else [])  # type: ignore[call-overload]
    else:
        items = list(named.values())
        if not items:
            raise ValueError("sensitivities is empty")
    # Single curves are one camera's channels.
    if all(isinstance(item, SpectralDistribution) for item in items):
        return {"": value if len(items) != 1 else items[0]}
    if named is not None:
        return {str(key): resolve_camera(camera) for key, camera in named.items()}
    cameras = [
        camera
        for item in items
        for camera in (resolve_cameras(item) or {"": item}).values()
    ]
    return with_distinct_names(
        (name_of(camera, f"Camera {i}"), camera) for i, camera in enumerate(cameras, 1)
    )


def _holds_arrays(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 3
    return isinstance(value, list | tuple) and bool(value) and np.ndim(value[0]) == 2
