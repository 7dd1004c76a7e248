"""Partial credit: run a question's tests past each failure, to learn which answers are right.

A part is an answer variable. A check belongs to the variables from which its first argument is
made. So a value that the tests work out from the student's own earlier choice keeps its marks.
What a test only consults, by keyword, is no part.
"""

import ast
import io
import warnings
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from typing import Any

from evt_course.checking.answers import StudentFunction, detached, is_blank
from evt_course.checking.run_tests import context, load_tests
from evt_course.checks import expect

CHECKS = ("expect", "expect_choice", "require")

Shares = dict[str, float]  # by variable, from 0 to 1


def _names(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def _subject(statement: ast.stmt) -> ast.expr | None:
    """Return what a statement checks, if it is one call of a check."""
    call = statement.value if isinstance(statement, ast.Expr) else None
    if isinstance(call, ast.Call) and getattr(call.func, "id", "") in CHECKS and call.args:
        return call.args[0]
    return None


def _passes(work: Callable[..., object], *args: Any, **options: Any) -> bool:
    try:
        work(*args, **options)
    except Exception:
        return False
    return True


def _each_value(value: Any, right: Any, **options: Any) -> list[bool]:
    """Stand in for `expect`, and tell which of several values match."""
    if isinstance(right, Mapping):
        pairs = [(value[key], part) for key, part in right.items()]
    elif isinstance(right, tuple | list) and not isinstance(value, str | Mapping | set):
        pairs = list(zip(value, right, strict=True))
    else:
        return []
    tolerance = {name: options[name] for name in ("rtol", "atol") if name in options}
    return [_passes(expect, *pair, **tolerance) for pair in pairs if pair[1] is not ...]


class _Tally:
    """The checks that have failed, each with the variables that it was about."""

    def __init__(self, variables: Mapping[str, Any]) -> None:
        self.variables = variables
        self.shares: Shares = {}
        self.failures: list[tuple[set[str], float]] = []  # and the share that was right

    def _failed(
        self, subject: ast.expr, call: Any, scope: dict[str, Any], made: dict[str, set[str]]
    ) -> None:
        def about(node: ast.AST) -> set[str]:
            return {source for name in _names(node) for source in made.get(name, ())}

        right: list[bool] = []
        if call.func.id == "expect":
            code = compile(ast.Expression(call), "<parts>", "eval")
            _passes(lambda: right.extend(eval(code, scope | {"expect": _each_value})))
        if (
            isinstance(subject, ast.Tuple | ast.List)
            and len(right) == len(subject.elts)
            and not all(right)
        ):
            self.failures += [
                (about(e), 0) for e, ok in zip(subject.elts, right, strict=True) if not ok
            ]
        else:
            whole = isinstance(subject, ast.Name) and subject.id in self.shares and not all(right)
            self.failures.append((about(subject), sum(right) / len(right) if whole else 0))

    def run(self, test: ast.FunctionDef, shared: dict[str, Any]) -> None:
        """Run a test a statement at a time."""
        made = {arg.arg: {arg.arg} for arg in test.args.args}
        scope = shared | context((arg.arg for arg in test.args.kwonlyargs), self.variables)
        for name in made:
            value = self.variables.get(name)
            self.shares.setdefault(name, 1)
            scope[name] = StudentFunction(name, value) if callable(value) else detached(value)
            if is_blank(value, depth=0):
                self.failures.append(({name}, 0))
        for statement in test.body:
            subject = _subject(statement)
            used = {
                source for name in _names(subject or statement) for source in made.get(name, ())
            }
            module = ast.Module([statement], [])
            passed = _passes(lambda: exec(compile(module, "<parts>", "exec"), scope))  # noqa: B023
            if subject and not passed:
                self._failed(subject, statement.value, scope, made)  # type: ignore[attr-defined]
            elif not passed:
                self.failures.append((used, 0))
            if isinstance(statement, ast.FunctionDef):
                made[statement.name] = used
            for node in ast.walk(statement):
                if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                    made[node.id] = used
                    if not passed:
                        scope.pop(node.id, None)


def shares(question: str, variables: Mapping[str, Any], public: str, hidden: str = "") -> Shares:
    """Return the share of each answer variable that is right, by public and hidden tests."""
    tally = _Tally(variables)
    with warnings.catch_warnings(), redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        for source, further in [(public, ""), (hidden, hidden)][: 1 + bool(hidden)]:
            shared = load_tests(question, public, further)[0].__globals__
            for node in ast.parse(source).body:
                if isinstance(node, ast.FunctionDef) and node.name.startswith("test_"):
                    tally.run(node, shared)
    # A check of several variables blames them all, unless one of them is known to be wrong.
    wrong = {name for names, _ in tally.failures if len(names) == 1 for name in names}
    for names, share in tally.failures:
        if len(names) == 1 or not names & wrong:
            for name in names or tally.shares:
                tally.shares[name] = min(tally.shares[name], share)
    return tally.shares
