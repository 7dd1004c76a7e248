"""Which marks go back to the platform, and which of its own stand."""

import pytest
from platforms import (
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
    zipped_feedback,
)

from evt_course.material import CourseError


@pytest.fixture
def room(tmp_path, monkeypatch):
    return classroom(tmp_path, monkeypatch)


ANN = "Ann Alpha_11_assignsubmission_file/99.ipynb"


def worksheet(mark):
    """As Moodle gives it once Ann has this mark."""
    graded = MOODLE.replace('grading",,100.00', f'grading",{mark},100.00')
    return graded.replace('4:10 PM",-', '4:10 PM","Monday, 12 October 2026, 9:00 AM"')


def test_an_unmarked_answer_is_not_uploaded_as_a_zero(room, capsys):
    names = ["alphaann_101_9001_a.ipynb", "betazoe_102_9002_a.ipynb"]
    run(room, dict.fromkeys(names, losing(answer="Bias falls.")), CANVAS)
    assert uploaded(room, "ID")[1:] == ["103", "104", "105"] and zipped_feedback(room) == []
    assert said(capsys).count("Students with an answer still to mark: 2.") == 1
    room.type_marks({names[0]: "0"})
    room.grade()
    assert uploaded(room) == ["10", "0", "EX", "0"]
    assert zipped_feedback(room) == ["alphaann_101_9001_feedback.html"]
    edit(room, "Béta, Zoë", penalty="100%")
    room.grade()
    assert uploaded(room) == ["10", "0", "0", "EX", "0"]


def test_a_corrected_mark_asks_for_a_new_worksheet(room, capsys):
    run(room, {ANN: losing("q1")}, MOODLE)
    assert "worksheet again" not in said(capsys)
    edit(room, "Ann Alpha", penalty="3")
    for _ in range(2):
        run(room, {"Cy Gamma_13_assignsubmission_file/99.ipynb": losing("q1")}, MOODLE)
        assert "skip the changed marks of Ann Alpha (ann@example.org); Cy Gamma" in said(capsys)
        assert table(upload(room), "Grade", "Last modified (grade)")[0] == ("50", "-")
    run(room, {}, worksheet("75.00"))
    assert "changed marks of Ann" not in said(capsys)
    assert table(upload(room), "Grade", "Last modified (grade)")[0] == (
        "50",
        "Monday, 12 October 2026, 9:00 AM",
    )


@pytest.mark.parametrize(("mark", "points"), [("100.00", "12"), ("0.00", "0")])
def test_a_mark_that_was_changed_on_the_platform_stands(room, capsys, mark, points):
    run(room, {ANN: losing("q1")}, MOODLE)
    for _ in range(2):
        run(room, {}, worksheet(mark))
        assert uploaded(room, "Grade")[0] == mark and "changed outside" in said(capsys)
        assert room.grades[ANN]["counts as"] == f"{points} (from the roster)"
    run(room, {}, worksheet(""))
    assert uploaded(room, "Grade")[0] == "75" and "counts as" not in room.grades[ANN]


def test_a_mark_from_before_the_work_was_graded_is_replaced(room, capsys):
    for _ in range(2):
        run(room, {ANN: losing("q1")}, worksheet("40.00"))
        assert uploaded(room, "Grade")[0] == "75"
        assert "replaces the roster's 40.00 for Ann Alpha" in said(capsys)


@pytest.mark.parametrize(
    ("roster", "name", "column", "mark", "told"),
    [
        (MOODLE, ANN, "Grade", "100", "no mark above 100.00"),
        (BRIGHTSPACE, "aalpha.ipynb", "Set 99 Points Grade <Numeric MaxPoints:12>", "16", "Exceed"),
    ],
)
def test_a_mark_above_the_maximum(room, capsys, roster, name, column, mark, told):
    run(room, {name: losing()}, roster)
    edit(room, "Ann Alpha", penalty="bonus 6")
    room.grade()
    assert uploaded(room, column)[0] == mark and told in said(capsys)


@pytest.mark.parametrize(
    ("roster", "student", "column", "cell"),
    [
        (CANVAS, "Alpha, Ann", "Set 99 (502)", "EX"),
        (MOODLE, "Ann Alpha", "Grade", ""),
        (PLAIN, "Ann Alpha", "Set 99", "excused"),
    ],
)
def test_a_student_is_excused_in_the_penalty_column(room, roster, student, column, cell):
    run(room, {"Ann Alpha.ipynb": losing()}, roster)
    edit(room, student, penalty="EX")
    assert room.grade() == 0 and uploaded(room, column)[0] == cell
    assert table(room.out, "counts as")[0] == ("excused",)


def test_canvas_s_anonymous_names(room):
    files = {"anon_aB3xZ_9001_a.ipynb": losing(), "LATE_anon_20417_9002_a.ipynb": losing("q1")}
    with pytest.raises(CourseError, match="anonymous grading"):
        run(room, files, CANVAS)
    assert not room.out.exists() and room.grade() == 0
    assert table(room.out, "id", "late", "total") == [("aB3xZ", "", "10"), ("20417", "yes", "9")]
    assert "anon_aB3xZ_9001_feedback.html" in zipped_feedback(room)


def test_a_name_with_combining_marks_keeps_its_feedback(room):
    run(room, {"बीटाज़ोई_102_9002_a.ipynb": losing()}, CANVAS.replace("Béta, Zoë", "बीटा, ज़ोई"))
    assert uploaded(room)[:3] == ["0", "10", "0"]
    assert zipped_feedback(room) == ["बीटाज़ोई_102_9002_feedback.html"]


def test_a_roster_may_come_after_an_interrupted_run(room, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("evt_course.grading.batch.autograde", interrupted)
        assert run(room, {ANN: losing("q1")}) == 130
    assert run(room, {}, MOODLE) == 0 and uploaded(room, "Grade") == ["75", "0", "0"]
