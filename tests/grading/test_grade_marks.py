"""What `evt-course grade` reads and writes: uploads, written answers, marks and sheets."""

import io
import json
import re
import shutil
import zipfile
from copy import deepcopy

import pytest
from classroom import ROOMY, SET, STORED, Classroom, dumps, read_rows, solved, write_rows

from evt_course import cli
from evt_course.authoring.master import read_sets
from evt_course.authoring.notebook import new_cell
from evt_course.checking.verdict import Verdict
from evt_course.grading import batch
from evt_course.grading.collecting import submissions
from evt_course.grading.collecting.extract import written_answers
from evt_course.grading.collecting.notebook_file import read_notebook
from evt_course.grading.marking.maths import typeset
from evt_course.grading.marking.rendering import TEMPLATES
from evt_course.grading.running.autograde import Outcome
from evt_course.grading.running.state import State
from evt_course.material import ROOT, CourseError, number_of

PLAIN, ACCENTED = "Alpha.ipynb", "Łódź über.ipynb"


@pytest.fixture(autouse=True)
def no_kernels(monkeypatch):
    """test_grade.py runs the code. Here it earns its 10 points unseen."""
    passed = {question.name: Verdict(question.name, "passed") for question in SET.autograded}
    monkeypatch.setattr(batch, "autograde", lambda *_: Outcome(passed))
    monkeypatch.setattr(batch, "prove", lambda *_: None)


@pytest.fixture
def room(tmp_path):
    room = Classroom(tmp_path)
    room.hand_in(PLAIN, solved("Less bias;\nmore variance."))
    room.hand_in(ACCENTED, solved('It is "noisy", as $\\xi$ shows.'))
    room.grade()
    return room


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("packed", [False, True])
def test_an_upload_from_a_learning_platform(tmp_path, capsys, packed):
    room, book = Classroom(tmp_path), dumps(solved())
    members = {
        "ps/Alpha/99.ipynb": book,
        "ps/Alpha/figures/tail.png": b"x",
        "ps/Alpha/.ipynb_checkpoints/99-checkpoint.ipynb": book,
        "ps/Zoo\u0308/99.ipynb": b"\xef\xbb\xbf" + book,
        "ps/Bo/export.zip": zipped({"99.ipynb": book, ".OTTER_LOG": b"x", "__zip_filename__": b""}),
        "ps/Cy/99.IPYNB.txt": book,
        "ps/Di/99.pdf": b"%PDF",
        "ps/Ed/work.zip": zipped({"99.py": b"x = 1"}),
        "ps/Fay/work.zip": b"PK, cut short",
        "ps/Gil/99.ipynb": b"[1, 2]",
        "ps/.DS_Store": b"x",
        "ps/Alpha/._99.ipynb": b"\0",
        "__MACOSX/ps/Alpha/99.ipynb": b"\0",
    }
    if packed:
        room.inbox = tmp_path / "upload.zip"
        room.inbox.write_bytes(zipped(members))
    else:
        for name, content in members.items():
            room.hand_in(name, content)
    assert room.grade() == 0
    assert {name: status.partition(":")[0] for name, status in room.column("status").items()} == {
        "ps/Alpha/99.ipynb": "ok",
        "ps/Bo/export.zip/99.ipynb": "ok",
        "ps/Cy/99.IPYNB.txt": "ok",
        "ps/Di": "no notebook in this folder",
        "ps/Ed/work.zip": "no notebook in this zip",
        "ps/Fay/work.zip": "corrupt file",
        "ps/Gil/99.ipynb": "corrupt file",
        "ps/Zoö/99.ipynb": "ok",
    }
    assert "ps/Zoö/99.ipynb" in room.feedback("ps/Zoö/99")
    assert "ps/Di/99.pdf" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_awkward_names_each_get_a_row_and_a_page_inside_the_folder(tmp_path):
    room, book = Classroom(tmp_path), dumps(solved())
    room.inbox = tmp_path / "upload.zip"
    names = ["a.ipynb", "a.ipynb", "A.ipynb", "../../up.ipynb", "C:\\b.ipynb", "é" * 200 + ".ipynb"]
    with zipfile.ZipFile(room.inbox, "w") as archive:
        for name in [*names, "Zo??.ipynb"]:
            archive.writestr(name, book)
    room.inbox.write_bytes(room.inbox.read_bytes().replace(b"Zo??.", "Zoö.".encode()))  # as macOS
    room.grade()
    assert len(room.grades) == 7 and "Zoö.ipynb" in room.grades
    assert len(list((room.marking / "feedback").rglob("*.html"))) == 7


def test_an_oversized_file_is_not_read(room, monkeypatch):
    monkeypatch.setattr(submissions, "LARGEST_FILE", 1_000_000)
    room.hand_in("big.zip", zipped({"a.ipynb": b" " * 1_000_001}))
    room.grade()
    assert room.grades["big.zip"]["status"] == "too large: over 1 MB"


