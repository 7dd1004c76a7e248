"""Violation counts and their tests: reference values, exact enumeration, size, bad input."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import evt_helpers as evt

DAYS = pd.bdate_range("2020-01-01", periods=300)
LOSSES = pd.Series(np.random.default_rng(0).standard_normal(300), DAYS)


def ratios(test):
    return test.kupiec, test.independence, test.conditional_coverage


@pytest.mark.parametrize(  # R 4.2.2, rugarch 1.5-6
    ("places", "statistics", "pvalues"),
    [
        (
            [20, 21, 75, 140, 141, 142, 230],
            [5.49699045, 13.4875635, 18.984554],
            [0.0190492309, 0.000240149822, 7.54321497e-05],
        ),
        (
            [30, 110, 200],
            [0.0949401227, 0.0731725455, 0.168112668],
            [0.757988321, 0.786772353, 0.919379462],
        ),
    ],
)
def test_matches_rugarch(places, statistics, pvalues):
    test = evt.backtest(np.isin(np.arange(250), places), 0.5, method="chi2")
    assert (test.n, test.violations) == (250, len(places))
    assert [t.statistic for t in ratios(test)] == pytest.approx(statistics, rel=1e-7)
    assert [t.pvalue for t in ratios(test)] == pytest.approx(pvalues, rel=1e-7)


@pytest.mark.parametrize("x", [0, 2, 7])
def test_binomial_adds_up_every_count_that_is_no_more_likely(x):
    pmf = stats.binom.pmf(np.arange(251), 250, 0.01)
    test = evt.backtest(np.arange(250) < x, 0.5)
    assert test.binomial.pvalue == pytest.approx(pmf[pmf <= pmf[x]].sum())


@pytest.mark.parametrize("method", ["exact", "chi2", "simulation"])
@pytest.mark.parametrize("n", [1, 250, 100_000])
@pytest.mark.parametrize(("var", "chance"), [(1, 0.99), (0, 0.01)])
def test_no_violations_or_all(method, n, var, chance):
    test = evt.backtest(np.ones(n), var, method=method, seed=0)
    assert test.violations == (0 if var == 1 else n)  # a loss equal to the VaR is no violation
    assert test.kupiec.statistic == pytest.approx(-2 * n * np.log(chance))
    assert (test.independence.statistic, test.independence.pvalue) == (0, 1)
    assert all(0 <= t.pvalue <= 1 for t in (test.binomial, *ratios(test)))


@given(st.lists(st.booleans(), min_size=2, max_size=60))
def test_independence_is_the_g_test_of_the_pairs(hits):
    table = pd.crosstab(np.array(hits[:-1]), np.array(hits[1:]))
    g = stats.chi2_contingency(table, correction=False, lambda_="log-likelihood").statistic
    assert evt.backtest(hits, 0.5).independence.statistic == pytest.approx(g, abs=1e-9)


def test_simulated_pvalues_match_a_full_enumeration():
    histories = np.array(list(product([0, 1], repeat=8)))
    x = histories.sum(axis=1)
    chance = 0.3**x * 0.7 ** (8 - x)
    table = np.array([[t.statistic for t in ratios(evt.backtest(h, 0.5, 0.7))] for h in histories])
    for row in (0b11000000, 0b00111100, 0b10101011, 0b11111110, 0b00010000):
        extreme = table >= table[row] - 1e-9
        exact = [chance @ extreme[:, 0], extreme[x == x[row], 1].mean(), chance @ extreme[:, 2]]
        test = evt.backtest(histories[row], 0.5, 0.7, method="simulation", n_sim=50_000, seed=0)
        assert [t.pvalue for t in ratios(test)] == pytest.approx(exact, abs=0.008)


@pytest.mark.parametrize(("n", "level"), [(2, 0.5), (3, 0.9), (7, 0.7)])
def test_exact_pvalues_match_a_full_enumeration(n, level):
    histories = np.array(list(product([0, 1], repeat=n)))
    x = histories.sum(axis=1)
    chance = (1 - level) ** x * level ** (n - x)
    tests = [ratios(evt.backtest(history, 0.5, level)) for history in histories]
    table = np.array([[t.statistic for t in test] for test in tests])
    for row, test in enumerate(tests):
        extreme = table >= table[row] - 1e-9
        exact = [chance @ extreme[:, 0], extreme[x == x[row], 1].mean(), chance @ extreme[:, 2]]
        assert [t.pvalue for t in test] == pytest.approx(exact)


def test_a_year_with_no_violation_does_not_reject_a_right_model():
    test = evt.backtest(np.zeros(250), 1)
    assert test.kupiec.pvalue == pytest.approx(0.99**250 + stats.binom.sf(6, 250, 0.01))
    assert "exact p-values" in repr(test)
    row = evt.compare_forecasts(np.zeros(250), {"one": 1}).loc["one"]
    textbook = evt.compare_forecasts(np.zeros(250), {"one": 1}, method="chi2").loc["one"]
    assert row["Kupiec p"] == test.kupiec.pvalue
    assert textbook["Kupiec p"] == pytest.approx(stats.chi2.sf(-500 * np.log(0.99), 1))


def test_a_long_record_is_simulated_and_repeats_its_pvalues():
    x = np.random.default_rng(0).random(20_000)
    first, second = (evt.backtest(x, 0.95, 0.95) for _ in "ab")
    assert ratios(first) == ratios(second)
    assert "simulation p-values" in repr(first)


def rejections(n, level, repeats, **options):
    rng = np.random.default_rng(1)
    tests = [evt.backtest(rng.random(n), level, level, seed=rng, **options) for _ in range(repeats)]
    return np.mean([[t.pvalue <= 0.05 for t in (b.binomial, *ratios(b))] for b in tests], axis=0)


@pytest.mark.slow
def test_size_in_a_long_sample():
    assert rejections(5000, 0.95, 800, method="chi2") == pytest.approx([0.05] * 4, abs=0.023)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"method": "simulation", "n_sim": 199}], ids=str)
def test_size_in_250_days(options):
    assert rejections(250, 0.99, 600, method="chi2")[1] > 0.07  # it rejects a count of 0
    sizes = rejections(250, 0.99, 600, **options)
    assert ((sizes > 0) & (sizes < 0.065)).all()


def clustered(n, rate, stay, rng):
    """A two-state Markov chain of violations."""
    spells = rng.geometric([rate * (1 - stay) / (1 - rate), 1 - stay], (n // 10, 2))
    return np.repeat(np.tile([0, 1], n // 10), spells.ravel())[:n]


def test_blocks_mend_the_size_under_clustering_and_keep_power():
    rng = np.random.default_rng(2)

    def trial(rate):
        return evt.backtest(clustered(2500, rate, 0.7, rng), 0.5, 0.95, method="chi2")

    right, wrong = [trial(0.05) for _ in range(400)], [trial(0.12) for _ in range(40)]
    assert np.mean([t.kupiec.pvalue <= 0.05 for t in right]) > 0.3
    assert 0.02 < np.mean([t.block_test(None, 199, rng).pvalue <= 0.05 for t in right]) < 0.095
    assert np.mean([t.block_test(None, 199, rng).pvalue <= 0.05 for t in wrong]) > 0.8


def test_a_seed_repeats_the_pvalues():
    first, second = (evt.backtest(LOSSES, 1.5, 0.95, method="simulation", seed=3) for _ in "ab")
    assert ratios(first) == ratios(second)
    assert first.block_test(seed=3) == second.block_test(seed=3)


def test_traffic_light():
    zones = [evt.traffic_light(x) for x in range(12)]
    assert zones == ["green"] * 5 + ["yellow"] * 5 + ["red"] * 2
    assert evt.traffic_light(0, n=20, level=0.999) == "green"
    assert evt.traffic_light(10, n=1000) == "green"


def test_every_container_gives_the_same_answer():
    var = LOSSES * 0 + np.linspace(0.5, 2, 300)
    forms = (list, np.array, pd.Series, pd.DataFrame)
    counts = {evt.backtest(f(LOSSES), g(var)).violations for f, g in product(forms, forms)}
    assert counts == {(var < LOSSES).sum()}


def test_series_are_matched_by_date_and_arrays_by_position():
    var = pd.Series(np.linspace(0.5, 2, 200), DAYS[100:])
    hits = LOSSES[100:] > var
    assert evt.backtest(LOSSES, var).hits.equals(hits)
    assert evt.backtest(LOSSES[150:], var).hits.equals(hits[50:])
    assert evt.backtest(LOSSES.to_numpy()[100:], var).hits.equals(hits)
    by_position = evt.backtest(LOSSES.to_numpy(), var.set_axis(range(100, 300)))
    assert by_position.hits.tolist() == hits.tolist()


def test_a_partial_overlap_is_tested_on_the_days_in_common():
    test = evt.backtest(LOSSES[:200], pd.Series(2.0, DAYS[100:]))
    assert test.losses.index.equals(DAYS[100:200])


def test_a_negative_var_that_holds_is_tested_like_any_other():
    assert evt.backtest(LOSSES - 10, -8).hits.equals(evt.backtest(LOSSES, 2).hits)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: evt.backtest(LOSSES[:100], pd.Series(2.0, DAYS[100:])), "No day.*2020-05-20"),
        (lambda: evt.backtest(LOSSES, pd.Series(2.0, DAYS.tz_localize("UTC"))), "time zone"),
        (lambda: evt.backtest(LOSSES, pd.Series(np.ones(300))), "No day"),
        (lambda: evt.backtest(LOSSES, np.ones(299)), "300 losses but 299"),
        (lambda: evt.backtest(LOSSES.to_numpy(), LOSSES[1:]), "300 losses but 299"),
        (lambda: evt.backtest(LOSSES, pd.Series(2.0, DAYS.repeat(2))), "repeats a label"),
        (lambda: evt.backtest(LOSSES[::-1], 2), "oldest to newest"),
        (lambda: evt.backtest(LOSSES, LOSSES.shift(1)), "var has 1 NaN.*2020-01-01"),
        (lambda: evt.backtest([1, np.inf], 2), "losses has 1 NaN or infinite"),
        (lambda: evt.backtest(LOSSES, np.nan), "NaN"),
        (lambda: evt.backtest([], 2), "empty"),
        (lambda: evt.backtest(np.ones((9, 2)), 2), "2 columns"),
        (lambda: evt.backtest(LOSSES, 2, level=99), "such as 0.99"),
        (lambda: evt.backtest(LOSSES, 2, level=0.01), "such as 0.99"),
        (lambda: evt.backtest(LOSSES, 2, level=[0.9, 0.99]), "level must be one number"),
        (lambda: evt.backtest(LOSSES, 2, method="normal"), "'simulation'"),
        (lambda: evt.backtest(LOSSES, -2.3), "of 300 losses are above.*change the sign"),
        (lambda: evt.backtest(LOSSES, LOSSES.shift(freq="D")), "calendars differ, and 60 losses"),
        (lambda: evt.backtest(LOSSES, 9).block_test(), "0 violation"),
        (lambda: evt.backtest(LOSSES, 1).block_test(200), "75 or less"),
        (lambda: evt.traffic_light(251), "251 violations"),
        (lambda: evt.traffic_light(-1), "0 or more"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_plot_marks_the_violations():
    ax = evt.plot_backtest(LOSSES, pd.Series(1.5, DAYS[100:]), 0.95)
    assert ax.collections[0].get_offsets()[:, 1].tolist() == [x for x in LOSSES[100:] if x > 1.5]
    assert list(ax.lines[1].get_ydata()) == [1.5] * 200
    assert evt.plot_backtest(LOSSES.to_period("D"), 9, ax=ax) is ax
