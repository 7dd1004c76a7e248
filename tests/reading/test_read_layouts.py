"""However a file is saved, it gives the same prices as a clean one."""

import datetime as dt
import io
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import evt_helpers as evt
from evt_helpers._reading import readers
from evt_helpers._reading import workbook as workbooks

pytestmark = pytest.mark.filterwarnings("error")

DAYS = pd.to_datetime(["2024-01-11", "2024-01-12", "2024-01-15"])
CLOSES = [1201.25, 1210.5, 990.75]


def lines(row, day="%Y-%m-%d", number="{}".format):
    rows = zip(DAYS, CLOSES, strict=True)
    return "".join(row.format(d=d.strftime(day), p=number(p)) + "\n" for d, p in rows)


def german(number):
    return f"{number:,.2f}".translate(str.maketrans(".,", ",."))


def read(content, **options):
    file = io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)
    return evt.read_prices(file, **options)


def assert_clean(prices):
    assert prices.tolist() == CLOSES
    assert list(prices.index) == list(DAYS)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


BODY = lines("{d},{p}")
CLEAN = "Date,Close\n" + BODY
TABLE = [["Date", "Close"], *([d.date(), p] for d, p in zip(DAYS, CLOSES, strict=True))]

LAYOUTS = {
    "yahoo": ("Date,Open,Close,Adj Close,Volume\n" + lines("{d},5,6,{p},0"), "Adj Close"),
    "yfinance": ("Price,Close,High\nTicker,^X,^X\nDate,,\n" + lines("{d},{p},9"), "Close"),
    "by ticker": ("Ticker,X,X\nPrice,Open,Close\nDate,,\n" + lines("{d},9,{p}"), "Close"),
    "investing": (
        '\ufeff"Date","Price","Vol.","Change %"\n'
        + lines('"{d}","{p}","3.3B","-1.2%"', "%m/%d/%Y", "{:,.2f}".format),
        "Price",
    ),
    "nasdaq": ("Date,Close/Last,Low\n" + lines("{d},${p},$9", "%m/%d/%Y"), "Close/Last"),
    "ariva": (
        "Datum;Erster;Schlusskurs;Volumen\n" + lines("{d};1,5;{p};1.469.980", number=german),
        "Schlusskurs",
    ),
    "stooq": (
        "<TICKER>,<PER>,<DATE>,<TIME>,<CLOSE>,<VOL>\n" + lines("^X,D,{d},000000,{p},0", "%Y%m%d"),
        "<CLOSE>",
    ),
    "dates saved as floats": (
        "Date,Time,Close\n" + lines("{d}.0,101524,{p}", "%Y%m%d"),
        "Close",
    ),
    "year last, as floats": ("Date,Close\n" + lines("{d}.0,{p}", "%d%m%Y"), "Close"),
    "no header, floats": (lines("{d}.0,{p}", "%Y%m%d"), "column 2"),
    "yahoo's web page": (
        "Date\tClose price adjusted for splits.\tAdj Close adjusted for splits and dividend\n"
        + lines("{d}\t9\t{p}", "%b %d, %Y"),
        "Adj Close adjusted for splits and dividend",
    ),
    "time of the close": ("timeClose;close;timestamp\n" + lines("{d};{p};{d}"), "close"),
    "crsp": ("PERMNO,date,PRC,VOL\n" + lines("10107,{d},{p},7", "%Y%m%d"), "PRC"),
    "quantmod": ('"Index" "X.Close" "X.Adjusted"\n' + lines("{d} 9 {p}"), "X.Adjusted"),
    "numbered": ("date,4. close,5. adjusted close\n" + lines("{d},9,{p}"), "5. adjusted close"),
    "camel case": ("date,close,adjClose,adjOpen\n" + lines("{d},9,{p},8"), "adjClose"),
    "previous close": ("Date,Prev Close,Last\n" + lines("{d},9,{p}"), "Last"),
    "not adjusted": ("Date,Close (not adjusted),Adj\n" + lines("{d},9,{p}"), "Adj"),
    "case and spaces": (" DATE , open , CLOSE \n" + lines(" {d} , 9 , {p} "), "CLOSE"),
    "any name": ("When,Gold,Volume\n" + lines("{d},{p},7"), "Gold"),
    "ticker in digits": ("Date,7203\n" + BODY, "7203"),
    "unnamed series": (",0\n" + BODY, "0"),
    "row numbers": (
        ",Date,Gold\n" + "".join(f"{n},{row}\n" for n, row in enumerate(BODY.split())),
        "Gold",
    ),
    "no header": (BODY, "column 2"),
    "no header, serials": ("45302,1201.25\n45303,1210.5\n45306,990.75", "column 2"),
    "title, no header": ("Gold prices\n\n" + BODY, "column 2"),
    "titles and notes": (
        "Prices, daily\nFrom,2024-01-01\nRows,3\n\n" + CLEAN + "\nTotal,3402.5\nSource: a bank\n",
        "Close",
    ),
    "units": ("Date,Open,Close\n,USD,USD\n" + lines("{d},9,{p}"), "Close"),
    "empty rows": (CLEAN.replace("\n", "\n\n , \n"), "Close"),
    "newest first": ("Date,Close\n" + "\n".join(BODY.split()[::-1]), "Close"),
    "joined files": (CLEAN + "\ufeff" + CLEAN, "Close"),
    "declared separator": ("sep=~\n" + CLEAN.replace(",", "~"), "Close"),
    "trailing separator": ("Date,Close\n" + lines("{d},{p},"), "Close"),
    "aligned": ("Date         Adj Close\n" + lines("{d}    {p}", "%d %b %Y"), "Adj Close"),
    "long note": ("Date,Note,Close\n" + lines('{d},"one; two,\nthree",{p}'), "Close"),
    "split adjusted": ("Date,Close,Split-adj. close\n" + lines("{d},9,{p}"), "Split-adj. close"),
    "rows in quotes": ('"Date,Close"\n' + lines('"{d},""{p}"""'), "Close"),
    "old Mac": (CLEAN.replace("\n", "\r"), "Close"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    text, column = LAYOUTS[layout]
    prices = read(text)
    assert_clean(prices)
    assert prices.name == prices.attrs["column"] == column


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Date;Ouverture;Clôture", "cp1252"),
        ("Fecha;Apertura;Último", "utf-16"),
        ("Data;Apertura;Chiusura", "utf-16-le"),
        ("Datum;Hoog;Slotkoers", "utf-16-be"),
        ("Data;Abertura;Fechamento", "utf-32"),
    ],
)
def test_languages_and_encodings(header, encoding):
    prices = read(f"{header}\n{lines('{d};9;{p}', number=german)}".encode(encoding))
    assert_clean(prices)
    assert prices.name == header.split(";")[2]


