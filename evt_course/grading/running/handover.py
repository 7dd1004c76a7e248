"""A personal case's answers, on their way out of the student's interpreter as plain values.

`last_checked` runs in the kernel, where a notebook can change it. So `received` trusts nothing.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from numbers import Integral, Real
from typing import Any

import numpy as np

from evt_course.checking.answers import is_blank
from evt_course.checking.attempts import Variables, attempts
from evt_course.checking.run_tests import asked_for

MOST_NUMBERS = 20_000  # in one answer
LONGEST_TEXT = 200
OTHER = "neither numbers nor text"  # stands in for such an answer, and fails every test


def _plain(value: Any, depth: int = 2) -> Any:
    """Return a value as JSON has it, with lists for any collection."""
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if isinstance(value, str):
        return value[:LONGEST_TEXT]
    if isinstance(value, bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if depth and np.iterable(value):
        return [_plain(part, depth - 1) for part in islice(value, MOST_NUMBERS + 1)]
    return OTHER


def last_checked(question: str, variables: Variables, public: str) -> dict[str, Any]:
    """Return a question's answers as at its last check, or as now if that found no fit form."""
    made = attempts(variables, (question, public))
    if made and made[-1].verdict.passed:
        variables = made[-1].variables
    answers = {name: variables.get(name) for name in asked_for(question, public)}
    return {name: _plain(value) for name, value in answers.items() if not is_blank(value)}


def _value(sent: object) -> Any:
    if isinstance(sent, str):
        return sent[:LONGEST_TEXT]
    with suppress(ValueError):  # rows of several lengths
        array = np.array(sent, dtype=object)
        numbers = array.ndim <= 2 and all(isinstance(each, int | float) for each in array.flat)
        if numbers and array.size <= MOST_NUMBERS and (array := np.array(sent)).dtype.kind in "bif":
            return array if array.ndim else array.item()
    return OTHER


def received(reply: object, names: Sequence[str]) -> dict[str, Any]:
    """Return the answers of these names in a kernel's reply: numbers, text and arrays."""
    sent = reply if isinstance(reply, dict) else {}
    return {name: _value(sent[name]) for name in names if name in sent}
