"""The expected-shortfall test, quantile loss and the table of models."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import evt_helpers as evt

X = np.random.default_rng(0).standard_normal(20_000)


@pytest.mark.parametrize("law", [stats.norm(), stats.t(4)], ids=["normal", "t4"])
def test_size_and_power_of_the_shortfall_test(law):
    rng, var = np.random.default_rng(1), law.ppf(0.975)
    es = law.expect(lambda x: x, lb=var, conditional=True)

    def rejects(factor):
        sigma = rng.uniform(0.5, 3, 3000)
        losses = sigma * law.rvs(3000, random_state=rng)
        test = evt.backtest_shortfall(
            losses, sigma * var, sigma * es * factor, n_boot=199, seed=rng
        )
        return test.pvalue <= 0.05

    assert 0.015 < np.mean([rejects(1) for _ in range(400)]) < 0.075
    assert np.mean([rejects(0.85) for _ in range(40)]) > 0.8


def test_the_shortfall_statistic_is_a_t_statistic_in_any_units():
    test = evt.backtest_shortfall(X, 2, 2.35, seed=0)
    assert test.statistic == pytest.approx(stats.ttest_1samp(X[X > 2], 2.35).statistic)
    assert test.ratio == pytest.approx(X[X > 2].mean() / 2.35)
    assert evt.backtest_shortfall(X / 100, 0.02, 0.0235, seed=0).pvalue == test.pvalue


@given(st.floats(0.5, 0.995), st.floats(-3, 6))
def test_the_sample_quantile_has_the_lowest_quantile_loss(level, other):
    best = np.quantile(X, level, method="inverted_cdf")
    assert evt.quantile_loss(X, best, level) <= evt.quantile_loss(X, other, level) + 1e-12


def test_quantile_loss_of_the_true_normal_var_is_the_density_there():
    var = stats.norm.ppf(0.95)
    assert evt.quantile_loss(X, var, 0.95) == pytest.approx(stats.norm.pdf(var), rel=0.03)


def test_models_are_compared_on_the_same_days():
    losses = pd.Series(X[:2000], pd.bdate_range("2000-01-03", periods=2000))
    fit = evt.fit_normal(X[2000:])
    table = evt.compare_forecasts(losses, {"late": losses[500:] * 0 + 2, "fit": fit}, 0.975)
    for name, var in {"late": 2, "fit": fit.value_at_risk(0.975)}.items():
        test = evt.backtest(losses[500:], var, 0.975)
        tests = test.binomial, test.kupiec, test.independence, test.conditional_coverage
        score = evt.quantile_loss(losses[500:], var, 0.975)
        row = [1500, 37.5, test.violations, *(t.pvalue for t in tests), score]
        assert table.loc[name].tolist() == pytest.approx(row)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: evt.backtest_shortfall(X, 2.4, 2), "at least var"),
        (lambda: evt.backtest_shortfall(X, 9, 10), "0 violation"),
        (lambda: evt.backtest_shortfall(X[:99], evt.fit_normal(X), level=0.975), "below 0.975"),
        (lambda: evt.backtest_shortfall(np.ones(50), 0.5, 2), "not all of one size"),
        (lambda: evt.backtest_shortfall(X, 2, np.inf), "es has .* infinite"),
        (lambda: evt.quantile_loss(X, 2, 99), "such as 0.99"),
        (lambda: evt.compare_forecasts(X, {}), "dict of one or more"),
        (lambda: evt.compare_forecasts(X, {"short": X[1:]}), "19999 values of short"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
