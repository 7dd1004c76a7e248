"""`Grader` as a learner meets it: checks, hints and the score."""

import nbformat
import pytest
from classroom import SET, dumps, solved
from IPython.core.formatters import DisplayFormatter

from evt_course import Grader
from evt_course.checking import attempts, editor, guide, hints_shown
from evt_course.checking.hints import CARET
from evt_course.checks import OTHERWISE

SOLUTION = [cell.source for cell in SET.solution.cells if cell.cell_type == "code"]


class Notebook:
    """Run cells in one namespace, under the ids that an editor would send."""

    def __init__(self, monkeypatch, set_id):
        self.variables, self.cell = {"grader": Grader(set_id), "_ih": []}, None
        monkeypatch.setattr(editor, "this_cell", lambda: self.cell)

    def run(self, *cells):
        for source in cells:
            self.variables["_ih"].append(source)
            self.cell = source
            exec(f"_ = {source}" if source.startswith("grader.") else source, self.variables)
        return self.variables.get("_")


@pytest.fixture(autouse=True)
def in_a_workbook(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr(guide, "installed", lambda set_id: SET.public_checks())
    monkeypatch.delenv("JPY_SESSION_NAME", raising=False)
    return Notebook(monkeypatch, "99").run


def test_hints_come_one_at_a_time_before_any_attempt(run):
    nudge, method, step = SET.questions[0].hints.values()
    shown = [run('grader.hint("q1")') for _ in range(4)]
    assert [len(ladder.hints) for ladder in shown] == [1, 2, 3, 3]
    assert shown[-1].hints == (nudge, method, step) and "last hint" in repr(shown[2])
    assert len(run('grader.hint("q2")').hints) == 1


def test_a_run_from_the_top_shows_the_hints_that_each_cell_had(run, monkeypatch):
    first, second, other = 'grader.hint("q1")', "grader.hint('q1')", 'grader.hint("q2")'
    run(first, second, second, other)
    for _ in range(2):
        run = Notebook(monkeypatch, "99").run
        assert [len(run(cell).hints) for cell in (first, second, other)] == [1, 3, 1]
    assert len(run(other).hints) == 2
    assert len(Notebook(monkeypatch, "98").run(second).hints) == 1  # sets share some cells' ids


def test_a_notebook_from_elsewhere_keeps_its_saved_hints(run, tmp_path, monkeypatch):
    ask, book = 'grader.hint("q1")', solved()
    shown = nbformat.v4.new_output("execute_result", {"text/plain": repr(run(ask, ask))})
    book.cells.append(nbformat.v4.new_code_cell(ask, id="mine", outputs=[shown]))
    (tmp_path / "mine.ipynb").write_bytes(dumps(book))
    hints_shown.NOTES.write_text("[damaged")
    monkeypatch.setenv("JPY_SESSION_NAME", "mine.ipynb")
    monkeypatch.setattr(editor, "this_cell", lambda: "mine")
    assert len(Grader("99").hint("q1").hints) == 2


def test_only_an_editor_dates_outputs_and_remembers_hints(run, tmp_path, monkeypatch):
    outputs = [run('grader.check("q1")'), run("grader.score()")]
    shown = [DisplayFormatter().format(each) for each in outputs]
    assert all("text/html" in data and editor.SHOWN_AT in about for data, about in shown)
    monkeypatch.setattr(editor, "this_cell", lambda: None)
    assert [DisplayFormatter().format(each)[1] for each in outputs] == [{}, {}]
    assert len(run('grader.hint("q1")', 'grader.hint("q1")').hints) == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "call, told",
    [
        ('hint("q6")', "no hints"),
        ('hint("q66")', "The set has q1,"),
        ("hint(1)", "The set has q1,"),
        ('check("q6")', "A person marks"),
        ('check("q66")', "No check has this name"),
    ],
)
def test_a_question_without_a_hint_or_a_check_says_so(run, call, told):
    assert told in repr(run(f"grader.{call}"))


