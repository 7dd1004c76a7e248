"""One set's column of the roster: which it is, its maximum, and what it holds."""

import re

from evt_course.grading.collecting.roster import Roster, headed, moodle_maximum
from evt_course.grading.sheets import parse_mark
from evt_course.material import CourseError
from evt_course.students import Student, plain, words

MARKS_COLUMN = {
    "Canvas": re.compile(r"(?P<title>.+) \(\d+\)"),
    "Blackboard": re.compile(r"(?P<title>.+?) \[[^\d\]]*(?P<most>[\d.,]*\d)?.*\] ?\|\d+"),
    "Brightspace": re.compile(r"(?P<title>.+) Points Grade(?: <\D*(?P<most>[\d.,]*\d)?.*>)?"),
}


class RosterColumn:
    """The column for a set's marks. It need not be there yet."""

    def __init__(self, roster: Roster, set_id: str, possible: float, wanted: str = "") -> None:
        self.roster, self.platform, self.possible = roster, roster.platform, possible
        self.notices: list[str] = []
        form = MARKS_COLUMN.get(roster.platform)
        found = (form.fullmatch(column) for column in roster.sheet.columns if form)
        self.assignments = {match[0]: match for match in found if match}
        self.column = self._column(set_id, wanted)
        self.most = self._most()
        self.scale = (parse_mark(self.most) or possible) / possible

    def _column(self, set_id: str, wanted: str) -> str:
        columns, title = self.roster.sheet.columns, f"Set {set_id}"
        if self.platform == "Moodle":
            if not (most := moodle_maximum(self.roster.sheet)):
                raise CourseError(
                    "This worksheet has no maximum grade. Grade it by points in Moodle."
                )
            return next(iter(headed(columns, "grade")), columns[columns.index(most) - 1])
        titles = {c: match["title"] for c, match in self.assignments.items()}
        if not self.platform:
            return wanted or title
        if wanted:
            fits = [c for c in titles if plain(wanted) in (plain(c), plain(titles[c]))]
            if len(fits) != 1:
                raise CourseError(
                    f"--column must name one of these: {'; '.join(titles) or 'none'}."
                )
            return fits[0]
        number = re.compile(rf"\b(set|exercises?) ?0*{set_id.lstrip('0').lower()}\b")
        fits = [c for c in titles if number.search(" ".join(words(titles[c])))]
        blank = not any(
            parse_mark(s.row[c]) is not None for s in self.roster.students for c in titles
        )
        if len(fits := fits or list(titles) * blank) == 1:
            return fits[0]
        self.notices.append(
            f"No one column of the roster is plainly this set's, so the upload has a new one, "
            f"{title}. To fill in one that is there, name it with --column."
        )
        return f"{title} Points Grade" if self.platform == "Brightspace" else title

    def _most(self) -> str:
        """Return the platform's maximum for the column, as it is written there."""
        sheet = self.roster.sheet
        if self.platform == "Moodle":
            return self.roster.students[0].row[moodle_maximum(sheet) or ""]
        if self.platform == "Canvas":
            points = (row for row in sheet.rows if "Points Possible" in row[sheet.columns[0]])
            return next(points, {}).get(self.column, "")
        return self.column in self.assignments and self.assignments[self.column]["most"] or ""

    def cell(self, student: Student) -> str:
        """Return what the roster holds for a student, as it is written there."""
        return student.row.get(self.column, "")

    def points(self, student: Student) -> float | None:
        """Return the roster's mark for a student in the set's own points, if it is a number."""
        mark = parse_mark(self.cell(student))
        return None if mark is None else round(mark / self.scale, 4)

    def same(self, points: float, other: float) -> bool:
        """Tell whether the platform would show two marks, in the set's points, as one."""
        places = len(re.sub(r"^\d*[.,]?", "", self.most)) if self.platform == "Moodle" else 2
        return abs(points - other) * self.scale < 0.6 * 10 ** -min(places, 2)
