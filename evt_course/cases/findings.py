"""Judge ξ, the VaR and its interval against a student's own analysis. Each finding is a word.

An answer is sound if it is close to a fit at the student's own threshold. If not, it is wrong if it
is, digit for digit, what a usual mistake gives, and that mistake matters here. Failing that, it is
sound if other sound fits give it, since a student may have moved to another threshold or method.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import chain
from math import floor, isclose, log10

import numpy as np

import evt_helpers as evt
from evt_course.cases.references import Analysis

SOUND = "sound"
XI_SLACK = 0.03
VAR_SLACK = 0.02  # as a share of the VaR
# An end of an interval may miss by these shares of its distance from the estimate.
OWN_SLACK, OTHER_SLACK = 0.15, 0.3
EXACT = 1e-8  # so close, a sound answer all but never meets a mistake by chance


def _rounding(value: float) -> float:
    """Return how far a value may have been moved, if it has only two significant figures."""
    rounded = value != 0 and value == float(f"{value:.2g}")
    return 0.05 * 10.0 ** floor(log10(abs(value))) if rounded else 0


def _is_exactly(value: float, figure: float) -> bool:
    return isclose(value, figure, rel_tol=EXACT)


def _has_digits_of(value: float, figure: float) -> bool:
    """Tell whether a value is this figure, whole or rounded to two significant figures or more."""
    return any(_is_exactly(value, float(f"{figure:.{digits}g}")) for digits in range(2, 11))


def _figure(
    value: float,
    slack: float,
    material: float,
    accepted: tuple[float, float],
    complete: bool,
    own: Callable[[], Iterable[float]],
    wrong: Iterable[tuple[str, float]],
    others: Iterable[float],
    repeats: Callable[[float, float], bool],
) -> str:
    """Judge one number. Only a complete sample's own fits can overrule the `accepted` range.

    `repeats` tells whether the value is a mistake's figure. That matters if it moves the first
    of the `own` figures by more than `material`.
    """
    close, slack = min(slack, material) + _rounding(value), slack + _rounding(value)

    def among(figures: Iterable[float]) -> bool:
        low, high = np.inf, -np.inf
        for figure in figures:
            low, high = min(low, figure), max(high, figure)
            if low - slack <= value <= high + slack:
                return True
        return False

    near_truth = accepted[0] <= value <= accepted[1] or (complete and among(own()))
    if near_truth and any(abs(value - figure) <= close for figure in own()):
        return SOUND
    mistake, nearest = min(wrong, key=lambda each: abs(value - each[1]), default=("", np.inf))
    error = value - next(iter(own()))
    mistaken = repeats(value, nearest) and abs(error) > material
    if near_truth and not mistaken and among(chain(own(), others)):
        return SOUND
    if abs(value - nearest) <= slack / 4 + _rounding(value):
        return mistake
    return "low" if error < 0 else "high"


@lru_cache(maxsize=4)
def shape_finding(work: Analysis, xi: float) -> str:
    """Return "sound", "low", "high", or the name of the mistake that gives this ξ."""
    # A rounded ξ too often meets a mistake's by chance.
    references = work.own_shapes, work.wrong_shapes(), work.other_shapes(), _is_exactly
    return _figure(
        xi, XI_SLACK, 2 * XI_SLACK, work.sheet["accepted"]["xi"], work.complete, *references
    )


@lru_cache(maxsize=4)
def var_finding(work: Analysis, var: float) -> str:
    """Return "sound", "low", "high", or the name of the mistake that gives this VaR."""
    references = work.own_vars, work.wrong_vars(), work.other_vars(), _has_digits_of
    accepted = work.sheet["accepted"]
    half_an_error = var * accepted["width"][0] / 4  # that width is about two standard errors
    return _figure(var, VAR_SLACK * var, half_an_error, accepted["var"], work.complete, *references)


def _agrees(ends: tuple[float, float], interval: evt.Interval, slack: float) -> bool:
    return all(
        np.isfinite(limit)
        and abs(end - limit) <= slack * abs(limit - interval.estimate) + _rounding(end)
        for end, limit in zip(ends, interval, strict=True)
    )


def _is_rule_of_thumb(ends: tuple[float, float], var: float) -> bool:
    """Tell whether both ends are whole percentages of the VaR, as rounding would not make them."""
    percentages = 100 * np.array(ends) / var
    rounded = all(end == float(f"{end:.4g}") for end in ends)
    whole = np.allclose(percentages, percentages.round().clip(1, 1000), rtol=0, atol=1e-6)
    return whole and not rounded


@lru_cache(maxsize=4)
def interval_finding(work: Analysis, low: float, high: float, var: float) -> str:
    """Return "sound", "misplaced", "confidence", "narrow", "wide" or "invented"."""
    ends, (least, most) = (low, high), work.sheet["accepted"]["var"]
    holds_own = work.complete and low <= next(work.own_vars()) <= high
    if not (holds_own or (low <= most and high >= least)):
        return "misplaced"
    own = []
    for interval in work.own_intervals():
        if _agrees(ends, interval, OWN_SLACK):
            return SOUND
        own.append(interval)
    widths = [interval.high - interval.low for interval in own]
    narrow, wide = high - low < min(widths), high - low > max(widths)
    if not wide and all(map(_has_digits_of, ends, work.at_80_percent())):
        return "confidence"
    others = [] if _is_rule_of_thumb(ends, var) else chain(own, work.other_intervals())
    if any(_agrees(ends, interval, OTHER_SLACK) for interval in others):
        return SOUND
    return "narrow" if narrow else "wide" if wide else "invented"
