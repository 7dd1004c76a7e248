"""Read a grade sheet, of any release, for what each of its rows adds to the term."""

import json
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from evt_course.grading.collecting.register import OPTIONS, ROSTER
from evt_course.grading.collecting.roster import PARTICIPANT, ROUNDED, read_roster
from evt_course.grading.marking.class_list import MAY_HAVE_SENT, NOT_MATCHED
from evt_course.grading.marking.grade_sheet import (
    FLAG,
    GONE,
    GRADE_COLUMNS,
    PENALTY,
    QUESTION,
    STUDENT_COLUMNS,
)
from evt_course.grading.marking.own_cases import NO_CASE
from evt_course.grading.marking.penalties import EXCUSED, deduction, in_points, is_excused
from evt_course.grading.marking.roster_column import RosterColumn
from evt_course.grading.marking.script import NOTHING_SENT
from evt_course.grading.marking.standing import COUNTS_AS, STANDING, standing
from evt_course.grading.sheets import Row, parse_mark, read_sheet
from evt_course.material import CourseError
from evt_course.students import words


@dataclass(frozen=True)
class Entry:
    """One row of one sheet."""

    sheet: str
    id: str
    name: str
    mark: float | None
    excused: bool
    final: bool
    remarks: tuple[str, ...]

    @property
    def spelling(self) -> str:
        """The name, whichever way round it is written."""
        return " ".join(sorted(words(self.name)))


def _mark(row: Row, possible: float) -> tuple[float | None, bool, str]:
    """Return the mark that counts, whether it is final, and what there is to say of it."""
    if (kept := STANDING.fullmatch(row.get(COUNTS_AS, "").strip())) and kept["mark"]:
        mark = parse_mark(kept["mark"])
        return mark, mark is not None, f"counts as {kept[0]}"
    total, penalty = parse_mark(row["total"]), in_points(row.get(PENALTY, ""))
    marks = [parse_mark(cell) for column, cell in row.items() if QUESTION.fullmatch(column.lower())]
    earned = sum(filter(None, marks))
    if total is None:
        return None, False, "has no total"
    if any(doubt in row.get("note", "") for doubt in (MAY_HAVE_SENT, NOT_MATCHED, NO_CASE)):
        return total, False, "has a file whose sender is in doubt"
    if None in marks and (total or deduction(penalty, possible) != possible):
        return total, False, "is not fully marked"
    if (off := deduction(penalty, earned)) is None or abs(max(0, earned - off) - total) > 0.006:
        return total, True, "has a total that its row does not add up to: run `grade` again"
    return total, True, ""


class TermSheet:
    """One set's grade sheet."""

    def __init__(self, name: str, path: Path) -> None:
        sheet = read_sheet(path, GRADE_COLUMNS, [*STUDENT_COLUMNS, PENALTY, COUNTS_AS, FLAG])
        rows = [row for row in sheet.rows if row["status"] != GONE and row["submission"]]
        self.name, self.delimiter = name, sheet.delimiter
        self.possible = max((parse_mark(row["possible"]) or 0 for row in rows), default=0)
        if COUNTS_AS not in sheet.columns and self.possible:
            self._add_standings(rows, path.with_name(f"{path.stem}-marking"))
        self.entries = [self._entry(row) for row in rows]

    def _add_standings(self, rows: list[Row], folder: Path) -> None:
        """Ask the roster that was kept, since sheets of format 2 do not say who is excused."""
        if not (kept := folder / "class" / ROSTER).exists():
            return
        try:
            set_id = json.loads((folder / "state.json").read_bytes())["set"]
            column = json.loads(kept.with_name(OPTIONS).read_bytes()).get("column", "")
        except (OSError, ValueError, TypeError, LookupError, AttributeError) as error:
            raise CourseError(f"{folder} is damaged. Run `grade` on that set again.") from error
        book = RosterColumn(read_roster(kept), set_id, self.possible, column)
        for row in rows:
            absent = row["status"] == NOTHING_SENT and not parse_mark(row["total"])
            for student in book.roster.with_id(row.get("id", "")):
                row[COUNTS_AS] = standing(book, student, absent)

    def _entry(self, row: Row) -> Entry:
        own_id, file = row.get("id", "").strip(), PurePosixPath(row["submission"])
        if ROUNDED.fullmatch(own_id):
            raise CourseError(
                f"{self.name}: a spreadsheet has rounded the id {own_id}. Run `grade` again."
            )
        excused = row.get(COUNTS_AS, "").strip() == EXCUSED or is_excused(row.get(PENALTY, ""))
        mark, final, remark = (
            (None, True, f"is {EXCUSED}") if excused else _mark(row, self.possible)
        )
        remarks = [remark, row.get(FLAG, "").strip() and f"is flagged: {row[FLAG]}"]
        return Entry(
            self.name,
            "" if own_id.startswith(PARTICIPANT) else own_id,
            row.get("student", "").strip() or str(file.with_suffix("")),
            mark,
            excused,
            final,
            tuple(f"{self.name} {remark}" for remark in remarks if remark),
        )
