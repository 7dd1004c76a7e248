"""Turn a workbook's sheet into rows of text cells."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date
from typing import Any

from .._core.text import words
from .grid import TOO_LARGE, Grid, Row, check_size, is_data

MAX_UNPACKED = 1_000_000_000
MAX_CELLS = 50_000_000


def check_unpacked(data: bytes) -> None:
    """Refuse a workbook that would fill the memory: a sheet is held as a full rectangle."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        check_size(sum(part.file_size for part in parts), MAX_UNPACKED, "Unpacked, the workbook")
        for part in (part for part in parts if "worksheets/" in part.filename):
            height, width, tail = 0, 26, b""
            with archive.open(part) as stream:
                while more := stream.read(1 << 22):
                    chunk, tail = tail + more, more[-200:]
                    # Cells that close at once, as <c r="AB1" s="2"/>, hold only a style.
                    for name in set(re.findall(rb' r="([A-Z]{2,3})\d+"[^<>/]*>', chunk)):
                        width = max(width, sum((c - 64) * 26**i for i, c in enumerate(name[::-1])))
                    if last := re.match(rb'(?s).* r="[A-Z]+(\d+)"[^<>/]*>', chunk):
                        height = max(height, int(last[1]))
            if height * width > MAX_CELLS:
                raise ValueError(
                    f"A sheet spans {height:,} rows and {width:,} columns, over the limit of "
                    f"{MAX_CELLS:,} cells. Look for a stray cell far from the table. {TOO_LARGE}"
                )


def _text(value: Any) -> str:
    """Write a workbook's cell so that it can be read in one way only."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." else text  # 1.2340 has no thousands mark
    return value.isoformat() if isinstance(value, date) else str(value).replace("\0", "\ufffd")


def open_workbook(data: bytes, sheet: str | None) -> Grid:
    """Return the sheet that is named, or else the only one with data."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    def grid(name: str) -> Grid:
        cells = book.get_sheet_by_name(name)

        def rows() -> Iterator[Row]:
            for number, row in enumerate(cells.iter_rows() if cells.height else [], 1):
                yield number, ["" if cell == "" else _text(cell) for cell in row]

        return Grid(rows)

    try:
        if data.startswith(b"PK"):
            check_unpacked(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None:
            names = [name for name in book.sheet_names if name == sheet] or [
                name for name in book.sheet_names if words(name) == words(str(sheet))
            ]
            if len(names) != 1:
                raise ValueError(f"There is no sheet {sheet!r}. The sheets are {book.sheet_names}.")
            return grid(names[0])
        shown = (s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible)
        grids = {name: grid(name) for name in shown}
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise ValueError(
            f"Cannot open this as a workbook ({error}). If it is a zip archive, unpack it. If it "
            "is damaged or has a password, save it again as xlsx or CSV."
        ) from None
    filled = {name: sum(is_data(row) for _, row in g.head()) for name, g in grids.items()}
    tables = [name for name in grids if filled[name] > 1] or [n for n in grids if filled[n]]
    if not tables:
        raise ValueError(f"The workbook is empty, or holds no numbers: {book.sheet_names}.")
    if len(tables) > 1:
        raise ValueError(f"Several sheets hold data: {tables}. Pass the right one as sheet=.")
    return grids[tables[0]]
