"""A class, from a platform's download to its gradebook. A notebook's code is not run here."""

import re
import shutil
from datetime import datetime

import pytest
from classroom import ROOMY, SET, STORED, dumps, read_rows, write_rows
from hypothesis import given, settings
from hypothesis import strategies as st
from platforms import (
    BLACKBOARD,
    BRIGHTSPACE,
    CANVAS,
    MOODLE,
    PLAIN,
    classroom,
    edit,
    losing,
    run,
    said,
    table,
    upload,
    uploaded,
    zipped,
    zipped_feedback,
)

from evt_course import cli
from evt_course.grading import batch
from evt_course.grading.marking.penalties import as_penalty, deduction
from evt_course.grading.sheets import Sheet
from evt_course.material import CourseError


@pytest.fixture
def room(tmp_path, monkeypatch):
    return classroom(tmp_path, monkeypatch)


def test_canvas(room):
    workbook = {
        "my-workbook/exercises/99_example.ipynb": losing("q2"),
        "my-workbook/exercises/99_example-Copy1.ipynb": SET.student,
        "my-workbook/solutions/99_example.ipynb": SET.solution,
    }
    files = {
        "alphaann_101_9001_99_example.ipynb": losing("q1"),
        "betazoe_LATE_102_9002_my-workbook.zip": zipped(workbook),
        "gammacy_103_9003_answers.pdf": b"%PDF",
        "epsed_105_link.html": b"<a>",
    }
    assert run(room, files, CANVAS) == 0
    assert table(room.out, "student", "id", "late", "status", "total") == [
        ("Alpha, Ann", "101", "", "ok", "9"),
        ("Béta, Zoë", "102", "yes", "ok", "7"),
        ("Gamma, Cy", "103", "", "no notebook: only a .pdf file", "0"),
        ("Delta, Di", "104", "", "no submission", "0"),
        ("'=Eps, Ed", "105", "", "no notebook: only a link", "0"),
    ]
    lines = upload(room).read_text(encoding="utf-8").splitlines()
    assert lines[:3] == [
        "Student,ID,SIS User ID,SIS Login ID,Section,Set 99 (502)",
        "    Points Possible,,,,,12.00",
        '"Alpha, Ann",101,0070001,aalpha,Tails,9',
    ]
    assert [line.rpartition(",")[2] for line in lines[3:]] == ["7", "0", "EX", "0"]
    assert "alphaann_101_9001_feedback.html" in zipped_feedback(room)


@pytest.mark.parametrize(
    ("roster", "told"),
    [("ID,Student,SIS Login ID,Section\n101,Ann Alpha,aalpha,Tails\n", True), (CANVAS, False)],
)
def test_a_rearranged_canvas_export_is_said_to_be_a_plain_list(room, capsys, roster, told):
    run(room, {"alphaann_101_9001_99_example.ipynb": losing()}, roster)
    assert ("upload is a plain list" in " ".join(capsys.readouterr().out.split())) is told


def test_moodle(room):
    files = {
        "Ann Alpha_11_assignsubmission_file/99.ipynb": losing("q1"),
        "Ann Alpha_11_assignsubmission_onlinetext/onlinetext.html": b"<p>Sorry",
        "Zoë Béta_12_assignsubmission_file/blank.ipynb": SET.student,
        "Zoë Béta_12_assignsubmission_file/mine.ipynb": losing("q3", "q4"),
    }
    run(room, files, MOODLE)
    assert table(room.out, "id", "late", "total") == [
        ("ann@example.org", "", "9"),
        ("zoe@example.org", "1 day 2 hours", "6"),
        ("cy@example.org", "", "0"),
    ]
    assert table(upload(room), "Identifier", "Grade", "Last modified (grade)") == [
        ("Participant 11", "75", "-"),  # 9 of 12, out of Moodle's 100
        ("Participant 12", "50", "-"),
        ("Participant 13", "0", "-"),
    ]
    assert zipped_feedback(room)[0] == "Ann Alpha_11_assignsubmission_file_/feedback.html"


def test_blackboard(room):
    files = {
        "Set 99_a_alpha_attempt_2026-10-09-10-00-00_b.ipynb": losing(),
        "Set 99_a_alpha_attempt_2026-10-09-10-00-00.txt": b"A receipt",
        "Set 99_a_alpha_attempt_2026-10-10-19-30-00_a.ipynb": losing("q2"),
        "Set 99_zbeta_attempt_2026-10-09-11-00-00_a.pdf": b"%PDF",
        "Set 99_zbeta_attempt_2026-10-09-11-00-00.txt": b"A receipt",
    }
    run(room, files, BLACKBOARD, "utf-16", due=datetime(2026, 10, 9, 17))
    assert table(room.out, "id", "late", "note", "status", "total") == [
        ("a_alpha", "1 d 2 h 30 min", "the latest of 2 attempts (2026-10-10 19:30)", "ok", "7"),
        ("zbeta", "", "", "no notebook: only a .pdf file", "0"),
    ]
    assert table(upload(room), "Set 99 [Total Pts: 12 Score] |4401") == [("7",), ("0",)]
    lines = upload(room).read_text(encoding="utf-8").splitlines()
    assert lines[1] == '"Alpha","Ann","a_alpha","70001","2026-10-09 10:00:00","7"'


