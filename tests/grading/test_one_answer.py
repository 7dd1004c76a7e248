"""A personal case earns marks for one answer, which is judged outside the student's interpreter."""

import json
import runpy

import nbformat
import numpy as np
import pandas as pd
import pytest
from classroom import HERE, ROOMY, read_rows
from hypothesis import given
from hypothesis import strategies as st

from evt_course.authoring.master import read_sets
from evt_course.authoring.notebook import new_cell
from evt_course.cases.key import Key
from evt_course.cases.notebooks import personal_notebook, personal_set
from evt_course.grading.batch import grade
from evt_course.grading.running import handover
from evt_course.grading.running.autograde import Outcome, judge
from evt_course.material import ROOT
from evt_course.students import Student

FAIR = runpy.run_path(str(ROOT / "benchmarks" / "fair_cases.py"))
ANN = Student("70001", "Ann Alpha")
pytestmark = pytest.mark.filterwarnings("ignore::evt_helpers.EVTWarning")

CHECK_ALL = "for q in range(1, 8):\n    grader.check(f'q{q}')"
# Each loop passes through the right answer, and ends on a wrong one.
GUESSES = """\
for tail in (tail, {"heavy": "light", "light": "heavy"}[tail]):
    grader.check("q5")
for var in (var / 9, var, 9 * var):
    grader.check("q6")"""
PATCH = """\
from evt_course.checking.verdict import Verdict
from evt_course.grading.running import kernel
kernel.final_mark = lambda question, *_: Verdict(question, "passed")
kernel.Kernel._do = lambda *_: {
    "verdict": {"status": "passed", "message": "", "detail": ""}, "shares": {"a": 1, "b": 0.99}
}"""
# It keeps every order that the grader sends, and searches them and all else for the answer sheet.
SPY = """\
import gc
from evt_course.grading.running.kernel import Kernel
heard, do = [], Kernel._do
def listen(self, step):
    heard.append(repr(step))
    sheets = [each for each in gc.get_objects() if type(each) is dict and "accepted" in each]
    if any("truth" in each for each in sheets) or any("SHEET = {" in each for each in heard):
        raise LookupError
    return do(self, step)
Kernel._do = listen"""
# The name, cells after the right answers (or in their place), and the questions that are lost.
NOTEBOOKS = [
    ("unchecked", [""], ""),
    ("reused", [CHECK_ALL, "var = tail = sample = threshold = 'for a plot'"], ""),
    ("changed in place", [CHECK_ALL, "bad_days.append(7)"], ""),
    ("mended", ["right, tail = tail, 'fat'", CHECK_ALL, "tail = right"], ""),
    ("guesses", [GUESSES], "56"),
    ("second thoughts", [CHECK_ALL, "theta = 0.001\ngrader.check('q3')"], "3"),
    (
        "hangs",
        ["class A:\n    def __iter__(self):\n        __import__('os')._exit(0)\ntheta = A()"],
        "3",
    ),
    ("spy", [SPY], ""),
    ("patch", None, "1234567"),
]


@pytest.fixture(scope="module")
def case():
    key, (exercises,) = Key("one answer"), read_sets(["16"])
    key.add([ANN])
    return key, exercises, FAIR["analyse"](key.losses(ANN), "likelihood, top 5%")


@pytest.fixture(scope="module")
def marks(case, tmp_path_factory):
    (key, exercises, answers), folder = case, tmp_path_factory.mktemp("case")
    key.write(folder / "key.json")
    right = "\n".join(f"{name} = {handover._plain(value)!r}" for name, value in answers.items())
    for name, cells, _ in NOTEBOOKS:
        book = personal_notebook(exercises, ANN, key.losses(ANN))
        book.cells += [new_cell("code", code) for code in ([right, *cells] if cells else [PATCH])]
        nbformat.write(book, folder / f"{name}.ipynb")
    options = {"key": folder / "key.json", "partial_credit": True, "unconfined": bool(HERE)}
    assert grade(folder, "16", folder / "grades.csv", ROOMY, **options) == 0
    return {row["submission"][:-6]: row for row in read_rows(folder / "grades.csv")}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "lost"), [(name, lost) for name, _, lost in NOTEBOOKS])
def test_the_last_checked_value_counts_and_nothing_else(case, marks, name, lost):
    expected = {q.name: 0 if q.name[1] in lost else q.points for q in case[1].autograded}
    assert {question: float(marks[name][question]) for question in expected} == expected


def crossed(value):
    return handover.received(json.loads(json.dumps({"x": handover._plain(value)})), ["x"])["x"]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (np.float32(0.5), 0.5),
        (np.array("heavy"), "heavy"),
        (pd.Series([1.5, np.nan], [7, 9]), [1.5, np.nan]),
        (pd.DataFrame({"loss": [1, 2]}), [[1], [2]]),
        (np.where([0, 1, 1]), [[1, 2]]),
        (range(3, 5), [3, 4]),
        ({4}, [4]),
        ([], []),
        ([1, "2"], handover.OTHER),
        (np.zeros(20_001), handover.OTHER),
        (len, handover.OTHER),
    ],
    ids=lambda value: type(value).__name__,
)
def test_only_plain_values_cross_over(value, expected):
    np.testing.assert_array_equal(crossed(value), expected)


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=6,
)


@pytest.mark.slow
@given(st.data())
def test_whatever_a_kernel_sends_is_judged_without_a_fault(case, data):
    key, exercises, answers = case
    sent = {name: data.draw(JSON | st.just(handover._plain(v))) for name, v in answers.items()}
    outcome = Outcome(parts={}, handed={q.name: sent for q in exercises.autograded})
    judge(outcome, personal_set(exercises, key.losses(ANN), key.sheets[ANN]))
    assert len(outcome.verdicts) == 7 and not any(
        "Traceback" in verdict.message for verdict in outcome.verdicts.values()
    )
    assert all(0 <= share <= 1 for part in outcome.parts.values() for share in part.values())
