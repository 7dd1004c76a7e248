"""Recognise a student's `sample` from its values alone: cut or rescaled, cleaned or corrected."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from evt_course.cases.answer_sheet import Sheet
from evt_course.cases.loading import unpack
from evt_course.cases.simulate import DAYS

LEEWAY = 50  # days that a sample may lack, since the bad ones have gone
SHORTEST = 1000  # days, for a 99.9% VaR. Every earlier regime is longer
RESCALED = (0.75, 4 / 3)  # the size of rescaled losses over today's. Unscaled, it is off by 2 to 3


def values_of(sample: Any) -> np.ndarray:
    """Return the numbers in a sample without its blanks, or none if it is not one column."""
    try:
        values = np.atleast_1d(np.asarray(sample, dtype=float).squeeze())
    except (TypeError, ValueError, OverflowError):
        return np.array([])
    return values[~np.isnan(values)] if values.ndim == 1 else np.array([])


def rescaled_days(sheet: Sheet, values: np.ndarray) -> int:
    """Count the values that open a sample and are the file's first losses, at today's size."""
    truth, losses = sheet["truth"], unpack(sheet["losses"]).to_numpy()
    if not (truth["change"] and SHORTEST < len(values) <= DAYS and np.abs(values).max() < 1e9):
        return 0
    factor, shift = np.polyfit(losses[:SHORTEST], values[:SHORTEST], 1)
    if not RESCALED[0] <= factor * truth["before"] <= RESCALED[1] or abs(shift) > truth["unit"] / 2:
        return 0
    follows = np.isclose(values, factor * losses[: len(values)] + shift, atol=0.01)
    count = int(np.cumprod(follows).sum())
    return count if count >= SHORTEST else 0


def is_rescaled(sheet: Sheet, sample: Any) -> bool:
    """Tell whether a sample holds the earlier regime at today's size, and then today's regime."""
    values = values_of(sample)
    count, (earliest, latest) = rescaled_days(sheet, values), sheet["accepted"]["start"]
    return count > 0 and earliest <= DAYS - len(values[count:]) < latest + LEEWAY


def opens_too_early(sheet: Sheet, sample: Any) -> bool:
    """Tell whether a sample opens with ten days of the earlier regime, just as they were sent."""
    opening, earliest = values_of(sample)[:10], sheet["accepted"]["start"][0]
    runs = sliding_window_view(unpack(sheet["losses"]).to_numpy(), 10)[:earliest]
    return len(opening) == 10 and bool((runs == opening).all(axis=1).any())


def holds_an_error(sheet: Sheet, sample: Any) -> bool:
    """Tell whether a sample still has a wild value, or the repeats of a stuck feed."""
    recorded = unpack(sheet["losses"]).to_numpy()[sheet["truth"]["bad_days"]]
    return bool(
        np.isin(values_of(sample), recorded).sum()
        > (2 if sheet["truth"]["error"] == "stuck" else 0)
    )


def _are_corrections(sheet: Sheet, values: list[float], days: list[int]) -> bool:
    """Tell whether values could stand in for these days: none is above what a repair would give."""
    losses, bad_days = unpack(sheet["losses"]), sheet["truth"]["bad_days"]
    gaps, wider = (losses.mask(losses.index.isin(each)) for each in (bad_days, days))
    repairs = [gaps.interpolate(), wider.ffill(), wider.bfill()]
    repairs += [losses / 100] if sheet["truth"]["error"] == "slip" else []
    ordinary = sheet["accepted"]["threshold"][0]
    most = pd.concat(repairs, axis=1).loc[days].max(axis=1).clip(lower=ordinary) + 0.01
    pairs = zip(sorted(values, reverse=True), sorted(most, reverse=True), strict=False)
    return len(values) <= len(days) and all(losses.min() <= value <= top for value, top in pairs)


def is_genuine(sheet: Sheet, values: np.ndarray, dropped: Iterable[int] = ()) -> bool:
    """Tell whether a sample is today's regime from some day on, after any rescaled losses.

    Only the bad days, the first of a stuck run and those `dropped` may be missing or corrected.
    """
    today, truth = values[rescaled_days(sheet, values) :], sheet["truth"]
    first, earliest = DAYS - len(today), sheet["accepted"]["start"][0]
    if first < earliest or len(today) < SHORTEST or len(values) > DAYS:
        return False
    run_start = [truth["bad_days"][0] - 1] if truth["error"] == "stuck" else []
    days = list({*truth["bad_days"], *run_start, *dropped})
    true = unpack(sheet["losses"]).drop(days)
    added = Counter(today.tolist())
    added.subtract(true.loc[first:].tolist())
    if min(added.values()) < 0:  # a true loss is missing
        return False
    # Each day that was left out makes the sample reach a day further back.
    added -= Counter(true.loc[max(first - len(days), earliest) : first - 1].tolist())
    return not added or _are_corrections(sheet, list(added.elements()), days)
