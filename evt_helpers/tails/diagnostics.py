"""Test whether a fitted GPD or GEV has the right shape, by simulating and refitting."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import boxcox
from scipy.stats import rankdata

from .._core.arguments import check_count, check_result
from .._core.inputs import Array, Seed
from .._core.numerics import power_tail
from .._core.resample import batches
from .._core.significance import HypothesisTest, simulated_test
from . import gev, gpd
from .ties import recorded

_COARSE = 0.025  # ties distort the test once n * (share of tied pairs)**2 is above this


def anderson_darling(
    fit: gpd.GPDFit | gev.GEVFit, n_boot: int = 999, seed: Seed = None
) -> HypothesisTest:
    """Test whether the excesses follow a GPD, or the maxima a GEV.

    With z[1] <= ... <= z[n] the fitted distribution function at the data, the statistic is
    ``A² = -n - mean((2i - 1) * (log z[i] + log(1 - z[n + 1 - i])))``. A fit lies closer to its own
    sample than the truth does, so the usual tables do not apply. Instead, samples are drawn from
    the fit and each is fitted afresh: ``p = (1 + #{A²* >= A²}) / (1 + n_boot)``.

    Clustering raises A², and so does rounding, so that a right model would be rejected too often.
    So A² is divided by the factor that clustering adds to the noise in the sample's shape, unless
    the fit is `independent`. Rounded values are first spread at random over their rounding step.

    Parameters
    ----------
    fit : GPDFit or GEVFit
        By likelihood or by L-moments; the refits use the same method.
    n_boot : int
        The number of simulated samples.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    HypothesisTest

    Examples
    --------
    >>> test = evt.anderson_darling(evt.fit_gpd(evt.load("danish"), threshold=10), seed=0)
    >>> round(test.statistic, 3), round(test.pvalue, 1)
    (0.266, 0.7)
    """
    check_plain_fit(fit)
    check_count(n_boot, "n_boot", least=19)
    rng = np.random.default_rng(seed)
    x = _unrounded(fit.excesses if isinstance(fit, gpd.GPDFit) else fit.sample, rng)

    def statistic(z: Array) -> Array:
        z = np.clip(z, 1e-12, 1 - 1e-12)  # a value may lie on the end of the fitted support
        terms = (2 * np.arange(len(x)) + 1) * (np.log(z) + np.log1p(-z[:, ::-1]))
        return -len(x) - terms.mean(axis=1)

    simulated = np.concatenate([statistic(z) for z in refitted_probabilities(fit, n_boot, rng)])
    observed = statistic(_probabilities(fit, x[None]))[0] / shape_inflation(fit)
    return simulated_test("Anderson-Darling test", observed, simulated)


def check_plain_fit(fit: gpd.GPDFit | gev.GEVFit) -> None:
    """Refuse anything but a GPD or a GEV whose values can be set against it as they stand."""
    check_result(fit, gpd.GPDFit | gev.GEVFit, "fit_gpd or fit_gev")
    if isinstance(fit, gpd.GPDFit):
        fit._need_plain("This check")


def shape_inflation(fit: gpd.GPDFit | gev.GEVFit) -> float:
    """Return the factor by which clustering raises the variance of a sample about its fit.

    A fit absorbs the simplest departures, so it is measured on the next three: Legendre's
    polynomials of the ranks.
    """
    if not fit._clustering:
        return 1.0
    used = fit.sample > getattr(fit, "threshold", -np.inf)
    shapes = np.zeros((3, fit.n))
    shapes[:, used] = legvander(2 * rankdata(fit.sample[used]) / (used.sum() + 1) - 1, 5).T[3:]
    return fit._clustering.own_ratio(shapes)


def refitted_probabilities(
    fit: gpd.GPDFit | gev.GEVFit, n_boot: int, seed: Seed
) -> Iterator[Array]:
    """Draw samples from a fit, and yield each one's own fitted F at its sorted values, in batches.

    This is how far a sample strays from its fit when the model is right. A failed fit gives NaN.
    """
    rng, is_gpd = np.random.default_rng(seed), isinstance(fit, gpd.GPDFit)
    n = fit.n_exceed if isinstance(fit, gpd.GPDFit) else fit.n
    for size in batches(n_boot, n):
        e = rng.exponential(size=(size, n))
        # The result ignores location and scale, so the samples need only the fitted shape.
        yield _probabilities(fit, boxcox(np.exp(e) if is_gpd else 1 / e, fit.xi))


def _probabilities(fit: gpd.GPDFit | gev.GEVFit, rows: Array) -> Array:
    """Fit each row as `fit` was fitted, and return its distribution function at the sorted row."""
    rows = np.sort(rows, axis=1)
    if isinstance(fit, gpd.GPDFit):
        xi, scale = (v[:, None] for v in gpd.estimate(rows, fit.method))
        z = 1 - power_tail(rows / scale, xi)
    else:
        xi, loc, scale = (v[:, None] for v in gev.estimate(rows, fit.method))
        z = np.exp(-power_tail((rows - loc) / scale, xi))
    return np.where(np.isnan(xi), np.nan, z)


def _unrounded(x: Array, rng: np.random.Generator) -> Array:
    """Return the values, or if ties would distort the test, a sample that rounds to them."""
    values, counts = recorded(x)
    pairs = np.sum(counts * (counts - 1.0)) / 2
    if pairs < 10 or len(x) * (2 * pairs / (len(x) * (len(x) - 1))) ** 2 <= _COARSE:
        return x
    step = np.median(np.repeat(np.diff(values), counts[:-1]))
    return x - values[0] + step * (1 - rng.random(len(x)))