def test_an_answer_is_found_wherever_it_is_put_under_its_question():
    def answer(change):
        book = deepcopy(SET.student)
        cells, score = book.cells[:-2], book.cells[-2:]
        change(cells)
        book.cells = cells + score
        cells = read_notebook("", dumps(book)).cells
        return written_answers(submissions.Submission("", cells), SET)["q6"]

    def add(cell, text):
        cell.source += text

    assert not answer(lambda cells: None) and not answer(lambda cells: cells.pop())
    assert answer(lambda cells: add(cells[-1], "\nMine.")).text == "Mine."
    assert answer(lambda cells: add(cells[-2], "\nMine.")).text == "Mine."
    assert answer(lambda cells: cells[-1].update(source="Mine.")).text == "Mine."
    extra = [new_cell("markdown", "One."), new_cell("markdown", "One."), new_cell("code", "# Two.")]
    assert answer(lambda cells: cells.extend(extra)).text == "One.\n\n# Two."
    photo = {"a.png": {"image/png": "AAAA\n", "text/html": "<b>"}}
    pasted = answer(lambda cells: cells[-1].update(source="![](a.png)", attachments=photo))
    assert pasted.pictures == ("data:image/png;base64,AAAA",)


@pytest.mark.slow
@pytest.mark.parametrize(
    "mark, dialect",
    [
        ("1.5", {"encoding": "utf-8"}),
        ("1,5", {"delimiter": ";"}),
        ("1,5", {"delimiter": ";", "encoding": "cp1252"}),  # which has no Ł
        (" 1.50 ", {"delimiter": "\t", "encoding": "utf-16"}),
    ],
)
def test_marks_reach_the_total_and_survive_excel_and_a_regrade(room, mark, dialect):
    assert room.column("q6") == {PLAIN: "", ACCENTED: ""}
    typed = {"mark": mark, "comment": "Très bien", "marker": "B"}
    room.type_marks({PLAIN: typed | {"mark": "0"}, ACCENTED: typed}, **dialect)
    room.hand_in("late.ipynb", solved())
    for _ in range(2):
        assert room.grade(regrade=True) == 0
        assert room.column("total") == {PLAIN: "10", "late.ipynb": "10", ACCENTED: "11.5"}
        assert room.column("q6") == {PLAIN: "0", "late.ipynb": "", ACCENTED: "1.5"}
    assert "Très bien" in room.feedback(ACCENTED[:-6]) and "11.5 of 12" in room.feedback(
        ACCENTED[:-6]
    )
    last = read_rows(room.marks, dialect.get("delimiter", ","))[-1]
    assert (last["submission"], last["marker"]) == (ACCENTED, "B")


@pytest.mark.slow
@pytest.mark.parametrize("mark", ["2.5", "-1", "good", "01-May", "nan"])
def test_an_impossible_mark_is_reported_and_kept_but_not_counted(room, capsys, mark):
    room.type_marks({PLAIN: mark, ACCENTED: "2"})
    assert room.grade() == 1
    assert f"q6 of {PLAIN}: '{mark}' is not a number from 0 to 2" in capsys.readouterr().out
    assert room.column("q6") == {PLAIN: "", ACCENTED: "2"}
    assert read_rows(room.marks)[0]["mark"].lstrip("'") == mark


def test_two_marks_for_one_answer_are_not_chosen_between(room):
    first, second = read_rows(room.marks)
    write_rows(room.marks, [first | {"mark": "1"}, second, first | {"mark": "2"}])
    assert room.grade() == 1 and room.grades[PLAIN]["q6"] == ""


def test_a_changed_answer_must_be_marked_again(room, capsys):
    room.type_marks({PLAIN: "2", ACCENTED: {"mark": "1", "comment": "Why?"}})
    room.hand_in(PLAIN, solved("Less bias; more  variance.", after=["x = 1"]))  # the same words
    room.hand_in(ACCENTED, solved("A new answer."))
    for _ in range(2):
        room.grade()
        assert room.column("q6") == {PLAIN: "2", ACCENTED: ""}
        assert "changed since it was marked 1" in capsys.readouterr().out
    assert "Why?" not in room.feedback(ACCENTED[:-6])
    rows = read_rows(room.marks)
    assert [row["mark"] for row in rows] == ["2", "", "1"]
    rows[1]["mark"] = "2"
    write_rows(room.marks, rows)
    room.grade()
    assert room.grades[ACCENTED]["total"] == "12"


