"""The risk report: its figures, its intervals, its limits, and what it says when it cannot."""

import copy
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import evt_helpers as evt

LEVELS = np.array([0.95, 0.99, 0.995, 0.999])
NUMBERS = ["estimate", "low", "high"]


def t_sample(n, seed=0):
    return np.random.default_rng(seed).standard_t(4, n)


@pytest.fixture(scope="module")
def decade(sp500):
    return sp500.loc["2013":"2022"]


@pytest.fixture(scope="module")
def report(decade):
    limits = {("VaR", 0.99): 3.0, ("VaR", 0.999): 7.5, ("ES", 0.95): 9.0}
    return evt.risk_report(decade, threshold=2, limits=limits, n_boot=100)


@pytest.mark.slow
def test_the_evt_methods_find_the_true_figures_of_a_long_t_sample():
    var = stats.t.ppf(LEVELS, 4)
    es = stats.t.pdf(var, 4) / (1 - LEVELS) * (4 + var**2) / 3
    table = evt.risk_report(t_sample(200_000), n_boot=20)["estimate"].unstack()
    for method in ("historical", "GEV", "GPD", "Hill"):
        assert table.loc["VaR", method].to_numpy() == pytest.approx(var, rel=0.04), method
        assert table.loc["ES", method].to_numpy() == pytest.approx(es, rel=0.08), method
    assert table.loc[("VaR", 0.999), "normal"] < 0.65 * var[-1]


def test_figures_are_those_of_the_single_fits(report, decade):
    figure = report["estimate"]
    assert figure["VaR", 0.999, "GPD"] == pytest.approx(6.885, abs=1e-3)
    assert figure["ES", 0.99, "GPD"] == pytest.approx(4.839, abs=1e-3)
    assert figure["ES", 0.99, "normal"] == pytest.approx(2.926, abs=1e-3)
    assert figure["VaR", 0.99, "historical"] == pytest.approx(np.quantile(decade, 0.99))
    assert figure["VaR", 0.999, "Hill"] == evt.fit_hill(decade, 100).value_at_risk(0.999)
    gev = evt.fit_gev(evt.block_maxima(decade.iloc[-119 * 21 :], 21), block_size=21)
    theta = float(re.search(r"θ = ([\d.]+\d)", report.attrs["basis"])[1])
    expected = gev.expected_shortfall(0.995, theta=theta)
    assert figure["ES", 0.995, "GEV"] == pytest.approx(expected, rel=0.005)
    textbook = evt.risk_report(decade, 0.995, clustered=False, n_boot=20).estimate
    assert textbook["ES", 0.995, "GEV"] == pytest.approx(gev.expected_shortfall(0.995))


def test_intervals_hold_their_estimates_and_the_profile_interval(report, decade):
    given = report.dropna()
    assert ((given.low < given.estimate) & (given.estimate < given.high)).all()
    low, high = evt.fit_gpd(decade, 2).interval("value_at_risk", 0.999)
    row = report.loc["VaR", 0.999, "GPD"]
    assert row.low <= low and row.high >= high


def test_near_the_threshold_the_interval_carries_the_exceedance_rate():
    n, level = 5000, 0.95
    row = evt.risk_report(t_sample(n), level).loc["VaR", level, "GPD"]
    se = np.sqrt(level * (1 - level) / n) / stats.t.pdf(stats.t.ppf(level, 4), 4)
    assert row.high - row.low == pytest.approx(2 * 1.96 * se, rel=0.25)


def test_clustering_widens_the_intervals_and_corrects_the_gev():
    x = np.repeat(t_sample(10_000), 3)  # theta is 1/3, and the quantiles are still the t's
    plain, wide = (
        evt.risk_report(x, 0.99, clustered=flag, n_boot=100).loc["VaR", 0.99]
        for flag in (False, True)
    )
    ratio = (wide.high - wide.low) / (plain.high - plain.low)
    assert ratio["GPD"] == pytest.approx(3**0.5, rel=0.25) and (ratio > 1.3).all()
    truth = stats.t.ppf(0.99, 4)
    assert plain.estimate["GEV"] < 0.8 * truth and "Too low" in plain.note["GEV"]
    assert wide.estimate["GEV"] == pytest.approx(truth, rel=0.06) and not wide.note["GEV"]


def test_limits(report):
    status = report["status"]
    assert status["VaR", 0.99, "GPD"] == "breach"
    assert status["VaR", 0.999, "normal"] == "within"
    assert status["VaR", 0.999, "GPD"] == "possible breach"
    assert status["ES", 0.95, "GPD"] == "no figure"
    assert status["ES", 0.99, "GPD"] == "no limit"


def test_a_level_below_the_threshold_is_missing_with_its_reason(report):
    row = report.loc["VaR", 0.95, "GPD"]
    assert row[NUMBERS].isna().all() and "below the threshold" in row.note


