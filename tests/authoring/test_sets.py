"""Every exercise set marks fairly. Select one with `-k 03`."""

import os
import re
import threading
from functools import cache
from pathlib import Path

import nbformat
import pytest
from links import bad_maths, dead_links

from evt_course.authoring import notebook
from evt_course.authoring.audit import Audit, untouched_problems
from evt_course.authoring.audit_hints import ladder_problems
from evt_course.authoring.master import read_master
from evt_course.checking.guide import unpack
from evt_course.checking.run_tests import asked_for
from evt_course.checking.saved import identify
from evt_course.grading.collecting.extract import CodeCell
from evt_course.grading.running.autograde import autograde
from evt_course.grading.running.confinement import view_without
from evt_course.grading.running.supervisor import Limits
from evt_course.material import ROOT, checks_path, masters, number_of

pytestmark = pytest.mark.slow

EXAMPLE = Path(__file__).parents[1] / "fixtures" / "99_example.py"
every_set = pytest.mark.parametrize("master", [*masters(), EXAMPLE], ids=lambda path: path.stem)
read = cache(read_master)


@cache
def audit(master):
    return Audit(read(master))


def assert_none(problems):
    if problems := list(problems):
        pytest.fail("\n\n".join(problems), pytrace=False)


@every_set
def test_solution_scores_full_marks(master):
    assert_none(audit(master).solution_problems())


@every_set
def test_untouched_copy_runs_and_is_not_answered_yet(master):
    assert_none(untouched_problems(read(master)))


@every_set
def test_cases_are_marked_as_intended_and_draw_every_hint(master):
    assert_none(audit(master).case_problems())


@every_set
def test_repeating_the_public_answers_earns_nothing(master):
    assert_none(audit(master).constant_problems())


@every_set
def test_overwriting_every_answer_at_the_end_costs_nothing(master):
    exercises = read(master)
    names = {name for q in exercises.autograded for name in asked_for(q.name, q.public)}
    code = [cell.source for cell in exercises.solution.cells if cell.cell_type == "code"]
    code.append(" = ".join([*names, "np", "stats", "evt", "-1"]))
    cells = [CodeCell(f"cell {number}", source) for number, source in enumerate(code)]
    view = None if os.name == "nt" else view_without([])
    outcome = autograde(cells, exercises, Limits(120, 2000), threading.Event(), view)
    assert names and outcome.faults == []
    assert [name for name, v in outcome.verdicts.items() if v.passed] == [
        question.name for question in exercises.autograded
    ]


@every_set
def test_each_check_has_three_hints_and_a_sentence_for_a_pass(master):
    assert_none(ladder_problems(read(master)))


@every_set
def test_no_hint_gives_the_answer(master):
    assert_none(audit(master).hint_problems())


@every_set
def test_hints_link_to_real_sections_and_keep_their_maths_between_dollars(master):
    hints = [hint for question in read(master).questions for hint in question.hints.values()]
    assert dead_links(ROOT / "exercises" / f"{master.stem}.ipynb", markdown=hints) == []
    assert [fault for hint in hints for fault in bad_maths(hint)] == []


@every_set
def test_only_the_self_study_copy_links_each_question_to_its_solution(master):
    exercises = read(master)
    link = f"../solutions/{master.stem}.ipynb#"
    text = nbformat.writes(exercises.self_study)
    assert len(set(re.findall(f"{link}(.+)", text))) == len(exercises.questions)
    assert link not in nbformat.writes(exercises.student)
    assert exercises.student.cells[-1].source == "grader.score()"


@every_set
def test_has_six_questions_each_with_a_check_or_an_answer_cell(master):
    exercises = read(master)
    assert len(exercises.questions) >= 6
    assert identify(exercises.student) == number_of(master)
    text = nbformat.writes(exercises.student)
    for question in exercises.questions:
        if question.written:
            assert question.rubric and f'"answer-{question.name}"' in text
        else:
            assert text.count(rf"grader.check(\"{question.name}\")") == 1


@every_set
def test_nothing_is_given_away(master):
    exercises = read(master)
    student = "\n".join(cell.source for cell in exercises.student.cells)
    solution = "\n".join(cell.source for cell in exercises.solution.cells)
    shipped = "\n".join(unpack(exercises.public_checks()).values())
    assert not re.search(r"SOLUTION|def test_|Model answer|\*\*Rubric", student)
    assert not re.search(r"SOLUTION|def test_", solution)
    for cell in notebook.read_cells(master):
        labels = set(notebook.tags(cell))
        if "hidden" in labels:
            assert cell.source not in student + solution + shipped
        if labels & {"answer", "rubric", "solution"} and len(cell.source) > 40:
            assert cell.source not in student
    assert not any(cell.get("outputs") for cell in exercises.student.cells)


@pytest.mark.parametrize("master", masters(), ids=lambda path: path.stem)
def test_built_files_are_in_step_with_the_master(master):
    exercises, advice = read(master), f"run `evt-course build {number_of(master)} --only sets`"
    paths = [ROOT / folder / f"{master.stem}.ipynb" for folder in ("exercises", "solutions")]
    assert all(path.exists() for path in paths), advice
    student, solution = (nbformat.read(path, 4) for path in paths)
    assert student == exercises.self_study, advice
    assert notebook.without_outputs(solution) == exercises.solution, advice
    assert checks_path(exercises.id).read_text() == exercises.public_checks(), advice
