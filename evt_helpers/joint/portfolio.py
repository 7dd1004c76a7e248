"""A portfolio's losses, and a joint model of the assets in it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._core.display import Result
from .._core.inputs import Array, Seed, as_numbers, label
from ..tails.gpd import GPDFit, fit_gpd
from .copula_fit import fit_copula
from .copulas import Copula
from .dependence import align, as_columns, is_labelled


def portfolio_losses(losses: Any, weights: Any) -> Any:
    """Return the log losses of a portfolio: ``-100 * log(sum(w_i * exp(-X_i / 100)))``.

    Simple returns add across assets, and log returns do not. The portfolio is put back to its
    weights every day, at no cost.

    Where calendars differ, the result is that of the prices on the dates that all the holdings
    share: a loss on another market's holiday is added to the next shared date. Losses from before
    all had a price, or after the last shared date, are left out with a warning.

    Parameters
    ----------
    losses : pandas.DataFrame, array_like, or list or dict of pandas.Series
        Log losses in percent, as from `losses`, with a column an asset. In a dated frame, NaN is a
        day on which that market was closed.
    weights : array_like, dict or pandas.Series
        Shares of the portfolio's value, adding up to 1: one a column, or by name, in which case a
        column that is not named is not held. A negative weight is a short position.

    Returns
    -------
    pandas.Series or numpy.ndarray

    Examples
    --------
    >>> day = evt.losses(pd.DataFrame({"a": [100, 150], "b": [100, 50]}))
    >>> evt.portfolio_losses(day, {"a": 0.25, "b": 0.75}).round(2).tolist()  # -100 log(0.75)
    [28.77]
    """
    assets = as_columns(losses)
    shares = _as_weights(weights, pd.Index([asset.name for asset in assets]))
    table = align([assets[at] for at in np.flatnonzero(shares)], add=True)
    with np.errstate(over="ignore", invalid="ignore"):
        growth = np.exp(-table.to_numpy() / 100) @ shares[shares != 0]
    if len(ruin := np.flatnonzero(~(np.isfinite(growth) & (growth > 0)))):
        raise ValueError(
            f"The portfolio has no log loss on {len(ruin)} day(s), first at "
            f"{label(table.index[ruin[0]])}: its value is multiplied by {growth[ruin[0]]:.3g}. "
            "Cut the short positions, and check that these are log losses in percent."
        )
    result = -100 * np.log(growth)
    return pd.Series(result, table.index, name="portfolio") if is_labelled(losses) else result


def _as_weights(weights: Any, assets: pd.Index) -> Array:
    if isinstance(weights, pd.Series) and weights.index.equals(pd.RangeIndex(len(assets))):
        weights = weights.to_numpy()
    if isinstance(weights, Mapping | pd.Series):
        if unknown := [name for name in dict(weights) if name not in assets]:
            raise ValueError(f"weights names {unknown}, but the columns are {list(assets)}.")
        weights = [weights.get(name, 0) for name in assets]
    shares = as_numbers(weights, "weights")
    if shares.shape != (len(assets),):
        raise ValueError(f"Give one weight for each of {len(assets)} columns, not {shares.size}.")
    if abs(shares.sum() - 1) > 1e-6:
        raise ValueError(
            f"The weights add up to {shares.sum():.7g}, not 1. Divide them by their sum, or add a "
            "column of zero losses for cash."
        )
    return shares


@dataclass(frozen=True, repr=False, eq=False)
class JointModel(Result):
    """Several assets' losses: a copula, on margins with an empirical body and two GPD tails.

    Attributes
    ----------
    copula : Copula
    loss_tails, gain_tails : dict of GPDFit
        By asset: the fits to its losses, and to its losses negated. A series with no lower tail,
        such as rainfall, is not among `gain_tails`: its body reaches down to its smallest value.

    Examples
    --------
    >>> model = evt.fit_joint(evt.losses(evt.load("stocks"))[["JPM", "KO"]], "gaussian")
    >>> round(model.loss_tails["JPM"].xi, 2)
    0.29
    """

    copula: Copula
    loss_tails: dict[Any, GPDFit]
    gain_tails: dict[Any, GPDFit]

    def quantile(self, u: ArrayLike) -> pd.DataFrame:
        """Turn rows of uniforms into rows of losses, ``X_i = F_i^{-1}(U_i)``.

        Examples
        --------
        >>> model = evt.fit_joint(evt.losses(evt.load("stocks"))[["JPM", "KO"]], "gaussian")
        >>> model.quantile([0.9999, 0.95]).round(1)
            JPM   KO
        0  30.1  2.0
        """
        u, assets = np.atleast_2d(as_numbers(u, "u")), list(self.loss_tails)
        if u.shape[1:] != (len(assets),) or np.any((u <= 0) | (u >= 1)):
            raise ValueError(f"u needs {len(assets)} columns of values strictly between 0 and 1.")
        columns = zip(assets, u.T, strict=True)
        return pd.DataFrame({asset: self._margin(asset, column) for asset, column in columns})

    def sample(self, n: int, seed: Seed = None) -> pd.DataFrame:
        """Simulate n independent days, a column an asset: `quantile` of the copula's draws.

        Examples
        --------
        >>> model = evt.fit_joint(evt.losses(evt.load("stocks"))[["JPM", "KO"]], "gaussian")
        >>> model.sample(1000, seed=0).shape
        (1000, 2)
        """
        return self.quantile(self.copula.sample(n, seed))

    def _margin(self, asset: Any, u: Array) -> Array:
        loss, gain = self.loss_tails[asset], self.gain_tails.get(asset)
        floor, below = (-gain.threshold, gain.rate) if gain else (loss.sample.min(), 0)
        inside = loss.sample[(floor <= loss.sample) & (loss.sample <= loss.threshold)]
        body = np.r_[floor, np.sort(inside), loss.threshold]  # it meets both tails
        x = np.interp(u, np.linspace(below, 1 - loss.rate, len(body)), body)
        high, low = u > 1 - loss.rate, u < below
        x[high] = loss.value_at_risk(u[high])
        x[low] = -gain.value_at_risk(1 - u[low]) if gain else floor
        return x

    def _table(self) -> tuple[str, dict[str, Any]]:
        title, rows = self.copula._table()
        for asset, tail in self.loss_tails.items():
            rows[f"{asset} losses"] = f"xi {tail.xi:.2f} above {tail.threshold:.3g}"
        return f"GPD tails joined by a {title}", rows


def fit_joint(losses: Any, family: str | None = None, quantile: float = 0.95) -> JointModel:
    """Fit each asset's two tails by `fit_gpd`, and join the assets by `fit_copula`.

    By Sklar's theorem, ``F(x_1, ..., x_d) = C(F_1(x_1), ..., F_d(x_d))``.

    Parameters
    ----------
    losses : pandas.DataFrame, array_like, or list or dict of pandas.Series
        A column an asset. The copula is fitted on the dates that they share, as by `fit_copula`,
        and each margin to all of its own values. One that is never negative, or has a floor, gets
        no lower tail.
    family : str, optional
        As for `fit_copula`: by default the best for a pair, and the t for more.
    quantile : float
        Where each tail begins: at 0.95, the middle 90% of each margin is the data themselves.

    Returns
    -------
    JointModel

    Examples
    --------
    >>> model = evt.fit_joint(evt.losses(evt.load("stocks")))
    >>> round(model.copula.df, 1)
    5.1
    """
    assets = as_columns(losses)
    if not 0.5 < quantile < 1:
        raise ValueError(f"quantile={quantile} must lie between 0.5 and 1, such as 0.95.")
    if len(set(names := [asset.name for asset in assets])) < len(names):
        raise ValueError(f"The columns are {names}. Give each asset its own name, as in a dict.")
    copula, gains = fit_copula(assets, family), {}
    for asset in (asset for asset in assets if asset.min() < 0):
        with suppress(ValueError):
            gains[asset.name] = fit_gpd(-asset, quantile=quantile)
    return JointModel(copula, {a.name: fit_gpd(a, quantile=quantile) for a in assets}, gains)
