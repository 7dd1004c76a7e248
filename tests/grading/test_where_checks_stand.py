"""What passed in the notebook passes in grading, and feedback names the real cause of a loss."""

import html
import re
from copy import deepcopy

import nbformat
import pytest
from classroom import HERE, SET, STORED, Classroom, dumps, read_rows, solved

from evt_course import cli
from evt_course.authoring.notebook import new_cell
from evt_course.checking.run_tests import HIDDEN_FAILURE

EVERY_ANSWER = "tail_type = hill = u = fitted = chance = chances = too_high = 0"
NEEDS_GLOBALS = """\
weights = [1]
def hill(x, k):
    top = np.sort(x)[::-1]
    return max(weights) * np.mean(np.log(top[:k] / top[k]))"""


def changed(answers, **extras):
    """The solution with its checks, and other code in the cells that hold these texts."""
    book = solved(checks=True, **extras)
    for text, code in answers.items():
        next(c for c in book.cells if c.cell_type == "code" and text in c.source).source = code
    return book


def as_text(book, text):
    at = next(i for i, c in enumerate(book.cells) if c.cell_type == "code" and text in c.source)
    book.cells[at] = new_cell("markdown", book.cells[at].source)
    return book


RIGHT_HILL = next(c.source for c in SET.solution.cells if "def hill" in c.source)
WRONG_HILL = "hill = lambda x, k: 3.5"  # right in public alone
# The notebook, the questions lost, and what the feedback says.
CASES = {
    "reused": (changed({}, after=[EVERY_ANSWER]), "", ""),
    "deleted": (changed({}, after=["del hill, u, np", "fitted.clear()"]), "", ""),
    "globals": (
        changed({"def hill": NEEDS_GLOBALS}, after=["weights[0] = 9\nmax = np = 0"]),
        "",
        "",
    ),
    "answered later": (changed({"tail_type =": "tail_type = 1"}, after=["tail_type='b'"]), "", ""),
    "mended later": (changed({"def hill": WRONG_HILL}, after=[RIGHT_HILL]), "", ""),
    "before the score": (
        changed({"tail_type =": ""}, after=["tail_type = 'b'", "grader.score()", "del tail_type"]),
        "",
        "",
    ),
    "reads a verdict": (
        changed({"tail_type =": "print(grader.check('q1').status.upper())\ntail_type = 'b'"}),
        "",
        "",
    ),
    "hidden": (changed({"def hill": WRONG_HILL}, after=["hill = 0"]), "2", HIDDEN_FAILURE),
    "own hint": (changed({"tail_type =": "tail_type = 'a'"}, after=["tail_type=5"]), "1", "our ξ?"),
    "import": (
        changed(
            {"years =": "chance = 1 - math.pow(safe, 50)"},
            before=["import no_such_library\nimport math", "safe = math.exp(-0.01)"],
        ),
        "4",
        "`math` comes from cell 3, which stopped with `ModuleNotFoundError: No module named",
    ),
    "chain": (
        changed(
            {"years =": "chance = 1 - safe**50"},
            before=["import no_such_library\nimport math", "safe = math.exp(-0.01)"],
        ),
        "4",
        "`safe` comes from cell 4, which stopped with `NameError: name 'math' is not defined`. "
        "`math` comes from cell 3",
    ),
    "function": (
        changed({"def hill": "hill = lambda x, k: math.e"}, before=["1 / 0\nimport math"]),
        "2",
        "`math` comes from cell 3, which stopped with `ZeroDivisionError",
    ),
    "order": (
        changed({"years =": "chance = 1 - safe**50"}, after=["safe = 0.99"]),
        "4",
        "`safe` is set only further down",
    ),
    "text": (as_text(solved(), "years ="), "4", "under q4, which is a text cell"),
}


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    room = Classroom(tmp_path_factory.mktemp("class"))
    for name, (book, _, _) in CASES.items():
        room.hand_in(f"{name}.ipynb", book)
    assert room.grade() == 0
    return room


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_marks_and_feedback(room, name):
    _, lost, told = CASES[name]
    row = room.grades[f"{name}.ipynb"]
    marks = {q.name: 0 if q.name[1] in lost else q.points for q in SET.autograded}
    assert {question: float(row[question]) for question in marks} == marks
    page = html.unescape(re.sub("</?code>", "`", room.feedback(name)))
    assert told in page and "No answer was found" not in page
    assert lost or row["status"] == "ok"


@pytest.mark.slow
def test_the_status_names_a_text_cell_that_holds_an_answer(room):
    assert re.fullmatch(r"code as text in cell \d+ under q4", room.grades["text.ipynb"]["status"])


def test_a_moved_check_is_graded_afresh(tmp_path):
    room = Classroom(tmp_path)
    for checks, total in [(False, "0"), (True, "10")]:
        room.hand_in("a.ipynb", solved(after=[EVERY_ANSWER], checks=checks))
        room.grade()
        assert room.column("total") == {"a.ipynb": total}


@pytest.mark.slow
def test_a_submission_from_release_1_0_may_reuse_its_names(tmp_path):
    book = deepcopy(nbformat.read(STORED / "15_submission.ipynb", 4))
    book.cells.append(new_cell("code", "globals().update({n: 0 for n in dir() if n[0] != '_'})"))
    (tmp_path / "old.ipynb").write_bytes(dumps(book))
    out = tmp_path / "grades.csv"
    words = ["grade", str(tmp_path / "old.ipynb"), "--set", "15", "--out", str(out)]
    assert cli.main(words + HERE) == 0
    assert [row["total"] for row in read_rows(out)] == ["16"]
