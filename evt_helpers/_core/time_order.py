"""Recognise an index as dates, for every function to which order or spacing in time matters."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .dates import is_date, parse
from .inputs import as_series, label
from .text import Cells

# Labels such as 100231 or 1001-02 are ids, unless they start with a plausible year.
_ID = re.compile(r"(?!(1[6-9]|2[01])\d\d(\d{4}\b|[-/]))(\D*\d{5}|\d{4}[-/]\d\d$)").match
_DATE_LIKE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}\b|\d\d?\W+[^\W\d]{3,}\W+\d{4}$").match
_CONVERT = "Give it real dates: x.index = pd.to_datetime(x.index, format='%d/%m/%Y'), or the like."
_UNCLEAR = "Labels such as {!r} cannot all be read as dates in just one way. " + _CONVERT


def as_dates(index: pd.Index) -> pd.DatetimeIndex | None:
    """Return the dates that an index stands for, or None if it has none or they are ambiguous.

    Timestamps, periods, `datetime.date`, text and numbers such as 20240131 are all dates.
    """
    readings = _readings(index)
    return readings[0] if len(readings) == 1 else None


def need_dates(index: pd.Index, what: str, otherwise: str) -> pd.DatetimeIndex:
    """Return the dates of an index, or say that `what` needs them."""
    if (dates := as_dates(index)) is not None:
        return dates
    unclear = f" {_UNCLEAR.format(index[0])}" if _readings(index) else ""
    raise ValueError(f"{what} a Series indexed by date; otherwise {otherwise}.{unclear}")


def in_date_order(data: ArrayLike, name: str = "losses") -> pd.Series:
    """Return a new Series of finite numbers, sorted if it is dated. Its labels stay as they are."""
    series = as_series(data, name)
    dates = _for_ordering(series.index)
    return series if dates is None else series.iloc[dates.argsort(kind="stable")]


def in_time_order(data: ArrayLike, name: str = "losses") -> pd.Series:
    """Return a new Series of finite numbers, refusing dates that run backwards."""
    series = as_series(data, name)
    days, dates = series.index, _for_ordering(series.index)
    if dates is not None and not dates.is_monotonic_increasing:
        at = int(np.argmin(dates[1:] >= dates[:-1]))
        sorts = days.argsort().tolist() == dates.argsort().tolist() or not isinstance(days[0], str)
        raise ValueError(
            f"{name} must run from oldest to newest, but {label(days[at])} is followed by "
            f"{label(days[at + 1])}. {'' if sorts else _CONVERT + ' '}Use .sort_index() first."
        )
    return series


def _for_ordering(index: pd.Index) -> pd.DatetimeIndex | None:
    """Return dates to sort by. Ambiguous text will do, if every reading gives the same order."""
    readings = _readings(index)
    if readings and readings[0].hasnans:
        rows = np.flatnonzero(readings[0].isna())
        raise ValueError(f"{len(rows)} value(s) have no date, first in row {rows[0]}. Repair them.")
    if len(readings) == 1 or len({d.argsort(kind="stable").tobytes() for d in readings}) == 1:
        return readings[0]
    if readings or _DATE_LIKE(str(index[0]).strip()):
        raise ValueError(f"{_UNCLEAR.format(index[0])} If in order, x.to_numpy() will do.")
    return None


def _readings(index: pd.Index) -> list[pd.DatetimeIndex]:
    """Return every way in which the whole index can be dates."""
    if isinstance(index, pd.DatetimeIndex):
        return [index]
    if isinstance(index, pd.PeriodIndex):
        return [index.to_timestamp()]
    if isinstance(index, pd.MultiIndex) or index.dtype.kind == "f" or index.isna().all():
        return []
    first = str(index[index.notna().argmax()]).strip()
    with suppress(ValueError):  # quarters and whole hours, as pandas and NumPy write them
        if re.fullmatch(r"\d{4}-?Q[1-4]", first):
            return [pd.PeriodIndex(index, freq="Q").to_timestamp()]
        if not is_date(first) and re.match(r"[-/\d]{8,10}[T ]\d", first):
            return [pd.to_datetime(index, format="ISO8601")]
    return _read_labels(index) if is_date(_respelled(first)) and not _ID(first) else []


def _respelled(label: str) -> str:
    """Write 31 01 2024 as 31/01/2024. In a file, spaces would part it into three cells."""
    return label if is_date(label) else re.sub(r"(?<=\w)[. ](?=\d+(?![\d:]))", "/", label, count=2)


def _read_labels(labels: pd.Index) -> list[pd.DatetimeIndex]:
    """Read labels as text. Times stay as written, unless a change of clocks upsets their order."""
    given = labels.notna()
    text = [str(label).strip() for label in labels[given].tolist()]
    text = text if is_date(text[0]) else list(map(_respelled, text))
    parsed, readings = parse(Cells.of(text, range(len(text)))), list[pd.DatetimeIndex]()
    for days in parsed.days.values():
        wall, times = days + parsed.clock, np.full(len(labels), "NaT", dtype="M8[us]")
        utc = wall - parsed.zone
        rising = np.diff(wall[utc.argsort()]) > np.timedelta64(0, "us")
        times[given] = utc if np.ptp(parsed.zone) and not rising.all() else wall
        if not np.isnat(wall).any() and not any(map(pd.DatetimeIndex(times).equals, readings)):
            readings.append(pd.DatetimeIndex(times))
    # Rows that are in order under one reading are not so by chance.
    ordered = [d for d in readings if d.is_monotonic_increasing or d.is_monotonic_decreasing]
    return ordered if ordered and len(text) > 12 else readings
