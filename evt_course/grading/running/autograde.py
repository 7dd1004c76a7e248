"""Run one submission and mark its autograded questions."""

import re
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from evt_course.authoring.exercise_set import ExerciseSet
from evt_course.checking.run_tests import HIDDEN_FAILURE, UNREADABLE, asked_for
from evt_course.checking.verdict import Verdict
from evt_course.grading.collecting.extract import CodeCell, opening_code
from evt_course.grading.collecting.notebook_file import printable
from evt_course.grading.running.confinement import View
from evt_course.grading.running.handover import received
from evt_course.grading.running.parts import shares
from evt_course.grading.running.supervisor import Limits, Lost, Supervisor

IMPORT = re.compile(r"(?m)^(?:import [\w.]+|from [\w.]+ import \w+)")


@dataclass(frozen=True)
class Fault:
    """Something that went wrong in a cell, or while a question was tested."""

    cause: str
    place: str
    error: str = ""
    code: str = ""  # how the student's cell begins


@dataclass
class Outcome:
    """What came of running a submission."""

    verdicts: dict[str, Verdict] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    parts: dict[str, dict[str, float]] | None = None  # of failed questions, if they were scored
    handed: dict[str, Any] | None = None  # a personal case's replies, by question, until judged

    @property
    def status(self) -> str:
        """Each kind of fault, at the first place where it arose, or "ok"."""
        first: dict[str, str] = {}
        for fault in self.faults:
            kind = f" ({fault.error.partition(':')[0]})" if fault.error else ""
            first.setdefault(fault.cause, f"{fault.cause} in {fault.place}{kind}")
        return "; ".join(first.values()) or "ok"


def _printable(text: object, longest: int = 20_000) -> str:
    return printable(str(text)[:longest])


def _shares(told: object) -> dict[str, float]:
    """Keep of a kernel's reply what are shares, so that no question earns over its points."""
    items = told.items() if isinstance(told, dict) else []
    return {_printable(k): v for k, v in items if isinstance(v, int | float) and 0 <= v <= 1}


