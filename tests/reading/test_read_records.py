"""Records as stations, gauges and research libraries write them. All the numbers are invented."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import evt_helpers as evt

pytestmark = pytest.mark.filterwarnings("error")

DAYS = pd.date_range("2019-12-30", periods=4)
HOURS = pd.date_range("2019-12-31 21:00", periods=6, freq="h")
RAIN = np.random.default_rng(0).exponential(6, 200).round(1).tolist()


def read(text, reader=evt.read_values, **options):
    return reader(io.StringIO(text.replace(" / ", "\n")), **options)


def rows(form, times=DAYS, start=1):
    """Write a row for each time. `v` is 1.5, 2.5 and so on, and `n` is 1, 2 and so on."""
    return "".join(
        t.strftime(form).format(n=n, v=n + 0.5) + "\n" for n, t in enumerate(times, start)
    )


def assert_read(values, times=DAYS, start=1):
    assert list(values.items()) == [(time, n + 0.5) for n, time in enumerate(times, start)]


def column(values, top=""):
    return top + "x\n" + "\n".join(map(str, values))


# Columns aligned by spaces


@settings(max_examples=20)
@given(
    st.lists(st.tuples(*[st.sampled_from([None, 1, 25, 140, 1011])] * 3), min_size=3, max_size=9),
    st.sampled_from(["{:>5}", "{:>8}", " {:<4}", "  {:<6}"]),
    st.integers(0, 2),
    st.sampled_from([9, 320]),
)
def test_aligned_columns_never_shift(table, form, place, filler):
    warnings.simplefilter("ignore", evt.EVTWarning)
    table = [(7, 8, 9)] * (1 + filler) + table
    lines = [["Date", "A", "B", "C"]]
    lines += [[f"{DAYS[0] + pd.Timedelta(days=n):%Y-%m-%d}", *row] for n, row in enumerate(table)]
    text = "\n".join(f"{a:10}" + "".join(form.format(c or "") for c in b) for a, *b in lines)
    values = read(text, column="ABC"[place], missing=())
    assert values.tolist() == [row[place] for row in table if row[place]]


def test_an_aligned_column_may_be_empty_or_hold_spaces():
    text = "Date        Snow  Rain\n" + rows("%Y-%m-%d         {v}")
    assert_read(read(text))
    text = "Place      Date         Rain  Wind\n" + rows("Old Mill   %d %b %Y   {v}    12")
    assert_read(read(text, column="Rain"))


def test_a_cell_between_two_columns_is_refused():
    text = "  A   B   C\n  1   2   3\n  4   5   6\n  7 8888888\n  1   2   3"
    with pytest.raises(ValueError, match="Row 4 does not fit"):
        read(text, column="B")


# Dates in several columns


@pytest.mark.parametrize(
    ("header", "form", "times"),
    [
        ("Year,Month,Day,x", "%Y,%m,%d,{v}", DAYS),
        ("x;Tag;Monat;Jahr", "{v};%d;%m;%Y", DAYS),
        ("year,month,day,x", "%Y.0,%b,%d.0,{v}", DAYS),
        ("YEAR,DOY,x", "%Y,%j,{v}", DAYS),
        ("年,月,日,x", "%Y,%m,%d,{v}", DAYS),
        ("# year month day x", "%Y %m %d {v}", DAYS),
        ("Year,Month,x", "%Y,%m,{v}", pd.date_range("2019-11", periods=4, freq="MS")),
        ("YY MM DD hh x", "%y %m %d %H {v}", HOURS),
        ("#YY  MM DD hh mm   x\n#yr  mo dy hr mn   m", "%Y %m %d %H 00 {v}", HOURS),
        ("Date,Time,x", "%Y.%m.%d,%H:%M,{v}", HOURS),
        ("Date,Time (UTC),x", "%d/%m/%Y,%I:%M %p,{v}", HOURS),
        ("<DATE>,<TIME>,x", "%Y%m%d,%H%M%S,{v}", HOURS),
        ("YYYYMMDD,HH,x", "%Y%m%d,%H,{v}", HOURS),
        ("", "%Y-%m-%d,%H:%M:%S,{v}", HOURS),
        ("MESS_DATUM;x", "%Y%m%d%H;{v}", HOURS),
        ("Date,x", "%Y%m%d%H%M,{v}", HOURS),
        ("", "%Y%m%d%H%M%S,{v}", HOURS),
        ("Date,x", "%Y-%m-%d 24:00,{v}", DAYS),
        ("", "%Y %m %d {v}", pd.date_range("2019-12-25", periods=12)),
        ("", "%Y,%m,%d,%H,{v}", pd.date_range("2019-12-31 19:00", periods=12, freq="h")),
        ("obs_y,obs_m,obs_d,x", "%Y,%m,%d,{v}", pd.date_range("2019-12-25", periods=12)),
        ("Year Mnth Day\tx", "%Y %m %d\t{v}", DAYS),
        ("# notes\n" * 400 + "Date,x", "%Y-%m-%d,{v}", DAYS),
        ("Date,Time,x", "%Y-%m-%d,16:00,{v}", DAYS),
    ],
)
def test_split_dates_are_joined(header, form, times):
    assert_read(read(f"{header}\n{rows(form, times)}"), times)


@pytest.mark.parametrize("header", ["time;x\n", "Start time;x\n", "Date;x\n", ""])
@pytest.mark.parametrize("layout", ["%Y-%m-%d-%H", "%Y_%m_%d_%H", "%d.%m.%Y/%H", "%Y%m%dT%H%M"])
def test_times_in_an_unlisted_layout_are_not_dropped(header, layout):
    text = header + rows(layout + ";{v}", HOURS)
    with pytest.raises(ValueError, match="date_format=.*date_column=False"):
        read(text)
    assert_read(read(text, date_format=layout), HOURS)


def test_labels_with_a_year_in_them_are_no_dates():
    for text in "Claim,x / 2020-01-001,5 / 2020-01-002,6", "CL-2020-01,5 / CL-2020-02,6":
        assert read(text).to_dict() == {0: 5, 1: 6}


def test_an_unreadable_time_is_refused_unless_dates_will_do():
    hours = pd.date_range("2020", periods=400, freq="h")
    text = "Date,Time,x\n" + rows("%Y-%m-%d,%H:%M,{v}", hours) + "2020-01-17,late,400"
    with pytest.raises(ValueError, match=r"'late' in row 402.*date_column=\['Date'\]"):
        read(text)
    assert read(text, date_column=["Date"], where={}).index.nunique() == 17


def test_hour_24_ends_the_day():
    values = read("Date,Hour,x / 20200101,23,1.5 / 20200101,24,2.5 / 20200102,1,3.5")
    assert_read(values, pd.date_range("2020-01-01 23:00", periods=3, freq="h"))


def test_a_faulty_stamp_does_not_turn_the_others_into_unix_times():
    with pytest.raises(ValueError, match="as a date"):
        read("Date,x\n" + rows("%Y%m%d%H,{v}", HOURS) + "2020133101,7.5")


def test_the_parts_of_a_date_can_be_listed():
    names = ["column 3", "column 2", "column 1"]
    assert_read(read(rows("%d,%m,%Y,{v}"), date_column=names))
    assert_read(
        read(
            "a,b,x\n" + rows("%d|%m,%Y,{v}"),
            date_column=["a", "b"],
            date_format="%d|%m %Y",
            separator=",",
        )
    )
    assert_read(read("Year,Month,Day,x\n" + rows("%Y,%m,%d,{v}"), date_column="Year"))
    assert read("Year,x / 1990,5 / 1991,6", date_column="Year").index.year.tolist() == [1990, 1991]


def test_measurements_are_not_taken_for_parts_of_a_date():
    assert read("Year,mm / 1990,5 / 1991,6", column="mm").to_dict() == {0: 5, 1: 6}
    assert read("Year,mm / 1990,5 / 1991,6").to_dict() == {0: 5, 1: 6}
    text = "Year,Month,Day,Hour,Min,Max\n" + rows("%Y,%m,%d,%H,{n},{v}", HOURS)
    assert_read(read(text, column="Max"), HOURS)


def test_a_day_that_does_not_exist_is_refused_unless_it_has_no_value():
    text = "Year,Month,Day,x / 2021,2,28,1.5 / 2021,2,29,{} / 2021,3,1,2.5"
    with pytest.raises(ValueError, match="'2021-2-29' in row 3"):
        read(text.format(7))
    assert read(text.format(-99), missing=-99).tolist() == [1.5, 2.5]


def test_field_widths_and_unknown_days():
    text = "site_no\tpeak_dt\tpeak_va / 15s\t10d\t8s / 01\t1913-03-00\t810 / 01\t1920-00-00\t190"
    with pytest.warns(evt.EVTWarning, match="unknown in '1913-03-00' in row 3 .and 1 more"):
        assert read(text).to_dict() == {pd.Timestamp("1913-03"): 810, pd.Timestamp("1920"): 190}
    with pytest.warns(evt.EVTWarning, match="part of the header"):
        assert read(text, date_column=False).tolist() == [810, 190]


# Headers and encodings


@pytest.mark.parametrize("separator", "\t ,;")
@pytest.mark.parametrize(
    ("header", "form"),
    [
        ('"day"|"x"', '"{n}"|%Y-%m-%d|{v}'),
        ('"day"|"x"', '"1{n}"|%Y-%m-%d|{v}'),
        ('"month"|"day"|"year"|"x"', '"{n}"|%m|%d|%Y|{v}'),
        ('"x"|"y"', '"%Y-%m-%d"|{v}|0.25'),
    ],
)
def test_r_s_short_header(header, form, separator):
    assert_read(read(f"{header}\n{rows(form)}".replace("|", separator), column="x"))


@pytest.mark.parametrize(
    ("top", "separator"),
    [
        ("[Gauge]\n555\n[Settings]\nCalendar,Flood Year\n[Stop]\n[Peaks]", ","),
        ("[Settings]\nYear,Sep\n[Peaks]", ","),
        ("# A gauge\n# Written on Tue Mar  4 08:15:02 CET 2031\n# Zone : UTC\n#-----", "   "),
        ("# Written on Tue Mar  4 08:15:02 CET 2031", "   "),
        ("# Levels at the north pier", " "),
        ("# Old Mill, north pier\n# Checked by the owner", ","),
        ("# datum=local, unit=m", ","),
    ],
)
def test_a_setting_or_a_comment_is_no_header(top, separator):
    values = read(f"{top}\n" + rows(f"%Y-%m-%d{separator}{{v}}"))
    assert values.name == "column 2"
    assert_read(values)


@pytest.mark.parametrize(
    "top",
    ["# A gauge\n# t,flow\n#-----", "# date,flow\n# in m3/s", "[Peaks]\nt,flow", "t,flow\nMill"],
)
def test_a_header_among_comments_is_kept(top):
    assert read(f"{top}\n" + rows("%Y-%m-%d,{v}")).name == "flow"


def test_an_empty_column_is_not_offered():
    assert_read(read("Date,Region,Paid\n" + rows("%Y-%m-%d,,{v}")))
    late = "Date,Late,Paid\n" + "2020-01-01,,5\n" * 400 + "2020-01-02,7,5"
    with pytest.raises(ValueError, match="'Late', 'Paid'"):
        read(late)


def test_shift_jis():
    prices = evt.read_prices(
        io.BytesIO(f"日付,始値,終値\n{rows('%Y/%m/%d,9,1{v}')}".encode("cp932"))
    )
    assert prices.name == "終値" and prices.tolist() == [11.5, 12.5, 13.5, 14.5]


def test_a_given_encoding_overrules_the_guess():
    data = f"t,雨,風\n{rows('%Y/%m/%d,{v},9')}".encode("cp932")  # valid as Windows-1252 too
    assert_read(evt.read_values(io.BytesIO(data), "雨", encoding="cp932"))
    for options, message in [
        ({}, "garbled.*encoding="),
        ({"encoding": "cp932"}, "'雨', '風'"),
        ({"encoding": "utf-8"}, "Row 1 is not in"),
        ({"encoding": "japanese"}, "unknown"),
    ]:
        with pytest.raises(ValueError, match=message):
            evt.read_values(io.BytesIO(data), **options)


# Several tables

FIRST, SECOND = rows("%Y%m%d,{v}"), rows("%Y%m%d,{v}", start=5)


@pytest.mark.parametrize("reader", [evt.read_values, evt.read_prices])
@pytest.mark.parametrize(
    "text",
    [
        f"About\n\nBy size\n,x\n{FIRST}\n\nEqually\n,x\n{SECOND}\nCopyright",
        f"Date,Gold\n{FIRST}Date,Tin\n{SECOND}",
        f"Date,x\n{FIRST}Date,x\n{SECOND}",
        f"Date,x\n{FIRST}Upper gauge\n{SECOND}",
        f"Date,x\n{FIRST}\nName,Date,y\n" + rows("A,%Y-%m-%d,{v}", start=5),
    ],
)
def test_tables_are_never_merged(text, reader):
    warnings.simplefilter("ignore", evt.EVTWarning)
    with pytest.raises(ValueError, match=r"2 table.*table=1"):
        read(text, reader)
    assert_read(read(text, reader, table=1))
    assert_read(read(text, reader, table=2), start=5)
    for table in 0, 3, "first":
        with pytest.raises(ValueError, match="table"):
            read(text, reader, table=table)


def test_undated_tables_and_a_table_far_down():
    text = "Fire\nSite,Paid\n" + "Mill,5\n" * 400 + "\nFlood\nSite,Paid / Dock,6 / Yard,7"
    with pytest.raises(ValueError, match="1: 'Fire'.*2: 'Flood'"):
        read(text)
    assert read(text, table=2).tolist() == [6, 7]


def test_pages_facts_and_summaries_are_not_tables():
    later = rows("%Y%m%d,{v}", DAYS + pd.Timedelta(days=4), 5)
    assert_read(read(f"Date,x\n{FIRST}\nDate,x\n{later}"), pd.date_range(DAYS[0], periods=8))
    assert_read(read(f"Station,Mill\nLat,52.1\nLon,4.3\nHeight,2\n\nDate,x\n{FIRST}"))
    assert_read(read(f"Date,x\n{FIRST}\nSummary,x\nMean,3\nCount,4"))


# Several series in one table


@pytest.mark.parametrize("name", ["Ticker", "Sorte"])
@pytest.mark.parametrize("labels", [("AAA", "BBB"), ("0260", "0310")])
def test_series_are_never_merged(name, labels):
    text = (
        f"{name},Date,Close\n"
        + rows(labels[0] + ",%Y-%m-%d,{v}")
        + rows(labels[1] + ",%Y-%m-%d,{v}", start=5)
    )
    for reader in evt.read_prices, evt.read_values:
        with pytest.raises(ValueError, match=f"'{labels[1]}'.*where={{'{name}': '{labels[0]}'}}"):
            read(text, reader, column="Close")
    wanted = int(labels[1]) if labels[1].isdigit() else labels[1].lower()
    assert_read(read(text, column="Close", where={name.lower(): wanted}), start=5)
    for pooled in {}, {name: labels}:
        assert len(read(text, column="Close", where=pooled)) == 8
    with pytest.raises(ValueError, match=f"No row matches.*'{labels[0]}', '{labels[1]}'"):
        read(text, column="Close", where={name: "CCC"})


def test_stations_that_share_no_date_and_series_with_two_labels():
    with pytest.raises(ValueError, match="'site_no' holds '1', '2'"):
        read("site_no,Year,Peak / 1,1990,5 / 1,1991,6 / 2,1995,7 / 2,1996,8")
    text = "Town,Element,Date,x\n" + "".join(
        rows(f"{a},{b},%Y-%m-%d,{{v}}") for a in "AB" for b in "PT"
    )
    with pytest.raises(ValueError, match="where={'Town': 'A', 'Element': 'P'}"):
        read(text)
    with pytest.raises(ValueError, match="where={'Town': 'B', 'Element': 'P'}"):
        read(text, where={"Town": "B"})
    assert_read(read(text, where={"Town": "B", "Element": "T"}))


@pytest.mark.parametrize(
    ("header", "form", "step", "second"),
    [
        ("Poste,Date,x", "%Y-%m-%d", "D", "1950"),
        ("Site,Date,x", "%Y-%m-%d", "D", "1990"),
        ("Fluss,Water Year,x", "%Y", "YS", "1970"),
        ("Fluss,Date,x", "%Y-%m-%d", "370D", "1971"),
    ],
)
def test_records_that_follow_one_another_are_not_merged(header, form, step, second):
    times = [pd.date_range(start, periods=12, freq=step) for start in ("1970", second)]
    text = f"{header}\n" + rows(f"A,{form},{{v}}", times[0]) + rows(f"B,{form},{{v}}", times[1])
    with pytest.raises(ValueError, match="holds 'A', 'B'"):
        read(text)
    assert len(read(text, where={header.split(",")[0]: "B"})) == 12


def test_a_flag_that_changes_names_no_series():
    later = rows("%Y-%m-%d,{v},P", DAYS + pd.Timedelta(days=4), 5)
    assert len(read("Date,x,Status\n" + rows("%Y-%m-%d,{v},A") + later)) == 8


def test_dates_that_start_again_are_refused_unless_pooled():
    with pytest.raises(ValueError, match="start again in row 7.*where={}"):
        read(f"Date,x\n{FIRST}\n{SECOND}")
    assert len(read(f"Date,x\n{FIRST}\n{SECOND}", where={})) == 8
    twice = rows("%Y%m%d,{v}", start=50) * 2  # downloads that overlap
    assert_read(read(f"Date,Close\n{twice}", evt.read_prices), start=50)


@pytest.mark.parametrize("n", [40, 400, 4000])
def test_claims_by_region_are_one_series(n):
    rng = np.random.default_rng(n)
    claims = {
        "Date": np.sort(rng.choice(pd.date_range("2020", periods=100), n)),
        "Region": rng.choice(list("NESW"), n),
        "Policy": [f"P{number}" for number in rng.integers(0, n // 2, n)],
        "Paid": rng.pareto(1, n).round(2),
    }
    assert len(read(pd.DataFrame(claims).to_csv(index=False))) == n


# Codes for a missing value


@pytest.mark.parametrize(
    ("real", "codes", "top"),
    [
        (RAIN, [-9999], ""),
        (RAIN, [-99.9, -99.9, -999], ""),
        (RAIN, [999.9] * 4, ""),
        (RAIN, [99.0] * 8, ""),
        (RAIN, [9.96921e36], ""),
        (RAIN, [-32768] * 2, ""),
        (RAIN, [-1] * 2, "Missing values are -1\n\n"),
        (RAIN, [99], "No data = 99\n\n"),
        ([x - 9 for x in RAIN], [-9999] * 2, ""),
        ([x - 9 for x in RAIN], [-99.99], "Missing data are indicated by -99.99 or -999.\n\n"),
        (
            [1, 9, 9, 20],
            [-9999],
            "MISSING VALUE CODE = -9999\nQuality (0='valid'; 9='missing')\n\n",
        ),
    ],
)
def test_a_plain_code_is_left_out_with_a_warning(real, codes, top):
    text = column(real + codes, top)
    with pytest.warns(evt.EVTWarning, match=f"Left out {len(codes)} value.*missing="):
        values = read(text)
    assert values.tolist() == real
    assert values.attrs["left_out"]["missing code"]["count"] == len(codes)
    assert read(text, missing=codes).tolist() == real
    assert read(text, missing=()).tolist() == real + codes


@pytest.mark.parametrize(
    "values",
    [
        [*RAIN, 9999],
        [*RAIN, 999_999_999],
        [x - 9 for x in RAIN] + [-99.99],
        [*RAIN, 250] + [99.9] * 30,
        [*RAIN, -1000],
        [*RAIN, 888.8],
        [x - 9 for x in RAIN] + [-6999, -7999],
        RAIN + [5000] * 5,
        [99] * 10,
    ],
)
def test_a_doubtful_code_among_the_extremes_is_refused(values):
    with pytest.raises(ValueError, match=r"may be a code.*missing=\[.*missing=\(\)"):
        read(column(values))
    assert read(column(values), missing=()).tolist() == values


@pytest.mark.parametrize("values", [RAIN + [-1] * 20, RAIN + [-1] * 2])
def test_a_doubtful_code_that_is_no_extreme_is_kept_with_a_warning(values):
    with pytest.warns(evt.EVTWarning, match="Kept.*missing="):
        assert read(column(values)).tolist() == values


@pytest.mark.parametrize(
    "values",
    [
        [*RAIN, 1e9],
        [*RAIN, -3.5],
        [*range(-2000, 2000, 7), -999, 999],
        np.minimum(np.random.default_rng(0).normal(85, 10, 2000).round(), 99).tolist(),
        [0] * 500 + RAIN,
        np.random.default_rng(0).normal(7, 3, 2000).round().clip(-1).tolist(),
    ],
)
def test_real_extremes_draw_no_warning(values):
    assert read(column(values)).tolist() == values


@pytest.mark.parametrize("name", ["sp500", "danish", "rain", "port_pirie", "breaches"])
def test_the_shipped_data_hold_no_code(name):
    values = evt.load(name).tolist()
    assert read(column(values)).tolist() == values


def test_missing_takes_words_and_does_not_hide_another_code():
    with pytest.raises(ValueError, match=r"missing=\['MM'\]"):
        read("x / 5 / MM / 6")
    assert read("x / 5 / MM / 6 / -1", missing=["MM", "-1"]).tolist() == [5, 6]
    with pytest.warns(evt.EVTWarning, match=r"Left out.*missing=\[-1, -9999\]"):
        assert read(column([*RAIN, -1, -9999]), missing=-1).tolist() == RAIN
    with pytest.raises(ValueError, match="missing must"):
        read("x / 5", missing=[None])
    with pytest.raises(ValueError, match="only codes"):
        read("x / 5", missing=5)


@pytest.mark.parametrize("where", [None, {"Station": "Mill Lane"}])
def test_a_station_spaced_in_two_ways_is_one_station(where):
    text = "Date,Station,Rain\n" + rows("%Y-%m-%d,Mill Lane,{v}")
    assert_read(read(text.replace("Mill Lane", "Mill\xa0 Lane", 2), where=where))


@pytest.mark.slow
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("header", ["Date,Flow", '"Date","Flow"', " Date,Flow"])
def test_a_second_table_is_found_far_down_a_long_file(header, end):
    days = pd.date_range("1950-01-01", periods=9000)
    first = "Date,Rain\n" + rows("%Y-%m-%d,{v}", days)
    assert_read(read(first.replace("\n", end)), days)
    text = f"{first}\n{header}\n{rows('%Y-%m-%d,{v}')}".replace("\n", end)
    with pytest.raises(ValueError, match="2 table.*row 9003"):
        read(text)
