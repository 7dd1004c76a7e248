"""All that an exercise notebook uses of this package: a `Grader`, to check, hint and score."""

import sys
from collections import Counter
from dataclasses import replace

from evt_course.checking import editor, guide, hints_shown
from evt_course.checking.current_case import FORM_ONLY, NO_CASE, case_for
from evt_course.checking.hints import CARET, Ladder, has_caret
from evt_course.checking.saved import answered_in_writing
from evt_course.checking.score import Row, Score
from evt_course.checking.verdict import Verdict
from evt_course.material import CourseError, as_number

FORMAT = 1  # of exercise notebooks; a release reads every format up to its own
PATIENCE = 2  # failures, after which a check mentions the hints


class Grader:
    """Check the answers to one exercise set, give hints, and show the score.

    The checks come with the installed course, so the notebook may have any name and folder.

    Parameters
    ----------
    set_id : str
        The number of the set, such as "03".
    format : int
        The format in which the notebook was made.
    """

    def __init__(self, set_id: str, format: int = 1) -> None:
        if format > FORMAT:
            raise CourseError("This notebook is from a later release. Upgrade evt-course.")
        self._set_id = as_number(str(set_id))
        text = guide.installed(self._set_id)
        self._checks, self._guides = guide.unpack(text), guide.unpack_guides(text)
        self._case = case_for(self._checks.values())
        self._failures: Counter[str] = Counter()
        self._hints: Counter[str] = Counter()
        self._asked: set[tuple[str, str]] = set()  # each cell and question, since the run began

    def _shown(self, verdict: Verdict) -> Verdict:
        """Call a pass "answered" where the check has no truth to judge by."""
        if verdict.passed and self._case and not self._case.sheet:
            why = FORM_ONLY if self._case.personal else NO_CASE
            return replace(verdict, status="answered", message=why)
        return verdict

    def check(self, question: str) -> Verdict:
        """Check the answer to a question, such as "q1", from the notebook's variables."""
        from evt_course.checking.run_tests import asked_for, attempt

        if question not in self._checks:
            written = question in self._guides
            lead = "A person marks this question." if written else "No check has this name."
            message = f"{lead} The set has checks for {', '.join(self._checks)}."
            return Verdict(str(question), "unanswered" if written else "failed", message)
        variables, about = sys._getframe(1).f_globals, self._guides[question]
        verdict = attempt(question, variables, self._checks[question], about.hidden)
        if verdict.passed:
            return self._shown(replace(verdict, message=about.meaning))
        said, names = [verdict.message], asked_for(question, self._checks[question])
        if CARET not in verdict.message and has_caret(variables.get("_ih", []), names):
            said.append(CARET)
        self._failures[question] += verdict.status == "failed"
        if self._failures[question] >= PATIENCE and self._hints[question] < len(about.hints):
            said.append(f'Stuck? Run `grader.hint("{question}")` in a new cell.')
        return replace(verdict, message=" ".join(said))

    def hint(self, question: str) -> Ladder:
        """Give the next, stronger hint for a question, below those already given.

        When the notebook is run from the top again, a cell shows the hints that it showed before.
        """
        if question not in self._guides:
            known = ", ".join(self._guides)
            return Ladder(str(question), (), f"No question has this name. The set has {known}.")
        hints = self._guides[question].hints
        if not hints:
            return Ladder(question, (), f"There are no hints for {question}.")
        count = self._hints[question] + 1
        if cell := editor.this_cell():
            if (cell, question) not in self._asked:
                count = hints_shown.recall(self._set_id, cell, question) or count
            self._asked.add((cell, question))
            hints_shown.note(self._set_id, cell, question, count)
        self._hints[question] = max(self._hints[question], count)
        more = count < len(hints)
        closing = "Run this again for a stronger hint." if more else "That is the last hint."
        return Ladder(question, hints[:count], closing)

    def score(self) -> Score:
        """Show every question of the set, as far as it can be graded in the notebook.

        A question counts if it passed its latest check, or if it passes here.
        """
        from evt_course.checking.run_tests import standing

        variables, rows = sys._getframe(1).f_globals, []
        saved = editor.this_notebook(self._set_id)
        written = answered_in_writing(saved[1], self._guides) if saved else None
        for name, about in self._guides.items():
            if not about.written:
                verdict, changed = standing(name, variables, self._checks[name], about.hidden)
                # On a practice case, the checks have already judged all that a hidden test would.
                shown = replace(about, hidden=False) if self._case else about
                rows.append(Row(name, shown, self._shown(verdict).status, changed))
            elif written is None:
                rows.append(Row(name, about, "unseen"))
            else:
                rows.append(Row(name, about, "written" if name in written else "unwritten"))
        return Score(self._set_id, tuple(rows), not (self._case and self._case.personal))
