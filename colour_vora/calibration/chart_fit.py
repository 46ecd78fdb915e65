"""A correction from a chart's raw values, and how it does on patches left out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from colour_vora.calibration.flaws import (
    Flaws,
    fit_flaws,
    no_flaws,
    noise_of,
    shading_basis,
)
from colour_vora.evaluation.correction import PERCEPTUAL, CorrectionMethod
from colour_vora.evaluation.difference import SMOOTH_METHODS, Metric
from colour_vora.evaluation.perceptual import Targets, Variance
from colour_vora.inputs.charts import Chart
from colour_vora.utilities.hints import Array, Mask

#: Up to so many patches, each is left out in turn. Above it, they go in so many folds.
MOST_LEFT_OUT, FOLDS = 200, 10
# Numbers in the largest array of a block of folds: few enough to stay in the cache.
_BLOCK = 2**18
# In the estimate of white, a patch of this chroma counts half as much as a grey.
_NEARLY_GREY = 10


@dataclass(frozen=True, eq=False)
class Fit:
    """Each fold's ``flaws`` and their ``variance``; its ``M``; and the ``colours``."""

    flaws: Flaws
    variance: Array
    #: The responses without the flaws, ``(folds, channels, patches)``.
    even: Array
    M: Array
    colours: Array


@dataclass(frozen=True, eq=False)
class ChartModel:
    """How to fit a ``chart``: over so many ``shots``, with any pixel's ``noise``."""

    chart: Chart
    shots: int
    method: str
    correction: CorrectionMethod = PERCEPTUAL
    noise: Variance | None = None

    @cached_property
    def metric(self) -> Metric:
        """The ΔE that results are stated in."""
        return Metric(self.chart.white[None, None], self.method)

    @cached_property
    def G(self) -> Array:
        """The form of ΔE² at each patch; CIE 2000's, for a formula that has none."""
        smooth = self.metric.method in SMOOTH_METHODS
        metric = self.metric if smooth else Metric(self.metric.white, "CIE 2000")
        return metric.targets_at(self.chart.XYZ[None]).G[0]

    @cached_property
    def Lab(self) -> Array:
        """The chart's colours."""
        return self.metric.to_Lab(self.chart.XYZ[None])[0]

    @cached_property
    def basis(self) -> Array:
        """The terms of the shading."""
        return shading_basis(self.chart.cells, len(self.chart.names))

    def errors(self, XYZ: Array) -> Array:
        """Return the ΔE of each patch, for colours ``(patches, 3)``."""
        return self.metric.between(self.Lab, self.metric.to_Lab(XYZ[None])[0])

    def fit(self, raw: Array, used: Mask) -> Fit:
        """Return a fit for each row of ``used``, which marks its patches."""
        chart, weights = self.chart, np.atleast_2d(used).astype(float)
        XYZ = np.broadcast_to(chart.XYZ, (len(weights), *chart.XYZ.shape))
        targets = Targets(XYZ, self.G * weights[..., None, None])
        start = no_flaws(raw, self.shots, chart.XYZ, chart.white, self.basis, weights)
        flaws, variance = fit_flaws(raw, targets, start)
        even = flaws.removed_from(raw)
        terms = self.correction.terms(even.mT).mT
        noise = noise_of(terms)
        if not (self.correction.is_perceptual or self.correction.has_roots):
            targets = Targets(XYZ, np.eye(3) * weights[..., None, None])
        elif self.noise is not None and self.correction.is_perceptual:
            noise = Variance(
                noise.slope + self.noise.slope, noise.floor + self.noise.floor
            )
        M = targets.fit(terms, noise)
        return Fit(flaws, variance, even, M, terms.mT @ M)

    def left_out(self, raw: Array, used: Mask) -> Array:
        """Return the colour of each patch under a fit that has not seen it."""
        patches = np.flatnonzero(used)
        fold = np.full(len(raw), -1)
        if len(patches) <= MOST_LEFT_OUT:
            fold[patches] = np.arange(len(patches))
        else:  # Shuffled, so that no fold is a column of the chart.
            fold[patches] = np.random.default_rng(0).permutation(len(patches)) % FOLDS
        colours = np.zeros((len(raw), 3))
        step = max(_BLOCK // (raw.size * max(raw.shape[1], 7)), 1)
        for first in range(0, fold.max() + 1, step):
            folds = np.arange(first, min(first + step, fold.max() + 1))
            out = fold == folds[:, None]
            colours[out.any(axis=0)] = self.fit(raw, used & ~out).colours.swapaxes(
                0, 1
            )[out.T]
        return colours

    def white(self, fit: Fit, used: Mask) -> Array:
        """Return the value of ``fit.even`` that its correction turns into white."""
        e, M, white = fit.even[0], fit.M[0], self.chart.white
        if self.correction.has_roots:
            return self.correction.response_for(white, M)
        # Three channels have one answer. Of the many for more, take the one that is
        # most like the chart's own patches, and its greys above all.
        chroma = np.hypot(self.Lab[:, 1], self.Lab[:, 2])
        weights = used / (1 + (chroma / _NEARLY_GREY) ** 2)
        toward = (e * weights) @ fit.colours[0]
        return toward @ np.linalg.lstsq(M.T @ toward, white)[0]
