"""The class list: a platform's exported sheet, or a plain list of ids and names."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

from evt_course.grading.sheets import (
    MOST_COLUMNS,
    TITLE_ROWS,
    Cells,
    Row,
    Sheet,
    as_sheet,
    check_limit,
    tables,
)
from evt_course.material import CourseError
from evt_course.students import Student, id_key, plain, words

# Headings, as `plain` spells them. The first kind of id that every student has becomes `id`.
IDS = (
    "id",
    "orgdefinedid",
    "(student|user|university|candidate|matriculation|registration)?(id)?(number|no|nr)?|sid"
    "|matrikel(nummer|nr)",
    "sisuserid",
    "username|(sis)?login(id)?|netid|rosteridentifier|identifier",
    "e?mail(address|adresse)?",
    "github(username)?",
)
FULL_NAME = "(student|full)?name|student|nom|nombre|naam"
FIRST_NAME = "(first|given|fore)names?|first|vorname|prenom"
LAST_NAME = "(last|family|sur)name|last|nachname"
PARTICIPANT = "Participant "  # Moodle's number for a student, which differs in each assignment
ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+")  # what a spreadsheet makes of a long id
LARGEST = 5_000_000  # bytes
MOST_ROWS = 20_000
ADVICE = "Export the platform's own sheet, or head two columns `id` and `name`."


@dataclass(frozen=True)
class Roster:
    """The students, and the sheet that they came from."""

    students: list[Student]
    platform: str = ""  # Canvas, Moodle, Blackboard or Brightspace; none for a plain list
    sheet: Sheet = field(default_factory=lambda: Sheet([]))

    @cached_property
    def _by_id(self) -> dict[str, list[Student]]:
        own, aliased = defaultdict(list), defaultdict(list)
        for student in self.students:
            own[id_key(student.id)].append(student)
            for key in set(map(id_key, student.aliases)):
                aliased[key].append(student)
        return {key: students for key, students in (aliased | own).items() if key}

    def with_id(self, text: str) -> list[Student]:
        """Return the student who has this id, or else those who have it as an alias."""
        return list(self._by_id.get(id_key(text), []))


def headed(columns: Cells, pattern: str) -> Cells:
    """Return the columns whose headings fit a pattern."""
    return [column for column in columns if plain(column) and re.fullmatch(pattern, plain(column))]


def moodle_maximum(sheet: Sheet) -> str | None:
    """Find a worksheet's "Maximum grade" in any language: one number, all the way down."""
    cells = {column: {row[column] for row in sheet.rows} for column in sheet.columns}
    alike = [c for c, seen in cells.items() if re.fullmatch(r"\d+[.,]\d\d+", "|".join(seen))]
    return next(iter(headed(sheet.columns, "maximumgrade") or alike[::-1]), None)


def _platform(sheet: Sheet) -> str:
    headings = [plain(column) for column in sheet.columns]
    canvas = headings[:2] == ["student", "id"] or headings[:3] == ["lastname", "firstname", "id"]
    if canvas and "section" in headings:
        return "Canvas"
    if "endoflineindicator" in headings:
        return "Brightspace"
    if "username" in headings and re.search("lastaccess|totalpts", " ".join(headings)):
        return "Blackboard"
    labels = {re.sub(r"\d+$", "#", row[sheet.columns[0]].strip()) for row in sheet.rows}
    numbered = len(labels) == 1 and re.fullmatch(r"\D{4,}#", labels.pop())
    translated = numbered and len(headings) > 5 and moodle_maximum(sheet)
    return "Moodle" if translated or {"identifier", "grade"} <= set(headings) else ""


def _table(path: Path) -> tuple[str, list[Cells]]:
    """Split the file by the delimiter that parts most of its rows."""
    found, faults = [], []
    for delimiter, rows in tables(path, LARGEST):
        try:
            found.append((delimiter, list(islice(rows, MOST_ROWS + 1))))
        except CourseError as fault:
            faults.append(fault)

    def parted(table: tuple[str, list[Cells]]) -> tuple[int, bool]:
        return sum(len(cells) > 1 for cells in table[1]), table[0] != ","  # as in "Lee, Ann"

    best = max(found, key=parted, default=None)
    if best is None or (faults and parted(best)[0] <= len(best[1]) / 2):
        raise faults[0]
    delimiter, table = best
    check_limit(path, len(table), MOST_ROWS, "rows")
    check_limit(path, max(map(len, table), default=0), MOST_COLUMNS, "columns")
    return delimiter, [[" ".join(cell.split()) for cell in cells] for cells in table]


