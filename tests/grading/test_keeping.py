"""Nothing that was typed is lost: to an older copy, a blank, or a second run."""

import shutil
import threading

import pytest
from classroom import ROOMY, SET, STORED, Classroom, dumps, read_rows, solved, write_rows
from hypothesis import given, settings
from hypothesis import strategies as st

from evt_course.checking.verdict import Verdict
from evt_course.grading import batch
from evt_course.grading.marking import keeping
from evt_course.grading.running.autograde import Outcome
from evt_course.material import CourseError

A, B = "a.ipynb", "b.ipynb"


def passing(*_):
    return Outcome({question.name: Verdict(question.name, "passed") for question in SET.autograded})


@pytest.fixture(autouse=True, scope="module")
def no_kernels():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batch, "autograde", passing)
        patch.setattr(batch, "prove", lambda *_: None)
        yield


def graded(folder):
    room = Classroom(folder)
    room.hand_in(A, solved("One answer.")), room.hand_in(B, solved("Another."))
    room.grade()
    return room


@pytest.fixture
def room(tmp_path):
    return graded(tmp_path)


@pytest.mark.parametrize("loss", ["an older copy", "the rows", "the file", "both sheets"])
def test_a_blank_erases_nothing(room, capsys, loss):
    older = {sheet: sheet.read_bytes() for sheet in (room.marks, room.out)}
    room.type_marks({A: {"mark": "1.5", "comment": "Très bien"}, B: "0"})
    rows = read_rows(room.marks)
    write_rows(room.marks, [*rows, {"question": "q2", "submission": B, "mark": "1"}])
    room.grade()
    room.marks.write_bytes(older[room.marks])
    if loss == "the rows":
        room.marks.write_text("question,submission,mark,id\n")
    elif loss == "the file":
        room.marks.unlink()
    elif loss == "both sheets":
        room.out.write_bytes(older[room.out])
    for first in (True, False):
        assert room.grade() == 0 and room.column("total") == {A: "11.5", B: "8"}
        assert ("type withdraw over it" in capsys.readouterr().out) is first
    assert "Très bien" in room.feedback("a")
    assert [row["mark"] for row in read_rows(room.marks)] == ["1", "1.5", "0"]


def test_a_mark_or_a_comment_is_withdrawn_on_purpose(room):
    room.type_marks({A: {"mark": "2", "comment": "Good"}, B: {"mark": "1", "comment": "Why?"}})
    room.grade()
    room.type_marks({A: " Withdraw", B: {"comment": "withdraw"}})
    for _ in range(2):
        assert room.grade() == 0 and room.column("q6") == {A: "", B: "1"}
        assert [(r["mark"], r["comment"]) for r in read_rows(room.marks)] == [
            ("", "Good"),
            ("1", ""),
        ]


def test_a_mark_is_withdrawn_in_the_grade_sheet_too(room):
    room.type_marks({A: "2"})
    room.grade()
    first, second = read_rows(room.out)
    write_rows(room.out, [first | {"q6": "withdraw"}, second])
    assert room.grade() == 0 and room.column("q6") == {A: "", B: ""}


def test_an_older_mark_over_a_newer_is_told_and_the_newer_sheet_is_kept(room, capsys):
    for mark in "121":
        room.type_marks({A: mark})
        room.grade()
    assert "q6 of a.ipynb: 2 to 1" in capsys.readouterr().out
    copies = sorted((room.marking / "copies").glob("*marks.csv"))
    assert [read_rows(copy)[0]["mark"] for copy in copies] == ["1", "2"]


def test_an_overruling_mark_for_earlier_code_can_be_withdrawn(room, capsys):
    write_rows(
        room.marks, [*read_rows(room.marks), {"question": "q2", "submission": A, "mark": "1"}]
    )
    room.grade()
    room.hand_in(A, solved("One answer.", after=["x = 1"]))
    room.grade()
    assert "mark it again" in capsys.readouterr().out
    first, *rest = read_rows(room.marks)
    write_rows(room.marks, [first | {"mark": "withdraw"}, *rest])
    room.grade()
    assert "mark it again" not in capsys.readouterr().out and len(read_rows(room.marks)) == 2


def test_a_mistyped_row_can_be_put_right(room, capsys):
    rows = read_rows(room.marks)
    for question, name in [("q2", "nobody"), ("q22", A), ("q2", A)]:
        write_rows(room.marks, [*rows, {"question": question, "submission": name, "mark": "1"}])
        room.grade()
    assert len(read_rows(room.marks)) == 3 and room.grades[A]["q2"] == "1"


@pytest.mark.slow
@settings(max_examples=15)
@given(st.lists(st.sampled_from(["", "0", "1,5", "2", "7", "good", "withdraw"]), max_size=6))
def test_the_last_mark_stands_until_it_is_withdrawn(tmp_path_factory, typed):
    room, expected = graded(tmp_path_factory.mktemp("room")), ""
    for text in [*typed, ""]:
        room.type_marks({A: text})
        room.grade()
        expected = {"0": "0", "1,5": "1.5", "2": "2", "withdraw": ""}.get(text, expected)
    assert room.column("q6") == {A: expected, B: ""}


def test_marks_from_format_2_survive_a_blank_at_the_first_run(tmp_path):
    shutil.copytree(STORED / "format-2" / "marking", tmp_path, dirs_exist_ok=True)
    room = Classroom(tmp_path)
    before = {name: mark for name, mark in room.column("q6").items() if name.endswith(".ipynb")}
    room.type_marks(dict.fromkeys(before, ""))
    room.hand_in("70003.ipynb", b"")
    room.grade()
    assert all(before.values()) and before.items() <= room.column("q6").items()


def test_only_the_last_copies_are_kept(tmp_path):
    sheet, folder = tmp_path / "marks.csv", tmp_path / "copies"
    for count in [*range(14), 13, 12]:
        sheet.write_text(str(count))
        keeping.keep_copy(sheet, folder)
    assert [int(path.read_text()) for path in sorted(folder.iterdir())] == list(range(4, 14))


@pytest.mark.parametrize(("content", "told"), [("[", "damaged"), ('{"format": 9}', "later")])
def test_a_memory_that_is_not_understood_is_left_alone(room, content, told):
    (path := room.marking / "typed.json").write_text(content)
    with pytest.raises(CourseError, match=told):
        room.grade()
    assert path.read_text() == content


@pytest.mark.slow
def test_a_second_run_waits_for_the_first(room, tmp_path, monkeypatch, capsys):
    running, go_on = threading.Event(), threading.Event()

    def slowly(*_):
        running.set()
        assert go_on.wait(300)
        return passing()

    def grade(name):
        (tmp_path / name).write_bytes(dumps(solved(before=[f"# {name}"])))
        batch.grade(tmp_path / name, "99", room.out, ROOMY, root=room.root)

    monkeypatch.setattr(batch, "autograde", slowly)
    runs = [threading.Thread(target=grade, args=[name]) for name in ("c.ipynb", "d.ipynb")]
    runs[0].start(), running.wait(300), runs[1].start()
    for _ in range(600):
        runs[1].join(0.1)
        if waited := "Waiting for it to end" in capsys.readouterr().err:
            break
    go_on.set()
    for run in runs:
        run.join()
    assert waited and room.column("total") == dict.fromkeys([A, B, "c.ipynb", "d.ipynb"], "10")
