"""The defaults that guard against a known bias: Hill's, a short record's, a chosen threshold's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import evt_helpers as evt

pytestmark = pytest.mark.filterwarnings("ignore::evt_helpers.EVTWarning")


def coverage(fits, truth, *asked):
    low, high = np.transpose([[*fit.interval(*asked)] for fit in fits])
    return np.mean((low < truth) & (truth < high))


@pytest.mark.parametrize("k", [100, 125], ids=["2 sqrt(n)", "top 5%"])
@pytest.mark.parametrize(
    ("law", "alpha"), [(stats.t(3), 3), (stats.t(4), 4), (stats.invweibull(3), 3)]
)
def test_hills_interval_covers_in_spite_of_its_bias(law, alpha, k):
    fits = [evt.fit_hill(x, k) for x in law.rvs((150, 2500), random_state=0)]
    assert coverage(fits, 1 / alpha, "xi") >= 0.9
    assert coverage(fits, law.ppf(0.999), "value_at_risk", 0.999) >= 0.9


def test_the_textbooks_does_not():
    samples = stats.t.rvs(4, size=(100, 2500), random_state=0)
    assert coverage([evt.fit_hill(x, 125, independent=True) for x in samples], 0.25, "xi") < 0.2


@given(st.integers(0, 999), st.floats(1, 8), st.integers(50, 300))
def test_hills_intervals_hold_their_estimates_and_keep_shortfall_above_var(seed, df, k):
    fit = evt.fit_hill(stats.t.rvs(df, size=2000, random_state=seed), k)
    var, shortfall = (fit.interval(name, 0.999) for name in ("value_at_risk", "expected_shortfall"))
    for interval in var, shortfall, fit.interval("xi"), fit.interval("alpha"):
        assert 0 <= interval.low <= interval.estimate <= interval.high
    assert shortfall.low >= var.low


@pytest.mark.slow
@pytest.mark.parametrize("n", [12, 20])
def test_a_short_record_gives_no_wild_level_and_still_covers(n):
    law = stats.genextreme(-0.2, 100, 30)
    samples, truth = law.rvs((150, n), random_state=0), law.isf(0.01)
    fits = [evt.fit_gev(x) for x in samples]
    assert max(fit.return_level(100) for fit in fits) < 3 * truth
    assert max(evt.fit_gev(x, "mle").return_level(100) for x in samples) > 3 * truth
    assert coverage(fits, truth, "return_level", 100) >= 0.9


def test_the_penalised_fit_is_the_best_by_scipys_density_and_says_what_it_is():
    x = stats.genextreme.rvs(-0.7, 100, 30, size=20, random_state=1)
    fit = evt.fit_gev(x)

    def score(xi, loc, scale):
        return stats.genextreme.logpdf(x, -xi, loc, scale).sum() - (max(xi - 0.2, 0) / 0.2) ** 2 / 2

    best = np.array([fit.xi, fit.loc, fit.scale])
    assert all(
        score(*best * (1 + move)) < score(*best) for move in 0.01 * np.r_[np.eye(3), -np.eye(3)]
    )
    assert 0.2 < fit.xi < evt.fit_gev(x, "mle").xi == evt.fit_gev(x, independent=True).xi
    assert "penalised" in fit.summary()
    assert evt.fit_gev(1e-6 * x + 3).xi == approx(fit.xi, abs=1e-5)


@pytest.mark.slow
def test_the_far_var_is_covered_after_a_threshold_is_chosen():
    samples = stats.t.rvs(4, size=(80, 2500), random_state=0)
    fits = [evt.fit_gpd(x, evt.choose_threshold(x, n_boot=20, seed=0).threshold) for x in samples]
    assert coverage(fits, stats.t.ppf(0.999, 4), "value_at_risk", 0.999) >= 0.9
