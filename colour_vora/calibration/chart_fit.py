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
from colour_vora.evaluation.noise import NoiseModel
from colour_vora.evaluation.perceptual import (
    Targets,
    Variance,
    no_worse_than,
    variance_of,
)
from colour_vora.inputs.charts import Chart
from colour_vora.utilities.hints import Array, Mask

#: Up to so many patches, each is left out in turn. Above it, they go in so many folds.
MOST_LEFT_OUT = 200
FOLDS = 10
#: The formula in which a picture's faults are judged, whatever the user's is.
STANDARD_METHOD = "CIE 2000"
# Numbers in the largest array of a block of folds: few enough to stay in the cache.
_BLOCK = 2**18
# In the estimate of white, a patch of this chroma counts half as much as a grey.
_NEARLY_GREY = 10


@dataclass(frozen=True, eq=False)
class Fit:
    """What a :class:`ChartModel` finds. The first axis of each array is the fold."""

    flaws: Flaws
    #: That of the flaws' terms, if each ΔE is 1.
    variance: Array
    #: The responses without the flaws, ``(folds, channels, patches)``.
    even: Array
    #: ``(folds, terms, 3)``, and the XYZ that it gives, ``(folds, patches, 3)``.
    M: Array
    colours: Array


@dataclass(frozen=True, eq=False)
class ChartModel:
    """How to fit a ``chart``: over so many ``shots``, with any pixel's ``noise``."""

    chart: Chart
    shots: int = 1
    method: str = STANDARD_METHOD
    correction: CorrectionMethod = PERCEPTUAL
    noise: NoiseModel | None = None
    #: Whether all the shots have one shading, one flare and one black level.
    shares_flaws: bool = False

    @cached_property
    def metric(self) -> Metric:
        """The ΔE that results are stated in."""
        return Metric(self.chart.white, self.method)

    @cached_property
    def G(self) -> Array:
        """The form of ΔE² at each patch, by which the flaws are fitted."""
        metric = self.metric
        # A formula with a corner has no form. For a perceptual fit, that is an error.
        if metric.method not in SMOOTH_METHODS and not self.correction.is_perceptual:
            metric = Metric(self.chart.white, STANDARD_METHOD)
        return metric.targets_at(self.chart.XYZ[None]).G[0]

    @cached_property
    def Lab(self) -> Array:
        """The chart's colours."""
        return self.metric.to_Lab(self.chart.XYZ)

    @cached_property
    def basis(self) -> Array:
        """The terms of the shading."""
        return shading_basis(self.chart.cells, len(self.chart.names))

    @cached_property
    def _greyness(self) -> Array:
        chroma = np.hypot(self.Lab[:, 1], self.Lab[:, 2])
        return 1 / (1 + (chroma / _NEARLY_GREY) ** 2)

    def errors(self, XYZ: Array) -> Array:
        """Return the ΔE of each patch, for colours ``(..., patches, 3)``."""
        return self.metric.between(self.Lab, self.metric.to_Lab(XYZ))

    def fit(self, raw: Array, used: Mask) -> Fit:
        """Return a fit for each row of ``used``, which marks its patches."""
        chart = self.chart
        weights = np.atleast_2d(used).astype(float)
        XYZ = np.broadcast_to(chart.XYZ, (len(weights), *chart.XYZ.shape))
        by_delta_E = Targets(XYZ, self.G * weights[..., None, None])
        shots = 1 if self.shares_flaws else self.shots
        start = no_flaws(raw, shots, chart.XYZ, chart.white, self.basis, weights)
        flaws, variance = fit_flaws(raw, by_delta_E, start)
        even = flaws.removed_from(raw)

        terms = self.correction.terms(even.mT).mT
        noise = noise_of(terms)
        keeping = None
        if self.correction.keeps_white:
            keeping = self._white_by_greys(even, weights), chart.white
        if self.correction.has_roots:
            M = by_delta_E.fit(terms, noise)
        else:
            by_XYZ = Targets(XYZ, np.eye(3) * weights[..., None, None])
            M = by_XYZ.fit(terms, noise, keeping)
        if self.correction.is_perceptual:
            pixel = self._pixel_variance(raw)
            M = no_worse_than(
                M,
                by_delta_E.fit(terms, noise + pixel, keeping),
                terms,
                pixel,
                lambda colours: self.errors(colours) * weights,
            )
        return Fit(flaws, variance, even, M, terms.mT @ M)

    def _pixel_variance(self, raw: Array) -> Variance:
        """Return a pixel's noise, if the brightest channel has the whole exposure."""
        levels = np.abs(raw).mean(axis=0)[:, None].clip(1e-30)
        variance = variance_of(self.noise, raw.shape[1] // self.shots, self.shots)
        return variance.balanced(levels / levels.max())

    def _white_by_greys(self, even: Array, used: Array | Mask) -> Array:
        """Return each fold's response to a perfect white, as the greys foretell it."""
        # A weighted regression of the responses on the chart's colours, taken at white.
        XYZ = self.chart.XYZ
        weighted = XYZ.T * (used * self._greyness**2)[:, None]  # (folds, 3, patches)
        return self.chart.white @ np.linalg.solve(weighted @ XYZ, weighted @ even.mT)

    def left_out(self, raw: Array, used: Mask) -> Array:
        """Return the XYZ of each patch under a fit that has not seen it."""
        count = int(used.sum())
        fold_of = np.full(len(raw), -1)
        if count <= MOST_LEFT_OUT:
            fold_of[used] = np.arange(count)
        else:  # Shuffled, so that no fold is a column of the chart.
            fold_of[used] = np.random.default_rng(0).permutation(count) % FOLDS
        unseen = fold_of == np.arange(fold_of.max() + 1)[:, None]  # (folds, patches)
        colours = np.zeros((len(raw), 3))
        step = max(_BLOCK // (raw.size * max(raw.shape[1], 7)), 1)
        for first in range(0, len(unseen), step):
            block = unseen[first : first + step]
            folds, patches = np.nonzero(block)
            colours[patches] = self.fit(raw, used & ~block).colours[folds, patches]
        return colours

    def white(self, fit: Fit, used: Mask) -> Array:
        """Return the value of ``fit.even`` that its correction turns into white."""
        if self.correction.keeps_white:
            return self._white_by_greys(fit.even, used[None])[0]
        M = fit.M[0]
        if self.correction.has_roots:
            return self.correction.response_for(self.chart.white, M)
        # Three channels have one answer. Of the many for more, take the one that is
        # most like the chart's own patches, and its greys above all.
        mixtures = (fit.even[0] * used * self._greyness) @ fit.colours[0]
        return mixtures @ np.linalg.lstsq(M.T @ mixtures, self.chart.white)[0]
