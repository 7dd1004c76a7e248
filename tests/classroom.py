"""Make submissions of the example set, and grade them."""

import csv
import io
import os
import shutil
from copy import deepcopy
from pathlib import Path

import nbformat

from evt_course.authoring.copies import MODEL_HEADING
from evt_course.authoring.master import read_master
from evt_course.authoring.notebook import new_cell
from evt_course.checking.saved import ANSWER_HEADING
from evt_course.grading.batch import grade
from evt_course.grading.running.supervisor import Limits

FIXTURES = Path(__file__).parent / "fixtures"
STORED = Path(__file__).parent / "released" / "stored"
SET = read_master(FIXTURES / "99_example.py")
HERE = ["--unconfined"] * (os.name == "nt")  # what `grade` needs on this system
ROOMY = Limits(seconds=60, megabytes=2000)


def course(folder):
    """A course that holds the example set alone."""
    (folder / "solutions" / "source").mkdir(parents=True, exist_ok=True)
    shutil.copy(FIXTURES / "99_example.py", folder / "solutions" / "source")
    return folder


def solved(answer="Bias falls, variance rises.", before=(), after=(), checks=False):
    """Right answers, with extra code cells before the first question or at the end.

    Cells at the end have the last word, because the checks are then deleted, unless asked for.
    """
    book = deepcopy(SET.solution)
    if after and not checks:
        book.cells = [cell for cell in book.cells if not cell.source.startswith("grader.check")]
    at = next(i for i, cell in enumerate(book.cells) if cell.source.startswith(MODEL_HEADING))
    text = f"{ANSWER_HEADING.format('q6')}\n\n{answer}"
    written = new_cell("markdown", text, ["set-99", "answer-q6"])
    first, last = ([new_cell("code", code) for code in cells] for cells in (before, after))
    cells = book.cells
    book.cells = [*cells[:2], *first, *cells[2 : at - 1], *last, cells[at - 1], written]
    return book


def dumps(book):
    return nbformat.v4.writes(book).encode()


def read_rows(path, delimiter=None):
    text = path.read_bytes().decode("utf-8-sig")
    delimiter = delimiter or max(",;\t", key=text.partition("\n")[0].count)
    return list(csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter))


def write_rows(path, rows, encoding="utf-8-sig", delimiter=","):
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)


class Classroom:
    """A folder of submissions, and the files that grading it writes."""

    def __init__(self, folder):
        self.root, self.inbox = course(folder / "course"), folder / "inbox"
        self.out, self.marking = folder / "grades.csv", folder / "grades-marking"
        self.marks = self.marking / "marks.csv"

    def hand_in(self, name, content):
        path = self.inbox / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else dumps(content))

    def grade(self, limits=ROOMY, **options):
        options = {"unconfined": bool(HERE)} | options
        return grade(self.inbox, "99", self.out, limits, root=self.root, **options)

    @property
    def grades(self):
        return {row["submission"]: row for row in read_rows(self.out)}

    def column(self, name):
        return {submission: row[name] for submission, row in self.grades.items()}

    def feedback(self, name):
        return (self.marking / "feedback" / f"{name}.html").read_text(encoding="utf-8")

    def type_marks(self, marks, **dialect):
        """Type into the marks sheet, and save it in some spreadsheet's way."""
        rows = read_rows(self.marks)
        for row in rows:
            typed = marks.get(row["submission"], {})
            row.update(typed if isinstance(typed, dict) else {"mark": typed})
        write_rows(self.marks, rows, **dialect)
