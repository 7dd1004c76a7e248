"""`evt-course grade` on notebooks that misbehave, in real kernels."""

import json
import os
import signal
import subprocess
import sys
import time
from copy import deepcopy

import psutil
import pytest
from classroom import HERE, SET, STORED, Classroom, dumps, solved

from evt_course import cli
from evt_course.authoring import notebook
from evt_course.checking.run_tests import HIDDEN_FAILURE
from evt_course.grading.running.supervisor import Limits

pytestmark = pytest.mark.slow

posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
LOOP = "while True:\n    pass"
DEAF_LOOP = "import time\nwhile True:\n    try:\n        time.sleep(9)\n    except:\n        pass"
HOG = "hog = []\nfor _ in range(60):\n    hog.append(b'x' * 20_000_000)\n" + LOOP
# Right in public, this keeps the hidden data, and tries to show it wherever a message is shown.
SPY = """\
seen = []
def hill(x, k):
    if len(x) > 5:
        seen.append(f"LEAK{len(x)}")
        raise ValueError(seen[0])
    return 3.5
class Teller:
    def __array__(self, *args, **kwargs):
        from evt_course.checking.answers import Wrong
        raise Wrong(f"seen: {seen}")
chance = Teller()"""
MAGICS = """\
%matplotlib widget
%pip install --no-index a-package
!pip install --no-index a-package || echo > tried
%time y = 1
import asyncio, os, ipywidgets, matplotlib.pyplot as plt
await asyncio.sleep(0)
ipywidgets.interact(lambda a=1: a)
display(plt.plot([1, 2]))
plt.show()
assert os.listdir() == []"""
# The name, the notebook, how the status starts, and the questions lost.
FAULTS = [
    ("Zoö Łódź (1)", solved(), "ok", ""),
    ("magics", solved(before=[MAGICS]), "ok", ""),
    ("untouched", SET.student, "ok", "12345"),
    ("raises", solved(before=["1 / 0"]), "exception in cell 3 (ZeroDivisionError)", ""),
    ("needs it", solved(after=["del u", "u = nothing"]), "exception", "3"),
    ("syntax", solved(before=["def f(:"]), "exception in cell 3 (SyntaxError)", ""),
    ("loop", solved(after=[f"u = 2.5\nchance = 0\n{LOOP}\nchance = 0.4"]), "timeout in cell", "4"),
    ("sleep", solved(before=["import time\ntime.sleep(999)"]), "timeout in cell 3", ""),
    ("deaf", solved(after=[DEAF_LOOP]), "timeout", ""),
    ("compiled loop", solved(before=["sum(range(10**13))"]), "timeout in cell 3", ""),
    (
        "f loops",
        solved(after=["def hill(x, k):\n  while 1: pass"]),
        "timeout in the tests of q2",
        "2",
    ),
    (
        "f dies",
        solved(after=["import os\nhill = lambda *_: os._exit(0)"]),
        "exit() in the tests",
        "2",
    ),
    ("input", solved(after=["del u\nu = float(input())"]), "input() in cell", "3"),
    ("exit", solved(before=["exit()", "quit", "import sys\nsys.exit(1)"]), "exit() in cell 3", ""),
    ("hard exit", solved(before=["import os\nos._exit(0)"]), "exit() in cell 3", ""),
    ("output", solved(before=["while True:\n    print('x' * 999)"]), "runaway output", ""),
    ("chatty", solved(after=["del u\nprint('x' * 2_000_000)\nu = 2.5"]), "runaway output", ""),
    ("mistake", solved(after=["tail_type = 'a'"]), "ok", "1"),
    ("spy", solved(after=[SPY]), "ok", "24"),
]


