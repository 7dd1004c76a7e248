"""`evt-course progress`, on saved notebooks."""

import os
import shutil
from copy import deepcopy
from dataclasses import replace

import nbformat
import pytest
from classroom import SET, STORED, dumps
from hypothesis import given
from hypothesis import strategies as st
from small_map import write_map

from evt_course import cli
from evt_course.authoring import notebook
from evt_course.checking.editor import SHOWN_AT
from evt_course.checking.guide import Guide
from evt_course.checking.saved import ANSWER_PROMPT
from evt_course.checking.score import Row, Score
from evt_course.checking.verdict import Verdict
from evt_course.material import checks_path, masters
from evt_course.workbook.progress import progress
from evt_course.workbook.update import update_workbook
from evt_course.workbook.verdicts import latest_verdicts

ALL = dict.fromkeys(["q1", "q2", "q3", "q4", "q5"], "passed")


def show(cell, value):
    cell.outputs = [nbformat.v4.new_output("execute_result", {"text/plain": repr(value)})]


def saved(number, verdicts=None, written=ANSWER_PROMPT, score=None):
    """The example set under another number, with these verdicts shown."""
    book = deepcopy(SET.self_study)
    for cell in book.cells:
        cell.source = cell.source.replace(ANSWER_PROMPT, written)
        for name, status in (verdicts or {}).items():
            if cell.source == f'grader.check("{name}")':
                show(cell, Verdict(name, status, "Some words."))
    if score:
        show(book.cells[-1], score)
    text = dumps(book).decode().replace("set-99", f"set-{number}")
    return text.replace('"99', f'"{number}')


@pytest.fixture
def after(tmp_path):
    """Save some sets in a workbook of chapters 00 to 03, and return its progress."""
    root, book = tmp_path / "course", tmp_path / "book"
    sittings = ["00_x", "01a_x", "01b_extra_x", "02a_x", "02b_x", "03_x"]
    practice = {"file": "A_x", "after": "01a", "optional": True}
    sets = ["01_x", practice, {"file": "02_x", "after": "02a"}, "03_x"]
    write_map(root, dict.fromkeys(sittings, "Title"), sets)
    last_is_an_extension = [*SET.questions[:-1], replace(SET.questions[-1], extension=True)]
    for number in ("01", "02", "03", "A"):
        exercises = replace(SET, questions=last_is_an_extension) if number == "03" else SET
        notebook.write_text(exercises.public_checks(), checks_path(number, root))
        notebook.write_text(saved(number), book / "exercises" / f"{number}_x.ipynb")

    def after(sets):
        for when, (name, text) in enumerate(sets.items()):
            notebook.write_text(text, book / "exercises" / f"{name}.ipynb")
            os.utime(book / "exercises" / f"{name}.ipynb", (when, when))
        return [" ".join(line.split()) for line in progress(book, root).split("\n")]

    return after


def test_a_new_workbook_starts_at_sitting_00(after):
    lines = after({})
    assert lines[1:3] == ["00 On 00", "01 On 01 0 of 10 0 of 1 not begun"]
    assert lines[-1] == (
        "Next: read notebooks/00_x.ipynb, notebooks/01a_x.ipynb, and then do exercises/01_x.ipynb."
    )


def test_the_set_saved_last_is_the_one_to_go_on_with(after):
    first, second = saved("01", {"q1": "failed"}), saved("02", ALL | {"q2": "failed"}, "Because.")
    lines = after({"01_x": first, "02_x": second})
    assert f"02 On 02 {10 - SET.questions[1].points} of 10 1 of 1 to do: q2" in lines
    assert lines[-1].startswith("Next: q2 of exercises/02_x.ipynb.") and "hint" in lines[-1]


def test_a_finished_set_leads_on_and_may_have_any_name(after):
    lines = after({"mine": saved("02", ALL, "Because.")})
    assert "02 On 02 10 of 10 1 of 1 done" in lines and "1 of 4 sets done" in lines[-2]
    assert lines[-1] == (
        "Next: read notebooks/02b_x.ipynb, notebooks/03_x.ipynb, and then do exercises/03_x.ipynb."
    )
    assert "do exercises/01_x.ipynb" in after({"03_x": saved("03", ALL, "Because.")})[-1]
    assert after({"01_x": saved("01", ALL, "Because.")})[-1] == "No set is due."


def test_what_is_optional_is_never_the_next_step(after):
    lines = after({"01_x": saved("01", ALL, "Because.")})
    assert [line.split()[0] for line in lines[1:6]] == ["00", "01", "A", "02", "03"]
    assert lines[-1] == "Next: read notebooks/02a_x.ipynb, and then do exercises/02_x.ipynb."


def test_a_set_is_done_without_its_extension(after):
    lines = after({"03_x": saved("03", ALL)})
    assert "03 On 03 10 of 10 0 of 1 core done" in lines and "03_x" not in lines[-1]


def test_the_sittings_after_a_hand_out_s_last_set_are_still_to_read(after, tmp_path):
    (tmp_path / "book" / "exercises" / "03_x.ipynb").unlink()
    lines = after({f"{n}_x": saved(n, ALL, "Because.") for n in ("01", "02")})
    assert lines[-1] == "No set is due. Next: read on from notebooks/02b_x.ipynb."


def test_a_pass_that_only_the_score_shows_counts(after):
    score = Score("01", tuple(Row(name, Guide(hidden=True), "passed") for name in ALL))
    assert "01 On 01 10 of 10 0 of 1 to do: q6" in after({"01_x": saved("01", score=score)})


