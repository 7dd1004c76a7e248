"""What read_prices refuses, what settles it, and what it warns of."""

import io
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import evt_helpers as evt

pytestmark = pytest.mark.filterwarnings("error")


def read(text, **options):
    return evt.read_prices(io.StringIO(text.replace(" / ", "\n")), **options)


def walk(size=100, freq="B"):
    steps = np.random.default_rng(0).normal(0, 0.01, size)
    days = pd.date_range("2020-01-01", periods=size, freq=freq, name="Date")
    return pd.Series(100 * np.exp(steps.cumsum()), days, name="Close")


@pytest.mark.parametrize(
    ("text", "message", "option", "first"),
    [
        ("01/02/2024,5 / 02/02/2024,6", "both.*dayfirst=", {"dayfirst": True}, ("2024-02-01", 5)),
        ("01/02/2024,5 / 01/03/2024,6", "both.*dayfirst=", {"dayfirst": False}, ("2024-01-02", 5)),
        ("24-01-15,5 / 24-01-16,6", "year may", {"date_format": "%y-%m-%d"}, ("2024-01-15", 5)),
        (
            "Date,Close / 200102,5 / 200103,6",
            "months or days",
            {"date_format": "%y%m%d"},
            ("2020-01-02", 5),
        ),
        (
            '2024-01-02,"1,234"',
            "'1,234' in row 1.*decimal=",
            {"decimal": "."},
            ("2024-01-02", 1234),
        ),
        ("2024-01-02;1,234", "decimal=", {"decimal": ","}, ("2024-01-02", 1.234)),
        ("2024-01-02;1.234", "decimal=", {"decimal": ","}, ("2024-01-02", 1234)),
        ("Date,A,B / 2024-01-02,5,6", "'A', 'B'.*column=", {"column": "b"}, ("2024-01-02", 6)),
        ("Date,LOW,KO / 2024-01-02,5,6", "'LOW', 'KO'", {"column": "LOW"}, ("2024-01-02", 5)),
        ("Date,Tin price,Zinc / 2024-01-02,5,6", "Several", {"column": "Zinc"}, ("2024-01-02", 6)),
        ("Date,A,B / 2024-01-02,,6", "'A', 'B'", {"column": "B"}, ("2024-01-02", 6)),
        ("2024-01-02,5,6", "'column 2', 'column 3'", {"column": "column 3"}, ("2024-01-02", 6)),
        ("Date,Open / 2024-01-02,5", "no column of closing", {"column": "Open"}, ("2024-01-02", 5)),
        ("Date,Close,Adj Close / 2024-01-02,5,", "empty", {"column": "Close"}, ("2024-01-02", 5)),
        (
            "Price,Close,Close,Open,Open / Ticker,A,B,A,B / Date,,,, / 2024-01-02,5,6,7,8",
            "'Close A', 'Close B'",
            {"column": "B"},
            ("2024-01-02", 6),
        ),
        (
            "Traded,Settled,Close / 2024-01-02,2024-01-04,5",
            "'Traded', 'Settled'.*date_column=",
            {"date_column": "traded"},
            ("2024-01-02", 5),
        ),
    ],
)
def test_an_ambiguity_is_refused_until_an_argument_settles_it(text, message, option, first):
    with pytest.raises(ValueError, match=message):
        read(text)
    prices = read(text, **option)
    assert (str(prices.index[0].date()), prices.iloc[0]) == first


@pytest.mark.parametrize(
    ("text", "close"),
    [
        ("2024-01-02;0,234", 0.234),
        ("2024-01-02;1,234 / 2024-01-03;1,25", 1.234),
        ("2024-01-02;1,234 / 2024-01-03;999.5", 1234),
        ("Date;Open;Close / 2024-01-02;1.230,5;1.234", 1234),
        ("2024-01-02,1.234", 1.234),
    ],
)
def test_evidence_decides_the_decimal_mark(text, close):
    assert read(text).iloc[0] == close


