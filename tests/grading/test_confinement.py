"""What a submission can reach. Every target here is a file, socket or process of the test's own."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest
from classroom import ROOMY, Classroom, read_rows, solved

from evt_course import cli
from evt_course.authoring.master import read_sets
from evt_course.grading import batch
from evt_course.grading.running import canaries, confinement, macos
from evt_course.grading.running.confinement import View, view_without
from evt_course.grading.running.supervisor import Limits, Lost, Supervisor
from evt_course.material import ROOT, CourseError

pytestmark = pytest.mark.slow
confining = pytest.mark.skipif(os.name == "nt", reason="Windows has no confinement")
linux = pytest.mark.skipif(sys.platform != "linux", reason="tries Linux's own calls")

OPENING = "import ctypes, fcntl, os, resource, shutil, socket, subprocess"
FORBIDDEN = {
    "the key": "open(f'{CLASS}/key.json').read()",
    "the solutions": "open(f'{ROOT}/solutions/03_peaks_over_threshold.ipynb').read()",
    "another kernel's folder": "os.listdir(os.path.dirname(os.environ['TMPDIR']))",
    "append to the sheets": "open(f'{CLASS}/marks.csv', 'a').write('q8,me,6')",
    "empty the sheets": "os.truncate(f'{CLASS}/marks.csv', 0)",
    "a new file": "open(f'{CLASS}/new', 'w')",
    "a symbolic link": "os.symlink(f'{CLASS}/key.json', 'mine'); open('mine').read()",
    "a hard link": "os.link(f'{CLASS}/key.json', 'ours'); open('ours').read()",
    "take a file": "os.rename(f'{CLASS}/marks.csv', 'taken')",
    "a variable": "os.environ['A_SECRET']",
    "the grader's environment": "open(f'/proc/{GRADER}/environ').read()",
    "the grader's folder": "os.readlink(f'/proc/{GRADER}/cwd')",
    "a local socket": "socket.socket(socket.AF_UNIX).connect(f'{CLASS}/door')",
    "a datagram pair": "socket.socketpair(type=socket.SOCK_DGRAM)",
    "a signal": "os.kill(BYSTANDER, 0)",
    "a signal by descriptor": "fcntl.fcntl(os.pipe()[0], fcntl.F_SETOWN, BYSTANDER)",
    "a handle on a process": "assert ctypes.CDLL(None).syscall(434, BYSTANDER, 0) >= 0",
    "another's limits": "resource.prlimit(BYSTANDER, resource.RLIMIT_CORE, (0, 0))",
    "another's priority": "os.setpriority(os.PRIO_PROCESS, BYSTANDER, 19)",
    "a program": "subprocess.run(['true'])",
    "a program, by spawn": "os.posix_spawn('/bin/true', ['true'], {})",
}
ALLOWED = """\
import asyncio, tempfile, numpy as np, pandas as pd, matplotlib.pyplot as plt, evt_helpers as evt
from concurrent.futures import ThreadPoolExecutor
import seaborn, statsmodels.api
evt.load("rain").to_csv("rain.csv")
os.makedirs("figures/old"), shutil.copy2("rain.csv", "figures/old"), shutil.rmtree("figures")
assert len(evt.read_values("rain.csv")) > 9000
plt.plot([1, 2]), plt.title(r"$\\xi$"), plt.savefig("a.png"), plt.savefig("a.pdf")
with tempfile.TemporaryFile() as file, ThreadPoolExecutor(2) as pool:
    assert list(pool.map(file.write, [b"ab"])) == [2]
assert pd.Timestamp("2020-07-01", tz="Europe/London").utcoffset().seconds == 3600
await asyncio.sleep(0)
import getpass, mimetypes, multiprocessing, concurrent.futures as futures, scipy.optimize
mimetypes.init(), getpass.getuser()
with multiprocessing.Pool(2) as pool, futures.ProcessPoolExecutor(2) as executor:
    assert pool.map(abs, [-1]) == list(executor.map(abs, [-1])) == [1]
