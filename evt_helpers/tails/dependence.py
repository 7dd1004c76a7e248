"""Allow for clustered extremes in standard errors and intervals.

An estimate is, to first order, a sum of one *influence* for each observation. If those are
independent, the sum's variance is the textbook's. If they cluster, it is larger by a factor d:
the power of the series' slowest swings, over its average power. So d is read off the slowest
terms of a cosine transform, and Student's t allows for how few they are.

A record that happens to lack a great storm shows too little of it in a figure's own influence,
just when the estimate is too low. So the swings of the extremes themselves get a quarter of the
weight, where they are the larger.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.fft import dct
from scipy.special import betaincc, stdtrit
from scipy.stats import rankdata

from .._core.arguments import normal_z
from .._core.inputs import Array

_SIGNIFICANCE = 0.01  # how often an independent sample is taken for a clustered one, at most
_NEGLIGIBLE = 1.3  # a d below this costs a 95% interval about 3 points of coverage at most
_REACHES = (12, 48, 192)  # cosine terms: few find long spells, and many find short storms


@dataclass(frozen=True)
class Clustering:
    """The clustering that a sample shows: its extremes' own d, from `terms` cosine terms."""

    ratio: float
    terms: int
    absorbed: float = 0  # how many of those terms a regression's covariates take out of a series

    def own_ratio(self, influence: Array) -> float:
        """Return the d of a series, or the mean d of several rows. It is at least 1."""
        slow = _power(influence)[..., : self.terms].sum(axis=-1).mean()
        ratio = float(slow / (self.terms - self.absorbed))
        return max(ratio if np.isfinite(ratio) else self.ratio, 1)

    def given(self, covariates: Array) -> Clustering:
        """Return this, less the slow swings that a fit of these orthogonal columns absorbs."""
        moving = covariates.T[np.ptp(covariates, axis=0) > 1e-9 * np.abs(covariates).max()]
        absorbed = sum(_power(row)[: self.terms].sum() / (len(row) - 1) for row in moving)
        return replace(self, absorbed=min(absorbed, self.terms / 2))

    def inflation(self, influence: Array) -> float:
        """Return the factor by which an estimate's variance exceeds the textbook's."""
        own = self.own_ratio(influence)
        return max(own, 0.75 * own + 0.25 * self.ratio)

    def widening(self, influence: Array, confidence: float) -> float:
        """Return the factor by which an interval's z, 1.96 for 95%, must grow."""
        t = stdtrit(self.terms, (1 + confidence) / 2)
        return float(np.sqrt(self.inflation(influence)) * t / normal_z(confidence))


def find_clustering(extremes: Array) -> Clustering | None:
    """Return the clustering in a series that is high where the sample is extreme, if it has any.

    The order of sorted values says nothing of time. Nor does that of a tail pasted to a body.
    """
    n, high = len(extremes), extremes > np.median(extremes)
    if np.count_nonzero(np.diff(high)) <= 1 and (n > 100 or _is_sorted(extremes)):
        return None
    reaches = np.unique(np.minimum(_REACHES, min(n // 3, high.sum())))
    if reaches[0] < 4:
        return None
    power = _power(extremes)
    ratios = np.cumsum(power[: reaches[-1]])[reaches - 1] / reaches
    # Under independence, the share of all the power that some terms hold follows a beta law.
    chances = betaincc(reaches / 2, (n - 1 - reaches) / 2, ratios * reaches / (n - 1))
    terms = max(8, round(n**0.5 / 7))
    found = Clustering(float(power[:terms].mean()), terms)
    # Seasons pass the test too, but they cancel over the years, and leave the slowest terms alone.
    return (
        found
        if chances.min() < _SIGNIFICANCE / len(reaches) and found.ratio > _NEGLIGIBLE
        else None
    )


def upper_limit(profile: Callable[[float], float], estimate: float, widening: float) -> float:
    """Return a loss's upper limit, given the `profile` limit as a function of the widening.

    A very high z reaches shapes at which a far loss explodes, and covers no better for it. So the
    profile is followed as far as twice the usual z, and the limit goes on in a straight line.
    """
    if widening <= 2 or np.isinf(estimate):
        return profile(widening)
    return estimate + (profile(2) - estimate) * widening / 2


def along_path(widening: Callable[[int], float], counts: NDArray[np.intp]) -> Array:
    """Return a band's widening at each of many thresholds, which `counts` values exceed.

    It changes slowly, so it is found at six of them, by their positions, and interpolated.
    """
    logs = np.log(counts)
    wanted = logs if len(logs) <= 6 else np.linspace(logs.min(), logs.max(), 6)
    knots = sorted({int(np.abs(logs - log).argmin()) for log in wanted}, key=lambda i: logs[i])
    return np.interp(logs, logs[knots], [widening(i) for i in knots])


def clustering_row(clustering: Clustering | None) -> dict[str, str]:
    """Return the line by which a table says that it allows for clustering, if it does."""
    return {"clustering": "found, and allowed for in errors and intervals"} if clustering else {}


def ranks_above(x: Array, threshold: float) -> Array:
    """Return a series that marks the extremes: ranks, with all up to the threshold tied."""
    above = x > threshold
    ranks = np.full(len(x), (1 - len(x) + above.sum()) / 2)
    ranks[above] = rankdata(x[above])
    return ranks


def _is_sorted(x: Array) -> bool:
    return bool(np.all(x[1:] >= x[:-1]) or np.all(x[1:] <= x[:-1]))


def _power(series: Array) -> Array:
    """Return the squared cosine terms, the slowest first, scaled to a mean of 1."""
    with np.errstate(all="ignore"):
        power = dct(series)[..., 1:] ** 2
        return power / power.mean(axis=-1, keepdims=True)
