"""Race the automatic choices against fixed percentiles, where the 99.9% quantile is known.

Run with `python benchmarks/threshold_race.py`; it takes two to three minutes. The error is
100 log(estimate / truth), which is close to a percentage. A cell gives its root mean square, the
Monte Carlo standard error of that, and in brackets its mean, the bias. Every rule sees the same
samples. A star marks a rule that beats "auto" by over two standard errors of the paired
difference, and a dagger one that loses by as much.
"""

import os
import warnings
from collections.abc import Callable
from functools import partial
from time import process_time

os.environ["TQDM_DISABLE"] = "1"
os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
from scipy import stats

import evt_helpers as evt

LEVEL, PERCENTILES = 0.999, (90, 95, 99)
RUNS = {2_500: 150, 10_000: 50}  # sample size: samples drawn
RULES = ["auto", *(f"{percentile}th" for percentile in PERCENTILES), "auto within top 50%"]


def spliced(p: np.ndarray, share: float) -> np.ndarray:
    """Return quantiles of a law that is uniform up to 1, with a share of it in a GPD beyond."""
    tail = stats.genpareto.isf(np.minimum((1 - p) / share, 1), 0.25, loc=1, scale=0.5)
    return np.where(p < 1 - share, p / (1 - share), tail)


LAWS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "Student t, 4 degrees": stats.t(4).ppf,
    "Burr, c = 2, d = 1.5": stats.burr12(2, 1.5).ppf,
    "Uniform, then 40% GPD": partial(spliced, share=0.4),
    "Uniform, then 7% GPD": partial(spliced, share=0.07),
}


def estimates(x: np.ndarray, rng: np.random.Generator) -> list[float]:
    """Return the GPD's quantile by each of the five rules, then Hill's by the first four."""
    counts = [len(x) * (100 - percentile) // 100 for percentile in PERCENTILES]
    wide = np.quantile(x, 1 - np.geomspace(0.5, 50 / len(x), 20))
    free, within = (evt.choose_threshold(x, u, seed=rng).threshold for u in (None, wide))
    # Hill says nothing below its threshold, so k must at least reach the quantile.
    k = max(evt.choose_k(x, seed=rng).k, round(len(x) * (1 - LEVEL)))
    fixed = np.quantile(x, np.divide(PERCENTILES, 100))
    fits = [evt.fit_gpd(x, u) for u in (free, *fixed, within)]
    hills = [evt.fit_hill(x, count) for count in (k, *counts)]
    return [fit.value_at_risk(LEVEL) for fit in (*fits, *hills)]


def cells(errors: np.ndarray) -> list[str]:
    """Summarise each rule's column of errors, "auto" first; the s.e. is by the delta method."""
    rmse = np.sqrt(np.mean(errors**2, axis=0))
    influence = errors**2 / (2 * rmse * np.sqrt(len(errors)))
    se, margin = influence.std(axis=0), 2 * (influence - influence[:, :1]).std(axis=0)
    marks = np.select([rmse < rmse[0] - margin, rmse > rmse[0] + margin], [" ★", " †"], "")
    rows = zip(rmse, se, errors.mean(axis=0), marks, strict=True)
    return [f"{error:.1f} ± {s:.1f} ({bias:+.0f}){mark}" for error, s, bias, mark in rows]


def print_row(*texts: str) -> None:
    print("|", " | ".join(texts), "|", flush=True)


def main() -> None:
    warnings.simplefilter("ignore", evt.EVTWarning)  # doubtful choices count like any other
    rng = np.random.default_rng(0)
    print_row("Law", "Samples", "Model", *RULES)
    print_row(*["---"] * (3 + len(RULES)))
    for name, quantile in LAWS.items():
        for n, runs in RUNS.items():
            results = np.array([estimates(quantile(rng.random(n)), rng) for _ in range(runs)])
            errors = 100 * np.log(results / quantile(np.array(LEVEL)))
            print_row(name, f"{runs} of {n:,}", "GPD", *cells(errors[:, : len(RULES)]))
            print_row("", "", "Hill", *cells(errors[:, len(RULES) :]), "")
    print()
    losses = evt.losses(evt.load("sp500"))
    for choose in (evt.choose_threshold, evt.choose_k):
        start = process_time()
        choose(losses, seed=0)
        print(f"{choose.__name__} on {len(losses):,} losses: {process_time() - start:.2f} s of CPU")


if __name__ == "__main__":
    main()
