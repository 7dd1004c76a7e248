"""Which calendar blocks have missed their maximum, on records whose season is known."""

import warnings

import numpy as np
import pandas as pd
import pytest

import evt_helpers as evt

pytestmark = pytest.mark.filterwarnings("error")

DAYS = pd.date_range("1991", "2020-12-31")
SUMMER = DAYS.month.isin([6, 7, 8, 9])
BROKEN = DAYS.year.isin([1995, 2003, 2011])


def flow(seed=0):
    return pd.Series(np.random.default_rng(seed).exponential(np.where(SUMMER, 4, 1)), DAYS)


FLOW = flow()
WHOLE = evt.block_maxima(FLOW, "year")


@pytest.mark.parametrize("step", [1, 7])
def test_years_that_lack_their_flood_season_are_left_out_and_named(step):
    record = FLOW[~(BROKEN & SUMMER)].iloc[::step]
    with pytest.warns(evt.EVTWarning, match="left out.*1995 has.*2003 has.*2011 has"):
        maxima = evt.block_maxima(record, "year")
    assert list(maxima.index.year) == list(DAYS[~BROKEN].year.unique())
    assert len(evt.block_maxima(record, "year", keep_thin=True)) == 30


def test_the_maxima_that_stay_follow_the_true_law():
    warnings.simplefilter("ignore", evt.EVTWarning)
    gaps = (DAYS.year % 3 == 0) & SUMMER
    maxima = np.concatenate([evt.block_maxima(flow(seed)[~gaps], "year") for seed in range(30)])
    assert maxima.mean() == pytest.approx(4 * (np.log(122) + np.euler_gamma), rel=0.03)


@pytest.mark.parametrize(
    "kept",
    [
        SUMMER,
        SUMMER | (DAYS.year == 2000),
        SUMMER | ~BROKEN,
        (DAYS >= "1991-05") & (DAYS < "2020-10-15"),
    ],
)
def test_a_gap_in_the_quiet_season_costs_no_year(kept):
    assert evt.block_maxima(FLOW[kept], "year").equals(WHOLE)


def test_a_part_year_at_either_end_needs_its_season():
    with pytest.warns(evt.EVTWarning, match="left out.*1991 has 92, 2020 has 152"):
        assert evt.block_maxima(FLOW["1991-10":"2020-05"], "year").equals(WHOLE.iloc[1:-1])
    with pytest.warns(evt.EVTWarning, match="left out.*: from 2020-10 has 92 obs"):
        assert evt.block_maxima(FLOW, "year", year_start=10).equals(WHOLE)


def test_a_great_flood_counts_even_if_it_broke_the_gauge():
    record = FLOW.drop(FLOW["2003-06-11":"2003"].index)
    record["2003-06-10"] = 80
    with pytest.warns(evt.EVTWarning, match="are kept: 2003 has 161"):
        assert evt.block_maxima(record, "year")["2003-06-10"] == 80


def test_days_count_however_often_they_are_read():
    hours = pd.date_range("2015", "2020-12-31 23:00", freq="h")
    record = pd.concat([FLOW[:"2014"], FLOW.reindex(hours, method="ffill")])
    assert evt.block_maxima(record, "year").equals(WHOLE)
    with pytest.warns(evt.EVTWarning, match="left out.*2017 has"):
        assert len(evt.block_maxima(record.drop(record["2017-06":"2017-09"].index), "year")) == 29


def test_events_and_peaks_keep_every_block():
    warnings.simplefilter("ignore", evt.EVTWarning)
    for events in FLOW[FLOW > 15], WHOLE, evt.load("breaches"):
        for block in "year", "month":
            periods = events.index.to_period(block[0].upper()).nunique()
            assert len(evt.block_maxima(events, block)) == periods


def test_the_months_before_the_crash_of_1987_all_count(sp500):
    assert len(evt.block_maxima(sp500[:"1987-10-16"], "month")) == 214
    assert len(evt.block_maxima(sp500[:"1987-10-16"], "year")) == 18
