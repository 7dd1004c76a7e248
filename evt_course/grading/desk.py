"""`evt-course mark`: keep a class open, and take what is typed on the page into its sheets."""

import math
import threading
import time
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from evt_course.authoring.exercise_set import Question
from evt_course.authoring.master import read_sets
from evt_course.grading.batch import ended_like_ctrl_c
from evt_course.grading.collecting.notebook_file import printable
from evt_course.grading.gradebook import Edit, Gradebook
from evt_course.grading.marking.grade_sheet import PENALTY, Grades
from evt_course.grading.marking.keeping import WITHDRAW
from evt_course.grading.marking.marks_sheet import Marks, answer_id, usable
from evt_course.grading.marking.page import views
from evt_course.grading.marking.page.server import Server
from evt_course.grading.marking.penalties import FORMS, deduction, is_excused
from evt_course.grading.marking.script import Script
from evt_course.grading.reporting.outputs import Outputs
from evt_course.grading.running.state import State
from evt_course.grading.running.supervisor import Limits
from evt_course.material import ROOT, CourseError

LONGEST_COMMENT = 5000  # characters
BETWEEN_COPIES = 300  # seconds; a copy at every keystroke would soon push out the older ones


class _Invalid(Exception):
    """What was typed is no mark or penalty. The message says what is."""


def _cell(field: str, text: str, question: Question) -> str:
    """Return what to write in the sheet for a field of the page, or refuse it."""
    withdrawn = text.lower() == WITHDRAW
    if field == "comment":
        if len(text) > LONGEST_COMMENT:
            raise CourseError(f"A comment has at most {LONGEST_COMMENT:,} characters.")
        return text or WITHDRAW
    if field == PENALTY:
        if not (withdrawn or text and deduction(text, 0) is not None):
            raise _Invalid(f"Type a penalty as {FORMS}.")
        return "0" if withdrawn else text
    if not (withdrawn or usable(text, question)):
        raise _Invalid(f"A mark is a number from 0 to {question.points:g}.")
    return text


def _penalised(script: Script, text: str, scripts: list[Script]) -> list[Script]:
    """Return who gets a penalty: the group, but for those with another. An excuse is personal."""
    if not script.group or is_excused(text) or is_excused(script.penalty):
        return [script]
    return [s for s in scripts if (s.group, s.penalty) == (script.group, script.penalty)]


class Desk:
    """A class that is open for marking. The files have the last word, so others may edit them."""

    def __init__(self, out: Path, root: Path = ROOT) -> None:
        self._files = Outputs(out)
        if not (set_id := State(self._files.state).set_id):
            raise CourseError(
                f"{out} has no {self._files.folder.name} beside it. Name the sheet that "
                "`evt-course grade` wrote, which is its --out."
            )
        (self._exercises,) = read_sets([set_id], root)
        self._turn = threading.Lock()
        self._seen: list[object] = []
        self._events: list[str] = []
        self._copied = -math.inf
        with self._files.locked():
            if waiting := len(self._open()):
                raise CourseError(
                    f"{waiting} notebooks have yet to be run with these tests. Run `evt-course "
                    f"grade` with --set {set_id} --out {out} again first. Your marks are kept."
                )
            self._take_in()

    def _contents(self) -> list[object]:
        paths = (self._files.state, self._files.grades, self._files.marks)
        return [path.exists() and path.read_bytes() for path in paths]

    def _open(self) -> list[Script]:
        """Read the class, and return the scripts that have not been run."""
        self._book = Gradebook(self._files, self._exercises)
        self._book.list_class()
        return self._book.recall_outcomes(Limits(0, 0))

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """Note what has been written. If that fails half way, the class is read afresh."""
        self._seen = []
        yield
        self._seen = self._contents()

    def _take_in(self) -> None:
        """Take in the files as another hand has left them."""
        self._book.keep_copies()
        with self._writing():
            self._book.take_in()
            told = self._book.notices
            self._book.take_in()  # what is not said again has happened once, and stays on show
        self._events += [notice for notice in told if notice not in self._book.notices]

    def _save(self, edit: Edit) -> None:
        if time.monotonic() - self._copied > BETWEEN_COPIES:
            self._book.keep_copies()
            self._copied = time.monotonic()
        with self._writing():
            self._book.take_in(edit)

    @contextmanager
    def _held(self, wait: bool = False) -> Iterator[None]:
        """Hold the files, once whatever another hand has changed in them is taken in."""
        with self._turn, self._files.locked(wait):
            if (now := self._contents()) != self._seen:
                if now[:2] != self._seen[:2]:  # a run, or a typed id, may change the class
                    self._open()
                self._take_in()
            yield

    def _told(self) -> list[str]:
        problems = self._book.problems.items()
        wrong = [f"Not counted, in {path.name}: {line}." for path, ls in problems for line in ls]
        return [*wrong, *self._events, *self._book.notices]

    def _find(self, question: str, student: str) -> tuple[Question, Script] | None:
        questions = (q for q in self._exercises.questions if q.name == question)
        scripts = (s for s in self._book.scripts if views.handle(s) == student)
        return next(zip(questions, scripts, strict=False), None)

    def page(self, question: str, student: str) -> str:
        """Return the page of an answer, or else the overview."""
        with self._held():
            if found := self._find(question, student):
                return views.answer(self._book.scripts, *found, self._told())
            return views.overview(self._book.scripts, self._told())

    def enter(self, entry: dict[str, str]) -> dict[str, Any]:
        """Save one field, unless its answer or its value has changed since the page showed it."""
        field, text = entry["field"], printable(entry["value"]).strip()
        with self._held():
            found = self._find(entry["question"], entry["student"])
            if not found or answer_id(found[1], found[0]) != entry["answer"]:
                raise CourseError("This student's work has changed. Reload the page.")
            question, script = found
            if (held := views.typed(script, question)[field]) not in (entry["was"], text):
                return {"held": held, "clash": True}
            try:
                cell = _cell(field, text, question)
            except _Invalid as error:
                return {"held": held, "invalid": str(error)}

            def edit(marks: Marks, grades: Grades) -> None:
                if field == PENALTY:
                    grades.enter_penalty(_penalised(script, cell, self._book.scripts), cell)
                else:
                    marks.enter(script, question, field, cell)

            self._save(edit)
            return {
                "held": views.typed(script, question)[field],
                "standing": views.standing(script, question),
                "tally": views.Pile(question, self._book.scripts).tally,
            }

    def hand_back(self, wait: bool = False) -> dict[str, Any]:
        """Write the upload and the feedback, and say where they are."""
        with self._held(wait), self._writing():
            book, files = self._book, self._files
            notices = book.hand_back()
            named = any(script.student for script in book.scripts)
            upload = files.upload if book.upload else "none, since `grade` was given no --roster"
            feedback = files.feedback if named else files.folder / "feedback"
            lines = [f"Upload: {upload}", f"Feedback: {feedback}", f"Grades: {files.grades}"]
            return {"lines": lines + notices + self._told()}


def mark(out: Path, browser: bool = True, root: Path = ROOT) -> int:
    """Serve the page until Ctrl-C, and leave the upload up to date."""
    desk = Desk(out, root)
    with Server(desk) as server, suppress(KeyboardInterrupt), ended_like_ctrl_c():
        print(f"Mark at {server.address}\nPress Ctrl-C here when you have done.", flush=True)
        if browser:  # in a thread, since a browser in the terminal would block until it closed
            threading.Thread(target=webbrowser.open, args=[server.ticket()], daemon=True).start()
        server.serve_forever()
    print(*desk.hand_back(wait=True)["lines"], sep="\n")
    return 0
