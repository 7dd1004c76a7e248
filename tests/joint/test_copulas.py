"""Ranks, tail dependence and copulas, against closed forms and samples with a known truth."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from statsmodels.distributions.copula.api import GaussianCopula, StudentTCopula

import evt_helpers as evt

TRUTHS = [
    evt.Copula("gaussian", rho=-0.5),
    evt.Copula("t", rho=0.6, df=3),
    evt.Copula("clayton", theta=2),
    evt.Copula("gumbel", theta=2),
]
each_family = pytest.mark.parametrize("truth", TRUTHS, ids=lambda copula: copula.family)
GRID = np.array([(a, b) for a in (1e-5, 0.3, 1 - 1e-5) for b in (2e-5, 0.6, 0.999)])
PAIR = TRUTHS[1].sample(300, seed=0)


@pytest.fixture(scope="module")
def stocks():
    return evt.losses(evt.load("stocks"))


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=30), st.randoms())
def test_pseudo_observations_ignore_scale_and_row_order(rows, random):
    x = np.array([(0, 5), (5, 0), *rows], dtype=float)
    u, order = evt.pseudo_observations(x), random.sample(range(len(x)), len(x))
    assert u.mean(axis=0) == pytest.approx(0.5)
    assert evt.pseudo_observations(np.exp(x)[order]) == pytest.approx(u[order])
    assert evt.pseudo_observations(-x) == pytest.approx(1 - u)


def test_series_are_matched_by_date(stocks):
    jpm, xom = stocks["JPM"].iloc[:400].abs(), stocks["XOM"].iloc[100:600].iloc[::-1].abs()
    jpm = jpm.drop(jpm.index[200:210])  # sizes, unlike losses, do not add up across a gap
    with pytest.warns(evt.EVTWarning, match="Left out 310 value"):
        fit = evt.fit_copula([jpm, xom], "gaussian")
    shared = stocks[["JPM", "XOM"]].loc[jpm.index[100:]].abs()
    assert fit.rho == evt.fit_copula(shared, "gaussian").rho


def test_limits_by_formula():
    limits = [[c.tail_dependence(tail=tail) for tail in ("lower", "upper")] for c in TRUTHS]
    expected = [[0, 0], [0.3739, 0.3739], [0.5**0.5, 0], [0, 2 - 2**0.5]]
    np.testing.assert_allclose(limits, expected, atol=5e-5)


@each_family
@pytest.mark.parametrize("tail", ["lower", "upper"])
def test_finite_levels_match_a_sample_and_tend_to_the_limit(truth, tail):
    u = truth.sample(60_000, seed=1)
    found = evt.tail_dependence(u, [0.5, 0.9, 0.99], tail, confidence=0.9999)
    exact = truth.tail_dependence(found.index, tail)
    assert np.all((found["low"] <= exact) & (exact <= found["high"]))
    far = truth.tail_dependence(1 - 1e-8, tail)
    assert far == pytest.approx(truth.tail_dependence(tail=tail), abs=1e-3)


@given(st.floats(-0.95, 0.99), st.floats(1, 100))
def test_quadrant_probability_of_elliptical_copulas(rho, df):
    for copula in evt.Copula("gaussian", rho=rho), evt.Copula("t", rho=rho, df=df):
        assert copula.tail_dependence(0.5) == pytest.approx(0.5 + np.arcsin(rho) / np.pi, abs=1e-6)


@pytest.mark.parametrize("theta", [1.01, 3, 20])
def test_archimedean_densities_match_closed_forms(theta):
    u, v = GRID.T
    clayton = np.log1p(theta) - (1 + theta) * np.log(u * v)
    clayton -= (2 + 1 / theta) * np.log(u**-theta + v**-theta - 1)
    x, y = -np.log(GRID.T)
    a = (x**theta + y**theta) ** (1 / theta)
    gumbel = x + y - a + (theta - 1) * np.log(x * y) + (1 - 2 * theta) * np.log(a)
    gumbel += np.log(a + theta - 1)
    assert evt.Copula("clayton", theta=theta).logpdf(GRID) == pytest.approx(clayton)
    assert evt.Copula("gumbel", theta=theta).logpdf(GRID) == pytest.approx(gumbel)


def test_elliptical_densities_match_statsmodels_and_do_not_underflow():
    assert TRUTHS[0].logpdf(GRID) == pytest.approx(GaussianCopula(-0.5).logpdf(GRID))
    assert TRUTHS[1].logpdf(GRID) == pytest.approx(StudentTCopula(0.6, df=3).logpdf(GRID))
    (x, y), r = stats.norm.ppf(GRID.T), 0.999
    exact = -np.log(1 - r**2) / 2 - (r**2 * (x**2 + y**2) - 2 * r * x * y) / (2 * (1 - r**2))
    assert evt.Copula("gaussian", rho=r).logpdf(GRID) == pytest.approx(exact)


@each_family
def test_samples_are_seeded_and_uniform_with_the_right_tau(truth):
    u = truth.sample(10_000, seed=0)
    assert np.array_equal(u, truth.sample(10_000, seed=np.random.default_rng(0)))
    assert not np.array_equal(u, truth.sample(10_000, seed=1))
    assert min(stats.kstest(column, "uniform").pvalue for column in u.T) > 0.001
    assert stats.kendalltau(*u.T).statistic == pytest.approx(truth.tau, abs=0.025)


def test_gaussian_draws_depend_on_the_random_stream_alone():
    a, b = np.random.default_rng(5).standard_normal((2, 4))
    drawn = stats.norm.ppf(evt.Copula("gaussian", rho=0.6).sample(4, seed=5))
    assert drawn == pytest.approx(np.column_stack([a, 0.6 * a + 0.8 * b]))


@each_family
@pytest.mark.filterwarnings("ignore:df stopped")
def test_fits_recover_the_truth_and_aic_finds_its_family(truth):
    x = stats.lognorm.ppf(truth.sample(4000, seed=2), [1, 2])
    by_tau, best = (evt.fit_copula(x, truth.family, method) for method in ("tau", "mle"))
    for fit in by_tau, best:
        assert fit.rho == pytest.approx(truth.rho, abs=0.04)
        assert fit.df == pytest.approx(truth.df, abs=0.7)
        assert fit.theta == pytest.approx(truth.theta, abs=0.2)
    assert best.loglik >= by_tau.loglik
    assert best.aic == pytest.approx((4 if truth.family == "t" else 2) - 2 * best.loglik)
    rivals = {"gaussian", "t", "clayton", "gumbel"} if truth.tau > 0 else {"gaussian", "t"}
    assert all(best.aic < evt.fit_copula(x, other).aic for other in rivals - {truth.family})


@pytest.mark.parametrize("rho, df", [(-0.9, 2), (0, 6), (0.995, 4)])
def test_t_fit_is_the_maximum_of_statsmodels_likelihood(rho, df):
    u = evt.pseudo_observations(evt.Copula("t", rho=rho, df=df).sample(500, seed=3))
    best = optimize.minimize(
        lambda x: -StudentTCopula(np.tanh(x[0]), df=np.exp(x[1])).logpdf(u).sum(),
        [np.arctanh(rho), np.log(df)],
        method="Nelder-Mead",
    )
    assert evt.fit_copula(u, "t").loglik == pytest.approx(-best.fun, abs=1e-4)


def test_eight_dimensions():
    rho = 0.7 ** np.abs(np.subtract.outer(range(8), range(8)))
    fit = evt.fit_copula(evt.Copula("t", rho=rho, df=5).sample(4000, seed=0))
    assert fit.rho == pytest.approx(rho, abs=0.07)
    assert fit.df == pytest.approx(5, abs=0.5)
    assert fit.aic == pytest.approx(2 * 29 - 2 * fit.loglik)
    assert "28 pairs" in fit.summary()


def test_an_invalid_matrix_is_mended_with_a_warning():
    with pytest.warns(evt.EVTWarning, match="valid matrix"):
        fit = evt.fit_copula(np.random.default_rng(0).random((12, 10)), "gaussian")
    assert np.linalg.eigvalsh(fit.rho).min() > 0


def test_a_fit_on_its_bound_warns():
    with pytest.warns(evt.EVTWarning, match="Gaussian copula fits as well"):
        evt.fit_copula(np.random.default_rng(0).random((500, 2)) @ [[1, 1], [1, -1]], "t")


@each_family
@pytest.mark.filterwarnings("error")
def test_a_pair_gets_the_family_that_fits_best_and_none_of_the_losers_warnings(truth):
    u = truth.sample(2000, seed=2)
    fit = evt.fit_copula(u)
    assert (fit.family, fit.params) == (truth.family, evt.fit_copula(u, truth.family).params)
    assert len(fit.rivals) == (3 if truth.tau > 0 else 1)
    assert all(fit.aic < rival.aic for rival in fit.rivals) and "chosen by AIC" in fit.summary()


@pytest.mark.filterwarnings("error")
def test_families_that_would_be_refused_do_not_stop_the_choice():
    close = evt.Copula("gaussian", rho=0.999).sample(1000, seed=0)
    assert evt.fit_copula(close).rho == pytest.approx(0.999, abs=3e-4)
    assert evt.fit_copula(np.random.default_rng(0).random((500, 2)) @ [[1, 1], [1, -1]]).df is None


@pytest.mark.parametrize("dry", [(0, 0.6), (0.6, 0.6)])
@pytest.mark.parametrize(("family", "theta"), [("gumbel", 1.5), ("gumbel", 4), ("clayton", 2)])
def test_dry_days_do_not_bias_theta(family, theta, dry):
    samples = (evt.Copula(family, theta=theta).sample(1500, seed) for seed in range(8))
    found = [evt.fit_copula(np.maximum(u, dry), family).theta for u in samples]
    assert np.mean(found) == pytest.approx(theta, rel=0.08)


def test_band_is_wilsons_and_negation_swaps_the_tails(stocks):
    pair = stocks[["JPM", "XOM"]]
    found = evt.tail_dependence(pair, 0.99)
    both = int(pair.ge(pair.apply(lambda x: x.nlargest(57).min())).all(axis=1).sum())
    band = stats.binomtest(both, 57).proportion_ci(method="wilson")
    assert found.iloc[0].tolist() == pytest.approx([57, both, both / 57, *band])
    assert found.equals(evt.tail_dependence(-pair, 0.99, "lower"))


@pytest.mark.parametrize("family", ["clayton", "gumbel"])
@pytest.mark.parametrize("method", ["tau", "mle"])
def test_dependence_out_of_range_is_refused_not_clipped(family, method):
    with pytest.raises(ValueError, match=r"tau is -0\.\d+.*only positive"):
        evt.fit_copula(PAIR * [1, -1], family, method)
    with pytest.raises(ValueError, match="theta would pass 20"):
        evt.fit_copula(evt.Copula("gaussian", rho=0.9999).sample(300, seed=0), family, method)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: evt.fit_copula(PAIR[:, 0]), "two or more columns"),
        (lambda: evt.fit_copula(PAIR.T), "Each row should be a day"),
        (lambda: evt.fit_copula(PAIR[:9]), "9 rows"),
        (lambda: evt.fit_copula(PAIR * [1, 0]), "Column 1 is constant"),
        (lambda: evt.fit_copula(np.r_[PAIR, [[1, np.nan]]]), "Column 1 has 1 NaN.*at 300"),
        (lambda: evt.fit_copula(PAIR[:, [0, 1, 0]]), "Columns 0 and 2 move in lockstep"),
        (lambda: evt.fit_copula(PAIR[:, [0, 1, 0]], "gumbel"), "For 3 series"),
        (lambda: evt.fit_copula(PAIR, "frank"), "not one of"),
        (lambda: evt.fit_copula([pd.Series([1, 2]), pd.Series([1, 2], [5, 6])]), "share no date"),
        (lambda: evt.fit_copula([pd.Series([1, 2]), pd.Series([1, 2], [0, 0])]), "repeats"),
        (lambda: evt.tail_dependence(PAIR, 0.99), "only 3 extreme"),
        (lambda: evt.tail_dependence(PAIR, 0.05, "lower"), "such as 0.95"),
        (lambda: evt.tail_dependence(PAIR[:, [0, 1, 0]], 0.9), "for a pair"),
        (lambda: evt.Copula("t", rho=0.5), "takes rho and df"),
        (lambda: evt.Copula("gaussian", rho=1), "strictly between"),
        (lambda: evt.Copula("gaussian", rho=[[2, 1], [1, 2]]), "ones on its diagonal"),
        (lambda: evt.Copula("gumbel", theta=0.5), "above 1"),
        (lambda: TRUTHS[0].logpdf([0.5, 1]), "pseudo_observations"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_plot_draws_the_estimate_and_the_model():
    data, model = evt.plot_tail_dependence(PAIR, [TRUTHS[2]], "lower").lines
    levels = 1 - data.get_xdata()
    assert data.get_ydata() == pytest.approx(evt.tail_dependence(-PAIR, levels)["estimate"].values)
    assert model.get_ydata() == pytest.approx((2 - (1 - levels) ** 2) ** -0.5)
