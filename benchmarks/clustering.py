"""Measure the coverage and the width of the default 95% intervals when extremes cluster.

Run with `python benchmarks/clustering.py [--runs N] [MODEL ...]`; the default takes some minutes.
A cell gives the coverage of the textbook's interval (``independent=True``), that of the default,
and the median ratio of their widths. The truth comes from 20 million simulated values. For a
parameter, and for the GEV and the normal model, it is that of the same fit to all of them.
"""

import argparse
import os
import warnings
from collections.abc import Callable
from typing import Any

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
from scipy import signal

import evt_helpers as evt

BLOCK, TAIL = 21, 0.05
Rng = np.random.Generator


def garch(paths: int, n: int, rng: Rng) -> np.ndarray:
    """Return paths of GARCH(0.09, 0.89) with t(6) shocks, as `simulate_garch` gives one."""
    x, variance = rng.standard_t(6, (n + 1000, paths)) * np.sqrt(4 / 6), np.ones(paths)
    for day in x:
        day *= np.sqrt(variance)
        variance = 0.02 + 0.09 * day**2 + 0.89 * variance
    return x[1000:].T.copy()


def flow(paths: int, n: int, rng: Rng) -> np.ndarray:
    """Return the exponential of an AR(0.9) with a variance of 1."""
    shocks = rng.standard_normal((paths, n + 200)) * np.sqrt(1 - 0.9**2)
    return np.exp(signal.lfilter([1], [1, -0.9], shocks)[:, 200:])


def moving_maxima(paths: int, n: int, rng: Rng) -> np.ndarray:
    """Return Fréchet(4) storms that each last three days."""
    storms = rng.exponential(size=(paths, n + 2)) ** -0.25
    return np.max([storms[:, lag : lag + n] for lag in range(3)], axis=0)


def student(paths: int, n: int, rng: Rng) -> np.ndarray:
    return rng.standard_t(4, (paths, n))


LAWS = {
    "GARCH-t, 2,500": (garch, 2500),
    "GARCH-t, 10,000": (garch, 10_000),
    "AR flow, 10,950": (flow, 10_950),
    "Moving maxima, 10,950": (moving_maxima, 10_950),
    "Independent t(4), 2,500": (student, 2500),
}


def maxima(x: np.ndarray) -> np.ndarray:
    return x[: len(x) // BLOCK * BLOCK].reshape(-1, BLOCK).max(axis=1)


def gpd(x: np.ndarray, **options: Any) -> Any:
    return evt.fit_gpd(x, quantile=1 - TAIL, **options)


def regression(x: np.ndarray, **options: Any) -> Any:
    """Fit a trend that is not there, and return the tail halfway along it."""
    time = {"time": np.linspace(-1, 1, len(x))}
    fit = evt.fit_gpd_regression(x, time, np.quantile(x, 1 - TAIL), log_scale="time", **options)
    return fit.at(time=0)


MODELS: dict[str, Callable[..., Any]] = {
    "GPD": gpd,
    "posterior": lambda x, **options: gpd(x, **options).posterior(),
    "regression": regression,
    "GEV": lambda x, **options: evt.fit_gev(maxima(x), **options),
    "Hill": lambda x, **options: evt.fit_hill(x, int(0.04 * len(x)), **options),
    "historical": evt.fit_historical,
    "normal": evt.fit_normal,
}


def targets(model: str, x: np.ndarray) -> dict[str, tuple[tuple[Any, ...], float]]:
    """Return the arguments of `interval` and the true value, for each column."""
    if model == "GEV":
        best = evt.fit_gev(maxima(x))
        level = (("return_level", 120), best.return_level(120))
        return {"10-year level": level, "ξ": (("xi",), best.xi)}
    law = evt.fit_normal(x) if model == "normal" else evt.fit_historical(x)
    figures = {"99% VaR": ("value_at_risk", 0.99), "97.5% ES": ("expected_shortfall", 0.975)}
    if model not in ("normal", "historical"):
        figures["10-year level"] = ("value_at_risk", 1 - 1 / 2520)
    found: Any = {key: (asked, getattr(law, asked[0])(asked[1])) for key, asked in figures.items()}
    if model in ("GPD", "posterior", "regression"):
        found["ξ"] = (("xi",), gpd(x).xi)
    return found


def cell(fits: list[list[Any]], asked: tuple[Any, ...], truth: float) -> str:
    limits = np.array(
        [[[*fit.interval(*asked, n_boot=199, seed=0)] for fit in two] for two in fits]
    )
    low, high = limits.T
    before, after = 100 * np.mean((low <= truth) & (truth <= high), axis=1)
    with np.errstate(invalid="ignore"):
        ratio = np.nanmedian((high - low)[1] / (high - low)[0])
    return f"{before:.0f} → {after:.0f} (×{ratio:.1f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200, help="samples for each row")
    parser.add_argument("models", nargs="*", default=list(MODELS))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", evt.EVTWarning)
    columns = ["99% VaR", "97.5% ES", "10-year level", "ξ"]
    print(f"| Model | Data | {' | '.join(columns)} |\n{'|---' * 6}|")
    for model in arguments.models:
        for name, (law, n) in LAWS.items():
            rng = np.random.default_rng(2026)
            truths = targets(model, law(2000, 480 * BLOCK, rng).ravel())
            samples = law(arguments.runs, n, rng)
            fits = [[MODELS[model](x, independent=i) for i in (True, False)] for x in samples]
            cells = (cell(fits, *truths[key]) if key in truths else "" for key in columns)
            print(f"| {model} | {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