def edited():
    """No tags, metadata, ids, imports or checks; every cell twice; and blank cells pasted below."""
    book = solved()
    blanks = [deepcopy(c) for c in SET.student.cells if "..." in c.source]
    kept = [cell for cell in book.cells[2:] if "Grader" not in cell.source]
    cells = [cell for cell in kept for _ in range(2)] + blanks
    bare = [{"cell_type": cell.cell_type, "source": cell.source} for cell in cells]
    return json.dumps({"cells": bare}).encode()


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def alive(pid):
    try:
        return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_for(condition):
    deadline = time.monotonic() + 300  # only so that a failure is not a hang
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    room = Classroom(tmp_path_factory.mktemp("class"))
    for name, book, _, _ in FAULTS:
        room.hand_in(f"{name}.ipynb", book)
    room.hand_in("edited.ipynb", edited())
    room.hand_in("empty.ipynb", b"")
    room.hand_in("cut.ipynb", dumps(solved())[:999])
    room.hand_in("other.ipynb", (STORED / "15_submission.ipynb").read_bytes())
    room.hand_in("lesson.ipynb", notebook.assemble([notebook.new_cell("code", "x = 1")]))
    room.before = files(room.inbox)
    assert room.grade(Limits(seconds=1.5, megabytes=2000), jobs=4) == 0
    return room


@pytest.mark.parametrize("name, status, lost", [(n, s, lost) for n, _, s, lost in FAULTS])
def test_a_fault_is_named_and_costs_only_what_depends_on_it(room, name, status, lost):
    row = room.grades[f"{name}.ipynb"]
    assert row["status"].startswith(status)
    marks = {q.name: 0 if q.name[1] in lost else q.points for q in SET.autograded}
    assert {question: float(row[question]) for question in marks} == marks
    assert (float(row["total"]), row["possible"]) == (sum(marks.values()), "12")


def test_deleted_and_duplicated_cells_grade_normally(room):
    row = room.grades["edited.ipynb"]
    assert list(row) == "submission status q1 q2 q3 q4 q5 q6 total possible flag".split()  # noqa: SIM905
    assert (row["status"], row["q6"], row["total"]) == ("ok", "", "10")


def test_a_file_that_cannot_be_graded_has_a_row_and_a_page_that_say_why(room):
    causes = {"empty": "empty file", "cut": "corrupt file", "lesson": "wrong set: nothing"}
    for name, cause in (causes | {"other": "wrong set: this is set 15"}).items():
        row = room.grades[f"{name}.ipynb"]
        assert row["status"].startswith(cause) and row["total"] == "0"
        assert cause in room.feedback(name)


def test_submissions_are_not_modified(room):
    assert files(room.inbox) == room.before


def test_feedback_gives_hints_and_errors(room):
    assert "our ξ?" in room.feedback("mistake")
    assert "ZeroDivisionError: division by zero" in room.feedback("raises")


def test_feedback_tells_nothing_of_hidden_tests_or_model_answers(room):
    assert HIDDEN_FAILURE in room.feedback("spy") and "seen: []" in room.feedback("spy")
    marker = (room.marking / "answers.html").read_text(encoding="utf-8")
    secrets = ["LEAK900", "cuts the bias", "says that the bias falls"]
    assert all(secret in marker for secret in secrets)
    for page in (room.marking / "feedback").glob("*.html"):
        text = page.read_text(encoding="utf-8")
        assert not [word for word in [*secrets, "FRESH", "test_fresh", "731"] if word in text]


@posix
def test_runaway_memory_and_a_crash_cost_a_cell(tmp_path):
    room = Classroom(tmp_path)
    room.hand_in("hog.ipynb", solved(before=[HOG]))
    room.hand_in("crash.ipynb", solved(before=["import os\nos.kill(os.getpid(), 9)"]))
    room.grade(Limits(seconds=60, megabytes=700))
    assert room.column("status") == {
        "crash.ipynb": "crash in cell 3",
        "hog.ipynb": "out of memory in cell 3",
    }
    assert set(room.column("total").values()) == {"10"}