def cell(source, run, shown=None, time=None):
    """A code cell as it is saved. A str is printed."""
    made = nbformat.v4.new_code_cell(source, execution_count=run)
    if isinstance(shown, str):
        made.outputs = [nbformat.v4.new_output("stream", text=shown)]
    elif shown:
        show(made, shown)
        made.outputs[0].metadata = {SHOWN_AT: time} if time else {}
    return made


def check(status, run, time=None):
    return cell('grader.check("q1")', run, Verdict("q1", status), time)


def score(status, run, time=None):
    return cell("grader.score()", run, Score("01", (Row("q1", Guide(), status),)), time)


def latest(*cells):
    question = nbformat.v4.new_markdown_cell("## Question 1: A title")
    return latest_verdicts({"cells": [question, *cells]}).get("q1")


@given(st.data())
def test_the_latest_verdict_wins_wherever_it_stands_and_whatever_its_count(data):
    kinds, statuses = st.sampled_from([check, score]), st.sampled_from(["passed", "failed"])
    runs = data.draw(st.lists(st.tuples(kinds, statuses, st.integers(1, 40)), min_size=1))
    undated = data.draw(st.integers(0, len(runs) - 1))
    cells = [
        kind(status, run, at + 1 if at >= undated else None)
        for at, (kind, status, run) in enumerate(runs)
    ]
    assert latest(*data.draw(st.permutations(cells))) == runs[-1][1]


@pytest.mark.parametrize(
    "answered, checks, scored, counts",
    [
        (10, [("failed", 11)], ("passed", 9), "failed"),
        (10, [("passed", 11)], ("failed", 9), "passed"),
        (8, [("failed", 5)], ("passed", 9), "passed"),  # mended, and only scored
        (3, [("failed", 4)], ("passed", 30), "failed"),  # the score is an earlier kernel's
        (3, [("passed", 4)], ("failed", 30), "passed"),
        (10, [("failed", 11), ("passed", 5)], ("passed", 9), "failed"),
        (10, [("unanswered", 11)], ("passed", 9), "unanswered"),
    ],
)
def test_undated_verdicts_are_taken_in_order_of_execution(answered, checks, scored, counts):
    assert latest(cell("x = 1", answered), *(check(*c) for c in checks), score(*scored)) == counts


def test_a_score_in_a_fresh_kernel_takes_nothing_away():
    assert latest(check("passed", 9, time=1), score("unanswered", 2, time=2)) == "passed"


@pytest.mark.parametrize("run, counts", [(4, "passed"), (6, "failed")])
def test_a_printed_check_follows_what_ran_before_it(run, counts):
    printed = cell('print(grader.check("q1"))', run, repr(Verdict("q1", "failed")))
    assert latest(check("passed", 5, time=1), printed) == counts


def personal(text):
    return text.replace("grader = Grader", "cases.own_case('7a', ''); grader = Grader")


@pytest.mark.parametrize("said", ["answered", "passed"])  # format 2 said "passed"
def test_a_personal_case_is_answered_and_earns_no_points(after, said):
    lines = after({"own": personal(saved("02", {"q1": said, "q2": said, "q3": "failed"}))})
    assert [line for line in lines if line.startswith("02")] == [
        "02 On 02 2 of 5 answered 0 of 1 to do: q3, q4, q6"
    ]
    assert "0 of 4 sets done, and 0 of 30 points" in lines[-2]


def test_finished_practice_keeps_its_points_and_hides_no_personal_case(after):
    lines = after({"own": personal(saved("02")), "02_x": saved("02", ALL, "Because.")})
    assert lines[4:6] == [
        "02 On 02 0 of 5 answered 0 of 1 not begun",
        "02 Practice case 10 of 10 1 of 1 done",
    ]
    assert "10 of 40 points" in lines[-2] and lines[-1].endswith("do exercises/own.ipynb.")


def test_a_practice_check_that_had_no_case_is_still_to_do(after):
    lines = after({"01_x": saved("01", ALL | {"q2": "answered"}, "Because.")})
    assert lines[-1].startswith("Next: q2 of")


def test_a_second_copy_costs_no_points_and_is_the_one_to_go_on_with(after):
    best = max(SET.autograded, key=lambda question: question.points)
    second = saved("01", written="Because.")
    lines = after({"first": saved("01", {best.name: "passed"}), "second": second})
    assert lines[2].startswith(f"01 On 01 {best.points:g} of 10")
    assert lines[-1].startswith("Next: q1 of exercises/second.ipynb.")


def test_a_file_that_cannot_be_read_is_named(after):
    lines = after({"01_x": "{", "other": saved("77")})
    assert "exercises/01_x.ipynb cannot be read as a notebook." in lines
    assert "This copy of the course has no checks for exercises/other.ipynb." in lines


def test_the_command_on_the_real_course_and_a_notebook_of_release_1_0(tmp_path, capsys):
    assert cli.main(["progress", str(tmp_path)]) == 1
    assert "is not a workbook" in capsys.readouterr().err
    update_workbook(tmp_path)
    assert cli.main(["progress", str(tmp_path)]) == 0
    assert capsys.readouterr().out.count("not begun") == len(masters())
    shutil.copy(STORED / "15_submission.ipynb", tmp_path / "exercises")
    assert "exercises/15_submission.ipynb" in progress(tmp_path).split("\n")[-1]