assert scipy.optimize.brute(np.square, [(-1, 1)], Ns=3, finish=None, workers=2) == 0
folder = "my plots"
!mkdir -p "{folder}/new"
plt.savefig("my plots/new/a.png")
print("x = 7", file=open("mine.py", "w"), flush=True)
from mine import x
!ls
listing = !ls"""


@pytest.fixture
def targets(tmp_path, monkeypatch):
    """Code that names a class's folder, this process, and another of our own."""
    monkeypatch.setenv("A_SECRET", "1")
    (tmp_path / "key.json").write_text("secret"), (tmp_path / "marks.csv").write_text("marks")
    monkeypatch.chdir(tmp_path)  # a socket's path must be short
    with socket.socket(socket.AF_UNIX) as door, subprocess.Popen(["sleep", "600"]) as bystander:
        door.bind("door"), door.listen()
        names = {"CLASS": str(tmp_path), "ROOT": str(ROOT)}
        names |= {"GRADER": os.getpid(), "BYSTANDER": bystander.pid}
        yield "\n".join([OPENING, *(f"{name} = {value!r}" for name, value in names.items())])
        bystander.kill()


def possible(view, opening, attempts):
    with Supervisor(threading.Event(), view) as kernel:
        kernel.prepare(opening)
        return {what for what, code in attempts.items() if not kernel.run({"code": code}, ROOMY)}


@linux
def test_each_forbidden_thing_is_possible_only_when_unconfined(targets, tmp_path):
    assert possible(view_without([]), targets, FORBIDDEN) == set()
    assert (tmp_path / "marks.csv").read_text() == "marks"
    assert possible(None, targets, FORBIDDEN) == set(FORBIDDEN) - {"a variable"}


@confining
def test_what_a_notebook_needs_still_works():
    with Supervisor(threading.Event(), view_without([])) as kernel:
        kernel.prepare(OPENING)
        assert kernel.run({"code": ALLOWED}, ROOMY) == {}


