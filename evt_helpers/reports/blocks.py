"""The report's GEV: blocks that suit the data, and the clustering within them."""

import numpy as np
from scipy.stats import binomtest

from .._core.inputs import FEWEST, Array, held_warnings
from ..tails.gev import GEVFit, fit_gev
from ..timeseries.clustering import extremal_index

MONTH = 21  # losses in the shortest block: a trading month


def choose_block(x: Array, rows_per_year: float | None) -> int:
    """Return the shortest block whose largest maxima the GEV describes, or else the shortest.

    Seasons, dry spells and floods that last for weeks all call for long blocks. A record of ten
    years or more goes straight to whole years, the only blocks that each hold every season.
    """
    longer = [MONTH * 4**power for power in range(1, 6)]
    if rows_per_year and MONTH < rows_per_year <= len(x) / FEWEST:
        longer = [round(rows_per_year)]
    sizes = [size for size in (MONTH, *longer) if len(x) >= FEWEST * size]
    return next((size for size in sizes if _suits(x, size)), MONTH)


def _suits(x: Array, size: int) -> bool:
    """Say whether about as many maxima pass the fit's high quantiles as it expects."""
    try:
        with held_warnings():
            fit = fit_blocks(x, size, 1.0)
    except ValueError:
        return False
    if np.mean(fit.sample == fit.sample.min()) > 0.1:  # blocks in which nothing happened
        return False
    for expected in (min(6, fit.n / 4), fit.n / 50, fit.n / 10):
        seen = int(np.sum(fit.sample > fit.return_level(fit.n / expected)))
        far = not 2 / 3 < seen / expected < 3 / 2
        if far and binomtest(seen, fit.n, expected / fit.n).pvalue < 0.005:
            return False
    return True


def fit_blocks(x: Array, size: int, theta: float, independent: bool = False) -> GEVFit:
    """Fit a GEV to blocks that are each worth ``size * theta`` independent losses."""
    if len(x) < FEWEST * size:
        raise ValueError(f"The GEV needs {FEWEST} blocks of {size}; there are {len(x)} losses.")
    maxima = x[len(x) % size :].reshape(-1, size).max(axis=1)
    return fit_gev(maxima, block_size=size * theta, independent=independent)


def in_reach(n: int, size: int, theta: float, levels: Array) -> Array:
    """Return the levels that lie among the maxima: long blocks say nothing of lower ones."""
    return levels if size == MONTH else levels[levels ** (size * theta) * (n // size) >= 1]


def shown_theta(x: Array, size: int) -> float:
    """Return the extremal index for the GEV: 1, unless the sample shows that it is lower."""
    try:
        with held_warnings():
            top = float(np.quantile(x, 1 - 0.05 * MONTH / size))  # about one loss a block
            theta = extremal_index(x[len(x) % size :], top, "blocks", block_size=size)
    except ValueError:
        return 1.0
    # Under independence the estimate's standard error is about 0.6 / sqrt(blocks).
    return theta if theta < min(0.9, 1 - 2 / np.sqrt(len(x) // size)) else 1.0
