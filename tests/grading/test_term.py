"""`evt-course term` agrees with the uploads."""

import shutil

import pytest
from classroom import STORED, read_rows, write_rows
from hypothesis import given, settings
from hypothesis import strategies as st
from platforms import (
    CANVAS,
    PLAIN,
    classroom,
    losing,
    run,
    uploaded,
)

from evt_course import cli
from evt_course.grading.reporting.weights import read_weights
from evt_course.material import CourseError


@pytest.fixture
def room(tmp_path, monkeypatch):
    return classroom(tmp_path, monkeypatch)


SHEETS = ["grades-03", "grades-12", "grades-16"]
MARKED = CANVAS.replace("cgamma,Tails,,,", "cgamma,Tails,,18,").replace("12.00", "24.00")


def added(folder, *arguments, columns=("total", "possible", "percent")):
    out = folder / "term.csv"
    assert cli.main(["term", str(folder / "grades*.csv"), "--out", str(out), *arguments]) == 0
    return {row["id"]: tuple(row[column] for column in columns) for row in read_rows(out)}


def exam(folder, *ids):
    names = ["Ann Alpha", "Zoë Béta", "Cy Gamma", "Di Delta"]
    rows = [{"student": n, "id": i, "submission": n} for n, i in zip(names, ids, strict=False)]
    marks = {"status": "ok", "q1": "10", "total": "10", "possible": "20"}
    write_rows(folder / "grades2.csv", [row | marks for row in rows])


@pytest.mark.parametrize("earlier_release", [False, True])
def test_the_roster_s_excuses_and_marks_count(room, tmp_path, earlier_release):
    run(room, {"alphaann_101_9001_a.ipynb": losing("q2")}, MARKED)
    assert uploaded(room) == ["14", "0", "18", "EX", "0"]
    if earlier_release:
        rows = [{c: r[c] for c in r if c != "counts as"} for r in read_rows(room.out)]
        write_rows(room.out, rows)
    else:
        shutil.rmtree(room.marking)
    exam(tmp_path, "101", "102", "103", "104")
    rows = added(tmp_path, columns=("grades", "total", "possible", "percent", "note"))
    assert rows["103"] == ("9", "19", "32", "59.4", "grades counts as 9 (from the roster)")
    assert rows["104"] == ("excused", "10", "20", "50", "grades is excused")
    rows = added(tmp_path, "--weights", "grades=40%", "grades2=60%")
    assert rows["103"] == ("60", "100", "60") and rows["104"] == ("30", "60", "50")


def test_a_mark_that_is_not_final_gives_no_total(room, tmp_path):
    run(room, {"70001.ipynb": losing(answer="Bias falls."), "cy.ipynb": losing()}, PLAIN)
    rows = added(tmp_path, columns=("grades", "total", "percent"))
    assert rows["70001"] == ("10 so far", "", "") and rows["70003"] == ("0 so far", "", "")
    assert rows["70002"] == ("0", "0", "0")


@pytest.mark.parametrize(
    ("stored", "totals"), [("marking", ["11.5", "7"]), ("format-2/marking", ["10.5", "0", "11"])]
)
def test_an_earlier_release_s_sheet(tmp_path, stored, totals):
    shutil.copytree(STORED / stored, tmp_path, dirs_exist_ok=True)
    added(tmp_path)
    assert [row["total"] for row in read_rows(tmp_path / "term.csv")] == totals


def test_rosters_with_other_ids_are_joined_by_name(room, tmp_path):
    run(room, {"70001.ipynb": losing()}, PLAIN)
    exam(tmp_path, "ann@example.org", "zoe@example.org", "cy@example.org", "di@example.org")
    rows = added(tmp_path)
    assert len(rows) == 5 and rows["70001"] == ("20", "32", "62.5")


def test_a_namesake_with_another_id_stays_apart(room, tmp_path):
    run(room, {"70001.ipynb": losing()}, PLAIN)
    exam(tmp_path, "80001", "70002", "70003")
    assert added(tmp_path)["80001"] == ("10", "32", "31.2")


@pytest.mark.parametrize(
    "typed",
    [
        "20 30 50",
        "20,30,50",
        "20, 30, 50",
        "20% 30% 50%",
        "16=50 3=20 12=30",
        "03=20,12=30,16=50",
        "grades-03.csv=20 marks/grades-12.csv=30 grades-16:50",
    ],
)
def test_weights_as_they_are_typed(typed):
    assert read_weights(typed.split(), SHEETS) == dict(zip(SHEETS, [20, 30, 50], strict=True))


@pytest.mark.parametrize(
    "typed",
    ["1 2", "1,5 2", "0 0 0", "1 -2 3", "1 nan 3", "20% 20% 50%", "20% 30 50", "16=2", "1 2 16=3"]
    + ["grades=1 12=1 16=1", "03=1 3=2 16=1", "03=1,5 12=1 16=1", "03=1,5,12=1,16=1"],
)
def test_unclear_weights_are_refused(typed):
    with pytest.raises(CourseError, match="--weights"):
        read_weights(typed.split(), SHEETS)


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.permutations(SHEETS), st.lists(st.integers(1, 999), min_size=3, max_size=3))
def test_named_weights_may_come_in_any_order(order, tenths):
    weights = {sheet: each / 10 for sheet, each in zip(order, tenths, strict=True)}
    assert read_weights([f"{s[-2:]}={w}" for s, w in weights.items()], SHEETS) == weights