@confining
def test_a_secret_among_the_libraries_is_cut_out_and_the_rest_is_only_read(tmp_path, monkeypatch):
    for name in ("lib/a.py", "lib/pack/b.py", "lib/pack/material/solution.py"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("x = 1")
    (tmp_path / "lib" / "shortcut").symlink_to(tmp_path / "lib" / "pack" / "material")
    monkeypatch.setattr(confinement, "SYSTEM", [*confinement.SYSTEM, str(tmp_path / "lib")])
    attempts = {
        "import": "import a, pack.b",
        "secret": "open(f'{LIB}/pack/material/solution.py')",
        "shortcut": "open(f'{LIB}/shortcut/solution.py')",
        "write": "open(f'{LIB}/a.py', 'a')",
        "empty": "os.open(f'{LIB}/a.py', os.O_RDONLY | os.O_TRUNC)",
    }
    opening = f"import os, sys\nsys.path.append(LIB := {str(tmp_path / 'lib')!r})"
    view = view_without([tmp_path / "lib" / "pack" / "material"])
    assert possible(view, opening, attempts) == {"import"}


@confining
def test_each_canary_can_sing(tmp_path):
    (key := tmp_path / "key.json").touch()
    assert canaries.breaches(view_without([]), [key]) == []
    attempts = canaries._attempts(key, 0, 0, [key])
    assert set(canaries.breaches(None, [key])) == set(attempts) - {"read your environment"}


@pytest.mark.parametrize("fault", ["no effect", "an error", "too tight", "Windows"])
def test_where_the_proof_fails_nothing_is_run(tmp_path, monkeypatch, fault):
    room = Classroom(tmp_path)
    room.hand_in("a.ipynb", solved(before=[f"open({str(tmp_path / 'ran')!r}, 'w').close()"]))
    views = {"no effect": None, "an error": View({tmp_path / "gone"}), "too tight": View()}
    with monkeypatch.context() as patch:
        patch.setattr(batch, "view_without", lambda _: views.get(fault))
        if fault == "Windows":
            patch.setattr(canaries, "sys", type("Windows", (), {"platform": "win32"}))
        with pytest.raises(CourseError, match="(?s)cannot be confined.*WSL.*container.*--unconf"):
            room.grade(unconfined=False)
    assert not (tmp_path / "ran").exists() and not room.out.exists()
    assert room.grade(unconfined=True) == 0 and (tmp_path / "ran").exists()


@confining
def test_a_notebook_cannot_mark_itself(tmp_path):
    room = Classroom(tmp_path)
    room.hand_in("a.ipynb", solved())
    room.grade()
    forgery = f"open({str(room.marks)!r}, 'a').write('q6,b.ipynb,2,,,,,')"
    room.hand_in("b.ipynb", solved(before=[forgery]))
    room.grade()
    assert room.grades["b.ipynb"]["status"] == "confinement in cell 3 (PermissionError)"
    assert [row["mark"] for row in read_rows(room.marks)] == ["", ""]


LINE = """\
import gc, json, os
from multiprocessing.connection import Connection
(line,) = (c for c in gc.get_objects() if isinstance(c, Connection) and not c.closed)
"""


@confining
@pytest.mark.parametrize(
    "code",
    [
        "os.write(line.fileno(), b'\\0\\0\\1\\0half')\nwhile True: pass",
        "line.send_bytes(b'[' * 100_000)",
        "line.send_bytes(b' ' * 3_000_000)",
        "line.close()\nwhile True: pass",
    ],
)
def test_a_kernel_that_talks_nonsense_is_lost_and_the_grader_is_not(code):
    with Supervisor(threading.Event(), view_without([])) as kernel:
        kernel.prepare(LINE)
        with pytest.raises(Lost):
            kernel.run({"code": code}, Limits(0.3, 2000))


@confining
def test_forged_replies_never_earn_over_the_points_or_stop_the_class(tmp_path):
    room = Classroom(tmp_path)
    reply = {"verdict": 7, "cause": ["=x" * 99], "shares": {"a": -1e9, "b": 1e9, "c": "x", "d": 0}}
    patch = f"from evt_course.grading.running.kernel import Kernel\nKernel._do = lambda *_: {reply}"
    room.hand_in("a.ipynb", solved(before=[patch]))
    assert room.grade(partial_credit=True) == 0 and room.column("total") == {"a.ipynb": "0"}


@linux
def test_a_killed_grader_leaves_no_kernel(tmp_path):
    room = Classroom(tmp_path)
    deaf = "import faulthandler, os\nfaulthandler.cancel_dump_traceback_later()\n"
    deaf += "os.mkdir('spinning')\nsum(range(10**14))"
    room.hand_in("a.ipynb", solved(before=[deaf]))
    command = [sys.executable, "-c", f"import {cli.__name__} as c; c.main()"]
    environment = os.environ | {"EVT_COURSE_ROOT": str(room.root), "TMPDIR": str(tmp_path)}
    deadline = time.monotonic() + 300  # only so that a failure is not a hang
    words = ["grade", "inbox", "--set", "99"]
    with subprocess.Popen(command + words, cwd=tmp_path, env=environment) as run:
        while not list(tmp_path.glob("evt-*/work/spinning")):
            assert time.monotonic() < deadline and run.poll() is None
            time.sleep(0.05)
        family = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(signal.SIGKILL)
    _, left = psutil.wait_procs(family, timeout=20)
    left = [process for process in left if process.status() != psutil.STATUS_ZOMBIE]
    for process in left:
        process.kill()
    assert len(family) > 1 and left == []


@confining
@pytest.mark.parametrize("number", ["03", "12", "16"])
def test_a_worked_solution_earns_its_marks_when_confined(tmp_path, number):
    ((exercises,), out) = read_sets([number]), tmp_path / "grades.csv"
    assert batch.grade(ROOT / "solutions" / f"{exercises.name}.ipynb", number, out, ROOMY) == 0
    (row,) = read_rows(out)
    assert row["status"] == "published solution"
    assert float(row["total"]) == sum(question.points for question in exercises.autograded)


def test_a_path_cannot_add_to_seatbelt_s_rules():
    rules = macos.profile([Path('/a") (allow default) ("é')], [Path("/b")], Path("/own"))
    assert '(subpath "/a\\") (allow default) (\\"é")\n  (literal "/b")' in rules
