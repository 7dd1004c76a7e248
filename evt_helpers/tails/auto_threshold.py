"""Let the data choose a threshold for the GPD."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import boxcox  # boxcox(x, xi) = (x**xi - 1) / xi, and log(x) at xi = 0

from .._core.arguments import check_count
from .._core.display import Result, progress, show
from .._core.inputs import FEW, FEWEST, Array, Seed, as_numbers, as_sample
from .._core.resample import resamples
from ._solvers import gpd as solver
from .thresholds import count_above
from .ties import check_piles

LEVELS = np.arange(1, 501) / 501  # where fitted and sample quantiles are compared
N_CANDIDATES = 20


@dataclass(frozen=True, repr=False, eq=False)
class ThresholdChoice(Result):
    """The threshold that `choose_threshold` picked, and the curve that it minimised.

    Attributes
    ----------
    threshold : float
    n_exceed, n : int
        How many losses exceed the threshold, and how many there are.
    curve : pandas.DataFrame
        A row a candidate, lowest first: `threshold`, `n_exceed`, `discrepancy`, and `se`, the
        bootstrap's own noise in it. Both are inf where ties left a resample with no fit.

    Examples
    --------
    >>> choice = evt.choose_threshold(evt.load("danish"), [2, 5, 10], seed=0)
    >>> choice.curve.n_exceed.tolist()
    [903, 254, 109]
    """

    threshold: float
    n_exceed: int
    n: int
    curve: pd.DataFrame

    def _table(self) -> tuple[str, dict[str, Any]]:
        tried = self.curve.threshold
        ends = {tried.min(): "; the lowest won", tried.max(): "; the highest won"}
        return "Threshold by expected quantile discrepancy", {
            "threshold": self.threshold,
            "exceedances": f"{self.n_exceed:,} of {self.n:,} ({self.n_exceed / self.n:.2%})",
            "candidates": f"{len(tried)}, from {show(tried.min())} to {show(tried.max())}"
            + ends.get(self.threshold, ""),
        }


def choose_threshold(
    losses: ArrayLike, thresholds: ArrayLike | None = None, *, n_boot: int = 100, seed: Seed = None
) -> ThresholdChoice:
    """Choose a GPD threshold by expected quantile discrepancy (Murphy, Tawn and Varty, 2025).

    At each candidate, resample the excesses, fit a GPD, and measure the gap in its QQ plot,

        ``d = mean(|sigma / xi * ((1 - p) ** -xi - 1) - Q(p)|)`` over ``p = 1/501, ..., 500/501``,

    where Q is the resample's quantile function. The least mean gap wins. A poor model widens the
    gap, and so do few exceedances.

    The gap is mostly about ordinary excesses, and is in the data's units, which favours low
    thresholds. Where a tail nears the GPD slowly, as that of returns does, far quantiles then come
    out too small. So the default candidates keep to the top of the sample. The method assumes
    independence, and intervals from a later fit do not allow for the choice.

    Parameters
    ----------
    losses : array_like
    thresholds : array_like, optional
        The candidates; each must leave 10 losses above it. By default there are up to 20. The
        lowest keeps a tenth of the losses. In a sample of under 1,000 it keeps 100, or half of the
        positive losses if that is fewer. The highest keeps 50, or fewer in a small sample. Each
        lies midway between two distinct losses, which suits rounded data.
    n_boot : int
        Resamples for each candidate.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    ThresholdChoice

    Examples
    --------
    Uniform losses up to 1, and a GPD from there on:

    >>> rng = np.random.default_rng(0)
    >>> losses = np.append(rng.random(4600), 1 + rng.pareto(4, 400))
    >>> round(evt.choose_threshold(losses, seed=0).threshold, 1)
    1.0
    """
    x = np.sort(as_sample(losses))
    check_count(n_boot, "n_boot", least=20)
    rng = np.random.default_rng(seed)
    curve = _candidates(x, thresholds)
    check_piles(x, curve.threshold.min())
    gaps = np.array([_gaps(x[x > u] - u, n_boot, rng) for u in progress(curve.threshold, "choice")])
    fitted = np.isfinite(gaps).all(axis=1)
    if not fitted.any():
        raise ValueError(
            f"No GPD fits above any candidate: the losses over {curve.threshold[0]:g} are nearly "
            "all tied. Check for a cap in the data, or give lower thresholds."
        )
    curve["discrepancy"] = np.where(fitted, gaps.mean(axis=1), np.inf)
    curve["se"] = np.where(fitted, gaps.std(axis=1, ddof=1) / np.sqrt(n_boot), np.inf)
    best = curve.loc[curve.discrepancy.idxmin()]
    return ThresholdChoice(float(best.threshold), int(best.n_exceed), len(x), curve)


def _candidates(x: Array, thresholds: ArrayLike | None) -> pd.DataFrame:
    """Return the thresholds to try and their exceedance counts, for losses in rising order."""
    if thresholds is None:
        most = max(len(x) // 10, min(2 * FEW, max(int(np.sum(x > 0)) // 2, len(x) // 5)))
        if most < 2 * FEWEST:
            raise ValueError(
                f"With {len(x)} losses the lowest candidate would keep {most}, and a choice needs "
                f"{2 * FEWEST}. Give your own thresholds, or get more data."
            )
        counts = np.geomspace(most, min(FEW, most // 2), N_CANDIDATES).round().astype(int)
        values = np.unique(x)
        above = np.maximum(np.searchsorted(values, x[-counts]), 1)
        thresholds = (values[above - 1] + values[above]) / 2
    u, n_exceed = count_above(x[::-1], np.unique(as_numbers(thresholds, "thresholds")), FEWEST)
    return pd.DataFrame({"threshold": u, "n_exceed": n_exceed})


def _gaps(excesses: Array, n_boot: int, rng: np.random.Generator) -> Array:
    """Return each resample's mean gap between its own quantiles and those of its GPD fit."""
    position = LEVELS * (len(excesses) - 1)
    below, weight = position.astype(int), position % 1
    gaps = []
    for rows in resamples(excesses, n_boot, None, rng):
        rows.sort(axis=1)
        xi, scale, _ = solver.mle_rows(rows)
        fitted = scale[:, None] * boxcox(1 / (1 - LEVELS), xi[:, None])
        observed = (1 - weight) * rows[:, below] + weight * rows[:, below + 1]
        gaps.append(np.abs(fitted - observed).mean(axis=1))
    return np.concatenate(gaps)
