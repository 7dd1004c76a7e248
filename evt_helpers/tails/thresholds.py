"""Tables for choosing a threshold by eye: the mean excess, and GPD fits across thresholds."""

from __future__ import annotations

from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._core.arguments import normal_z
from .._core.display import show
from .._core.inputs import FEW, FEWEST, Array, as_numbers, as_sample, warn
from .._core.numerics import chunk_sizes
from ._solvers import gpd as solver
from .dependence import along_path, find_clustering, ranks_above
from .fitted import Figure
from .gpd import GPDFit, unbiased_threshold
from .intervals import band
from .ties import check_piles, off_ties


def mean_excess(
    losses: ArrayLike,
    thresholds: ArrayLike | None = None,
    confidence: float = 0.95,
    *,
    independent: bool = False,
) -> pd.DataFrame:
    """Return the mean excess ``e(u) = mean(x - u for x > u)`` at each threshold u.

    Where the tail is a GPD with xi < 1, e(u) is a straight line of slope ``xi / (1 - xi)``.

    Parameters
    ----------
    losses : array_like
    thresholds : array_like, optional
        Each must leave 2 losses above it. By default, 100 from the median up to where 10 are left.
        Among tied values these lie midway between two, so rounded data get fewer.
    confidence : float
        For the band ``e(u) ± z * sd / sqrt(n_exceed)``. It is rough where exceedances are few,
        and for xi >= 0.5, where their variance is infinite.
    independent : bool
        Do not widen the bands where the sample shows clustering.

    Returns
    -------
    pandas.DataFrame
        A row a threshold: `threshold`, `n_exceed`, `mean_excess`, `low`, `high`.

    Examples
    --------
    >>> evt.mean_excess([1, 2, 3, 7], [1, 2]).mean_excess.tolist()
    [3.0, 3.0]
    """
    x = np.sort(sample := as_sample(losses))[::-1]
    u, count = count_above(x, _spread(x, 0.5, FEWEST) if thresholds is None else thresholds, 2)
    excesses = (x[:n] - at for n, at in zip(count, u, strict=True))
    mean, sd = np.transpose([(y.mean(), y.std(ddof=1)) for y in excesses])

    def widening(i: int) -> float:
        clustering = None if independent else find_clustering(ranks_above(sample, u[i]))
        influence = (sample > u[i]) * (sample - u[i] - mean[i])
        return clustering.widening(influence, confidence) if clustering else 1

    half = normal_z(confidence) * along_path(widening, count) * sd / np.sqrt(count)
    limits = {"low": np.maximum(mean - half, 0), "high": mean + half}
    return pd.DataFrame({"threshold": u, "n_exceed": count, "mean_excess": mean} | limits)


