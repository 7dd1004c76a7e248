"""A case's truth, and the range of answers that sound analyses of its data give.

Luck can hide the truth from any analysis. Such a draw is passed over for the next of its kind.
Released keys and practice cases rely on that choice, so the fits here are the textbook's.
"""

import warnings
from dataclasses import asdict
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

import evt_helpers as evt
from evt_course.cases.simulate import LEVEL, MISSING, Kind, kind_of, simulate

Sheet = dict[str, Any]  # as in key.json

EARLY, LATE = 50, 300  # days by which a start may miss the change
FEWEST, LARGEST_SHARE = 40, 0.25  # of exceedances
COUNTS = (50, 100, 200, 400)  # the exceedances of the fits that set the ranges
THETA = {True: [0.1, 0.65], False: [0.7, 1.2]}  # by whether there is clustering
ERRORS = {
    "slip": "the decimal point slipped, on days {}",
    "code": f"{MISSING:g} stands for a missing value, on days {{}}",
    "stuck": "the feed stuck, and repeats the day before on days {}",
    "none": "none",
}


def _errors_are_plain(losses: pd.Series, bad_days: list[int], kind: Kind) -> bool:
    """Tell whether each wild value stands far out, and no true loss looks like one."""
    top = np.sort(losses.drop(bad_days).to_numpy())[::-1]
    wild = losses[bad_days] if kind.error != "stuck" else np.array([])
    return bool(top[0] < 2.5 * top[3] and np.all(wild > 10 * top[0]))


def _clustering_is_plain(sample: np.ndarray, kind: Kind) -> bool:
    low, high = (0.2, 0.55) if kind.theta < 1 else (0.85, 1)
    thresholds = np.quantile(sample, [0.9, 0.95, 0.98])
    return all(low <= evt.extremal_index(sample, float(u)) <= high for u in thresholds)


def _ranges(samples: list[np.ndarray], kind: Kind) -> Sheet | None:
    """Span the fits at several thresholds, with a margin. Return None if any of them misleads."""
    fits: list[Any] = []
    for sample in samples:
        for k in COUNTS:
            fits.append(evt.fit_gpd(sample, k=k, limit=np.inf, independent=True))
            if not (abs(fits[-1].xi - kind.xi) < 0.2 and fits[-1].xi / kind.xi > 0.5):
                return None
    low, high = fits[2].interval("value_at_risk", LEVEL, method="delta")
    reference, truth = fits[2].value_at_risk(LEVEL), float(kind.quantile(LEVEL))
    width = (high - low) / reference  # of an interval that takes the days as independent
    honest = width / kind.theta**0.5
    if abs(np.log(reference / truth)) > honest / 2:
        return None
    fits += [evt.fit_gpd(samples[0], k=k, method="lmoments", limit=np.inf) for k in COUNTS]
    fits += [evt.fit_hill(samples[0], k) for k in COUNTS[:3] if kind.xi > 0]
    shapes = [kind.xi, *(fit.xi for fit in fits)]
    figures = [truth, *(fit.value_at_risk(LEVEL) for fit in fits)]
    margin = 1.03 + honest / 4
    return {
        "xi": [min(shapes) - 0.12, max(shapes) + 0.12],
        "var": [min(figures) / margin, max(figures) * margin],
        "width": [width / 2, 4 * honest],  # the first says how precise a VaR can be
    }


def _sheet(seed: str, draw: int) -> Sheet | None:
    kind, (losses, bad_days) = kind_of(seed), simulate(seed, draw)
    starts = [kind.change, kind.change + LATE] if kind.change else [0]
    samples = [losses.drop(bad_days).loc[start:].to_numpy() for start in starts]
    if not (_errors_are_plain(losses, bad_days, kind) and _clustering_is_plain(samples[0], kind)):
        return None
    if not (ranges := _ranges(samples, kind)):
        return None
    ranges["threshold"] = [np.quantile(samples[0], 1 - LARGEST_SHARE), np.sort(samples[0])[-FEWEST]]
    accepted = {name: [round(float(end), 4) for end in ends] for name, ends in ranges.items()}
    accepted["start"] = [kind.change - EARLY, kind.change + LATE] if kind.change else [0, 1]
    accepted["theta"] = THETA[kind.theta < 1]
    truth = asdict(kind) | {"bad_days": bad_days, "var": float(kind.quantile(LEVEL))}
    return {"draw": draw, "truth": truth, "accepted": accepted}


def answer_sheet(seed: str) -> Sheet:
    """Return the sheet of the first fair draw from a seed."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", evt.EVTWarning)
        return next(filter(None, (_sheet(seed, draw) for draw in count())))


def described(sheet: Sheet) -> str:
    """Put a sheet into words, as a Markdown list."""
    truth = sheet["truth"]
    spans = {name: f"{low:.4g} to {high:.4g}" for name, (low, high) in sheet["accepted"].items()}
    regime = f"before day {truth['change']}, losses were {truth['before']:.2f} times today's"
    clustering = f"θ = {truth['theta']:.2f}" if truth["theta"] < 1 else "none, θ = 1"
    lines = [
        f"Errors: {ERRORS[truth['error']].format(truth['bad_days'])}",
        f"Change of regime: {regime if truth['change'] else 'none'} (accepted: {spans['start']})",
        f"Clustering: {clustering} (accepted: {spans['theta']})",
        f"Tail: {'heavy' if truth['xi'] > 0 else 'light'}, ξ = {truth['xi']:.2f} "
        f"(near enough: {spans['xi']})",
        f"Threshold: the GPD is exact for the top {truth['rate']:.0%} "
        f"(accepted: {spans['threshold']})",
        f"{LEVEL:.1%} VaR: {truth['var']:.4g} (near enough: {spans['var']})",
        "ξ, the VaR and its interval must also agree with a sound fit to the sample that was "
        "handed in. If that sample is sound, its fit at the given threshold counts in any case",
    ]
    return "\n".join(f"- {line}" for line in lines)
