"""Test whether a tail stays the same from one part of the record to the next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from .._core.arguments import check_count
from .._core.display import Result, show
from .._core.inputs import Array, Seed, as_sample, held_warnings, label
from .._core.resample import batches
from .._core.significance import HypothesisTest, simulated_test
from .._core.time_order import in_time_order
from ._solvers import gpd as solver
from .gpd import fit_gpd, pick_threshold


@dataclass(frozen=True, repr=False, eq=False)
class Subperiods(Result):
    """The result of `subperiods`.

    Attributes
    ----------
    threshold : float
    table : pandas.DataFrame
        A row a subperiod: `n`, `n_exceed`, `rate`, `xi`, `xi_se`, `scale`, `scale_se`.
    block_length : int
        How many values were kept together in the shuffles.
    equal_rates : HypothesisTest
        Is the threshold exceeded equally often in every subperiod?
    equal_parameters : HypothesisTest
        Do the excesses have the same shape and scale in every subperiod?

    Examples
    --------
    >>> evt.subperiods(evt.load("rain"), threshold=30, periods=2).table["n_exceed"].tolist()
    [68, 84]
    """

    threshold: float
    table: pd.DataFrame
    block_length: int
    equal_rates: HypothesisTest
    equal_parameters: HypothesisTest

    def _table(self) -> tuple[str, dict[str, Any]]:
        rows = {
            str(span): f"{row['n_exceed']:,.0f} of {row['n']:,.0f} ({row['rate']:.2%}), "
            f"xi {row['xi']:.2f} (s.e. {row['xi_se']:.2f}), "
            f"scale {row['scale']:#.3g} (s.e. {row['scale_se']:#.2g})"
            for span, row in self.table.iterrows()
        }
        for test in self.equal_rates, self.equal_parameters:
            rows[test.name] = f"statistic {test.statistic:.2f}, p-value {test.pvalue:.2g}"
        blocks = f"blocks of {self.block_length:,} values, to allow for clustering"
        rows["shuffled"] = blocks if self.block_length > 1 else "single values, as if independent"
        return f"Exceedances of {show(self.threshold)} by subperiod", rows


def subperiods(
    losses: ArrayLike,
    threshold: float,
    periods: int | Sequence[Any] = 3,
    *,
    block_length: int | None = None,
    n_boot: int = 999,
    seed: Seed = None,
) -> Subperiods:
    """Fit a GPD above one threshold in each of m subperiods, and test whether the tail changed.

    Subperiod j has k[j] exceedances among n[j] values, and p is the overall rate. Rates are
    compared by Pearson's ``sum((k[j] - n[j] p)² / (n[j] p (1 - p)))``. Shapes and scales are
    compared by twice the gain in log-likelihood from fitting each subperiod apart. A rate is a
    share of the values, so for claims it says nothing of how many come in a year.

    The p-values come from shuffling the sample, and are at least ``1 / (1 + n_boot)``. (The
    chi-squared law of the likelihood ratio rejects too often for the usual numbers of exceedances.)

    Clustered extremes would make a shuffle of single values reject far too often. So if the
    exceedances cluster within the subperiods, long blocks are shuffled instead. A change from one
    subperiod to the next is not taken for clustering.

    Parameters
    ----------
    losses : array_like
        The whole sample, oldest first, with or without dates.
    threshold : float
    periods : int or sequence
        How many subperiods of equal length; or where the second, third, ... begin, as dates such
        as ``["1990", "2010-07-01"]``, other index labels, or positions in an array.
    block_length : int, optional
        Shuffle blocks of this many values; 1 is the textbook's test for independent values. By
        default it is 1 if there is no sign of clustering, and otherwise a twelfth of the sample,
        or the shortest subperiod if that is less. A block must outlast a cluster (for daily market
        data, most of a year), and a subperiod should hold several blocks.
    n_boot : int
        The number of shuffles.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    Subperiods

    Examples
    --------
    >>> evt.subperiods(evt.load("rain"), threshold=30, periods=2, seed=0)
    Exceedances of 30 by subperiod
      0 to 8764         68 of 8,765 (0.78%), xi 0.36 (s.e. 0.18), scale 6.18 (s.e. 1.3)
      8765 to 17530     84 of 8,766 (0.96%), xi 0.05 (s.e. 0.11), scale 8.44 (s.e. 1.3)
      equal rates       statistic 1.70, p-value 0.18
      equal parameters  statistic 2.43, p-value 0.31
      shuffled          blocks of 1,460 values, to allow for clustering
    """
    series = in_time_order(losses)
    x = as_sample(series)
    u = pick_threshold(x, threshold, None, None)
    edges = _edges(series.index, periods)
    days = series.index
    spans = pd.Index(f"{label(days[a])} to {label(days[b - 1])}" for a, b in pairwise(edges))
    parts, n = np.split(x, edges[1:-1]), np.diff(edges)
    rows = [_row(part, u, span, block_length == 1) for part, span in zip(parts, spans, strict=True)]
    if block_length is None:
        block_length = int(min(len(x) // 12, n.min())) if _is_clustered(parts, u) else 1
    if check_count(block_length, "block_length") > n.min():
        raise ValueError(
            f"block_length={block_length} is longer than a subperiod of {n.min()} values. "
            "Use shorter blocks, or fewer subperiods."
        )
    check_count(n_boot, "n_boot", least=19)
    times = np.flatnonzero(x > u)
    y, table = x[times] - u, pd.DataFrame(rows, spans.rename("period"))
    names, observed = ("equal rates", "equal parameters"), _contrasts(y, times[None], edges)[:, 0]
    shuffles = _shuffles(times, len(x), block_length, n_boot, seed)
    simulated = np.hstack([_contrasts(y, moved, edges) for moved in shuffles])
    return Subperiods(u, table, block_length, *map(simulated_test, names, observed, simulated))


def _row(part: Array, u: float, span: str, independent: bool) -> dict[str, float]:
    """Return one subperiod's row of the table."""
    try:
        with held_warnings():  # the standard errors say how unsteady a small fit is
            fit = fit_gpd(part, u, independent=independent)
    except ValueError as error:
        raise ValueError(f"In the subperiod from {span}: {error}") from None
    counts = {"n": fit.n, "n_exceed": fit.n_exceed, "rate": fit.rate}
    shape = {"xi": fit.xi, "xi_se": fit.se["xi"]}
    return counts | shape | {"scale": fit.scale, "scale_se": fit.se["scale"]}


