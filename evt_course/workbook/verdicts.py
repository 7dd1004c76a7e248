"""Which of the verdicts in a saved notebook is each question's latest."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from evt_course.checking.editor import SHOWN_AT
from evt_course.checking.saved import Book, shown_in, under_questions
from evt_course.checking.verdict import LOOKS

STATUSES = {words: status for status, (words, _) in LOOKS.items()}
VERDICT = re.compile(rf"(?m)^(q\w+): ({'|'.join(STATUSES)})[.;]")
SCORE = re.compile(r"(?m)^Set \w+: ")


class Output(NamedTuple):
    """What a cell that calls the grader shows."""

    time: float  # 0 if it was not dated
    run: int  # the cell's execution count
    text: str
    printed: bool


def _outputs(book: Book) -> Iterator[Output]:
    for cell in book["cells"]:
        for output in (cell.get("outputs") or []) if "grader." in cell["source"] else []:
            time = output.get("metadata", {}).get(SHOWN_AT, 0)
            yield Output(time, cell.get("execution_count") or 0, shown_in(output), "text" in output)


def _last_worked(book: Book) -> dict[str, int]:
    """Return the highest execution count of the learner's code under each question."""
    runs: dict[str, int] = {}
    for question, cell in under_questions(book):
        if "grader." not in cell["source"]:
            runs[question] = max(runs.get(question, 0), cell.get("execution_count") or 0)
    return runs


def latest_verdicts(book: Book) -> dict[str, str]:
    """Return the status that each question was last given, by a check or a score.

    Outputs are in order of time. Those without one come first, in order of execution.
    """
    outputs, worked, found = list(_outputs(book)), _last_worked(book), []
    for time, run, text, printed in outputs:
        if printed:  # text cannot be dated, so it follows what ran before it
            time = max(other.time for other in outputs if other.run <= run)
        for question, words in VERDICT.findall(text):
            status = STATUSES[words]
            if not SCORE.search(text):
                found.append(((time, run), question, status))
            # A score finds no answer in a cell that this kernel has not run. And its count may be
            # an earlier kernel's, so it is taken to be no newer than the answer.
            elif status != "unanswered":
                found.append(((time, min(run, worked.get(question, 0))), question, status))
    return {question: status for _, question, status in sorted(found, key=lambda each: each[0])}
