"""A script: one student's submission, with all that is known of its marks."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from nbformat import NotebookNode

from evt_course.authoring.exercise_set import ExerciseSet, Question
from evt_course.grading.collecting.extract import (
    code_cells,
    digest,
    own_cells,
    own_text_cells,
    refusal,
    written_answers,
)
from evt_course.grading.collecting.notebook_file import Submission
from evt_course.grading.collecting.originality import PUBLISHED, borrowing, is_published_solution
from evt_course.grading.collecting.senders import Origin
from evt_course.grading.marking.penalties import deduction
from evt_course.grading.running.autograde import Outcome
from evt_course.grading.running.causes import cause, not_run
from evt_course.students import Student

NOTHING_SENT = "no submission"
CHECK = re.compile(r"""\s*grader\.check\(["']\w+["']\)\s*""")


@dataclass
class Script:
    """A submission, the outcome of running it, and what the marker has typed."""

    submission: Submission
    exercises: ExerciseSet
    outcome: Outcome | None = None
    typed: dict[str, float | None] = field(default_factory=dict)  # None: typed, but unusable
    comments: dict[str, str] = field(default_factory=dict)
    student: Student | None = None
    origin: Origin = Origin()
    late: str = ""
    earlier: list[str] = field(default_factory=list)  # other names that its row may have had
    notes: list[str] = field(default_factory=list)
    unmatched: bool = False  # a file without a student, or a student who may have sent one
    penalty: str = ""  # as typed
    group: str = ""  # its name, where the work is a group's
    counts_as: str = ""  # what takes the place of the total, as the grade sheet says it
    partial: bool = False  # whether each part of a question earns its share
    truth: str = ""  # the answer sheet of a personal case, in Markdown

    def __post_init__(self) -> None:
        self.name, self.refusal = self.submission.name, refusal(self.submission, self.exercises)
        if self.refusal:
            self.submission = Submission(self.name)
        self.cells = code_cells(self.submission, self.exercises)
        self._texts = own_text_cells(self.submission, self.exercises)
        self.answers = written_answers(self.submission, self.exercises)

        self.flag = borrowing(self.submission, self.exercises)
        self.possible = sum(question.points for question in self.exercises.questions)

    @property
    def label(self) -> str:
        """Whose it is, as far as that is known."""
        return str(self.student or self.name)

    @cached_property
    def work(self) -> dict[str, list[NotebookNode]]:
        """The student's own cells, by question. Those under none are under ""."""
        names, work = {question.name for question in self.exercises.questions}, defaultdict(list)
        for question, cell in own_cells(self.submission, self.exercises):
            work[question if question in names else ""].append(cell)
        return dict(work)

    @cached_property
    def code_digest(self) -> str:
        """A hash of the code, without its checks. Stored sheets hold it: never change it."""
        return digest(*(cell.source for cell in self.cells if not CHECK.fullmatch(cell.source)))

    @property
    def pending(self) -> bool:
        """Whether it has still to be run."""
        return not self.refusal and self.outcome is None

    @property
    def status(self) -> str:
        """The entry for the grade sheet."""
        if self.outcome is None:
            return self.refusal or "not graded yet"
        tried = any(v.status != "unanswered" for v in self.outcome.verdicts.values())
        if self.submission.set_id is None and not tried and not any(self.answers.values()):
            return f"wrong set: nothing in it belongs to set {self.exercises.id}"
        lost = (q for q in self.exercises.autograded if not self.outcome.verdicts[q.name].passed)
        if text := next(filter(None, (not_run(q, self.outcome, self._texts) for q in lost)), None):
            return f"{self.outcome.status}; code as text in {text.place}".removeprefix("ok; ")
        if is_published_solution(self.submission, self.exercises):
            return f"{PUBLISHED}; {self.outcome.status}".removesuffix("; ok")
        return self.outcome.status

    def cause(self, question: Question) -> str:
        """Say what kept a question's answer from being worked out, if anything did."""
        return cause(question, self.outcome, self.cells, self._texts) if self.outcome else ""

    def _shares(self, question: Question) -> dict[str, float]:
        """Return the shares of a question that is partly right, if they count."""
        shares = (self.outcome.parts or {}).get(question.name, {}) if self.outcome else {}
        return shares if self.partial and 0 < sum(shares.values()) < len(shares) else {}

    def credit(self, question: Question) -> str:
        """Say which parts of a question earned its partial credit."""
        shares = self._shares(question).items()
        told = [f"`{name}`" + " in part" * (share < 1) for name, share in shares if share]
        return f"Credit for {', '.join(told)}." if told else ""

    def score(self, question: Question) -> float | None:
        """Return the marks for a question, or None while they are unknown."""
        if question.name in self.typed:
            return self.typed[question.name]
        if question.written:
            return None if self.answers[question.name] else 0
        if self.outcome is None:
            return None if self.pending else 0
        if shares := self._shares(question):
            return round(question.points * sum(shares.values()) / len(shares), 2)
        return question.points * self.outcome.verdicts[question.name].passed

    @property
    def scores(self) -> dict[str, float | None]:
        """The marks, by question."""
        return {question.name: self.score(question) for question in self.exercises.questions}

    @property
    def earned(self) -> float:
        """The sum of the marks known so far."""
        return round(sum(filter(None, self.scores.values())), 6)

    @property
    def total(self) -> float | None:
        """What is earned, less any penalty, once the code has been run."""
        off = deduction(self.penalty, self.earned)
        return None if self.pending or off is None else max(0, round(self.earned - off, 4))

    @property
    def unmarked(self) -> bool:
        """Whether a mark is still to come that could change the total."""
        void = deduction(self.penalty, self.possible) == self.possible
        return None in self.scores.values() and not void

    @property
    def final(self) -> float | None:
        """The total, once nothing about it waits to be marked or put right."""
        return None if self.unmatched or self.unmarked else self.total