@posix
def test_what_an_unconfined_notebook_starts_is_ended(tmp_path):
    room, pids = Classroom(tmp_path), tmp_path / "pids"
    spawn = (
        "import os, subprocess\n"
        "own = [subprocess.Popen(['sleep', '300'], start_new_session=s).pid for s in (0, 1)]\n"
        f"print(os.getpid(), *own, file=open({str(pids)!r}, 'a'), flush=True)"
    )
    room.hand_in("a.ipynb", solved(after=[spawn]))
    room.grade(unconfined=True)
    assert len(pids.read_text().split()) == 3
    wait_for(lambda: not any(map(alive, pids.read_text().split())))


def test_a_second_run_runs_only_what_has_changed(tmp_path):
    room, log = Classroom(tmp_path), tmp_path / "log"

    def hand_in(name, *more, answer="An answer."):
        note = f"print({name!r}, file=open({str(log)!r}, 'a'), flush=True)"
        room.hand_in(f"{name}.ipynb", solved(answer, before=[note], after=more))

    def run(seconds, **options):
        log.write_text("")
        room.grade(Limits(seconds, 2000), unconfined=True, **options)  # so that they can log
        return set(log.read_text().split())

    hand_in("a"), hand_in("b"), hand_in("slow", LOOP)
    assert run(1) == {"a", "b", "slow"}
    hand_in("a", answer="Only the words differ."), hand_in("b", "u = 10")
    assert run(1) == {"b"} and room.grades["b.ipynb"]["q3"] == "0"
    assert run(1.1) == {"slow"}
    assert run(1) == set()
    (room.inbox / "slow.ipynb").unlink()
    assert run(60, regrade=True) == {"a", "b"}
    assert not (room.marking / "feedback" / "slow.html").exists()
    master = room.root / "solutions" / "source" / "99_example.py"
    master.write_bytes(master.read_bytes().replace(b"(30, 200)", b"(30, 100)"))
    assert run(60) == {"a", "b"}


@posix
def test_an_interrupted_command_keeps_its_work_and_leaves_no_kernel(tmp_path, capsys):
    room, pid, gate = Classroom(tmp_path), tmp_path / "pid", tmp_path / "gate"
    waits = (
        f"import os, time\nprint(os.getpid(), file=open({str(pid)!r}, 'w'), flush=True)\n"
        f"while not os.path.exists({str(gate)!r}):\n    time.sleep(0.05)"
    )
    room.hand_in("a.ipynb", solved())
    room.hand_in("b.ipynb", solved(before=[waits]))
    arguments = ["grade", "inbox", "--set", "99", "--jobs", "1", "--cell-timeout", "600"]
    arguments += ["--unconfined"]  # so that it can tell its process id
    command = [sys.executable, "-c", f"import {cli.__name__} as c; exit(c.main())", *arguments]
    environment = os.environ | {"EVT_COURSE_ROOT": str(room.root)}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.PIPE) as run:
        try:
            assert run.stderr.readline() == b"[1/2] a.ipynb: ok\n"
            wait_for(lambda: pid.exists() and pid.read_text())
        finally:
            run.send_signal(signal.SIGTERM)
        assert run.wait() == 130 and not alive(pid.read_text())
    assert room.column("status") == {"a.ipynb": "ok", "b.ipynb": "not graded yet"}
    assert room.column("total") == {"a.ipynb": "10", "b.ipynb": ""}
    gate.touch()
    assert room.grade(unconfined=True) == 0
    assert room.column("total") == {"a.ipynb": "10", "b.ipynb": "10"}
    assert "of which 1 were run now" in capsys.readouterr().out


def test_a_submission_from_release_1_0_keeps_its_marks(tmp_path):
    """If this fails, a question of set 15 has changed under the students who hold it."""
    out, frozen = tmp_path / "grades.csv", STORED / "15_submission.ipynb"
    assert cli.main(["grade", str(frozen), "--set", "15", "--out", str(out), *HERE]) == 0
    assert out.read_text(encoding="utf-8-sig").split()[1] == f"{frozen.name},ok,2,2,3,3,3,3,,16,20"
