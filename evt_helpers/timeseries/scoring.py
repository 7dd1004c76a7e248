"""Score VaR forecasts by their quantile loss, and compare several."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .backtests import Backtest, backtest
from .matching import align, forecast_of, one_level


def quantile_loss(losses: ArrayLike, var: Any, level: float = 0.99) -> float:
    """Score a VaR forecast: the mean of ``q * max(X - VaR, 0) + (1 - q) * max(VaR - X, 0)``.

    Lower is better. The true quantile has the lowest expected score, so a needlessly high VaR is
    penalised too.

    Parameters
    ----------
    losses, var
        As for `backtest`.
    level : float
        q, the level of the VaR.

    Returns
    -------
    float
        In the units of the losses.

    Examples
    --------
    >>> round(evt.quantile_loss([1, 5], var=3, level=0.99), 6)  # (0.01 × 2 + 0.99 × 2) / 2
    1.0
    """
    loss, forecast = align(losses, {"var": forecast_of(var, one_level(level))})
    return float(np.mean((one_level(level) - (loss <= forecast)) * (loss - forecast)))


def compare_forecasts(
    losses: ArrayLike, forecasts: Mapping[str, Any], level: float = 0.99, *, method: str = "exact"
) -> pd.DataFrame:
    """Backtest several VaR forecasts on the days that they all cover.

    Parameters
    ----------
    losses : array_like
    forecasts : dict
        By name: a VaR as `backtest` takes it, the result of `rolling_forecast`, or a fitted tail.
        A single GARCH fit is refused, since it speaks for one day only.
    level : float
    method : {"exact", "chi2", "simulation"}
        How the p-values are found, as for `backtest`.

    Returns
    -------
    pandas.DataFrame
        A row for each model: "days", "expected", "violations", the p-values of `backtest`
        ("binomial p", "Kupiec p", "independence p", "conditional p"), and "quantile loss".

    Examples
    --------
    >>> table = evt.compare_forecasts(np.arange(1000), {"low": 949, "right": 989})
    >>> table[["violations", "quantile loss"]].round(2)  # doctest: +NORMALIZE_WHITESPACE
           violations  quantile loss
    model
    low            50           5.77
    right          10           4.95
    """
    if not isinstance(forecasts, Mapping) or not forecasts:
        raise ValueError('forecasts must be a dict of one or more, such as {"normal": var}.')
    level = one_level(level)
    given = {name: forecast_of(model, level) for name, model in forecasts.items()}
    loss, *aligned = align(losses, given)
    rows = [_scores(backtest(loss, var, level, method=method)) for var in aligned]
    return pd.DataFrame(rows, index=pd.Index(list(given), name="model"))


def _scores(test: Backtest) -> dict[str, float]:
    counts = {"days": test.n, "expected": test.expected, "violations": test.violations}
    tests = test.binomial, test.kupiec, test.independence, test.conditional_coverage
    names = "binomial p", "Kupiec p", "independence p", "conditional p"
    pvalues = {name: each.pvalue for name, each in zip(names, tests, strict=True)}
    return counts | pvalues | {"quantile loss": quantile_loss(test.losses, test.var, test.level)}
