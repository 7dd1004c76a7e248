"""Every kind of dated index means the same to every function for which time matters."""

import io
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import evt_helpers as evt
from evt_helpers._core.spacing import rows_per_year
from evt_helpers._core.time_order import as_dates

pytestmark = pytest.mark.filterwarnings("error")

PRICES = evt.load("sp500").loc["2019":"2022"]
LOSSES = evt.losses(PRICES)
RNG = np.random.default_rng(1)
CLAIMS = pd.Series(
    RNG.exponential(size=1000), np.sort(RNG.choice(pd.date_range("2001", "2010-12-31"), 1000))
)
LAYOUTS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%y", "%y-%m-%d", "%b %d, %Y", "%d-%b-%y"]
LAYOUTS += ["%d %m %Y", "%Y-%m-%dT%H"]
KINDS = {
    "periods": lambda days: days.to_period("D"),
    "dates": lambda days: pd.Index(days.date),
    "objects": lambda days: days.astype(object),
    "numbers": lambda days: days.strftime("%Y%m%d").astype(int),
    "categories": lambda days: pd.CategoricalIndex(days.astype(str)),
    "offsets": lambda days: days.tz_localize("Europe/Berlin").astype(str),
    **{layout: lambda days, layout=layout: days.strftime(layout) for layout in LAYOUTS},
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_newest_first(kind):
    prices = PRICES.set_axis(KINDS[kind](PRICES.index))
    assert (as_dates(prices.index) == PRICES.index).all()
    losses = evt.losses(prices.iloc[::-1])
    assert losses.tolist() == LOSSES.tolist() and losses.index.equals(prices.index[1:])
    backwards = losses.iloc[::-1]
    assert list(evt.block_maxima(backwards, "month")) == list(evt.block_maxima(LOSSES, "month"))
    start = LOSSES.index.get_loc(evt.stressed_shortfall(LOSSES).start)
    assert evt.stressed_shortfall(backwards).start == losses.index[start]
    assert rows_per_year(backwards) == pytest.approx(252, abs=1)
    with pytest.raises(ValueError, match="oldest to newest"):
        evt.fit_garch(backwards)
    with pytest.raises(ValueError, match="repeat a date"):
        evt.losses(prices.iloc[[0, *range(len(prices))]])


@pytest.mark.parametrize(
    "labels", [["b", "a", "c"], ["3", "2", "1"], [2003, 2002, 2001], [100103, 100102, 100101]]
)
def test_other_labels_keep_their_order(labels):
    prices = pd.Series([100, 90, 99], labels)
    assert evt.losses(prices).tolist() == evt.losses([100, 90, 99]).tolist()
    assert rows_per_year(prices) is None and rows_per_year([1, 2]) is None


@pytest.mark.parametrize(
    "labels",
    [
        ["31 Okt 2024", "1 Nov 2024"],
        ["2024年10月31日", "2024年11月1日"],
        ["Thu, 31 October 2024", "Fri, 1 November 2024"],
        ["31.10.2024", "01.11.2024"],
    ],
)
def test_a_file_and_an_index_agree(labels):
    text = "Date;Value\n" + "".join(f"{label};1\n" for label in labels)
    days = [pd.Timestamp(2024, 10, 31), pd.Timestamp(2024, 11, 1)]
    assert (
        list(evt.read_values(io.StringIO(text)).index) == list(as_dates(pd.Index(labels))) == days
    )


def test_quarters_and_an_hour_that_comes_twice():
    quarters = pd.period_range("2020Q1", periods=3, freq="Q")
    for labels in quarters.astype(str), quarters.astype(object):
        assert as_dates(labels).month.tolist() == [1, 4, 7]
    hours = pd.date_range("2020-10-24", periods=60, freq="h", tz="Europe/Berlin")
    assert (np.diff(as_dates(hours.astype(str))) == np.timedelta64(1, "h")).all()


def test_ambiguous_text_is_not_guessed():
    with pytest.raises(ValueError, match="just one way.*to_datetime"):
        evt.losses(pd.Series([100, 90], ["02/01/2020", "01/02/2020"]))
    with pytest.raises(ValueError, match="just one way"):
        evt.losses(pd.Series([100, 90, 80], ["2020-01-03", "2020-01-02", "Total"]))
    either = pd.Series([90, 100], ["01/03/2020", "01/02/2020"])  # newest first in both readings
    assert evt.losses(either).iloc[0] > 0
    with pytest.raises(ValueError, match="just one way"):
        evt.block_maxima(either, "month")


def test_rows_per_year_passes_over_a_break_but_not_a_season():
    days = pd.Series(1.0, pd.date_range("1990", "2019-12-31"))
    assert rows_per_year(days.drop(days["1995":"2010"].index)) == pytest.approx(365.25)
    assert rows_per_year(days[days.index.month.isin([6, 7, 8])]) == pytest.approx(92, rel=0.03)
    assert rows_per_year(CLAIMS) == pytest.approx(100, rel=0.1)


def test_a_per_year_that_the_dates_contradict_is_refused():
    dated, plain = (evt.fit_gpd(x, 1) for x in (CLAIMS, CLAIMS.to_numpy()))
    assert dated.return_level(50, per_year=100) == plain.return_level(50, per_year=100)
    with pytest.raises(ValueError, match="per_year=365, but the dates of the data show"):
        dated.return_level(50, per_year=365)
    assert plain.return_level(50, per_year=365) > plain.return_level(50, per_year=100)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(1, 12))
