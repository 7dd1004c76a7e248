"""Where a learner stands in one set, and how that shows itself."""

from dataclasses import dataclass
from html import escape

from evt_course.checking.editor import Dated
from evt_course.checking.guide import Guide
from evt_course.checking.verdict import LOOKS, with_code
from evt_helpers._core.display import html_table, text_table

STATES = {status: words for status, (words, _) in LOOKS.items()} | {
    "written": "written; a person marks it",
    "unwritten": "still to write",
    "unseen": "to write; a person marks it",
}


@dataclass(frozen=True)
class Row:
    """One question of a score."""

    question: str
    guide: Guide
    state: str  # a key of STATES
    changed: tuple[str, ...] = ()  # answers that passed their check, and would fail it as they are

    @property
    def earned(self) -> float:
        """The points that the public checks give."""
        return self.guide.points if self.state == "passed" else 0

    @property
    def cells(self) -> tuple[str, str, str, str]:
        """The name, title, state and points, in words."""
        state = STATES[self.state]
        state += "; hidden tests to come" if self.guide.hidden and self.state == "passed" else ""
        earned = "?" if self.state in ("answered", "written", "unseen") else f"{self.earned:g}"
        title = self.guide.title + " (extension)" * self.guide.extension
        return self.question, title, state, f"{earned} of {self.guide.points:g}"


@dataclass(frozen=True, repr=False)
class Score(Dated):
    """Every question of a set, as far as it can be graded in the notebook."""

    set_id: str
    rows: tuple[Row, ...]
    judged: bool = True  # false of a personal case, whose checks see only an answer's form

    @property
    def earned(self) -> float:
        """The points of the questions that pass their checks."""
        return sum(row.earned for row in self.rows)

    @property
    def possible(self) -> float:
        """The points of all the questions that their checks judge."""
        return sum(row.guide.points for row in self.rows if self.judged and not row.guide.written)

    @property
    def answered(self) -> str:
        """How many of the questions with checks have an answer in the right form, in words."""
        states = [row.state for row in self.rows if not row.guide.written]
        return f"{states.count('answered')} of {len(states)} answered"

    def _headline(self) -> str:
        if not self.judged:
            return f"Set {self.set_id}: {self.answered}. Only grading can give them points."
        return f"Set {self.set_id}: {self.earned:g} of {self.possible:g} autograded points."

    def _notes(self) -> list[str]:
        notes = []
        if hidden := [row for row in self.rows if row.guide.hidden and row.earned]:
            notes.append(
                f"Grading also runs hidden tests on {', '.join(row.question for row in hidden)}, "
                f"so {sum(row.earned for row in hidden):g} of these points could still be lost."
            )
        if written := [row for row in self.rows if row.guide.written]:
            seen = (
                "This table cannot see your text, so check it yourself."
                if written[0].state == "unseen"
                else "They are shown as you last saved the notebook."
            )
            points = sum(row.guide.points for row in written)
            notes.append(f"Written answers can earn {points:g} more. {seen}")
        notes += [
            f"{row.question} {'passed' if self.judged else 'was answered'} at its check, and "
            f"{', '.join(f'`{n}`' for n in row.changed)} changed afterwards. If a later cell did "
            "that, it costs nothing. If you edited the answer, run its check again."
            for row in self.rows
            if row.changed
        ]
        return [*notes, "Grading runs the notebook afresh: to be sure, restart and run all cells."]

    def __repr__(self) -> str:
        cells = (row.cells for row in self.rows)
        rows = [(f"{name}: {state}.", points, title) for name, title, state, points in cells]
        return "\n".join([self._headline(), text_table(rows, right=[1]), *self._notes()])

    def _repr_html_(self) -> str:
        def marked_up(row: Row) -> list[str]:
            name, *rest = map(with_code, row.cells)
            colour = LOOKS.get(row.state, LOOKS["unanswered"])[1]
            return [
                f'<div style="border-left:4px solid {colour};padding-left:8px">{name}</div>',
                *rest,
            ]

        head, rows = ("Question", "", "State", "Points"), [marked_up(row) for row in self.rows]
        notes = "".join(f"<p>{with_code(note)}</p>" for note in self._notes())
        return f"<p><b>{escape(self._headline())}</b></p>{html_table(head, rows, write=str)}{notes}"
