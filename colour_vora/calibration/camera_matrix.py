"""Fit a camera's gains and matrix, to its curves or to a photographed chart."""

from __future__ import annotations

import colour
import numpy as np
from colour import SpectralShape
from numpy.typing import ArrayLike

from colour_vora.calibration.result import CameraMatrix
from colour_vora.datasets.reflectances import RAWTOACES_PATCHES
from colour_vora.evaluation.colour_error import DEFAULT_METHOD
from colour_vora.evaluation.correction import require_enough_samples
from colour_vora.evaluation.difference import Comparison
from colour_vora.evaluation.noise import NoiseModel, as_noise
from colour_vora.evaluation.perceptual import Targets, Variance, variance_of
from colour_vora.inputs.arguments import Camera, Filter, Shots, Spectra
from colour_vora.inputs.passband import own_grid
from colour_vora.inputs.responses import as_responses
from colour_vora.inputs.scene import Scene, make_scene, whites
from colour_vora.inputs.system import open_system, require_channels
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import Array, FilePath
from colour_vora.utilities.warning import warn

# Keeps the mixture of patches that stands for white from amplifying their errors.
_RIDGE = 1e-4
# A chart that is this far out, in ΔE, was not read as it was photographed.
_SUSPECT = 6


def camera_matrix(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shots: Shots | None = None,
    illuminant: Spectra = "D65",
    colourspace: str | colour.RGB_Colourspace = "sRGB",
    noise: NoiseModel | float | None = None,
    training: Spectra | None = None,
    responses: ArrayLike | FilePath | None = None,
    adaptation: str = "CAT02",
    method: str = DEFAULT_METHOD,
    shape: SpectralShape | None = None,
) -> CameraMatrix:
    """
    Return white-balance gains, and the best matrix that keeps white neutral.

    Parameters
    ----------
    sensitivities, cmfs, transmittance, shots, method, shape
        As for :func:`colour_error`.
    illuminant
        One light, in the forms that ``illuminants`` takes there.
    colourspace
        One of colour's RGB colourspaces, or its name, to whose white the illuminant is
        adapted; or ``"XYZ"``, for tristimulus values under the illuminant itself.
    noise
        With it, the matrix has the least expected squared ΔE; without, the least
        squared error in XYZ. Give it for several shots, or noise is much amplified.
    training
        The reflectances to fit on; by default the 190 rawtoaces patches.
    responses
        The raw values of the ``training`` samples in a photograph, to fit in place of
        simulated ones: ``(samples, channels)``, or a table's path. They are linear,
        less the black level, and evenly lit. Rows that have the samples' names may be
        in any order.
    adaptation
        One of ``colour.CHROMATIC_ADAPTATION_TRANSFORMS``.

    Returns
    -------
    CameraMatrix
        Its ``apply`` takes an image.

    Examples
    --------
    >>> import colour_vora as cv
    >>> matrix = cv.camera_matrix("Nikon 5100 (NPL)", illuminant="3200K")
    >>> matrix.apply(1 / matrix.gains).round(6).tolist()
    [1.0, 1.0, 1.0]
    """
    noise = as_noise(noise)
    system = open_system(
        sensitivities,
        cmfs,
        transmittance,
        shape,
        shots=shots,
        default=own_grid(transmittance),
    )
    scene = make_scene(
        system, RAWTOACES_PATCHES if training is None else training, illuminant
    )
    if len(scene.illuminants) != 1:
        raise ValueError(f"illuminant must be one light, not {len(scene.illuminants)}")
    comparison, k = Comparison(scene, method), system.Q.shape[1]
    name, to_output = _output(colourspace, comparison.white[0, 0], adaptation)
    tables = scene.tables(system.f if system.filters else None)
    if responses is not None:
        stated = (
            tables.shape[1] // k if system.filters and system.filters.shots else None
        )
        raw = as_responses(responses, scene.samples, k, stated)
        tables = np.tile(tables, (raw.shape[1] // tables.shape[1], 1))
    count, passed = tables.shape[1] // k, whites(tables)[0, :, 0]
    require_channels(system, count)
    require_enough_samples(
        len(scene.samples) - (responses is not None), k * count, "training"
    )
    labels = [
        f"{label} {shot + 1}" if count > 1 else label
        for shot in range(count)
        for label in system.camera.labels
    ]

    balanced = tables[0] @ scene.training / passed[:, None]
    if responses is None:
        white = tables[0].sum(axis=1) * np.tile(scene.units[0], count)
    else:
        mixture = _mixture_for_white(scene)
        white = mixture @ raw / (balanced @ mixture)
    if not (white > 0).all():
        raise ValueError(
            f'the channel "{labels[int(np.argmin(white > 0))]}" gives nothing for white'
        )
    if responses is not None:
        balanced = (raw / white).T

    variance = variance_of(noise, k, count)
    variance = Variance(
        variance.slope / passed[:, None], variance.floor / passed[:, None] ** 2
    )
    XYZ = (scene.observer @ scene.training).mT
    G = comparison.targets.G if noise else np.broadcast_to(np.eye(3), (*XYZ.shape, 3))

    def fit(used: slice | np.ndarray) -> Array:
        targets = Targets(XYZ[:, used], G[:, used])
        return targets.fit(balanced[None, :, used], variance, comparison.white[:, 0])[0]

    def error(colours: Array) -> float:
        return float(comparison.delta_E(comparison.to_Lab(colours[None])).mean())

    M, left_out = fit(slice(None)), None
    if responses is not None:
        each = np.arange(len(scene.samples))
        left_out = error(np.array([balanced[:, i] @ fit(each != i) for i in each]))
        if left_out > _SUSPECT:
            warn(
                f"responses fit the training samples poorly, at ΔE {left_out:.1f}; "
                "check their order, and that they are linear, unclipped and less the "
                "black level"
            )
    return CameraMatrix(
        gains=(white.max() if responses is None else 1) / white,
        matrix=to_output @ M.T,
        camera=system.camera.name,
        illuminant=scene.illuminants[0],
        colourspace=name,
        channels=tuple(labels),
        delta_E=error(balanced.T @ M),
        leave_one_out=left_out,
        method=comparison.method,
    )


def _mixture_for_white(scene: Scene) -> Array:
    """Return the weights with which the training samples sum most nearly to white."""
    seen = np.abs(scene.observer[0]).sum(axis=0) + np.abs(scene.camera[0]).sum(axis=0)
    weights = np.sqrt(seen / seen.sum())
    U, s, Vt = np.linalg.svd(weights[:, None] * scene.training, full_matrices=False)
    return (weights @ U * s / (s**2 + _RIDGE)) @ Vt


def _output(colourspace: object, white: Array, adaptation: object) -> tuple[str, Array]:
    """Return the colourspace's name, and the matrix to it from XYZ under ``white``."""
    transform = choose(adaptation, colour.CHROMATIC_ADAPTATION_TRANSFORMS, "adaptation")
    if not isinstance(colourspace, colour.RGB_Colourspace):
        name = choose(
            colourspace, ["XYZ", "CIE XYZ", *colour.RGB_COLOURSPACES], "colourspace"
        )
        if name in ("XYZ", "CIE XYZ"):
            return "XYZ", np.eye(3)
        colourspace = colour.RGB_COLOURSPACES[name]
    assert isinstance(colourspace, colour.RGB_Colourspace)
    with colour.domain_range_scale("reference"):
        # Derived, since the published matrices are rounded too far to keep white.
        to_XYZ = colour.normalised_primary_matrix(
            colourspace.primaries, colourspace.whitepoint
        )
        adapt = colour.adaptation.matrix_chromatic_adaptation_VonKries(
            white, to_XYZ.sum(axis=1), transform
        )
    return colourspace.name, np.linalg.solve(to_XYZ, adapt)
