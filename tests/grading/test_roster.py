"""Rosters, as platforms export them and as people and spreadsheets save them."""

import csv

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from platforms import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE

import evt_helpers as evt
from evt_course.grading.collecting.roster import read_roster
from evt_course.grading.sheets import Sheet, read_sheet
from evt_course.material import CourseError

TWO = [("007", "Ann Alpha"), ("12", "Zoë Béta")]


def read(folder, text, encoding="utf-8"):
    (folder / "roster.csv").write_bytes(text.encode(encoding))
    return read_roster(folder / "roster.csv")


def pairs(roster):
    return [(student.id, student.name) for student in roster.students]


@pytest.mark.parametrize(
    "text, encoding, platform, ids, name",
    [
        (CANVAS, "utf-8", "Canvas", "101 102 103 104 105", "Béta, Zoë"),
        (MOODLE, "utf-8", "Moodle", "ann@example.org zoe@example.org cy@example.org", "Zoë Béta"),
        (BLACKBOARD, "utf-16", "Blackboard", "a_alpha zbeta", "Zoë Béta"),
        (BRIGHTSPACE, "utf-8-sig", "Brightspace", "0070001 0070002", "Zoë Béta"),
    ],
)
def test_a_platforms_own_sheet(tmp_path, text, encoding, platform, ids, name):
    roster = read(tmp_path, text, encoding)
    assert roster.platform == platform and roster.students[1].name == name
    assert [student.id for student in roster.students] == ids.split()


def test_a_moodle_worksheet_in_another_language(tmp_path):
    roster = read(
        tmp_path,
        "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Zuletzt geändert\n"
        'Teilnehmer/in11,Ann Alpha,ann@example.org,Abgegeben,,"20,00",-\n',
    )
    assert roster.platform == "Moodle" and pairs(roster) == [("ann@example.org", "Ann Alpha")]
    assert roster.with_id("Participant 11") == roster.students and not roster.with_id("11")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le"])
@pytest.mark.parametrize(
    "text",
    [
        "id,name\n007,Ann Alpha\n12,Zoë Béta",
        "sep=;\r\nName;Student No.;;\r\n Ann  Alpha ;007;;\r\n;;;\r\nZoë\xa0Béta;12;;\r\n",
        "Tail risk, autumn\r\rStudent ID\tSurname\tFirst name\r007\tAlpha\tAnn\r12\tBéta\tZoë\r",
        "007,Ann Alpha\n12,Zoë Béta\n007,Ann Alpha\n",
        "id,name\n---,---\n007,Ann Alpha\n12,Zoë Béta\n```\n",
        "Student,First,Last\n007,Ann,Alpha\n12,Zoë,Béta\n",
        "Student,Name\n007,Ann Alpha\n12,Zoë Béta\n",
        'Ann Alpha, "007"\nZoë Béta, "12"\n',
    ],
)
def test_a_plain_list(tmp_path, text, encoding):
    roster = read(tmp_path, text, encoding)
    assert pairs(roster) == TWO and roster.platform == ""
    assert roster.with_id("7") == roster.students[:1]


def test_commas_in_names_between_semicolons(tmp_path):
    assert pairs(read(tmp_path, "1;Alpha, Ann\n2;Béta, Zoë\n"))[1] == ("2", "Béta, Zoë")


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Class list"], [], ["ID", "Name"], ["007", "Ann Alpha"], [12, "Zoë Béta"]]:
        book.active.append(row)
    book.save(tmp_path / "roster.xlsx")
    assert pairs(read_roster(tmp_path / "roster.xlsx")) == TWO


