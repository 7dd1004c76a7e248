"""The result of a hypothesis test."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .display import Result
from .inputs import Array
from .resample import check_refits


@dataclass(frozen=True, repr=False)
class HypothesisTest(Result):
    """A test's `statistic`, and its `pvalue`: the null model's chance of one as extreme.

    Examples
    --------
    >>> test = evt.backtest([0] * 243 + [2] * 7, var=1).kupiec
    >>> round(test.statistic, 3), round(test.pvalue, 3)
    (5.497, 0.014)
    """

    name: str
    statistic: float
    pvalue: float

    def _table(self) -> tuple[str, dict[str, Any]]:
        return self.name, {"statistic": self.statistic, "p-value": self.pvalue}


def share_as_large(simulated: Array, observed: float) -> float:
    """Return a Monte Carlo p-value. The observed value counts as a draw, so it is never 0."""
    return float((1 + np.sum(simulated >= observed - 1e-8)) / (1 + simulated.size))


def simulated_test(name: str, observed: float, simulated: Array) -> HypothesisTest:
    """Rank a statistic among simulated ones, counting itself as one of them."""
    fitted = simulated[~np.isnan(simulated)]
    check_refits(len(fitted), len(simulated), "The sample is too small for this test.")
    return HypothesisTest(name, float(observed), share_as_large(fitted, observed))
