"""A group's mark goes to its members, and to nobody else."""

import shutil

import pytest
from classroom import read_rows
from platforms import (
    BLACKBOARD,
    BRIGHTSPACE,
    CANVAS,
    MOODLE,
    classroom,
    edit,
    losing,
    run,
    table,
    upload,
    uploaded,
    zipped_feedback,
)

from evt_course.material import CourseError


@pytest.fixture
def room(tmp_path, monkeypatch):
    return classroom(tmp_path, monkeypatch)


TEAMS = """\
Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade,Last modified (grade)
Participant 11,Ann Alpha,ann@example.org,Submitted,Team A,,12.00,-
Participant 12,Zoë Béta,zoe@example.org,Submitted,Team A,,12.00,-
Participant 13,Cy Gamma,cy@example.org,Submitted,R&D,,12.00,-
Participant 14,Di Delta,di@example.org,No submission,Team C,,12.00,-
"""
FOLDERS = {
    "Team A_13_assignsubmission_file/99.ipynb": losing("q1"),
    "Ramp;D_11_assignsubmission_file/99.ipynb": losing("q2"),
}
GERMAN = TEAMS.replace("Identifier,Full name", "ID,Vollständiger Name").replace(
    "Group,Grade,Maximum Grade", "Gruppe,Bewertung,Bestwertung"
)


def with_groups(*groups):
    cells = ["Group", "", "", *groups, ""]
    return "".join(f"{line},{c}\n" for line, c in zip(CANVAS.splitlines(), cells, strict=True))


@pytest.mark.parametrize(("roster", "column"), [(TEAMS, "Grade"), (GERMAN, "Bewertung")])
def test_moodle_s_worksheet_names_the_members(room, roster, column):
    for _ in range(2):
        assert run(room, FOLDERS, roster) == 0
        assert uploaded(room, column) == ["9", "9", "7", "0"]
    assert zipped_feedback(room) == [
        "Ramp;D_11_assignsubmission_file_/feedback.html",
        "Team A_13_assignsubmission_file_/feedback.html",
    ]


def test_an_older_moodle_has_a_folder_for_each_member(room):
    names = ["Team A-Ann Alpha_11", "Team A-Zoë Béta_12"]
    run(room, {f"{name}_assignsubmission_file_/9.ipynb": losing() for name in names}, TEAMS)
    assert uploaded(room, "Grade") == ["10", "10", "0", "0"]
    assert zipped_feedback(room) == [f"{n}_assignsubmission_file_/feedback.html" for n in names]


@pytest.mark.parametrize("roster", [TEAMS, MOODLE])
@pytest.mark.parametrize("group", ["Team Z", "Team Gamma", "Tailors"])
def test_an_unknown_group_s_number_is_no_participant_s(room, roster, group):
    run(room, {f"{group}_13_assignsubmission_file/99.ipynb": losing()}, roster)
    assert set(uploaded(room, "Grade")) == {""} and zipped_feedback(room) == []


def test_groups_whose_names_differ_only_in_signs_stay_apart(room):
    roster = TEAMS.replace("Team A", "1.1").replace("R&D", "11")
    run(room, {"11_12_assignsubmission_file/99.ipynb": losing()}, roster)
    assert uploaded(room, "Grade") == ["0", "0", "10", "0"]


def test_a_group_is_marked_once_and_a_member_may_differ(room):
    name = "Team A_13_assignsubmission_file/99.ipynb"
    run(room, {name: losing(answer="Bias falls.")}, TEAMS)
    for mark, total in [("2", "12"), ("1", "11")]:
        room.type_marks({f"{name} (ann@example.org)": mark})
        room.grade()
        assert uploaded(room, "Grade") == [total, total, "0", "0"]
    edit(room, "Zoë Béta", penalty="3")
    room.grade()
    shutil.rmtree(room.inbox)
    run(room, {name.replace("99", "again"): losing("q1", answer="Bias falls.")})
    assert uploaded(room, "Grade") == ["10", "7", "0", "0"]