@pytest.mark.parametrize("copies", [1, 2000])
@pytest.mark.parametrize("form", ["£{}", "{} €", "¥{}"])
def test_windows_1252_is_never_taken_for_another_code_page(form, copies):
    text = "Date,Temp °C\n" + lines("{d},{p}", number=form.format) * copies
    values = evt.read_values(io.BytesIO(text.encode("cp1252")))
    assert values.name == "Temp °C" and values.unique().tolist() == CLOSES
    assert values.attrs["unit"] == form.strip("{} ")


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Date;Ouverture;Clôture", "mac_roman"),
        ("Date;Ouverture;Clôture", "cp850"),
        ("Дата;Открытие;Закрытие", "cp1251"),
        ("日付;始値;終値", "euc_jp"),
        ("日期;开盘价;收盘价", "gbk"),
        ("日期;開盤價;收盤價", "big5"),
        ("날짜;시가;종가", "cp949"),
    ],
)
def test_another_encoding_is_asked_for_and_then_read(header, encoding):
    data = f"{header}\n{lines('{d};9;{p}', number=german)}".encode(encoding)
    with pytest.raises(ValueError, match="garbled.*encoding="):
        read(data)
    prices = read(data, encoding=encoding)
    assert_clean(prices)
    assert prices.name == header.split(";")[2]


def test_a_wrong_encoding_changes_no_digit():
    assert_clean(read(f"Data,Zamknięcie\n{BODY}".encode("cp1250")))
    assert_clean(read(f"Date,Clôture\n{BODY}".encode() + b"\x93Source"))


@pytest.mark.parametrize(
    "days",
    [
        "11/1/2024|12/1/2024|15/1/2024",
        "1/11/24|1/12/24|1/15/24",
        "11.01.24|12.01.24|15.01.24",
        "11-Jan-24|12-Jan-24|15-Jan-24",
        "Thursday, January 11th, 2024|Fri Jan 12 2024|Mon, 15 Jan 2024",
        "11 janv. 2024|12. Jänner 2024|15 de enero de 2024",
        "11JAN2024|2024-Jan-12|2024/1/15",
        "20240111|20240112|20240115",
        "11012024|12012024|15012024",
        "45302|45303,0|45306,7",
        "1704931200|1705017600|1705276800000",
        "2024-01-11 00:00:00+09:00|2024-01-12T23:30:00-0500|2024-01-15T16:00:00.123456789Z",
        "1/11/2024 4:00:00 PM|1/12/2024 12:00 AM EST|1/15/2024 16:00",
    ],
)
def test_dates(days):
    rows = zip(days.split("|"), CLOSES, strict=True)
    assert_clean(read("Date;Close\n" + "".join(f"{day};{close}\n" for day, close in rows)))


def test_a_price_is_not_taken_for_the_time_of_day():
    assert read("2024-01-15,10.25\n2024-01-16,10.30").tolist() == [10.25, 10.3]


