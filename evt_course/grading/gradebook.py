"""One set's class as it is stored: what `grade` and `mark` both open, add to and write out."""

from collections.abc import Callable
from copy import deepcopy
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from evt_course.authoring.exercise_set import ExerciseSet
from evt_course.cases.key import read_key
from evt_course.grading.collecting.extract import digest, opening_code
from evt_course.grading.collecting.recognition import Recogniser
from evt_course.grading.collecting.register import Register
from evt_course.grading.marking.class_list import class_list
from evt_course.grading.marking.grade_sheet import GRADE_COLUMNS, Grades
from evt_course.grading.marking.keeping import keep_copy
from evt_course.grading.marking.marks_sheet import Marks
from evt_course.grading.marking.own_cases import give_cases
from evt_course.grading.marking.recalled import RecalledScript, recall
from evt_course.grading.marking.script import Script
from evt_course.grading.reporting.outputs import Outputs
from evt_course.grading.reporting.pages import write_pages
from evt_course.grading.reporting.upload import Upload, write_feedback_zip
from evt_course.grading.running.state import State
from evt_course.grading.running.supervisor import Limits
from evt_course.grading.sheets import Sheet, read_sheet

Edit = Callable[[Marks, Grades], None]


def outcome_key(script: Script) -> str:
    """Return a hash of all that an outcome depends on."""
    tests = [part for q in script.exercises.autograded for part in (q.name, q.public, q.hidden)]
    edition = digest(version("evt-course"), opening_code(script.exercises), *tests)
    return digest(edition, *(cell.source for cell in script.cells))


class Gradebook:
    """The deliveries, their outcomes and the typed marks. Use it while the files are locked."""

    def __init__(
        self,
        files: Outputs,
        exercises: ExerciseSet,
        roster: Path | None = None,
        options: dict[str, Any] | None = None,
        semicolons: bool = False,
    ) -> None:
        self.files, self.exercises, self._semicolons = files, exercises, semicolons
        self.state = State(files.state, exercises.id)
        self.register = Register(files.folder / "class")
        self.options = self.register.options
        self.options |= options or {}
        self._key = read_key(Path(self.options["key"])) if "key" in self.options else None
        self._roster = self.register.roster(roster)
        column = self.options.get("column", "")
        self.upload = Upload(self._roster, exercises, column) if self._roster else None
        self.recogniser = Recogniser(self._roster, exercises.name)
        self.scripts: list[Script] = []
        self.notices: list[str] = []  # of the sheets, when they were last taken in
        self._upload_notices: list[str] = []
        self.problems: dict[Path, list[str]] = {}
        self._paged = list(self.state.sheet)  # the submissions that may have pages
        marks, grades = self._read_sheets()  # refuse a damaged one now, and not after the long part
        if self.register.is_new:
            self.register.deliveries += recall(grades.old, marks.sheet, self.state)
        grades.assign(self.register.deliveries, self._roster)

    def _read_sheets(self) -> tuple[Marks, Grades]:
        out, ours = self.files.grades, self.options.get("columns", [])
        written = out.exists() and out.stat().st_size
        old = read_sheet(out, GRADE_COLUMNS, ours) if written else Sheet([])
        old.delimiter = ";" if self._semicolons else old.delimiter
        return Marks(self.files.marks, self._semicolons), Grades(old, self.state, self.options)

    def list_class(self) -> None:
        """Make a script for each student, from the deliveries."""
        due = datetime.fromisoformat(self.options["due"]) if "due" in self.options else None
        self.scripts = class_list(self.register.deliveries, self.exercises, self.recogniser, due)
        give_cases(self.scripts, self._key)
        for script in self.scripts:
            script.partial = self.options.get("partial", False)

    def recall_outcomes(self, limits: Limits) -> list[Script]:
        """Give each script the outcome of an earlier run, if one holds, and return the rest."""
        names = {question.name for question in self.exercises.autograded}
        for script in (script for script in self.scripts if script.pending):
            if isinstance(script, RecalledScript):
                script.outcome = self.state.outcome(script.name)
                if not script.outcome or script.outcome.verdicts.keys() != names:
                    script.outcome, script.refusal = None, "not kept: grade its file again"
            elif outcome := self.state.recall(script.name, outcome_key(script), limits):
                passed = all(verdict.passed for verdict in outcome.verdicts.values())
                scored = passed or outcome.parts is not None
                script.outcome = outcome if scored or not script.partial else None
        return [script for script in self.scripts if script.pending]

    def keep_copies(self) -> None:
        """Copy the two sheets in which the instructor types."""
        keep_copy(self.files.marks, self.files.copies)
        keep_copy(self.files.grades, self.files.copies)

    def take_in(self, edit: Edit | None = None, for_upload: bool = False) -> None:
        """Read what has been typed, with any edit to it, and bring both sheets up to date."""
        offered = deepcopy(self.options.get("offered", {}))
        marks, grades = self._read_sheets()
        grades.assign(self.register.deliveries, self._roster)
        marks.take_edits(grades.old, self.state.sheet, self.exercises.questions)
        if edit:
            edit(marks, grades)
        marks.apply(self.scripts, self.state.sheet)
        marks.save()
        grades.apply(self.scripts)
        grades.sheet(self.scripts).write(self.files.grades)
        if not for_upload:  # a mark that is half typed has been offered to no platform
            self.options["offered"] = offered
        self.state.save()
        if edit:  # which moves no delivery
            self.register.save_options()
        else:
            self.register.save()
        self.notices = marks.notices + grades.notices
        self._upload_notices = grades.upload_notices
        self.problems = {self.files.marks: marks.problems, self.files.grades: grades.problems}

    def hand_back(self) -> list[str]:
        """Take in the sheets, and write the pages, feedback and upload. Return its notices."""
        self.keep_copies()
        self.take_in(for_upload=True)
        folder, scripts = self.files.folder, self.scripts
        pages = write_pages(scripts, folder, self._paged)
        if any(script.student for script in scripts):
            write_feedback_zip(scripts, pages, folder / "feedback", self.files.feedback)
        if self.upload:
            self.upload.write(scripts, self.files.upload)
        return self._upload_notices + (self.upload.notices if self.upload else [])
