"""The goodness-of-fit and subperiod tests: their statistics, their size and their power."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.special import boxcox

import evt_helpers as evt

quiet = pytest.mark.filterwarnings("ignore::evt_helpers.EVTWarning")


def gpd(rng, n, xi=0.2):
    return boxcox(1 / rng.random(n), xi)


def gev(rng, n, xi=0.1):
    return boxcox(1 / rng.exponential(size=n), xi)


def rejections(experiment, runs):
    """The share of runs with a p-value of 5% or less."""
    rng = np.random.default_rng(0)
    return np.mean(np.array([experiment(rng) for _ in range(runs)]) <= 0.05, axis=0)


def five_percent(runs):
    return pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / runs))


def ad_rejections(make_fit, runs):
    # With 19 samples, a Monte Carlo test at 5% still has the right size.
    return rejections(lambda rng: evt.anderson_darling(make_fit(rng), 19, rng).pvalue, runs)


def pvalues(losses, threshold, *args, **options):
    result = evt.subperiods(losses, threshold, *args, **{"n_boot": 19, "seed": 0} | options)
    return result.equal_rates.pvalue, result.equal_parameters.pvalue


@pytest.mark.parametrize("method", ["mle", "lmoments"])
def test_statistic_matches_scipy(method):
    rng = np.random.default_rng(0)
    tail, top = evt.fit_gpd(gpd(rng, 80), 0, method), evt.fit_gev(5 + gev(rng, 80), method)
    for fit, law, known in [
        (tail, stats.genpareto, {"c": tail.xi, "loc": 0, "scale": tail.scale}),
        (top, stats.genextreme, {"c": -top.xi, "loc": top.loc, "scale": top.scale}),
    ]:
        reference = stats.goodness_of_fit(law, fit.sample, known_params=known, n_mc_samples=1)
        assert evt.anderson_darling(fit, 19).statistic == pytest.approx(reference.statistic)


@pytest.mark.slow
@quiet
@pytest.mark.parametrize(
    "make_fit",
    [
        lambda rng: evt.fit_gpd(gpd(rng, 100), 0),
        lambda rng: evt.fit_gpd(gpd(rng, 50, -0.2), 0),
        lambda rng: evt.fit_gpd(gpd(rng, 100), 0, "lmoments"),
        lambda rng: evt.fit_gev(gev(rng, 50)),
    ],
    ids=["gpd", "bounded gpd", "gpd by L-moments", "gev"],
)
def test_anderson_darling_size(make_fit):
    assert ad_rejections(make_fit, 400) == five_percent(400)


@quiet
def test_anderson_darling_power():
    assert ad_rejections(lambda rng: evt.fit_gpd(rng.lognormal(size=200), 0), 60) > 0.8
    assert ad_rejections(lambda rng: evt.fit_gev(rng.standard_t(3, 100)), 60) > 0.7


@quiet
def test_rounding_does_not_reject_a_right_model():
    assert ad_rejections(lambda rng: evt.fit_gpd(np.round(gpd(rng, 200) * 4) / 4, 0.125), 200) < 0.1


@quiet
def test_a_fit_on_the_bound_has_a_finite_statistic():
    fit = evt.fit_gpd(np.sqrt(np.linspace(0.01, 1, 100)), 0)
    test = evt.anderson_darling(fit, 99, seed=0)
    assert fit.xi == -1 and np.isfinite(test.statistic) and test.pvalue == 0.01


@quiet
def test_samples_that_cannot_be_fitted_are_reported():
    fit = evt.fit_gev([0, 0.1, 0.3, 0.35, 0.8, 1.5, 3, 7, 20, 90])
    with pytest.warns(evt.EVTWarning, match="of 199 replicates could not be fitted"):
        assert 0 < evt.anderson_darling(fit, 199, seed=0).pvalue <= 1


@given(seed=st.integers(0, 1000), unit=st.floats(1e-6, 1e6))
def test_units_do_not_matter(seed, unit):
    x = gpd(np.random.default_rng(seed), 400)
    one, other = (
        [
            evt.anderson_darling(evt.fit_gpd(c * x, c / 2), 19, seed).pvalue,
            *pvalues(c * x, c / 2, 2, block_length=7, n_boot=19, seed=seed),
        ]
        for c in (1, unit)
    )
    assert one == other


def test_subperiods_match_separate_fits_and_scipy(sp500):
    result = evt.subperiods(sp500, 2, ["1990", "2010-07-01"], n_boot=19)
    parts = sp500[:"1989"], sp500["1990":"2010-06"], sp500["2010-07":]
    fits = [evt.fit_gpd(part, 2) for part in parts]
    assert result.table.index[1] == "1990-01-02 to 2010-06-30"
    np.testing.assert_allclose(
        result.table,
        [[f.n, f.n_exceed, f.rate, f.xi, f.se["xi"], f.scale, f.se["scale"]] for f in fits],
        rtol=1e-6,
    )
    pearson = stats.chi2_contingency([[f.n_exceed, f.n - f.n_exceed] for f in fits])
    assert result.equal_rates.statistic == pytest.approx(pearson.statistic)
    gain = 2 * (sum(f.loglik for f in fits) - evt.fit_gpd(sp500, 2).loglik)
    assert result.equal_parameters.statistic == pytest.approx(gain)


def test_shuffles_agree_with_chi_squared_in_a_large_sample():
    result = evt.subperiods(gpd(np.random.default_rng(3), 6000), 1.5, seed=0)
    for test, df in (result.equal_rates, 2), (result.equal_parameters, 4):
        assert test.pvalue == pytest.approx(stats.chi2.sf(test.statistic, df), abs=0.06)


def test_dates_labels_and_positions_agree(sp500):
    def figures(losses, periods):
        return evt.subperiods(losses, 2, periods, n_boot=19).table.to_numpy().tolist()

    cut = len(sp500[:"1996"])
    expected = figures(sp500, ["1997"])
    assert figures(sp500, [pd.Timestamp("1997-01-01")]) == expected
    assert figures(sp500.tz_localize("America/New_York"), ["1997"]) == expected
    assert figures(sp500.to_period("D"), ["1997"]) == expected
    assert figures(sp500.set_axis(sp500.index.year), [1997]) == expected
    assert figures(sp500.tolist(), [cut]) == expected
    assert figures(sp500.to_frame(), 2) == figures(sp500.to_numpy(), [len(sp500) // 2])


@pytest.mark.slow
def test_subperiods_size():
    # About 30 exceedances a subperiod, where the chi-squared law would reject some 9% of samples.
    sizes = rejections(lambda rng: pvalues(rng.standard_t(4, 1800), 2.1, seed=rng), 400)
    assert list(sizes) == [five_percent(400)] * 2


@quiet
def test_each_subperiod_test_sees_its_own_change():
    def experiment(rng, rate, scale):
        later = np.arange(4000) >= 2000
        hit = rng.random(4000) < np.where(later, rate, 0.05)
        return pvalues(hit * gpd(rng, 4000) * np.where(later, scale, 1), 0, 2, seed=rng)

    rates, parameters = rejections(lambda rng: experiment(rng, 0.1, 1), 60)
    assert rates > 0.9 and parameters < 0.15
    rates, parameters = rejections(lambda rng: experiment(rng, 0.05, 2), 60)
    assert rates < 0.15 and parameters > 0.85


@pytest.mark.slow
@quiet
def test_clusters_fool_the_tests_unless_blocks_are_shuffled():
    def experiment(rng):
        x = np.repeat(gpd(rng, 300), 4)
        return [p for b in (1, 40) for p in pvalues(x, 1, block_length=b, seed=rng)]

    sizes = rejections(experiment, 150)
    assert min(sizes[:2]) > 0.25
    assert list(sizes[2:]) == [five_percent(150)] * 2


def test_shuffled_rate_test_is_hypergeometric():
    x = gpd(np.random.default_rng(1), 200) * np.r_[np.arange(100) < 20, np.arange(100) < 30]
    exact = 2 * stats.hypergeom.cdf(20, 200, 50, 100)
    shuffled = pvalues(x, 0, 2, block_length=1, n_boot=3999, seed=0)[0]
    assert shuffled == pytest.approx(exact, abs=0.02)


def test_a_shuffle_may_empty_a_subperiod():
    x = gpd(np.random.default_rng(2), 205) * (np.arange(205) % 103 < 12)
    rates, parameters = pvalues(x, 0, 2, block_length=20, n_boot=99, seed=0)
    assert rates == 1  # 12 and 12 is as even as any shuffle can be
    assert 0 < parameters <= 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threshold": 6}, r"subperiod from .*: Only \d of \d+ losses exceed 6"),
        ({"threshold": np.nan}, "must be finite"),
        ({"periods": 1}, "count from 2"),
        ({"periods": "2008"}, "list of starts"),
        ({"periods": []}, "rising order"),
        ({"periods": ["2010", "1990"]}, "rising order"),
        ({"periods": ["2030"]}, "up to 2022-12-28"),
        ({"periods": [2008]}, "in quotes"),
        ({"periods": ["soon"]}, "rising order"),
        ({"periods": [None]}, "rising order"),
        ({"block_length": 5000}, "longer than a subperiod"),
        ({"block_length": 0}, "whole number"),
        ({"block_length": 10, "n_boot": 5}, "19 or more"),
    ],
)
def test_subperiods_refuses(sp500, options, message):
    with pytest.raises(ValueError, match=message):
        evt.subperiods(sp500, **{"threshold": 2} | options)


def test_other_refusals(sp500):
    with pytest.raises(ValueError, match="oldest to newest"):
        evt.subperiods(sp500[::-1], 2)
    with pytest.raises(ValueError, match="rising order"):
        evt.subperiods(sp500.to_numpy(), 2, ["2008"])
    with pytest.raises(ValueError, match="looks like a policy limit"):
        evt.subperiods(np.minimum(sp500, 1), 0.99999999)
    with pytest.raises(ValueError, match="not HillFit"):
        evt.anderson_darling(evt.fit_hill(sp500, 100))
