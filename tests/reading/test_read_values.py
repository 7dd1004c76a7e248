"""Claims, rainfall and returns: numbers that need not be prices, with or without dates."""

import io
import warnings

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import evt_helpers as evt

pytestmark = pytest.mark.filterwarnings("error")


def read(text, **options):
    return evt.read_values(io.StringIO(text.replace(" / ", "\n")), **options)


@pytest.mark.parametrize(
    "text",
    [
        "1250.5 / 0 / -3",
        "Claim / 1250,5 / 0 / -3",
        "Claim amount / 1,250.50 / 0 / (3)",
        "Schaden / 1.250,50 € / 0,- € / 3,00- €",
        "1 250,5 / 0 / −3",
        "data / 1.2505E+03 / 0e0 / -3.",
        "Fires in 2020 /  / Claim / 1250.5 / 0 / -3",
        ",0 / 0,1250.5 / 1,0 / 2,-3",
        '"","x" / "1",1250.5 / "2",0 / "3",-3',
        "Claim ID,Year,Site,Paid,Notes / 7,2020,Mill,1250.5, / 8,2020,Dock,0, / 9,2021,Yard,-3,",
        "Day,Rain / 1,1250.5 / 2,0 / 3,-3",
        "Site;Paid / Mill;$1,250.50 / Dock;$0 / Yard;-$3",
    ],
)
def test_undated_layouts(text):
    values = read(text)
    assert values.tolist() == [1250.5, 0, -3]
    assert values.index.equals(pd.RangeIndex(3))


def test_claims_may_share_a_date_and_an_amount():
    values = read("Loss date,Paid / 20240116,7 / 20240115,5 / 20240116,7 / 20240115,2")
    assert values.tolist() == [5, 2, 7, 7]
    assert values.index.day.tolist() == [15, 15, 16, 16]


def test_faulty_dates_can_be_ignored():
    assert read("Date,Paid / 2024-01-15,5 / ,6", date_column=False).to_dict() == {0: 5, 1: 6}


def test_amounts_are_not_taken_for_serial_dates():
    assert read("data / 45302 / 45303").tolist() == [45302, 45303]
    assert read("Time,Size / 45302,1 / 45303,2", column="Time").tolist() == [45302, 45303]


def test_percent_stays_percent():
    values = read("Date,Return / 2024-01-15,+1.5% / 2024-01-16,-0.25 % / 2024-01-17,0")
    assert values.tolist() == [1.5, -0.25, 0]
    assert values.attrs["unit"] == "%"


def test_indian_grouping():
    assert read("Claim / ₹12,34,567.50").tolist() == [1234567.5]


def test_a_bare_list_with_commas_needs_a_separator():
    with pytest.raises(ValueError, match="separator=';'"):
        read("12,5 / 13,25")
    assert read("12,5 / 13,25", separator=";").tolist() == [12.5, 13.25]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Return / 1.5% / 0.02", "mixes units"),
        ("Claim / 1,234 / 2,345", "decimal="),
        ("1,200.5 / 2,300.5", "separator="),
        ("Claim / 1.234 / 980", "decimal="),
        ("Claim / 12,34.5 / 7", "[Rr]ow 2"),
        ("Paid,Age / 1.2M,40 / 3.4M,50", "'Paid', 'Age'"),
        ("Claim / about 12 / 5 / 6", "'about 12' in row 2"),
        ("Site,Paid / Mill,inf / Dock,5", "'inf' in row 2"),
        ("Claim / 5 / pending / 6", "'pending' in row 3"),
        ("Claim / 5 / 6 / 7k", "'7k' in row 4"),
        ("Site,Paid / Mill,5 / Dock,pending", "'pending' in row 3"),
        ("Site,Paid / Mill,5 / Subtotal,5 / Dock,6", "total among the data"),
        ("Date,Paid / spring,5 / summer,6", "'spring' in row 2"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Claim / NA / 5 / 6", "missing.*row 2"),
        ("Claim /  / 5 / 6", "missing.*row 2"),
        ("Claim / 5 /  / 6", "missing.*row 3"),
        ("Site,Paid / Mill, / Dock,5 / Yard,6", "missing.*row 2"),
        ("Site,Paid / High Street,#N/A / Dock,5 / Yard,6", "missing.*row 2"),
        ("Claim / £000 / 5 / 6", "row 2, '£000'"),
        ("Site,Paid / Mill,5 / Dock,6 / Yard,", "'Yard' in row 4"),
        ("Site,Paid / Average,5 / Dock,6 / Grand total,11", "'11' in row 4"),
        ("Claim / 5 / 6 / pending", "'pending' in row 4"),
    ],
)
def test_no_row_is_dropped_in_silence(text, message):
    with pytest.warns(evt.EVTWarning, match=message):
        values = read(text)
    assert values.tolist() == [5, 6]
    assert sum(reason["count"] for reason in values.attrs["left_out"].values()) == 1


def test_a_total_with_no_label_is_refused_until_it_is_settled():
    text = "5 / 6 / 7 / 8.5 / 26.5"
    with pytest.raises(ValueError, match=r"sum of the others.*missing=\[26.5\]"):
        read(text)
    assert read(text, missing=[26.5]).tolist() == [5, 6, 7, 8.5]
    assert read(text, missing=()).iloc[-1] == 26.5
    assert read("0 / 0 / 0 / 5 / 5").tolist() == [0, 0, 0, 5, 5]


@given(
    numbers=st.lists(st.floats(-1e300, 1e300), min_size=1, max_size=20),
    decimal=st.sampled_from(".,"),
    index=st.booleans(),
)
def test_round_trip_is_exact(numbers, decimal, index):
    warnings.simplefilter("ignore", evt.EVTWarning)
    text = pd.Series(numbers, name="x").to_csv(sep=";", decimal=decimal, index=index)
    assert read(text, column="x", decimal=decimal, missing=()).tolist() == numbers


def test_a_time_of_day_is_never_taken_for_the_date():
    text = "Date;Time;Claim\n20.240.111;101524;5\n20.240.112;101624;7\n"
    with pytest.raises(ValueError, match=r"'20\.240\.111' in row 2 .* as a date"):
        read(text)