TOP = "Date,Close / 2024-01-15,10 / "


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "empty"),
        ("Date,Close", "empty"),
        ("<!DOCTYPE html> / <html><body>404</body></html>", "web page"),
        ('{"error": 401}', "JSON"),
        ("Too Many Requests", "Too Many Requests"),
        ("PK\x03\x04 cut short", "workbook"),
        ("Close / 10.5 / 11.5", "no dates.*read_values"),
        ("Date,Return / 2024-01-15,0.5", "read_values"),
        (TOP + "2024-01-16,0", "0 or less.*2024-01-16"),
        (TOP + "2024-01-16,-37.63", "-37.63 on 2024-01-16"),
        (TOP + "2024-01-16,-1 / 2024-01-17,-2", "look like returns"),
        (TOP + "2024-01-15,11", "2024-01-15 has two.*10.0 in row 2 and 11.0 in row 3"),
        (TOP + "2024-01-16,1O.5 / 2024-01-17,11", "'1O.5' in row 3"),
        (TOP + "2024-01-16,soon", "'soon' in row 3"),
        (TOP + "2024-01-16,1e999", "row 3 is too large"),
        ("Date,Close / 2024-01-12,soon / 2024-01-15,10", "'soon' in row 2"),
        ("Date,Close / soon,9 / 2024-01-15,10", "'soon' in row 2"),
        (TOP + "2024-02-30,11", "'2024-02-30' in row 3"),
        (TOP + "2024-01-1x,11", "'2024-01-1x' in row 3"),
        (TOP + ",11 / 2024-01-17,11", "'' in row 3"),
        ("13/01/2024,5 / 14/01/2024,6 / 01/15/2024,7", "'01/15/2024' in row 3"),
        (TOP + "2024-01-16,1,010.5", "Row 3 does not fit"),
        ("Date,Close / 2024-01-15,1,010.5", "Row 2 does not fit"),
        ("Date,Close, / 2024-01-15,1,010.5,", "Row 2 does not fit"),
        (
            "Date,Close,Note / 2024-01-11,9, / 2024-01-12,9, / 2024-01-15,1,010.5,",
            "Row 4 does not fit",
        ),
        ("Date,Close,Volume / 2024-01-15,105,7 / 2024-01-16,10", "Row 3 does not fit"),
        ('Date,Close,Note / 2024-01-15,10,"big / 2024-01-16,11,small', "quote"),
        ("Trade date Open Close / 2024-01-15 9 10", "4 words for 3 columns"),
        ("2024-01-15;10.5 / 2024-01-16;10,5", "mixes decimal"),
        ("2024-01-15,$10 / 2024-01-16,€10", "mixes units"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"column": "Open"}, "not one of the columns: 'Close'"),
        ({"column": 1}, "not one of the columns"),
        ({"dayfirst": False}, "'15/01/2024' in row 2.*dayfirst=False"),
        ({"dayfirst": "no"}, "dayfirst must"),
        ({"decimal": ","}, "'10.5' in row 2.*decimal=','"),
        ({"decimal": ";"}, "not one of"),
        ({"separator": "tab"}, "one character"),
        ({"sheet": "Data"}, "not a workbook"),
    ],
)
def test_an_argument_that_contradicts_the_file_is_refused(option, message):
    with pytest.raises(ValueError, match=message):
        read("Date,Close / 15/01/2024,10.5", **option)


def test_gross_returns_are_not_prices():
    with pytest.raises(ValueError, match="look like returns"):
        read((1 + walk().pct_change().dropna()).to_csv())


def test_rows_left_out_are_recorded_and_the_record_stays_small():
    prices = walk()
    prices.iloc[5:65:5] = np.nan
    text = prices.to_csv(na_rep="null")
    with pytest.warns(evt.EVTWarning, match="12 row.*missing.*row 7"):
        result = read(text + text.splitlines()[-1] + "\nSource: a bank")
    assert result.tolist() == prices.dropna().tolist()
    assert result.attrs["left_out"] == {
        "missing": {"count": 12, "rows": tuple(range(7, 57, 5))},
        "repeated": {"count": 1, "rows": (102,)},
        "below the data": {"count": 1, "rows": (103,)},
    }


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        (walk().drop(walk().index[20:40]), "29 days, from 2020-01-28 to 2020-02-26"),
        (walk().mask(np.arange(100) % 10 == 9).ffill(), "10 of 100 closes are unchanged"),
        (walk(400).mask(np.arange(400) // 5 == 9).ffill(), "5 in a row"),
        (walk(freq="W"), "not daily.*7 days"),
        (walk(freq="ME"), "not daily.*31 days"),
        (walk(freq="5min"), "not daily.*5 minute"),
        (walk() / np.repeat([1, 2.2], 50), "split.*2020-03-11"),
        (walk().rename("Adj Close") / np.repeat([1, 4], 50), "split"),
        (walk() / np.repeat([1, 1.5], 50), "split"),
        (walk().iloc[[0, 2, 1, 3, 4]], "out of order"),
        (100 + walk().diff().dropna(), "do not move like prices"),
    ],
)
def test_each_flaw_draws_one_warning_at_the_caller_s_line(prices, message):
    with pytest.warns(evt.EVTWarning, match=message) as caught:
        assert read(prices.to_csv()).tolist() == prices.sort_index().tolist()
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("factor", [2, 4, 1 / 10, 1 / 100])
def test_a_jump_by_a_whole_factor_is_refused_until_it_is_called_real(factor):
    prices = walk() / np.repeat([1, factor], 50)
    with pytest.raises(ValueError, match=r"split.*2020-03-11.*missing=\(\)"):
        read(prices.to_csv())
    with pytest.warns(evt.EVTWarning, match="split"):
        assert read(prices.to_csv(), missing=()).tolist() == prices.tolist()


def test_apples_halving_is_read():
    apple = evt.load("stocks")["AAPL"].loc["2000"].rename("Close")
    with pytest.warns(evt.EVTWarning, match="2000-09-29"):
        assert read(apple.to_csv()).tolist() == apple.tolist()


def test_a_last_price_with_no_date_is_not_dropped_in_silence():
    with pytest.warns(evt.EVTWarning, match="'11' in row 3"):
        assert read(TOP + "today,11").tolist() == [10]


def test_a_real_crash_and_a_real_closure_draw_no_warning():
    prices = evt.read_prices(Path(__file__).parents[2] / "data" / "sp500.csv")
    assert prices["1987-10-19"] == 224.84
    assert list(prices.items()) == list(evt.load("sp500").items())


@given(st.lists(st.sampled_from([*',;\n\n"-. ', "Date", "Close", "2024-01-15", "1", "234", "€"])))
def test_any_text_gives_sound_prices_or_a_refusal_in_our_words(pieces):
    warnings.simplefilter("ignore", evt.EVTWarning)
    try:
        prices = read("".join(pieces))
    except ValueError as error:
        assert str(error).endswith(".")
    else:
        assert (prices > 0).all() and prices.index.is_unique
