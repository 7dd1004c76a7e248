"""From prices to losses, and from losses to block maxima."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._core.arguments import check_choice, check_count
from .._core.inputs import label, listed, warn
from .._core.spacing import is_regular, steps_in_days, usual_step
from .._core.time_order import as_dates, in_date_order, need_dates

_MONTHS = {"month": 1, "quarter": 3, "year": 12}


def losses(prices: ArrayLike) -> Any:
    """Turn prices into log losses in percent: ``X_t = -100 * log(P_t / P_{t-1})``, dated t.

    A fall in price is a positive loss. Compute losses first and cut to a period afterwards, so
    that the period keeps its first day.

    Parameters
    ----------
    prices : array_like
        Positive prices. Dated prices are put in date order; undated ones must be oldest first.

    Returns
    -------
    pandas.Series, pandas.DataFrame or numpy.ndarray
        One value fewer than `prices`: a Series for a Series or a one-column frame, a frame for
        a frame with a column an asset, and an array for a list or an array. A dated Series notes
        in ``attrs["first_step"]`` how long its first loss took, for `portfolio_losses`.

    Examples
    --------
    >>> evt.losses([100, 90, 99]).round(2)
    array([10.54, -9.53])
    """
    if isinstance(prices, pd.DataFrame) and prices.shape[1] > 1:
        columns = [losses(column) for _, column in prices.items()]
        return pd.concat(columns, axis="columns", sort=False)
    series = in_date_order(prices, "prices")
    if len(series) < 2:
        raise ValueError("A loss needs at least 2 prices, and there is only 1.")
    bad = series[series <= 0]
    if len(bad):
        raise ValueError(
            f"Prices must be above 0, but {len(bad)} of {len(series)} are not: the first is "
            f"{bad.iloc[0]:g} at {label(bad.index[0])}. If these are returns, negate them instead."
        )
    if (dates := as_dates(series.index)) is not None and dates.has_duplicates:
        twice = series.index[dates.duplicated()]
        raise ValueError(
            f"{len(twice)} price(s) repeat a date, first on {label(twice[0])}. Keep one a date."
        )
    result = 100 * np.log(series.shift() / series).iloc[1:]
    if isinstance(result.index, pd.DatetimeIndex):  # the one price date that the losses lack
        result.attrs["first_step"] = {str(result.index[0]): str(series.index[1] - series.index[0])}
    return _like(prices, result)


def block_maxima(
    losses: ArrayLike, block: str | int, *, year_start: int = 1, keep_thin: bool = False
) -> Any:
    """Return the largest value of each block: ``M_n = max(X_1, ..., X_n)``.

    A calendar block that has probably missed its maximum is *thin*, and is left out: a year with
    under 3/4 of the record's season of extremes, a quarter with under 3/4 of the usual days, or a
    month with under half. It stays if its maximum is above 90% of the whole blocks' all the same.
    A record of irregular events, such as claims, keeps every block.

    Parameters
    ----------
    losses : array_like
        The observations. Calendar blocks need a Series indexed by date.
    block : {"month", "quarter", "year"} or int
        A calendar period, or a number of observations.
    year_start : int
        The month in which years and quarters start: 10 gives water years, October to September.
    keep_thin : bool
        Keep every calendar block that holds a value.

    Returns
    -------
    pandas.Series or numpy.ndarray
        For a Series, each maximum is labelled by the day on which it happened.

    Warns
    -----
    EVTWarning
        Naming the blocks that are empty or left out, and thin ones that stay though under half
        full; and of observations after the last full block.

    Examples
    --------
    >>> evt.block_maxima([1, 5, 2, 0, 3, 4], 3)
    array([5., 4.])
    """
    series = in_date_order(losses)
    if check_count(year_start, "year_start") > 12:
        raise ValueError(f"year_start must be a month, from 1 to 12, not {year_start}.")
    if isinstance(block, str):
        check_choice(block, "block", _MONTHS)
        dates = need_dates(series.index, f"Blocks of a {block} need", "give a size, such as 21")
        at = _calendar_maxima(pd.Series(series.to_numpy()), dates, block, year_start, keep_thin)
        return _like(losses, series.iloc[at])
    if year_start != 1:
        raise ValueError(f'year_start= needs block="year" or "quarter", not block={block!r}.')
    n_blocks, left_over = divmod(len(series), check_count(block, "block"))
    if n_blocks == 0:
        raise ValueError(f"{len(series)} observations do not fill one block of {block}.")
    if left_over:
        warn(f"The last {left_over} observations do not fill a block of {block}: left out.")
    rows = series.to_numpy()[: n_blocks * block].reshape(n_blocks, block)
    return _like(losses, series.iloc[block * np.arange(n_blocks) + rows.argmax(axis=1)])


def _calendar_maxima(
    values: pd.Series, dates: pd.DatetimeIndex, block: str, year_start: int, keep_thin: bool
) -> pd.Series:
    """Return the position of each maximum that is kept, and name the empty and thin blocks."""
    months = np.asarray(12 * (dates.year - 1970) + dates.month - year_start)
    blocks = values.groupby(months // _MONTHS[block])
    maxima, sizes, steps = blocks.max(), blocks.size(), steps_in_days(dates)

    def name(at: int) -> str:
        start = pd.Period(ordinal=at * _MONTHS[block] + year_start - 1, freq="M")
        return str(start.asfreq(block[0].upper())) if year_start == 1 else f"from {start}"

    if empty := [name(at) for at in np.setdiff1d(range(*sizes.index[[0, -1]]), sizes.index)]:
        warn(f"{len(empty)} {block}(s) have no data and are left out: {listed(empty)}.")
    # Events are fewer in some blocks by chance, with no record missing: only an end can be cut.
    regular = is_regular(steps) and usual_step(steps) <= 31
    few = sizes < sizes.median() / np.where(regular | sizes.index.isin(sizes.index[[0, -1]]), 2, 20)
    # Holidays alone can take a third of a market's month.
    thin = _watched(values, dates, months, block) < (0.5 if block == "month" else 0.75)
    out = thin & (maxima <= maxima[~thin].quantile(0.9)) & (regular and not keep_thin)
    kept = few & ~out & (thin | (not regular))
    for which, fate in (out, "are left out, unless keep_thin=True"), (kept, "are kept"):
        if names := [f"{name(at)} has {size:,}" for at, size in sizes[which].items()]:
            counts = f"{listed(names, 20)} observations, against a usual {sizes.median():,.0f}"
            warn(f"{len(names)} {block}(s) may have missed their maximum, and {fate}: {counts}.")
    return blocks.idxmax()[~out]


def _watched(values: pd.Series, dates: pd.DatetimeIndex, months: Any, block: str) -> pd.Series:
    """Return the share of each block that has readings, against the fullest block.

    Days are counted, however many readings each has. In a year, a month weighs by how many of the
    record's largest monthly maxima, one for each year, came at that time of year.
    """
    days = pd.Series(dates.day).groupby(months).nunique()
    share = (days / days.median()).clip(upper=1)
    if block == "year":
        peaks = values.groupby(months).max().nlargest(len(np.unique(months // 12)), keep="all")
        # The 1/4 keeps a short record from showing a season by chance.
        share *= (np.bincount(peaks.index % 12, minlength=12) + 1 / 4)[share.index % 12]
    share = share.groupby(share.index // _MONTHS[block]).sum()
    return share / share.max()


def _like(given: ArrayLike, result: pd.Series) -> Any:
    """Answer pandas with pandas, and anything else with an array."""
    return result if isinstance(given, pd.Series | pd.DataFrame) else result.to_numpy(copy=True)
