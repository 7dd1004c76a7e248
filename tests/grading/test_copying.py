"""The flag for copied work: what raises it, what does not, and where it goes."""

import ast

import pytest
from classroom import SET, read_rows
from hypothesis import given, settings
from hypothesis import strategies as st
from platforms import PLAIN, classroom, edit, losing, run, table

from evt_course import cli
from evt_course.authoring.master import read_sets
from evt_course.authoring.notebook import new_cell
from evt_course.grading.collecting.notebook_file import Submission
from evt_course.grading.collecting.originality import borrowing, share_of_solution


@pytest.fixture
def room(tmp_path, monkeypatch):
    return classroom(tmp_path, monkeypatch)


# Each question of set 03, answered in the most direct way.
HONEST = """
oil = evt.losses(stocks["XOM"])
excesses = oil[oil > 3] - 3
oil_count = len(excesses)
oil_rate = oil_count / len(oil)
mean_excess = excesses.mean()
oil_xi, _, oil_scale = stats.genpareto.fit(excesses, floc=0)
def tail_chance(x, u, xi, scale, rate):
    if xi == 0:
        return rate * np.exp(-(x - u) / scale)
    base = 1 + xi * (x - u) / scale
    if base <= 0:
        return 0.0
    return rate * base ** (-1 / xi)
wait_years = 1 / (252 * tail_chance(16, 3, oil_xi, oil_scale, oil_rate))
p = 1 / (10 * 252)
loss_10 = 3 + oil_scale / oil_xi * ((oil_rate / p) ** oil_xi - 1)
x = -np.log(stocks["JNJ"]).diff().dropna()
y = x[x > 0.03] - 0.03
jnj_xi, loc, scale = stats.genpareto.fit(y, floc=0)
expected_days = len(y) * stats.genpareto.sf(0.08 - 0.03, jnj_xi, loc, scale)
rng = np.random.default_rng(0)
sample = rng.standard_t(4, size=1_000_000)
limit_xi = 1 / 4
xi_low = evt.fit_gpd(sample, np.quantile(sample, 0.8)).xi
u_high = np.quantile(sample, 0.995)
xi_high = evt.fit_gpd(sample, u_high).xi
fit = evt.fit_gpd(fires, 10)
per_year = (fires > 10).sum() / 11
year_loc = 10 + fit.scale / fit.xi * (per_year**fit.xi - 1)
year_scale = fit.scale * per_year**fit.xi
chance_100 = stats.genextreme.sf(100, -fit.xi, year_loc, year_scale)
"""


@pytest.fixture(scope="module")
def peaks():
    return read_sets(["03"])[0]


def notebook(*sources):
    return Submission("a.ipynb", [new_cell("code", source) for source in sources])


def code(book):
    return [cell.source for cell in book.cells if cell.cell_type == "code"]


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.randoms(use_true_random=True))
def test_comments_spacing_cells_and_names_hide_nothing(peaks, random):
    tree = ast.parse("\n".join(code(peaks.solution)))
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id in ("oil", "excesses", "x", "y", "fit"):
            node.id += "_mine"
    joints = ["  # mine\n", "\n\n\n", "\0", "\0%matplotlib inline\n", "\n'Mine.'\n"]
    text = "".join(ast.unparse(statement) + random.choice(joints) for statement in tree.body)
    cells = text.replace(" * ", "*").replace(", ", " ,  ").split("\0")
    assert borrowing(notebook(*cells), peaks).startswith("has 100% of the published solution")


def test_honest_answers_are_not_flagged(peaks):
    book = notebook(*code(peaks.student), HONEST, "print(oil_count)")
    assert share_of_solution(book, peaks) < 0.3 and borrowing(book, peaks) == ""


@pytest.mark.slow
def test_no_set_s_other_right_answers_are_flagged():
    for each in read_sets([f"{number:02}" for number in range(1, 17)]):
        right = [case.code for q in each.questions for case in q.cases if case.kind == "right"]
        assert share_of_solution(notebook(*code(each.student), *right), each) < 0.4
        assert borrowing(notebook(*code(each.solution)), each)


@pytest.mark.parametrize(
    "source", ["(" * 5000, "x = " + "-" * 100_000 + "1", "1+" * 50_000 + "1"], ids=len
)
def test_code_that_cannot_be_parsed_is_passed_over(peaks, source):
    assert borrowing(notebook(source), peaks) == ""


@pytest.mark.parametrize("roster", [PLAIN, ""])
def test_a_flag_reaches_the_grade_sheet_and_the_term(room, tmp_path, roster):
    run(room, {"70001.ipynb": losing(), "70002.ipynb": SET.student}, roster)
    (flag,), (none,) = table(room.out, "flag")[:2]
    assert flag.startswith("has 100% of the published solution") and none == ""
    assert cli.main(["term", str(room.out), "--out", str(tmp_path / "term.csv")]) == 0
    assert table(tmp_path / "term.csv", "note")[0] == (f"grades is flagged: {flag}",)


@pytest.mark.parametrize("heading", ["flag", "Flag"])
def test_the_instructor_s_own_column_of_flags_is_kept(room, heading):
    run(room, {"70001.ipynb": SET.student}, PLAIN)
    edit(room, "Ann Alpha", **{heading: "see me"})
    older = room.out.read_bytes()
    for _ in range(2):
        room.out.write_bytes(older)
        run(room, {"70002.ipynb": SET.solution})
        room.grade()
        kept = [(cell,) for row in read_rows(room.out) for cell in row.values() if cell == "see me"]
        assert kept == [("see me",)] and table(room.out, "flag")[1] == (
            "is the published solution",
        )
