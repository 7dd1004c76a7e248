"""Turn the practice set into one student's: the notebook to send, and the set to grade it by."""

import re
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd
from nbformat import NotebookNode

from evt_course.authoring import notebook
from evt_course.authoring.exercise_set import ExerciseSet
from evt_course.cases.answer_sheet import Sheet
from evt_course.cases.loading import pack
from evt_course.checking.saved import OWN_CASE, SCORE_HEADING
from evt_course.students import Student

PRACTICE = "cases.practice_case("  # in the cell that loads the data, which has a text cell above it
ABOUT = """\
**This case was made for {who}.** Nobody else has these losses, and a classmate's troubles may not \
be yours. Put this file in your workbook's `exercises` folder. The folded cell below holds the \
data: run it, and leave it as it is. Here the checks look only at the *form* of an answer, so \
"answered" does not mean that you are right. The last value that you check is the one that is \
marked. For checks that say whether you are right, work the practice case first."""
DATA = '''\
# Your data. Run this cell, and do not change it.
from evt_course import cases

losses = cases.own_case("{label}", """
{packed}
""")'''
CLOSING = f"""\
{SCORE_HEADING}

It is not known until the notebook is graded. Choose **Kernel > Restart Kernel and Run All \
Cells**, see that every check says "answered", save, and hand in this one file."""


def _data_cell(exercises: ExerciseSet) -> int | None:
    cells = enumerate(exercises.student.cells)
    return next((at for at, c in cells if c.cell_type == "code" and PRACTICE in c.source), None)


def has_cases(exercises: ExerciseSet) -> bool:
    """Tell whether a set can be made personal."""
    return _data_cell(exercises) is not None


def label(student: Student) -> str:
    """Return a student's id in a form that needs no quoting."""
    return student.id.encode().hex()


def label_in(cells: Iterable[NotebookNode]) -> str | None:
    """Return the label of the student for whom a notebook was made, if it is a personal one."""
    found = (OWN_CASE.search(cell.source) for cell in cells if cell.cell_type == "code")
    return next((match[1] for match in found if match), None)


def personal_notebook(exercises: ExerciseSet, student: Student, losses: pd.Series) -> NotebookNode:
    """Return the practice notebook, with a student's data and without a score."""
    at, cells = _data_cell(exercises) or 0, exercises.student.cells
    who = re.sub(r"[\\`*_<>\[\]&]", lambda sign: f"\\{sign[0]}", str(student)).replace("$", "＄")
    data = DATA.format(label=label(student), packed=pack(losses))
    own = [
        notebook.new_cell("markdown", ABOUT.format(who=who)),
        notebook.new_cell("code", data, [notebook.FOLDED]),
    ]
    closing = notebook.new_cell("markdown", CLOSING)
    return notebook.assemble(
        [*cells[: at - 1], *own, *cells[at + 1 : -2], closing], **exercises.student.metadata
    )


def personal_set(exercises: ExerciseSet, losses: pd.Series, sheet: Sheet) -> ExerciseSet:
    """Return the set with these data pinned in its opening code, and the sheet in its hidden tests.

    The sheet holds the losses too, so the hidden tests can judge in any process.
    """
    sheet = sheet | {"losses": pack(losses)}
    pin = f"from evt_course.cases.loading import pin\npin({sheet['losses']!r})\ndel pin"
    cells = exercises.student.cells
    cells = [cells[0], NotebookNode(cell_type="code", source=pin, metadata={}), *cells[1:]]
    questions = [
        q if q.written else replace(q, hidden=f"{q.hidden}\nSHEET = {sheet!r}\n")
        for q in exercises.questions
    ]
    student = NotebookNode(exercises.student, cells=cells)
    return replace(exercises, student=student, questions=questions, personal=True)