@pytest.mark.parametrize("part", [" - ", "/"])
def test_brightspace(room, part):
    files = {
        f"35244-46138 - Ann Alpha - Oct 9, 2026 919 PM{part}a.ipynb": losing("q2"),
        f"35244-46138 - Ann Alpha - Oct 10, 2026 1205 AM{part}a.ipynb": losing("q1"),
        "index.html": b"<p>",
    }
    run(room, files, BRIGHTSPACE)
    assert upload(room).read_text(encoding="utf-8").splitlines()[1:] == [
        "#0070001,#aalpha,9,#",
        "#0070002,#zbeta,0,#",
    ]
    assert zipped_feedback(room) == [
        f"35244-46138 - Ann Alpha - Oct 10, 2026 1205 AM{part}feedback.html"
    ]


def test_a_repository_for_each_student(room):
    for name, book in [("ann", losing("q1")), ("zoe", losing("q2"))]:
        room.hand_in(f"{name}/exercises/99_example.ipynb", SET.student)
        room.hand_in(f"{name}/my-workbook/exercises/99_example.ipynb", book)
    room.grade()
    assert table(room.out, "student", "total") == [("ann", "9"), ("zoe", "7")]


def test_an_uncertain_match_waits_for_the_instructor(room, capsys):
    run(room, {"alpha_ann.ipynb": losing(), "cy.ipynb": losing("q1")}, PLAIN)
    assert "perhaps Cy Delta (70004) or Cy Gamma (70003)" in capsys.readouterr().out
    assert table(upload(room), "Set 99") == [("10",), ("0",), ("",), ("",)]
    edit(room, "", id="70004")
    for _ in range(2):
        room.grade()
        assert table(upload(room), "Set 99") == [("10",), ("0",), ("0",), ("9",)]


def test_one_late_notebook_adds_to_the_class(room, tmp_path):
    run(room, {"70001.ipynb": losing("q1"), "70002.ipynb": losing("q2")}, PLAIN)
    room.type_marks({"70001.ipynb": "1.5"})
    mine = room.marking / "feedback" / "mine.html"
    mine.write_text("A page of the marker's own")
    shutil.rmtree(room.inbox)
    (late := tmp_path / "Cy Gamma.ipynb").write_bytes(dumps(losing()))
    batch.grade(late, "99", room.out, ROOMY, root=room.root)
    assert table(upload(room), "Set 99") == [("10.5",), ("7",), ("10",), ("0",)]
    assert "Total: 10.5 of 12" in room.feedback("70001") and mine.exists()
    batch.grade(late, "99", room.out, ROOMY, root=room.root, afresh=True)
    assert table(upload(room), "Set 99") == [("0",), ("0",), ("10",), ("0",)]


@pytest.mark.parametrize(
    ("cells", "first", "second"),
    [
        ({"penalty": "2"}, "7", "8"),
        ({"penalty": "-2"}, "7", "8"),
        ({"penalty": "0,5 points"}, "8.5", "9.5"),
        ({"penalty": "bonus 0.5"}, "9.5", "10.5"),
        ({"penalty": "10%"}, "8.1", "9"),
        ({"penalty": "bonus 1"}, "10", "11"),
        ({"total": "6"}, "6", "7"),
    ],
)
def test_a_penalty_follows_the_student(room, capsys, cells, first, second):
    run(room, {"alphaann_101_9001_a.ipynb": losing("q1")}, CANVAS)
    edit(room, "Alpha, Ann", **cells)
    assert room.grade() == 0
    assert ("was changed to 6" in capsys.readouterr().out) == ("total" in cells)
    assert table(room.out, "total")[0] == (first,)
    shutil.rmtree(room.inbox)
    run(room, {"alphaann_LATE_101_9007_b.ipynb": losing()})
    assert table(room.out, "total")[0] == table(upload(room), "Set 99 (502)")[1] == (second,)
    assert len(room.grades) == 5


@pytest.mark.parametrize("typed", ["two days", "0.1", "-0,1", ".5"])
def test_a_penalty_that_makes_no_sense_uploads_no_mark(room, capsys, typed):
    run(room, {"70001.ipynb": losing()}, PLAIN)
    edit(room, "Ann Alpha", penalty=typed)
    for _ in range(2):
        assert room.grade() == 1 and repr(typed) in capsys.readouterr().out
        assert table(upload(room), "Set 99")[0] == ("",)