@pytest.mark.parametrize(
    "text, told",
    [
        ("", "no column of ids"),
        ("Ann,Alpha\nZoë,Béta\n", "no column of ids"),
        ("id,name\n", "no students"),
        ("id,name\n1,Ann\n,Zoë\n", "Zoë has no id"),
        ("Student,ID\nAnn,1\nZoë,\n", "Zoë has no id"),
        ("id,name\n1,Ann\n01,Zoë\n", "one id to Ann"),
        ("id,name\n2.02601E+11,Ann\n", "has rounded"),
        ("id,name\n1,Alpha, Ann\n", "more cells"),
        ('id,name\n1,"Ann\n2,Zoë\n', "line 3"),
    ],
)
def test_a_doubtful_roster_is_refused(tmp_path, text, told):
    with pytest.raises(CourseError, match=told):
        read(tmp_path, text)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.text("=+-@'\" ,;\t\né1", max_size=6), min_size=1), st.sampled_from(",;\t"))
def test_any_text_comes_back_from_a_sheet(tmp_path_factory, cells, delimiter):
    path = tmp_path_factory.getbasetemp() / "sheet.csv"
    sheet = Sheet(["id", "text"], [{"id": "x", "text": cell} for cell in cells], delimiter)
    sheet.write(path)
    assert read_sheet(path, ["id", "text"]) == sheet


def test_a_worksheet_may_have_a_row_of_totals_or_its_columns_moved(tmp_path):
    path = tmp_path / "worksheet.csv"
    path.write_text(
        "Full name,Identifier,Email address,Grade,Maximum Grade\n"
        "Ann Alpha,Participant 11,ann@example.org,40,100.00\n"
        "Mean,,,40,\n"
    )
    (ann,) = read_roster(path).students
    assert (ann.id, ann.aliases) == ("ann@example.org", ("Participant 11",))


def test_a_gradebook_with_its_columns_moved_has_the_same_students(tmp_path):
    with open(tmp_path / "moved.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(row[::-1] for row in csv.reader(CANVAS.splitlines()))
    assert pairs(read_roster(tmp_path / "moved.csv")) == pairs(read(tmp_path, CANVAS))


@pytest.mark.parametrize(
    "text, limit",
    [
        ("1," * 1_000_000, "200,000 characters in a line"),
        ("id,name" + ",x" * 2000 + "\n1,Ann\n", "2,000 columns"),
        ("id,name" + ",x" * 1000 + "\n1,Ann" * 3000, "2,000,000 cells"),
    ],
    ids=["line", "columns", "cells"],
)
def test_a_vast_table_is_refused(tmp_path, text, limit):
    with pytest.raises(CourseError, match=limit):
        read(tmp_path, text)
    with pytest.raises(CourseError, match=limit):
        read_sheet(tmp_path / "roster.csv", ["id", "name"])


def test_a_vast_roster_is_refused(tmp_path):
    with pytest.raises(CourseError, match="20,000 rows"):
        read(tmp_path, "id,name" + "\n1,Ann" * 20_000)
    with open(tmp_path / "roster.csv", "wb") as file:
        file.truncate(5_000_001)
    with pytest.raises(CourseError, match="5,000,000 bytes"):
        read_roster(tmp_path / "roster.csv")
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "id"
    book.save(tmp_path / "roster.xlsx")
    with pytest.raises(CourseError, match="too large"):
        read_roster(tmp_path / "roster.xlsx")


@pytest.mark.parametrize("reader", [evt.read_prices, evt.read_values])
def test_the_library_refuses_a_vast_line_too(tmp_path, reader):
    (tmp_path / "wide.csv").write_text("date,close\n2020-01-02,100\n" + "1.5," * 62_501)
    with pytest.raises(ValueError, match="limit of 250,000 bytes"):
        reader(tmp_path / "wide.csv")


@pytest.mark.parametrize("text", ["café", "Très bien", "für", "don’t", "leçon", "Zoë Béta"])
def test_mac_roman_is_named_and_windows_1252_is_read(tmp_path, text):
    with pytest.raises(CourseError, match="Mac Roman"):
        read(tmp_path, f"id,name\n1,{text}\n", "mac_roman")
    roster = read(tmp_path, f"id,name\n1,{text}\n2,Žana Šigma\n", "cp1252")
    assert pairs(roster) == [("1", text), ("2", "Žana Šigma")]