def test_a_mark_follows_a_renamed_file_and_waits_for_a_missing_one(room):
    room.type_marks({PLAIN: "2", ACCENTED: "1"})
    (room.inbox / PLAIN).rename(room.inbox / "Alpha-1.ipynb")
    away = (room.inbox / ACCENTED).rename(room.root / ACCENTED)
    room.grade()
    assert room.column("q6") == {"Alpha-1.ipynb": "2"}
    away.rename(room.inbox / ACCENTED)
    room.hand_in("copier.ipynb", (room.inbox / ACCENTED).read_bytes())
    room.grade()
    assert room.column("q6") == {"Alpha-1.ipynb": "2", "copier.ipynb": "", ACCENTED: "1"}


def test_an_added_row_overrules_the_autograder_until_the_code_changes(room):
    rows = read_rows(room.marks)
    copied = rows[0] | {"question": "q3", "mark": "1"}
    write_rows(room.marks, [*rows, {"question": "Q2", "submission": PLAIN, "mark": "1.5"}, copied])
    room.grade(regrade=True)
    assert room.column("total") == {PLAIN: "7.5", ACCENTED: "10"}
    room.hand_in(PLAIN, solved(after=["x = 1"]))
    room.grade()
    assert room.grades[PLAIN]["total"] == "10"


def test_marks_typed_in_the_grade_sheet_are_not_lost(room, capsys):
    def type_in(**marks):
        first, second = read_rows(room.out)
        write_rows(room.out, [first | marks, second], delimiter=";")
        room.grade()
        return room.grades[PLAIN]

    assert type_in(q6="1,5")["total"] == "11,5"
    assert type_in(q6="2")["total"] == "12" and read_rows(room.marks)[0]["mark"] == "2"
    assert type_in(q1="0")["q1"] == "1" and "had 0 for q1" in capsys.readouterr().out
    room.type_marks({PLAIN: "1"})
    assert type_in(q6="0")["q6"] == "1" and "had 0 for q6" in capsys.readouterr().out
    room.hand_in(PLAIN, solved("Since changed."))
    assert type_in(q6="2")["q6"] == ""


def test_names_and_answers_stay_text(tmp_path):
    room, markup = Classroom(tmp_path), "<script>alert(1)</script>"
    room.hand_in("=1+1.ipynb", solved("=SUM(A1:A9)"))
    room.hand_in("@a&b.ipynb", solved(f"- {markup}"))
    room.grade()
    room.type_marks({"'=1+1.ipynb": {"mark": "2", "comment": markup}})
    for _ in range(2):
        room.grade()
        assert room.column("total") == {"'=1+1.ipynb": "12", "'@a&b.ipynb": "10"}
        assert [row["answer"] for row in read_rows(room.marks)] == ["'=SUM(A1:A9)", f"'- {markup}"]
    pages = [page.read_text(encoding="utf-8") for page in room.marking.rglob("*.html")]
    assert len(pages) == 6 and sum("&lt;script&gt;" in page for page in pages) == 4
    assert not any("<script" in page or "a&b" in page for page in pages)


def test_semicolons_on_request(tmp_path):
    room = Classroom(tmp_path)
    room.hand_in(PLAIN, solved())
    room.grade(semicolons=True)
    write_rows(room.marks, [read_rows(room.marks, ";")[0] | {"mark": "0,5"}], delimiter=";")
    room.grade(semicolons=True)
    assert read_rows(room.out, ";")[0]["total"] == "10,5"


def test_semicolons_asked_for_later_convert_both_sheets_and_stay(room):
    room.type_marks({PLAIN: "1.5"})
    for semicolons in (True, False):
        room.grade(semicolons=semicolons)
        assert read_rows(room.marks, ";")[0]["mark"] == "1,5"
        assert read_rows(room.out, ";")[0]["total"] == "11,5"


def test_columns_added_to_the_grade_sheet_are_kept(room):
    first, second = read_rows(room.out)
    rows = [second | {"number": "007", "late": "-2"}, first | {"number": "=A1", "late": ""}]
    write_rows(room.out, rows, encoding="cp1252")
    away = (room.inbox / PLAIN).rename(room.root / PLAIN)
    room.grade()
    assert room.column("status") == {ACCENTED: "ok", PLAIN: "no such submission"}
    assert room.column("total") == {ACCENTED: "10", PLAIN: ""}
    away.rename(room.inbox / PLAIN)
    room.grade()
    assert room.column("number") == {PLAIN: "'=A1", ACCENTED: "007"}
    assert room.column("late") == {PLAIN: "", ACCENTED: "-2"}


def test_a_lesson_handed_in_for_a_set_earns_nothing(tmp_path):
    room = Classroom(tmp_path)
    lessons = sorted((ROOT / "notebooks").glob("*.ipynb"))
    for lesson in lessons:
        room.hand_in(lesson.name, lesson.read_bytes())
    room.grade()
    assert room.column("status") == {
        lesson.name: f"wrong set: this is lesson {number_of(lesson)}" for lesson in lessons
    }
    assert set(room.column("total").values()) == {"0"}


