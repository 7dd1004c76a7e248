"""Time the S&P 500 GARCH backtests against the bare arch fits inside them.

Run with `python benchmarks/rolling.py`. Times are CPU seconds, the best of three rounds.
"""

import os
from collections.abc import Callable
from functools import partial
from time import process_time
from typing import Any

os.environ["TQDM_DISABLE"] = "1"
os.environ.setdefault("OMP_NUM_THREADS", "1")

from arch import arch_model

import evt_helpers as evt

WINDOW, REFIT_EVERY, TARGET = 1000, 25, 1.3
LOSSES = evt.losses(evt.load("sp500"))


def bare_arch_fits(**options: Any) -> None:
    x = LOSSES.to_numpy()
    for day in range(WINDOW, x.size, REFIT_EVERY):
        window = x[day - WINDOW : day]
        model = arch_model(-window / window.std(), rescale=False, **options)
        model.fit(disp="off", show_warning=False)


def forecast_and_figures(model: str, **options: Any) -> None:
    forecast = evt.rolling_forecast(LOSSES, model, WINDOW, REFIT_EVERY, **options)
    forecast.value_at_risk([0.99, 0.999])
    forecast.expected_shortfall(0.975)


def five_models() -> None:
    models = ["normal", "historical", "gpd", "garch-normal", "garch-evt"]
    evt.compare_forecasts(LOSSES, evt.rolling_forecast(LOSSES, models, WINDOW, REFIT_EVERY))


JOBS: dict[str, Callable[[], None]] = {  # each is compared with the bare fits last listed
    "bare GARCH fits": bare_arch_fits,
    "garch-evt": partial(forecast_and_figures, "garch-evt"),
    "five models": five_models,
    "bare GJR-t fits": partial(bare_arch_fits, o=1, dist="t"),
    "garch-predictive": partial(forecast_and_figures, "garch-predictive"),
}


def main() -> None:
    best = dict.fromkeys(JOBS, float("inf"))
    for _ in range(3):
        for name, job in JOBS.items():
            start = process_time()
            job()
            best[name] = min(best[name], process_time() - start)
    print(f"{len(LOSSES) - WINDOW:,} days; the target for one model is {TARGET} or less")
    for name, seconds in best.items():
        if name.startswith("bare"):
            bare = seconds
        print(f"{name:<17}{seconds:6.2f} s {seconds / bare:6.2f} x bare")


if __name__ == "__main__":
    main()
