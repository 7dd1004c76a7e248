"""Rounded, capped and floored data: thresholds avoid ties, and piles are refused."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import evt_helpers as evt

pytestmark = pytest.mark.filterwarnings("error::evt_helpers.EVTWarning")


@pytest.fixture(scope="module")
def gusts():
    return np.round(stats.gumbel_r.rvs(8, 3, size=20_000, random_state=0))


@pytest.mark.parametrize("choice", [{"quantile": 0.95}, {"k": 10_000}])
def test_rounding_does_not_bias_a_threshold_that_the_library_picks(choice):
    x = np.round(stats.genpareto.rvs(0.1, scale=7, size=200_000, random_state=1))
    fit = evt.fit_gpd(x, **choice)
    assert fit.threshold % 1 == 0.5
    assert fit.xi == approx(0.1, abs=0.025)


@given(st.floats(0.8, 0.98), st.sampled_from([0.1, 1, 2.54]))
def test_a_picked_threshold_lies_midway_in_any_unit(gusts, quantile, step):
    assert evt.fit_gpd(step * gusts, quantile=quantile).threshold / step % 1 == approx(0.5)


def test_sweeps_and_the_report_keep_off_ties(gusts):
    for table in (evt.threshold_sweep(gusts), evt.mean_excess(gusts)):
        assert set(table.threshold % 1) == {0.5}
    assert np.ptp(evt.threshold_sweep(gusts).xi) < 0.3
    assert ".5. Hill" in evt.risk_report(gusts, 0.99, n_boot=20).attrs["basis"]


@pytest.mark.parametrize(("threshold", "better"), [(17.99, 17.5), (18, 18.5)])
def test_your_threshold_goes_to_the_midpoint(gusts, threshold, better):
    fit = evt.fit_gpd(gusts, threshold)
    assert (fit.threshold, fit.n_exceed) == (better, np.sum(gusts > threshold))
    assert f"the same values exceed {threshold}" in fit.summary()
    assert fit.tail_probability(max(threshold, 18)) <= fit.rate
    truth = stats.gumbel_r.isf(1 / (50 * 365), 8, 3)
    low, high = fit.interval("return_level", 50, per_year=365)
    assert low < truth < high


def test_rounding_that_does_not_matter_leaves_the_threshold():
    assert evt.fit_gpd(evt.load("rain"), 30).xi == approx(0.1845, abs=1e-4)


@pytest.mark.parametrize(
    "fit",
    [
        lambda x: evt.fit_gpd(x, 10),
        lambda x: evt.fit_gpd(x, quantile=0.95),
        lambda x: evt.fit_hill(x, 109),
        lambda x: evt.fit_gev(x[x > 10]),
        lambda x: evt.fit_gpd_regression(x, threshold=10),
        lambda x: evt.choose_threshold(x, n_boot=20),
    ],
)
@pytest.mark.parametrize("free", [0, 0.3], ids=["all capped", "some uncapped"])
def test_a_pile_anywhere_in_the_tail_is_refused(fit, free):
    x = evt.load("danish").to_numpy()
    limit = np.where(np.random.default_rng(0).random(len(x)) < free, np.inf, 25)
    with pytest.raises(ValueError, match="values tie at 25, which looks like a policy limit"):
        fit(np.minimum(x, limit))


def test_a_floor_is_refused():
    years = np.r_[np.zeros(5), stats.gumbel_r.rvs(12, 5, size=25, random_state=2)]
    with pytest.raises(ValueError, match="5 of the 30 values to fit tie at the smallest"):
        evt.fit_gev(years)


def test_resamples_and_heaps_at_round_numbers_are_no_piles():
    rng, danish, rain = np.random.default_rng(0), evt.load("danish"), evt.load("rain")
    shapes = [evt.fit_gpd(rng.choice(danish, len(danish)), 10).xi for _ in range(200)]
    assert np.mean(shapes) == approx(0.48, abs=0.05)
    assert evt.fit_gpd(rain[:1500], quantile=0.9).n_exceed >= 149  # 14 at half an inch


def test_a_short_tail_is_sent_to_the_profile_interval():
    with pytest.warns(evt.EVTWarning, match="Keep to the default profile interval"):
        evt.fit_gpd(stats.genpareto.rvs(-0.7, size=300, random_state=0), 0)
