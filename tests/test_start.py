"""`evt-course start`."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from evt_course import cli, start
from evt_course.authoring import notebook
from evt_course.material import CourseError
from evt_course.workbook.update import copy_workbook

BOOKS = ["exercises/01_a.ipynb", "notebooks/00_start_here.ipynb", "solutions/01_a.ipynb"]
NOT_COPIED = ["solutions/source/01_a.py", "exercises/checks/01.json", "docs/instructors.md"]


@pytest.fixture
def course(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    root = tmp_path / "course"
    for name in BOOKS:
        notebook.write(notebook.assemble([notebook.new_cell("markdown", name)]), root / name)
    for name in ["docs/formulas.md", *NOT_COPIED]:
        notebook.write_text(name, root / name)
    return root


def listing(folder):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


@pytest.mark.slow
def test_copies_the_workbook_without_sources_and_trusts_it(course, tmp_path):
    folder = tmp_path / "café ü" / "book"
    assert start.start(folder, lab=False, root=course) == 0
    assert listing(folder) == [".evt-course.json", "docs/formulas.md", *BOOKS]
    with closing(sqlite3.connect(tmp_path / "jupyter" / "nbsignatures.db")) as signatures:
        assert signatures.execute("SELECT count(*) FROM nbsignatures").fetchone() == (len(BOOKS),)


def test_a_second_run_adds_what_is_missing_and_overwrites_nothing(course, tmp_path):
    folder = tmp_path / "book"
    copy_workbook(folder, course)
    (folder / BOOKS[0]).write_text("my work")
    (folder / BOOKS[1]).unlink()
    assert copy_workbook(folder, course) == [folder / BOOKS[1]]
    assert (folder / BOOKS[0]).read_text() == "my work"


def test_a_hand_out_has_no_solutions(course, tmp_path):
    shutil.rmtree(course / "solutions")
    shutil.rmtree(course / "docs")
    copy_workbook(tmp_path / "book", course)
    assert listing(tmp_path / "book") == BOOKS[:2]


def test_a_file_or_the_course_itself_is_no_workbook(course):
    for folder, told in [(course / BOOKS[0], "is a file"), (course, "own folder")]:
        with pytest.raises(CourseError, match=told):
            copy_workbook(folder, course)


def test_lab_opens_the_notebook_on_loopback_and_calls_nobody(course):
    assert set(start.lab_command(course, "notebooks/my #1.ipynb")) >= {
        "--ServerApp.ip=127.0.0.1",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.default_url=/lab/tree/notebooks/my%20%231.ipynb",
    }


def test_a_given_setting_replaces_ours(course):
    command = start.lab_command(course, BOOKS[0], ["--ip", "localhost"])
    assert command[-2:] == ["--ip", "localhost"] and "--ServerApp.ip=127.0.0.1" not in command


def test_arguments_after_two_hyphens_go_to_lab(monkeypatch):
    monkeypatch.setattr(start, "start", lambda folder, **options: (folder.name, options))
    expected = ("my-workbook", {"lab": True, "lab_args": ["--port", "9000"]})
    assert cli.main(["start", "--", "--port", "9000"]) == expected
    assert cli.main(["start", "b", "--no-lab"]) == ("b", {"lab": False, "lab_args": []})
