"""The estimators: against scipy, against known truths, and under changes of units."""

import dataclasses
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import evt_helpers as evt

pytestmark = pytest.mark.filterwarnings("ignore::evt_helpers.EVTWarning")
seeds = st.integers(0, 2**32 - 1)
shapes = st.floats(-0.9, 1.5)


@given(seeds, shapes, st.integers(10, 300))
def test_gpd_likelihood_is_never_below_scipys(seed, xi, n):
    y = stats.genpareto.rvs(xi, size=n, random_state=seed)
    fit = evt.fit_gpd(y, threshold=0)
    assert fit.loglik == approx(stats.genpareto.logpdf(y, fit.xi, 0, fit.scale).sum(), abs=1e-7)
    theirs = stats.genpareto.fit(y, floc=0)
    if theirs[0] >= -1:
        assert fit.loglik >= stats.genpareto.logpdf(y, *theirs).sum() - 1e-8


@given(seeds, shapes, st.integers(25, 200))
def test_gev_likelihood_is_never_below_scipys(seed, xi, n):
    x = stats.genextreme.rvs(-xi, size=n, random_state=seed)
    fit = evt.fit_gev(x, "mle")
    if fit.xi > -1:
        assert fit.loglik == approx(stats.genextreme.logpdf(x, -fit.xi, fit.loc, fit.scale).sum())
    theirs = stats.genextreme.fit(x, -xi, loc=0, scale=1)
    if theirs[0] <= 1:
        assert fit.loglik >= stats.genextreme.logpdf(x, *theirs).sum() - 1e-8


@pytest.mark.parametrize("method", ["mle", "lmoments"])
@pytest.mark.parametrize("xi", [-0.4, 0, 0.3])
def test_fits_recover_the_truth(method, xi):
    gpd = evt.fit_gpd(stats.genpareto.rvs(xi, 5, 2, 40_000, random_state=1), 5, method)
    assert (gpd.xi, gpd.scale / 2) == approx((xi, 1), abs=0.025)
    gev = evt.fit_gev(stats.genextreme.rvs(-xi, 5, 2, 40_000, random_state=1), method)
    assert (gev.xi, gev.loc / 5, gev.scale / 2) == approx((xi, 1, 1), abs=0.02)


def test_lmoment_fits_have_the_samples_lmoments():
    def lmoments(law):
        polynomials = [lambda p: 1, lambda p: 2 * p - 1, lambda p: 6 * p * p - 6 * p + 1]
        return [law.expect(lambda x, f=f: x * f(law.cdf(x))) for f in polynomials]

    x = evt.load("port_pirie").to_numpy()
    gev = evt.fit_gev(x, "lmoments")
    law = stats.genextreme(-gev.xi, gev.loc, gev.scale)
    assert lmoments(law) == approx(stats.lmoment(x, [1, 2, 3], standardize=False), rel=1e-5)
    gpd = evt.fit_gpd(evt.load("rain"), 30, "lmoments")
    law = stats.genpareto(gpd.xi, 0, gpd.scale)
    assert lmoments(law)[:2] == approx(stats.lmoment(gpd.excesses, [1, 2]), rel=1e-5)


@pytest.mark.parametrize("method", ["mle", "lmoments"])
@pytest.mark.parametrize(("factor", "shift"), [(1e-4, 0), (1e6, 0), (1, 1e4)])
def test_units_and_origin_do_not_matter(sp500, method, factor, shift):
    maxima = evt.block_maxima(sp500, "month")
    for fit in (
        lambda c, d: evt.fit_gev(c * maxima + d, method, block_size=21),
        lambda c, d: evt.fit_gpd(c * sp500 + d, quantile=0.95, method=method),
    ):
        one, other = fit(1, 0), fit(factor, shift)
        assert other.xi == approx(one.xi, abs=1e-8)
        assert other.scale == approx(factor * one.scale, rel=1e-8)
        moved = np.array(other.interval("expected_shortfall", 0.999, n_boot=50, seed=0))
        expected = np.array(one.interval("expected_shortfall", 0.999, n_boot=50, seed=0))
        assert (moved - shift) / factor == approx(expected, rel=1e-6)
        if method == "mle":
            assert other.se["scale"] == approx(factor * one.se["scale"], rel=1e-6)