def threshold_sweep(
    losses: ArrayLike,
    thresholds: ArrayLike | None = None,
    confidence: float = 0.95,
    *,
    independent: bool = False,
) -> pd.DataFrame:
    """Fit a GPD by maximum likelihood at each threshold.

    Above a threshold at which the GPD holds, xi and the modified scale ``scale - xi * u`` stay
    constant, apart from noise.

    Parameters
    ----------
    losses : array_like
    thresholds : array_like, optional
        Each must leave 10 losses above it. By default, 100 from the 80th percentile up to where
        50 are left (10, in a sample of under 500). Among tied values these lie midway between two,
        so rounded data get fewer. One of yours goes there too if it matters, as in `fit_gpd`.
    confidence : float
        For the bands, ``estimate ± z * se``.
    independent : bool
        Do not widen the bands where the sample shows clustering.

    Returns
    -------
    pandas.DataFrame
        A row a threshold: `threshold`, `n_exceed`, `rate`, `xi`, `xi_low`, `xi_high`, `scale`,
        `modified_scale`, `modified_scale_low`, `modified_scale_high`, `loglik`.

    Examples
    --------
    >>> evt.threshold_sweep(evt.load("danish"), [5, 10])[["threshold", "n_exceed", "xi"]].round(2)
       threshold  n_exceed    xi
    0        5.0       254  0.63
    1       10.0       109  0.50
    """
    x = np.sort(sample := as_sample(losses))[::-1]
    keep = FEW if len(x) >= 10 * FEW else FEWEST
    u, count = count_above(x, _spread(x, 0.8, keep) if thresholds is None else thresholds, FEWEST)
    check_piles(x, u.min())
    if thresholds is not None and (off_ties(x, u) != u).any():
        u = np.array([unbiased_threshold(x, threshold) for threshold in u])
    fits, covariance = np.empty((3, len(u))), np.empty((len(u), 2, 2))
    waiting = np.argsort(u)  # neighbours have about as many exceedances, so little is padding
    while len(waiting):
        width = count[waiting[0]]
        rows, waiting = np.split(waiting, chunk_sizes(len(waiting), width)[:1])
        y = np.maximum(x[:width] - u[rows, None], 0)
        fits[:, rows] = solver.mle_rows(y)
        covariance[rows] = solver.covariance_rows(y, fits[0, rows], fits[1, rows])
    xi, scale, loglik = fits
    if np.isnan(xi).any():
        raise ValueError(f"No GPD fits above {u[np.isnan(xi)].min():g}: the losses there are tied.")
    for doubtful, reason in (
        (count < FEW, f"leave fewer than {FEW} exceedances, so their fits are unsteady"),
        (xi <= -0.5, "give xi <= -0.5, where the bands fail"),
    ):
        if doubtful.any():
            warn(
                f"{doubtful.sum()} of {len(u)} thresholds, from {show(u[doubtful].min())}, "
                f"{reason}."
            )

    gradient = np.column_stack([-u, np.ones(len(u))])
    variance = np.einsum("ri,rij,rj->r", gradient, covariance, gradient)

    @cache
    def fit(i: int) -> GPDFit:
        facts = len(x), count[i], loglik[i], "mle", sample
        return GPDFit(u[i], xi[i], scale[i], count[i] / len(x), *facts, independent=independent)

    def z(figure: Figure) -> Array:
        return normal_z(confidence) * along_path(
            lambda i: fit(i)._widening(figure, confidence), count
        )

    xi_half = z(lambda tail: tail.xi) * np.sqrt(covariance[:, 0, 0])
    modified_half = z(lambda tail: tail.scale - tail.xi * tail.threshold)
    modified_half *= np.sqrt(np.where(np.isinf(xi_half), np.inf, variance))
    counts = {"threshold": u, "n_exceed": count, "rate": count / len(x)}
    scales = {"scale": scale} | band("modified_scale", scale - xi * u, modified_half)
    return pd.DataFrame(counts | band("xi", xi, xi_half) | scales | {"loglik": loglik})


def _spread(x: Array, lowest: float, keep: int) -> Array:
    """Return thresholds from the quantile `lowest` up to where `keep` losses are left."""
    below = x[x < x[min(keep, len(x)) - 1]]
    highest = below[0] if len(below) else x[-1]
    return np.unique(off_ties(x, np.linspace(min(np.quantile(x, lowest), highest), highest, 100)))


def count_above(x: Array, thresholds: ArrayLike, fewest: int) -> tuple[Array, np.ndarray]:
    """Return the thresholds and their exceedance counts, for losses sorted largest first."""
    u = as_numbers(thresholds, "thresholds").flatten()
    if not len(u):
        raise ValueError("thresholds is empty: give at least one.")
    count = np.searchsorted(-x, -u)
    if count.min() < fewest:
        advice = f"Keep thresholds below {x[fewest - 1]:g}" if len(x) >= fewest else "Get more data"
        raise ValueError(
            f"Only {count.min()} losses exceed {u.max():g} (the largest is {x[0]:g}), and each "
            f"threshold needs {fewest}. {advice}."
        )
    return u, count