def _is_clustered(parts: list[Array], u: float) -> bool:
    """Test at about 2.5% whether exceedances come together, each judged within its own subperiod.

    The scores are ranks, tied up to u. For independent values, their sums over w days have w times
    their variance, to within a factor whose standard error is ``sqrt(4 w / 3 n)``.
    """
    z = np.concatenate([stats.zscore(stats.rankdata(np.maximum(part, u))) for part in parts])
    w = max(5, len(z) // int(np.sum(np.concatenate(parts) > u)))  # the mean wait for an exceedance
    return bool(np.mean(np.convolve(z, np.ones(w)) ** 2) / w > 1 + 2 * np.sqrt(4 * w / 3 / len(z)))


def _edges(index: pd.Index, periods: int | Sequence[Any]) -> NDArray[np.intp]:
    """Return the position at which each subperiod starts, and then the length of the sample."""
    if np.ndim(periods) == 0:
        count: Any = periods
        if not isinstance(count, int | np.integer) or not 2 <= count <= len(index):
            raise ValueError(
                f"periods={periods!r} must be a count from 2 to {len(index)}, or a list of "
                'starts such as ["2008"].'
            )
        return np.arange(count + 1) * len(index) // count
    if not index.is_monotonic_increasing:
        raise ValueError("The index of losses is out of order: sort it, or give periods a count.")
    starts = []
    with suppress(TypeError, ValueError, KeyError):
        # pandas would read "2008" as position 2008 of undated data.
        if index.dtype.kind not in "iuf" or np.asarray(periods).dtype.kind in "iuf":
            starts = [index.slice_locs(start)[0] for start in periods]  # type: ignore[union-attr]
    edges = np.array([0, *starts, len(index)])
    if not starts or np.diff(edges).min() <= 0:
        raise ValueError(
            f"periods={periods!r} must list where the second and later subperiods start: in "
            f"rising order, after {label(index[0])} and up to {label(index[-1])}. Write a date "
            "in quotes."
        )
    return edges


def _contrasts(y: Array, times: NDArray[np.intp], edges: NDArray[np.intp]) -> Array:
    """Return the two statistics of `subperiods`, for each row of times at which y might fall."""
    rate = len(y) / edges[-1]
    pearson, loglik = np.zeros((2, len(times)))
    for start, end in pairwise(edges):
        rows = y * ((start <= times) & (times < end))
        k, expected = np.count_nonzero(rows, axis=1), (end - start) * rate
        pearson += (k - expected) ** 2 / (expected * (1 - rate) or 1)
        rows = np.sort(rows, axis=1)[:, -max(2, k.max()) :]
        *_, best = solver.mle_rows(rows)
        # A shuffle can leave one excess, or none. The best fit then lies on the bound xi = -1.
        loglik += np.where(np.isnan(best), -k * np.log(rows[:, -1] + (k == 0)), best)
    *_, pooled = solver.mle_rows(y[None])
    return np.array([pearson, np.maximum(2 * (loglik - pooled), 0)])


def _shuffles(
    times: NDArray[np.intp], n: int, block_length: int, n_boot: int, seed: Seed
) -> Iterator[NDArray[np.intp]]:
    """Yield where `times` land, a row a shuffle, when n values are shuffled in blocks."""
    rng = np.random.default_rng(seed)
    if block_length == 1:  # only the exceedances need a place, however long the sample
        for size in batches(n_boot, len(times)):
            yield np.array([rng.choice(n, len(times), replace=False) for _ in range(size)])
        return
    lengths = np.bincount(np.arange(n) // block_length)
    block, offset = np.divmod(times, block_length)
    for size in batches(n_boot, max(len(times), len(lengths) // 4)):
        order = rng.permuted(np.tile(np.arange(len(lengths)), (size, 1)), axis=1)
        starts = np.empty_like(order)
        np.put_along_axis(starts, order, lengths[order].cumsum(axis=1) - lengths[order], axis=1)
        yield starts[:, block] + offset
