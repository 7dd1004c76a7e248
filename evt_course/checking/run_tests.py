"""Run the tests of one question on a student's variables."""

import inspect
import io
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import lru_cache
from types import CodeType
from typing import Any

from evt_course.checking.answers import StudentFunction, Unanswered, Wrong, detached, is_blank
from evt_course.checking.attempts import Attempt, Variables, attempts, record, snapshot, wound_back
from evt_course.checking.offers import TEST_FILE
from evt_course.checking.verdict import Verdict

HIDDEN_FAILURE = (
    "It passes the check in the notebook, but not the further tests, which use other inputs."
)
UNREADABLE = "The check could not use this answer. Is it of the kind that the question asks for?"


class _Discard(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


@contextmanager
def _silence() -> Iterator[None]:
    with warnings.catch_warnings(), redirect_stdout(_Discard()), redirect_stderr(_Discard()):
        warnings.simplefilter("ignore")
        yield


@lru_cache(maxsize=64)
def _compiled(public: str, file: str) -> CodeType:
    """Compile public tests once, though each personal case has hidden tests of its own."""
    return compile(public, file, "exec")


@lru_cache(maxsize=64)
def load_tests(question: str, public: str, hidden: str = "") -> list[Callable[..., None]]:
    """Return the public tests, or the hidden ones if given. They share no name with a student."""
    scope: dict[str, Any] = {"__name__": "checks"}
    exec(_compiled(public, f"{TEST_FILE}{question}>"), scope)
    if hidden:
        scope = {name: value for name, value in scope.items() if not name.startswith("test_")}
        exec(compile(hidden, f"{TEST_FILE}{question}, hidden>", "exec"), scope)
    return [v for name, v in scope.items() if name.startswith("test_") and inspect.isfunction(v)]


def answer_names(tests: list[Callable[..., None]]) -> list[str]:
    """Return the student's variables that these tests ask for as answers."""
    return list(dict.fromkeys(n for test in tests for n in inspect.getfullargspec(test).args))


def context(names: Iterable[str], variables: Mapping[str, Any]) -> dict[str, Any]:
    """Return the other answers that a test consults, by keyword. A blank one is None."""
    values = {name: variables.get(name) for name in names}
    return {name: None if is_blank(v) else detached(v) for name, v in values.items()}


def _run(tests: list[Callable[..., None]], variables: Mapping[str, Any]) -> None:
    if blank := [name for name in answer_names(tests) if is_blank(variables.get(name))]:
        raise Unanswered(f"Fill in {', '.join(f'`{name}`' for name in blank)} and run the cell.")
    for test in tests:
        answers = {name: variables[name] for name in answer_names([test])}
        test(
            *(StudentFunction(n, v) if callable(v) else detached(v) for n, v in answers.items()),
            **context(inspect.getfullargspec(test).kwonlyargs, variables),
        )


def mark(question: str, variables: Mapping[str, Any], public: str, hidden: str = "") -> Verdict:
    """Run the public tests and then any hidden ones, in silence, up to the first failure."""
    in_hidden = False
    try:
        with _silence():
            _run(load_tests(question, public), variables)
            if hidden:
                in_hidden = True
                _run(load_tests(question, public, hidden), variables)
    except Exception as error:
        crashed = not isinstance(error, Wrong | Unanswered)
        detail = traceback.format_exc() if crashed else str(error)
        if isinstance(error, Unanswered) and not in_hidden:
            return Verdict(question, "unanswered", detail)
        message = HIDDEN_FAILURE if in_hidden else UNREADABLE if crashed else detail
        return Verdict(question, "failed", message, in_hidden, crashed, detail)
    return Verdict(question, "passed")


def asked_for(question: str, public: str) -> list[str]:
    """Return the names of a question's answers, or none if its checks cannot be loaded."""
    with suppress(Exception), _silence():
        return answer_names(load_tests(question, public))
    return []


def _keep(verdict: Verdict, variables: Variables, public: str, hidden_to_come: bool) -> None:
    """Record a verdict. After a pass, keep what any hidden tests will need."""
    names = asked_for(verdict.question, public) if verdict.passed else []
    kept = snapshot(variables) if verdict.passed and hidden_to_come else {}
    answers = {name: variables.get(name) for name in names}
    record(variables, (verdict.question, public), Attempt(verdict, answers, kept))


def attempt(question: str, variables: Variables, public: str, hidden_to_come: bool) -> Verdict:
    """Run a check, and record it."""
    verdict = mark(question, variables, public)
    _keep(verdict, variables, public, hidden_to_come)
    return verdict


def standing(
    question: str, variables: Variables, public: str, hidden_to_come: bool
) -> tuple[Verdict, tuple[str, ...]]:
    """Return the public verdict that counts, and any answers that have since changed and fail.

    A pass at the latest check counts. Without one, the variables are checked as they are.
    """
    record(variables, (question, public), None)
    made = attempts(variables, (question, public))
    if made and made[-1].verdict.passed:
        answers = made[-1].answers
        changed = tuple(name for name in answers if variables.get(name) is not answers[name])
        harmless = not changed or mark(question, variables, public).passed
        return made[-1].verdict, () if harmless else changed
    here = mark(question, variables, public)
    if here.passed and not any(each.verdict.passed for each in made):  # grading has none yet
        _keep(here, variables, public, hidden_to_come)
    return _fairest([*(each.verdict for each in made[-1:]), here]), ()


def _fairest(verdicts: Sequence[Verdict]) -> Verdict:
    """Return a pass, or else the first of these verdicts that found an answer."""
    return min(verdicts, key=lambda v: ("passed", "failed", "unanswered").index(v.status))


def final_mark(question: str, variables: Variables, public: str, hidden: str = "") -> Verdict:
    """Mark a question after its notebook has run: as it stood at its checks, or else at the end.

    A failure is told as the last check told it, since later cells may have reused the names.
    """
    made = attempts(variables, (question, public))[::-1]
    verdicts = []
    for each in sorted(made, key=lambda each: not each.verdict.passed):
        verdicts.append(each.verdict)
        if hidden and each.verdict.passed:
            with wound_back(variables, each.variables):
                verdicts[-1] = mark(question, variables, public, hidden)
        if verdicts[-1].passed:
            return verdicts[-1]
    return _fairest([*verdicts, mark(question, variables, public, hidden)])


def assert_passes(question: str, variables: Variables, public: str, hidden: str = "") -> None:
    """Raise what a student may read unless the answer passes: the form that otter expects."""
    verdict = final_mark(question, variables, public, hidden)
    if not verdict.passed:
        raise AssertionError(repr(verdict))
