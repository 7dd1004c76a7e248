"""The process in which a student's code runs: an IPython shell that keeps no output.

It receives a step at a time, as JSON, and answers each. `supervisor.py` is the other end.
"""

import _thread
import builtins
import errno
import faulthandler
import getpass
import inspect
import io
import json
import multiprocessing
import os
import queue
import random
import re
import signal
import sys
import tempfile
import threading
from contextlib import nullcontext, suppress
from dataclasses import asdict
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.text import SList
from traitlets.config import Config

import evt_helpers
from evt_course.checking import guide
from evt_course.checking.attempts import Variables, snapshot, wound_back
from evt_course.checking.grader import Grader
from evt_course.checking.run_tests import final_mark
from evt_course.grading.running import stand_ins
from evt_course.grading.running.confinement import View, confine
from evt_course.grading.running.handover import last_checked
from evt_course.grading.running.parts import Shares, shares

# The library loads on first use. Use all of it now, outside any student's time.
inspect.getmembers(evt_helpers)

MUCH_OUTPUT = 1_000_000  # characters from one step: named in the status
MOST_OUTPUT = 50_000_000  # the step is stopped
REFUSALS = (errno.EACCES, errno.EPERM, errno.ENOSYS)
CHECKED = re.compile(r"""grader\.check\(\s*["'](\w+)""")
INSTALL = re.compile(r"\b(pip3?|conda|mamba|uv|apt|apt-get)\b.*\b(install|uninstall|add)\b")


class Stop(BaseException):
    """Ends a step, past any `except Exception`. The message is the cause."""


class Sink(io.TextIOBase):
    """Count what is printed, and drop it."""

    encoding = "utf-8"
    count = 0

    def write(self, text: str) -> int:
        self.count += len(text)
        if self.count > MOST_OUTPUT:
            raise Stop("runaway output")
        return len(text)


class Shell(InteractiveShell):
    """Jupyter's dialect of Python, with no windows, and no installing on the grader's machine."""

    confined = False  # then no program can start

    def ask_exit(self) -> NoReturn:
        raise SystemExit

    def _nothing(self, *args: Any, **kwargs: Any) -> None:
        return None

    showtraceback = showsyntaxerror = showindentationerror = enable_gui = _nothing

    def system(self, cmd: str) -> None:
        if self.confined:
            stand_ins.shell(self.var_expand(cmd, depth=1))
        elif not INSTALL.search(cmd):
            self.system_piped(cmd)

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> Any:
        return SList() if self.confined else super().getoutput(cmd, split, depth + 1)

    def _tee(self, channel: str) -> Any:  # IPython would keep a copy of all that is printed
        return nullcontext()


def _no_input(*args: Any, **kwargs: Any) -> NoReturn:
    raise Stop("input()")


def _fault(error: BaseException, confined: bool = False) -> dict[str, str]:
    if isinstance(error, Stop):
        return {"cause": str(error)}
    if isinstance(error, SystemExit):
        return {"cause": "exit()"}
    if isinstance(error, MemoryError):
        return {"cause": "out of memory"}
    text = ""
    with suppress(Exception):
        text = " ".join(str(error)[:2000].split())[:200]
    refused = confined and isinstance(error, OSError) and error.errno in REFUSALS
    cause = "confinement" if refused else "exception"
    return {"cause": cause, "error": f"{type(error).__name__}: {text}".removesuffix(": ")}