def _sheet(path: Path) -> Sheet:
    delimiter, rows = _table(path)
    for at, cells in enumerate(islice(rows, TITLE_ROWS)):
        named = headed(cells, f"{FULL_NAME}|{LAST_NAME}")
        if headed(cells, "|".join(IDS)) and (named or len(cells) >= len(rows[-1])):
            return as_sheet(path, cells, rows[at + 1 :], delimiter)
    if len(rows) > 1 and len(rows[0]) > 5:
        sheet = as_sheet(path, rows[0], rows[1:], delimiter)
        if _platform(sheet):
            return sheet
    # Without headings, an id is told from a name by its digits or its @.
    pairs = [[cell for cell in cells if cell] for cells in rows]
    for at in (0, 1):
        if pairs and all(len(p) == 2 and re.fullmatch(r"\S*[\d@]\S*", p[at]) for p in pairs):
            return Sheet(["id", "name"], [{"id": p[at], "name": p[1 - at]} for p in pairs])
    raise CourseError(f"{path} has no column of ids. {ADVICE}")


def _name(row: Row, platform: str) -> str:
    columns = list(row)
    first, last = headed(columns, FIRST_NAME), headed(columns, LAST_NAME)
    full = headed(columns, FULL_NAME)
    if (first and last) or len(full) > 1:  # then "Student" may hold the ids
        columns = [column for column in columns if plain(column) != "student"]
        full = headed(columns, FULL_NAME)
    if first and (last or full) and not headed(columns, "fullname|student(name)?"):
        return f"{row[first[0]]} {row[(last or full)[0]]}".strip()
    if platform == "Moodle" and not headed(columns, "identifier"):
        return row[columns[1]]
    return row[(full or last)[0]] if full or last else ""


def _has_points(rows: list[Row]) -> bool:
    return any(plain(cell) == "pointspossible" for row in rows for cell in row.values())


def _students(path: Path, sheet: Sheet, platform: str) -> list[Student]:
    # Blackboard names its files by the username, and may leave the student's number out.
    patterns = ("username", *IDS) if platform == "Blackboard" else IDS
    columns = [column for pattern in patterns for column in headed(sheet.columns, pattern)]
    if not headed(sheet.columns, f"(full)?name|{LAST_NAME}"):  # then "Student" holds the names
        columns = [column for column in columns if plain(column) != "student"] or columns
    rows = [row for row in sheet.rows if any(map(plain, row.values()))]  # not a ruled line
    # Canvas's rows of points and of posting policies have no id, wherever its columns now stand.
    if platform == "Canvas" or (not platform and _has_points(rows)):
        rows = [r for r in rows if r[columns[0]] and words(_name(r, "")) != ["student", "test"]]
    participant = (headed(sheet.columns, "identifier") or sheet.columns)[0]
    if platform == "Moodle":  # a row of totals may have been added
        rows = [r for r in rows if re.search(r"\d$", r[participant])]
    ids = {column: [row[column].lstrip("#'") for row in rows] for column in columns}
    if platform == "Moodle":
        ids |= {c: [r[c] for r in rows] for c in sheet.columns if all("@" in r[c] for r in rows)}
        ids.pop(participant, None)
        ids[PARTICIPANT] = [re.sub(r"^\D*", PARTICIPANT, row[participant]) for row in rows]
    if not rows:
        raise CourseError(f"{path} lists no students.")
    column = next((column for column in ids if all(ids[column])), next(iter(ids)))
    students = []
    for at, row in enumerate(rows):
        own, name = ids[column][at], _name(row, platform)
        if not own or ROUNDED.fullmatch(own):
            told = f"the id {own}, which a spreadsheet has rounded" if own else "no id"
            who = name or next(filter(None, row.values()))
            raise CourseError(f"{path}: {who} has {told}. Mend the column {column!r}.")
        others = (cells[at] for cells in ids.values() if cells[at] not in ("", own))
        students.append(Student(own, name or own, tuple(dict.fromkeys(others)), row))
    return students


def read_roster(path: Path) -> Roster:
    """Read a CSV, text or Excel file. Refuse it unless each student has an id of their own."""
    if not path.is_file():
        raise CourseError(f"There is no roster at {path}.")
    sheet = _sheet(path)
    platform = _platform(sheet)
    students = list(dict.fromkeys(_students(path, sheet, platform)))  # a row may stand twice
    for key, count in Counter(id_key(student.id) for student in students).items():
        if count > 1:
            both = " and ".join(str(student) for student in students if id_key(student.id) == key)
            raise CourseError(f"{path} gives one id to {both}.")
    return Roster(students, platform, sheet)