@given(seeds, st.floats(1e-6, 1e6))
def test_hill_ignores_units(seed, factor):
    x = stats.t.rvs(3, size=500, random_state=seed)
    assert evt.fit_hill(factor * x, 50).xi == approx(evt.fit_hill(x, 50).xi)


def test_hill_uses_the_k_largest_over_the_next():
    fit = evt.fit_hill(np.exp(np.arange(20.0)), k=10)
    assert (fit.xi, fit.alpha, fit.threshold) == approx((5.5, 1 / 5.5, np.exp(9)))


def test_three_ways_to_set_the_threshold():
    x = np.arange(1.0, 102) ** 3
    for choice in ({"threshold": 81**3}, {"quantile": 0.8}, {"k": 20}):
        fit = evt.fit_gpd(x, **choice)
        assert (fit.threshold, fit.n_exceed, fit.rate) == (81**3, 20, 20 / 101)


@pytest.mark.parametrize(
    "fit",
    [
        lambda x: evt.fit_gpd(x, 5),
        lambda x: evt.fit_gev(x, block_size=1),
        lambda x: evt.fit_hill(x, 100),
        evt.fit_normal,
        evt.fit_historical,
    ],
)
def test_containers_agree_and_are_left_alone(fit):
    series = evt.load("danish")
    array = series.to_numpy(copy=True)
    fits = [fit(x) for x in (series, series.to_frame(), array, array[:, None], list(array))]
    assert np.array_equal(array, series)
    array[:] = 0  # the fit holds its own copy
    assert len({one.value_at_risk(0.99) for one in fits}) == 1
    assert "<table>" in fits[0]._repr_html_() and repr(fits[0]) == fits[0].summary()
    with pytest.raises(dataclasses.FrozenInstanceError):
        fits[0].n = 3


def test_sweep_equals_single_fits(sp500):
    thresholds = [3, 0.5, 2, 1.25]
    sweep = evt.threshold_sweep(sp500, thresholds)
    for u, row in zip(thresholds, sweep.itertuples(), strict=True):
        fit = evt.fit_gpd(sp500, u)
        assert (row.n_exceed, row.xi, row.scale) == approx((fit.n_exceed, fit.xi, fit.scale))
        assert (row.loglik, row.xi_low, row.xi_high) == approx(
            (fit.loglik, *fit.interval("xi", method="delta"))
        )


def test_sweep_bands_cover_the_modified_scale():
    rng = np.random.default_rng(0)
    rows = pd.concat(
        evt.threshold_sweep(stats.genpareto.rvs(0.2, size=1500, random_state=rng), [1.0])
        for _ in range(300)
    )
    assert 0.91 < ((rows.modified_scale_low < 1) & (rows.modified_scale_high > 1)).mean() < 0.98


def test_mean_excess_of_a_gpd_is_its_straight_line():
    table = evt.mean_excess(stats.genpareto.rvs(0.2, size=200_000, random_state=0), [0, 1, 3])
    line = (1 + 0.2 * table.threshold) / 0.8
    assert table.mean_excess.to_numpy() == approx(line, rel=0.02)
    sd = line / np.sqrt(1 - 2 * 0.2)
    assert (table.high - line).abs().max() < 0.1
    half = 1.96 * sd / np.sqrt(table.n_exceed)
    assert ((table.high - table.low) / 2).to_numpy() == approx(half, rel=0.1)


@pytest.mark.parametrize("name", ["danish", "rain", "breaches", "port_pirie"])
def test_default_grids_are_usable(name):
    for table in (evt.mean_excess, evt.threshold_sweep, evt.hill_path):
        assert table(evt.load(name)).notna().all(axis=None)


def test_counts_do_not_overflow_where_integers_have_32_bits(monkeypatch):
    """As in a browser's Python, where n * (n - 1) is too large from n = 46,342 on."""
    x = np.random.default_rng(0).pareto(4, 60_000)
    calls = [partial(evt.fit_gpd, x, 0), partial(evt.fit_gpd, x, 0, "lmoments")]
    calls += [partial(evt.fit_gev, x, "lmoments")]
    expected = [call().xi for call in calls]
    count, arange = np.count_nonzero, np.arange
    monkeypatch.setattr(np, "count_nonzero", lambda *a, **k: np.int32(count(*a, **k)))
    monkeypatch.setattr(np, "arange", lambda *a, dtype=np.int32: arange(*a, dtype=dtype))
    assert [call().xi for call in calls] == approx(expected) and expected[0] == approx(
        0.25, abs=0.02
    )
