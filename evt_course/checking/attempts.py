"""What each check found where it stood, so that later cells cannot undo a pass.

The notebook's score, `evt-course grade` and the Gradescope autograder all read this one record.
"""

import builtins
import copy
import re
import sys
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from evt_course.checking import editor
from evt_course.checking.verdict import Verdict

Variables = dict[str, Any]
Check = tuple[str, str]  # a question and its public tests, since every set has a q1

DATA = (list, dict, set, np.ndarray, pd.Series, pd.DataFrame)
MOST_COPIED = 10_000_000  # bytes; anything larger is kept, but not copied
IPYTHONS_OWN = re.compile(r"__\w+__|_+|_i*\d*|_[iod]h|In|Out")


@dataclass(frozen=True)
class Attempt:
    """One run of a question's public checks."""

    verdict: Verdict
    answers: Variables  # those that passed
    variables: Variables  # the whole notebook at a pass, if hidden tests are to come


# By notebook, check and cell. Holding the notebook's variables keeps their id from reuse.
_RECORD: dict[int, tuple[object, dict[Check, dict[Hashable, Attempt]]]] = {}


def attempts(variables: Mapping[str, Any], check: Check) -> list[Attempt]:
    """Return the attempts at a question in this notebook, the latest last."""
    _, checks = _RECORD.get(id(variables), (None, {}))
    return list(checks.get(check, {}).values())


def forget() -> None:
    """Drop every attempt, when the data that they were about have been replaced."""
    _RECORD.clear()


def record(variables: Variables, check: Check, attempt: Attempt | None) -> None:
    """Forget any attempt that the running cell made before, and keep this one in its place."""
    _, checks = _RECORD.setdefault(id(variables), (variables, {}))
    cells, cell = checks.setdefault(check, {}), editor.this_cell() or object()
    cells.pop(cell, None)
    if attempt:
        cells[cell] = attempt


def snapshot(variables: Variables) -> Variables:
    """Return a notebook's variables as they stand, with copies of data that could be changed."""
    return {
        name: copy.copy(v) if type(v) in DATA and sys.getsizeof(v) < MOST_COPIED else v
        for name, v in list(variables.items())
        if not IPYTHONS_OWN.fullmatch(name)
    }


@contextmanager
def wound_back(variables: Variables, earlier: Variables) -> Iterator[None]:
    """Restore earlier values for a while, in place: a student's functions look them up there."""
    shadows = variables.keys() & vars(builtins).keys()  # such as a later `max = 3`
    names = {name for name in shadows if not IPYTHONS_OWN.fullmatch(name)} | earlier.keys()
    later = {name: variables.pop(name) for name in names if name in variables}
    variables.update(earlier)
    try:
        yield
    finally:
        for name in earlier.keys() - later.keys():
            variables.pop(name, None)
        variables.update(later)