def test_years_start_in_any_month(month):
    days = pd.date_range(f"2000-{month}-01", f"2005-{month}-01", inclusive="left")
    maxima = evt.block_maxima(pd.Series(np.arange(len(days)), days), "year", year_start=month)
    assert list(maxima.index + timedelta(1)) == [
        pd.Timestamp(y, month, 1) for y in range(2001, 2006)
    ]


def test_thin_blocks():
    flow = pd.Series(1.0, pd.date_range("2001", "2010-12-31"))
    with pytest.warns(evt.EVTWarning, match="left out.*2006 has 3 observations"):
        evt.block_maxima(flow.drop(flow["2006-01-04":"2006"].index), "year")
    with pytest.warns(evt.EVTWarning, match="from 2010-10 has 92"):
        evt.block_maxima(flow, "year", year_start=10)
    assert len(evt.block_maxima(CLAIMS, "month")) == 120  # quiet months are not thin
    for block, start in ("year", 13), ("year", 0), (21, 10):
        with pytest.raises(ValueError, match="year_start"):
            evt.block_maxima(flow, block, year_start=start)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(1, 60), st.integers(0, 99))
def test_a_run_in_time_needs_only_the_exceedances(run, seed):
    hours = pd.date_range("2020", periods=2000, freq="h")
    x = pd.Series(np.random.default_rng(seed).exponential(size=2000), hours)
    by_rows = evt.decluster(x, 3, run)
    assert evt.decluster(x[x > 3], 3, f"{run}h").equals(by_rows)
    theta = evt.extremal_index(x[x > 3], 3, "runs", run=timedelta(hours=run))
    assert theta == pytest.approx(len(by_rows) / (x > 3).sum())


def test_a_run_in_rows_is_refused_for_irregular_events():
    rng = np.random.default_rng(0)
    days = pd.Timestamp("1990") + pd.to_timedelta(rng.geometric(0.01, 300).cumsum(), "D")
    storms = pd.Series(25 + rng.exponential(8, 300), days)
    with pytest.raises(ValueError, match="Give the run as a time"):
        evt.decluster(storms, 25, 10)
    with pytest.warns(evt.EVTWarning, match="long gap"):
        evt.extremal_index(storms, 27)
    for run in "3", "soon", "-2h":
        with pytest.raises(ValueError, match="run must be"):
            evt.decluster(storms, 25, run)
    with pytest.raises(ValueError, match="indexed by date"):
        evt.decluster(storms.to_numpy(), 25, "3d")


@pytest.mark.parametrize("run", [1, 5, 21])
def test_closed_markets_are_no_gap(run):
    losses = evt.losses(evt.load("sp500"))
    assert len(evt.decluster(losses, 0.5, run)) == len(evt.decluster(losses.to_numpy(), 0.5, run))
    assert evt.extremal_index(losses, 2) < 1 and evt.extremal_index(CLAIMS, 2) > 0.5
