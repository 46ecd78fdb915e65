"""The Vora-Value, its derivatives and the related metrics, on users' data."""

from __future__ import annotations

from typing import Any

import numpy as np
from colour import SpectralShape
from scipy.linalg import subspace_angles

from colour_vora.algebra.fit import Fit, dense_hessian
from colour_vora.algebra.vora import (
    luther_residuals,
    q_factors,
    rank,
    vora_value_and_gradient,
)
from colour_vora.evaluation.weighted_vora import weighted_vora_value
from colour_vora.inputs.arguments import Camera, Filter, Shots, Spectra
from colour_vora.inputs.cameras import (
    Refine,
    open_batch,
    open_cameras,
    require_no_batch,
)
from colour_vora.inputs.filters import sample_basis
from colour_vora.inputs.lights_and_samples import as_samples, open_lights
from colour_vora.spectra.bases import require_matrix_fits
from colour_vora.utilities.hints import Array


def float_or_batch(values: Array) -> Any:
    """Return one camera's score as a float, and a batch's as it is."""
    return values if values.ndim else float(values)


def vora_value(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shots: Shots | None = None,
    illuminants: Spectra | None = None,
    reflectances: Spectra | None = None,
    shape: SpectralShape | None = None,
) -> Any:
    r"""
    Return how close a camera is to the observer, from 0 to 1.

    The Vora-Value is 1 if some matrix turns the camera's responses into the observer's
    for every spectrum. Its formula is

    .. math:: \nu = \operatorname{tr}(P\{FQ\} \, P\{X\}) / m

    The columns of :math:`Q` are the camera's sensitivities, and those of :math:`X` the
    observer's, of which :math:`m` are independent. :math:`F` is a diagonal matrix of
    the filter's transmittance. :math:`P\{A\}` is the orthogonal projector onto the
    columns of :math:`A`. The :doc:`theory </theory>` derives it.

    That value counts every spectrum alike. Give ``illuminants`` or ``reflectances`` for
    the weighted value, which counts only your samples under your light, and predicts
    ΔE far better. :doc:`/scoring` compares the two.

    Parameters
    ----------
    sensitivities
        A camera with any number of channels: colour's object, a name, a path, a
        :doc:`table with wavelengths </spectral-data>` such as a DataFrame, or a bare
        array ``(..., n, k)`` with a row for each wavelength of the grid. A list of
        cameras is a batch, and each of them gets a value.
    cmfs
        The observer, in the same forms or by its name in ``colour.MSDS_CMFS``. It may
        be another camera. The default is the CIE 1931 2° observer.
    transmittance
        A filter in front of the camera: spectra, a path, or a result that holds one.
        A list, the columns of a ``MultiSpectralDistributions``, or an array
        ``(..., n)`` is a batch.
    shots
        A filter for each of several shots, as for :func:`colour_error`. The Vora-Value
        ignores noise, so two filters that barely differ can score as well as two that
        differ enough to be useful. Judge shots by their ΔE with ``noise`` instead.
    illuminants
        The light to weight by, in any form that :func:`colour_error` takes. For
        several, the result is the mean of their values. If you give ``reflectances``
        alone, the light is D65.
    reflectances
        The samples to weight by, in the same forms, such as ``"CIE 2017"``. There must
        be more independent samples than channels, or every camera would score alike.
    shape
        The wavelengths to compute on. The default is :data:`SPECTRAL_SHAPE_VORA`, or a
        finer grid if that would miss :doc:`detail </spectral-data>` in the curves. For
        the unweighted value, if ``sensitivities``, ``cmfs`` and any filter are all bare
        arrays, they may have any one number of wavelengths without a ``shape``.

    Returns
    -------
    float or numpy.ndarray
        A float, or an array over the broadcast batches.

    References
    ----------
    Vora and Trussell (1993), *Measure of goodness of a set of color-scanning
    filters*, JOSA A 10(7), 1499–1508.

    Examples
    --------
    >>> import numpy as np
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> round(cv.vora_value(camera), 4)
    0.9306
    >>> round(cv.vora_value(camera, illuminants="A", reflectances="CIE 2017"), 4)
    0.9974
    >>> ramps = np.linspace([1, 1], [0.9, 0.5], 31).T
    >>> cv.vora_value(camera, transmittance=ramps).shape
    (2,)
    """
    is_weighted = illuminants is not None or reflectances is not None
    if shots is None:
        cameras = open_batch(
            sensitivities, cmfs, transmittance, shape, needs_grid=is_weighted
        )
    else:
        cameras = open_cameras(
            sensitivities, cmfs, shape, transmittance=transmittance, shots=shots
        )
    if not is_weighted:
        return float_or_batch(cameras.vora_value())

    lights = open_lights(illuminants, cameras)
    samples = None
    if reflectances is not None:
        samples = as_samples(reflectances, cameras, "reflectances")
    return float_or_batch(weighted_vora_value(cameras, lights, samples))


