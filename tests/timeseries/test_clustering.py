"""The extremal index against R and against series whose index is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import evt_helpers as evt

IID = np.random.default_rng(0).standard_t(4, 200_000)
METHODS = [{}, {"method": "runs", "run": 2}, {"method": "blocks", "block_size": 100}]


@pytest.mark.parametrize(  # R 4.2.2, evd 2.3-6.1
    ("quantile", "n_exceed", "intervals", "clusters"),
    [(0.95, 252, 0.168109462, [220, 130, 88, 46]), (0.99, 51, 0.321069646, [48, 27, 20, 15])],
)
def test_matches_evd(arch_losses, quantile, n_exceed, intervals, clusters):
    u = np.quantile(arch_losses, quantile)
    assert evt.extremal_index(arch_losses, u) == pytest.approx(intervals, rel=1e-7)
    for run, count in zip([1, 5, 10, 20], clusters, strict=True):
        assert evt.extremal_index(arch_losses, u, "runs", run=run) == count / n_exceed
        assert len(evt.decluster(arch_losses, u, run)) == count


@pytest.mark.parametrize("options", METHODS, ids=str)
@pytest.mark.parametrize(
    ("x", "theta"),
    [
        (IID, 1),
        (np.repeat(IID, 2), 0.5),
        (evt.simulate_ma1(400_000, a=0.7, df=1.5, seed=1), 1 / (1 + 0.7**1.5)),
    ],
    ids=["independent", "doubled", "MA(1)"],
)
def test_recovers_a_known_index(x, theta, options):
    estimate = evt.extremal_index(x, np.quantile(x, 0.995), **options)
    assert estimate == pytest.approx(theta, abs=0.05)
    assert estimate <= 1


def test_one_unbroken_cluster_uses_the_other_intervals_formula():
    assert evt.extremal_index([0] * 9 + [1] * 60, 0.5) == 1


def test_the_crash_keeps_its_date(sp500):
    clusters = evt.decluster(sp500, 3, run=10)
    crash = clusters.loc[clusters["peak"].idxmax()]
    assert crash.name == pd.Timestamp("1987-10-19")
    assert crash["start"] == pd.Timestamp("1987-10-16")


@given(st.lists(st.integers(0, 5), max_size=50), st.integers(1, 5))
def test_clusters_partition_the_exceedances(values, run):
    x = np.array([*values, 0, 5])
    clusters = evt.decluster(x, 3, run)
    assert clusters["exceedances"].sum() == (x > 3).sum()
    assert (clusters["start"].to_numpy()[1:] - clusters["end"].to_numpy()[:-1] > run).all()
    for day, peak, start, end, _ in clusters.itertuples():
        assert x[day] == peak == x[start : end + 1].max()
        assert (np.diff(np.flatnonzero(x[start : end + 1] > 3)) <= run).all()


@pytest.mark.parametrize(("a", "alpha"), [(1, 2), (3**-0.5, 4), (15 ** (-1 / 3), 6)])
def test_arch_tail_index_at_the_even_moments(a, alpha):
    assert evt.arch_tail_index(a) == pytest.approx(alpha)


@given(st.floats(0.2, 3.5))
def test_arch_tail_index_solves_its_equation(a):
    alpha = evt.arch_tail_index(a)
    half = integrate.quad(lambda z: (a * z * z) ** (alpha / 2) * np.exp(-z * z / 2), 0, 40)[0]
    assert 2 * half * stats.norm.pdf(0) == pytest.approx(1)
    assert 0 < evt.arch_extremal_index(a, absolute=True) < evt.arch_extremal_index(a) < 1


@pytest.mark.parametrize("a", [0.1, 0.5, 0.9, 0.99])
def test_arch_extremal_index_matches_the_simulated_tail_chain(a):
    rng, alpha, n = np.random.default_rng(0), evt.arch_tail_index(a), 150_000
    size, either, one = np.ones(n), np.zeros(n), np.zeros(n)
    for _ in range(40):
        z = rng.standard_normal(n)
        size *= np.sqrt(a) * np.abs(z)
        either, one = np.maximum(either, size), np.maximum(one, size * np.sign(z))
    for absolute, highest in ((True, either), (False, one)):
        theta = np.mean(1 - np.minimum(highest, 1) ** alpha)  # standard error near 0.001
        assert evt.arch_extremal_index(a, absolute) == pytest.approx(theta, abs=0.0035)


def test_a_simulated_arch_series_shows_both_indices():
    x = evt.simulate_arch1(500_000, 0.9, seed=0)
    for absolute, y in ((False, x), (True, np.abs(x))):
        estimate = evt.extremal_index(y, np.quantile(y, 0.998), "runs", run=10)
        assert estimate == pytest.approx(evt.arch_extremal_index(0.9, absolute), abs=0.06)


def test_an_outage_ends_a_cluster():
    x = pd.Series(0.0, pd.date_range("2020", periods=500, freq="h"))
    x.iloc[[99, 100, 300]] = 30
    broken = x.drop(x.index[101:300])
    assert evt.decluster(broken, 25, 10).equals(evt.decluster(x, 25, 10))
    assert evt.decluster(broken, 25, 10)["exceedances"].tolist() == [2, 1]


def test_a_run_in_rows_is_refused_for_irregular_events():
    waits = np.random.default_rng(0).geometric(0.01, 300)
    storms = pd.Series(30 + IID[:300], pd.Timestamp("1990") + pd.to_timedelta(waits.cumsum(), "D"))
    with pytest.raises(ValueError, match="dates are irregular.*as a time"):
        evt.decluster(storms, 0, 10)
    assert len(evt.decluster(storms, 0, "3D")) == 1 + np.sum(waits[1:] > 3)


def test_few_exceedances_draw_a_warning():
    with pytest.warns(evt.EVTWarning, match="Only 20 values"):
        evt.extremal_index(np.arange(100), 79)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: evt.extremal_index(np.arange(100), 94), "Only 5 .* largest is 99"),
        (lambda: evt.extremal_index(np.arange(100), -1), "All 100 values"),
        (lambda: evt.extremal_index(np.ones(100), 0), "constant"),
        (lambda: evt.extremal_index([1, np.nan], 0), "NaN"),
        (lambda: evt.extremal_index(IID, [2, 3]), "threshold must be one number"),
        (lambda: evt.extremal_index(IID, 3, "runs"), "go together"),
        (lambda: evt.extremal_index(IID, 3, run=5), "go together"),
        (lambda: evt.extremal_index(IID, 3, "runs", run=0), "1 or more"),
        (lambda: evt.extremal_index(IID, 3, "blocks", block_size=5000), "All 40 blocks"),
        (lambda: evt.extremal_index(IID, 3, "blocks", block_size=10**6), "under 2 blocks"),
        (lambda: evt.decluster([1, 2], 2, 1), "Only 0"),
        (lambda: evt.arch_tail_index(3.6), "below 3.562"),
        (lambda: evt.arch_extremal_index(0), "above 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
