"""Set 16, from a roster to marks."""

import json
import runpy
import shutil
from unittest.mock import patch

import nbformat
import numpy as np
import pytest
from classroom import HERE, ROOMY, SET, read_rows
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import evt_helpers as evt
from evt_course import Grader, cases
from evt_course.authoring.master import read_sets
from evt_course.authoring.notebook import new_cell
from evt_course.cases import loading
from evt_course.cases.key import Key, read_key
from evt_course.cases.notebooks import personal_set
from evt_course.cases.simulate import kind_of, simulate
from evt_course.checking import guide
from evt_course.checking.current_case import CURRENT, FORM_ONLY
from evt_course.grading.batch import grade
from evt_course.material import ROOT, CourseError
from evt_course.releasing.release import release
from evt_course.students import Student

FAIR = runpy.run_path(str(ROOT / "benchmarks" / "fair_cases.py"))
ROSTER = 'id,name\n70001,Ann Alpha\n70002,Zoë Béta\n"7""3/x",<b>Cy</b> Gamma\n70004,Di Delta\n'
ANN = Student("70001", "Ann Alpha")
pytestmark = pytest.mark.filterwarnings("ignore::evt_helpers.EVTWarning")


@pytest.fixture(autouse=True)
def a_fresh_notebook(monkeypatch):
    for name, value in vars(type(CURRENT)()).items():
        monkeypatch.setattr(CURRENT, name, value)


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cases")
    (folder / "roster.csv").write_text(ROSTER, encoding="utf-8")
    Key("a fixed secret").write(folder / "old.json")
    release(folder, ["16"], roster=folder / "roster.csv", key=folder / "old.json")
    return folder


def sent_to(released, name):
    return nbformat.read(next((released / "personal").glob(f"*{name}*")), 4)


def data_in(book):
    variables = {}
    exec(next(cell.source for cell in book.cells if "own_case" in cell.source), variables)
    return variables["losses"]


def answered(book, answers):
    plain = {name: np.asarray([*v] if name == "var_interval" else v) for name, v in answers.items()}
    book.cells.append(
        new_cell("code", "\n".join(f"{n} = {v.tolist()!r}" for n, v in plain.items()))
    )
    return book


def test_a_seed_s_data_never_change():
    key = Key("a fixed secret")
    key.add([ANN])
    assert simulate("fixed", 0)[0].sum() == pytest.approx(5965.389, abs=1e-6)
    assert kind_of(key._seed(ANN)).unit == pytest.approx(1.2163382)
    assert Key().secret != Key().secret


@pytest.mark.parametrize("seed", "abcdef")
def test_the_losses_follow_the_stated_law(seed):
    kind, (losses, bad_days) = kind_of(seed), simulate(seed, 0)
    today = losses.drop(bad_days).loc[kind.change :]
    u = float(kind.quantile(1 - kind.rate))
    scale = kind.unit * kind.rate / stats.norm.pdf(stats.norm.isf(kind.rate))
    assert kind.quantile(0.999) == pytest.approx(
        stats.genpareto.isf(0.001 / kind.rate, kind.xi, u, scale)
    )
    for p in (0.5, 0.9, 0.99):
        error = np.sqrt(p * (1 - p) / len(today) * 2 / kind.theta)
        assert np.mean(today <= kind.quantile(p)) == pytest.approx(p, abs=3 * error)
    assert evt.extremal_index(today, today.quantile(0.93)) == pytest.approx(kind.theta, abs=0.15)


def test_cases_differ_in_kind():
    kinds = map(kind_of, map(str, range(600)))
    assert len({(k.xi > 0, k.theta < 1, np.sign(k.before - 1), k.error) for k in kinds}) == 48


@pytest.mark.slow
@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.text(), st.integers(0, 99))
def test_a_notebook_carries_its_data_exactly(seed, draw):
    losses = simulate(ascii(seed), draw)[0]
    assert loading.unpack(loading.pack(losses)).equals(losses)


@pytest.mark.parametrize("route", FAIR["ROUTES"])
def test_a_sound_analysis_earns_full_marks(route):
    key, (exercises,) = Key(route), read_sets(["16"])
    key.add([ANN])
    case = personal_set(exercises, key.losses(ANN), key.sheets[ANN])
    answers = FAIR["analyse"](key.losses(ANN), route)
    assert [q.name for q in case.autograded if not q.mark(answers).passed] == []


def test_students_get_neither_key_nor_truth(released):
    key = read_key(released / "instructor" / "key.json")
    secrets = [key.secret, *(key._seed(s) for s in key.sheets)]
    secrets += [str(sheet["truth"]["xi"])[:10] for sheet in key.sheets.values()]
    files = [p for part in ("student", "personal") for p in (released / part).rglob("*.*")]
    assert not [p for p in files for secret in secrets if secret.encode() in p.read_bytes()]
    assert len(list((released / "personal").iterdir())) == 4
    assert data_in(sent_to(released, "Ann")).equals(key.losses(ANN))
    assert not data_in(sent_to(released, "Gamma")).equals(key.losses(ANN))


