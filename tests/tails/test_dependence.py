"""Errors and intervals under clustering: against known variances, and by their coverage."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import signal, stats

import evt_helpers as evt
from evt_helpers.tails.dependence import Clustering

pytestmark = pytest.mark.filterwarnings("error::evt_helpers.EVTWarning")
MODELS = {
    "GPD": partial(evt.fit_gpd, quantile=0.95),
    "GEV": lambda x, **options: evt.fit_gev(evt.block_maxima(x, 20), block_size=20, **options),
    "Hill": partial(evt.fit_hill, k=100),
    "normal": evt.fit_normal,
    "historical": evt.fit_historical,
}
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def flow(rng, n=5000):
    """The exponential of an AR(0.9), so that each value is standard lognormal."""
    shocks = rng.standard_normal(n + 200) * np.sqrt(1 - 0.9**2)
    return np.exp(signal.lfilter([1], [1, -0.9], shocks)[200:])


def storms(rng, n=5000):
    """Moving maxima: Fréchet(4) storms that each last three days."""
    return np.lib.stride_tricks.sliding_window_view(rng.exponential(size=n + 2) ** -0.25, 3).max(1)


def garch(rng, n=2500):
    return evt.simulate_garch(n, df=6, seed=rng)


def coverage(fits, truth, *asked):
    low, high = np.transpose([[*fit.interval(*asked, n_boot=99, seed=0)] for fit in fits])
    return np.mean((low < truth) & (truth < high))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::evt_helpers.EVTWarning")
@pytest.mark.parametrize("draw", [garch, flow, storms])
def test_the_default_covers_where_the_textbook_does_not(draw):
    rng = np.random.default_rng(0)
    law, samples = evt.fit_historical(draw(rng, 2_000_000)), [draw(rng) for _ in range(100)]
    default, textbook = ([MODELS["GPD"](x, independent=i) for x in samples] for i in (False, True))
    for figure, level in ("value_at_risk", 0.99), ("expected_shortfall", 0.975):
        truth = getattr(law, figure)(level)
        assert coverage(default, truth, figure, level) >= 0.88
        assert coverage(textbook, truth, figure, level) < 0.82


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        lambda x: MODELS["GPD"](x).posterior(),
        lambda x: evt.fit_gpd_regression(x, threshold=np.quantile(x, 0.95)).at(),
        MODELS["Hill"],
        MODELS["historical"],
    ],
    ids=["posterior", "regression", "Hill", "historical"],
)
def test_the_other_models_cover_a_flows_var(model):
    rng = np.random.default_rng(1)
    fits = [model(flow(rng)) for _ in range(50)]
    assert coverage(fits, stats.lognorm.ppf(0.99, 1), "value_at_risk", 0.99) >= 0.88


def test_values_that_come_four_times_running_have_the_errors_of_a_quarter_as_many():
    rng, ratios = np.random.default_rng(2), []
    for _ in range(30):
        x = stats.gumbel_r.rvs(size=1000, random_state=rng)
        for fit in partial(evt.fit_gpd, threshold=1), evt.fit_gev, evt.fit_normal:
            once, repeated = fit(x, independent=True).se, fit(np.repeat(x, 4)).se
            ratios += [repeated[name] / once[name] for name in once]
    assert np.reshape(ratios, (30, -1)).mean(axis=0) == approx(1, abs=0.15)


def test_independent_samples_are_seldom_taken_for_clustered():
    rng = np.random.default_rng(3)
    found = ["clustering" in MODELS["GPD"](rng.standard_t(4, 2500)).summary() for _ in range(300)]
    assert np.mean(found) <= 0.025


@every_model
def test_the_table_says_so_and_the_estimate_stays(model, sp500):
    default, textbook = (model(sp500.to_numpy()[-5000:], independent=i) for i in (False, True))
    assert "clustering" in default.summary() and "clustering" not in textbook.summary()
    wide, narrow = (fit.interval("value_at_risk", 0.99, seed=0) for fit in (default, textbook))
    assert wide.estimate == narrow.estimate
    assert 0 < wide.low < narrow.low and wide.high > narrow.high


@pytest.mark.parametrize("name", ["GPD", "normal", "historical"])
@pytest.mark.parametrize(
    "order", [np.sort, lambda x: np.sort(x)[::-1], np.random.default_rng(0).permutation]
)
def test_sorted_or_shuffled_values_keep_the_textbooks_figures(name, order, sp500):
    x = order(sp500.to_numpy()[-2500:])
    default, textbook = (MODELS[name](x, independent=i) for i in (False, True))
    assert default.se == textbook.se
    asked = {"quantity": "value_at_risk", "at": 0.99, "n_boot": 50, "seed": 0}
    assert default.interval(**asked) == textbook.interval(**asked)


def test_sorted_maxima_keep_the_textbooks_figures():
    x = np.sort(evt.load("port_pirie"))
    assert evt.fit_gev(x).se == evt.fit_gev(x, independent=True).se


@given(st.integers(0, 99), st.floats(-6, 6), st.floats(-100, 100))
def test_the_allowance_ignores_units_origin_and_the_direction_of_time(seed, power, shift):
    x, unit = flow(np.random.default_rng(seed)), 10**power
    one, other = (MODELS["GPD"](values) for values in (x, unit * (x[::-1] + shift)))
    moved = np.array(other.interval("value_at_risk", 0.99)) / unit - shift
    assert moved == approx(np.array(one.interval("value_at_risk", 0.99)), rel=1e-3)


@every_model
def test_a_higher_confidence_gives_a_wider_interval(model, sp500):
    fit = model(sp500.to_numpy()[-5000:])
    low, high = np.transpose(
        [
            [*fit.interval("expected_shortfall", 0.99, confidence=c, seed=0)]
            for c in (0.5, 0.8, 0.95)
        ]
    )
    assert (np.diff(low) < 0).all() and (np.diff(high) > 0).all()


@pytest.mark.parametrize(
    ("path", "name", "upper"),
    [
        (partial(evt.threshold_sweep, thresholds=[1.5, 2, 3]), "xi", "xi_high"),
        (partial(evt.mean_excess, thresholds=[1.5, 2, 3]), "mean_excess", "high"),
        (partial(evt.hill_path, max_k=400), "xi", "xi_high"),
    ],
)
def test_bands_follow_the_switch(path, name, upper, sp500):
    tables = path(sp500), path(sp500, independent=True), path(np.sort(sp500))
    wide, narrow, in_order = ((table[upper] - table[name]).to_numpy() for table in tables)
    assert (wide >= narrow).all() and wide.mean() > 1.3 * narrow.mean()
    assert in_order == approx(narrow)


@pytest.mark.slow
def test_stormy_spells_do_not_pass_for_a_trend():
    rng, time, pvalues = np.random.default_rng(4), {"time": np.linspace(-1, 1, 5000)}, []
    for _ in range(60):
        x = flow(rng)
        for independent in (False, True):
            fit = partial(evt.fit_gpd_regression, x, time, 3, independent=independent)
            pvalues.append(evt.likelihood_ratio(fit(), fit(log_scale="time")).pvalue)
    default, textbook = np.mean(np.reshape(pvalues, (-1, 2)) < 0.05, axis=0)
    assert default <= 0.1 and textbook > 0.25


def test_the_limits_for_a_far_loss_stay_within_reason(sp500):
    low = evt.fit_historical(sp500).interval("value_at_risk", 0.999, n_boot=400, seed=0).low
    assert np.mean(sp500 > low) < 0.005
    assert evt.fit_gpd(sp500["2013":"2022"], 2).interval("value_at_risk", 0.999).high < 35


@every_model
def test_every_figure_has_an_interval_about_its_estimate(model, sp500):
    fit = model(sp500.to_numpy()[-5000:])
    for asked in (
        ("tail_probability", [4, 6]),
        ("return_level", [1, 5]),
        ("expected_shortfall", 0.99),
    ):
        options = {"per_year": 252} if asked[0] == "return_level" else {}
        found = fit.interval(*asked, n_boot=99, seed=0, **options)
        assert np.all(
            (found.low >= 0) & (found.low < found.estimate) & (found.estimate < found.high)
        )


def test_a_trend_absorbs_one_slow_term_and_a_season_none():
    days, found = np.arange(3650.0), Clustering(ratio=5, terms=8)
    for covariate, absorbed in (days - days.mean(), 1), (np.cos(2 * np.pi * days / 365), 0):
        columns = np.column_stack([np.ones(3650), covariate])
        assert found.given(columns).absorbed == approx(absorbed, abs=0.005)


def test_the_report_allows_for_clustering(sp500):
    decade = sp500["2013":"2022"]
    row = evt.risk_report(decade, 0.99, threshold=2, n_boot=20).loc["VaR", 0.99, "GPD"]
    assert (row.low, row.high) == approx(
        tuple(evt.fit_gpd(decade, 2).interval("value_at_risk", 0.99))
    )
    assert row.high > evt.fit_gpd(decade, 2, independent=True).interval("value_at_risk", 0.99).high
