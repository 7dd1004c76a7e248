"""CSV files that pass through a spreadsheet and come back."""

import csv
import io
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Literal
from zipfile import BadZipFile

from evt_course.material import CourseError
from evt_helpers._core.files import decode, write_text

# A spreadsheet would calculate a cell that starts so. A negative number may stay a number.
FORMULA = re.compile(r"(?!-\d+[.,]?\d*\Z)'*\s*[=+\-@]")
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how .xlsx, .ods and .xls files begin
TITLE_ROWS = 12  # the headings are looked for among these
LARGEST = 50_000_000  # bytes
LONGEST_LINE = 200_000  # characters
MOST_COLUMNS = 2_000
MOST_CELLS = 2_000_000
# What é, ü, ä, ç, è and ’ of Mac Roman become within a word, when read as another encoding.
MAC_ROMAN = re.compile(
    r"[a-z](?:[ŽŸŠ‡\x8d-\x90\x9d]|Õ[a-z]|[\u4e00-\u9fff](?![^\0-~]))|[A-Z][ŽŸŠ‡][a-z]"
)

Row = dict[str, str]
Cells = list[str]


@dataclass
class Sheet:
    """A table of text."""

    columns: list[str]
    rows: list[Row] = field(default_factory=list)
    delimiter: str = ","

    def number(self, value: float | None) -> str:
        """Write a mark. Where semicolons part the columns, the decimal sign is a comma."""
        text = "" if value is None else f"{value:g}"
        return text.replace(".", ",") if self.delimiter == ";" else text

    def write(self, path: Path, bom: bool = True, quoted: bool = False) -> None:
        """Write UTF-8, with the byte-order mark that Excel needs, and no cell as a formula."""
        text = io.StringIO()
        quoting: Literal[0, 1] = csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL
        writer = csv.writer(text, delimiter=self.delimiter, quoting=quoting)
        for cells in [self.columns, *([r.get(c, "") for c in self.columns] for r in self.rows)]:
            writer.writerow("'" + c if FORMULA.match(c) and c != "-" else c for c in cells)
        try:
            write_text("\ufeff" * bom + text.getvalue(), path)
        except PermissionError as error:
            raise CourseError(
                f"Cannot write {path}. If a spreadsheet has it open, close it, and run the "
                "command again. What has been graded is kept."
            ) from error


def parse_mark(text: str) -> float | None:
    """Read "1.5" or "1,5". Return None for anything else."""
    match = re.fullmatch(r"\d+[.,]?\d*|[.,]\d+", text.strip())
    return float(match[0].replace(",", ".")) if match else None


def _unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell


def check_limit(path: Path, size: int, limit: int, what: str) -> None:
    """Refuse a file that is too large to be a class's sheet."""
    if size > limit:
        raise CourseError(
            f"{path} is over the limit of {limit:,} {what}. Is it the right file? If so, save "
            "only the rows and columns that are needed."
        )


def _text(path: Path, content: bytes) -> str:
    text, encoding = decode(content)
    if "utf" not in encoding and (odd := MAC_ROMAN.search(text)):
        raise CourseError(
            f"{path} seems to be saved as Mac Roman, which garbles accents: see "
            f"{text[max(0, odd.start() - 8) : odd.end() + 8]!r}. Save it again as CSV UTF-8."
        )
    longest = max(map(len, io.StringIO(text, newline="")), default=0)
    check_limit(path, longest, LONGEST_LINE, "characters in a line")
    return re.sub(r"(?i)\A\ufeff*(sep=.[\r\n]+)?|(?<![\x00\x1a])[\x00\x1a]++\s*+\Z", "", text)


def _workbook(path: Path, content: bytes) -> list[Cells]:
    from python_calamine import CalamineError, CalamineWorkbook

    from evt_helpers._reading.workbook import check_unpacked

    try:
        if content.startswith(b"PK"):
            check_unpacked(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        pages = (book.get_sheet_by_name(name).to_python() for name in book.sheet_names)
        rows = next(filter(None, pages), [])
    except ValueError as error:
        raise CourseError(f"{path} is too large to read. Save its table as CSV.") from error
    except (CalamineError, BadZipFile, zlib.error, RuntimeError) as error:
        raise CourseError(f"{path} cannot be read as a spreadsheet. Save it as CSV.") from error
    return [[f"{c:.15g}" if isinstance(c, float) else str(c) for c in row] for row in rows]


def tables(path: Path, largest: int = LARGEST) -> Iterator[tuple[str, Iterator[Cells]]]:
    """Yield each delimiter that a file might have, with the rows that it would give."""
    check_limit(path, path.stat().st_size, largest, "bytes")
    content = path.read_bytes()
    if content.startswith(WORKBOOKS):
        yield ",", (cells for cells in _workbook(path, content) if any(map(str.strip, cells)))
        return
    text = _text(path, content)

    def rows(delimiter: str) -> Iterator[Cells]:
        spaced = f"{delimiter} " in re.split("[\r\n]", text, maxsplit=1)[0]  # as people type
        stream = io.StringIO(text, newline="")
        lines = csv.reader(stream, delimiter=delimiter, strict=True, skipinitialspace=spaced)
        try:
            yield from ([*map(_unguarded, cells)] for cells in lines if any(map(str.strip, cells)))
        except csv.Error as error:
            raise CourseError(f"{path}, line {lines.line_num}: {error}. Mend that line.") from error

    for delimiter in ",;\t|":
        yield delimiter, rows(delimiter)


def as_sheet(path: Path, header: Cells, body: list[Cells], delimiter: str) -> Sheet:
    """Give each column a heading of its own, and leave out those that hold nothing at all."""
    check_limit(path, len(header), MOST_COLUMNS, "columns")
    check_limit(path, len(header) * len(body), MOST_CELLS, "cells")
    if long := next((cells for cells in body if any(map(str.strip, cells[len(header) :]))), None):
        raise CourseError(
            f"{path} has a row with more cells than headings: {delimiter.join(long)[:60]!r}. Give "
            "each column a heading, and put quotes round any cell that holds a comma."
        )
    body = [cells + [""] * (len(header) - len(cells)) for cells in body]
    columns = {
        i: name if name and name not in header[:i] else f"column {i + 1}"
        for i, name in enumerate(header)
        if name or any(cells[i].strip() for cells in body)
    }
    rows = [{name: cells[i] for i, name in columns.items()} for cells in body if cells != header]
    return Sheet(list(columns.values()), rows, delimiter)


def read_sheet(path: Path, required: Sequence[str], optional: Sequence[str] = ()) -> Sheet:
    """Read a sheet in any of the ways that Excel saves one, or refuse it."""
    known = {*required, *optional}
    for delimiter, rows in tables(path):
        header: Cells = []
        with suppress(CourseError):  # with the wrong delimiter, quotes make no sense
            for cells in islice(rows, TITLE_ROWS):
                header = [c.lower() if c.lower() in known else c for c in map(str.strip, cells)]
                if set(required) <= set(header):
                    break
        if set(required) <= set(header):
            return as_sheet(path, header, list(rows), delimiter)
    raise CourseError(
        f"{path} is not a CSV file with the columns {', '.join(required)}, so it is left as it "
        "is. Put those headings back, or choose another --out."
    )