def test_work_in_a_closing_section_is_no_part_of_the_last_answer():
    (exercises,) = read_sets(["12"])
    book = deepcopy(exercises.student)
    book.cells[-1].source += "\nSOURCE = 'simulated'"
    answers = written_answers(read_notebook("", dumps(book)), exercises)
    assert answers and not any(answers.values())


@pytest.mark.parametrize(
    "tex, expected",
    [
        (r"\frac12 3", "<mfrac><mn>1</mn><mn>2</mn></mfrac><mn>3</mn>"),
        (r"x^{-1}_u", "<msubsup><mi>x</mi><mi>u</mi><mrow><mo>−</mo><mn>1</mn></mrow></msubsup>"),
        (r"\hat\xi<1", '<mover accent="true"><mi>ξ</mi><mo>^</mo></mover><mo>&lt;</mo><mn>1</mn>'),
        (r"\operatorname{VaR}", "<mi>VaR</mi>"),
        (r'\text{"><img>}', '<mtext>"&gt;&lt;img&gt;</mtext>'),
    ],
)
def test_maths_in_an_answer_is_typeset(tex, expected):
    html = typeset(f"<i> ${tex}$")
    assert f'<math display="inline"><mrow>{expected}</mrow></math>' in html
    assert "<i>" not in html and "<img" not in html


@pytest.mark.parametrize(
    "text",
    [r"$\unknown x$", r"$\frac{a}{$", "$a}$", "$x^$", "$5 or $6", f"${'{' * 5000}$"],
    ids=lambda text: text[:12],
)
def test_maths_that_is_not_understood_is_shown_as_typed(text):
    assert typeset(text) == text


@pytest.mark.slow
def test_every_formula_on_the_markers_page_is_typeset():
    written = [q for exercises in read_sets([]) for q in exercises.questions if q.written]
    texts = [text for q in written for text in (q.prompt, q.rubric, q.model_answer)]
    page = "".join(map(TEMPLATES.filters["prose"], texts))
    assert "<mfrac>" in page
    assert re.findall(r"\$[^$\n]*\\[^$\n]*\$", re.sub(r'title="[^"]*"', "", page)) == []


def test_the_output_may_lie_among_the_submissions(room, capsys):
    room.out = room.inbox / "grades.csv"
    room.grade(), room.grade()
    assert list(room.grades) == [PLAIN, ACCENTED] and "left out" not in capsys.readouterr().out


@pytest.mark.parametrize(
    "name, content, told",
    [
        ("grades.csv", "name,email\n", "not a CSV file with the columns"),
        ("grades-marking/marks.csv", "question,submission,mark,id\nq6,a,1,5,b\n", "more cells"),
        ("grades-marking/marks.csv", 'question,submission,mark,id\nq6,"a,1,\n', "line 2"),
        ("grades-marking/state.json", "{", "damaged"),
        ("grades-marking/state.json", '{"format": 1, "set": "03"}', "marking of set 03"),
        ("grades-marking/state.json", '{"format": 99}', "later release"),
    ],
)
def test_a_file_that_is_not_understood_is_left_alone(room, tmp_path, name, content, told):
    (tmp_path / name).write_text(content)
    with pytest.raises(CourseError, match=told):
        room.grade()
    assert (tmp_path / name).read_text() == content


def test_mistaken_arguments_are_explained(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for words, told in [
        ("nowhere --set 15", "There is no nowhere"),
        (". --set 15", "holds no notebooks"),
        (". --set 77", "numbered 77"),
        (". --set 15 --out grades.xlsx", "is a CSV file"),
    ]:
        assert cli.main(["grade", *words.split()]) == 1 and told in capsys.readouterr().err
    with pytest.raises(SystemExit):
        cli.main(["grade", ".", "--set", "15", "--cell-timeout", "0"])
    assert not list(tmp_path.iterdir())


def test_files_from_release_1_0_still_open(tmp_path):
    shutil.copytree(STORED / "marking", tmp_path, dirs_exist_ok=True)
    room = Classroom(tmp_path)
    path = room.marking / "state.json"
    key = json.loads(path.read_bytes())["graded"]["Zoö.ipynb"]["key"]
    outcome = State(path, "99").recall("Zoö.ipynb", key, ROOMY)
    assert outcome.status == "exception in cell 3 (ZeroDivisionError)"
    assert outcome.verdicts["q1"].passed and outcome.verdicts["q2"].hidden
    # Alpha's mark is in the marks sheet, and Zoö's has just been typed in the grade sheet.
    assert room.grade(regrade=True) == 0
    assert room.column("total") == {PLAIN: "11.5", "Zoö.ipynb": "12"}
    assert "Say why." in room.feedback("Alpha")