def vora_gradient(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    basis: int | Spectra | None = None,
    shape: SpectralShape | None = None,
) -> Array:
    r"""
    Return the gradient of the Vora-Value by the filter, :math:`\nabla\nu`.

    Parameters
    ----------
    sensitivities, cmfs, transmittance, shape
        As for :func:`vora_value`. The gradient is taken at ``transmittance``, which by
        default is 1 everywhere.
    basis
        The curves :math:`B` that the filter is a sum of, :math:`f = Bc`: a count of
        orthonormal DCT-II cosines, a matrix ``(n, count)``, or spectra. The gradient is
        then by the coefficients :math:`c`, and otherwise by each wavelength's value.

    Returns
    -------
    numpy.ndarray
        ``(..., n)``, or ``(..., count)`` with a basis.

    References
    ----------
    Zhu and Finlayson (2020), *Mathematical derivation for Vora-Value based filter
    design method: Gradient and Hessian*, Theorem 1.

    Examples
    --------
    Dimming a filter evenly changes nothing:

    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> bool(abs(cv.vora_gradient(camera).sum()) < 1e-14)
    True
    """
    cameras = open_batch(
        sensitivities, cmfs, transmittance, shape, basis=basis, refine=Refine.NEVER
    )
    B = None if basis is None else sample_basis(basis, cameras.wavelengths)
    _, gradient = vora_value_and_gradient(*cameras.bases(), cameras.f)
    return gradient if B is None else gradient @ B


def vora_hessian(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    basis: int | Spectra | None = None,
    shape: SpectralShape | None = None,
) -> Array:
    r"""
    Return the Hessian of the Vora-Value by the filter, :math:`\nabla^2\nu`.

    It differs from the Hessian that Zhu and Finlayson print, which has an error. The
    :doc:`theory </theory>` gives both.

    Parameters
    ----------
    sensitivities, cmfs, transmittance, basis, shape
        As for :func:`vora_gradient`.

    Returns
    -------
    numpy.ndarray
        ``(..., n, n)``, or ``(..., count, count)`` with a basis.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> cv.vora_hessian(camera, basis=8).shape
    (8, 8)
    """
    cameras = open_batch(
        sensitivities, cmfs, transmittance, shape, basis=basis, refine=Refine.NEVER
    )
    B = None if basis is None else sample_basis(basis, cameras.wavelengths)
    size = len(cameras.wavelengths) if B is None else B.shape[1]
    require_matrix_fits(size, size, "the Hessian")
    Q, V = cameras.bases()
    fit = Fit(Q, V, cameras.f)
    H = dense_hessian(fit.diagonal(), fit.factor(), B)
    H /= -rank(V)[..., None, None]
    return H


def orthonormal_basis(
    sensitivities: Camera, *, shape: SpectralShape | None = None
) -> Array:
    """
    Return orthonormal columns that span a camera's or an observer's channels.

    Parameters
    ----------
    sensitivities, shape
        As for :func:`vora_value`.

    Returns
    -------
    numpy.ndarray
        ``(n, rank)``, with a column for each independent channel. A batch gives
        ``(..., n, k)``, with columns of zeros for a camera that has fewer than ``k``.

    Examples
    --------
    >>> import numpy as np
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> V = cv.orthonormal_basis(camera)
    >>> np.allclose(V.T @ V, np.eye(3))
    True
    """
    camera = open_batch(
        sensitivities, None, None, shape, refine=Refine.NEVER, has_target=False
    )
    return camera.sensor.basis(camera.wavelengths).copy()