@pytest.mark.parametrize(("first", "second"), [("Team Alpha", "Tailors"), ("1", "2")])
def test_canvas_s_groups_are_refused_until_the_roster_has_them(room, first, second):
    a, b = (name.replace(" ", "").lower() for name in (first, second))
    files = {f"{a}_101_9001_a.ipynb": losing("q1"), f"{b}_103_9003_a.ipynb": losing("q2")}
    with pytest.raises(CourseError, match="group assignment.*column headed Group"):
        run(room, files, CANVAS)
    assert not room.out.exists()
    run(room, {}, with_groups(first, first, second, second, second))
    assert uploaded(room) == ["9", "9", "7", "EX", "7"]
    assert zipped_feedback(room) == sorted(n.replace("a.ipynb", "feedback.html") for n in files)


def test_moodle_s_groups_are_refused_with_another_worksheet(room):
    with pytest.raises(CourseError, match="own worksheet"):
        run(room, FOLDERS, MOODLE)


def test_one_canvas_group_among_single_students(room):
    run(room, {"tailors_101_9001_a.ipynb": losing(), "gammacy_103_9003_a.ipynb": losing()}, CANVAS)
    assert table(upload(room), "ID", "Set 99 (502)")[1:] == [
        ("101", "10"),
        ("103", "10"),
        ("104", "EX"),
    ]
    edit(room, "Alpha, Ann", id="101 105")
    room.grade()
    assert uploaded(room) == ["10", "0", "10", "EX", "10"]
    edit(room, "'=Eps, Ed", id="102")
    room.grade()
    assert uploaded(room) == ["10", "10", "10", "EX", "0"]


def test_a_canvas_group_that_is_graded_singly_shares_a_file(room):
    names = ["alphaann_101_9001", "betazoe_102_9001", "gammacy_103_9003"]
    run(room, {f"{name}_a.ipynb": losing() for name in names}, CANVAS)
    assert uploaded(room) == ["10", "10", "10", "EX", "0"]


@pytest.mark.parametrize(
    ("roster", "name", "ids"),
    [
        (BLACKBOARD, "Set 99_Alpha_attempt_2026-10-09-10-00-00_a.ipynb", "a_alpha; zbeta"),
        (BRIGHTSPACE, "35244-46138 - Team Alpha - Oct 9, 2026 919 PM/a.ipynb", "70001, 70002"),
    ],
)
def test_other_platforms_groups_wait_for_their_ids(room, roster, name, ids):
    run(room, {name: losing()}, roster)
    column = next(column for column in read_rows(upload(room))[0] if "Set 99" in column)
    assert set(uploaded(room, column)) <= {"", "Needs Grading"}
    edit(room, room.grades[name]["student"], id=ids, penalty="1")
    room.grade()
    assert uploaded(room, column) == ["9", "9"]


@pytest.mark.parametrize(
    "names",
    [
        ("Annie Alpha", "Zoë Omega"),
        ("Participant", "Participant"),
        ("Участник", "Участник"),
        ("Ann Alpha", "ゾーイ"),
        ("aalpha Ann Alpha", "zbeta Zoe Beta"),
    ],
)
def test_moodle_s_single_students_may_have_other_names(room, names):
    files = {f"{n}_{at}_assignsubmission_file/9.ipynb": losing() for at, n in enumerate(names, 11)}
    run(room, files, MOODLE)
    assert uploaded(room, "Grade") == ["83.33", "83.33", "0"]


@pytest.mark.parametrize("roster", [CANVAS, with_groups(*"AABBB")])
def test_canvas_s_single_students_may_have_other_names(room, roster):
    files = {"alphaannie_101_9001_a.ipynb": losing(), "omegazoë_102_9002_a.ipynb": losing("q1")}
    run(room, files, roster)
    assert uploaded(room) == ["10", "9", "0", "EX", "0"]


@pytest.mark.parametrize("name", ["B/a_b.ipynb", "Set 99_a_b_attempt_2026-10-09-10-00-00_a.ipynb"])
def test_a_tutorial_group_takes_nobody_s_work(room, name):
    run(room, {name: losing()}, "id,name,group\na_b,Ann Alpha,B\nzbeta,Zoë Béta,B\n")
    assert uploaded(room, "Set 99") == ["10", "0"]
