"""Partial credit."""

import numpy as np
import pytest
from classroom import SET, Classroom, solved

from evt_course.checking.run_tests import asked_for, mark
from evt_course.grading.running.parts import shares

HEAD = "from evt_course.checks import expect, require\n"
APART = HEAD + "def test_a(a, b):\n    expect(a, 1)\n    expect(b, 2)\n"
TOGETHER = HEAD + "def test_a(a, b):\n    expect((a, b), (1, 2))\n"
FOLLOWING = HEAD + "def test_a(a, b):\n    expect(a, 1)\n    expect(b, 2 * a)\n"
CONSULTING = HEAD + "def test_a(a, *, b):\n    expect(a, 1 if b is None else 2 * b)\n"
KEYED = HEAD + "def test_a(a):\n    expect(a, {'x': 1, 'y': 2, 'z': 3, 'w': 4})\n"


@pytest.mark.parametrize(
    ("tests", "answers", "right"),
    [
        (APART, {"a": 5, "b": 2}, {"a": 0, "b": 1}),
        (APART, {"a": 1, "b": ...}, {"a": 1, "b": 0}),
        (APART, {}, {"a": 0, "b": 0}),
        (TOGETHER, {"a": 1, "b": 5}, {"a": 1, "b": 0}),
        (TOGETHER, {"a": ..., "b": 5}, {"a": 0, "b": 0}),
        (FOLLOWING, {"a": 3, "b": 6}, {"a": 0, "b": 1}),
        (FOLLOWING, {"a": ..., "b": 6}, {"a": 0, "b": 0}),
        (KEYED, {"a": {"x": 1, "y": 2, "z": 3, "w": 0}}, {"a": 0.75}),
        (CONSULTING, {"a": 6, "b": 3}, {"a": 1}),
        (CONSULTING, {"a": 1, "b": 3}, {"a": 0}),
        (CONSULTING, {"a": 1, "b": ...}, {"a": 1}),
        (KEYED, {"a": np.ones(3)}, {"a": 0}),
    ],
)
def test_shares(tests, answers, right):
    assert shares("q1", answers, tests) == right


def test_what_a_test_consults_is_no_answer():
    assert asked_for("q1", CONSULTING) == ["a"]
    assert mark("q1", {"a": 1}, CONSULTING).passed
    assert mark("q1", {"a": 1, "b": 3}, CONSULTING).status == "failed"
    assert mark("q1", {"b": 3}, CONSULTING).status == "unanswered"


@pytest.mark.parametrize("question", SET.autograded, ids=lambda question: question.name)
@pytest.mark.parametrize("rubbish", [-987.6, "x", np.nan])
def test_rubbish_earns_nothing(question, rubbish):
    names = shares(question.name, {}, question.public, question.hidden)
    found = shares(question.name, dict.fromkeys(names, rubbish), question.public, question.hidden)
    assert found and not any(found.values())


@pytest.mark.slow
def test_the_option_holds_until_it_is_turned_off(tmp_path):
    room = Classroom(tmp_path)
    room.hand_in("a.ipynb", solved(after=["fitted['xi'] *= -1", "too_high = False"]))
    for option, marks in [(None, "0 0"), (True, "1.5 1"), (None, "1.5 1"), (False, "0 0")]:
        room.grade(partial_credit=option)
        assert "{q3} {q5}".format(**room.grades["a.ipynb"]) == marks
        assert ("Credit for" in room.feedback("a")) == (marks != "0 0")
