"""Measure how often each 95% interval holds the truth, on simulated data.

Run with `python benchmarks/coverage.py [--runs N]`; the default takes some minutes. Within a
model and a size, every method sees the same samples. Each model is exactly right for its data.
"""

import argparse
import os
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
from scipy import stats
from tqdm import trange

import evt_helpers as evt

LEVEL, XI, BLOCK, N_BOOT = 0.999, 0.25, 21, 199
GPD, PARETO = stats.genpareto(XI), stats.pareto(1 / XI)
GEV = stats.genextreme(-XI)
U = GPD.ppf(0.95)

NONPARAMETRIC = {"resample": "nonparametric", "n_boot": N_BOOT}
LIKELIHOOD: dict[str, dict[str, Any]] = {
    "profile": {"method": "profile"},
    "delta": {"method": "delta"},
    "parametric bootstrap": {"resample": "parametric", "n_boot": N_BOOT},
    "nonparametric bootstrap": NONPARAMETRIC,
}
HILL: dict[str, dict[str, Any]] = {
    "bias-corrected": {"method": "bias-corrected"},
    "asymptotic": {"method": "asymptotic"},
    "nonparametric bootstrap": NONPARAMETRIC,
}


class Study(NamedTuple):
    """How to fit a sample with a tail of a given size (for the GPD, on average), and the truth."""

    fit: Callable[[int, np.random.Generator], Any]
    true_var: float
    methods: dict[str, dict[str, Any]]


STUDIES = {
    "GPD": Study(
        lambda k, rng: evt.fit_gpd(GPD.rvs(20 * k, random_state=rng), U), GPD.ppf(LEVEL), LIKELIHOOD
    ),
    "GEV": Study(
        lambda k, rng: evt.fit_gev(GEV.rvs(k, random_state=rng), block_size=BLOCK),
        GEV.ppf(LEVEL**BLOCK),
        LIKELIHOOD,
    ),
    "Hill": Study(
        lambda k, rng: evt.fit_hill(PARETO.rvs(20 * k, random_state=rng), k),
        PARETO.ppf(LEVEL),
        HILL,
    ),
}


def misses(study: Study, size: int, runs: int) -> np.ndarray:
    """Return shares of runs, indexed by method, then xi or VaR, then truth below or above."""
    rng = np.random.default_rng(size)
    counts = np.zeros((len(study.methods), 2, 2))
    for _ in trange(runs, leave=False, disable=None):
        fit = study.fit(size, rng)
        for row, options in zip(counts, study.methods.values(), strict=True):
            low, high = fit.interval("xi", seed=rng, **options)
            row[0] += low > XI, high < XI
            low, high = fit.interval("value_at_risk", LEVEL, seed=rng, **options)
            row[1] += study.true_var < low, study.true_var > high
    return counts / runs


def cell(below: float, above: float, runs: int) -> str:
    covered = 1 - below - above
    error = np.sqrt(covered * (1 - covered) / runs)
    return f"{100 * covered:.1f} ± {100 * error:.1f} ({100 * above:.1f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500, help="samples for each model and size")
    runs = parser.parse_args().runs
    warnings.simplefilter("ignore", evt.EVTWarning)  # the samples are small on purpose
    print(f"{runs} samples a cell; xi = {XI}; tails of 5%; blocks of {BLOCK}; {N_BOOT} replicates.")
    print("Coverage in percent ± its standard error (percent with the truth above the interval).\n")
    print("| Model | Method | xi, 50 | xi, 200 | 99.9% VaR, 50 | 99.9% VaR, 200 |")
    print("|---|---|---|---|---|---|")
    for name, study in STUDIES.items():
        shares = np.stack([misses(study, size, runs) for size in (50, 200)], axis=2)
        for method, row in zip(study.methods, shares, strict=True):
            cells = " | ".join(cell(below, above, runs) for below, above in row.reshape(4, 2))
            print(f"| {name} | {method} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