class Kernel:
    """Run steps in the main thread, while another thread listens for the order to stop one."""

    def __init__(self, confined: bool) -> None:
        self.shell = Shell.instance(config=Config(HistoryManager={"enabled": False}))
        self.shell.confined = confined
        for name in ("pip", "conda", "mamba", "uv", "matplotlib", "debug", "pdb"):
            self.shell.register_magic_function(lambda line: None, magic_name=name)
        self.steps: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        self.running: int | None = None
        self.overdue: int | None = None
        self.at_checks: dict[str, list[Variables]] = {}  # by question, for partial credit

    def listen(self, grader: Connection) -> None:
        """Queue the steps. When the grader has gone, leave nothing running."""
        with suppress(EOFError, OSError):
            while True:
                order = json.loads(grader.recv_bytes())
                if "stop" not in order:
                    self.steps.put(order)
                    continue
                self.overdue = order["stop"]
                if sys.platform == "win32":
                    _thread.interrupt_main()
                else:  # a real signal also ends a sleep
                    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        if sys.platform != "win32":
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)

    def _interrupted(self, *_: object) -> None:
        if self.running is not None and self.running == self.overdue:
            self.running = None
            raise Stop("timeout")

    def _shares(self, question: str, public: str, hidden: str) -> Shares:
        """Score a question's parts where most are right: at one of its checks, or at the end."""
        variables = self.shell.user_ns
        found = [shares(question, variables, public, hidden)]
        for earlier in self.at_checks.get(question, []):
            with wound_back(variables, earlier):
                found.append(shares(question, variables, public, hidden))
        return max(found, key=lambda each: sum(each.values()))

    def _do(self, step: dict[str, Any]) -> dict[str, Any]:
        variables = self.shell.user_ns
        if "checks" in step:  # every `Grader` here has the checks of the set that is being graded
            guide.installed = lambda set_id: step["checks"]
            variables["grader"] = Grader(step["set"])  # in case its cell was deleted
        if "question" in step:
            verdict = final_mark(step["question"], variables, step["public"], step["hidden"])
            return {"verdict": asdict(verdict)}
        if "answers" in step:
            return {"values": last_checked(step["answers"], variables, step["public"])}
        if "parts" in step:
            return {"shares": self._shares(step["parts"], step["public"], step["hidden"])}
        result = self.shell.run_cell(step["code"])
        for question in CHECKED.findall(step["code"]) if step.get("keep") else []:
            self.at_checks.setdefault(question, []).append(snapshot(variables))
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")
        error = result.error_before_exec or result.error_in_exec
        return {} if error is None else _fault(error, self.shell.confined)

    def run(self, step: dict[str, Any]) -> dict[str, Any]:
        """Run a cell or mark a question, and say how it ended."""
        sys.stdout = sys.stderr = sink = Sink()
        signal.signal(signal.SIGINT, self._interrupted)
        # Should the grader be killed while compiled code blocks `listen`, this still ends us.
        faulthandler.dump_traceback_later(step["lifetime"], exit=True, file=2)
        try:
            try:
                self.running = step["number"]
                reply = self._do(step)
            finally:
                self.running = None
        except BaseException as error:
            reply = _fault(error)
        if sink.count > MUCH_OUTPUT and reply.get("cause", "timeout") == "timeout":
            reply["cause"] = "runaway output"
        return reply


def serve(grader: Connection, scratch: Path, view: View | None) -> NoReturn:
    """Do as the grader says, in an empty folder, until killed."""
    if sys.platform != "win32":
        os.setsid()  # so that one signal ends all that the notebook starts
    (scratch / "work").mkdir()
    os.chdir(scratch / "work")
    os.environ.update(dict.fromkeys(["HOME", "TMPDIR"], str(scratch)))
    os.environ.update(IPYTHONDIR=str(scratch / "ipython"), USER="student")
    sys.path.append(str(scratch / "work"))  # for a module that the notebook writes
    tempfile.tempdir, sys.argv = None, [""]
    multiprocessing.set_start_method(None, force=True)  # as in any other notebook
    for stream in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    if view:
        try:
            confine(view, scratch, grader.fileno())
        except Exception as error:  # then nothing is run
            grader.send_bytes(json.dumps(_fault(error)).encode())
            os._exit(1)
        stand_ins.pools_in_a_thread()
    kernel, pid, dumps = Kernel(confined=bool(view)), os.getpid(), json.dumps
    builtins.input = getpass.getpass = _no_input
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002 - so that a forgotten seed grades alike each time
    threading.Thread(target=kernel.listen, args=(grader,), daemon=True).start()
    while True:
        reply = kernel.run(kernel.steps.get())
        if os.getpid() != pid:  # the cell forked
            os._exit(0)
        grader.send_bytes(dumps(reply).encode())