class _Run:
    """The steps of one submission. If one kills the kernel, a new kernel does without it."""

    def __init__(
        self, cells: list[CodeCell], exercises: ExerciseSet, limits: Limits, partial: bool
    ) -> None:
        self.cells, self.exercises, self.limits = cells, exercises, limits
        self.verdicts: dict[str, Verdict] = {}
        self.faults: dict[str, Fault] = {}
        self.done: set[tuple[str, bool]] = set()
        self.fatal: set[CodeCell] = set()
        self.parts: dict[str, dict[str, float]] | None = {} if partial else None
        self.handed: dict[str, Any] | None = {} if exercises.personal else None

    def _note(self, place: str, reply: dict[str, Any], source: str = "") -> None:
        if "cause" in reply:
            opening = "\n".join(line[:100] for line in source.strip().split("\n")[:3])
            cause, error = _printable(reply["cause"], 20), _printable(reply.get("error", ""), 300)
            self.faults[place] = Fault(cause, place, error, opening)

    def _tests(self) -> Iterator[tuple[dict[str, str], bool]]:
        """Yield the tests still to run. No kernel sees a hidden one until all hints are in."""
        for hidden in (False, True):
            for question in self.exercises.autograded:
                name = question.name
                due = not hidden or (question.hidden and self.verdicts[name].passed)
                if due and (name, hidden) not in self.done:
                    self.done.add((name, hidden))
                    code = question.hidden if hidden else ""
                    yield {"question": name, "public": question.public, "hidden": code}, hidden

    def _judge(self, name: str, hidden: bool, reply: dict[str, Any]) -> None:
        if isinstance(told := reply.get("verdict"), dict):
            status, message, detail = (
                _printable(told.get(part)) for part in ("status", "message", "detail")
            )
        else:
            status, detail = "failed", _printable(reply.get("cause", "crash"), 20)
            message = f"Your code did not finish when it was tested: {detail}."
            self._note(f"the tests of {name}", {"cause": detail})
        if status == "passed":
            self.verdicts[name] = Verdict(name, "passed")
        elif hidden:  # nothing that comes out of a hidden test reaches the student
            self.verdicts[name] = Verdict(name, "failed", HIDDEN_FAILURE, True, detail=detail)
        else:
            blank = status == "unanswered"
            self.verdicts[name] = Verdict(name, "unanswered" if blank else "failed", message[:1000])

    def _score_parts(self, kernel: Supervisor, parts: dict[str, dict[str, float]]) -> bool:
        for question in self.exercises.autograded:
            name = question.name
            if not self.verdicts[name].passed and name not in parts:
                parts[name] = {}
                step = {"parts": name, "public": question.public, "hidden": question.hidden}
                try:
                    parts[name] = _shares(kernel.run(step, self.limits).get("shares"))
                except Lost:
                    return False
        return True

    def _collect(self, kernel: Supervisor, handed: dict[str, Any]) -> bool:
        """Ask for a personal case's answers. The kernel sees no hidden test, and no verdict."""
        for question in self.exercises.autograded:
            if (name := question.name) not in handed:
                step = {"answers": name, "public": question.public}
                try:
                    reply = kernel.run(step, self.limits)
                except Lost as lost:
                    handed[name] = None
                    self._note(f"the tests of {name}", {"cause": str(lost)})
                    return False
                handed[name] = reply.get("values")
                self._note(f"the tests of {name}", reply)
        return True

    def finish(self, kernel: Supervisor) -> bool:
        """Run the cells and the remaining tests. Return False if that takes another kernel."""
        keep = self.parts is not None and self.handed is None
        for cell in self.cells:
            try:
                if cell not in self.fatal:
                    reply = kernel.run({"code": cell.source, "keep": keep}, self.limits)
                    self._note(cell.place, reply, cell.source)
            except Lost as lost:
                self._note(cell.place, {"cause": str(lost)}, cell.source)
                self.fatal.add(cell)
                return False
        if self.handed is not None:
            return self._collect(kernel, self.handed)
        for step, hidden in self._tests():
            try:
                self._judge(step["question"], hidden, kernel.run(step, self.limits))
            except Lost as lost:
                self._judge(step["question"], hidden, {"cause": str(lost)})
                return False
        return self.parts is None or self._score_parts(kernel, self.parts)


def autograde(
    cells: list[CodeCell],
    exercises: ExerciseSet,
    limits: Limits,
    cancel: threading.Event,
    view: View | None,
    partial: bool = False,
) -> Outcome:
    """Run a submission's cells from the top, and mark each question as it stood at its check.

    The set's own opening code runs first, so a student who has deleted it loses nothing. The
    outcome of a personal case has no verdicts until it has been through `judge`.
    """
    given = (cell.source for cell in exercises.student.cells if cell.cell_type == "code")
    imports = "\n".join(IMPORT.findall("\n".join(given)))
    opening = f"exec({imports!r}, {{}})\n{opening_code(exercises)}"
    run = _Run(cells, exercises, limits, partial)
    while True:  # each lost kernel takes one step off the list
        with Supervisor(cancel, view) as kernel:
            kernel.prepare(opening, set=exercises.id, checks=exercises.public_checks())
            if run.finish(kernel):
                return Outcome(run.verdicts, list(run.faults.values()), run.parts, run.handed)


def judge(outcome: Outcome, exercises: ExerciseSet) -> None:
    """Mark a personal case here, on the one value that was handed over for each answer.

    Tests silence the process's output while they run, so call this from one thread only.
    """
    if outcome.handed is None:
        return
    values = {
        name: value
        for q in exercises.autograded
        for name, value in received(outcome.handed[q.name], asked_for(q.name, q.public)).items()
    }
    for question in exercises.autograded:
        name, verdict = question.name, question.mark(values)
        # These hidden tests give the practice case's hints, which the student may read.
        told = UNREADABLE if verdict.crashed else verdict.detail
        outcome.verdicts[name] = Verdict(name, verdict.status, told)
        if outcome.parts is not None and not verdict.passed:
            outcome.parts[name] = shares(name, values, question.public, question.hidden)
    outcome.handed = None
