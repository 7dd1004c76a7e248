"""What counts for each student, where that is not their total. The upload and the term both use it.

The roster may excuse a student, or hold a mark that was given on the platform. To tell such a mark
from one of ours that has come back in a newer export, the marks offered for upload are remembered.
"""

import re
from typing import Any

from evt_course.grading.marking.penalties import EXCUSED, is_excused
from evt_course.grading.marking.roster_column import RosterColumn
from evt_course.grading.marking.script import NOTHING_SENT, Script
from evt_course.students import Student

COUNTS_AS = "counts as"  # the grade sheet's column
FROM_ROSTER, CAPPED = " (from the roster)", " (Moodle's maximum)"
STANDING = re.compile(rf"{EXCUSED}|(?P<mark>.+)({re.escape(FROM_ROSTER)}|{re.escape(CAPPED)})")


def _from_roster(book: RosterColumn, student: Student) -> str:
    points = book.points(student)
    return (book.cell(student) if points is None else f"{points:g}") + FROM_ROSTER


def standing(book: RosterColumn, student: Student, absent: bool) -> str:
    """Return what counts if the roster excuses a student, or has a mark for one who is absent."""
    cell = book.cell(student)
    if is_excused(cell):
        return EXCUSED
    marked = cell.strip("- ") and book.points(student) != 0
    return _from_roster(book, student) if absent and marked else ""


class Standings:
    """Set each script's `counts_as`, and say what the platform will not take as it stands."""

    def __init__(self, book: RosterColumn, offers: dict[str, Any]) -> None:
        self._book, self._offers = book, offers.setdefault(book.column, {})
        self.notices: list[str] = []
        self._replaced: list[str] = []
        self._corrected: list[str] = []

    def _record(self, student: Student, absent: bool, before: list[float]) -> dict[str, Any]:
        """Return `known`, the marks that may be replaced, and `since`, those sent on this row."""
        new = student.id not in self._offers
        row = "|".join(student.row.values()) * (self._book.platform == "Moodle")
        first = {"row": row, "known": [*before], "since": before[-1:]}
        record: dict[str, Any] = self._offers.setdefault(student.id, first)
        if record["row"] != row:
            record |= {"row": row, "since": []}
        if (new or absent) and (held := self._book.points(student)) is not None:
            record["known"] = sorted({*record["known"], held})
        return record

    def _offer(self, script: Script, student: Student, mark: float, record: dict[str, Any]) -> None:
        book, held = self._book, self._book.points(student)
        if mark > book.possible and book.platform == "Moodle":
            mark, script.counts_as = book.possible, f"{book.possible:g}{CAPPED}"
            self.notices.append(f"Moodle takes no mark above {book.most}, so {student} gets that.")
        elif mark > book.possible and book.platform == "Brightspace":
            self.notices.append(
                f"{student} is above the maximum. Brightspace will cut that mark down, unless the "
                "grade item has Can Exceed."
            )
        if held and not book.same(held, mark):
            self._replaced.append(f"{book.cell(student)} for {student}")
        if any(not book.same(each, mark) for each in record["since"]):
            self._corrected.append(str(student))
        for kind in ("known", "since"):
            record[kind] = sorted({*record[kind], mark})

    def _settle(self, script: Script, student: Student, before: list[float]) -> None:
        book, absent = self._book, script.refusal == NOTHING_SENT and not script.total
        cell, held, mark = book.cell(student), book.points(student), script.final
        record = self._record(student, absent, before)
        ours = [*record["known"], *([] if mark is None else [mark])]
        if script.counts_as == EXCUSED:
            if book.platform not in ("", "Canvas") and not is_excused(cell):
                self.notices.append(
                    f"The upload has no new mark for {student}. Excuse them in {book.platform} too."
                )
        elif kept := standing(book, student, absent):
            script.counts_as = kept
            self.notices.append(f"The upload keeps the roster's {cell} for {student}.")
        elif held is not None and not any(book.same(held, each) for each in ours):
            script.counts_as = _from_roster(book, student)
            self.notices.append(
                f"The upload keeps the roster's {cell} for {student}, since it was changed outside "
                "this sheet. To upload their total instead, empty that cell of the roster and give "
                "--roster again."
            )
        elif mark is not None:
            self._offer(script, student, mark, record)

    def apply(self, scripts: list[Script], before: dict[str, list[float]]) -> None:
        """Settle the roster's students. `before` has each submission's earlier totals."""
        listed = set(self._book.roster.students)
        for script in scripts:
            if script.student and script.student in listed:
                self._settle(script, script.student, before.get(script.name, []))
        if self._replaced:
            self.notices.append(f"The upload replaces the roster's {'; '.join(self._replaced)}.")
        # Moodle's importer skips a grade that is newer than the row's "Last modified (grade)". A
        # later date would get past it, but over any mark that was changed in Moodle meanwhile.
        if self._corrected and self._book.platform == "Moodle":
            self.notices.append(
                f"If you have uploaded to Moodle already, it will skip the changed marks of "
                f"{'; '.join(self._corrected)}. Download its worksheet again, and give that as "
                "--roster, before you upload."
            )
