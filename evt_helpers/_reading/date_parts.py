"""Join dates that are split over columns: year, month and day, or a date and a time of day."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._core.dates import full_year, is_date, month, parse
from .._core.inputs import warn
from .._core.text import Cells, words
from . import vocabulary as known
from .columns import date_column, named_column
from .date_cells import read_dates
from .options import Options
from .table import Column, Table

_HOUR = re.compile(r"^(\d\d?)(?:h(\d\d)|(?= ?[a-z]|$))", re.IGNORECASE)  # 9h30, 9 PM or 9
_WHOLE = re.compile(r"\d+(\.0+)?").fullmatch
_IN_A_ROW = ("year", "month", "day", "hour", "minute")
_RANGES = {
    "year": (0, 9999),
    "month": (1, 12),
    "day": (0, 31),
    "day of year": (1, 366),
    "hour": (0, 2400),
    "minute": (0, 59),
    "second": (0, 60),
}


@dataclass(frozen=True)
class DateColumns:
    """The columns that together date a row."""

    day: list[Column]  # a date; or a year, perhaps with a month and a day
    clock: list[Column]  # a time of day; or an hour, perhaps with a minute and a second
    layout: str | None
    in_parts: bool = False

    @property
    def places(self) -> set[int]:
        return {column.place for column in self.day + self.clock}

    def join(self, text: list[str]) -> list[str]:
        """Turn the cells of `day`, with a tab between them, into one date a row."""
        whole = "\0".join(text)
        if not self.in_parts:
            return whole.replace("\t", " ").split("\0") if len(self.day) > 1 and text else text
        whole = whole.replace(" ", "")
        if "." in whole:
            whole = re.sub(r"\.0+\b", "", whole)
        if all(len(cell) <= 2 for cell in self.day[0].sample):
            whole = re.sub(r"(?<![^\0])\d\d?(?=\t)", lambda y: str(full_year(int(y[0]))), whole)
        rest = "" if self.layout else "-1" * (3 - len(self.day))
        return (whole.replace("\t", "-").replace("\0", rest + "\0") + rest).split("\0")[: len(text)]

    def read(self, keys: Cells, clock: np.ndarray, options: Options) -> pd.DatetimeIndex:
        """Return the date of each row. Times stay only where days often have several of them."""
        if not options.prices and not self.layout:
            keys = _fill_unknown_days(keys)
        days = read_dates(keys, options.dayfirst, self.layout)
        if not self.clock or days.is_unique or not days.is_normalized:
            return days
        codes, distinct = pd.factorize(clock)
        since_midnight = _times_of_day(list(distinct))[codes]
        if (bad := np.isnat(since_midnight)).any():
            raise ValueError(
                f"Cannot read {Cells.of(list(clock), keys.rows).first(bad)} as a time. Correct it, "
                f"or drop the times with date_column={[c.name for c in self.day]}, where={{}}."
            )
        times = days + since_midnight
        return times.rename("date") if times.nunique() >= 1.5 * days.nunique() else days


def _fill_unknown_days(keys: Cells) -> Cells:
    """Old records write a day or a month that nobody knows as 00."""
    unknown = re.compile(r"(?<![^\0])([12]\d{3})-(?:(\d\d?)-00?|00-00)(?![^\0])")
    if "-0" not in (whole := "\0".join(keys.text)) or not re.search(r"-00?(?![^\0])", whole):
        return keys
    filled = unknown.sub(lambda date: f"{date[1]}-{max(int(date[2] or 1), 1):02}-01", whole)
    dated = Cells.of(filled.split("\0"), keys.rows)
    if (changed := dated.text != keys.text).any():
        warn(
            f"The day or the month is unknown in {keys.first(changed)}. The value is kept, and "
            "dated the first of its month or year."
        )
    return dated


def _times_of_day(cells: list[str]) -> np.ndarray:
    """Read distinct times of day, giving NaT for what is none. An empty cell is midnight."""
    parts = [[part.strip().removesuffix(".0") for part in cell.split("\t")] for cell in cells]
    digits = max((len(part[0]) for part in parts if part[0].isdecimal()), default=0)
    spelled = []
    for first, *others in parts:
        if first.isdecimal() and digits > 2:  # 930 or 93000, for 09:30
            first = ":".join(re.findall("..", first.zfill(4 if digits <= 4 else 6)))
        clock = ":".join([first or "0", *(other.zfill(2) for other in others)])
        spelled.append("2000-01-01 " + _HOUR.sub(lambda h: f"{h[1]}:{h[2] or '00'}", clock))
    times = Cells.of(spelled, range(len(cells)))
    return np.where(times.where(is_date), parse(times).clock, np.timedelta64("NaT"))


def _holds(column: Column, part: str) -> bool:
    low, high = _RANGES[part]

    def fits(cell: str) -> bool:
        if not _WHOLE(cell):
            return part == "month" and len(cell) > 2 and month(cell) > 0
        return low <= float(cell) <= high

    return sum(map(fits, column.sample)) > 0.9 * len(column.sample)


def _parts(columns: list[Column]) -> dict[str, Column]:
    """Find the parts of a date by their headers. MM is a month, or after an hour a minute."""
    found: dict[str, Column] = {}
    for column in columns:
        said = "".join(word for word in words(column.header) if word not in known.ZONE)
        for part, names in known.DATE_PARTS.items():
            before = {"minute": "hour", "second": "minute"}.get(part)
            follows = not before or (before in found and found[before].place == column.place - 1)
            if said in names and part not in found and follows and _holds(column, part):
                found[part] = column
                break
    return found


def _unnamed_parts(columns: list[Column]) -> dict[str, Column]:
    """Find a year, a month, a day and perhaps a time side by side, by the way that they count."""
    for at in (at for at, column in enumerate(columns) if column.holds_years()):
        found: dict[str, Column] = {}
        for part, column in zip(_IN_A_ROW, columns[at:], strict=False):
            if not _holds(column, part) or not all(map(_WHOLE, column.sample)):
                break
            found[part] = column
            rows = list(zip(*(map(float, c.sample) for c in found.values()), strict=False))
            in_order = rows in (sorted(rows), sorted(rows, reverse=True))
            if "day" in found and in_order and len(set(rows)) == len(rows) >= 10:
                return found
    return {}


def _clock(columns: list[Column], parts: dict[str, Column]) -> list[Column]:
    if "hour" in parts:
        return [parts[part] for part in ("hour", "minute", "second") if part in parts]
    named = [c for c in columns if c.says(known.CLOCK) and not c.says(known.SPAN)]
    found = (c for c in columns if c in named or c.mostly(re.compile(r"\d\d?:\d\d").match))
    return [c for c in found if c.sample and not np.isnat(_times_of_day(c.sample)).any()][:1]


def find_dates(table: Table, options: Options) -> DateColumns | None:
    """Return the columns of the dates, if there are any besides the one named for the values."""
    name, layout, taken = options.date_column, options.date_format, options.column
    if name is False and not options.prices:
        return None
    if isinstance(name, list | tuple):
        return _as_listed([named_column(table, one, "date_column") for one in name], layout)
    free = [c for c in table.columns if taken is None or words(c.name) != words(str(taken))]
    parts = _parts(free)
    if "year" not in parts or not {"day", "day of year"} & set(parts):
        parts = _unnamed_parts(free) or parts
    if any(words(column.header) == ("max",) for column in table.columns):
        parts = {part: c for part, c in parts.items() if words(c.header) != ("min",)}
    day = [parts[part] for part in ("year", "month", "day") if part in parts]
    split = None
    if "year" in parts and "month" in parts and len(day) < len(table.columns):
        split = DateColumns(day, _clock(free, parts) if "day" in parts else [], None, True)
    elif "year" in parts and (of_year := parts.get("day of year")):
        split = DateColumns([parts["year"], of_year], _clock(free, parts), "%Y-%j", True)
    whole = date_column(table, options, needed=options.prices and not split)
    if split and not layout and (whole is None or whole in split.day):
        return split
    if whole is None:
        return None
    if not layout and whole.mostly(re.compile(r"[12]\d{3}").fullmatch):
        return DateColumns([whole], [], None, True)
    return DateColumns([whole], _clock([c for c in free if c is not whole], parts), layout)


def _as_listed(columns: list[Column], layout: str | None) -> DateColumns:
    """Take the caller's columns as a date and a time, or as parts from the year down."""
    if not 0 < len(columns) <= 6:
        raise ValueError("date_column must list 1 to 6 columns, such as ['Year', 'Month', 'Day'].")
    if layout:
        return DateColumns(columns, [], layout)
    if not columns[0].mostly(re.compile(r"\d{1,4}(\.0)?").fullmatch):
        return DateColumns(columns[:1], columns[1:], None)
    by_name = _parts(columns)
    if len(by_name) == len(columns) and "month" in by_name:
        columns = [by_name[part] for part in _RANGES if part in by_name]
    if len(columns) == 2 and not _holds(columns[1], "month"):
        return DateColumns(columns, [], "%Y-%j", True)
    return DateColumns(columns[:3], columns[3:], None, True)