def test_a_second_failure_mentions_the_hints_and_a_pass_says_what_it_means(run):
    answers = ["...", "...", "'a'", "'c'", "'b'"]
    told = [run(f"tail_type = {answer}", 'grader.check("q1")').message for answer in answers]
    assert ['grader.hint("q1")' in message for message in told] == [0, 0, 0, 1, 0]
    assert told[-1] == SET.questions[0].meaning


def test_a_caret_for_a_power_is_named(run):
    assert CARET in run("hill = lambda x, k: 2.0 ^ k", 'grader.check("q2")').message
    assert CARET in run("chance = 2 ^ 3", 'grader.check("q4")').message
    assert CARET not in run("chance = 8  # 2^3", 'grader.check("q4")').message


def test_the_default_message_is_no_remark_on_expected_values():
    assert "expected" not in OTHERWISE


def test_the_score_keeps_a_pass_when_a_later_cell_reuses_the_name(run):
    assert run("grader.score()").earned == 0
    score = run(*SOLUTION, "u = hill = 0", "grader.score()")
    assert (score.earned, score.possible) == (10, 10)
    assert "q3 passed at its check, and `u` changed" in repr(score)
    assert "hidden tests on q2" in score._repr_html_()


def test_running_a_cell_again_replaces_its_verdict(run):
    def state(answer, *cells):
        return run(f"tail_type = {answer!r}", *cells, "grader.score()").rows[0].state

    assert [state("b"), state("a")] == ["passed", "failed"]
    assert [state(a, 'grader.check("q1")') for a in "ba"] == ["passed", "failed"]


@pytest.mark.parametrize("answers, state", [("ba", "failed"), ("ab", "passed")])
def test_the_score_follows_the_latest_of_two_checks(run, answers, state):
    run(f"tail_type = {answers[0]!r}", 'grader.check("q1")', "grader.score()")
    run(f"tail_type = {answers[1]!r}", "grader.check('q1')")
    assert run("grader.score()").rows[0].state == state


def test_a_score_adds_nothing_for_grading_to_a_question_that_has_a_pass(monkeypatch, run):
    book = Notebook(monkeypatch, "99")
    book.run("tail_type = 'b'", 'grader.check("q1")', "tail_type = 'a'", "grader.check('q1')")
    assert book.run("tail_type = 'B'", "grader.score()").rows[0].state == "passed"
    made = attempts.attempts(book.variables, ("q1", guide.unpack(SET.public_checks())["q1"]))
    assert [each.verdict.status for each in made] == ["passed", "failed"]


def test_the_score_reads_written_answers_from_the_saved_file(run, tmp_path, monkeypatch):
    assert run("grader.score()").rows[-1].state == "unseen"
    monkeypatch.setenv("JPY_SESSION_NAME", str(tmp_path / "mine.ipynb"))
    for book, state in [(SET.student, "unwritten"), (SET.self_study, "unwritten")]:
        (tmp_path / "mine.ipynb").write_bytes(dumps(book))
        assert run("grader.score()").rows[-1].state == state
    (tmp_path / "mine.ipynb").write_bytes(dumps(solved()))
    assert run("grader.score()").rows[-1].state == "written"


def test_a_pass_in_another_set_does_not_count(monkeypatch):
    run = Notebook(monkeypatch, "00").run
    assert run("chance = 0.26", 'grader.check("q1")').passed
    assert run('from evt_course import Grader\ngrader = Grader("03")', "grader.score()").earned == 0


@pytest.mark.parametrize(
    "chance, told",
    [
        ("...", "not answered yet"),
        ("30 * 0.01", "mean number"),
        ("0.99**30", "no such flood"),
        ("26", "percentage"),
        ("0.01", "in one year"),
        ("0.224", "exactly one"),
        ("1 - 0.99**30", "q1: passed"),
    ],
)
def test_the_first_check_of_lesson_00(monkeypatch, chance, told):
    assert told in repr(Notebook(monkeypatch, "00").run(f"chance = {chance}", 'grader.check("q1")'))