def test_it_shows_figures_marks_and_reasons(report):
    for text in (repr(report), report._repr_html_()):
        assert "3.31 !!" in text and "n/a [" in text and "below the threshold" in text
        assert "nan" not in text.lower()
    assert type(report.loc["VaR"]) is pd.DataFrame
    assert len(report.to_csv().splitlines()) == 1 + 2 * 4 * 5


def test_a_report_changed_in_place_shows_as_a_plain_frame():
    changed = evt.risk_report(t_sample(100), 0.95, n_boot=20)
    changed["width"] = changed.high - changed.low
    assert "width" in repr(changed) and "width" in changed._repr_html_()


@pytest.mark.parametrize(
    "losses",
    [t_sample(20), t_sample(150), t_sample(310), np.round(t_sample(500)), t_sample(300) - 50],
    ids=["20", "150", "310", "tied", "negative"],
)
def test_nothing_is_missing_without_a_reason(losses):
    table = evt.risk_report(losses, [0.95, 0.999], n_boot=20)
    missing = table[NUMBERS].isna().any(axis=1)
    assert missing.any() and (table.note[missing] != "").all()
    assert table.loc["VaR", 0.999, "historical"].note.startswith("level=0.999 lies beyond")
    assert "nan" not in repr(table).lower()


def test_a_tail_with_no_mean_has_an_infinite_shortfall():
    table = evt.risk_report(evt.load("breaches"), 0.99, limits={("ES", 0.99): 1e9}, n_boot=20)
    row = table.loc["ES", 0.99, "GPD"]
    assert row.estimate == np.inf and "no mean" in row.note and row.status == "breach"


@pytest.mark.slow
@settings(max_examples=8)
@given(st.floats(0.6, 0.99), st.sampled_from([0, 1, 6]), st.integers(0, 99))
def test_the_default_threshold_serves_the_lowest_level(level, decimals, seed):
    x = np.round(3 * t_sample(200, seed), decimals)
    assert np.isfinite(evt.risk_report(x, level, n_boot=20).estimate["VaR", level, "GPD"])


def test_seed_container_order_and_units(decade):
    def run(losses, **options):
        return evt.risk_report(losses, 0.99, n_boot=20, **options)[NUMBERS]

    first = run(decade)
    for same in (decade.to_numpy(), decade.iloc[::-1]):
        pd.testing.assert_frame_equal(run(same), first)
    np.testing.assert_allclose(100 * run(decade / 100), first, rtol=1e-4)
    other = run(decade, seed=1)
    assert other.estimate.equals(first.estimate) and not other.low.equals(first.low)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"levels": 99}, "confidence level"),
        ({"levels": []}, "empty"),
        ({"limits": {("VaR", 0.975): 3}}, "matches no figure"),
        ({"limits": {0.99: 3}}, "matches no figure"),
        ({"limits": {("VaR", 0.99): -3}}, "above 0"),
        ({"limits": 3}, "must be a dict"),
        ({"threshold": [1, 2]}, "one number"),
        ({"k": 2.5}, "whole number"),
        ({"confidence": 95}, "confidence"),
        ({"losses": [1.0, np.nan, 2.0]}, "NaN"),
        ({"losses": t_sample(19)}, "20 losses or more"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        evt.risk_report(**{"losses": t_sample(500)} | options)


def test_the_footer_rounds_its_threshold_and_says_why_k_varies():
    basis = evt.risk_report(evt.load("danish"), threshold=5.123456789, n_boot=20).attrs["basis"]
    assert "above 5.123. " in basis and basis.endswith("level by level.")


def test_seasonal_data_get_blocks_of_whole_years():
    days = pd.date_range("1920", periods=80 * 365)
    wet = np.exp(1.5 * np.sin(2 * np.pi * days.day_of_year.to_numpy() / 365.25))
    rng = np.random.default_rng(0)
    rain = pd.Series(
        wet * rng.exponential(size=len(days)) * (rng.random(len(days)) < wet / 8), days
    )
    report = evt.risk_report(rain, 0.9999, n_boot=50)
    assert "80 maxima of 365" in report.attrs["basis"]
    truth = optimize.brentq(lambda x: np.mean(wet / 8 * np.exp(-x / wet)) - 1e-4, 1, 100)
    row = report.loc["VaR", 0.9999, "GEV"]
    assert row.low < truth < row.high


def test_a_method_that_the_sample_contradicts_is_flagged():
    notes = evt.risk_report(evt.load("rain"), 0.99, n_boot=50).loc["VaR", 0.99].note
    assert list(notes[notes.str.contains("contradicts")].index) == ["normal"]


def test_a_copy_shows_as_the_report_does(report):
    twin = copy.deepcopy(report)
    assert repr(twin) == repr(report)
    twin.attrs.clear()
    assert "VaR 99%" in repr(twin) and report.attrs