def test_a_layout_of_one_s_own():
    text = "When,Gold\n2024|01|11 -05:00,1201.25\n2024|01|12 -04:00,1210.5\n"
    assert list(read(text, date_format="%Y|%m|%d %z", separator=",").index) == list(DAYS[:2])


def test_two_digit_years_cross_the_century():
    prices = read("Date,Close\n30/12/99,10\n31/12/99,11\n03/01/00,12")
    assert prices.index.year.tolist() == [1999, 1999, 2000]


def test_a_long_run_shows_that_a_short_year_comes_first():
    days = pd.bdate_range("2021-03-01", periods=40)
    text = "".join(f"{day:%y-%m-%d},{100 + n}\n" for n, day in enumerate(days))
    assert list(read(text).index) == list(days)


def test_an_hour_that_comes_twice_is_kept():
    times = pd.date_range("2023-11-05", periods=5, freq="h", tz="America/New_York")
    with pytest.warns(evt.EVTWarning, match="not daily.*60 minute"):
        prices = read(pd.Series(np.arange(100.0, 105), times).to_csv())
    assert list(prices.index) == list(times.tz_convert(None))


def test_workbook_with_a_title_side_notes_and_a_sheet_of_notes():
    rows = [["Prices"], [], *([None, *row] for row in TABLE)]
    rows[-1] += [None, "checked"]
    assert_clean(read(workbook(About=[["Source: a bank"]], Data=rows)))


def test_a_workbook_s_numbers_are_never_ambiguous():
    rows = [["Date", "Close"], [dt.datetime(2024, 1, 2), 1.234], [dt.date(2024, 1, 3), 1.235]]
    assert read(workbook(Data=rows)).tolist() == [1.234, 1.235]


def test_a_workbook_s_rows_are_numbered_as_on_screen():
    rows = [[], [], *TABLE, [dt.date(2024, 1, 16), "soon"]]
    with pytest.raises(ValueError, match="'soon' in row 7"):
        read(workbook(Data=rows))


def test_several_sheets():
    book = workbook(Gold=[TABLE[0], *([day, 5] for day, _ in TABLE[1:])], Silver=TABLE)
    with pytest.raises(ValueError, match=r"\['Gold', 'Silver'\].*sheet="):
        read(book)
    with pytest.raises(ValueError, match="no sheet 'Tin'.*Gold"):
        read(book, sheet="Tin")
    assert_clean(read(book, sheet="silver"))


def test_the_content_counts_and_not_the_name(tmp_path):
    (tmp_path / "café ü.csv").write_bytes(workbook(Data=TABLE))
    (tmp_path / "prices.xlsx").write_text(CLEAN)
    assert_clean(evt.read_prices(tmp_path / "café ü.csv"))
    assert_clean(evt.read_prices(str(tmp_path / "prices.xlsx")))


def test_size_limits(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(1001)
    monkeypatch.setattr(readers, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="file is over the limit"):
        evt.read_prices(tmp_path / "big.csv")
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 100_000)
    monkeypatch.setattr(workbooks, "MAX_UNPACKED", 99_999)
    with pytest.raises(ValueError, match="Unpacked, the workbook is over the limit"):
        read(packed.getvalue())


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory():
    book = openpyxl.load_workbook(io.BytesIO(workbook(Data=TABLE)))
    book.active["BZ700000"] = 1
    book.save(file := io.BytesIO())
    with pytest.raises(ValueError, match="700,000 rows and 78 columns"):
        read(file.getvalue())


@given(
    cents=st.lists(st.integers(1, 10**9), min_size=2, max_size=20),
    start=st.dates(dt.date(1935, 1, 1), dt.date(2025, 1, 1)),
    day=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%Y%m%d", "%B %d, %Y"]),
    marks=st.sampled_from([(".", ""), (".", ","), (",", "."), (",", "\xa0"), (".", "'")]),
    unit=st.sampled_from(["{}", "${}", "{} €", "CHF {}"]),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    step=st.sampled_from([1, -1]),
    header=st.booleans(),
)
def test_round_trip(cents, start, day, marks, unit, separator, encoding, step, header):
    warnings.simplefilter("ignore", evt.EVTWarning)
    days, closes = pd.bdate_range(start, periods=len(cents)), np.array(cents) / 100
    spelling = str.maketrans({".": marks[0], ",": marks[1]})
    cells = [unit.format(f"{close:,.2f}".translate(spelling)) for close in closes]
    table = pd.DataFrame({"Date": days.strftime(day), "Close": cells})[::step]
    text = table.to_csv(sep=separator, index=False, header=header)
    prices = read(text.encode(encoding), dayfirst=day.startswith("%d"), missing=())
    assert list(prices.index) == list(days)
    assert prices.tolist() == closes.tolist()