def test_a_personal_notebook_s_checks_see_only_form(released):
    def told(tail):
        return eval("grader.check('q5')", {"grader": Grader("16"), "tail": tail})

    cases.practice_case(13)
    assert told("heavy").passed and not told("light").passed
    data_in(sent_to(released, "Ann"))
    cases.practice_case(13)
    assert told("heavy").message == told("light").message == FORM_ONLY
    assert not told("fat").passed


def test_a_personal_case_is_answered_and_not_scored(released):
    data_in(sent_to(released, "Ann"))
    variables = {"grader": Grader("16"), "var": 123456}
    check = eval("grader.check('q6')", variables)
    variables["var"] = "reused"
    score = eval("grader.score()", variables)
    assert repr(check).startswith("q6: answered.") and (score.earned, score.possible) == (0, 0)
    assert "1 of 7 answered" in repr(score) and "passed" not in repr(score)


def test_nothing_passes_before_a_case_is_loaded():
    variables = {"grader": Grader("16"), "var": 123456}
    assert "answered. No case is loaded" in repr(eval("grader.check('q6')", variables))
    assert eval("grader.score()", variables).earned == 0
    cases.practice_case(13)
    assert eval("grader.score()", variables).earned == 0


def test_a_practice_score_is_for_the_case_in_hand():
    variables = {"grader": Grader("16"), "tail": "heavy"}
    cases.practice_case(13)
    assert eval("grader.check('q5')", variables).passed
    variables["tail"] = ...
    cases.practice_case(13)
    score = eval("grader.score()", variables)
    assert score.earned > 0 and "hidden" not in repr(score)
    cases.practice_case(1)
    assert eval("grader.score()", variables).earned == 0


def test_a_case_changes_nothing_that_another_set_says(released):
    def said():
        variables = {"grader": Grader("99")}
        for cell in SET.solution.cells:
            if cell.cell_type == "code" and "grader" not in cell.source.lower():
                exec(cell.source, variables)
        return eval("grader.check('q1').message, repr(grader.score())", variables)

    with patch.object(guide, "installed", return_value=SET.public_checks()):
        alone = said()
        cases.practice_case(13)
        assert said() == alone and "hidden tests on q2" in alone[1]
        data_in(sent_to(released, "Ann"))
        assert said() == alone and alone[0] != FORM_ONLY


@pytest.mark.slow
def test_grading(released, tmp_path, capsys):
    key, inbox, out = released / "instructor" / "key.json", tmp_path / "in", tmp_path / "g.csv"
    inbox.mkdir()
    ann, di = (sent_to(released, name) for name in ("Ann", "Delta"))
    right, own = (FAIR["analyse"](data_in(book), "SciPy, top 10%") for book in (ann, di))
    for name in ("alphaann_101_9001_a", "betazoe_102_9002_a"):  # one notebook, sent by two
        nbformat.write(answered(ann, right), inbox / f"{name}.ipynb")
    at = next(i for i, cell in enumerate(di.cells) if "own_case" in cell.source)
    di.cells[at].source = "from evt_course import cases\nlosses = cases.practice_case(13)"
    di.cells[
        at
    ].source += f"\nassert abs(losses.sum() - {data_in(sent_to(released, 'Delta')).sum()}) < 1"
    di.cells[at].source += "\nassert cases.practice_sheet() is None"
    nbformat.write(answered(di, own), inbox / "deltadi_104_9004_a.ipynb")
    with pytest.raises(CourseError, match="Give --key"):
        grade(inbox, "16", out, ROOMY)
    assert grade(inbox, "16", out, ROOMY, key=key, unconfined=bool(HERE)) == 0
    first, copied, edited = read_rows(out)
    assert [(r["status"], r["total"]) for r in (first, edited)] == [("ok", "14")] * 2
    assert float(copied["total"]) < 7
    assert "made for Ann Alpha (70001), and is graded on the case of Zoë" in capsys.readouterr().out
    marking = tmp_path / "g-marking"
    assert "accepted:" in (marking / "answers.html").read_text(encoding="utf-8")
    pages = "".join(p.read_text(encoding="utf-8") for p in (marking / "feedback").iterdir())
    assert "That VaR is too" in pages and "accepted:" not in pages
    assert grade(inbox, "16", out, ROOMY) == 0 and "0 were run now" in capsys.readouterr().out


def test_a_late_joiner_changes_nobody_s_case(released, tmp_path):
    (roster := tmp_path / "roster.csv").write_text("id,name\n9,Ed Eps\n070001,Ann Alpha\n")
    release(tmp_path, ["16"], roster=roster, key=released / "instructor" / "key.json")
    assert data_in(sent_to(tmp_path, "Ann")).equals(data_in(sent_to(released, "Ann")))
    assert len(read_key(tmp_path / "instructor" / "key.json").sheets) == 5


def test_a_changed_or_damaged_key_is_refused(released, tmp_path):
    path = shutil.copy(released / "instructor" / "key.json", tmp_path / "key.json")
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"secret": "another"}))
    with pytest.raises(CourseError, match="does not give the data"):
        read_key(path).losses(ANN)
    path.write_text('{"format": 1, "secret": "x", "cases": [{"id": 1}]}')
    with pytest.raises(CourseError, match="damaged"):
        read_key(path)
    with pytest.raises(CourseError, match="set 16"):
        release(tmp_path, ["01"], roster=released / "roster.csv")
