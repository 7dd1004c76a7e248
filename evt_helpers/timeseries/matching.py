"""Match forecasts to the losses that they are about: by level, and day by day."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._core.arguments import check_level
from .._core.inputs import as_number, label
from .._core.time_order import in_time_order
from .garch import GARCHFit


def forecast_of(given: Any, level: float, figure: str = "value_at_risk") -> Any:
    """Return a model's figure at `level`. Numbers pass through as they are."""
    if isinstance(given, GARCHFit):
        raise ValueError(
            "A GARCH fit forecasts one day, the day after its sample, so it cannot be scored on "
            "other days. Use rolling_forecast(losses), which forecasts each in turn."
        )
    if isinstance(given, pd.Series | pd.DataFrame) or not hasattr(given, figure):
        return given
    return getattr(given, figure)(level)


def one_level(level: float) -> float:
    """Return a single confidence level."""
    return as_number(check_level(level), "level")


def align(losses: ArrayLike, forecasts: dict[str, ArrayLike]) -> list[pd.Series]:
    """Return the losses and then each forecast, on the days that they all share."""
    loss = in_time_order(losses)
    has_index = isinstance(losses, pd.Series | pd.DataFrame)
    shared, columns = np.ones(loss.size, dtype=bool), []
    for name, given in forecasts.items():
        values: Any = np.full(loss.size, given) if np.ndim(given) == 0 else given
        column = in_time_order(values, name)
        indexed = isinstance(given, pd.Series | pd.DataFrame)
        if column.size == loss.size and not (indexed and has_index):
            if indexed:
                loss.index = column.index
            column.index = loss.index
        elif not indexed or not (has_index or column.index.isin(loss.index).all()):
            raise ValueError(
                f"There are {loss.size} losses but {column.size} values of {name}. Pass one for "
                "each day, or a single number, or two Series with dates to match them by."
            )
        if column.index.equals(loss.index):
            columns.append(column.to_numpy())
            continue
        if not (loss.index.is_unique and column.index.is_unique):
            raise ValueError(
                f"The index of losses or of {name} repeats a label, so they cannot be matched. "
                "Give both the same index, or pass arrays of one length."
            )
        place = column.index.get_indexer(loss.index)
        shared &= place >= 0
        spans = f"losses run {_span(loss)} and {name} {_span(column)}"
        if not shared.any():
            raise ValueError(
                f"No day has a loss and every forecast: {spans}. Index each forecast by the day "
                "it is for, with the same kind of dates and the same time zone as the losses."
            )
        skipped = np.trim_zeros(place >= 0) == 0  # losses with no forecast, amid those with one
        if skipped.any() and (place >= 0).sum() < column.size:
            raise ValueError(
                f"The calendars differ, and {skipped.sum():,} losses would go untested: {spans}. "
                "Date each forecast by the day it is for, or pass only the losses that have one."
            )
        columns.append(column.to_numpy()[place])
    days = loss.index[shared]
    named = zip(forecasts, columns, strict=True)
    return [loss[shared], *(pd.Series(c[shared], index=days, name=name) for name, c in named)]


def _span(series: pd.Series) -> str:
    return f"from {label(series.index[0])} to {label(series.index[-1])} ({series.size:,} days)"
