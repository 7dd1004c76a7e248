"""Several days ahead: the shocks that drive a GARCH model's paths, and the law of their total."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._core.inputs import Array, Seed
from ..samples.simulate import unit_draws
from ..tails.baselines import HistoricalFit
from ..tails.gpd import GPDFit
from ..tails.posterior import Posterior
from .innovations import Innovation


def daily_draws(
    law: GPDFit | HistoricalFit | Posterior | Innovation, residuals: Array, n_paths: int, seed: Seed
) -> Iterator[Array]:
    """Yield Z for every path, a day at a time. A GPD replaces the residuals above its threshold."""
    rng = np.random.default_rng(seed)
    gpd = law.fit if isinstance(law, Posterior) else law
    if isinstance(law, Posterior):  # each path keeps one plausible GPD for all its days
        xi, scale = law.sample(n_paths, rng).to_numpy().T
    elif isinstance(law, GPDFit):
        xi, scale = np.full(n_paths, law.xi), np.full(n_paths, law.scale)
    while True:
        if isinstance(law, Innovation):
            z = unit_draws(law.df, n_paths, rng)
        else:
            z = rng.choice(residuals, n_paths)
        if isinstance(gpd, GPDFit):
            high = z > gpd.threshold
            excess = stats.genpareto.rvs(xi[high], size=high.sum(), random_state=rng)
            z[high] = gpd.threshold + scale[high] * excess
        yield z


@dataclass(frozen=True, repr=False, eq=False)
class SimulatedTotal(HistoricalFit):
    """The result of `GARCHFit.horizon`: a `HistoricalFit` whose sample is simulated, not data."""

    days: int = field(kw_only=True)

    def interval(self, quantity: str, at: ArrayLike | None = None, **options: Any) -> NoReturn:
        """Refuse: resampling the paths says nothing of the doubt about the model."""
        raise ValueError(
            f"An interval would show only the noise of {self.n:,} simulated paths, and not the "
            "doubt about the fitted model. For that noise, use fit_historical(total.sample)."
        )

    def return_level(self, period: ArrayLike, per_year: float, *, theta: float = 1.0) -> NoReturn:
        """Refuse: the law of the next few days does not hold for years on end."""
        raise ValueError(
            f"This law is for the next {self.days} day(s), at today's volatility. It does not "
            "hold for years on end, so it has no return level: use value_at_risk."
        )

    def _table(self) -> tuple[str, dict[str, Any]]:
        title = f"Simulated total of the next {self.days} day(s)"
        return title, {"paths": self.n, "largest": float(self.sample.max())}