def test_a_fraction_that_an_earlier_release_counted_goes_on_counting(room):
    shutil.copytree(STORED / "format-2" / "marking", room.out.parent, dirs_exist_ok=True)
    state = room.marking / "state.json"
    state.write_text(state.read_text().replace('"penalty": "1"', '"penalty": "0.5"'))
    edit(room, "Ann Alpha", penalty="0.5", total="11")
    older = room.out.read_bytes()
    for _ in range(2):
        room.out.write_bytes(older)
        assert run(room, {"70003.ipynb": b""}) == 0
        assert table(room.out, "penalty", "total")[0] == ("0.5 points", "11")


@pytest.mark.parametrize("roster", [PLAIN, ""])
def test_an_older_copy_does_not_erase_a_penalty(room, capsys, roster):
    run(room, {"70001.ipynb": losing()}, roster)
    older, (first, *rest) = room.out.read_bytes(), read_rows(room.out)
    write_rows(room.out, [first | {"penalty": "2"}, *rest])
    room.grade()
    room.out.write_bytes(older)
    assert room.grade() == 0 and "To withdraw it, type 0" in said(capsys)
    assert table(room.out, "penalty", "total")[0] == ("2", "8")
    write_rows(room.out, [read_rows(room.out)[0] | {"penalty": "0"}, *rest])
    room.grade()
    room.out.write_bytes(older)
    assert room.grade() == 0 and table(room.out, "total")[0] == ("10",)


@pytest.mark.parametrize("name", ["cy.ipynb", "Cy Gamma.ipynb"])
def test_an_older_copy_does_not_undo_a_typed_id(room, name):
    run(room, {name: losing()}, PLAIN)
    older = room.out.read_bytes()
    edit(room, room.grades[name]["student"], id="70004")
    room.grade()
    room.out.write_bytes(older)
    room.grade()
    assert uploaded(room, "Set 99") == ["0", "0", "0", "10"]
    edit(room, "Cy Delta", id="70003")
    room.grade()
    assert uploaded(room, "Set 99") == ["0", "0", "10", "0"]


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.integers(-5000, 5000), st.sampled_from(",;"))
def test_a_penalty_is_read_as_it_is_written(hundredths, delimiter):
    points = hundredths / 100
    assert deduction(as_penalty(points, Sheet([], [], delimiter)), 12) == points


def test_the_roster_is_never_overwritten(room):
    run(room, {"70001.ipynb": losing()}, PLAIN)
    with pytest.raises(CourseError, match="would be overwritten"):
        room.grade(roster=upload(room))


def test_a_term(tmp_path, monkeypatch):
    weeks = [
        {"70001.ipynb": losing("q1"), "70002.ipynb": losing("q2")},
        {"Ann Alpha.ipynb": losing(), "Gamma_Cy.ipynb": losing("q3")},
    ]
    for week, files in enumerate(weeks, 1):
        room = classroom(tmp_path / str(week), monkeypatch)
        run(room, files, PLAIN)
        room.type_marks(dict.fromkeys(files, "1"))
        edit(room, "Ann Alpha", penalty="0.5 points")
        room.grade()
        shutil.copy(room.out, tmp_path / f"grades-{week}.csv")
        shutil.copy(upload(room), tmp_path / f"grades-{week}-upload.csv")
    out = tmp_path / "term.csv"
    for _ in range(2):
        assert cli.main(["term", str(tmp_path / "*.csv"), "--out", str(out)]) == 0
        assert table(out, "id", "grades-1", "grades-2", "total", "possible") == [
            ("70001", "9.5", "10.5", "20", "24"),
            ("70004", "0", "0", "0", "24"),
            ("70003", "0", "9", "9", "24"),
            ("70002", "8", "0", "8", "24"),
        ]
    sheet = str(tmp_path / "grades-1.csv")
    assert cli.main(["term", sheet, "--out", sheet]) == 1


def test_the_summary_and_the_published_solution(room, capsys):
    files = {"70001.ipynb": losing("q1", "q2"), "70002.ipynb": losing("q2")}
    run(room, files | {"70003.ipynb": SET.solution}, PLAIN)
    assert "Cy Gamma (70003) is the published solution" in capsys.readouterr().out
    assert room.grades["70003.ipynb"]["status"] == "published solution"
    page = (room.marking / "summary.html").read_text(encoding="utf-8")
    assert "mean 7.7, median 7.0, middle half 6.5 to 8.5, range 6 to 10" in page
    assert re.findall(r"<b>(\d) ×</b> (.*?)</p>", page) == [
        ("1", "Mind q1."),
        ("2", "Mind q2."),
        ("2", "No answer."),
    ]
    assert "Alpha" not in page
