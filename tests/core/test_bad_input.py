"""Bad input is refused with a message that names the numbers, and doubtful fits draw a warning."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import evt_helpers as evt

DANISH = evt.load("danish")
GPD, HILL = evt.fit_gpd(DANISH, 10), evt.fit_hill(DANISH, 109)
GEV = evt.fit_gev(evt.load("port_pirie"))
TAKES_A_SAMPLE = [
    lambda x: evt.fit_gpd(x, 0),
    lambda x: evt.fit_hill(x, 10),
    evt.fit_gev,
    evt.fit_normal,
    evt.fit_historical,
    evt.mean_excess,
    evt.threshold_sweep,
    evt.hill_path,
]
DATED = pd.Series(np.arange(1.0, 31), pd.date_range("2020-01-01", periods=30))


@pytest.mark.parametrize("function", TAKES_A_SAMPLE)
@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ([1, np.nan, 3, np.inf], "2 NaN or infinite .* at 1, 3"),
        (DATED.where(DATED != 5), "1 NaN .* at 2020-01-05"),
        (pd.Series([1, None, 2], dtype="Int64"), "1 NaN"),
        (np.ma.masked_equal([1, 2, 3], 2), "1 NaN"),
        ([], "empty"),
        ([2.0] * 30, "constant: all 30"),
        (np.ones((30, 2)), "2 columns"),
        (["a", "b"], "numbers only"),
        (DATED.index, "real numbers"),
        (3.0, "one column"),
    ],
)
def test_bad_samples(function, sample, message):
    with pytest.raises(ValueError, match=message):
        function(sample)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: evt.fit_gpd(DANISH, 100), "Only 3 of 2167 .* largest is 263.25"),
        (lambda: evt.fit_hill(DANISH, 9), "Only 9 of 2167 .* largest is 263.25"),
        (lambda: evt.fit_gev(range(9)), "only 9 maxima .*largest is 8"),
        (lambda: evt.threshold_sweep(DANISH, [10, 100]), "Only 3 losses exceed 100"),
        (lambda: evt.mean_excess(DANISH, [200]), "Only 1 losses exceed 200"),
        (lambda: evt.fit_gpd(DANISH), "exactly one"),
        (lambda: evt.fit_gpd(DANISH, 10, k=100), "exactly one"),
        (lambda: evt.fit_gpd(DANISH, quantile=95), "such as 0.95"),
        (lambda: evt.fit_gpd(DANISH, k=2167), "below the number"),
        (lambda: evt.fit_gpd(DANISH, 10, method="pwm"), "'mle', 'lmoments'"),
        (lambda: evt.fit_gpd([0] * 50 + [1] * 50, 0.5), "1 distinct"),
        (lambda: evt.fit_gev([0] * 20 + [1]), "looks like a floor"),
        (lambda: evt.fit_hill(np.arange(-100, 50), 60), "threshold is -11"),
        (lambda: evt.fit_hill(DANISH, 50.5), "whole number"),
        (lambda: GPD.value_at_risk(0.9), "valid range is 0.9497"),
        (lambda: HILL.expected_shortfall([0.99, 0.9]), "valid range is 0.9497"),
        (lambda: GPD.tail_probability(9), "valid range is 10 upwards"),
        (lambda: HILL.tail_probability(np.nan), "finite"),
        (lambda: GPD.return_level(0.01, per_year=197), "valid range is 0.1009 years"),
        (lambda: GPD.return_level(10, per_year=197, theta=2), "at most 1"),
        (lambda: GEV.value_at_risk(0.99), "block_size"),
        (lambda: GEV.return_level(1), "above 1"),
        (lambda: GEV.return_level(100, theta=0.5), "already reflect"),
        (lambda: evt.fit_gev(GEV.sample, block_size=21).return_level(10, 12), "counts observ"),
        (lambda: evt.fit_historical(DANISH).value_at_risk(0.9999), "beyond the 2167"),
        (lambda: evt.fit_historical(DANISH).return_level(20, 197), "to 11"),
        (lambda: evt.GPDTail(2, 0.2, -1, 0.05), "scale must be"),
        (lambda: evt.GPDTail(2, 0.2, 1, 5), "rate must be"),
        (lambda: evt.fit_gpd(DANISH, 10, "lmoments").se, "no standard errors"),
        (lambda: evt.fit_gpd(DANISH, 10, "lmoments").interval("xi", method="profile"), "bootstrap"),
        (lambda: GPD.interval("var", 0.99), "value_at_risk"),
        (lambda: GPD.interval("value_at_risk"), "needs its argument"),
        (lambda: GPD.interval("xi", 0.9), "takes none"),
        (lambda: GPD.interval("value_at_risk", 0.9), "valid range"),
        (lambda: GPD.interval("xi", confidence=95), "such as 0.95"),
        (lambda: GPD.interval("xi", method="delta", resample="block"), "need method"),
        (lambda: GPD.interval("xi", block_length=2000), "over half"),
        (lambda: evt.load("dax"), "'sp500'"),
        (lambda: evt.losses(DATED - 1), "first is 0 at 2020-01-01"),
        (lambda: evt.losses([100]), "at least 2"),
        (lambda: evt.losses(pd.concat([DATED, DATED[:1]])), "repeat a date, first on 2020-01-01"),
        (lambda: evt.block_maxima(DANISH, "month"), "indexed by date"),
        (lambda: evt.block_maxima(DATED, 31), "do not fill"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "model",
    [
        GPD,
        HILL,
        evt.fit_gev(GEV.sample, block_size=365),
        evt.fit_normal(DANISH),
        evt.fit_historical(DANISH),
    ],
)
@pytest.mark.parametrize("level", [99, 0.01, 1])
def test_a_level_must_be_a_confidence_level(model, level):
    for figure in (model.value_at_risk, model.expected_shortfall):
        with pytest.raises(ValueError, match="valid range.*such as 0.99"):
            figure(level)


def test_the_lowest_valid_level_is_the_threshold():
    assert evt.GPDTail(4, 0.25, 1.2, 0.05).value_at_risk(0.95) == pytest.approx(4)


def test_few_exceedances_warn_at_the_callers_line():
    with pytest.warns(evt.EVTWarning, match="Only 36 losses exceed 20") as caught:
        evt.fit_gpd(DANISH, 20)
    assert caught[0].filename == __file__
    with pytest.warns(evt.EVTWarning, match="1 of 2 thresholds, from 20"):
        evt.threshold_sweep(DANISH, [10, 20])


def test_irregular_shapes_warn():
    with pytest.warns(evt.EVTWarning, match="at or below -0.5"):
        evt.fit_gpd(stats.genpareto.rvs(-0.7, size=500, random_state=0), 0)
    cut = np.sqrt(np.arange(1.0, 101))  # its density rises to the end
    for fit in (lambda: evt.fit_gpd(cut, 0), lambda: evt.fit_gev(-(np.arange(100.0) ** 2))):
        with pytest.warns(evt.EVTWarning, match="on the bound"):
            result = fit()
        assert (result.xi, result.se["xi"]) == (-1, np.inf)
        assert result.interval("xi").low == pytest.approx(-1)
        with pytest.raises(ValueError, match="finite standard errors"):
            result.interval("xi", method="delta")


def test_a_large_threshold_is_written_out_in_a_warning():
    with pytest.warns(evt.EVTWarning, match="Only 36 losses exceed 200,000"):
        evt.fit_gpd(DANISH * 1e4, threshold=200_000)
