"""Show a VaR forecast against the losses that followed."""

from __future__ import annotations

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..timeseries.backtests import backtest
from .style import axes, with_unit


def plot_backtest(
    losses: ArrayLike,
    var: Any,
    level: float = 0.99,
    *,
    unit: str = "%",
    ax: Axes | None = None,
) -> Axes:
    """Plot the losses, the VaR and its violations.

    Parameters
    ----------
    losses, var, level
        As for `backtest`.
    unit : str
        The data's unit, for the axis labels.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> ax = evt.plot_backtest([0] * 243 + [2] * 7, var=1)
    >>> ax.get_legend_handles_labels()[1]
    ['Loss', '99% VaR', 'Violation']
    """
    test, ax = backtest(losses, var, level, method="chi2"), axes(ax)  # no p-value is shown
    days, hits = test.losses.index, test.hits.to_numpy()
    days = days.to_timestamp() if isinstance(days, pd.PeriodIndex) else days
    ax.plot(days, test.losses, color="0.72", linewidth=0.5, label="Loss")
    ax.plot(days, test.var, color="C0", linewidth=1, label=f"{100 * test.level:g}% VaR")
    ax.scatter(days[hits], test.losses[hits], s=12, color="C3", zorder=3, label="Violation")
    ax.set(
        title=f"{test.violations:,} violation{'' if test.violations == 1 else 's'} in "
        f"{test.n:,} days, against {test.expected:,.1f} expected",
        xlabel="Date" if isinstance(days, pd.DatetimeIndex) else "Day",
        ylabel=with_unit("Loss", unit),
    )
    ax.margins(x=0.01)
    ax.legend(loc="upper left", ncols=3)
    ax.set_ylim(top=ax.get_ylim()[1] + 0.1 * (ax.get_ylim()[1] - ax.get_ylim()[0]))
    return ax