def projector(sensitivities: Camera, *, shape: SpectralShape | None = None) -> Array:
    r"""
    Return :math:`P\{Q\}`, the orthogonal projector onto a camera's channels.

    Parameters
    ----------
    sensitivities, shape
        As for :func:`vora_value`.

    Returns
    -------
    numpy.ndarray
        ``(..., n, n)``.

    Examples
    --------
    >>> import numpy as np
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> print(f"{np.trace(cv.projector(camera)):.1f}")
    3.0
    """
    U = orthonormal_basis(sensitivities, shape=shape)
    require_matrix_fits(U.shape[-2], U.shape[-2], "the projector")
    return U @ U.mT


def principal_angles(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shape: SpectralShape | None = None,
) -> Array:
    """
    Return the angles between the camera's and the observer's subspaces.

    Their squared cosines, summed and divided by the observer's rank, give the
    Vora-Value.

    Parameters
    ----------
    sensitivities, cmfs, transmittance, shape
        As for :func:`vora_value`, without batches.

    Returns
    -------
    numpy.ndarray
        In radians, ascending. There is one for each independent channel of the camera
        or of the observer, whichever has fewer.

    Examples
    --------
    >>> import numpy as np
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> print(f"{np.mean(np.cos(cv.principal_angles(camera)) ** 2):.4f}")
    0.9306
    """
    cameras = require_no_batch(open_batch(sensitivities, cmfs, transmittance, shape))
    Q, V = cameras.bases()
    return np.sort(subspace_angles(cameras.f[:, None] * Q, V))


def q_factor(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shape: SpectralShape | None = None,
) -> Array:
    r"""
    Return Neugebauer's quality factor of each channel, from 0 to 1.

    It is :math:`\|P\{X\} q\|^2 / \|q\|^2`, the share of the channel :math:`q` that
    a mixture of the observer's curves :math:`X` can match. :math:`P\{X\}` is the
    projector onto those curves. A channel that is zero everywhere scores 0.

    Parameters
    ----------
    sensitivities, cmfs, transmittance, shape
        As for :func:`vora_value`.

    Returns
    -------
    numpy.ndarray
        ``(..., k)``.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> cv.q_factor(camera).round(2).tolist()
    [0.88, 0.97, 0.91]
    """
    cameras = open_batch(sensitivities, cmfs, transmittance, shape)
    return q_factors(cameras.filtered, cameras.X)


def luther_residual(
    sensitivities: Camera,
    cmfs: Camera | None = None,
    *,
    transmittance: Filter | None = None,
    shape: SpectralShape | None = None,
) -> Any:
    r"""
    Return the relative error of the camera's best linear fit to the observer.

    It is :math:`\min_M \|FQM - X\| / \|X\|` in the Frobenius norm, where :math:`M` is
    a matrix and the other symbols are those of :func:`vora_value`. It is 0 if the
    :term:`Luther condition` holds. Unlike the Vora-Value, it changes if the observer is
    given as other mixtures of its curves, such as cone fundamentals instead of XYZ.

    Parameters
    ----------
    sensitivities, cmfs, transmittance, shape
        As for :func:`vora_value`.

    Returns
    -------
    float or numpy.ndarray
        A float, or an array over the broadcast batches.

    Examples
    --------
    >>> import colour_vora as cv
    >>> camera = cv.MSDS_CAMERAS["Nikon 5100 (NPL)"]
    >>> round(cv.luther_residual(camera), 3)
    0.297
    """
    cameras = open_batch(sensitivities, cmfs, transmittance, shape)
    return float_or_batch(luther_residuals(cameras.Q, cameras.X, cameras.f))
