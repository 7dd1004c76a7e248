"""Which notebook `start` opens."""

import json
import os
import shutil
from itertools import count

import nbformat
import pytest
from classroom import STORED

from evt_course.authoring import notebook
from evt_course.workbook.bookmark import TABS, left_off
from evt_course.workbook.update import update_workbook

FIRST, SECOND, SET = "notebooks/01_a.ipynb", "notebooks/02_b.ipynb", "exercises/01_a.ipynb"
CLOCK = count(1_000_000_000, 10)  # earlier than any file that an update writes


def publish(root, edition, names=(FIRST, SECOND, SET)):
    for name in names:
        cell = notebook.new_cell("code", f"edition = {edition}  # {name}")
        notebook.write(notebook.assemble([cell]), root / name)


def save(path, source=None):
    """Save a notebook as after running it, and perhaps typing in it."""
    book = nbformat.read(path, 4)
    cell = next(cell for cell in book.cells if cell.cell_type == "code")
    cell.update(execution_count=99, source=source or cell.source)
    nbformat.write(book, path)
    os.utime(path, (now := next(CLOCK), now))


def leave_open(book, front, *earlier):
    """Write the record of tabs as JupyterLab does. test_browser.py reads a real one."""
    data = {
        "layout-restorer:data": {"main": {"current": f"notebook:{front}"}},
        "docmanager:recents": {"opened": [{"path": path} for path in earlier]},
    }
    record = book / TABS / "default-37a8.jupyterlab-workspace"
    notebook.write_text(json.dumps({"data": data}), record)
    return record


@pytest.fixture
def root(tmp_path):
    publish(tmp_path / "course", 1)
    return tmp_path / "course"


@pytest.fixture
def book(root, tmp_path):
    update_workbook(tmp_path / "book", root)
    return tmp_path / "book"


def test_a_new_workbook_has_no_bookmark(root, book):
    assert left_off(book, root) is None


def test_the_tab_in_front_wins_though_it_was_only_read(root, book):
    save(book / SET)
    leave_open(book, SECOND, SET, SECOND)
    assert left_off(book, root) == book / SECOND


@pytest.mark.parametrize("front", ["CONTENTS.md", "notebooks/deleted.ipynb"])
def test_a_page_or_a_deleted_notebook_gives_way_to_the_one_before(root, book, front):
    notebook.write_text("# Contents", book / "CONTENTS.md")
    leave_open(book, front, front, SECOND, FIRST)
    assert left_off(book, root) == book / SECOND


@pytest.mark.parametrize("damage", ["", '{"data": {"lay', "[]", '{"data": {}}', "\xff"])
def test_with_a_damaged_record_the_last_saved_notebook_is_opened(root, book, damage):
    save(book / SET)
    save(book / SECOND)
    leave_open(book, FIRST).write_bytes(damage.encode("latin-1"))
    assert left_off(book, root) == book / SECOND


def test_the_files_of_an_update_are_not_the_learner_s(root, book):
    save(book / SET, "mine = 1")
    publish(root, 2, [FIRST, SET, "notebooks/03_c.ipynb"])
    changes = update_workbook(book, root)
    assert changes.added and changes.replaced and changes.beside
    assert left_off(book, root) == book / SET


def test_a_copied_workbook_keeps_its_place(root, book, tmp_path):
    leave_open(book, SECOND)
    copy = shutil.copytree(book, tmp_path / "copy", copy_function=shutil.copy)
    shutil.rmtree(book)
    assert left_off(copy, root) == copy / SECOND


def test_an_edited_sitting_gives_way_to_its_new_version_until_that_is_opened(root, book):
    save(book / FIRST, "mine = 1")
    leave_open(book, FIRST)
    publish(root, 2)
    new = update_workbook(book, root).beside[book / FIRST]
    assert left_off(book, root) == new
    notebook.write_text("", new.parent / ".ipynb_checkpoints" / f"{new.stem}-checkpoint.ipynb")
    assert left_off(book, root) == book / FIRST


@pytest.mark.slow
def test_a_workbook_of_the_first_release_opens_at_its_last_saved_notebook(tmp_path):
    book = shutil.copytree(STORED / "workbook", tmp_path / "book")
    shutil.copytree(STORED / "lessons" / "format-1", book / "notebooks")
    last = book / "notebooks/08_time_aggregation.ipynb"
    save(last, "my_note = 1")
    os.utime(last)
    update_workbook(book)
    assert left_off(book) == last
