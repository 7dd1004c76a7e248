"""Portfolio losses, the joint model and stress tests, against direct sums and known truths."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import evt_helpers as evt

TAIL = evt.GPDTail(threshold=4, xi=0.25, scale=1.2, rate=0.05)
PRICES = evt.load("stocks")
LOSSES = evt.losses(PRICES)
RHO = 0.5 + 0.5 * np.eye(3)


@pytest.fixture(scope="module")
def model():
    """Fitted to a multivariate t with 4 degrees of freedom, whose weighted sums are t too."""
    return evt.fit_joint(0.1 * stats.t.ppf(evt.Copula("t", rho=RHO, df=4).sample(20_000, 0), 4))


@given(st.lists(st.floats(0.01, 1), min_size=8, max_size=8))
def test_portfolio_losses_follow_the_money(sizes):
    weights, prices = np.divide(sizes, sum(sizes)), PRICES.loc["2008-10"]
    value = [1.0]
    for before, after in zip(prices.values, prices.values[1:], strict=False):
        value.append((value[-1] * weights / before) @ after)
    losses = evt.losses(prices)
    found = evt.portfolio_losses(losses, weights)
    assert found.to_numpy() == pytest.approx(evt.losses(value))
    assert np.all(found <= losses @ weights + 1e-12)


def test_weights_go_by_name_and_cash_loses_nothing():
    by_place = evt.portfolio_losses(LOSSES[["JPM", "KO"]].to_numpy(), [1.25, -0.25])
    for weights in {"KO": -0.25, "JPM": 1.25}, pd.Series({"KO": -0.25, "JPM": 1.25}):
        assert evt.portfolio_losses(LOSSES, weights).to_numpy() == pytest.approx(by_place)
    assert evt.portfolio_losses([[100 * np.log(2), 0]], [0.5, 0.5]) == pytest.approx(28.7682)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("join", [lambda pair: list(pair.values()), dict, pd.DataFrame])
def test_a_crash_on_the_other_markets_holiday_stays(join):
    days = pd.bdate_range("2031-01-06", periods=6)
    a, b = pd.Series([100, 100, 100, 80, 80, 80], days), pd.Series(50, days.delete(3))
    found = evt.portfolio_losses(join({"a": evt.losses(a), "b": evt.losses(b)}), [0.5, 0.5])
    assert found.to_dict() == pytest.approx(
        {days[1]: 0, days[2]: 0, days[4]: -100 * np.log(0.9), days[5]: 0}
    )


@pytest.mark.filterwarnings("ignore:Left out")
@given(st.lists(st.sets(st.integers(0, 11), max_size=3), min_size=3, max_size=3))
def test_any_calendars_give_the_losses_of_the_prices_on_the_shared_dates(closed):
    prices = PRICES.loc["2008-10"].iloc[:12, :3]
    own = [prices[k].drop(prices.index[list(days)]) for k, days in zip(prices, closed, strict=True)]
    shared = pd.concat(own, axis="columns", join="inner")
    expected = evt.portfolio_losses(evt.losses(shared), [0.5, 0.3, 0.2])
    found = evt.portfolio_losses([evt.losses(series) for series in own], [0.5, 0.3, 0.2])
    assert found.to_dict() == pytest.approx(expected.to_dict())


def test_a_late_start_invents_no_loss_and_an_unheld_asset_sets_no_calendar():
    frame = LOSSES[["JPM", "KO"]].iloc[:20].copy()
    expected = evt.portfolio_losses(frame, [0.5, 0.5])
    frame.iloc[:5, 1] = np.nan
    with pytest.warns(evt.EVTWarning, match="Left out 7 value"):
        assert evt.portfolio_losses(frame, [0.5, 0.5]).equals(expected.iloc[6:])
    assert len(evt.portfolio_losses(frame, {"JPM": 1})) == 20


def test_dates_as_text_are_added_up_in_order_of_time():
    days = pd.bdate_range("2031-01-27", periods=20).strftime("%d/%m/%Y")
    a, b = pd.Series(1.0, days), pd.Series(1.0, days.delete(4))
    b.iloc[4] = 2
    assert evt.portfolio_losses([a, b], [0.5, 0.5]).to_dict() == pytest.approx(b.to_dict())


def test_dependence_across_calendars_is_that_of_the_shared_prices():
    prices = PRICES[["JPM", "KO"]].iloc[:1500]
    jpm, ko = prices["JPM"].drop(prices.index[5::20]), prices["KO"].drop(prices.index[9::30])
    pair, shared = (
        [evt.losses(jpm), evt.losses(ko)],
        evt.losses(pd.concat([jpm, ko], axis=1, join="inner")),
    )
    assert evt.tail_dependence(pair, 0.95).equals(evt.tail_dependence(shared, 0.95))
    model = evt.fit_joint(pair, "gaussian")
    assert model.copula.rho == pytest.approx(evt.fit_copula(shared, "gaussian").rho, abs=1e-4)
    assert model.loss_tails["JPM"].sample.tolist() == pair[0].tolist()


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_rain_has_an_upper_tail_and_no_lower_one():
    u, v = evt.Copula("gumbel", theta=1.5).sample(3000, seed=0).T
    rain = np.maximum(-6 * np.log((1 - v) / 0.4), 0)
    model = evt.fit_joint(pd.DataFrame({"surge": stats.t.ppf(u, 5), "rain": rain}))
    assert (model.copula.family, model.copula.theta) == ("gumbel", pytest.approx(1.5, abs=0.07))
    assert list(model.gain_tails) == ["surge"]
    drawn = model.quantile([[0.5, 1e-9], [0.5, 0.55], [0.5, 0.99]])["rain"]
    assert drawn.tolist() == pytest.approx([0, 0, 6 * np.log(40)], rel=0.1)


def test_margins_are_continuous_with_the_data_inside_and_gpds_outside():
    model = evt.fit_joint(LOSSES[["BAC", "KO"]], "gaussian")
    loss, gain = model.loss_tails["BAC"], model.gain_tails["BAC"]

    def quantile(u):
        return model.quantile(np.column_stack([u, u]))["BAC"].to_numpy()

    assert np.all(np.diff(quantile(np.linspace(1e-6, 1 - 1e-6, 20_001))) >= 0)
    assert quantile(1 - loss.rate + np.array([-1e-9, 1e-9])) == pytest.approx(loss.threshold)
    assert quantile(gain.rate + np.array([-1e-9, 1e-9])) == pytest.approx(-gain.threshold)
    body = [0.1, 0.5, 0.9]
    assert quantile(body) == pytest.approx(np.quantile(LOSSES["BAC"], body), abs=0.02)
    assert quantile([1e-4, 1 - 1e-4]) == pytest.approx(
        [-gain.value_at_risk(0.9999), loss.value_at_risk(0.9999)]
    )


def test_joint_scenarios_have_the_true_probabilities(model):
    weights = np.array([0.5, 0.3, 0.2])
    days = evt.joint_scenarios(model, weights, per_year=250, level=0.95, seed=1)
    assert len(days) == 5000 and days["loss"].is_monotonic_decreasing
    assert days["loss"].to_numpy() == pytest.approx(evt.portfolio_losses(days[[0, 1, 2]], weights))
    rows = days.iloc[[199, 999, 4999]]
    truth = 0.1 * np.sqrt(weights @ RHO @ weights) * stats.t.isf(rows["probability"], 4)
    assert rows["loss"].to_numpy() == pytest.approx(truth, rel=0.08)
    assert rows["return_period"].to_numpy() == pytest.approx([2, 0.4, 0.08], rel=1e-4)


def test_joint_draws_are_seeded(model):
    assert model.sample(5, seed=1).equals(model.sample(5, seed=1))
    assert not model.sample(5, seed=1).equals(model.sample(5, seed=2))


@pytest.mark.parametrize("level", [None, 0.999])
def test_tail_draws_follow_the_gpd_and_carry_unconditional_probabilities(level):
    draws = evt.stress_scenarios(TAIL, 5000, per_year=252, level=level, seed=0)
    start = TAIL.value_at_risk(level or 0.95)
    excess = stats.genpareto(0.25, start, 1.2 + 0.25 * (start - 4))
    assert stats.kstest(draws["loss"], excess.cdf).pvalue > 0.001
    daily = 0.05 * stats.genpareto.sf(draws["loss"], 0.25, 4, 1.2)
    assert draws["probability"].to_numpy() == pytest.approx(daily)
    assert draws["return_period"].to_numpy() == pytest.approx(1 / (252 * daily))
    assert draws.equals(evt.stress_scenarios(TAIL, 5000, per_year=252, level=level, seed=0))


def test_tail_draws_from_hill_and_from_a_tail_that_holds_every_claim():
    for tail in evt.fit_hill(LOSSES["KO"], k=100), evt.GPDTail(1, 0.6, 1, rate=1):
        draws = evt.stress_scenarios(tail, 50, per_year=200, seed=0)
        assert tail.tail_probability(draws["loss"]) == pytest.approx(draws["probability"].values)


def test_stressed_shortfall_is_the_worst_of_all_windows():
    losses = LOSSES["JPM"].loc["2006":"2010"]
    rolling = losses.rolling(250).apply(lambda x: np.sort(x)[-7:].mean(), raw=True)
    for order in losses, losses.iloc[::-1]:
        found = evt.stressed_shortfall(order)
        assert found.expected_shortfall == pytest.approx(rolling.max())
        assert found.end == rolling.idxmax() and len(losses.loc[found.start : found.end]) == 250


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: evt.portfolio_losses(LOSSES, [12.5] * 8), "add up to 100"),
        (lambda: evt.portfolio_losses(LOSSES, [0.5, 0.5]), "8 columns, not 2"),
        (lambda: evt.portfolio_losses(LOSSES, {"JPM": 0.5, "GS": 0.5}), "GS"),
        (lambda: evt.portfolio_losses(LOSSES, {"BAC": 9, "KO": -8}), "no log loss.*at 20"),
        (lambda: evt.portfolio_losses(LOSSES.shift().to_numpy(), [1 / 8] * 8), "1 NaN"),
        (lambda: evt.fit_joint(LOSSES, quantile=0.05), "between 0.5 and 1"),
        (lambda: evt.fit_joint(LOSSES[["KO", "KO"]]), "its own name"),
        (lambda: evt.stress_scenarios(TAIL, 5, per_year=252, level=0.9), "below the threshold"),
        (lambda: evt.stress_scenarios(TAIL, 5, per_year=0), "per_year"),
        (lambda: evt.stress_scenarios(evt.fit_normal([0, 1]), 5, per_year=1), "NormalFit"),
        (lambda: evt.stressed_shortfall(LOSSES["KO"], 0.999), "from 1000 days"),
        (lambda: evt.stressed_shortfall(LOSSES["KO"].iloc[:100]), "the 100 days of data"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_too_few_simulated_days_are_refused(model):
    with pytest.raises(ValueError, match="Raise n_days"):
        evt.joint_scenarios(model, [1, 0, 0], per_year=252, level=0.999, n_days=500)
