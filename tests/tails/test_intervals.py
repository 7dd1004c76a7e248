"""Intervals: against their definitions, and by their coverage of a known truth."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, special, stats

import evt_helpers as evt
from evt_helpers._core.resample import binomial_counts
from evt_helpers.tails.model import trial

quiet = pytest.mark.filterwarnings("ignore::evt_helpers.EVTWarning")
DROP = stats.chi2.ppf(0.95, 1) / 2


@pytest.mark.slow
@quiet
@given(st.integers(0, 10**6), st.floats(-0.8, 0.8), st.integers(15, 200))
def test_gpd_profile_limits_are_roots_of_the_profile_likelihood(seed, xi, n):
    y = stats.genpareto.rvs(xi, size=n, random_state=seed)
    fit = evt.fit_gpd(y, 0)
    grid = np.linspace(-1, 4, 20_001)[:, None]
    for var in fit.interval("value_at_risk", 0.99):
        scale = var / special.boxcox(100, grid)
        profile = stats.genpareto.logpdf(y, grid, 0, scale).sum(axis=1).max()
        assert profile == approx(fit.loglik - DROP, abs=0.02)


@quiet
@pytest.mark.parametrize("xi", [-0.4, 0.0, 0.5])
def test_gev_profile_limits_are_roots_of_the_profile_likelihood(xi):
    x = stats.genextreme.rvs(-xi, size=60, random_state=3)
    fit = evt.fit_gev(x, block_size=21)
    standard = trial(fit, loc=0, scale=1)
    for figure, at in (("return_level", 50), ("expected_shortfall", 0.99)):
        for limit in fit.interval(figure, at):

            def misfit(p, limit=limit, figure=figure, at=at):
                shape, loc = p
                scale = (limit - loc) / getattr(trial(standard, xi=shape), figure)(at)
                value = -stats.genextreme.logpdf(x, -shape, loc, scale).sum() if scale > 0 else 1e9
                return min(value, 1e9)

            starts = [(fit.xi + move, fit.loc) for move in (-0.1, 0.15)]
            best = min(optimize.minimize(misfit, s, method="Nelder-Mead").fun for s in starts)
            assert -best == approx(fit.loglik - DROP, abs=1e-3)


@pytest.mark.parametrize("name", ["gpd", "gev"])
def test_profile_intervals_of_var_and_tail_probability_mirror_each_other(sp500, name):
    maxima = evt.block_maxima(sp500, "quarter")
    fit = evt.fit_gpd(sp500, 2, independent=True)
    if name == "gev":
        fit = evt.fit_gev(maxima, block_size=63, independent=True)
    low, high = fit.interval("value_at_risk", 0.999)
    assert fit.interval("tail_probability", low).low == approx(0.001, rel=1e-5)
    assert fit.interval("tail_probability", high).high == approx(0.001, rel=1e-5)


def test_methods_agree_in_a_large_sample():
    x = stats.t.rvs(4, size=40_000, random_state=0)
    gpd, gev = evt.fit_gpd(x, quantile=0.95), evt.fit_gev(x.reshape(-1, 40).max(1), block_size=40)
    figures = [("value_at_risk", 0.999), ("expected_shortfall", 0.999), ("tail_probability", 7)]
    for fit in (gpd, gev):
        for args in [*figures, ("xi",), ("scale",)]:
            width = np.ptp(fit.interval(*args, method="delta"))
            assert np.ptp(fit.interval(*args)) == approx(width, rel=0.12)
            for resample in ("parametric", "nonparametric"):
                interval = fit.interval(*args, resample=resample, n_boot=300, seed=0)
                assert np.ptp(interval) == approx(width, rel=0.25)


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("method", ["profile", "delta", "bootstrap"])
def test_gpd_coverage(method):
    rng, truth, hits = np.random.default_rng(1), evt.GPDTail(0, 0.2, 1, 0.1), []
    for _ in range(200):
        x = stats.genpareto.rvs(0.2, size=2000, random_state=rng) * (rng.random(2000) < 0.1)
        fit = evt.fit_gpd(x, 0)
        low, high = fit.interval("value_at_risk", 0.999, method=method, n_boot=99, seed=rng)
        hits.append(low < truth.value_at_risk(0.999) < high)
    assert 0.88 <= np.mean(hits) <= 0.985


@pytest.mark.parametrize("method", ["asymptotic", "bootstrap"])
def test_hill_coverage_on_an_exact_pareto(method):
    rng, hits = np.random.default_rng(2), []
    truths = {("alpha",): 3, ("value_at_risk", 0.999): 10, ("expected_shortfall", 0.999): 15}
    for _ in range(200):
        fit = evt.fit_hill(stats.pareto.rvs(3, size=1000, random_state=rng), 100)
        for args, truth in (truths | {("tail_probability", 10): 0.001}).items():
            low, high = fit.interval(*args, method=method, n_boot=99, seed=rng)
            hits.append(low < truth < high)
    assert np.reshape(hits, (200, -1)).mean(axis=0) == approx(0.945, abs=0.045)


def test_hill_asymptotic_interval_is_the_textbook_one():
    fit = evt.fit_hill(evt.load("danish"), 100, independent=True)
    half = 1.959964 * fit.xi * np.sqrt((1 - fit.rate + np.log(fit.rate / 0.001) ** 2) / 100)
    expected = fit.value_at_risk(0.999) * np.exp([-half, half])
    assert list(fit.interval("value_at_risk", 0.999)) == approx(expected)


def test_limits_that_do_not_exist_are_infinite():
    x = stats.pareto.rvs(0.95, size=1000, random_state=4)
    for fit in (evt.fit_hill(x, 100), evt.fit_gpd(x, k=100)):
        for method in (None, "bootstrap"):
            low, high = fit.interval("expected_shortfall", 0.99, method=method, seed=0)
            assert fit.interval("value_at_risk", 0.99).low <= low < high == np.inf
    x = stats.pareto.rvs(0.4, size=1000, random_state=4)
    for fit in (evt.fit_hill(x, 100, independent=True), evt.fit_gpd(x, k=100)):
        assert list(fit.interval("expected_shortfall", 0.99)) == [np.inf, np.inf]


def test_bootstrap_and_delta_carry_the_uncertainty_of_the_rate(sp500):
    fit = evt.fit_gpd(sp500, 2, independent=True)
    binomial = stats.binom.interval(0.95, fit.n, fit.rate)
    for options in ({"method": "delta"}, {"resample": "parametric"}, {"resample": "nonparametric"}):
        interval = fit.interval("tail_probability", 2, seed=0, **options)
        assert np.array(interval) * fit.n == approx(binomial, rel=0.015)


def test_blocks_see_dependence():
    # Each value comes four times running, so honest intervals are twice as wide.
    x = np.repeat(stats.t.rvs(4, size=2500, random_state=5), 4)
    tails = partial(evt.fit_gpd, k=800), partial(evt.fit_hill, k=800)
    for model in *tails, evt.fit_normal, evt.fit_historical:
        fit = model(x, independent=True)
        widths = [
            np.ptp(fit.interval("expected_shortfall", 0.95, resample=how, n_boot=300, seed=0))
            for how in ("block", "nonparametric")
        ]
        assert widths[0] / widths[1] == approx(2, rel=0.2)


def test_several_levels_at_once_and_seeds(sp500):
    gpd, historical = evt.fit_gpd(sp500, 2), evt.fit_historical(sp500[:2000])
    for fit, method in [(gpd, m) for m in ("profile", "delta", "bootstrap")] + [(historical, None)]:
        for figure, points in (("value_at_risk", [0.99, 0.995]), ("tail_probability", [2.5, 3])):
            both = fit.interval(figure, points, method=method, n_boot=50, seed=1)
            one = fit.interval(figure, points[1], method=method, n_boot=50, seed=1)
            assert (both.low[1], both.high[1]) == approx((one.low, one.high))
    assert gpd.interval("xi", method="bootstrap", n_boot=50, seed=2).low != approx(
        gpd.interval("xi", method="bootstrap", n_boot=50, seed=3).low
    )


def test_failed_replicates_are_reported():
    fit = evt.fit_hill(np.r_[-np.arange(100.0), np.arange(1.0, 61)], 52)
    with pytest.warns(evt.EVTWarning, match="of 200 replicates could not be fitted"):
        interval = fit.interval("xi", method="bootstrap", n_boot=200, seed=0)
    assert interval.n_failed / 200 == approx(stats.binom.cdf(52, 160, 60 / 160), abs=0.06)
    assert "failed replicates" in repr(interval)


def test_bootstrap_memory_does_not_grow_with_the_replicates():
    fit = evt.fit_gpd(stats.genpareto.rvs(0.2, size=5000, random_state=0), 0)
    tracemalloc.start()
    fit.interval("xi", method="bootstrap", n_boot=500, seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000 * 500 * 8 / 4


def test_a_seed_fixes_the_exceedance_counts_on_every_numpy():
    counts = binomial_counts(4000, 0.05, 200_000, np.random.default_rng(0))
    assert (counts.mean(), counts.var()) == approx((200, 190), rel=0.01)
    assert counts.sum() == 40_002_897  # Generator.binomial gives 40_002_916 from NumPy 2.5 on
