"""Going on to another practice case of set 16."""

import nbformat
import pytest

from evt_course import cases
from evt_course.cases.more_practice import BLANK, keep_earlier_case
from evt_course.checking import editor
from evt_course.material import CourseError
from evt_course.workbook.progress import read_work


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "exercises").mkdir()
    monkeypatch.chdir(tmp_path / "exercises")
    return tmp_path / "exercises"


def holding(book, text):
    return next(cell for cell in book.cells if cell.cell_type == "code" and text in cell.source)


@pytest.fixture
def save(folder, monkeypatch):
    """Save the open notebook, with the numbers that its code and its output have."""

    def save(coded, shown=None, answer="[5128]", name="mine.ipynb"):
        book = nbformat.read(BLANK, 4)
        loader, check = holding(book, "practice_case("), holding(book, 'check("q1")')
        loader.source = loader.source.replace("13", str(coded))
        if shown:
            loader.outputs = [nbformat.v4.new_output("stream", text=f"Practice case {shown}.\n")]
        blank = holding(book, "bad_days = ...")
        blank.source = blank.source.replace("...", answer)
        check.outputs = [nbformat.v4.new_output("execute_result", {"text/plain": "q1: passed."})]
        nbformat.write(book, folder / name)
        monkeypatch.setenv("JPY_SESSION_NAME", str(folder / name))
        return book

    return save


def names(folder):
    return sorted(path.stem for path in folder.iterdir())


@pytest.mark.parametrize("coded, shown", [(13, 13), (7, 13), (13, None)])
def test_a_changed_number_keeps_the_work_and_its_score(folder, save, capsys, coded, shown):
    worked = save(13, shown)
    save(coded, shown)
    cases.practice_case(7)
    cases.practice_case(7)
    assert "Practice case 7.\nYour earlier work" in capsys.readouterr().out
    assert names(folder) == ["mine", "mine-case-13"]
    assert nbformat.read(folder / "mine-case-13.ipynb", 4) == worked
    assert [each.score.earned for each in read_work(folder.parent)[0]] == [3, 3]


def test_work_on_an_unknown_case_is_kept_too(folder, save):
    worked = save(7)
    keep_earlier_case(7)
    assert nbformat.read(folder / "mine-earlier.ipynb", 4) == worked


def test_a_kept_copy_is_never_overwritten(folder, save):
    for answer in ("[1]", "[2]"):
        save(7, 13, answer)
        keep_earlier_case(7)
    assert names(folder) == ["mine", "mine-case-13", "mine-case-13-2"]
    assert "bad_days = [1]" in (folder / "mine-case-13.ipynb").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "number, saved",
    [
        (13, (13,)),
        (7, (7, 7)),
        (7, (7, 13, "...")),
        (7, (7, None, "[1]", "mine-case-7.ipynb")),
    ],
)
def test_the_same_case_or_a_blank_notebook_needs_no_copy(folder, save, number, saved):
    save(*saved)
    keep_earlier_case(number)
    assert len(names(folder)) == 1


def test_a_run_outside_an_editor_writes_and_prints_nothing(folder, capsys):
    keep_earlier_case(7)
    assert "in JupyterLab" in cases.another(7).data
    assert not names(folder) and not capsys.readouterr().out


def test_another_case_gets_a_blank_notebook_once(folder, monkeypatch):
    monkeypatch.setattr(editor, "this_cell", lambda: "a cell")
    link = cases.another(7).data
    (path,) = folder.iterdir()
    book = nbformat.read(path, 4)
    nbformat.validate(book)
    assert f"]({path.name})" in link and holding(book, "practice_case(7)")
    path.write_text("my work")
    assert "already" in cases.another(7).data and path.read_text() == "my work"
    with pytest.raises(CourseError, match="whole number"):
        cases.another("seven")
