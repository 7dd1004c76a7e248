"""What the instructor typed cannot be made again, so it is kept twice more beside the sheets."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import product
from pathlib import Path

from evt_course.grading.sheets import Row, Sheet, parse_mark
from evt_course.material import CourseError, read_stored
from evt_helpers._core.files import write_bytes, write_text

FORMAT = 1  # of typed.json; a release reads every format up to its own
COPIES = 10  # of each sheet
NAMED = 10  # answers in a notice
TYPED = ("mark", "comment")
FIELDS = ("question", "submission", "id", *TYPED)
WITHDRAW = "withdraw"

Place = tuple[str, str]  # a question, and the id of an answer to it


def _some(items: list[str]) -> str:
    more = f"; and {len(items) - NAMED} more" * (len(items) > NAMED)
    return "; ".join(items[:NAMED]) + more


def _change(column: str, was: str, now: str) -> str:
    """Say how a cell has changed, if it has."""
    if column == "comment":
        return "the comment" * (now.lower() != WITHDRAW and now.split() != was.split())
    changed = parse_mark(now) not in (None, parse_mark(was))
    return f"{'withdrawn' if was == WITHDRAW else was} to {now}" * changed


def withdraw(rows: list[Row]) -> None:
    """Empty each cell that says "withdraw", and the same cell in that answer's other rows."""
    cells = list(product(rows, TYPED))
    gone = {(row["id"], c) for row, c in cells if row.get(c, "").strip().lower() == WITHDRAW}
    for row, column in cells:
        row[column] = "" if (row["id"], column) in gone else row.get(column, "")


class Memory:
    """`typed.json`: the last mark and comment for each answer, from which a blank is filled."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.rows: list[Row] | None = None
        self.entered: set[Place] = set()  # on the marking page, where a change is no surprise
        self._earlier: dict[Place, Row] = {}  # as remembered, under the ids of today
        self._restored: list[str] = []
        self._changed: list[str] = []
        if not path.exists():
            return
        try:
            stored = read_stored(path, FORMAT)
            self.rows = [{field: str(row[field]) for field in FIELDS} for row in stored["typed"]]
        except (ValueError, TypeError, LookupError) as error:
            advice = "Delete it: the marks sheet keeps your marks."
            raise CourseError(f"{path} is damaged. {advice}") from error

    def restore(self, rows: list[Row], remembered: list[Row], sheet: Sheet) -> None:
        """Fill the blanks in one question's rows, and add the rows that have gone."""
        for earlier in remembered:
            place = earlier["question"], earlier["id"]
            where = f"{earlier['question']} of {earlier['submission']}"
            self._earlier[place] = earlier
            if not (own := [row for row in rows if row["id"] == earlier["id"]]):
                own = [dict.fromkeys(sheet.columns, "") | earlier | dict.fromkeys(TYPED, "")]
                rows += own
            for column in filter(earlier.get, TYPED):
                was = earlier[column]
                now = next(filter(None, (row.get(column, "").strip() for row in own)), "")
                if not now and was != WITHDRAW:
                    own[0][column] = sheet.number(parse_mark(was)) if column == "mark" else was
                    self._restored += [where] * (where not in self._restored)
                elif now and place not in self.entered and (change := _change(column, was, now)):
                    self._changed.append(f"{where}: {change}")

    def notices(self) -> Iterator[str]:
        """Tell of what was put back, and of changes, which may come from an older copy."""
        if self._restored:
            yield (
                "The marks sheet was blank where something had been typed, so that is put back: "
                f"{_some(self._restored)}. To take something back, type {WITHDRAW} over it."
            )
        if self._changed:
            yield f"Changed in the sheets: {_some(self._changed)}."

    def save(self, rows: list[Row]) -> None:
        """Remember what these rows hold. Where that is no mark, the earlier one stays."""
        typed: dict[Place, Row] = {}
        for row in rows:
            key, mark = (row["question"], row["id"]), row["mark"].strip()
            number, most = parse_mark(mark), parse_mark(row.get("out_of", ""))
            if mark and (number is None or number > (most or number)):
                mark = self._earlier.get(key, {}).get("mark", "")
            cells = {field: row.get(field, "") for field in FIELDS} | {"mark": mark}
            if mark or cells["comment"].strip():
                typed[key] = {f: typed.get(key, {}).get(f) or cells[f] for f in FIELDS}
        for key, earlier in self._earlier.items():  # so that it is told if the mark comes back
            if earlier["mark"] and not typed.get(key, {}).get("mark"):
                typed[key] = typed.get(key, earlier | {"comment": ""}) | {"mark": WITHDRAW}
        stored = {"format": FORMAT, "typed": list(typed.values())}
        write_text(json.dumps(stored, ensure_ascii=False) + "\n", self._path)


def keep_copy(sheet: Path, folder: Path) -> None:
    """Copy a sheet into a folder, unless a copy there is the same, and drop the oldest."""
    if not sheet.is_file():
        return
    content = sheet.read_bytes()
    copies = sorted(path for path in folder.glob("*Z-*") if path.name.endswith(f"Z-{sheet.name}"))
    if not any(path.read_bytes() == content for path in copies):
        write_bytes(content, folder / f"{datetime.now(UTC):%Y-%m-%dT%H%M%S.%f}Z-{sheet.name}")
        for path in copies[: 1 - COPIES]:
            path.unlink()
