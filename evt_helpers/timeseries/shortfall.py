"""Test a forecast of expected shortfall against the losses beyond its VaR."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.arguments import check_count
from .._core.display import Result
from .._core.inputs import FEWEST, Array, Seed, label
from .._core.resample import resamples
from .._core.significance import share_as_large
from .matching import align, forecast_of, one_level


@dataclass(frozen=True, repr=False)
class ShortfallBacktest(Result):
    """The result of `backtest_shortfall`.

    Attributes
    ----------
    n, violations : int
        The days used, and those on which the loss was above the VaR.
    ratio : float
        The mean of loss / expected shortfall on those days: 1 for a correct forecast.
    statistic, pvalue : float
        The t statistic of ratio - 1, and its one-sided bootstrap p-value.

    Examples
    --------
    >>> test = evt.backtest_shortfall(np.arange(101), var=80, es=90.5, seed=0)
    >>> test.violations, round(test.ratio, 6)
    (20, 1.0)
    """

    n: int
    violations: int
    ratio: float
    statistic: float
    pvalue: float

    def _table(self) -> tuple[str, dict[str, Any]]:
        return "Backtest of expected shortfall", {
            "days used": self.n,
            "violations": self.violations,
            "mean of loss / ES": self.ratio,
            "t statistic": self.statistic,
            "p-value (ES too low)": self.pvalue,
        }


def backtest_shortfall(
    losses: ArrayLike,
    var: Any,
    es: Any = None,
    *,
    level: float | None = None,
    n_boot: int = 1999,
    seed: Seed = None,
) -> ShortfallBacktest:
    """Test whether losses beyond the VaR are larger than the expected shortfall said.

    If the forecasts are right, loss / ES has mean 1 on the days of a violation. The test is
    one-sided. These ratios are skewed, so the law of their t statistic comes from resampling them.
    It judges the size of the violations, not their number: use it beside `backtest`. With few
    violations or a heavy tail it is cautious, and has little power.

    Parameters
    ----------
    losses : array_like
    var, es : float or array_like
        VaR and expected shortfall at one level, matched to the losses as in `backtest`. Or
        give a `RollingForecast` as `var`, with `level` and no `es`.
    level : float, optional
        The level at which to ask a forecast for both figures.
    n_boot : int
        The number of resamples.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    ShortfallBacktest

    Examples
    --------
    Exponential losses beyond 3 average 4:

    >>> x = np.random.default_rng(1).exponential(size=5000)
    >>> [evt.backtest_shortfall(x, 3, es, seed=0).pvalue < 0.05 for es in (4, 3.5)]
    [False, True]
    """
    if es is None and level is not None and hasattr(var, "expected_shortfall"):
        level = one_level(level)
        var, es = forecast_of(var, level), forecast_of(var, level, "expected_shortfall")
    elif es is None or level is not None or any(hasattr(v, "value_at_risk") for v in (var, es)):
        raise ValueError(
            "Give both figures, as in backtest_shortfall(losses, var, es), or one forecast and a "
            "level, as in backtest_shortfall(losses, forecast, level=0.975)."
        )
    loss, quantile, shortfall = align(losses, {"var": var, "es": es})
    wrong = np.flatnonzero((shortfall < quantile) | (shortfall <= 0))
    if wrong.size:
        raise ValueError(
            f"es must be positive and at least var, but is not on {wrong.size} day(s), first at "
            f"{label(loss.index[wrong[0]])}. Check their signs, their levels and their order."
        )
    ratios = (loss / shortfall)[loss > quantile].to_numpy()
    if ratios.size < FEWEST or np.ptp(ratios) == 0:
        raise ValueError(
            f"There are {ratios.size} violation(s) in {loss.size} days; the test needs {FEWEST} "
            f"or more, not all of one size. Use more days, or a level below {level or 'this one'}."
        )
    rng, n_boot = np.random.default_rng(seed), check_count(n_boot, "n_boot")
    statistic = float(_t_statistic(ratios - 1))
    null = [_t_statistic(rows) for rows in resamples(ratios - ratios.mean(), n_boot, None, rng)]
    pvalue = share_as_large(np.concatenate(null), statistic)
    return ShortfallBacktest(loss.size, ratios.size, float(ratios.mean()), statistic, pvalue)


def _t_statistic(x: Array) -> Array:
    """Return mean / standard error along the last axis; a constant resample gives a huge value."""
    spread = np.maximum(x.std(axis=-1, ddof=1), 1e-100)
    return np.sqrt(x.shape[-1]) * x.mean(axis=-1) / spread
